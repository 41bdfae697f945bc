"""The command line, as a user meets it."""

import json
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
from helpers import command

import shallows
from shallows.app import _free
from shallows.cli import main

FILES = {"result.nc", "summary.json", "summary.csv", "report.html", "scenario.toml"}


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs a command in an empty folder, and gives its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["shallows", *words])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code or 0, *capsys.readouterr()

    return call


@pytest.mark.parametrize(("command", "listed"), [("--help", "reproduce"), ("example", "restored-lake")])
def test_listing_loads_no_numerical_library(command, listed):
    words = [sys.executable, "-X", "importtime", "-m", "shallows", command]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert listed in done.stdout
    assert not [name for name in ("numpy", "numba", "pandas", "xarray") if f" {name}\n" in done.stderr]


def test_the_demo_says_where_its_report_is(tmp_path):
    done = command("run", "veluwe", cwd=tmp_path)
    folder = tmp_path / "results" / "veluwe-run"
    assert (done.returncode, done.stdout.splitlines()[-1]) == (
        0,
        f"Report: {folder.resolve() / 'report.html'}",
    )
    assert {file.name for file in folder.iterdir()} >= FILES | {"biomass.tif"}


@pytest.mark.parametrize("name", [name for name in shallows.examples() if name != "veluwe"])
@pytest.mark.slow
def test_each_example_can_be_copied_out_and_gives_a_report(cli, tmp_path, name):
    assert cli("example", name, "mine")[0] == 0
    code, out, _ = cli("run", f"mine/{name}.toml", "-o", "out", "--json")
    assert code == 0
    assert json.loads(out) == json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    assert json.loads(out)["final"]
    assert (
        "<svg" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
        or (tmp_path / "out" / "figures").is_dir()
    )


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("run nowhere.toml", "nowhere.toml"),
        ("run chara --set lake.extincton=2", "'extinction'"),
        ("run chara --set lake.extinction=-2", "lake.extinction"),
        ("run chara --set lake.extinction", "PATH=VALUE"),
        ("run chara --set lake.depth={file='gone.tif'}", "gone.tif"),
        ("run chara --set plants.chara.species='Chara_aspira'", "Chara aspera"),
        ("run veluwe --set end=2050-12-31", "2050"),
        ("run veluwe-bream --set fish.bream.species='Abramis'", "Abramis brama"),
        ("run veluwe-bream --set gear.seine.kind='trawl'", "gear.seine.kind"),
        ("run veluwe-bream --set gear.seine.effort=-1", "gear.seine.effort"),
        ("run chara --threads 0", "threads"),
        ("scan chara lake.clarity 1 8", "lake.clarity"),
        ("map chara lake.extinction 1 8 lake.extinction 1 8", "lake.extinction"),
        ("sensitivity chara --method guess", "guess"),
        ("calibrate chara", "[calibrate]"),
        ("compare chara", "options"),
        ("reproduce nothing", "nothing"),
    ],
)
def test_bad_input_gets_one_message_and_touches_no_earlier_result(cli, tmp_path, words, named):
    folder = shallows.save(shallows.check(shallows.load("carp")), tmp_path / "out", report=False)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    code, out, error = cli(*words.split(), "-o", "out", "--overwrite")
    assert (code, out) == (2, "")
    assert named in error and "Traceback" not in error
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_bad_input_does_not_cost_the_saved_batches_either(cli, tmp_path):
    saved = tmp_path / "out" / "batches.sqlite"
    shallows.uncertainty(shallows.load("chara", {"years": 2}), samples=16, checkpoint=saved)
    before = saved.read_bytes()
    assert "lake.clarity" in cli("scan", "chara", "lake.clarity", "1", "8", "-o", "out", "--overwrite")[2]
    assert saved.read_bytes() == before


@pytest.mark.parametrize(("method", "ran"), [("sobol", 16), ("morris", 21)])
def test_fewer_samples_than_were_asked_for_get_a_warning(cli, method, ran):
    varied = 'sensitivity.parameters=["lake.extinction", "lake.depth"]'
    words = ["--method", method, "--samples", "23", "--set", "years=2", "--set", varied, "--no-report"]
    code, _, error = cli("sensitivity", "chara", *words)
    assert code == 0 and f"ran {ran} of the 23 samples" in error


def test_explore_can_follow_itself_on_a_port_but_not_share_it():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        with pytest.raises(shallows.InputError, match="in use"):
            _free(port)
        with socket.create_connection(("127.0.0.1", port)):
            server.accept()[0].close()  # the side that closes first holds the port for a minute
    assert _free(port) == port


def test_a_used_folder_is_continued_or_replaced_only_when_asked(cli):
    words = ["run", "chara", "--no-report", "--json", "-o"]
    assert cli(*words, "out", "--set", "years=2")[0] == 0
    code, _, error = cli(*words, "out")
    assert code == 2 and "--overwrite" in error
    assert cli(*words, "out", "--resume")[1] == cli(*words, "unbroken")[1]


def test_the_time_left_leaves_resumed_batches_out(monkeypatch, capsys):
    from shallows.cli import common

    clock = iter([0, 0, 10])
    monkeypatch.setattr(common, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    with common._progress_bar() as update:
        update("Running", 80, 100)
        update("Running", 90, 100)
    assert capsys.readouterr().err == "Running: 90%, about 10 s left\n"
