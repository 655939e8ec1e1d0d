"""The rules of (P1) for one scene, their slopes, and ways to place plates that obey them."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from .. import model
from ..checks import Array, Pair
from ..coverage import geometry
from ..coverage.field import FarSources, mirror_aim
from ..scene import Layout, Scene, flattened, is_level, rises
from ..targets import hull, shape

# In plate widths. It keeps the optimiser's own rounding on the legal side of every constraint.
MARGIN = 1e-5
# A layout should stay legal when it is printed to this many decimals of a metre and of a degree.
METRE_DECIMALS, DEGREE_DECIMALS = 3, 2
# The most room that is left for that, in plate widths. Smaller plates need more digits.
MOST_ROOM = 0.1
# The least cosine of the angle between a ray and a plate's normal.
FACING = 1e-3
# The step of a finite difference, in plate widths or radians: near the root of the rounding error.
NUDGE = 1e-7


class Plates(NamedTuple):
    x: Array
    omega: Array
    tilt: Array

    @classmethod
    def of(cls, layout: Layout) -> "Plates":
        """The layout's plates, in order along the rail."""
        return cls(layout.x, layout.omega, layout.tilt).pick(np.argsort(layout.x))

    def pick(self, indices: NDArray[np.intp]) -> "Plates":
        return Plates(*(values[indices] for values in self))

    def layout(self) -> Layout:
        return Layout(self.x, omega=self.omega, tilt=self.tilt)

    def rounded(self) -> "Plates":
        """As a table would print them."""
        angles = np.radians(np.degrees([self.omega, self.tilt]).round(DEGREE_DECIMALS))
        return Plates(self.x.round(METRE_DECIMALS), *angles)


class Linearised(NamedTuple):
    """Values, with their derivatives in each plate's x, ω and tilt, shape (values, plates)."""

    value: Array
    by_x: Array
    by_omega: Array
    by_tilt: Array


