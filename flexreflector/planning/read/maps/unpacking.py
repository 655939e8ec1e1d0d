"""Open a map file safely: unpack it within limits, and tell its kind by its contents.

GDAL picks a driver by a file's contents, whatever its name, and some drivers follow links to other
files or to the network. So it sees only copies, under our own names, of binary files whose
signature is right. Text is parsed here, by parsers that follow nothing.
"""

import gzip
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from ...progress import Progress, stages
from .gdalmaps import gdal_layers
from .geojson import MAX_STREAMED, json_layer
from .layer import Layer
from .xmlmaps import xml_layer

MAX_BYTES = 200_000_000
KINDS = "GeoJSON, KML, KMZ, a GeoPackage, a shapefile, or OpenStreetMap's XML, PBF or JSON"
SIDE_FILES = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal",)}
ENDINGS = (".kml", ".shp", ".gpkg", ".geojson", ".geojsonl", ".geojsons", ".osm", ".pbf")


class Member(NamedTuple):
    """A file, on disk or in an archive."""

    open: Callable[[], IO[Any]]
    size: int


def layers_in(path: Path, folder: Path, progress: Progress) -> list[Layer]:
    """The copies go into `folder`, which must stay until the layers have been loaded."""
    if not path.is_file():
        raise ValueError("there is no such file; a path is relative to the site file")
    sides = SIDE_FILES.get(path.suffix.lower(), ())
    near = (path.with_suffix(spelt) for side in sides for spelt in (side, side.upper()))
    files = {
        file.name.lower(): Member(partial(file.open, "rb"), file.stat().st_size)
        for file in (path, *near)
        if file.is_file()
    }
    try:
        with path.open("rb") as file:
            if file.read(2) == b"PK":
                return _unzipped(zipfile.ZipFile(file), folder, progress)
        return _layers(path.name.lower(), files, folder / "0", progress)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, RuntimeError, EOFError) as error:
        raise ValueError(f"cannot be unpacked ({error}); save it again") from None


def _unzipped(archive: zipfile.ZipFile, folder: Path, progress: Progress) -> list[Layer]:
    listed = archive.infolist()
    _refuse_large(sum(one.file_size for one in listed), MAX_BYTES, " when unpacked")
    if {one.compress_type for one in listed} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise RuntimeError("its compression is unusual")
    files = {
        one.filename.lower(): Member(partial(archive.open, one), one.file_size) for one in listed
    }
    # Names that begin with ._ are macOS's own records.
    maps = [name for name in files if name.endswith(ENDINGS) and "/._" not in f"/{name}"]
    if not maps:
        raise ValueError(f"holds no map; give {KINDS}")
    layers = []
    for number, report in enumerate(stages(progress, *[1] * len(maps))):
        layers += _layers(maps[number], files, folder / str(number), report, may_inflate=False)
    return layers


def _refuse_large(size: int, limit: float, state: str = "") -> None:
    if size > limit:
        raise ValueError(
            f"is {size / 1e6:.0f} MB{state}, and the limit is {limit / 1e6:.0f} MB; "
            "cut it down to the district round the site"
        )


def _layers(
    name: str, files: dict[str, Member], stem: Path, progress: Progress, may_inflate: bool = True
) -> list[Layer]:
    called, size = PurePosixPath(name).name.partition(".")[0], files[name].size
    with files[name].open() as raw:
        is_packed = raw.read(2) == b"\x1f\x8b" and may_inflate
        raw.seek(0)
        file: Any = gzip.GzipFile(fileobj=raw) if is_packed else raw
        start = file.read(4000).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe\x1e \t\r\n")
        file.seek(0)
        if start.startswith(b"PAR1"):
            raise ValueError(
                "is GeoParquet, which is not read; ask overturemaps for -f geojsonseq, or convert "
                "it with: ogr2ogr -f GeoJSON map.geojson map.parquet"
            )
        # GeoJSON packs to about a fifth. Overpass's JSON must be held whole.
        streamed = MAX_STREAMED / (5 if is_packed else 1)
        is_streamed = start.startswith(b"{") and b'"elements"' not in start
        _refuse_large(
            sum(one.size for one in files.values()), streamed if is_streamed else MAX_BYTES
        )
        if start.startswith(b"{"):
            return [json_layer(called, file, stem, lambda: progress(raw.tell() / size))]
        data = file.read(MAX_BYTES + 1)
    _refuse_large(len(data), MAX_BYTES, " or more when unpacked")
    if start.startswith(b"<"):
        if layer := xml_layer(called, data, progress):
            return [layer]
        raise ValueError(f"is XML, but not KML or OpenStreetMap's; give {KINDS}")
    suffix = _binary_kind(name, data)
    for side in SIDE_FILES.get(suffix, ()):
        if member := files.get(name.removesuffix(suffix) + side):
            with member.open() as file:
                stem.with_suffix(side).write_bytes(file.read(member.size))
        elif side in (".shx", ".dbf"):
            raise ValueError(f"a shapefile needs its {side} file beside it")
    stem.with_suffix(suffix).write_bytes(data)
    return gdal_layers(called, stem.with_suffix(suffix))


def _binary_kind(name: str, data: bytes) -> str:
    if data.startswith(b"SQLite format 3\0") and data[68:70] == b"GP":
        return ".gpkg"
    if data.startswith(b"\0\0\x27\x0a") and name.endswith(".shp"):
        return ".shp"
    if data.startswith(b"\0\0\0") and data[4:15] == b"\x0a\x09OSMHeader":
        return ".pbf"
    raise ValueError(f"is not a map that can be read; give {KINDS}")
