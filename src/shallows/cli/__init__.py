"""The command line. Each command is a few lines over a public function."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from shallows import __version__
from shallows.cli import (
    calibrate,
    check,
    compare,
    example,
    explain,
    explore,
    map,
    new,
    reproduce,
    run,
    scan,
    score,
    sensitivity,
    uncertainty,
)
from shallows.core.errors import InputError

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for module in (
    new,
    example,
    check,
    run,
    score,
    scan,
    map,
    explain,
    sensitivity,
    uncertainty,
    calibrate,
    compare,
    reproduce,
    explore,
):
    # A range may start below zero, and -1 is not an option.
    settings = {"ignore_unknown_options": module in (scan, map, explain, sensitivity)}
    app.command(module.__name__.rpartition(".")[2], context_settings=settings)(module.command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shallows {__version__}")
        raise typer.Exit


@app.callback()
def _shallows(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Submerged plants, fish and tipping points in shallow lakes. Try: shallows run veluwe"""


def _start_and_end_quickly() -> None:
    gc.set_threshold(200_000, 50)  # importing the libraries makes many objects, and next to no garbage
    atexit.register(gc.freeze)
    if not any(word.startswith("--scheduler") for word in sys.argv):
        sys.modules["dask"] = None  # type: ignore[assignment]  # xarray imports it wherever it is installed


def main() -> None:
    if "xarray" not in sys.modules:  # the process is ours
        _start_and_end_quickly()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # an old Windows console cannot show every sign
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="shallows")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, MemoryError) as error:
        print(f"Error: {error or 'out of memory'}. Earlier results are as they were.", file=sys.stderr)
        sys.exit(1)
