from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import roots_legendre
from sites import BEST_KNOWN, exact_band_means, random_layout, random_site
from vector_model import fields

import flexreflector as fr
from flexreflector.channel.simulator import Placed
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.targets import scatter

LIGHT = 299_792_458
SPREAD = BEST_KNOWN["paper-20"]


def paths(scene, layout, point):
    to_plates = np.hypot(layout.x - scene.tx[0], scene.tx[1])
    return to_plates + np.hypot(point[0] - layout.x, point[1])


def correlations(scene, layout, point):
    """The mean of one plate's field times another's conjugate, from the vector model."""
    nodes = 100 + int(2 * np.ptp(layout.x) * 2 * scene.bandwidth / LIGHT)
    offsets, weights = roots_legendre(nodes)
    hertz = LIGHT / scene.wavelength + offsets * scene.bandwidth / 2
    waves = np.array([fields(replace(scene, wavelength=LIGHT / f), layout, point) for f in hertz])
    return np.einsum("f,fm,fn->mn", weights / 2, waves, waves.conj())


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.floats(0.001, 0.3), st.integers(1, 6), st.floats(0, 0.5))
def test_it_is_the_lesser_of_two_sums_over_ordered_pairs(seed, share, count, miss):
    scene = random_site(seed)
    scene = replace(scene, bandwidth=share * LIGHT / scene.wavelength)
    close, point = random_layout(scene, seed, count), scene.target.center
    x = close.x + 3 * scene.plate.width * np.arange(count)
    layout = fr.Layout(x, omega=close.omega + miss)
    together = np.abs(correlations(scene, layout, point))
    size, path = np.abs(fields(scene, layout, point)), paths(scene, layout, point)
    lost = sum(
        size[m] * size[n] * abs(np.sinc(scene.bandwidth * (path[m] - path[n]) / LIGHT))
        for m, n in permutations(range(count), 2)
    )
    ours = fr.received_power(scene, layout, point, combine="assured")
    lesser = max(min(size @ size - lost, 2 * together.trace() - together.sum()), 0)
    assert lesser - 1e-4 * count * together.trace() <= ours <= lesser * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_on_side_lobes_no_place_falls_below_the_floor(seed):
    """Large plates that miss the target, so that several lobes sweep over it within the band."""
    random = np.random.default_rng(seed)
    hertz, band = [(60e9, 2.16e9), (5.5e9, 160e6), (28e9, 2e9)][seed % 3]
    target = fr.Rectangle((35, -50), (0.02, 0.02)) if seed % 2 else fr.Point(35, -50)
    scene = fr.Scene((-30, -45), target, fr.Plate(0.2, 0.2), LIGHT / hertz, 30, (-45, -30))
    scene = replace(scene, bandwidth=band, heights=fr.Heights(9, 6, 1.5) if seed > 7 else None)
    x, places = np.linspace(-44, -31, 1 + seed % 4), scatter(target, 50)
    ratios = []
    for _ in range(8):
        layout = fr.Layout(x + random.uniform(-1, 1, len(x)))
        floor = fr.worst_case(scene, layout, combine="assured").guaranteed_dbm
        ratios.append(floor - fr.to_dbm(fr.band_power(scene, layout, places, band).min()))
    assert -3 < max(ratios) <= 0


@pytest.mark.parametrize("name", ["paper-20", "paper-80", "paper-80-twelve", "corner-400"])
def test_the_exact_mean_over_the_band_stays_above_the_floor(name):
    scene, layout, _, dbm = BEST_KNOWN[name]
    points = np.vstack([scatter(scene.target, 100), scene.target.corners])
    exact = fr.to_dbm(exact_band_means(scene, layout, points, 200).min(axis=0))
    formula = fr.to_dbm(fr.received_power(scene, layout, points, combine="assured"))
    # Never too high, and somewhere nearly reached.
    assert -0.5 < (formula - exact).max() <= 0
    assert exact.min() > dbm - 0.1


