"""Where things are: the site file's positions and map files, brought to metres on the ground."""

import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ... import checks
from ...checks import Array, Pair
from ...targets import Rectangle
from ...town.buildings import Town
from ..globe import WGS84, Globe, converted, datum_doubts, is_within, named_system, system
from ..progress import Progress
from ..site import MapRecord
from . import degrees
from .document import Entry, Values
from .maps.buildings import MapKeys, mixed_positions, read_town
from .maps.heights import HeightRules
from .maps.mapfile import MapFile, chosen, read_map
from .quantities import quantity, words
from .units import COUNT, LENGTH

# No reflector serves a link this long, so a sign or an order must be wrong. In metres.
FARTHEST = 300e3
STRAIGHT = 0.5  # metres by which a wall drawn with several points may bend
HEIGHT_UNITS = {
    **dict.fromkeys(["m", "metres", "meters"], "m"),
    **dict.fromkeys(["ft", "feet"], "ft"),
    **dict.fromkeys(["levels", "storeys"], "levels"),
}
KINDS = {"transmitter": ("pin",), "wall": ("line",), "target": ("outline", "pin")}


class Places(NamedTuple):
    """In metres east and north: of the transmitter on the globe, else of the user's origin."""

    tx: Pair
    target_key: str
    outline: Array
    wall: Array | None
    globe: Globe | None
    town: tuple[Town, MapRecord] | None
    notes: list[str]


class Given(NamedTuple):
    """Points as the file gives them: longitudes and latitudes if `on_globe`, else metres."""

    key: str
    points: Array
    on_globe: bool


def read_places(values: Values, folder: Path, progress: Progress) -> Places:
    reader = _Reader(values, folder, progress)
    tx, target, wall = reader.transmitter(), reader.target(), reader.wall()
    given = [*tx, *target, *wall]
    for other in given:
        if other.on_globe != tx[0].on_globe:
            placed, bare = (other, tx[0]) if other.on_globe else (tx[0], other)
            raise mixed_positions(placed.key, bare.key)
    globe = Globe(tuple(tx[0].points[0].tolist()), reader.crs) if tx[0].on_globe else None
    if globe:
        _refuse_far_apart(globe, given)
    elif max(np.abs(part.points).max() for part in given) >= 1e6:
        reader.notes.append(
            "coordinates in the millions were taken as metres on the ground, which suits UTM; "
            'if they are Web Mercator, which stretches distances, add crs = "EPSG:3857" under [map]'
        )

    def grounded(parts: list[Given]) -> Array:
        points = np.vstack([part.points for part in parts])
        return globe.to_ground(points) if globe else points

    outline = grounded(target)
    if "target.size" in values:
        size = [checks.length("target.size", side) for side in _pair(values["target.size"])]
        outline = Rectangle(tuple(outline[0]), (size[0], size[1])).corners
    east, north = grounded(tx)[0].tolist()
    buildings = reader.buildings(globe, grounded(given), outline)
    ends = grounded(wall) if wall else None
    notes = list(dict.fromkeys(reader.notes))
    return Places((east, north), target[0].key, outline, ends, globe, buildings, notes)


