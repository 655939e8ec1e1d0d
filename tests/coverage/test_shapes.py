"""Layouts whose plates have their own sizes and bends, in everything that takes a layout."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import LEVEL_JOBS, grid

import flexreflector as fr
from flexreflector.coverage.constraints import offenders
from flexreflector.coverage.field import FarSources, Sources
from flexreflector.coverage.worst import is_far
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.scene import curvature_of, sag

pytestmark = pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")
MIXED = fr.Layout([30, 5], omega=[0, 0.3], size=[(2.5, 1), (1, 0.5)], curvature=[0.12, 0])


def kinds(scene, layout):
    return {(broken.kind, broken.plates) for broken in fr.violations(scene, layout)}


def test_a_layout_is_a_value_with_all_its_fields(tmp_path):
    fr.save(tmp_path / "mixed.json", SITE_D, MIXED)
    copies = pickle.loads(pickle.dumps(MIXED)), copy.deepcopy(MIXED), replace(MIXED)
    for same in (*copies, fr.load(tmp_path / "mixed.json")[1]):
        assert (same, hash(same), same.size.flags.writeable) == (MIXED, hash(MIXED), False)
    assert MIXED not in (replace(MIXED, size=None), replace(MIXED, curvature=None))
    assert eval(repr(MIXED), {"Layout": fr.Layout, "array": np.array}) == MIXED


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": (1, 2)}, r"a \(width, height\) for each plate"),
        ({"size": [(1, 0), (1, 1)]}, "size must be a length above 0"),
        ({"size": [(1250.5, 625), (1, 1)]}, "give both in metres"),
        ({"curvature": [0.1]}, "x and curvature must have the same length"),
        ({"curvature": [np.nan, 0]}, "curvature must be finite"),
        ({"curvature": [0, 9]}, "plate 2.*not the radius"),
    ],
)
def test_bad_shapes_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fr.received_power(SITE_A, fr.Layout([0, 5], **options), (100, -150))


@given(st.floats(0.1, 10), st.floats(-3, 3))
def test_the_sag_is_that_of_a_circle(width, arc):
    depth = float(sag(width, arc / width))
    assert depth * arc / width == pytest.approx(1 - np.cos(arc / 2), abs=1e-12)
    assert curvature_of(width, depth) == pytest.approx(arc / width, abs=1e-9)


def test_a_wide_plate_overlaps_and_shadows_beyond_its_neighbour():
    small = (0.3, 0.3)
    assert {("overlap", (0, 1)), ("overlap", (0, 2))} <= kinds(
        SITE_A, fr.Layout([20, 21, 22], size=[(5, 1), small, small])
    )
    # The rays to the receiver pass over the low plate in the middle.
    scene = replace(SITE_A, target=fr.Point(60, -20), heights=fr.Heights(30, 5, 30))
    layout = fr.Layout([0, 1.8, 3.6], omega=[0.7, 0, 0.7], size=[(3, 4), (0.3, 0.05), (3, 4)])
    assert ("shadow", (0, 2)) in kinds(scene, layout)


def test_a_deep_bend_turns_its_edge_from_the_receiver():
    scene = replace(SITE_A, target=fr.Point(100, -30))
    assert not kinds(scene, fr.Layout([0], curvature=[0.3]))
    assert kinds(scene, fr.Layout([0], curvature=[0.6])) == {("side", (0,))}


def spots_on(layout, m, count):
    """Points all over a plate, from its own definition. Shape (count, count, 3)."""
    (width, height), bend = layout.size[m], layout.curvature[m]
    omega, tilt = layout.omega[m], layout.tilt[m]
    n = np.array([np.sin(omega) * np.cos(tilt), -np.cos(omega) * np.cos(tilt), -np.sin(tilt)])
    u = np.array([np.cos(omega), np.sin(omega), 0])
    steps = np.linspace(-0.5, 0.5, count)[:, None]
    arc = (np.sin(bend * width * steps) * u + (np.cos(bend * width * steps) - 1) * n) / bend
    return (layout.x[m], 0, 0) + arc[:, None] + height * steps * np.cross(n, u)


def hides(layout, first, second, view):
    """Whether some ray from the view to the second plate meets the first one's cylinder."""
    face = spots_on(layout, first, 3)
    up = (face[1, 2] - face[1, 0]) / layout.size[first, 1]
    n = np.cross(face[2, 1] - face[0, 1], up)
    n, radius = n / np.linalg.norm(n), 1 / layout.curvature[first]
    start, rays = (
        view - (face[1, 1] - radius * n),
        spots_on(layout, second, 30).reshape(-1, 3) - view,
    )
    flat_start, flat = start - (start @ up) * up, rays - np.outer(rays @ up, up)
    a, b, c = (flat**2).sum(axis=1), flat @ flat_start, flat_start @ flat_start - radius**2
    t = (-b + np.array([[-1], [1]]) * np.sqrt(np.maximum(b**2 - a * c, 0))) / a
    hit = start + t[..., None] * rays
    on_arc = hit @ n / radius > np.cos(layout.size[first, 0] / radius / 2)
    return (on_arc & (abs(hit @ up) < layout.size[first, 1] / 2) & (b**2 > a * c) & (t < 1)).any()


