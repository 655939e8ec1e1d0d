"""What a set of paths does to a signal: across a band, and between two arrays."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array
from ..paths import Complex, Paths, require_paths, vectors
from ..scene import SPEED_OF_LIGHT

# Complex numbers in one temporary array. More saves a little time, and costs memory.
BLOCK = 50_000


def gain_at(gain: Complex, delay: Array, offset: Array) -> Complex:
    """A path's gain at `offset` hertz from the carrier."""
    return np.asarray(gain * np.exp(-2j * np.pi * offset * delay))


def steering(elements: Array, directions: Array, k: Array | float) -> Complex:
    """A steering vector for each path, as the columns of an (elements, paths) array."""
    nearer = elements @ directions.swapaxes(-1, -2)  # metres, along each path
    return np.asarray(np.exp(1j * k * nearer))


def sum_of_paths(gain: Complex, at_rx: Complex, at_tx: Complex) -> Complex:
    """The channel matrix, from the paths' gains and their steering vectors."""
    return np.asarray((at_rx * gain) @ at_tx.swapaxes(-1, -2))


def linear_array(count: int, spacing: float) -> Array:
    """The positions of a uniform linear array that lies along x, centred on its antenna.

    Parameters
    ----------
    count : int
        The number of elements.
    spacing : float
        Metres between neighbours, usually half a wavelength.

    Returns
    -------
    array, shape (count, 3)
        Metres along x, y and up. For another direction or shape, write such an array yourself.

    Examples
    --------
    >>> channel.linear_array(3, 0.0625)[:, 0].tolist()
    [-0.0625, 0.0, 0.0625]
    """
    positions = np.zeros((checks.whole("count", count), 3))
    positions[:, 0] = (np.arange(count) - (count - 1) / 2) * checks.length("spacing", spacing)
    return positions


def matrix(
    paths: Paths,
    *,
    tx: ArrayLike | None = None,
    rx: ArrayLike | None = None,
    offsets: ArrayLike = (0.0,),
) -> Complex:
    """The channel matrix between two arrays, at frequencies near the carrier.

    Each path crosses an array as a plane wave, so an element's position changes only the path's
    delay. That holds while an array is much smaller than √(λ d), at a distance d from the plates.
    The size of each gain is held constant across the offsets. Where a side lobe moves across the
    band, take the paths again at each frequency.

    Parameters
    ----------
    paths : Paths
        With gains of shape (..., paths).
    tx, rx : array, shape (elements, 3), optional
        Each element's position in metres from the end of the paths, as from `linear_array`.
        Without it, that end has one antenna.
    offsets : array, shape (offsets,)
        Hertz from the carrier.

    Returns
    -------
    complex array, shape (..., offsets, rx, tx)
        The field at each receiving element over the field from each transmitting one.

    Examples
    --------
    >>> p = channel.paths(SITE_A, Layout(x=[24, 26]), [(100, -150), (90, -140), (80, -130)])
    >>> channel.matrix(p, tx=channel.linear_array(8, 0.0625), offsets=[-1e6, 1e6]).shape
    (3, 2, 1, 8)
    """
    require_paths(paths)
    tx_at, rx_at, hertz = _elements("tx", tx), _elements("rx", rx), _offsets(paths, offsets)
    *places, count = paths.gain.shape
    result = np.empty((*places, len(hertz), len(rx_at), len(tx_at)), dtype=complex)
    flat = result.reshape(int(np.prod(places)), *result.shape[-3:])
    wavenumbers = 2 * np.pi * (1 / paths.wavelength + hertz / SPEED_OF_LIGHT)
    # Blocks of places and of offsets, so that only the answer grows with either.
    each = max(count * (len(rx_at) + len(tx_at)), len(rx_at) * len(tx_at))
    band_step = max(min(BLOCK // each, len(hertz)), 1)
    step = max(BLOCK // (each * band_step), 1)
    for start in range(0, len(flat), step):
        rows = np.arange(start, min(start + step, len(flat)))
        at = np.unravel_index(rows, places) if places else np.newaxis
        gain, delay = paths.gain[at][:, None, None], paths.delay[at][:, None, None]
        ends = (rx_at, paths.arrival[at][:, None]), (tx_at, paths.departure[at][:, None])
        for first in range(0, len(hertz), band_step):
            band = slice(first, first + band_step)
            k, offset = wavenumbers[band, None, None], hertz[band, None, None]
            at_rx, at_tx = (
                steering(row, ways, k) if row.any() else np.ones((len(row), count), dtype=complex)
                for row, ways in ends
            )
            shifted = gain_at(gain, delay, offset)
            flat[start : start + step, band] = sum_of_paths(shifted, at_rx, at_tx)
    return result


def frequency_response(paths: Paths, offsets: ArrayLike) -> Complex:
    """The channel between two single antennas: Σ gain · exp(−2πj offset · delay).

    As in `matrix`, the size of each gain is held constant across the offsets.

    Parameters
    ----------
    paths : Paths
        With gains of shape (..., paths).
    offsets : array, shape (offsets,)
        Hertz from the carrier.

    Returns
    -------
    complex array, shape (..., offsets)
        Received field over transmitted field.

    Examples
    --------
    >>> p = channel.paths(SITE_A, Layout(x=[25]), (100, -150))
    >>> print(np.round(20 * np.log10(abs(channel.frequency_response(p, [0, 10e6]))), 2))
    [-104.54 -104.54]
    """
    return matrix(paths, offsets=offsets)[..., 0, 0]


def delay_spread(paths: Paths) -> Array:
    """The rms delay spread: the delays' standard deviation, weighted by power.

    Parameters
    ----------
    paths : Paths
        With gains of shape (..., paths).

    Returns
    -------
    array, shape (...)
        Seconds. It is 0 where no path arrives.

    Examples
    --------
    >>> two = channel.Paths(1e-5, [700e-9, 760e-9], (0, 1, 0), (0, 1, 0), wavelength=0.125)
    >>> print(f"{channel.delay_spread(two) * 1e9:.0f} ns")
    30 ns
    """
    require_paths(paths)
    power = np.abs(paths.gain) ** 2
    total = power.sum(axis=-1, keepdims=True)
    share = power / np.where(total > 0, total, 1)
    excess = paths.delay - (share * paths.delay).sum(axis=-1, keepdims=True)
    return np.asarray(np.sqrt((share * excess**2).sum(axis=-1)))[()]


def _elements(name: str, given: ArrayLike | None) -> Array:
    positions = np.zeros((1, 3)) if given is None else vectors(name, given)
    if positions.ndim != 2 or not len(positions):
        raise ValueError(f"{name} must have shape (elements, 3), not {positions.shape}")
    return positions


def _offsets(paths: Paths, offsets: ArrayLike) -> Array:
    hertz = np.atleast_1d(checks.array("offsets", offsets))
    if hertz.ndim != 1:
        raise ValueError(f"offsets must be a list of frequencies, not shape {hertz.shape}")
    carrier, farthest = SPEED_OF_LIGHT / paths.wavelength, np.abs(hertz).max(initial=0)
    if farthest >= carrier / 2:
        raise ValueError(
            f"offsets are hertz from the carrier, and must be under half of its {carrier:.4g} Hz, "
            f"but one is {farthest:.4g} Hz; if these are frequencies, subtract the carrier"
        )
    return hertz
