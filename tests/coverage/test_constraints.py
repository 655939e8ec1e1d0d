import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from sites import grid, needed_gaps, raised, random_site

import flexreflector as fr
from flexreflector.coverage.constraints import plate_count
from flexreflector.examples import SITE_A, SITE_D


def found(scene, x, omega=None):
    return [(v.kind, v.plates) for v in fr.violations(scene, fr.Layout(x, omega=omega))]


def test_each_kind_names_its_plates_in_the_layouts_order():
    assert found(SITE_A, [25, 251]) == [("rail", (1,))]
    assert found(SITE_A, [25, 0], [1.2, 0]) == [("side", (0,))]
    assert ("overlap", (0, 2)) in found(SITE_A, [25, 0, 24])
    assert ("overlap", (0, 1)) in found(SITE_A, [25, 25])
    assert found(SITE_A, [1.3, 50, 0], [0.3, 0, 0.3]) == [("shadow", (0, 2))]


def test_plates_may_touch_and_may_stand_on_the_rails_ends():
    assert found(replace(SITE_D, rail=(0.1, 2.6)), 0.1 + 1.25 * np.arange(3)) == []


def test_one_corner_behind_a_plate_is_a_side_violation():
    assert found(SITE_D, [0], [-0.68]) == []
    assert found(SITE_D, [0], [-0.71]) == [("side", (0,))]


def test_shadows_agree_with_ray_tracing():
    verdicts = []
    for seed in range(120):
        scene, random = random_site(seed, "polygon"), np.random.default_rng(seed)
        x = scene.tx[0] + scene.plate.width * np.array([0, random.uniform(1, 1.15)])
        omega = random.uniform(-0.6, 0.6) + random.uniform(-0.2, 0.2, 2)
        ends = np.stack([x, 0 * x], 1)[:, None] + scene.plate.width * np.einsum(
            "e,cp->pec", [-0.5, 0.5], [np.cos(omega), np.sin(omega)]
        )
        views = np.vstack([scene.tx, grid(scene.target, 5)])
        traced = any(
            shapely.intersects(
                shapely.polygons([[view, *ends[m]] for view in views]),
                shapely.LineString(ends[1 - m]),
            ).any()
            for m in (0, 1)
        )
        assert (("shadow", (0, 1)) in found(scene, x, omega)) == traced
        verdicts.append(traced)
    assert 20 < sum(verdicts) < 100


def test_each_violation_says_what_is_wrong():
    def said(x, omega=None):
        return [str(fault) for fault in fr.violations(SITE_A, fr.Layout(x, omega=omega))]

    assert said([251]) == ["rail: plate 1 at 251 m is off the rail, -100 m to 250 m"]
    assert said([25], [1.2])[0].startswith("side: plate 1 does not show one face to both")
    assert said([24, 25]) == [
        "overlap: plates 1 and 2 are 1.0000 m apart, less than their width of 1.25 m",
        "shadow: one of plates 1 and 2 hides up to 20 % of the other from the transmitter and the "
        "target",
    ]


def test_a_rail_holds_a_plate_at_each_end_despite_rounding():
    scene = replace(SITE_A, plate=fr.Plate(0.1, 0.5), rail=(1.1, 1.4))
    assert plate_count(scene, 4) == 4
    with pytest.raises(fr.Infeasible, match=r"at most 4 can stand on a rail of 0\.3 m"):
        plate_count(scene, 5)


@pytest.mark.parametrize("tilt", [0, 0.1])
def test_the_needed_gap_is_where_the_shadow_ends(tilt):
    x, omega, tilt = np.array([0, 1.5]), np.array([0.3, 0.35]), np.full(2, tilt)
    for _ in range(4):  # the gap itself changes the angles a little
        x[1] = needed_gaps(SITE_D, x, omega, tilt)[0]
    legal = [
        not fr.violations(SITE_D, fr.Layout(x + (0, slip), omega=omega, tilt=tilt))
        for slip in (-1e-3, 1e-3)
    ]
    assert legal == [False, True]


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_margins_are_all_at_least_0_just_when_the_layout_is_legal(seed):
    random, scene = np.random.default_rng(seed), random_site(seed, "polygon")
    scene, width = raised(scene, seed) if seed % 2 else scene, scene.plate.width
    for _ in range(8):
        start = random.choice([np.clip(scene.tx[0], *scene.rail), scene.rail[1] - 3.5 * width])
        x = random.permutation(start + width * np.cumsum(random.uniform(0.98, 1.3, 3)))
        omega = random.normal(0, random.choice([0.2, 0.7]), 3) + np.pi * (random.random(3) < 0.1)
        layout = fr.Layout(x, omega=omega, tilt=random.normal(0, 0.2, 3) * (seed % 3 == 0))
        kinds = {fault.kind for fault in fr.violations(scene, layout)}
        parts = np.split(fr.margins(scene, layout), [6, 9, 11])
        assert [len(part) for part in parts] == [6, 3, 2, 2]
        rules = zip(["rail", "side", "overlap", "shadow"], parts, strict=True)
        assert {kind for kind, part in rules if part.min() < 0} == kinds


def test_slsqp_can_follow_the_margins_out_of_a_shadow():
    def layout(x):
        return fr.Layout([0, x[0]], omega=[0.6, 0.6])

    rules = {"type": "ineq", "fun": lambda x: fr.margins(SITE_D, layout(x))}
    nearest = minimize(lambda x: x[0], [1.0], method="SLSQP", constraints=rules).x
    assert fr.violations(SITE_D, layout(nearest + 1e-4)) == []
    assert [fault.kind for fault in fr.violations(SITE_D, layout(nearest - 1e-4))] == ["shadow"]


@pytest.mark.parametrize("judge", [fr.worst_case, partial(fr.mounting_trials, trials=1)])
def test_a_level_for_an_illegal_layout_comes_with_a_warning(judge):
    paper = fr.flexible.many_for_area(SITE_D)
    with warnings.catch_warnings(action="error"):
        judge(SITE_D, paper)  # its shadows are slight
    with pytest.warns(fr.ModelWarning, match="the layout is illegal .overlap"):
        judge(SITE_D, fr.Layout(np.tile(paper.x, 3), omega=np.tile(paper.omega, 3)))
    with pytest.warns(fr.ModelWarning, match="the layout is illegal .shadow"):
        judge(SITE_D, fr.Layout([0, 1.25], omega=[0.6, 0.6]))
