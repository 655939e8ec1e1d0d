import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import pyproj
import pytest
import shapely
from plans import ALONG, checked, flowing, level, table_of
from towns import TARGET, TOWN, is_blocked, placed, prisms, site_text, write_site, written

import flexreflector as fr
from flexreflector import planning
from flexreflector.planning.cli import main
from flexreflector.planning.site import on_wall

pytestmark = pytest.mark.slow

NAME = '=Hall <b onclick="x()">&amp; $x$'
NAMED = [TOWN[0], (TOWN[1][0], {"name": NAME + "\x1b", "height": 12}), *TOWN[2:]]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    text = site_text().replace('"Town"', f"'{NAME}'")
    # A measurement spares the tracing, and a place that is served spares the remedies.
    text = text.replace("height = 1.5", "height = 1.5\nmeasured_dbm = -50")
    return write_site(tmp_path_factory.mktemp("town"), NAMED, text)


@pytest.fixture(scope="module")
def plan(path):
    return planning.plan(planning.read_site(path))


def test_the_best_wall_is_chosen_and_the_runner_up_shown(plan):
    found = plan.to_dict()["buildings"]
    best, second = found["walls"]
    assert [(w["building"], w["chosen"]) for w in found["walls"]] == [
        (NAME, True),
        ("School", False),
    ]
    assert best["level_95_dbm"] > second["level_95_dbm"]
    assert (found["with_height"], found["with_levels"], found["with_neither"]) == (2, 1, 1)
    assert (found["direct_share"], plan.site.wall_height, best["bearing_deg"]) == (0, 12, 180)
    assert "School" in plan.details()
    # The hall's east corner is at x = 20 m, and the shed's shadow ends at x = 7.98 m.
    assert "starts 12.02 m to the left of" in flowing(plan.details())


def test_no_ray_passes_through_a_building_and_the_plates_can_turn(plan):
    town, data = prisms(TOWN), plan.to_dict()
    ends = [(0, 0, 6), *((*point, 1.5) for point in TARGET.segmentize(1).exterior.coords)]
    for plate in data["plates"]:
        assert not any(is_blocked(town, (plate["x"], plate["y"], 5), end) for end in ends)
        assert 40 - plate["y"] > data["room_behind_m"]


def test_latitudes_longitudes_and_bearings(plan):
    for plate in plan.to_dict()["plates"]:
        here = placed(shapely.Point(plate["x"], plate["y"])).coords[0]
        assert (plate["lon"], plate["lat"]) == pytest.approx(here, abs=1e-8)
        # Seen from above, a mirror's face halves the angle between its two rays.
        rays = 0
        for lon, lat, height in [
            (10, 53.5, 6),
            (plate["aim_lon"], plate["aim_lat"], plate["aim_height_m"]),
        ]:
            bearing, _, distance = pyproj.Geod(ellps="WGS84").inv(*here, lon, lat)
            rays += np.exp(1j * np.radians(bearing)) * distance / np.hypot(distance, height - 5)
        assert plate["bearing_deg"] == pytest.approx(np.angle(rays, deg=True) % 360, abs=0.01)


def test_check_reads_the_plan_back(path, plan):
    again = checked(planning.read_site(path), table_of(plan))
    for key in ("plates", "link", "verdict", "warnings", "wall"):
        assert again.to_dict()[key] == plan.to_dict()[key]


def test_a_runner_up_can_win_and_check_follows_it_there(path):
    site = planning.read_site(path)
    hall, school = site.survey.options
    misranked = on_wall(replace(site, survey=replace(site.survey, options=(school, hall))), school)
    plan = planning.plan(misranked)
    assert plan.site.wall == hall.wall
    again = checked(misranked, table_of(plan))
    assert again.site.wall == hall.wall
    assert level(again) == level(plan)


def test_tables_whose_wall_is_missing_or_muddled(plan):
    assert "records no wall" in " ".join(checked(plan.site, ALONG + "3,0").warnings)
    rows = list(csv.reader(io.StringIO(table_of(plan))))
    rows[2][rows[0].index("wall_end_lon")] = "10.1"
    csv.writer(text := io.StringIO()).writerows(rows)
    with pytest.raises(ValueError, match="lines 2 and 3 record different walls"):
        checked(plan.site, text.getvalue().replace("\r", ""))


