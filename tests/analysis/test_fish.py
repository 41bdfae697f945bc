"""Every analysis runs on the fish, through the protocol alone."""

import re

import pandas as pd
import pytest
from helpers import ROOT, final

import shallows

NUMBER, EFFORT = "fish.bream.recruitment.number", "gear.seine.effort"
SMALL = {"spin_up": 2, "fish.bream.super_individuals": 1, "fish.bream.max_age": 10, "options": None}
#: A stock that renews itself and is fished every winter, so that it can be fished out.
RENEWING = SMALL | {
    "fish.bream.recruitment.half_spawn": 1.5,
    "gear.seine.start": None,
    "gear.seine.end": None,
}


def test_no_analysis_names_a_model():
    for file in (ROOT / "src" / "shallows" / "analysis").rglob("*.py"):
        assert not re.search(r"""["'](fish|plants)\.|shallows\.models""", file.read_text(encoding="utf-8")), (
            file
        )


@pytest.mark.slow
def test_scan_finds_the_effort_that_ends_a_stock():
    found = shallows.summary(shallows.scan(shallows.load("veluwe-bream", RENEWING), EFFORT, 0, 0.02, steps=5))
    effort = found["thresholds"][0]["value"]
    below, above = (
        final("veluwe-bream", RENEWING | {EFFORT: effort * share, "end": "2150-12-31"})["fish.bream.biomass"]
        for share in (0.7, 1.3)
    )
    assert above < 0.01 * below


def test_map_shows_where_the_stock_lasts():
    scenario = shallows.load("veluwe-bream", RENEWING)
    regions = shallows.summary(shallows.map(scenario, EFFORT, 0, 0.02, NUMBER, 20, 200, steps=3, samples=2))[
        "regions"
    ]
    assert {"bream", "none"} <= set(regions)


def test_explain_switches_the_coupling_modes():
    food = {
        "food.benthos": {"kind": "benthos", "biomass": 20},
        "food.zooplankton": {"kind": "zooplankton", "biomass": 80},
    }
    scenario = shallows.load("veluwe-bream", SMALL | food | {"feedbacks.growth.bream": True})
    found = shallows.summary(shallows.explain(scenario, NUMBER, 20, 200, steps=3, samples=1))
    assert "feedbacks.growth.bream" in found["switches"]


def test_biomass_is_proportional_to_recruitment_in_sensitivity_and_uncertainty():
    plan = {"parameters": [NUMBER], "outputs": ["fish.bream.biomass"]}
    scenario = shallows.load(
        "veluwe-bream", SMALL | {"sensitivity": plan, "uncertainty": plan, "fish.bream.growth_cv": 0}
    )
    assert shallows.summary(shallows.sensitivity(scenario, samples=250))["significant"] == [NUMBER]
    amplification = shallows.summary(shallows.uncertainty(scenario, samples=200))["amplification"]
    assert amplification["fish.bream.biomass"] == pytest.approx(1, abs=0.12)


def test_stages_fit_growth_to_length_frequencies_and_then_recruitment_to_biomass(tmp_path):
    lake = SMALL | {"fish.bream.super_individuals": 3, "end": "1992-12-31", "gear": None}
    true = {"fish.bream.growth_scale": 0.85, NUMBER: 150}
    made = shallows.run(shallows.load("veluwe-bream", lake | true))
    counts = made["fish.bream.length_frequency"].isel(year=-1).to_series().rename("number")
    counts[counts > 0].rename_axis("length").reset_index().assign(date="1992-09-30").to_csv(
        tmp_path / "lengths.csv", index=False
    )
    pd.DataFrame({"date": ["1992-09-30"], "biomass": [float(made["fish.bream.biomass"][-1])]}).to_csv(
        tmp_path / "stock.csv", index=False
    )
    plan = {
        "parameters": {"fish.bream.growth_scale": [0.5, 1.5], NUMBER: [20, 400]},
        "lengths": [{"output": "fish.bream.length_frequency", "file": str(tmp_path / "lengths.csv")}],
        "observations": [{"output": "fish.bream.biomass", "file": str(tmp_path / "stock.csv")}],
        "stages": [
            {"parameters": ["fish.bream.growth_scale"], "outputs": ["fish.bream.length_frequency"]},
            {"parameters": [NUMBER], "outputs": ["fish.bream.biomass"]},
        ],
    }
    found = shallows.calibrate(shallows.load("veluwe-bream", lake | {"calibrate": plan}), samples=200)
    assert shallows.summary(found)["best"] == pytest.approx(true, rel=0.05)


@pytest.mark.slow
def test_a_steep_decline_does_not_hide_the_extinction_beside_it():
    scenario = shallows.load("veluwe-bream", {"fish.bream.recruitment.half_spawn": 1})
    (found,) = shallows.summary(shallows.scan(scenario, "gear.seine.effort", 0, 0.02, steps=5))["thresholds"]
    assert (found["effect"], found["side"]) == ("extinction", "above")
    assert 0.001 < found["value"] < 0.002
