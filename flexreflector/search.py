"""The paper's one-dimensional searches, made so that side lobes cannot fool them.

Chapter 2 walks through this file.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .checks import Array, Pair
from .model import lobe_edge
from .scene import Scene
from .targets import hull

Score: TypeAlias = Callable[[Array], Array]


def rail_grid(scene: Scene, span: Pair, step: float) -> Array:
    """Positions so close that no ray swings by much over `step` radians between two."""
    corners = hull(scene.target)
    extremes = corners[[*corners.argmin(axis=0), *corners.argmax(axis=0)]]
    grids = [np.linspace(*span, 33)]  # so that even a short span has samples
    for x0, y0 in np.unique(np.vstack([scene.tx, extremes]), axis=0):
        first, last = np.arctan2(np.subtract(span, x0), -y0)
        phi = np.arange(first, last, step)[1:]
        grids.append(x0 - y0 * np.tan(phi))
    if antenna := scene.tx_antenna:  # a narrow beam could fall between two of those
        rays = antenna.bearing + antenna.beamwidth[0] * np.linspace(-1.6, 1.6, 33)
        grids.append(scene.tx[0] + scene.tx[1] * np.tan(rays[np.cos(rays) > 0]))
    return np.unique(np.clip(np.concatenate(grids), *span))


def highest(scene: Scene, x: Array, score: Score) -> float:
    """The best of some positions. Of equals, the one nearest to the transmitter."""
    values = score(x)
    tied = x[values >= values.max() - 1e-12 * abs(values.max())]
    return float(tied[np.abs(tied - scene.tx[0]).argmin()])


def best_position(scene: Scene, score: Score, span: Pair) -> float:
    """The x with the highest score, between the two ends of `span`."""
    x = rail_grid(scene, span, step=min(lobe_edge(scene) / 4, 0.02))
    x = x[np.append(True, np.diff(x) > 1e-9 * np.ptp(x))]  # drop near duplicates
    values = np.pad(score(x), 1, constant_values=-np.inf)
    is_peak = (values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:])
    x = np.pad(x, 1, mode="edge")
    left, right = x[:-2][is_peak], x[2:][is_peak]  # each peak's two neighbours
    for _ in range(9):  # each round closes in eightfold on every peak
        trials = np.linspace(left, right, 17)
        top = score(trials.ravel()).reshape(trials.shape).argmax(axis=0)
        peaks, step = trials[top, range(len(top))], (right - left) / 16
        left, right = np.maximum(peaks - step, left), np.minimum(peaks + step, right)
    return highest(scene, peaks, score)


def best_root(scene: Scene, score: Score, cubic: list[float]) -> float:
    """The best x on the rail, if the score is level at a cubic's roots in x − xt."""
    roots = scene.tx[0] + np.roots(cubic).real
    return highest(scene, np.clip([*roots, *scene.rail], *scene.rail), score)


def strongest(x: Array, power: Array, count: int | None) -> Array:
    """The `count` positions with the most power, in order along the rail."""
    return np.sort(x[np.argsort(-power, kind="stable")[:count]])
