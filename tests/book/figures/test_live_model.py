"""The script's model against the package's, on seeded random sites and their mirror images."""

from dataclasses import replace

import numpy as np
import pytest
from live_pages import opened, page_text
from sites import BEST_KNOWN, raised, random_layout, random_site

import flexreflector as fr
from flexreflector import flexible, movable, waves
from flexreflector.coverage.aperture import aperture
from flexreflector.examples import SITE_A, SITE_D
from flexreflector_book.livefigure import plates_data, scene_data, script

pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")]
SEEDS = range(12)


@pytest.fixture(scope="module")
def run(browser):
    """Evaluate an expression inside the script, with `scene`, `plates` and `points` to hand."""
    hook = "window.run = (code, scene, plates, points) => eval(code);"
    with opened(browser) as page:
        page.set_content(page_text("", script=script(hook)))

        def run(code, scene, layout=None, points=()):
            arguments = [code, scene_data(scene), plates_data(layout), np.array(points).tolist()]
            return page.evaluate("(all) => run(...all)", arguments)

        yield run


def mirrored(scene):
    corners = scene.target.corners * [-1, 1]
    target = fr.Point(*corners[0]) if len(corners) == 1 else fr.Polygon(corners)
    tx, rail = (-scene.tx[0], scene.tx[1]), (-scene.rail[1], -scene.rail[0])
    return replace(scene, tx=tx, target=target, rail=rail)


def sites(*kinds):
    for seed in SEEDS:
        scene = random_site(seed, kinds[seed % len(kinds)])
        yield seed, scene
        yield seed, mirrored(scene)


def places(scene, seed):
    return scene.target.center * np.random.default_rng(seed).uniform(0.3, 1.7, (30, 2))


def reshaped(scene, layout, seed, most=4):
    """With sides up to `most` times as long, which reach the near field, and half of them bent."""
    random, count = np.random.default_rng(seed), len(layout)
    size = random.uniform(0.5, most, (count, 2)) * (scene.plate.width, scene.plate.height)
    arcs = random.uniform(-0.5, 0.9, count) * random.integers(2, size=count)
    return replace(layout, size=size, curvature=arcs / size[:, 0])


@pytest.mark.parametrize("shaped", [False, True])
@pytest.mark.parametrize("heights", [False, True])
@pytest.mark.parametrize("combine", ["expected", "coherent", "assured"])
def test_power(run, combine, heights, shaped):
    code = f"points.map((at) => new Field(scene, plates).power(...at, '{combine}'))"
    if combine == "assured":
        code = "points.map((at) => assuredFloor(new Field(scene, plates), ...at))"
    positive = 0
    for seed, flat in sites("rectangle"):
        scene = replace(raised(flat, seed) if heights else flat, bandwidth=160e6, tx_gain_dbi=7)
        layout, points = random_layout(scene, seed), places(scene, seed)
        layout = reshaped(scene, layout, seed) if shaped else layout
        wanted = fr.received_power(scene, layout, points, combine=combine)
        positive += np.count_nonzero(wanted)
        assert fr.to_dbm(run(code, scene, layout, points)) == pytest.approx(
            fr.to_dbm(wanted), abs=0.01
        )
    assert positive > 300


@pytest.mark.parametrize(("name", "module"), [("movable", movable), ("flexible", flexible)])
def test_the_sweeps_place_the_same_plates_and_fail_alike(run, name, module):
    outcomes = set()
    for _, scene in [(0, SITE_D), *sites("rectangle", "polygon", "polygon")]:
        sweep = run(f"{name}Sweep(scene)", scene)
        outcomes.add(bool(sweep["failure"]))
        if sweep["failure"]:
            with pytest.raises(fr.Infeasible):
                module.many_for_area(scene)
            continue
        layout = module.many_for_area(scene)
        assert [step["x"] for step in sweep["steps"]] == pytest.approx(layout.x, abs=1e-3)
        assert [step["omega"] for step in sweep["steps"]] == pytest.approx(layout.omega, abs=1e-5)
    assert False in outcomes


