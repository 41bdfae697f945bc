from collections.abc import Iterator

import xarray as xr

from shallows.report.style import INK, Drawing, colour, legend_below, panels
from shallows.report.text import axis_label, short, summary_of, units_of


def draw(result: xr.Dataset) -> Iterator[Drawing]:
    summary, when = summary_of(result), result["when"]
    paths = list(summary["percentiles"])
    figure, axes = panels(len(paths), 2, 2.7, sharex=True)
    for path, panel in zip(paths, axes, strict=True):
        lowest, low, median, high, highest = result[path].values
        panel.fill_between(
            when.values, lowest, highest, color=colour(2), alpha=0.18, linewidth=0, label="90% of runs"
        )
        panel.fill_between(
            when.values, low, high, color=colour(2), alpha=0.35, linewidth=0, label="50% of runs"
        )
        panel.plot(when.values, median, color=colour(2), label="median")
        panel.plot(
            when.values,
            result[f"usual.{path}"].values,
            "--",
            color=INK,
            linewidth=1,
            label="the scenario itself",
        )
        panel.set(
            title=axis_label(short(path), units_of(result[path])), xlabel=when.attrs["long_name"].lower()
        )
        panel.locator_params(axis="x", integer=True)
    legend_below(figure)
    yield Drawing("bands", figure, "The spread of the runs through time.")

    figure, axes = panels(min(len(paths), 2), 2, 3.0)
    first = result[f"final.{paths[0]}"]
    ends = {name: result["state"].values == name for name in summary["attractors"]}
    axes[0].hist(
        [first.values[chosen] for chosen in ends.values()],
        30,
        stacked=True,
        label=list(ends),
        color=[colour(i) for i in range(len(ends))],
    )
    axes[0].set(xlabel=axis_label(short(paths[0]), units_of(first)), ylabel="runs")
    for panel in axes[1:]:
        second = result[f"final.{paths[1]}"]
        for index, chosen in enumerate(ends.values()):
            panel.plot(
                first.values[chosen],
                second.values[chosen],
                ".",
                markersize=3,
                color=colour(index),
                rasterized=True,
            )
        panel.set(xlabel=axes[0].get_xlabel(), ylabel=axis_label(short(paths[1]), units_of(second)))
    legend_below(figure)
    yield Drawing("outcomes", figure, "The runs at their end, coloured by the state that they come to.")
