"""What any upright reflector can give an area, and the one bent sheet that comes near it.

Chapter 15 derives both. They are for one height, and for a target that is far compared with the
reflector's width.
"""

from collections.abc import Callable

import numpy as np
import shapely

from ..arguments import Result, checked
from ..flexible import balanced_rotation
from ..model import (
    deflection,
    incidence_angle,
    link_power,
    rx_distance,
    tx_distance,
)
from ..refusals import on_rail, one_area
from ..scene import Layout, Scene, tx_pattern
from ..targets import hull


def _at_one_place(function: Callable[..., Result]) -> Callable[..., Result]:
    return checked(function, {"scene": one_area, "x": on_rail})


def fan_area(scene: Scene, x: float) -> float:
    """The ground between the place x and the target's far edge, in m²."""
    corners = scene.target.corners
    sides = zip(corners, np.roll(corners, 1, axis=0), strict=True)
    wedges = [shapely.MultiPoint([(x, 0), *side]).convex_hull for side in sides]
    return float(shapely.union_all(wedges).area)


@_at_one_place
def energy_limit(scene: Scene, x: float) -> float:
    """The most that the scene's plate, however cut or bent, gives the worst place.

    It is a limit on the expected power, for metal of the plate's area and height that stands near
    `x`. For M plates, multiply it by M. It takes the obliquity at the middle of the beam, so it is
    an estimate, where `upper_bound` is a proof.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.
    x : float
        The position on the rail, in metres.

    Returns
    -------
    float
        In watts.

    Examples
    --------
    >>> print(f"{to_dbm(6 * energy_limit(SITE_D, 0)):.1f} dBm")
    -74.5 dBm
    """
    L1, L2 = scene.plate.width, scene.plate.height
    alpha = incidence_angle(scene, x) + balanced_rotation(scene, x)
    sent = link_power(scene) * tx_pattern(scene, np.asarray(x))
    spreading = (4 * np.pi * tx_distance(scene, x)) ** 2 * 2 * fan_area(scene, x)
    return float(sent * L1 * L2**2 * scene.wavelength * np.cos(alpha) / spreading)


@_at_one_place
def bent_sheet(scene: Scene, x: float) -> Layout:
    """The scene's plate at x, turned and bent so that its beam just covers the area.

    This is a rule of thumb for a plate whose own lobe is narrower than the area. `optimize_link`
    searches instead.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.
    x : float
        The position on the rail, in metres.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> print(f"a radius of {1 / bent_sheet(SITE_D, 0).curvature[0]:.1f} m")
    a radius of 2.8 m
    """
    L1, omega = scene.plate.width, balanced_rotation(scene, x)
    needed = deflection(scene, x, omega, hull(scene.target)).max()
    # c L1/2 = needed + fringe √c is a quadratic in √c.
    fringe = 0.55 * np.sqrt(scene.wavelength)
    c = ((fringe + np.sqrt(fringe**2 + 2 * L1 * needed)) / L1) ** 2
    cos_mu = np.cos(incidence_angle(scene, x) + omega)
    nearness = 1 / tx_distance(scene, x) + 1 / rx_distance(x, scene.target.center)
    return Layout(x, omega=omega, curvature=(c / cos_mu - cos_mu * nearness) / 2)
