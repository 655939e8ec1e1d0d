"""Find where plates could stand: the stretches that see the transmitter and all of the target."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..checks import Array, Pair
from ..scene import Heights, Plate
from ..targets import Polygon, scatter
from .buildings import Shapes, Town, outwards, parts_of, sides_of
from .sight import Stretches, Viewpoints, in_sight, share_seen, without

# Outlines are drawn by hand. A kink or a gap smaller than this, in metres, is taken for none.
SLACK = 0.05
# A wall traced over a picture may lie this far inside its building, in metres.
TRACING_ERROR = 1.5
# Radians. A point nearer a wall's line could fall behind it once the wall's ends are rounded.
EDGE_ON = 0.005
# Places in the target, among which the wall that sees most is chosen. More are slower.
SAMPLES = 48


@dataclass(frozen=True)
class Geometry:
    """The two ends and the plates, among the buildings, in ground metres."""

    town: Town
    tx: Pair
    target: Any
    given_heights: Heights | None
    plate: Plate
    rotate: bool

    @property
    def heights(self) -> Heights:
        """With none given, all is on the ground, and every building blocks."""
        return self.given_heights or Heights(tx=0, plates=0, rx=0)

    @property
    def swing(self) -> float:
        """How far behind its pivot a plate can reach, at any turn and tilt."""
        return float(np.hypot(self.plate.width, self.plate.height)) / 2 * self.rotate

    @property
    def standoff(self) -> float:
        return self.swing + 2 * SLACK

    @cached_property
    def open_air(self) -> Any:
        """The target, less whatever of it lies inside buildings."""
        near = self.town.near(self.target, 0, self.heights.rx)
        if not len(near):
            return self.target
        return self.target.difference(shapely.union_all(self.town.outlines[near]))

    @cached_property
    def outdoors(self) -> Any:
        """The target, drawn in a little if it was traced along a building."""
        near = self.town.near(self.target, SLACK / 5, self.heights.rx)
        if not len(near) or not self.target.area or self.indoors is not None:
            return self.target
        inner = self.target.buffer(-1.2 * SLACK, join_style="mitre")
        return self.target if inner.is_empty else inner

    @cached_property
    def indoors(self) -> int | None:
        """A building in which some of the target lies."""
        near = self.town.near(self.target, 0, self.heights.rx)
        inner = shapely.buffer(self.town.outlines[near], -SLACK * bool(self.target.area))
        inside = near[shapely.intersects(inner, self.target)]
        return int(inside[0]) if len(inside) else None


def facade_stretches(geometry: Geometry) -> Stretches:
    """Lines of pivots in front of the facades, with the buildings on their left."""
    tall = hosts(geometry)
    lines = pivot_lines(geometry, tall)
    return usable(
        geometry, joined_lines(geometry, tall[np.unique(_seeing_both(geometry, lines).line)])
    )


def joined_lines(geometry: Geometry, outlines: Shapes) -> Stretches:
    """Houses in a row make one wall. Joining is slow, so give only those in sight."""
    rows = shapely.union_all(shapely.buffer(outlines, SLACK / 2, join_style="mitre"))
    rows = rows.buffer(-SLACK / 2, join_style="mitre")
    return pivot_lines(geometry, parts_of(np.array([rows]))[0])


def usable(geometry: Geometry, lines: Stretches) -> Stretches:
    """The parts that see both ends, leave the plates room to turn, and can hold one."""
    found = with_room(geometry, _seeing_both(geometry, lines))
    return found.where(found.lengths > geometry.plate.width + SLACK / 5)


def pivot_lines(geometry: Geometry, outlines: Shapes) -> Stretches:
    sides = sides_of(shapely.simplify(outlines, SLACK))
    return Stretches(sides.ends + geometry.standoff * outwards(sides.ends)[:, None], sides.owner)


def clear_of_its_facade(geometry: Geometry, ends: Array) -> float:
    """How far out a given wall must move, if it was drawn on the facade that will carry it."""
    shifts = np.arange(0, geometry.standoff + TRACING_ERROR, SLACK)
    lines = Stretches(ends + shifts[:, None, None] * outwards(ends[None]), np.arange(len(shifts)))
    free = with_room(geometry, lines)
    room = np.bincount(free.line, free.lengths, len(shifts))
    return float(shifts[np.argmax(room >= 0.9 * room.max())])


def best_view(geometry: Geometry, lines: Stretches | None) -> tuple[Array, float] | None:
    """The place on the lines, or on any facade, that sees the transmitter and most of the target.

    It comes with the share of the target that it sees. None if no place sees any.
    """
    heights = geometry.heights
    lines = lines or pivot_lines(geometry, hosts(geometry))
    lines = Stretches(lines.ends, np.arange(len(lines.line)))
    lit = seen_from(geometry, lines, geometry.tx, heights.tx)
    corners = shapely.get_coordinates(geometry.target)
    points = scatter(Polygon(corners), SAMPLES) if geometry.target.area else corners
    views = [
        seen_from(geometry, lit, point, heights.rx)
        for point in points
        if not len(geometry.town.near(shapely.Point(point), 0, heights.rx))
    ]
    if not views:
        return None
    seen = with_room(geometry, Stretches(*map(np.concatenate, zip(*views, strict=True))))
    if not len(seen.line):
        return None
    # Count the samples in view along each line, with all the lines laid on one number line.
    along = np.linalg.norm(seen.ends - lines.ends[seen.line, :1], axis=2)
    marks = (2 * seen.line[:, None] + along / lines.lengths[seen.line, None]).ravel()
    order = np.argsort(marks)
    counts = np.cumsum(np.tile([1, -1], len(along))[order])[:-1]
    most = np.lexsort([np.diff(marks[order]), counts])[-1]
    place = seen.ends.reshape(-1, 2)[order[most : most + 2]].mean(axis=0)
    line = lines.ends[seen.line[order[most] // 2]]
    size = 2 * np.linalg.norm(corners - place, axis=1).max()
    out = outwards(line[None])[0] * size
    side = out[::-1] * (1, -1)
    ahead = geometry.target.intersection(
        shapely.Polygon(place + [side, side + out, out - side, -side])
    )
    share = share_seen(geometry.town, place, heights.plates, heights.rx, ahead)
    return place, share * (ahead.area / geometry.target.area if geometry.target.area else 1)


def hosts(geometry: Geometry) -> Shapes:
    """The outlines of the buildings that have a wall behind all of a plate."""
    middle, half = geometry.heights.plates, geometry.plate.height / 2
    return np.asarray(geometry.town.outlines[geometry.town.has_wall(middle - half, middle + half)])


def facing(lines: Stretches, points: Array) -> Stretches:
    """The lines that have all the points before them, and not just edge-on."""
    for point in points:
        rays = point - lines.ends.mean(axis=1)
        depths = (rays * outwards(lines.ends)).sum(axis=1)
        lines = lines.where(depths > EDGE_ON * np.linalg.norm(rays, axis=1))
    return lines


def seen_from(geometry: Geometry, lines: Stretches, point: Any, height: float) -> Stretches:
    """The parts of the lines that face a point and have it in sight."""
    view = Viewpoints.at(point, height)
    return in_sight(geometry.town, facing(lines, np.array([point])), geometry.heights.plates, view)


def _seeing_both(geometry: Geometry, lines: Stretches) -> Stretches:
    heights, corners = geometry.heights, shapely.get_coordinates(geometry.target.convex_hull)
    lines = facing(lines, np.vstack([geometry.tx, corners]))
    if geometry.indoors is not None:
        return lines.where(slice(0))
    views = [
        Viewpoints.at(geometry.tx, heights.tx),
        Viewpoints.along_border(geometry.outdoors, heights.rx),
    ]
    for view in sorted(views, key=lambda view: view.height):  # the lower end rules out more
        lines = in_sight(geometry.town, lines, heights.plates, view)
    return lines


def with_room(geometry: Geometry, stretches: Stretches) -> Stretches:
    """Leave out where a plate would stand in a building, or strike one as it turns."""
    town, reach = geometry.town, geometry.swing + SLACK / 5
    lines = np.asarray(shapely.linestrings(stretches.ends))
    which, near = town.tree.query(lines, predicate="dwithin", distance=reach)
    tall = town.heights[near] > geometry.heights.plates - geometry.plate.height / 2
    tall &= town.bases[near] < geometry.heights.plates + geometry.plate.height / 2
    which, near = which[tall], near[tall]
    crowded, pair = parts_of(
        shapely.intersection(lines[which], shapely.buffer(town.outlines[near], reach))
    )
    is_line = shapely.length(crowded) > 0
    which, crowded = which[pair[is_line]], crowded[is_line]
    first, last = (
        shapely.line_locate_point(lines[which], shapely.get_point(crowded, end), normalized=True)
        for end in (0, -1)
    )
    return without(stretches, which, np.minimum(first, last), np.maximum(first, last))
