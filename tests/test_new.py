"""From a user's files to a scenario."""

import datetime
import shlex
import tomllib

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from helpers import DATA, bowl, needs_data, write_grid
from pyogrio.raw import write as write_layer
from typer.testing import CliRunner

import shallows
from shallows import InputError
from shallows.cli import app

pytestmark = pytest.mark.filterwarnings("ignore::shallows.InputWarning")
DAYS = pd.date_range("2019-11-10", "2022-10-20", freq="20D")
SEASON = 11 - 9 * np.cos(2 * np.pi * DAYS.day_of_year.to_numpy() / 365)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_grid("map.asc", bowl(12, 16), 25, (170_000, 487_000))
    (tmp_path / "map.prj").write_text("EPSG:28992")
    table("visits.csv", {"Secchi (cm)": 80, "water temp (°C)": SEASON, "TP (ug/l)": 50, "ortho phosphate": 3})
    return tmp_path


def table(name, columns):
    pd.DataFrame({"date": DAYS} | columns).to_csv(name, index=False)
    return name


def written(*files, changes=None, ask=None):
    return tomllib.loads(shallows.new(files, "lake", changes, ask).read_text("utf-8"))


def answering(*answers):
    left = list(answers)
    return lambda question, choices: left.pop(0)


def test_files_that_leave_no_doubt(folder):
    (folder / "notes.pdf").write_text("%PDF-1.4")
    done = CliRunner().invoke(app, ["new", ".", "-o", "lake"])
    for words in ("map.asc: depths.", "notes.pdf: not used; it is a PDF", "Assumed: lake.irradiance"):
        assert words in done.stdout
    scenario = tomllib.loads((folder / "lake" / "lake.toml").read_text("utf-8"))
    assert (scenario["start"], scenario["end"]) == (datetime.date(2020, 1, 1), datetime.date(2022, 12, 31))
    assert scenario["lake"]["secchi"] == {"file": "../visits.csv", "column": "Secchi (cm)"}
    values = shallows.load("lake/lake.toml").parameters
    assert [values[f"lake.{key}"] for key in ("latitude", "secchi", "phosphorus")] == pytest.approx(
        [52.37, 0.8, 0.05]
    )


def test_it_never_replaces_a_file(folder):
    (folder / "lake.toml").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        shallows.new(["visits.csv"], ".")
    assert (folder / "lake.toml").read_text() == "mine"


def test_each_option_that_it_names_settles_the_question(folder):
    table("more data.csv", {"Secchi (m)": 2, "extinction (1/m)": 3, "secchi 2 (m)": 1})
    files = ["visits.csv", "more data.csv"]
    with pytest.raises(InputError, match="Which gives the water's clarity") as refusal:
        written(*files)
    assert not (folder / "lake").exists()
    found = []
    for number, line in enumerate(str(refusal.value).split("\n    ")[1:]):
        done = CliRunner().invoke(app, ["new", *files, "-o", str(number), *shlex.split(line, comments=True)])
        assert done.exit_code == 0, line
        values = shallows.load(f"{number}/lake.toml").parameters
        found.append(values.get("lake.secchi", values["lake.extinction"]))
    assert found[:4] == pytest.approx([0.8, 2, 3, 1])


def test_a_readers_refusal_becomes_a_question():
    table("sites.csv", {"station": np.resize(["north", "south"], len(DAYS)), "secchi": 12})
    lake = written("sites.csv", ask=answering("43.1", "9", "colour = 1", "2", "unit = dm"))["lake"]
    assert lake["latitude"] == 43.1
    assert lake["secchi"] | {"file": ""} == {
        "file": "",
        "column": "secchi",
        "where": {"station": "south"},
        "unit": "dm",
    }


def test_a_long_table_and_other_changes():
    labels = np.resize(["Secchi depth", "Water temperature"], len(DAYS))
    table("long.csv", {"variable": labels, "value": 4, "unit": np.resize(["ft", "degC"], len(DAYS))})
    changes = {
        "title": "Mere",
        "lake.depth": 2,
        "lake.secchi.scale": 0.5,
        "plants.chara.species": "Chara aspera",
    }
    assert written("long.csv", "map.asc", changes=changes)["lake"]["depth"] == 2
    values = shallows.load("lake/lake.toml").parameters
    assert (values["lake.secchi"], values["lake.temperature"]) == pytest.approx((0.6096, 4))


