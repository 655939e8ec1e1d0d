"""The paper's model of one plate (Section II), one function for each quantity.

The plate stands at `x` on the rail, turned anticlockwise by `omega`. `points` are receiver
locations, shape (..., 2). `x`, `omega` and `points[..., 0]` broadcast against each other.
Everything stands at one height, and a scene whose heights differ draws a `ModelWarning`.
The formula is for a flat plate in its far field; `received_power` holds near a plate too.

Chapter 1 walks through this file. A number in brackets is an equation of the paper. The examples
use `examples.SITE_A`, whose specular point is x = 25 m.
"""

import numpy as np

from .arguments import Arrays, Bools, Points, Real, quantity
from .checks import Array
from .scene import Layout, Scene, tx_pattern

__all__ = [
    "array_factor",
    "deflection",
    "expected_power",
    "incidence_angle",
    "obliquity",
    "path_factor",
    "plate_power",
    "radar_cross_section",
    "reflection_angle",
    "rx_distance",
    "same_side",
    "tx_distance",
]


def coordinates(points: Points) -> Arrays:
    """All the points' x, and all their y."""
    table = np.asarray(points)
    return table[..., 0], table[..., 1]


@quantity
def tx_distance(scene: Scene, x: Real) -> Array:
    """dt, from the transmitter to the plate's centre.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.

    Returns
    -------
    array, of the shape of `x`
        In metres.

    Examples
    --------
    >>> print(f"{tx_distance(SITE_A, 25):.2f}")
    55.90
    """
    xt, yt = scene.tx
    dt: Array = np.hypot(x - xt, yt)
    return dt


@quantity
def rx_distance(x: Real, points: Points) -> Array:
    """dr, from the plate's centre to each point.

    Parameters
    ----------
    x : float or array
        Positions on the rail, in metres.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In metres.

    Examples
    --------
    >>> print(f"{rx_distance(25, (100, -150)):.2f}")
    167.71
    """
    xr, yr = coordinates(points)
    dr: Array = np.hypot(xr - x, yr)
    return dr


@quantity
def incidence_angle(scene: Scene, x: Real) -> Array:
    """θt: positive when the transmitter is left of the plate.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.

    Returns
    -------
    array, of the shape of `x`
        In radians.

    Examples
    --------
    >>> print(f"{np.degrees(incidence_angle(SITE_A, 25)):.2f}")
    26.57
    """
    xt, yt = scene.tx
    theta_t: Array = np.arctan2(x - xt, -yt)
    return theta_t


@quantity
def reflection_angle(x: Real, points: Points) -> Array:
    """θr, the bearing: positive when the point is right of the plate.

    Parameters
    ----------
    x : float or array
        Positions on the rail, in metres.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In radians.

    Examples
    --------
    >>> print(f"{np.degrees(reflection_angle(25, (100, -150))):.2f}")
    26.57
    """
    xr, yr = coordinates(points)
    theta_r: Array = np.arctan2(xr - x, -yr)
    return theta_r


def face_angles(scene: Scene, x: Real, omega: Real, points: Points) -> Arrays:
    """α and β: the two rays' angles from the turned plate's normal."""
    alpha = incidence_angle(scene, x) + omega  # (1) to (3), as angles
    beta = reflection_angle(x, points) - omega
    return alpha, beta


@quantity
def same_side(scene: Scene, x: Real, omega: Real, points: Points) -> Bools:
    """Whether the transmitter and each point see the same face of the plate.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array of bools, of the arguments' broadcast shape

    Examples
    --------
    >>> same_side(SITE_A, 25, [0, 1.2], (100, -150)).tolist()
    [True, False]
    """
    alpha, beta = face_angles(scene, x, omega, points)
    return np.cos(alpha) * np.cos(beta) > 0  # (4)


@quantity
def deflection(scene: Scene, x: Real, omega: Real, points: Points) -> Array:
    """Δ, which is 0 in the specular direction.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        A pure number, from −2 to 2.

    Examples
    --------
    >>> print(f"{deflection(SITE_A, 0, 0, (100, -150)):.4f}")
    0.5547
    """
    alpha, beta = face_angles(scene, x, omega, points)
    return np.sin(beta) - np.sin(alpha)  # under (6)


