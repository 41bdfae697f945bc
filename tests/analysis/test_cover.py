"""The limits of a lake's cover, against continuation and against plain long runs."""

import json

import numpy as np
import pytest
import rasterio
from helpers import advance, bowl, write_grid

import shallows
from shallows import InputError, report
from shallows.analysis.management import cover_limits
from shallows.analysis.tipping.cover.limits import find_limits

pytestmark = pytest.mark.filterwarnings("ignore::shallows.InputWarning")

K = "lake.extinction"
#: Of the example `chara`, at 1 m, by continuation.
FOLD, INVASION = 6.590, 4.035
BANK = {"lake.depth": {"min": 0.5, "max": 1.5, "cells": 5}}
DEEP_BANK = {"lake.depth": {"min": 0.5, "max": 3.5, "cells": 5}}


def scanned(changes, *along, **options):
    return shallows.summary(shallows.scan(shallows.load("chara", changes), *along, steps=5, **options))


def long_run(changes, path, values, bank, years):
    """Cover after plain runs from a bank of tubers."""
    lake = shallows.load(
        "chara", changes | {"plants.chara.seeds.initial": 0, "plants.chara.tubers.initial": bank}
    )
    return advance(lake, [365 * years + 182], {path: values})[1]["lake.cover"][:, 0]


def test_a_bank_has_the_limits_of_its_middle_cell():
    found = scanned(BANK, K, 1, 8)
    assert found["cover_limits"] == pytest.approx(
        {"cover": 0.5, "lost": FOLD, "regained": INVASION}, rel=0.01
    )
    assert found["cover_margin"]["to_loss"] == pytest.approx(FOLD - 2, rel=0.01)
    assert found["findings"][0].startswith("Along lake.extinction, cover stays above 50% up to 6.")


@pytest.mark.parametrize(
    ("changes", "path", "span", "harm"),
    [
        (DEEP_BANK | {"lake.mixing_distance": 12}, K, (0.5, 8), 1),
        (BANK, "plants.chara.max_photosynthesis", (0.001, 0.008), -1),
        (BANK | {"lake.patches": 3, "lake.patch_spread": 0.3}, K, (1, 10), 1),
        (BANK | {"harvest": {"rate": 0.008, "zone": {"max_depth": 1.1}}}, K, (0.5, 8), 1),
        (
            BANK | {"mowing.cut": {"day": 170, "below_surface": 0.9, "zone": {"max_depth": 1.1}}},
            K,
            (0.5, 8),
            1,
        ),
    ],
    ids=["mixed", "a fall harms", "patches", "harvest zone", "mowing zone"],
)
@pytest.mark.slow
def test_plain_runs_tip_within_two_percent_of_the_limits(changes, path, span, harm):
    limits = scanned(changes, path, *span)["cover_limits"]
    for name, bank, years in (("lost", 100, 150), ("regained", 1e-3, 600)):
        mild, harsh = long_run(
            changes, path, limits[name] * (1 + 0.02 * harm * np.array([-1, 1])), bank, years
        )
        assert mild >= 0.5 > harsh, name


def test_a_target_that_is_never_or_always_met_is_said_to_be_so():
    for span, word, said in (((7, 9), "never", "never reaches 90%"), ((0.5, 1), "always", "the whole range")):
        found = scanned(BANK, K, *span, cover=0.9)
        assert found["cover_limits"] == {"cover": 0.9, "lost": None, "regained": None}
        assert found["cover_margin"]["met_when_bare"] == word
        assert said in found["findings"][0]


def test_too_little_water_and_too_much_both_have_a_limit():
    found = scanned({"lake.depth": 2.0}, "lake.depth", 0.02, 4, samples=3)
    assert 0.02 < found["cover_margin"]["lost_on_other_side"] < 0.4 < 2 < found["cover_limits"]["lost"] < 4


@pytest.mark.parametrize("cover", [0, 50, float("nan")])
def test_a_cover_that_is_no_share_is_refused(cover):
    with pytest.raises(InputError, match="share"):
        scanned({}, K, 1, 8, cover=cover)


def test_the_map_has_each_cells_own_limits_and_its_class(tmp_path):
    depths = bowl(16, 20)
    depths[8, 2] = 1.0
    lake = shallows.load("chara", {"lake.depth": {"file": write_grid(tmp_path / "bed.asc", depths)}})
    result = shallows.scan(lake, K, 1, 8, steps=5)
    lost, regained, code = (result[f"margin.{name}"].values for name in ("lost", "regained", "class"))
    (cell,) = np.argwhere(result["bed_depth"].values == 1)
    assert (lost[*cell], regained[*cell]) == pytest.approx((FOLD, INVASION), rel=0.01)
    np.testing.assert_array_equal(code == 3, regained >= 2)
    np.testing.assert_array_equal(code == 0, lost < 2)
    vegetated = shallows.run(lake)["plants.chara.biomass_map"].values[-1] > 5
    assert set(code[vegetated]) <= {2, 3} and not vegetated[code == 1].any()
    with rasterio.open(shallows.save(result, tmp_path / "out") / "margin.tif") as file:
        np.testing.assert_array_equal(file.read(1), lost)


