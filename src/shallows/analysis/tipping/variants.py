"""Scanning one range for a batch of variants: the work that scan, explain and compare share."""

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from shallows.analysis.running.execution import Execution
from shallows.analysis.tipping import sweeps
from shallows.analysis.tipping.attractors import (
    NONE,
    Attractors,
    after_the_run,
    alike,
    find_attractors,
    state_names,
    with_trace,
)
from shallows.analysis.tipping.continuation.branches import Diagram, diagram
from shallows.analysis.tipping.ranges import Range
from shallows.analysis.tipping.settling import Settled, settle, watched
from shallows.analysis.tipping.sweep_thresholds import find_thresholds
from shallows.analysis.tipping.thresholds import Threshold, distinct
from shallows.core.errors import InputError, suggestion
from shallows.core.forcing import Forcing
from shallows.core.protocol import Batch, Equilibria, Model, State

METHODS = ("auto", "continuation", "simulation", "published")
#: Two states of one name make a zone of hysteresis if they differ by this share.
_DISTINCT = 0.05


def steady_notes(model: Model, steady: Model, paths: list[str]) -> list[str]:
    """What was done to the scenario to give it a long run."""
    forcings = {
        path: f for path, f in model.settings.values.items() if isinstance(f, Forcing) and not f.constant
    }
    notes = [
        f"{path} varies through the year, so the values here are its mean"
        for path in paths
        if path in forcings
    ]
    if any(forcing.daily is not None for forcing in forcings.values()):
        notes.append("for the long run, every year has the mean season of each dated series")
    return notes + steady.notes


@dataclass
class Scans:
    """One range, scanned for each member of a batch of variants."""

    model: Model
    variants: Batch
    along: Range
    values: np.ndarray
    paths: list[str]
    method: str
    attractors: Attractors
    passes: sweeps.Sweeps
    thresholds: list[list[Threshold]] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Each variant's zones of hysteresis, if they do not follow from the attractors.
    zones: list[list[dict[str, Any]]] | None = None

    def points(self, variant: int) -> range:
        return range(variant * len(self.values), (variant + 1) * len(self.values))


def scan_variants(
    original: Model,
    variants: Batch,
    along: Range,
    execution: Execution,
    *,
    steps: int,
    samples: int | None = None,
    method: str = "auto",
    outputs: tuple[str, ...] = (),
) -> Scans:
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. {suggestion(method, METHODS)}")
    path, model = along.path, original.steady([along.path, *variants.values])
    values, paths = np.linspace(along.low, along.high, steps), watched(model, outputs)
    points = variants[np.repeat(np.arange(len(variants)), steps)].setting(
        {path: np.tile(values, len(variants))}
    )
    notes, once = steady_notes(original, model, [path]), model.parameters[path].transient
    equilibria = "it acts only once" if once else model.equilibria([path])
    if isinstance(equilibria, str) and method in ("auto", "continuation"):
        if method == "continuation":
            raise InputError(f"Continuation is not possible along {path}: {equilibria}. Use simulation.")
        notes.append(f"thresholds were found by simulation, not by continuation: {equilibria}")

    def evaluate(batch: Batch, state: State) -> Settled:
        state = after_the_run(original, batch, execution.quiet()) if once else with_trace(model, batch, state)
        return settle(model, batch, state, paths, execution, "Narrowing down")

    if once:
        notes.append(
            f"{path} acts once, so each value was run as the scenario is written, and then left to settle"
        )
        found, passes = _outcomes(model, evaluate(points, {}), len(variants), values)
    elif method == "published":
        passes = sweeps.published_sweep(model, variants, path, values, paths, execution)
        by_value = np.column_stack([passes.members(0), passes.members(1)[::-1]])
        found = from_two_starts(model, passes.settled[by_value.ravel()])
    else:
        found = find_attractors(model, points, paths, samples, execution)
        passes = sweeps.sweep(model, variants, path, values, found, paths, execution)
    scans = Scans(model, variants, along, values, paths, "simulation", found, passes, notes=notes)

    if method in ("auto", "continuation") and not isinstance(equilibria, str):
        for variant in range(len(variants)):
            execution.progress("Continuing", variant, len(variants))
            chosen, member = scans.points(variant), variants[[variant]]
            own = diagram_through(equilibria, found, points, chosen, member, along, partial=False)
            if not (own.complete and own.branches):
                break
            scans.diagrams.append(own)
        else:
            scans.method, close = "continuation", 1e-4 * (along.high - along.low)
            scans.thresholds = [
                distinct([s.threshold for s in each.specials], close) for each in scans.diagrams
            ]
            return scans
        notes.append(
            "continuation lost a branch where the model is not smooth, so thresholds are by simulation"
        )
        scans.diagrams = []
    scans.method = "published" if method == "published" and not once else "simulation"
    scans.thresholds = find_thresholds(
        model, variants, path, passes, None if scans.method == "published" else evaluate
    )
    return scans


