"""The paper's method, and designs for a mean power that can be proven."""

import re
from dataclasses import replace

import numpy as np
import pytest
from plans import ALONG, LARGEST, checked, decision, level, yard
from sites import random_site

import flexreflector as fr
from flexreflector import planning
from flexreflector.planning.design.rounding import decimals_shown, rounded
from flexreflector.planning.installation import Installation

TEXT = planning.example_site().replace('frequency = "2.4 GHz"', "wavelength = 0.125")
SITE = planning.parse_site(TEXT)
POINT = planning.parse_site(re.sub("corners = .*", "point = [100, -150]", TEXT))


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("degrees", [0, 37, 90, 200])
def test_any_wall_gives_the_papers_plates_in_the_users_coordinates(degrees, mirror):
    def to_map(x, y):
        return complex(x, mirror * y) * np.exp(1j * np.radians(degrees)) + 1000 + 2000j

    def rewritten(pair):
        place = to_map(float(pair[1]), float(pair[2]))
        return f"[{place.real}, {place.imag}]"

    site = planning.parse_site(re.sub(r"\[(-?\d+), (-?\d+)\]", rewritten, TEXT))
    data = planning.plan(site, method="paper").to_dict()
    plate = data["plates"][0]  # Algorithm 4's leftmost: x = 4.4107 m, turned by 5.7035°
    assert plate["along_wall_m"] == pytest.approx(104.4107, abs=5e-3)
    assert complex(plate["x"], plate["y"]) == pytest.approx(to_map(4.4107, 0), abs=5e-3)
    assert plate["turn_deg"] == pytest.approx(mirror * 5.7035, abs=0.01)
    face = to_map(np.sin(np.radians(5.7035)), -np.cos(np.radians(5.7035))) - to_map(0, 0)
    assert plate["bearing_deg"] == pytest.approx((90 - np.angle(face, deg=True)) % 360, abs=0.01)
    assert complex(*data["worst_location"]) == pytest.approx(to_map(150, -125), abs=1e-3)
    assert data["worst_dbm"] == pytest.approx(-78.443, abs=0.02)
    assert data["guaranteed_dbm"] is None
    assert data["room_behind_m"] == pytest.approx(0.625 * np.sin(np.radians(16.5729)), abs=1e-3)
    assert "own count" in " ".join(data["warnings"])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:fewer plates do better")
@pytest.mark.parametrize("seed", range(8))
def test_rounding_keeps_a_packed_row_legal(seed):
    scene, coherent = random_site(seed, "point"), seed % 2 == 1
    if seed == 0:  # no room to spare
        scene = replace(scene, rail=(scene.tx[0], scene.tx[0] + 5 * scene.plate.width))
    combine = "coherent" if coherent else "expected"
    layout = fr.optimize(scene, 6, combine=combine)
    exact = Installation.on_one_wall(replace(SITE, scene=scene), layout)
    installation = rounded(exact, keeps_phases=coherent)
    printed = installation.rows[0].layout
    assert fr.violations(scene, printed) == []
    assert printed.x == pytest.approx(printed.x.round(decimals_shown(installation)[0]), abs=1e-10)
    before, after = (fr.worst_case(scene, v, combine=combine).dbm for v in (layout, printed))
    assert after > before - 0.05


@pytest.mark.slow
def test_a_point_with_each_method():
    five = replace(POINT, count=5)
    ours = planning.plan(five, combine="coherent").to_dict()
    assert -60 < ours["guaranteed_dbm"] <= ours["worst_dbm"] <= ours["bound_dbm"]
    papers = planning.plan(five, combine="coherent", method="paper")
    assert papers.to_dict()["worst_dbm"] < ours["worst_dbm"] - 3
    assert "ignores the phases" in papers.warnings[0]
    flat = planning.plan(replace(POINT, rotate=False), method="paper")
    assert flat.layout.x.tolist() == [122.5, 123.75, 125, 126.25, 127.5]
    assert "only 5 plates" in flat.warnings[0]


@pytest.mark.slow
def test_a_design_for_a_proof_still_counts_its_plates_by_the_level():
    site = yard({"plates.count": None, "plates.required_dbm": -72})
    plan = planning.plan(site, combine="expected")
    assert (decision(plan), level(plan) >= -72) == ("build", True)
    assert plan.to_dict()["worst_dbm"] > level(plan)


def test_near_a_plate_there_is_no_guarantee_and_the_worst_power_is_the_true_one():
    near = planning.parse_site("""
    radio = {frequency = "28 GHz", tx_power_dbm = 0}
    transmitter = {position = [-3.535534, -3.535534]}
    wall = {start = [-5, 0], end = [5, 0], material = "none"}
    target = {point = [3.535534, -3.535534]}
    plates = {width = 0.84, height = 0.84, count = 1}
    """)
    data = (plan := checked(near, ALONG + "5,0", combine="expected")).to_dict()
    exact = fr.waves.integral_power(near.scene, plan.layout, near.scene.target.center)
    assert data["worst_dbm"] == pytest.approx(fr.to_dbm(exact), abs=0.5)
    assert (data["guaranteed_dbm"], data["bound_dbm"]) == (None, None)


def test_requests_that_cannot_be_served():
    with pytest.raises(ValueError, match="plates.count: the limit is 200"):
        planning.plan(replace(SITE, count=201))
    with pytest.raises(fr.Infeasible, match="plates.count: .*at most 50"):
        planning.plan(yard({"plates.count": 51}), method="paper")
    with pytest.raises(ValueError, match="are for equal, flat plates"):
        planning.plan(yard(LARGEST), combine="expected")
