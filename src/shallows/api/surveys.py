"""The samples and depth limits in a scenario's `[survey]`, matched to the model's cells and days."""

from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial

import numpy as np
import pandas as pd

from shallows.analysis.parameters.cases import Survey
from shallows.analysis.parameters.targets import Target
from shallows.analysis.running.stepping import reading_days, spun_up
from shallows.api.observations import series_target
from shallows.api.setup import Setup
from shallows.core.errors import InputError, about, listing, suggestion
from shallows.core.protocol import Batch, Model
from shallows.io.files import InputFile
from shallows.io.maps.points import cells_at
from shallows.io.options import Observations
from shallows.io.tables.plant_surveys import Samples, read_samples

#: The labels of charophytes begin with one of these.
_CHAROPHYTES = ("chara*", "nitell*")


def read_surveys(setup: Setup, name: str) -> tuple[list[Survey], list[tuple[str, InputFile]]]:
    """For a setup that keeps its cover maps. `name` is that of its lake."""
    plan, model, surveys, files = setup.plan("survey"), setup.model, [], []
    for part in ("samples", "limits"):
        for number, source in enumerate(getattr(plan, part), 1):
            with about(f"{setup.name}: survey.{part}.{number}"):
                if "lake.cover_by_depth" not in model.profiles:
                    raise InputError(
                        "a survey needs plants in a lake of many depths. Give lake.depth a map, a table or a slope."
                    )
                file = InputFile.find(source.file, setup.folder)
                files.append((f"survey.{part}.{number}", file))
                if isinstance(source, Samples):
                    surveys.append(_samples(setup, file, source, name))
                else:
                    given = Observations(**source.model_dump(), output="lake.max_depth", skip_outside=True)
                    target = series_target(model, file, given)
                    file.warnings += (
                        [f"{file.facts['skipped']}, and are left out"] if "skipped" in file.facts else []
                    )
                    surveys.append(
                        Survey(summers(setup, target.days).assign(lake=name), [replace(target, kind="limit")])
                    )
    return surveys, files


def report_days(model: Model, output: str = "lake.cover") -> pd.Series:
    """By year, for the years in which the run has one."""
    days = pd.Series(
        reading_days(model, model.calendar.years, model.outputs[output].day), model.calendar.years
    )
    if days.max() < 0:
        raise InputError(f"the run ({model.calendar.describe()}) includes no report day.")
    return days[days >= 0]


def summers(setup: Setup, days: np.ndarray, rows: dict[str, np.ndarray] | None = None) -> pd.DataFrame:
    """For each day its year, and the mean extinction and Secchi depth of the half year around it.

    A lake with `[water]` is run for them. `rows` then has the values of each day's lake, for a table of lakes.
    """
    model, settings, calendar = setup.model, setup.model.settings, setup.model.calendar
    middles, index = np.unique(days, return_inverse=True)
    around = np.clip(middles[:, None] + np.arange(-92, 91), 0, calendar.days - 1)
    if "water.extinction" in model.outputs:
        batch, reports = Batch.of(rows, setup.seed), np.unique(around)
        records = model.advance(batch, spun_up(model, batch), 0, reports)[1]
        chosen = np.arange(len(batch))[:, None], np.searchsorted(reports, around)[index]
        extinction, secchi = (records[f"water.{x}"][chosen].mean(axis=1) for x in ("extinction", "secchi"))
    else:
        extinction = settings["lake.extinction"].on(calendar, around).mean(axis=1)[index]
        secchi = settings["lake.secchi_constant"] / extinction
        if settings["lake.secchi"] is not None:
            secchi = settings["lake.secchi"].on(calendar, around).mean(axis=1)[index]
    return pd.DataFrame({"year": calendar.year(days), "extinction": extinction, "secchi": secchi})


