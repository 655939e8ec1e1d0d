"""Traced levels against calculations of the wave itself, with powers summed as users sum them."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.special import fresnel

from flexreflector.town import Town, paths
from flexreflector.waves import knife_edge_loss_db
from flexreflector.waves.materials import permittivity
from flexreflector_book import fullwave

# So far above the ground that its bounces are weak, and are told apart by their directions.
UP = 3000.0


def traced_db(town, tx, rx, wavelength, **options):
    """Relative to free space, without the paths that come by the ground."""
    found = paths(town, tx, rx, wavelength, **options)
    distance = np.linalg.norm(np.subtract(rx, tx))
    is_short = found.delay * 299_792_458 < 1.5 * distance
    power = (np.abs(found.gain[is_short]) ** 2).sum()
    return 10 * np.log10(power) + 20 * np.log10(4 * np.pi * distance / wavelength)


def wave_db(wavelength, depth, before, mast, after, height, polarisation):
    """A line source's field u, carried past a concrete roof at z = 0 by its angular spectrum.

    On the roof u′ = jkcu. So w = u′ − jkcu vanishes there, and is carried with its odd image.
    """
    k, step = 2 * np.pi / wavelength, wavelength / 8
    count = 2 ** int(np.log2(240 / step))
    z = (np.arange(count) - count / 2 + 0.5) * step
    sine = np.fft.fftfreq(count, step) * wavelength
    # Steep waves are faded out, or they would wrap round the window.
    onwards, shallow = -1j * k * np.conj(np.sqrt(1 - sine**2 + 0j)), np.exp(-((sine / 0.7) ** 8))
    epsilon = permittivity(wavelength, "concrete").real
    c = np.sqrt(epsilon - 1) / (epsilon if polarisation == "vertical" else 1)

    def carried(field, distance):
        return np.fft.ifft(np.fft.fft(field) * shallow * np.exp(onwards * distance))

    r = np.hypot(before, z - mast)
    arriving = np.exp(-1j * k * r - (z / 15) ** 8) / np.sqrt(r)
    w = (np.gradient(arriving, step) - 1j * k * c * arriving) * (z > 0)
    # With this weight the trapezium rule is exact for a constant w.
    terms = (
        carried(w - w[::-1], depth)
        * np.exp(-1j * k * c * z)
        * 2
        * np.tan(k * c * step / 2)
        / (k * c)
    )
    leaving = (terms / 2 - np.cumsum(terms[::-1])[::-1]) * np.exp(1j * k * c * z) * (z > 0)
    at = np.abs(z - height).argmin()
    return 20 * np.log10(abs(carried(leaving, after)[at] / carried(arriving, depth + after)[at]))


def row(depth, turn=0):
    outline = shapely.box(0, -9000, depth, 9000)
    return Town([(shapely.affinity.rotate(outline, turn, origin=(0, 0)), UP)])


@pytest.mark.parametrize("mast", [-1.5, -0.5, 0, 0.1, 0.5, 1.5, 2.5, 3.5, 6.5])
@pytest.mark.parametrize(
    ("wavelength", "depth", "polarisation"),
    [
        (0.0545, 4, "vertical"),
        (0.0545, 12, "horizontal"),
        (0.33, 8, "vertical"),
        (0.0545, 20, "vertical"),
        (0.0107, 1, "vertical"),
    ],
)
def test_a_wave_bends_over_both_edges_of_a_roof(wavelength, depth, polarisation, mast):
    ends = (-38, 0, UP + mast), (depth + 38, 0, UP - 2)
    wave = wave_db(wavelength, depth, 38, mast, 38, -2, polarisation)
    assert traced_db(row(depth), *ends, wavelength, polarisation=polarisation) == pytest.approx(
        wave, abs=1.5
    )


def test_a_roof_that_is_crossed_obliquely():
    # The wave is that of the cross-section, with a wavenumber smaller by the slant's cosine.
    slant = np.cos(np.radians(50))
    ends = (-30 / slant, 0, UP - 1), (34 / slant, 0, UP - 2)
    wave = wave_db(0.05 / slant, 4, 30, -1, 30, -2, "horizontal")
    assert traced_db(row(4, 50), *ends, 0.05, polarisation="horizontal") == pytest.approx(
        wave, abs=1
    )


@pytest.mark.parametrize(("polarisation", "along"), [("vertical", "E"), ("horizontal", "H")])
def test_round_a_metal_pillar_as_the_method_of_moments_has_it(polarisation, along):
    """The wave bends round two corners on each side, by tens of degrees."""
    corners = np.array([0, 6, 6 + 10j, 10j, 0])
    nodes = np.concatenate([np.linspace(a, b, 150)[:-1] for a, b in pairwise(corners)] + [[0]])
    metal, tx = fullwave.Conductors([nodes], 1.03, along), -12 + 4j
    currents = metal.currents(lambda at: fullwave.green(metal.k, abs(at - tx)))
    places = np.array([16 + 1j, 14 + 2j, 20 + 3j, 12 + 9j])
    free = fullwave.green(metal.k, abs(places - tx))
    solved = 1 + metal.radiation(places) @ currents / free
    pillar = Town([(shapely.box(0, 0, 6, 10), 2 * UP)])
    points = np.column_stack([places.real, places.imag, np.full(4, UP)])
    found = paths(pillar, (-12, 4, UP), points, 1.03, material="metal", polarisation=polarisation)
    traced = (
        np.abs(found.gain.sum(axis=1, where=found.delay < 1e-6)) * 2 * metal.k * abs(places - tx)
    )
    assert 20 * np.log10(traced) == pytest.approx(20 * np.log10(abs(solved)), abs=1.5)


@pytest.mark.parametrize("nu", [-1.2, -0.6, -0.1, -1e-5, 1e-5, 0.1, 1])
def test_summed_powers_follow_the_knife_edge_across_a_shadows_edge(nu):
    screen = Town([(shapely.Polygon([(0, 0), (-30, -9000), (30, -9000)]), 2 * UP)])
    aside = -nu * np.sqrt(0.1 * 100 / 4)
    traced = traced_db(screen, (-100, aside, UP), (100, aside, UP), 0.1)
    assert traced == pytest.approx(-knife_edge_loss_db(nu), abs=0.3)


@pytest.mark.parametrize("width", [0.5, 1, 2, 3])
def test_a_wall_narrower_than_its_fresnel_zone_reflects_as_an_aperture(width):
    pier = Town([(shapely.box(-width / 2, 60, width / 2, 70), 2 * UP)])
    found = paths(pier, (-5, 0, UP), (5, 0, UP), 0.1, material="metal")
    is_reflected = np.abs(found.delay * 299_792_458 - 120.4) < 1
    over_a_mirror = (np.abs(found.gain[is_reflected] * 4 * np.pi * 120.4 / 0.1) ** 2).sum()
    aperture = 2 * np.sum(np.square(fresnel(width / 2 * np.sqrt(2 / (0.1 * 30)))))
    assert 10 * np.log10(over_a_mirror / aperture) == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize("aside", [0, 0.3, 1.5])
@pytest.mark.parametrize("slant", [1, 2])
def test_a_roofs_inner_corner_leaves_no_hole(slant, aside):
    """Keller's law misses both eaves there. The boundary wave's integral along them does not."""
    tx, rx, k = np.array([-60, 0, UP + 10]), np.array([30, aside, UP - 12]), 2 * np.pi / 0.1

    def both_db(slant):
        outline = [(-50, -12), (12 * slant, -12), (0, 0), (12 * slant, 12), (-50, 12)]
        found = paths(Town([(outline, UP)]), tx, rx, 0.1, polarisation="horizontal")
        is_over = (found.arrival[:, 2] > 0.2) & (np.abs(found.arrival[:, 1]) < 0.2)
        y = np.linspace(-12, 12, 20_001)
        eave = np.column_stack([slant * np.abs(y), y, np.full(len(y), UP)])
        legs = [eave - end for end in (tx, rx)]
        s, r = (np.linalg.norm(leg, axis=1) for leg in legs)
        bend = (np.cross(*legs) * np.gradient(eave, axis=0)).sum(axis=1)
        bend /= s * r * (s * r + (legs[0] * legs[1]).sum(axis=1))
        wave = np.sum(bend * np.exp(-1j * k * (s + r) - (y / 8) ** 8))
        return 10 * np.log10([(np.abs(found.gain[is_over]) ** 2).sum(), abs(wave) ** 2])

    traced, integral = both_db(slant) - both_db(0)
    assert traced == pytest.approx(integral, abs=4)
