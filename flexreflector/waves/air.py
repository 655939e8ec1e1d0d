"""What oxygen and water vapour absorb: the sum over lines of ITU-R P.676-13, Annex 1."""

import math
import tomllib
from dataclasses import replace
from functools import lru_cache
from importlib.resources import files
from numbers import Real

import numpy as np

from ..checks import Array
from ..paths import Paths
from ..scene import SPEED_OF_LIGHT, wavelength_of

LINES = tomllib.loads(files(__package__).joinpath("air.toml").read_text(encoding="utf-8"))
# The standard atmosphere at sea level: dry air in hPa, kelvin, and water vapour in g/m³.
PRESSURE, TEMPERATURE, HUMIDITY = 1013.25, 288.15, 7.5


def air_db_per_km(frequency: float) -> float:
    """What clear air absorbs, by Recommendation ITU-R P.676-13. Rain and fog come on top.

    The atmosphere is the standard one at sea level: 1013.25 hPa, 15 °C and 7.5 g/m³ of water.

    Parameters
    ----------
    frequency : float
        In hertz, under 1000 GHz.

    Returns
    -------
    float
        In dB/km.

    Examples
    --------
    >>> print(f"{waves.air_db_per_km(28e9):.2f} and {waves.air_db_per_km(60e9):.1f}")
    0.10 and 14.8
    """
    if isinstance(frequency, Real) and frequency >= 1e12:
        raise ValueError(f"the air's absorption is known up to 1000 GHz, not {frequency / 1e9:g}")
    wavelength_of(frequency)
    return _attenuation(float(frequency) / 1e9)


def air_factor(frequency: float, length: Array) -> Array:
    """What is left of a field after `length` metres."""
    return np.exp(-math.log(10) / 20_000 * air_db_per_km(frequency) * length)


def through_air(paths: Paths) -> Paths:
    """The same paths, each weakened by the air along it."""
    left = air_factor(SPEED_OF_LIGHT / paths.wavelength, SPEED_OF_LIGHT * paths.delay)
    return replace(paths, gain=paths.gain * left)


@lru_cache(maxsize=256)
def _attenuation(f: float) -> float:
    """In dB/km at f GHz, with the Recommendation's symbols."""
    p, e, theta = PRESSURE, HUMIDITY * TEMPERATURE / 216.7, 300 / TEMPERATURE

    def shape(centre: Array, width: Array, delta: Array | float = 0.0) -> Array:
        detuning = np.array([centre - f, centre + f])
        return np.asarray(f / centre * sum((width - delta * detuning) / (detuning**2 + width**2)))

    centre, a1, a2, a3, a4, a5, a6 = np.transpose(LINES["oxygen"])
    strength = a1 * 1e-7 * p * theta**3 * np.exp(a2 * (1 - theta))
    width = a3 * 1e-4 * (p * theta ** (0.8 - a4) + 1.1 * e * theta)
    delta = (a5 + a6 * theta) * 1e-4 * (p + e) * theta**0.8
    oxygen = strength @ shape(centre, np.hypot(width, 1.5e-3), delta)  # widened by Zeeman splitting

    centre, b1, b2, b3, b4, b5, b6 = np.transpose(LINES["water_vapour"])
    strength = b1 * 0.1 * e * theta**3.5 * np.exp(b2 * (1 - theta))
    width = b3 * 1e-4 * (p * theta**b4 + b5 * e * theta**b6)
    doppler = 2.1316e-12 * centre**2 / theta
    water = strength @ shape(centre, 0.535 * width + np.sqrt(0.217 * width**2 + doppler))

    d = 5.6e-4 * (p + e) * theta**0.8
    debye = 6.14e-5 * d / (d**2 + f**2)
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    return float(0.1820 * f * (oxygen + water + f * p * theta**2 * (debye + nitrogen)))
