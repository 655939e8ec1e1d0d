"""A layout's paths, against the paper's model, an image ray and the full-wave solver."""

from dataclasses import replace

import numpy as np
import pytest

import flexreflector as fr
from flexreflector import channel, waves
from flexreflector.errors import silenced
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.waves import near
from flexreflector_book import fullwave

C = 299_792_458
MAST = replace(
    SITE_D, heights=fr.Heights(25, 10, 1.5), tx_gain_dbi=9, rx_gain_dbi=2, tx_power_dbm=23
)
PLATES = fr.Layout([-8, -4, 2], omega=[0.33, 0.43, 0.2], tilt=[-0.12, -0.13, -0.1])
PLACES = fr.scatter(SITE_D.target, 24).reshape(4, 6, 2)
WATTS = 10 ** (23 / 10 - 3)


def test_the_gains_give_the_released_powers():
    gain = channel.paths(MAST, PLATES, PLACES).gain
    assert gain.shape == (4, 6, 3)
    for combine, ratio in [
        ("expected", (abs(gain) ** 2).sum(-1)),
        ("coherent", abs(gain.sum(-1)) ** 2),
    ]:
        watts = fr.received_power(MAST, PLATES, PLACES, combine=combine)
        np.testing.assert_allclose(WATTS * ratio, watts, rtol=1e-8)


def test_a_tiled_sheet_gives_its_image_ray_times_minus_one():
    # Rows of tiles at different heights, 12 m square. A soft rim keeps its edges from diffracting.
    tx, rx, side = np.array([-1, -6, 20.3]), np.array([1.5, -9, 19.6]), 0.0625
    steps = side * np.arange(-96, 97)
    taper = np.exp(-((steps / 4.5) ** 8))
    total = 0
    with silenced():
        for up, weight in zip(steps, taper, strict=True):
            scene = replace(
                SITE_A,
                tx=tx[:2],
                plate=fr.Plate(side, side),
                heights=fr.Heights(tx[2], 20 + up, rx[2]),
            )
            total += weight * taper @ channel.paths(scene, fr.Layout(steps), rx[:2]).gain
    length = np.linalg.norm(rx - tx * (1, -1, 1))
    image_ray = 0.125 / (4 * np.pi * length) * np.exp(-2j * np.pi * length / 0.125)
    assert total / image_ray == pytest.approx(-1, abs=0.01)


@pytest.mark.parametrize(("field", "sign"), [("E", 1), ("H", -1)])
@pytest.mark.parametrize(("x", "degrees"), [(100, 6), (92, 6), (140, 20), (66, 20)])
def test_the_phase_is_the_full_wave_solvers(field, sign, x, degrees):
    """In the main lobe, and in the side lobes, where the sinc is negative and the edges tell."""
    point = (x, -150)  # the wavefront's curvature across the plate is worth 4° here
    metal = fullwave.Conductors([fullwave.strip(25, 1.25, 0, 0.125)], 0.125, field)
    currents = metal.currents(lambda at: fullwave.green(metal.k, abs(at + 50j)))
    scattered = (metal.radiation(np.array([complex(*point)])) @ currents)[0]
    # A line source's field lags exp(−jkd) by 45°, and a strip's endless height adds a lag of 45°.
    # Metal reverses the electric field and not the magnetic one.
    solved = sign * scattered * 1j
    gain = channel.paths(SITE_A, fr.Layout([25]), point).gain[0]
    assert abs(np.degrees(np.angle(gain / solved))) < degrees


def test_the_integral_has_the_same_phase():
    gain = channel.paths(MAST, PLATES, PLACES.reshape(-1, 2)).gain
    fields = near.plate_fields(MAST, PLATES, PLACES.reshape(-1, 2)).T
    assert abs(fields / np.sqrt(WATTS) - gain).max() < 0.12 * abs(gain).max()


def test_each_bounce_has_the_delay_and_the_directions_of_its_broken_line():
    paths = channel.paths(MAST, PLATES, (100, -150), ground="wet ground")
    tx, rx = np.array([0, -50, 25]), np.array([100, -150, 1.5])

    def leg(end, plate, bounces):
        """Its length, and its direction at the end, by way of a spot on the ground."""
        spot = (end + (plate - end) * end[2] / (end[2] + plate[2])) * (1, 1, 0)
        first = (spot if bounces else plate) - end
        rest = np.linalg.norm(plate - spot) if bounces else 0
        return np.linalg.norm(first) + rest, first / np.linalg.norm(first)

    for index in range(12):
        plate = np.array([PLATES.x[index // 4], 0, 10])
        (dt, departure), (dr, arrival) = leg(tx, plate, index & 2), leg(rx, plate, index & 1)
        assert paths.delay[index] * C == pytest.approx(dt + dr)
        assert paths.departure[index] == pytest.approx(departure)
        assert paths.arrival[index] == pytest.approx(arrival)
    np.testing.assert_allclose(paths.gain[::4], channel.paths(MAST, PLATES, (100, -150)).gain)


@pytest.mark.parametrize("polarisation", ["vertical", "horizontal"])
def test_the_four_paths_add_up_to_the_grounds_power(polarisation):
    gain = channel.paths(MAST, PLATES, PLACES, ground="concrete", polarisation=polarisation).gain
    watts = waves.ground_power(MAST, PLATES, PLACES, material="concrete", polarisation=polarisation)
    each = gain.reshape(4, 6, 3, 4).sum(axis=-1)
    np.testing.assert_allclose(WATTS * (abs(each) ** 2).sum(axis=-1), watts)


def test_paths_at_each_frequency_give_the_mean_over_a_band():
    nodes, weights = np.polynomial.legendre.leggauss(40)
    gains = [channel.paths(MAST, PLATES, PLACES, frequency=C / 0.125 + 1e8 * n).gain for n in nodes]
    mean = np.tensordot(weights / 2, abs(np.sum(gains, axis=-1)) ** 2, 1)
    np.testing.assert_allclose(WATTS * mean, fr.band_power(MAST, PLATES, PLACES, 2e8), rtol=1e-4)


@pytest.mark.parametrize("ground", [None, "wet ground"])
def test_no_places_give_no_paths(ground):
    paths = channel.paths(MAST, PLATES, np.empty((0, 2)), ground=ground)
    assert channel.matrix(paths).shape == (0, 1, 1, 1)


@pytest.mark.parametrize(
    ("scene", "options", "message"),
    [
        (SITE_D, {"ground": "wet ground"}, "give the scene heights"),
        (MAST, {"ground": "mud"}, "material must be"),
        (MAST, {"ground": True}, "material must be"),
        (MAST, {"polarisation": "slant"}, "polarisation must be"),
        (MAST, {"frequency": 2.4}, "frequency must be in hertz"),
        (PLATES, {}, "scene must be a Scene"),
    ],
)
def test_bad_requests_are_refused(scene, options, message):
    with pytest.raises(ValueError, match=message):
        channel.paths(scene, PLATES, PLACES, **options)


def test_an_extrapolated_ground_is_doubted_at_the_frequency_asked_for():
    with pytest.warns(fr.ModelWarning, match="extrapolated to 28 GHz"):
        channel.paths(MAST, PLATES, PLACES, ground="wet ground", frequency=28e9)
