"""Where in a lake the plants go first: the limits of each cell and each depth, and how they stand today."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from shallows.analysis.running import datasets
from shallows.analysis.running.datasets import variable, words
from shallows.analysis.running.execution import Arrays, split_state, with_state
from shallows.analysis.running.stepping import reading_days
from shallows.analysis.tipping.cover.fate import follow
from shallows.analysis.tipping.cover.limits import ROUGH, Limits, find_limits
from shallows.analysis.tipping.cover.trials import reaches
from shallows.core.calendar import YEAR
from shallows.core.protocol import Batch, Model

#: What a place is at today's value, by its code.
CLASSES = (
    "cannot hold plants",
    "bare but able to hold plants once they are there",
    "would not come back if lost",
    "safe",
)
_LIMITS = {"lost": "Value at which the plants are lost", "regained": "Value at which the plants return"}
_CURVE_POINTS = 401
#: From bare to this cover between two values is worth a word.
_STEP = 0.2
#: So many members that differ as `[uncertainty]` says.
Draws = Callable[[int], Batch]


def curves(limits: Limits, variant: int) -> dict[str, xr.Variable]:
    along = limits.trials.along
    values = np.linspace(along.low, along.high, _CURVE_POINTS)
    found = {"cover.value": datasets.described("cover_step", values, limits.lake.parameters[along.path])}
    for name, each in zip(("vegetated", "bare"), limits.passes[variant], strict=True):
        cover = np.interp(values, each.values, each.cover) if len(each.cover) else values * np.nan
        found[f"cover.{name}"] = variable(
            "cover_step", cover, f"Vegetated share in the long run, from a {name} start", "1"
        )
    return found


def likely_range(limits: Limits, draws: Draws, samples: int | None) -> dict[str, Any]:
    """From 5% to 95% of each limit."""
    trials = limits.trials
    affordable = 1 / (400 * trials.lanes * trials.model.cost.seconds_a_year)
    batch = draws(max(samples or min(int(affordable), 100), 20))
    batch = Batch.of({path: x for path, x in batch.values.items() if path != trials.along.path}, batch.seeds)
    if not batch.values:
        return {}
    found = find_limits(
        limits.lake, batch, trials.along, trials.target, trials.execution, steps=5, precision=ROUGH
    )
    pairs = np.array([found.pair(index, limits.harm) for index in range(len(batch))]).T
    bands = {name: _band(values[~np.isnan(values)]) for name, values in zip(_LIMITS, pairs, strict=True)}
    return {"range": {name: band for name, band in bands.items() if band} | {"samples": len(batch)}}


def _band(values: np.ndarray) -> dict[str, float]:
    if not len(values):
        return {}
    low, high = np.quantile(values, (0.05, 0.95), method="nearest")
    return {
        "low": low,
        "high": high,
        "below_range": np.mean(values == -np.inf),
        "above_range": np.mean(values == np.inf),
    }


def _step_below_target(limits: Limits) -> dict[str, Any]:
    """Only crossings of the target are narrowed down, so a lake that tips to a lower cover would go untold."""
    for each in limits.passes[0]:
        less, more = np.sort([each.cover[:-1], each.cover[1:]], axis=0)
        for index in np.flatnonzero((less < 0.01) & (more >= _STEP) & ~reaches(more, limits.trials.target)):
            return {"step": {"between": each.values[index : index + 2], "cover": more[index]}}
    return {}


def margins(limits: Limits) -> tuple[dict[str, xr.Variable], dict[str, Any]]:
    """The maps and the profile by depth of the first variant, and what they add to the summary."""
    lake, sketch, along = limits.lake, limits.trials.sketch, limits.trials.along
    (standing, later), wet = _standing(limits), sketch.area > 0
    shares = np.broadcast_to(sketch.area / sketch.area.sum() / len(standing), standing.shape)
    summary: dict[str, Any] = {"cover_today": shares[standing].sum(), "cover_later": shares[later].sum()}
    summary |= _step_below_target(limits)
    if limits.trials.once:
        return {}, summary

    by_kind = {name: _cell_limits(limits, start) for start, name in enumerate(_LIMITS)}
    if along.low <= (now := limits.today) <= along.high:
        holds, returns = (
            (sketch.spread(x.spans[0]) <= now) & (now <= sketch.spread(x.spans[1])) for x in limits.passes[0]
        )
        codes = np.select([returns, holds & standing, holds], [3, 2, 1], 0)
        summary["classes"] = {name: shares[codes == code].sum() for code, name in enumerate(CLASSES)}
        by_kind["class"] = _of_half(codes)
    if "cell" not in lake.axes:
        return {}, summary

    unit, found = lake.parameters[along.path].unit, datasets.places(lake)
    for name, values in by_kind.items():
        cells = np.where(wet, values, np.nan).astype(np.float32)[sketch.kind_of]
        laid = lake.geometry.raster(cells) if lake.geometry else cells
        each = found[f"margin.{name}"] = variable(
            ("y", "x") if lake.geometry else "cell", laid, _LIMITS.get(name, ""), unit
        )
        each.attrs |= (
            _CLASS_ATTRIBUTES if name == "class" else {"comment": "Infinite where it lies beyond the range"}
        )
        each.attrs |= {"geotiff": "margin", "grid_mapping": "crs"} if "crs" in found else {}
    return found | _by_depth(limits, by_kind), summary


_CLASS_ATTRIBUTES = {
    "long_name": "What becomes of plants at today's value: "
    + "; ".join(f"{i} {x}" for i, x in enumerate(CLASSES)),
    "units": "1",
}


def _standing(limits: Limits) -> list[np.ndarray]:
    """[patch, kind]: where there are plants at the end of the scenario, and in the long run from there."""
    trials = limits.trials
    lakes = trials.variants[np.zeros(trials.lanes, int)]
    batch, today = (
        trials.sketch.lanes(each, np.arange(trials.lanes)) if trials.sketch.lanes else each
        for each in (lakes, lakes.setting(trials.recent | {trials.along.path: limits.today}))
    )
    years = limits.lake.calendar.spin_up + len(limits.lake.calendar.years)
    end, state = split_state(
        trials.execution.members(_at_the_end, trials.sketch.model, batch, None, years=years)
    )
    later = trials.execution.members(
        follow, trials.model, today, state, trials.paths, trials.sketch.around, years=16
    )
    return [trials.sketch.spread(each["vegetated"].ravel().astype(float)) > 0.5 for each in (end, later)]


def _at_the_end(model: Model, batch: Batch, _: None) -> Arrays:
    calendar = model.calendar
    day = model.outputs[model.cover].day
    last = reading_days(model, calendar.years, day).max()
    ended = last if last >= 0 else calendar.days - 1
    state = model.advance(batch, model.start(batch), calendar.first_day, np.array([ended]))[0]
    found = {"vegetated": model.stands(batch, state).sum(axis=1) > 1}
    if last < 0:  # the long run goes on from a report day
        first = int(calendar.day_of_year(ended))
        state = model.steady().advance(batch, state, first, np.array([YEAR + day - 1]))[0]
    return with_state(found, state)


def _cell_limits(limits: Limits, start: int) -> np.ndarray:
    low, high = limits.passes[0][start].spans
    reach = np.where(low == np.inf, -np.inf, high if limits.harm > 0 else -low)
    return limits.harm * _of_half(limits.trials.sketch.spread(reach))


def _of_half(values: np.ndarray) -> np.ndarray:
    """For [patch, kind]: the most that at least half of the patches reach."""
    return np.sort(values, axis=0)[len(values) // 2]


def _by_depth(limits: Limits, by_kind: dict[str, np.ndarray]) -> dict[str, xr.Variable]:
    """The median of the bed in each class of depth."""
    sketch, axes = limits.trials.sketch, limits.lake.axes
    depth = np.bincount(sketch.kind_of, axes["cell"].values) / np.bincount(sketch.kind_of)
    classes = np.floor(depth / (2 * axes["depth"].values[0]) + 1e-9)
    groups = [
        np.flatnonzero((classes == each) & (sketch.area > 0)) for each in np.unique(classes[sketch.area > 0])
    ]

    def medians(values: np.ndarray) -> np.ndarray:
        ordered = [own[np.argsort(values[own])] for own in groups]
        return values[
            [own[np.searchsorted(sketch.area[own].cumsum(), sketch.area[own].sum() / 2)] for own in ordered]
        ]

    unit, area = (
        limits.lake.parameters[limits.trials.along.path].unit,
        np.array([sketch.area[own].sum() for own in groups]),
    )
    found = {
        "depth": variable("depth", medians(depth), "Median depth of the class, at water level 0", "m"),
        "by_depth.share": variable("depth", area / area.sum(), "Share of the wet area", "1"),
    } | {
        f"by_depth.{name}": variable("depth", medians(by_kind[name]), text, unit)
        for name, text in _LIMITS.items()
    }
    if "class" in by_kind:
        names = np.array(CLASSES)[medians(by_kind["class"])]
        found["by_depth.class"] = words("depth", names.tolist(), "What becomes of plants at today's value")
    return found
