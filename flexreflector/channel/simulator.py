"""The effective power by place and mounting. Every level that we quote or search for comes from it.

A sample is one place, with one mounting of the plates. Arrays of paths have the shape
(bounces, plates, samples), with the bounces of `ground.SIDES`, or only the first.
"""

from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..checks import Array
from ..coverage.field import BLOCK, Sources
from ..coverage.mounting import Errors, Installer
from ..coverage.power import to_dbm
from ..paths import Field
from ..scene import SPEED_OF_LIGHT, Layout, Scene, plate_sizes
from ..waves.air import air_factor
from ..waves.ground import SIDES, bounce_factors, image_rises
from ..waves.materials import GROUND, Polarisation

Indices: TypeAlias = NDArray[np.intp]

# What is assumed where nothing is said.
BANDWIDTH, AIM_ERROR = 20e6, float(np.radians(0.5))
# These many samples fix the 95 % level to about 0.1 dB. Above some 20 plates, fewer keep
# samples × paths × frequencies within a second or two.
SAMPLES, FEWEST_SAMPLES, MOST_WORK = 24_000, 1000, 2e8
MOST_FREQUENCIES, MOST_PARTS = 96, 12


def effective_level(watts: Array, noise: float) -> Array:
    """The flat power with the same Shannon rate as `watts` over its last axis."""
    rate = np.log1p(watts / noise).mean(axis=-1)  # in nats for each hertz
    return np.asarray(noise * np.expm1(rate))


def percentile_5(levels: Array) -> float:
    """What 95 % of the levels reach. It is one of them, so −inf does no harm."""
    return float(np.quantile(levels, 0.05, method="lower"))


class Placed(NamedTuple):
    """Plates anywhere in the scene's frame, on the rail or off it. One entry for each."""

    x: Array
    y: Array
    omega: Array
    tilt: Array
    width: Array
    height: Array
    curvature: Array
    track: Indices  # the wall that it slides on

    @classmethod
    def of(cls, scene: Scene, layout: Layout, track: ArrayLike = 0) -> "Placed":
        (width, height), each = plate_sizes(scene, layout).T, len(layout)
        out, wall = np.zeros(each), np.full(each, track, dtype=np.intp)
        return cls(layout.x, out, layout.omega, layout.tilt, width, height, layout.curvature, wall)

    @property
    def centres(self) -> Array:
        """In plan, shape (plates, 2)."""
        return np.column_stack([self.x, self.y])

    def layout(self, scene: Scene) -> Layout:
        """As if they stood on the rail."""
        sizes = np.column_stack([self.width, self.height])
        size = None if (sizes == (scene.plate.width, scene.plate.height)).all() else sizes
        return Layout(self.x, omega=self.omega, tilt=self.tilt, size=size, curvature=self.curvature)

    def pick(self, plates: NDArray[Any] | list[int] | slice) -> "Placed":
        return Placed._make(values[plates] for values in self)

    def joined(self, *others: "Placed") -> "Placed":
        return Placed._make(map(np.concatenate, zip(self, *others, strict=True)))


class Samples(NamedTuple):
    """Places, and for each the errors of a mounting in radians: shape (plates, samples)."""

    at: Indices
    turn: Array
    tilt: Array
    phase: Array
    shares_mountings: bool = False  # if so, the phases between places matter

    def pick(self, samples: NDArray[Any] | slice, plates: Indices | slice = np.s_[:]) -> "Samples":
        turn, tilt, phase = (errors[:, samples][plates] for errors in self[1:4])
        return Samples(self.at[samples], turn, tilt, phase, self.shares_mountings)


class Echoes(NamedTuple):
    """Each path's amplitude in √W, and its delay in seconds, for each part of the band."""

    amplitudes: list[Field]
    delay: Array

    @property
    def power(self) -> Array:
        """Each path's mean watts."""
        return np.asarray(np.mean(np.abs(self.amplitudes) ** 2, axis=0))


