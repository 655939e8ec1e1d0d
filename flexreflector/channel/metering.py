"""Aim plates at a receiver, and bring them into phase, from a signal meter's readings alone.

Both steps keep a probability for each of many hypotheses: first the receiver's place, and then each
further plate's phase. Once a coarse sweep has lit the whole target, each reading is taken where the
likely hypotheses disagree most.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array
from ..coverage.constraints import violations
from ..coverage.field import Sources, mirror_aim
from ..coverage.validity import warn_of_doubts
from ..errors import warn
from ..paths import Complex
from ..scene import Layout, Scene, require_layout
from ..targets import Point, scatter

Meter: TypeAlias = Callable[[Layout], float]

# Hypotheses, and settings to choose among. More take longer, and suit narrower beams.
PLACES, AIMS, PHASES, SLIDES = 600, 100, 90, 24
# Stray paths that the model lacks, as a share of one plate's peak power. Less would trust the
# depth of a null, which tells much in the model and little on a real site.
STRAY = 0.01
# In dB: how far the meter may be from the model at first, and drift from one plate to the next.
CALIBRATION, DRIFT = 20.0, 0.3
# The sweep ends once the aim is expected to keep this share of the power. More starves the phases.
GOOD_AIM = 0.993
# But first it gives every place this share of a beam's peak, or it might settle on a side lobe.
LIT = 0.25
# A phase has two unknown parts, its cosine and its sine.
FEWEST_FOR_A_PHASE, FEWEST_FOR_AN_AIM = 2, 4
DB_PER_NEPER = 20 / np.log(10)


def aim_by_meter(
    scene: Scene, x: ArrayLike, meter: Meter, *, readings: int = 28, noise_db: float = 1.0
) -> Layout:
    """Aim plates at a stationary receiver whose place in the target is unknown, and phase them.

    The first plate goes up alone, and is swept to find the receiver. Each further plate is then
    put up, aimed there, and slid along the rail until it adds in phase. Only the level is read,
    never a phase. The meter's calibration and the plates' exact positions need not be known. Their
    turns must be true to about 0.2°, and other paths some 20 dB weaker than one plate's.

    A `ModelWarning` says if the meter saw nothing, if the sweep did not find the receiver, if a
    plate had no room to slide through a whole cycle of phase, or if the result breaks a rule. A
    slide does not change the phase at the specular point, so keep the plates some metres from it.

    Parameters
    ----------
    scene : Scene
        The receiver is somewhere in its target.
    x : array, shape (plates,)
        Roughly where the plates stand, in metres, in the order in which they go up. Each may
        slide by up to half of the free space between it and its nearest neighbour.
    meter : callable
        `meter(layout)` sets the plates that are up so far, and returns the level in dBm.
    readings : int
        How many times `meter` may be called: at least 4, and 2 for each further plate.
    noise_db : float
        The standard deviation of one reading's error.

    Returns
    -------
    Layout
        The plates, in the order of `x`.

    Examples
    --------
    >>> def meter(layout):
    ...     return to_dbm(received_power(SITE_D, layout, (120, -140), combine="coherent"))
    >>> layout = channel.aim_by_meter(SITE_D, [2, -0.5, -3, -5.5, -8], meter)
    >>> print(f"{meter(layout) - to_dbm(received_power(SITE_D, layout, (120, -140))):.0f} dB")
    7 dB
    """
    stands = Layout(x)
    require_layout(scene, stands)
    if not callable(meter):
        raise ValueError(f"meter must be a function from a Layout to dBm, not {meter!r}")
    further = len(stands) - 1
    left = checks.whole("readings", readings, FEWEST_FOR_AN_AIM + FEWEST_FOR_A_PHASE * further)
    noise_db, room = checks.not_negative("noise_db", noise_db), _room(scene, stands.x)

    shown: list[float] = []

    def read(layout: Layout) -> float:
        shown.append(_read(meter, layout))
        return shown[-1]

    most = left - FEWEST_FOR_A_PHASE * further
    place, belief = _sweep(scene, stands.x[0], read, most, noise_db, is_alone=not further)
    left -= belief.readings
    placed = [float(stands.x[0])]
    for m in range(1, len(stands)):
        # A later plate changes the sum less, so it gets a larger share of the spare readings.
        later = np.sqrt(np.arange(m, len(stands)))
        spare = left - FEWEST_FOR_A_PHASE * len(later)
        count = FEWEST_FOR_A_PHASE + round(spare * later[0] / later.sum())
        slides = _slides(scene, stands.x[m], room[m], place, m)
        best, belief = _phase(scene, placed, slides, place, read, count, belief)
        placed.append(best)
        left -= count

    if belief.evidence < _evidence_for_noise(shown, noise_db):
        warn(
            f"the meter saw nothing of the plates: its {len(shown)} readings, from "
            f"{min(shown):.1f} to {max(shown):.1f} dBm, fit noise better than any receiver in the "
            "target, so this layout is a guess; check the transmitter, the meter and the target"
        )
    found, layout = replace(scene, target=Point(*place)), _aimed(scene, placed, place)
    for broken in violations(found, layout):
        warn(f"the aimed plates break a rule ({broken}); stand them farther apart")
    warn_of_doubts(found, layout)
    return layout


def likelihood(surprise: Array, variance: Array) -> Array:
    """How likely a reading is that misses its prediction by `surprise` dB."""
    # Student's t, whose long tails keep one odd reading from ruling the truth out.
    return np.asarray((1 + surprise**2 / variance / 6) ** -3.5 / np.sqrt(variance))


def most_telling(weight: Array, predicted: Array, variance: Array) -> int:
    """The setting whose reading varies most between hypotheses, for its own noise."""
    mean = weight @ predicted / weight.sum()
    disagreement = weight @ (predicted - mean) ** 2
    return int(np.argmax(disagreement / (weight @ variance)))


@dataclass
class _Belief:
    """A probability for each hypothesis, and under each the meter's offset from the model."""

    level: Array  # dBm, shape (hypotheses, settings)
    variance: Array  # of a reading about that level, in dB²
    noise_db: float
    offset: Array
    offset_variance: Array
    weight: Array
    readings: int = 0
    evidence: float = 0.0  # the log likelihood of all the readings but the very first

    @classmethod
    def of(
        cls, power: Array, stray: Array, noise_db: float, offset: float, doubt: float
    ) -> "_Belief":
        # A stray field of random phase matters most where the plates give least.
        variance = noise_db**2 + DB_PER_NEPER**2 / 2 * stray / (power + stray)
        each = np.ones(len(power))
        level = 10 * np.log10(power + stray) + 30
        return cls(level, variance, noise_db, offset * each, doubt**2 * each, each / len(power))

    def most_telling(self) -> int:
        alive = self.weight > 1e-4 * self.weight.max()
        predicted = self.level[alive] + self.offset[alive, None]
        return most_telling(self.weight[alive], predicted, self.variance[alive])

    def learn(self, setting: int, dbm: float) -> None:
        """Bayes' rule for the weights, and a Kalman step for the offset."""
        surprise = dbm - self.level[:, setting] - self.offset
        variance = self.variance[:, setting] + self.offset_variance
        self.weight = self.weight * likelihood(surprise, variance)
        self.evidence += np.log(self.weight.sum())
        self.weight /= self.weight.sum()
        share = self.offset_variance / variance
        self.offset = self.offset + share * surprise
        self.offset_variance = (1 - share) * self.offset_variance
        self.readings += 1


