"""The transmitter's beam, in everything that takes a scene."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from sites import grid, raised, random_layout, random_site

import flexreflector as fr
from flexreflector.antenna import gain_towards
from flexreflector.coverage.field import Sources
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.scene import rises
from flexreflector.solver.bound import best_weights
from flexreflector.solver.ceiling import ceiling
from flexreflector.solver.objectives import objective_for
from flexreflector.solver.problem import Plates
from flexreflector.solver.solve import quick_layout

seeds = st.integers(0, 10**6)


def table_7_3_1(antenna, direction):
    """In 3GPP's own terms: the axis is +x, θ counts from the zenith, and each cut is capped."""
    turn = Rotation.from_euler("ZY", [antenna.bearing + np.pi / 2, antenna.downtilt])
    x, y, z = turn.inv().apply(direction / np.linalg.norm(direction))
    phi, theta = np.degrees([np.arctan2(y, x), np.arccos(z)])
    h, v = np.degrees(antenna.beamwidth)
    cuts = -min(12 * ((theta - 90) / v) ** 2, 30), -min(12 * (phi / h) ** 2, 30)
    return 10 ** (-min(-sum(cuts), 30) / 10)


def beamed(seed, kind="polygon"):
    """A site whose beam is 1° to 20° wide, and points roughly at some part of the rail."""
    random, scene = np.random.default_rng([seed, 2]), random_site(seed, kind)
    scene = raised(scene, seed) if seed % 2 else scene
    widths = np.radians(20 ** random.random(2))
    along = np.clip(scene.tx[0] + random.normal(0, 0.3) * scene.tx[1], *scene.rail) - scene.tx[0]
    bearing = np.arctan2(-along, -scene.tx[1]) + random.normal(0, widths[0] / 2)
    downtilt = np.arctan2(-rises(scene)[0], np.hypot(along, scene.tx[1]))
    downtilt += random.normal(0, widths[1] / 2)
    return replace(scene, tx_antenna=fr.Antenna(widths, bearing=bearing, downtilt=downtilt))


def in_the_beam(scene, seed, count=4):
    axis = scene.tx[0] + scene.tx[1] * np.tan(scene.tx_antenna.bearing)
    x = axis + 1.5 * scene.plate.width * (np.arange(count) - 1.5)
    near = random_layout(replace(scene, tx=(axis, scene.tx[1])), seed, count)
    return fr.Layout(x, omega=near.omega + scene.tx_antenna.bearing / 2, tilt=near.tilt)


