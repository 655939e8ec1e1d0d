"""Local improvement: maximise t, subject to signal ≥ t at every probe, with SLSQP."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import minimize

from ..checks import Array
from ..coverage.field import mirror_aim
from .objectives import Objective
from .problem import NUDGE, Linearised, Plates, Problem

# A plate that follows the target may slide until its two rays have swung this many radians.
SLIDE_RADIANS = 0.6

# Some smooth functions of the variables z: their values, and their Jacobian.
Rows: TypeAlias = Callable[[Array], tuple[Array, Array]]


def max_min(rows: Rows, probes: int, start: Array, scale: float, options: Any) -> Array:
    """The z that maximises t, with the first `probes` rows ≥ t and the others ≥ 0.

    `start` holds z and then t. `scale` multiplies the objective, and `options` are SLSQP's.
    """

    @lru_cache(maxsize=1)  # SLSQP asks for the values and the slopes separately
    def slack(key: bytes) -> tuple[Array, Array]:
        z, t = np.frombuffer(key)[:-1], np.frombuffer(key)[-1]
        values, by_z = rows(z)
        by_t = -1.0 * (np.arange(len(values)) < probes)
        return values + by_t * t, np.column_stack([by_z, by_t])

    def cost(z_and_t: Array) -> tuple[float, Array]:
        return -scale * z_and_t[-1], np.append(np.zeros(len(start) - 1), -scale)

    rules: Any = {
        "type": "ineq",
        "fun": lambda z_and_t: slack(z_and_t.tobytes())[0],
        "jac": lambda z_and_t: slack(z_and_t.tobytes())[1],
    }
    how: Any = {"method": "SLSQP", "jac": True, "options": options}
    return np.asarray(minimize(cost, start, constraints=rules, **how).x[:-1])


class Coordinates:
    """Variables in which one unit is a sensible step in every direction.

    A plate that slides keeps its beam on the target, and its turn and tilt are counted in lobes
    from there. SLSQP starts from a unit Hessian, so this choice decides how fast it converges.
    """

    def __init__(self, objective: Objective, start: Plates) -> None:
        problem = objective.problem
        self.problem, self.start, n = problem, start, problem.count
        self.ends = ends = np.array([problem.scene.tx, problem.centre])
        self.tracked = self._tracking(start.x)
        nearness = (1 / np.hypot(ends[:, :1] - start.x, ends[:, 1:])).sum(axis=0).mean()
        free = (SLIDE_RADIANS if problem.rotate else problem.lobe) / nearness
        if antenna := problem.scene.tx_antenna:  # nor may it slide far out of the beam
            free = min(free, antenna.beamwidth[0] * -problem.scene.tx[1])
        self.slide = objective.slides(free)
        self.turn, self.tilt = problem.lobe / 2, problem.up_lobe / 2
        self.size = n * (1 + problem.rotate + problem.tilts)

    def _tracking(self, x: Array) -> tuple[Array, Array]:
        """The turn and tilt that aim at the target's centre."""
        if self.problem.tilts:
            return mirror_aim(self.problem.scene, x, self.problem.centre)
        return np.arctan2(self.ends[:, :1] - x, -self.ends[:, 1:]).mean(axis=0), self.start.tilt

    def plates(self, z: Array) -> Plates:
        n, start = self.problem.count, self.start
        x = start.x + self.slide @ z[:n]
        if not self.problem.rotate:
            return start._replace(x=x)
        turn, tilt = self._tracking(x)
        omega = start.omega + (turn - self.tracked[0]) + self.turn * z[n : 2 * n]
        if self.problem.tilts:
            tilt = start.tilt + (tilt - self.tracked[1]) + self.tilt * z[2 * n : 3 * n]
        return Plates(x, omega, tilt)

    def jacobian(self, x: Array, by_x: Array, by_omega: Array, by_tilt: Array) -> Array:
        if not self.problem.rotate:
            return np.asarray(by_x @ self.slide)
        if not self.problem.tilts:
            dx, dy = self.ends[:, :1] - x, self.ends[:, 1:]
            along = by_x + by_omega * (dy / (dx**2 + dy**2)).mean(axis=0)
            return np.hstack([along @ self.slide, by_omega * self.turn])
        step = NUDGE * self.problem.width
        turn, tilt = np.diff(self._tracking(np.array([x, x + step])), axis=1) / step
        along = by_x + by_omega * turn + by_tilt * tilt
        return np.hstack([along @ self.slide, by_omega * self.turn, by_tilt * self.tilt])


def local_search(
    objective: Objective, start: Plates, points: Array, steps: int, precision: float
) -> Plates:
    """A nearby layout with a better worst probe. It is legal if SLSQP ended well."""
    problem, frame = objective.problem, Coordinates(objective, start)
    start_power, typical = objective.power(start, points), objective.typical_power(start, points)
    rail, ends = problem.rail, np.eye(problem.count)[[0, -1]] * [[1], [-1]] / problem.width

    def rows(z: Array) -> tuple[Array, Array]:
        plates = frame.plates(z)
        power = objective.linearised_power(plates, points)
        height, rate = objective.level(power.value / typical)
        inside = np.array([plates.x[0] - rail[0], rail[1] - plates.x[-1]]) / problem.width
        parts = [
            Linearised(height, *(slopes * (rate[:, None] / typical) for slopes in power[1:])),
            problem.rules(plates),
            Linearised(inside, ends, 0 * ends, 0 * ends),
        ]
        value, *slopes = map(np.concatenate, zip(*parts, strict=True))
        return value, frame.jacobian(plates.x, *slopes)

    first = np.append(np.zeros(frame.size), objective.level(start_power / typical)[0].min())
    options = {"maxiter": steps, "ftol": precision}
    z = max_min(rows, len(points), first, np.sqrt(problem.count), options)
    if not np.all(np.abs(z) < 1e6):
        return start
    return legalise(problem, frame.plates(z))


def legalise(problem: Problem, plates: Plates) -> Plates:
    """Open the gaps that SLSQP left a little short, where the rail has room."""
    start, end = problem.rail
    # A wild step can take a plate round whole turns.
    omega = plates.omega - 2 * np.pi * np.round(plates.omega / (2 * np.pi))
    plates = Plates(
        np.clip(plates.x, start, end), omega, np.clip(plates.tilt, -np.pi / 2, np.pi / 2)
    )
    for _ in range(3):
        if problem.is_legal(plates):
            break
        gaps = problem.least_gaps(plates)
        offsets = np.append(0, np.cumsum(gaps))
        x = np.minimum(np.maximum.accumulate(plates.x - offsets), end - offsets[-1]) + offsets
        plates = plates._replace(x=np.clip(x, start, end))
    return plates
