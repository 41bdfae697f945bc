from collections.abc import Iterator

import xarray as xr

from shallows.report.figures import check, fish, plants, small_models
from shallows.report.style import Drawing
from shallows.report.text import labels


def draw(result: xr.Dataset) -> Iterator[Drawing]:
    if "year" not in result.dims:
        yield from small_models.draw(result)
        return
    if labels(result, "plants"):
        yield from plants.draw(result)
    if labels(result, "fish"):
        yield from fish.draw(result)
    yield from check.draw(result)
