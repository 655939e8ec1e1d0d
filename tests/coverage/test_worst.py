from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from sites import BEST_KNOWN, RIVAL, grid, raised, random_layout, random_site

import flexreflector as fr
from flexreflector import targets
from flexreflector.coverage import cells
from flexreflector.coverage import worst as proof
from flexreflector.coverage.combining import COMBINERS
from flexreflector.coverage.field import Sources
from flexreflector.coverage.limits import InCells, sinc_limits
from flexreflector.coverage.power import joint_power
from flexreflector.examples import SITE_A, SITE_C, SITE_D

seeds = st.integers(0, 10**6)


def varied_site(seed, kind, heights):
    scene = random_site(seed, kind)
    scene = replace(scene, bandwidth=0.04 * 299_792_458 / scene.wavelength)
    return raised(scene, seed) if heights else scene


def check_guarantee(scene, layout, combine, tol_db):
    """Compare the proof with dense samples. Returns the worst case in dBm."""
    worst = fr.worst_case(scene, layout, combine=combine, tol_db=tol_db)
    sampled = fr.to_dbm(fr.received_power(scene, layout, grid(scene.target, 201), combine=combine))
    there = fr.to_dbm(fr.received_power(scene, layout, worst.location, combine=combine))
    assert shapely.Polygon(scene.target.corners).distance(shapely.Point(worst.location)) < 1e-9
    if worst.dbm == -np.inf:
        assert there <= sampled.max() - 59.9
    else:
        assert there == pytest.approx(worst.dbm, abs=1e-6)
        assert worst.dbm - tol_db <= worst.guaranteed_dbm <= min(sampled.min(), worst.dbm)
        assert worst.dbm > sampled.max() - 60
    return worst.dbm


@pytest.mark.parametrize("heights", [False, True])
@pytest.mark.parametrize("combine", COMBINERS)
@pytest.mark.parametrize("seed", range(12))
def test_no_sample_falls_below_the_guarantee(seed, combine, heights):
    scene = varied_site(seed, ["rectangle", "polygon"][seed % 2], heights)
    layout, tol_db = random_layout(scene, seed, 2 + seed % 4), [0.01, 1][seed % 3 == 0]
    # A null proves little, so the target shrinks until it holds none.
    centre = np.array(scene.target.center)
    for _ in range(12):
        if check_guarantee(scene, layout, combine, tol_db) > -np.inf:
            return
        if not fr.received_power(scene, layout, centre, combine=combine):
            layout = fr.Layout(layout.x[1:], omega=layout.omega[1:], tilt=layout.tilt[1:])
        scene = replace(scene, target=fr.Polygon(centre + (scene.target.corners - centre) / 2))
    pytest.fail("every target held a null")


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_the_guarantee_where_many_places_are_nearly_the_weakest(name):
    scene, layout, combine, _ = BEST_KNOWN[name]
    assert check_guarantee(scene, layout, combine, 0.3) > -80


def random_triangles(scene, random):
    depth, centre = -scene.target.center[1], np.array(scene.target.center)[:, None, None]
    sizes = depth * 10 ** random.uniform(-4, -0.7, (2, 1, 200))
    middles = centre + depth * random.uniform(-0.6, 0.6, (2, 1, 200))
    return middles + sizes * random.uniform(-1, 1, (2, 3, 200))


@pytest.mark.parametrize("heights", [False, True])
@pytest.mark.parametrize("combine", COMBINERS)
@given(seeds, st.sampled_from([0, 1.2]), st.sampled_from([0, 10]))
def test_cell_bounds_hold_inside_any_triangle(combine, heights, seed, extra_turn, gap):
    scene, random = varied_site(seed, "rectangle", heights), np.random.default_rng(seed)
    near, out = random_layout(scene, seed, 3), random.normal(0, 0.01, 3)
    x = near.x + gap * scene.plate.width * np.arange(3)
    layout = fr.Layout(x, omega=near.omega + [extra_turn, 0, 0], tilt=near.tilt)
    triangles = random_triangles(scene, random)
    bounds = cells.bounds(Sources.of(scene, layout, out, axes=2), triangles, COMBINERS[combine])
    inside = np.einsum("cvn,sv->nsc", triangles, random.dirichlet([0.7] * 3, 60))
    size = np.sqrt(joint_power(Sources.of(scene, layout, out), inside, combine))
    assert (bounds.lower <= size.min(axis=1) * (1 + 1e-9)).all()
    assert (bounds.upper >= size.max(axis=1) * (1 - 1e-9)).all()
    assume(size.min(axis=1).any())  # close plates may have no assured floor anywhere
    assert (bounds.lower > 0.9 * size.min(axis=1)).any()


