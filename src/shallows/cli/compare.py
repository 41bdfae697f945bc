import shallows
from shallows.cli.common import Common, with_common_options
from shallows.cli.options import Samples, Scheduler, Source


@with_common_options
def command(common: Common, source: Source, samples: Samples = None, scheduler: Scheduler = None) -> None:
    """Set the scenario's management options side by side."""
    common.compute(source, shallows.compare, common.load(source), samples=samples, scheduler=scheduler)
