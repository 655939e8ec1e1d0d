"""What the installer gets: room behind the plates, aim points, and the acceptance test."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from plans import NO_GAINS, POINT, RAIL, YARD, aimed, checked, planned, yard

import flexreflector as fr
from flexreflector.planning.assess.aiming import aim_points
from flexreflector.planning.assess.handover import handover

SCENE = yard().scene


def test_a_tilted_plate_needs_room_for_its_corner():
    plan = checked(yard(POINT), "along_wall_m,turn_deg,tilt_deg\n20,30,-30")
    reach = 0.35 * 0.5 + 0.3 * 0.5 * np.sqrt(3) / 2
    assert plan.to_dict()["room_behind_m"] == pytest.approx(reach, abs=1e-3)


def test_the_bracket_bears_a_gust():
    # ½ × 1.25 kg/m³ × (40 m/s)² × 1.2 × 0.42 m²
    assert aimed(yard(POINT), 20)._found.care.wind_force == pytest.approx(504)


@given(st.floats(1, 34), st.floats(-0.1, 0.6), st.floats(-0.2, 0.1))
def test_from_the_aim_point_the_transmitter_shows_in_the_mirror(x, omega, tilt):
    ((*spot, rise),) = aim_points(SCENE, fr.Layout([x], omega=[omega], tilt=[tilt]))
    normal = np.sin(omega) * np.cos(tilt), -np.cos(omega) * np.cos(tilt), -np.sin(tilt)
    if not np.isnan(rise):
        rays = np.array([(15 - x, -45, 1), (spot[0] - x, spot[1], rise)])
        halfway = (rays / np.linalg.norm(rays, axis=1, keepdims=True)).sum(axis=0)
        assert halfway / np.linalg.norm(halfway) == pytest.approx(normal, abs=1e-9)
        assert 5 + rise >= 0.5 - 1e-9


def test_an_aim_point_lies_in_the_target_at_the_receivers_height_if_it_can():
    for plate in aimed(yard(), 5, 20).to_dict()["plates"]:
        assert shapely.contains_xy(
            shapely.Polygon(YARD["target.corners"]), plate["aim_x"], plate["aim_y"]
        )
        assert plate["aim_height_m"] == pytest.approx(1.5, abs=1e-3)
    assert np.isnan(aim_points(SCENE, fr.Layout([20], omega=[1.3]))).all()


def share_that_passes(plan, degrees, *, bias=0, trials=200):
    """Each trial is one installation, read as the report says, by way of `channel.paths`."""
    more, site, layout = handover(plan._signal, plan._existing), plan.site, plan.layout
    random, count, passed = np.random.default_rng(1), len(layout), 0
    circle = more.walk * np.exp(2j * np.pi * np.arange(24) / 24)
    for _ in range(trials):
        turn, tilt = np.radians(random.normal(0, degrees, (2, count)))
        built = replace(
            layout,
            x=layout.x + random.normal(0, 0.05, count),  # which leaves any phases
            omega=layout.omega + turn + np.radians(bias),
            tilt=layout.tilt + tilt,
        )

        def passes(reading, built=built):
            own = np.s_[reading.plate - 1 : reading.plate] if reading.plate else np.s_[:]
            some = fr.Layout(built.x[own], omega=built.omega[own], tilt=built.tilt[own])
            stops = site.wall.to_rail(reading.ground + np.column_stack([circle.real, circle.imag]))
            paths = fr.channel.paths(site.scene, some, stops, ground="medium dry ground")
            gain = (np.abs(paths.gain.sum(axis=-1)) ** 2).mean()
            return site.scene.tx_power_dbm + 10 * np.log10(gain) >= np.floor(reading.pass_dbm)

        passed += all(map(passes, more.readings))
    return passed / trials


@pytest.mark.slow
@pytest.mark.parametrize("target", ["area", "point"])
def test_correct_installations_pass_the_acceptance_test_and_one_that_misses_fails(target):
    narrow = {"radio.bandwidth": "1 MHz"} | NO_GAINS | RAIL
    plan = planned(narrow) if target == "area" else aimed(yard(narrow, POINT), 28, 29, 30, 31)
    error = plan.to_dict()["aim_tolerance_deg"]
    assert share_that_passes(plan, error) >= 0.95
    # The beams move by twice the bias: off half of the yard, and off all of it.
    assert share_that_passes(plan, error, bias=4, trials=40) <= 0.1
    assert share_that_passes(plan, error, bias=10, trials=40) == 0
