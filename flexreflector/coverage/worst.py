"""How good is a layout? Its worst case over the target, with a proof where there is one."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from .. import checks
from ..checks import Array, Combine, Pair
from ..errors import warn
from ..scene import Layout, Plate, Scene, plate_sizes, require_layout
from ..targets import Piece, Point, Rectangle, parts, scatter, shape, triangles
from .cells import Bounds, bisect, bounds
from .combining import COMBINERS, Combiner, checked_combine
from .constraints import warn_if_illegal
from .field import BLOCK, ZERO, FarSources, Sources
from .limits import off_axis
from .power import joint_power, received_power, to_dbm
from .validity import end_distances, warn_of_doubts

# A field this share of the strongest, 60 dB down, counts as none.
NULL = 1e-3
# Terms of the sum × cells. It ends a hopeless proof after about a minute.
MAX_WORK = 1e8
# Taken off every guarantee to cover floating-point rounding.
ROUNDING_DB = 1e-7
# Where nothing is proven: terms × places to sample, and the fewest and the most places. The weakest
# few are then refined in a number of steps.
SAMPLED_WORK, SAMPLED_PLACES, DIPS, ZOOMS = 4e5, (2000, 40_000), 24, 14


@dataclass(frozen=True)
class WorstCase:
    """The weakest place in the target.

    Attributes
    ----------
    dbm : float
        The power at `location`. It is −inf at a null: a place more than 60 dB below the strongest
        in the same area.
    location : pair of floats
        The place (x, y), in metres.
    guaranteed_dbm : float
        No place in the target gets less. It too is −inf at a null. It is NaN where nothing is
        proven: for bent or unequal plates, and in the near field.
    """

    dbm: float
    location: Pair
    guaranteed_dbm: float


def worst_case(
    scene: Scene, layout: Layout, *, combine: Combine = "expected", tol_db: float = 0.01
) -> WorstCase:
    """The least power anywhere in the target, with a proven lower bound within `tol_db` of it.

    The proof is a branch and bound over the continuous area. It holds within the model, which has
    no shadows, so an illegal layout draws a `ModelWarning`. It mostly takes under a second,
    but the assured power of dozens of plates can take far longer. After about a minute's work it
    stops, with a `ModelWarning` and a guarantee that is true but looser.

    The proof is for equal flat plates with the whole target in their far field. For any others the
    power is sampled, at up to 50 000 places and then round the weakest, and there is no guarantee.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    combine : "expected", "coherent" or "assured"
        How the plates add up; see `received_power`.
    tol_db : float
        The most by which the guarantee may lie below the weakest place found.

    Returns
    -------
    WorstCase

    Examples
    --------
    >>> worst = worst_case(SITE_D, movable.many_for_area(SITE_D))
    >>> print(f"{worst.dbm:.1f} dBm, and no less than {worst.guaranteed_dbm:.1f} dBm")
    -80.4 dBm, and no less than -80.4 dBm
    """
    require_layout(scene, layout)
    checked_combine(scene, combine)
    if not 1e-6 <= checks.number("tol_db", tol_db) <= 100:
        raise ValueError(f"tol_db must lie between 1e-6 and 100 dB, not {tol_db}")
    warn_of_doubts(scene, layout, combine)
    warn_if_illegal(scene, layout)
    return weakest(scene, layout, combine, tol_db)


def weakest(
    scene: Scene, layout: Layout, combine: Combine, tol_db: float, y: Array | float = 0.0
) -> WorstCase:
    """`worst_case` without the checks, for plates that may stand `y` metres off the rail."""
    sizes, combiner = plate_sizes(scene, layout), COMBINERS[combine]
    if layout.size is not None and (sizes == sizes[0]).all():
        scene, layout = replace(scene, plate=Plate(*sizes[0])), replace(layout, size=None)
    if layout.size is None and not layout.curvature.any() and is_far(scene, layout, y):
        return far_field_worst(combiner, scene, layout, tol_db, y)
    sources = Sources.of(scene, layout, y)
    count = int(np.clip(SAMPLED_WORK / combiner.terms(len(layout)), *SAMPLED_PLACES))
    if tol_db >= 0.1:
        count //= 4
    count = max(count // len(parts(scene.target)), 100)
    cases = [_sampled(sources, part, combine, count) for part in parts(scene.target)]
    return min(cases, key=lambda case: case.dbm)


def is_far(scene: Scene, layout: Layout, y: Array | float = 0.0) -> bool:
    """Whether flat plates are sure to give the sincs all over the target."""
    sources = Sources.of(scene, layout, y)
    for part in parts(scene.target):
        nearest = end_distances(replace(scene, target=part), layout, y)["target"][:, None]
        rays = FarSources.of(scene, layout, y).rays(*part.corners.T)
        # The rays within some angle of an edge form a convex cone, so the corners answer for all.
        sin_out, up_out = (
            np.maximum(off_axis(np.broadcast_to(cosines, rays.distance.shape)), 0)[:, None]
            for cosines in (rays.sin_out, rays.up_out)
        )
        if any(edge.any() for edge in sources.edge_phases(1 / nearest, sin_out, ZERO, up_out)):
            return False
    return True


def _sampled(sources: Sources, target: Piece, combine: Combine, count: int) -> WorstCase:
    """The least of some places on the border and inside, after closing in on the weakest."""
    outline, places = shape(target), target.corners
    if outline.area:
        rim = shapely.get_coordinates(shapely.segmentize(outline, 4 * outline.length / count))
        places = np.vstack([rim, scatter(target, count)])
    watts = joint_power(sources, places, combine)
    null, steps = watts.max() * NULL**2, scatter(Rectangle((0, 0), (2, 2)), 16)
    keep = np.argsort(watts)[:DIPS]
    places, watts, reach = places[keep], watts[keep], np.sqrt(outline.area / count)
    for zoom in range(ZOOMS if outline.area else 0):
        near = places[:, None] + steps * (2 * reach / 1.6**zoom)
        around = joint_power(sources, near, combine)
        around[~shapely.contains_xy(outline, near[..., 0], near[..., 1])] = np.inf
        lower = np.flatnonzero(around.min(axis=1) < watts)
        places[lower], watts[lower] = near[lower, around[lower].argmin(1)], around[lower].min(1)
    (x, y), least = places[watts.argmin()].tolist(), watts.min()
    return WorstCase(float(to_dbm(least)) if least > null else -np.inf, (x, y), np.nan)


def far_field_worst(
    combiner: Combiner, scene: Scene, layout: Layout, tol_db: float, y: Array | float = 0.0
) -> WorstCase:
    """The proven worst case of the scene's flat plates, by the paper's sincs."""
    sources = FarSources.of(scene, layout, y, axes=2)
    cases = [_branch_and_bound(sources, part, combiner, tol_db) for part in parts(scene.target)]
    floor = min(case.guaranteed_dbm for case in cases)
    worst = replace(min(cases, key=lambda case: case.dbm), guaranteed_dbm=floor)
    if worst.dbm > worst.guaranteed_dbm + tol_db:
        warn(
            f"the field has too much fine detail to prove the worst case within {tol_db:g} dB; "
            "the guarantee is true but loose; try a larger tol_db or a smaller target"
        )
    return worst


def _branch_and_bound(
    sources: FarSources, target: Piece, combiner: Combiner, tol_db: float
) -> WorstCase:
    if isinstance(target, Point):
        dbm = float(to_dbm(combiner.power(sources, sources.rays(*target.corners.T)).item()))
        return WorstCase(dbm, target.center, dbm - ROUNDING_DB)
    batch = max(BLOCK // (3 * len(sources.x)), 16)
    waiting = [triangles(target).transpose(2, 1, 0)]
    least, most, proven, location, work = np.inf, 0.0, np.inf, target.center, 0
    while waiting:
        current = _take(waiting, batch)
        found = bounds(sources, current, combiner)
        corner, cell = np.unravel_index(found.at_corners.argmin(), found.at_corners.shape)
        if found.at_corners[corner, cell] < least:
            least = found.at_corners[corner, cell]
            location = float(current[0, corner, cell]), float(current[1, corner, cell])
        most = max(most, found.at_corners.max())
        if least <= NULL * most:
            return WorstCase(-np.inf, location, -np.inf)
        work += current.shape[2] * combiner.terms(len(sources.x))
        floor, halves = prune(current, found, least, tol_db)
        if work >= MAX_WORK:
            floor = found.lower.min()
        elif halves.size:
            waiting.append(halves)
        proven = min(proven, floor)
    return WorstCase(_dbm(least), location, _dbm(min(proven, least)) - ROUNDING_DB)


def prune(cells: Array, found: Bounds, least: float, tol: float) -> tuple[float, Array]:
    """One step of the proof: the floor in the finished cells, and the rest halved.

    `least` is the weakest field seen so far, in √W, and `tol` is in dB.
    """
    near = 10 ** (-tol / 2 / 20)
    # A cell stays open if it may hold a weaker place, or one that makes `least` a null.
    is_open = (found.lower < near * least) | (near * NULL * found.upper > least)
    floor = found.lower[~is_open].min(initial=np.inf)
    halves = bisect(cells[..., is_open], found.worst_edge[is_open])
    # The weakest go last, to be taken first, so that a straight dive reaches a null.
    weakness = np.tile(found.at_corners.min(axis=0)[is_open], 2)
    return float(floor), halves[..., np.argsort(-weakness)]


def _take(waiting: list[Array], count: int) -> Array:
    """Remove up to `count` cells from the top of the stack."""
    taken = waiting.pop()
    while waiting and taken.shape[2] < count:
        taken = np.concatenate([waiting.pop(), taken], axis=2)
    if taken.shape[2] > count:
        waiting.append(taken[..., :-count])
    return taken[..., -count:]


def _dbm(magnitude: float) -> float:
    return float(to_dbm(magnitude**2))


def sampled_dbm(
    scene: Scene, layout: Layout, combine: Combine = "expected", count: int = 40_000
) -> Array:
    """The power at places spread evenly over the target, for shares and CDFs.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    combine : "expected", "coherent" or "assured"
        How the plates add up; see `received_power`.
    count : int
        About how many places; they are those of `scatter`.

    Returns
    -------
    array, shape (places,)
        In dBm.

    Examples
    --------
    >>> sampled_dbm(SITE_D, Layout([25.0]), count=100).shape
    (100,)
    """
    require_layout(scene, layout)
    return to_dbm(received_power(scene, layout, scatter(scene.target, count), combine=combine))
