"""Runs against surveys, and fits to many lakes."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, bowl, needs_data, write_grid
from rasterio.warp import transform

import shallows
from shallows import InputError, InputWarning
from shallows.analysis.parameters.optimisers import OPTIMISERS
from shallows.analysis.parameters.scores import area_under_curve, parting_depth

pytestmark = pytest.mark.filterwarnings("ignore::shallows.InputWarning")

BANK = {"min": 0, "max": 4.8, "cells": 48}
LAKE = {
    "preset": "field",
    "start": "2020-01-01",
    "years": 2,
    "spin_up": 4,
    "lake": {"depth": BANK, "phosphorus": 0.05},
}


@pytest.fixture
def surveyed(tmp_path):
    def load(table, changes=None, **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        pd.DataFrame(table).to_csv(path, index=False)
        return shallows.load(LAKE | {"survey": {"samples": [{"file": path} | options]}}, changes)

    return load


def samples(limit=2.0, cover=60.0):
    depth = np.repeat(np.arange(0.05, 4.8, 0.1), 2).round(2)
    return pd.DataFrame({"date": "2021-07-20", "depth (m)": depth, "cover": cover * (depth < limit)})


def scores(scenario):
    return shallows.summary(shallows.score(scenario))["scores"]


def test_the_measures_have_their_known_values():
    assert area_under_curve(np.array([0.1, 0.4, 0.4, 0.8]), np.array([False, True, False, True])) == 0.875
    assert parting_depth(np.arange(1.0, 8), np.array([1, 0, 1, 1, 1, 0, 0])) == 5.5


def test_the_scores_are_those_of_the_run_and_of_the_rules_by_hand(surveyed):
    scenario, table = surveyed(samples()), samples()
    found, run = scores(scenario), shallows.run(scenario).sel(year=2021)
    chance, cover = (np.repeat(run[f"lake.{x}_by_depth"].values, 2) for x in ("cover", "shoot_cover"))
    assert found["model"]["brier"] == pytest.approx(np.mean((chance - (table["cover"] > 0)) ** 2))
    errors = (100 * cover - table["cover"])[:90].to_numpy().reshape(9, 10).mean(axis=1)
    assert found["model"]["cover_error"] == pytest.approx(np.abs(errors).mean())
    # At 2 /m, 4% of the light reaches 1.61 m, and Chambers and Kalff have 1.71 m.
    assert found["4% of light"]["brier"] == pytest.approx(8 / 96)
    assert found["4% of light"]["limit_error"] == pytest.approx(0.4)
    assert found["Chambers & Kalff"]["limit_error"] == pytest.approx(0.3)


def test_cover_by_kind_of_plant_is_set_beside_each_species(surveyed):
    table = samples()
    table = table.assign(a=table["cover"] * (table["depth (m)"] > 0.8), b=table["cover"] / 4)
    scenario = surveyed(table, plants={"charophytes": "a", "pond*": "b"})
    found, run = shallows.summary(shallows.score(scenario)), shallows.run(scenario).sel(year=2021)
    chara, pondweed = (
        np.repeat(run[f"plants.{x}.shoot_cover_by_depth"].values, 2) for x in ("chara", "pondweed")
    )
    for name, column, cover in (("charophytes", "a", chara), ("pond*", "b", pondweed)):
        assert found["plants"][name]["surveyed"] == pytest.approx(table[column].mean())
        assert found["plants"][name]["modelled"] == pytest.approx(100 * cover.mean())
    right = ((chara >= pondweed) == (table["a"] > table["b"]))[table["cover"] > 0]
    assert 0 < found["scores"]["model"]["leader"] == pytest.approx(right.mean())


def test_presence_shares_classes_and_the_long_form_say_the_same(surveyed):
    table = samples(cover=62.5)
    expected, plants = scores(surveyed(table))["model"], table["cover"] > 0
    for other, options in (
        (table.assign(cover=table["cover"] / 100), {"scale": "1"}),
        (table.assign(cover=np.where(plants, "4", "")), {"scale": "braun-blanquet", "empty_is_bare": True}),
        (table.assign(cover=np.where(plants, "veel", "geen")), {"scale": {"veel": 62.5, "geen": 0}}),
    ):
        assert scores(surveyed(other, **options))["model"] == pytest.approx(expected)
    answers = table.assign(cover=np.where(plants, "Yes", "no"))
    assert scores(surveyed(answers, presence="cover"))["model"]["brier"] == expected["brier"]
    long = table.reset_index().melt(["index", "date"]).query("value > 0")
    options = {"sample": "index", "where": {"variable": "cover"}, "depth_where": {"variable": "depth (m)"}}
    joined = surveyed(long, cover="value", depth="value", empty_is_bare=True, **options)
    assert scores(joined)["model"] == pytest.approx(expected)


def test_samples_by_place_meet_their_own_cell(surveyed, tmp_path):
    lake = {
        "lake.depth": {
            "file": write_grid(tmp_path / "d.asc", bowl(9, 14), 50, (170_000, 490_000)),
            "crs": "EPSG:28992",
        }
    }
    cells = (
        shallows.run(shallows.load(LAKE, lake))["lake.chance_map"]
        .sel(map_year=2021)
        .to_series()
        .dropna()
        .reset_index()
    )
    table = pd.DataFrame(
        {"date": "2021-08-01", "x": cells["x"] + 20, "y": cells["y"] - 20, "found": cells.index % 2}
    )
    longitude, latitude = transform("EPSG:28992", "EPSG:4326", table["x"], table["y"])
    for each in (table, table.drop(columns=["x", "y"]).assign(Latitude=latitude, Longitude=longitude)):
        result = shallows.score(surveyed(each, lake, presence="found"))
        np.testing.assert_array_equal(result["survey.model.presence"], cells["lake.chance_map"])
    assert "<figure" in (shallows.save(result, tmp_path / "out") / "report.html").read_text("utf-8")

    with pytest.warns(InputWarning, match=r"1 of .* samples are off the map, such as .* on line 2"):
        shallows.score(
            surveyed(table.assign(x=table["x"] - 900 * (table.index == 0)), lake, presence="found")
        )
    with pytest.raises(InputError, match=r"off the map.*Check x, y and crs"):
        shallows.score(surveyed(table, lake, presence="found", x="y", y="x"))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (samples(cover=130), "line 2.*130%, but must be between 0 and 100%"),
        (samples(cover=0.6), "percent or a share"),
        (pd.concat([samples().assign(lake="A"), samples().assign(lake="B")]), "several lakes.*where"),
        (
            pd.concat([samples().assign(jezioro="A"), samples().assign(jezioro="B", date="2021-07-22")]),
            "several lakes",
        ),
        (samples().assign(date="1999-07-01"), "outside the run"),
        (samples().rename(columns={"depth (m)": "gleb"}), "say where the samples were taken"),
        (samples().rename(columns={"cover": "pokrycie"}), "say which column has the plants"),
    ],
)
def test_a_doubtful_survey_is_refused(surveyed, table, message):
    with pytest.raises(InputError, match=message):
        shallows.score(surveyed(table))


def test_several_scenarios_are_averaged_by_lake(surveyed):
    one, other = surveyed(samples(2)), surveyed(samples(3)[::2], {"lake.extinction": 1})
    found = shallows.summary(shallows.score(one, other))
    assert found["scores"]["model"]["brier"] == pytest.approx(
        np.mean([scores(x)["model"]["brier"] for x in (one, other)])
    )
    assert found["findings"][0].startswith("On 144 samples in 2 lakes, the model")


def test_one_value_for_all_species_is_found_from_presence_in_lakes_left_out_in_turn(surveyed, tmp_path):
    waters, tables = {"clear": 0.8, "middle": 1.3, "murky": 2.0}, []
    for name, extinction in waters.items():
        run = shallows.run(
            shallows.load(LAKE, {"lake.extinction": extinction, "plants.*.depth_mortality": 0.005})
        )
        for depth, chance in run["lake.cover_by_depth"].sel(year=2021).to_series().items():
            tables += [
                {"date": "2021-07-01", "lake": name, "depth (m)": depth, "found": int(n < round(7 * chance))}
                for n in range(7)
            ]
    lakes = [{"name": x, "where": {"lake": x}, "set": {"lake": {"extinction": k}}} for x, k in waters.items()]
    plan = {"parameters": {"plants.*.depth_mortality": [0, 0.012]}, "method": "local", "leave_out": True}
    scenario = surveyed(
        tables, {"calibrate": plan, "survey.lakes": lakes}, presence="found", where={"lake": "clear"}
    )
    result = shallows.calibrate(scenario)
    found = shallows.summary(result)
    for best in (found["best"], *(found["left_out"][name] for name in waters)):
        assert best["plants.*.depth_mortality"] == pytest.approx(0.005, rel=0.1)
    assert found["survey"]["part"] == "left out" and found["survey"]["scores"]["model"]["limit_error"] < 0.1
    fitted = shallows.load(shallows.save(result, tmp_path / "out") / "fitted.toml").parameters
    assert fitted["plants.chara.depth_mortality"] == fitted["plants.pondweed.depth_mortality"] != 0.002


def test_the_lakes_of_a_table_are_what_each_would_be_alone(tmp_path):
    (tmp_path / "lakes.csv").write_text(
        "secchi (cm),TP (ug/l),limit (m),deepest (m)\n80,150,1.2,9\n200,,3,9\n,20,3,9\n400,10,2,3.1\n90,40,2,2.5"
    )
    table = {"file": tmp_path / "lakes.csv", "values": {"lake.secchi": "secchi", "lake.phosphorus": "TP"}}
    table |= {"observed": {"lake.max_depth": "limit"}, "deepest": "deepest"}
    result = shallows.score(shallows.load(LAKE | {"survey": {"lakes": [{"name": "all", "table": table}]}}))
    alone = [
        float(
            shallows.run(shallows.load(LAKE, {"lake.secchi": secchi, "lake.phosphorus": p}))[
                "lake.max_depth"
            ][-1]
        )
        for secchi, p in ((0.8, 0.15), (2, None))
    ]
    np.testing.assert_allclose(result["survey.model.limit"], [alone[0], 3.1, alone[1]])
    np.testing.assert_allclose(result["survey.secchi"], [0.8, 4, 2])


def fit(tmp_path, output, values):
    (tmp_path / "seen.csv").write_text(
        "date,value\n" + "\n".join(f"2020-0{6 + n}-20,{v}" for n, v in enumerate(values))
    )
    plan = {"parameters": {"plants.chara.max_photosynthesis": [0.003, 0.012]}}
    plan["observations"] = [{"output": f"plants.chara.{output}", "file": tmp_path / "seen.csv"}]
    return shallows.calibrate(
        shallows.load("chara", {"start": "2020-01-01", "years": 1, "calibrate": plan}), samples=40
    )


def test_a_parameter_that_the_data_say_nothing_about_keeps_its_value(tmp_path):
    with pytest.warns(InputWarning, match="say nothing about plants.chara.max_photosynthesis"):
        result = fit(tmp_path, "temperature_factor", [0.5, 0.6, 0.7])
    assert shallows.summary(result)["best"] == {"plants.chara.max_photosynthesis": 0.006}
    assert "max_photosynthesis = 0.006\n" in result.attrs["fitted"]


def test_a_fit_that_is_worse_than_the_mean_says_so(tmp_path):
    assert "worse than the mean" in shallows.summary(fit(tmp_path, "biomass", [120, 110, 100]))["findings"][1]


@pytest.mark.parametrize("method", OPTIMISERS)
@pytest.mark.parametrize("error", [InputError, KeyboardInterrupt])
def test_a_search_stops_at_once_with_what_was_raised(method, error):
    calls = []

    def misfit(places):
        calls.append(places)
        if len(calls) == 2:
            raise error
        return places - 0.3

    with pytest.raises(error):
        OPTIMISERS[method].search(misfit, np.full(3, 0.5), 5000, 0)
    assert len(calls) == 2


@needs_data
def test_wingra_recovers_as_surveyed_although_nothing_was_fitted_to_it():
    found = shallows.summary(shallows.score(shallows.load(ROOT / "validation" / "wingra.toml")))
    years = {row["year"]: row for row in found["yearly"]}
    assert (years[2007]["surveyed"], years[2012]["surveyed"]) == pytest.approx((0.29, 0.81), abs=0.05)
    assert years[2012]["modelled"] - years[2007]["modelled"] >= 0.25
    assert found["scores"]["model"]["brier"] <= 0.15


def test_check_reads_a_survey_and_a_resume_does_not_mind_one(surveyed):
    scenario = surveyed(samples())
    assert [file["key"] for file in shallows.summary(shallows.check(scenario))["files"]] == [
        "survey.samples.1"
    ]
    earlier = shallows.run(shallows.load(LAKE, {"years": 1}))
    assert shallows.run(scenario, resume=earlier)["lake.cover"].equals(shallows.run(scenario)["lake.cover"])
