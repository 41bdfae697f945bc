"""The shapes and attributes in a shapefile, a GeoPackage or GeoJSON.

GDAL sees only a copy of the parts that hold data, so that nothing in a file can lead it elsewhere.
"""

import io
import json
import re
import sqlite3
import tempfile
import warnings
import zipfile
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shallows.core.errors import suggestion
from shallows.io.files import InputFile, encoding_of
from shallows.io.tables import formats

_PARTS = (".shx", ".dbf", ".cpg", ".prj")


@dataclass(frozen=True)
class Features:
    #: Shapely's, one for each row of the attributes.
    shapes: np.ndarray
    attributes: pd.DataFrame
    #: As the file gives it; '' if it does not.
    crs: str

    @property
    def dimension(self) -> int:
        """0 for points, 1 if there are lines, 2 if there are polygons."""
        import shapely

        return int(shapely.get_dimensions(self.shapes).max())


def read_features(file: InputFile, data: bytes, layer: str | None) -> Features:
    """The layer of this name, or the only one."""
    layers = read_layers(file, data)
    if layer is None and len(layers) > 1:
        names = " or ".join(f'"{name}"' for name in layers)
        raise file.error(f"it has several layers. Pick one with layer = {names}.")
    if layer is not None and layer not in layers:
        raise file.error(f"it has no layer '{layer}'. {suggestion(layer, layers)}")
    name = layer or next(iter(layers))
    file.facts["layout"] = f"{formats.gis_format(data)}, layer {name}"
    return layers[name]


def read_layers(file: InputFile, data: bytes) -> dict[str, Features]:
    """Those that have shapes, by name."""
    kind = formats.gis_format(data)
    try:
        import pyogrio
        import shapely
    except ImportError:
        raise file.error(f'it is a {kind} file, which needs the extra "gis": pip install ".[gis]"') from None
    unreadable = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError)
    try:
        with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
            if kind == "GeoJSON":
                layers = {file.path.stem: _geojson(json.loads(file.decode(data)))}
            elif kind == "GeoPackage":
                layers = _geopackage(data, Path(name, "map.gpkg"))
            else:
                layers = _shapefiles(file, data, Path(name, "map.shp"))
    except (*unreadable, sqlite3.Error, zipfile.BadZipFile, json.JSONDecodeError) as error:
        reason = str(error).replace(name, "")
        raise file.error(f"it is not a readable {kind} file ({reason}). Export it again.") from None
    layers = {name: each for name, each in layers.items() if len(each.shapes) and each.dimension >= 0}
    if not layers:
        raise file.error("it holds no points, lines or polygons.")
    return layers


def _geojson(document: Any) -> Features:
    import shapely

    try:
        listed = document.get("features", [document if "geometry" in document else {"geometry": document}])
        shapes = [each["geometry"] and json.dumps(each["geometry"]) for each in listed]
        attributes = pd.DataFrame([each.get("properties") or {} for each in listed], dtype=object)
        named = (document.get("crs") or {}).get("properties", {})
        crs = str(named.get("name") or named.get("href") or "EPSG:4326")
    except (AttributeError, KeyError, TypeError) as error:
        raise shapely.errors.ShapelyError(f"not a list of features: {error}") from None
    return Features(shapely.from_geojson(np.array(shapes, object)), attributes, crs)


def _geopackage(data: bytes, copy: Path) -> dict[str, Features]:
    import pyogrio

    copy.write_bytes(data)
    with closing(sqlite3.connect(copy)) as database:  # views and virtual tables can open other sources
        database.executescript("PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE NOT rootpage")
    return {name: _layer(copy, name) for name, shape in pyogrio.list_layers(copy) if shape}


def _shapefiles(file: InputFile, data: bytes, copy: Path) -> dict[str, Features]:
    layers = {}
    for name, parts in _parts(file, data).items():
        if lacking := [name + ending for ending in (".shx", ".dbf") if not parts.get(ending)]:
            raise file.error(f"a shapefile comes in parts. Put {' and '.join(lacking)} beside it.")
        if formats.gis_format(parts[".shp"]) != "shapefile" or parts[".shp"].startswith(b"PK"):
            raise file.error(f"{name}.shp is not a shapefile.")
        for ending in (".shp", ".shx", ".dbf", ".cpg"):
            copy.with_suffix(ending).write_bytes(parts.get(ending, b""))
        found = _layer(copy, None)
        crs = parts.get(".prj", b"")
        layers[name] = replace(found, crs=crs.decode(encoding_of(crs), "replace").strip())
    return layers


def _parts(file: InputFile, data: bytes) -> dict[str, dict[str, bytes]]:
    """For each shapefile, beside this file or zipped in it, its parts by their endings."""
    if not data.startswith(b"PK"):
        beside = {ending: part.read_bytes() for ending in _PARTS if (part := file.sidecar(ending))}
        return {file.path.stem: beside | {".shp": data}}
    archive, found = zipfile.ZipFile(io.BytesIO(data)), {}
    names = {name.lower(): name for name in formats.members(archive)}
    for stem in (name[:-4] for name in names.values() if re.search(r"(?i)\.shp$", name)):
        found[stem] = {
            ending: formats.all_of(file, archive.open(names[stem.lower() + ending]))
            for ending in (".shp", *_PARTS)
            if stem.lower() + ending in names
        }
    return found


def _layer(path: Path, name: str | None) -> Features:
    import shapely
    from pyogrio.raw import read

    about, _, shapes, columns = read(path, layer=name, datetime_as_string=True)
    attributes = pd.DataFrame(dict(zip(about["fields"], columns, strict=True)), index=range(len(shapes)))
    return Features(shapely.from_wkb(shapes), attributes, about["crs"] or "")


def as_columns(features: Features) -> pd.DataFrame:
    """The attributes, with the x and y of points and the z of shapes that have one."""
    import shapely

    columns, shapes = {}, features.shapes
    if features.dimension == 0:
        middles = shapely.centroid(shapes)
        middles[shapely.is_empty(middles)] = None
        columns = {"x": shapely.get_x(middles), "y": shapely.get_y(middles)}
    points, owner = shapely.get_coordinates(shapes, include_z=True, return_index=True)
    heights = pd.Series(points[:, 2]).groupby(owner)
    has_depths = any(
        re.fullmatch(r"(?i).*(depth|diepte|tiefe|elev).*|z", name) for name in features.attributes
    )
    if np.nan_to_num(points[:, 2]).any() and not has_depths:
        columns["z"] = heights.first().where(heights.nunique() == 1).reindex(range(len(shapes))).to_numpy()
    kept = [name for name in features.attributes if name.lower() not in columns]
    return features.attributes[kept].assign(**columns)
