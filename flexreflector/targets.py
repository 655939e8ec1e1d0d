"""Where the signal is wanted: a point, a rectangle, a polygon, or several of them."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, Pair

MAX_VERTICES = 1000
MAX_PARTS = 200


def frozen(values: ArrayLike) -> Array:
    """A read-only copy."""
    copy = np.array(values, dtype=float)
    copy.flags.writeable = False
    return copy


class _Area:
    def __getstate__(self) -> dict[str, object]:
        # A copy of the cached corners could be written to, so a copy works them out afresh.
        return {name: value for name, value in vars(self).items() if name != "corners"}


@dataclass(frozen=True)
class Point:
    """One receiver.

    Parameters
    ----------
    x, y : float
        Its place, in metres.

    Examples
    --------
    >>> Point(100, -150).center
    (100.0, -150.0)
    """

    x: float
    y: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "x", checks.number("x", self.x))
        object.__setattr__(self, "y", checks.number("y", self.y))

    @property
    def center(self) -> Pair:
        return self.x, self.y

    @property
    def corners(self) -> Array:
        """The point itself, shape (1, 2)."""
        return frozen([self.center])


@dataclass(frozen=True)
class Rectangle(_Area):
    """An area with sides along the axes.

    Parameters
    ----------
    center : pair of floats
        Its middle (x, y), in metres.
    size : pair of floats
        Its sides, the paper's (Dx, Dy), in metres.

    Examples
    --------
    >>> Rectangle(center=(100, -150), size=(100, 50)).corners[0].tolist()
    [50.0, -175.0]
    """

    center: Pair
    size: Pair

    def __post_init__(self) -> None:
        object.__setattr__(self, "center", checks.pair("center", self.center))
        object.__setattr__(self, "size", checks.pair("size", self.size))
        for middle, side in zip(self.center, self.size, strict=True):
            if middle + checks.length("size", side) / 2 == middle:
                raise ValueError(f"size {self.size} is too small to be an area; use a Point")

    @cached_property
    def corners(self) -> Array:
        """The four corners, anticlockwise, shape (4, 2)."""
        halves = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
        return frozen(np.add(self.center, halves * self.size))


@dataclass(frozen=True, init=False)
class Polygon(_Area):
    """An area inside an outline that may be concave, but must not cross itself.

    Parameters
    ----------
    vertices : array, shape (n, 2)
        Up to 1000 points (x, y), in metres. They may run either way round, and repeat the first.

    Examples
    --------
    >>> Polygon([(0, -10), (6, -10), (0, -16)]).center
    (2.0, -12.0)
    """

    vertices: tuple[Pair, ...]

    def __init__(self, vertices: ArrayLike) -> None:
        given = checks.array("vertices", vertices)
        if given.ndim != 2 or given.shape[1] != 2:
            raise ValueError(f"vertices must be a list of (x, y) pairs, not shape {given.shape}")
        distinct = given[np.any(given != np.roll(given, -1, axis=0), axis=1)]
        if not 3 <= len(distinct) <= MAX_VERTICES:
            raise ValueError(
                f"vertices must hold 3 to {MAX_VERTICES} different points, not {len(distinct)}"
            )
        outline = shapely.Polygon(distinct)
        if outline.convex_hull.area <= 1e-12 * outline.length**2:
            raise ValueError("vertices lie on one line; give an outline that encloses an area")
        if not outline.is_valid:
            raise ValueError(
                "vertices make an outline that crosses or touches itself; "
                "list them in the order in which you would walk round it"
            )
        object.__setattr__(self, "vertices", tuple((float(x), float(y)) for x, y in distinct))

    @cached_property
    def corners(self) -> Array:
        """The vertices, anticlockwise, shape (n, 2), the same however they were listed."""
        clockwise = shapely.normalize(shapely.Polygon(self.vertices))
        return frozen(shapely.get_coordinates(clockwise)[:0:-1])

    @cached_property
    def center(self) -> Pair:
        """The centroid. It can lie outside a concave outline."""
        centroid = shapely.Polygon(self.corners).centroid
        return centroid.x, centroid.y


Piece: TypeAlias = Point | Rectangle | Polygon


class Several(tuple[Piece, ...]):
    """The tuple in which a scene keeps a target of two or more parts."""

    @property
    def center(self) -> Pair:
        """The mean of the parts' centres."""
        x, y = np.mean([part.center for part in self], axis=0).tolist()
        return x, y

    @property
    def corners(self) -> Array:
        """All the parts' corners, shape (n, 2). They do not form one outline."""
        return frozen(np.vstack([part.corners for part in self]))


