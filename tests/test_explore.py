"""The live page, driven in a real browser."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from helpers import DATA, command, needs_data

from shallows import InputError

BROWSER = os.environ.get("SHALLOWS_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not BROWSER, reason="there is no Chromium on PATH or in SHALLOWS_BROWSER"),
]
playwright = pytest.importorskip("playwright.sync_api")
uploads = pytest.importorskip("shallows.app.uploads")
expect = playwright.expect
expect.set_options(timeout=300_000)  # the first run may have to compile


@pytest.fixture(scope="module")
def address():
    words = [sys.executable, "-m", "shallows", "explore", "chara", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.kill()


@pytest.fixture
def page(address):
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = driver.chromium.launch(executable_path=BROWSER, args=quiet)
        page, elsewhere = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.route(
            lambda url: not url.startswith(address),
            lambda route: (elsewhere.append(route.request.url), route.abort()),
        )
        page.goto(address)
        expect(page.locator(".now").first).to_have_text("189 g/m²")
        yield page
        browser.close()
    assert elsewhere == []  # it works offline


def type_in(page, path, value):
    box = page.locator(f".{path.replace('.', '-')} input")
    box.fill(str(value))
    box.press("Enter")


def download(page, label, target):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=label).click()
    waiting.value.save_as(target)
    return target


def rerun(folder, *arguments):
    done = command("run", *arguments, "--json", "--no-report", cwd=folder)
    return f"{json.loads(done.stdout)['final']['plants.chara.biomass']:.3g} g/m²"


def test_move_a_slider_download_and_rerun(page, tmp_path):
    page.get_by_role("button", name="Pin").click()
    track = page.locator(".lake-extinction .noUi-base")
    track.click(position={"x": track.bounding_box()["width"] * 0.4, "y": 3})
    now = page.locator(".now").first
    expect(now).not_to_have_text("189 g/m²")
    expect(page.locator(".numbers table")).to_contain_text("pinned: 189 g/m²")
    expect(page.locator(".pinned").first).to_contain_text("Pinned: Chara aspera")
    expect(page.get_by_text("collapses above 6.59")).to_be_visible()

    scenario = download(page, "Download scenario", tmp_path / "scenario.toml")
    assert rerun(tmp_path, scenario) == now.inner_text()


def test_a_bad_value_is_told_beside_its_control_and_keeps_the_result(page):
    type_in(page, "lake.extinction", -3)
    expect(page.locator(".lake-extinction .problem")).to_contain_text("must be between 0 and 100")
    expect(page.locator(".now").first).to_have_text("189 g/m²")
    page.locator(".feedbacks-clearing .bk-body").click()
    expect(page.locator(".now").first).not_to_have_text("189 g/m²")


def test_a_kept_state_shows_hysteresis_and_can_be_repeated(page, tmp_path):
    now = page.locator(".now").first
    page.locator(".keep input").check()
    type_in(page, "lake.extinction", 5)
    expect(now).to_have_text(re.compile(r"^14\d"))
    shown = now.inner_text()
    zipfile.ZipFile(download(page, "Download figures and data", tmp_path / "all.zip")).extractall(tmp_path)
    assert (tmp_path / "figures" / "biomass.svg").is_file()
    assert rerun(tmp_path, "scenario.toml", "--from", "start") == shown

    type_in(page, "lake.extinction", 9)
    expect(now).to_have_text(re.compile(r"^0"))
    bare = now.inner_text()
    type_in(page, "lake.extinction", 5)
    expect(now).not_to_have_text(bare)
    assert float(now.inner_text().split()[0]) < 1


def test_long_work_can_be_cancelled(page):
    page.locator(".choice select").select_option("frisian-lakes")
    expect(page.locator(".numbers table")).to_contain_text("pikeperch")
    page.get_by_role("button", name="Draw the loop").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled")).to_be_visible()
    expect(page.locator(".numbers table")).to_contain_text("pikeperch")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click(timeout=300_000)


def under_the_pointer(page):
    """In the middle of the map, once it has been drawn."""
    tip = page.locator(".bk-tooltip-content")
    for step in range(30):
        page.wait_for_timeout(1000)
        page.locator(".map").first.hover(position={"x": 450 + step, "y": 200})
        if step > 1 and tip.count():
            return tip.first.inner_text().strip()
    return ""


@needs_data
def test_wingra_from_its_files_to_its_margin(page, tmp_path):
    page.get_by_text("Your own lake").click()
    page.locator("input[type=file]").set_input_files(sorted((DATA / "wingra").iterdir()))
    answers = ["DNR_bathymetry.shp", "ntl31_v9.csv, secnview", 'unit = "W/m2"', "leave the file out"]
    for label in [
        "Read 12 files",
        *answers,
        "no plants, unless Reason_Not_Sampled gives a reason other than Deep",
    ]:
        press(page, label)
    expect(page.locator(".scenario").first).to_contain_text("point_surveys.csv: plant samples")
    press(page, "Run this lake")
    expect(page.locator(".dots").first).to_contain_text("samples; filled dots had plants")
    expect(page.locator(".numbers table")).to_contain_text(re.compile(r"cover\d\d%"))
    assert 'file = "ntl31_v9.csv"' in download(page, "Download scenario", tmp_path / "a.toml").read_text(
        "utf-8"
    )
    page.locator(".year .noUi-base").click(position={"x": 2, "y": 3})
    expect(page.locator(".dots").first).to_have_text("No samples in this year")
    page.locator(".layer select").select_option("depth")
    expect(page.locator(".dots").first).to_have_text("")
    assert re.fullmatch(r"[23](\.\d+)? m", under_the_pointer(page))

    figures, button = page.locator(".figures img").last, page.get_by_role("button", name="Draw the loop")
    assert figures.bounding_box()["y"] + figures.bounding_box()["height"] <= button.bounding_box()["y"]
    press(page, "Score against the surveys")
    expect(page.locator(".score").first).to_contain_text("samples")
    press(page, "Draw the loop")
    page.locator(".layer select").select_option(
        "margin: extinction at which plants are lost", timeout=300_000
    )
    assert re.fullmatch(r"[\d.]+ /m|not in the range", under_the_pointer(page))


def test_uploads_stay_in_their_folder_and_have_a_limit(tmp_path, monkeypatch):
    (folder := tmp_path / "own").mkdir()
    paths = uploads.store({"../a.csv": "a", "C:\\data\\b.csv": b"b", "..": b"c"}, folder)
    assert sorted(tmp_path.rglob("*")) == [folder, *sorted(paths)]
    with pytest.raises(InputError, match="is taken"):
        uploads.store({"old/a.csv": "other"}, folder)
    monkeypatch.setattr(uploads, "MEGABYTES", 1)
    with pytest.raises(InputError, match="larger than 1 MB"):
        uploads.store({"big.csv": bytes(600_000), "more.csv": bytes(600_000)}, folder)