def _evidence_for_noise(shown: list[float], noise_db: float) -> float:
    """`_Belief.evidence` if the meter shows one level, with its own noise or up to 8 times that."""
    variance = (max(noise_db, 0.1) * 2.0 ** np.arange(4)) ** 2
    each = np.ones(len(variance))
    noise = _Belief(0 * each[:, None], variance[:, None], 0, shown[0] * each, variance, each / 4)
    for dbm in shown[1:]:
        noise.learn(0, dbm)
    return noise.evidence


def _sweep(
    scene: Scene, x: float, meter: Meter, most: int, noise_db: float, *, is_alone: bool
) -> tuple[Array, _Belief]:
    """Where the receiver seems to be, from turning and tilting one plate."""
    places = scatter(scene.target, PLACES)
    aims = _aimed(scene, x, np.vstack([scene.target.corners[:AIMS], scatter(scene.target, AIMS)]))
    # The last setting turns the first aim's null, or nearly, onto its place.
    aside = aims.omega[0] - np.copysign(
        min(scene.wavelength / scene.plate.width, 0.5) / 2, aims.omega[0]
    )
    omega, tilt = np.append(aims.omega, aside), np.append(aims.tilt, aims.tilt[0])
    power = _powers(scene, Layout(np.full(len(omega), x), omega=omega, tilt=tilt), places)
    each = _aimed(scene, x, places)
    peak = Sources.of(scene, each, axes=0).rays(*places.T).power[:, None]
    belief = _Belief.of(power, STRAY * peak, noise_db, 0.0, CALIBRATION)
    lights = power > LIT * peak
    dark = lights.any(axis=1)
    while True:
        k = int(np.argmax(lights[dark].sum(axis=0))) if dark.any() else belief.most_telling()
        dark &= ~lights[:, k]
        belief.learn(k, meter(Layout(x, omega=omega[k], tilt=tilt[k])))
        if belief.readings == 1:
            belief.evidence = 0.0
        # The mean of the places in the likeliest beam: that of all could lie between two beams.
        likeliest = np.argmax(belief.weight @ (power / peak))
        near = belief.weight * (lights[:, likeliest] + 1e-12)
        place = near @ places / near.sum()
        aimed = _powers(scene, _aimed(scene, x, place), places)
        kept = float(belief.weight @ (aimed / peak)[:, 0])
        if belief.readings == most or (kept > GOOD_AIM and not dark.any()):
            break
    if is_alone:  # no slides will show that the meter responds, so dim the beam and light it again
        for k in [-1, 0, -1, 0][: most - belief.readings]:
            belief.learn(k, meter(Layout(x, omega=omega[k], tilt=tilt[k])))
    if kept < 0.5:
        warn(
            f"{most} readings did not find the receiver: the aim is expected to keep only "
            f"{100 * kept:.0f} % of the power; allow more readings, or give a smaller target"
        )
    return place, belief


