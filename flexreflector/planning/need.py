"""What the site's radio needs, and what it makes of a level."""

import numpy as np
from numpy.typing import ArrayLike

from .. import link
from ..channel.simulator import BANDWIDTH, effective_level, percentile_5
from ..checks import Array
from ..coverage.power import to_dbm
from ..errors import Infeasible
from ..scene import SPEED_OF_LIGHT
from .findings import Levels, Need
from .site import Site

WIFI_GUARD = 800e-9
# From each frequency up: the usual spacing of a cellular system's subcarriers, in hertz. Its cyclic
# prefix is 144/2048 of a symbol.
SUBCARRIER_SPACINGS = {24e9: 120e3, 3e9: 30e3, 0: 15e3}


def band_of(site: Site) -> float:
    return site.scene.bandwidth or BANDWIDTH


def noise_dbm(site: Site) -> float:
    return link.noise_dbm(band_of(site), noise_figure_db=site.radio.noise_figure_db)


def uplink_offset_db(site: Site) -> float:
    """The channel, the antennas and the cables are the same both ways. Only the power differs."""
    return site.radio.uplink_power_dbm - site.scene.tx_power_dbm - site.radio.tx_loss_db


def levels_of(site: Site, spectra: Array) -> Levels:
    """The 95 % levels, from the downlink's watts with shape (samples, frequencies)."""
    noise = 10 ** (noise_dbm(site) / 10 - 3)
    both = spectra, spectra * 10 ** (uplink_offset_db(site) / 10)
    return Levels(*(percentile_5(to_dbm(effective_level(watts, noise))) for watts in both))


def _standard_dbm(site: Site, standard: link.Standard) -> float:
    figure = site.radio.noise_figure_db
    return link.sensitivity_dbm(band_of(site), standard=standard, noise_figure_db=figure)


def sensitivity_dbm(site: Site) -> float:
    """The file's, if the noise allows it, or else the standard's. NaN if there is neither."""
    standard, stated = site.radio.standard, site.radio.rx_sensitivity_dbm
    if standard == "other":
        return np.nan if stated is None else stated
    if stated is None:
        return _standard_dbm(site, standard)
    return max(stated, noise_dbm(site) + link.LEAST_SNR_DB[standard])


def rate_mbps(site: Site, level_dbm: ArrayLike, *, uplink: bool = False) -> Array:
    """NaN for a radio that we do not know."""
    level, standard = np.asarray(level_dbm, dtype=float), site.radio.standard
    if standard == "other":
        return np.full(level.shape, np.nan)
    sensitivity, figure = sensitivity_dbm(site), site.radio.noise_figure_db
    # A Wi-Fi radio that beats the standard at its slowest rate is taken to do so at all.
    better_db = _standard_dbm(site, standard) - sensitivity if standard == "wifi" else 0
    rate = link.rate_mbps(
        level + better_db, band_of(site), standard=standard, noise_figure_db=figure, uplink=uplink
    )
    return np.where(level >= sensitivity, rate, 0.0)


def need_of(site: Site) -> Need:
    radio, sensitivity = site.radio, sensitivity_dbm(site)
    asked = {"margin_db": sensitivity + radio.margin_db}
    if radio.required_mbps:
        levels = sensitivity + np.arange(10_000) / 100
        rates = rate_mbps(site, levels + 1e-9)
        if rates[-1] < radio.required_mbps:
            raise Infeasible(
                f"radio.required_mbps: one stream in {band_of(site) / 1e6:g} MHz carries at most "
                f"{rates[-1]:.4g} Mbit/s, at any level; ask for less, or use a wider channel"
            )
        asked["required_mbps"] = levels[np.argmax(rates >= radio.required_mbps)] + radio.margin_db
    if site.required_dbm is not None:
        asked["required_dbm"] = site.required_dbm
    key = max(asked, key=lambda name: np.nan_to_num(asked[name], nan=-np.inf))
    return Need(float(asked[key]), asked["margin_db"], key)


def shortfall(site: Site, levels: Levels) -> Levels:
    """In dB each way: under 0 where the need is met, and NaN where it is unknown."""
    need = need_of(site)
    return Levels(need.downlink_dbm - levels.downlink, need.uplink_dbm - levels.uplink)


def guard_interval(site: Site) -> float:
    """The seconds by which echoes may trail before symbols blur. No limit is known for "other"."""
    if site.radio.standard != "cellular":
        return WIFI_GUARD if site.radio.standard == "wifi" else np.inf
    frequency = SPEED_OF_LIGHT / site.scene.wavelength
    spacing = next(hertz for start, hertz in SUBCARRIER_SPACINGS.items() if frequency >= start)
    return 144 / 2048 / spacing
