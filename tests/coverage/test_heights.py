from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import BEST_KNOWN, needed_gaps, raised, random_layout, random_site
from vector_model import axes, in_space, patch_field

import flexreflector as fr
from flexreflector.coverage import geometry, mounting
from flexreflector.coverage.combining import COMBINERS, NARROWBAND
from flexreflector.coverage.field import FarSources, Sources, mirror_aim
from flexreflector.coverage.worst import far_field_worst
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.targets import scatter

seeds = st.integers(0, 10**6)
MAST = BEST_KNOWN["mast"]


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_another_implementations_layouts_are_judged_alike(name):
    scene, layout, combine, dbm = BEST_KNOWN[name]
    # It takes each beam as the same across the band, which makes its floors a little too high.
    theirs = NARROWBAND if combine == "assured" else COMBINERS[combine]
    assert far_field_worst(theirs, scene, layout, 0.01).dbm == pytest.approx(dbm, abs=0.01)
    assert dbm - 0.07 < fr.worst_case(scene, layout, combine=combine).dbm < dbm + 0.01
    assert fr.violations(scene, layout) == []


@given(seeds)
def test_the_field_is_the_far_limit_of_a_sum_over_patches(seed):
    site = raised(random_site(seed), seed)
    layout = random_layout(site, seed, 3)
    # The same beams from plates a thousand times smaller, so that the far field is exact.
    plate = fr.Plate(site.plate.width / 1000, site.plate.height / 1000)
    scene, point = replace(site, plate=plate, wavelength=site.wavelength / 1000), site.target.center
    fields = [
        patch_field(scene, *one, point)
        for one in zip(layout.x, layout.omega, layout.tilt, strict=True)
    ]
    sources = Sources.of(scene, layout)
    slack = 2e-3 * (sources.strength / sources.rays(*point).distance).max()
    for combine, size in [("expected", np.linalg.norm(fields)), ("coherent", abs(sum(fields)))]:
        ours = np.sqrt(fr.received_power(scene, layout, point, combine=combine))
        assert ours == pytest.approx(size, abs=slack)


def test_a_positive_tilt_faces_the_ground():
    scene = replace(SITE_A, heights=fr.Heights(tx=2, plates=20, rx=2))
    down, up = (fr.received_power(scene, fr.Layout(25, tilt=t), (100, -150)) for t in (0.25, -0.25))
    assert down > 100 * up


@given(seeds)
def test_the_mirror_aim_reflects_the_transmitter_onto_the_point(seed):
    scene = raised(random_site(seed), seed)
    x, point = scene.tx[0] + seed % 7, np.array(scene.target.center)
    tx, centre, rx = in_space(scene, x, point)
    normal = axes(*mirror_aim(scene, np.array(x), point))[2]
    reflected = centre - tx - 2 * ((centre - tx) @ normal) * normal
    assert reflected / np.linalg.norm(reflected) == pytest.approx(
        (rx - centre) / np.linalg.norm(rx - centre)
    )


@pytest.mark.parametrize("combine", ["expected", "coherent"])
def test_equal_heights_and_a_bandwidth_change_nothing(combine):
    layout, points = random_layout(SITE_D, 1), scatter(SITE_D.target, 50)
    scene = replace(SITE_D, heights=fr.Heights(4, 4, 4), bandwidth=20e6)
    ours, flat = (fr.received_power(s, layout, points, combine=combine) for s in (scene, SITE_D))
    assert (ours == flat).all()


def test_band_power_is_the_mean_over_frequencies_with_tilt():
    carrier, points = 299_792_458 / MAST.scene.wavelength, MAST.scene.target.corners
    powers = [
        fr.received_power(
            replace(MAST.scene, wavelength=fr.wavelength_of(carrier + offset)),
            MAST.layout,
            points,
            combine="coherent",
        )
        for offset in 400e6 * ((np.arange(500) + 0.5) / 500 - 0.5)
    ]
    ours = fr.band_power(MAST.scene, MAST.layout, points, 400e6)
    assert ours == pytest.approx(np.mean(powers, axis=0), rel=1e-4, abs=0)


@given(seeds)
def test_no_tilt_beats_the_best_amplitude(seed):
    scene = raised(random_site(seed), seed)
    layout, tilts = random_layout(scene, seed, 1), np.linspace(-1.57, 1.57, 2001)[:, None]
    tilted = FarSources(scene, layout.x, layout.omega, tilt=tilts).rays(*scene.target.corners.T)
    upright = FarSources(scene, layout.x, layout.omega)
    best = upright.best_amplitude(upright.rays(*scene.target.corners.T))
    assert (np.abs(tilted.amplitude) <= best * (1 + 1e-12)).all()


