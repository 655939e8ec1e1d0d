"""Proven bounds on the signal inside triangular cells, and how to cut a cell to tighten them.

Cells have shape (2, 3, n): coordinate, corner, cell. Edge i runs from corner i to corner i + 1.
`limits.py` has the limits for one plate, and `combining.py` adds them up.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Array
from .combining import Combiner
from .field import FarSources
from .limits import InCells


class Bounds(NamedTuple):
    """Roots of the power, in √W, and the edge that is most to blame for the gap between them."""

    at_corners: Array
    lower: Array
    upper: Array
    worst_edge: NDArray[np.intp]


def bounds(sources: FarSources, cells: Array, combiner: Combiner) -> Bounds:
    """`sources` must have shape (plates, 1, 1)."""
    limits = InCells(sources, cells)
    found = combiner.range_in(limits)
    # The field changes fast with direction and slowly with distance. This only guides the cuts.
    pace = sources.sharpness + (0 if sources.in_plane else sources.up_sharpness) + 1 + found.fringes
    nearest = limits.nearest[:, None]
    spans = (pace * limits.swing / nearest + 3 * limits.lengths) / nearest
    worst_edge = (found.blame[:, None] * spans).sum(axis=0).argmax(axis=0)
    return Bounds(found.at_corners, found.lower, found.upper, worst_edge)


def bisect(cells: Array, edge: NDArray[np.intp]) -> Array:
    """Cut each cell in two through the middle of the given edge."""
    each = np.arange(len(edge))
    start, end, apex = (cells[:, (edge + i) % 3, each] for i in range(3))
    middle = (start + end) / 2
    halves = [np.stack([start, middle, apex], 1), np.stack([middle, end, apex], 1)]
    return np.concatenate(halves, axis=2)
