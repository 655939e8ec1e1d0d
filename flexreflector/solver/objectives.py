"""What the search maximises. All that depends on the way of combining is asked of an objective."""

import numpy as np

from ..checks import Array, Combine
from ..coverage.combining import COMBINERS, NARROWBAND, Combiner
from ..coverage.field import BLOCK, in_blocks
from ..coverage.power import joint_power
from ..scene import SPEED_OF_LIGHT, Scene, is_level
from ..targets import Piece, Point, parts
from .moves import Moves
from .phased import PhasedMoves
from .probes import along_the_range, border, inside
from .problem import Linearised, Plates, Problem
from .spread import SpreadMoves

# Below this share of the mean power, the weakest place is living on side lobes.
STARVED = 0.15
# A lower share of the record gives more layouts a longer search, which costs time.
CONTENDER = 0.99


class Objective:
    """The least expected power over the target. Its subclasses serve the other two ways."""

    combine: Combine = "expected"
    #: What guides the search. The layouts that it finds are judged by `combine`.
    guide: Combiner = COMBINERS["expected"]
    moves = Moves
    #: Probes for each lobe: while a layout is improved, and when it is then checked.
    coarse_per_lobe, dense_per_lobe = 4, 60
    #: The most steps in one local search.
    steps = 60
    #: A layout must beat this power to be kept at all.
    worthless = 0.0
    #: Whether a further plate can do harm even where there is room for it.
    plates_can_cancel = False
    #: These counts are each grown from the one before, and larger ones from the last of them.
    grown = range(0)
    #: What a worst case of −inf means.
    failure = "leaves a null in the target"

    def __init__(self, problem: Problem) -> None:
        self.problem, self.scene = problem, problem.scene

    def for_count(self, count: int) -> "Objective":
        return type(self)(Problem(self.scene, count, self.problem.rotate))

    def power(self, plates: Plates, points: Array) -> Array:
        lit, size = self.problem.sources(plates), BLOCK // len(plates.x)
        return in_blocks(lambda block: self.guide.surplus(lit, lit.rays(*block.T)), points, size)

    def linearised_power(self, plates: Plates, points: Array) -> Linearised:
        """By the chain rule: ∂P/∂x = ∂P/∂a · ∂a/∂x + ∂P/∂φ · ∂φ/∂x, for amplitude a and phase φ."""
        lit = self.problem.sources(plates)
        rays = lit.rays(*points.T)
        gradient = self.guide.gradient(lit, rays)
        by_x, by_omega, by_tilt = (gradient.by_amplitude * slope for slope in lit.slopes(rays))
        if gradient.by_phase is not None:
            by_x += gradient.by_phase * lit.phase_slope(rays)
        return Linearised(gradient.power, by_x.T, by_omega.T, by_tilt.T)

    def typical_power(self, plates: Plates, points: Array) -> float:
        return float(np.quantile(self.power(plates, points), 0.25) + 1e-300)

    def level(self, ratio: Array) -> tuple[Array, Array]:
        """What the local search raises, and its slope, for a power over the typical power."""
        # Amplitude, unlike decibels, stays well behaved in a null.
        amplitude = np.sqrt(ratio + 1e-12)
        return amplitude, 1 / (2 * amplitude)

    def slides(self, free: float) -> Array:
        """Sensible steps along the rail, as columns, for plates whose beams allow `free` metres."""
        return np.eye(self.problem.count) * free

    def rounds(self) -> int:
        """How many local searches to make: a count, not a time, so that the answer can be repeated.

        Each costs more with more plates, but their optima also differ less.
        """
        count = self.problem.count
        rounds = np.clip(1400 / count**1.2, 6, 160)
        if self._is_dear():  # so none are spent on easy counts
            rounds = min(rounds, 4.5 * count**2 + 20)
        return int(max(rounds / 3, 6) if isinstance(self.scene.target, Point) else rounds)

    def _is_dear(self) -> bool:
        return self.problem.tilts

    def is_done(self, coarse: float, dense: float, record: float) -> bool:
        """Whether a local search need not go on, given the least power on the two sets of probes
        and the most that any layout has reached."""
        return dense > 0.995 * coarse

    def is_starved(self, least: float, plates: Plates, points: Array) -> bool:
        """Too few plates must lean on side lobes. Optima are then many, so search longer."""
        return not self.plates_can_cancel and least < STARVED * self.power(plates, points).mean()

    def coarse_probes(self, plates: Plates) -> Array:
        return self.probes(plates.x, self.coarse_per_lobe, 600)

    def dense_probes(self, plates: Plates) -> Array:
        return self.probes(plates.x, self.dense_per_lobe, 12_000)

    def probes(self, x: Array, per_lobe: float, most: int) -> Array:
        """About `per_lobe` points for each lobe or fringe that plates at `x` cast on the target."""
        targets = parts(self.scene.target)
        return np.vstack(
            [
                part.corners
                if isinstance(part, Point)
                else self._probes_of(part, x, per_lobe, max(most // len(targets), 32))
                for part in targets
            ]
        )

    def _probes_of(self, area: Piece, x: Array, per_lobe: float, most: int) -> Array:
        step = self._step(x, per_lobe)
        if is_level(self.scene) and not self.plates_can_cancel:
            return border(self.scene, area, x, step, most)
        # Most dips are on the border, so the inside is sampled more thinly.
        within = inside(self.scene, area, x, step * np.sqrt(per_lobe / 2), most // 2)
        return np.vstack([border(self.scene, area, x, step, most // 2), within])

    def _step(self, x: Array, per_lobe: float) -> float:
        return min(self.scene.wavelength / self._aperture(x), 0.2) / per_lobe

    def _aperture(self, x: Array) -> float:
        """The length that sets how fine the pattern's detail is."""
        return self.problem.width


class CoherentObjective(Objective):
    combine, guide, moves = "coherent", COMBINERS["coherent"], PhasedMoves
    coarse_per_lobe, dense_per_lobe = 3, 12
    plates_can_cancel = True

    def slides(self, free: float) -> Array:
        return _alone_and_together(self.problem.count, self.scene.wavelength / 2, free)

    def _probes_of(self, area: Piece, x: Array, per_lobe: float, most: int) -> Array:
        scene, step = self.scene, self._step(x, per_lobe)
        rim = border(scene, area, x, step, most // 2)
        within = [] if is_level(scene) else [inside(scene, area, x, step, most // 4)]
        # Fringes also change with distance, as the wavefront across the row of plates flattens.
        rows = per_lobe * self._aperture(x) ** 2 / (8 * scene.wavelength)
        rim = np.vstack([rim, *within])
        return np.vstack([rim, along_the_range(area, x, rim, rows, most // 2)])

    def _aperture(self, x: Array) -> float:
        return self.problem.width + float(np.ptp(x))


class AssuredObjective(Objective):
    """The search follows the narrowband surplus, which goes on below 0 where there is no floor."""

    combine, guide, moves = "assured", NARROWBAND, SpreadMoves
    dense_per_lobe = 30
    steps = 14
    worthless = -np.inf
    plates_can_cancel = True
    # Separate searches differ by more than one plate adds, so a plate would often seem to do harm.
    grown = range(7, 25)
    failure = (
        "has no floor: the wall is too short or the band too narrow to keep the plates from "
        "cancelling, or their beams do not cover the target"
    )

    def typical_power(self, plates: Plates, points: Array) -> float:
        expected = joint_power(self.problem.sources(plates), points, "expected")
        return float(np.quantile(expected, 0.25) + 1e-300)

    def level(self, ratio: Array) -> tuple[Array, Array]:
        return ratio / 2, np.full(len(ratio), 1 / 2)

    def slides(self, free: float) -> Array:
        # What matters is a path's length in units of c/B.
        alone = 2 * SPEED_OF_LIGHT / (self.scene.bandwidth or 1)
        return _alone_and_together(self.problem.count, alone, free)

    def is_done(self, coarse: float, dense: float, record: float) -> bool:
        # The first steps gain nearly all, so only a layout that comes near the record goes on.
        return coarse < CONTENDER * record

    def _is_dear(self) -> bool:
        return True

    def _aperture(self, x: Array) -> float:
        # Across a band, a row of plates draws fringes as if it were B/2f times as long.
        share = (self.scene.bandwidth or 0) * self.scene.wavelength / SPEED_OF_LIGHT
        return self.problem.width + share / 2 * float(np.ptp(x))


def _alone_and_together(count: int, alone: float, free: float) -> Array:
    """Moving one plate shifts its phase or its delay; moving them all together hardly matters."""
    return np.eye(count) * min(alone, free) + (0.2 * free) / count


OBJECTIVES = {kind.combine: kind for kind in (Objective, CoherentObjective, AssuredObjective)}


def objective_for(scene: Scene, count: int, rotate: bool, combine: Combine) -> Objective:
    return OBJECTIVES[combine](Problem(scene, count, rotate))
