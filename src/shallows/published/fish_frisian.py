"""Thesis chapters 7 and 8: the fishery of the Frisian lakes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

import shallows
from shallows.published.claims import BIOMASS, Claim, Findings, How, Line, Plot, holds, near
from shallows.published.fish import BREAM, FITTED, longer_than

SPECIES = ("bream", "pikeperch", "perch", "roach", "ruffe", "smelt")
BEFORE, DURING = slice(1985, 1989), slice(1990, 1994)
#: Every year's recruitment at the usual one of the example, and every year's temperature alike.
USUAL_CLASSES = {"fish.bream.recruitment.number": 360, "fish.pikeperch.recruitment.number": 35}
USUAL_YEARS = USUAL_CLASSES | {"lake.temperature": None}
_ILLUSTRATIVE = "The strong year class and the warm years are not printed; those of the example are made up."
#: From most bream to least.
_FISHERIES: dict[str, dict[str, Any]] = {
    "gill nets only": {"gear.seine": None},
    "no fishery": {"gear": None},
    "seine and gill nets": {},
    "seine only": {
        "gear.fine-gill-nets": None,
        "gear.coarse-gill-nets": None,
        "gear.seine.returned.pikeperch": 1,
    },
}


def _run(changes: Mapping[str, Any], how: How) -> xr.Dataset:
    return shallows.run(shallows.load("frisian-lakes", {"options": None, **changes}), **how)


def frisian_fishery(how: How) -> Findings:
    runs = {name: _run(changes, how) for name, changes in _FISHERIES.items()}
    yield from _stocks(runs, _run(USUAL_YEARS, how))
    yield from _deaths(runs["seine and gill nets"])
    yield from _sizes(runs)
    yield from _good_years(runs["no fishery"], how)


def _change(result: xr.Dataset) -> float:
    return float(result[BREAM].sel(year=DURING).mean() / result[BREAM].sel(year=BEFORE).mean())


def _stocks(runs: dict[str, xr.Dataset], usual: xr.Dataset) -> Findings:
    fished = runs["seine and gill nets"]
    before = {x: float(fished[f"fish.{x}.biomass"].sel(year=BEFORE).mean()) for x in SPECIES}
    yield Claim(
        "share",
        "thesis chapter 7",
        "Bream's share of the biomass",
        0.7,
        before["bream"] / sum(before.values()),
        False,
        FITTED.format("this make-up"),
        fitted=True,
    )
    yield near(
        "little-effect",
        "thesis fig. 8.7",
        "The seine hardly affects the bream: their mean in its five years over that before",
        1,
        _change(fished),
        BIOMASS,
        f"{_ILLUSTRATIVE} With all years alike it is {_change(usual):.2f}.",
        evidence="chosen",
    )
    catch = float(fished["gear.seine.catch.bream"].sel(year=DURING).mean())
    yield holds(
        "catch",
        "thesis fig. 8.8",
        "Yearly catch of bream (kg/ha), to 20%",
        "40 to 50; the thesis's model gave somewhat less",
        f"{catch:.1f}",
        0.8 * 40 <= catch <= 1.2 * 50,
        f"It follows from the fitted stock. {_ILLUSTRATIVE}",
        evidence="chosen",
    )
    last = {name: result[BREAM].values[-1] for name, result in runs.items()}
    order = sorted(last, key=lambda name: -last[name])
    yield holds(
        "order",
        "thesis fig. 7.5",
        "The four scenarios, from most bream to least",
        "; ".join(runs),
        "; ".join(order),
        order == list(runs),
    )
    gain = last["gill nets only"] / last["no fishery"] - 1
    yield holds(
        "gill-nets-only",
        "thesis fig. 7.5",
        "Gill nets, which catch no bream, raise them by over 10% in five years",
        "they increase strongly",
        f"{gain:+.0%}",
        gain > 0.1,
        evidence="independent",
    )
    for label in SPECIES[:2]:
        lines = [Line(x["year"].values, x[f"fish.{label}.biomass"].values, name) for name, x in runs.items()]
        yield Plot(f"Fig. 7.5: {label}", "year", "biomass (kg/ha)", lines)


def _losses(result: xr.Dataset, label: str) -> dict[str, xr.DataArray]:
    """Biomass lost each year, by natural cause, by each predator and by each kind of net."""
    causes = ("background", "starvation", "senescence", "old_age")
    found = {cause.replace("_", " "): result[f"fish.{label}.lost.{cause}"] for cause in causes}
    for predator in ("pikeperch", "perch", "smelt"):
        found["cannibalism" if predator == label else predator] = result[f"fish.{predator}.ate.{label}"]
    found["gill nets"] = result[f"fish.{label}.lost.gear"] - result[f"gear.seine.catch.{label}"]
    return found | {"seine": result[f"gear.seine.catch.{label}"]}


def _deaths(result: xr.Dataset) -> Findings:
    main = {
        "bream": ("background", "seine", "pikeperch"),
        "pikeperch": ("background", "cannibalism"),
        "smelt": ("background", "pikeperch", "cannibalism"),
    }
    for label, causes in main.items():
        years = slice(1988 if label == "pikeperch" else None)
        losses = _losses(result, label)
        means = {cause: float(lost.sel(year=years).mean()) for cause, lost in losses.items()}
        first = sorted(means, key=lambda cause: -means[cause])[: len(causes) + 1]
        yield holds(
            f"{label}-deaths",
            "thesis fig. 7.6",
            f"The main causes of death of {label} (kg/ha a year)"
            + " before the fishery" * (label == "pikeperch"),
            ", ".join(causes),
            ", ".join(f"{cause} {means[cause]:.1f}" for cause in first),
            set(first[:-1]) == set(causes),
            "The diet of smelt was chosen to make them cannibals." * (label == "smelt"),
            evidence="chosen" if label == "smelt" else "qualitative",
        )
        lines = [Line(x["year"].values, x.values, cause) for cause, x in losses.items() if x.max() > 0.05]
        yield Plot(f"Fig. 7.6: {label}", "year", "lost (kg/ha)", lines)


def _sizes(runs: dict[str, xr.Dataset]) -> Findings:
    fished, left = (
        longer_than(runs[x], "pikeperch", 60, 1994) for x in ("seine and gill nets", "no fishery")
    )
    yield holds(
        "large-pikeperch",
        "thesis fig. 7.7",
        "Pikeperch above 60 cm that both nets leave, as a share of those without a fishery",
        "hardly any",
        f"{fished / left:.0%}",
        fished < 0.1 * left,
        "The efficiency of the gill nets and the length that they hold are assumed.",
        evidence="chosen",
    )
    for label in SPECIES[:2]:
        path = f"fish.{label}.length_biomass"
        lines = [Line(x["length"].values, x[path].values[-1], name) for name, x in runs.items()]
        yield Plot(f"Fig. 7.7: {label} in 1994", "length (cm)", "biomass (kg/ha in each cm)", lines)


def _good_years(varying: xr.Dataset, how: How) -> Findings:
    runs = {
        "both vary": varying,
        "temperature varies": _run(USUAL_CLASSES | {"gear": None}, how),
        "all years alike": _run(USUAL_YEARS | {"gear": None}, how),
    }
    by_class, by_warmth = -np.diff([x[BREAM].values[-1] for x in runs.values()])
    yield holds(
        "good-years",
        "thesis fig. 7.8",
        "Without a fishery the bream increase, by the year class and more by the warm years",
        "mainly by temperature",
        f"{by_warmth:.0f} kg/ha by temperature, {by_class:.0f} by recruitment",
        by_warmth > by_class > 0,
        _ILLUSTRATIVE,
        evidence="chosen",
    )
    lines = [Line(x["year"].values, x[BREAM].values, name) for name, x in runs.items()]
    yield Plot("Fig. 7.8", "year", "bream (kg/ha)", lines)


def _sampled(result: xr.Dataset, path: str) -> float:
    """A catch in all; a stock on the thesis's three days of each year."""
    daily = result[f"daily.{path}"]
    return float(
        (daily if path.endswith("catch") else daily[daily["day_of_year"].isin([152, 213, 274])]).sum()
    )


