"""GeoJSON, whole or one feature to a line, and Overpass's JSON.

The features are parsed one at a time and put by on disk. Only their places are kept, so memory
follows what lies near the site and not the size of the file.
"""

import codecs
import marshal
import re
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import ijson
import shapely
from shapely.geometry import shape as shape_of

from ....checks import Pair
from ....files import encoding_of
from ...globe import WGS84
from ..quantities import printable
from .layer import NOWHERE, OPENSTREETMAP, Feature, Layer, coordinate, layer_of, tags_of
from .osm import Elements

# In bytes: the most text that is read, how much of it shows the encoding, and how much at once.
MAX_STREAMED, SAMPLE, CHUNK = 1_500_000_000, 4_000_000, 64_000
HEAD = {"attribution", "copyright", "remark", "crs", "crs.properties.name", "crs.properties.code"}


def json_layer(name: str, file: IO[bytes], store: Path, report: Callable[[], None]) -> Layer:
    """`store` must stay until the layer has been loaded."""
    end = file.read(SAMPLE).rfind(b'"')  # the sample must not end within a character
    file.seek(0)
    encoding, head = encoding_of(file.read(end + end % 2), name), dict[str, Any]()

    def events() -> Iterator[tuple[str, str, Any]]:
        text = ijson.from_iter(_chunks(file, encoding, report))
        for event in ijson.parse(text, multiple_values=True, use_float=True):
            if event[0] in HEAD and event[2] is not None:
                head[event[0]] = event[2]
            yield event

    starts, anchors, elements = array("q"), array("d"), Elements()
    with _as_geojson_errors(), store.open("wb") as kept:
        # The first object either has a list of features, or ends without one and is a feature.
        ends = ("features", "elements", None)
        key = next(v for at, kind, v in events() if not at and kind != "start_map" and v in ends)
        for item in ijson.items(events(), f"{key}.item" if key else ""):
            if key == "elements":
                elements.add(item)
            else:
                starts.append(kept.tell())
                anchors.extend(_anchor(_geometry_of(item)))
                kept.write(marshal.dumps(item))
    if key == "elements":
        return elements.layer(name, str(head.get("remark", "")))

    def feature(index: int) -> Feature:
        with _as_geojson_errors(), store.open("rb") as kept:
            kept.seek(starts[index])
            tags = tags_of((item := marshal.load(kept)).get("properties") or {})
            own = {"id": str(item["id"])} if "has_parts" in tags and "id" in item else {}
            return _shape(_geometry_of(item)), own | tags

    stated = printable(str(head.get("attribution") or head.get("copyright") or "")[:120])
    credit = OPENSTREETMAP if "openstreetmap" in stated.lower() else stated.rstrip(".")
    return layer_of(name, _crs(head), anchors, feature, credit)


def _chunks(file: IO[bytes], encoding: str, report: Callable[[], None]) -> Iterator[bytes]:
    """Strict JSON in UTF-8: with no marks between records, and null for Python's NaN."""
    file.seek(0)
    rest = ""
    for text in codecs.iterdecode(iter(lambda: file.read(CHUNK), b""), encoding, "replace"):
        if file.tell() > MAX_STREAMED:
            raise EOFError(f"it unpacks to more than the limit of {MAX_STREAMED / 1e6:.0f} MB")
        report()
        text = re.sub(": ?NaN", ":null", rest + text).lstrip("\ufeff").replace("\x1e", " ")
        yield text[:-4].encode() or b" "  # the rest may be the start of a NaN
        rest = text[-4:]
    yield rest.encode()


@contextmanager
def _as_geojson_errors() -> Iterator[None]:
    try:
        yield
    except (AttributeError, KeyError, IndexError, TypeError, shapely.errors.GeometryTypeError):
        raise ValueError("is not valid GeoJSON: a feature is malformed") from None
    except (ValueError, ijson.JSONError) as error:
        cause = printable(" ".join(str(error).split())).removesuffix(" (right here) ------^")
        raise ValueError(f"is not valid GeoJSON: {cause}") from None


def _crs(head: dict[str, Any]) -> str:
    named = str(head.get("crs.properties.name") or f"EPSG:{head.get('crs.properties.code')}")
    if "crs" not in head or re.search("CRS:?84$", named):
        return WGS84
    # Of a compound system, the first part gives the places and the second their altitudes.
    if not (code := re.search(r"(?i)EPSG\b[^,+]*?([0-9]{4,6})(?:$|[,+])", named[:200])):
        raise ValueError("its crs is not an EPSG code, and links are not followed")
    return f"EPSG:{code[1]}"


def _geometry_of(feature: dict[str, Any]) -> Any:
    return feature.get("geometry") if feature["type"] == "Feature" else feature


def _anchor(geometry: Any) -> Pair:
    if geometry and geometry["type"] == "GeometryCollection":
        return _anchor(geometry["geometries"] and geometry["geometries"][0])
    point = geometry and geometry["coordinates"]
    while point and isinstance(point[0], list):
        point = point[0]
    return (coordinate(point[0]), coordinate(point[1])) if point else NOWHERE


def _shape(geometry: Any) -> Any:
    if not geometry:
        return None
    if geometry["type"] == "GeometryCollection":
        return shapely.GeometryCollection([*filter(None, map(_shape, geometry["geometries"]))])
    flat = geometry | {"coordinates": _flat(geometry["coordinates"])}
    with suppress(ValueError, shapely.GEOSException):  # too few points, which is counted later
        return shape_of(flat)
    return None


def _flat(nested: Any) -> Any:
    """The same nest with no altitudes."""
    if not isinstance(nested, list):
        raise ValueError(f"{str(nested)[:40]!r} is not a list of coordinates")
    if nested and not isinstance(nested[0], list):
        return coordinate(nested[0]), coordinate(nested[1])
    return [_flat(part) for part in nested]
