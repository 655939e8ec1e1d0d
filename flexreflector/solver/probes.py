"""Sample points that stand in for the whole target while a layout is being improved."""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from .. import model
from ..checks import Array
from ..scene import Scene, rises
from ..targets import Piece, Point, frozen, scatter, shape

# The border is first cut into about this many pieces.
FINE = 400


def border(scene: Scene, area: Piece, x: Array, step: float, most: int) -> Array:
    """Up to about `most` points in order round the border, corners included.

    From plates anywhere among `x`, neighbouring points are about `step` radians apart.
    """
    if isinstance(area, Point):
        return area.corners
    fine = _outline(area, FINE)
    bearings = model.reflection_angle(np.array([[x.min()], [x.max()]]), fine)
    distances = model.rx_distance(x.mean(), fine)
    effort = np.abs(np.diff(bearings)).max(axis=0) + np.abs(np.diff(np.log(distances))) * step * 8
    # Heights add lobes in elevation. Count them in units of the lobes in bearing.
    elevations = np.arctan(rises(scene)[1] / distances) * scene.plate.height / scene.plate.width
    effort += np.abs(np.diff(elevations))
    travelled = np.append(0, np.cumsum(effort))
    count = int(np.clip(travelled[-1] / step, 8, most))
    at_corner = _at_corner(area, count)
    stops = np.union1d(np.linspace(0, travelled[-1], count + 1), travelled[at_corner])[:-1]
    return np.column_stack([np.interp(stops, travelled, axis) for axis in fine.T])


def inside(scene: Scene, area: Piece, x: Array, step: float, most: int) -> Array:
    """Up to about `most` points on arcs across the target, in order along each arc.

    Tilted beams, and beams from plates far apart, can leave a dip well inside the border.
    """
    if isinstance(area, Point):
        return np.empty((0, 2))
    rim, middle = _outline(area, 64), x.mean()
    bearings, nearness = model.reflection_angle(middle, rim), 1 / model.rx_distance(middle, rim)
    elevations = np.arctan(rises(scene)[1] * nearness) * scene.plate.height / scene.plate.width
    parallax = np.ptp(x) / 2 * np.ptp(nearness)
    columns, rows = np.array([np.ptp(bearings), np.ptp(elevations) + parallax]) / step
    shrink = min(1, np.sqrt(most / (columns * rows + 1)))
    bearing, near = (
        np.linspace(values.min(), values.max(), int(count * shrink) + 2)[1:-1]
        for values, count in [(bearings, columns), (nearness, rows)]
    )
    px, py = middle + np.sin(bearing) / near[:, None], -np.cos(bearing) / near[:, None]
    within = shapely.contains_xy(shape(area), px, py)
    return np.column_stack([px[within], py[within]])


def along_the_range(area: Piece, x: Array, rim: Array, rows: float, most: int) -> Array:
    """Points all over the area, for a pattern with `rows` fringes in each unit of 1 / distance."""
    curvature = np.ptp(1 / model.rx_distance(x.mean(), rim))
    return scatter(area, int(min(len(rim) * rows * curvature / 2, most)) + 1)


@lru_cache(maxsize=256)
def _outline(area: Piece, pieces: int) -> Array:
    outline = shape(area)
    return frozen(shapely.get_coordinates(shapely.segmentize(outline, outline.length / pieces)))


@lru_cache(maxsize=256)
def _at_corner(area: Piece, count: int) -> NDArray[np.bool_]:
    """Which points of the fine outline shape it, as `count` points would see it."""
    outline = shape(area)
    corners = shapely.get_coordinates(outline.simplify(outline.length / (10 * count)))
    return np.isin(_outline(area, FINE) @ [1, 1j], corners @ [1, 1j])