def test_shadows_between_any_two_shapes_match_traced_rays():
    scene = replace(SITE_A, tx=(-30, -25), target=fr.Point(35, -20), heights=fr.Heights(15, 8, 1))
    views, random, seen = np.array([(-30, -25, 7), (35, -20, -7)]), np.random.default_rng(0), []
    for _ in range(80):
        size = random.uniform(0.4, 2, (3, 2))
        x = np.cumsum(size[:, 0] * 1.05) - size[:, 0] * 1.05 / 2
        omega, tilt, arc = random.uniform(-0.25, 0.25, (3, 3))
        layout = fr.Layout(x, omega=omega, tilt=tilt, size=size, curvature=arc / size[:, 0])
        found = {fault.plates: fault._share for fault in fr.violations(scene, layout)}
        assert (fr.margins(scene, layout).min() < 0) == bool(found)
        assert offenders(scene, layout)[[m for pair in found for m in pair]].all()
        for pair in [(0, 1), (1, 2), (0, 2)]:
            traced = any(hides(layout, *way, view) for way in (pair, pair[::-1]) for view in views)
            assert pair in found if traced else found.get(pair, 0) < 0.005
            seen.append(traced)
    assert 30 < sum(seen) < 150


def test_equal_sizes_are_the_same_as_the_scenes_plate():
    layout = fr.movable.many_for_area(SITE_D)
    other = replace(SITE_D, plate=fr.Plate(0.3, 3))
    sized = replace(layout, size=[(1.25, 0.625)] * len(layout))
    assert fr.worst_case(other, sized) == fr.worst_case(SITE_D, layout)
    np.testing.assert_allclose(fr.margins(other, sized), fr.margins(SITE_D, layout), atol=1e-9)
    trials = {"rotation": 0.01, "trials": 3}
    np.testing.assert_allclose(
        fr.mounting_trials(other, sized, **trials), fr.mounting_trials(SITE_D, layout, **trials)
    )


@pytest.mark.parametrize(
    ("scene", "layout"),
    [(SITE_D, MIXED), (LEVEL_JOBS["aisle"].scene, LEVEL_JOBS["aisle"].flat)]
    + [(job.scene, job.bent) for job in LEVEL_JOBS.values()],
)
def test_without_a_proof_there_is_no_guarantee_but_the_weakest_place_is_found(scene, layout):
    worst = fr.worst_case(scene, layout)
    assert np.isnan(worst.guaranteed_dbm)
    assert worst.dbm == pytest.approx(fr.to_dbm(fr.received_power(scene, layout, worst.location)))
    assert (
        worst.dbm
        < fr.to_dbm(fr.received_power(scene, layout, grid(scene.target, 300))).min() + 0.02
    )


def test_a_proof_is_given_only_where_every_place_has_the_sinc():
    places, proven = grid(SITE_D.target, 40).T, []
    for width in np.linspace(1.5, 3, 40):
        scene = replace(SITE_D, plate=fr.Plate(width, 1), heights=fr.Heights(25, 10, 1.5))
        layout = fr.Layout([0, 60], omega=[0.3, -0.3], tilt=[-0.1, 0])
        true, far = (
            kind.of(scene, layout).rays(*places).amplitude for kind in (Sources, FarSources)
        )
        proven.append((is_far(scene, layout), np.array_equal(true, far)))
    assert (True, False) not in proven
    assert proven.count((False, True)) <= 2 < proven.count((True, True)) < 38


def test_maximize_keeps_each_plates_shape():
    places = fr.scatter(SITE_D.target, 50)

    def least(layout):
        assert not fr.violations(SITE_D, layout)
        return fr.received_power(SITE_D, layout, places).min()

    found = fr.maximize(SITE_D, 2, least, start=MIXED, trials=200)
    assert {*zip(*found.size.T, found.curvature, strict=True)} == {(2.5, 1, 0.12), (1, 0.5, 0)}
    assert least(found) > 1.5 * least(MIXED)


def test_the_plots_show_the_shapes():
    image = fr.plot.coverage_map(SITE_D, MIXED).axes[0].images[0].get_array()
    assert image[0, 0] == pytest.approx(fr.to_dbm(fr.received_power(SITE_D, MIXED, (50, -175))))
