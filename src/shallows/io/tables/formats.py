"""What kind of file some bytes are: one to unpack, or a format that we do not read."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from typing import Any

from shallows.core.errors import listing
from shallows.core.limits import LIMITS, within_limit
from shallows.io.files import InputFile, encoding_of

TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_GIS = {
    "shapefile": rb"\0\0\x27\x0a",
    "GeoPackage": rb"SQLite format 3\0.{52}GP",
    "GeoJSON": rb'\s*\{.*"(FeatureCollection|Feature|coordinates)"',
}
_TO_TABLE = "Export the table as CSV."
_TO_POINTS = "Export it as a GeoPackage or a GeoTIFF. QGIS does both."
_TO_EITHER = "Export the series at the lake as CSV, or a map as GeoTIFF."
_TO_GEOTIFF = "Convert it to GeoTIFF, with gdal_translate or QGIS."
#: How a file starts, what it is then, and what to do.
_NOT_READ = (
    (rb"SQLite format 3\0|.{4}Standard (Jet|ACE) DB", "a database", _TO_TABLE),
    (rb"GRIB.{3}[\x01\x02]", "a GRIB file", _TO_EITHER),
    (rb"PAR1\x15|ARROW1\0", "a Parquet or Arrow file", _TO_TABLE),
    (rb"RD[XA]\d\n|X\n\0\0\0", "an R data file", "Write the table with write.csv."),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", _TO_TABLE),
    (rb"\x03.[\x01-\x0c][\x01-\x1f]..\0\0", "a dBase table", _TO_TABLE),
    (rb"LASF.{0,30}\0", "a LAS point cloud", _TO_POINTS),
    (rb"EHFA_HEADER_TAG|DS[ABR][AB][\r\n\0-\x08]", "an Imagine or Surfer grid", _TO_GEOTIFF),
    (rb"%PDF-", "a PDF document", "Copy the table into a spreadsheet."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture, not text", "Give the numbers as CSV, or a map as GeoTIFF."),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar", "a 7z, RAR, Zstandard or tar archive", "Unpack it."),
    (rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[', "JSON", _TO_TABLE),
    (rb"\s*(<\?xml.*)?<(VRTDataset|GDAL_WMS)", "a virtual raster", _TO_GEOTIFF),
    (rb"\s*(<\?xml.*)?<(kml|gpx|\w+:FeatureCollection)", "KML, GPX or GML", _TO_POINTS),
    (rb"(?i)\s*<(!doctype html|html|table)", "a web page", "Open it in a spreadsheet and save it as CSV, or download the data again."),
    (rb"\s*<\?xml", "XML", _TO_TABLE),
)  # fmt: skip
_COMPRESSED: dict[bytes, tuple[str, Any]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}


def contents(file: InputFile) -> bytes:
    """A file's bytes, unpacked if it is compressed. A format that we do not read is refused by name."""
    data = file.read_bytes()
    try:
        data = _unpacked(file, data)
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError) as error:
        raise file.error(f"it cannot be unpacked ({error}). Unpack it yourself, or fetch it again.") from None
    if gis_format(data):
        return data
    for pattern, name, mend in _NOT_READ:
        if _starts_with(pattern, data):
            raise file.error(f"it is {name}, which is not read. {mend}")
    return data


def gis_format(data: bytes) -> str | None:
    """The name of the format, if `contents` gave one with shapes."""
    if data.startswith(b"PK\x03\x04") and zipfile.is_zipfile(stream := io.BytesIO(data)):
        return "shapefile" if _has_shapefile(zipfile.ZipFile(stream)) else None
    return next((name for name, start in _GIS.items() if _starts_with(start, data)), None)


def _starts_with(pattern: bytes, data: bytes) -> bool:
    """As bytes, or as text in any encoding."""
    head = data[:4000]
    text = head.decode(encoding_of(head), "ignore").encode()
    return any(re.match(pattern, start, re.DOTALL) for start in (head, text))


def members(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX|\.DS_Store$", name)]


def _has_shapefile(archive: zipfile.ZipFile) -> bool:
    return any(name.lower().endswith(".shp") for name in members(archive))


def _unpacked(file: InputFile, data: bytes) -> bytes:
    for pattern, (name, opened) in _COMPRESSED.items():
        if re.match(pattern, data):
            file.facts["compressed"] = name
            return all_of(file, opened(io.BytesIO(data)))
    if not data.startswith(b"PK\x03\x04"):
        return data
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = members(archive)
        if "word/document.xml" in names:
            raise file.error("it is a Word document, which is not read. Copy the table into a spreadsheet.")
        if {"[Content_Types].xml", "mimetype"} & set(names):
            return data  # a workbook
        if _has_shapefile(archive):
            return data
        if len(names) != 1:
            raise file.error(f"it is a zip archive of {listing(names)}. Unpack it, and name one file.")
        file.facts["compressed"] = f"zip, {names[0]}"
        return all_of(file, archive.open(names[0]))
    except zipfile.BadZipFile as error:
        raise file.error(f"it is not a readable workbook or zip archive ({error}). Save it again.") from None


def all_of(file: InputFile, stream: Any) -> bytes:
    with stream:
        data = stream.read(LIMITS["bytes in an input file"] + 1)
    within_limit("bytes in an input file", len(data), f"Unpack {file.path.name} and cut it down.")
    return data
