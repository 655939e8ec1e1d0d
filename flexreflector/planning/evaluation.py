"""The one evaluation. It chooses, counts and judges, for plans, checks and remedies alike."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..antenna import FLOOR_DB
from ..channel.simulator import AIM_ERROR, Echoes, Indices, Placed, Samples, Simulator, percentile_5
from ..checks import Array
from ..coverage.field import FarSources
from ..coverage.power import to_dbm
from ..scene import rises
from ..town.buildings import Mask, at_height, dot
from ..town.clearance import clearance, is_clear
from ..town.facades import Geometry
from .findings import Levels
from .installation import Installation, outdoor_places
from .need import guard_interval, levels_of, noise_dbm, shortfall
from .site import Site, geometry_of

# Pairs of a place and a mounting. The first fix a level to about 0.1 dB, and the second serve to
# compare variants. Beyond `MANY` plates both shrink, to keep the time.
SAMPLES, FEW_SAMPLES, MANY = 24_000, 3000, 8
# They fix a share of the target to about half a per cent. On a map each costs some rays.
PLACES = 1000
# Among buildings a path carries nothing if it must meet its plate further from the normal than
# this, where the formula is too far out to rely on.
STEEPEST = np.radians(75)
# An echo this far under the strongest, in dB, disturbs no rate, however late it comes.
FAINT_DB = 30


class Sight(NamedTuple):
    """What the buildings leave of the field by way of each spot: shape (bounces, spots, places)."""

    spots: KDTree
    factors: Array

    def of(self, plates: Placed) -> Indices:
        return np.asarray(self.spots.query(plates.centres)[1])


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteSimulator(Simulator):
    """With the buildings, and the receiver's beam, which has an axis for each place."""

    sight: Sight | None
    rx_beamwidth_deg: float | None = None
    rx_axes: Array | None = None

    def weights(self, plates: Placed, at: Indices, arrival: tuple[Array, Array, Array]) -> Array:
        factor = np.ones(1)
        if self.sight:
            bounces = self.sight.factors if self.ground else self.sight.factors[:1]
            factor = bounces[:, self.sight.of(plates)][..., at]
        if self.rx_beamwidth_deg and self.rx_axes is not None:
            directions = np.stack(np.broadcast_arrays(*arrival), axis=-1)
            gain = round_beam(self.rx_beamwidth_deg, self.rx_axes[at], directions)
            factor = factor * np.sqrt(gain)
        return factor

    def direct(self, plates: Placed) -> Echoes:
        """Each plate's path to each place, with exact aim and no ground."""
        exact = np.zeros((len(plates.x), len(self.places)))
        samples = Samples(np.arange(len(self.places)), exact, exact, exact)
        return replace(self, ground=None).echoes(plates, samples)

    def facing(self, plates: Placed, beamwidth_deg: float | None) -> "SiteSimulator":
        """With each receiver's beam on one plate or amid them all, whichever brings it most."""
        if beamwidth_deg is None:
            return self
        powers = self.direct(plates).power[0]
        rays = at_height(plates.centres[:, None] - self.places, -rises(self.scene)[1])
        rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
        amid = ((powers[..., None] + 1e-30) * rays).sum(axis=0)
        axes = np.array([*rays, amid])
        totals = [(powers * round_beam(beamwidth_deg, axis, rays)).sum(axis=0) for axis in axes]
        best = axes[np.argmax(totals, axis=0), np.arange(len(self.places))]
        return replace(self, rx_beamwidth_deg=beamwidth_deg, rx_axes=best)


def round_beam(beamwidth_deg: float, axis: Array, directions: Array) -> Array:
    """The share of the peak gain: an `Antenna`'s pattern, by the angle from the axis alone."""
    cosine = dot(axis, directions) / np.sqrt(dot(axis, axis) * dot(directions, directions) + 1e-300)
    angle_deg = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
    return np.asarray(10 ** (-np.minimum(12 * (angle_deg / beamwidth_deg) ** 2, FLOOR_DB) / 10))


def aim_error(site: Site, longest_side: float) -> float:
    """In radians: the file's, or what a hand achieves, or for one receiver what a meter does."""
    if site.aim_error is not None:
        return site.aim_error
    if len(site.scene.target.corners) > 1:
        return AIM_ERROR
    return min(AIM_ERROR, site.scene.wavelength / longest_side / 20)


def simulator_for(
    site: Site, places: Array, sight: Sight | None, longest_side: float
) -> SiteSimulator:
    return SiteSimulator(
        site.scene,
        places,
        noise_dbm(site),
        aim_error=aim_error(site, longest_side),
        polarisation=site.polarisation,
        sight=sight,
    )


def sight_from(site: Site, spots: Array, places: Array, *, is_rough: bool = False) -> Sight | None:
    """None without a map. A rough one takes the ground before each receiver to be in view."""
    if site.survey is None:
        return None
    geometry, wavelength = geometry_of(site), site.scene.wavelength
    heights, ground = geometry.heights, site.wall.to_site(places)
    plates = at_height(site.wall.to_site(spots), heights.plates)[:, None]
    ends = np.vstack([(*geometry.tx, heights.tx), at_height(ground, heights.rx)])
    legs = clearance(geometry.town, plates, ends, wavelength)
    rays = (ends - plates) / np.linalg.norm(ends - plates, axis=-1, keepdims=True)
    direct = legs[:, :1] * legs[:, 1:] * (dot(rays[:, :1], rays[:, 1:]) >= np.cos(2 * STEEPEST))
    if site.scene.heights is None:
        return Sight(KDTree(spots), direct[None])
    before = _is_bounce_clear(geometry, plates, ends[:1])
    after = np.ones(1) if is_rough else _is_bounce_clear(geometry, plates, ends[1:])
    bounces = [direct, direct * after, direct * before, direct * before * after]
    return Sight(KDTree(spots), np.array(bounces))