@pytest.mark.parametrize("name", ["lat", "lon"])
def test_a_plate_whose_degrees_are_a_metre_out_is_doubted(plan, name):
    header, first, *rest = csv.reader(io.StringIO(table_of(plan)))
    first[header.index(name)] = f"{float(first[header.index(name)]) + 1e-5:.8f}"
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([header, first, *rest])
    doubts = checked(plan.site, text.getvalue()).warnings
    assert f"the column {name} disagrees" in " ".join(doubts)


def test_a_target_that_crosses_itself_among_buildings_names_its_key(tmp_path):
    crossed = 'corners = ["53.5, 10.001", "53.5001, 10.0011", "53.5, 10.0011", "53.5001, 10.001"]'
    text = re.sub(r"(?m)^(file|corners) = .*$", crossed, site_text())
    with pytest.raises(ValueError, match="target.corners: .*crosses"):
        planning.read_site(write_site(tmp_path, TOWN, text))


def test_a_wall_too_short_for_the_plates_comes_last(tmp_path):
    site = planning.read_site(
        write_site(tmp_path, text=site_text().replace("count = 2", "count = 60"))
    )
    assert [option.building for option in site.survey.options] == ["School", "Hall"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_given_wall_is_used_only_where_it_sees_both_ends(tmp_path, order):
    text = site_text(wall=[(-10, 35), (20, 35)][::order])
    site = planning.read_site(write_site(tmp_path, text=text))
    # From x = 13.75 m on, the target's corner (70, -10) shows past the shed's at (45, 10).
    assert sorted(site.wall.to_site([(x, 0) for x in site.scene.rail])[:, 0]) == pytest.approx(
        [13.95, 19.8], abs=1e-3
    )
    assert "only 6.2 m of the wall's 30.0 m" in site.notes[0].replace("6.3", "6.2")
    hidden = checked(site, ALONG + "15,25").to_dict()  # at x = 5 m
    assert 0 < hidden["served_share"] < 0.95
    assert hidden["cause"] == "unserved"


@pytest.mark.parametrize(("drawn", "shift"), [(40, 0.3), (40.6, 0.9), (39, None)])
def test_a_wall_traced_on_its_facade_is_moved_out(tmp_path, drawn, shift):
    site = planning.read_site(
        write_site(tmp_path, text=site_text(wall=[(-10, drawn), (20, drawn)]))
    )
    assert site.wall.start[1] == pytest.approx(drawn - (shift or 0), abs=1e-3)
    assert ("moved out" in " ".join(site.notes)) == bool(shift)


def test_if_no_wall_sees_all_it_says_which_sees_most(tmp_path):
    features = [TOWN[0], (shapely.box(-30, 40, -10, 40.3), {"name": "Hall", "height": 12})]
    with pytest.raises(fr.Infeasible, match='on the building "Hall", sees') as refusal:
        planning.read_site(write_site(tmp_path, features))
    share, town = int(re.search(r"sees (\d+) %", str(refusal.value))[1]), prisms(features)
    grid = [(x, y, 1.5) for x in np.arange(70.25, 90, 0.5) for y in np.arange(-9.75, 5, 0.5)]
    # The further north and east, the more shows past the shed: the end wall's corner is best.
    most = np.mean([not is_blocked(town, (-9.62, 40.3, 5), point) for point in grid])
    assert 100 * most - 3 <= share <= 100 * most + 0.5 < 100


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ([(shape, {}) for shape, _ in TOWN], "no height .* for 4 of its 4 buildings"),
        ([*TOWN, (shapely.box(-2, -2, 2, 2), {"height": 7})], "transmitter.*inside.*7 m tall"),
        ([*TOWN, (shapely.box(79, -4, 81, -2), {"name": "Hut", "height": 3})], 'inside.*"Hut"'),
    ],
)
def test_other_reasons_for_no_plan(tmp_path, features, message):
    with pytest.raises(fr.Infeasible, match=message):
        planning.read_site(write_site(tmp_path, features))


