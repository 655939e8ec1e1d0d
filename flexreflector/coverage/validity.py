"""When a site lies outside the range in which the formula can be trusted."""

import numpy as np
import shapely

from ..checks import Array, Combine
from ..errors import warn
from ..scene import SPEED_OF_LIGHT, Layout, Scene, plate_sizes, rises
from ..targets import hull, shape
from . import geometry

# The book's full-wave chapter measures the formula's error on either side of these two limits.
SMALLEST_IN_WAVELENGTHS = 2
STEEPEST_DEG = 60
# The aperture's phase is quadratic. That suits a bend through up to so many radians, and ends that
# are at least so many of the plate's longer sides away.
WIDEST_ARC, NEAREST_IN_SIDES = 1.0, 2
# As a share of the carrier. Beyond it, beams change enough across the band to mislead the search.
WIDEST_BAND = 0.05
# In metres, times 4/3 for the usual bending of rays by the air.
EARTH_RADIUS = 4 / 3 * 6.371e6
# The earth may bulge into a path by this many metres, about the error in a surveyed height.
MOST_BULGE = 1.0


def far_field_distance(scene: Scene) -> float:
    """2 L² / λ in metres, where L is the plate's longer side."""
    return 2 * max(scene.plate.width, scene.plate.height) ** 2 / scene.wavelength


def too_close(scene: Scene, layout: Layout) -> list[str]:
    """A sentence for each end of the link that is in the near field of the scene's plates."""
    needed = far_field_distance(scene)
    return [
        f"the {name} is {distance:.4g} m from a plate, but the far-field formula needs at least "
        f"{needed:.4g} m, so the true power may be much lower; use optimize_link, which designs "
        "for the near field"
        for name, distances in end_distances(scene, layout).items()
        if (distance := distances.min()) < needed
    ]


def end_distances(scene: Scene, layout: Layout, y: Array | float = 0.0) -> dict[str, Array]:
    """Metres from each plate's centre to the transmitter, and to the nearest of the target."""
    centres = shapely.points(layout.x, np.zeros(len(layout)) + y)
    ends = {"transmitter": shapely.Point(scene.tx), "target": shape(scene.target)}
    return {
        name: np.hypot(shapely.distance(end, centres), rise)
        for (name, end), rise in zip(ends.items(), rises(scene), strict=True)
    }


def plate_doubts(scene: Scene, layout: Layout | None, combine: Combine = "expected") -> list[str]:
    """The reasons to distrust the field wherever the plates stand: a layout's, or the scene's."""
    found, layout = [], layout or Layout([0])
    sizes = plate_sizes(scene, layout)
    if (side := sizes.min() / scene.wavelength) < SMALLEST_IN_WAVELENGTHS:
        found.append(
            f"a side of the plate is only {side:.2g} wavelengths long, but the formula needs at "
            f"least {SMALLEST_IN_WAVELENGTHS * scene.wavelength:.3g} m; use larger plates"
        )
    if (arc := np.abs(layout.curvature * sizes[:, 0]).max()) > WIDEST_ARC * 1.001:
        found.append(
            f"a plate is bent through {np.degrees(arc):.0f} degrees, but the formula drifts beyond "
            f"{np.degrees(WIDEST_ARC):.0f}; check it with waves.integral_power"
        )
    share = (scene.bandwidth or 0) * scene.wavelength / SPEED_OF_LIGHT
    if combine == "assured" and share > WIDEST_BAND:
        found.append(
            f"the band is {100 * share:.3g} % of the carrier frequency, but the assured power "
            "takes the antennas' gains as the same across it, and its search the beams too, "
            f"which suits bands up to {100 * WIDEST_BAND:g} %; keep an extra margin, or plan for "
            "a narrower band"
        )
    return found


def doubts(scene: Scene, layout: Layout, combine: Combine = "expected") -> list[str]:
    """Every reason to distrust the formula for this layout."""
    found, sizes = plate_doubts(scene, layout, combine), plate_sizes(scene, layout)
    for name, distances in end_distances(scene, layout).items():
        if (sides := (distances / sizes.max(axis=1)).min()) < NEAREST_IN_SIDES:
            found.append(
                f"the {name} is only {sides:.2g} times a plate's longer side from it, but the "
                f"formula drifts within {NEAREST_IN_SIDES}; check it with waves.integral_power"
            )
    views = geometry.terminals(scene, hull(scene.target))
    facing = geometry.facing(views, geometry.frames(layout.x, layout.omega, layout.tilt))
    if (steepest := np.degrees(np.arccos(min(np.abs(facing).min(), 1)))) > STEEPEST_DEG:
        found.append(
            f"a ray meets a plate {steepest:.0f} degrees off its normal, but the formula drifts "
            f"beyond {STEEPEST_DEG} degrees; keep an extra margin"
        )
    longest = np.hypot(views[0, :, None] - layout.x, views[1, :, None]).max()
    if (bulge := longest**2 / (8 * EARTH_RADIUS)) > MOST_BULGE:
        found.append(
            f"a path is {longest / 1000:.3g} km long, and the earth's curvature lifts the ground "
            f"{bulge:.3g} m into its middle, but the model's earth is flat; check the clearance, "
            "and aim the plates by sight"
        )
    reach = (sizes[:, 1] / 2 * np.cos(layout.tilt)).max()
    if scene.heights and 0 < scene.heights.plates < reach:
        found.append(
            f"a plate reaches {reach - scene.heights.plates:.2g} m below the ground, as its centre "
            f"is only {scene.heights.plates:g} m up; mount the plates higher"
        )
    return found


def warn_of_plates(scene: Scene, layout: Layout | None, combine: Combine = "expected") -> None:
    for doubt in plate_doubts(scene, layout, combine):
        warn(doubt)


def warn_of_doubts(scene: Scene, layout: Layout, combine: Combine = "expected") -> None:
    for doubt in doubts(scene, layout, combine):
        warn(doubt)


def warn_of_design(scene: Scene, layout: Layout, combine: Combine = "expected") -> None:
    """The doubts about a layout that was designed by the far-field formula."""
    for doubt in too_close(scene, layout) + doubts(scene, layout, combine):
        warn(doubt)
