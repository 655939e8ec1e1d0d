from dataclasses import replace

import numpy as np
import pytest
import vector_model
from hypothesis import given
from hypothesis import strategies as st
from sites import random_layout, random_site

import flexreflector as fr
from flexreflector import model
from flexreflector.coverage.field import Sources
from flexreflector.coverage.power import joint_power
from flexreflector.examples import SITE_A, SITE_D

seeds = st.integers(0, 10**6)


@given(seeds, st.floats(-3, 3))
def test_agrees_with_the_vector_model(seed, omega):
    scene = replace(random_site(seed, "point"), tx_gain_dbi=3, rx_gain_dbi=-1)
    x, point = np.random.default_rng(seed).uniform(*scene.rail), scene.target.center
    slow = vector_model.one_plate(scene, x, omega, point)
    for name in slow.keys() - {"field", "same_side"}:
        assert getattr(model, name)(scene, x, omega, point) == pytest.approx(slow[name], 1e-7, 0)
    assert model.same_side(scene, x, omega, point) == slow["same_side"]


@given(seeds, st.sampled_from([0, 1.5, 3]))
def test_both_sums_agree_with_the_vector_model(seed, extra_turn):
    scene = random_site(seed)
    aimed = random_layout(scene, seed)
    layout = fr.Layout(aimed.x, omega=aimed.omega + [extra_turn, 0, 0, 0])
    for point in scene.target.corners:
        fields = vector_model.fields(scene, layout, point)
        expected = fr.received_power(scene, layout, point)
        coherent = fr.received_power(scene, layout, point, combine="coherent")
        assert expected == pytest.approx(sum(abs(fields) ** 2), rel=1e-9, abs=0)
        assert coherent == pytest.approx(abs(sum(fields)) ** 2, rel=1e-6, abs=0)


def test_random_phases_average_out():
    # Shifts of up to one turn of phase, at a wavelength so short that no amplitude notices.
    scene = replace(SITE_A, wavelength=1e-4, plate=fr.Plate(1e-3, 1e-3))
    rx, x = scene.target.center, np.array([-2.0, 0, 2, 4])
    omega, period = fr.flexible.rotation(scene, x, rx), 1e-4 / model.deflection(scene, x, 0, rx)
    shifts = np.random.default_rng(0).uniform(0, period, (4000, 4))
    layouts = [fr.Layout(x + shift, omega=omega) for shift in shifts]
    powers = [fr.received_power(scene, layout, rx, combine="coherent") for layout in layouts]
    assert np.std(powers) > 0.5 * np.mean(powers)
    assert np.mean(powers) / model.expected_power(scene, layouts[0], rx) == pytest.approx(1, 0.04)


@pytest.mark.parametrize("shape", [(), (0,), (5,), (3, 4), (90, 70)])
def test_points_keep_their_shape(shape):
    layout = fr.flexible.many_for_area(SITE_D)
    points = np.random.default_rng(0).uniform((0, -200), (200, -20), (*shape, 2))  # the far field
    plain = model.plate_power(SITE_D, layout.x, layout.omega, points[..., None, :]).sum(axis=-1)
    fast = fr.received_power(SITE_D, layout, points)
    assert np.shape(fast) == shape
    np.testing.assert_allclose(fast, plain, rtol=1e-8)


@given(seeds, st.floats(0.01, 100), st.sampled_from(["expected", "coherent"]))
def test_scaling_every_length_keeps_the_power(seed, factor, combine):
    scene = random_site(seed, "point")
    layout, rx = random_layout(scene, seed), np.array(scene.target.center)
    scaled = fr.Scene(
        np.multiply(scene.tx, factor),
        fr.Point(*rx * factor),
        fr.Plate(scene.plate.width * factor, scene.plate.height * factor),
        scene.wavelength * factor,
        scene.tx_power_dbm,
        np.multiply(scene.rail, factor),
    )
    moved = fr.Layout(layout.x * factor, omega=layout.omega)
    before = fr.received_power(scene, layout, rx, combine=combine)
    after = fr.received_power(scaled, moved, rx * factor, combine=combine)
    assert after / before == pytest.approx(1)


@pytest.mark.parametrize("bandwidth", [0, 20e6, 400e6])
def test_band_power_is_the_mean_over_frequency(bandwidth):
    layout, points = fr.movable.many_for_area(SITE_D), SITE_D.target.corners
    hertz = 299_792_458 / 0.125 + bandwidth * ((np.arange(1000) + 0.5) / 1000 - 0.5)
    scenes = [replace(SITE_D, wavelength=fr.wavelength_of(f)) for f in hertz]
    mean = np.mean([fr.received_power(s, layout, points, combine="coherent") for s in scenes], 0)
    np.testing.assert_allclose(fr.band_power(SITE_D, layout, points, bandwidth), mean, rtol=1e-3)


def test_a_plate_off_the_rail_is_the_site_moved_the_other_way():
    layout, out = fr.Layout([25], omega=[0.02]), 3.0
    moved = replace(SITE_A, tx=(0, -50 - out))
    ours = joint_power(
        Sources.of(SITE_A, layout, np.array([out])), np.array([[100.0, -150]]), "expected"
    )
    assert ours == pytest.approx(model.plate_power(moved, 25, 0.02, (100, -150 - out)), 1e-9, 0)


def test_each_plate_alone_gives_the_models_power():
    x, omega = np.array([0.0, 25, 40]), np.array([0.3, 0, -0.1])
    points = np.array([(100.0, -150), (60, -130)])
    alone = Sources.of(SITE_A, fr.Layout(x, omega=omega)).rays(*points.T).amplitude ** 2
    np.testing.assert_allclose(alone, model.plate_power(SITE_A, x, omega, points[:, None]).T)
