"""KML and OpenStreetMap's XML, one element at a time. No link or outside entity is followed."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, iterparse

import shapely

from ....checks import Pair
from ...globe import WGS84
from ...progress import Progress
from .layer import Feature, Layer, coordinate, layer_of, tags_of
from .osm import Elements

KML_ROOTS = ("kml", "Document", "Folder", "Placemark")
# Programs write KML with prefixes that they never declare, as in <gx:Track xsi:type="...">.
PREFIX = re.compile(rb"(?<=<)(/?)\w+:|(?<=\s)(?!xml)\w+:(?=\w+=)")


def xml_layer(name: str, data: bytes, progress: Progress) -> Layer | None:
    """None if it is neither kind."""
    is_osm, placemarks, elements, remark = b"<osm" in data[:2000], [], Elements(), ""
    source = io.BytesIO((data if is_osm else PREFIX.sub(rb"\1", data)).lstrip())
    try:
        for count, (_, element) in enumerate(iterparse(source)):
            if count % 10_000 == 0:
                progress(source.tell() / len(data))
            element.tag = element.tag.rpartition("}")[2]
            if element.tag == "remark":
                remark += element.text or ""
            elif element.tag == "Placemark":
                placemarks.append(_placemark(element))
                element.clear()
            elif element.tag in ("node", "way", "relation"):
                if element.get("action") != "delete" and element.get("visible") != "false":
                    elements.add(_as_overpass(element))
                element.clear()
    except (ParseError, LookupError) as error:
        raise ValueError(
            f"is not valid {'OpenStreetMap XML' if is_osm else 'KML'}: {error}"
        ) from None
    if element.tag == "osm":  # the root ends last
        return elements.layer(name, remark)
    anchors = shapely.bounds([None, *(shape for shape, _ in placemarks)])[1:, :2]
    return (
        layer_of(name, WGS84, anchors, placemarks.__getitem__) if element.tag in KML_ROOTS else None
    )


def _as_overpass(element: Element) -> dict[str, Any]:
    def outline(holder: Element) -> dict[str, Any]:
        points = [point.attrib for point in holder.findall("nd")]
        refs = {"nodes": [point["ref"] for point in points if "ref" in point]}
        in_place = [point for point in points if "lat" in point]
        return {**refs, "geometry": in_place} if in_place else refs

    tags = {tag.get("k", ""): tag.get("v") for tag in element.findall("tag")}
    members = [{"type": "", "ref": ""} | m.attrib | outline(m) for m in element.findall("member")]
    own = {"id": "", **element.attrib, "type": element.tag, "tags": tags, "members": members}
    return own | outline(element)


def _placemark(element: Element) -> Feature:
    data = (*element.iter("Data"), *element.iter("SimpleData"))
    given = {tag.get("name", ""): tag.findtext("value", tag.text) for tag in data}
    tags = tags_of(given) | tags_of({"name": element.findtext("name")})
    try:
        shapes = [*_shapes(element)]
    except ValueError as error:
        raise ValueError(f"the placemark {tags.get('name', '')[:60]!r}: {error}") from None
    return shapely.GeometryCollection(shapes) if shapes else None, tags


def _shapes(placemark: Element) -> Iterator[Any]:
    bounding = placemark.findall(".//Polygon//LinearRing")
    for element in placemark.iter():
        if element.tag == "Polygon":
            outer, inner = (_rings(element, side) for side in ("outer", "inner"))
            yield from (shapely.Polygon(ring, inner) for ring in outer[:1])
        elif element.tag in ("Point", "LineString", "LinearRing") and element not in bounding:
            points = _points(element)
            if element.tag == "LinearRing" and points[:1] != points[-1:]:
                points.append(points[0])
            if points:
                yield shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])


def _rings(polygon: Element, side: str) -> list[list[Pair]]:
    rings = map(_points, polygon.findall(f"{side}BoundaryIs/LinearRing"))
    return [ring for ring in rings if len({*ring}) > 2]


def _points(element: Element) -> list[Pair]:
    texts = re.sub(r"\s*,\s*", ",", element.findtext("coordinates", "")).split()
    return [
        (coordinate(lon), coordinate(lat)) for lon, lat, *_ in (f"{t},".split(",") for t in texts)
    ]
