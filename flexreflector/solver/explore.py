"""Iterated local search: from fresh starts, then from jumps off the best layouts so far.

Its constants trade time against the last tenth of a decibel. `make bench` measures both.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..checks import Array
from ..coverage.worst import far_field_worst
from .local import local_search
from .moves import Moves
from .objectives import Objective
from .problem import Plates

# How many different optima are kept to jump from.
ELITE = 6
# Parents are drawn by a uniform number to this power, so the best is drawn about half the time.
FAVOUR = 2.5
# The share of the local searches that begin from nothing.
FRESH = 0.35
# Two layouts whose powers agree to this factor count as one optimum.
SAME = 0.999

Progress: TypeAlias = Callable[[float], None]


class Found(NamedTuple):
    power: float  # the least over dense probes, in watts
    plates: Plates


def explore(
    objective: Objective,
    moves: Moves,
    known: list[Plates],
    starts: int,
    report: Progress,
    fresh: float = FRESH,
) -> list[Found]:
    """The best layouts found, best first. The `known` ones are improved before any other."""
    rounds = len(known) + starts
    elite: list[Found] = []
    points = objective.coarse_probes(known[-1])
    for done in range(3 * rounds):
        if done == rounds and not (elite and objective.is_starved(*elite[0], points)):
            break
        report(0.8 * done / rounds if done < rounds else 0.725 + 0.075 * done / rounds)
        if done < len(known):
            start = known[done]
        elif not elite or done % rounds < len(known) + fresh * starts:
            start = moves.fresh(points)
        else:
            parent = elite[int(len(elite) * moves.random.random() ** FAVOUR)]
            start = moves.jump(parent.plates, points)
        to_beat = elite[-1].power if len(elite) == ELITE else objective.worthless
        if found := _improve(objective, start, to_beat, elite[0].power if elite else 0.0):
            elite = _admit(elite, found)
            points = objective.coarse_probes(elite[0].plates)
    return elite


def _admit(elite: list[Found], found: Found) -> list[Found]:
    """The best few, with one entry for each optimum."""
    distinct: list[Found] = []
    for entry in sorted([*elite, found], key=lambda entry: -entry.power):
        if not distinct or entry.power < SAME * distinct[-1].power:
            distinct.append(entry)
    return distinct[:ELITE]


def _dips(points: Array, power: Array, level: float) -> Array:
    """The points of the deepest local minima below `level`."""
    low = (power <= np.roll(power, 1)) & (power <= np.roll(power, -1)) & (power < level)
    return points[low][np.argsort(power[low])[:60]]


def _improve(objective: Objective, plates: Plates, to_beat: float, record: float) -> Found | None:
    """Search on coarse probes. While the result is promising, add the dips that they missed."""
    points, best = objective.coarse_probes(plates), None
    for _ in range(3):
        plates = local_search(objective, plates, points, objective.steps, 1e-4)
        level = objective.power(plates, points).min()
        if level <= to_beat or not objective.problem.is_legal(plates):
            break
        dense = objective.dense_probes(plates)
        power = objective.power(plates, dense)
        if best is None or power.min() > best.power:
            best = Found(power.min(), plates)
        if level < 0 or objective.is_done(level, power.min(), record):
            break
        points = np.vstack([points, _dips(dense, power, level)])
    return best


def finish(objective: Objective, plates: Plates) -> Plates:
    """Polish until the true worst case, anywhere in the target, matches the probes' worst."""
    points, best, best_dbm = objective.coarse_probes(plates), plates, -np.inf
    for attempt in range(12):
        worst = far_field_worst(objective.guide, objective.scene, plates.layout(), 1e-3)
        if worst.dbm > best_dbm and objective.problem.is_legal(plates):
            best, best_dbm = plates, worst.dbm
        level = objective.power(plates, points).min()
        if attempt and 10 ** (worst.dbm / 10 - 3) > 0.9995 * level:
            break
        dense = objective.dense_probes(plates)
        dips = _dips(dense, objective.power(plates, dense), 1.02 * level)
        points = np.vstack([points, dips, worst.location])
        plates = local_search(objective, plates, points, 100, 1e-7)
    return best
