"""The papers' brute force: step a parameter up and down, carrying the state, and watch for jumps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shallows.analysis.attractors import Attractors, with_trace
from shallows.analysis.execution import Arrays, Execution, split_state, with_state
from shallows.analysis.settling import TRACE, Regime, Settled, classify, is_cheap, observe, settle
from shallows.analysis.thresholds import Threshold, distinct
from shallows.core.calendar import YEAR
from shallows.core.protocol import Batch, Model, State, join

#: Thresholds are narrowed down to this share of the range, or of a costly model's range.
TOLERANCE, COARSE_TOLERANCE = 2e-4, 2e-3
#: A step that moves a population by this share of its whole range may hide a jump.
_JUMP = 0.15
#: The published protocol: years before the first step, before each look, and looked at.
_FIRST_YEARS, _STEP_YEARS, _RECORDED_YEARS = 200, 100, 5


@dataclass(frozen=True)
class Sweeps:
    """Passes over the range. Member `turn * passes + pass` is a pass at its turn'th value."""

    variant: np.ndarray
    rising: np.ndarray
    values: np.ndarray
    settled: Settled

    def members(self, index: int) -> np.ndarray:
        """The members of one pass, in the order it took them."""
        return index + len(self.variant) * np.arange(len(self.values) // len(self.variant))


def joined(parts: list[Settled]) -> Settled:
    arrays = join([{name: v for name, v in vars(part).items() if name != "state"} for part in parts])
    return Settled(**arrays, state=join([part.state for part in parts]))


def sweep(
    model: Model, variants: Batch, path: str, values: np.ndarray, found: Attractors, paths: list[str], execution: Execution
) -> Sweeps:
    """From each attractor at either end of the range to the other end."""
    passes = []
    for variant in range(len(variants)):
        for rising, point in ((True, variant * len(values)), (False, (variant + 1) * len(values) - 1)):
            ends = found.at(point) if len(found.at(point)) else np.array([point * found.starts])
            passes += [(variant, rising, member) for member in (ends if len(ends) <= 3 else ends[[0, -1]])]
    variant, rising, first = (np.array(column) for column in zip(*passes, strict=True))
    taken = np.where(rising, values[:, None], values[::-1, None])
    steps = [found.settled[first]]
    for turn in range(1, len(values)):
        execution.progress("Sweeping", turn - 1, len(values) - 1)
        batch = variants[variant].setting({path: taken[turn]})
        steps.append(settle(model, batch, with_trace(model, batch, steps[-1].state), paths, execution.quiet()))
    return Sweeps(variant, rising, taken.ravel(), joined(steps))


def published_sweep(model: Model, member: Batch, path: str, values: np.ndarray, paths: list[str], execution: Execution) -> Sweeps:
    """The fixed protocol of van Nes et al. 2003: up from the scenario's start, and down from a bare lake."""
    batch, rising = member[[0, 0]], np.array([True, False])
    taken = np.where(rising, values[:, None], values[::-1, None])
    keep = np.repeat(rising[:, None], len(model.populations), axis=1).astype(float)
    state = model.disturb(batch, model.start(batch), keep, np.full(keep.shape, TRACE))
    steps = []
    for turn, pair in enumerate(taken):
        execution.progress("Sweeping", turn, len(values))
        years = _STEP_YEARS + _FIRST_YEARS * (turn == 0)
        found = execution.quiet().members(_fixed_years, model, batch.setting({path: pair}), state, years, paths, years=years)
        arrays, state = split_state(found)
        steps.append(Settled(**arrays, state=state))
    return Sweeps(np.zeros(2, int), rising, taken.ravel(), joined(steps))


def _fixed_years(model: Model, batch: Batch, state: State, years: int, paths: list[str]) -> Arrays:
    state, _ = model.advance(batch, with_trace(model, batch, state), 0, np.array([years * YEAR - 1]))
    state, series = observe(model, batch, state, years, _RECORDED_YEARS, paths)
    verdict = classify(model, series, last_chance=True, tolerance=1e-3)
    return with_state(verdict | {"years": np.full(len(batch), years + _RECORDED_YEARS)}, state)


#: Where members end at new values, given the members and the states that they come from.
Evaluate = Callable[[Batch, State], Settled]


def find_thresholds(
    model: Model, variants: Batch, path: str, sweeps: Sweeps, evaluate: Evaluate | None
) -> list[list[Threshold]]:
    """Each variant's thresholds. With `evaluate`, each is narrowed down between its two steps."""
    suspects = [pair for index in range(len(sweeps.variant)) for pair in _suspects(model, sweeps, index)]
    found: list[list[Threshold]] = [[] for _ in range(len(variants))]
    if not suspects:
        return found
    left, right = np.array(suspects).T
    variant, span = sweeps.variant[left % len(sweeps.variant)], np.ptp(sweeps.values)
    before, after, bounds = sweeps.settled[left], sweeps.settled[right], sweeps.values[np.array(suspects)]
    first_jump = _jumps(model, before.mean, after.mean)
    if evaluate is not None:
        width = span * (TOLERANCE if is_cheap(model) else COARSE_TOLERANCE)
        before, after, bounds = _narrow(model, variants[variant], path, before, after, bounds, width, evaluate)

    traces = np.array([population.trace for population in model.populations])
    largest = np.nanmax(sweeps.settled.mean[:, : len(traces)], axis=0) / traces
    least_jump = np.maximum(largest * (0.03 if evaluate else _JUMP), 10)
    for index, (start, stop) in enumerate(bounds):
        was, now = before.mean[index, : len(traces)], after.mean[index, : len(traces)]
        jumps = _jumps(model, before.mean[[index]], after.mean[[index]])[0]
        abrupt = bool(np.any(jumps > np.maximum(0.5 * first_jump[index], least_jump)))
        cycles = [each.regime[index] in (Regime.CYCLE, Regime.IRREGULAR) for each in (before, after)]
        threshold = _judge(float(start + stop) / 2, bool(stop > start), was / traces, now / traces, abrupt, cycles)
        if threshold is not None:
            found[variant[index]].append(threshold)
    step = span / (len(sweeps.values) // len(sweeps.variant) - 1)
    return [distinct(each, step * (0.5 if evaluate else 1.01)) for each in found]


def _judge(value: float, rising: bool, was: np.ndarray, now: np.ndarray, abrupt: bool, cycles: list[bool]) -> Threshold | None:
    """`was` and `now` are the populations on either side, in units of their traces."""
    gained, lost = (was < 1) & (now >= 1), (was >= 1) & (now < 1)
    if abrupt:
        gained = (was < 5) & (now > 2 * was + 5)
        if gained.any() and not lost.any():
            return Threshold("transcritical", value, "recovery", rising, int(np.argmax(now * gained)))
        changed = int(np.argmax(was * lost if lost.any() else np.abs(now - was)))
        return Threshold("fold", value, "collapse" if now[changed] < was[changed] else "recovery", rising, changed)
    if gained.any() or lost.any():
        return Threshold("transcritical", value, "extinction", rising == bool(lost.any()), int(np.argmax(gained | lost)))
    return Threshold("hopf", value, "cycles", rising == cycles[1], None) if cycles[0] != cycles[1] else None


def _jumps(model: Model, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The change of each population, in units of its trace."""
    traces = np.array([population.trace for population in model.populations])
    return np.abs(one[..., : len(traces)] - other[..., : len(traces)]) / traces


def _kinds(model: Model, settled: Settled) -> np.ndarray:
    """[member, ...]: which populations are present, and whether a model without chance swings."""
    traces = np.array([population.trace for population in model.populations])
    swinging = np.isin(settled.regime, (Regime.CYCLE, Regime.IRREGULAR)) & (not model.stochastic)
    return np.column_stack([settled.mean[:, : len(traces)] >= traces, swinging])


def _suspects(model: Model, sweeps: Sweeps, index: int) -> list[tuple[int, int]]:
    """Pairs of successive settled members of a pass with a change in kind, or a large step, between."""
    members = sweeps.members(index)
    members = members[sweeps.settled.ok[members]]
    if len(members) < 2 or not model.populations:
        return []
    own = sweeps.settled[members]
    jumps, kinds = _jumps(model, own.mean[:-1], own.mean[1:]), _kinds(model, own)
    whole = _jumps(model, own.mean.max(axis=0), np.zeros(own.mean.shape[1]))
    large = ((jumps > _JUMP * whole) & (jumps > 2 * np.median(jumps, axis=0)) & (jumps > 10)).any(axis=1)
    # A population that hovers around its trace, on influx alone, has no threshold there.
    stretch = np.append(0, np.cumsum(large))
    amounts = _jumps(model, own.mean, np.zeros(own.mean.shape[1]))
    thriving = np.array([amounts[stretch == each].max(axis=0) > 10 for each in stretch[:-1]])
    changed = (kinds[:-1] != kinds[1:]) & np.column_stack([thriving, np.ones(len(thriving), bool)])
    return [(members[i], members[i + 1]) for i in np.flatnonzero(large | changed.any(axis=1))]


def _narrow(
    model: Model, batch: Batch, path: str, before: Settled, after: Settled, bounds: np.ndarray, width: float, evaluate: Evaluate
) -> tuple[Settled, Settled, np.ndarray]:
    """Try several values in each bracket at once, and keep the part that holds the change."""
    count, tries = len(batch), 15 if is_cheap(model) else 3
    rows = np.arange(count)
    while np.abs(np.diff(bounds)).max() > width:
        values = np.linspace(bounds[:, 0], bounds[:, 1], tries + 2)
        each = np.tile(rows, tries)
        tried = evaluate(batch[each].setting({path: values[1:-1].ravel()}), before[each].state)
        every = joined([before, tried, after])
        means, kinds = every.mean.reshape(tries + 2, count, -1), _kinds(model, every).reshape(tries + 2, count, -1)
        ok = every.ok.reshape(tries + 2, count)

        # One that is still on its way counts with the side that it is nearer to, and stands in for neither.
        whole = _jumps(model, means[0], means[-1]).max(axis=1)
        crossed = _jumps(model, means, means[0]).max(axis=2) > _jumps(model, means, means[-1]).max(axis=2)
        steps = np.nan_to_num(_jumps(model, means[:-1], means[1:]).max(axis=2))
        differs = np.where(ok, (kinds != kinds[0]).any(axis=2), crossed)
        by_kind = (kinds[0] != kinds[-1]).any(axis=1) & (steps.max(axis=0) < 0.3 * whole + 10)
        chosen = np.where(by_kind, differs[1:].argmax(axis=0), steps.argmax(axis=0))

        places = np.arange(tries + 2)[:, None]
        last_ok = np.where(ok & (places <= chosen), places, 0).max(axis=0)
        next_ok = np.where(ok & (places > chosen), places, tries + 1).min(axis=0)
        before, after = every[last_ok * count + rows], every[next_ok * count + rows]
        bounds = np.column_stack([values[chosen, rows], values[chosen + 1, rows]])
    return before, after, bounds
