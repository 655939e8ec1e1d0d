"""What a channel matrix can carry."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array
from ..paths import Complex, complex_array


def capacity(H: ArrayLike, snr: ArrayLike) -> Array:
    """The capacity when both ends know the channel, by water-filling over its singular values.

    Each matrix gets the whole of `snr`, so no power moves between places or frequencies.

    Parameters
    ----------
    H : complex array, shape (..., rx, tx)
        The channel, as from `matrix`.
    snr : float, or array that broadcasts against (...)
        The total transmitted power over the noise at one receiving antenna, as a ratio and not in
        decibels. The path's loss is in `H`, so 30 dBm over −94 dBm is `10**12.4`.

    Returns
    -------
    array, shape (...)
        Bits per second and hertz.

    Examples
    --------
    >>> print(channel.capacity(np.eye(2), snr=6))  # two streams, each with a ratio of 3
    4.0
    """
    gains = stream_gains(_channel(H))
    gains = gains * _ratio(snr, gains.shape[:-1])[..., None]
    floors = 1 / np.maximum(gains, 1e-300)
    # The water's level if the strongest 1, 2, ... streams share the power. The lowest is the true.
    level = ((1 + floors.cumsum(axis=-1)) / np.arange(1, gains.shape[-1] + 1)).min(axis=-1)
    return np.asarray(np.log2(np.maximum(level[..., None] * gains, 1)).sum(axis=-1))[()]


def zero_forcing_rate(H: ArrayLike, snr: ArrayLike) -> Array:
    """Each user's rate when the transmitter puts every other user in a null of that user's signal.

    The power is shared so that all get the same rate, log₂(1 + snr / trace((H Hᴴ)⁻¹)).

    Parameters
    ----------
    H : complex array, shape (..., users, tx)
        One row for each user, who has one antenna. For users at three places, that is
        `matrix(p, tx=row)[:, 0, 0]`.
    snr : float, or array that broadcasts against (...)
        The total transmitted power over one user's noise, as in `capacity`.

    Returns
    -------
    array, shape (...)
        Bits per second and hertz, for each user. It is 0 if the users cannot be told apart.

    Examples
    --------
    >>> print(channel.zero_forcing_rate(np.eye(2), snr=6))
    2.0
    """
    channel = _channel(H)
    users, antennas = channel.shape[-2:]
    if users > antennas:
        raise ValueError(
            f"zero forcing needs an antenna for each user, but H has {users} rows (users) and "
            f"{antennas} columns (transmitting antennas)"
        )
    return equal_rate(channel, _ratio(snr, channel.shape[:-2]))[()]


def equal_rate(H: Complex, snr: Array | float) -> Array:
    """Each user's bit/s/Hz under zero forcing, with one row of H for each user."""
    cost = (1 / np.maximum(stream_gains(H), 1e-300)).sum(axis=-1)
    return np.asarray(np.log2(1 + snr / cost))


def _channel(H: ArrayLike) -> Complex:
    channel = complex_array("H", H)
    if channel.ndim < 2 or 0 in channel.shape[-2:]:
        raise ValueError(f"H must have shape (..., rx, tx), not {channel.shape}")
    return channel


def stream_gains(H: Complex) -> Array:
    """The squared singular values, largest first."""
    return np.asarray(np.linalg.svd(H, compute_uv=False) ** 2, dtype=float)


def _ratio(snr: ArrayLike, places: tuple[int, ...]) -> Array:
    ratio = complex_array("snr", snr)  # checks.array stops at 1e12, and this is often more
    if ratio.imag.any() or (ratio.real < 0).any():
        raise ValueError(f"snr must be a ratio of powers, 0 or more, and not decibels: {snr!r}")
    try:
        np.broadcast_shapes(ratio.shape, places)
    except ValueError:
        raise ValueError(f"snr has shape {ratio.shape}, but H's matrices have {places}") from None
    return ratio.real
