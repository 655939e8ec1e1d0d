"""The signal from a whole layout, arranged for speed, and its slopes.

`model` has the equations as the paper writes them. Here the angles give way to dot products.
With unit rays a_t into a plate and a_r out of it, the plate's amplitude is

    √(Pt Gt Gr) L1 L2 / (4π dt dr) · |a_r·n| · F(π L1 Δ_u / λ) · F(π L2 Δ_v / λ),

where Δ_u = (a_r − a_t)·u and Δ_v = (a_r − a_t)·v. F is the sinc for a flat plate in its far field,
and else the Fresnel integral in `aperture`. Along the plate's width lies u = (cos ω, sin ω, 0).
Straight ahead of it lies f = (sin ω, −cos ω, 0). A tilt t gives the normal n = f cos t − z sin t,
and v = f sin t + z cos t along its height. Gt is the transmitter's gain towards the plate's centre.
"""

from collections.abc import Callable
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from .. import model
from ..arguments import Arrays
from ..checks import Array
from ..paths import Complex, Field, Paths
from ..scene import SPEED_OF_LIGHT, Layout, Scene, rises, tx_pattern
from .aperture import FAR_FIELD_PHASE, beyond_far_field, side_factor

# Plates × points in one block: the temporary arrays then stay in the processor's cache.
BLOCK = 30_000
ZERO, ONE = np.zeros(()), np.ones(())

Two: TypeAlias = tuple[Array | float, Array | float]


class Side(NamedTuple):
    """The a and b of `aperture`, along a plate's width or its height, and the factor they give."""

    argument: Array  # π L Δ / λ
    edge_phase: Array  # 0 in the far field
    factor: Field

    @classmethod
    def of(cls, argument: Array, edge_phase: Array) -> "Side":
        return cls(argument, edge_phase, side_factor(argument, edge_phase))

    def at(self, ratio: Array | float) -> Field:
        """The factor at `ratio` times the frequency."""
        return side_factor(ratio * self.argument, ratio * self.edge_phase)


# The height of an upright plate in its far field, with both ends level with it.
SQUARE_ON = Side(ZERO, ZERO, ONE)


class Rays(NamedTuple):
    """Rays from plates to points. The first axis of each array runs over the plates."""

    dx: Array
    dy: Array
    distance: Array
    ahead: Array  # a_r·f
    sin_out: Array  # a_r·u, which is sin(θr − ω) at one height
    cos_out: Array  # a_r·n
    up_out: Array  # a_r·v
    across: Side
    up: Side
    peak: Array  # √W: the amplitude without the two sides' factors
    amplitude: Field  # √W; in the far field it is real, with the signs of the sincs

    @property
    def power(self) -> Array:
        """Each plate's own watts."""
        return np.asarray(np.abs(self.amplitude) ** 2)

    def amplitude_at(self, ratio: Array | float) -> Field:
        """At `ratio` times the frequency, with the same antenna gains."""
        return np.asarray(self.peak * self.across.at(ratio) * self.up.at(ratio))


def path_gain(amplitude: Field, length: Array, k: float, tx_power: float) -> Complex:
    """−j A exp(−jkℓ) / √Pt, for a plate's amplitude A and a path of length ℓ."""
    return np.asarray(-1j * amplitude * np.exp(-1j * k * length) / np.sqrt(tx_power))


class Slopes(NamedTuple):
    """Derivatives of each plate's amplitude."""

    by_x: Array
    by_omega: Array
    by_tilt: Array


