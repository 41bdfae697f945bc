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
    cv: Annotated[
        float | None,
        Option(help="Coefficient of variation of the parameters; 0 for repeats with other seeds."),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Show how uncertain parameters, and good and bad years, spread the result."""
    common.compute(
        source, shallows.uncertainty, common.load(source), samples=samples, cv=cv, scheduler=scheduler
    )