def _is_bounce_clear(geometry: Geometry, plates: Array, ends: Array) -> Mask:
    """Whether each leg by way of the ground misses every building."""
    height, (plates, ends) = geometry.heights.plates, np.broadcast_arrays(plates, ends)
    spots = (plates + (ends - plates) * height / (height + ends[..., 2:])) * (1, 1, 0)
    first, second = (
        is_clear(geometry.town, end.reshape(-1, 3), spots.reshape(-1, 3)) for end in (plates, ends)
    )
    return np.asarray(first & second).reshape(plates.shape[:2])


def simulator_at(installation: Installation, places: Array) -> SiteSimulator:
    """For these very plates, at any places."""
    site, plates = installation.site, installation.plates
    sight = sight_from(site, plates.centres, places)
    simulator = simulator_for(site, places, sight, max(*plates.width, *plates.height))
    return simulator.facing(plates, site.radio.rx_beamwidth_deg)


@dataclass(frozen=True, eq=False)
class Signal:
    """What an installation gives. `spectra` are the downlink's watts: (samples, frequencies)."""

    installation: Installation
    simulator: SiteSimulator
    spectra: Array

    @property
    def site(self) -> Site:
        return self.installation.site

    @cached_property
    def levels(self) -> Levels:
        """Less the formula's error, so that they are safe to quote."""
        return levels_of(self.site, self.spectra * 10 ** (-self.formula_error_db / 10))

    @cached_property
    def direct(self) -> Echoes:
        return self.simulator.direct(self.installation.plates)

    @cached_property
    def powers(self) -> Array:
        """Each plate's mean watts at each place, with exact aim and no ground."""
        return np.asarray(self.direct.power[0])

    @property
    def served_share(self) -> float:
        return float(self.powers.any(axis=0).mean())

    @cached_property
    def delay_spread(self) -> float:
        """Seconds from the first echo that matters to the last, where that is longest."""
        matters = self.powers > self.powers.max(axis=0) * 10 ** (-FAINT_DB / 10)
        delays = self.direct.delay[0]
        last = delays.max(0, initial=0, where=matters)
        first = delays.min(0, initial=1, where=matters)
        return float((last - first).max(initial=0))

    @property
    def is_blurred(self) -> bool:
        return self.delay_spread > guard_interval(self.site)

    @cached_property
    def formula_error_db(self) -> float:
        """How far physical optics may be out, for plates that are small or steeply lit; or 0.

        It is a fit to the full-wave solution, which finds 2.6 dB for 10 wavelengths at 80 degrees,
        10 dB for two, and 12 dB for a tenth of one that is lit squarely.
        """
        plates, scene = self.installation.plates, self.site.scene
        x, y, omega, tilt = np.array(plates[:4])[..., None]
        sources = FarSources(scene, x, omega, y, tilt=tilt)
        cosines = np.minimum(sources.cos_in, sources.rays(*self.simulator.places.T).cos_out)
        # A ray that brings its place under a tenth of its power can do the level little harm.
        matters = self.powers > self.powers.sum(axis=0) / 10
        squares = (cosines**2).min(axis=1, initial=1, where=matters)
        sides = np.minimum(plates.width, plates.height) / scene.wavelength
        errors = np.maximum(9 * np.log10(2 / sides), 13 * np.log10(0.5 / (sides * squares + 1e-9)))
        return float(min(errors.max(), 30)) if errors.max() >= 1 else 0.0

    @cached_property
    def short_db(self) -> float:
        """Of the need, in the worse direction: 0 or less if it is met, and NaN if it is unknown."""
        return float(np.fmax(*shortfall(self.site, self.levels)))

    def spares(self, db: float) -> bool:
        """Whether it meets the need with this much over."""
        return self.short_db <= -db and not self.is_blurred

    @cached_property
    def merit(self) -> tuple[bool, float, float]:
        """For choosing: the level, or while over 5 % is dark, the share served and its level."""
        means = to_dbm(self.powers.sum(axis=0))
        lit_dbm = percentile_5(means[means > -np.inf]) if self.served_share else -np.inf
        return not self.is_blurred, self.levels.downlink, 200 * self.served_share + lit_dbm


def evaluate(installation: Installation, samples: int = SAMPLES) -> Signal:
    """The signal by place and mounting, with both antennas, the air, the ground and the town."""
    count = len(installation)
    places = outdoor_places(installation.site, min(PLACES, samples // 10))
    simulator = simulator_at(installation, places)
    drawn = simulator.draw(count, samples * MANY // max(count, MANY))
    return Signal(installation, simulator, simulator.spectra(installation.plates, drawn))


def merit_of(signal: Signal) -> tuple[bool, float, float]:
    return signal.merit
