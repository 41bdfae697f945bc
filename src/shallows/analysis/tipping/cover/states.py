"""Scanning a lake that may have plants. For a whole lake, the two passes stand in for the search for every state."""

import numpy as np

from shallows.analysis.running.execution import Execution
from shallows.analysis.tipping.attractors import NONE, main_group, state_names
from shallows.analysis.tipping.cover.limits import FINE, ROUGH, Limits, find_limits
from shallows.analysis.tipping.ranges import Range
from shallows.analysis.tipping.settling import Regime, Settled, is_cheap
from shallows.analysis.tipping.sweeps import Sweeps
from shallows.analysis.tipping.thresholds import Threshold
from shallows.analysis.tipping.variants import Scans, from_two_starts, scan_variants, steady_notes
from shallows.core.protocol import Batch, Model, take

#: A lake has settled if no more than this share of it has not.
_RESTLESS = 0.02


def is_whole_lake(model: Model, paths: list[str]) -> bool:
    """Whether its plants have many places, or other parts around them: it then has too many states to list."""
    return bool(model.cover) and ((sketch := model.sketch(paths)).places > 1 or bool(sketch.around))


def scan_with_cover(
    model: Model,
    variants: Batch,
    along: Range,
    target: float,
    execution: Execution,
    *,
    steps: int,
    samples: int | None,
    method: str = "auto",
    outputs: tuple[str, ...] = (),
) -> tuple[Scans, Limits | None]:
    def limits() -> Limits:
        precision = FINE if len(variants) == 1 or is_cheap(model) else ROUGH
        return find_limits(
            model, variants, along, target, execution, steps=steps, precision=precision, outputs=outputs
        )

    if method == "auto" and is_whole_lake(model, [along.path]):
        found = limits()
        return as_scans(found), found
    scans = scan_variants(
        model, variants, along, execution, steps=steps, samples=samples, method=method, outputs=outputs
    )
    return scans, limits() if model.cover else None


def as_scans(limits: Limits) -> Scans:
    lake, trials, values = limits.lake, limits.trials, limits.values
    count, ends = len(trials.variants), lake_at(limits, values)
    rising = np.tile([limits.harm > 0, limits.harm < 0], count)
    steps = np.where(rising, np.arange(len(values))[:, None], np.arange(len(values))[::-1, None])
    variant, start = np.divmod(np.arange(2 * count), 2)
    members = ((variant * len(values) + steps) * 2 + start).ravel()
    passes = Sweeps(variant, rising, values[steps].ravel(), ends[members])

    notes = steady_notes(lake, trials.model, [trials.along.path])
    if trials.once:
        notes.append(
            f"{trials.along.path} acts once, so each value was run as the scenario is written, and then left to settle"
        )
    else:
        notes.append(
            "the limits are by simulation from a vegetated and from a bare start. A run ends once its cover "
            "is clear, so the biomass of each species may still be shifting slowly. "
            "`scan --method simulation` also looks for each species' own thresholds, which takes far longer"
        )
    scans = Scans(
        lake,
        trials.variants,
        trials.along,
        values,
        trials.paths,
        "simulation",
        from_two_starts(lake, ends),
        passes,
        notes=notes,
    )
    scans.thresholds = [_jumps(limits, index) for index in range(count)]
    scans.zones = [_zone(limits, index) for index in range(count)]
    return scans


def lake_at(limits: Limits, values: np.ndarray) -> Settled:
    """The whole lake at values that every lane was tried at. A member is (variant * values + value) * 2 + start."""
    lake, trials, runs = limits.lake, limits.trials, take(limits.runs, np.isin(limits.runs["value"], values))
    shares = trials.sketch.shares() if trials.sketch.lanes else np.ones(1)
    once = np.unique(np.column_stack([runs["row"], runs["value"]]), axis=0, return_index=True)[1]

    def over_lanes(array: np.ndarray) -> np.ndarray:
        by_lane = array[once].reshape(len(trials.variants), 2, len(shares), len(values), -1)
        return np.einsum("vslgp,l->vgsp", by_lane, shares).reshape(-1, by_lane.shape[-1])

    mean, traces = over_lanes(runs["outputs"]), [population.trace for population in lake.populations]
    if trials.sketch.lanes:
        covers = [[np.interp(values, each.values, each.cover) for each in pair] for pair in limits.passes]
        mean[:, trials.paths.index(lake.cover)] = np.transpose(covers, (0, 2, 1)).ravel()
    amounts = mean[:, : len(traces)]
    regime = np.select(
        [
            ~np.isfinite(amounts).all(axis=1),
            over_lanes(~runs["settled"])[:, 0] > _RESTLESS,
            (amounts < traces).all(axis=1),
        ],
        [Regime.FAILED, Regime.NOT_SETTLED, Regime.EXTINCT],
        Regime.FIXED,
    )
    return Settled(mean, mean, mean, regime, np.zeros(len(mean)), over_lanes(runs["years"])[:, 0], {})


def _jumps(limits: Limits, variant: int) -> list[Threshold]:
    """A limit is a threshold too if most of the lake's plants come or go at once there."""
    found, plants = [], main_group(limits.lake)
    for start, value in enumerate(limits.pair(variant)[: 0 if limits.trials.sketch.lanes else 2]):
        runs = limits.runs_of(variant, start)
        after = np.searchsorted(runs["value"], limits.limit(variant, start))
        if not np.isfinite(value):
            continue
        less, more = sorted(runs["outputs"][after - 1 : after + 1, plants], key=sum)
        if less.sum() < more.sum() / 2:
            kind, effect = ("transcritical", "recovery") if start else ("fold", "collapse")
            found.append(
                Threshold(kind, float(value), effect, (limits.harm > 0) != start, plants[more.argmax()])
            )
    return sorted(found, key=lambda threshold: threshold.value)


def _zone(limits: Limits, variant: int) -> list[dict]:
    """The stretch between the limits, in which the lake stays as it is."""
    along, pair = limits.trials.along, limits.pair(variant)
    low, high = np.clip(pair[:: -limits.harm], along.low, along.high)
    if not high > low:
        return []
    runs = limits.runs_of(variant, 0)
    held = runs["met"] & (runs["value"] >= low) & (runs["value"] <= high)
    name = state_names(limits.lake, runs["outputs"][held if held.any() else runs["met"]].mean(axis=0)[None])[
        0
    ]
    return [{"states": [name, NONE], "low": low, "high": high}]
