"""A result's folder: the user's files stay, one command uses it at a time, and a kill mixes nothing."""

import os
import shutil
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest
import xarray as xr
from helpers import ROOT
from typer.testing import CliRunner

import shallows
from shallows import InputError, InputWarning, report
from shallows.cli import app
from shallows.io.results import folders

STORED = ROOT / "tests" / "stored" / "format-1"
LAKE = 'start = 2020-01-01\nend = 2020-12-31\nplants.chara.species = "Chara aspera"\n'
SECCHI = "date,secchi (m)\n" + "".join(f"2020-{month:02}-15,0.6\n" for month in range(1, 13))


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def titled(title):
    return shallows.check(shallows.load("carp", {"title": title}))


def cli(line):
    done = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert done.exit_code == 0


@pytest.fixture(autouse=True)
def _quick_reports_in_an_empty_folder(monkeypatch, tmp_path):
    def page(result):
        title = result.attrs["title"]
        return title, {"biomass": title.encode(), title: b"a figure that only this result has"}

    monkeypatch.setattr(report, "page", page)
    monkeypatch.chdir(tmp_path)


def test_a_figure_of_the_users_stays_and_the_results_takes_another_name(tmp_path):
    mine = {"figures/biomass.svg": b"mine", ".writing-notes/a.txt": b"mine", "biomass.tif": b"mine"}
    for name, data in mine.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    for title in ("old", "new"):
        with pytest.warns(InputWarning, match=r"biomass-2\.svg"):
            shallows.save(titled(title), tmp_path, overwrite=title == "new")
        assert mine.items() < contents(tmp_path).items()
    assert contents(tmp_path / "figures").keys() == {"biomass.svg", "biomass-2.svg", "new.svg"}
    assert (tmp_path / "figures" / "biomass-2.svg").read_text() == "new"


@pytest.mark.parametrize(
    "name", ["result.nc", "batches.sqlite", "summary.json", "summary.csv", "scenario.toml", "report.html"]
)
@pytest.mark.parametrize("beside_a_result", [False, True])
def test_a_file_that_the_user_made_or_changed_is_never_replaced(tmp_path, name, beside_a_result):
    if beside_a_result:
        shallows.save(titled("old"), tmp_path)
    (tmp_path / name).write_text(f"{folders.WRITTEN_BY}, and changed by me")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name} is a file of your own"):
        cli("run carp -o . --overwrite")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("flag", ["", "--overwrite"])
def test_an_input_is_not_taken_for_a_result(write, tmp_path, flag):
    write(SECCHI, "summary.csv")
    write(LAKE + 'lake.secchi.file = "summary.csv"', "lake.toml")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"summary\.csv is an input"):
        cli(f"run lake.toml -o . {flag}")
    assert contents(tmp_path) == before


def test_a_file_of_an_earlier_result_stays_once_it_is_an_input(tmp_path):
    shallows.save(titled("old"), tmp_path)
    result = titled("new").assign_attrs(input_sha256='{"summary.csv": ""}')
    del result.attrs["scenario"]
    with pytest.raises(InputError, match=r"summary\.csv is an input"):
        shallows.save(result, tmp_path, overwrite=True)


def test_the_fitted_scenario_stays_when_it_is_run_into_its_own_folder(tmp_path):
    result = titled("old")
    fitted = shallows.save(result.assign_attrs(fitted=result.attrs["scenario"]), "fit") / "fitted.toml"
    before = fitted.read_bytes()
    cli("check fit/fitted.toml -o fit --overwrite")
    assert fitted.read_bytes() == before


def test_a_result_goes_on_from_its_own_scenario():
    cli("run chara --set years=1 -o out")
    cli("run out/scenario.toml --set years=2 -o out --resume")
    assert shallows.open_result("out").sizes["year"] == 2


