"""A level that no layout can beat. This is our result, not the paper's.

For any weights w on places in the target, the worst case is at most the w-weighted mean. That
mean is a sum over the plates, so it is at most n times the best single plate's. The weights
only decide how tight the bound is, so none of the constants here can make it false.
"""

from functools import lru_cache

import numpy as np
from scipy.optimize import linprog
from threadpoolctl import threadpool_limits

from .. import checks, model
from ..checks import Array, Combine
from ..coverage.combining import COMBINERS, checked_combine
from ..coverage.constraints import plate_count
from ..coverage.field import BLOCK, FarSources, mirror_aim
from ..coverage.power import to_dbm
from ..coverage.validity import warn_of_plates
from ..scene import Scene, flattened, is_level
from ..search import rail_grid
from ..targets import hull, parts
from .ceiling import ceiling
from .probes import border, inside

# More rounds of choosing weights tighten the bound by little.
ROUNDS = 30
# Stop when the best plate's mean is within this factor of what any weights could give (0.004 dB).
CLOSE_ENOUGH = 1.001
# New candidates for each plate in use, in each round.
NEIGHBOURS = 20
# Each round adds the best of this many runs of candidates. More makes each linear program slower.
RUNS = 50
# A plate whose mean is below this share of the level is dropped from the linear program.
STILL_USEFUL = 0.9


def upper_bound(
    scene: Scene, n_plates: int, *, rotate: bool = True, combine: Combine = "expected"
) -> float:
    """A level in dBm that the worst case of (P1) cannot exceed, with `n_plates` on the rail.

    (P1) has the scene's flat plates and the far-field formula. Bent plates, and plates in their
    near field, may give more.

    It ignores overlap and shadows, and lets plates be split into fractions, so it is loose for
    few plates. With heights it credits each plate with the best tilt for every place at once,
    so it is also loose for a target deeper than one beam. The coherent bound is `n_plates` times
    the expected one, and the assured bound is the expected one.

    Parameters
    ----------
    scene : Scene
    n_plates : int
    rotate : bool
        Whether the plates may turn and tilt.
    combine : "expected", "coherent" or "assured"
        How the plates add up; see `received_power`.

    Returns
    -------
    float
        In dBm.

    Raises
    ------
    Infeasible
        If the plates do not fit on the rail.

    Examples
    --------
    >>> print(f"{upper_bound(SITE_D, 6):.1f} dBm")
    -75.2 dBm
    """
    count, rotate = plate_count(scene, n_plates), checks.flag("rotate", rotate)
    warn_of_plates(scene, None, checked_combine(scene, combine))
    return bound_dbm(scene, count, rotate, combine)


def bound_dbm(scene: Scene, count: int, rotate: bool, combine: Combine) -> float:
    return float(
        to_dbm(best_plate(scene, rotate)) + COMBINERS[combine].db_per_decade * np.log10(count)
    )


@lru_cache(maxsize=32)
def best_plate(scene: Scene, rotate: bool) -> float:
    """A proven ceiling, in watts, on any one plate's weighted mean, for well-chosen weights."""
    with threadpool_limits(1):  # the matrices are small
        return ceiling(scene, rotate, *best_weights(scene, rotate))