class Problem:
    """An *aim*, shape (plates, 2), says where each mirror ray falls: as a share of the way across
    the target from left to right, and of the way from its far side to its near side."""

    def __init__(self, scene: Scene, count: int, rotate: bool) -> None:
        self.scene, self.count, self.rotate = scene, count, rotate
        self.tilts = rotate and not is_level(scene)
        self.flat = flattened(scene)  # for the paper's formulas, which guide the search
        self.width = scene.plate.width
        self.lobe = min(scene.wavelength / self.width, 1)
        self.up_lobe = min(scene.wavelength / scene.plate.height, 1)
        self.corners = hull(scene.target)
        self.terminals = geometry.terminals(scene, self.corners)
        outline = shape(scene.target).convex_hull
        self.rim = shapely.get_coordinates(shapely.segmentize(outline, outline.length / 16 or 1))
        self.centre = np.array(scene.target.center)
        self.rail, self.pitch = self._on_the_printed_grid()
        spare = (self.rail[1] - self.rail[0] - (count - 1) * self.pitch) / self.width / count
        self.margin = float(np.clip(spare, 0, MARGIN))
        self.room = float(np.clip(spare / 2, 0, min(self._rounding_shift(), MOST_ROOM)))

    def _on_the_printed_grid(self) -> tuple[Pair, float]:
        """The rail drawn in, and the least gap widened, to whole digits, if the plates still fit.

        Rounding the positions can then neither take one off the rail nor make two overlap.
        """
        digit, (start, end) = 10.0**-METRE_DECIMALS, self.scene.rail
        first, minus_last, pitch = (
            np.ceil(np.array([start, -end, self.width]) / digit - 1e-7) * digit
        )
        first, last, pitch = max(first, start), min(-minus_last, end), max(pitch, self.width)
        if digit > MOST_ROOM * self.width or last - first <= (self.count - 1) * pitch:
            return self.scene.rail, self.width
        return (first, last), pitch

    def _rounding_shift(self) -> float:
        """The most, in widths, by which rounding two neighbours can bring a shadow nearer."""
        sight = np.array([self.rail, (0, 0), (0, 0)])[:, None] - self.terminals[..., None]
        slant = (np.linalg.norm(sight, axis=0) / sight[1]).max()
        swing = np.radians(10.0**-DEGREE_DECIMALS) / 2 * (self.width + self.scene.plate.height)
        return float(1.1 * (10.0**-METRE_DECIMALS + swing * slant) / self.width)

    def sources(self, plates: Plates) -> FarSources:
        x, omega, tilt = plates
        return FarSources(self.scene, x[:, None], omega[:, None], tilt=tilt[:, None])

    def rules(self, plates: Plates) -> Linearised:
        """Quantities that are all 0 or more when the plates, in ascending order, are legal."""
        unit = np.eye(self.count)
        first, second = unit[:-1], unit[1:]
        apart = (np.diff(plates.x) - self.pitch) / self.width - self.margin
        rules = [Linearised(apart, (second - first) / self.width, 0 * first, 0 * first)]
        if self.rotate:
            rules += self._rules_of_sight(plates, unit)
        return Linearised(*map(np.concatenate, zip(*rules, strict=True)))

    def _rules_of_sight(self, plates: Plates, unit: Array) -> list[Linearised]:
        """No shadow, and no back turned. The slopes are finite differences.

        A rule involves two neighbours at most, so all even plates are nudged at once, then all odd.
        """
        steps, odd = NUDGE * np.array([self.width, 1, 1]), np.arange(self.count) % 2
        nudged = np.repeat(np.array(plates)[:, None], 7, axis=1)
        for kind, step in enumerate(steps):
            nudged[kind, 1 + kind] += step * (1 - odd)
            nudged[kind, 4 + kind] += step * odd
        unshadowed, facing = self._sight(geometry.frames(*nudged))
        pairs, found = unit[:-1] + unit[1:], []
        # An upright plate's two near corners give the same rule.
        shadows = [(values, pairs) for values in unshadowed[: 1 + self.tilts]]
        for values, involved in [*shadows, (facing, unit)]:
            change = (values[1:] - values[0]).reshape(2, 3, -1)[odd].transpose(1, 2, 0)
            slopes = change * involved / steps[:, None, None]
            found.append(Linearised(values[0] - self.margin, *slopes))
        return found

    def _sight(self, frames: geometry.Frames) -> tuple[Array, Array]:
        """How far each pair's two near corners are from a shadow, and each plate from edge on."""
        clearance = self._clearance(frames).min(axis=-2)
        facing = geometry.facing(self.terminals, frames).min(axis=-2)
        return clearance / self.width - self.room, facing - FACING

    def _clearance(self, frames: geometry.Frames) -> Array:
        row = geometry.panels(frames, self.width, self.scene.plate.height)
        return geometry.clearance(self.terminals, row.pick(slice(-1)), row.pick(slice(1, None)))

    def is_legal(self, plates: Plates) -> bool:
        """Whether the plates, in ascending order, obey the rules with room for rounding."""
        values = [(np.diff(plates.x) - self.pitch) / self.width]
        values += self._sight(geometry.frames(*plates)) if self.rotate else ()
        on_rail = self.rail[0] <= plates.x[0] and plates.x[-1] <= self.rail[1]
        return bool(on_rail and min(value.min(initial=0) for value in values) >= -1e-10)

    def bearings(self, x: Array) -> tuple[Array, Array]:
        """The least and greatest θr of the target, from each position."""
        angles = np.arctan2(self.corners[:, :1] - x, -self.corners[:, 1:])
        return angles.min(axis=0), angles.max(axis=0)

    def _nearness(self, x: Array) -> tuple[Array, Array]:
        """The least and greatest 1 / distance of the target, from each position."""
        nearness = 1 / np.hypot(self.rim[:, :1] - x, self.rim[:, 1:])
        return nearness.min(axis=0), nearness.max(axis=0)

    def aimed(self, x: Array, aim: Array) -> Plates:
        """Plates with the given aims, so far as they can turn and tilt."""
        zeros = np.zeros_like(x)
        if not self.rotate:
            return Plates(x, zeros, zeros)
        low, high = self.bearings(x)
        bearing = low + aim[:, 0] * (high - low)
        if not self.tilts:
            return Plates(x, model.mirror_turn(self.flat, x, bearing), zeros)
        far, near = self._nearness(x)
        reach = 1 / np.maximum(far + aim[:, 1] * (near - far), far / 2)
        spots = np.column_stack([x + reach * np.sin(bearing), -reach * np.cos(bearing)])
        return Plates(x, *mirror_aim(self.scene, x, spots))

    def aims_at(self, x: Array, spots: Array) -> Array:
        """The aims with which plates at `x` send their mirror rays to `spots`."""
        return self.aims(Plates(x, *mirror_aim(self.scene, x, spots)))

    def aims(self, plates: Plates) -> Array:
        """The inverse of `aimed`. For a point target every aim is the same."""
        low, high = self.bearings(plates.x)
        depth = np.full(len(plates.x), 0.5)
        if self.tilts:
            ray = geometry.mirror_rays(self.scene, geometry.frames(*plates))
            bearing = np.arctan2(ray[0], -ray[1])
            if rise := rises(self.scene)[1]:
                far, near = self._nearness(plates.x)
                nearness = ray[2] / np.hypot(*ray[:2]) / rise
                depth = np.clip((nearness - far) / np.maximum(near - far, 1e-12), -0.2, 1.2)
        else:
            bearing = 2 * plates.omega + model.incidence_angle(self.flat, plates.x)
        return np.column_stack([(bearing - low) / np.maximum(high - low, 1e-9), depth])

    def least_gaps(self, plates: Plates) -> Array:
        """About the least distance between each pair of centres that the rules allow."""
        gaps = np.full(len(plates.x) - 1, self.pitch)
        if self.rotate:
            clearance = self._clearance(geometry.frames(*plates))
            shadow_free = np.diff(plates.x) - clearance.min(axis=(0, 1))
            gaps = np.maximum(gaps, shadow_free + self.room * self.width)
        return np.asarray(gaps + 2 * self.margin * self.width)

    def fills_the_rail(self, plates: Plates) -> bool:
        return bool(np.ptp(plates.x) > (self.rail[1] - self.rail[0]) * (1 - 1e-9))

    def settle(self, x: Array, aim: Array, give_way: bool = False) -> Plates:
        """Sort the plates and push them apart, as little as will clear them, keeping their aims.

        On a crowded rail they all stand too close, unless the worst placed may `give_way`.
        """
        order = np.argsort(x, kind="stable")
        x, aim = x[order], aim[order]
        (start, end), turning = self.rail, np.ones(len(x))
        for _ in range(4 if give_way else 2):
            plates = self.aimed(x, aim)
            turning = self._room_to_turn(plates) if give_way else turning
            offsets = np.append(0, np.cumsum(self.least_gaps(_held_flat(plates, turning))))
            offsets *= min(1, (end - start) / max(offsets[-1], self.width * 1e-9))
            x = np.clip(isotonic_regression(x - offsets).x, start, end - offsets[-1]) + offsets
        return _held_flat(self.aimed(np.clip(x, start, end), aim), turning)

    def _room_to_turn(self, plates: Plates) -> Array:
        """1 for each plate that may turn, and 0 for those that must lie flat for all to fit."""
        turning, length = np.ones(len(plates.x)), np.ptp(self.rail)
        for worst in np.argsort(-model.distance_product(self.flat, plates.x, self.centre)):
            if self.least_gaps(_held_flat(plates, turning)).sum() <= length:
                break
            turning[worst] = 0
        return turning


def _held_flat(plates: Plates, turning: Array) -> Plates:
    """Where `turning` is 0, plates lie along the rail and share one tilt, so they may touch."""
    tilt = np.where(turning, plates.tilt, plates.tilt.mean())
    return Plates(plates.x, plates.omega * turning, tilt)
