"""Any objective, searched for with no slopes. This is our method, not the paper's.

Several random layouts are each improved by keeping whichever random changes help. At each stage
the worse half are dropped. Only comparisons are used, so the objective's unit does not matter.
The constants trade time against the last per cent; `make bench PARTS=links` measures both.
"""

import numbers
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..checks import Array
from ..coverage.constraints import offenders, plate_count, violations
from ..coverage.field import mirror_aim
from ..coverage.validity import warn_of_doubts
from ..errors import Infeasible, silenced
from ..scene import Layout, Plate, Scene, plate_sizes, require_layout, require_scene
from .explore import Progress
from .local import legalise
from .moves import Moves
from .optimize import MAX_PLATES
from .problem import Plates, Problem
from .solve import known_layouts

# How many layouts are still being improved at each stage. The stages share the trials equally.
STAGES = 16, 8, 4, 2, 1
# Trials for each plate, and the least and most in all.
TRIALS_PER_PLATE, TRIALS = 1000, (3000, 30_000)
# The odds of each kind of change.
ODDS = {"relocate": 3, "reaim": 2, "swap": 2, "slide": 5, "turn": 4, "shake": 3, "shift": 1}


def maximize(
    scene: Scene,
    n_plates: int,
    objective: Callable[[Layout], float],
    *,
    start: Layout | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    rotate: bool = True,
    trials: int | None = None,
) -> Layout:
    """The legal layout with the highest `objective` that a random search finds.

    The result is searched, not proven: no bound goes with it, and another `seed` may do better.
    The scene's target decides what is legal, and where the plates are first aimed, so it should
    hold the places that the objective cares for. For the worst-case power, `optimize` is better.

    Parameters
    ----------
    scene : Scene
    n_plates : int
        Up to 200.
    objective : callable
        It takes a legal `Layout`, in order along the rail, and returns one real number, or −inf.
        It should give the same number each time: draw any random phases once, beforehand.
    start : Layout, optional
        One to improve on. If it is legal, the result is never worse. Its plates keep their sizes
        and curvatures; without it they are the scene's, and flat.
    seed : int
        The same seed gives the same layout on the same machine and libraries.
    progress : callable, optional
        Called with the share of the work done, from 0 to 1.
    rotate : bool
        False fixes every turn and tilt at 0.
    trials : int, optional
        About how often `objective` is called: by default 1000 times for each plate, but from 3000
        to 30 000 times in all.

    Returns
    -------
    Layout

    Raises
    ------
    ValueError
        If `objective` fails, or returns anything but a number, such as NaN.
    Infeasible
        If the plates do not fit on the rail.

    Examples
    --------
    >>> places = scatter(SITE_D.target, 200)
    >>> def median_dbm(layout):
    ...     return np.median(to_dbm(received_power(SITE_D, layout, places)))
    >>> bool(median_dbm(maximize(SITE_D, 3, median_dbm, trials=500)) > -77)
    True
    """
    require_scene(scene)
    if not isinstance(start, Layout | None):
        raise ValueError(f"start must be a Layout, not a {type(start).__name__}")
    # The moves make room for the smallest plate, and `offenders` then judges the true ones.
    smallest = scene
    if start is not None:
        require_layout(scene, start)
        smallest = replace(scene, plate=Plate(*plate_sizes(scene, start).min(axis=0)))
    count = plate_count(smallest, n_plates, MAX_PLATES)
    if not callable(objective):
        raise ValueError(f"objective must be a function of a layout, not {objective!r}")
    if trials is None:
        trials = int(np.clip(TRIALS_PER_PLATE * count, *TRIALS))
    trials, seed = checks.whole("trials", trials), checks.whole("seed", seed, least=0)
    problem = Problem(smallest, count, checks.flag("rotate", rotate))
    given = [] if start is None else [_checked_start(problem, start)]
    with silenced():
        search = RandomSearch(problem, objective, seed, start)
        layout = search.run([*given, *known_layouts(problem)], trials, progress or (lambda _: None))
    warn_of_doubts(scene, layout)
    return layout


def _checked_start(problem: Problem, start: Layout) -> Plates:
    if len(start) != problem.count:
        raise ValueError(f"start has {len(start)} plates, but n_plates is {problem.count}")
    if not problem.rotate and (start.omega.any() or start.tilt.any()):
        raise ValueError("start has turned or tilted plates, but rotate is False")
    return Plates.of(start)


class Candidate(NamedTuple):
    value: float
    plates: Plates
    spots: Array  # for each plate, the place (x, y) on which it keeps its beam as it slides
    stock: NDArray[np.intp]  # and which of the start's plates it is


