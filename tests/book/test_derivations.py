"""The number that checks each "derive it" exercise, found by brute force."""

import re
from dataclasses import replace

import numpy as np
import pytest
from book.chapters import CHAPTERS, text_of
from scipy.optimize import brentq

import flexreflector as fr
from flexreflector import flexible, lobes, model, movable
from flexreflector.examples import SITE_A, SITE_B, SITE_C, SITE_D

RX = SITE_A.target.center


def wide(scene, width):
    return replace(scene, plate=fr.Plate(width, scene.plate.height))


def four_sources():
    return abs(np.exp(2j * np.pi * np.array([-3, -1, 1, 3]) / 8 * 10 * 0.15).mean()) ** 2


def small_plate_polarised_vertically():
    x = np.linspace(0, 100, 100_001)
    obliquity = np.cos(model.incidence_angle(SITE_A, x)) ** 2
    return x[np.argmax(obliquity / model.distance_product(SITE_A, x, RX))]


def gain_of_a_full_rail():
    watts = model.plate_power(SITE_A, 25 + 1.25 * np.arange(-100, 101), 0, RX)
    return 10 * np.log10(watts.sum() / watts[100])


def longest_area():
    def spare(length):
        corners = fr.Rectangle((100, -75), (length, 10)).corners
        delta = model.deflection(SITE_C, np.linspace(38, 42, 4001), 0, corners[:, None])
        return 0.1 - np.abs(delta).max(axis=0).min()

    return brentq(spare, 1, 40)


def widest_neighbours():
    def gap(width):
        return np.ptp(movable.lobe_edges(wide(corner, width))) - width

    corner = replace(SITE_D, target=fr.Point(50, -125))
    return brentq(gap, 1, 3)


def distance_at_which_the_peak_splits():
    def dip(apart):
        scene = replace(SITE_A, tx=(0, -30), target=fr.Point(apart, -30))
        return np.diff(np.log(flexible.aimed_power(scene, apart / 2 + np.array([0, 0.1]))))[0]

    return brentq(dip, 10, 100)


def spacing_at_60_m():
    return flexible.spacing(SITE_A, 60, flexible.rotation(SITE_A, 60, RX), RX)


def widest_balanced_plate():
    omega = flexible.balanced_rotation(SITE_C, 50)
    return brentq(lambda width: lobes.least_array_factor(wide(SITE_C, width), 50, omega)[0], 1, 3)


def best_fixed_plate():
    scenes = (wide(SITE_B, width) for width in np.linspace(0.5, 1.5, 400))
    return fr.to_dbm(max(model.plate_power(scene, 0, 0, (100, -60)) for scene in scenes))


def outer_edge_of_six_lobes():
    s = np.linspace(-0.5, 0.5, 20_001)
    return sum(abs(np.exp(2j * np.pi * s * (m + 0.5)).mean()) ** 2 for m in range(6))


def half_a_radian_at_the_edge():
    return abs(np.exp(-0.5j * np.linspace(-1, 1, 20_001) ** 2).mean()) ** 2


def best_height_on_a_sagging_bracket():
    mast, rx = replace(SITE_D, heights=fr.Heights(25, 10, 1.5)), (0, -150)
    sagged = fr.Layout(0, tilt=np.radians(1) - (np.arctan(15 / 50) - np.arctan(8.5 / 150)) / 2)

    def watts(height):
        return fr.received_power(replace(mast, plate=fr.Plate(1.25, height)), sagged, rx)

    return max(np.arange(1, 2.1, 0.005), key=watts)


def metal_that_matches_the_wall():
    def lead(area):
        scene = replace(SITE_A, plate=fr.Plate(area**0.5, area**0.5))
        return model.plate_power(scene, 25, 0, RX) / fr.waves.wall_power(SITE_A, RX) - 1

    return brentq(lead, 1, 5)


def cylinder():
    """The sum over a strip of it, whose edges fade out so that they add no ripple."""
    u = np.linspace(-80, 80, 400_001)
    field = np.exp(-2j * np.pi / 0.125 * u**2 / 10 - (u / 20) ** 2).sum() * (u[1] - u[0])
    return 4 * np.pi * abs(field * 0.625 / 0.125) ** 2


def best_beamwidth():
    def gain(width):
        edge = np.tan(np.radians(11)), 1, 0
        return fr.Antenna(np.radians(width)).gain(edge) / width**2

    return max(np.linspace(10, 30, 1001), key=gain)


def correlation_across_the_coherence_bandwidth():
    x = np.array([-42, -31, -17, -9, 2, 14])
    paths = fr.channel.paths(SITE_A, fr.Layout(x, omega=flexible.rotation(SITE_A, x, RX)), RX)
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random((100_000, 6)))
    offsets = [0, 1 / (2 * np.pi * fr.channel.delay_spread(paths))]
    here, there = fr.channel.frequency_response(replace(paths, gain=paths.gain * turns), offsets).T
    return abs(np.vdot(here, there) / np.vdot(here, here))


def cost_of_a_ripple():
    watts = 10**1.5 * 1e-3 * (1 + np.cos(2 * np.pi * np.arange(1000) / 1000))
    return 15 - fr.link.effective_dbm(watts, 0)


def ratio_of_two_streams():
    def steering(count, u):
        return np.exp(1j * np.pi * np.arange(count) * u)

    u = brentq(lambda u: abs(steering(4, u).mean()) - 0.9, 0, 0.5)
    H = np.ones((4, 8)) + np.exp(0.7j) * np.outer(steering(4, u), steering(8, 2 / 8))
    first, second, *_ = np.linalg.svd(H, compute_uv=False)
    return 20 * np.log10(first / second)


def gain_with_errors_of_phase():
    errors = np.random.default_rng(0).normal(0, np.radians(30), (100_000, 5))
    return 10 * np.log10(np.mean(abs(np.exp(1j * errors).sum(axis=1)) ** 2) / 5)


@pytest.mark.parametrize(
    ("chapter", "answer"),
    [
        (1, four_sources),
        (2, small_plate_polarised_vertically),
        (3, gain_of_a_full_rail),
        (4, longest_area),
        (5, widest_neighbours),
        (6, distance_at_which_the_peak_splits),
        (7, spacing_at_60_m),
        (8, widest_balanced_plate),
        (9, best_fixed_plate),
        (10, outer_edge_of_six_lobes),
        (11, half_a_radian_at_the_edge),
        (12, best_height_on_a_sagging_bracket),
        (13, correlation_across_the_coherence_bandwidth),
        (14, cost_of_a_ripple),
        (15, cylinder),
        (16, ratio_of_two_streams),
        (17, gain_with_errors_of_phase),
        (18, metal_that_matches_the_wall),
        (19, best_beamwidth),
    ],
)
@pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")
def test_the_check_is_right_to_its_last_digit(chapter, answer):
    (name,) = [name for name in CHAPTERS if name.startswith(f"{chapter:02}-")]
    check = re.search(r"> \*Check:\* (.*)", text_of(name, "markdown"))[1]
    number = re.search(r"−?\d+\.(\d+)", check)
    assert answer() == pytest.approx(float(number[0].replace("−", "-")), abs=10 ** -len(number[1]))
