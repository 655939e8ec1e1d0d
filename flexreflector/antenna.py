"""The transmitter's beam: a frozen value, and its gain in any direction."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, Pair
from .paths import vectors

# The most that the pattern loses, in any direction.
FLOOR_DB = 30
# 360°, less what rounding may take.
ALL_ROUND = 6.28


@dataclass(frozen=True, init=False)
class Antenna:
    """A beam that loses min(30, 12 (φ/h)² + 12 (θ/v)²) dB, as in 3GPP TR 38.901, Table 7.3-1.

    φ and θ are the azimuth and the elevation in the antenna's own frame, which is turned to the
    bearing and then tilted. The scene's `tx_gain_dbi` is the gain along the axis.

    A beam over 180° wide comes from a stack of elements, which is tilted by their phases, so it
    dips by `downtilt` at every bearing. One that is 360° wide is the same all round.

    Parameters
    ----------
    beamwidth : float, or a pair (h, v)
        The full widths at half power, across and up, in radians. One figure serves for both.
    bearing : float
        The axis seen from above, in radians anticlockwise from +y. At 0 it faces the rail squarely.
    downtilt : float
        The axis's angle below the horizontal, in radians.

    Examples
    --------
    >>> dish = Antenna(beamwidth=np.radians(6), bearing=np.radians(-45))
    >>> dish.gain([(1, 1, 0), (np.tan(np.radians(48)), 1, 0), (0, -1, 0)]).round(3).tolist()
    [1.0, 0.501, 0.001]
    """

    beamwidth: Pair
    bearing: float
    downtilt: float

    def __init__(
        self, beamwidth: float | Pair, *, bearing: float = 0.0, downtilt: float = 0.0
    ) -> None:
        given = checks.array("beamwidth", beamwidth)
        widths = checks.pair("beamwidth", beamwidth if given.ndim else (given, given))
        is_typed = given.ndim == 0 or np.asarray(beamwidth).dtype.kind != "f"
        if is_typed and 2 <= max(widths) <= 6 and not (given % 1).any():
            raise ValueError(
                f"beamwidth must be in radians, so {beamwidth} would be "
                f"{np.degrees(max(widths)):.0f} degrees; convert degrees with numpy.radians"
            )
        turn, tilt = checks.number("bearing", bearing), checks.number("downtilt", downtilt)
        for name, value, sound, limits in [
            ("beamwidth", beamwidth, 1e-6 <= min(widths) <= max(widths) <= 2 * np.pi, "1e-6 to 2π"),
            ("bearing", bearing, abs(turn) <= 2 * np.pi, "−2π to 2π"),
            ("downtilt", downtilt, abs(tilt) <= np.pi / 2, "−π/2 to π/2"),
        ]:
            if not sound:
                raise ValueError(
                    f"{name} must be in radians, from {limits}, not {value}; "
                    "convert degrees with numpy.radians"
                )
        for name, clean in [("beamwidth", widths), ("bearing", turn), ("downtilt", tilt)]:
            object.__setattr__(self, name, clean)

    def gain(self, directions: ArrayLike) -> Array:
        """The power sent in each direction, as a share of that along the axis.

        Parameters
        ----------
        directions : array, shape (..., 3)
            Vectors (x, y, up) that point away from the antenna. Their lengths do not matter.

        Returns
        -------
        array, shape (...)
            Ratios of powers, from 0.001 to 1. A path's complex gain takes the square root.
        """
        x, y, z = np.moveaxis(vectors("directions", directions), -1, 0)
        return gain_towards(self, x, y, z)


def gain_towards(
    antenna: Antenna, x: Array, y: Array | float, z: Array | float, within: Array | float = 0.0
) -> Array:
    """`Antenna.gain` of (x, y, z); or a limit on it `within` so many radians of that direction."""
    cos, sin = np.cos(antenna.bearing), np.sin(antenna.bearing)
    ahead, aside = y * cos - x * sin, x * cos + y * sin
    across, high = antenna.beamwidth
    mechanical = antenna.downtilt if across <= np.pi else 0.0
    cos, sin = np.cos(mechanical), np.sin(mechanical)
    ahead, up = ahead * cos - z * sin, ahead * sin + z * cos
    azimuth = np.abs(np.arctan2(aside, ahead)) if across < ALL_ROUND else np.zeros(())
    latitude = np.arctan2(up, np.hypot(aside, ahead))
    elevation = np.abs(latitude + antenna.downtilt - mechanical)
    if np.any(within):
        # Lines of equal azimuth crowd together towards the poles.
        steepest = np.minimum(np.abs(latitude) + within, np.pi / 2)
        azimuth = np.maximum(azimuth - within / np.cos(steepest), 0)
        elevation = np.maximum(elevation - within, 0)
    loss_db = 12 * ((azimuth / across) ** 2 + (elevation / high) ** 2)
    return np.asarray(10 ** (-np.minimum(loss_db, FLOOR_DB) / 10))[()]