@pytest.mark.parametrize("heights", [False, True])
@given(seeds)
def test_each_limit_holds_against_finite_differences(heights, seed):
    """The sums have slack that would hide a limit a little too low, so try each alone."""
    scene, random = varied_site(seed, "rectangle", heights), np.random.default_rng(seed)
    sources = Sources.of(scene, random_layout(scene, seed, 2), axes=2)
    triangles = random_triangles(scene, random)
    limits, step, noise = InCells(sources, triangles), 0.02, 1e-7 * sources.wavenumber
    phase_slope, phase_curvature = limits.phases_from_middle()[2:]
    for edge in range(3):
        spot = np.einsum("cvn,v->cn", triangles, 0.05 + 0.85 * random.dirichlet([1] * 3))
        line = spot[:, None] + limits.edges[:, edge, None] * np.array([[-step], [0], [step]])
        rays = sources.rays(*line)
        middle = np.hypot(np.hypot(line[0] - sources.x.mean(), line[1]), sources.dz)
        own = limits.size, limits.slope, limits.curvature
        for values, (size, slope, curvature) in [
            (rays.amplitude * np.sign(rays.cos_out) / limits.peak[:, None], own),
            (sources.wavenumber * (rays.distance - middle), (np.inf, phase_slope, phase_curvature)),
            (
                np.sinc(np.diff(sources.half_band * sources.phases(rays), axis=0) / np.pi),
                next(limits.overlap_limits()),
            ),
        ]:
            assert (np.abs(values[:, 1]) <= size).all()
            assert (np.abs(values[:, 2] - values[:, 0]) / (2 * step) <= slope + noise).all()
            assert (np.abs(np.diff(values, 2, axis=1)[:, 0]) / step**2 <= curvature + noise).all()


def test_the_sincs_limits_hold_beyond_each_point():
    z = np.linspace(0, 60, 60_001)
    curve = np.sinc(z / np.pi)
    for limit in sinc_limits(z):
        assert (np.maximum.accumulate(np.abs(curve)[::-1])[::-1] <= limit + 1e-6).all()
        curve = np.gradient(curve, z)


def test_a_plane_misses_a_bowl_by_the_stated_share():
    corners = np.array([(0, 0), (1, 0), (0.5, 0.75**0.5)])
    bowl = ((corners - corners.mean(axis=0)) ** 2).sum(
        axis=1
    ) / 2  # its curvature is 1 on each edge
    assert bowl.mean() <= InCells.PLANE_ERROR <= 4 / 3 * bowl.mean() + 1e-12


def test_a_null_line_between_grid_points_is_found():
    layout = fr.Layout(x=[50])
    worst = fr.worst_case(SITE_C, layout)
    assert worst.dbm == worst.guaranteed_dbm == -np.inf
    lobes = 10 * fr.model.deflection(SITE_C, 50, 0, worst.location)
    assert lobes == pytest.approx(round(lobes), abs=0.003)


@pytest.mark.parametrize(("depth_db", "is_null"), [(59.9, False), (60.1, True)])
def test_a_null_starts_60_db_below_the_strongest_point(depth_db, is_null):
    layout = fr.Layout(x=[25])
    x = np.linspace(85, 130, 400_001)
    dbm = fr.to_dbm(fr.received_power(SITE_A, layout, np.c_[x, np.full_like(x, -150)]))
    right = x[np.argmax(dbm < dbm.max() - depth_db)]
    strip = replace(SITE_A, target=fr.Rectangle(((85 + right) / 2, -150), (right - 85, 1e-5)))
    assert (fr.worst_case(strip, layout).dbm == -np.inf) == is_null


def test_a_concave_target_is_not_judged_by_its_hull():
    def ray(degrees, reach):
        return 25 + reach * np.sin(np.radians(degrees)), -reach * np.cos(np.radians(degrees))

    # One plate's power falls with distance, so the weakest place cannot be in the far notch.
    chevron = fr.Polygon([ray(24, 100), ray(26.5, 110), ray(29, 100), ray(26.5, 180)])
    scene, layout = replace(SITE_A, target=chevron), fr.Layout(x=[25])
    sampled = fr.to_dbm(fr.received_power(scene, layout, grid(chevron)))
    assert fr.worst_case(scene, layout).dbm == pytest.approx(sampled.min(), abs=0.01)
    points = targets.scatter(chevron, 5000)
    assert shapely.contains_xy(shapely.Polygon(chevron.vertices), *points.T).all()
    assert points.mean(axis=0) == pytest.approx(chevron.center, abs=0.1)


def test_a_known_coherent_layout():
    assert fr.violations(SITE_D, RIVAL) == []
    assert fr.worst_case(SITE_D, RIVAL, combine="coherent").dbm == pytest.approx(-77.74, abs=0.01)


def test_a_proof_that_is_cut_short_warns_and_stays_true(monkeypatch):
    scene, layout, _, dbm = BEST_KNOWN["mast"]
    monkeypatch.setattr(proof, "MAX_WORK", 10_000)
    with pytest.warns(fr.ModelWarning, match="true but loose"):
        worst = fr.worst_case(scene, layout)
    assert dbm - 6 < worst.guaranteed_dbm < dbm - 0.01 < worst.dbm