class Comb(NamedTuple):
    """The frequencies that stand for the band. Its lobes shift, so each part gets its own paths."""

    middles: Array  # of the parts, in hertz from the carrier
    offsets: Array  # from a part's middle


CARRIER = Comb(np.zeros(1), np.zeros(1))


@dataclass(frozen=True, eq=False)
class Simulator:
    """Plates at a site: the aperture, the transmitter's beam, the air, the ground and the aim.

    Without a bandwidth the scene is given 20 MHz. Without heights it has no ground.
    """

    scene: Scene
    places: Array
    noise_dbm: float
    _: KW_ONLY
    aim_error: float = AIM_ERROR
    ground: str | None = GROUND
    polarisation: Polarisation = "vertical"

    @property
    def noise(self) -> float:
        """In watts."""
        return 10 ** (self.noise_dbm / 10 - 3)

    def weights(
        self, plates: Placed, at: Indices, arrival: tuple[Array, Array, Array]
    ) -> Field | float:
        """A further factor on each path's field, for a site with buildings or a receiver's beam.

        `arrival` points from the receivers at `places[at]` along the paths. A plate's factors must
        not depend on the other plates.
        """
        return 1.0

    def draw(self, plates: int, count: int = 8000, *, seed: int = 0) -> Samples:
        """Samples that are each mounted anew, and go evenly round the places."""
        places = len(self.places)
        at = (np.arange(count) + np.random.default_rng([seed, 3]).random()) * places / count
        return Samples(at.astype(np.intp), *self._errors(plates, count, seed))

    def draw_fixed(self, plates: int, at: Indices, mountings: int) -> Samples:
        """One mounting after another, each heard at all of the places `at`."""
        turn, tilt, phase = np.repeat(self._errors(plates, mountings, 0), len(at), axis=2)
        return Samples(np.tile(at, mountings), turn, tilt, phase, shares_mountings=True)

    def _errors(self, plates: int, times: int, seed: int) -> tuple[Array, Array, Array]:
        errors = Errors(rotation=self.aim_error, tilt=self.aim_error)
        built = Installer(Layout(np.zeros(plates)), errors, seed).mount(times)
        return built.omega.copy(), built.tilt.copy(), built.phase.copy()

    def comb(
        self, plates: Placed, frequencies: int = MOST_FREQUENCIES, parts: int = MOST_PARTS
    ) -> Comb:
        """Enough frequencies and parts of the band for these plates, within the given limits."""
        scene, band = self.scene, self.scene.bandwidth or BANDWIDTH
        # Two paths differ by at most twice the distance between their plates, and the detours.
        spread = 2 * np.hypot(np.ptp(plates.x), np.ptp(plates.y))
        spread += scene.heights.plates if scene.heights else 0
        ripples = int(min(2 * band * spread / SPEED_OF_LIGHT + 12, frequencies))
        longest = max(plates.width.max(), plates.height.max())
        parts = int(min(4 * longest * band / SPEED_OF_LIGHT + 1, parts))
        # An uneven comb cannot fall in step with the ripples.
        teeth = np.arange(count := -(-ripples // parts))
        offsets = ((teeth + (0.5 + teeth * 0.618) % 1) / count - 0.5) * band / parts
        return Comb(((np.arange(parts) + 0.5) / parts - 0.5) * band, offsets)

    def echoes(self, plates: Placed, samples: Samples, comb: Comb = CARRIER) -> Echoes:
        """The paths in the middle of each part of the band."""
        scene, count = self.scene, len(plates.x)
        x, y, omega, tilt, width, height, curvature = np.array(plates[:-1])[:, None, :, None]
        ground = self.ground if scene.heights else None
        sources = Sources(
            scene,
            x,
            omega + samples.turn[:count],
            y,
            tilt=tilt + samples.tilt[:count],
            size=(width, height),
            curvature=curvature,
            dz=image_rises(scene.heights, 2) if scene.heights and ground else None,
        )
        rays = sources.rays(*self.places[samples.at].T)
        length = sources.tx_distance + rays.distance
        up = -sources.dz * (np.array(SIDES)[:, 1:, None] if ground else np.ones(1))
        factor = self.weights(plates, samples.at, (-rays.dx, -rays.dy, up))
        factor = factor * (sources.cos_in * rays.cos_out > 0)  # metal lets nothing through
        if ground:
            factor = factor * bounce_factors(sources, rays, ground, self.polarisation)
        # A phase that is random anyway is left out, so that the level is smooth in each position.
        extra = length if samples.shares_mountings else length - length[:1]
        phase = samples.phase[:count] - sources.wavenumber * extra
        carrier, amplitudes = SPEED_OF_LIGHT / scene.wavelength, []
        for middle in comb.middles:
            amplitude = rays.amplitude_at(1 + middle / carrier) if middle else rays.amplitude
            turn = _phasor(phase - 2 * np.pi * middle / SPEED_OF_LIGHT * length)
            amplitudes.append(amplitude * air_factor(carrier + middle, length) * factor * turn)
        return Echoes(amplitudes, length / SPEED_OF_LIGHT)

    def responses(self, plates: Placed, samples: Samples, comb: Comb) -> NDArray[np.complex64]:
        """Each plate's field in units of the noise's, shape (frequencies, plates, samples)."""
        echoes = self.echoes(plates, samples, comb)
        # Single precision is several times as fast, and enough once a common delay is taken out.
        straight = np.hypot(*(self.places[samples.at] - self.scene.tx).T) / SPEED_OF_LIGHT
        lag = (2 * np.pi * (echoes.delay - straight)).astype(np.float32)
        amplitudes = (np.array(echoes.amplitudes) / np.sqrt(self.noise)).astype(np.complex64)
        fields = np.empty((len(comb.offsets), len(amplitudes), *lag.shape[1:]), np.complex64)
        turn = np.empty(lag.shape, np.complex64)
        for field, offset in zip(fields, comb.offsets.tolist(), strict=True):
            turn.real, turn.imag = np.cos(offset * lag), np.sin(-offset * lag)
            np.sum(amplitudes * turn, axis=1, out=field)
        return fields.swapaxes(0, 1).reshape(-1, *lag.shape[1:])

    def spectra(self, plates: Placed, samples: Samples, comb: Comb | None = None) -> Array:
        """Watts across the band, shape (samples, frequencies)."""
        comb, step = comb or self.comb(plates), max(BLOCK // (4 * len(plates.x)), 1)
        fields = [
            self.responses(plates, samples.pick(np.s_[start : start + step]), comb).sum(axis=1)
            for start in range(0, len(samples.at), step)
        ]
        return np.asarray(np.abs(np.hstack(fields).T).astype(float) ** 2 * self.noise)

    def levels(self, plates: Placed, samples: Samples, comb: Comb | None = None) -> Array:
        """Each sample's effective power, in dBm."""
        return to_dbm(effective_level(self.spectra(plates, samples, comb), self.noise))

    def level_95_dbm(self, plates: Placed, *, seed: int = 0) -> float:
        """The effective power that 95 % of places and mountings get."""
        comb, count = self.comb(plates), len(plates.x)
        affordable = MOST_WORK / (4 * count * len(comb.middles) * len(comb.offsets))
        samples = self.draw(count, int(np.clip(affordable, FEWEST_SAMPLES, SAMPLES)), seed=seed)
        return percentile_5(self.levels(plates, samples, comb))


def _phasor(phase: Array) -> NDArray[np.complex64]:
    """exp(j phase), in single precision."""
    within = (phase - 2 * np.pi * np.rint(phase / (2 * np.pi))).astype(np.float32)
    phasor = np.empty(phase.shape, np.complex64)
    phasor.real, phasor.imag = np.cos(within), np.sin(within)
    return phasor
