"""The manual's commands and code run as they are printed, and its links lead somewhere.

A page's blocks run in order in an empty folder. A `toml` or `csv` block whose first line is a
comment with a file's name is saved under that name. In a `sh` block, only the lines that start with
`shallows` run. Other blocks are for reading.
"""

import inspect
import re
import shlex
import textwrap
import tomllib
from pathlib import Path
from urllib.parse import unquote

import pytest
from helpers import ROOT
from typer.main import get_command
from typer.testing import CliRunner

import shallows
from shallows.cli import app
from shallows.models.small import SMALL_MODELS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
FENCED = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)

#: Options that are added to the commands that start with these words, to keep the test short.
CHEAPER = {
    "scan": "--steps 5 --samples 3",
    "scan biomanipulation": "--steps 3 --set spin_up=0 --set lake.depth.cells=2 --set end=1995-12-31",
    "map": "--steps 5",
    "explain": "--steps 5",
    "sensitivity": "--samples 200",
    "uncertainty": "--samples 16",
    "calibrate": "--samples 40",
    "compare": "--samples 2",
}
#: These take minutes or never end, so only their arguments are checked. The same goes for scenarios
#: that are kept in the project, whose data are not.
ONLY_PARSED = re.compile(r"explore|reproduce")


def run_command(line):
    words = shlex.split(line, comments=True)[1:]
    text = " ".join(words)
    on_real_data = any(word.endswith(".toml") and (ROOT / word).is_file() for word in words)
    if on_real_data or ONLY_PARSED.match(text):
        get_command(app).commands[words[0]].make_context(words[0], words[1:])
        return
    for start, options in CHEAPER.items():
        if text.startswith(f"{start} "):
            words += options.split()
    if words[0] not in ("new", "example", "--help", "--version"):
        words.append("--no-report")
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == 0, f"{line}\n{done.output}"


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """To work in. Models that a page defines are forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    known = set(SMALL_MODELS)
    yield
    for name in set(SMALL_MODELS) - known:
        del SMALL_MODELS[name]


@each_page
@pytest.mark.usefixtures("empty_folder")
@pytest.mark.slow
def test_the_blocks_of_a_page_run(page):
    names = {"__name__": "__main__"}
    for _, language, indented in FENCED.findall(page.read_text("utf-8")):
        block = textwrap.dedent(indented)
        if language == "toml":
            tomllib.loads(block)
        if language in ("toml", "csv") and (name := re.match(rf"# (\S+\.{language})\n", block)):
            Path(name[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(name[1]).write_text(block, "utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                if line.startswith("shallows "):
                    run_command(line)


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def anchors(page):
    """The headings, as GitHub turns them into links."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_and_images_resolve(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


@pytest.mark.parametrize("name", shallows.__all__)
def test_the_python_page_has_each_public_name_with_its_arguments(name):
    text, public = prose(ROOT / "docs" / "python.md"), getattr(shallows, name)
    if inspect.isfunction(public):
        told = re.search(rf"`{name}\((.*?)\)`", text)
        assert told
        arguments = [each for each in inspect.signature(public).parameters if each != "how"]
        assert re.findall(r"(?:^|, )\*?(\w+)", told[1]) == arguments
    else:
        assert re.search(rf"`(shallows\.)?{name}`", text)
