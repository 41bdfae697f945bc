from collections.abc import Iterator
from typing import Any

import xarray as xr

from shallows.report.style import GREY, INK, Drawing, colour, legend_below, panels
from shallows.report.text import number, short, summary_of

_MOST_BARS = 25


def draw(result: xr.Dataset) -> Iterator[Drawing]:
    summary = summary_of(result)
    yield ranking(result, summary)
    if "linkage" in result and result.sizes["merge"]:
        yield dendrogram(result, summary)
    if "coefficient" in result and summary["clusters"] and result.sizes["when"] > 1:
        yield over_time(result, summary)


def ranking(result: xr.Dataset, summary: dict[str, Any]) -> Drawing:
    names = list(summary["total"])[:_MOST_BARS]
    figure, (panel,) = panels(1, height=1.1 + 0.19 * len(names))
    chosen, method = result.sel(parameter=names), summary["method"]
    lengths = 100 * chosen["effect"].values[:, 0] if method == "thresholds" else chosen["total"].values
    panel.barh(
        range(len(names)),
        lengths,
        color=[colour(2) if yes else "#BBBBBB" for yes in chosen["significant"].values],
    )
    panel.set_yticks(range(len(names)), names)
    panel.set_ylim(len(names) - 0.4, -0.6)
    if method == "klepper":
        panel.axvline(
            summary["dummy_threshold"], color=INK, linestyle="--", linewidth=1, label="99% of the dummies"
        )
    elif method != "thresholds":
        part, label = (
            ("first_order", "first order")
            if method == "sobol"
            else ("effect_deviation", "standard deviation")
        )
        panel.plot(
            chosen[part].mean("output").values, range(len(names)), "o", color=INK, markersize=3.5, label=label
        )
    labels = {"klepper": "total sensitivity", "sobol": "total Sobol index", "morris": "mean absolute effect"}
    panel.set_xlabel(labels.get(method) or f"change of the {summary['of']} (%)")
    if method != "thresholds":
        panel.legend(loc="lower right")
    return Drawing(
        "ranking", figure, f"The {len(names)} strongest parameters. Grey ones are not significant."
    )


def dendrogram(result: xr.Dataset, summary: dict[str, Any]) -> Drawing:
    from scipy.cluster import hierarchy

    names = result["parameter"].values[result["significant"].values > 0]
    figure, (panel,) = panels(1, height=1.0 + 0.16 * len(names))
    labels = [f"{number(summary['total'][name], 2)}  {name}" for name in names]
    hierarchy.dendrogram(
        result["linkage"].values,
        labels=labels,
        orientation="left",
        color_threshold=0.5,
        above_threshold_color=GREY,
        leaf_font_size=8,
        ax=panel,
    )
    panel.set_xlabel("absolute sine of the angle between the effects")
    panel.spines["left"].set_visible(False)
    return Drawing(
        "clusters",
        figure,
        "Parameters with the same or the opposite effect are grouped; observations cannot tell them apart. The number is the total sensitivity.",
    )


def over_time(result: xr.Dataset, summary: dict[str, Any]) -> Drawing:
    leaders = [cluster[0] for cluster in summary["clusters"][:6]]
    figure, axes = panels(len(leaders), 2, 2.4, sharex=True)
    for name, panel in zip(leaders, axes, strict=True):
        for index, output in enumerate(result["output"].values[:10]):
            panel.plot(
                result["when"].values,
                result["coefficient"].sel(parameter=name, output=output).values,
                color=colour(index),
                label=short(output),
            )
        panel.axhline(0, color=GREY, linewidth=0.6)
        panel.set(title=name, xlabel=result["when"].attrs["long_name"].lower(), ylabel="coefficient")
    legend_below(figure, 4)
    return Drawing(
        "over-time",
        figure,
        "The strongest parameter of each cluster: the relative change of each output over its range, through time.",
    )
