"""Thresholds from passes over a range: where a population jumps, comes or goes, or starts to cycle."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from shallows.analysis.tipping.attractors import main_group
from shallows.analysis.tipping.settling import Regime, Settled, is_cheap
from shallows.analysis.tipping.sweeps import Sweeps, joined
from shallows.analysis.tipping.thresholds import Threshold, distinct
from shallows.core.protocol import Batch, Model, State

#: Thresholds are narrowed down to this share of the range, or of a costly model's range.
TOLERANCE, COARSE_TOLERANCE = 2e-4, 4e-3
#: A step that moves a population by this share of its greatest value may hide a jump.
_JUMP = 0.15
#: A population thrives above this many times its trace.
_THRIVING = 10
#: An event such as reaching the surface can fall on two days in turn. The years then differ by under this share.
_RIPPLE = 0.02

#: Where members end at new values, given the members and the states that they come from.
Evaluate = Callable[[Batch, State], Settled]


def find_thresholds(
    model: Model, variants: Batch, path: str, sweeps: Sweeps, evaluate: Evaluate | None
) -> list[list[Threshold]]:
    """Each variant's thresholds. With `evaluate`, each is narrowed down between its two steps."""
    suspects = [each for index in range(len(sweeps.variant)) for each in _suspects(model, sweeps, index)]
    found: list[list[Threshold]] = [[] for _ in range(len(variants))]
    if not suspects:
        return found
    left, right, signal = np.array(suspects).T
    rows, variant, span = (
        np.arange(len(left)),
        sweeps.variant[left % len(sweeps.variant)],
        np.ptp(sweeps.values),
    )
    before, after, bounds = (
        sweeps.settled[left],
        sweeps.settled[right],
        sweeps.values[np.column_stack([left, right])],
    )
    first_jump = np.abs(_signals(model, after) - _signals(model, before))[rows, signal]
    width = span * (TOLERANCE if is_cheap(model) else COARSE_TOLERANCE)
    # A jump is what is still there when the step has shrunk. Without narrowing, it has to be large.
    least = np.nanmax(_signals(model, sweeps.settled), axis=0)[signal] * (0.03 if evaluate else _JUMP)
    least = np.maximum(np.maximum(0.5 * first_jump, least), _THRIVING)

    def judged(rows: np.ndarray, leaps: bool) -> Iterator[Threshold | None]:
        sides, own = (before[rows], after[rows], bounds[rows]), signal[rows]
        if evaluate is not None:
            sides = _narrow(model, variants[variant[rows]], path, own, *sides, width, evaluate, leaps)
        was, now = (_signals(model, each)[np.arange(len(rows)), own] for each in sides[:2])
        for i, (start, end) in enumerate(sides[2]):
            population = int(own[i]) if own[i] < len(model.populations) else None
            abrupt = abs(now[i] - was[i]) > least[rows[i]]
            yield _judge(float(start + end) / 2, bool(end > start), population, was[i], now[i], abrupt)

    # A steep stretch can pass for a leap, and draw the narrowing away from where a population comes or goes.
    verdicts = dict(zip(rows, judged(rows, leaps=True), strict=True))
    crossed = ((_signals(model, before) >= 1) != (_signals(model, after) >= 1))[rows, signal]
    if missed := [row for row in rows[crossed] if verdicts[row] is None]:
        verdicts |= zip(missed, judged(np.array(missed), leaps=False), strict=True)
    for row, threshold in verdicts.items():
        found[variant[row]] += [threshold] if threshold else []
    step = span / (len(sweeps.values) // len(sweeps.variant) - 1)
    return [
        _without_echoes(model, distinct(each, step * (0.5 if evaluate else 1.01)), 3 * width)
        for each in found
    ]


def _signals(model: Model, settled: Settled) -> np.ndarray:
    """[member, signal]: each population in units of its trace, then 2 where a model without chance swings."""
    amounts = settled.mean[:, : len(model.populations)] / [
        population.trace for population in model.populations
    ]
    swinging = np.isin(settled.regime, (Regime.CYCLE, Regime.IRREGULAR)) & (not model.stochastic)
    notable = amounts > _THRIVING
    if model.seasonal:
        notable &= (settled.high - settled.low > _RIPPLE * settled.mean)[:, : len(model.populations)]
    return np.column_stack([amounts, 2.0 * (swinging & notable.any(axis=1))])


def _suspects(model: Model, sweeps: Sweeps, index: int) -> list[tuple[int, int, int]]:
    """Successive settled members of a pass, and a signal that comes, goes or leaps between them."""
    members = sweeps.members(index)
    members = members[sweeps.settled.ok[members]]
    if len(members) < 2 or not model.populations:
        return []
    signals = _signals(model, sweeps.settled[members])
    steps = np.abs(np.diff(signals, axis=0))
    large = steps > np.maximum(
        np.maximum(_JUMP * signals.max(axis=0), 2 * np.median(steps, axis=0)), _THRIVING
    )
    # A population that hovers around its trace, on influx alone, has no threshold there.
    stretch = np.append(0, np.cumsum(large.any(axis=1)))
    thriving = np.array(
        [signals[(stretch == a) | (stretch == b)].max(axis=0) > _THRIVING for a, b in pairwise(stretch)]
    )
    thriving[:, -1] = True
    changed = np.diff(signals >= 1, axis=0) & thriving
    return [(members[step], members[step + 1], signal) for step, signal in np.argwhere(large | changed)]


def _narrow(
    model: Model,
    batch: Batch,
    path: str,
    signal: np.ndarray,
    before: Settled,
    after: Settled,
    bounds: np.ndarray,
    width: float,
    evaluate: Evaluate,
    leaps: bool,
) -> tuple[Settled, Settled, np.ndarray]:
    """Try several values in each bracket at once, and keep the part that holds the change: with `leaps`, any leap."""
    count, tries = len(batch), 15 if is_cheap(model) else 3
    rows, places = np.arange(count), np.arange(tries + 2)[:, None]
    while np.abs(np.diff(bounds)).max() > width:
        values, each = np.linspace(bounds[:, 0], bounds[:, 1], tries + 2), np.tile(rows, tries)
        every = joined(
            [before, evaluate(batch[each].setting({path: values[1:-1].ravel()}), before[each].state), after]
        )
        levels = np.nan_to_num(_signals(model, every).reshape(tries + 2, count, -1)[:, rows, signal])
        ok, steps = every.ok.reshape(tries + 2, count), np.abs(np.diff(levels, axis=0))

        # Without a clear leap, it is about coming or going. One that is still on its way then
        # counts with the side that it is nearer to, but never stands in for that side.
        nearer_the_end = np.abs(levels - levels[0]) > np.abs(levels - levels[-1])
        crossed = np.where(ok, (levels >= 1) != (levels[0] >= 1), nearer_the_end)
        leap = leaps & (steps.max(axis=0) >= 0.5 * np.abs(levels[-1] - levels[0]) + _THRIVING)
        gradual = crossed[-1] & ~leap
        chosen = np.where(gradual, crossed[1:].argmax(axis=0), steps.argmax(axis=0))

        last_ok = np.where(ok & (places <= chosen), places, 0).max(axis=0)
        next_ok = np.where(ok & (places > chosen), places, tries + 1).min(axis=0)
        before, after = every[last_ok * count + rows], every[next_ok * count + rows]
        bounds = np.column_stack([values[chosen, rows], values[chosen + 1, rows]])
    return before, after, bounds


def _judge(
    value: float, rising: bool, population: int | None, was: float, now: float, abrupt: bool
) -> Threshold | None:
    """`was` and `now` are the signal on either side."""
    if abrupt and max(was, now) < 2 * min(was, now):
        return Threshold("fold", value, "jump", rising, population)
    if abrupt and now > was:
        return Threshold(
            "transcritical" if was < _THRIVING / 2 else "fold", value, "recovery", rising, population
        )
    if abrupt:
        return Threshold("fold", value, "collapse", rising, population)
    if (was >= 1) == (now >= 1):
        return None
    if population is None:
        return Threshold("hopf", value, "cycles", rising == (now >= 1), None)
    return Threshold("transcritical", value, "extinction", rising == (was >= 1), population)


def _without_echoes(model: Model, thresholds: list[Threshold], width: float) -> list[Threshold]:
    """When one population jumps, others do too. The event goes to a main one, and to a collapse first."""
    main, effects = main_group(model), ("collapse", "recovery", "jump", "extinction", "cycles")
    kept: list[Threshold] = []
    for each in sorted(thresholds, key=lambda t: (t.population not in main, effects.index(t.effect))):
        either_way = each.effect not in effects[:3]
        if not any(
            abs(other.value - each.value) <= width and (either_way or other.above == each.above)
            for other in kept
        ):
            kept.append(each)
    return sorted(kept, key=lambda threshold: threshold.value)
