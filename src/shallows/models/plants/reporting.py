"""From the kernel's sums and the state to the model's named outputs."""

from dataclasses import replace
from itertools import chain

import numpy as np

from shallows.core.protocol import Axis, Batch, Records, State
from shallows.kernels.maths import share
from shallows.models.plants import layout, outputs
from shallows.models.plants.beds import Beds
from shallows.models.shared.welfare import weighted, welfare_outputs

_FLUXES = [output.name for output in outputs.GAINS + outputs.LOSSES]
#: The fields of an account that are means over the plants' number, over their biomass, and over the wet area.
_BY_NUMBER = np.isin(layout.ACCOUNT, ["length", "weight"])
_BY_BIOMASS = np.char.endswith(layout.ACCOUNT, "_factor")
_BY_AREA = ~(np.isin(layout.ACCOUNT, ["max_depth", "stock", *_FLUXES]) | _BY_NUMBER | _BY_BIOMASS)
_NUMBER, _BIOMASS, _WEIGHT = map(layout.ACCOUNT.index, ("number", "biomass", "weight"))


def declare(model: Beds, day: int) -> None:
    """Fill in a model's outputs, profiles and axes."""
    by_table = {f"plants.{x}": outputs.LEVELS + outputs.GAINS + outputs.LOSSES for x in model.labels}
    declared = [replace(o, name=f"{t}.{o.name}") for t, each in by_table.items() for o in each]
    declared += [replace(output, name=f"lake.{output.name}") for output in outputs.LAKE]
    if model.users:
        model.objective = "welfare.total"
        declared += [replace(output, flux=True) for output in welfare_outputs(model.users)]
        declared += [replace(output, name=f"welfare.{output.name}") for output in outputs.SCORES]
    model.outputs = {output.name: replace(output, day=day) for output in declared}
    # One cell is covered or it is not, which says less than its biomass does.
    model.outputs["lake.cover"] = replace(
        model.outputs["lake.cover"], headline=model.grid.cells * model.patches > 1
    )
    model.outputs["lake.shoot_cover"] = replace(model.outputs["lake.shoot_cover"], weighed=model.patches > 1)
    removing = bool(model.cuts) or "harvest" in model.settings.tables
    model.outputs["lake.yield"] = replace(model.outputs["lake.yield"], headline=removing)
    if model.grid.cells == 1:
        return

    for output in outputs.MAPS + (outputs.COVER_MAPS if model.settings["lake.cover_maps"] else ()):
        for name in dict.fromkeys(output.name.replace("*", label) for label in model.labels):
            model.profiles[name] = replace(output, name=name, day=day)
    deepest = max(model.grid.depth.max(), 0.0) + max(model.values["lake.water_level"], 0.0)
    step = next(step for step in (0.1, 0.25, 0.5, 1, 5, 20) if deepest <= 50 * step)
    middles = step * (np.arange(max(np.ceil(deepest / step), 2)) + 0.5)
    model.axes["depth"] = Axis(middles, "m", "Middle of the depth class")
    model.axes["cell"] = Axis(model.grid.depth, "m", "Depth at water level 0")


def records(model: Beds, batch: Batch, sums: np.ndarray) -> Records:
    """Levels become means over the area that is wet today; the budget keeps to a fixed area. Uses up `sums`."""
    accounts, totals, benefits = model.in_accounts(sums)
    total = dict(zip(layout.TOTAL, totals.transpose(2, 0, 1), strict=True))
    wet, means = total["wet_share"], accounts.transpose(3, 2, 0, 1)  # [field, species, member, report]
    means[_WEIGHT] = means[_BIOMASS]
    for fields, over in ((_BY_NUMBER, means[_NUMBER]), (_BY_BIOMASS, means[_BIOMASS]), (_BY_AREA, wet)):
        means[fields] = share(means[fields], over)
    # The species' outputs come first.
    found = dict(zip(model.outputs, chain.from_iterable(means.swapaxes(0, 1)), strict=False))
    for name in ("biomass", "cover", "shoot_cover", "nuisance", "local_extinction"):
        found[f"lake.{name}"] = share(total[name], wet)
    found["lake.max_depth"], found["lake.wet_share"] = total["max_depth"], wet
    found["lake.yield"] = sum(
        found[f"plants.{x}.{way}"] for x in model.labels for way in ("harvested", "mown")
    )
    if model.users:
        benefits = share(benefits, wet[..., None])
        found |= _welfare(model, batch, benefits, share(total["hindrance"], wet), found["lake.yield"])
    return found


