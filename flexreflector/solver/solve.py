"""One whole search: the known layouts, the exploration, the polish, and the proof that picks."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from .. import flexible, movable
from ..channel.simulator import Placed
from ..checks import Combine
from ..coverage.constraints import violations
from ..coverage.worst import weakest
from ..errors import Infeasible, silenced
from ..link import simulator_for
from ..scene import Layout, Scene
from ..targets import Point, Several
from .explore import FRESH, Found, Progress, explore, finish
from .objectives import Objective, objective_for
from .problem import Plates, Problem

# A step of growth makes this many local searches, divided by the count, as each costs more.
GROWTH_STARTS = 80
# The effort for the count from which growth begins. The later steps rearrange it anyway.
ROOT_EFFORT = 0.15
# The effort of a search that only has to show what is possible.
QUICK = 0.12
# A layout that rounding would make illegal must be this much better to be chosen.
PRINTABLE_DB = 0.05
# How many grown layouts are remembered.
REMEMBERED = 200


class Solved(NamedTuple):
    layout: Layout
    dbm: float  # its worst case


def solve(
    objective: Objective, seed: int, progress: Progress | None = None, effort: float = 1
) -> Solved:
    """The best layout found. `effort` multiplies the number of local searches."""
    report = progress or (lambda share: None)
    # The matrices are small: more threads only slow them, and would change the rounding.
    with threadpool_limits(1), silenced():
        solved = _judged(objective, seed, _lineage(objective, seed, report, effort)[-1])
    report(1.0)
    return solved


def quick_layout(scene: Scene, count: int, rotate: bool, combine: Combine, seed: int = 0) -> Solved:
    """A short search, for comparing variants of a site. It checks and warns of nothing."""
    return solve(objective_for(scene, count, rotate, combine), seed, effort=QUICK)


def better_ancestor(objective: Objective, seed: int, dbm: float) -> list[Solved]:
    """The best of the smaller layouts that `solve` grows this count from, if it may beat `dbm`."""
    if not objective.grown or objective.problem.count < objective.grown.start:
        return []
    with threadpool_limits(1), silenced():
        smaller = [
            elite for elite in _lineage(objective, seed, lambda share: None, 1)[:-1] if elite
        ]
        best = max(smaller, key=lambda elite: elite[0].power, default=None)
        if not best or best[0].power <= 10 ** (dbm / 10 - 3):
            return []
        return [_judged(objective.for_count(len(best[0].plates.x)), seed, best)]


# It only saves time: each entry is decided by its key alone.
_grown: dict[tuple[Scene, bool, Combine, int, float, int], list[Found]] = {}


def forget() -> None:
    """Drop the grown layouts, so that the next search starts from nothing."""
    _grown.clear()


def _lineage(objective: Objective, seed: int, report: Progress, effort: float) -> list[list[Found]]:
    """The finalists for each count from which this one is grown, if any, and then its own."""
    count, grown = objective.problem.count, objective.grown
    if not grown or count < grown.start or effort < 1:
        return [_explored(objective, seed, report, effort, [])]
    counts = [*range(grown.start - 1, min(count, grown.stop)), count]
    lineage: list[list[Found]] = []
    if len(_grown) > REMEMBERED:
        forget()
    for step, n in enumerate(counts):

        def report_part(share: float, step: int = step) -> None:
            report((0.8 * step + share) / len(counts))

        key = objective.scene, objective.problem.rotate, objective.combine, seed, effort, n
        if (elite := _grown.get(key)) is None:
            share, parent = (1.0, lineage[-1]) if lineage else (ROOT_EFFORT, [])
            elite = _explored(objective.for_count(n), seed, report_part, effort * share, parent)
            _grown[key] = elite
        lineage.append(elite)
    return lineage


def _explored(
    objective: Objective, seed: int, report: Progress, effort: float, smaller: list[Found]
) -> list[Found]:
    """The finalists. Given `smaller` layouts, the search starts by adding to the best of them."""
    moves, count = objective.moves(objective.problem, seed), objective.problem.count
    if not smaller:
        known, starts = list(known_layouts(objective.problem)), int(effort * objective.rounds())
        return explore(objective, moves, known, max(starts, 1), report)[:2]
    parent, starts = smaller[0].plates, int(effort * max(GROWTH_STARTS / count, 4))
    children = [moves.refill(parent, objective.coarse_probes(parent)) for _ in range(4)]
    return explore(objective, moves, children, starts, report, FRESH / 3)[:1]


def _judged(objective: Objective, seed: int, elite: list[Found]) -> Solved:
    """Polish the finalists, and pick among them and the known layouts by the true worst case."""
    problem, scene = objective.problem, objective.scene
    finalists = [*(finish(objective, found.plates) for found in elite), *known_layouts(problem)]
    legal = [plates for plates in finalists if not violations(scene, plates.layout())]
    scores = np.array([weakest(scene, p.layout(), objective.combine, 1e-3).dbm for p in legal])
    if scores.max() == -np.inf and objective.worthless < 0:
        return Solved(_best_without_a_floor(problem, seed, legal), -np.inf)
    unprintable = np.array([bool(violations(scene, p.rounded().layout())) for p in legal])
    best = int(np.argmax(scores - PRINTABLE_DB * unprintable))
    return Solved(legal[best].layout(), float(scores[best]))


def _best_without_a_floor(problem: Problem, seed: int, found: list[Plates]) -> Layout:
    """Where no floor is found, take the highest 95 % level."""
    layouts = [plates.layout() for plates in found]
    layouts.append(solve(Objective(problem), seed, effort=QUICK).layout)
    level = simulator_for(problem.scene).level_95_dbm
    return max(layouts, key=lambda layout: level(Placed.of(problem.scene, layout)))


def known_layouts(problem: Problem) -> Iterator[Plates]:
    """The paper's layouts with the right count, and a flat row, which is always legal."""
    scene, n = problem.flat, problem.count
    methods: list[Callable[[Scene], Layout]] = []
    if isinstance(scene.target, Point):
        methods = [movable.one_for_point, partial(movable.many_for_point, n_plates=n)]
        if problem.rotate:
            methods.append(partial(flexible.many_for_point, n_plates=n))
    elif not isinstance(scene.target, Several):
        methods = [movable.many_for_area]
        if problem.rotate:
            methods.append(flexible.many_for_area)
        if n == 1:
            methods.append(movable.one_for_area)
        if n == 1 and problem.rotate:
            methods.append(flexible.one_for_area)
    for method in methods:
        with suppress(Infeasible):
            if len(layout := method(scene)) == n:
                yield Plates.of(layout)
                if problem.tilts:
                    aim = Problem(scene, n, True).aims(Plates.of(layout))
                    yield problem.settle(np.sort(layout.x), aim)
    middle = np.full(n, movable.specular_point(scene, problem.centre))
    centred = np.full((n, 2), 0.5)
    row = Problem(scene, n, False).settle(middle, centred)
    if problem.tilts:  # plates in one plane cannot shadow each other
        yield row._replace(tilt=np.full(n, problem.aimed(row.x, centred).tilt.mean()))
    yield row
