import threading
import warnings
from dataclasses import replace

import numpy as np
import pytest
from sites import BEST_KNOWN

import flexreflector as fr
from flexreflector import baselines, flexible, model, movable
from flexreflector.errors import silenced, warn
from flexreflector.examples import SITE_A, SITE_C, SITE_D

ONE, RX, HEIGHTS = fr.Layout([25]), (100, -150), fr.Heights(25, 10, 1.5)


def raised_by(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert all(w.category is fr.ModelWarning and w.filename == __file__ for w in caught)
    return [str(w.message) for w in caught]


@pytest.mark.parametrize(
    "call",
    [
        lambda scene: fr.received_power(scene, ONE, RX),
        lambda scene: fr.band_power(scene, ONE, RX, 1e6),
        lambda scene: fr.worst_case(scene, ONE),
        lambda scene: fr.mounting_trials(scene, ONE, trials=2),
        lambda scene: fr.upper_bound(scene, 1),
        lambda scene: fr.optimize(scene, 1),
        lambda scene: fr.fewest_plates(scene, -90),
        movable.one_for_point,
        flexible.one_for_point,
        baselines.fixed,
    ],
)
def test_gigahertz_given_as_the_wavelength_is_doubted_once(call):
    (doubt,) = raised_by(lambda: call(replace(SITE_A, wavelength=2.4)))
    assert "only 0.26 wavelengths" in doubt


@pytest.mark.parametrize(
    ("sound", "doubtful", "words"),
    [
        ({"plate": fr.Plate(1.25, 0.25)}, {"plate": fr.Plate(1.25, 0.24)}, "1.9 wavelengths"),
        ({"tx": (25, -2.6)}, {"tx": (25, -2.4)}, "transmitter is only 1.9 times"),
        ({"target": fr.Point(25, -2.6)}, {"target": fr.Point(25, -2.4)}, "target is only 1.9"),
        ({"tx": (-60, -50)}, {"tx": (-65, -50)}, "61 degrees"),
        ({"heights": fr.Heights(90, 10, 2)}, {"heights": fr.Heights(100, 10, 2)}, "62 degrees"),
        ({"tx": (25, -8000)}, {"tx": (25, -20_000)}, "5.89 m into its middle"),
        ({"heights": fr.Heights(1, 0.32, 1)}, {"heights": fr.Heights(1, 0.2, 1)}, "0.11 m below"),
        ({"bandwidth": 115e6}, {"bandwidth": 125e6}, "5.21 % of the carrier"),
    ],
)
def test_each_doubt_starts_at_its_limit(sound, doubtful, words):
    def judge(changes):
        scene = replace(SITE_A, **{"bandwidth": 1e6, **changes})
        return raised_by(lambda: fr.worst_case(scene, ONE, combine="assured"))

    assert judge(sound) == []
    (doubt,) = judge(doubtful)
    assert words in doubt


@pytest.mark.parametrize(
    ("sound", "doubtful", "words"),
    [
        ({"tx": (25, -25.1)}, {"tx": (25, -24.9)}, "transmitter is 24.9 m"),
        ({"tx": (25, -20), "heights": HEIGHTS}, {"tx": (25, -19), "heights": HEIGHTS}, "24.21 m"),
        ({"target": fr.Point(25, -26)}, {"target": fr.Point(25, -24)}, "target is 24 m"),
    ],
)
def test_the_near_field_is_a_doubt_only_for_a_design_by_the_far_fields(sound, doubtful, words):
    sound, doubtful = (replace(SITE_A, rail=(25, 25.001), **one) for one in (sound, doubtful))
    assert raised_by(lambda: (fr.optimize(sound, 1), fr.worst_case(doubtful, ONE))) == []
    (doubt,) = raised_by(lambda: fr.optimize(doubtful, 1))
    assert words in doubt
    assert "optimize_link" in doubt


def test_a_deep_bend_is_doubted():
    assert raised_by(lambda: fr.received_power(SITE_A, replace(ONE, curvature=0.79), RX)) == []
    (doubt,) = raised_by(lambda: fr.received_power(SITE_A, replace(ONE, curvature=0.81), RX))
    assert "bent through 58 degrees" in doubt


def test_a_wide_band_is_no_doubt_for_the_other_ways():
    assert raised_by(lambda: fr.worst_case(replace(SITE_A, bandwidth=1e9), ONE)) == []


@pytest.mark.parametrize(
    ("site", "method"),
    [
        (SITE_A, lambda scene: model.plate_power(scene, 25, 0, RX)),
        (SITE_A, lambda scene: model.tx_distance(scene=scene, x=25)),
        (SITE_A, lambda scene: flexible.many_for_point(scene, 3)),
        (SITE_A, movable.lobe_edges),
        (SITE_C, movable.one_for_area),
        (SITE_D, flexible.many_for_area),
        (SITE_D, baselines.fixed_rotatable),
    ],
)
def test_the_papers_methods_stay_flat_and_say_so_once(site, method):
    scene = replace(site, heights=HEIGHTS)
    (doubt,) = raised_by(lambda: method(scene))
    assert "heights differ" in doubt
    with silenced():
        assert np.all(method(scene) == method(site))
    assert raised_by(lambda: method(replace(site, heights=fr.Heights(3, 3, 3)))) == []


def test_our_own_methods_do_not_warn_of_heights():
    scene, layout, *_ = BEST_KNOWN["yard"]
    assert raised_by(lambda: (fr.worst_case(scene, layout), fr.violations(scene, layout))) == []
    for rotate in (False, True):
        assert raised_by(lambda r=rotate: fr.upper_bound(scene, 6, rotate=r)) == []


def test_a_search_silences_only_its_own_thread():
    def meanwhile(share):
        assert warnings.filters == filters
        if share == 0:
            warn("from the search")
            (other := threading.Thread(target=warn, args=["from another thread"])).start()
            other.join()

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        filters = list(warnings.filters)
        fr.optimize(SITE_A, 1, progress=meanwhile)
        warn("afterwards")
    assert [str(w.message) for w in caught] == ["from another thread", "afterwards"]
