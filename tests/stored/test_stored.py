"""Scenarios, results and saved states of every format keep opening."""

import json
from pathlib import Path

import pytest

import shallows
from shallows.io import documents, results

pytestmark = pytest.mark.filterwarnings("ignore::shallows.InputWarning")

HERE = Path(__file__).parent
samples = pytest.mark.parametrize(
    "folder",
    sorted(path.parent for path in HERE.glob("format-*/*/result.nc")),
    ids=lambda path: f"{path.parent.name}-{path.name}",
)


def test_the_present_formats_have_samples():
    for number in (documents.FORMAT, results.FORMAT):
        assert len(list(HERE.glob(f"format-{number}/*/result.nc"))) >= 2


@samples
def test_the_scenario_loads_as_typed_and_as_resolved(folder):
    typed, resolved = shallows.load(folder.with_suffix(".toml")), shallows.load(folder / "scenario.toml")
    stored = shallows.summary(shallows.open_result(folder))
    assert typed.title == resolved.title == stored["title"]
    assert set(stored["final"]) <= set(typed.outputs) & set(resolved.outputs)


@samples
def test_the_result_opens_and_can_be_reported(folder, tmp_path):
    result = shallows.open_result(folder)
    assert shallows.summary(result) == json.loads((folder / "summary.json").read_text("utf-8"))
    assert "<figure" in (shallows.save(result, tmp_path) / "report.html").read_text("utf-8")


@samples
def test_a_run_goes_on_from_the_saved_state(folder):
    earlier, scenario = shallows.open_result(folder), shallows.load(folder / "scenario.toml")
    name = {"plants": "daily.plants.chara.stock", "fish": "daily.fish.bream.biomass"}[folder.name]
    last = pytest.approx(earlier[name].values[-1], rel=0.01)
    assert shallows.run(scenario, initial=earlier)[name].values[0] == last
    assert earlier[name].values[0] != last
