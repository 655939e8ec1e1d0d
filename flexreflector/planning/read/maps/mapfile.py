"""The shapes in a map file, with their tags, in longitude and latitude or in plain metres."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ....checks import Array
from ....town.buildings import Shapes, parts_of
from ...globe import WGS84, Globe, converted, datum_doubts, is_in_feet, system
from ...progress import Progress, unreported
from .heights import is_measured
from .layer import Box, Layer, Tags
from .unpacking import layers_in

# How layers of buildings are called, in a few languages.
BUILDING_LAYER = re.compile(
    "(?i)building|bldg|footprint|geb(ä|ae)ude|b[aâ]timent|edifi[ck]|budov|pand"
)
# A line whose ends are nearer each other than this share of its length was meant to close.
NEARLY_CLOSED = 0.05


class Region(NamedTuple):
    """A box in ground metres."""

    box: Box
    globe: Globe | None


class MapFile(NamedTuple):
    """`shapes` are in longitude and latitude if `on_globe`, else in the file's own numbers."""

    shapes: Shapes  # None for a feature with no outline
    tags: list[Tags]
    on_globe: bool
    anchors: Array  # points all over the file, wherever the region is
    is_in_feet: bool = False
    credit: str = ""
    notes: tuple[str, ...] = ()


@contextmanager
def opened_layers(path: Path, progress: Progress = unreported) -> Iterator[list[Layer]]:
    with tempfile.TemporaryDirectory() as folder:
        layers = layers_in(path, Path(folder), progress)
        yield [layer for layer in layers if np.isfinite(layer.anchors).any()]


def read_map(path: Path, crs: str | None) -> MapFile:
    """All of a file. `crs` is assumed if it does not say what its coordinates are."""
    with opened_layers(path) as layers:
        return features_in(layers, crs)


def building_layers(layers: list[Layer], wanted: str | None) -> list[Layer]:
    """The layer that is named, or else those that their names or fields show to hold buildings."""
    listed = ", ".join(f'"{layer.name[:60]}"' for layer in layers[:50])
    advice = f"give layer under [map] as one of: {listed}"
    if wanted is not None:
        if named := [layer for layer in layers if layer.name.casefold() == wanted.casefold()]:
            return named
        raise ValueError(f"has no layer {wanted[:60]!r}; {advice}")
    tagged = [one for one in layers if BUILDING_LAYER.search(one.name) or "building" in one.fields]
    with_heights = [one for one in layers if is_measured(one.fields)]
    texts = [one for one in layers if not one.fields]  # their features must speak for themselves
    if len(layers) > 1 and not (tagged or with_heights or texts):
        raise ValueError(f"has several layers, and none is plainly of buildings; {advice}")
    return tagged or with_heights or texts or layers


def features_in(layers: list[Layer], crs: str | None, region: Region | None = None) -> MapFile:
    """The layers' features as one, or those of them that lie in a region."""
    found = [_features(layer, crs, region) for layer in layers]
    if len({part.on_globe for part in found}) > 1:
        raise ValueError("some of its layers have no coordinate system; give crs under [map]")
    return MapFile(
        np.concatenate([np.empty(0, object), *(part.shapes for part in found)]),
        [tags for part in found for tags in part.tags],
        all(part.on_globe for part in found),
        np.vstack([np.zeros((0, 2)), *(part.anchors for part in found)]),
        any(part.is_in_feet for part in found),
        next((part.credit for part in found if part.credit), ""),
        tuple(dict.fromkeys(note for part in found for note in part.notes)),
    )


def _features(layer: Layer, assumed: str | None, region: Region | None) -> MapFile:
    anchors = layer.anchors[np.isfinite(layer.anchors).all(axis=1)]
    source = _own_system(layer.crs, anchors) or assumed

    def placed(points: Array) -> Array:
        return converted(points, source, WGS84) if source else points

    anchors, on_globe = placed(anchors[:: len(anchors) // 20_000 + 1]), source is not None
    if region and on_globe != (region.globe is not None):  # the caller words this
        return MapFile(np.empty(0, object), [], on_globe, anchors)
    shapes, tags = layer.load(region and _box_in(region, source))
    if not np.isfinite(shapely.get_coordinates(shapes := shapely.transform(shapes, placed))).all():
        raise ValueError("has coordinates that are not numbers, or not in its coordinate system")
    notes = datum_doubts(source, anchors[0]) if source else []
    return MapFile(shapes, tags, on_globe, anchors, is_in_feet(source), layer.credit, tuple(notes))


def _own_system(crs: str | None, anchors: Array) -> str | None:
    reach = np.abs(anchors).max(axis=0)
    if crs and system(crs).is_geographic and (reach > (360, 90)).any():
        if (reach <= (90, 180)).all() and np.ptp(anchors, axis=0).max() < 1:
            raise ValueError("its latitudes and longitudes seem swapped; longitude comes first")
        return None  # GeoJSON is taken for degrees unless it says otherwise, and these are not
    return crs if crs and (system(crs).is_geographic or system(crs).is_projected) else None


def _box_in(region: Region, crs: str | None) -> Box | None:
    """None where no box would do: round a pole, or across longitude 180°."""
    if region.globe is None or crs is None:
        return region.box
    border = shapely.get_coordinates((box := shapely.box(*region.box)).segmentize(box.length / 32))
    if np.ptp((lon_lat := region.globe.to_lon_lat(border))[:, 0]) > 90:
        return None
    own = converted(lon_lat, WGS84, crs)
    (west, south), (east, north) = own.min(axis=0), own.max(axis=0)
    return (west, south, east, north) if np.isfinite(own).all() else None


def chosen(found: MapFile, feature: str | int | None, kinds: tuple[str, ...]) -> Any:
    """The one shape that is meant. `kinds` are "pin", "line" and "outline", likeliest first."""
    listed = [
        (tags.get("name", ""), part)
        for shape, tags in zip(found.shapes, found.tags, strict=True)
        for part in parts_of(np.array([shape or shapely.Point()]))[0]
        if _kind(part) in kinds
    ]
    wanted, names = " or ".join(kinds), {n: name for n, (name, _) in enumerate(listed, start=1)}
    if not listed:
        raise ValueError(f"holds no {wanted}; pictures and links to other files are not read")
    matches = [n for n, name in names.items() if feature in (None, n, name)]
    if isinstance(feature, str) and not matches:
        matches = [n for n, name in names.items() if name.casefold() == feature.strip().casefold()]
    parts = [listed[n - 1][1] for n in matches]
    likeliest = min(map(_kind, parts), key=kinds.index, default="")
    if len(best := [part for part in parts if _kind(part) == likeliest]) == 1:
        return best[0]
    offers = [f'{n} "{names[n][:60]}"' if names[n] else f"{n} (no name)" for n in matches or names]
    problem = f"holds {'several' if matches else 'nothing'} that could be the {wanted}"
    raise ValueError(
        f"{problem}{'' if feature is None else f' {feature!r}'}; give feature = a name or a "
        f"number from: {', '.join(offers[:50])}{', ...' if len(offers) > 50 else ''}"
    )


def _kind(shape: Any) -> str:
    if shape.geom_type == "Point":
        return "pin"
    if shape.geom_type == "Polygon":
        return "outline"
    gap = shapely.distance(*shapely.points([shape.coords[0], shape.coords[-1]]))
    return "outline" if len(shape.coords) > 3 and gap <= NEARLY_CLOSED * shape.length else "line"
