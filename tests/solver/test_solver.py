from dataclasses import replace

import numpy as np
import pytest
from sites import raised, random_layout, random_site, trial

import flexreflector as fr
from flexreflector import model
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.solver import fewest
from flexreflector.solver.bound import best_weights
from flexreflector.solver.ceiling import ceiling
from flexreflector.solver.objectives import objective_for
from flexreflector.solver.problem import Plates
from flexreflector_book import stored

STRADDLE = replace(SITE_D, tx=(0, -40), target=fr.Rectangle((10, -120), (120, 40)), rail=(-60, 60))
SHORT_WALL = replace(SITE_D, rail=(40, 55))
MILLIMETRE = fr.Scene(
    (-8, -12), fr.Rectangle((14, -20), (8, 6)), fr.Plate(0.15, 0.15), 0.0107068735, 20, (-5, 10)
)


# The last two columns, in dBm, come from a separately written solver.
@pytest.mark.parametrize(
    ("scene", "count", "rotate", "best_known", "bound"),
    [
        (SITE_D, 3, True, -90.436, -78.23),
        (SITE_D, 4, True, -80.925, -76.98),
        (SITE_D, 5, True, -77.289, -76.01),
        (SITE_D, 6, True, -75.5, -75.22),
        (SITE_D, 7, True, -74.671, -74.55),
        (SITE_D, 12, True, -72.296, -72.21),
        (SITE_D, 24, True, -69.381, -69.2),
        (SITE_D, 4, False, -82.353, -78.24),
        (SITE_D, 5, False, -78.599, -77.27),
        (SITE_D, 7, False, -76.263, -75.81),
        (SITE_D, 12, False, -73.518, -73.47),
        (STRADDLE, 10, True, -70.261, -69.84),
        (SHORT_WALL, 6, True, -78.144, -77.48),
        (MILLIMETRE, 8, True, -85.922, -85.77),
    ],
)
@pytest.mark.slow
def test_reaches_the_best_known(scene, count, rotate, best_known, bound):
    layout = fr.optimize(scene, count, rotate=rotate)
    assert len(layout) == count
    assert fr.violations(scene, layout) == []
    assert rotate or not layout.omega.any()
    assert fr.worst_case(scene, layout).guaranteed_dbm >= best_known - 0.05
    assert fr.upper_bound(scene, count, rotate=rotate) == pytest.approx(bound, abs=0.02)


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.slow
def test_random_sites_lie_between_the_paper_and_the_bound(seed):
    scene, layout, rotate, rivals = trial(seed)
    reached = fr.worst_case(scene, layout, tol_db=1e-4).dbm
    assert fr.violations(scene, layout) == []
    assert reached <= fr.upper_bound(scene, len(layout), rotate=rotate)
    for rival in rivals:
        # Plates that touch may gain a little by leaving no room for rounding, which ours must.
        room_db = 0.01 * bool(fr.violations(scene, Plates.of(rival).rounded().layout()))
        assert reached >= fr.worst_case(scene, rival, tol_db=1e-4).guaranteed_dbm - room_db


@pytest.mark.slow
def test_same_seed_same_layout_and_steady_progress():
    shares = []
    assert fr.optimize(SITE_A, 4, seed=3, progress=shares.append) == fr.optimize(SITE_A, 4, seed=3)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.slow
def test_a_rail_that_is_exactly_full(rotate):
    scene = replace(SITE_A, rail=(22.5, 27.5))
    assert fr.violations(scene, fr.optimize(scene, 5, rotate=rotate)) == []
    with pytest.raises(fr.Infeasible, match="at most 5"):
        fr.optimize(scene, 6, rotate=rotate)


@pytest.mark.slow
def test_a_null_that_cannot_be_avoided_is_warned_of():
    with pytest.warns(fr.ModelWarning, match="null"):
        fr.optimize(SITE_D, 1, rotate=False)


@pytest.mark.slow
def test_five_plates_come_into_phase():
    layout = fr.optimize(SITE_A, 5, combine="coherent")
    reached = fr.worst_case(SITE_A, layout, combine="coherent").dbm
    assert fr.violations(SITE_A, layout) == []
    assert -60.0 <= reached <= fr.upper_bound(SITE_A, 5, combine="coherent")
    assert fr.upper_bound(SITE_A, 5, combine="coherent") == pytest.approx(
        -73.602 + 13.979, abs=0.01
    )


