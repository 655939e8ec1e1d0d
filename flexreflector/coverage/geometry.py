"""Plates in space, for the shadows and overlaps that a plan view cannot settle.

Vectors have x, y and z along their first axis. z counts from the height of the plates' centres.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..checks import Array
from ..scene import Scene, rises, sag
from .aperture import sinc


class Frames(NamedTuple):
    """Each plate's centre, and its unit vectors along the width, the height and the normal."""

    centre: Array
    u: Array
    v: Array
    n: Array


def frames(x: Array, omega: Array, tilt: Array) -> Frames:
    """Each plate's centre, and its unit vectors u, v and n."""
    cos, sin, zero = np.cos(omega), np.sin(omega), 0 * x
    upright, lean = np.cos(tilt), np.sin(tilt)
    return Frames(
        np.array([x, zero, zero]),
        np.array([cos, sin, zero]),
        np.array([sin * lean, -cos * lean, upright]),
        np.array([sin * upright, -cos * upright, -lean]),
    )


def mirror_rays(scene: Scene, plates: Frames) -> Array:
    """Each plate's specular ray, as long as the ray from the transmitter: shape (3, plates)."""
    incoming = plates.centre - np.array([*scene.tx, -rises(scene)[0]])[:, None]
    return np.asarray(incoming - 2 * (incoming * plates.n).sum(axis=0) * plates.n)


def terminals(scene: Scene, places: Array) -> Array:
    """The transmitter, then receivers at `places`, shape (3, 1 + places)."""
    up_to_plate, up_to_receiver = rises(scene)
    return np.column_stack(
        [(*scene.tx, -up_to_plate), np.vstack([places.T, np.full(len(places), up_to_receiver)])]
    )


def facing(views: Array, plates: Frames) -> Array:
    """The cosine of each terminal's angle from each normal, shape (..., terminals, plates)."""
    sight = _sight(views, plates.centre)
    return np.asarray(-(sight * plates.n[..., None, :]).sum(axis=0) / np.linalg.norm(sight, axis=0))


def along_the_face(plates: Frames, offset: Array, curvature: Array | float) -> Frames:
    """The frames of the spots that lie `offset` metres across bent plates from their centres."""
    turn = offset * curvature
    centre = plates.centre + offset * sinc(turn) * plates.u - sag(2 * offset, curvature) * plates.n
    cos, sin = np.cos(turn), np.sin(turn)
    return Frames(
        centre, cos * plates.u - sin * plates.n, plates.v, cos * plates.n + sin * plates.u
    )


class Panels(NamedTuple):
    """The rectangles between the plates' straight edges."""

    middle: Array
    side: Array  # from the middle to an edge
    rise: Array  # and to the top
    bulge: Array  # and to the plate's centre

    def pick(self, plates: slice | NDArray[np.intp]) -> "Panels":
        return Panels(*(vectors[..., plates] for vectors in self))


def panels(
    plates: Frames, width: Array | float, height: Array | float, curvature: Array | float = 0.0
) -> Panels:
    bulge, chord = sag(width, curvature) * plates.n, width * sinc(np.multiply(width, curvature) / 2)
    return Panels(plates.centre - bulge, chord / 2 * plates.u, height / 2 * plates.v, bulge)


def clearance(views: Array, first: Panels, second: Panels) -> Array:
    """About how many metres pairs of plates could close up, shape (2, ..., terminals, pairs).

    A plane runs through the terminal and the first plate's facing edge. The two values are for the
    second plate's near corners. While neither is negative the plane parts the plates, so no shadow
    falls. That test is linear in the terminal, so a target's corners answer for all of it.
    """
    near = _sight(views, first.middle + first.side)
    far = _sight(views, second.middle - second.side)
    edge = (first.rise / np.linalg.norm(first.rise, axis=0))[..., None, :]
    normal = near[[1, 2, 0]] * edge[[2, 0, 1]] - near[[2, 0, 1]] * edge[[1, 2, 0]]
    middle, slant = (normal * far).sum(axis=0), (normal * second.rise[..., None, :]).sum(axis=0)
    return np.asarray(np.array([middle - slant, middle + slant]) / -views[1, :, None])


def _sight(views: Array, spots: Array) -> Array:
    """From each terminal to each spot, shape (3, ..., terminals, spots)."""
    return spots[..., None, :] - views.reshape(3, *[1] * (spots.ndim - 2), -1, 1)


def outlines(plates: Panels, across: int = 2) -> Array:
    """Points round each plate, `across` on its bottom and on its top: (3, plates, 2 × across)."""
    t = np.linspace(-1, 1, across)
    middle, side, rise, bulge = (vectors[..., None] for vectors in plates)
    waist = middle + side * t + bulge * (1 - t**2)
    return np.concatenate([waist - rise, (waist + rise)[..., ::-1]], axis=-1)


def hidden_share(views: Array, pair: Array) -> Array:
    """How much of the farther of two plates is hidden from each terminal, as a share of its image.

    `pair` holds their `outlines`, shape (3, 2, points).
    """
    sight = pair[..., None] - views[:, None, None]
    forward = sight.mean(axis=(1, 2))
    forward /= np.linalg.norm(forward, axis=0)
    right = np.array([forward[1], -forward[0], 0 * forward[0]])
    depth, across, up = (
        np.einsum("cpke,ce->pek", sight, axis)
        for axis in (forward, right, np.cross(right, forward, axis=0))
    )
    picture = np.stack([across, up], axis=-1) / np.maximum(depth, 1e-9)[..., None]
    images = shapely.convex_hull(shapely.multipoints(picture))
    areas, distances = shapely.area(images), depth.mean(axis=2)
    farther = np.where(distances[0] > distances[1], areas[0], areas[1])
    shared = shapely.area(shapely.intersection(images[0], images[1]))
    return np.asarray(np.minimum(shared / np.maximum(farther, 1e-30), 1))


def cuts(one: Panels, other: Panels, slack: Array) -> NDArray[np.bool_]:
    """For each pair, whether an edge of one passes through the other by over `slack` metres."""
    axes = np.array([other.side, other.rise, np.cross(other.side, other.rise, axis=0)])
    half_width, half_height, _ = lengths = np.linalg.norm(axes, axis=1)[..., None]
    start = np.einsum("acp,cpk->apk", axes, outlines(one) - other.middle[..., None]) / lengths
    end, slack = np.roll(start, -1, axis=2), slack[:, None]
    crosses = (start[2] * end[2] < 0) & (np.minimum(abs(start[2]), abs(end[2])) > slack)
    across, up, _ = start + (end - start) * start[2] / np.where(crosses, start[2] - end[2], 1)
    inside = (abs(across) < half_width - slack) & (abs(up) < half_height + slack)
    return np.asarray((crosses & inside).any(axis=1))