@pytest.mark.parametrize(("name", "module"), [("movable", movable), ("flexible", flexible)])
def test_one_plate_for_a_point(run, name, module):
    for _, scene in sites("point"):
        found = run(f"{name}ForPoint(scene)", scene)
        assert found["x"] == pytest.approx(module.one_for_point(scene).x[0], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("heights", [False, True])
def test_the_worst_expected_power(run, heights):
    nulls = set()
    for seed, flat in sites("rectangle", "polygon"):
        scene = raised(flat, seed) if heights else flat
        layout = random_layout(scene, seed, count=1 + seed % 8)
        wanted = fr.worst_case(scene, layout).dbm
        assert run("survey(scene, plates).dbm", scene, layout) == pytest.approx(wanted, abs=0.1)
        nulls.add(wanted == -np.inf)
    assert nulls == {False, True}


@pytest.mark.slow
def test_the_best_known_layouts_score_their_known_levels_and_are_legal(run):
    for scene, layout, combine, dbm in BEST_KNOWN.values():
        found = run(f"survey(scene, plates, '{combine}').dbm", scene, layout)
        assert found == pytest.approx(dbm, abs=0.1)
        assert len(run("violations(scene, plates)", scene, layout)) == len(
            fr.violations(scene, layout)
        )


@pytest.mark.slow
@pytest.mark.parametrize("shaped", [False, True])
@pytest.mark.parametrize("heights", [False, True])
def test_the_same_rules_are_broken(run, heights, shaped):
    kinds = set()
    for seed, flat in sites("rectangle", "point", "polygon"):
        scene = raised(flat, seed) if heights else flat
        near = random_layout(scene, seed, count=5)
        x = near.x + (scene.rail[1] - scene.rail[0]) * np.eye(5)[0] * (seed % 5 == 0)
        omega = near.omega + 1.3 * np.eye(5)[1] * (seed % 4 == 0)
        layout = fr.Layout(x, omega=omega, tilt=near.tilt)
        layout = reshaped(scene, layout, seed, most=2) if shaped else layout
        found = run("violations(scene, plates)", scene, layout)
        wanted = {(fault.kind, fault.plates) for fault in fr.violations(scene, layout)}
        assert {(fault["kind"], tuple(fault["plates"])) for fault in found} == wanted
        kinds |= {kind for kind, _ in wanted}
    assert kinds == {"rail", "side", "overlap", "shadow"}


def test_the_aperture_is_the_integral_that_it_stands_for(run):
    random = np.random.default_rng(0)
    a, b = random.normal(0, 40, 200), random.choice([-1, 1], 200) * np.geomspace(0.79, 300, 200)
    code = "points.map((ab) => Object.values(timesAperture(new Complex().set(1, 0), ...ab)))"
    found = np.array(run(code, SITE_A, None, np.column_stack([a, b]))) @ [1, 1j]
    t = np.linspace(-1, 1, 40_001)[1::2]
    summed = np.exp(1j * (np.outer(a, t) - np.outer(b, t**2))).mean(axis=1)
    assert found == pytest.approx(summed, abs=2e-6)
    assert found == pytest.approx(aperture(a, b), abs=2e-6)


def test_the_papers_figures_keep_the_sinc_close_to_a_plate(run):
    layout, points = fr.Layout([25]), [(27, -4), (31, -12)]
    code = "points.map((at) => new Field({...scene, far_field: true}, plates).power(...at))"
    papers = fr.to_dbm(fr.model.plate_power(SITE_A, 25, 0, points))
    assert fr.to_dbm(run(code, SITE_A, layout, points)) == pytest.approx(papers, abs=0.01)
    assert papers[0] > fr.to_dbm(fr.received_power(SITE_A, layout, points[0])) + 1


def test_the_near_field_integral(run):
    layout, bearings = fr.Layout([25]), np.radians([0, 15, 22, 26.6, 30, 40, 55])
    for reach in (2, 4, 10, 100):
        points = [25, 0] + reach * np.column_stack([np.sin(bearings), -np.cos(bearings)])
        found = run(
            "points.map((at) => integralPower(scene, plates[0])(...at))", SITE_A, layout, points
        )
        wanted = waves.integral_power(SITE_A, layout, points)
        assert fr.to_dbm(found) == pytest.approx(fr.to_dbm(wanted), abs=0.2)


def test_the_wall(run):
    for seed, scene in sites("point"):
        points = places(scene, seed)
        found = run("points.map((at) => concreteWallPower(scene, ...at))", scene, None, points)
        wanted = waves.wall_power(scene, points, material="concrete")
        assert fr.to_dbm(found) == pytest.approx(fr.to_dbm(wanted), abs=0.01)


def test_a_facade_is_in_sight_except_behind_another_building(run):
    town = "[rectangle([-50, 50, 0, 10]), rectangle([-5, 5, -30, -25])]"
    stretches = run(f"stretchesInSight({town}, [scene.tx])", SITE_A)
    # From (0, -50) the small building's near corners, 20 m away, cast a shadow 2.5 times as wide.
    wanted = [[(-50, 0), (-12.5, 0)], [(12.5, 0), (50, 0)], [(-5, -30), (5, -30)]]
    assert np.array(stretches) == pytest.approx(np.array(wanted))
