"""Lanes that each have their own row of a table."""

import numpy as np

from shallows.kernels.compiler import entry
from shallows.kernels.lanes import WIDTH
from shallows.kernels.rows import Rows
from shallows.models.fish.lookup import add_pair_at, pair_at


@entry(cache=False)
def move(source, target, lanes):
    one = lanes[0]
    first, second = pair_at(source, one.source)
    add_pair_at(target[:, 2:], one.target, first, second)


def test_lanes_read_their_own_rows_and_add_up_in_shared_ones():
    random, lanes = np.random.default_rng(1), Rows.zeros(("source", "target"), 1)
    source, target, expected = random.random(41), np.ones((5, 4)), np.ones((5, 4))
    read, written = random.integers(40, size=WIDTH), random.integers(5, size=WIDTH)
    lanes.source, lanes.target = read, written
    move(source, target, lanes)
    np.add.at(expected[:, 2:], written, np.column_stack([source[read], source[read + 1]]))
    np.testing.assert_array_equal(target, expected)
