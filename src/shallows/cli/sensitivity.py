from typing import Annotated

from typer import Option

import shallows
from shallows.cli.common import Common, with_common_options
from shallows.cli.options import Samples, Scheduler, Source


@with_common_options
def command(
    common: Common,
    source: Source,
    samples: Samples = None,
    method: Annotated[str, Option(help="klepper, sobol, morris, or thresholds (with --along).")] = "klepper",
    along: Annotated[
        tuple[str, float, float] | None,
        Option(metavar="PATH LOW HIGH", help="The scan whose thresholds the parameters move."),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Rank the parameters by their effect, and group those that act alike."""
    common.compute(
        source,
        shallows.sensitivity,
        common.load(source),
        samples=samples,
        method=method,
        along=along,
        scheduler=scheduler,
    )