class Sources:
    """Plates as the transmitter lights them. `y` moves them off the rail.

    All the arrays must broadcast against the points given to `rays`. `size` is the widths and the
    heights, if they are not the scene's. `dz` replaces the scene's `rises`, for a ray that starts
    or ends at a mirror image.

    `Sources.of(scene, layout).rays(px, py)` has each plate's amplitude at each point, and `paths`
    adds its phase, its delay and its two directions.
    """

    def __init__(
        self,
        scene: Scene,
        x: Array,
        omega: Array,
        y: Array | float = 0.0,
        *,
        tilt: Array = ZERO,
        size: Two | None = None,
        curvature: Array = ZERO,
        dz: Two | None = None,
    ) -> None:
        self.scene, self.x, self.y = scene, x, np.zeros_like(x) + y
        self.width, self.height = size or (scene.plate.width, scene.plate.height)
        self.curvature, self.is_bent = curvature, curvature.any()
        self.cos, self.sin = np.cos(omega), np.sin(omega)
        self.tx_dx, self.tx_dy = x - scene.tx[0], self.y - scene.tx[1]
        self.tx_dz, self.dz = dz or rises(scene)
        # Whether the plates are upright, and everything stands at one height.
        self.in_plane = not any(map(np.count_nonzero, (self.tx_dz, self.dz, tilt)))
        self.tx_distance = np.hypot(self.tx_dx, self.tx_dy)
        if not self.in_plane or dz:
            self.tx_distance = np.hypot(self.tx_distance, self.tx_dz)
        self.sin_in = (self.tx_dx * self.cos + self.tx_dy * self.sin) / self.tx_distance
        # −a_t·f, and then −a_t·n: both are positive when the transmitter is in front.
        self.ahead_in = (self.tx_dy * self.cos - self.tx_dx * self.sin) / self.tx_distance
        self.cos_in, self.up_in = self.ahead_in, ZERO
        if not self.in_plane:
            self.cos_tilt, self.sin_tilt = np.cos(tilt), np.sin(tilt)
            rise = self.tx_dz / self.tx_distance
            self.cos_in = self.ahead_in * self.cos_tilt + rise * self.sin_tilt
            self.up_in = rise * self.cos_tilt - self.ahead_in * self.sin_tilt
        self.tx_power = 10 ** (scene.tx_power_dbm / 10 - 3)
        # The amplitude times dt dr, when the plate faces both ends squarely, on the antenna's axis.
        self.unit = np.sqrt(model.link_power(scene)) * (self.width * self.height) / (4 * np.pi)
        self.strength: Array = self.unit / self.tx_distance
        if scene.tx_antenna:
            self.strength = self.strength * self.tx_factor(x)
        self.wavenumber = 2 * np.pi / scene.wavelength
        self.sharpness = np.pi * self.width / scene.wavelength
        self.up_sharpness = np.pi * self.height / scene.wavelength
        # Half the bandwidth, as a share of the carrier frequency.
        self.half_band = (scene.bandwidth or 0) * scene.wavelength / SPEED_OF_LIGHT / 2

    @classmethod
    def of(
        cls,
        scene: Scene,
        layout: Layout,
        y: Array | float = 0.0,
        axes: int = 1,
        *,
        dz: Two | None = None,
    ) -> Self:
        """A layout's plates along the first axis, followed by `axes` axes for the points."""

        def column(values: Array | float) -> Array:
            return np.reshape(values, (-1, *[1] * axes))

        x, omega, tilt, bend = map(column, (layout.x, layout.omega, layout.tilt, layout.curvature))
        size = None if layout.size is None else (column(layout.size.T[0]), column(layout.size.T[1]))
        return cls(scene, x, omega, column(y), tilt=tilt, size=size, curvature=bend, dz=dz)

    def tx_factor(self, x: Array) -> Array:
        """The factor that the transmitter's beam puts on the amplitude of plates at `x`."""
        # A ray that seems to rise from the transmitter's image left the real one downwards.
        rise = np.where(self.tx_dz == rises(self.scene)[0], self.tx_dz, -self.tx_dz)
        return np.sqrt(tx_pattern(self.scene, x, self.y, rise))

    def rays(self, px: Array, py: Array) -> Rays:
        dx, dy = px - self.x, py - self.y
        squared = dx * dx + dy * dy
        distance = np.sqrt(squared if self.in_plane else squared + self.dz**2)
        inverse = 1 / distance
        sin_out = (dx * self.cos + dy * self.sin) * inverse
        ahead = (dx * self.sin - dy * self.cos) * inverse
        cos_out, up_out = ahead, ZERO
        if not self.in_plane:
            cos_out = ahead * self.cos_tilt - inverse * (self.dz * self.sin_tilt)
            up_out = ahead * self.sin_tilt + inverse * (self.dz * self.cos_tilt)
        edge, up_edge = self.edge_phases(inverse, sin_out, cos_out, up_out)
        across, up = Side.of((sin_out - self.sin_in) * self.sharpness, edge), SQUARE_ON
        if not self.in_plane or up_edge.any():
            up = Side.of((up_out - self.up_in) * self.up_sharpness, up_edge)
        facing = self._facing_where_bent(across, sin_out, cos_out) if self.is_bent else cos_out
        peak = self.strength * np.abs(facing) * inverse
        amplitude = peak * (across.factor if up is SQUARE_ON else across.factor * up.factor)
        return Rays(dx, dy, distance, ahead, sin_out, cos_out, up_out, across, up, peak, amplitude)

    def edge_phases(
        self, inverse: Array, sin_out: Array, cos_out: Array, up_out: Array
    ) -> tuple[Array, Array]:
        """k c L²/8 along the width and along the height, at 1 / `inverse` metres."""
        per_c, up_per_c = self.sharpness * self.width / 4, self.up_sharpness * self.height / 4
        most = 1 / self.tx_distance + inverse.max(initial=0)
        edge = up_edge = ZERO
        if self.is_bent or (per_c * most).max(initial=0) > FAR_FIELD_PHASE:
            c = (1 - self.sin_in**2) / self.tx_distance + (1 - sin_out**2) * inverse
            edge = beyond_far_field(per_c * (c + self.curvature * (self.cos_in + cos_out)))
        if (up_per_c * most).max(initial=0) > FAR_FIELD_PHASE:
            c = (1 - self.up_in**2) / self.tx_distance + (1 - up_out**2) * inverse
            up_edge = beyond_far_field(up_per_c * c)
        return edge, up_edge

    def _facing_where_bent(self, across: Side, sin_out: Array, cos_out: Array) -> Array:
        """a_r·n at the spot that mirrors the ray, or at the nearest edge, whence the wave comes."""
        spot = np.clip(across.argument / (2 * across.edge_phase + 1e-100), -1, 1)
        turn = np.where(across.edge_phase, spot * (self.curvature * self.width / 2), 0)
        return np.asarray(cos_out * np.cos(turn) + sin_out * np.sin(turn))

    def gains(self, rays: Rays) -> Complex:
        """Each path's complex gain, in the shape of the rays."""
        length = self.tx_distance + rays.distance
        return path_gain(rays.amplitude, length, self.wavenumber, self.tx_power)

    def paths(self, rays: Rays, axes: int = 1) -> Paths:
        """One path by each plate. The first `axes` axes of the rays become the last, in reverse.

        With `dz`, the directions are those at the mirror images.
        """
        shape = rays.amplitude.shape

        def last(values: Field | float) -> Field:
            moved = np.moveaxis(
                np.broadcast_to(values, shape), range(axes), range(-1, -axes - 1, -1)
            )
            return moved.reshape(*shape[axes:], int(np.prod(shape[:axes])))

        length = last(self.tx_distance + rays.distance)
        departure = [last(d / self.tx_distance) for d in (self.tx_dx, self.tx_dy, self.tx_dz)]
        arrival = [last(-d / rays.distance) for d in (rays.dx, rays.dy, self.dz)]
        return Paths(
            last(self.gains(rays)),
            length / SPEED_OF_LIGHT,
            np.stack(departure, axis=-1),
            np.stack(arrival, axis=-1),
            2 * np.pi / self.wavenumber,
        )

    def phases(self, rays: Rays) -> Array:
        """2π(dt + dr)/λ, counted from the first plate's so that few digits are lost."""
        path = self.tx_distance + rays.distance
        return np.asarray(self.wavenumber * (path - path[0]))

    def phase_slope(self, rays: Rays) -> Array:
        """The derivative of the phase in x. Turn and tilt leave the centre where it is."""
        return self.wavenumber * (self.tx_dx / self.tx_distance - rays.dx / rays.distance)


