"""The search's moves for the assured power, which keep the plates' paths about c/B apart."""

import numpy as np

from ..checks import Array
from ..coverage.aperture import sinc
from ..coverage.combining import NARROWBAND
from ..scene import SPEED_OF_LIGHT
from .moves import CANDIDATES, CUSHION, NO_PLATES, Moves, joined, least_weak
from .problem import Plates

# A fresh start is the best of this many rows. Judging one costs far less than a local search.
ROWS = 12
# The steps in path length of a fresh row lie between these multiples of c/B.
STEPS = 0.35, 1.5


class SpreadMoves(Moves):
    def fresh(self, points: Array) -> Plates:
        if self.random.random() < 0.25 or not self.problem.rotate:
            return self.refill(NO_PLATES, points)
        rows = [self._row() for _ in range(ROWS)]
        lit = map(self.problem.sources, rows)
        powers = np.array([NARROWBAND.surplus(row, row.rays(*points.T)) for row in lit])
        return rows[least_weak(_lifted(powers, CUSHION * np.abs(powers).mean()))]

    def _row(self) -> Plates:
        """Plates round a good site, at even steps in the length of the path to the target."""
        problem, random, sites = self.problem, self.random, self.sites
        lit = problem.sources(Plates(sites, 0 * sites, 0 * sites))
        path = (lit.tx_distance + lit.rays(*problem.centre).distance)[:, 0]
        # Near the mirror point the path hardly changes, so the walk there is counted too.
        walked = np.append(0, np.cumsum(np.abs(np.diff(path)) + 0.02 * np.diff(sites)))
        step = SPEED_OF_LIGHT / (problem.scene.bandwidth or 1) * random.uniform(*STEPS)
        length = min(step * (problem.count - 1), walked[-1])
        middle = np.interp(self.draw_sites(1, random.choice([2, 8]))[0], sites, walked)
        start = np.clip(middle - length * random.uniform(0.2, 0.8), 0, walked[-1] - length)
        x = np.interp(start + np.linspace(0, length, problem.count), walked, sites)
        aim = 0.5 + (self.rank - 0.5) * random.uniform(0.8, 1.2)
        return self.settle(x, self.aims(x, random.permutation(aim)))

    def refill(self, plates: Plates, points: Array) -> Plates:
        """Add the missing plates. Each brings its own power, less what it may cancel."""
        problem, offered = self.problem, self.candidates()
        pool = Plates(*map(np.concatenate, zip(offered, plates, strict=True)))
        lit = problem.sources(pool)
        rays = lit.rays(*points.T)
        size, lag = np.abs(rays.amplitude), lit.half_band * lit.phases(rays)
        total, rivals = np.zeros(len(points)), np.zeros_like(size)
        cushion = CUSHION * (size**2).mean(axis=1).max() + 1e-300
        for m in range(problem.count):
            gain, pick = size * (size - 2 * rivals), CANDIDATES + m
            if m == len(plates.x):
                pick = least_weak(_lifted(total + gain[:CANDIDATES], cushion))
                plates = joined(plates, offered, pick)
            total = total + gain[pick]
            rivals += size[pick] * np.abs(sinc(lag - lag[pick]))
        return self.settle(plates.x, problem.aims(plates))


def _lifted(surplus: Array, cushion: float) -> Array:
    """Always above 0, and close to the surplus where that is well above the cushion."""
    return np.asarray((surplus + np.hypot(surplus, 2 * cushion)) / 2 + 1e-300)
