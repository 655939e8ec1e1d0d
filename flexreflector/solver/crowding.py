"""Whether fewer plates would do better, as they may on a crowded rail or where plates cancel."""

import numpy as np

from ..coverage.constraints import violations
from ..coverage.worst import weakest
from ..errors import silenced
from ..scene import Layout
from .local import legalise
from .objectives import Objective
from .problem import Plates
from .solve import Solved

# Fewer plates count as better if they gain this much, which is well over the proof's tolerance.
GAIN_DB = 0.05
# At most this many smaller counts are tried.
FEWER_COUNTS = 8
# A row that needs more than this share of the rail may not be free to stand or turn as it should.
CROWDED = 0.5


def best_above(dbm: float, found: list[Solved]) -> Solved | None:
    better = [solved for solved in found if solved.dbm > dbm + GAIN_DB]
    return max(better, key=lambda solved: solved.dbm, default=None)


def plain_rows(objective: Objective, layout: Layout) -> list[Solved]:
    """With no search: the best row of fewer plates whose beams fan evenly over the target, if the
    rail is too crowded for `layout` to do that, or if plates can cancel."""
    if not (objective.plates_can_cancel or _is_crowded(objective, layout)):
        return []
    scene, rows = objective.scene, []
    for count in _smaller_counts(len(layout)):
        row = _fan(objective.for_count(count), layout)
        if not violations(scene, row.layout()):
            rows.append((objective.power(row, objective.coarse_probes(row)).min(), row.layout()))
    best = max(rows, key=lambda row: row[0], default=None)
    with silenced():
        return (
            [Solved(best[1], weakest(scene, best[1], objective.combine, 0.01).dbm)] if best else []
        )


def _fan(objective: Objective, layout: Layout) -> Plates:
    """A tight row in the middle of the layout, with its beams spread evenly across the target."""
    count = objective.problem.count
    aim = np.column_stack([(np.arange(count) + 0.5) / count, np.full(count, 0.5)])
    x = np.median(layout.x) + objective.problem.width * (np.arange(count) - (count - 1) / 2)
    return legalise(objective.problem, objective.problem.settle(x, aim))


def _is_crowded(objective: Objective, layout: Layout) -> bool:
    """Whether the rail leaves as many plates too little room to turn or to slide as they need."""
    problem, row = objective.problem, _fan(objective, layout)
    return bool(problem.least_gaps(row).sum() > CROWDED * np.ptp(problem.rail))


def _smaller_counts(count: int) -> list[int]:
    """Descending from `count` − 1 to 1, in steps that grow if there are many."""
    if count <= FEWER_COUNTS + 1:
        return list(range(count - 1, 0, -1))
    steps = np.round(np.geomspace(1, count - 1, FEWER_COUNTS)).astype(int)
    return [count - int(step) for step in np.unique(steps)]
