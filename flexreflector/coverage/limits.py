"""Proven limits on how fast the far field of flat plates can change.

The guarantee needs them as the receiver moves inside a triangle, and the bound as a plate moves
inside a box of positions and turns. The book's appendices derive them. A triple of limits is on
a function's size, its first derivative and its second.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ..checks import Array
from .field import FarSources, Rays

Limits: TypeAlias = tuple[Array, Array, Array]
NEXT = [1, 2, 0]


def sinc_limits(least: Array, drift: Array | float = 0.0) -> Limits:
    """Limits on sin(z)/z, wherever |z| ≥ `least`. `InCells.overlap_limits` explains `drift`."""
    decay = 1 / np.maximum(least, 1)
    steep = (2 + drift) * decay
    return np.minimum(1, (1 + drift) * decay), np.minimum(1 / 2, steep), np.minimum(1 / 3, steep)


def beam_limits(sources: FarSources, across: Array, up: Array | None) -> Limits:
    """Limits on the product of the two sincs, for deflections that change at a rate of 1 or less.

    `across` and `up` are the least sizes of the sincs' arguments. None leaves the second out.
    """
    size, slope, curvature = sinc_limits(across)
    slope, curvature = sources.sharpness * slope, sources.sharpness**2 * curvature
    if up is None:
        return size, slope, curvature
    up_size, up_slope, up_curvature = sinc_limits(up)
    up_slope, up_curvature = sources.up_sharpness * up_slope, sources.up_sharpness**2 * up_curvature
    return (
        size * up_size,
        slope * up_size + size * up_slope,
        curvature * up_size + 2 * slope * up_slope + size * up_curvature,
    )


class InCells:
    """Each plate's amplitude as the receiver moves along any edge of a triangle, from anywhere
    inside it. The limits are `peak` times `size`, `slope` and `curvature`: (plates, cells).

    `sources` has shape (plates, 1, 1). `cells` has shape (2, 3, n): coordinate, corner, cell.
    Edge i runs from corner i to corner i + 1.
    """

    #: A function leaves the plane through its three corner values by this share of its curvature.
    PLANE_ERROR = 2 / 9

    def __init__(self, sources: FarSources, cells: Array) -> None:
        self.sources, self.cells = sources, cells
        self.rays = rays = sources.rays(*cells)
        self.edges = edges = cells[:, NEXT] - cells
        self.lengths = np.hypot(*edges)
        self.twice_area = np.abs(edges[0, 0] * edges[1, 1] - edges[1, 0] * edges[0, 1])
        self.nearest, self.swing = self._nearest(rays.dx, rays.dy), self._swing(rays.dx, rays.dy)
        self.peak = sources.strength[:, 0] / self.nearest
        self.edge_on = rays.cos_out.min(axis=1) * rays.cos_out.max(axis=1) <= 0

        turn, stretch = self._rates(self.swing, self.nearest)
        self.turn = turn
        if sources.in_plane:
            # At one height the sinc's argument is extreme at the corners, unless seen edge on.
            beam = beam_limits(
                sources, np.where(self.edge_on, 0, off_axis(rays.across.argument)), None
            )
        else:
            sag = self.PLANE_ERROR * turn * (turn + 2 * stretch)
            across = off_axis(rays.across.argument) - sources.sharpness * sag
            up = off_axis(rays.up.argument) - sources.up_sharpness * sag
            beam = beam_limits(sources, across, up)
        # The pattern is the beam times the obliquity. These are its limits for each radian.
        size, slope, curvature = beam[0], beam[0] + beam[1], beam[0] + 3 * beam[1] + beam[2]
        self.size, self.slope = size, slope * turn + size * stretch
        self.curvature = (
            (curvature + size) * turn**2 + 4 * slope * turn * stretch + 2 * size * stretch**2
        )

    def amplitude_limits(self, half_band: float = 0.0) -> Limits:
        """In √W, at every frequency within `half_band` times the carrier's of it."""
        # Each sinc's argument may shrink by this share, and each derivative grow by it.
        peak = self.peak * ((1 + half_band) / (1 - half_band)) ** 2
        return peak * self.size, peak * self.slope, peak * self.curvature

    def drift(self) -> Array:
        """How fast an amplitude, its slope or its curvature can change across half the band, as a
        share of its limit. No derivative of a sinc exceeds twice the limit on the one before."""
        sources, rays = self.sources, self.rays
        arguments = (np.abs(rays.across.argument) + np.abs(rays.up.argument)).max(axis=1)
        arguments += (sources.sharpness + sources.up_sharpness) * self.turn
        return np.asarray(2 * sources.half_band * (arguments + 1 / (1 - sources.half_band)))

    def plane_error(self, curvature: Array) -> Array:
        """How far, in √W, a plate's term with this curvature can leave its plane."""
        # Seen edge on, |cos| has a kink. Then only the size of the term itself limits the error.
        depth = (np.abs(self.rays.cos_out) * self.rays.distance).max(axis=1)
        grazing = np.minimum(depth / self.nearest, 1)
        smooth = np.minimum(self.PLANE_ERROR * curvature, 2 * self.size)
        return np.asarray(np.where(self.edge_on, 2 * grazing, smooth) * self.peak)

    def phases_from_middle(self) -> tuple[Array, Array, Array, Array]:
        """Each plate's phase at the corners, less that of a ray from the middle of the row; its
        distance from that middle, as a phase; and limits on the phase's slope and curvature."""
        sources, rays = self.sources, self.rays
        dx, dy = self.cells[0] - sources.x.mean(), self.cells[1] - sources.y.mean()
        shared = np.hypot(np.hypot(dx, dy), sources.dz)
        phase = sources.wavenumber * (sources.tx_distance + rays.distance - shared)
        span = sources.wavenumber * np.hypot(
            sources.x - sources.x.mean(), sources.y - sources.y.mean()
        )
        both = [
            np.concatenate([own, np.broadcast_to(middle, own.shape)], axis=1)
            for own, middle in [(rays.dx, dx), (rays.dy, dy)]
        ]
        swing = np.maximum(self.swing, self._swing(dx, dy))
        turn, stretch = self._rates(swing, self._nearest(*both))
        slope = span[:, 0] * turn
        return phase, span, slope, slope * (turn + 2 * stretch)

    def overlap_limits(self, drift: Array | None = None) -> Iterator[Limits]:
        """Limits on sinc(πB(ℓ_m − ℓ_n)/c) for plates 1, 2, 3... places apart in the layout.

        With a `drift`, they are on the mean of exp(jzt) against amplitudes that change across the
        band. Integration by parts adds the two plates' drifts, over z, to each limit.
        """
        sources, rays = self.sources, self.rays
        everywhere = (offset.reshape(1, -1, offset.shape[2]) for offset in (rays.dx, rays.dy))
        swing = self.swing.max(axis=0, keepdims=True)
        turn, stretch = self._rates(swing, self._nearest(*everywhere))
        lag, x, y = sources.half_band * sources.phases(rays), sources.x[:, 0], sources.y[:, 0]
        for step in range(1, len(lag)):
            apart = np.hypot(x[step:] - x[:-step], y[step:] - y[:-step])
            z_slope = sources.half_band * sources.wavenumber * apart * turn
            z_curvature = z_slope * (turn + 2 * stretch)
            least = off_axis(lag[step:] - lag[:-step]) - self.PLANE_ERROR * z_curvature
            added = 0.0 if drift is None else drift[step:] + drift[:-step]
            size, slope, curvature = sinc_limits(least, added)
            yield size, slope * z_slope, curvature * z_slope**2 + slope * z_curvature

    def _swing(self, dx: Array, dy: Array) -> Array:
        """|edge × ray|, for each edge and the ray to its start."""
        swing = np.abs(self.edges[0] * dy - self.edges[1] * dx)
        dz = self.sources.dz
        return np.asarray(np.hypot(swing, self.lengths * dz) if dz else swing)

    def _rates(self, swing: Array, nearest: Array) -> tuple[Array, Array]:
        """Limits on a ray's change along an edge: in direction, and in length as a share."""
        stretch = self.lengths.max(axis=0) / nearest
        return np.minimum((swing.max(axis=1) + self.twice_area) / nearest**2, stretch), stretch

    def _nearest(self, dx: Array, dy: Array) -> Array:
        """A lower limit on the length of any mixture of the rays along axis 1."""
        mean_x, mean_y = dx.sum(axis=1, keepdims=True), dy.sum(axis=1, keepdims=True)
        along_mean = (dx * mean_x + dy * mean_y).min(axis=1) / np.sqrt(mean_x**2 + mean_y**2)[:, 0]
        nearest, dz = np.maximum(along_mean, -dy.max(axis=1)), self.sources.dz
        return np.asarray(np.hypot(nearest, dz) if dz else nearest)


def off_axis(argument: Array) -> Array:
    """How far from 0 the values along axis 1 all stay. Negative if they straddle it."""
    return np.asarray(np.maximum(argument.min(axis=1), -argument.max(axis=1)))


def in_boxes(
    sources: FarSources, rays: Rays, sliding: Array, turning: Array, any_tilt: bool
) -> tuple[Array, Array]:
    """Limits on the pattern in boxes of (x, ω): its size, and how far it leaves the bilinear blend
    of its values at the corners, which run along axis 0 of `rays`.

    `sliding` and `turning` are the most by which a deflection can change along each side. With
    `any_tilt`, the pattern is that of `FarSources.best_amplitude`, which has no second sinc.
    """
    reach = (sliding + turning) / 2
    across = np.abs(rays.across.argument).min(axis=0) - sources.sharpness * reach
    up = None
    if not (any_tilt or sources.in_plane):
        up = np.abs(rays.up.argument).min(axis=0) - sources.up_sharpness * reach
    size, slope, curvature = beam_limits(sources, across, up)
    return size, (curvature + 6 * slope + 6 * size) * (sliding**2 + turning**2) / 8
