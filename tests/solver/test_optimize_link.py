"""The search for the level to quote, beside a separately written one and brute force."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from sites import LEVEL_JOBS, raised, random_site

import flexreflector as fr
from flexreflector import link
from flexreflector.channel.simulator import Placed, Simulator
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.solver.ascent import best_plates, polish
from flexreflector.solver.freedom import Freedom
from flexreflector.solver.optimize_link import rail_freedom

pytestmark = pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")


def quick(scene, count, effort=0.03, starts=(), **freedom):
    freedom = replace(rail_freedom(scene), **freedom)
    simulator = link.simulator_for(scene)
    found = best_plates(simulator, freedom, count, starts=starts, effort=effort)
    layout = found.layout(scene)
    assert not fr.violations(scene, layout)
    return layout, simulator.level_95_dbm(found)


@pytest.mark.parametrize("name", LEVEL_JOBS)
def test_the_best_known_plates_give_their_levels(name):
    job = LEVEL_JOBS[name]
    for layout, dbm in [(job.flat, job.flat_dbm), (job.bent, job.bent_dbm)]:
        assert not fr.violations(job.scene, layout)
        assert link.level_95_dbm(job.scene, layout) == pytest.approx(dbm, abs=0.5)


@pytest.mark.slow
@pytest.mark.parametrize("name", LEVEL_JOBS)
def test_a_short_search_reaches_the_best_known_levels(name):
    job = LEVEL_JOBS[name]
    count, area = len(job.flat), len(job.flat) * job.scene.plate.width * job.scene.plate.height
    flat, dbm = quick(job.scene, count, 0.2)
    assert (flat.size, flat.curvature.any()) == (None, False)
    assert dbm > job.flat_dbm - 0.3
    bent, dbm = quick(job.scene, count, 0.1, bend=True, largest=job.largest, area=area)
    assert np.all(bent.size <= job.largest)
    assert bent.size.prod(axis=1).sum() <= area
    assert dbm > job.bent_dbm - 0.3


def test_a_plate_that_does_harm_is_left_out_and_the_other_stands_where_brute_force_puts_it():
    scene, shares = replace(SITE_A, bandwidth=1e5), []
    layout = fr.optimize_link(scene, 2, aim_error=0, progress=shares.append)
    x = np.linspace(*scene.rail, 3000)
    omega = fr.flexible.rotation(scene, x, scene.target.center)
    best = fr.to_dbm(fr.model.plate_power(scene, x, omega, scene.target.center).max())
    assert len(layout) == 1
    assert link.level_95_dbm(scene, layout, aim_error=0) == pytest.approx(best, abs=0.05)
    assert (shares[0], shares[-1], sorted(shares)) == (0, 1, shares)
    assert np.diff(shares).max() < 0.2


@pytest.mark.parametrize("seed", range(6))
def test_on_any_site_it_is_legal_and_more_freedom_does_no_harm(seed):
    scene = random_site(seed, ["rectangle", "polygon", "point"][seed % 3])
    scene = raised(scene, seed) if seed % 2 else scene
    flat, flat_dbm = quick(scene, 3)
    assert quick(scene, 3, starts=[Placed.of(scene, flat)], bend=True)[1] > flat_dbm - 0.3


def test_the_same_seed_gives_the_same_layout_and_shapes_stay_flat_unless_asked():
    first, second = (quick(SITE_D, 2, largest=(1, 3), area=2.0)[0] for _ in range(2))
    assert first == second
    assert not first.curvature.any()


def test_a_rail_too_short_for_all_gets_those_that_fit():
    assert 1 <= len(quick(replace(SITE_D, rail=(0, 3)), 8)[0]) <= 3


def test_a_callers_walls_weights_and_rules_are_honoured():
    @dataclass(frozen=True)
    class Blocked(Simulator):
        def weights(self, plates, at, arrival):
            return (plates.track == 1)[:, None]

    simulator = Blocked(SITE_D, fr.scatter(SITE_D.target, 300), -94)
    tracks = np.array([[(0, 0), (40, 0)], [(20, 30), (60, 20)]], dtype=float)
    freedom = Freedom(tracks, lambda plates: plates.x < 30, bend=True, overhang=False)
    found = best_plates(simulator, freedom, 1, effort=0.03)
    (x,), (y,) = found.x, found.y
    assert 30 <= x < 59.4
    assert y == pytest.approx(35 - x / 4)
    dbm = simulator.level_95_dbm(found)
    askew = found._replace(omega=found.omega + 0.06)
    assert simulator.level_95_dbm(askew) < dbm - 2
    assert simulator.level_95_dbm(polish(simulator, freedom, askew)) > dbm - 0.3
    with pytest.raises(fr.Infeasible, match="no legal place"):
        best_plates(simulator, replace(freedom, offenders=lambda p: p.x < 99), 1, effort=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_plates": 0}, "n_plates must be a whole number"),
        ({"n_plates": 101}, "limit of 100"),
        ({"bend": "yes"}, "bend must be True or False"),
        ({"largest": 2}, "largest must be two numbers"),
        ({"largest": (2, 0)}, "largest must be a length"),
        ({"aim_error": 0.5}, "radians"),
        ({"scene": None}, "scene must be a Scene"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fr.optimize_link(**{"scene": SITE_D, "n_plates": 2} | options)


@pytest.mark.slow
def test_any_shape_does_no_worse_than_the_given_plate_and_clears_the_ground():
    """On this hop the best aim lies between the direct ray and the ground's."""
    hop = fr.Scene(
        tx=(-3000, -4000),
        target=fr.Point(1000, -2000),
        plate=fr.Plate(3, 2),
        wavelength=fr.wavelength_of(11e9),
        tx_power_dbm=100,
        rail=(-10, 10),
        heights=fr.Heights(tx=30, plates=10, rx=20),
    )
    given, free = (fr.optimize_link(hop, 1, largest=most, aim_error=0) for most in (None, (6, 4)))
    levels = [link.level_95_dbm(hop, layout, aim_error=0) for layout in (given, free)]
    assert levels[1] > levels[0] - 0.3
    low = replace(hop, heights=fr.Heights(tx=30, plates=0.6, rx=20))
    assert fr.optimize_link(low, 1, largest=(3, 4)).size[0, 1] <= 1.2