class FarSources(Sources):
    """Flat plates with the paper's sincs at any distance: the field of (P1), and of the proofs."""

    def edge_phases(
        self, inverse: Array, sin_out: Array, cos_out: Array, up_out: Array
    ) -> tuple[Array, Array]:
        return ZERO, ZERO

    def best_amplitude(self, rays: Rays) -> Array:
        """A size of amplitude that no tilt can beat. A tilt leaves u, and so the first sinc, alone.

        The second sinc is at most 1, and |a_r·n| at most the part of a_r that is not along u.
        """
        if self.in_plane:
            return np.abs(rays.amplitude)
        facing = np.hypot(rays.ahead, self.dz / rays.distance)
        return np.asarray(self.strength * facing * np.abs(rays.across.factor) / rays.distance)

    def slopes(self, rays: Rays) -> Slopes:
        """The derivatives of the amplitude A, by the chain rule.

        Seen from above, a ray has a bearing θ and a length ρ. A depends on x and ω through
        θr − ω, θt + ω, ρr and ρt, so

            ∂A/∂ω = ∂A/∂θt − ∂A/∂θr,
            ∂A/∂x = (dy ∂A/∂θr − dx ρr ∂A/∂ρr) / ρr² + (dy ∂A/∂θt + dx ρt ∂A/∂ρt) / ρt²,

        with each ray's own dx and dy. At one height, ρ ∂A/∂ρ = −A. A tilt turns v into n, and
        n into −v. The antenna's pattern depends on x alone, and its slope is a finite difference.
        """
        sinc, up_sinc = rays.across.factor, rays.up.factor
        scale = self.strength / rays.distance * np.sign(rays.cos_out)
        sinc_slope = _sinc_slope(rays.across)
        by_across = scale * rays.cos_out * sinc_slope * self.sharpness  # ∂A/∂Δ_u
        if self.in_plane:
            by_outgoing = by_across * rays.ahead - scale * rays.sin_out * sinc
            by_incoming = -by_across * self.ahead_in
            fall_out, fall_in, by_tilt = rays.amplitude, rays.amplitude, ZERO
        else:
            up_slope = _sinc_slope(rays.up)
            by_across *= up_sinc
            by_up = scale * rays.cos_out * sinc * up_slope * self.up_sharpness  # ∂A/∂Δ_v
            by_facing = scale * sinc * up_sinc  # ∂A/∂(a_r·n)
            by_ahead = by_up * self.sin_tilt + by_facing * self.cos_tilt
            by_outgoing = by_across * rays.ahead - by_ahead * rays.sin_out
            by_incoming = -by_across * self.ahead_in - by_up * (self.sin_in * self.sin_tilt)
            by_tilt = by_up * (rays.cos_out + self.cos_in) - by_facing * rays.up_out
            # −ρ ∂A/∂ρ. A longer ray is also a flatter one: ρ ∂a/∂ρ = a_z (a_z a − z).
            rise, by_rise = self.dz / rays.distance, by_up * self.cos_tilt
            along = by_across * rays.sin_out + by_up * rays.up_out + 2 * rays.amplitude
            fall_out = rays.amplitude - rise * (rise * along - by_rise + by_facing * self.sin_tilt)
            rise = self.tx_dz / self.tx_distance
            along = by_across * self.sin_in + by_up * self.up_in - rays.amplitude
            fall_in = rays.amplitude + rise * (rise * along - by_rise)
        by_x = (by_outgoing * rays.dy + fall_out * rays.dx) / (rays.distance**2 - self.dz**2)
        by_x += (by_incoming * self.tx_dy - fall_in * self.tx_dx) / (
            self.tx_distance**2 - self.tx_dz**2
        )
        if self.scene.tx_antenna:
            step = 1e-5 * min(self.scene.tx_antenna.beamwidth) * self.tx_distance
            ratio = self.tx_factor(self.x + step) / self.tx_factor(self.x - step)
            by_x += rays.amplitude * (np.log(ratio) / (2 * step))
        return Slopes(by_x, by_incoming - by_outgoing, by_tilt)


