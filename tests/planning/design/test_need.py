"""What a plan chooses on one wall: the count, the shapes, the height and the pointing."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from plans import (
    LARGEST,
    NO_GAINS,
    NO_HEIGHTS,
    POINT,
    RAIL,
    aimed,
    checked,
    decision,
    flowing,
    level,
    planned,
    table_of,
    yard,
)

import flexreflector as fr
from flexreflector import planning
from flexreflector.planning.design import choices
from flexreflector.planning.design.meeting import by_count

pytestmark = pytest.mark.slow

BEST = json.loads((Path(__file__).parents[2] / "best_levels.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", BEST)
def test_the_level_is_within_half_a_decibel_of_the_best_flat_plates_known(name):
    job = BEST[name]
    (first, last), (width, height) = job["rail"], job["plate"]
    site = dict(zip(NO_HEIGHTS, np.take(job["heights"], [0, 2, 1]).tolist(), strict=True)) | {
        **{f"radio.{key}": job[key] for key in ("frequency", "bandwidth", "tx_power_dbm")},
        "transmitter.position": job["tx"],
        "wall.start": [first - width / 2, 0],
        "wall.end": [last + width / 2, 0],
        "target.corners": job["corners"],
        "target.measured_dbm": -20,  # a place that is served needs no remedies, which saves time
        "plates.width": width,
        "plates.height": height,
        "plates.count": len(job["flat"]["x"]),
    }
    assert level(planned(NO_GAINS, RAIL, site)) > job["flat_dbm"] - 0.5


def test_without_a_count_it_takes_the_fewest_plates_that_reach_the_level():
    two = level(planned())
    plan = planned({"plates.count": None, "plates.required_dbm": round(two + 1, 1)})
    assert (len(plan.layout), decision(plan)) == (3, "build")
    assert level(plan) >= round(two + 1, 1)


def test_a_level_out_of_reach_is_refused_with_the_best_that_was_found():
    short = {"wall.end": [-42, 0], "plates.count": None, "plates.required_dbm": -40}
    plan = planned(short)
    assert (decision(plan), level(plan) < -60) == ("link_fails", True)
    assert "fall short of the need" in flowing(plan)


def test_a_level_that_stalls_just_short_of_the_need_takes_few_searches():
    tried = []

    def design(count, near=None):
        tried.append(count)
        merit = True, -70 - 0.1 / count, 0
        return SimpleNamespace(
            installation=range(count),
            short_db=0.4,
            is_blurred=False,
            merit=merit,
            spares=lambda db: False,
        )

    assert len(by_count(design, design(1), 32).installation) == 16
    assert tried == [1, 2, 4, 8, 16]


def test_a_plate_that_does_harm_is_left_out():
    plan = planned(POINT)
    assert (len(plan.layout), plan.to_dict()["left_out"]) == (1, 1)
    assert "allows 2 plates, and the plan uses 1" in flowing(plan)
    x = plan.layout.x[0]
    assert level(plan) > level(aimed(yard(POINT), x - 1, x)) + 5


def test_the_largest_sheet_is_cut_down_to_the_need():
    need = {"plates.required_dbm": -66}
    data = (plan := planned(LARGEST, need)).to_dict()
    ((width, height),), (plate,) = plan.layout.size, data["plates"]
    assert (data["decision"], width <= 2, height <= 1) == ("build", True, True)
    assert (plate["sag_m"] > 0, -66 <= level(plan) < -65.3) == (True, True)
    # Two flat plates have more metal and fall short, and so does the best of a smaller sheet.
    assert (width * height < 2 * 0.7 * 0.6, level(planned()) < -66) == (True, True)
    smaller = {"plates.width": round(0.9 * width, 2), "plates.height": round(0.9 * height, 2)}
    assert level(planned(smaller, {"plates.count": 1, "plates.bend": True})) < -66
    assert checked(plan.site, table_of(plan)).to_dict() == data | {"method": "check"}


def test_the_largest_sheet_stays_flat_if_it_must():
    plan = planned(LARGEST, POINT, {"plates.bend": False})
    assert (decision(plan), plan.layout.curvature.any()) == ("build", False)


def test_a_better_shape_is_named_and_gives_its_level():
    (remedy,) = planned().to_dict()["remedies"]
    keys = remedy["keys"]
    assert keys["plates.count"] * keys["plates.width"] * keys["plates.height"] <= 2 * 0.7 * 0.6
    assert remedy["level_95_dbm"] > level(planned()) + 2
    assert level(planned(keys)) > remedy["level_95_dbm"] - 0.3


def test_a_microwave_repeater_is_quoted_for_the_aim_that_it_is_given():
    ridge = {
        "radio.frequency": "11 GHz",
        "radio.tx_power_dbm": 27,
        "radio.rx_sensitivity_dbm": -68,
        **dict.fromkeys(["radio.tx_gain_dbi", "radio.rx_gain_dbi"], 42.5),
        "transmitter.beamwidth_deg": 1.1,
        "transmitter.position": [-1000, -1500],
        "target.point": [8000, -12000],
        **dict(zip(NO_HEIGHTS, (20, 30, 300), strict=True)),
        "plates.width": 6,
        "plates.height": 5,
        "plates.count": 1,
    }
    plan = planned(POINT, RAIL, ridge)
    # A flat plate that is aimed exactly gives Pt Gt Gr (A cos α / (4π dt dr))², with α = 36°.
    budget = 27 + 85 + 20 * np.log10(30 * np.cos(np.radians(36)) / (4 * np.pi * 1810 * 14440))
    assert (decision(plan), level(plan)) == ("build", pytest.approx(budget, abs=1))
    assert plan.to_dict()["aim_tolerance_deg"] == pytest.approx(np.degrees(0.02725 / 6 / 20), 1e-3)
    assert "peak each plate on a meter" in flowing(plan)


def test_a_search_keeps_its_echoes_within_the_guard_interval():
    long = {"wall.start": [-400, 0], "wall.end": [400, 0], "plates.count": 4}
    # In so narrow a band, the level alone would take the plates as far apart as it could.
    data = planned(NO_GAINS, RAIL, long, {"radio.bandwidth": "1 MHz"}).to_dict()
    places = np.array(yard().wall.to_site(yard().scene.target.corners))
    plates = np.array([(plate["x"], plate["y"]) for plate in data["plates"]])[:, None]
    paths = np.linalg.norm(plates - (-30, -45), axis=2) + np.linalg.norm(plates - places, axis=2)
    assert len(plates) > 1
    assert np.ptp(paths, axis=0).max() < 800e-9 * 3e8


def test_the_plan_points_a_narrow_beam_and_check_follows_it():
    plan = planned({"transmitter.beamwidth_deg": 6})
    data, (first, _) = plan.to_dict(), plan.to_dict()["plates"]
    bearings = [np.degrees(np.arctan2(plate["x"] + 30, 45)) for plate in data["plates"]]
    assert min(bearings) <= (first["antenna_bearing_deg"] + 180) % 360 - 180 <= max(bearings)
    assert f"bearing of {first['antenna_bearing_deg']:g} deg" in flowing(plan)
    again = checked(yard({"transmitter.beamwidth_deg": 6}), table_of(plan))
    assert again.to_dict()["link"] == data["link"]


def test_a_range_of_heights_is_chosen_for_the_ground():
    ranged = {"plates.mount_height": [1, 6.5]}
    plan = planned(ranged)
    assert level(plan) > level(planned()) + 1
    assert checked(yard(ranged), table_of(plan)).site.scene == plan.site.scene


def test_a_range_of_heights_is_kept_to_the_part_that_the_wall_reaches():
    # The ground favours the middle of this range, which lies above the wall.
    low = {"transmitter.position": [-30, -900], "transmitter.height": 2, "wall.height": 2}
    plan = planned(POINT, low, {"plates.count": 1, "plates.mount_height": [1, 9]})
    assert 1 <= plan.site.scene.heights.plates <= 2 - 0.3
    assert decision(plan) != "illegal"
    proven = planning.plan(
        yard(POINT, low, {"plates.count": 1, "plates.mount_height": [1, 9]}), combine="expected"
    )
    assert proven.site.scene.heights.plates <= 2 - 0.3


def test_a_design_with_grazing_rays_gets_a_second_search_and_the_better_stands(monkeypatch):
    found, meet_need = [], choices.meet_need
    monkeypatch.setattr(choices, "meet_need", lambda *a: found.append(meet_need(*a)) or found[-1])
    along_the_wall = {"transmitter.position": [-90, -3], "target.point": [37, -3]}
    site = yard(POINT, NO_GAINS, along_the_wall, {"plates.count": 1})
    design = choices.design_site(site, 0, lambda share: None)
    assert [signal.formula_error_db > 0 for signal in found] == [True, True]
    assert design.signal.levels.downlink == max(signal.levels.downlink for signal in found)


def test_whole_plates_stay_on_a_short_wall():
    plan = planned({"wall.end": [-42, 0], "plates.count": 9})
    assert 0.35 <= plan.layout.x.min() <= plan.layout.x.max() <= 3 - 0.35
    assert fr.violations(plan.site.scene, plan.layout) == []
    assert plan.to_dict()["left_out"] == 9 - len(plan.layout) >= 5


def test_progress_is_one_run_from_nothing_to_all():
    shares = []
    planning.plan(yard(), progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1], np.diff(shares).max() < 0.2) == (0, 1, True)
