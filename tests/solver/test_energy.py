"""The energy limit and the rule for a bend, against sums over the metal and against searches."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import random_site

import flexreflector as fr
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.lobes import border
from flexreflector.solver.energy import fan_area


@pytest.mark.parametrize(("height", "dbm"), [(0.625, -74.5), (2.5, -68.5)])
def test_the_limit_on_site_d_is_that_of_a_second_implementation(height, dbm):
    scene = replace(SITE_D, plate=fr.Plate(4.6875 / height, height))
    assert fr.to_dbm(fr.energy_limit(scene, 0)) == pytest.approx(dbm, abs=0.05)


def test_the_fan_of_a_concave_area_follows_its_far_edge():
    notched = fr.Polygon([(-10, -10), (10, -10), (20, -40), (0, -20), (-20, -40)])
    assert fan_area(replace(SITE_D, target=notched), 0) == pytest.approx(100 + 2 * 250)


@pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")
@given(st.integers(0, 10**6), st.sampled_from(["rectangle", "polygon"]), st.floats(-0.5, 2))
def test_no_bend_beats_the_limit(seed, kind, stretch):
    scene = random_site(seed, kind)
    x = float(np.random.default_rng(seed).uniform(*scene.rail))
    rule = fr.bent_sheet(scene, x)
    layout = replace(rule, curvature=stretch * rule.curvature)
    places = np.vstack([scene.target.corners, fr.scatter(scene.target, 200)])
    assert fr.received_power(scene, layout, places).min() < fr.energy_limit(scene, x)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [(7.5, 0.625), (1.875, 2.5)])
def test_the_rule_is_within_a_decibel_of_the_best_turn_and_bend(size):
    scene = replace(SITE_D, plate=fr.Plate(*size))
    rule, places = fr.bent_sheet(scene, 0), border(scene)

    def worst(turn, stretch):
        layout = replace(rule, omega=rule.omega + turn, curvature=stretch * rule.curvature)
        return fr.to_dbm(fr.received_power(scene, layout, places).min())

    turns, stretches = np.linspace(-0.04, 0.04, 17), np.linspace(0.6, 1.4, 17)
    assert worst(0, 1) > max(worst(turn, each) for turn in turns for each in stretches) - 1


@pytest.mark.parametrize("function", [fr.energy_limit, fr.bent_sheet])
def test_a_point_or_a_place_off_the_rail_is_refused(function):
    with pytest.raises(ValueError, match="needs an area"):
        function(SITE_A, 0)
    with pytest.raises(ValueError, match="on the rail"):
        function(SITE_D, 1e4)
