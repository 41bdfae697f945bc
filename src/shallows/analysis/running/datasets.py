"""Building results: variables with their attributes, and the summary that goes with them."""

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from shallows.core.declarations import Output, Parameter
from shallows.core.protocol import Model


def variable(dims: str | tuple[str, ...], values: Any, meaning: str, unit: str = "") -> xr.Variable:
    return xr.Variable(dims, np.asarray(values), {"long_name": meaning} | ({"units": unit} if unit else {}))


def described(dims: str | tuple[str, ...], values: Any, declared: Output | Parameter) -> xr.Variable:
    """A variable with the attributes of its declaration."""
    found = variable(dims, values, declared.meaning, declared.unit)
    if isinstance(declared, Output):
        found.attrs |= {"flux": int(declared.flux), "headline": int(declared.headline)}
    return found


def words(dims: str | tuple[str, ...], values: Any, meaning: str) -> xr.Variable:
    return variable(dims, np.array(values, dtype=object), meaning)


def time_axis(model: Model, days: np.ndarray, name: str = "time") -> xr.Variable:
    """Dates on the real calendar; otherwise the days that have passed."""
    if model.calendar.start is None:
        return variable(name, days + 1, "Days since the start, at the end of the day", "d")
    dates = model.calendar.dates(days).astype("datetime64[s]")
    return xr.Variable(name, dates, {"standard_name": "time", "long_name": "Date, at the end of the day"})


def places(model: Model) -> dict[str, xr.Variable]:
    """Where a model's cells are: their depths and, on a map, its coordinates."""
    geometry, cells = model.geometry, model.axes["cell"]
    if geometry is None:
        return {"bed_depth": variable("cell", cells.values, cells.meaning, cells.unit)}
    found = {"bed_depth": variable(("y", "x"), geometry.raster(cells.values), cells.meaning, cells.unit)}
    unit = "m" if geometry.metres_per_unit == 1 else f"{geometry.metres_per_unit!r} m"
    for name, values in (("x", geometry.x), ("y", geometry.y)):
        found[name] = variable(name, values, f"{name} of the cell's centre", unit)
        found[name].attrs |= {"standard_name": f"projection_{name}_coordinate", "axis": name.upper()}
    if not geometry.transect:
        width, height = (size / geometry.metres_per_unit for size in geometry.cell_size)
        transform = geometry.origin[0], width, 0, geometry.origin[1], 0, -height
        system = {"crs_wkt": geometry.crs, "spatial_ref": geometry.crs} if geometry.crs else {}
        found["crs"] = xr.Variable(
            (), 0, {"GeoTransform": " ".join(repr(float(n)) for n in transform)} | system
        )
    return found


def result(variables: dict[str, Any], summary: dict[str, Any], notes: list[str], **about: Any) -> xr.Dataset:
    """`about` becomes attributes. The summary travels with the data, as JSON."""
    return xr.Dataset(
        variables, attrs=about | {"summary": as_json(summary | {"notes": list(dict.fromkeys(notes))})}
    )


def as_json(value: Any) -> str:
    return json.dumps(json_ready(value))


def json_ready(value: Any) -> Any:
    """Plain Python values, with None for what is not finite."""
    if isinstance(value, dict):
        return {str(key): json_ready(item) for key, item in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value, np.array(None)).tolist()
    if isinstance(value, np.ndarray | np.generic):
        return json_ready(value.tolist())
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
