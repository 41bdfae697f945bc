"""The report page: offline, in one file, with everything from the user escaped."""

import base64
import json
from pathlib import Path
from typing import Any

import jinja2
import xarray as xr

from shallows.report.style import Drawing, as_svg
from shallows.report.text import COMMANDS, number, summary_of

_MOST_ROWS = 120
_NO_NUMBER = ("–", "never", "collapsed", "not in range")


def render(
    result: xr.Dataset, rows: list[dict[str, Any]], drawings: list[Drawing]
) -> tuple[str, dict[str, bytes]]:
    svgs = {drawing.name: as_svg(drawing.figure) for drawing in drawings}
    columns = list(dict.fromkeys(name for row in rows for name in row))
    source = Path(__file__).with_name("report.html.jinja").read_text("utf-8")
    template = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(source)
    page = template.render(
        about=result.attrs,
        question=COMMANDS[result.attrs["command"]],
        summary=summary_of(result),
        table_first=result.attrs["command"] in ("compare", "reproduce", "calibrate", "explain", "check"),
        figures=[(d.name, base64.b64encode(svgs[d.name]).decode(), d.caption) for d in drawings],
        columns=columns,
        rows=list(zip(*(_column(rows[:_MOST_ROWS], name) for name in columns), strict=True)),
        more_rows=max(len(rows) - _MOST_ROWS, 0),
        inputs={
            Path(name).name: digest
            for name, digest in json.loads(result.attrs.get("input_sha256", "{}")).items()
        },
    )
    return page, svgs


def _column(rows: list[dict[str, Any]], name: str) -> list[tuple[str, str]]:
    """Its cells, with words and numbers all aligned as most of them are."""
    cells = [_cell(row.get(name)) for row in rows]
    usual = max(("number", "text"), key=[style for _, style in cells].count)
    return [(text, usual if style in ("number", "text") else style) for text, style in cells]


def _cell(value: Any) -> tuple[str, str]:
    """A cell's text, and its style."""
    if isinstance(value, bool):
        return ("yes", "yes") if value else ("no", "no")
    if isinstance(value, str):
        return value, "number" if len(value) < 13 and (value[:1].isdigit() or value in _NO_NUMBER) else "text"
    return str(value) if isinstance(value, int) else number(value), "number"