@given(seeds)
def test_the_pattern_is_3gpps_and_its_limit_holds_nearby(seed):
    random = np.random.default_rng(seed)
    bearing, downtilt = random.uniform(-1, 1, 2) * (np.pi, np.pi / 2)
    antenna = fr.Antenna(random.uniform(0.3, 4, 2), bearing=bearing, downtilt=downtilt)
    directions = random.normal(size=(300, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    gains = antenna.gain(7 * directions)
    if antenna.beamwidth[0] > np.pi:  # it dips by the same angle at every bearing
        elevations, azimuths = np.arcsin(directions[:10, 2]), np.arctan2(*directions[:10, 1::-1].T)
        off_axis = [np.angle(np.exp(1j * (azimuths - bearing - np.pi / 2))), elevations + downtilt]
        loss = 12 * ((np.transpose(off_axis) / antenna.beamwidth) ** 2).sum(axis=1)
        assert gains[:10] == pytest.approx(10 ** (-np.minimum(loss, 30) / 10))
    else:
        assert gains[:10] == pytest.approx([table_7_3_1(antenna, one) for one in directions[:10]])
    apart = np.arccos(np.clip(directions @ directions[0], -1, 1))
    assert (gains <= gain_towards(antenna, *directions[0], apart) * (1 + 1e-6)).all()


@pytest.mark.parametrize("seed", range(4))
def test_each_plates_power_is_scaled_by_the_gain_towards_it(seed):
    scene = beamed(seed)
    plain, layout, place = (
        replace(scene, tx_antenna=None),
        in_the_beam(scene, seed),
        scene.target.center,
    )
    total = 0
    for x, omega, tilt in zip(layout.x, layout.omega, layout.tilt, strict=True):
        gain = table_7_3_1(
            scene.tx_antenna, np.array([x - scene.tx[0], -scene.tx[1], rises(scene)[0]])
        )
        total += gain * fr.received_power(plain, fr.Layout(x, omega=omega, tilt=tilt), place)
    assert fr.received_power(scene, layout, place) == pytest.approx(total, rel=1e-9, abs=0)
    if not scene.heights:
        alone = fr.model.plate_power(scene, layout.x, layout.omega, place)
        assert alone.sum() == pytest.approx(total, rel=1e-9, abs=0)


def test_a_ray_by_the_ground_leaves_the_antenna_downwards():
    plain = replace(SITE_A, heights=fr.Heights(10, 12, 1.5))
    scene = replace(plain, tx_antenna=fr.Antenna(0.5, downtilt=0.3))
    beam, flood = (
        fr.channel.paths(site, fr.Layout([5]), (100, -150), ground="wet ground")
        for site in (scene, plain)
    )
    wanted = [table_7_3_1(scene.tx_antenna, np.array([5, 50, up])) for up in (2, 2, -22, -22)]
    assert np.abs(beam.gain / flood.gain) ** 2 == pytest.approx(wanted)


@pytest.mark.parametrize("combine", ["expected", "coherent", "assured"])
@pytest.mark.parametrize("seed", range(4))
def test_the_guarantee_and_the_slopes(seed, combine):
    scene = beamed(seed)
    scene = replace(scene, bandwidth=0.04 * 299_792_458 / scene.wavelength)
    small = scene.target.center + (scene.target.corners - scene.target.center) / 30
    scene, layout = replace(scene, target=fr.Polygon(small)), in_the_beam(scene, seed, 2)
    least = fr.to_dbm(
        fr.received_power(scene, layout, grid(scene.target, 41), combine=combine).min()
    )
    assert least - 0.2 <= fr.worst_case(scene, layout, combine=combine).guaranteed_dbm <= least
    objective, plates = objective_for(scene, 2, True, combine), Plates.of(layout)
    step = np.array([1e-7, 0])
    ahead, behind = (objective.power(plates._replace(x=plates.x + s), small) for s in (step, -step))
    exact = objective.linearised_power(plates, small).by_x[:, 0]
    assert (ahead - behind) / 2e-7 == pytest.approx(exact, abs=1e-4 * abs(exact).max())


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_no_plate_beats_the_ceiling(seed, rotate):
    scene = beamed(seed)
    points, weights = best_weights(scene, rotate)
    antenna, tilts = scene.tx_antenna, rotate and scene.heights
    bearings = antenna.bearing + antenna.beamwidth[0] * np.linspace(
        -1.6, 1.6, 40 if rotate else 3000
    )
    x = np.append(
        scene.tx[0] + scene.tx[1] * np.tan(bearings), np.linspace(*scene.rail, len(bearings))
    )
    x = np.clip(x, *scene.rail)[:, None]
    omega = np.linspace(-1.2, 1.2, 300)[:, None, None] if rotate else np.zeros(1)
    brute = max(
        (Sources(scene, x, omega, tilt=tilt).rays(*points.T).amplitude ** 2 @ weights).max()
        for tilt in (np.linspace(-0.4, 0.4, 11) if tilts else np.zeros(1))
    )
    assert brute <= ceiling(scene, rotate, points, weights) <= (1.8 if tilts else 1.05) * brute


@pytest.mark.parametrize("degrees", [1, 6])
def test_the_search_finds_a_narrow_beam_far_from_the_best_place(degrees):
    scene = replace(SITE_A, tx_antenna=fr.Antenna(np.radians(degrees), bearing=np.radians(-55)))
    x = np.linspace(*scene.rail, 100_001)
    aimed = fr.model.plate_power(scene, x, fr.flexible.rotation(scene, x, (100, -150)), (100, -150))
    assert quick_layout(scene, 1, True, "expected").dbm == pytest.approx(
        fr.to_dbm(aimed.max()), abs=0.01
    )
    assert fr.upper_bound(scene, 1) == pytest.approx(fr.to_dbm(aimed.max()), abs=0.01)


def test_the_papers_methods_say_when_a_plate_is_outside_the_beam():
    with pytest.warns(fr.ModelWarning, match="beam is 30.0 dB down"):
        fr.movable.many_for_area(replace(SITE_D, tx_antenna=fr.Antenna(0.1)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fr.Antenna(65), "beamwidth must be in radians"),
        (lambda: fr.Antenna((0.1, 0)), "beamwidth must be in radians"),
        (lambda: fr.Antenna((1, 1, 1)), "beamwidth must be two numbers"),
        (lambda: fr.Antenna(1, bearing=90), "bearing must be in radians"),
        (lambda: fr.Antenna(1, downtilt=5), "downtilt must be in radians"),
        (lambda: fr.Antenna(1).gain([1, 0]), r"directions must have shape \(\.\.\., 3\)"),
        (lambda: replace(SITE_A, tx_antenna=0.1), "tx_antenna must be an Antenna"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("downtilt", [0, 0.1])
def test_a_beam_all_round_has_no_back(downtilt):
    bearings, dip = np.linspace(0, 2 * np.pi, 25), downtilt + 0.05
    directions = np.column_stack([np.cos(bearings), np.sin(bearings), np.full(25, -np.tan(dip))])
    omni = fr.Antenna((2 * np.pi, 0.1), bearing=1, downtilt=downtilt)
    assert omni.gain(directions) == pytest.approx(10**-0.3)
    nearly = fr.Antenna((np.radians(350), 0.1), downtilt=downtilt)
    assert nearly.gain(directions).min() > 10**-0.62


@pytest.mark.parametrize("degrees", [3, 6.0, (4, 2)])
def test_a_narrow_beam_in_degrees_is_not_taken_for_a_wide_one(degrees):
    with pytest.raises(ValueError, match="would be .* degrees; convert"):
        fr.Antenna(degrees)