class _Reader:
    def __init__(self, values: Values, folder: Path, progress: Progress) -> None:
        self.progress = progress
        self.values, self.folder, self.notes = values, folder, list[str]()
        self.crs = named_system(str(values["map.crs"].value)) if "map.crs" in values else None
        self.maps: dict[Path, MapFile] = {}

    def transmitter(self) -> list[Given]:
        key = self.values.one_of("transmitter.position", "transmitter.file")
        return self.from_file("transmitter") or [self.position(self.values[key])]

    def wall(self) -> list[Given]:
        for end in ("wall.start", "wall.end"):
            self.values.one_of(end, "wall.file")
        if drawn := self.from_file("wall"):
            return drawn
        if "wall.start" not in self.values and "wall.end" not in self.values:
            if "map.buildings" in self.values:
                return []
            raise ValueError(
                "wall.start: is missing; add start and end under [wall], or give buildings under "
                "[map] to have a wall found"
            )
        return [self.position(self.values[end]) for end in ("wall.start", "wall.end")]

    def target(self) -> list[Given]:
        values, others = self.values, ("target.corners", "target.point", "target.file")
        key = values.one_of(*others, "target.center")
        if "target.size" in values:
            values.one_of(*others, "target.size")
            return [self.position(values["target.center"])]
        if drawn := self.from_file("target"):
            return drawn
        if key == "target.point":
            return [self.position(values[key])]
        if key == "target.center":
            raise ValueError("target.size: is missing; add size = [east, north], or use point")
        if key not in values:
            raise ValueError(
                "target: is missing; under [target] give corners, point, center and size, or file"
            )
        if not isinstance(corners := values[key].value, list) or len(corners) < 3:
            raise ValueError(
                f"{key}: expected three or more corners, as in [[0, 0], [9, 0], [9, 5]]"
            )
        return [self.position(values[key]._replace(value=corner)) for corner in corners]

    def position(self, entry: Entry) -> Given:
        key, value, unit = entry
        if degrees.is_degrees(value):
            return Given(key, np.array([degrees.lon_lat(key, value)]), True)
        if self.crs is None:
            return Given(key, np.array([_pair(entry)]), False)
        if unit:
            raise ValueError(f"{key}: with map.crs the unit is that system's; take it off the key")
        pair = np.array(_pair(entry, is_length=False))
        if not is_within(self.crs, place := converted(pair, self.crs, WGS84)):
            is_swapped = is_within(self.crs, converted(pair[::-1], self.crs, WGS84))
            raise ValueError(
                f"{key}: {value} lies outside the area of {self.crs} ({system(self.crs).name}); "
                + ("the two seem swapped: write [east, north]" if is_swapped else "check map.crs")
            )
        self.notes += datum_doubts(self.crs, place)
        order = f"bare pairs in {self.crs} were read as [longitude, latitude]"
        if system(self.crs).is_geographic:
            self.notes.append(order)
        return Given(key, place[None], True)

    def from_file(self, section: str) -> list[Given]:
        key, named = f"{section}.file", f"{section}.feature"
        if key not in self.values and named not in self.values:
            return []
        feature = self.values[named].value if named in self.values else None
        if isinstance(feature, bool) or not isinstance(feature, str | int | None):
            raise ValueError(f"{named}: give the feature's name, in quotes")
        with self.located(key) as path:
            if path not in self.maps:
                self.maps[path] = read_map(path, self.crs)
            shape = chosen(found := self.maps[path], feature, KINDS[section])
            self.notes += found.notes
            if (
                section == "target"
                and feature is None
                and shape.geom_type == "Point"
                and shapely.length(found.shapes[~shapely.is_missing(found.shapes)]).any()
            ):
                self.notes.append(
                    f"{key}: its line does not close round an area, so its pin is the target"
                )
            if shape.geom_type == "Polygon" and shape.interiors:
                self.notes.append(f"{key}: the outline's holes were filled in, and are served too")
            points = shapely.get_coordinates(getattr(shape, "exterior", shape))
            if section == "wall":
                _refuse_bent(
                    Globe(tuple(points[0])).to_ground(points) if found.on_globe else points
                )
                points = points[[0, -1]]
        return [Given(key, points, found.on_globe)]

    def buildings(
        self, globe: Globe | None, site: Array, target: Array
    ) -> tuple[Town, MapRecord] | None:
        values = self.values
        if "map.buildings" not in values:
            for key in ("map.layer", "map.height_field", "map.height_unit", "map.default_height"):
                if key in values:
                    raise ValueError(
                        f"{key}: is about a map's buildings; give buildings under [map]"
                    )
            return None
        rules = HeightRules(
            words(values.text("map.height_field")) if "map.height_field" in values else None,
            HEIGHT_UNITS[values.word("map.height_unit", *HEIGHT_UNITS)]
            if "map.height_unit" in values
            else None,
            checks.length("map.default_height", values.number("map.default_height"))
            if "map.default_height" in values
            else None,
        )
        keys = MapKeys(self.crs, values.text("map.layer") if "map.layer" in values else None, rules)
        with self.located("map.buildings") as path:
            town, record, notes = read_town(path, keys, globe, site, target, self.progress)
        self.notes += notes
        return town, record

    @contextmanager
    def located(self, key: str) -> Iterator[Path]:
        """A map file's path. Any error about it names the key and the file."""
        name = self.values.text(key)
        try:
            if "://" in name or name.startswith(("/vsi", "//", "\\\\")):
                raise ValueError("only local files are opened; save a copy beside the site file")
            yield self.folder / Path(name.replace("\\", "/")).expanduser()
        except (ValueError, RuntimeError) as error:
            raise ValueError(f"{key}: {name[:200]!r}: {error}") from None


def _pair(entry: Entry, is_length: bool = True) -> Pair:
    key, value, unit = entry
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(
            f"{key}: expected two numbers [east, north] with decimal points, "
            f"not {reprlib.repr(value)}"
        )
    east, north = (quantity(key, part, LENGTH if is_length else COUNT, unit) for part in value)
    return east, north


def _refuse_bent(points: Array) -> None:
    bend = shapely.distance(shapely.points(points), shapely.LineString(points[[0, -1]])).max()
    if bend > STRAIGHT:
        raise ValueError(f"the line bends by {bend:.1f} m; draw the wall as one straight piece")


def _distances(globe: Globe, lon_lat: Array) -> Array:
    """From the globe's origin. A latitude beyond a pole is infinitely far."""
    distances = np.linalg.norm(globe.to_ground(lon_lat), axis=-1)
    return np.where(np.isnan(distances), np.inf, distances)


def _refuse_far_apart(globe: Globe, given: list[Given]) -> None:
    for key, points, _ in given:
        distances = _distances(globe, points)
        far, swapped = distances.max(), _distances(globe, points[distances.argmax(), ::-1])
        if far > FARTHEST or (far > FARTHEST / 10 and swapped < far / 20):
            cause = (
                "latitude and longitude seem swapped in one of the two; latitude comes first"
                if swapped < far / 20
                else "check the signs, since south and west are negative"
            )
            raise ValueError(f"{key}: lies {far / 1e3:.0f} km from the transmitter; {cause}")