def diagram_through(
    equilibria: Equilibria,
    found: Attractors,
    points: Batch,
    chosen: range,
    member: Batch,
    along: Range,
    *,
    partial: bool = True,
) -> Diagram:
    """The branches through the attractors of some points."""
    members = np.concatenate([found.at(point) for point in chosen])
    batch = points[members // found.starts]
    if not len(batch):
        return Diagram()
    return diagram(
        equilibria,
        member,
        along,
        batch.values[along.path],
        equilibria.vectors(batch, found.settled[members].state),
        partial=partial,
    )


def _outcomes(
    model: Model, settled: Settled, variants: int, values: np.ndarray
) -> tuple[Attractors, sweeps.Sweeps]:
    """Independent runs, each as the only start at its value and as a step of one rising pass."""
    found = Attractors(
        settled, np.where(settled.ok, 0, -1)[:, None], state_names(model, settled.mean)[:, None]
    )
    by_turn = np.arange(len(settled.ok)).reshape(variants, -1).T.ravel()
    return found, sweeps.Sweeps(
        np.arange(variants), np.ones(variants, bool), np.repeat(values, variants), settled[by_turn]
    )


def from_two_starts(model: Model, settled: Settled) -> Attractors:
    """From the ends of two starts at each point, such as the way up and the way down."""
    first, second = np.arange(len(settled.ok)).reshape(-1, 2).T
    ok = settled.ok
    same = alike(model, settled, first, settled, second) & ok[first]
    leader = np.column_stack([np.where(ok[first], 0, -1), np.where(ok[second], np.where(same, 0, 1), -1)])
    return Attractors(settled, leader, state_names(model, settled.mean).reshape(leader.shape))


def zones(scans: Scans, variant: int) -> list[dict[str, Any]]:
    """The ranges over which two states can both hold, by their pair of names."""
    if scans.zones is not None:
        return scans.zones[variant]
    found, values = scans.attractors, scans.values

    def differ(one: int, other: int) -> bool:
        """Rounding to whole days can split a state in two that are all but the same."""
        if found.name(one) != found.name(other):
            return True
        first, second = found.settled.mean[[one, other], : len(scans.model.populations) or None]
        return bool(np.abs(first - second).max() > _DISTINCT * np.abs([first, second]).max())

    pairs = [
        {
            tuple(sorted(map(found.name, pair), key=lambda name: (name == NONE, name)))
            for pair in combinations(found.at(point), 2)
            if differ(*pair)
        }
        for point in scans.points(variant)
    ]
    edges = [t.value for t in scans.thresholds[variant] if t.effect in ("collapse", "recovery", "jump")]

    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < len(values):
            return values[inside]
        low, high = sorted((values[inside], values[outside]))
        slack = 0.1 * (high - low)
        near = [value for value in edges if low - slack <= value <= high + slack]
        return min(near, key=lambda value: abs(value - (low + high) / 2), default=(low + high) / 2)

    result = []
    for pair in sorted(set().union(*pairs)):
        held = np.array([pair in each for each in pairs], int)
        changes = np.flatnonzero(np.diff(held, prepend=0, append=0))
        for first, stop in changes.reshape(-1, 2):
            result.append({"states": list(pair), "low": edge(first, first - 1), "high": edge(stop - 1, stop)})
    return sorted(result, key=lambda zone: zone["low"])
