"""Main lobes laid over an area: the geometry that the paper's area methods share.

Chapters 4, 5 and 8 walk through this file. A number in brackets is an equation of the paper.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from .arguments import Real
from .checks import Array, Pair
from .model import (
    deflection,
    electrical_width,
    incidence_angle,
    lobe_edge,
    reflection_angle,
    rx_distance,
)
from .scene import Scene
from .targets import hull, shape


@dataclass(frozen=True)
class Step:
    """One plate of Algorithm 2 or 4, and its lobe.

    The lobe's ends are the paper's right and left end points when the area is right of the
    transmitter.

    Attributes
    ----------
    x : float
        Its position, in metres.
    omega : float
        Its turn, in radians.
    lobe_start : pair of floats
        The place (x, y), in metres, on which it puts the first edge of its main lobe.
    lobe_end : pair of floats, or None
        Where the other edge enters the area, or None if the lobe finishes the area.
    """

    x: float
    omega: float
    lobe_start: Pair
    lobe_end: Pair | None


def null_clearance(low: Array, high: Array) -> Array:
    """How far an interval stays from the nulls ±1, ±2, ... Negative if it holds one."""
    middle = np.abs(low + high) / 2
    nearest_null = np.maximum(np.round(middle), 1)
    return np.abs(middle - nearest_null) - (high - low) / 2


def least_array_factor(scene: Scene, x: Real, omega: Real) -> Array:
    """The least f2 in the area, for each x. Negative if a null crosses the area."""
    delta = deflection(scene, x, omega, hull(scene.target)[:, None])
    low = electrical_width(scene) * delta.min(axis=0)  # (19) and (41)
    high = electrical_width(scene) * delta.max(axis=0)  # (18) and (40)
    at_the_ends = np.minimum(np.sinc(low) ** 2, np.sinc(high) ** 2)
    clearance = null_clearance(low, high)
    return np.where(clearance > 0, at_the_ends, clearance)  # (21)


def sweep_side(scene: Scene) -> int:
    """+1 to start at the area's right end, or −1 if its left is farther from Tx."""
    x = scene.target.corners[:, 0] - scene.tx[0]
    return 1 if x.max() + x.min() >= 0 else -1


def outermost(corners: Array, x: float, side: int) -> Pair:
    """The corner with the greatest bearing from x, or the least if `side` is −1."""
    xr, yr = corners[np.argmax(side * reflection_angle(x, corners))]
    return float(xr), float(yr)


def beyond_edge(scene: Scene, corners: Array, x: float, omega: float) -> Array:
    """How far each corner lies beyond the last edge of a plate's lobe, in metres."""
    side, alpha = sweep_side(scene), incidence_angle(scene, x) + omega
    sine = np.sin(alpha) - side * lobe_edge(scene)  # (29) and (48)
    theta = omega + np.arcsin(np.clip(sine, -1, 1))  # the edge's bearing
    beyond = rx_distance(x, corners) * np.sin(theta - reflection_angle(x, corners))
    return side * beyond - 1e-9 * scene.plate.width  # rounding must not cost a plate


def cut(corners: Array, beyond: Array) -> tuple[Array, Pair | None]:
    """Lemma 2: what is left of a convex area beyond an edge, and the edge's way in."""
    left_over, crossings = [], []
    for i, j in enumerate(np.roll(range(len(corners)), -1)):  # each side, from i to j
        if beyond[i] > 0:
            left_over.append(corners[i])
        if (beyond[i] > 0) != (beyond[j] > 0):  # (28): the edge crosses this side
            share = beyond[i] / (beyond[i] - beyond[j])
            crossing = corners[i] + share * (corners[j] - corners[i])
            left_over.append(crossing)
            crossings.append(tuple(crossing.tolist()))
    end_point = max(crossings, key=lambda point: point[1], default=None)
    return np.array(left_over), end_point


def border(scene: Scene) -> Array:
    """At least 64 points round the area, its corners among them."""
    outline = shape(scene.target)
    return shapely.get_coordinates(shapely.segmentize(outline, outline.length / 64))