@pytest.mark.slow
def test_phase_aware_design_for_site_d():
    layout = fr.optimize(SITE_D, 6, combine="coherent", seed=1)
    assert fr.violations(SITE_D, layout) == []
    assert fr.worst_case(SITE_D, layout, combine="coherent").guaranteed_dbm >= -78.5


@pytest.mark.parametrize("count", stored.COUNTS)
def test_stored_layouts_are_legal(count):
    for rotate in (False, True):
        layout = stored.layout(count, rotate=rotate)
        assert (len(layout), fr.violations(SITE_D, layout)) == (count, [])


@pytest.mark.parametrize("combine", ["expected", "coherent", "assured"])
@pytest.mark.parametrize("seed", range(4))
def test_slopes_match_finite_differences(seed, combine):
    scene = replace(random_site(seed, "polygon"), bandwidth=5e7)
    scene = raised(scene, seed) if seed % 2 else scene
    objective, layout = objective_for(scene, 4, True, combine), random_layout(scene, seed)
    problem = objective.problem
    angles = layout.omega, layout.tilt
    plates = np.array([np.sort(layout.x) + scene.plate.width * np.arange(4), *angles])
    for function in (problem.rules, lambda p: objective.linearised_power(p, scene.target.corners)):
        exact = np.stack(function(Plates(*plates))[1:])
        for row, m in np.ndindex(2 + problem.tilts, 4):
            step = np.zeros((3, 4))
            step[row, m] = 1e-7
            rise = function(Plates(*plates + step)).value - function(Plates(*plates - step)).value
            assert rise / 2e-7 == pytest.approx(exact[row, :, m], abs=1e-4 * abs(exact[row]).max())


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_no_plate_beats_the_ceiling(seed, rotate):
    scene = random_site(seed, "polygon")
    points, weights = best_weights(scene, rotate)
    assert weights.sum() == pytest.approx(1)
    x = np.linspace(*scene.rail, 300 if rotate else 30_000)[:, None, None]
    omega = np.linspace(-1.5, 1.5, 1000)[:, None] if rotate else 0
    brute = (model.plate_power(scene, x, omega, points) @ weights).max()
    assert brute <= ceiling(scene, rotate, points, weights) <= 1.02 * brute


@pytest.mark.slow
def test_fewest_plates_is_the_first_count_that_works():
    layout = fr.fewest_plates(SITE_D, -76, rotate=False)
    assert len(layout) == 8  # the best known for seven is -76.263 dBm
    assert fr.worst_case(SITE_D, layout).guaranteed_dbm >= -76
    assert fr.violations(SITE_D, layout) == []


@pytest.mark.slow
def test_fewest_plates_in_phase():
    assert len(fr.fewest_plates(SITE_A, -64.2, combine="coherent")) == 3  # -73.6 + 20 log 3


def test_a_level_above_the_bound_is_refused_without_a_search(monkeypatch):
    monkeypatch.delattr(fewest, "solve")
    with pytest.raises(fr.Infeasible, match=f"13 plates is {fr.upper_bound(SHORT_WALL, 13):.2f}"):
        fr.fewest_plates(SHORT_WALL, -70)


@pytest.mark.slow
def test_a_level_that_the_search_cannot_reach():
    with pytest.raises(fr.Infeasible, match="at best, 5 plates give -69.0"):
        fr.fewest_plates(replace(SITE_A, rail=(22.5, 27.5)), -68, rotate=False)


@pytest.mark.parametrize("enough", [range(2, 99), range(17, 99), [11], []])
def test_count_search_finds_the_least_even_if_more_plates_hurt(enough):
    shortfall, count = {}, 2
    while count:
        assert count not in shortfall
        shortfall[count] = -1 if count in enough else abs(count - min(enough, default=5)) + 0.5
        count = fewest.next_count(shortfall, least=2, most=40, db_per_decade=10)
    assert [n for n in sorted(shortfall) if shortfall[n] <= 0][:1] == list(enough)[:1]
    assert len(shortfall) < 14