def _phase(
    scene: Scene,
    placed: list[float],
    slides: Array,
    place: Array,
    meter: Meter,
    count: int,
    before: _Belief,
) -> tuple[float, _Belief]:
    """Where, among its slides, one more plate adds in phase with those that are placed."""
    others = np.abs(_fields(scene, placed, place))
    own = _fields(scene, slides, place)
    unknown = np.exp(2j * np.pi * np.arange(PHASES) / PHASES)[:, None]
    power = np.abs(others.sum() + unknown * own) ** 2
    offset = float(before.weight @ before.offset)
    doubt = before.weight @ (before.offset_variance + (before.offset - offset) ** 2) + DRIFT**2
    belief = _Belief.of(power, STRAY * others[0] ** 2, before.noise_db, offset, float(doubt) ** 0.5)
    belief.evidence = before.evidence
    for _ in range(count):
        k = belief.most_telling()
        belief.learn(k, meter(_aimed(scene, [*placed, slides[k]], place)))
    return float(slides[np.argmax(belief.weight @ power)]), belief


def _room(scene: Scene, x: Array) -> Array:
    """How far each plate may slide either way, in metres, with no two ever overlapping."""
    if x.min() < scene.rail[0] or x.max() > scene.rail[1]:
        raise ValueError(f"x must lie on the rail, from {scene.rail[0]:g} m to {scene.rail[1]:g} m")
    apart = np.abs(x[:, None] - x) + np.diag(np.full(len(x), np.inf))
    if apart.min() < scene.plate.width:
        raise ValueError(
            f"x puts two plates {apart.min():g} m apart, less than their width of "
            f"{scene.plate.width:g} m; leave them room to slide"
        )
    return np.asarray((apart.min(axis=1) - scene.plate.width) / 2)


def _slides(scene: Scene, x: float, room: float, place: Array, index: int) -> Array:
    """Positions near `x` that take a plate's phase through one cycle, if it has the room."""
    sources = Sources.of(scene, _aimed(scene, x, place), axes=0)
    slope = abs(float(sources.phase_slope(sources.rays(*place))[0]))
    first, last = max(x - room, scene.rail[0]), min(x + room, scene.rail[1])
    if slope * (last - first) < 2 * np.pi:
        warn(
            f"plate {index + 1} can slide through only {np.degrees(slope * (last - first)):.0f} "
            "degrees of phase, so it may not add in phase; give it more room, or stand it "
            "farther from the specular point"
        )
        return np.linspace(first, last, SLIDES)
    start = np.clip(x - np.pi / slope, first, last - 2 * np.pi / slope)
    return np.asarray(start + 2 * np.pi / slope * np.arange(SLIDES) / SLIDES)


def _aimed(scene: Scene, x: ArrayLike, places: Array) -> Layout:
    omega, tilt = mirror_aim(scene, np.asarray(x, dtype=float), places)
    return Layout(np.broadcast_to(x, omega.shape), omega=omega, tilt=tilt)


def _powers(scene: Scene, layout: Layout, places: Array) -> Array:
    """Each plate's own watts, shape (places, plates)."""
    return Sources.of(scene, layout).rays(*places.T).power.T


def _fields(scene: Scene, x: ArrayLike, place: Array) -> Complex:
    """The field in √W at a place, from each of some plates that are aimed at it."""
    sources = Sources.of(scene, _aimed(scene, x, place), axes=0)
    return np.asarray(np.sqrt(sources.tx_power) * sources.paths(sources.rays(*place)).gain)


def _read(meter: Meter, layout: Layout) -> float:
    reading = meter(layout)
    try:
        return checks.decibels("the meter's reading", reading)
    except ValueError:
        raise ValueError(
            f"meter must return one finite level in dBm, not {reading!r}; where it shows no "
            "signal, return the lowest level that it can show"
        ) from None
