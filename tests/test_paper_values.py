"""The paper's printed results, and values from a separately written implementation."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from sites import grid

import flexreflector as fr
from flexreflector import baselines, flexible, model, movable
from flexreflector.coverage.worst import sampled_dbm
from flexreflector.examples import SITE_A, SITE_B, SITE_C, SITE_D
from flexreflector_book.chapter02 import true_best, with_width

NULL = -np.inf


def assert_layout(scene, layout, x=None, degrees=None, dbm=None):
    assert x is None or layout.x == approx(x, abs=1e-3)
    assert degrees is None or np.degrees(layout.omega) == approx(degrees, abs=1e-3)
    assert dbm is None or fr.worst_case(scene, layout).dbm == approx(dbm, abs=0.01)


def test_site_a():
    assert_layout(SITE_A, movable.one_for_point(SITE_A), [25], [0], -74.537)
    assert true_best(SITE_A) == approx(24.9778, abs=1e-3)
    assert_layout(SITE_A, movable.one_small_for_point(SITE_A), [15.6351])
    assert true_best(with_width(SITE_A, 0.1)) == approx(16.0285, abs=1e-3)
    assert movable.lobe_edges(SITE_A) == approx((22.4323, 27.6777), abs=1e-3)
    assert_layout(SITE_A, movable.many_for_point(SITE_A), np.linspace(22.5, 27.5, 5), dbm=-69.051)
    one = flexible.one_for_point(SITE_A)
    assert_layout(SITE_A, one, [1.5916], [15.722], -73.602)
    assert flexible.spacing(SITE_A, one.x, one.omega, (100, -150)) == approx([1.4602], abs=1e-3)
    x = [-1.3379, 0.1313, 1.5916, 3.0518, 4.5030]
    assert_layout(SITE_A, flexible.many_for_point(SITE_A, 5), x, dbm=-66.621)


def test_site_b():
    assert_layout(SITE_B, baselines.fixed(SITE_B), [0], [0], -113.608)
    assert_layout(SITE_B, baselines.fixed_rotatable(SITE_B), [0], dbm=-80.193)
    assert_layout(SITE_B, movable.one_for_point(SITE_B), [71.4286], dbm=-75.876)
    row = movable.many_for_point(SITE_B, n_plates=5)
    assert_layout(SITE_B, row, np.linspace(68.9286, 73.9286, 5), dbm=-70.126)
    assert_layout(SITE_B, flexible.one_for_point(SITE_B), [96.0998], dbm=-75.170)
    assert_layout(SITE_B, flexible.many_for_point(SITE_B, 5), dbm=-68.186)


@pytest.mark.parametrize(
    ("length", "fixed", "rotatable", "algorithm_1", "its_x", "one_flexible"),
    [
        (1, -92.1, -73.7, -73.34, 40.04, -74.6),
        (5, -107.0, -75.2, -74.83, 40.01, -75.6),
        (10, NULL, -78.7, -77.81, 39.92, -75.28),
        (15, NULL, -84.5, -82.42, 39.79, -77.67),
        (20, NULL, -98.1, -90.75, 39.61, -80.93),
        (25, NULL, NULL, None, None, -85.74),
        (30, NULL, NULL, None, None, -94.83),
        (35, NULL, NULL, None, None, None),
    ],
)
def test_site_c(length, fixed, rotatable, algorithm_1, its_x, one_flexible):
    scene = replace(SITE_C, target=fr.Rectangle((100, -75), (length, 10)))
    for method, dbm in [(baselines.fixed, fixed), (baselines.fixed_rotatable, rotatable)]:
        assert fr.worst_case(scene, method(scene)).dbm == approx(dbm, abs=0.1)
    for method, dbm in [(movable.one_for_area, algorithm_1), (flexible.one_for_area, one_flexible)]:
        if dbm is None:
            with pytest.raises(fr.Infeasible, match="null"):
                method(scene)
        else:
            assert_layout(scene, method(scene), dbm=dbm)
    if its_x:
        assert movable.one_for_area(scene).x == approx([its_x], abs=0.01)


def gains(layout):
    return model.array_factor(SITE_D, layout.x, layout.omega, grid(SITE_D.target, 301)[:, None])


def test_site_d():
    sliding, turning = movable.many_for_area(SITE_D), flexible.many_for_area(SITE_D)
    assert (len(sliding), len(turning)) == (7, 6)
    x = [38.9210, 32.3221, 26.7329, 21.8282, 17.4015, 13.3122, 9.1338]
    assert_layout(SITE_D, sliding, x, dbm=-80.415)
    assert gains(sliding).sum(axis=1).min() == approx(0.471, abs=1e-3)
    x = [10.3662, 12.1015, 8.6310, 7.1569, 5.7567, 4.4107]
    assert_layout(SITE_D, turning, x, [16.5729, 12.1860, 11.4954, 9.5336, 7.6089, 5.7035], -78.443)
    assert gains(turning).max(axis=1).min() == approx(0.394, abs=1e-3)
    assert gains(turning).sum(axis=1).min() > 0.4
    assert "4.6 %" in str(fr.violations(SITE_D, turning)[0])


def test_site_d_baselines():
    assert_layout(SITE_D, baselines.equally_spaced_movable(SITE_D, 7), dbm=-104.26)
    ascending = baselines.equally_spaced_flexible(SITE_D, 6)
    assert_layout(SITE_D, ascending, [0, 30, 60, 90, 120], dbm=-89.36)
    # The other implementation has -105.09, but this place is lower in the plain equations too.
    descending = baselines.equally_spaced_flexible(SITE_D, 6, span=(150, 0))
    at_dip = model.plate_power(SITE_D, descending.x, descending.omega, (52.2705, -136.7493)).sum()
    assert fr.to_dbm(at_dip) == approx(-105.117, abs=1e-3)
    assert_layout(SITE_D, descending, dbm=-105.117)


@pytest.mark.parametrize("method", [movable.many_for_area, flexible.many_for_area])
def test_site_d_interference(method):
    layout = method(SITE_D)
    shortfall = fr.worst_case(SITE_D, layout).dbm - sampled_dbm(SITE_D, layout, "coherent")
    assert np.mean(shortfall > 0) == approx(0.1, abs=0.02)
    assert np.mean(shortfall > 3) == approx(0.05, abs=0.005)
    assert np.mean(shortfall > 10) == approx(0.01, abs=0.005)
    assert fr.worst_case(SITE_D, layout, combine="coherent").dbm < -105
