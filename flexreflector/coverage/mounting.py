"""What happens when the plates are not mounted exactly as planned. One simulator serves all."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from .. import checks
from ..checks import Array, Combine
from ..scene import Layout, Scene, is_level, require_layout
from ..targets import scatter
from .combining import ASSURED, band_mean, checked_combine
from .constraints import viewpoints, warn_if_illegal
from .field import BLOCK, Sources, in_blocks
from .power import joint_power, to_dbm
from .validity import warn_of_doubts
from .worst import WorstCase, weakest

MAX_TRIALS = 100_000
TRIAL_TOL_DB = 0.1
# Pairs of a place and a mounting. They fix the 95 % level to about 0.1 dB.
SAMPLES = 40_000
# Terms × samples. Above about 15 plates in a band, fewer samples keep the time to about a second.
MOST_WORK = 5e6
# Round figures to ask of an installer, in metres and loosest first, and what they may cost.
POSITIONS, POSITION_LOSS_DB = (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001), 0.5


class Errors(NamedTuple):
    """Standard deviations: metres along the rail, radians, metres out from the wall, radians."""

    position: float = 0.0
    rotation: float = 0.0
    standoff: float = 0.0
    tilt: float = 0.0


class Mounting(NamedTuple):
    """A layout as it was built."""

    layout: Layout
    standoff: Array  # each plate's distance behind the rail, in metres
    phases: Array  # uniform on 0 to 2π: what a mounting by hand does to each plate's paths


class Mountings(NamedTuple):
    """Many mountings of one layout. Each array has shape (plates, times)."""

    x: Array
    y: Array
    omega: Array
    tilt: Array
    phase: Array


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


def mounted_layouts(layout: Layout, errors: Errors, seed: int) -> Iterator[Mounting]:
    """An endless run of random mountings."""
    installer = Installer(layout, errors, seed)
    while True:
        x, y, omega, tilt, phases = (values[:, 0] for values in installer.mount(1))
        yield Mounting(replace(layout, x=x, omega=omega, tilt=tilt), y, phases)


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
    if standoff > (most := -viewpoints(scene)[:, 1].max() / 10):
        raise ValueError(f"standoff must be in metres, at most {most:g} here, not {standoff}")
    if checks.whole("trials", trials) > MAX_TRIALS:
        raise ValueError(f"trials must be at most {MAX_TRIALS}, not {trials}")
    seed, combine = checks.whole("seed", seed, least=0), checked_combine(scene, combine)
    warn_of_doubts(scene, layout, combine)
    warn_if_illegal(scene, layout)
    return np.array(list(islice(_worst_cases(scene, layout, errors, combine, seed), trials)))


def _worst_cases(
    scene: Scene, layout: Layout, errors: Errors, combine: Combine, seed: int
) -> Iterator[float]:
    for built, y, _ in mounted_layouts(layout, errors, seed):
        yield weakest(scene, built, combine, TRIAL_TOL_DB, y).dbm


def allowed_errors(scene: Scene, layout: Layout, combine: Combine) -> Errors | None:
    """The loosest of a ladder of errors that cost at most 1 dB in 27 of 30 seeded mountings.

    None if the layout has a null, or if even the tightest rung costs more. The error in tilt is
    0, and not tried, for upright plates at one height.
    """
    floor = weakest(scene, layout, combine, TRIAL_TOL_DB).dbm - 1
    if floor == -np.inf:
        return None
    coherent, upright = combine == "coherent", is_level(scene) and not layout.tilt.any()
    shift = scene.wavelength / 8 if coherent else scene.plate.width / 20
    out = min(shift / 2 if coherent else shift, -viewpoints(scene)[:, 1].max() / 10)
    # An eighth of a beam's width, each way.
    turn, tilt = (min(scene.wavelength / side / 8, 0.05) for side in astuple(scene.plate))
    loosest = np.array([shift, turn, out, 0 if upright else tilt])
    for rung in range(14):
        errors = Errors(*(float(f"{error:.2g}") for error in loosest / 1.5**rung))
        results = islice(_worst_cases(scene, layout, errors, combine, 0), 30)
        fourth_failure = next(islice((dbm for dbm in results if dbm < floor), 3, None), None)
        if fourth_failure is None:
            return errors
    return None


def position_tolerance(
    scene: Scene, layout: Layout, combine: Combine, worst: WorstCase
) -> float | None:
    """The loosest error, along the wall and out of it, that costs little in 9 of 10 mountings."""
    if worst.dbm == -np.inf:
        return None
    points = np.vstack(
        [worst.location, scatter(scene.target, 2000 // len(layout)), scene.target.corners]
    )
    # Shadows are not simulated, so no plate may stray by much of its width.
    most = min(scene.plate.width, -viewpoints(scene)[:, 1].max()) / 10
    for error in (rung for rung in POSITIONS if rung <= most * 1.001):
        # One miss in ten trials would often pass an error that misses one time in four.
        built = islice(mounted_layouts(layout, Errors(position=error, standoff=error), 0), 30)
        least = [joint_power(Sources.of(scene, *one[:2]), points, combine).min() for one in built]
        if to_dbm(sorted(least)[1]) >= worst.dbm - POSITION_LOSS_DB:
            return error
    return None


class Delays(NamedTuple):
    """In seconds, at the worst of 2000 places in the target."""

    longest: float  # from the first plate's echo to the last, however faint
    rms: float  # the standard deviation of the delays, weighted by power


def level_95_dbm(
    scene: Scene, layout: Layout, aim_error: float, *, tilts: bool = True, seed: int = 0
) -> float:
    """The level that 95 % of places and mountings get."""
    powers = mounted_powers(scene, layout, aim_error, tilts=tilts, seed=seed)
    return float(to_dbm(np.quantile(powers, 0.05)))


def mounted_powers(
    scene: Scene, layout: Layout, aim_error: float, *, tilts: bool = True, seed: int = 0
) -> Array:
    """Watts at places spread evenly over the target, each with a mounting of its own.

    Each plate gets a random phase, and a normal error of `aim_error` radians (the standard
    deviation) in its turn and, with `tilts`, in its tilt. The power is the mean over the scene's
    band, or that at one frequency if there is no bandwidth.
    """
    installer = Installer(layout, Errors(rotation=aim_error, tilt=tilts * aim_error), seed)
    terms = ASSURED.terms(len(layout)) if scene.bandwidth else len(layout)
    count = int(np.clip(MOST_WORK / terms, 2000, SAMPLES))

    def power_at(places: Array) -> Array:
        x, y, omega, tilt, phases = installer.mount(len(places))
        sources = Sources(scene, x, omega, y, tilt=tilt)
        return band_mean(sources, sources.rays(*places.T), phases)

    places = np.resize(scatter(scene.target, count), (count, 2))
    return in_blocks(power_at, places, BLOCK // len(layout))


def delay_spread(scene: Scene, layout: Layout) -> Delays:
    """How far apart in time the plates' echoes arrive."""
    sources = Sources.of(scene, layout)
    places = np.vstack([scatter(scene.target, 2000), scene.target.corners])
    paths = sources.paths(sources.rays(*places.T))
    delays = paths.delay.T
    weights = np.abs(paths.gain.T) ** 2 + 1e-300
    mean = np.average(delays, axis=0, weights=weights)
    variance = np.average((delays - mean) ** 2, axis=0, weights=weights)
    return Delays(float(np.ptp(delays, axis=0).max()), float(np.sqrt(variance.max())))