def electrical_width(scene: Scene) -> float:
    """The plate's width in wavelengths."""
    return scene.plate.width / scene.wavelength


def lobe_edge(scene: Scene) -> float:
    """h, the |Δ| at which the paper's main lobe ends: half way to the first null."""
    return 1 / (2 * electrical_width(scene))


@quantity
def array_factor(scene: Scene, x: Real, omega: Real, points: Points) -> Array:
    """f2, from 0 to 1: the shape of the beam.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        A ratio of powers.

    Examples
    --------
    >>> print(f"{array_factor(SITE_A, 25, 0, (100, -150)):.2f}")
    1.00
    """
    delta = deflection(scene, x, omega, points)
    return np.sinc(electrical_width(scene) * delta) ** 2  # in (6) and (9)


@quantity
def obliquity(x: Real, omega: Real, points: Points) -> Array:
    """η = cos²β, for horizontal polarisation.

    Parameters
    ----------
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        A ratio of powers, from 0 to 1.

    Examples
    --------
    >>> print(f"{obliquity(25, 0, (100, -150)):.2f}")
    0.80
    """
    beta = reflection_angle(x, points) - omega
    return np.cos(beta) ** 2  # in (6)


@quantity
def radar_cross_section(scene: Scene, x: Real, omega: Real, points: Points) -> Array:
    """σ, the plate's bistatic radar cross section.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In m².

    Examples
    --------
    >>> print(f"{radar_cross_section(SITE_A, 25, 0, (100, -150)):.1f}")
    392.7
    """
    L1, L2 = scene.plate.width, scene.plate.height
    sigma_max = 4 * np.pi * (L1 * L2 / scene.wavelength) ** 2
    eta, f2 = obliquity(x, omega, points), array_factor(scene, x, omega, points)
    return sigma_max * eta * f2  # (6)


def link_power(scene: Scene) -> float:
    """Pt Gt Gr, in watts."""
    dbm = scene.tx_power_dbm + scene.tx_gain_dbi + scene.rx_gain_dbi
    return 10 ** ((dbm - 30) / 10)


@quantity
def plate_power(scene: Scene, x: Real, omega: Real, points: Points) -> Array:
    """Pr, by way of one plate, with the antennas' gains and pattern.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In watts.

    Examples
    --------
    >>> print(f"{plate_power(SITE_A, 25, 0, (100, -150)):.2e}")
    3.52e-11
    """
    dt, dr = tx_distance(scene, x), rx_distance(x, points)
    sigma = radar_cross_section(scene, x, omega, points)
    sent = link_power(scene) * tx_pattern(scene, np.asarray(x))
    at_plate = sent / (4 * np.pi * dt**2)  # watts on each square metre
    at_receiver = at_plate * sigma / (4 * np.pi * dr**2)
    return at_receiver * scene.wavelength**2 / (4 * np.pi)  # (5)


@quantity
def expected_power(scene: Scene, layout: Layout, points: Points) -> Array:
    """The plates' joint power, averaged over random phases.

    Parameters
    ----------
    scene : Scene
    layout : Layout
        Of upright, flat plates of the scene's size.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, shape (...)
        In watts.

    Examples
    --------
    >>> print(f"{expected_power(SITE_A, Layout(x=[24, 26]), (100, -150)):.2e}")
    6.23e-11
    """
    each = plate_power(scene, layout.x, layout.omega, np.expand_dims(points, -2))
    total: Array = each.sum(axis=-1)  # (7)
    return total


def distance_product(scene: Scene, x: Real, points: Points) -> Array:
    """dt² dr², in m⁴, to which the path loss is proportional."""
    return (tx_distance(scene, x) * rx_distance(x, points)) ** 2


@quantity
def path_factor(scene: Scene, x: Real, omega: Real, points: Points) -> Array:
    """f1: all of the power that changes slowly as the plate moves.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In m⁻⁴.

    Examples
    --------
    >>> print(f"{path_factor(SITE_A, 25, 0, (100, -150)):.2e}")
    9.10e-09
    """
    return obliquity(x, omega, points) / distance_product(scene, x, points)  # in (9)


def mirror_turn(scene: Scene, x: Real, bearing: Real) -> Array:
    """The ω that sends the specular ray off at θr = `bearing`."""
    return (bearing - incidence_angle(scene, x)) / 2  # (34), as angles
