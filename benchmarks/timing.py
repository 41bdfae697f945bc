"""What all benchmarks share. Each yields rows of (what, measured)."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from oracles import plants as scalar

import shallows
from shallows.api.scenario import setup_of

Rows = Iterator[tuple[str, str]]


def in_turn(*works: Callable[[], Any], repeats: int = 5) -> np.ndarray:
    """The median seconds of each, after a call that loads or compiles.

    A slow spell of the machine falls on all. The least time would favour short work, which can fit between two spells.
    """
    times = np.empty((repeats + 1, len(works)))
    for turn, index in np.ndindex(times.shape):
        began = time.perf_counter()
        works[index]()
        times[turn, index] = time.perf_counter() - began
    return np.median(times[1:], axis=0)


def seconds(work: Callable[[], Any], repeats: int = 3) -> float:
    return float(in_turn(work, repeats=repeats)[0])


def scalar_loop(scenarios: Sequence[shallows.Scenario], years: int) -> tuple[Callable[[], Any], int]:
    """The compiled scalar plant model on these scenarios, and how many cell-years that is."""
    inputs = [scalar.inputs(scenario, np.array([365 * years - 1])) for scenario in scenarios]
    cells = sum(setup_of(scenario).model.grid.cells for scenario in scenarios)
    return lambda: [scalar.run(*each) for each in inputs], cells * years


def against(
    loop: tuple[Callable[[], Any], int], work: Callable[[], Any], repeats: int = 5
) -> tuple[float, float]:
    """The seconds of a cell-year of a `scalar_loop`, and those of some work."""
    plain, taken = in_turn(loop[0], work, repeats=repeats)
    return plain / loop[1], taken


def process(*words: str, **environment: str) -> str:
    """What a Python process of its own prints."""
    return subprocess.check_output([sys.executable, *words], text=True, env=os.environ | environment)