def _name(path: str) -> str:
    return path.partition(".")[2].replace(".", " ")


def frisian_effects(how: How) -> Findings:
    """One parameter of each cluster of fig. 7.3, over four years of fishing from the settled stock."""
    lake = shallows.load("frisian-lakes", USUAL_YEARS | {"options": None})
    settled = shallows.run(lake.set({"end": "1989-12-31"}), **how)
    lake = lake.set({"start": "1990-01-01", "end": "1993-12-31", "spin_up": 0})
    usual = shallows.run(lake, initial=settled, **how)
    plots: list[Plot] = []

    def effects(path: str, *outputs: str, factor: float = 1.1) -> tuple[list[float], str]:
        """The relative change of each output, and the same in words."""
        changed = shallows.run(lake.set({path: factor * lake.parameters[path]}), initial=settled, **how)
        found = [_sampled(changed, x) / _sampled(usual, x) - 1 for x in outputs]
        lines = [Line(range(1, 5), 100 * (changed[x] / usual[x] - 1).values, _name(x), ".-") for x in outputs]
        plots.append(Plot(f"Fig. 7.4: {factor - 1:+.0%} of\n{_name(path)}", "year", "change (%)", lines))
        return found, ", ".join(f"{_name(path)} {x:+.1%}" for path, x in zip(outputs, found, strict=True))

    pikeperch = "fish.pikeperch.biomass"
    found, told = effects("gear.fine-gill-nets.effort", "gear.fine-gill-nets.catch", pikeperch)
    claim = "10% more gill nets"
    yield holds(
        "gill-nets", "thesis fig. 7.4a", claim, "more catch, less pikeperch", told, found[0] > 0 > found[1]
    )

    slimmer = 1.1 ** -lake.parameters["fish.pikeperch.length_weight_exponent"]
    nets = ("gear.fine-gill-nets.catch", "gear.coarse-gill-nets.catch")
    found, _ = effects("fish.pikeperch.length_weight_factor", pikeperch, *nets, factor=slimmer)
    catch = np.average(found[1:], weights=[_sampled(usual, net) for net in nets])
    yield holds(
        "length-weight",
        "thesis figs. 7.3, 7.4a",
        "Pikeperch that are 10% longer for their weight act as more gill nets do, by over 1%",
        "more catch, less pikeperch",
        f"catch {catch:+.1%}, pikeperch biomass {found[0]:+.1%}",
        min(catch, -found[0]) > 0.01,
        "The length that the nets hold is assumed. Half of the fall in biomass also comes without them.",
        evidence="independent",
    )

    found, told = effects("fish.smelt.feeding_level", "fish.smelt.biomass", "fish.smelt.number", pikeperch)
    yield holds(
        "smelt",
        "thesis fig. 7.4b",
        "Smelt feed 10% better",
        "more biomass, but fewer smelt",
        told,
        found[0] > 0 > found[1],
        "It comes from their cannibalism, which was chosen to give fig. 7.6.",
        evidence="chosen",
    )
    yield holds(
        "smelt-to-pikeperch",
        "thesis fig. 7.4b",
        "Pikeperch, when smelt feed 10% better",
        "they decline",
        f"{found[2]:+.2%}",
        found[2] < 0,
        "Here pikeperch find nearly a full ration anyway. The thesis's half saturation is not printed.",
        differs=True,
    )

    found, told = effects(
        "fish.pikeperch.recruitment.number", pikeperch, "fish.bream.number", "fish.smelt.number"
    )
    claim = "10% more young pikeperch"
    yield holds(
        "pikeperch", "thesis fig. 7.4c", claim, "fewer of their prey", told, found[0] > 0 > max(found[1:])
    )

    found, told = effects("fish.bream.growth", BREAM, "gear.seine.catch", pikeperch)
    yield holds(
        "bream",
        "thesis fig. 7.4d",
        "Bream grow 10% faster",
        "more bream and catch; pikeperch hardly change",
        told,
        min(found[:2]) > 10 * abs(found[2]),
    )

    (early, told), (late, _) = (
        effects("fish.bream.recruitment.day", "fish.bream.number", factor=factor) for factor in (0.99, 1.01)
    )
    yield holds(
        "birthday",
        "thesis fig. 7.4e",
        "The young enter three days before, or after, the day of sampling",
        "a large effect that means nothing",
        f"{told} or {late[0]:+.1%}",
        -late[0] > 10 * abs(early[0]),
    )
    yield from plots


STUDIES = (frisian_fishery, frisian_effects)
