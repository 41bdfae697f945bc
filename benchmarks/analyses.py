"""Scans, maps, continuation and sensitivity."""

from itertools import product

import numpy as np
from timing import Rows, apart, scalar_seconds, seconds

import shallows
from shallows.analysis.community import Range
from shallows.analysis.continuation import diagram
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
    taken = seconds(lambda: shallows.map(chara, *ranges), 2)
    points = product(np.linspace(1, 8, 6).tolist(), np.linspace(0.3, 2.5, 6).tolist(), (0.01, 100))
    keys = ("lake.extinction", "lake.depth", "plants.chara.tubers.initial")
    plain = years * scalar_seconds([chara.set(dict(zip(keys, point, strict=True))) for point in points], 40)
    yield (
        f"A 41 × 41 `map` of `chara`: {years:,.0f} years, and its curves",
        f"{taken:.1f} s, {plain / taken:.0f} times the scalar loop on those years",
    )


def continuation() -> Rows:
    """Both start from one equilibrium, and have to find the Hopf points on its branch."""
    import pycont

    carp, low, high = shallows.load("carp"), 0.005, 0.031
    p = {path.removeprefix("carp."): value for path, value in carp.parameters.items()}
    half, capacity, most = (
        p["half_saturation"],
        p["benthos_capacity"],
        p["efficiency"] * p["consumption_rate"],
    )
    roots = np.roots([2, -capacity, 0, capacity * half**2])
    exact = np.sort([most * b**2 / (b**2 + half**2) for b in roots.real if b > 0])
    benthos = half * np.sqrt(low / (most - low))
    start = np.array(
        [benthos, p["benthos_growth"] * benthos * (1 - benthos / capacity) * p["efficiency"] / low]
    )

    def rates(x: np.ndarray, share: float) -> np.ndarray:
        eaten = x[1] * p["consumption_rate"] * x[0] ** 2 / (x[0] ** 2 + half**2)
        regrowth = p["benthos_growth"] * x[0] * (1 - x[0] / capacity)
        return np.array([regrowth - eaten, p["efficiency"] * eaten - share * high * x[1]]) / high

    def theirs() -> list[float]:
        options = {
            "param_min": low / high,
            "param_max": 1.0,
            "hopf_detection": True,
            "limit_cycle_continuation": False,
        }
        options |= {"initial_directions": "increase_p", "n_hopf_eigenvalues": 2}
        found = pycont.arclengthContinuation(
            rates, start, 1.0001 * low / high, 1e-6, 0.05, 0.01, 2000, options, "off"
        )
        return [event.p * high for event in found.events if event.kind == "HB"]

    def ours() -> list[float]:
        along = Range("carp.loss_rate", low, high)
        found = diagram(carp._model.equilibria([along.path]), Batch.of(), along, np.array([low]), start[None])
        return [each.threshold.value for each in found.specials if each.threshold.kind == "hopf"]

    times = []
    for name, work in (("pycont-lite", theirs), ("shallows", ours)):
        times.append(seconds(work, 2))
        points = np.array(work())
        error = max(np.abs(points / value - 1).min(initial=1) for value in exact)
        ratio = f", {times[0] / times[1]:.0f} times as fast" if work is ours else ""
        yield (
            f"The carp's equilibrium diagram by {name}",
            f"{times[-1]:.3f} s{ratio}; Hopf points within {error:.0e}",
        )


def sensitivity() -> Rows:
    competition = shallows.load("competition")
    taken = seconds(lambda: shallows.sensitivity(competition, samples=10_000), 2)
    plain = 10_000 * 5 * scalar_seconds([competition] * 50, 5)
    yield "`sensitivity` of `competition`: 10,000 sets of five years, and the repeat", f"{taken:.2f} s"
    yield (
        "The scalar loop on the first 10,000 sets alone",
        f"{plain:.1f} s, {plain / taken:.0f} times as long",
    )
    for sets in (10_000, 100_000):
        setup = "lake = shallows.load('competition')\nshallows.sensitivity(lake, samples=400)"
        taken, memory = apart(setup, f"shallows.sensitivity(lake, samples={sets})")
        yield f"`sensitivity` with {sets:,} sets, in a process of its own", f"{taken:.1f} s, {memory:.2f} GiB"


BENCHMARKS = (scan, map, continuation, sensitivity)
