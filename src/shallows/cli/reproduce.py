from typing import Annotated

from typer import Argument

import shallows
from shallows.cli.common import Common, with_common_options
from shallows.cli.options import Scheduler


@with_common_options
def command(
    common: Common,
    name: Annotated[
        str | None,
        Argument(help="A study, such as chara-hysteresis, or a group, such as chara. By default all."),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Compute the published results, and set them beside the papers'."""
    if common.changes or common.seed is not None:
        raise shallows.InputError("reproduce keeps to the published values, so it takes no --set or --seed.")
    common.compute(name or "papers", shallows.reproduce, name, scheduler=scheduler)
