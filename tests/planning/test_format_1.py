"""Files of format 1, exactly as version 0.2.0 wrote them, open whole for ever. Never edit them."""

import json
from pathlib import Path

import pytest

from flexreflector import planning

FOLDER = Path(__file__).with_name("format-1")
SITE = planning.read_site(FOLDER / "site.toml")
THEN = json.loads((FOLDER / "plan.json").read_text(encoding="utf-8"))


def test_the_site_file_keeps_its_values():
    scene = SITE.scene
    assert (SITE.name, SITE.count, SITE.required_dbm, SITE.rotate) == (
        "Loading yard",
        6,
        None,
        True,
    )
    assert (scene.tx, scene.rail, scene.tx_power_dbm) == ((100, -50), (0.625, 349.375), 30)
    assert (scene.plate.width, scene.plate.height) == (1.25, 0.625)
    assert scene.wavelength == pytest.approx(0.124913524)
    assert scene.target.center == pytest.approx((200, -150))
    assert planning.parse_site(planning.example_site()) == SITE


def test_the_table_gives_the_plates_and_the_proof_that_it_did():
    now = planning.check(SITE, FOLDER / "plates.csv", combine=THEN["combine"]).to_dict()
    for old, new in zip(THEN["plates"], now["plates"], strict=True):
        assert {key: new[key] for key in old} == pytest.approx(old, abs=1e-9)
        assert (new["width_m"], new["plate_height_m"], new["sag_m"]) == (1.25, 0.625, 0)
    for key in ("name", "worst_dbm", "worst_location", "guaranteed_dbm", "bound_dbm"):
        assert now[key] == pytest.approx(THEN[key], abs=0.02), key


@pytest.mark.parametrize("turn", [20, -80])
def test_a_plate_holds_nothing_but_numbers_even_if_it_faces_away(tmp_path, turn):
    (tmp_path / "plates.csv").write_text(f"along_wall_m,turn_deg\n110,{turn}\n", encoding="utf-8")
    plan = planning.check(SITE, tmp_path / "plates.csv")
    (plate,) = plan.to_dict()["plates"]
    assert {type(value) for value in plate.values()} == {float}
    assert (plate["height_m"], "aim_x" in plate) == (0, turn > 0)
    plan.write_csv(tmp_path / "again.csv")
    assert planning.check(SITE, tmp_path / "again.csv").to_dict() == plan.to_dict()


def test_the_table_is_written_back_with_its_columns_in_place(tmp_path):
    planning.check(SITE, FOLDER / "plates.csv").write_csv(tmp_path / "plates.csv")
    old, new = ((folder / "plates.csv").read_bytes().splitlines() for folder in (FOLDER, tmp_path))
    assert all(after.startswith(before) for before, after in zip(old, new, strict=True))


@pytest.mark.slow
def test_the_site_is_planned_as_it_was():
    now = planning.plan(SITE, combine=THEN["combine"]).to_dict()
    assert (now["combine"], len(now["plates"])) == (THEN["combine"], len(THEN["plates"]))
    assert now["guaranteed_dbm"] > THEN["guaranteed_dbm"] - 0.05