@pytest.mark.slow
def test_the_range_of_a_limit_follows_from_that_of_the_depth():
    plan = {"uncertainty.distributions": {"lake.depth": {"uniform": [0.9, 1.1]}}}
    band = scanned(plan, K, 1, 10)["cover_margin"]["range"]["lost"]
    ends = [
        scanned({"lake.depth": depth}, K, 1, 10, samples=3)["cover_limits"]["lost"] for depth in (1.09, 0.91)
    ]
    assert [band["low"], band["high"]] == pytest.approx(ends, rel=0.025)


def test_map_and_explain_have_the_scans_limits():
    lake = shallows.load("chara", BANK)
    mapped = shallows.map(lake, K, 1, 8, "plants.chara.max_photosynthesis", 0.004, 0.008, steps=3)
    assert mapped["cover.lost"].values[1] == pytest.approx(FOLD, rel=0.015)
    explained = shallows.explain(lake, K, 1, 8, steps=3)
    (zone,) = shallows.summary(explained)["zones"]
    assert (zone["low"], zone["high"]) == pytest.approx((INVASION, FOLD), rel=0.015)
    assert zone["needs"] == ["feedbacks.clearing"]
    assert all(report.drawings(result) for result in (mapped, explained))


def test_compare_gives_equal_options_one_place():
    options = {"options.same.lake.dry_days": 8, "options.turbid.lake.extinction": 3}
    found = shallows.summary(shallows.compare(shallows.load("chara", BANK | options), samples=0))
    assert "baseline and same (" in found["findings"][0]
    assert found["options"]["turbid"]["margin_to_collapse"] == pytest.approx(FOLD - 3, rel=0.03)


def test_a_scan_without_cover_limits_is_still_worded_and_drawn():
    """As release 1.0.0 stored it."""
    result = shallows.scan(shallows.load("chara"), K, 1, 8, steps=5, samples=3)
    old = {k: v for k, v in shallows.summary(result).items() if not k.startswith(("cover_", "whole_"))}
    result = result.drop_dims("cover_step").assign_attrs(summary=json.dumps(old))
    assert report.findings(result)[0].startswith("Along lake.extinction: Chara collapses above 6.59")
    assert [drawing.name for drawing in report.drawings(result)] == ["hysteresis"]


def test_a_lake_that_is_still_losing_its_plants_is_not_given_a_margin():
    found = scanned(BANK | {K: 7.5, "years": 1, "plants.chara.tubers.initial": 100}, K, 1, 8)
    assert (found["cover_margin"]["cover_today"], found["cover_margin"]["cover_later"]) == pytest.approx(
        (1, 0.4)
    )
    assert "settles at 40%. It takes a fall of 3.5 /m" in found["findings"][1]


def test_the_long_run_has_todays_value_of_the_other_series(tmp_path):
    days = np.arange("2000", "2010", dtype="datetime64[D]")
    rows = (f"{day},{6 if day < np.datetime64('2005') else 2}" for day in days)
    (tmp_path / "k.csv").write_text("\n".join(["date,extinction (1/m)", *rows]))
    dated = {"start": "2000-01-01", "years": 10, K: {"file": tmp_path / "k.csv"}}
    found = [scanned(BANK | each, "lake.water_level", 0, 4)["cover_limits"] for each in (dated, {K: 2})]
    assert found[0] == pytest.approx(found[1], rel=0.01)


@pytest.mark.slow
def test_only_options_with_the_same_long_run_share_their_limits(monkeypatch):
    searched = []

    def counted(lake, *arguments, **options):
        searched.append(lake.identity)
        return find_limits(lake, *arguments, **options)

    monkeypatch.setattr(cover_limits, "find_limits", counted)
    options = {
        "as it is": {},
        "once": {"removal.once.share": 0.8},
        "fewer": {"fish.bream.recruitment.number": 20},
    }
    small = {"spin_up": 0, "end": "1995-12-31", "lake.depth.cells": 2, "options": None}
    scenario = shallows.load("biomanipulation", small).set({"options": options})
    found = shallows.summary(shallows.compare(scenario, samples=2))["options"]
    lost = [found[name]["cover_limits"]["lost"] for name in options]
    assert searched == ["as it is", "fewer"] and lost[0] == lost[1] < lost[2]


def test_a_scan_tells_of_a_lake_that_tips_below_the_cover_that_was_asked_for():
    lake = shallows.load(
        "chara", {"lake.depth": {"min": -1, "max": 11, "cells": 3}, "lake.mixing_distance": 1}
    )
    told, found = (
        shallows.summary(shallows.scan(lake, "lake.extinction", 1, 8, cover=x)) for x in (0.5, 0.2)
    )
    step = told["cover_margin"]["step"]
    assert step["between"][0] < found["cover_limits"]["lost"] < step["between"][1]
    assert "bare and 33% cover. `--cover 0.2` finds where" in " ".join(told["findings"])
    assert "step" not in found["cover_margin"]
