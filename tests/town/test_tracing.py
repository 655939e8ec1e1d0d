import tracemalloc

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from towns import district, prisms

from flexreflector.town import Town, paths

WAVELENGTH = 0.1
SHED = shapely.box(-2, -2, 2, 2)
K = 2 * np.pi / WAVELENGTH


def gain_db(found):
    return 10 * np.log10((np.abs(found.gain) ** 2).sum(axis=-1))


def of_length(found, metres):
    (index,) = np.flatnonzero(np.abs(found.delay * 299_792_458 - metres) < 1e-6)
    return found.gain[index]


def test_an_empty_town_is_the_two_ray_model():
    found = paths(Town([]), (0, 0, 10), (40, 0, 2), WAVELENGTH, polarisation="horizontal")
    direct, bounced = np.hypot(40, 8), np.hypot(40, 12)
    epsilon, cosine = 15 * 2.998**-0.1 - 17.98j * 0.035 * 2.998**0.63, 12 / bounced
    root = np.sqrt(epsilon - 1 + cosine**2)
    factors = np.array([1, (cosine - root) / (cosine + root)])
    lengths = np.array([direct, bounced])
    assert found.gain == pytest.approx(
        factors * np.exp(-1j * K * lengths) / (2 * K * lengths), rel=1e-3
    )
    assert found.departure[1] == pytest.approx(np.array([40, 0, -12]) / bounced)
    assert found.arrival[1] == pytest.approx(np.array([-40, 0, -12]) / bounced)


def test_the_air_takes_15_db_from_a_kilometre_at_60_ghz():
    ends = (0, 0, 5), (1000, 0, 5)  # the first is on the shed's roof
    free, damped = (paths(Town([(SHED, 3)]), *ends, 0.005, air=air) for air in (False, True))
    assert gain_db(free) - gain_db(damped) == pytest.approx(15, abs=0.5)


def test_a_metal_wall_gives_its_image_ray_times_minus_one():
    wall = Town([(shapely.box(-500, 20, 500, 30), 100)])
    found = paths(wall, (0, 0, 5), (30, 0, 5), WAVELENGTH, material="metal")
    assert of_length(found, 50) == pytest.approx(-np.exp(-50j * K) / (100 * K), rel=1e-3)


@pytest.mark.parametrize(("polarisation", "sign"), [("vertical", -1), ("horizontal", 1)])
@pytest.mark.parametrize("degrees", [235, 250, 262])
def test_a_metal_corner_agrees_with_keller(polarisation, sign, degrees):
    # The wedge's first face runs along +x. Both ends are far from it, and from the shadow's edge.
    block, n = Town([(shapely.box(0, -900, 900, 0), 5000)]), 1.5
    incoming, outgoing = np.radians([30, degrees])
    tx, rx = ((r * np.cos(a), r * np.sin(a), 50) for r, a in [(200, incoming), (150, outgoing)])
    found = paths(block, tx, rx, WAVELENGTH, material="metal", polarisation=polarisation)
    terms = [
        1 / (np.cos(np.pi / n) - np.cos(angle / n))
        for angle in (outgoing - incoming, outgoing + incoming)
    ]
    keller = np.sin(np.pi / n) / (n * np.sqrt(2j * np.pi * K)) * (terms[0] + sign * terms[1])
    exact = keller * np.exp(-350j * K) / (2 * K * np.sqrt(200 * 150 * 350))
    assert of_length(found, 350) == pytest.approx(exact, rel=0.02)


def test_the_field_is_continuous_across_a_shadows_edge():
    block = Town([(shapely.box(50, -900, 900, 0), 5000)])
    found = paths(block, (0, -50, 50), [(100, 50 + side, 50) for side in (-1e-3, 1e-3)], WAVELENGTH)
    is_level = np.abs(found.departure[..., 2]) < 1e-6
    dark, lit = np.abs((found.gain * is_level).sum(axis=-1)) * 2 * K * np.hypot(100, 100)
    assert dark == pytest.approx(lit, rel=0.01)
    assert dark == pytest.approx(0.5, abs=0.03)


