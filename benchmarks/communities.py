"""The fish model, and the coupled lake."""

from functools import partial

import numpy as np
from helpers import advance
from lakes import YEARS, bank
from oracles import fish as all_pairs
from timing import Rows, against, in_turn, scalar_loop, seconds

import shallows
from shallows.api.scenario import setup_of
from shallows.kernels.threads import using_threads
from shallows.published.fish_frisian import USUAL_YEARS

FRISIAN = USUAL_YEARS | {"spin_up": 0, "end": "2034-12-31"}


def fish() -> Rows:
    lake = shallows.load("frisian-lakes", FRISIAN)
    values = setup_of(lake).model.settings
    count = sum(
        values[f"fish.{x}.max_age"] * values[f"fish.{x}.super_individuals"]
        for x in setup_of(lake).model.labels
    )
    plain = seconds(lambda: all_pairs.simulate(lake, 730), 2) / 2
    each = seconds(lambda: advance(lake, [3649]), 5) / 10
    yield (
        f"Six species in {count:.0f} super-individuals, one core",
        f"{each * 1e3:.1f} ms a year, {plain / each:.0f} times the compiled all-pairs version",
    )
    tenfold = lake.set(
        {
            f"fish.{x}.super_individuals": 10 * values[f"fish.{x}.super_individuals"]
            for x in setup_of(lake).model.labels
        }
    )
    yield "Ten times as many", f"{seconds(lambda: advance(tenfold, [3649])) / 10 / each:.1f} times as long"

    def members() -> None:
        advance(lake, [3649], {"fish.bream.feeding_level": np.linspace(0.8, 0.9, 8)})

    with using_threads(1):
        alone = seconds(members)
    yield "Eight such lakes on all cores", f"{alone / seconds(members):.1f} times as fast as on one"


def frisian() -> Rows:
    lake = shallows.load("frisian-lakes")
    calendar, run = setup_of(lake).model.calendar, partial(shallows.run, lake, threads=1)
    plain, whole = against(scalar_loop([bank(1000)], YEARS), run, 5)
    each = whole / round((calendar.days - calendar.first_day) / 365)  # the spin-up's years count too
    yield (
        "A year of `frisian-lakes` through `run`, one core",
        f"{each * 1e3:.1f} ms, {each / plain:.0f} scalar cell-years",
    )


def coupled() -> Rows:
    links = {
        f"feedbacks.{link}": False
        for link in ("resuspension", "feeding_area", "nursery", "disturbance", "filtering")
    }
    no_fish = dict.fromkeys(["fish", "food", "gear", "removal", "mussels", "feedbacks"])

    def ratio(cells: int) -> float:
        lake = shallows.load("biomanipulation", {"options": None, "lake.depth.cells": cells})
        both, plants, fish = map(lake.set, (links, no_fish, dict.fromkeys(["plants", "lake", "mussels"])))
        times = in_turn(*(partial(shallows.run, x) for x in (both, plants, fish)), repeats=8)
        return times[0] / times[1:].sum()

    for cells in (2000, 16):
        yield (
            f"`biomanipulation` on {cells:,} cells with all links off",
            f"{ratio(cells):.2f} times the two separate runs",
        )


BENCHMARKS = (fish, frisian, coupled)
