"""Whether rays pass through buildings, and what they lose by passing close.

At the share t of a ray of length d, the first Fresnel zone has the radius √(λ d t (1 − t)).
"""

import numpy as np
import shapely

from ..checks import Array
from ..waves.diffraction import knife_edge_loss_db
from .buildings import Index, Mask, Town, dot

# In metres. A ray may start or end on a surface, and is not blocked this near to its ends.
TOUCH = 1e-4
# More rays at once are hardly faster, and each may meet the boxes of hundreds of sides.
RAYS_AT_ONCE = 2000
# Most blocked rays are blocked near an end, where few sides need trying. This changes no answer.
PASSES, FEW_RAYS = ((0.85, 1.0), (0.0, 0.15), (0.15, 0.85)), 100
# Recommendation ITU-R P.526 counts no loss for an edge that leaves this many radii clear.
ENOUGH = 0.78 / np.sqrt(2)
# In metres. It stands for a height that is unknown, where a figure is needed.
SKY = 1e4


def is_clear(town: Town, starts: Array, ends: Array) -> Mask:
    """Whether each ray between points of shape (n, 3) passes through no building."""
    clear = np.ones(len(starts), dtype=bool)
    for shares in PASSES if len(starts) > FEW_RAYS else [(0.0, 1.0)]:
        for rays in _blocks(np.flatnonzero(clear)):
            clear[rays[_through_sides(town, starts[rays], ends[rays], shares)]] = False
    for index in np.flatnonzero(town.bases > 0):  # a ray can cross these by roof and floor alone
        rays = np.flatnonzero(
            (starts[:, 2] < town.bases[index]) != (ends[:, 2] < town.bases[index])
        )
        step = ends[rays] - starts[rays]
        floor = starts[rays] + step * ((town.bases[index] - starts[rays, 2]) / step[:, 2])[:, None]
        clear[rays[shapely.contains_xy(town.outlines[index], *floor[:, :2].T)]] = False
    return clear


def clearance(town: Town, starts: Array, ends: Array, wavelength: float) -> Array:
    """The factor on each ray's field: what its worst corner or eave would leave as a knife edge.

    `starts` and `ends` broadcast to shape (..., 3), and the answer has shape (...).
    """
    starts, ends = np.broadcast_arrays(starts, ends)
    shape, starts, ends = starts.shape[:-1], starts.reshape(-1, 3), ends.reshape(-1, 3)
    clear = is_clear(town, starts, ends)
    radii = np.full(len(starts), ENOUGH)
    for rays in _blocks(np.flatnonzero(clear)):
        ray, room = _near_misses(town, starts[rays], ends[rays], wavelength)
        np.minimum.at(radii, rays[ray], room)
    loss_db = np.maximum(knife_edge_loss_db(-np.sqrt(2) * radii), 0) * (radii < ENOUGH)
    return np.asarray(clear * 10 ** (-loss_db / 20)).reshape(shape)


def _blocks(rays: Index) -> list[Index]:
    return [rays[low : low + RAYS_AT_ONCE] for low in range(0, len(rays), RAYS_AT_ONCE)]


def _in_plan(points: Array) -> np.ndarray:
    return points[..., 0] + 1j * points[..., 1]


def _through_sides(town: Town, starts: Array, ends: Array, shares: tuple[float, float]) -> Index:
    """The rays that cross a side, below its roof, between two shares of their length."""
    step = ends - starts
    pieces = starts[:, None, :2] + np.array(shares)[:, None] * step[:, None, :2]
    ray, side = town.side_tree.query(np.asarray(shapely.linestrings(pieces)))
    # In these coordinates each ray runs from 0 to 1 along the real axis.
    corners = _in_plan(town.sides.ends)[side] - _in_plan(starts)[ray, None]
    corners *= (1 / (_in_plan(step) + 1e-12))[ray, None]
    crosses = (corners[:, 0].imag < 0) != (corners[:, 1].imag < 0)
    ray, owner, (a, b) = ray[crosses], town.sides.owner[side[crosses]], corners[crosses].T
    t = (a.real * b.imag - b.real * a.imag) / (b.imag - a.imag)
    z, touch = starts[ray, 2] + t * step[ray, 2], TOUCH / np.linalg.norm(step[ray], axis=1)
    solid = (town.bases[owner] <= z) & (z < town.heights[owner])
    return np.asarray(ray[solid & (t > touch) & (t < 1 - touch)])


def _near_misses(town: Town, starts: Array, ends: Array, wavelength: float) -> tuple[Index, Array]:
    """A ray for each side that comes within `ENOUGH` radii of it, and the radii between them."""
    step = ends - starts
    length = np.linalg.norm(step, axis=1)
    reach = ENOUGH * np.sqrt(wavelength * length) / 2
    low, high = np.minimum(starts, ends).T[:2] - reach, np.maximum(starts, ends).T[:2] + reach
    ray, side = town.side_tree.query(shapely.box(*low, *high))
    heading = np.exp(-1j * np.angle(_in_plan(step)))[ray, None]
    beside = ((_in_plan(town.sides.ends)[side] - _in_plan(starts)[ray, None]) * heading).imag
    close = (beside.min(axis=1) < reach[ray]) & (beside.max(axis=1) > -reach[ray])
    ray, side = ray[close], side[close]
    owner, (first, last) = town.sides.owner[side], town.sides.ends[side].transpose(1, 0, 2)
    top, base = np.minimum(town.heights[owner], SKY), town.bases[owner]
    underside = np.where(base > 0, base, top)
    along, room = step[ray] / length[ray, None], np.full(len(ray), np.inf)
    for edge in [
        ((first, base), (first, top)),
        ((first, top), (last, top)),
        ((first, underside), (last, underside)),
    ]:
        # Seen along the ray, the edge is a segment and the ray is the origin.
        a, b = (np.column_stack(end) - starts[ray] for end in edge)
        run_a, run_b = dot(a, along), dot(b, along)
        a, b = a - run_a[:, None] * along, b - run_b[:, None] * along
        foot = np.clip(dot(a, a - b) / (dot(a - b, a - b) + 1e-30), 0, 1)
        run = run_a + foot * (run_b - run_a)
        radius = np.sqrt(np.maximum(wavelength * run * (1 - run / length[ray]), 1e-30))
        room = np.minimum(room, np.linalg.norm(a + foot[:, None] * (b - a), axis=1) / radius)
    return ray[room < ENOUGH], room[room < ENOUGH]
