"""Rasters: GeoTIFF and ESRI ASCII in, GeoTIFF out, and moving one onto another's cells."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from shallows.core.grid import Geometry
from shallows.core.limits import within_limit
from shallows.io.files import InputFile
from shallows.io.maps import systems
from shallows.io.options import DepthSource
from shallows.io.tables import codes, formats

#: Sidecars that hold a GeoTIFF's place, no-data or scale. Others, such as overviews, can lead GDAL anywhere.
_SIDECARS = {
    **dict.fromkeys((".wld", ".tiffw", ".tifw", ".tfw"), ".tfw"),
    ".tab": ".tab",
    ".aux.xml": ".tif.aux.xml",
}
_ESRI_KEY = re.compile(
    r"(ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value)[\s,;=]+(\S+?)[\s,;]*", re.I
)


@dataclass(frozen=True)
class Raster:
    """North-up values, NaN where there are none. Coordinates are in the units of the system."""

    values: np.ndarray
    west: float
    north: float
    width: float
    height: float
    crs: str = ""
    unit: str = ""

    @property
    def transform(self) -> Any:
        from rasterio import Affine

        return Affine(self.width, 0, self.west, 0, -self.height, self.north)

    @property
    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        """The x and the y of each cell."""
        rows, columns = np.indices(self.values.shape) + 0.5
        return self.west + columns * self.width, self.north - rows * self.height


def read_raster(file: InputFile, data: bytes, source: DepthSource | None = None) -> Raster | None:
    """The raster in a file, or None if the file is not one. A mask has no `source`."""
    start = data[:400].replace(b"\0", b"").lower()
    if data.startswith(formats.TIFF):
        raster = _geotiff(file, data, source)
    elif b"ncols" in start and b"nrows" in start:
        raster = _esri(file, file.decode(data, source.encoding if source else None))
    else:
        return None
    if not raster.crs and (prj := file.sidecar(".prj")) and (text := prj.read_bytes()).strip():
        crs, unit = systems.from_prj(prj.decode(text).strip())
        raster = replace(raster, crs=crs, unit=raster.unit or unit)
    crs = source.crs if source and source.crs else raster.crs
    return replace(raster, values=_without_codes(raster.values, source), crs=crs)


def _geotiff(file: InputFile, data: bytes, source: DepthSource | None) -> Raster:
    import rasterio

    band = source.band if source else None
    found = {
        name: beside.read_bytes() for ending, name in _SIDECARS.items() if (beside := file.sidecar(ending))
    }
    try:
        with systems.opened(
            data, "GTiff", {name: content for name, content in found.items() if content}
        ) as tiff:
            within_limit("cells", tiff.width * tiff.height / 10, f"Resample {file.path.name} first.")
            if (band or 1) > tiff.count or (band is None and tiff.count > 1):
                raise file.error(f"it has {tiff.count} band(s). Pick one, such as band = 1.")
            values = _band(file, tiff, band or 1, source)
            place, crs, unit = tiff.transform, tiff.crs, tiff.units[(band or 1) - 1] or ""
    except rasterio.errors.RasterioError as error:
        reason = re.sub(r"\S*map\.tif\S* ?", "", str(error))
        raise file.error(f"it is not a readable GeoTIFF ({reason}).") from None
    if place.b or place.d:
        raise file.error("the raster is rotated. Warp it to north-up first.")
    if place.is_identity and not crs:
        raise file.error("it has no coordinates, so its cells have no size. Export it as a GeoTIFF.")
    rows, columns = values.shape
    west, north = min(place.c, place.c + place.a * columns), max(place.f, place.f + place.e * rows)
    values = values[:: -1 if place.e > 0 else 1, :: -1 if place.a < 0 else 1]
    file.facts["layout"] = "GeoTIFF"
    if beside := file.sidecar(".aux"):
        file.warn(f"{beside.path.name} is not read. If it holds the no-data code, list that under missing")
    return Raster(values, west, north, abs(place.a), abs(place.e), crs.to_wkt() if crs else "", unit)


def _band(file: InputFile, tiff: Any, band: int, source: DepthSource | None) -> np.ndarray:
    """A band's values. Codes for no-data are taken out first, as scaling would hide them."""
    if tiff.tags(ns="OVERVIEWS"):  # GDAL opens the file named there as soon as it looks for no-data
        raise file.error("it refers to overviews elsewhere, which are not fetched. Save it without them.")
    stored = tiff.read(band, masked=True)
    values = _without_codes(stored.astype(float).filled(np.nan), source)
    if beside := file.sidecar(".msk"):
        with systems.opened(beside.read_bytes() or b"empty", "GTiff", {}) as mask:
            if mask.shape != tiff.shape:
                raise beside.error(
                    f"it has other cells than {file.path.name}. Remove it, or save both again."
                )
            values[mask.read(min(band, mask.count)) == 0] = np.nan
    scale, offset = tiff.scales[band - 1], tiff.offsets[band - 1]
    if source is not None and stored.dtype.kind in "iu":
        values = _without_largest(file, values, np.iinfo(stored.dtype).max, source)
    present = values[np.isfinite(values)]
    if (
        source
        and (scale, offset) != (1, 0)
        and len(present)
        and (problem := codes.suspect(present, source)[1])
    ):
        raise file.error(problem)
    return values * scale + offset


