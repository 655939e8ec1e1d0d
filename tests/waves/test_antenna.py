"""The transmitter's beam, in the channel and in every second opinion."""

from dataclasses import replace

import numpy as np
import pytest

import flexreflector as fr
from flexreflector import channel, waves
from flexreflector.examples import SITE_A
from flexreflector_book import fullwave

RX, PLATE = (100, -150), fr.Layout([25])
MAST = replace(SITE_A, heights=fr.Heights(tx=25, plates=10, rx=1.5))
BEAM = fr.Antenna(np.radians([30, 20]), bearing=np.radians(-15), downtilt=np.radians(12))


def test_each_path_takes_the_gain_towards_its_own_first_leg():
    plain, beamed = (
        channel.paths(scene, PLATE, RX, ground="wet ground").gain
        for scene in (MAST, replace(MAST, tx_antenna=BEAM))
    )
    direct, to_the_ground = BEAM.gain([(25, 50, -15), (25, 50, -35)])
    assert direct > 10 * to_the_ground > 0.011
    assert beamed / plain == pytest.approx(np.sqrt([direct, direct, to_the_ground, to_the_ground]))


@pytest.mark.parametrize("power", [waves.mirror_power, waves.wall_power])
def test_the_wall_takes_the_gain_towards_the_specular_point(power):
    # A quarter of the way to the receiver, the ray has fallen a quarter of 23.5 m.
    ratio = power(replace(MAST, tx_antenna=BEAM), RX) / power(MAST, RX)
    assert ratio == pytest.approx(BEAM.gain((25, 50, -23.5 / 4)))


def test_the_integral_takes_each_plates_own_gain():
    scene, layout = (
        replace(MAST, tx_antenna=BEAM),
        fr.Layout([0, 25], omega=[0.29, 0], tilt=[-0.13] * 2),
    )
    formula = fr.received_power(scene, layout, RX, combine="coherent")
    assert waves.integral_power(scene, layout, RX) == pytest.approx(formula, rel=0.03, abs=0)
    assert formula < 0.7 * fr.received_power(MAST, layout, RX, combine="coherent")


@pytest.mark.parametrize("field", ["E", "H"])
def test_the_full_wave_solver_is_lit_by_the_beam(field):
    plain, beamed = (
        fullwave.layout_power(scene, PLATE, np.array([RX]), field)
        for scene in (SITE_A, replace(SITE_A, tx_antenna=BEAM))
    )
    assert beamed / plain == pytest.approx(BEAM.gain((25, 50, 0)), rel=0.01)


def test_a_meter_finds_a_receiver_in_a_target_of_several_parts():
    parts = [fr.Point(60, -165), fr.Rectangle((140, -130), (20, 10)), fr.Point(0, -100)]
    scene = replace(MAST, tx_antenna=BEAM, target=parts)
    for rx in [(60, -165), (145, -128)]:

        def meter(layout, rx=rx):
            return fr.to_dbm(fr.received_power(scene, layout, rx, combine="coherent"))

        layout = channel.aim_by_meter(scene, [-2, -5], meter, readings=16)
        best = fr.optimize(replace(scene, target=fr.Point(*rx), rail=(-2.01, -2)), 1)
        assert meter(layout) > meter(best) + 4
