"""Results on disk: written all at once or not at all, and read back."""

import csv
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shallows.core.errors import InputError
from shallows.io.documents import require_format

if TYPE_CHECKING:
    import xarray as xr

#: The version of the layout of result.nc, saved state included.
FORMAT = 1
CHECKPOINT = "batches.sqlite"
#: The first line of every scenario that this package writes.
WRITTEN_BY = "# Written by shallows"
_FILES = (
    "result.nc",
    "summary.json",
    "summary.csv",
    "report.html",
    "scenario.toml",
    "fitted.toml",
    "biomass.tif",
)
_STAGING = ".writing-"


def claim(folder: Path, reuse: bool) -> None:
    """Make sure that results can go into a folder, without creating or changing anything."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing} is a file, so results cannot go to {folder}. Name a folder.")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is not writable. Name another folder with -o.")
    for name in ("scenario.toml", "fitted.toml"):
        path = folder / name
        if path.is_file() and not path.read_bytes().startswith(WRITTEN_BY.encode()):
            raise InputError(
                f"{path} is a file of your own, which results would replace. Name another folder."
            )
    if not reuse and any((folder / name).exists() for name in (*_FILES, CHECKPOINT)):
        raise InputError(
            f"{folder} already holds results. Name another folder, or add --overwrite to replace "
            "them or --resume to go on with them."
        )


@contextmanager
def staged(folder: Path, stale_figures: list[str]) -> Iterator[Path]:
    """A place to write in. Only when all is written do the files move into the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for leftover in folder.glob(f"{_STAGING}*"):
        shutil.rmtree(leftover, ignore_errors=True)
    stage = Path(tempfile.mkdtemp(prefix=_STAGING, dir=folder))
    try:
        yield stage
        written = [path.relative_to(stage) for path in sorted(stage.rglob("*")) if path.is_file()]
        for name in written:
            with (stage / name).open("r+b") as file:
                os.fsync(file.fileno())
            (folder / name).parent.mkdir(exist_ok=True)
        stale = {Path(name) for name in (*_FILES, *stale_figures)}.difference(written)
        _move_in(stage, folder, [*written, *sorted(stale)])
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _move_in(stage: Path, folder: Path, names: list[Path]) -> None:
    """Replace or remove each file. If one fails, as when Excel has it open, the others are put back."""
    earlier = {name: stage / f".earlier-{n}" for n, name in enumerate(names) if (folder / name).is_file()}
    for name, kept in earlier.items():
        try:
            kept.hardlink_to(folder / name)
        except OSError:  # not every file system has links
            shutil.copy2(folder / name, kept)
    changed = []
    try:
        for name in names:
            if (stage / name).exists():
                (stage / name).replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
            changed.append(name)
    except BaseException:
        for name in changed:
            if name in earlier:
                earlier[name].replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        raise


def write_netcdf(result: "xr.Dataset", path: Path) -> None:
    encoding: dict[Any, dict[str, Any]] = {name: {"_FillValue": None} for name in result.coords}
    for name, values in result.data_vars.items():
        if values.size > 50_000 and values.dtype.kind == "f" and not str(name).startswith("state."):
            encoding[name] = {"zlib": True, "complevel": 1}
    try:
        result.drop_encoding().to_netcdf(path, engine="netcdf4", encoding=encoding)
    except RuntimeError as error:  # how the NetCDF library reports a full disk
        raise OSError(f"{path.name} could not be written ({error})") from None


def read_netcdf(path: Path) -> "xr.Dataset":
    import xarray as xr

    file = path / "result.nc" if path.is_dir() else path
    if not file.is_file():
        raise InputError(f"There is no result at {file}.")
    try:
        result = xr.load_dataset(file.resolve(), engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{file} is not a readable result ({error}).") from None
    if "shallows_format" not in result.attrs:
        raise InputError(f"{file} was not written by shallows.")
    require_format(result.attrs["shallows_format"], FORMAT, str(file))
    return result


def write_csv(rows: list[dict[str, Any]], path: Path) -> None:
    """Rows as CSV. Text that a spreadsheet would take for a formula gets an apostrophe."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            # In much of Europe a spreadsheet starts a new cell at a semicolon.
            return re.sub(r'(^|[;\t\r\n])(?=[ "]*[-=+@])', r"\1'", value)
        return "" if isinstance(value, float) and np.isnan(value) else value

    columns = list(dict.fromkeys(name for row in rows for name in row))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell, columns))
        writer.writerows([cell(row.get(name)) for name in columns] for row in rows)


def write_final_map(result: "xr.Dataset", path: Path) -> None:
    """The last biomass maps as a GeoTIFF: all plants, then a band for each species."""
    maps = {str(name): v.values[-1] for name, v in result.items() if v.dims == ("map_year", "y", "x")}
    if "crs" not in result or not maps:
        return
    from shallows.io.rasters import write_geotiff

    place = result["crs"].attrs
    bands = {"lake.biomass": np.sum(list(maps.values()), axis=0)}
    bands |= {name.removesuffix("_map"): values for name, values in maps.items()}
    transform = tuple(map(float, place["GeoTransform"].split()))
    write_geotiff(path, bands, transform, place.get("crs_wkt", ""), "g/m2")
