import textwrap
from collections.abc import Iterator

import numpy as np
import xarray as xr

from shallows.report.style import Drawing, colour, legend_below, panels
from shallows.report.text import axis_label, short, summary_of, units_of
from shallows.report.words.compare import margin_label, shown


def draw(result: xr.Dataset) -> Iterator[Drawing]:
    summary, when, paths = summary_of(result), result["when"], shown(result)
    options = summary["options"]
    if paths := [path for path in paths if path != "lake.nuisance" or "welfare.nuisance" not in paths]:
        figure, axes = panels(len(paths), 3 if len(paths) > 4 else 2, 2.3, sharex=True)
        for path, panel in zip(paths, axes, strict=True):
            for index, name in enumerate(options):
                panel.fill_between(
                    when.values,
                    *(result[f"{end}.{path}"].values[index] for end in ("low", "high")),
                    color=colour(index),
                    alpha=0.08,
                    linewidth=0,
                )
                panel.plot(when.values, result[path].values[index], color=colour(index), label=name)
            panel.set(
                title=axis_label(short(path), units_of(result[path])), xlabel=when.attrs["long_name"].lower()
            )
            panel.set_ylim(min(0, float(result[path].min())), 1.05 * max(panel.get_ylim()[1], 0))
            panel.locator_params(axis="x", integer=True, nbins=4)
        legend_below(figure, 4)
        yield Drawing(
            "options",
            figure,
            "Each option through time. Bands hold 90% of the runs with varied parameters and years.",
        )

    measures = {
        "years to recover from a 90% loss": "years_to_recover",
        "chance of collapse": "chance_of_collapse",
    }
    if summary["margin"]:
        measures[margin_label(summary)] = "margin_to_collapse"
    columns = {
        label: np.array([row.get(key) for row in options.values()], float) for label, key in measures.items()
    }
    if columns := {label: values for label, values in columns.items() if np.nansum(values) > 0}:
        figure, axes = panels(len(columns), 3, 0.9 + 0.3 * len(options), sharey=True)
        for (label, values), panel in zip(columns.items(), axes, strict=True):
            panel.barh(range(len(options)), values, color=[colour(index) for index in range(len(options))])
            panel.set_title(textwrap.fill(label, 26))
        axes[0].set_yticks(range(len(options)), list(options))
        axes[0].set_ylim(len(options) - 0.4, -0.6)
        yield Drawing(
            "risks",
            figure,
            "How safe each option is. A bar is missing where the lake never recovers, or does not collapse within the range.",
        )
