from dataclasses import replace

import numpy as np
import pytest
from sites import BEST_KNOWN, raised, random_layout, random_site

import flexreflector as fr
from flexreflector.coverage.field import FarSources
from flexreflector.examples import SITE_A, SITE_C
from flexreflector.solver import solve
from flexreflector.solver.bound import best_weights
from flexreflector.solver.ceiling import ceiling
from flexreflector.solver.objectives import AssuredObjective, objective_for
from flexreflector.solver.problem import Plates, Problem

HIGH = replace(SITE_A, heights=fr.Heights(25, 10, 1.5))
BANDED = replace(SITE_A, bandwidth=20e6)


# `make bench PARTS=best_known` tries every entry with the whole search.
@pytest.mark.slow
@pytest.mark.parametrize("name", ["mast", "yard", "corner", "paper-20"])
def test_a_third_of_the_search_reaches_the_best_known(name):
    scene, known, combine, dbm = BEST_KNOWN[name]
    layout = solve.solve(objective_for(scene, len(known), True, combine), 0, effort=1 / 3).layout
    assert fr.violations(scene, layout) == []
    reached = fr.worst_case(scene, layout, combine=combine).guaranteed_dbm
    assert dbm - 0.1 <= reached <= fr.upper_bound(scene, len(layout), combine=combine)


def test_one_plate_for_a_point_meets_brute_force_and_nearly_the_bound():
    x = np.linspace(-20, 30, 5001)
    to_tx, to_rx = (
        np.array([-x, 0 * x - 50, 0 * x + 15]),
        np.array([100 - x, 0 * x - 150, 0 * x - 8.5]),
    )
    d_t, d_r = np.linalg.norm([to_tx, to_rx], axis=1)
    half_angle = np.arccos((to_tx * to_rx).sum(axis=0) / (d_t * d_r)) / 2
    best = fr.to_dbm((1.25 * 0.625 * np.cos(half_angle) / (4 * np.pi * d_t * d_r)).max() ** 2)
    assert fr.worst_case(HIGH, fr.optimize(HIGH, 1)).dbm == pytest.approx(best, abs=0.02)
    assert best <= fr.upper_bound(HIGH, 1) <= best + 0.3


def test_without_rotation_the_plates_stay_upright():
    layout = fr.optimize(HIGH, 2, rotate=False)
    assert not np.any([layout.omega, layout.tilt])
    assert fr.worst_case(HIGH, layout).dbm <= fr.upper_bound(HIGH, 2, rotate=False) < -80


@pytest.mark.slow
def test_a_full_rail_still_tilts_as_one():
    scene = replace(HIGH, rail=(22.5, 27.5))
    layout = fr.optimize(scene, 5)
    assert fr.violations(scene, layout) == []
    assert fr.worst_case(scene, layout).dbm > fr.worst_case(scene, fr.Layout(layout.x)).dbm + 10


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_no_tilted_plate_beats_the_ceiling(seed, rotate):
    scene = raised(random_site(seed, "polygon"), seed)
    points, weights = best_weights(scene, rotate)
    x = np.linspace(*scene.rail, 80 if rotate else 30_000)[:, None]
    omega = np.linspace(-1.2, 1.2, 300)[:, None, None] * np.ones(1) if rotate else np.zeros(1)
    brute = max(
        (FarSources(scene, x, omega, tilt=tilt).rays(*points.T).amplitude ** 2 @ weights).max()
        for tilt in (np.linspace(-0.4, 0.4, 17) if rotate else np.zeros(1))
    )
    assert brute <= ceiling(scene, rotate, points, weights) <= (1.6 if rotate else 1.02) * brute


@pytest.mark.parametrize("seed", range(5))
def test_aims_undo_aimed(seed):
    problem = Problem(raised(random_site(seed), seed), 4, True)
    x, aim = random_layout(problem.scene, seed).x, np.random.default_rng(seed).random((4, 2))
    assert problem.aims(Plates(*problem.aimed(x, aim))) == pytest.approx(aim)


@pytest.mark.slow
@pytest.mark.parametrize("combine", ["expected", "coherent", "assured"])
def test_fewest_plates_with_heights(combine):
    scene = replace(HIGH, bandwidth=80e6)
    one = fr.worst_case(scene, fr.optimize(scene, 1)).dbm
    layout = fr.fewest_plates(scene, one + (5.5 if combine == "coherent" else 2.7), combine=combine)
    assert (len(layout), fr.violations(scene, layout)) == (2, [])
    assert (layout.tilt < -0.1).all()


@pytest.mark.slow
def test_for_a_point_two_plates_stand_one_step_of_path_apart():
    layout = fr.optimize(BANDED, 2, combine="assured")
    paths = np.hypot(layout.x, 50) + np.hypot(100 - layout.x, 150)
    assert np.ptp(paths) == pytest.approx(299_792_458 / 20e6, rel=0.01)


@pytest.mark.slow
def test_each_grown_count_does_better_and_is_the_same_however_it_is_reached(monkeypatch):
    monkeypatch.setattr(AssuredObjective, "rounds", lambda self: 8)
    monkeypatch.setattr(solve, "GROWTH_STARTS", 1)
    monkeypatch.setattr(solve, "_grown", {})  # or these short searches would be remembered
    scene, shares = replace(SITE_A, bandwidth=100e6), []
    direct = fr.optimize(scene, 8, combine="assured", progress=shares.append)
    assert shares == sorted(shares)
    solve.forget()
    stepwise = [fr.optimize(scene, count, combine="assured") for count in (6, 7, 8)]
    assert stepwise[-1] == direct
    floors = [fr.worst_case(scene, layout, combine="assured").dbm for layout in stepwise]
    assert (np.diff(floors) > 0.2).all()


@pytest.mark.slow
def test_without_a_floor_the_cause_is_named_and_the_95_per_cent_level_chooses():
    scene = replace(SITE_C, target=fr.Rectangle((60, -100), (40, 10)), rail=(0, 5), bandwidth=1e7)
    with pytest.warns(fr.ModelWarning, match="no floor: the wall is too short|fewer plates"):
        layout = fr.optimize(scene, 3, combine="assured")
    assert fr.violations(scene, layout) == []
    plain = solve.quick_layout(scene, 3, True, "expected").layout
    assert fr.link.level_95_dbm(scene, layout) >= fr.link.level_95_dbm(scene, plain)