def _without_largest(file: InputFile, values: np.ndarray, largest: int, source: DepthSource) -> np.ndarray:
    """The largest number that a type holds stands for no-data, though a byte may be using it."""
    if largest > 255:
        return np.where(values == largest, np.nan, values)
    near = np.unique(values[values > 0.9 * largest]).tolist()
    if near == [largest] and "missing" not in source.model_fields_set:
        raise file.error(
            f"{largest} looks like a code for no value. Set missing = {largest}, or [] if it is real."
        )
    return values


def _esri(file: InputFile, text: str) -> Raster:
    lines, header = [line for line in text.split("\n") if line.strip()], {}
    try:
        while lines and (match := _ESRI_KEY.fullmatch(lines[0].strip())):
            header[match[1].lower()] = float(match[2].replace(",", "."))
            del lines[0]
        columns, rows = int(header["ncols"]), int(header["nrows"])
        width, height = (header.get(key) or header["cellsize"] for key in ("dx", "dy"))
        west = header["xllcorner"] if "xllcorner" in header else header["xllcenter"] - width / 2
        south = header["yllcorner"] if "yllcorner" in header else header["yllcenter"] - height / 2
        values = np.array(" ".join(lines).replace(",", ".").split(), float)
    except KeyError as error:
        raise file.error(f"the grid's header lacks {error.args[0]}.") from None
    except (ValueError, OverflowError) as error:
        raise file.error(f"the grid holds something that is not a number ({error}).") from None
    if len(values) != rows * columns or min(width, height) <= 0:
        raise file.error(
            f"it has {len(values):,} values, but its header promises {rows} rows of {columns}, of a size above 0."
        )
    values[values == header.get("nodata_value")] = np.nan
    file.facts["layout"] = "ESRI ASCII grid"
    return Raster(values.reshape(rows, columns), west, south + rows * height, width, height)


def _without_codes(values: np.ndarray, source: DepthSource | None) -> np.ndarray:
    """NaN for the listed no-data codes, and the usual ones, which files often use without declaring them."""
    own = [code for code in codes.listed(source) if not isinstance(code, str)] if source else []
    coded = codes.among(values, (*codes.CERTAIN, -32768, -32767, *own))
    return np.where(coded | ~(np.abs(values) < 1e30), np.nan, values)