Target: TypeAlias = Piece | Several


def as_target(target: object) -> Target:
    """A checked target. A list of one part is that part."""
    given: Sequence[Any] = target if isinstance(target, list | tuple) else [target]
    if not given or not all(isinstance(part, Piece) for part in given):
        raise ValueError(
            "target must be a Point, Rectangle or Polygon, or a list of them, "
            f"not {reprlib.repr(target)}"
        )
    if len(given) > MAX_PARTS:
        raise ValueError(f"target must have at most {MAX_PARTS} parts, not {len(given)}")
    several = Several(given)
    return several if len(several) > 1 else several[0]


def parts(target: Target) -> tuple[Piece, ...]:
    return target if isinstance(target, Several) else (target,)


def shape(target: Target) -> shapely.geometry.base.BaseGeometry:
    if isinstance(target, Several):
        return shapely.union_all([shape(part) for part in target])
    if isinstance(target, Point):
        return shapely.Point(target.center)
    return shapely.Polygon(target.corners)


def hull(target: Target) -> Array:
    """The corners of the convex hull, in order round it."""
    if isinstance(target, Point | Rectangle):
        return target.corners
    outline = shape(target).convex_hull
    return shapely.get_coordinates(outline)[: -1 if outline.area else None]


def triangles(target: Target) -> Array:
    """Triangles that tile a target's areas, shape (n, 3, 2)."""
    tiles = shapely.constrained_delaunay_triangles(shape(target))
    return shapely.get_coordinates(tiles).reshape(-1, 4, 2)[:, :3]


def scatter(target: Target, count: int) -> Array:
    """Points spread evenly by area over a target; always the same ones.

    They follow an irrational lattice, which cannot fall in step with interference fringes.

    Parameters
    ----------
    target : Point, Rectangle or Polygon, or a list of them
        A target of points alone gives each point once. Among k parts of both kinds, each point is
        repeated to fill 1/k of the places, and the areas share the rest.
    count : int
        About how many points are wanted.

    Returns
    -------
    array, shape (n, 2)
        Places (x, y), in metres.

    Examples
    --------
    >>> scatter(SITE_D.target, 100).shape
    (100, 2)
    """
    target, count = as_target(target), checks.whole("count", count, least=0)
    spots = [part.center for part in parts(target) if isinstance(part, Point)]
    if len(spots) == len(parts(target)):
        return target.corners
    repeated = np.repeat(np.reshape(spots, (-1, 2)), max(count // len(parts(target)), 1), axis=0)
    return np.vstack([_lattice(target, max(count - len(repeated), 0)), repeated])


def _lattice(target: Target, count: int) -> Array:
    a, b, c = triangles(target).transpose(1, 0, 2)
    areas = np.abs(np.linalg.det(np.stack([b - a, c - a], axis=1)))
    rank = np.arange(count) + 0.5
    tile = np.searchsorted(np.cumsum(areas), rank / count * areas.sum())
    plastic_number = 1.324717957244746
    steps = np.outer(rank, [1 / plastic_number, 1 / plastic_number**2]) % 1
    steps = np.where(steps.sum(axis=1, keepdims=True) > 1, 1 - steps, steps)
    points: Array = a[tile] + steps[:, :1] * (b - a)[tile] + steps[:, 1:] * (c - a)[tile]
    return points
