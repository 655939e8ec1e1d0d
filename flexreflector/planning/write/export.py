"""A plan as GeoJSON and as KML: the plates, the rays, the target and the coverage."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping

from ...checks import Array
from ...town.buildings import parts_of
from ..findings import Band, Drawn, Findings
from ..globe import DECIMALS, Globe
from ..site import Site
from .phrases import letter
from .templates import rendered
from .verdict import verdict

FOLDERS = {
    "plate": ("Plates", "#009e73"),
    "ray": ("Rays", "#e69f00"),
    "aim": ("Aim points", "#e69f00"),
    "transmitter": ("Transmitter", "#0072b2"),
    "wall": ("Wall", "#ffffff"),
    "target": ("Target", "#d55e00"),
    "unserved": ("Unserved", "#555555"),
    "coverage": ("Coverage", ""),
}
FILLED = ("coverage", "unserved")


class Feature(NamedTuple):
    """`heights` are those of the shape's points, above the ground."""

    kind: str
    name: str
    shape: Any
    facts: dict[str, Any]
    heights: tuple[float, ...] = ()
    colour: str = ""


def require_globe(site: Site) -> Globe:
    if site.wall.globe is None:
        raise ValueError(
            "GeoJSON and KML need a site on the globe; write its places as latitude and "
            'longitude, or say what its bare pairs are with crs = "EPSG:..." under [map]'
        )
    return site.wall.globe


def as_geojson(found: Findings, drawn: Drawn, bands: list[Band]) -> str:
    """Flat, since GeoJSON's third coordinate is not a height above the ground."""
    features = []
    for kind, name, shape, facts, _, colour in _placed(found, drawn, bands):
        properties = {"kind": kind, "name": name, **facts}
        properties["fill" if kind in FILLED else "stroke"] = colour
        geometry = mapping(_cut_at_antimeridian(shape))
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    collection = {"type": "FeatureCollection", "title": found.site.name, "features": features}
    if found.surroundings and found.surroundings.record.credit:
        collection["attribution"] = found.surroundings.record.credit
    return json.dumps(collection, allow_nan=False) + "\n"


def as_kml(found: Findings, drawn: Drawn, bands: list[Band]) -> str:
    lines = [verdict(found), *(f"Warning: {note}." for note in found.warnings)]
    if found.surroundings and found.surroundings.record.credit:
        lines.append(found.surroundings.record.credit)
    features, name = _placed(found, drawn, bands), found.site.name
    text = rendered(
        "plan.kml", name=name, lines=lines, features=features, folders=FOLDERS, filled=FILLED
    )
    return re.sub("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)  # XML has none


def _placed(found: Findings, drawn: Drawn, bands: list[Band]) -> list[Feature]:
    """The features in longitude and latitude, each with its colour."""

    def on_globe(points: Array) -> Array:
        return require_globe(found.site).to_lon_lat(points).round(DECIMALS)

    return [
        feature._replace(
            shape=shapely.orient_polygons(shapely.transform(feature.shape, on_globe)),
            colour=feature.colour or FOLDERS[feature.kind][1],
        )
        for feature in _features(found, drawn, bands)
    ]


def _features(found: Findings, drawn: Drawn, bands: list[Band]) -> Iterator[Feature]:
    from matplotlib import colormaps, colors  # loaded only when it is needed

    levels = found.site.scene.heights
    tx = (levels.tx,) if levels else ()
    rows = zip(drawn.plates.mean(axis=1), drawn.aims, found.plates, strict=True)
    for number, (centre, aim, plate) in enumerate(rows, start=1):
        mount, at_aim = ((plate.height_m,), (plate.aim_height_m or 0,)) if levels else ((), ())
        own = {key: value for key, value in plate.columns.items() if not key.startswith("wall_")}
        yield Feature(
            "plate", f"Plate {number}", shapely.Point(centre), {"plate": number} | own, mount
        )
        is_aimed = bool(np.isfinite(aim).all())  # a plate that faces away has no aim point
        ray = shapely.LineString([drawn.tx, centre, aim] if is_aimed else [drawn.tx, centre])
        heights = tx + mount + (at_aim if is_aimed else ())
        yield Feature("ray", f"Ray of plate {number}", ray, {"plate": number}, heights)
        if is_aimed:
            yield Feature("aim", f"Aim {number}", shapely.Point(aim), {"plate": number}, at_aim)
    yield Feature("transmitter", "Transmitter", shapely.Point(drawn.tx), {}, tx)
    for number, ends in enumerate(drawn.walls, start=1):
        name = f"Wall {letter(number)}" if found.site.walls == "any" else "Wall"
        yield Feature("wall", name, shapely.LineString(ends), {})
    level = found.budget.level_95_dbm
    facts: dict[str, Any] = {"site": found.site.name, "decision": found.verdict.decision}
    facts["level_95_dbm"] = round(level, 6) if np.isfinite(level) else None
    yield Feature("target", "Target", drawn.target, facts)
    if not drawn.unserved.is_empty:
        yield Feature("unserved", "Unserved", drawn.unserved, {})
    for area, low, high, rank in bands:
        name = f"below {high} dBm" if low is None else f"{low} to {high} dBm"
        limits = {"min_dbm": low, "max_dbm": high}
        colour = colors.to_hex(colormaps["viridis"](rank))
        yield Feature("coverage", name, area, limits, colour=colour)


def _cut_at_antimeridian(figure: Any) -> Any:
    """In GeoJSON a line from 179° E to 179° W would run the long way round the globe."""
    if np.ptp(shapely.get_coordinates(figure)[:, 0]) < 180:
        return figure
    whole = shapely.transform(figure, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    halves = [
        translate(whole.intersection(shapely.box(west, -90, west + 180, 90)), -2 * west)
        for west in (0, 180)
    ]
    parts, _ = parts_of(np.array(halves))
    parts = parts[shapely.get_dimensions(parts) == shapely.get_dimensions(figure)]
    several = shapely.MultiPolygon if figure.area else shapely.MultiLineString
    return shapely.orient_polygons(several(list(parts)))
