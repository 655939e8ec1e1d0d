"""Crowded rails, steep rays, and layouts that have to survive being printed."""

import re
import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pytest
from sites import raised, random_site

import flexreflector as fr
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.solver import solve
from flexreflector.solver.bound import best_weights
from flexreflector.solver.local import legalise
from flexreflector.solver.objectives import Objective
from flexreflector.solver.problem import Plates, Problem


def short_wall(tx, place):
    plate, heights = fr.Plate(0.5, 0.4), fr.Heights(6, 5, 1.5)
    scene = fr.Scene(tx, fr.Point(*place), plate, fr.wavelength_of(5.5e9), 23.5, (-12.95, -10.25))
    return replace(scene, heights=heights, bandwidth=80e6)


CROWDED, SHORT = short_wall((10, -45), (65, -20)), short_wall((-30.5, -45), (35.5, -50))


@pytest.fixture
def short_searches(monkeypatch):
    monkeypatch.setattr(Objective, "rounds", lambda self: 9)


@pytest.mark.slow
@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize(
    ("scene", "combine"),
    [(CROWDED, "expected"), (SHORT, "expected"), (CROWDED, "coherent"), (CROWDED, "assured")],
)
def test_a_crowded_rail_is_truly_said_to_do_better_with_fewer(scene, combine):
    with pytest.warns(fr.ModelWarning) as caught:
        layout = fr.optimize(scene, 6, combine=combine)
    said = " ".join(str(warning.message) for warning in caught)
    count, dbm = re.search(r"fewer plates do better: (\d) give (\S+) dBm", said).groups()
    fewer = fr.optimize(scene, int(count), combine=combine)
    before, after = (fr.worst_case(scene, one, combine=combine).dbm for one in (layout, fewer))
    assert before < float(dbm) < after + 0.1


def test_a_roomy_rail_draws_no_warning():
    with warnings.catch_warnings(action="error"):
        assert len(fr.optimize(SITE_A, 3)) == 3


def test_a_wild_step_comes_back_within_the_range_of_an_angle():
    wild = Plates(np.array([0.0, 9]), np.array([109.688, 0.1 - 4 * np.pi]), np.array([0, 7.0]))
    layout = legalise(Problem(raised(SITE_D, 0), 2, True), wild).layout()
    assert np.exp(1j * layout.omega) == pytest.approx(np.exp(1j * wild.omega))


def test_the_bound_for_a_target_that_touches_the_wall_needs_little_memory():
    target = fr.Polygon([(20, -0.3), (30, -0.3), (30, -8), (20, -8)])
    scene = replace(SHORT, tx=(14.5, -45), target=target, rail=(0.25, 34.75))
    tracemalloc.start()
    best_weights(scene, True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150e6


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_layout_stays_legal_as_printed(seed):
    scene = random_site(seed, ["point", "rectangle"][seed % 2])
    scene = raised(scene, seed) if seed % 3 == 1 else scene
    layout = solve.quick_layout(scene, 5, seed % 5 > 0, "expected").layout
    for origin in 0, 0.0005, 7.123456:  # a table may count from anywhere along the wall
        x = (layout.x + origin).round(3) - origin
        omega, tilt = np.radians(np.degrees([layout.omega, layout.tilt]).round(2))
        faults = fr.violations(scene, fr.Layout(x, omega=omega, tilt=tilt))
        assert [fault for fault in faults if fault.kind != "rail" or not origin] == []