def _samples(setup: Setup, file: InputFile, source: Samples, name: str) -> Survey:
    model = setup.model
    on_a_map = model.geometry is not None and not model.geometry.transect
    sampled = read_samples(file, source, on_a_map)
    rows = _in_the_run(model, file, sampled.rows)
    if "x" in rows:
        rows = _on_the_map(model, file, rows, sampled.crs)
    depths = model.axes["cell"].values + model.values["lake.water_level"]
    if beyond := np.sum(rows["depth"] > 1.1 * depths.max() + 0.1):
        text = f"{beyond:,} samples are deeper than the lake's deepest cell ({depths.max():.3g} m)"
        if 4 * beyond > len(rows):
            raise file.error(f"{text}. Check depth_unit and lake.depth.")
        file.warnings.append(f"{text}, and are set beside that")

    days, lakes = (
        rows["day"].to_numpy(),
        rows["lake"].to_numpy(str) if "lake" in rows else np.full(len(rows), name),
    )
    places = np.clip(rows["depth"].to_numpy(), max(depths.min(), 0), depths.max())
    target, targets = partial(Target, days=days, lakes=lakes), []
    for kind, by_depth, by_place in (
        ("presence", "lake.cover_by_depth", "lake.chance_map"),
        ("cover", "lake.shoot_cover_by_depth", "lake.shoot_cover_map"),
    ):
        if kind in rows:
            where = {"cells": rows["cell"].to_numpy()} if "cell" in rows else {"places": places}
            targets.append(
                target(
                    by_place if "cell" in rows else by_depth, values=rows[kind].to_numpy(), kind=kind, **where
                )
            )
    for plants in source.plants:
        first, *others = (f"plants.{label}.shoot_cover_by_depth" for label in _labels(model, plants))
        values = rows[f"plants.{plants}"].to_numpy()
        targets.append(
            target(first, values=values, places=places, added=tuple(others), kind=f"species.{plants}")
        )
    facts = summers(setup, days).assign(
        lake=lakes, **{x: rows[x].to_numpy() for x in ("depth", "x", "y") if x in rows}
    )
    return Survey(facts, targets)


def _labels(model: Model, plants: str) -> list[str]:
    labels, patterns = (
        model.settings.labels("plants"),
        _CHAROPHYTES if plants == "charophytes" else plants.split("+"),
    )
    if not (found := [x for x in labels if any(fnmatchcase(x, pattern) for pattern in patterns)]):
        raise InputError(f"plants: the scenario has no plant '{plants}'. {suggestion(plants, labels)}")
    return found


def _in_the_run(model: Model, file: InputFile, rows: pd.DataFrame) -> pd.DataFrame:
    """Each sample with the report day of its year. Without dates on both sides, that is the last."""
    days = report_days(model)
    if "date" not in rows or model.calendar.start is None:
        file.warnings.append("the samples or the run have no dates, so all are set beside the last year")
        return rows.assign(day=days.iloc[-1])
    # A southern summer spans New Year, so a sample goes with the nearest report day.
    half = np.timedelta64(model.outputs["lake.cover"].day - 183, "D")
    years = (rows["date"] - half).dt.year
    inside = years.isin(days.index)
    if not inside.all():
        text = f"the {np.sum(~inside):,} samples of {listing(np.unique(years[~inside]))} are outside the run ({model.calendar.describe()})"
        if not inside.any():
            raise file.error(f"{text}. Change start or end.")
        file.warnings.append(f"{text}, and are left out")
    return rows[inside].assign(day=days[years[inside]].to_numpy())


def _on_the_map(model: Model, file: InputFile, rows: pd.DataFrame, crs: str | None) -> pd.DataFrame:
    assert model.geometry is not None
    x, y, cells = cells_at(model.geometry, rows["x"].to_numpy(), rows["y"].to_numpy(), crs)
    if (off := cells < 0).any():
        first = rows[off].iloc[0]
        text = f"{off.sum():,} of {len(rows):,} samples are off the map, such as ({first['x']:.8g}, {first['y']:.8g}) on line {first['line']}"
        if 4 * off.sum() > len(rows):
            raise file.error(f"{text}. Check x, y and crs, or pick this lake's rows with where.")
        file.warnings.append(f"{text}, and are left out")
    depths = model.axes["cell"].values[cells] + model.values["lake.water_level"]
    return rows.assign(x=x, y=y, cell=cells, depth=np.maximum(depths, 0))[~off]