def test_a_result_of_1_0_0_is_replaced_but_not_what_the_user_put_beside_it(tmp_path):
    folder = shutil.copytree(STORED / "fish", tmp_path / "out")
    mine = {"biomass.tif": b"mine", "fitted.toml": folders.WRITTEN_BY.encode(), "report.html": b"mine"}
    for name, data in mine.items():
        (folder / name).write_bytes(data)
    shallows.save(titled("new"), folder, report=False, overwrite=True)
    assert mine.items() < contents(folder).items()

    folder = shutil.copytree(STORED / "plants", tmp_path / "map")
    (folder / "biomass.tif").write_text("the map of that run")
    shallows.save(titled("new"), folder, overwrite=True)
    assert not (folder / "biomass.tif").exists()


def test_a_changed_scenario_of_1_0_0_is_the_users(tmp_path):
    path = shutil.copytree(STORED / "plants", tmp_path / "out") / "scenario.toml"
    path.write_text(path.read_text("utf-8").replace("years = 1", "years = 5"), "utf-8")
    with pytest.raises(InputError, match="that you changed"):
        shallows.save(titled("new"), path.parent, overwrite=True)


def test_a_folder_is_locked_for_as_long_as_a_command_computes(monkeypatch):
    first, second = shallows.run, titled("second")

    def run(*given, **named):
        with ThreadPoolExecutor() as pool, pytest.raises(InputError, match="in use"):
            pool.submit(shallows.save, second, "out", overwrite=True).result()
        return first(*given, **named)

    monkeypatch.setattr(shallows, "run", run)
    cli("run chara --set years=1 --set title=first -o out")
    assert shallows.open_result("out").attrs["title"] == "first"
    shallows.save(second, "out", overwrite=True)


def test_refused_work_leaves_no_folder(tmp_path):
    with pytest.raises(InputError):
        cli("scan chara lake.clarity 1 8")
    assert not list(tmp_path.iterdir())


def killed(step, work):
    """Do the work in a process that is killed before its n-th change to the disk. False if it got to the end."""
    if (child := os.fork()) == 0:
        steps = count(1)

        def watch(event, arguments):
            changes = event in ("os.rename", "os.remove", "os.mkdir", "os.rmdir")
            if (changes or (event == "open" and arguments[1] in ("w", "a"))) and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        try:
            sys.addaudithook(watch)
            work()
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("refused", [False, True], ids=["replacing", "putting back"])
@pytest.mark.slow
def test_a_kill_at_any_step_leaves_the_old_result_or_the_new(tmp_path, refused):
    new, folder, replace = titled("new"), tmp_path / "out", Path.replace
    whole = {title: contents(shallows.save(titled(title), title)) for title in ("old", "new")}

    def work():
        if refused:
            Path.replace = lambda path, to: replace(path, "" if to.name == "result.nc" else to)
        shallows.save(new, folder, overwrite=True)

    outcomes = []
    for step in count(1):
        shutil.copytree("old", folder)
        if not killed(step, work):
            break
        title = xr.load_dataset(folder / "result.nc").attrs["title"]
        visible = {name: data for name, data in contents(folder).items() if not name.startswith(".")}
        assert visible.items() <= whole[title].items()
        shallows.open_result(folder)
        assert {n: data for n, data in contents(folder).items() if n != ".shallows-lock"} == whole[title]
        with folders.claimed(folder, True, [], True):
            outcomes.append(title)
        shutil.rmtree(folder)
    assert len(outcomes) > 20 and set(outcomes) == ({"old"} if refused else {"old", "new"})


def test_a_path_outside_ascii_never_reaches_the_netcdf_library(tmp_path, monkeypatch):
    result = shallows.run(shallows.load("competition", {"years": 1}))
    direct = shallows.open_result(shallows.save(result, "plain"))
    monkeypatch.setattr(xr.Dataset, "to_netcdf", None)
    for overwrite in (False, True):
        opened = shallows.open_result(shallows.save(result, "Müggelsee", overwrite=overwrite))
    xr.testing.assert_identical(opened, direct)
    assert list(opened) == list(direct) == list(result)
