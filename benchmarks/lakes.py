"""The plant model on grids and in ensembles."""

import tempfile
from pathlib import Path

import numpy as np
import rasterio
from helpers import advance
from timing import Rows, apart, scalar_seconds, seconds

import shallows

YEARS = 5


def bank(cells: int) -> shallows.Scenario:
    return shallows.load(
        "competition", {"lake.depth": {"min": 0.2, "max": 4, "cells": cells}, "years": YEARS}
    )


def grid() -> Rows:
    plain, lake = scalar_seconds([bank(1000)], YEARS), bank(50_000)
    yield "Scalar loop, two species, one core", f"{plain * 1e6:.0f} µs a cell-year"
    reports = 182 + 365 * np.arange(YEARS)
    for what, work in (
        (
            "50,000 cells of distinct depths, a report each year",
            lambda: advance(lake, [*reports, 365 * YEARS - 1]),
        ),
        ("The same through `run`, with daily budgets and yearly maps", lambda: shallows.run(lake)),
    ):
        each = seconds(work) / (50_000 * YEARS)
        yield what, f"{each * 1e6:.1f} µs a cell-year, {plain / each:.0f} times the scalar loop"


def ensemble() -> Rows:
    path, scenario = "lake.extinction", shallows.load("competition")
    plain = scalar_seconds([scenario.set({path: float(value)}) for value in np.linspace(1, 5, 32)], 20)
    values = {path: np.linspace(1, 5, 8192)}
    each = seconds(lambda: advance(scenario, 182 + 365 * np.arange(21), values)) / (8192 * 20.5)
    yield (
        "8,192 one-cell lakes with their own parameters",
        f"{each * 1e6:.1f} µs a lake-year, {plain / each:.0f} times the scalar loop",
    )


def scaling() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        for side in (316, 1000):
            y, x = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
            where = {"crs": "EPSG:28992", "transform": rasterio.Affine(5, 0, 170_000, 0, -5, 490_000)}
            path = Path(folder, f"{side}.tif")
            with rasterio.open(path, "w", "GTiff", side, side, 1, dtype="float32", **where) as file:
                file.write(4 - 1.9 * (x**2 + y**2), 1)
            for mixing in (0, 100):
                changes = {"lake.depth": {"file": str(path)}, "lake.mixing_distance": mixing, "years": 2}
                setup = (
                    f"shallows.run(shallows.load('slope'))\nlake = shallows.load('competition', {changes})"
                )
                taken, memory = apart(setup, "shallows.run(lake)")
                what = f"`run` on {side**2:,} cells{', mixed over 100 m' if mixing else ''}"
                yield what, f"{taken / side**2 / 2 * 1e6:.1f} µs a cell-year, {memory:.2f} GiB"


BENCHMARKS = (grid, ensemble, scaling)
