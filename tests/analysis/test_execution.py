"""Threads, a real Dask cluster on loopback, and resuming: none of them changes a result."""

import importlib
import json
import socket
import subprocess
import sys
import time

import pytest
import xarray as xr
from helpers import command

import shallows
from shallows import InputError

pytest.importorskip("distributed")


class Stop(Exception):
    pass


def ensemble(changes=None, **how):
    return shallows.uncertainty(
        shallows.load("competition", {"years": 15} | (changes or {})), samples=4000, **how
    )


@pytest.fixture(scope="module")
def local():
    return ensemble()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address of a scheduler, its two worker processes and its own, each in an empty folder."""
    started = []

    def start(*words):
        words = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        words += ["--dashboard-address", "127.0.0.1:0"]
        started.append(
            subprocess.Popen(words, cwd=tmp_path_factory.mktemp("node"), stderr=subprocess.DEVNULL)
        )
        return started[-1]

    from distributed import Client

    card = tmp_path_factory.mktemp("cluster") / "scheduler.json"
    try:
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        workers = [
            start("worker", "--scheduler-file", str(card), "--nthreads", "1", "--no-nanny") for _ in range(2)
        ]
        with Client(scheduler_file=card, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield json.loads(card.read_text())["address"], workers, started[0]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_threads_do_not_change_a_bit(local):
    xr.testing.assert_identical(ensemble(threads=1), local)


@pytest.mark.slow
def test_a_cluster_needs_no_shared_disk_and_runs_any_analysis(cluster, tmp_path):
    (tmp_path / "water.csv").write_text(
        "date,temperature\n" + "".join(f"2000-{m:02}-15,{20 - abs(m - 7) * 3}\n" for m in range(1, 13))
    )
    dated = {
        "years": None,
        "start": "2000-01-01",
        "end": "2000-12-31",
        "lake.temperature": {"file": str(tmp_path / "water.csv")},
    }
    chara, carp = shallows.load("chara", dated), shallows.load("carp")
    (tmp_path / "water.csv").unlink()
    for analysis in (
        lambda **how: shallows.sensitivity(chara, samples=400, **how),
        lambda **how: shallows.scan(carp, "carp.loss_rate", 0.01, 0.03, steps=5, **how),
    ):
        xr.testing.assert_identical(analysis(scheduler=cluster[0]), analysis())


@pytest.mark.parametrize(
    "module", ["shallows", "shallows.analysis.running.cluster"], ids=["at first", "later"]
)
def test_one_worker_with_another_version_stops_the_work(cluster, module):
    from distributed import Client

    def pretend(version):
        importlib.import_module(module).__version__ = version

    with Client(cluster[0], set_as_default=False) as client:
        odd = list(client.nthreads())[-1:]
        client.run(pretend, "0.9", workers=odd)
        try:
            with pytest.raises(InputError, match="Install the same version"):
                ensemble(scheduler=cluster[0])
        finally:
            client.run(pretend, shallows.__version__, workers=odd)


@pytest.mark.slow
def test_a_cluster_gives_the_local_result_also_when_a_worker_is_killed_midway(cluster, local):
    address, workers, _ = cluster
    xr.testing.assert_identical(ensemble(scheduler=address), local)

    def kill_one(label, done, total):
        if 0 < done < total:
            workers[0].kill()

    xr.testing.assert_identical(ensemble(scheduler=address, progress=kill_one), local)
    assert workers[0].poll() is not None


@pytest.mark.slow
def test_a_lost_scheduler_loses_no_finished_work(cluster, local, tmp_path):
    def kill_it(label, done, total):
        if done:
            cluster[2].kill()

    with pytest.raises(InputError, match="--resume"):
        ensemble(scheduler=cluster[0], checkpoint=tmp_path / "saved", progress=kill_it)
    xr.testing.assert_identical(ensemble(checkpoint=tmp_path / "saved"), local)


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr("shallows.analysis.running.cluster.CONNECT_SECONDS", 1)
    with socket.socket() as deaf:  # a port of our own on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot be reached"):
            ensemble(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


@pytest.mark.slow
def test_finished_batches_are_not_run_again_and_a_changed_scenario_is_refused(local, tmp_path):
    def stop(label, done, total):
        if done == 2:
            raise Stop

    saved, steps = tmp_path / "batches.sqlite", []
    with pytest.raises(Stop):
        ensemble(checkpoint=saved, progress=stop)
    with pytest.raises(InputError, match="Cannot resume"):
        ensemble({"lake.extinction": 2.5}, checkpoint=saved)
    resumed = ensemble(checkpoint=saved, progress=lambda label, done, total: steps.append(done))
    assert steps[0] == 2
    xr.testing.assert_identical(resumed, local)


@pytest.mark.slow
def test_a_killed_command_resumes_to_the_unbroken_result(local, tmp_path):
    words = [
        "uncertainty",
        "competition",
        "--set",
        "years=15",
        "--samples",
        "4000",
        "--no-report",
        "-o",
        str(tmp_path),
    ]
    with subprocess.Popen([sys.executable, "-m", "shallows", *words, "--threads", "1"]) as process:
        while not (tmp_path / "batches.sqlite").exists() and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.05)
        process.kill()
    assert not (tmp_path / "result.nc").exists()
    assert command(*words).returncode == 2  # the saved work is not replaced unasked
    assert command(*words, "--resume").returncode == 0
    assert shallows.summary(shallows.open_result(tmp_path)) == shallows.summary(local)