def _welfare(
    model: Beds, batch: Batch, benefits: np.ndarray, hindrance: np.ndarray, removed: np.ndarray
) -> Records:
    """Each day of the season earns its part of the year's benefit, and each harvest has its cost."""
    first, last = (np.rint(model.column(batch, f"welfare.{x}_day")) for x in ("first", "last"))
    days = ((last - first) % 365 + 1)[:, None]
    weights = model.tables["users"].records(batch)["weight"].T[..., None]
    found = {f"welfare.{label}": benefits[..., i] / days for i, label in enumerate(model.users)}
    cost = removed * model.column(batch, "welfare.harvest_cost")[:, None]
    return found | {
        "welfare.total": weighted(benefits.transpose(2, 0, 1), weights) / days - cost,
        "welfare.cost": cost,
        "welfare.nuisance": hindrance / days,
    }


def profiles(model: Beds, batch: Batch, state: State, day: int) -> dict[str, np.ndarray]:
    """Maps, and means by today's depth. Dry cells and empty depth classes are NaN."""
    if not model.profiles:
        return {}
    scaling = dict(zip(layout.SCALING, model.scaling(batch).T[..., None], strict=True))
    level = model.settings["lake.water_level"].on(model.calendar, np.array([day]))
    depth = model.sites.depth * scaling["depth_factor"]
    depth += level * scaling["water_level_factor"] + scaling["water_level_term"]
    middles = model.axes["depth"].values
    classes = np.clip(depth // (2 * middles[0]), 0, len(middles) - 1).astype(int)
    classes += len(middles) * np.arange(len(batch))[:, None]
    area = np.where(depth > 0, model.shares, 0.0)
    threshold = model.column(batch, "lake.vegetated_above")[:, None, None]

    def summed(values: np.ndarray) -> np.ndarray:
        sums = np.bincount(classes.ravel(), values.ravel(), len(batch) * len(middles))
        return sums.reshape(len(batch), -1)

    class_area = summed(area)
    class_area[class_area == 0] = np.nan

    def by_depth(values: np.ndarray) -> np.ndarray:
        return summed(area * values) / class_area

    def as_map(values: np.ndarray) -> np.ndarray:
        wet = np.where(depth > 0, values, np.nan).astype(np.float32)
        return wet if model.site_of is None else wet[:, model.site_of]

    found, biomass = {}, biomass_by_patch(model, state)
    per_layer = model.tables["traits"].records(batch)["cover_biomass"].T[..., None, None]
    layers = sum(own / scale for own, scale in zip(biomass, per_layer, strict=True))
    covered = -np.expm1(-layers)
    for label, own, scale in zip(model.labels, biomass, per_layer, strict=True):
        found[f"plants.{label}.biomass_map"] = as_map(own.mean(axis=1))
        found[f"plants.{label}.biomass_by_depth"] = by_depth(own.mean(axis=1))
        found[f"plants.{label}.cover_by_depth"] = by_depth((own > threshold).mean(axis=1))
        found[f"plants.{label}.shoot_cover_by_depth"] = by_depth(
            share(covered * own / scale, layers).mean(axis=1)
        )
    chance, covered = (biomass.sum(axis=0) > threshold).mean(axis=1), covered.mean(axis=1)
    found |= {"lake.cover_by_depth": by_depth(chance), "lake.shoot_cover_by_depth": by_depth(covered)}
    if "lake.chance_map" in model.profiles:
        found |= {"lake.chance_map": as_map(chance), "lake.shoot_cover_map": as_map(covered)}
    return found


def biomass_by_patch(model: Beds, state: State) -> np.ndarray:
    """[species, member, patch, site], in g/m²."""
    members, _, sites = state["number"].shape
    biomass = np.zeros((len(model.labels), members, model.patches, sites))
    for slot, species in enumerate(model.slots["species"]):
        rows = slice(slot, None, len(model.slots))
        biomass[species] += state["number"][:, rows] * state["weight"][:, rows]
    return biomass
