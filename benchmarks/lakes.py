"""The plant model on grids and in ensembles."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import rasterio
from helpers import advance
from timing import Rows, against, in_turn, scalar_loop, seconds

import shallows
from shallows.api.scenario import setup_of

YEARS = 5


def bank(cells: int) -> shallows.Scenario:
    return shallows.load(
        "competition", {"lake.depth": {"min": 0.2, "max": 4, "cells": cells}, "years": YEARS}
    )


@contextmanager
def bowl(side: int) -> Iterator[dict[str, str]]:
    """The `lake.depth` of a square lake, in cells of 5 m."""
    y, x = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    where = {"crs": "EPSG:28992", "transform": rasterio.Affine(5, 0, 170_000, 0, -5, 490_000)}
    with tempfile.TemporaryDirectory() as folder:
        with rasterio.open(
            f"{folder}/bowl.tif", "w", "GTiff", side, side, 1, dtype="float32", **where
        ) as file:
            file.write(4 - 1.9 * (x**2 + y**2), 1)
        yield {"file": file.name, "unit": "m"}


def grid() -> Rows:
    loop, plain_years = scalar_loop([bank(3000)], YEARS)
    lake, reports = bank(50_000), [*182 + 365 * np.arange(YEARS), 365 * YEARS - 1]
    times = in_turn(loop, lambda: advance(lake, reports), lambda: shallows.run(lake))
    plain, *ours = times / [plain_years, 50_000 * YEARS, 50_000 * YEARS]
    yield "Scalar loop, two species, one core", f"{plain * 1e6:.0f} µs a cell-year"
    cases = (
        "50,000 cells of distinct depths, a report each year",
        "The same through `run`, with daily budgets and yearly maps",
    )
    for what, each in zip(cases, ours, strict=True):
        yield what, f"{each * 1e6:.1f} µs a cell-year, {plain / each:.0f} times the scalar loop"


def mixing() -> Rows:
    with bowl(316) as depth:
        apart = shallows.load("competition", {"lake.depth": depth, "years": 2})
        mixed = apart.set({"lake.mixing_distance": 100})
    times = in_turn(lambda: shallows.run(apart), lambda: shallows.run(mixed))
    yield (
        "`run` on 100,000 cells mixed over 100 m",
        f"{times[1] / times[0]:.1f} times the time without mixing",
    )


def ensemble() -> Rows:
    path, scenario = "lake.extinction", shallows.load("competition")
    loop = scalar_loop([scenario.set({path: float(value)}) for value in np.linspace(1, 5, 32)], 20)
    values = {path: np.linspace(1, 5, 8192)}
    plain, taken = against(loop, lambda: advance(scenario, 182 + 365 * np.arange(21), values))
    each = taken / (8192 * 20.5)
    yield (
        "8,192 one-cell lakes with their own parameters",
        f"{each * 1e6:.1f} µs a lake-year, {plain / each:.0f} times the scalar loop",
    )


def field() -> Rows:
    lake = shallows.load("restored-lake")
    cells = setup_of(lake).model.grid.cells
    yield (
        f"`run` of `restored-lake`: the field preset on {cells:,} cells",
        f"{seconds(lambda: shallows.run(lake)):.1f} s",
    )


BENCHMARKS = (grid, mixing, ensemble, field)