def best_weights(scene: Scene, rotate: bool) -> tuple[Array, Array]:
    """Places and weights that make the best plate's weighted mean least: column generation."""
    lobe = min(2 * model.lobe_edge(scene), 0.2)
    x, targets = np.clip([scene.tx[0], scene.target.center[0]], *scene.rail), parts(scene.target)
    places = [border(scene, part, x, lobe / 8, max(400 // len(targets), 8)) for part in targets]
    if not (rotate or is_level(scene)):
        middle = np.array([scene.target.center[0]])
        places += [inside(scene, part, middle, lobe / 3, 200 // len(targets)) for part in targets]
    points = np.vstack(places)

    def powers_of(plates: Array, at: Array) -> Array:
        """Shape (plates, places), a block of plates at a time so that only the answer is large."""
        powers, size = np.empty((len(plates), len(at))), BLOCK // len(at) + 1
        for start in range(0, len(plates), size):
            block = plates[start : start + size]
            sources = FarSources(scene, block[:, :1], block[:, 1:])
            rays = sources.rays(*at.T)
            amplitudes = sources.best_amplitude(rays) if rotate else rays.amplitude
            powers[start : start + size] = amplitudes**2
        return powers

    offered = _candidates(scene, rotate, lobe)
    powers = powers_of(offered, points)
    scale = powers.max(axis=0).min()
    used = np.unique(powers.argmax(axis=0))
    columns, plates = powers[used] / scale, offered[used]
    random = np.random.default_rng(0)
    best_mean, best = np.inf, np.ones(len(points)) / len(points)
    for _ in range(ROUNDS):
        level, weights, shares = _hardest_weights(columns)
        # Price the fixed candidates, and new ones close to the plates now in use.
        near = np.repeat(plates[shares > 0], NEIGHBOURS, axis=0)
        reach = model.tx_distance(flattened(scene), near[:, 0]) * (0.05 if rotate else lobe / 10)
        slid = np.clip(near[:, 0] + random.normal(0, reach), *scene.rail)
        turned = near[:, 1] + _centred(scene, slid) - _centred(scene, near[:, 0])
        near = np.column_stack([slid, rotate * (turned + random.normal(0, lobe / 20, len(near)))])
        trial = np.vstack([offered, near])
        near_means = powers_of(near, points[weights > 0]) @ weights[weights > 0]
        means = np.append(powers @ weights, near_means) / scale
        if means.max() < best_mean:
            best_mean, best = means.max(), weights
        if best_mean < CLOSE_ENOUGH * level:
            break
        # The best of each run of candidates: more varied than the best overall.
        runs = np.array_split(np.arange(len(trial)), RUNS)
        runs += np.array_split(np.arange(len(offered), len(trial)), len(near) // NEIGHBOURS)
        new = np.unique([run[means[run].argmax()] for run in runs if len(run)])
        new = trial[new[means[new] > level]]
        keep = columns @ weights > STILL_USEFUL * level
        plates = np.vstack([plates[keep], new])
        columns = np.vstack([columns[keep], powers_of(new, points) / scale])
    return points[best > 0], best[best > 0]


def _centred(scene: Scene, x: Array) -> Array:
    if not is_level(scene):
        return mirror_aim(scene, x, np.array(scene.target.center))[0]
    return model.mirror_turn(scene, x, model.reflection_angle(x, scene.target.center))


def _candidates(scene: Scene, rotate: bool, lobe: float) -> Array:
    """Single plates (x, ω), sorted by where their beams fall."""
    x = rail_grid(scene, scene.rail, 0.15 if rotate else lobe / 8)
    if not rotate:
        x = x[:: len(x) // 8000 + 1]
        return np.column_stack([x, np.zeros_like(x)])
    bearings = model.reflection_angle(x, hull(scene.target)[:, None])
    spread = np.ptp(bearings, axis=0)
    aims = np.linspace(0, 1, int(min(5 * spread.max() / lobe, 150)) + 2)[:, None]
    if is_level(scene):
        omega = model.mirror_turn(scene, x, bearings.min(axis=0) + aims * spread)
    else:
        turns = mirror_aim(scene, x, hull(scene.target)[:, None])[0]
        omega = turns.min(axis=0) + aims * np.ptp(turns, axis=0)
    return np.column_stack([np.broadcast_to(x, omega.shape).ravel(), omega.ravel()])


def _hardest_weights(columns: Array) -> tuple[float, Array, Array]:
    """Minimise t subject to each plate's weighted mean ≤ t. Returns t, the weights, the duals."""
    plates, places = columns.shape
    solved = linprog(
        c=np.append(np.zeros(places), 1),
        A_ub=np.column_stack([columns, -np.ones(plates)]),
        b_ub=np.zeros(plates),
        A_eq=[np.append(np.ones(places), 0)],
        b_eq=[1],
        # Neighbouring places give nearly equal columns, on which the simplex method can stall.
        method="highs-ipm",
        options={"presolve": False, "maxiter": 5000},
    )
    if solved.x is None:  # any weights give a true bound
        return 0.0, np.ones(places) / places, np.ones(plates)
    weights = np.maximum(solved.x[:-1], 0)
    return float(solved.x[-1]), weights / weights.sum(), -solved["ineqlin"].marginals
