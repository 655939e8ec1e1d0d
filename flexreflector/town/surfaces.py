"""The faces that reflect and the edges that diffract, in the part of a town that is traced."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ..checks import Array
from .buildings import Index, Mask, Town, at_height, dot, outwards
from .clearance import TOUCH
from .walls import HAIR, united

# Buildings are traced up to this many metres from the line between the ends, and only the nearest
# of them if they have more sides than this. Time grows with the sides; farther ones add little.
REACH, MOST_SIDES = 250.0, 1500
# In metres. A path turns this far from an inner corner, so that it misses the other wall.
NOOK = 0.1
UP = np.array([0.0, 0.0, 1.0])


class Crossing(NamedTuple):
    """Unit vectors of the face between two edges."""

    normal: Array  # shape (n, 3)
    beyond: Array  # shape (2, n, 3): in the face's plane, away from it across each edge

    def bends(self, directions: Array) -> Array:
        """How far behind the face's plane each direction from its edge lies, in radians."""
        return np.asarray(np.arctan2(-dot(directions, self.normal), dot(directions, self.beyond)))


class Surfaces:
    """Faces are numbered walls first, then roofs, then the ground; edges corners first, then eaves.

    Wall i has the corner i at its start, and the eave `walls + i`.
    """

    def __init__(self, whole: Town, ends: Array) -> None:
        between = shapely.MultiPoint(ends[:, :2]).convex_hull
        # Doubles and jitter can take more sides on a map than the walls turn out to have.
        near = _nearest(whole, between, 2 * MOST_SIDES).buildings
        self.sites = Town(building for building in near if building.is_site)
        walls = united(Town(building for building in near if not building.is_site))
        self.town = town = _nearest(walls, between, MOST_SIDES)
        sides, owner = town.sides
        self.walls, self.ground = len(sides), len(sides) + len(town.heights)
        roofs = town.heights
        self.top, self.base = roofs[owner], town.bases[owner]
        start, out = at_height(sides[:, 0], 0), at_height(outwards(sides), 0)
        along = np.cross(UP, out)
        self.normals = np.vstack([out, np.tile(UP, (len(roofs) + 1, 1))])
        self.offsets = np.concatenate([dot(out, start), roofs, [0]])
        # The wall that follows each round its ring starts where it ends.
        closes = (sides[:, 1] != np.roll(sides[:, 0], -1, axis=0)).any(axis=1)
        closes |= np.diff(owner, append=-1) != 0
        self.following = np.arange(self.walls) + 1
        self.following[closes] = np.append(0, np.flatnonzero(closes) + 1)[:-1]
        self.preceding = np.argsort(self.following)
        before = out[self.preceding]
        turn = np.arctan2(np.cross(before, out)[:, 2], dot(before, out))
        # An edge's first face is the wall. It runs from the edge along `inwards`.
        up = np.tile(UP, (self.walls, 1))
        self.origins = np.vstack([start + self.base[:, None] * UP, start + self.top[:, None] * UP])
        self.axes, self.inwards = np.vstack([up, along]), np.vstack([along, -up])
        self.lengths = np.append(self.top - self.base, np.linalg.norm(np.diff(sides, 1, 1), axis=2))
        self.openings = np.append(np.pi + turn, np.full(self.walls, 1.5 * np.pi))
        past_last = np.vstack([along[self.preceding], out])
        self._beyond = np.stack([-self.inwards, past_last])

    def edges_of(self, walls: Index) -> Index:
        """Each wall's two corners and its eave, shape (n, 3)."""
        return np.column_stack([walls, self.following[walls], self.walls + walls])

    def faces_of(self, edges: Index) -> Index:
        """The faces that a wave can cross from each edge, shape (2, n): two walls, or one roof."""
        wall = edges % max(self.walls, 1)
        roof = self.walls + self.town.sides.owner[wall]
        return np.where(edges < self.walls, [wall, self.preceding[wall]], roof)

    def crossing(self, pairs: Index) -> Crossing:
        """For pairs of edges, shape (n, 2), that bound one face."""
        own, other = self.faces_of(pairs[:, 0])
        face = np.where((self.faces_of(pairs[:, 1]) == own).any(axis=0), own, other)
        return Crossing(self.normals[face], self.beyond(pairs.T, face))

    def beyond(self, edges: Index, faces: Index) -> Array:
        """Unit vectors in each face's plane that point away from it, across its edge."""
        is_first = (edges == faces) & (faces < self.walls)
        return np.asarray(self._beyond[np.where(is_first, 0, 1), edges])

    def onto_edges(self, runs: Array, edges: Index) -> tuple[Array, Mask]:
        """How far along each edge a path turns that Keller's law would turn at `runs`, if it can.

        At a roof's inner corner the law can miss both eaves. The shortest way is then the corner.
        """
        wall, lengths = edges % max(self.walls, 1), self.lengths[edges]
        is_inner = (self.openings[[wall, self.following[wall]]] < np.pi) & (edges >= self.walls)
        is_on = (runs > 0) & (runs < lengths)
        is_cornered = np.where(runs > 0, is_inner[1], is_inner[0]) & (lengths > 2 * NOOK)
        return np.where(is_on, runs, np.clip(runs, NOOK, lengths - NOOK)), is_on | is_cornered

    def mirror_images(self, points: Array, faces: Index) -> Array:
        normals = self.normals[faces]
        return np.asarray(points - 2 * self.depths(points, faces)[:, None] * normals)

    def depths(self, points: Array, faces: Index) -> Array:
        """How far each point is in front of its face's plane."""
        return np.asarray(dot(points, self.normals[faces]) - self.offsets[faces])

    def holds(self, points: Array, faces: Index) -> Mask:
        """Whether each point of a face's plane lies on the face. A joint lies on both walls."""
        inside = faces == self.ground
        walls = faces[is_wall := faces < self.walls]
        eaves, z = self.walls + walls, points[is_wall, 2]
        along = dot(points[is_wall] - self.origins[eaves], self.axes[eaves])
        inside[is_wall] = (
            (along > -TOUCH / 100)
            & (along < self.lengths[eaves] + TOUCH / 100)
            & (z >= self.base[walls])
            & (z < self.top[walls])
        )
        is_roof = ~is_wall & (faces != self.ground)
        roofs = self.town.outlines[faces[is_roof] - self.walls]
        inside[is_roof] = shapely.contains_xy(roofs, *points[is_roof, :2].T)
        return np.asarray(inside)

    def angles(self, directions: Array, edges: Index) -> Array:
        """From each edge's first face, round the outside of the wedge, from 0 to 2π."""
        out = dot(directions, self.normals[edges % max(self.walls, 1)])
        return np.asarray(np.arctan2(out, dot(directions, self.inwards[edges])) % (2 * np.pi))

    def is_exposed(self, points: Array, edges: Index) -> Mask:
        """Where another building carries one of an edge's faces on, the joint is no edge."""
        first, out = self.inwards[edges], self.normals[edges % max(self.walls, 1)]
        opening = self.openings[edges, None]
        last = np.cos(opening) * first + np.sin(opening) * out
        # Just past the edge, and just behind the plane of each face.
        probes = (points - 5 * HAIR * a + HAIR * b for a, b in [(first, last), (last, first)])
        return np.asarray(np.all([self.town.around(probe) < 0 for probe in probes], axis=0))


def _nearest(town: Town, between: Any, most_sides: int) -> Town:
    near = town.near(between, REACH)
    near = near[np.argsort(shapely.distance(between, town.outlines[near]), kind="stable")]
    sides = shapely.get_num_coordinates(shapely.simplify(town.outlines[near], 5 * HAIR)) - 1
    # Whatever stands between the ends is always kept, or a blocked ray would get through.
    kept = (np.cumsum(sides) <= most_sides) | shapely.intersects(between, town.outlines[near])
    return Town(town.buildings[index] for index in near[kept])
