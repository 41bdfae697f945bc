"""Scans, maps, continuation and sensitivity."""

import warnings
from itertools import product
from types import SimpleNamespace
from unittest import mock

import numpy as np
from timing import Rows, against, scalar_loop, seconds

import shallows
from shallows.analysis.tipping.continuation.branches import diagram
from shallows.analysis.tipping.ranges import Range
from shallows.api.scenario import setup_of
from shallows.core.protocol import Batch


def scan() -> Rows:
    chara = shallows.load("chara")
    taken = seconds(lambda: shallows.scan(chara, "lake.extinction", 1, 8, method="published"))
    yield "The papers' scan protocol of 8,800 years", f"{taken:.2f} s"
    yield (
        "`scan` of `chara` by continuation, with resilience",
        f"{seconds(lambda: shallows.scan(chara, 'lake.extinction', 1, 8)):.2f} s",
    )


def map() -> Rows:
    chara, ranges = shallows.load("chara"), ("lake.extinction", 1, 8, "lake.depth", 0.3, 2.5)
    years = shallows.summary(shallows.map(chara, *ranges))["member_years"]
    points = product(np.linspace(1, 8, 6).tolist(), np.linspace(0.3, 2.5, 6).tolist(), (0.01, 100))
    keys = ("lake.extinction", "lake.depth", "plants.chara.tubers.initial")
    loop = scalar_loop([chara.set(dict(zip(keys, point, strict=True))) for point in points], 40)
    plain, taken = against(loop, lambda: shallows.map(chara, *ranges))
    yield (
        f"A 41 × 41 `map` of `chara`: {years:,.0f} years, and its curves",
        f"{taken:.1f} s, {years * plain / taken:.0f} times the scalar loop on those years",
    )


def continuation() -> Rows:
    """Both start from one equilibrium, and have to find the branches and their special points."""
    import pycont

    carp, low, high = shallows.load("carp"), 0.005, 0.031
    p = SimpleNamespace(**{path.removeprefix("carp."): value for path, value in carp.parameters.items()})
    half, capacity, most = p.half_saturation, p.benthos_capacity, p.efficiency * p.consumption_rate
    special = [capacity, *(root for root in np.roots([2, -capacity, 0, capacity * half**2]).real if root > 0)]
    exact = [most * benthos**2 / (benthos**2 + half**2) for benthos in special]  # transcritical, Hopf, Hopf
    benthos = half * np.sqrt(low / (most - low))
    start = np.array([benthos, p.benthos_growth * benthos * (1 - benthos / capacity) * p.efficiency / low])

    def rates(x: np.ndarray, share: float) -> np.ndarray:
        eaten = x[1] * p.consumption_rate * x[0] ** 2 / (x[0] ** 2 + half**2)
        regrowth = p.benthos_growth * x[0] * (1 - x[0] / capacity)
        return np.array([regrowth - eaten, p.efficiency * eaten - share * high * x[1]]) / high

    def theirs() -> list[float]:
        options = {"param_min": 0.999 * low / high, "param_max": 1.0, "initial_directions": "increase_p"}
        options |= {"hopf_detection": True, "limit_cycle_continuation": False}
        with warnings.catch_warnings(action="ignore"):
            found = pycont.arclengthContinuation(
                rates, start, low / high, 1e-6, 0.05, 0.01, 2000, options, "off"
            )
        return [event.p * high for event in found.events if event.kind in ("BP", "HB")]

    def ours() -> list[float]:
        along = Range("carp.loss_rate", low, high)
        found = diagram(
            setup_of(carp).model.equilibria([along.path]), Batch.of(), along, np.array([low]), start[None]
        )
        return [each.threshold.value for each in found.specials]

    times = []
    for name, work in (("pycont-lite", theirs), ("`shallows`", ours)):
        times.append(seconds(work))
        points = np.array(work())
        errors = [error for value in exact if (error := np.abs(points / value - 1).min(initial=1)) < 0.01]
        ratio = f", {times[0] / times[1]:.0f} times as fast" if work is ours else ""
        accuracy = f"{len(errors)} of its 3 special points, within {max(errors, default=0):.0e}"
        yield f"The carp's equilibrium diagram by {name}", f"{times[-1]:.2f} s{ratio}; {accuracy}"


def sensitivity() -> Rows:
    competition = shallows.load("competition")
    loop = scalar_loop([competition] * 200, 5)
    plain, taken = against(loop, lambda: shallows.sensitivity(competition, samples=10_000))
    with mock.patch.object(
        setup_of(competition).model, "start", wraps=setup_of(competition).model.start
    ) as start:
        shallows.sensitivity(competition, samples=10_000)
    sets = sum(len(call.args[0]) for call in start.call_args_list)
    what = f"`sensitivity` of `competition`: 10,000 sets of five years, {sets:,} with its repeats"
    yield what, f"{taken:.2f} s, {sets * 5 * plain / taken:.0f} times the scalar loop on those sets"


BENCHMARKS = (scan, map, continuation, sensitivity)
