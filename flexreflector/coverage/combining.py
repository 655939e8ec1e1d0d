"""The ways in which the plates' signals add up.

Each way gives the joint power, its slopes for the solver, and its limits inside a cell for the
guarantee. Below, a is a plate's amplitude, ℓ the length of its path, and φ = 2πℓ/λ. The first
axis of every array runs over the plates.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import checks
from ..checks import Array, Combine
from ..scene import Scene, require_scene
from .aperture import sinc
from .band import ACCURACY, correlations
from .field import FarSources, Rays, Sources
from .limits import InCells, Limits


class Gradient(NamedTuple):
    """The joint power, and its derivatives in each plate's a and φ (None if φ plays no part)."""

    power: Array
    by_amplitude: Array
    by_phase: Array | None


class Range(NamedTuple):
    """The root of the power, in √W: at each cell's corners, and its limits inside the cell."""

    at_corners: Array
    lower: Array
    upper: Array
    blame: Array  # how much each plate adds to the doubt
    fringes: Array | float  # radians of phase for each radian of bearing


class Combiner(ABC):
    #: Ten times as many plates can give at most this many dB more.
    db_per_decade = 10

    @abstractmethod
    def power(self, sources: Sources, rays: Rays) -> Array: ...

    @abstractmethod
    def gradient(self, sources: FarSources, rays: Rays) -> Gradient: ...

    @abstractmethod
    def range_in(self, cells: InCells) -> Range: ...

    def surplus(self, sources: Sources, rays: Rays) -> Array:
        """The power before it is cut off at 0."""
        return self.power(sources, rays)

    def terms(self, plates: int) -> int:
        """How many terms the sum has: a measure of its cost."""
        return plates


class Expected(Combiner):
    """Σ |a|²: the mean over random phases, the paper's equation (7)."""

    def power(self, sources: Sources, rays: Rays) -> Array:
        return _dot(rays.amplitude, rays.amplitude.conj()).real

    def gradient(self, sources: FarSources, rays: Rays) -> Gradient:
        return Gradient((rays.amplitude**2).sum(axis=0), 2 * rays.amplitude, None)

    def range_in(self, cells: InCells) -> Range:
        error = cells.plane_error(cells.curvature)
        field = cells.rays.amplitude
        at_corners, lower = np.sqrt((field**2).sum(axis=0)), floor_under(field, error)
        upper = at_corners.max(axis=0) + np.sqrt((error**2).sum(axis=0))
        return Range(at_corners, lower, upper, error, 0.0)


class Coherent(Combiner):
    """|Σ a exp(−jφ)|²: one frequency, with every plate exactly in its place."""

    db_per_decade = 20

    def power(self, sources: Sources, rays: Rays) -> Array:
        phase = sources.phases(rays)
        field = _dot(rays.amplitude, np.cos(phase)) - 1j * _dot(rays.amplitude, np.sin(phase))
        return np.asarray(field.real**2 + field.imag**2)

    def gradient(self, sources: FarSources, rays: Rays) -> Gradient:
        phasor = np.exp(-1j * sources.phases(rays))
        total = (rays.amplitude * phasor).sum(axis=0)
        twice = 2 * total.conj() * phasor
        return Gradient(np.abs(total) ** 2, twice.real, twice.imag * rays.amplitude)

    def range_in(self, cells: InCells) -> Range:
        # A phase that all the plates share leaves the power alone, and taking it out calms the sum.
        phase, span, slope, curvature = cells.phases_from_middle()
        error = cells.plane_error(
            cells.curvature + (2 * cells.slope * slope + cells.size * (curvature + slope**2))
        )
        parts = [(cells.rays.amplitude * part(phase)).sum(axis=0) for part in (np.cos, np.sin)]
        field = np.stack(parts)
        at_corners, least = np.sqrt((field**2).sum(axis=0)), floor_under(field, 0.0)
        doubt = error.sum(axis=0)
        lower, upper = np.maximum(least - doubt, 0), at_corners.max(axis=0) + doubt
        return Range(at_corners, lower, upper, error, span)


def least_mean(size: Array, lag: Array) -> Array:
    """A floor under the band's mean power, from each plate's |a| and its πBℓ/c."""
    total = _dot(size, size)  # the expected power
    for step in range(1, len(size)):
        overlap = np.abs(sinc(lag[step:] - lag[:-step]))
        total = total - 2 * _dot(size[step:] * size[:-step], overlap)
    return total


