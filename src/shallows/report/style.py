"""The look of all figures."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

#: The Okabe-Ito colours, which colour-blind readers can tell apart, and two more.
COLOURS = (
    "#009E73",
    "#D55E00",
    "#0072B2",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#8C6D31",
    "#999999",
    "#332288",
    "#F0E442",
)
INK, GREY, PALE = "#222222", "#777777", "#E8ECEF"
WIDTH = 8.6

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "font.size": 9,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.6,
    "svg.fonttype": "none",
    "svg.hashsalt": "shallows",
    "text.parse_math": False,  # a $ in a label is a dollar sign
}
_lock = threading.RLock()  # Matplotlib's settings are global


@dataclass(frozen=True)
class Drawing:
    name: str
    figure: Figure
    caption: str


@contextmanager
def styled() -> Iterator[None]:
    with _lock, mpl.rc_context(_STYLE):
        yield


def panels(count: int, columns: int = 2, height: float = 2.7, **shared: Any) -> tuple[Figure, list[Axes]]:
    """A figure of the page's width, with `height` inches for each row of panels."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure((WIDTH, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    for panel in axes[:count] if columns > 1 else ():
        panel.tick_params(labelbottom=True)
        panel.locator_params(axis="x", nbins=12 // columns)  # leaves room for labels such as 0.0025
    return figure, axes[:count]


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def legend_below(figure: Figure, columns: int = 5) -> None:
    """One legend for all panels, with each label once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    if entries:
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=min(columns, len(entries)),
        )


def whole_years(axes: Axes) -> None:
    axes.set_xlabel("year")
    axes.locator_params(axis="x", integer=True, nbins=6, min_n_ticks=1)


def as_svg(figure: Figure) -> bytes:
    data = io.BytesIO()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser's fonts draw the text
        figure.savefig(
            data, format="svg", dpi=130, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return data.getvalue()
