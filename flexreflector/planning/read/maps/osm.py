"""OpenStreetMap's nodes, ways and relations, from its XML or from Overpass, as shapes."""

from typing import Any

import shapely

from ....checks import Pair
from ...globe import WGS84
from .layer import NOWHERE, OPENSTREETMAP, Feature, Layer, coordinate, layer_of, tags_of


class Elements:
    """They may come in any order, and a way's points may be named or given in place."""

    def __init__(self) -> None:
        self.nodes: dict[str, Pair] = {}
        self.ways: dict[str, dict[str, Any]] = {}
        self.features: list[dict[str, Any]] = []

    def add(self, element: dict[str, Any]) -> None:
        """An element as Overpass's JSON has it."""
        if element["type"] == "node" and "lat" in element:
            self.nodes[str(element["id"])] = _place(element)
        tags = element.get("tags") or {}
        kept = ("type", "lat", "lon", "nodes", "geometry", "members")
        brief = {key: element[key] for key in kept if key in element} | {"tags": tags}
        if element["type"] == "way" and (tags or str(element["id"]) not in self.ways):
            self.ways[str(element["id"])] = brief
        is_area = tags.get("type") == "multipolygon"
        if {"way": tags, "node": "name" in tags, "relation": is_area}.get(element["type"]):
            self.features.append(brief)

    def layer(self, name: str, remark: str) -> Layer:
        """Overpass sends what it has found when it runs out of time or memory, with a remark."""
        if "error" in remark:
            raise ValueError(
                f"is incomplete: Overpass stopped with {remark.strip()[:120]!r}; "
                "download it again, for a smaller area or with a longer timeout"
            )
        anchors = [next(iter(self._points(feature)), NOWHERE) for feature in self.features]
        return layer_of(name, WGS84, anchors, self._feature, OPENSTREETMAP)

    def _feature(self, index: int) -> Feature:
        element = self.features[index]
        return self._shape(element), tags_of({"osm_id": "-", **element["tags"]})

    def _members(self, relation: dict[str, Any]) -> list[dict[str, Any]]:
        ways = (member for member in relation.get("members", []) if member["type"] == "way")
        return [way if "geometry" in way else self.ways.get(str(way["ref"]), way) for way in ways]

    def _points(self, element: dict[str, Any]) -> list[Pair]:
        """Those that the file has. An extract may cut a way short."""
        if element["type"] == "relation":
            return [point for way in self._members(element) for point in self._points(way)]
        if element["type"] == "node":
            return [_place(element)] if "lat" in element else []
        if "geometry" in element:
            return [_place(point) for point in element["geometry"] if point]
        return [self.nodes[ref] for ref in map(str, element.get("nodes", [])) if ref in self.nodes]

    def _shape(self, element: dict[str, Any]) -> Any:
        if element["type"] == "relation":
            lines = [line for way in self._members(element) if (line := self._shape(way))]
            area = shapely.build_area(shapely.union_all([line for line in lines if line.length]))
            return None if area is None or area.is_empty else area
        points = self._points(element)
        if element["type"] == "node":
            return shapely.Point(points[0]) if points else None
        refs = element.get("nodes") or [0, 1]
        if refs[0] == refs[-1] and points and points[0] != points[-1]:
            points.append(points[0])
        return shapely.LineString(points) if len(points) > 1 else None


def _place(node: dict[str, Any]) -> Pair:
    lon, lat = coordinate(node.get("lon")), coordinate(node.get("lat"))
    if abs(lon) > 180 or abs(lat) > 90:
        raise ValueError(f"a node's place is not on the globe: {lat:g}, {lon:g}")
    return lon, lat
