"""Each limit alone. In the guarantee's sums, one limit's slack can hide another's fault."""

import numpy as np
import pytest
import shapely
from sites import BEST_KNOWN

import flexreflector as fr
from flexreflector.coverage.field import FarSources
from flexreflector.coverage.limits import InCells, beam_limits, in_boxes, sinc_limits
from flexreflector.examples import SITE_D

MAST = BEST_KNOWN["mast"].scene


@pytest.mark.parametrize(("across", "up"), [(0, 0), (7, 0.5), (2, 30)])
def test_the_beams_limits_multiply_as_taylor_series_do(across, up):
    sources, factorials = FarSources.of(MAST, fr.Layout([0])), np.array([1, 1, 2])
    series = [
        np.array(sinc_limits(z)) * (np.pi * side / MAST.wavelength) ** np.arange(3) / factorials
        for z, side in [(across, MAST.plate.width), (up, MAST.plate.height)]
    ]
    product = np.convolve(*series)[:3] * factorials
    assert beam_limits(sources, across, up) == pytest.approx(product)


def test_a_cells_area_and_nearest_distance():
    cells = np.random.default_rng(0).uniform(-20, 20, (2, 3, 100)) + [[[60]], [[-90]]]
    limits = InCells(FarSources.of(SITE_D, fr.Layout([5]), axes=2), cells)
    outlines = shapely.polygons(cells.T)
    assert limits.twice_area == pytest.approx(2 * shapely.area(outlines))
    distance = shapely.distance(outlines, shapely.Point(5, 0))
    assert (limits.nearest <= distance + 1e-9).all()
    assert (limits.nearest > 0.95 * distance).all()


def test_the_plane_error_covers_the_kink_in_a_plates_own_plane():
    random, turn = np.random.default_rng(0), -1.0
    sources = FarSources.of(SITE_D, fr.Layout([-25], omega=[turn]), axes=2)
    in_plane = (-25, 0) + 100 * np.array([np.cos(turn), np.sin(turn)])
    cells = in_plane[:, None, None] + random.uniform(-1e-4, 1e-4, (2, 3, 300))
    limits, shares = InCells(sources, cells), random.dirichlet([1] * 3, 200)
    inside = sources.rays(*np.einsum("cvn,sv->csn", cells, shares)).amplitude[0]
    error = np.abs(inside - shares @ limits.rays.amplitude[0]).max(axis=0)
    assert limits.edge_on.sum() > 100
    assert (error <= limits.plane_error(limits.curvature)[0]).all()


def test_the_second_sinc_lowers_a_boxs_ceiling_only_if_the_tilt_is_fixed():
    corners = np.zeros((4, 1, 1))  # one tiny box, whose upright plate shines into the ground
    sources = FarSources(MAST, corners, corners)
    rays, tiny = sources.rays(np.array([0.0]), np.array([-150.0])), np.full((1, 1), 1e-6)
    upright, tilted = (in_boxes(sources, rays, tiny, tiny, free)[0] for free in (False, True))
    assert np.abs(np.sinc(rays.up.argument / np.pi)).max() <= upright < 0.3
    assert tilted == 1
