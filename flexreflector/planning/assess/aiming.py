"""Where to stand to aim a plate: a spot from which the transmitter shows in a mirror held on it."""

import numpy as np
import shapely

from ...checks import Array
from ...coverage.geometry import frames, mirror_rays
from ...scene import Layout, Scene, pivots
from ...targets import shape

# In metres. Nobody can sight from much lower, and a spot on the outline may be on a fence.
LOWEST_EYE, INSET = 0.5, 0.1


def aim_points(scene: Scene, layout: Layout) -> Array:
    """A spot on each plate's mirror ray, as x, y and its height above the plate: (plates, 3).

    It lies in or over the target, as near to the receivers' height as the ray gets there. A ray
    that misses the target, or meets the ground first, gives its nearest spot. One that leads away
    from the target gives NaN.
    """
    rays = mirror_rays(scene, frames(layout.x, layout.omega, layout.tilt)).T
    return np.array([_spot(scene, *pair) for pair in zip(pivots(layout), rays, strict=True)])


def _spot(scene: Scene, pivot: Array, ray: Array) -> Array:
    if ray[1] >= 0:
        return np.full(3, np.nan)
    level = np.hypot(*ray[:2])
    heading, slope = ray[:2] / level, ray[2] / level
    farthest = 2 * np.linalg.norm(scene.target.corners - pivot, axis=1).max()
    ideal = (scene.target.center - pivot) @ heading
    if heights := scene.heights:
        if slope < 0:
            lowest = min(LOWEST_EYE, heights.rx, heights.plates / 2)
            farthest = min(farthest, (lowest - heights.plates) / slope)
        if slope * (heights.rx - heights.plates) > 0:
            ideal = min((heights.rx - heights.plates) / slope, farthest)
    track, target = shapely.LineString([pivot, pivot + farthest * heading]), shape(scene.target)
    for area in (target.buffer(-INSET), target):
        if not (inside := track.intersection(area)).is_empty:
            line = shapely.shortest_line(inside, shapely.Point(pivot + ideal * heading))
            break
    else:
        line = shapely.shortest_line(track, target)
    spot = shapely.get_coordinates(line)[0]
    if (distance := np.linalg.norm(spot - pivot)) < scene.plate.width:
        return np.full(3, np.nan)
    return np.append(spot, slope * distance)
