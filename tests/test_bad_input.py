import copy
import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

import flexreflector as fr
from flexreflector.examples import SITE_A, SITE_D

ONE, NAN, RX = fr.Layout(x=[25]), float("nan"), (100, -150)
CIRCLE = np.c_[np.cos(np.arange(1001) / 160), np.sin(np.arange(1001) / 160)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: replace(SITE_A, tx=(0, 0)), "tx must lie in front"),
        (lambda: replace(SITE_A, tx=(0, -1, 2)), "tx must be two numbers"),
        (lambda: replace(SITE_A, tx=(NAN, -1)), "tx must be finite"),
        (lambda: replace(SITE_A, target=fr.Point(0, 5)), "target must lie in front"),
        (
            lambda: replace(SITE_A, target=fr.Rectangle((0, -5), (4, 10))),
            "target must lie in front",
        ),
        (lambda: replace(SITE_A, target=RX), "target must be a Point"),
        (lambda: replace(SITE_A, plate=(1, 1)), "plate must be a Plate"),
        (lambda: replace(SITE_A, wavelength=2.4e9), "wavelength_of"),
        (lambda: replace(SITE_A, wavelength=0), "wavelength must be a length above 0"),
        (lambda: replace(SITE_A, wavelength="0.125"), "wavelength must hold real numbers"),
        (lambda: replace(SITE_A, rail=(5, -5)), "start < end"),
        (lambda: replace(SITE_A, rail=(-np.inf, 5)), "rail must be finite"),
        (lambda: replace(SITE_A, tx_power_dbm=1000), "tx_power_dbm is in decibels"),
        (lambda: fr.wavelength_of(2.4), "2.4e9"),
        (lambda: fr.Plate(0, 1), "width"),
        (lambda: fr.Plate(1, -1), "height"),
        (lambda: fr.Point(NAN, -1), "x must be finite"),
        (lambda: fr.Rectangle(RX, (0, 1)), "size"),
        (lambda: fr.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "crosses"),
        (lambda: fr.Polygon([(0, 0), (1, 1), (2, 2)]), "one line"),
        (lambda: fr.Polygon([(0, 0), (1, 1), (0, 0)]), "3 to 1000"),
        (lambda: fr.Polygon([(0, 0), (1, 1), (2,)]), "vertices"),
        (lambda: fr.Polygon(CIRCLE), "3 to 1000"),
        (lambda: fr.Layout([1, 2], omega=[0]), "same length"),
        (lambda: fr.Layout([1, 2], tilt=[0]), "x and tilt must have the same length"),
        (lambda: fr.Layout([1], tilt=[7]), "tilt must be in radians"),
        (lambda: fr.Heights(25, -1, 1.5), "heights.plates must be 0 or more"),
        (lambda: fr.Heights(25, 10, NAN), "heights.rx must be finite"),
        (lambda: replace(SITE_A, heights=(25, 10, 1.5)), "heights must be a Heights"),
        (lambda: replace(SITE_A, bandwidth=20), "20e6"),
        (lambda: replace(SITE_A, bandwidth=0), "20e6"),
        (lambda: replace(SITE_A, bandwidth=5e9), "under twice the carrier"),
        (lambda: fr.mounting_trials(SITE_D, ONE, tilt=1), "tilt must be in radians"),
        (lambda: fr.Layout([]), "x must list"),
        (lambda: fr.Layout([1], omega=[15]), "radians"),
        (lambda: fr.movable.one_for_point(SITE_D), "needs a Point"),
        (lambda: fr.flexible.many_for_point(SITE_D, 3), "needs a Point"),
        (lambda: fr.movable.many_for_area(SITE_A), "needs an area"),
        (lambda: fr.movable.many_for_point(SITE_A, n_plates=0), "n_plates"),
        (lambda: fr.baselines.fixed(SITE_A, x=300), "on the rail"),
        (lambda: fr.received_power(SITE_A, ONE, [1, 2, 3]), "shape"),
        (lambda: fr.received_power(SITE_A, ONE, (25, 0)), "in front"),
        (lambda: fr.received_power(SITE_A, ONE, (NAN, -1)), "points must be finite"),
        (lambda: fr.received_power(SITE_A, ONE, RX, combine="sum"), "'expected' or 'coherent'"),
        (lambda: fr.band_power(SITE_A, ONE, RX, 20), "20e6"),
        (lambda: fr.received_power(SITE_A, [24, 26], RX), "layout must be a Layout"),
        (lambda: fr.worst_case(ONE, SITE_A), "scene must be a Scene"),
        (lambda: fr.to_dbm(-70), "dBm already"),
        (lambda: fr.worst_case(SITE_D, ONE, tol_db=0), "tol_db"),
        (lambda: fr.optimize(SITE_D, 2.5), "whole number"),
        (lambda: fr.optimize(SITE_D, True), "whole number"),
        (lambda: fr.optimize(SITE_D, 201), "limit of 200"),
        (lambda: fr.optimize(SITE_D, 3, rotate="no"), "rotate"),
        (lambda: fr.optimize(SITE_D, 3, seed=-1), "seed"),
        (lambda: fr.upper_bound(SITE_D, 0), "n_plates"),
        (lambda: fr.fewest_plates(SITE_D, NAN), "required_dbm"),
        (lambda: fr.mounting_trials(SITE_D, ONE, position=-1), "position"),
        (lambda: fr.mounting_trials(SITE_D, ONE, rotation=0.5), "radians"),
    ],
)
def test_the_error_names_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        make()
    assert not isinstance(caught.value, fr.Infeasible)


