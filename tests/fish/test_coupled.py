"""The lake with both plants and fish."""

import numpy as np
import pytest
from helpers import final

import shallows

LINKS = ("resuspension", "feeding_area", "nursery", "disturbance", "filtering")


def test_with_all_links_off_it_is_exactly_the_two_separate_runs():
    short = {"spin_up": 2, "lake.extinction": 2, "options": None}
    both = shallows.run(
        shallows.load("biomanipulation", short | {f"feedbacks.{link}": False for link in LINKS})
    )
    plants = shallows.run(
        shallows.load(
            "biomanipulation",
            short | dict.fromkeys(["fish", "food", "gear", "removal", "mussels", "feedbacks"]),
        )
    )
    fish = shallows.run(
        shallows.load("biomanipulation", short | dict.fromkeys(["plants", "lake", "mussels"]))
    )
    assert plants["lake.cover"][-1] > 0
    for alone in (plants, fish):
        for name in (name for name in alone if not name.startswith("state.")):
            np.testing.assert_array_equal(both[name], alone[name], name)


def test_a_hundred_kilos_of_bream_add_the_published_extinction():
    result = shallows.run(
        shallows.load(
            "biomanipulation", {"mussels": None, "gear": None, "options": None, "feedbacks.clearing": False}
        )
    )
    added = 0.0034 * result["daily.fish.bream.benthivorous"]
    np.testing.assert_allclose(result["daily.lake.local_extinction"], 3.4 + added)
    assert 0.25 < added.mean() < 0.34


def test_mussels_without_fish_filter_as_in_chapter_9():
    found = final(
        "biomanipulation", {"feedbacks.disturbance": False, "lake.depth": 1.5, "mussels.algal_renewal": 1 / 3}
    )
    assert found["mussels.density"] == pytest.approx(400, rel=0.01)
    assert found["lake.filtered"] == pytest.approx(0.7 / 2, rel=0.01)


def test_the_fishery_brings_the_plants_back_and_the_report_says_what_is_beyond_the_papers():
    summary = shallows.summary(shallows.run(shallows.load("biomanipulation")))
    assert summary["yearly"]["lake.cover"][0] == 0 and summary["final"]["lake.cover"] > 0.5
    assert summary["final"]["fish.bream.biomass"] < 0.7 * summary["yearly"]["fish.bream.biomass"][0]
    assert "beyond the published" in summary["notes"][-1] and all(
        link in summary["notes"][-1] for link in LINKS
    )
    assert final("biomanipulation", {"gear.seine.effort": 0})["lake.cover"] == 0


# One cell and few fish keep these quick.
SMALL = {
    "lake.depth": 1.5,
    "fish.bream.super_individuals": 1,
    "fish.bream.max_age": 14,
    "spin_up": 5,
    "end": "2004-12-31",
    "options": None,
}


@pytest.mark.slow
def test_scan_finds_the_removal_at_which_plants_return():
    scenario = shallows.load("biomanipulation", SMALL | {"gear": None})
    threshold = shallows.summary(shallows.scan(scenario, "removal.once.share", 0, 1, steps=5))["thresholds"][
        0
    ]
    assert (threshold["effect"], threshold["population"]) == ("recovery", "chara")
    for step, cover in ((-0.03, 0), (0.03, 1)):
        changes = {"gear": None, "removal.once.share": threshold["value"] + step, "end": "2070-12-31"}
        assert final("biomanipulation", SMALL | changes)["lake.cover"] == cover


@pytest.mark.slow
def test_explain_names_the_links_that_matter():
    off = {
        "feedbacks.feeding_area": False,
        "feedbacks.growth.bream": False,
        "feedbacks.clearing": False,
        "feedbacks.resuspension": False,
    }
    scenario = shallows.load("biomanipulation", SMALL | off | {"feedbacks.bicarbonate": False})
    switches = shallows.summary(shallows.explain(scenario, "gear.seine.effort", 0, 0.004, steps=3))[
        "switches"
    ]
    assert switches["feedbacks.filtering"]["matters"] and switches["feedbacks.disturbance"]["matters"]


def test_the_report_day_does_not_change_what_happens():
    early, late = (
        shallows.run(shallows.load("biomanipulation", SMALL | {"report_day": day})) for day in (183, 300)
    )
    np.testing.assert_array_equal(early["daily.fish.bream.biomass"], late["daily.fish.bream.biomass"])


@pytest.mark.parametrize(("off", "young"), [("feeding_area", 100), ("nursery", 10)])
def test_plant_cover_favours_pike_by_a_switch_of_its_own(off, young):
    pike = {
        "fish.pike": {"species": "pike", "super_individuals": 1},
        "lake.extinction": 1,
        "end": "1985-12-31",
    }
    found = final("biomanipulation", SMALL | pike | {f"feedbacks.{off}": False})
    assert found["lake.cover"] == 1
    assert found["fish.pike.recruits"] == pytest.approx(young)


def test_an_option_can_do_without_a_table_that_is_empty():
    scenario = shallows.load("biomanipulation", {"mussels": None, "options": None}).set(
        {"mussels": {}, "options.none.without": "mussels"}
    )
    assert shallows.summary(shallows.check(scenario))["options"] == ["none"]