def test_gridded_weather_is_read_at_the_map_and_air_stands_in_for_water():
    cells, axes = np.ones((len(DAYS), 2, 2)), ("time", "lat", "lon")
    variables = {
        "tas": (axes, 283.15 * cells, {"units": "K"}),
        "rsds": (axes, cells * [[50], [150]], {"units": "W m-2"}),
    }
    xr.Dataset(variables, {"time": DAYS, "lat": [52.0, 52.5], "lon": [5.5, 6.0]}).to_netcdf("weather.nc")
    assert written("map.asc", "weather.nc")["lake"]["temperature"]["from_air"].keys() == {"depth", "hectares"}
    values = shallows.load("lake/lake.toml").parameters
    assert (values["lake.temperature"], values["lake.irradiance"]) == pytest.approx((11.3, 150 * 4.57))


@needs_data
def test_wingra_from_its_files_as_they_are():
    wanted = ["bathymetry.csv", "ntl31_v9.csv, secnview", 'unit = "W/m2"']

    def ask(question, choices):
        if "ntl24_v8.csv" in question:
            return "leave the file out"
        return next((choice for choice in choices if choice in wanted), "1")

    scenario = written(DATA / "wingra", ask=ask)
    assert (scenario["start"].year, scenario["end"].year, scenario["lake"]["latitude"]) == (1996, 2019, 43.05)
    assert scenario["lake"]["depth"]["crs"].startswith("+proj=tmerc")
    assert scenario["survey"]["samples"][0]["where"] == {"Reason_Not_Sampled": ["NA", "Deep"]}
    assert scenario["survey"]["limits"][0]["column"].startswith("Maximum depth of plants")


def test_soundings_and_a_survey_of_several_columns_are_asked_about():
    rng = np.random.default_rng(0)
    x, y = rng.uniform(0, 300, (2, 400)).round(1)
    soundings = {"x": 170_000 + x, "y": 487_000 + y, "depth (m)": (0.5 + x / 100).round(2)}
    pd.DataFrame(soundings).to_csv("soundings.csv", index=False)
    covers = {"total cover": 60 * (x < 150), "chara cover": 20 * (x < 150)}
    pd.DataFrame({"date": "2021-07-20", "depth (m)": soundings["depth (m)"]} | covers).to_csv(
        "plants.csv", index=False
    )
    found = written("soundings.csv", "visits.csv", "plants.csv", ask=answering("25 m", "52.3", "total cover"))
    assert (found["lake"]["cell_size"], found["lake"]["latitude"]) == (25, 52.3)
    assert found["survey"]["samples"][0]["cover"] == "total cover"


def test_a_load_takes_the_place_of_clarity():
    table("budget.csv", {"P load (kg/d)": 0.2, "outflow": 20})
    scenario = written(
        "map.asc", "visits.csv", "budget.csv", ask=answering("budget.csv, P load (kg/d)", "unit = mm/d")
    )
    assert not scenario["lake"].keys() & {"secchi", "phosphorus"}
    values, area = shallows.load("lake/lake.toml").parameters, 625 * np.isfinite(bowl(12, 16)).sum()
    assert (values["water.load"], values["water.flushing"]) == pytest.approx((0.2e6 / area, 20))


def test_one_geopackage_with_contours_a_shoreline_and_samples():
    middle = shapely.Point(170_000, 487_000)
    layers = {
        "contours": ([middle.buffer(radius).boundary for radius in (150, 50)], {"depth_m": [1.0, 2.0]}),
        "shoreline": ([middle.buffer(200)], {}),
        "visit": ([middle, shapely.Point(170_100, 487_000)], {"cover": [0, 60]}),
    }
    for layer, (shapes, columns) in layers.items():
        values, how = [*map(np.array, columns.values())], {"crs": "EPSG:28992", "geometry_type": "Unknown"}
        write_layer("all.gpkg", shapely.to_wkb(shapes), values, list(columns), layer=layer, **how)
    with pytest.raises(InputError, match="no option of a survey"):
        written("all.gpkg", changes={"survey.samples.scale": "%"})
    scenario = written("all.gpkg")
    assert scenario["lake"]["depth"] == {"file": "../all.gpkg", "layer": "contours", "mask": "../all.gpkg"}
    assert scenario["survey"]["samples"] == [{"file": "../all.gpkg", "layer": "visit", "cover": "cover"}]
