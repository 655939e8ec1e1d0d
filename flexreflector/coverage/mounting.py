"""What happens when the plates are not mounted exactly as planned."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import checks
from ..checks import Array, Combine
from ..scene import Layout, Scene, require_layout
from .combining import checked_combine
from .constraints import warn_if_illegal
from .validity import warn_of_doubts
from .worst import weakest

MAX_TRIALS = 100_000
TRIAL_TOL_DB = 0.1


class Errors(NamedTuple):
    """Standard deviations: metres along the rail, radians, metres out from the wall, radians."""

    position: float = 0.0
    rotation: float = 0.0
    standoff: float = 0.0
    tilt: float = 0.0


class Mountings(NamedTuple):
    """Many mountings of one layout. Each array has shape (plates, times)."""

    x: Array
    y: Array
    omega: Array
    tilt: Array
    phase: Array  # uniform on 0 to 2π: what a mounting by hand does to each plate's paths


class Installer:
    """Puts a layout up again and again, with normal errors and uniform phases."""

    def __init__(self, layout: Layout, errors: Errors, seed: int) -> None:
        self.layout, self.errors = layout, errors
        # Tilts and phases have their own streams, so that asking for them changes no other error.
        self.streams = [np.random.default_rng(key) for key in (seed, [seed, 1], [seed, 2])]

    def mount(self, times: int) -> Mountings:
        layout, shape = self.layout, (times, len(self.layout))
        normal = self.streams[0].normal(size=(times, 3, len(layout))).swapaxes(0, 1)
        along, turn, out = normal * np.array(self.errors[:3])[:, None, None]
        tilt = self.streams[1].normal(layout.tilt, self.errors.tilt, shape)
        omega, tilt = np.fmod(layout.omega + turn, 2 * np.pi), np.clip(tilt, -np.pi / 2, np.pi / 2)
        phases = self.streams[2].uniform(0, 2 * np.pi, shape)
        return Mountings((layout.x + along).T, out.T, omega.T, tilt.T, phases.T)


def mounting_trials(
    scene: Scene,
    layout: Layout,
    *,
    position: float = 0.0,
    rotation: float = 0.0,
    standoff: float = 0.0,
    tilt: float = 0.0,
    combine: Combine = "expected",
    trials: int = 200,
    seed: int = 0,
) -> Array:
    """The worst case in dBm, to 0.05 dB, of each of `trials` imperfect mountings of a layout.

    Every plate gets independent normal errors. Shadows that they might cast are not modelled.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    position, standoff : float
        The errors' standard deviations along the rail and out from the wall, in metres.
    rotation, tilt : float
        Those in the two angles, in radians.
    combine : "expected", "coherent" or "assured"
        How the plates add up; see `received_power`.
    trials : int
    seed : int

    Returns
    -------
    array, shape (trials,)
        In dBm. A null counts as −inf.

    Examples
    --------
    >>> worst = mounting_trials(SITE_A, Layout(x=[25]), rotation=np.radians(0.5))
    >>> print(f"{np.median(worst):.1f} dBm")
    -74.7 dBm
    """
    require_layout(scene, layout)
    errors = Errors(
        checks.not_negative("position", position),
        checks.not_negative("rotation", rotation),
        checks.not_negative("standoff", standoff),
        checks.not_negative("tilt", tilt),
    )
    for name, angle in [("rotation", rotation), ("tilt", tilt)]:
        if angle > 0.15:
            raise ValueError(f"{name} must be in radians, at most 0.15, not {angle}")
    if standoff > (most := -max(scene.tx[1], scene.target.corners[:, 1].max()) / 10):
        raise ValueError(f"standoff must be in metres, at most {most:g} here, not {standoff}")
    if checks.whole("trials", trials) > MAX_TRIALS:
        raise ValueError(f"trials must be at most {MAX_TRIALS}, not {trials}")
    seed, combine = checks.whole("seed", seed, least=0), checked_combine(scene, combine)
    warn_of_doubts(scene, layout, combine)
    warn_if_illegal(scene, layout)
    installer, worst = Installer(layout, errors, seed), np.empty(trials)
    for trial in range(trials):
        x, y, omega, tilts, _ = (values[:, 0] for values in installer.mount(1))
        built = replace(layout, x=x, omega=omega, tilt=tilts)
        worst[trial] = weakest(scene, built, combine, TRIAL_TOL_DB, y).dbm
    return worst