class Narrowband(Combiner):
    """max(0, Σ a² − Σ |a_m a_n sinc z|), over ordered pairs, with z = πB(ℓ_m − ℓ_n)/c.

    It is the least that the mean over a band B could be, whatever the phases, if each beam were the
    same across the band. Pairs are taken `step` places apart, one step at a time, so that memory
    grows only with the count of plates.
    """

    def terms(self, plates: int) -> int:
        return plates * (plates + 1) // 2

    def power(self, sources: Sources, rays: Rays) -> Array:
        return np.maximum(self.surplus(sources, rays), 0)

    def surplus(self, sources: Sources, rays: Rays) -> Array:
        """The power before it is cut off at 0. Below 0 it tells how far off a floor is."""
        return least_mean(np.abs(rays.amplitude), sources.half_band * sources.phases(rays))

    def gradient(self, sources: FarSources, rays: Rays) -> Gradient:
        """Of the surplus, which still has a slope where there is no floor."""
        size, lag = np.abs(rays.amplitude), sources.half_band * sources.phases(rays)
        rivals, by_lag = np.zeros_like(size), np.zeros_like(size)
        for step in range(1, len(size)):
            z = lag[step:] - lag[:-step] + 1e-100
            signed = np.sin(z) / z
            overlap = np.abs(signed)
            rivals[step:] += overlap * size[:-step]
            rivals[:-step] += overlap * size[step:]
            change = size[step:] * size[:-step] * np.sign(signed) * (np.cos(z) - signed) / z
            by_lag[step:] -= change
            by_lag[:-step] += change
        kept = size - rivals
        by_amplitude = 2 * kept * np.sign(rays.amplitude)
        return Gradient(_dot(size, kept), by_amplitude, 2 * sources.half_band * by_lag)

    def range_in(self, cells: InCells) -> Range:
        """As −|g| is the lesser of g and −g, the surplus is the least of some smooth sums, one for
        each choice of signs. One limit on the curvature holds for them all."""
        (a0, a1, a2), overlaps = self._limits(cells)
        slope, curvature = 2 * _dot(a0, a1), 2 * (a1**2 + a0 * a2)
        for step, (s0, s1, s2) in enumerate(overlaps, 1):
            m, n = slice(step, None), slice(None, -step)
            p0, p1 = a0[m] * a0[n], a1[m] * a0[n] + a0[m] * a1[n]
            p2 = a2[m] * a0[n] + 2 * a1[m] * a1[n] + a0[m] * a2[n]
            slope += 2 * (_dot(p1, s0) + _dot(p0, s1))
            pair = p2 * s0 + 2 * p1 * s1 + p0 * s2
            curvature[m] += pair
            curvature[n] += pair
        surplus, error = self.surplus(cells.sources, cells.rays), cells.PLANE_ERROR * curvature
        limits = surplus, surplus.min(axis=0) - error.sum(axis=0), surplus.min(axis=0) + slope
        at_corners, lower, upper = (np.sqrt(np.maximum(limit, 0)) for limit in limits)
        sources = cells.sources
        fringes = sources.half_band * sources.wavenumber * float(np.ptp(sources.x)) / 2
        return Range(at_corners, lower, upper, error, fringes)

    def _limits(self, cells: InCells) -> tuple[Limits, Iterator[Limits]]:
        """Limits on each plate's amplitude, and on each pair's overlap."""
        return cells.amplitude_limits(), cells.overlap_limits()


class Assured(Narrowband):
    """The same with the plates' true correlations across the band, wherever that gives less.

    A side lobe moves across the band, and the narrowband sum can then be several decibels too high.
    Taking the lesser keeps the assured power under the expected one, and so under its bound.
    """

    def surplus(self, sources: Sources, rays: Rays) -> Array:
        """Each plate's mean power, less the most that each pair can cancel."""
        pairs = correlations(sources, rays)
        own = next(pairs).real
        total = own.sum(axis=0) - ACCURACY * np.sqrt(own).sum(axis=0) ** 2
        for pair in pairs:
            total = total - 2 * np.abs(pair).sum(axis=0)
        return np.asarray(np.minimum(total, super().surplus(sources, rays)))

    def _limits(self, cells: InCells) -> tuple[Limits, Iterator[Limits]]:
        """−|g| is the least real part of g exp(jθ), so this too is the least of smooth sums."""
        return cells.amplitude_limits(cells.sources.half_band), cells.overlap_limits(cells.drift())


NARROWBAND, ASSURED = Narrowband(), Assured()
COMBINERS: dict[Combine, Combiner] = {
    "expected": Expected(),
    "coherent": Coherent(),
    "assured": ASSURED,
}


def checked_combine(scene: Scene, combine: Combine) -> Combine:
    """`combine`, once it is known to name a way that this scene allows."""
    require_scene(scene)
    checks.choice("combine", combine, *COMBINERS)
    if combine == "assured" and scene.bandwidth is None:
        raise ValueError(
            'combine="assured" needs the width of the channel; give the scene a bandwidth, '
            "such as bandwidth=20e6 for 20 MHz"
        )
    return combine


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("m...,m...->...", first, second))


def floor_under(field: Array, sag: Array | float) -> Array:
    """A floor under the length of a vector F inside each triangle.

    `field` is F at the corners, shape (parts, 3, cells), and `sag` is how far each part can leave
    its plane. A vector is at least as long as its projection, and the projection is smooth.
    """
    e = field.sum(axis=1, keepdims=True)
    e /= np.sqrt((e**2).sum(axis=0)) + 1e-300
    lowest_corner = (e * field).sum(axis=0).min(axis=0)
    deepest_sag = (np.abs(e[:, 0]) * sag).sum(axis=0)
    return np.asarray(np.maximum(lowest_corner - deepest_sag, 0))
