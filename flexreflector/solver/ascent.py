"""The search for the level to quote: stochastic gradient ascent, from many starts and with jumps.

The 95 % level moves with the samples that lie near it, so its slope is their mean slope. Each step
draws new samples, so the ascent cannot fit itself to any. The constants trade time against the last
tenth of a decibel; `make bench PARTS=level_jobs` measures both.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..channel.simulator import Placed, Samples, Simulator, effective_level
from ..checks import Array
from ..errors import Infeasible, silenced
from .explore import Progress
from .freedom import Change, Freedom, Mover
from .proposals import Proposer

# Samples for one step, and for comparing layouts; and the frequencies and parts of the band.
STEP_SAMPLES, STEP_COMB = 600, (20, 2)
JUDGE_SAMPLES, JUDGE_COMB = 3000, (40, 4)
# The shares of the samples between which the slope is taken, and layouts are compared.
STEP_BAND, JUDGE_BAND = (0.01, 0.11), (0.025, 0.075)
# In the units of a `Change`: the finite difference, and the first step of a rough and a fine climb.
NUDGE, ROUGH, FINE = 0.03, 0.2, 0.06
# At an effort of 1: fans that are drawn and climbed, jumps, and the steps of a short climb.
FANS, CLIMBED, JUMPS, SHORT = 60, 12, 24, 30
# A jump is the best of this many.
OFFERS = 6
# A plate or a bend must gain this many dB to be kept.
WORTH_DB = 0.01


class Found(NamedTuple):
    plates: Placed
    dbm: float  # a score in dB over the noise


def best_plates(
    simulator: Simulator,
    freedom: Freedom,
    count: int,
    *,
    starts: Iterable[Placed] = (),
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Placed:
    """At most `count` legal plates, with the highest level that is found."""
    report = progress or (lambda share: None)
    report(0.0)
    with silenced():
        plates = Search(simulator, freedom, count, seed, effort).run(starts, report)
    report(1.0)
    return plates


def polish(
    simulator: Simulator, freedom: Freedom, plates: Placed, *, steps: int = 60, seed: int = 0
) -> Placed:
    """The same plates after one local ascent, unless that made them worse."""
    with silenced():
        search = Search(simulator, freedom, len(plates.x), seed)
        return search.climbed(search.judged(plates), steps, (ROUGH + FINE) / 2).plates


class Search:
    def __init__(
        self, simulator: Simulator, freedom: Freedom, count: int, seed: int, effort: float = 1.0
    ) -> None:
        self.simulator, self.mover, self.count = simulator, Mover(simulator, freedom), count
        self.random = np.random.default_rng(seed)
        # Most of the effort goes into more starts and jumps, and a little into the care for each.
        self.effort, self.care = effort, max(min(effort, 1) ** 0.25, 0.3)
        # Few plates leave the weak places on their beams' steep edges, which scatters a score.
        self.jury = self.draw(count, int(JUDGE_SAMPLES * self.care * max(3 / count, 1)))
        self.panel = self.draw(count, STEP_SAMPLES)

    def draw(self, plates: int, samples: int) -> Samples:
        return self.simulator.draw(plates, samples, seed=int(self.random.integers(2**32, 2**62)))

    def run(self, starts: Iterable[Placed], report: Progress) -> Placed:
        """Climb from the best fans, drop the worse, jump from the best, and climb once more."""
        proposer = Proposer(self.mover, self.count, self.random)
        # With more plates each step costs more, and the optima differ less.
        variety, short = self.effort * min(6 / self.count, 1), int(SHORT * self.care)
        given = [self.judged(p) for p in proposer.adapted(starts) if self.is_allowed(p)]
        fans = filter(None, (proposer.fan() for _ in range(int(FANS * variety**0.7) + 4)))
        field = given + [self.judged(p) for p in self.varied(fans)[: int(CLIMBED * variety) + 1]]
        if not field:
            raise Infeasible("no legal place was found for a plate; use a longer wall")
        jumps, last = int(JUMPS * variety), int(3 * short * self.care)
        rounds = len(field) + (kept := len(field) // 3) + jumps + 6
        shares = iter(np.arange(1, rounds + 1) / rounds)

        def climbed(found: Found, steps: int = short, pace: float = ROUGH) -> Found:
            better = self.climbed(found, steps, pace)
            report(float(next(shares)))
            return better

        field = _ranked(map(climbed, field))
        best = _ranked([*map(climbed, field[:kept]), field[0]])[0]
        for _ in range(jumps):
            weak = self.weak_places(best.plates)
            offers = filter(None, (proposer.jump(best.plates, weak) for _ in range(OFFERS)))
            start = max(offers, key=self.glance, default=best.plates)
            best = _ranked([best, climbed(Found(start, -np.inf))])[0]
        finished = self.judged(self.climb(self.simplest(best).plates, last, FINE, 3 * STEP_SAMPLES))
        return self.simplest(finished if finished.dbm > best.dbm - 0.1 else best).plates

    def is_allowed(self, plates: Placed) -> bool:
        return len(plates.x) <= self.count and not self.mover.offenders(plates).any()

    def varied(self, fans: Iterable[Placed]) -> list[Placed]:
        """The best first, but with a handicap for each better one of the same count."""
        ranked = _ranked(Found(plates, self.glance(plates)) for plates in fans)
        counts = [len(found.plates.x) for found in ranked]
        places = [0.5 * counts[:k].count(counts[k]) - found.dbm for k, found in enumerate(ranked)]
        return [ranked[k].plates for k in np.argsort(places, kind="stable")]

    def fields(self, plates: Placed, samples: Samples, comb: tuple[int, int]) -> NDArray[Any]:
        return self.simulator.responses(plates, samples, self.simulator.comb(plates, *comb))

    def glance(self, plates: Placed) -> float:
        """A rough score, at the cost of one step."""
        return _score(self.fields(plates, self.panel, STEP_COMB).sum(axis=1), STEP_BAND)

    def judged(self, plates: Placed) -> Found:
        """With a score in dB over the noise, from the same samples for every layout."""
        fields = self.fields(plates, self.jury, JUDGE_COMB)
        return Found(plates, _score(fields.sum(axis=1), JUDGE_BAND))

    def weak_places(self, plates: Placed) -> Array:
        snr = _snr_db(self.fields(plates, self.panel, STEP_COMB).sum(axis=1))
        return self.simulator.places[self.panel.at[_between(snr, STEP_BAND)]]

    def climbed(self, start: Found, steps: int, pace: float) -> Found:
        return _ranked([self.judged(self.climb(start.plates, steps, pace)), start])[0]

    def climb(self, plates: Placed, steps: int, pace: float, samples: int = STEP_SAMPLES) -> Placed:
        """Adam's rule: each change follows its mean slope, over its rms slope. The steps shrink."""
        mean, square = np.zeros((2, len(Change._fields), len(plates.x)))
        for step in range(1, steps + 1):
            slope = self.slope(plates, self.draw(len(plates.x), samples))
            mean += (slope - mean) * max(0.4, 1 / step)
            square += (slope**2 - square) * max(0.1, 1 / step)
            size = pace * (1.05 - step / steps)
            plates = self.stepped(plates, size * mean / np.sqrt(square + 1e-8))
        return plates

    def slope(self, plates: Placed, samples: Samples) -> Array:
        """The dB gained for a unit of each kind of change to each plate, shape (kinds, plates).

        A plate's field depends on no other plate, so all the changes are tried in one batch.
        """
        simulator, kinds, count = self.simulator, self.mover.kinds, len(plates.x)
        comb = simulator.comb(plates, *STEP_COMB)
        fields = simulator.responses(plates, samples, comb)
        snr = _snr_db(total := fields.sum(axis=1))
        near = _between(snr, STEP_BAND)
        kind, plate = np.repeat(kinds, count), np.tile(np.arange(count), len(kinds))
        nudges = NUDGE * self.random.choice([-1, 1], len(plate))
        change = Change(*np.eye(len(Change._fields))[:, kind] * nudges)
        nudged = self.mover.changed(plates.pick(plate), change)
        others = (total[:, None, near] - fields[..., near])[:, plate]
        trials = _snr_db(others + simulator.responses(nudged, samples.pick(near, plate), comb))
        slope = np.zeros((len(change), count))
        slope[kind, plate] = (trials - snr[near]).mean(axis=1) / nudges
        area = plates.width * plates.height
        if area.sum() > 0.999 * self.mover.freedom.area and slope[-1].sum() > 0:
            slope[-1] -= slope[-1].sum() * area / area.sum()  # one grows only at the others' cost
        return slope

    def stepped(self, plates: Placed, change: Array) -> Placed:
        """After the change. A plate that it makes illegal only turns and tilts, or else stays."""
        for held in (np.s_[[0, 3, 4, 5]], np.s_[:], None):
            moved = self.mover.within_area(self.mover.changed(plates, Change(*change)))
            if not (offenders := self.mover.offenders(moved)).any():
                return moved
            if held is not None:
                change[held] *= ~offenders
        return plates

    def simplest(self, found: Found) -> Found:
        """Without the plates that do harm, and the bends that do no good."""
        plates, dbm = found
        fields = self.fields(plates, self.jury, JUDGE_COMB)
        total, kept = fields.sum(axis=1), np.ones(len(plates.x), dtype=bool)
        for m in np.argsort((np.abs(fields[0]) ** 2).mean(axis=1)):
            without = _score(total - fields[:, m], JUDGE_BAND)
            fewer = kept & (np.arange(len(kept)) != m)
            if fewer.any() and without > dbm - WORTH_DB and self.is_allowed(plates.pick(fewer)):
                total, kept, dbm = total - fields[:, m], fewer, without
        found = Found(plates, dbm) if kept.all() else self.judged(plates.pick(kept))
        for m in np.flatnonzero(found.plates.curvature) if self.mover.freedom.bend else ():
            others = np.arange(kept.sum()) != m
            flat = self.judged(found.plates._replace(curvature=found.plates.curvature * others))
            if flat.dbm > found.dbm - WORTH_DB and self.is_allowed(flat.plates):
                found = flat
        return found


def _ranked(found: Iterable[Found]) -> list[Found]:
    return sorted(found, key=lambda one: -one.dbm)


def _snr_db(fields: NDArray[Any]) -> Array:
    """The effective power over the noise, for fields whose first axis is the band."""
    snr = effective_level(np.moveaxis(np.abs(fields) ** 2, 0, -1), 1.0)
    return np.asarray(10 * np.log10(snr + 1e-20), dtype=float)


def _between(snr: Array, band: tuple[float, float]) -> NDArray[np.intp]:
    return np.argsort(snr)[int(band[0] * len(snr)) : int(band[1] * len(snr))]


def _score(fields: NDArray[Any], band: tuple[float, float]) -> float:
    snr = _snr_db(fields)
    return float(snr[_between(snr, band)].mean())