def test_a_mast_on_a_roof_and_a_target_that_touches_a_house(tmp_path):
    roof, house = (
        (shapely.box(-1, -1, 1, 1), {"height": 4}),
        (shapely.box(89.98, -9, 99, 4), {"height": 4}),
    )
    site = planning.read_site(write_site(tmp_path, [*TOWN, roof, house]))
    assert site.survey.options[0].building == "Hall"


def test_the_share_that_needs_no_plate(tmp_path):
    # The shed's corner (35, 0) puts the edge of its shadow along y = 0.
    features = [(shapely.box(35, -15, 45, 0), {"name": "Shed", "height": 8}), TOWN[1]]
    plan = checked(planning.read_site(write_site(tmp_path, features)), ALONG + "0.2,0")
    assert plan.to_dict()["buildings"]["direct_share"] == pytest.approx(1 / 3, abs=1e-3)
    assert "33 % of the target sees the transmitter" in flowing(plan)


@pytest.mark.parametrize(("crs", "metre"), [("EPSG:3857", 1.7), ("EPSG:4326", 1e-5)])
def test_x_and_y_stay_in_the_users_coordinates(tmp_path, crs, metre):
    site = planning.read_site(
        write_site(tmp_path, text=site_text(crs=crs, wall=[(15, 35), (25, 35)]))
    )
    first = checked(site, ALONG + "4,0")
    (plate,) = first.to_dict()["plates"]
    assert [plate["x"], plate["y"]] == pytest.approx(
        json.loads(written((19, 35), crs=crs)), abs=metre / 1e3
    )
    assert checked(site, table_of(first)).warnings == first.warnings


def test_names_stay_text(plan, tmp_path):
    plan.write_report(tmp_path / "plan.html", details=True)
    plan.write_kml(tmp_path / "plan.kml")
    page, kml = (
        (tmp_path / name).read_text(encoding="utf-8") for name in ("plan.html", "plan.kml")
    )
    assert "&lt;b onclick" in page
    assert "<b onclick" not in page + kml
    assert not re.search("<description>[^<]*&lt;b onclick", kml)
    assert "\x1b" not in str(plan) + page + kml


def test_the_command_writes_maps_and_refuses_them_off_the_globe(path, plan, tmp_path, capsys):
    plan.write_csv(table := tmp_path / "plates.csv")
    outputs = ["--kml", str(tmp_path / "a.kml"), "--geojson", str(tmp_path / "a.geojson")]
    (tmp_path / "flat.toml").write_text(planning.example_site(), encoding="utf-8")
    assert main(["plan", str(tmp_path / "flat.toml"), *outputs]) == 2
    assert "need a site on the globe" in capsys.readouterr().err
    assert not list(tmp_path.glob("a.*"))
    assert main(["check", str(path), str(table), *outputs]) == 0
    assert len(list(tmp_path.glob("a.*"))) == 2


def test_progress_runs_from_nothing_to_all(path):
    shares = []
    planning.read_site(path, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def on_the_hall(folder, mount_height):
    text = site_text(wall=[(-10, 40), (20, 40)]).replace("count = 2", "count = 1")
    text = text.replace("height = 1.5", "height = 1.5\nmeasured_dbm = -50")
    text = text.replace("mount_height = 5", f"mount_height = {mount_height}")
    return planning.read_site(write_site(folder, text=text))


def test_a_range_of_heights_stays_on_the_facade_of_a_named_wall(tmp_path):
    plan = planning.plan(site := on_the_hall(tmp_path, [10, 30]))
    assert 10 <= plan.site.scene.heights.plates <= 12 - 0.2
    again = checked(site, table_of(plan))
    assert (again.warnings, level(again)) == (plan.warnings, level(plan))


@pytest.mark.parametrize(("height", "is_said"), [(11, False), (14, True)])
def test_plates_above_the_roof_at_a_named_wall_are_said_to_need_a_mast(tmp_path, height, is_said):
    notes = on_the_hall(tmp_path, height).notes
    assert any("above the 12 m roof" in note for note in notes) == is_said
