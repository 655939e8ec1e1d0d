"""Buildings as prisms on level ground."""

import reprlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from .. import checks
from ..checks import Array, Pair

Shapes: TypeAlias = NDArray[Any]
Index: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


class Building(NamedTuple):
    """All that a map can say of one prism, in metres. It blocks from `base` up to `height`."""

    outline: Any
    height: float
    base: float = 0.0
    eaves: float | None = None  # the top of its walls, if the roof is not flat; 0 with no walls
    name: str = ""
    is_guessed: bool = False  # the map gave no height
    height_range: Pair | None = None  # the least and the most that it may be, unless it is known
    is_site: bool = False  # being built: it may block, and nothing can be said to reflect off it

    def with_height(self, height: float) -> "Building":
        """The same, had its top been measured at this height. Its walls grow no taller."""
        eaves = self.height if self.eaves is None else self.eaves
        return self._replace(height=max(height, self.base), eaves=min(eaves, height))


class Sides(NamedTuple):
    """Straight pieces of outline, shape (n, 2, 2), each with its building on its left."""

    ends: Array
    owner: Index


class Town:
    """Buildings with flat roofs, on level ground.

    Parameters
    ----------
    buildings : list of (outline, height)
        An outline is a shapely polygon, which may have courtyards, or its corners with shape
        (n, 2). All are in metres. A height of `math.inf` blocks at any height.

    Examples
    --------
    >>> town.Town([([(0, 0), (20, 0), (20, 10), (0, 10)], 12)])
    <Town of 1 building(s)>
    """

    def __init__(self, buildings: Iterable[Sequence[Any]]) -> None:
        if not isinstance(buildings, Iterable):
            raise ValueError(f"buildings must be a list of (outline, height), not {buildings!r}")
        self.buildings = [
            entry if isinstance(entry, Building) else _checked(number, entry)
            for number, entry in enumerate(buildings)
        ]
        self.outlines: Shapes = np.array([b.outline for b in self.buildings], dtype=object)
        self.heights: Array = np.array([b.height for b in self.buildings], dtype=float)
        self.bases: Array = np.array([b.base for b in self.buildings], dtype=float)
        walls = [b.height if b.eaves is None else b.eaves for b in self.buildings]
        # Nobody can say how far up the walls of an unknown height go.
        self.eaves: Array = np.nan_to_num(np.array(walls, dtype=float), posinf=0)

    def __repr__(self) -> str:
        return f"<Town of {len(self.buildings)} building(s)>"

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.outlines)

    @cached_property
    def sides(self) -> Sides:
        return sides_of(self.outlines)

    @cached_property
    def side_tree(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.linestrings(self.sides.ends)))

    def near(self, shape: Any, reach: float, level: float | None = None) -> Index:
        """The buildings within reach of a shape; with a `level`, those that are solid there."""
        found = np.sort(self.tree.query(shape, predicate="dwithin", distance=reach))
        if level is None:
            return found
        return found[(self.bases[found] <= level) & (level < self.heights[found])]

    def around(self, points: Array) -> Index:
        """The building that each point of shape (n, 3) lies in, or −1."""
        point, building = self.tree.query(np.asarray(shapely.points(points[:, :2])), "within")
        level, found = points[point, 2], np.full(len(points), -1)
        is_inside = (self.bases[building] <= level) & (level < self.heights[building])
        found[point[is_inside]] = building[is_inside]
        return found

    def has_wall(self, low: float, high: float) -> Mask:
        """Whether each building has a wall all the way between two heights."""
        return (self.bases <= max(low, 0)) & (self.eaves >= high)

    @cached_property
    def in_doubt(self) -> Index:
        """The buildings of which the map gives only the storeys, or no height at all."""
        return np.flatnonzero([b.height_range is not None for b in self.buildings])

    def at_extreme(self, chosen: Iterable[int], *, tallest: bool) -> "Town":
        """The same town, with some buildings as tall or as low as the map allows."""
        buildings = list(self.buildings)
        for index in chosen:
            if extremes := buildings[index].height_range:
                buildings[index] = buildings[index].with_height(extremes[1 if tallest else 0])
        return Town(buildings)

    def called(self, index: int) -> str:
        name = self.buildings[index].name
        return f'the building "{name}"' if name else "a building"


def _checked(number: int, entry: Any) -> Building:
    name = f"buildings[{number}]"
    if not isinstance(entry, tuple | list) or len(entry) != 2:
        raise ValueError(f"{name} must be a pair (outline, height), not {reprlib.repr(entry)}")
    outline, height = entry
    if not isinstance(outline, shapely.Geometry):
        corners = checks.array(f"{name}'s outline", outline)
        if corners.ndim != 2 or corners.shape[1] != 2 or len(corners) < 3:
            raise ValueError(f"{name}'s outline must list three or more corners (x, y)")
        outline = shapely.Polygon(corners)
    if not isinstance(outline, shapely.Polygon) or not outline.area or not outline.is_valid:
        raise ValueError(f"{name}'s outline must be one polygon that does not cross itself")
    is_endless = isinstance(height, float) and height == np.inf
    return Building(outline, height if is_endless else checks.length(f"{name}'s height", height))


def sides_of(outlines: Shapes) -> Sides:
    """Ring by ring, in order round each."""
    rings, owners = shapely.get_rings(shapely.orient_polygons(outlines), return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    ends = np.stack([corners[:-1], corners[1:]], axis=1)
    real = (ring[:-1] == ring[1:]) & (ends[:, 0] != ends[:, 1]).any(axis=1)
    return Sides(ends[real], owners[ring[:-1]][real])


def outwards(ends: Array) -> Array:
    """Unit vectors to the right of lines, shape (n, 2)."""
    east, north = (ends[:, 1] - ends[:, 0]).T
    return np.asarray(np.column_stack([north, -east]) / np.hypot(east, north)[:, None])


def parts_of(shapes: Shapes) -> tuple[Shapes, Index]:
    """Plain points, lines and polygons, and the index of the shape that each came from."""
    owners = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
        shapes, index = shapely.get_parts(shapes, return_index=True)
        owners = owners[index]
    filled = ~shapely.is_empty(shapes)
    return shapes[filled], owners[filled]


def at_height(points: Array, height: float) -> Array:
    """Points of shape (..., 2) as (..., 3)."""
    return np.insert(np.asarray(points, dtype=float), 2, height, axis=-1)


def dot(a: NDArray[Any], b: NDArray[Any]) -> Any:
    """Along the last axis, with no complex conjugate."""
    return np.einsum("...i,...i", a, b)