def in_metres(file: InputFile, raster: Raster) -> tuple[Raster, float]:
    """The raster, projected if it is in degrees, and the metres in a unit of its coordinates."""
    if not raster.crs:
        size, height = max(raster.width, raster.height), len(raster.values) * raster.height
        tiny = size < 0.05 or (size < 1 and height < 10 and raster.west != 0)
        if tiny and abs(raster.west) <= 360 and abs(raster.north) <= 90:
            raise file.error(systems.DEGREES)
        return raster, 1.0
    system = systems.system(raster.crs)
    if system.is_geographic:
        from rasterio.warp import calculate_default_transform

        rows, columns = raster.values.shape
        box = (
            raster.west,
            raster.north - rows * raster.height,
            raster.west + columns * raster.width,
            raster.north,
        )
        zone = systems.utm_zone(np.array(box[::2]), np.array(box[1::2]))
        place, columns, rows = calculate_default_transform(system, zone, columns, rows, *box)
        target = Raster(np.empty((rows, columns)), place.c, place.f, place.a, -place.e, zone, raster.unit)
        file.warnings.append(f"the grid is in degrees, and was projected to {zone}")
        raster, system = warp(raster, target), systems.system(zone)
    elif system.is_projected:
        rows, columns = raster.values.shape
        middle = raster.west + raster.width * columns / 2, raster.north - raster.height * rows / 2
        systems.require_true_areas(file, system, *middle)
    file.facts["coordinates"] = ":".join(system.to_authority() or [system.to_proj4()])
    return replace(raster, crs=system.to_wkt()), system.linear_units_factor[1] if system.is_projected else 1.0


def project_points(x: np.ndarray, y: np.ndarray, crs: str) -> tuple[np.ndarray, np.ndarray, str]:
    """Points in a system that has true areas, and that system: their own if it does, else their UTM zone."""
    system = systems.system(crs)
    if not (system.is_geographic or system.to_dict().get("proj") in ("merc", "webmerc")):
        return x, y, crs
    zone = systems.utm_zone(
        *((x, y) if system.is_geographic else systems.transformed(x, y, crs, "EPSG:4326"))
    )
    return *systems.transformed(x, y, crs, zone), zone


def warp(source: Raster, target: Raster, average: bool = False) -> Raster:
    """The source's values on the target's cells."""
    from rasterio.warp import Resampling, reproject

    values = np.full(target.values.shape, np.nan)
    both = bool(source.crs and target.crs)
    reproject(
        np.ascontiguousarray(source.values),
        values,
        src_transform=source.transform,
        dst_transform=target.transform,
        src_crs=systems.system(source.crs) if both else "EPSG:3857",  # any flat system will do for both
        dst_crs=systems.system(target.crs) if both else "EPSG:3857",
        src_nodata=np.nan,
        dst_nodata=np.nan,
        resampling=Resampling.average if average else Resampling.nearest,
    )
    return replace(target, values=values)


def resample(raster: Raster, size: float) -> Raster:
    """Square cells of a new size. One belongs to the lake if at least half of it did."""
    rows, columns = raster.values.shape
    shape = math.ceil(rows * raster.height / size - 1e-9), math.ceil(columns * raster.width / size - 1e-9)
    within_limit("cells", shape[0] * shape[1], "Make lake.cell_size larger.")
    target = replace(raster, values=np.empty(shape), width=size, height=size)
    margin = (0, math.ceil(size / raster.height)), (0, math.ceil(size / raster.width))
    present = replace(raster, values=np.pad(np.isfinite(raster.values).astype(float), margin))
    covered = warp(present, target, average=True).values >= 0.5
    return replace(target, values=np.where(covered, warp(raster, target, average=True).values, np.nan))


def raster_of(geometry: Geometry, values: np.ndarray) -> Raster:
    width, height = (size / geometry.metres_per_unit for size in geometry.cell_size)
    return Raster(values, *geometry.origin, width, height, geometry.crs)


def write_geotiff(path: Path, bands: dict[str, np.ndarray], transform: tuple, crs: str, unit: str) -> None:
    import rasterio

    rows, columns = next(iter(bands.values())).shape
    profile = {"driver": "GTiff", "dtype": "float32", "nodata": np.nan, "compress": "deflate"}
    place = {"crs": crs or None, "transform": rasterio.Affine.from_gdal(*transform)}
    with rasterio.MemoryFile() as memory:
        with memory.open(height=rows, width=columns, count=len(bands), **profile, **place) as tiff:
            tiff.write(np.array(list(bands.values()), np.float32))
            tiff.descriptions, tiff.units = tuple(bands), (unit,) * len(bands)
        path.write_bytes(memory.read())
