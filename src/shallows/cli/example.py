from pathlib import Path
from typing import Annotated

from typer import Argument

import shallows


def command(
    name: Annotated[str | None, Argument(help="The example to copy.")] = None,
    folder: Annotated[
        Path | None, Argument(metavar="[DIR]", help="Where to. By default a folder of its name.")
    ] = None,
) -> None:
    """List the examples, or copy one out to edit."""
    if name is None:
        for each, title in shallows.examples().items():
            print(f"{each:18}{title}")
    else:
        path = shallows.example(name, folder)
        print(f"Copied to {path}. Edit it, then: shallows run {path}")
