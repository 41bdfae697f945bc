"""The live page, driven in a real browser."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from helpers import command

BROWSER = os.environ.get("SHALLOWS_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not BROWSER, reason="there is no Chromium on PATH or in SHALLOWS_BROWSER")
playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=90_000)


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
        expect(page.locator(".now").first).to_have_text("189.4")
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
    return json.loads(done.stdout)["final"]["plants.chara.biomass"]


def test_move_a_slider_download_and_rerun(page, tmp_path):
    page.get_by_role("button", name="Pin").click()
    track = page.locator(".lake-extinction .noUi-base")
    track.click(position={"x": track.bounding_box()["width"] * 0.4, "y": 3})
    now = page.locator(".now").first
    expect(now).not_to_have_text("189.4")
    expect(page.locator(".numbers table")).to_contain_text("pinned: 189.4")
    expect(page.locator(".pinned").first).to_contain_text("Pinned: Chara aspera")
    expect(page.get_by_text("collapses above 6.59")).to_be_visible()

    scenario = download(page, "Download scenario", tmp_path / "scenario.toml")
    assert f"{rerun(tmp_path, scenario):.4g}" == now.inner_text()


def test_a_bad_value_is_told_beside_its_control_and_keeps_the_result(page):
    type_in(page, "lake.extinction", -3)
    expect(page.locator(".lake-extinction .problem")).to_contain_text("must be between 0 and 100")
    expect(page.locator(".now").first).to_have_text("189.4")
    page.locator(".feedbacks-clearing .bk-body").click()
    expect(page.locator(".now").first).not_to_have_text("189.4")


def test_a_kept_state_shows_hysteresis_and_can_be_repeated(page, tmp_path):
    now = page.locator(".now").first
    page.locator(".keep input").check()
    type_in(page, "lake.extinction", 5)
    expect(now).to_have_text(re.compile(r"^14\d"))
    shown = now.inner_text()
    zipfile.ZipFile(download(page, "Download figures and data", tmp_path / "all.zip")).extractall(tmp_path)
    assert (tmp_path / "figures" / "biomass.svg").is_file()
    assert f"{rerun(tmp_path, 'scenario.toml', '--from', 'start'):.4g}" == shown

    type_in(page, "lake.extinction", 9)
    expect(now).to_have_text(re.compile(r"^0"))
    bare = now.inner_text()
    type_in(page, "lake.extinction", 5)
    expect(now).not_to_have_text(bare)
    assert float(now.inner_text()) < 1


def test_long_work_can_be_cancelled(page):
    page.locator(".choice select").select_option("frisian-lakes")
    expect(page.locator(".numbers table")).to_contain_text("pikeperch")
    page.get_by_role("button", name="Draw the loop").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled")).to_be_visible()
    expect(page.locator(".numbers table")).to_contain_text("pikeperch")
