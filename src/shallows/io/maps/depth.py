"""A lake's cells, from a raster, a GIS file, an x-y-depth table or a depth-area table."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from shallows.core.errors import listing
from shallows.core.grid import Geometry, Grid
from shallows.core.limits import within_limit
from shallows.io.files import InputFile
from shallows.io.maps import rasters, surfaces, systems
from shallows.io.maps.depth_values import as_depths
from shallows.io.maps.outlines import Outline, read_outline
from shallows.io.maps.rasters import Raster
from shallows.io.options import DepthSource
from shallows.io.tables import codes, formats, units
from shallows.io.tables.column_units import choose_unit, record_unit, written_unit
from shallows.io.tables.reader import Table, pick_column, read_table
from shallows.io.tables.units import AREA, DEPTH

X = r"(x|east(ing)?|lon(g|gitude)?)( ?(coord\w*|rd|utm|m|ft))?|(point|rd|utm) x"
Y = r"(y|north(ing)?|lat(itude)?)( ?(coord\w*|rd|utm|m|ft))?|(point|rd|utm) y"
#: Columns that a GIS adds by itself.
_OF_THE_SHAPE = r"f?id|object ?id|(shape )?(st ?)?(area|leng(th)?|le)|perimeter"
_PLACE = units.Quantity("the coordinates", DEPTH.units | {"km": 1000})
#: The height (m) of the classes into which a depth-area curve is cut.
_CLASS_HEIGHT = 0.02


def read_depth(
    file: InputFile, source: DepthSource, cell_size: float | None, mask: Raster | Outline | None
) -> Grid:
    data = formats.contents(file)
    raster = rasters.read_raster(file, data, source)
    if raster is None:
        table = read_table(file, source, data)
        shore = mask if isinstance(mask, Outline) else None
        if table.features:
            raster = _from_shapes(table, source, cell_size, shore)
        elif source.area is not None or (table.matching(AREA.names) and not (source.x or table.matching(X))):
            return _described(file, _depth_classes(table, source))
        else:
            raster = _gridded(table, source, cell_size, shore)
    if mask is not None:
        raster = _masked(file, source, raster, mask)
    raster, metres = rasters.in_metres(file, raster)
    own_unit = "" if raster.unit.casefold() in ("unknown", "unspecified", "none", "-") else raster.unit
    if metres != 1 and not (source.unit or own_unit):
        raise file.error('its coordinates are not in metres. Say what its depths are in: unit = "ft" or "m".')
    raster = replace(raster, values=as_depths(file, source, raster.values, own_unit))
    if cell_size and not np.allclose([raster.width, raster.height], cell_size / metres):
        raster = rasters.resample(raster, cell_size / metres)
        file.facts["resampled"] = f"to cells of {cell_size:g} m"
    inside = np.isfinite(raster.values)
    if not inside.any():
        raise file.error("no cell is left at this lake.cell_size. Make it smaller.")
    within_limit("cells", inside.sum(), "Set a larger lake.cell_size.")
    size = raster.width * metres, raster.height * metres
    geometry = Geometry(inside, size, (raster.west, raster.north), metres, raster.crs)
    file.facts["grid"] = f"{inside.shape[1]} by {inside.shape[0]} cells of {size[0]:.4g} by {size[1]:.4g} m"
    return _described(file, Grid(raster.values[inside], np.full(inside.sum(), size[0] * size[1]), geometry))


def read_mask(name: str, folder: Path) -> tuple[InputFile, Raster | Outline]:
    """Polygons, or a raster in which any value but 0 means inside."""
    file = InputFile.find(name, folder)
    if formats.gis_format(data := formats.contents(file)):
        return file, read_outline(file, data)
    if (raster := rasters.read_raster(file, data)) is None:
        raise file.error(
            "a mask must be a GeoTIFF, an ESRI ASCII grid, a shapefile, a GeoPackage or GeoJSON."
        )
    file.facts["inside"] = f"{np.count_nonzero(np.nan_to_num(raster.values)):,} cells"
    return file, raster


def _masked(file: InputFile, source: DepthSource, raster: Raster, mask: Raster | Outline) -> Raster:
    from scipy.ndimage import binary_dilation

    if isinstance(mask, Outline):
        mask = replace(raster, values=mask.holds(raster).astype(float))
    laid = rasters.warp(replace(mask, values=np.nan_to_num(mask.values)), raster).values
    inside = np.isfinite(raster.values) & (np.nan_to_num(laid) != 0)
    if not inside.any():
        raise file.error("none of its depths lies inside the mask. Do both have the same coordinates?")
    wet = raster.values > 0 if source.surface is None else raster.values < source.surface
    beyond = wet & np.isnan(laid)
    # A mask that was cropped to the lake touches its own edge too, but only at the shore.
    if np.sum(binary_dilation(inside & wet) & beyond) > 0.05 * np.sum(binary_dilation(inside) & ~inside):
        file.warn(
            f"the mask ends in the lake: {beyond.sum():,} of {wet.sum():,} wet cells lie beyond its extent, "
            "and are left out"
        )
    return replace(raster, values=np.where(inside, raster.values, np.nan))


def _described(file: InputFile, grid: Grid) -> Grid:
    wet = grid.depth > 0
    file.facts["lake"] = f"{wet.sum():,} wet cells, {grid.area[wet].sum() / 1e4:,.4g} ha"
    file.facts["depths"] = f"mean {grid.mean_depth:.3g} m, greatest {grid.depth.max():.3g} m"
    if not wet.all():
        file.facts["dry at water level 0"] = f"{np.sum(~wet):,} cells"
    return grid


def _depth_column(table: Table, source: DepthSource, taken: list[int]) -> tuple[int, str]:
    fitting = [column for column in table.matching(DEPTH.names) if column not in taken]
    found = [(c, units.unit_in_header(DEPTH, table.names[c])) for c in fitting]
    metric = [column for column, unit in found if unit == (source.unit or "m")]
    if source.column is None and len(metric) == 1 and all(unit for _, unit in found):
        column = metric[0]  # the same depths in several units
    else:
        column = pick_column(table, source.column, DEPTH.names, "column", taken)
    name = table.file.facts["column"] = table.names[column]
    if source.surface is None and table.matching(".*(elevation|hoogte).*").count(column):
        raise table.file.error(f"column '{name}' holds elevations. Set surface to the water level.")
    return column, written_unit(table, column, DEPTH)


def _depth_classes(table: Table, source: DepthSource) -> Grid:
    """Thin classes from a curve of the area within each depth contour."""
    file = table.file
    area_column = pick_column(table, source.area, AREA.names, "area", [])
    column, unit = _depth_column(table, source, [area_column])
    raw, area = table.numbers(column), table.numbers(area_column)
    if (wrong := np.isnan(raw) | ~(area >= 0)).any():
        raise file.error("a depth or an area is missing or negative.", table.lines[wrong.argmax()])
    if len(np.unique(raw)) < len(raw):
        labels = [
            c for c in range(len(table.names)) if not table.is_numeric(c) and len(set(table.sample(c))) > 1
        ]
        example = f' = {{ {table.names[labels[0]]} = "{table.sample(labels[0])[0]}" }}' if labels else ""
        raise file.error(f"a depth occurs twice. If it holds several lakes, pick one with where{example}.")
    depth = as_depths(file, source, raw, unit)
    written = written_unit(table, area_column, AREA)
    area_unit = choose_unit(file, AREA, source.area_unit, written, "area_unit")
    record_unit(file, AREA, area_unit, source.area_unit, written, "area_unit")
    order = np.argsort(depth)
    depth, area = depth[order], AREA.convert(area[order], area_unit)
    if not area.any():
        raise file.error("every area is 0.")
    if source.area_is == "class":
        return Grid(depth[area > 0], area[area > 0])
    if np.any(np.diff(area) > 0):
        raise file.error(
            "the area grows with depth, so it is not the area within each contour. If each row is "
            'a depth class with its own area, set area_is = "class"; if the rows are elevations, set surface.'
        )
    edges = np.linspace(depth[0], depth[-1], min(int(np.ceil(np.ptp(depth) / _CLASS_HEIGHT)), 2000) + 1)
    shares = np.append(-np.diff(np.interp(edges, depth, area)), area[-1])  # the rest is flat bottom
    middles = np.append((edges[1:] + edges[:-1]) / 2, depth[-1])
    return Grid(middles[shares > 0], shares[shares > 0])


def _from_shapes(table: Table, source: DepthSource, cell_size: float | None, shore: Outline | None) -> Raster:
    """A surface through the contours or soundings of a GIS file."""
    import shapely

    assert table.features is not None
    file, shapes = table.file, table.features.shapes[table.lines - 1]
    column, unit = _depth_column(table, source, table.matching(f"x|y|{_OF_THE_SHAPE}"))
    values = table.numbers(column)
    usable = np.isfinite(values) & (shapely.get_num_coordinates(shapes) > 0)
    if not usable.any():
        raise file.error(f"no shape has a value in '{table.names[column]}'.")
    if not usable.all():
        file.warn(f"{np.sum(~usable):,} shapes without a depth or a place are left out")
    shapes, values = shapes[usable], values[usable]
    if problem := codes.suspect(values, source)[1]:  # interpolation would hide it
        raise file.error(problem)
    own, own_unit = systems.from_prj(table.features.crs)
    crs = source.crs or own
    if table.features.dimension > 0:
        raster = surfaces.from_contours(file, shapes, values, crs, source, cell_size, shore)
    else:
        places, owner = shapely.get_coordinates(shapes, return_index=True)
        points = np.column_stack([places, values[owner]])
        raster = surfaces.from_soundings(file, points, crs, cell_size, shore, source.surface or 0.0)
    return replace(raster, unit=unit or own_unit)


def _gridded(table: Table, source: DepthSource, cell_size: float | None, shore: Outline | None) -> Raster:
    """The raster that a table of points lies on, or one interpolated between scattered soundings."""
    file, unnamed = table.file, table.names == ["1", "2", "3"]
    if len(table.names) < 3:
        raise file.error(
            "a table of depths needs x, y and depth, or depth and area. "
            f'Its columns are {listing(table.names)}. If one is the area, name it with area = "...".'
        )
    x_column = pick_column(table, source.x or (1 if unnamed else None), X, "x", [])
    y_column = pick_column(table, source.y or (2 if unnamed else None), Y, "y", [x_column])
    column, unit = _depth_column(table, source, [x_column, y_column])
    x, y, values = table.numbers(x_column, False), table.numbers(y_column, False), table.numbers(column)
    present = np.isfinite(values)
    if (unplaced := present & np.isnan(x + y)).any():
        raise file.error("it has a depth but no x or y.", table.lines[unplaced.argmax()])
    if present.sum() < 2:
        raise file.error("it holds fewer than two depths.")
    x, y, values, crs = x[present], y[present], values[present], source.crs or ""
    across = "" if crs else written_unit(table, x_column, _PLACE)
    if across:
        x, y = (_PLACE.convert(each, choose_unit(file, _PLACE, None, across, "crs")) for each in (x, y))
    elif not crs and x_column not in table.matching(X):
        file.warn("the coordinates are taken to be in metres. Set crs if they are not")
    small = max(np.ptp(x), np.ptp(y)) < 2 and np.abs(x).max() <= 360 and np.abs(y).max() <= 90
    if not crs and (table.matching("lon(g|gitude)?").count(x_column) or (small and np.any((x + y) % 1))):
        raise file.error(systems.DEGREES)

    width, height = _spacing(x), _spacing(y)
    if width is not None and height is not None and np.ptp(x) * np.ptp(y) <= 200 * len(x) * width * height:
        width, height = width or height, height or width
        if not width:
            raise file.error("all of its points are in one place.")
        rows, columns = (
            np.rint((y.max() - y) / height).astype(int),
            np.rint((x - x.min()) / width).astype(int),
        )
        within_limit(
            "cells", (rows.max() + 1) * (columns.max() + 1) / 10, f"Is a point of {file.path.name} far off?"
        )
        laid = np.full((rows.max() + 1, columns.max() + 1), np.nan)
        laid[rows, columns] = values
        if (clash := laid[rows, columns] != values).any():
            raise file.error(
                "this point comes again, with another depth.", table.lines[present][clash.argmax()]
            )
        if cell_size is None or np.isfinite(laid).mean() > 0.1:
            _require_neighbours(file, laid)
            return Raster(laid, x.min() - width / 2, y.max() + height / 2, width, height, crs, unit)
    if cell_size is None:
        raise file.error(SCATTERED)
    points, level = np.column_stack([x, y, values]), source.surface or 0.0
    return replace(surfaces.from_soundings(file, points, crs, cell_size, shore, level), unit=unit)


SCATTERED = "its points do not fill a regular grid. Set lake.cell_size to interpolate between them."


def _require_neighbours(file: InputFile, laid: np.ndarray) -> None:
    """Soundings with rounded coordinates lie on a lattice too, but do not touch."""
    present = np.isfinite(laid)
    touching = np.sum(present[1:] & present[:-1]) + np.sum(present[:, 1:] & present[:, :-1])
    if 2 * touching < present.sum():
        raise file.error(SCATTERED)


def _spacing(coordinates: np.ndarray) -> float | None:
    """The step of a regular axis, 0 if it has one place, or None if it is irregular."""
    places = np.unique(coordinates)
    steps = np.diff(places)
    steps = steps[steps > 1e-7 * np.ptp(places)]
    if not len(steps):
        return 0.0
    step = np.ptp(places) / np.rint(steps / np.median(steps[steps < 1.5 * steps.min()])).sum()
    offsets = (places - places[0]) / step
    return float(step) if np.abs(offsets - np.rint(offsets)).max() < 0.1 else None