def _sinc_slope(side: Side) -> Array:
    return np.asarray((np.cos(side.argument) - side.factor) / (side.argument + 1e-100))


def unit(x: Array, y: Array | float, z: float) -> tuple[Array, Array, Array]:
    """The components of a vector, scaled to length 1."""
    length: Array = np.sqrt(np.square(x) + np.square(y) + np.square(z))
    return x / length, y / length, z / length


def mirror_aim(scene: Scene, x: Array, points: Array, y: Array | float = 0.0) -> Arrays:
    """The turn and tilt that send the specular ray of the plate at x to each point.

    The normal then bisects the directions to the two ends. `y` moves the plate off the rail.
    """
    up_to_plate, up_to_point = rises(scene)
    e_t = unit(scene.tx[0] - x, scene.tx[1] - y, -up_to_plate)
    e_r = unit(points[..., 0] - x, points[..., 1] - y, up_to_point)
    along, out, down = e_t[0] + e_r[0], -e_t[1] - e_r[1], -e_t[2] - e_r[2]
    return np.arctan2(along, out), np.arctan2(down, np.hypot(along, out))


def in_blocks(function: Callable[[Array], Array], points: Array, size: int) -> Array:
    """One value for each point, computed `size` points at a time so that memory stays flat."""
    flat, size = points.reshape(-1, 2), max(size, 1)
    values = np.empty(len(flat))
    for start in range(0, len(flat), size):
        values[start : start + size] = function(flat[start : start + size])
    return values.reshape(points.shape[:-1])[()]
