from collections.abc import Iterator

import numpy as np
import xarray as xr

from shallows.report.style import COLOURS, INK, PALE, Drawing, panels
from shallows.report.text import axis_label, short, units_of


def draw(result: xr.Dataset) -> Iterator[Drawing]:
    """Each forcing that is not constant, as the model gets it."""
    paths = [str(name).removeprefix("forcing.") for name in result if str(name).startswith("forcing.")]
    if not paths:
        return
    dated = any(f"readings.{path}" in result for path in paths)
    shown = result if dated else result.isel(time=slice(0, 365))
    time = shown["time"].values if dated else np.arange(1, shown.sizes["time"] + 1)
    figure, axes = panels(len(paths), 1 if dated else 3, 1.6 if dated else 2.1, sharex=True)
    for path, panel in zip(paths, axes, strict=True):
        forcing = shown[f"forcing.{path}"]
        panel.plot(
            time,
            forcing.values,
            color=COLOURS[2],
            linewidth=0.7 if dated else 1.6,
            rasterized=len(time) > 3000,
        )
        if (
            f"readings.{path}" in shown
            and np.isfinite(readings := shown[f"readings.{path}"].values).mean() < 0.3
        ):
            panel.plot(time, readings, ".", color=INK, markersize=2.5, rasterized=True)
        if f"filled.{path}" in shown:
            filled = shown[f"filled.{path}"].values > 0
            panel.fill_between(
                time, 0, 1, where=filled, color=PALE, transform=panel.get_xaxis_transform(), rasterized=True
            )
        panel.set_title(axis_label(short(path), units_of(forcing)))
        panel.set_xlabel("" if dated else "day of the run")
    caption = (
        "Dots are readings. In grey stretches the series' mean season stands in."
        if dated
        else "Every year is alike."
    )
    yield Drawing("forcing", figure, f"The forcing as it was read. {caption}")
