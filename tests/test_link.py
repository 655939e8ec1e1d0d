from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import BEST_KNOWN, LEVEL_JOBS

import flexreflector as fr
from flexreflector import link
from flexreflector.channel.simulator import Placed
from flexreflector.examples import SITE_A

pytestmark = pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")


@pytest.mark.parametrize(
    ("name", "megahertz", "ideal", "quoted"),
    [
        ("mast", 20, -82.1, -82.9),
        ("yard", 80, -77.4, -77.5),
        ("corner", 400, -73.8, -79.0),
        ("deep", 40, -80.5, -81.4),
    ],
)
def test_the_levels_of_a_separately_written_simulator(name, megahertz, ideal, quoted):
    scene, layout = BEST_KNOWN[name][:2]
    scene = replace(scene, bandwidth=megahertz * 1e6)
    assert link.level_95_dbm(scene, layout) == pytest.approx(quoted, abs=0.5)
    assert link.level_95_dbm(scene, layout, aim_error=0, ground=None) == pytest.approx(
        ideal, abs=0.5
    )


def test_one_exact_plate_has_a_flat_channel():
    level = link.level_95_dbm(SITE_A, fr.Layout([25]), aim_error=0)
    assert level == pytest.approx(-74.537 - 0.0016, abs=0.002)


def test_two_equal_paths_many_ripples_apart_give_the_closed_form():
    # The mean of ln(a + b cos φ) is ln((a + √(a² − b²)) / 2).
    scene = replace(SITE_A, bandwidth=100e6)
    layout = fr.Layout(
        [-60, 25], omega=fr.flexible.rotation(SITE_A, np.array([-60, 25]), (100, -150))
    )
    first, second = fr.model.plate_power(SITE_A, layout.x, layout.omega, (100, -150))
    noise = 10 ** (link.noise_dbm(100e6) / 10 - 3)
    a, b = noise + first + second, 2 * np.sqrt(first * second)
    exact = fr.to_dbm((a + np.sqrt(a**2 - b**2)) / 2 - noise)
    assert link.level_95_dbm(scene, layout, aim_error=0) == pytest.approx(exact, abs=0.25)


def test_a_side_lobe_that_moves_across_the_band_is_followed():
    scene = fr.Scene(
        (0, -45), fr.Point(65, -50), fr.Plate(0.2, 0.2), 0.005, 30, (0, 15), bandwidth=2.16e9
    )
    layout = fr.Layout([3.0])
    # So far under the noise, the effective level is the mean power.
    mean = fr.to_dbm(fr.band_power(scene, layout, (65, -50), scene.bandwidth))
    air = fr.waves.air_db_per_km(299_792_458 / 0.005) * (np.hypot(3, 45) + np.hypot(62, 50)) / 1000
    assert link.level_95_dbm(scene, layout, aim_error=0) == pytest.approx(mean - air, abs=0.3)


def test_the_simulator_gives_the_spectra_of_the_public_paths():
    job = LEVEL_JOBS["yard"]
    scene, layout = job.scene, replace(job.flat, curvature=[0.4, 0, 0, -0.3, 0, 0])
    simulator, plates = link.simulator_for(scene, aim_error=0.02), Placed.of(scene, layout)
    samples = simulator.draw_fixed(len(layout), np.arange(0, 2000, 100), 1)
    turn, tilt, phase = (errors[:, 0] for errors in samples[1:4])
    built = replace(layout, omega=layout.omega + turn, tilt=layout.tilt + tilt)
    places, comb = simulator.places[samples.at], simulator.comb(plates, parts=1)
    paths = fr.channel.paths(scene, built, places, ground="medium dry ground", air=True)
    paths = replace(paths, gain=paths.gain * np.exp(1j * phase).repeat(4))
    watts = 10**-0.2 * abs(fr.channel.frequency_response(paths, comb.offsets)) ** 2
    np.testing.assert_allclose(simulator.spectra(plates, samples, comb), watts, rtol=1e-3)


def test_plates_at_one_spot_are_named():
    with pytest.warns(fr.ModelWarning, match="illegal .overlap: plates 1 and 2"):
        link.level_95_dbm(SITE_A, fr.Layout([25] * 4))


def test_a_cellular_rate_stops_where_3gpp_stops_it():
    rates = [link.rate_mbps(-30, 40e6, standard="cellular", uplink=up) for up in (False, True)]
    assert rates == pytest.approx([176, 80])


@given(st.floats(0, 40), st.sampled_from([20e6, 160e6]))
def test_no_wifi_radio_hears_better_than_its_noise_allows(figure, band):
    least = link.sensitivity_dbm(band, noise_figure_db=figure)
    floor = link.noise_dbm(band, noise_figure_db=figure) + 9
    assert least == pytest.approx(max(floor, link.sensitivity_dbm(band)), abs=0.05)
    assert link.rate_mbps(least - 0.1, band, noise_figure_db=figure) == 0


@given(st.lists(st.floats(-130, -40), min_size=1, max_size=8))
def test_the_effective_level_lies_between_the_two_means(levels):
    watts = 10 ** (np.array(levels) / 10 - 3)
    assert (
        np.mean(levels) - 1e-9 <= link.effective_dbm(watts, -94) <= fr.to_dbm(watts.mean()) + 1e-9
    )


@pytest.mark.parametrize(
    ("megahertz", "subcarriers"), [(20, 234), (40, 468), (80, 980), (160, 1960)]
)
def test_wifis_rates_follow_from_its_modulations(megahertz, subcarriers):
    bits = [0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3, 7.5, 25 / 3]
    needed = np.array([-82, -79, -77, -74, -70, -66, -65, -64, -59, -57, -54, -52]) + 3 * np.log2(
        megahertz / 20
    )
    rates = subcarriers * np.array(bits) / 13.6
    assert link.rate_mbps(needed, megahertz * 1e6) == pytest.approx(rates, rel=1e-3)
    assert link.rate_mbps(needed - 0.01, megahertz * 1e6) == pytest.approx(
        [0, *rates[:-1]], rel=1e-3
    )


def test_a_cellular_link_gets_a_share_of_shannons_rate():
    levels = link.noise_dbm(10e6, noise_figure_db=5) + np.array(
        [10 * np.log10(15), -10.01, -np.inf]
    )
    options = {"standard": "cellular", "noise_figure_db": 5}
    assert link.rate_mbps(levels, 10e6, **options) == pytest.approx([24, 0, 0])
    assert link.rate_mbps(levels, 10e6, uplink=True, **options) == pytest.approx([16, 0, 0])
    assert link.sensitivity_dbm(10e6, **options) == pytest.approx(-109)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: link.noise_dbm(20), "in hertz"),
        (lambda: link.noise_dbm(20e6, noise_figure_db=-7), "noise_figure_db"),
        (lambda: link.effective_dbm([-70, -80], -94), "in dBm"),
        (lambda: link.rate_mbps(np.nan, 20e6), "level_dbm"),
        (lambda: link.rate_mbps("a", 20e6), "level_dbm must hold real numbers"),
        (lambda: link.sensitivity_dbm(20e6, standard="5G"), "'wifi' or 'cellular'"),
        (lambda: link.level_95_dbm(SITE_A, fr.Layout([25]), aim_error=0.5), "radians"),
        (lambda: link.level_95_dbm(SITE_A, [25]), "Layout"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
