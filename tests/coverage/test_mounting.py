from dataclasses import replace

import numpy as np
import pytest

import flexreflector as fr
from flexreflector.coverage.mounting import Errors, Installer

LAYOUT = fr.Layout([0, 5], omega=[0.1, 0.2], tilt=[0, 0.3])
ERRORS = Errors(position=0.01, rotation=0.02, standoff=0.03, tilt=0.04)


def test_each_error_has_its_own_spread_and_all_are_independent():
    drawn = np.array(Installer(LAYOUT, ERRORS, 0).mount(20_000))
    means = [LAYOUT.x, [0, 0], LAYOUT.omega, LAYOUT.tilt, [np.pi] * 2]
    assert drawn.mean(axis=2) == pytest.approx(np.array(means), rel=0.01, abs=0.001)
    spreads = np.repeat([0.01, 0.03, 0.02, 0.04, np.pi / 3**0.5], 2)
    assert drawn.std(axis=2).ravel() == pytest.approx(spreads, rel=0.02)
    assert np.corrcoef(drawn.reshape(10, -1)) == pytest.approx(np.eye(10), abs=0.03)


def test_one_at_a_time_gives_the_same_mountings():
    installer = Installer(LAYOUT, ERRORS, 4)
    singly = np.concatenate([installer.mount(1) for _ in range(3)], axis=2)
    np.testing.assert_array_equal(singly, Installer(LAYOUT, ERRORS, 4).mount(3))


def test_one_plate_on_a_side_lobe_gives_its_mean_over_the_band():
    scene = fr.Scene((-30, -45), fr.Point(35, -50), fr.Plate(0.2, 0.2), 0.005, 30, (-45, -30))
    wanted = fr.to_dbm(fr.band_power(scene, fr.Layout([-30]), (35, -50), 2.16e9))
    # Far under the noise, the effective power is the mean. The air takes its share.
    quiet = replace(scene, bandwidth=2.16e9, tx_power_dbm=-30)
    level = fr.link.level_95_dbm(quiet, fr.Layout([-30]), aim_error=0) + 60
    air = fr.waves.air_db_per_km(60e9) * (45 + np.hypot(65, 50)) / 1000
    assert level == pytest.approx(wanted - air, abs=0.1)