def test_paths_one_step_apart_cannot_cancel_and_equal_paths_can():
    layout, point = fr.Layout([0, -20], omega=[0.294, 0.528]), (100, -150)
    step = LIGHT / np.ptp(paths(SITE_A, layout, point))
    assured = [
        fr.received_power(replace(SITE_A, bandwidth=band), layout, point, combine="assured")
        for band in (step, 1e3)
    ]
    first, second = np.abs(fields(SITE_A, layout, point))
    assert assured == pytest.approx(
        [first**2 + second**2, (first - second) ** 2], abs=1e-3 * first**2
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda **way: fr.received_power(SITE_D, SPREAD.layout, (100, -150), **way),
        lambda **way: fr.worst_case(SITE_D, SPREAD.layout, **way),
        lambda **way: fr.mounting_trials(SITE_D, SPREAD.layout, **way),
        lambda **way: fr.optimize(SITE_D, 6, **way),
        lambda **way: fr.upper_bound(SITE_D, 6, **way),
        lambda **way: fr.fewest_plates(SITE_D, -80, **way),
    ],
)
def test_it_needs_a_bandwidth(call):
    with pytest.raises(ValueError, match="give the scene a bandwidth"):
        call(combine="assured")


def test_the_papers_layout_has_no_floor():
    worst = fr.worst_case(SPREAD.scene, fr.flexible.many_for_area(SITE_D), combine="assured")
    assert worst.dbm == worst.guaranteed_dbm == -np.inf


def test_a_tape_measure_places_the_plates_well_enough():
    errors = {"position": 0.05, "standoff": 0.03, "combine": "assured", "trials": 8}
    assert fr.mounting_trials(SPREAD.scene, SPREAD.layout, **errors).min() > SPREAD.dbm - 0.5


def band_mean_95_dbm(aim_error, tilts):
    simulator = fr.link.simulator_for(SPREAD.scene, aim_error=aim_error)
    samples = simulator.draw(len(SPREAD.layout), 24_000)
    samples = samples if tilts else samples._replace(tilt=0 * samples.tilt)
    spectra = simulator.spectra(Placed.of(SPREAD.scene, SPREAD.layout), samples)
    return fr.to_dbm(np.quantile(spectra.mean(axis=1), 0.05))


# From a separately written simulation.
@pytest.mark.parametrize(("degrees", "dbm"), [(0, -76.7), (0.5, -78.2), (1, -81.0)])
def test_the_band_mean_that_95_per_cent_get(degrees, dbm):
    assert band_mean_95_dbm(np.radians(degrees), tilts=False) == pytest.approx(dbm, abs=0.2)


def test_errors_in_tilt_lower_it():
    assert band_mean_95_dbm(0.02, tilts=True) < band_mean_95_dbm(0.02, tilts=False) - 0.3


def test_in_a_narrow_band_two_plates_follow_the_cosine():
    layout = fr.Layout([24, 26])
    first, second = np.abs(fields(SITE_A, layout, (100, -150)))
    by_hand = first**2 + second**2 - 2 * first * second * np.cos(0.05 * np.pi)
    level = fr.link.level_95_dbm(replace(SITE_A, bandwidth=1e4), layout, aim_error=0)
    assert level == pytest.approx(fr.to_dbm(by_hand), abs=0.4)


def test_the_delays_of_two_plates():
    layout = fr.Layout([0, -20], omega=[0.294, 0.528])
    apart = np.ptp(paths(SITE_A, layout, (100, -150))) / LIGHT
    first, second = np.abs(fields(SITE_A, layout, (100, -150)))
    rms = apart * first * second / (first**2 + second**2)
    found = fr.channel.paths(SITE_A, layout, (100, -150))
    ours = np.ptp(found.delay), fr.channel.delay_spread(found)
    assert ours == pytest.approx((apart, rms), rel=1e-6, abs=0)
