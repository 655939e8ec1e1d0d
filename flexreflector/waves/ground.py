"""What the ground's bounce does to the plates' signal."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array
from ..coverage.field import BLOCK, Rays, Sources, in_blocks
from ..paths import Complex, Paths
from ..scene import Heights, Layout, Scene, require_layout
from .materials import (
    GROUND,
    POLARISATIONS,
    Polarisation,
    fresnel_gamma,
    permittivity,
    warn_if_extrapolated,
)

# The sides of the ground on which the two ends are seen: no bounce, one after the plate, one
# before it, and both.
SIDES = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


def ground_power(
    scene: Scene,
    layout: Layout,
    points: ArrayLike,
    *,
    material: str = GROUND,
    polarisation: Polarisation = "vertical",
) -> Array:
    """The expected power over smooth, level ground.

    Each plate has four paths: with no bounce, with one before it, one after it, or both. A bounce
    puts that end at its image under the ground, and brings a Fresnel factor. The four are added as
    fields, and then the plates' powers. `channel.paths` gives the paths themselves.

    Parameters
    ----------
    scene : Scene
        It must have heights.
    layout : Layout
    points : array, shape (..., 2)
        The receivers' places in metres.
    material : str
        "very dry ground", "medium dry ground", "wet ground" or one of a wall's. Outside its range
        of frequencies it is extrapolated, with a `ModelWarning`.
    polarisation : "vertical" or "horizontal"
        That of both antennas. A plate is taken to keep it.

    Returns
    -------
    array, shape (...)
        Watts.

    Examples
    --------
    >>> from dataclasses import replace
    >>> scene = replace(SITE_A, heights=Heights(tx=1.5, plates=1.5, rx=1.5))
    >>> print(f"{to_dbm(waves.ground_power(scene, Layout(x=[25]), (100, -150))):.1f} dBm")
    -70.3 dBm
    """
    require_layout(scene, layout)
    at = checks.locations(points)
    checks.choice("polarisation", polarisation, *POLARISATIONS)

    heights = _require_ground(scene, material)
    sources = Sources.of(scene, layout, dz=image_rises(heights, 2))

    def power_in(block: Array) -> Array:
        rays = sources.rays(*block.T)
        gains = sources.gains(rays) * bounce_factors(sources, rays, material, polarisation)
        return np.asarray((np.abs(gains.sum(axis=0)) ** 2).sum(axis=0))

    return np.asarray(sources.tx_power * in_blocks(power_in, at, BLOCK // (4 * len(layout))))[()]


def ground_paths(
    scene: Scene, layout: Layout, points: Array, material: str, polarisation: str
) -> Paths:
    """Each plate's four paths in the order of `SIDES`, and then the next plate's."""
    dz = image_rises(_require_ground(scene, material), points.ndim)
    sources = Sources.of(scene, layout, axes=points.ndim - 1, dz=dz)
    rays = sources.rays(points[..., 0], points[..., 1])
    factors = bounce_factors(sources, rays, material, polarisation)
    found = sources.paths(rays._replace(amplitude=rays.amplitude * factors), axes=2)
    # A ray from an image rises where the real one falls.
    tx_flip, rx_flip = np.ones((2, 4 * len(layout), 3))
    tx_flip[:, 2], rx_flip[:, 2] = np.tile(np.transpose(SIDES), len(layout))
    return replace(found, departure=found.departure * tx_flip, arrival=found.arrival * rx_flip)


def image_rises(heights: Heights, axes: int) -> tuple[Array, Array]:
    """The `dz` of `Sources` for each of `SIDES`, followed by `axes` axes."""
    tx_side, rx_side = np.reshape(np.transpose(SIDES), (2, -1, *[1] * axes))
    return heights.plates - tx_side * heights.tx, rx_side * heights.rx - heights.plates


def bounce_factors(sources: Sources, rays: Rays, ground: str, field: str) -> Complex:
    """The ground's factor on the four paths, for the `dz` of `image_rises`."""
    epsilon = permittivity(sources.scene.wavelength, ground)
    # A horizontal field lies across the plane of incidence, a vertical one within it.
    part = 1 if field == "vertical" else 0
    after = fresnel_gamma(epsilon, (-sources.dz / rays.distance)[1])[part]
    before = fresnel_gamma(epsilon, (sources.tx_dz / sources.tx_distance)[2])[part]
    return np.stack(np.broadcast_arrays(1, after, before, before * after))


def _require_ground(scene: Scene, material: str) -> Heights:
    if scene.heights is None:
        raise ValueError(
            "the ground's bounce depends on heights; give the scene heights=Heights(tx, plates, rx)"
        )
    warn_if_extrapolated(scene.wavelength, material)
    return scene.heights