def test_a_street_corner_agrees_with_sionna():
    # Mean path gains by Sionna RT 2.2.0, with its wedges corrected to agree with Keller's.
    boxes = [
        (-90, 10, -10, 100, 18),
        (10, 10, 70, 100, 15),
        (-90, -50, -10, -10, 15),
        (10, -50, 70, -10, 21),
    ]
    town = Town([(shapely.box(*box[:4]), box[4]) for box in boxes])
    places = [(-6, 40, 1.5), (-6, 70, 1.5), (0, 55, 1.5), (6, 40, 1.5), (6, 70, 1.5)]
    found = paths(town, (-70, -3, 6), places, 299_792_458 / 3.5e9)
    assert gain_db(found) == pytest.approx([-102.3, -123.48, -122.17, -119.1, -123.52], abs=1)


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_swapping_the_ends_changes_nothing(seed):
    ends = [(-45, -8, 9), (50, 12, 1.5)]
    clear = shapely.MultiPoint([end[:2] for end in ends]).buffer(2)
    town = prisms(district(16, seed, spacing=35, keep_clear=clear))
    there, back = (gain_db(paths(town, *pair, WAVELENGTH)) for pair in (ends, ends[::-1]))
    assert there == pytest.approx(back, abs=0.2)


def test_the_joint_between_two_houses_diffracts_nothing():
    whole = Town([(shapely.box(-40, 20, 40, 30), 12)])
    row = Town([(shapely.box(x, 20, x + 20, 30), 12) for x in range(-40, 40, 20)])
    one, four = (paths(town, (-17, 0, 5), (23, 3, 2), WAVELENGTH) for town in (whole, row))
    assert four.gain.shape == one.gain.shape
    assert four.gain == pytest.approx(one.gain)


def test_places_keep_their_shape_and_one_indoors_gets_nothing():
    court = shapely.box(0, 0, 60, 60).difference(shapely.box(20, 20, 40, 40))
    found = paths(
        Town([(court, np.inf)]), (25, 25, 5), [[(30, 35, 2), (10, 10, 2)]] * 3, WAVELENGTH
    )
    assert found.gain.shape[:2] == (3, 2)
    assert found.gain[:, 0].any()
    assert not found.gain[:, 1].any()
    assert paths(Town([]), (0, 0, 1), np.zeros((0, 3)), WAVELENGTH).gain.shape == (0, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Town([([(0, 0), (1, 1)], 5)]), r"buildings\[0\]'s outline must list three"),
        (lambda: Town([([(0, 0), (1, 1), (1, 0), (0, 1)], 5)]), "cross itself"),
        (lambda: Town([(shapely.box(0, 0, 1, 1), -5)]), "height must be a length"),
        (lambda: Town([shapely.box(0, 0, 1, 1)]), r"pair \(outline, height\)"),
        (lambda: paths([], (0, 0, 1), (9, 0, 1), 0.1), "must be a Town"),
        (lambda: paths(Town([]), (0, 0), (9, 0, 1), 0.1), "tx must have shape"),
        (lambda: paths(Town([]), (0, 0, 1), (9, 0, -1), 0.1), "below the ground"),
        (lambda: paths(Town([(SHED, 3)]), (0, 0, 1), (9, 0, 1), 0.1), r"inside buildings\[0\]"),
        (lambda: paths(Town([]), (0, 0, 1), (0, 0, 1), 0.1), "at the transmitter"),
        (lambda: paths(Town([]), (0, 0, 1), (9, 0, 1), 3.5e9), "wavelength must be in metres"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_mast_above_a_village_needs_little_memory():
    """Every wall is in view from there, so each launched ray branches at each of them."""
    clear = shapely.MultiPoint([(0, 0), (60, 0)]).buffer(6)
    village = prisms(district(300, spacing=14, heights=(5, 6), keep_clear=clear))
    tracemalloc.start()
    found = paths(village, (0, 0, 30), (60, 0, 1.5), 0.086)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.gain.any()
    assert peak < 200e6
