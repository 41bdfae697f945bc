"""Reports can be read: labels do not run together, and words claim no more than was found."""

import re
from itertools import pairwise

from matplotlib.backends.backend_agg import FigureCanvasAgg

import shallows
from shallows.report import html, style
from shallows.report.words import cover, explain


def test_long_tick_labels_stay_apart_in_a_narrow_panel():
    with style.styled():
        figure, axes = style.panels(2)
        axes[0].set_xlim(0, 0.02)
        FigureCanvasAgg(figure).draw()
        boxes = [label.get_window_extent() for label in axes[0].get_xticklabels()]
    assert min(right.x0 - left.x1 for left, right in pairwise(boxes)) > 5


def test_an_axis_of_one_year_has_no_fractions():
    _, (panel,) = style.panels(1)
    panel.set_xlim(2020.7, 2021.3)
    style.whole_years(panel)
    assert not any(panel.get_xticks() % 1)


def test_a_column_is_aligned_in_one_way():
    rows = [{"method": name, "score": 0.5} for name in ("model", "4% of light", "Chambers & Kalff")]
    page, _ = html.render(shallows.check(shallows.load("chara")), rows, [])
    assert re.findall(r'<td class="(\w+)"', page) == ["text", "number"] * 3


def test_each_row_of_the_limits_has_its_own_depth():
    lake = shallows.load("chara", {"lake.depth": {"min": 1, "max": 3, "cells": 20}, "years": 2})
    result = shallows.scan(lake, "lake.extinction", 1, 2, steps=3)
    depths = [row["depth (m)"] for row in cover.by_depth(result, shallows.summary(result))]
    assert len(set(depths)) == len(depths) > 10


def test_a_threshold_that_leaves_the_range_is_not_just_called_gone():
    collapse = {"population": "chara", "effect": "collapse", "value": 6.59, "moves_to": None}
    told = explain._changes({"thresholds": [collapse]}, "1/m")
    assert told == ["chara's collapse at 6.59 /m is gone, or has moved far"]
