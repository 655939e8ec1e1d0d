"""What the bare wall reflects, with no plates on it."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, model
from ..checks import Array
from ..scene import Scene, require_scene, rises, tx_pattern
from .materials import (
    POLARISATIONS,
    Fields,
    Polarisation,
    fresnel_gamma,
    permittivity,
    warn_if_extrapolated,
)


def mirror_power(scene: Scene, points: ArrayLike) -> Array:
    """The power if the whole rail were an endless mirror: free space from the image.

    A `tx_antenna` has the gain that it has towards the specular point.

    Parameters
    ----------
    scene : Scene
    points : array, shape (..., 2)
        The receivers' places in metres.

    Returns
    -------
    array, shape (...)
        Watts.

    Examples
    --------
    >>> print(f"{to_dbm(waves.mirror_power(SITE_A, (100, -150))):.1f} dBm")
    -57.0 dBm
    """
    along, out, up = _from_image(scene, checks.locations(points))
    pattern = tx_pattern(scene, scene.tx[0] + along, scene.tx[1] - out, up)
    free_space = (scene.wavelength / (4 * np.pi)) ** 2 / (along**2 + out**2 + up**2)
    return np.asarray(model.link_power(scene) * pattern * free_space)[()]


def wall_power(
    scene: Scene,
    points: ArrayLike,
    *,
    material: str = "concrete",
    polarisation: Polarisation = "vertical",
) -> Array:
    """The power from a smooth, thick, endless wall along the rail, with no plates.

    It is `mirror_power` times `|Γ|²`. The transmitter's field is split into its parts across and
    within the plane of incidence, each gets its Fresnel factor, and Γ is what a receiver of the
    same polarisation takes from their sum. A real wall gives this power only if it holds the
    specular point.

    Parameters
    ----------
    scene : Scene
    points : array, shape (..., 2)
        The receivers' places in metres.
    material : str
        "concrete", "brick", "glass", "wood" or "metal", as in Table 3 of Recommendation ITU-R
        P.2040-3. Outside its range of frequencies it is extrapolated, with a `ModelWarning`.
    polarisation : "vertical" or "horizontal"
        That of both antennas.

    Returns
    -------
    array, shape (...)
        Watts.

    Examples
    --------
    >>> print(f"{to_dbm(waves.wall_power(SITE_A, (100, -150))):.1f} dBm")
    -64.3 dBm
    """
    at = checks.locations(points)
    checks.choice("polarisation", polarisation, *POLARISATIONS)
    ray = _from_image(scene, at)
    warn_if_extrapolated(scene.wavelength, material)
    factor = wall_factor(ray, permittivity(scene.wavelength, material), polarisation)
    return np.asarray(mirror_power(scene, at) * np.abs(factor) ** 2)[()]


def wall_factor(ray: Array, epsilon: complex, polarisation: str) -> Fields:
    """Γ for a ray (along the wall, out of it, up), between two like antennas."""
    along, out, up = ray / np.linalg.norm(ray, axis=0)
    across, within = fresnel_gamma(epsilon, np.abs(out))
    # The share of a vertical field's power that lies across the plane of incidence.
    # Head on there is no such plane, and any share gives the same answer.
    share = along**2 / np.maximum((along**2 + up**2) * (along**2 + out**2), 1e-300)
    if polarisation == "horizontal":
        share = 1 - share
    return np.asarray(share * across - (1 - share) * within)


def mirror_point(scene: Scene, points: Array) -> tuple[Array, Array]:
    """Where the ray to each point meets the wall: its x, and its height above the ground."""
    along, out, up = _from_image(scene, points)
    part = scene.tx[1] / out
    return scene.tx[0] + part * along, (scene.heights.tx if scene.heights else 0) + part * up


def _from_image(scene: Scene, points: Array) -> Array:
    """From the transmitter's image behind the wall to each point, shape (3, ...)."""
    require_scene(scene)
    parts = points[..., 0] - scene.tx[0], points[..., 1] + scene.tx[1], sum(rises(scene))
    return np.stack(np.broadcast_arrays(*parts))
