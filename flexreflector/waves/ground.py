"""What the ground's bounce does to the plates' signal."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, Pair
from ..coverage.field import BLOCK, Rays, Sources, in_blocks
from ..paths import Complex, Paths
from ..scene import Heights, Layout, Scene, require_layout
from .materials import POLARISATIONS, Polarisation, fresnel, permittivity, warn_if_extrapolated

# The plates as they are lit when the two legs climb by `dz`.
SourcesAt: TypeAlias = Callable[[Pair], Sources]

# The sides of the ground on which the two ends are seen: no bounce, one after the plate, one
# before it, and both.
SIDES = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


def ground_power(
    scene: Scene,
    layout: Layout,
    points: ArrayLike,
    *,
    material: str = "medium dry ground",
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

    def power_in(block: Array) -> Array:
        bounces = _bounces(
            scene, lambda dz: Sources.of(scene, layout, dz=dz), block, material, polarisation
        )
        gain = sum(sources.gains(rays) * factor for sources, rays, factor in bounces)
        return np.asarray((np.abs(gain) ** 2).sum(axis=0))

    _require_ground(scene, material)
    ratio = in_blocks(power_in, at, BLOCK // len(layout))
    return np.asarray(10 ** (scene.tx_power_dbm / 10 - 3) * ratio)[()]


def ground_paths(
    scene: Scene, sources_at: SourcesAt, points: Array, material: str, polarisation: str
) -> Paths:
    """Each plate's four paths in the order of `SIDES`, and then the next plate's."""
    _require_ground(scene, material)
    parts, bounces = [], _bounces(scene, sources_at, points, material, polarisation)
    for (tx_side, rx_side), (sources, rays, factor) in zip(SIDES, bounces, strict=True):
        p = sources.paths(rays)
        # A ray from an image rises where the real one falls.
        ends = p.departure * (1, 1, tx_side), p.arrival * (1, 1, rx_side)
        parts.append((p.gain * np.moveaxis(factor, 0, -1), p.delay, *ends))
    *places, plates = parts[0][0].shape
    gain, delay, departure, arrival = (
        np.stack(four, len(places) + 1).reshape(*places, 4 * plates, *last)
        for four, last in zip(zip(*parts, strict=True), [(), (), (3,), (3,)], strict=True)
    )
    return Paths(gain, delay, departure, arrival, scene.wavelength)


def image_rises(heights: Heights, axes: int) -> tuple[Array, Array]:
    """The `dz` of `Sources` for each of `SIDES`, followed by `axes` axes."""
    tx_side, rx_side = np.reshape(np.transpose(SIDES), (2, -1, *[1] * axes))
    return heights.plates - tx_side * heights.tx, rx_side * heights.rx - heights.plates


def bounce_factors(sources: Sources, rays: Rays, material: str, polarisation: str) -> Complex:
    """The ground's factor on each path, for sources with the `dz` of `image_rises`."""
    # A horizontal field lies across the plane of incidence, and a vertical one within it.
    epsilon, part = permittivity(sources.scene.wavelength, material), polarisation == "vertical"
    after = fresnel(epsilon, (-sources.dz / rays.distance)[1])[part]
    before = fresnel(epsilon, (sources.tx_dz / sources.tx_distance)[2])[part]
    return np.stack(np.broadcast_arrays(1, after, before, before * after))


def _require_ground(scene: Scene, material: str) -> None:
    if scene.heights is None:
        raise ValueError(
            "the ground's bounce depends on heights; give the scene heights=Heights(tx, plates, rx)"
        )
    warn_if_extrapolated(scene.wavelength, material)


def _bounces(
    scene: Scene, sources_at: SourcesAt, points: Array, material: str, polarisation: str
) -> Iterator[tuple[Sources, Rays, Complex]]:
    """For each of `SIDES`, the rays between those images, and the ground's factor on them."""
    heights = scene.heights
    assert heights
    # A horizontal field lies across the plane of incidence, and a vertical one within it.
    epsilon, part = permittivity(scene.wavelength, material), int(polarisation == "vertical")
    before = after = one = np.ones(1, dtype=complex)
    for tx_side, rx_side in SIDES:
        dz = heights.plates - tx_side * heights.tx, rx_side * heights.rx - heights.plates
        sources = sources_at(dz)
        rays = sources.rays(points[..., 0], points[..., 1])
        if tx_side > rx_side:
            after = fresnel(epsilon, -dz[1] / rays.distance)[part]
        if tx_side < rx_side:
            before = fresnel(epsilon, dz[0] / sources.tx_distance)[part]
        yield sources, rays, (before if tx_side < 0 else one) * (after if rx_side < 0 else one)
