"""The one aperture, against quadrature, the exact integral, the full wave and measurements."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import LEVEL_JOBS

import flexreflector as fr
from flexreflector import link, waves
from flexreflector.coverage.aperture import aperture
from flexreflector.examples import SITE_A, SITE_D
from flexreflector_book import fullwave

pytestmark = pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")
NODES, WEIGHTS = np.polynomial.legendre.leggauss(400)


def at_45_degrees(distance, plate, frequency, dbm, **more):
    side = distance / np.sqrt(2)
    wavelength = fr.wavelength_of(frequency)
    return fr.Scene((-side, -side), fr.Point(side, -side), plate, wavelength, dbm, (-1, 1), **more)


def cross_section(plate, wavelength, layout):
    """In m², back towards a radar that is very far away."""
    far = 1e6
    scene = fr.Scene((0, -far), fr.Point(0, -far), plate, wavelength, 30, (-1, 1))
    return fr.received_power(scene, layout, (0, -far)) * (4 * np.pi) ** 3 * far**4 / wavelength**2


@given(st.floats(-200, 200), st.floats(0.5, 100), st.sampled_from([-1, 1]))
def test_the_kernel_is_its_integral(a, b, sign):
    summed = WEIGHTS @ np.exp(1j * (a * NODES - sign * b * NODES**2)) / 2
    assert aperture(np.array(a), np.array(sign * b)) == pytest.approx(summed, abs=1e-9)


def test_a_plate_close_by_is_a_mirror_in_every_function():
    scene = at_45_degrees(5.09, fr.Plate(0.84, 0.84), 28e9, 0, tx_gain_dbi=17, rx_gain_dbi=17)
    layout, place = fr.Layout([0]), scene.target.center
    exact = fr.to_dbm(waves.integral_power(scene, layout, place))
    assert exact == pytest.approx(-46.7, abs=0.05)
    found = [
        *(fr.received_power(scene, layout, place, combine=way) for way in ("expected", "coherent")),
        fr.received_power(replace(scene, bandwidth=1e8), layout, place, combine="assured"),
        fr.band_power(scene, layout, place, 1e8),
        1e-3 * abs(fr.channel.paths(scene, layout, place).gain[0]) ** 2,
    ]
    levels = [fr.worst_case(scene, layout).dbm, link.level_95_dbm(scene, layout, aim_error=0)]
    assert [*fr.to_dbm(found), *levels] == pytest.approx([exact] * 7, abs=0.12)


def test_errors_of_aim_act_on_the_near_fields_wide_beam():
    # The exact integral over 300 mountings gives −68.1 dBm.
    scene = fr.Scene((-5, -10), fr.Point(5, -10), fr.Plate(0.6, 0.6), 0.010707, 23, (-1, 1))
    assert link.level_95_dbm(scene, fr.Layout([0])) == pytest.approx(-68.1, abs=0.3)


@given(st.floats(3, 300), st.floats(0.3, 1.5), st.floats(0.3, 1.5), st.floats(-0.3, 0.3))
def test_the_beam_has_the_integrals_size_and_phase(distance, width, height, arc):
    scene = at_45_degrees(distance * max(width, height) * 2, fr.Plate(1, 1), 10e9, 30)
    layout = fr.Layout([0], size=[(width, height)], curvature=[arc / width])
    exact = waves.near.plate_fields(scene, layout, scene.target.corners).item()
    ours = fr.channel.paths(scene, layout, scene.target.center).gain.item()
    # Each side may keep its sinc until that is 0.24 dB and 15° out.
    assert abs(20 * np.log10(abs(ours / exact))) < 0.5
    assert abs(np.degrees(np.angle(ours / exact))) < 31


@pytest.mark.parametrize("name", LEVEL_JOBS)
def test_a_bent_sheet_gives_the_integrals_levels(name):
    scene, layout = LEVEL_JOBS[name].scene, LEVEL_JOBS[name].bent
    places = fr.scatter(scene.target, 400)
    ours, exact = (
        np.percentile(fr.to_dbm(power(scene, layout, places)), [5, 50, 95])
        for power in (fr.received_power, waves.integral_power)
    )
    assert ours == pytest.approx(exact, abs=0.4)


@pytest.mark.parametrize("curvature", [0.12, -0.15])
@pytest.mark.parametrize("polarisation", ["E", "H"])
def test_a_bent_strip_gives_the_full_waves_beam(curvature, polarisation):
    layout = fr.Layout([10], omega=[0.17], size=[(2.5, 0.7)], curvature=[curvature])
    places = fr.scatter(SITE_D.target, 100)
    exact = fr.to_dbm(fullwave.layout_power(SITE_D, layout, places, polarisation))
    for power in (fr.received_power, waves.integral_power):
        assert fr.to_dbm(power(SITE_D, layout, places)) == pytest.approx(exact, abs=0.6)


def test_a_wide_bend_has_a_cylinders_cross_section():
    # 2π r h² / λ. The edges add a ripple, which the mean over some widths takes out.
    radius, height, wavelength = 4, 0.5, 0.004
    layout = fr.Layout([0], curvature=[1 / radius])
    plates = [fr.Plate(width, height) for width in np.linspace(2, 3, 41)]
    found = np.mean([cross_section(plate, wavelength, layout) for plate in plates])
    assert found == pytest.approx(2 * np.pi * radius * height**2 / wavelength, rel=0.01)


@pytest.mark.parametrize(("degrees", "dbsm"), [(0, 8.16), (1, 7.82), (2, 6.75), (8, -6.48)])
def test_a_measured_plate_in_its_far_field(degrees, dbsm):
    # Kelley, Chamulak, Courtney and Yılmaz, Austin RCS Benchmark Suite, II-B (CC BY-SA 4.0).
    plate, layout = fr.Plate(0.2667, 0.1524), fr.Layout([0], omega=[np.radians(degrees)])
    found = 10 * np.log10(cross_section(plate, fr.wavelength_of(5.12e9), layout))
    assert found == pytest.approx(dbsm, abs=0.5)


@pytest.mark.parametrize(
    ("metres", "s21", "within"), [(1, -0.2, 2.5), (2, -7.4, 1.8), (3, -12.6, 1)]
)
def test_a_measured_plate_in_its_near_field(metres, s21, within):
    # Tewes, Heinrichs, Weinberger, Kronberger and Sezgin, VTC2023-Spring. We leave out their horns'
    # patterns. The far-field formula is 7.8, 3.0 and 1.1 dB too high.
    gains = {"tx_gain_dbi": 16.82, "rx_gain_dbi": 16.82}
    scene = at_45_degrees(metres, fr.Plate(0.4, 0.32), 5.375e9, 16.83, **gains)
    found = fr.to_dbm(fr.received_power(scene, fr.Layout([0]), scene.target.center))
    assert found == pytest.approx(s21, abs=within)


def test_a_points_power_does_not_depend_on_what_else_is_asked():
    layout = fr.Layout([0, 25, 40], size=[(1, 1), (1.25, 0.6), (3, 1)], curvature=[0, 0, 0.1])
    points = np.column_stack([np.full(30, 20), -np.geomspace(2, 500, 30)])
    alone = [
        sum(fr.received_power(SITE_A, fr.Layout([x], size=[size], curvature=[bend]), point)
            for x, size, bend in zip(layout.x, layout.size, layout.curvature, strict=True))
        for point in points
    ]  # fmt: skip
    np.testing.assert_allclose(fr.received_power(SITE_A, layout, points), alone, rtol=1e-12)


def test_the_assured_power_of_bent_plates_is_the_least_band_mean_over_their_phases():
    scene = replace(SITE_D, bandwidth=40e6)
    layout = fr.Layout([0, 9], omega=[0.3, 0.2], size=[(2, 1), (3, 0.8)], curvature=[0.15, -0.1])
    places, carrier = fr.scatter(scene.target, 30), 299_792_458 / scene.wavelength
    nodes, weights = np.polynomial.legendre.leggauss(40)
    frequencies = carrier + nodes * scene.bandwidth / 2
    gains = np.array(
        [fr.channel.paths(scene, layout, places, frequency=f).gain for f in frequencies]
    )
    own = weights @ (abs(gains) ** 2).sum(axis=2) / 2
    least = own - abs(weights @ (gains[..., 0] * gains[..., 1].conj()))
    assured = fr.received_power(scene, layout, places, combine="assured")
    assert np.all((assured <= least) & (assured > least - 0.02 * own))
    mean = weights @ abs(gains.sum(axis=2)) ** 2 / 2
    np.testing.assert_allclose(fr.band_power(scene, layout, places, 40e6), mean, rtol=1e-5)
