"""Results in words, tables and figures. It works from the result alone, so also on a saved one.

Each command has a module with `findings` and `table`, and one in `figures` with `draw`.
"""

import importlib
from itertools import islice
from typing import TYPE_CHECKING, Any

import xarray as xr

if TYPE_CHECKING:
    from shallows.report.style import Drawing


def findings(result: xr.Dataset) -> list[str]:
    """The answer, in a few plain sentences."""
    return _module("words", result).findings(result)


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    """The rows of summary.csv."""
    return _module("words", result).table(result)


def drawings(result: xr.Dataset, most: int | None = None) -> list["Drawing"]:
    """The figures, the most telling first."""
    from shallows.report.style import styled

    with styled():
        return list(islice(_module("figures", result).draw(result), most))


def page(result: xr.Dataset) -> tuple[str, dict[str, bytes]]:
    """One self-contained HTML page, and its figures as SVG by name."""
    from shallows.report.html import render

    shown = getattr(_module("words", result), "shown_table", table)
    return render(result, shown(result), drawings(result))


def _module(part: str, result: xr.Dataset) -> Any:
    from shallows.report.text import COMMANDS

    command = result.attrs.get("command")
    if command not in COMMANDS:
        raise ValueError("This is not a result of shallows, or it has lost its attributes.")
    return importlib.import_module(f"shallows.report.{part}.{command}")
