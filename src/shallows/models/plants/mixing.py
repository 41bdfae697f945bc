"""Horizontal mixing: a wet cell gets the mean extinction of the wet cells within a distance.

Running sums along each row of the raster give the sum over a disc with two looks at each of its
rows. A patch mixes with the like patches of its neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shallows.core.grid import Geometry
from shallows.kernels.compiler import entry, kernel
from shallows.kernels.lanes import WIDTH, Lanes, maximum, pick, where
from shallows.kernels.rows import Rows, packs


class Neighbours(NamedTuple):
    """A member's raster, in layers: first which cells are wet, then the extinction of each patch."""

    half_widths: np.ndarray  # [rows apart]: cells in reach to each side. Empty if there is nothing to mix.
    places: np.ndarray  # [pack, lane]: the cell's index in a layer, or -1
    layers: np.ndarray  # [layer, row * column]
    sums: np.ndarray  # [layer, row, column]: of all to the left, with a pack's room at both ends
    windows: Rows  # the same memory, as the pack of sums that starts at each column
    lanes: Rows  # the `index` of each lane
    shared: bool  # whether other calls of the kernel have a part of the lake


def half_widths(geometry: Geometry, distance: float) -> np.ndarray:
    """For each number of rows apart that is within the distance, how many cells to each side are."""
    (height, width), (across, down) = geometry.inside.shape, geometry.cell_size
    left = (distance * (1 + 1e-9)) ** 2 - (np.arange(height) * down) ** 2
    return np.minimum(np.sqrt(left[left >= 0]) // across, width - 1).astype(np.int64)


def neighbours(inside: np.ndarray, reach: np.ndarray, patches: int) -> Neighbours:
    """Room to mix the cells `inside` a raster, given their `half_widths`."""
    cells = np.flatnonzero(inside)
    places = np.full((packs(len(cells)), WIDTH), -1, np.int64)
    places.flat[: len(cells)] = cells
    sums = np.zeros((1 + patches, inside.shape[0], inside.shape[1] + 2 * WIDTH))
    windows = Rows(("sum",), sliding_window_view(sums, WIDTH, axis=2)[..., None, :])
    lanes = Rows(("index",), np.arange(WIDTH, dtype=float)[None])
    return Neighbours(reach, places, np.zeros((1 + patches, inside.size)), sums, windows, lanes, False)


UNMIXED = neighbours(np.zeros((0, 0), bool), np.zeros(0, np.int64), 0)


@kernel
def note_water(near: Neighbours, pack: int, patch: int, cell: Rows) -> None:
    """Put a pack on the raster."""
    wet = where(cell.dry_days == 0.0, 1.0, 0.0)
    extinction = wet * cell.extinction
    for lane in range(WIDTH):
        place = near.places[pack, lane]
        if place >= 0:
            near.layers[0, place] = pick(wet, lane)
            near.layers[1 + patch, place] = pick(extinction, lane)


@entry()
def add_along_rows(near: Neighbours) -> None:
    layers, height, room = near.sums.shape
    width = room - 2 * WIDTH
    for layer in range(layers):
        for row in range(height):
            so_far = 0.0
            for column in range(width + WIDTH - 1):
                if column < width:
                    so_far += near.layers[layer, row * width + column]
                near.sums[layer, row, WIDTH + 1 + column] = so_far


@kernel
def sum_around(near: Neighbours, layer: int, pack: int) -> Lanes:
    """A layer's sum over the cells in reach. Cells that lie side by side are done together."""
    height, width = near.sums.shape[1], near.sums.shape[2] - 2 * WIDTH
    rows, reach, places = near.windows[layer], len(near.half_widths), near.places[pack]
    found, lane = 0.0, 0
    while lane < WIDTH and places[lane] >= 0:
        row, column = divmod(places[lane], width)
        start, disc = WIDTH + column - lane, 0.0
        for other in range(max(row - reach + 1, 0), min(row + reach, height)):
            half = near.half_widths[abs(other - row)]
            disc += (
                rows[other][min(start + half + 1, WIDTH + width)].sum - rows[other][max(start - half, 0)].sum
            )
        found = where(near.lanes.index >= lane, disc, found)
        end = min(lane + width - column, WIDTH)
        lane += 1
        while lane < end and places[lane] == places[lane - 1] + 1:
            lane += 1
    return found


@kernel
def count_neighbours(near: Neighbours, pack: int, cell: Rows) -> None:
    cell.mixed = maximum(sum_around(near, 0, pack), 1.0)


@kernel
def mix(near: Neighbours, pack: int, patch: int, cell: Rows, mixed: Lanes) -> None:
    cell.extinction = where(cell.dry_days == 0.0, sum_around(near, 1 + patch, pack) / mixed, cell.extinction)
