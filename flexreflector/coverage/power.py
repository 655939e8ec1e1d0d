"""The power that a whole layout delivers."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, Combine
from ..scene import SPEED_OF_LIGHT, Layout, Scene, checked_bandwidth, plate_sizes, require_layout
from .combining import COMBINERS, checked_combine
from .field import BLOCK, Sources, in_blocks
from .validity import warn_of_plates

MAX_BAND_NODES = 2000


def joint_power(sources: Sources, points: Array, combine: Combine) -> Array:
    """The plates' joint power at points of shape (..., 2). The plates must form a column."""
    power, size = COMBINERS[combine].power, BLOCK // len(sources.x)
    return in_blocks(lambda block: power(sources, sources.rays(*block.T.copy())), points, size)


def received_power(
    scene: Scene, layout: Layout, points: ArrayLike, *, combine: Combine = "expected"
) -> Array:
    """The power from all the plates together, in free space.

    It holds in the near field, and for bent plates. A flat plate in its far field gives the paper's
    formula. Shadows are not modelled; see `violations`.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    points : array, shape (..., 2)
        Places (x, y), in metres, at the receivers' height.
    combine : "expected", "coherent" or "assured"
        "expected" adds the plates' powers, as in the paper's equation (7). "coherent" adds their
        fields: each has the square root of its power, its aperture's phase (in the far field, the
        sign of its sincs), and the phase −π/2 − 2π(dt + dr)/λ. "assured" is a floor under the mean
        over the scene's `bandwidth`, whatever the phases; it is 0 where the plates could cancel.

    Returns
    -------
    array, shape (...)
        In watts.

    Examples
    --------
    >>> print(f"{to_dbm(received_power(SITE_A, Layout(x=[25]), (100, -150))):.2f}")
    -74.54
    """
    require_layout(scene, layout)
    at, combine = checks.locations(points), checked_combine(scene, combine)
    warn_of_plates(scene, layout, combine)
    return joint_power(Sources.of(scene, layout), at, combine)


def band_power(scene: Scene, layout: Layout, points: ArrayLike, bandwidth: float) -> Array:
    """The coherent power, averaged over a flat band.

    The band is centred on the scene's frequency. The antenna gains are the same across it.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    points : array, shape (..., 2)
        Places (x, y), in metres, at the receivers' height.
    bandwidth : float
        In hertz.

    Returns
    -------
    array, shape (...)
        In watts.

    Examples
    --------
    >>> print(f"{to_dbm(band_power(SITE_A, Layout(x=[24, 26]), (100, -150), 20e6)):.1f}")
    -69.0
    """
    require_layout(scene, layout)
    at = checks.locations(points)
    hertz = checks.not_negative("bandwidth", bandwidth) and checked_bandwidth(scene, bandwidth)
    share = hertz * scene.wavelength / SPEED_OF_LIGHT
    sources = Sources.of(scene, layout)
    # Two paths differ by at most twice the layout's length, which caps the ripples in the band.
    size = plate_sizes(scene, layout).sum(axis=1).max()
    ripples = 2 * (np.ptp(layout.x) + size) * share / scene.wavelength
    if (count := int(2 * ripples) + 8) > MAX_BAND_NODES:
        raise ValueError(
            f"bandwidth {bandwidth:g} Hz holds up to {ripples:.0f} ripples of this layout, too "
            "many to average; use a narrower band, or the expected power, which it approaches"
        )
    warn_of_plates(scene, layout)
    nodes, weights = np.polynomial.legendre.leggauss(count)

    def mean_in(block: Array) -> Array:
        rays = sources.rays(*block.T)
        phase, total = sources.phases(rays), np.zeros(len(block))
        for ratio, weight in zip(1 + nodes * share / 2, weights / 2, strict=True):
            field = (rays.amplitude_at(ratio) * np.exp(-1j * ratio * phase)).sum(axis=0)
            total += weight * np.abs(field) ** 2
        return total

    return in_blocks(mean_in, at, BLOCK // len(layout))


def to_dbm(watts: ArrayLike) -> Array:
    """Watts as dBm. No power at all is −inf.

    Parameters
    ----------
    watts : float or array
        Powers of 0 W or more.

    Returns
    -------
    array, of the same shape
        In dBm.

    Examples
    --------
    >>> to_dbm([1, 0.001, 0]).tolist()
    [30.0, 0.0, -inf]
    """
    power = checks.array("watts", watts)
    if (power < 0).any():
        raise ValueError(f"watts must be 0 or more, not {power.min():g}; is it in dBm already?")
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(power) + 30)[()]