def kinds(scene, x, omega, tilt):
    return [fault.kind for fault in fr.violations(scene, fr.Layout(x, omega=omega, tilt=tilt))]


def test_tilted_plates_in_one_plane_may_touch():
    assert kinds(MAST.scene, [0, 1.25, 2.5], [0, 0, 0], [0.3, 0.3, 0.3]) == []
    assert kinds(MAST.scene, [0, 1.25], [0, 0], [0.3, -0.3]) == ["shadow"]


def test_tilted_plates_can_cross_though_a_width_apart():
    scene = replace(MAST.scene, plate=fr.Plate(1, 3))
    assert "overlap" in kinds(scene, [0, 1.05], [0.5, -0.4], [0.6, 0.5])
    assert "overlap" not in kinds(scene, [0, 1.05], [0.5, -0.4], [0, 0])


def test_a_tilt_can_turn_a_plates_back_on_one_end():
    assert kinds(MAST.scene, [0], [0.3], [1.2]) == []
    assert kinds(MAST.scene, [0], [0.3], [1.35]) == ["side"]


def traced_share(scene, layout, terminal):
    """The larger of the shares of each plate's rays to an terminal that pass through the other."""
    steps = (np.arange(150) + 0.5) / 150 - 0.5
    sizes, shares = (scene.plate.width, scene.plate.height), []
    frames = [axes(omega, tilt) for omega, tilt in zip(layout.omega, layout.tilt, strict=True)]
    for m in (0, 1):
        (u, v, _), other = frames[m], frames[1 - m]
        offset = np.array([layout.x[1 - m], 0, 0])
        spots = (layout.x[m], 0, 0) + steps[:, None, None] * sizes[0] * u
        start = (spots + steps[:, None] * sizes[1] * v - offset) @ other.T
        way = (terminal - offset) @ other.T - start
        reach = -start[..., 2:] / way[..., 2:]
        inside = (np.abs(start + reach * way)[..., :2] < np.divide(sizes, 2)).all(axis=-1)
        shares.append(np.mean(inside & (reach[..., 0] > 0)))
    return max(shares)


@pytest.mark.slow
def test_shadows_in_space_agree_with_ray_tracing():
    verdicts = []
    for seed in range(80):
        scene, random = raised(random_site(seed, "point"), seed), np.random.default_rng(seed)
        x = scene.tx[0] + scene.plate.width * np.array([0, random.uniform(1, 1.15)])
        omega, tilt = random.uniform(-0.5, 0.5, (2, 1)) + random.uniform(-0.2, 0.2, (2, 2))
        layout, terminals = (
            fr.Layout(x, omega=omega, tilt=tilt),
            geometry.terminals(scene, scene.target.corners),
        )
        traced = [traced_share(scene, layout, terminal) for terminal in terminals.T]
        frames = geometry.frames(x, omega, tilt)
        corners = geometry.outlines(geometry.panels(frames, scene.plate.width, scene.plate.height))
        assert geometry.hidden_share(terminals, corners) == pytest.approx(traced, abs=0.01)
        verdicts.append(shadowed := "shadow" in kinds(scene, x, omega, tilt))
        assert shadowed == (geometry.hidden_share(terminals, corners).max() > 1e-6)
        for _ in range(4):
            x[1] = x[0] + needed_gaps(scene, x, omega, tilt)[0] * 1.0001
        assert not {"shadow", "overlap"} & set(kinds(scene, x, omega, tilt))
    assert 15 < sum(verdicts) < 65


def test_errors_in_tilt_cost_power_and_leave_the_other_errors_alone():
    exact, tilted = (
        fr.mounting_trials(MAST.scene, MAST.layout, tilt=error, trials=8) for error in (0, 0.03)
    )
    assert exact == pytest.approx(MAST.dbm, abs=0.06)
    assert tilted.max() < MAST.dbm - 0.3
    first, second = (
        mounting.Installer(MAST.layout, mounting.Errors(0.1, 0.1, 0.1, error), 0).mount(1)
        for error in (0, 0.1)
    )
    assert (first.omega == second.omega).all()
    assert (first.tilt[:, 0] == MAST.layout.tilt).all()
