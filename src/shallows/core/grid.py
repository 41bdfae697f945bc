"""The cells of a lake, and the parts of it that a measure applies to."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Geometry:
    """Where the cells lie on a north-up raster."""

    #: Which raster cells belong to the lake; they are numbered row by row.
    inside: np.ndarray
    #: Width and height of a cell in metres.
    cell_size: tuple[float, float]
    #: The north-west corner, in the units of the coordinate system.
    origin: tuple[float, float] = (0.0, 0.0)
    metres_per_unit: float = 1.0
    crs: str = ""
    #: One row that stands for a long, uniform shore.
    transect: bool = False

    @property
    def x(self) -> np.ndarray:
        step = self.cell_size[0] / self.metres_per_unit
        return self.origin[0] + step * (np.arange(self.inside.shape[1]) + 0.5)

    @property
    def y(self) -> np.ndarray:
        step = self.cell_size[1] / self.metres_per_unit
        return self.origin[1] - step * (np.arange(self.inside.shape[0]) + 0.5)

    def raster(self, values: np.ndarray, outside: float = np.nan) -> np.ndarray:
        """Values by cell, on the last axis, laid out as a map."""
        laid = np.full(values.shape[:-1] + self.inside.shape, outside, dtype=values.dtype)
        laid[..., self.inside] = values
        return laid


@dataclass(frozen=True)
class Grid:
    """Depth (m, at water level 0) and area (m2) of each cell; a geometry if they have places."""

    depth: np.ndarray
    area: np.ndarray
    geometry: Geometry | None = field(default=None, repr=False)

    @property
    def cells(self) -> int:
        return len(self.depth)

    @property
    def mean_depth(self) -> float:
        """Over the cells below water level 0, if there are any."""
        wet = self.depth > 0
        if self.cells == 1 or not wet.any():
            return float(self.depth.max())
        return float(np.average(self.depth[wet], weights=self.area[wet]))


def single_cell(depth: float) -> Grid:
    """One cell that stands for a flat lake."""
    return Grid(np.array([float(depth)]), np.ones(1))


def slope(shallowest: float, deepest: float, cells: int, cell_size: float) -> Grid:
    """A transect across an even bank; thesis fig. 4.9."""
    geometry = Geometry(np.ones((1, cells), bool), (cell_size, cell_size), transect=True)
    depth = shallowest + (deepest - shallowest) * (np.arange(cells) + 0.5) / cells
    return Grid(depth, np.full(cells, cell_size**2), geometry)
