"""What a smooth, thick surface does to a wave that bounces off it."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..checks import Array
from ..errors import warn
from ..scene import SPEED_OF_LIGHT

Fields: TypeAlias = NDArray[np.complex128]
Polarisation: TypeAlias = Literal["vertical", "horizontal"]


class Fit(NamedTuple):
    """ε′ = a·f^b and σ = c·f^d in S/m, with f in GHz from `lowest` to `highest`."""

    a: float
    b: float
    c: float
    d: float
    lowest: float
    highest: float


# Recommendation ITU-R P.2040-3, Table 3.
WALL_FITS = {
    "concrete": Fit(5.24, 0, 0.0462, 0.7822, 1, 100),
    "brick": Fit(3.91, 0, 0.0238, 0.16, 1, 40),
    "glass": Fit(6.31, 0, 0.0036, 1.3394, 0.1, 100),
    "wood": Fit(1.99, 0, 0.0047, 1.0718, 0.001, 100),
    "metal": Fit(1, 0, 1e7, 0, 1, 100),
}
FITS = WALL_FITS | {
    "very dry ground": Fit(3, 0, 0.00015, 2.52, 1, 10),
    "medium dry ground": Fit(15, -0.1, 0.035, 1.63, 1, 10),
    "wet ground": Fit(30, -0.4, 0.15, 1.3, 1, 10),
}
WALLS = tuple(WALL_FITS)
GROUND = "medium dry ground"  # where nothing is said
POLARISATIONS = ("vertical", "horizontal")


def _gigahertz(wavelength: float) -> float:
    return SPEED_OF_LIGHT / wavelength / 1e9


def permittivity(wavelength: float, material: str) -> complex:
    """The relative permittivity ε′ − 17.98 j σ / f at a wavelength in metres."""
    checks.choice("material", material, *FITS)
    fit, f = FITS[material], _gigahertz(wavelength)
    return complex(fit.a * f**fit.b, -17.98 * fit.c * f**fit.d / f)


def warn_if_extrapolated(wavelength: float, material: str) -> None:
    """Warn if the frequency lies outside the range of the material's fit."""
    checks.choice("material", material, *FITS)
    fit, f = FITS[material], round(_gigahertz(wavelength), 6)
    if not fit.lowest <= f <= fit.highest:
        warn(
            f"the figures for {material} are known from {fit.lowest:g} to {fit.highest:g} GHz, and "
            f"were extrapolated to {f:.4g} GHz"
        )


def fresnel_gamma(epsilon: complex, cosine: Array) -> tuple[Fields, Fields]:
    """The reflection factors for a field across, and within, the plane of incidence.

    `cosine` is that of the angle from the surface's normal. Both are −1 for a grazing
    ray. On metal they are −1 and +1, as the second is the magnetic field's factor.
    """
    root: Fields = np.sqrt(epsilon - 1 + cosine**2, dtype=complex)
    sides = np.array([cosine, epsilon * cosine], dtype=complex)
    across, within = (sides - root) / (sides + root)
    return across, within