class RandomSearch:
    def __init__(
        self,
        problem: Problem,
        objective: Callable[[Layout], float],
        seed: int,
        start: Layout | None,
    ) -> None:
        is_plain = start is None or (start.size is None and not start.curvature.any())
        self.shapes = None if is_plain else start
        self.stock = np.arange(problem.count) if start is None else np.argsort(start.x)
        self.problem, self.objective, self.moves = problem, objective, Moves(problem, seed)
        self.random = self.moves.random
        kinds = [kind for kind in ODDS if problem.rotate or kind not in ("reaim", "swap", "turn")]
        self.kinds = np.repeat(kinds, [ODDS[kind] for kind in kinds])

    def run(self, known: list[Plates], trials: int, report: Progress) -> Layout:
        report(0.0)
        problem, stock = self.problem, self.stock
        centres = np.tile(problem.centre, (problem.count, 1))
        legal = [p for p in known if not violations(problem.scene, self.layout(p, stock))]
        field = [Candidate(self.value(plates, stock), plates, centres, stock) for plates in legal]
        field += filter(None, [self.judged(known[0], centres, stock)])
        for _ in range(min(4 * STAGES[0], trials // 10)):
            field += filter(None, [self.judged(*self.fresh(), stock)])
        if not field:
            raise Infeasible("no legal layout of the start's plates was found; use a longer rail")
        for stage, kept in enumerate(STAGES):
            field = sorted(field, key=lambda candidate: -candidate.value)[:kept]
            for rank, candidate in enumerate(field):
                steps = trials // (len(STAGES) * len(field))
                for step in range(steps):
                    trial = self.judged(*self.changed(candidate), candidate.stock)
                    candidate = trial if trial and trial.value >= candidate.value else candidate
                    if step % 50 == 0:
                        report((stage + (rank + step / steps) / len(field)) / len(STAGES))
                field[rank] = candidate
        report(1.0)
        return self.layout(field[0].plates, field[0].stock)

    def layout(self, plates: Plates, stock: NDArray[np.intp]) -> Layout:
        if self.shapes is None:
            return plates.layout()
        size = None if self.shapes.size is None else self.shapes.size[stock]
        curvature = self.shapes.curvature[stock]
        return Layout(
            plates.x, omega=plates.omega, tilt=plates.tilt, size=size, curvature=curvature
        )

    def value(self, plates: Plates, stock: NDArray[np.intp]) -> float:
        layout = self.layout(plates, stock)
        try:
            value = self.objective(layout)
        except Exception as error:
            raise ValueError(f"the objective raised {error!r} for {layout}") from error
        number = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
        if not (isinstance(number, numbers.Real) and number < np.inf):
            raise ValueError(
                f"the objective must return one real number, or -inf, not {value!r}, as it did "
                f"for {layout}"
            )
        return float(number)

    def judged(self, plates: Plates, spots: Array, stock: NDArray[np.intp]) -> Candidate | None:
        """The plates, pushed apart if need be, with their value. None if they stay illegal."""
        order = np.argsort(plates.x)
        plates, stock = legalise(self.problem, plates.pick(order)), stock[order]
        if not self.problem.is_legal(plates):
            return None
        if self.shapes and offenders(self.problem.scene, self.layout(plates, stock)).any():
            return None
        return Candidate(self.value(plates, stock), plates, spots[order], stock)

    def fresh(self) -> tuple[Plates, Array]:
        count = self.problem.count
        x = self.moves.draw_sites(count, self.random.choice([0.3, 1, 4]))
        spots = self.random.choice(self.moves.spots, count)
        return Plates(x, *self.aimed(x, spots)), spots

    def aimed(self, x: Array, spots: Array) -> Array:
        """Turns and tilts, shape (2, plates)."""
        return np.array(mirror_aim(self.problem.scene, x, spots)) * self.problem.rotate

    def changed(self, candidate: Candidate) -> tuple[Plates, Array]:
        """A random change: a jump of one or two plates, or a step of any size."""
        problem, random, count = self.problem, self.random, self.problem.count
        x, spots = candidate.plates.x.copy(), candidate.spots.copy()
        misses = candidate.plates[1:] - self.aimed(x, spots)
        kind, (m, other) = random.choice(self.kinds), random.integers(count, size=2)
        size = 10 ** random.uniform(-2, 0)
        slides = (
            size
            * random.normal(size=count)
            * 0.3
            * np.hypot(x - problem.scene.tx[0], problem.scene.tx[1])
        )
        lobes = np.array([[problem.lobe * problem.rotate], [problem.up_lobe * problem.tilts]])
        turns = size * random.normal(size=(2, count)) * lobes
        if kind == "relocate":
            x[m] = self.moves.draw_sites(1, random.choice([0.3, 1, 4]))[0]
        if kind == "reaim" or (kind == "relocate" and random.random() < 0.3):
            spots[m], misses[:, m] = random.choice(self.moves.spots), 0
        elif kind == "swap":
            spots[[m, other]], misses[:, [m, other]] = spots[[other, m]], misses[:, [other, m]]
        elif kind == "slide":
            # Some slides are far shorter, for objectives that count on phases.
            x[m] += slides[m] if random.random() < 0.8 else size * random.normal(0, problem.width)
        elif kind == "turn":
            misses[:, m] += turns[:, m]
        elif kind == "shake":
            x, misses = x + slides / count * random.integers(2), misses + turns / count
        elif kind == "shift":
            x += slides[m]
        x = np.clip(x, *problem.rail)
        return Plates(x, *(self.aimed(x, spots) + misses)), spots
