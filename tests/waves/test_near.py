"""The integral with heights and tilt."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flexreflector as fr
from flexreflector import waves
from flexreflector.examples import SITE_A
from flexreflector.waves import near
from flexreflector_book import fullwave

ANGLE = st.floats(-0.5, 0.5)


def test_far_away_a_tilted_plate_keeps_to_the_formula():
    scene = replace(SITE_A, tx=(-3e4, -5e4), heights=fr.Heights(tx=3e4, plates=1e4, rx=0))
    layout = fr.Layout([0, 2], omega=[0.1, -0.2], tilt=[-0.1, 0.3])
    points = [(1e4, -5e4), (4e4, -5e4), (-2e4, -3e4)]
    formula = fr.received_power(scene, layout, points, combine="coherent")
    np.testing.assert_allclose(waves.integral_power(scene, layout, points), formula, rtol=0.01)


@given(ANGLE, ANGLE, st.floats(-8, 8), st.floats(1.5, 30), st.floats(0, 5))
def test_close_up_it_matches_a_plain_sum_over_patches(omega, tilt, x, depth, height):
    scene = replace(SITE_A, tx=(-1, -3), heights=fr.Heights(tx=4, plates=2, rx=height))
    s, t = np.meshgrid(*[(np.arange(250) + 0.5) / 250 - 0.5] * 2)
    normal = np.array([np.sin(omega) * np.cos(tilt), -np.cos(omega) * np.cos(tilt), -np.sin(tilt)])
    u = np.array([np.cos(omega), np.sin(omega), 0])
    spots = (0, 0, 2) + 1.25 * s[..., None] * u + 0.625 * t[..., None] * np.cross(normal, u)
    out = (x, -depth, height) - spots
    dt, dr = np.linalg.norm(spots - (-1, -3, 4), axis=-1), np.linalg.norm(out, axis=-1)
    terms = np.abs(out @ normal) / (dt * dr**2) * 1.25 * 0.625 / (4 * np.pi)
    summed = abs((terms * np.exp(-2j * np.pi * (dt + dr) / 0.125)).mean())
    found = waves.integral_power(scene, fr.Layout([0], omega=[omega], tilt=[tilt]), (x, -depth))
    assert np.sqrt(found) == pytest.approx(summed, abs=3e-4 * terms.mean() + 1e-12)


def test_twice_the_nodes_change_nothing(monkeypatch):
    scene = replace(SITE_A, tx=(-3.5, -3.5), plate=fr.Plate(0.84, 0.84), wavelength=0.0107)
    points = [(3.5, -3.5), (0, -1), (30, -25)]
    usual = fr.to_dbm(waves.integral_power(scene, fr.Layout([0]), points))
    monkeypatch.setattr(near, "NODES_PER_RADIAN", 2 * near.NODES_PER_RADIAN)
    monkeypatch.setattr(near, "SPARE_NODES", 2 * near.SPARE_NODES)
    assert fr.to_dbm(waves.integral_power(scene, fr.Layout([0]), points)) == pytest.approx(
        usual, abs=1e-3
    )


@pytest.mark.parametrize(("heights", "tilt"), [(fr.Heights(3, 4, 1.5), 0), (None, 0.1)])
def test_the_full_wave_says_that_it_is_flat(heights, tilt):
    scene, layout = replace(SITE_A, heights=heights), fr.Layout([25], tilt=[tilt])
    with pytest.raises(ValueError, match="two-dimensional.*integral_power"):
        fullwave.layout_power(scene, layout, np.array([(100.0, -150)]), "E")
