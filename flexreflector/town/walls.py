"""A town's walls as they stand, and not as a map happens to draw them.

A map lists a building twice, lets neighbours overlap or fall short of each other, and traces a
straight wall with kinks. A ray would meet each of those as a wall, an edge or a gap of its own.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import shapely

from ..checks import Array
from .buildings import Building, Index, Shapes, Town, parts_of, sides_of
from .clearance import SKY

# In metres. Corners are traced up to 20 cm off line, to either side. So a bulge, a step or a gap
# of less than this is taken for none.
JITTER = 0.45
# In metres. Less than this is rounding.
HAIR = 0.01
# A straight wall's first and last sides lie within this angle of it, so true corners are kept.
KINK = np.radians(15)
# A wall with more sides than this is straightened in several pieces. Time grows with the square.
LONGEST_RUN = 100


def united(town: Town) -> Town:
    """One prism for each roof, with straight walls. Those on the ground do not overlap."""
    alike = defaultdict(list)
    for outline, top, base in zip(town.outlines, _level_tops(town), town.bases, strict=True):
        alike[top, base].append(outline)
    kinds = sorted(alike, reverse=True)
    roofs, kind = parts_of(np.array([joined(alike[each]) for each in kinds], dtype=object))
    tops, bases = np.reshape(kinds, (-1, 2))[kind].T
    roofs = np.array([straightened(roof) for roof in roofs], dtype=object)
    lower, taller = _neighbours(roofs)
    is_pair = (taller < lower) & (bases[lower] == 0) & (bases[taller] == 0)
    lower, taller = lower[is_pair], taller[is_pair]
    blocks, _ = parts_of(np.array([joined(roofs[np.union1d(lower, taller)])]))
    roofs = _flush(roofs, np.array([straightened(block) for block in blocks], dtype=object))
    for index in np.unique(lower):
        above = joined(roofs[taller[lower == index]])
        rest = joined([roofs[index], above]).difference(above)
        roofs[index] = grown(grown(rest, -HAIR), HAIR)
    roofs, roof = parts_of(shapely.simplify(roofs, HAIR / 100))
    return Town(map(Building, roofs, tops[roof], bases[roof]))


def joined(outlines: Any) -> Any:
    """Their union, with the cracks between them filled."""
    return grown(shapely.union_all(grown(outlines, JITTER / 2)), -JITTER / 2)


def straightened(outline: Any) -> Any:
    """The outline with one side for each run of sides that is straight but for jitter."""
    rings = shapely.get_rings(shapely.simplify(outline, HAIR))
    shell, *holes = (_true_corners(shapely.get_coordinates(ring)[:-1]) for ring in rings)
    straight = shapely.Polygon(shell, holes)
    return straight if straight.is_valid else outline


def _true_corners(ring: Array) -> Array:
    if len(ring) <= 4:
        return ring
    ring = np.roll(ring, -np.linalg.norm(ring - ring.mean(axis=0), axis=1).argmax(), axis=0)
    points, kept = np.append(ring, ring[:1], axis=0) @ [1, 1j], [0]
    while (start := kept[-1]) < len(ring):
        chords = points[start + 1 : start + min(LONGEST_RUN, len(ring))] - points[start]
        turned = np.exp(-1j * np.angle(chords))
        # Row j has the corners up to j, in a frame whose real axis is the chord to corner j.
        seen = np.tril(turned[:, None] * chords)
        astray = np.abs(seen - np.clip(seen.real, 0, np.abs(chords)[:, None])).max(axis=1)
        first, last = np.abs(np.angle([chords[0] * turned, np.diff(chords, prepend=0) * turned]))
        is_straight = (astray <= JITTER) & (first < KINK) & (last < KINK)
        kept.append(start + 1 + int(np.flatnonzero(is_straight)[-1]))
    return ring[kept[:-1]]


def _level_tops(town: Town) -> Array:
    """Each roof's height, or that of a neighbour which is only a jitter taller."""
    heights = np.minimum(town.heights, SKY)
    tops, (lower, taller) = heights.copy(), _neighbours(town.outlines)
    for pair in np.argsort(-heights[lower], kind="stable"):
        own, other = lower[pair], taller[pair]
        if town.bases[own] == town.bases[other] and tops[other] - heights[own] < JITTER:
            tops[own] = max(tops[own], tops[other])
    return np.asarray(tops)


def _flush(roofs: Shapes, blocks: Shapes) -> Shapes:
    """Move each side that all but lies on a facade of the blocks into that facade's plane."""
    sides, facades = sides_of(roofs).ends, sides_of(blocks).ends
    tree = shapely.STRtree(np.asarray(shapely.linestrings(facades)))
    side, facade = tree.query(np.asarray(shapely.linestrings(sides)), "dwithin", JITTER)
    ends, (start, stop) = sides[side] @ [1, 1j], (facades[facade] @ [1, 1j]).T
    along = (stop - start) / np.abs(stop - start)
    seen = (ends - start[:, None]) / along[:, None]
    shared = np.diff(np.clip(seen.real, 0, np.abs(stop - start)[:, None]))[:, 0]
    close = np.flatnonzero((np.abs(seen.imag).max(axis=1) <= JITTER) & (shared > JITTER))
    moved: dict[complex, complex] = {}
    for pair in {side[pair]: pair for pair in close[np.argsort(shared[close])]}.values():
        for corner in ends[pair]:
            run = ((moved.get(corner, corner) - start[pair]) / along[pair]).real
            moved[corner] = start[pair] + run * along[pair]

    def move(corners: Array) -> Array:
        points = np.array([moved.get(corner, corner) for corner in corners @ [1, 1j]])
        return np.column_stack([points.real, points.imag])

    flush = shapely.transform(roofs, move)
    return np.asarray(shapely.make_valid(flush, method="structure", keep_collapsed=False))


def _neighbours(outlines: Shapes) -> Index:
    """Pairs of indices, shape (2, n), each way round."""
    return shapely.STRtree(outlines).query(outlines, "dwithin", JITTER)


def grown(shapes: Any, metres: float) -> Any:
    return shapely.buffer(shapes, metres, join_style="mitre")


def in_the_open(walls: Town, points: Array) -> Array:
    """The points, of shape (n, 3), with any that a straightened wall has covered just outside."""
    points = points.copy()
    for index in np.flatnonzero((inside := walls.around(points)) >= 0):
        place, level = shapely.Point(points[index, :2]), points[index, 2]
        if (top := walls.heights[inside[index]]) - level < JITTER:
            points[index, 2] = top + HAIR
        else:
            solid = shapely.union_all(walls.outlines[walls.near(place, 2 * JITTER, level)])
            points[index, :2] = shapely.shortest_line(solid.buffer(HAIR).boundary, place).coords[0]
    return points
