"""The paths that a layout of plates gives."""

from dataclasses import replace

from numpy.typing import ArrayLike

from .. import checks
from ..coverage.field import Sources
from ..coverage.validity import warn_of_plates
from ..paths import Paths
from ..scene import Layout, Scene, require_layout, wavelength_of
from ..waves.air import through_air
from ..waves.ground import ground_paths
from ..waves.materials import POLARISATIONS, Polarisation


def paths(
    scene: Scene,
    layout: Layout,
    points: ArrayLike,
    *,
    ground: str | None = None,
    polarisation: Polarisation = "vertical",
    frequency: float | None = None,
    air: bool = False,
) -> Paths:
    """The paths from the transmitter, by way of each plate, to each place.

    A plate's gain is −j A exp(−jk(dt + dr)) / √Pt, where A is the square root of its power, with
    its aperture's phase: in the far field, the signs of its sincs. The −j makes a large sheet give
    its image ray times −1, as metal must. Shadows are not modelled; see `violations`.

    Use the same gain for the way back. The true channel is reciprocal. The paper's obliquity factor
    is not, so swapping the ends of a scene would only add that approximation's error.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    points : array, shape (..., 2)
        The receivers' places in metres. They lie at the scene's `heights.rx`.
    ground : str, optional
        A material, as for `waves.ground_power`; the scene must then have heights. Plate m has the
        paths 4m to 4m + 3: with no bounce, with one after the plate, one before it, and both.
    polarisation : "vertical" or "horizontal"
        That of both antennas. Only the ground's bounce depends on it.
    frequency : float, optional
        Hertz, in place of the scene's carrier. The antennas' gains stay as they are.
    air : bool
        Whether the air absorbs, as in `waves.air_db_per_km`. `link` always allows for it.

    Returns
    -------
    Paths
        With gains of shape (..., plates), or (..., 4 × plates) over a ground. Pt `|gain|²` is a
        path's power, antenna gains included.

    Examples
    --------
    >>> p = channel.paths(SITE_A, Layout(x=[25]), (100, -150))
    >>> print(f"{20 * np.log10(abs(p.gain[0])):.2f} dB after {p.delay[0] * 1e9:.0f} ns")
    -104.54 dB after 746 ns
    """
    require_layout(scene, layout)
    at = checks.locations(points)
    checks.choice("polarisation", polarisation, *POLARISATIONS)
    if frequency is not None:
        scene = replace(scene, wavelength=wavelength_of(frequency), bandwidth=None)
    warn_of_plates(scene, layout)
    if ground is not None:
        found = ground_paths(scene, layout, at, ground, polarisation)
    else:
        sources = Sources.of(scene, layout, axes=at.ndim - 1)
        found = sources.paths(sources.rays(at[..., 0], at[..., 1]))
    return through_air(found) if checks.flag("air", air) else found