def test_values_are_frozen_and_detached_from_their_inputs():
    x = np.array([1.0, 3.0])
    layout = fr.Layout(x)
    x[0] = 9
    assert layout == fr.Layout([1, 3])
    with pytest.raises(ValueError, match="read-only"):
        layout.x[0] = 9
    with pytest.raises(FrozenInstanceError):
        SITE_A.wavelength = 1


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda v: pickle.loads(pickle.dumps(v))]
)
def test_copies_stay_frozen(duplicate):
    layout = fr.Layout([1, 3], omega=[0, 0.1], tilt=[0.2, 0], size=[(1, 1), (2, 1)])
    assert duplicate(layout) == layout != fr.Layout([1, 3], omega=[0, 0.1])
    arrays = list(vars(duplicate(layout)).values())
    for target in (SITE_A.target, SITE_D.target, fr.Polygon([(0, -9), (6, -9), (0, -16)])):
        scene = duplicate(replace(SITE_A, target=target))  # making it has cached the corners
        assert (scene.target.corners == target.corners).all()
        arrays.append(scene.target.corners)
    assert [array.flags.writeable for array in arrays] == [False] * 8


class AstropyLike(np.ndarray):
    unit = "cm"


class PintLike:
    units = "centimeter"

    def __init__(self, value):
        self.value = value

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.value, dtype)


@pytest.mark.parametrize("cm", [lambda value: np.array(value).view(AstropyLike), PintLike])
@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda cm: fr.Plate(cm(125), 1), "width"),
        (lambda cm: fr.Layout(cm([1, 3])), "x"),
        (lambda cm: fr.Layout([1, 3], tilt=[0, cm(1)]), "tilt"),
        (lambda cm: replace(SITE_A, tx=(0, cm(-50))), "tx"),
        (lambda cm: fr.Polygon([(0, -9), (6, -9), (0, cm(-16))]), "vertices"),
        (lambda cm: fr.received_power(SITE_A, ONE, [[RX, cm(RX)]]), "points"),
        (lambda cm: fr.band_power(SITE_A, ONE, RX, cm(2e4)), "bandwidth"),
        (lambda cm: fr.wavelength_of(cm(2.4e6)), "frequency"),
        (lambda cm: fr.model.plate_power(SITE_A, 25, cm(1), RX), "omega"),
        (lambda cm: fr.to_dbm(cm(1)), "watts"),
    ],
)
def test_a_unit_is_never_dropped(cm, make, name):
    with pytest.raises(ValueError, match=f"^{name} is a .* with the unit c"):
        make(cm)


@pytest.mark.parametrize(
    "call",
    [
        lambda site: fr.optimize(site, 3),
        lambda site: fr.maximize(site, 3, len),
        lambda site: fr.upper_bound(site, 3),
        lambda site: fr.fewest_plates(site, -80),
        lambda site: fr.margins(site, fr.Layout([0])),
        lambda site: fr.sampled_dbm(site, fr.Layout([0])),
        lambda site: fr.plot.coverage_map(site, fr.Layout([0])),
        lambda site: fr.plot.power_cdf(site, {"one": fr.Layout([0])}),
        lambda site: fr.model.tx_distance(site, 0),
        fr.movable.many_for_area,
        fr.flexible.many_for_area,
        fr.baselines.fixed,
    ],
)
def test_a_site_in_place_of_its_scene_is_named(call):
    with pytest.raises(ValueError, match="scene must be a Scene, not a Site"):
        call(fr.planning.parse_site(fr.planning.example_site()))
