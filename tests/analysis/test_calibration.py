"""Calibration finds the values that made the observations."""

import numpy as np
import pandas as pd
import pytest

import shallows
from shallows import InputError

LAKE = {"years": None, "start": "2000-01-01", "end": "2005-12-31"}
TRUE = {"plants.chara.max_photosynthesis": 0.0075, "plants.chara.tubers.initial": 40}
RANGES = {"plants.chara.max_photosynthesis": [0.004, 0.012], "plants.chara.tubers.initial": [1, 200]}


@pytest.fixture(scope="module")
def observed(tmp_path_factory):
    daily = shallows.run(shallows.load("chara", LAKE | TRUE))["daily.plants.chara.biomass"].to_series()[
        100::15
    ]
    noisy = daily * np.random.default_rng(1).normal(1, 0.03, len(daily))
    path = tmp_path_factory.mktemp("observed") / "biomass.csv"
    noisy.rename("biomass").to_csv(path, index_label="date")
    return {"output": "plants.chara.biomass", "file": str(path)}


def chara(observed, **plan):
    return shallows.load(
        "chara", LAKE | {"calibrate": {"parameters": RANGES, "observations": [observed]} | plan}
    )


@pytest.mark.parametrize("method", ["evolution", "crs"])
@pytest.mark.slow
def test_known_values_are_recovered_from_noisy_data(observed, method):
    found = shallows.summary(shallows.calibrate(chara(observed), method=method, samples=1500))
    assert found["best"] == pytest.approx(TRUE, rel=0.05)
    assert found["cost"]["after"] < 0.2 * found["cost"]["before"]


def test_the_fitted_scenario_runs_as_it_is(observed, tmp_path):
    result = shallows.calibrate(chara(observed), samples=100)
    shallows.save(result, tmp_path, report=False)
    fitted = shallows.run(shallows.load(tmp_path / "fitted.toml"))
    by_hand = shallows.run(shallows.load("chara", LAKE | shallows.summary(result)["best"]))
    np.testing.assert_array_equal(fitted["plants.chara.biomass"], by_hand["plants.chara.biomass"])


def test_held_out_years_do_not_steer_the_fit(observed, tmp_path):
    table = pd.read_csv(observed["file"])
    table.loc[table["date"] >= "2004", "biomass"] *= 2
    table.to_csv(tmp_path / "spoilt.csv", index=False)
    fits = [
        shallows.summary(shallows.calibrate(chara(each, hold_out_from=2004), samples=200))
        for each in (observed, observed | {"file": str(tmp_path / "spoilt.csv")})
    ]
    assert fits[0]["best"] == fits[1]["best"]
    assert fits[0]["scores"] != fits[1]["scores"]


def test_a_stage_starts_from_the_one_before(observed):
    stages = [{"parameters": list(RANGES)}, {"parameters": ["plants.chara.tubers.initial"]}]
    found = shallows.summary(shallows.calibrate(chara(observed, stages=stages), samples=1000))
    assert found["best"] == pytest.approx(TRUE, rel=0.05)


def test_observations_by_depth_find_the_extinction(tmp_path):
    bank = LAKE | {"lake.depth": {"min": 0.3, "max": 2.3, "cells": 40}, "end": "2002-12-31"}
    rows = []
    for depth in (0.5, 1, 1.5, 2):
        cell = shallows.run(shallows.load("chara", bank | {"lake.depth": depth, "lake.extinction": 1.4}))
        rows.append(("2002-07-02", depth, float(cell["plants.chara.biomass"][-1])))
    pd.DataFrame(rows, columns=["date", "depth", "biomass"]).to_csv(tmp_path / "transect.csv", index=False)
    source = {
        "output": "plants.chara.biomass_by_depth",
        "file": str(tmp_path / "transect.csv"),
        "along": "depth",
        "column": "biomass",
    }
    plan = {"parameters": {"lake.extinction": [0.5, 4]}, "observations": [source]}
    found = shallows.calibrate(shallows.load("chara", bank | {"calibrate": plan}), samples=200)
    assert shallows.summary(found)["best"]["lake.extinction"] == pytest.approx(1.4, rel=0.02)


def test_observations_outside_the_run_are_refused(observed):
    with pytest.raises(InputError, match=r"outside the run.*skip_outside"):
        shallows.calibrate(chara(observed).set({"end": "2003-12-31"}))


def test_a_run_without_a_calendar_is_fitted_to_counted_days(tmp_path):
    made = shallows.run(shallows.load("carp", {"carp.efficiency": 0.5}))["carp.fish"].to_series()[19:400:20]
    made.rename("fish").to_csv(tmp_path / "pond.csv", index_label="day")
    plan = {"parameters": {"carp.efficiency": [0.2, 0.9]}}
    plan["observations"] = [{"output": "carp.fish", "file": str(tmp_path / "pond.csv")}]
    found = shallows.summary(shallows.calibrate(shallows.load("carp", {"calibrate": plan})))
    assert found["best"]["carp.efficiency"] == pytest.approx(0.5, rel=1e-3)
