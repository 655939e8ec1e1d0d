"""Whether a link works: its noise, the level to quote, a radio's sensitivity and its rate."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .channel.simulator import AIM_ERROR, BANDWIDTH, Placed, Simulator, effective_level
from .checks import Array
from .coverage.constraints import warn_if_illegal
from .coverage.power import to_dbm
from .coverage.validity import warn_of_doubts
from .scene import NARROWEST_BAND, Layout, Scene, require_layout
from .targets import scatter
from .waves.materials import GROUND, POLARISATIONS, Polarisation, warn_if_extrapolated

__all__ = ["effective_dbm", "level_95_dbm", "noise_dbm", "rate_mbps", "sensitivity_dbm"]

Standard: TypeAlias = Literal["wifi", "cellular"]
STANDARDS: tuple[Standard, ...] = ("wifi", "cellular")

NOISE_FIGURE_DB = 7.0
# IEEE 802.11ax, MCS 0 to 11 in 20 MHz: the sensitivity that it requires, and one stream's rate.
WIFI_DBM = np.array([-82, -79, -77, -74, -70, -66, -65, -64, -59, -57, -54, -52])
WIFI_MBPS = np.array([8.6, 17.2, 25.8, 34.4, 51.6, 68.8, 77.4, 86, 103.2, 114.7, 129, 143.4])
# Its data subcarriers at each width. The rate grows with them.
WIFI_SUBCARRIERS = {20e6: 234, 40e6: 468, 80e6: 980, 160e6: 1960}
# That table assumes this noise figure.
WIFI_NOISE_FIGURE_DB = 10
# 3GPP TR 36.942, Annex A: the share of Shannon's rate down and up, and the most bit/s/Hz.
CELLULAR_SHARES, CELLULAR_CAPS = (0.6, 0.4), (4.4, 2.0)
# The least SNR that each standard's slowest rate needs.
LEAST_SNR_DB: dict[Standard, float] = {"wifi": 9, "cellular": -10}
PLACES = 2000


def noise_dbm(bandwidth: float, *, noise_figure_db: float = NOISE_FIGURE_DB) -> float:
    """A receiver's noise: −174 dBm in each hertz, and its noise figure.

    Parameters
    ----------
    bandwidth : float
        In hertz.
    noise_figure_db : float

    Returns
    -------
    float
        In dBm.

    Examples
    --------
    >>> print(f"{link.noise_dbm(20e6):.1f} dBm")
    -94.0 dBm
    """
    figure = checks.decibels(
        "noise_figure_db", checks.not_negative("noise_figure_db", noise_figure_db)
    )
    if checks.number("bandwidth", bandwidth) < NARROWEST_BAND:
        raise ValueError(f"bandwidth must be in hertz, not {bandwidth:g}; write 20e6 for 20 MHz")
    return float(-174 + 10 * np.log10(bandwidth) + figure)


def effective_dbm(watts: ArrayLike, noise_dbm: float) -> Array:
    """The flat level that would carry the same Shannon rate as a power that varies over a band.

    It is N (exp(mean ln(1 + P/N)) − 1): the mean power when the signal is weak, and the mean in
    decibels when it is strong.

    Parameters
    ----------
    watts : array, shape (..., frequencies)
        At evenly spread frequencies, what the whole band would bring if it were all like there.
    noise_dbm : float
        The noise N in the whole band.

    Returns
    -------
    array, shape (...)
        In dBm.

    Examples
    --------
    >>> link.effective_dbm([[1e-9, 1e-9], [2e-9, 0]], -94).round(1).tolist()
    [-60.0, -75.6]
    """
    powers = np.atleast_1d(checks.array("watts", watts))
    if not powers.shape[-1] or (powers < 0).any():
        raise ValueError("watts must hold one or more powers of 0 or more; are they in dBm?")
    noise = 10 ** (checks.decibels("noise_dbm", noise_dbm) / 10 - 3)
    return to_dbm(effective_level(powers, noise))


def level_95_dbm(
    scene: Scene,
    layout: Layout,
    *,
    noise_figure_db: float = NOISE_FIGURE_DB,
    aim_error: float = AIM_ERROR,
    ground: str | None = GROUND,
    polarisation: Polarisation = "vertical",
    seed: int = 0,
) -> float:
    """The one level to quote: the effective power that 95 % of places and mountings get.

    A mounting gives each plate a random phase, and normal errors in its turn and its tilt. The
    air absorbs, but there is no rain. The figure is sampled, and good to about 0.15 dB.

    Parameters
    ----------
    scene : Scene
        Without a bandwidth, 20 MHz is assumed. Without heights, the ground is left out.
    layout : Layout
    noise_figure_db : float
    aim_error : float
        The errors' standard deviation in radians; half a degree unless given.
    ground : str or None
        Its material, as for `waves.ground_power`. None leaves it out.
    polarisation : "vertical" or "horizontal"
    seed : int

    Returns
    -------
    float
        In dBm.

    Examples
    --------
    >>> print(f"{link.level_95_dbm(SITE_D, movable.many_for_area(SITE_D)):.0f} dBm")
    -84 dBm
    """
    require_layout(scene, layout)
    simulator = simulator_for(scene, noise_figure_db, aim_error, ground, polarisation)
    warn_of_doubts(scene, layout)
    warn_if_illegal(scene, layout)
    return simulator.level_95_dbm(
        Placed.of(scene, layout), seed=checks.whole("seed", seed, least=0)
    )


def simulator_for(
    scene: Scene,
    noise_figure_db: float = NOISE_FIGURE_DB,
    aim_error: float = AIM_ERROR,
    ground: str | None = GROUND,
    polarisation: Polarisation = "vertical",
) -> Simulator:
    """The simulator behind `level_95_dbm`, once its arguments are checked."""
    if checks.not_negative("aim_error", aim_error) > 0.15:
        raise ValueError(f"aim_error must be in radians, at most 0.15, not {aim_error}")
    checks.choice("polarisation", polarisation, *POLARISATIONS)
    if ground is not None and scene.heights:
        warn_if_extrapolated(scene.wavelength, ground)
    return Simulator(
        scene,
        scatter(scene.target, PLACES),
        noise_dbm(scene.bandwidth or BANDWIDTH, noise_figure_db=noise_figure_db),
        aim_error=aim_error,
        ground=ground,
        polarisation=polarisation,
    )


def sensitivity_dbm(
    bandwidth: float, *, standard: Standard = "wifi", noise_figure_db: float = NOISE_FIGURE_DB
) -> float:
    """The least level at which a radio's slowest rate works.

    Parameters
    ----------
    bandwidth : float
        In hertz.
    standard : "wifi" or "cellular"
        For Wi-Fi it is what IEEE 802.11 requires: −82 dBm in 20 MHz, and 3 dB more for each
        doubling. That allows for a noise figure of 10 dB, and rises with a worse one. Most real
        radios do better. For a cellular link it is 10 dB under the noise.
    noise_figure_db : float

    Returns
    -------
    float
        In dBm.

    Examples
    --------
    >>> link.sensitivity_dbm(80e6)
    -76.0
    """
    checks.choice("standard", standard, *STANDARDS)
    noise = noise_dbm(bandwidth, noise_figure_db=noise_figure_db)
    if standard == "cellular":
        return noise + LEAST_SNR_DB[standard]
    excess = max(noise_figure_db - WIFI_NOISE_FIGURE_DB, 0)
    return float(WIFI_DBM[0] + 3 * np.log2(bandwidth / BANDWIDTH) + excess)


def rate_mbps(
    level_dbm: ArrayLike,
    bandwidth: float,
    *,
    standard: Standard = "wifi",
    noise_figure_db: float = NOISE_FIGURE_DB,
    uplink: bool = False,
) -> Array:
    """What one stream carries for one user, before the protocols take their share.

    Parameters
    ----------
    level_dbm : array
        The effective power. −inf is allowed.
    bandwidth : float
        In hertz.
    standard : "wifi" or "cellular"
        Wi-Fi takes the fastest rate of IEEE 802.11ax whose required sensitivity is met. A cellular
        link gets 0.6 of Shannon's rate, up to 4.4 bit/s/Hz, or 0.4 of it on the uplink, up to 2.0,
        as in 3GPP TR 36.942, Annex A.
    noise_figure_db : float
    uplink : bool

    Returns
    -------
    array, with the shape of `level_dbm`
        In Mbit/s; 0 under `sensitivity_dbm`.

    Examples
    --------
    >>> link.rate_mbps([-83, -78, -50], 20e6).tolist()
    [0.0, 17.2, 143.4]
    """
    least = sensitivity_dbm(bandwidth, standard=standard, noise_figure_db=noise_figure_db)
    margin = checks.levels("level_dbm", level_dbm) - least
    if standard == "cellular":
        return cellular_mbps(margin, bandwidth, checks.flag("uplink", uplink))
    return wifi_mbps(margin, bandwidth)


def wifi_mbps(margin_db: Array, bandwidth: float) -> Array:
    """The rate of the fastest MCS that this margin over the sensitivity allows."""
    steps = np.searchsorted(WIFI_DBM - WIFI_DBM[0], margin_db, side="right")
    widths, counts = np.array([*WIFI_SUBCARRIERS.items()]).T
    scale = np.interp(bandwidth, widths, counts / widths) * bandwidth / counts[0]
    return np.asarray(np.append(0, WIFI_MBPS)[steps] * round(scale, 9))[()]


def cellular_mbps(margin_db: Array, bandwidth: float, uplink: bool) -> Array:
    """A share of Shannon's rate, between the sensitivity and a cap."""
    snr_db = margin_db + LEAST_SNR_DB["cellular"]
    shannon = np.logaddexp2(0, snr_db / 10 * np.log2(10))  # log2(1 + SNR)
    bits = np.minimum(CELLULAR_SHARES[uplink] * shannon, CELLULAR_CAPS[uplink])
    return np.where(margin_db >= 0, bits * bandwidth / 1e6, 0.0)[()]
