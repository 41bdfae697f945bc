from typing import Annotated

from typer import Argument, Option

import shallows
from shallows.cli.common import Common
from shallows.cli.options import Changes


def command(
    source: Annotated[
        str, Argument(metavar="[SCENARIO]", help="A TOML file, or the name of an example.")
    ] = "chara",
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="The port; by default a free one.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    changes: Changes = None,
) -> None:
    """Explore a lake on a live page, on this computer only."""
    shallows.explore(Common(changes=changes).load(source), port=port, browser=not no_browser)
