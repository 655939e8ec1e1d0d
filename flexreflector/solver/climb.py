"""Local improvement: maximise t, subject to signal ≥ t at every probe, with SLSQP."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ..checks import Array
from .problem import Plates, Problem, Sloped


class Coordinates:
    """Variables in which one unit is a sensible step in every direction.

    A plate that slides keeps its beam on the target, and its turn is counted in lobes from there.
    SLSQP starts from a unit Hessian, so this choice decides how fast it converges.
    """

    def __init__(self, problem: Problem, start: Plates) -> None:
        self.problem, self.start, n = problem, start, problem.count
        self.tracked = self._tracking(start.x)[0]
        ends = np.array([problem.scene.tx, problem.centre])
        nearness = (1 / np.hypot(ends[:, :1] - start.x, ends[:, 1:])).sum(axis=0).mean()
        free = (0.6 if problem.rotate else problem.lobe) / nearness
        self.slide = np.eye(n) * free
        if problem.coherent:
            # Moving one plate shifts its phase; moving them all together hardly matters.
            alone = min(problem.scene.wavelength / 2, free)
            self.slide = np.eye(n) * alone + (0.2 * free) / n
        self.turn = problem.lobe / 2 if problem.rotate else 0.0
        self.size = 2 * n if problem.rotate else n

    def _tracking(self, x: Array) -> tuple[Array, Array]:
        """The turn that aims at the target's centre, and its slope in x."""
        ends = np.array([self.problem.scene.tx, self.problem.centre])
        dx, dy = ends[:, :1] - x, ends[:, 1:]
        return np.arctan2(dx, -dy).mean(axis=0), (dy / (dx**2 + dy**2)).mean(axis=0)

    def plates(self, z: Array) -> Plates:
        n = self.problem.count
        x = self.start.x + self.slide @ z[:n]
        if not self.problem.rotate:
            return Plates(x, self.start.omega)
        followed = self._tracking(x)[0] - self.tracked
        return Plates(x, self.start.omega + followed + self.turn * z[n : 2 * n])

    def jacobian(self, x: Array, by_x: Array, by_omega: Array) -> Array:
        if not self.problem.rotate:
            return np.asarray(by_x @ self.slide)
        along = by_x + by_omega * self._tracking(x)[1]
        return np.hstack([along @ self.slide, by_omega * self.turn])


def climb(problem: Problem, start: Plates, points: Array, steps: int, precision: float) -> Plates:
    """A nearby layout with a better worst probe. It is legal if SLSQP ended well."""
    frame = Coordinates(problem, start)
    start_power = problem.power(start, points)
    typical = np.quantile(start_power, 0.25) + 1e-300
    weight = np.sqrt(problem.count)
    rail, ends = problem.scene.rail, np.eye(problem.count)[[0, -1]] * [[1], [-1]] / problem.width

    @lru_cache(maxsize=1)
    def constraints(key: bytes) -> tuple[Array, Array]:
        z = np.frombuffer(key)
        plates = frame.plates(z)
        power = problem.sloped_power(plates, points)
        # Amplitude, unlike decibels, stays well behaved in a null.
        amplitude = np.sqrt(power.value / typical + 1e-12)
        chain = 1 / (2 * typical * amplitude[:, None])
        inside = np.array([plates.x[0] - rail[0], rail[1] - plates.x[-1]]) / problem.width
        parts = [
            Sloped(amplitude - z[-1], power.by_x * chain, power.by_omega * chain),
            problem.rules(plates),
            Sloped(inside, ends, 0 * ends),
        ]
        value, by_x, by_omega = map(np.concatenate, zip(*parts, strict=True))
        by_level = -1.0 * (np.arange(len(value)) < len(points))
        return value, np.column_stack([frame.jacobian(plates.x, by_x, by_omega), by_level])

    slope = np.append(np.zeros(frame.size), -weight)
    rules: Any = {
        "type": "ineq",
        "fun": lambda z: constraints(z.tobytes())[0],
        "jac": lambda z: constraints(z.tobytes())[1],
    }
    options: Any = {"maxiter": steps, "ftol": precision}
    z = minimize(
        lambda z, *_, **__: float(slope @ z),
        np.append(np.zeros(frame.size), np.sqrt(start_power.min() / typical)),
        jac=lambda z, *_, **__: slope.copy(),
        method="SLSQP",
        constraints=rules,
        options=options,
    ).x
    if not np.all(np.abs(z) < 1e6):
        return start
    return _made_legal(problem, frame.plates(z))


def _made_legal(problem: Problem, plates: Plates) -> Plates:
    """Open the gaps that SLSQP left a little short, where the rail has room."""
    start, end = problem.scene.rail
    plates = Plates(np.clip(plates.x, start, end), plates.omega)
    for _ in range(3):
        if problem.is_legal(plates):
            break
        gaps = problem.least_gaps(plates)
        offsets = np.append(0, np.cumsum(gaps))
        x = np.minimum(np.maximum.accumulate(plates.x - offsets), end - offsets[-1]) + offsets
        plates = Plates(np.clip(x, start, end), plates.omega)
    return plates
