"""Aiming from a meter, on simulated sites whose phases and calibration it is not told."""

from dataclasses import replace

import numpy as np
import pytest
from channel.meters import metered_loss_db

import flexreflector as fr
from flexreflector import channel
from flexreflector.examples import SITE_A, SITE_D

pytestmark = pytest.mark.filterwarnings("error::flexreflector.ModelWarning")
X = [2, -0.5, -3, -5.5, -8]
STREET = fr.Scene(
    (-6, -30), fr.Rectangle((22, -34), (8, 32)), fr.Plate(0.25, 0.5), 0.03, 30, (-12, 12),
    heights=fr.Heights(tx=12, plates=8, rx=1.5),
)  # fmt: skip


def losses(scene, x, count, **options):
    places = fr.scatter(scene.target, 997)[np.random.default_rng(0).permutation(997)[:count]]
    return [metered_loss_db(scene, x, rx, seed, **options) for seed, rx in enumerate(places)]


def test_nine_cases_in_ten_come_within_a_quarter_of_a_decibel():
    assert np.percentile(losses(SITE_D, X, 60), 90) < 0.25


def test_a_stray_path_20_db_down_does_not_mislead_it():
    assert max(losses(SITE_D, X, 30, stray=0.1)) < 1


def test_it_finds_the_tilt_in_a_deep_street():
    assert np.percentile(losses(STREET, [-6, -6.6, -7.2], 20, readings=50), 90) < 0.5


def test_a_known_place_needs_no_sweep_and_a_perfect_meter_no_luck():
    assert metered_loss_db(SITE_A, X, SITE_A.target.center, 0, readings=16, noise_db=0) < 0.1


@pytest.mark.parametrize(("x", "readings"), [(X, 16), (X, 29), ([0], 20), ([-100, -97], 30)])
def test_it_keeps_to_its_readings_and_sets_only_legal_layouts(x, readings):
    asked = []

    def meter(layout):
        asked.append(layout)
        return fr.to_dbm(fr.received_power(SITE_D, layout, (70, -160), combine="coherent"))

    layout = channel.aim_by_meter(SITE_D, x, meter, readings=readings)
    assert len(asked) <= readings
    assert layout.x == pytest.approx(x, abs=0.7)
    assert not [broken for one in [*asked, layout] for broken in fr.violations(SITE_D, one)]


def test_it_says_when_a_plate_cannot_be_phased():
    with pytest.warns(fr.ModelWarning, match="plate 2 can slide through only"):
        metered_loss_db(SITE_A, [22, 25], SITE_A.target.center, 0)


def test_it_says_when_the_readings_were_too_few_for_the_beam():
    scene = replace(SITE_D, plate=fr.Plate(0.5, 0.5), wavelength=0.011)
    with pytest.warns(fr.ModelWarning) as caught:
        channel.aim_by_meter(scene, [0], lambda layout: -100, readings=5)
    assert "did not find the receiver" in str(caught[0].message)


@pytest.mark.parametrize("noise_db", [0, 1, 5])
@pytest.mark.parametrize(
    ("scene", "x"), [(SITE_D, [20, 40]), (SITE_D, X), (SITE_D, [0]), (SITE_A, [0]), (SITE_A, X)]
)
def test_it_says_when_the_meter_saw_nothing(scene, x, noise_db):
    random = np.random.default_rng(0)
    with pytest.warns(fr.ModelWarning) as caught:
        channel.aim_by_meter(scene, x, lambda layout: random.normal(-94, noise_db))
    assert any("the meter saw nothing" in str(warning.message) for warning in caught)


def test_a_lone_plate_at_a_known_place_is_seen():
    assert (
        max(metered_loss_db(SITE_A, [0], SITE_A.target.center, seed) for seed in range(20)) < 0.01
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": [0, 1]}, "less than their width"),
        ({"x": [0, -200]}, "x must lie on the rail"),
        ({"readings": 11}, "readings must be a whole number, 12 or more"),
        ({"noise_db": -1}, "noise_db must be 0 or more"),
        ({"meter": -70}, "meter must be a function"),
        ({"meter": lambda layout: None}, "one finite level in dBm, not None"),
        ({"meter": lambda layout: -np.inf}, "lowest level that it can show"),
        ({"scene": None}, "scene must be a Scene"),
    ],
)
def test_bad_arguments_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        channel.aim_by_meter(**{"scene": SITE_D, "x": X, "meter": lambda layout: -70} | change)
