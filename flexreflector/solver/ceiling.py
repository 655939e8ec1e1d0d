"""A proof of how large one plate's weighted mean power can be, at any position, turn and tilt.

Branch and bound on boxes in (x, ω). In a box with sides hx and hω, an amplitude differs from the
bilinear blend of its corner values by at most (hx² |∂²/∂x²| + hω² |∂²/∂ω²|) / 8. The limits on
those derivatives are `limits.in_boxes`, which the book's appendices derive.

Boxes have shape (n, 2, 2): box, lowest or highest corner, x or ω.
"""

import numpy as np
from numpy.typing import NDArray

from ..antenna import gain_towards
from ..checks import Array
from ..coverage.field import BLOCK, FarSources
from ..coverage.limits import in_boxes
from ..scene import Scene

# The proof stops refining a box whose allowance is this small. If more boxes × places than
# MAX_OPEN are open, it gives up on the lowest ones. The ceiling is true either way.
ALLOWANCE_DB = 0.005
MAX_OPEN = 4e6


def ceiling(scene: Scene, rotate: bool, points: Array, weights: Array) -> float:
    """In watts. `weights`, one for each of `points`, must add up to 1."""
    turn = np.pi / 2 * rotate  # turns repeat every π
    boxes = np.array([[(scene.rail[0], -turn), (scene.rail[1], turn)]])
    reached = proven = 0.0
    while len(boxes):
        blocks = np.array_split(boxes, min(len(boxes) * len(points) * 4 // BLOCK + 1, len(boxes)))
        found = [_inspect(scene, rotate, block, points, weights) for block in blocks]
        at_corners, limit, long_side = map(np.concatenate, zip(*found, strict=True))
        reached = max(reached, at_corners.max())
        crowded = np.sort(limit)[: -int(MAX_OPEN / len(points))].max(initial=0)
        still_open = limit > max(reached * 10 ** (ALLOWANCE_DB / 20), proven, crowded)
        proven = max(proven, limit[~still_open].max(initial=0))
        boxes = _halves(boxes[still_open], long_side[still_open])
    return float(max(proven, reached) ** 2 * (1 + 1e-9))


def _inspect(
    scene: Scene, rotate: bool, boxes: Array, points: Array, weights: Array
) -> tuple[Array, Array, NDArray[np.intp]]:
    """For each box: the top root mean power at a corner, a limit on it inside, a side to cut."""

    def size(amplitudes: Array) -> Array:
        return np.sqrt(amplitudes**2 @ weights)

    def nearness(places: Array, rise: Array | float) -> Array:
        aside = np.clip(places[:, 0], boxes[:, :1, 0], boxes[:, 1:, 0]) - places[:, 0]
        return 1 / np.hypot(aside, np.hypot(places[:, 1], rise))

    sources = FarSources(
        scene, boxes.T[0, [0, 1, 0, 1], :, None], boxes.T[1, [0, 0, 1, 1], :, None]
    )
    rays = sources.rays(*points.T)
    to_tx, to_rx = nearness(np.array([scene.tx]), sources.tx_dz), nearness(points, sources.dz)
    # The most by which Δ can change across the box, by sliding and by turning.
    length, angle = (boxes[:, 1] - boxes[:, 0]).T[..., None]
    sliding, turning = length * (to_tx + to_rx), 2 * angle
    pattern, error = in_boxes(sources, rays, sliding, turning, rotate)
    peak = sources.unit * to_tx * to_rx
    at_corners = size(sources.best_amplitude(rays) if rotate else rays.amplitude)
    slide = turning[:, 0] <= sliding.max(axis=1)
    # The limits are for an antenna with no beam. Its best gain in the box then multiplies them.
    plain = (at_corners[..., None] / sources.tx_factor(sources.x)).max(axis=(0, 2))
    limit = np.minimum(plain + size(peak * error), size(peak * pattern))
    if antenna := scene.tx_antenna:
        along, swing = boxes[..., 0].mean(axis=1) - scene.tx[0], (length * to_tx)[:, 0] / 2
        best = np.sqrt(gain_towards(antenna, along, -scene.tx[1], sources.tx_dz, swing))
        slide |= best * plain - at_corners.max(axis=0) > best * (limit - plain)
        limit *= best
    return at_corners.max(axis=0), limit, (~slide).astype(np.intp)


def _halves(boxes: Array, axis: NDArray[np.intp]) -> Array:
    lower, upper, rows = boxes.copy(), boxes.copy(), np.arange(len(boxes))
    lower[rows, 1, axis] = upper[rows, 0, axis] = boxes.mean(axis=1)[rows, axis]
    return np.concatenate([lower, upper])
