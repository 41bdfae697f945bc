"""Figures of a run of a model without seasons."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from shallows.report.style import GREY, INK, Drawing, colour, legend_below, panels
from shallows.report.text import axis_label, headlines, short, summary_of, units_of


def draw(result: xr.Dataset) -> Iterator[Drawing]:
    if "welfare.total_curve" in result:
        yield welfare_curves(result)
        return
    paths = headlines(result, ("time",))
    figure, axes = panels(len(paths), 3 if len(paths) % 3 == 0 else 2, 2.6, sharex=True)
    for index, (path, panel) in enumerate(zip(paths, axes, strict=True)):
        panel.plot(result["time"].values, result[path].values, color=colour(index))
        panel.set(title=axis_label(short(path), units_of(result[path])), xlabel="day")
        panel.set_ylim(bottom=min(0, float(result[path].min())))
    yield Drawing("course", figure, "The course of the run.")
    rates = [str(name) for name in result if ".rate." in str(name)]
    if len(rates) == 2:
        yield phase_plane(result, rates)
    elif rates:
        yield growth_and_loss(result, rates[0])
    if "cohort.size_distribution" in result:
        yield size_distributions(result)


def phase_plane(result: xr.Dataset, rates: list[str]) -> Drawing:
    figure, (panel,) = panels(1, height=4.4)
    states = [rate.replace(".rate.", ".") for rate in rates]
    x, y = (result[dim].values for dim in result[rates[0]].dims[1:])
    fields = [np.nan_to_num(result[rate].values[-1].T) for rate in rates]
    for index, (state, field) in enumerate(zip(states, fields, strict=True)):
        if field.min() < 0 < field.max():
            panel.contour(x, y, field, [0], colors=colour(index), linewidths=2)
            panel.plot([], [], color=colour(index), linewidth=2, label=f"{short(state)} does not change")
    across, up = (field[6::12, 6::12] / np.ptp(axis) for field, axis in zip(fields, (x, y), strict=True))
    length = np.maximum(np.hypot(across, up), 1e-300) * 28
    panel.quiver(
        x[6::12],
        y[6::12],
        across / length * np.ptp(x),
        up / length * np.ptp(y),
        angles="xy",
        scale_units="xy",
        scale=1,
        color="#B8BEC4",
        width=0.0025,
    )
    path = [result[state].values for state in states]
    panel.plot(*path, color=INK, linewidth=1.1, label="the run")
    panel.plot(path[0][0], path[1][0], "^", color=INK, label="first day")
    panel.plot(path[0][-1], path[1][-1], "o", color=INK, label="last day")
    panel.set(
        xlabel=axis_label(short(states[0]), units_of(result[states[0]])),
        ylabel=axis_label(short(states[1]), units_of(result[states[1]])),
    )
    legend_below(figure)
    return Drawing(
        "phase-plane",
        figure,
        "The phase plane. The isoclines cross at equilibria, and arrows show which way the state moves.",
    )


def growth_and_loss(result: xr.Dataset, rate: str) -> Drawing:
    figure, (panel,) = panels(1, height=3.4)
    axis, net = result[result[rate].dims[1]], result[rate].values[-1]
    curves = [str(name) for name in result if ".curve." in str(name)] or [rate]
    for index, name in enumerate(curves):
        panel.plot(
            axis.values,
            result[name].values[-1],
            color=colour(index),
            label=result[name].attrs["long_name"].lower(),
        )
    panel.axhline(0, color=GREY, linewidth=0.6)
    for before in np.flatnonzero(net[:-1] * net[1:] < 0):
        x = np.interp(net[before] / (net[before] - net[before + 1]), [0, 1], axis.values[before : before + 2])
        stable, y = net[before] > 0, np.interp(x, axis.values, result[curves[-1]].values[-1])
        panel.plot(
            x,
            y,
            "o",
            color=INK,
            markerfacecolor=INK if stable else "white",
            label="stable" if stable else "unstable",
        )
    panel.set(
        xlabel=axis_label(axis.attrs["long_name"].lower(), units_of(axis)),
        ylabel=axis_label("rate", units_of(result[rate])),
    )
    legend_below(figure)
    return Drawing("growth", figure, "Where gains and losses are equal there is an equilibrium.")


def size_distributions(result: xr.Dataset) -> Drawing:
    """At the start, and after each of the first die-offs."""
    days = result["snapshot"].values
    days = days[days > result.attrs["days"] - result.sizes["time"]]
    density = result["cohort.density"].values[days - result.attrs["days"] - 1]
    dying = density[1:] < density[:-1]
    chosen = days[[0, *(np.flatnonzero(dying[:-1] & ~dying[1:]) + 1)[:5]]]
    figure, axes = panels(len(chosen), 3, 2.0, sharex=True)
    weights = result["relative_weight"].values
    for day, panel in zip(chosen, axes, strict=True):
        shares = result["cohort.size_distribution"].sel(snapshot=day).values
        panel.fill_between(weights, shares, step="mid", color=colour(2), linewidth=0)
        panel.set(title=f"day {day}", xlabel="weight over mean weight")
    axes[0].set_ylabel("share of the animals")
    return Drawing("sizes", figure, "The size distribution at the start, and after each die-off.")


def welfare_curves(result: xr.Dataset) -> Drawing:
    final, biomass = summary_of(result)["final"], result["biomass"].values
    figure, (total, groups) = panels(2, height=3.2, sharey=True)
    total.plot(biomass, result["welfare.total_curve"].values[-1], color=INK, label="all users")
    total.plot(
        final["welfare.best_biomass"],
        final["welfare.best"],
        "*",
        color=colour(3),
        markersize=14,
        label="best",
        clip_on=False,
    )
    if final["welfare.compromise"] is not None:
        total.plot(
            final["welfare.compromise_biomass"],
            final["welfare.compromise"],
            "o",
            color=INK,
            label="compromise",
        )
    for index, path in enumerate(headlines(result, ("time",))[1:]):
        groups.plot(
            biomass, result[f"{path}_curve"].values[-1], color=colour(index), label=path.partition(".")[2]
        )
    total.set(title="(a) total welfare", xlabel="plant biomass (g/m²)", ylabel="welfare")
    groups.set(title="(b) benefit to each group", xlabel="plant biomass (g/m²)")
    legend_below(figure)
    return Drawing(
        "welfare", figure, "Welfare against plant biomass. At the compromise, the groups are equally content."
    )
