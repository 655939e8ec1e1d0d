"""The model against the near-field integral, the full wave, a measurement and mounting errors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import h2vp, hankel2, jv, jvp
from sites import RIVAL, grid

import flexreflector as fr
from flexreflector import model, waves
from flexreflector.coverage import validity
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.targets import scatter
from flexreflector_book import chapter11, fullwave

RX = SITE_A.target.center


@pytest.mark.parametrize(
    ("layout", "dbm"),
    [
        (fr.Layout(x=[25]), (-74.54, -74.54, -74.55)),
        (fr.movable.many_for_point(SITE_A), (-69.05, -69.66, -69.54)),
        (fr.flexible.many_for_point(SITE_A, 5), (-66.62, -65.16, -65.18)),
    ],
)
def test_expected_coherent_and_integral_on_site_a(layout, dbm):
    watts = [fr.received_power(SITE_A, layout, RX, combine=c) for c in ("expected", "coherent")]
    watts.append(waves.integral_power(SITE_A, layout, RX))
    assert fr.to_dbm(watts) == pytest.approx(dbm, abs=0.01)


def test_the_integral_tends_to_the_formula_far_away():
    scene, layout = replace(SITE_A, tx=(-3e4, -5e4)), fr.Layout([0, 2], omega=[0.1, -0.2])
    points = [(1e4, -5e4), (4e4, -5e4), (-2e4, -3e4)]
    formula = fr.received_power(scene, layout, points, combine="coherent")
    np.testing.assert_allclose(waves.integral_power(scene, layout, points), formula, rtol=0.01)


def test_a_huge_plate_is_a_mirror_but_not_by_the_papers_formula():
    scene, plate = replace(SITE_A, tx=(0, -2), plate=fr.Plate(14, 14)), fr.Layout(x=[0])
    mirror = fr.to_dbm(waves.mirror_power(scene, (0.5, -2)))
    assert fr.to_dbm(waves.integral_power(scene, plate, (0.5, -2))) == pytest.approx(
        mirror, abs=0.3
    )
    ours, image = fr.received_power(scene, plate, (0, -2)), waves.mirror_power(scene, (0, -2))
    assert fr.to_dbm(ours) == pytest.approx(fr.to_dbm(image), abs=0.3)
    assert model.plate_power(scene, 0, 0, (0, -2)) > 1000 * image


@pytest.mark.parametrize("change", [{"tx": (20, -9)}, {"target": fr.Point(0, -9)}])
@pytest.mark.parametrize(
    "design",
    [
        fr.movable.one_for_point,
        fr.flexible.one_for_point,
        lambda scene: fr.optimize(scene, 2),
        lambda scene: fr.fewest_plates(scene, -90),
    ],
)
def test_a_close_design_warns_once_at_the_callers_line(design, change):
    with pytest.warns(fr.ModelWarning, match="at least 25 m") as caught:
        design(replace(SITE_A, **change))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(("polarisation", "tolerance_db"), [("E", 0.02), ("H", 0.1)])
def test_moments_match_the_exact_series_for_a_cylinder(polarisation, tolerance_db):
    order, ka, angles = np.arange(-30, 31)[:, None], 2 * np.pi, np.linspace(0, np.pi, 13)
    ratio = jv(order, ka) / hankel2(order, ka)
    if polarisation == "H":
        ratio = jvp(order, ka) / h2vp(order, ka)
    exact = 4 / ka * abs((ratio * np.exp(1j * order * (np.pi - angles))).sum(axis=0)) ** 2
    cylinder = fullwave.Conductors([np.exp(2j * np.pi * np.arange(401) / 400)], 1, polarisation)
    assert abs(10 * np.log10(cylinder.echo_width(0, angles) / exact)).max() < tolerance_db


def test_moments_match_the_exact_limits_for_a_thin_strip():
    k, width = 2 * np.pi, 0.01
    # In E it acts as a wire of radius width/4. In H it is a line dipole of area π(width/2)².
    wire = 4 / k * abs(jv(0, k * width / 4) / hankel2(0, k * width / 4)) ** 2
    dipole = k**3 * (np.pi * width**2 / 4) ** 2 / 4
    for polarisation, exact in [("E", wire), ("H", dipole)]:
        found = chapter11.solved_strip(width, polarisation).echo_width(0, 0)
        assert found / exact == pytest.approx([1], abs=0.03)


@pytest.mark.parametrize("polarisation", ["E", "H"])
@pytest.mark.slow
def test_the_stated_range_of_the_formula(polarisation):
    angles = np.linspace(0, validity.STEEPEST_DEG, 7)
    for width in (validity.SMALLEST_IN_WAVELENGTHS, 3, 5, 10, 20):
        assert abs(chapter11.specular_error(width, angles, polarisation)).max() < 1.5
    assert abs(chapter11.specular_error(0.1, 0, polarisation)) > 5
    assert abs(chapter11.specular_error(10, 85, polarisation)) > 5


def test_only_h_vanishes_along_the_plate_as_eta_does():
    e, h = (chapter11.solved_strip(10, p).echo_width(0.5, np.radians([89, 89.9])) for p in "EH")
    assert h[0] / h[1] == pytest.approx(100, rel=0.02)
    assert e[0] / e[1] == pytest.approx(1, rel=0.02)


@pytest.mark.slow
def test_full_wave_on_site_d():
    layout, points = fr.movable.many_for_area(SITE_D), scatter(SITE_D.target, 3000)
    full = fr.to_dbm(fullwave.layout_power(SITE_D, layout, points, "E"))
    for combine, median in [("coherent", 0.4), ("expected", 1.7)]:
        ours = fr.to_dbm(fr.received_power(SITE_D, layout, points, combine=combine))
        assert np.median(abs(full - ours)) == pytest.approx(median, abs=0.1)
    worst = fullwave.layout_power(SITE_D, RIVAL, grid(SITE_D.target, 70), "E").min()
    assert fr.to_dbm(worst) == pytest.approx(-79.6, abs=0.1)


# Broadside cross sections in dBsm of a 10.5 in × 6 in plate, horizontal and vertical polarisation.
# Austin RCS Benchmark Suite, problem set II-B (CC BY-SA 4.0), measured by J. T. Kelley,
# D. A. Chamulak, C. Courtney and A. E. Yılmaz: "Increasing the material diversity in the Austin
# RCS Benchmark Suite using thin plates", AMTA 2020.
@pytest.mark.parametrize(
    ("gigahertz", "measured"),
    [(2.56, (1.99, 2.05)), (5.12, (8.14, 8.16)), (7, (10.79, 11.20)), (10.24, (14.08, 13.97))],
)
def test_a_measured_plate(gigahertz, measured):
    wavelength = fr.wavelength_of(gigahertz * 1e9)
    scene = replace(SITE_A, plate=fr.Plate(0.2667, 0.1524), wavelength=wavelength)
    dbsm = 10 * np.log10(model.radar_cross_section(scene, 0, 0, scene.tx))
    assert measured == pytest.approx((dbsm, dbsm), abs=0.7)


@pytest.mark.parametrize(
    ("along_mm", "turn_deg", "out_mm", "median", "spread"),
    [
        (2, 0.1, 0, -78.5, 0.2),
        (5, 0.2, 0, -79.6, 0.3),
        (10, 0.5, 0, -84.8, 1),
        (0, 0, 5, -81.0, 0.5),
    ],
)
@pytest.mark.slow
def test_mounting_errors_on_a_known_layout(along_mm, turn_deg, out_mm, median, spread):
    errors = {
        "position": along_mm / 1e3,
        "rotation": np.radians(turn_deg),
        "standoff": out_mm / 1e3,
    }
    worst = fr.mounting_trials(SITE_D, RIVAL, combine="coherent", trials=100, **errors)
    assert np.median(worst) == pytest.approx(median, abs=spread)


def test_mounting_trials_are_seeded_and_exact_without_errors():
    first, again, other = (
        fr.mounting_trials(SITE_D, RIVAL, rotation=0.01, trials=3, seed=seed) for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()
    exact = fr.worst_case(SITE_D, RIVAL).dbm
    assert fr.mounting_trials(SITE_D, RIVAL, trials=2) == pytest.approx([exact] * 2, abs=0.05)
