"""Plates on any facade, in a town where no one wall sees all of the target."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from plans import decision, level
from towns import TARGET, TOWN, is_blocked, site_text, write_site

import flexreflector as fr
from flexreflector import planning
from flexreflector.planning.cli import main

pytestmark = pytest.mark.slow

# A wall across the target leaves its north half to the hall, and its south half to the school.
SCREEN = (shapely.box(60, -2.7, 100, -2.3), {"name": "Screen", "height": 4.9})
SPLIT = [*TOWN[:3], SCREEN]
ONE = site_text().replace("[radio]", '[radio]\nstandard = "cellular"')
ONE = ONE.replace("height = 1.5", "height = 1.5\nmeasured_dbm = -120")
ANY = ONE.replace("count = 2", 'count = 3\nwalls = "any"')


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    screen = (shapely.box(69, -2.7, 91, -2.3), {"name": "Screen", "height": 4})
    return write_site(tmp_path_factory.mktemp("town"), [*TOWN[:3], screen], ANY)


@pytest.fixture(scope="module")
def planned(path):
    shares = []
    return planning.plan(planning.read_site(path), progress=shares.append), shares


@pytest.fixture(scope="module")
def plan(planned):
    return planned[0]


def test_two_facades_serve_what_no_one_wall_can(path, plan):
    data = json.loads(json.dumps(plan.to_dict(), allow_nan=False))
    assert sorted(facade.building for facade in plan._found.facades) == ["Hall", "School"]
    assert data["served_share"] > 0.99
    assert [len(part.layout) for part in plan.parts] in ([1, 2], [2, 1])
    assert all(fr.violations(*(part.site.scene, part.layout)) == [] for part in plan.parts)
    assert (plan.site, plan.layout) == plan.parts[0]
    with pytest.raises(fr.Infeasible, match='add walls = "any"'):
        planning.parse_site(site_text(), folder=path.parent)


def test_the_level_agrees_with_ray_by_ray_from_the_table(plan):
    """The plates' own frames, the paper's formula in vectors, and blockage by brute force."""
    data, town, wavelength = plan.to_dict(), plan.site.survey.town, plan.site.scene.wavelength
    places = [(x, y, 1.5) for x in np.arange(70.5, 90, 1) for y in np.arange(-9.6, 5, 0.75)]
    places = np.array([p for p in places if not len(town.near(shapely.Point(p[:2]), 0))])
    watts = np.zeros(len(places))
    for plate in data["plates"]:
        centre, (bearing, tilt) = (
            np.array([plate["x"], plate["y"], 5]),
            np.radians([plate["bearing_deg"], plate["tilt_deg"]]),
        )
        normal = np.array(
            [np.sin(bearing) * np.cos(tilt), np.cos(bearing) * np.cos(tilt), -np.sin(tilt)]
        )
        across = np.array([np.cos(bearing), -np.sin(bearing), 0])
        arriving, leaving = centre - (0, 0, 6), places - centre
        dt, dr = np.linalg.norm(arriving), np.linalg.norm(leaving, axis=1)
        turned = leaving / dr[:, None] - arriving / dt
        beam = np.prod(
            [
                np.sinc(0.4 * turned @ axis / wavelength)
                for axis in (across, np.cross(normal, across))
            ],
            axis=0,
        )
        seen = [not is_blocked(town, centre, place) for place in places]
        assert not is_blocked(town, centre, (0, 0, 6))
        watts += seen * (0.16 * beam * (leaving @ normal) / (4 * np.pi * dt * dr**2)) ** 2
    free = np.quantile(fr.to_dbm(watts), 0.05)
    assert free - 1.5 < data["expected_95_dbm"] < free + 0.3  # the edges take the difference


def test_progress_is_one_run_from_nothing_to_all(planned):
    shares = planned[1]
    assert shares == sorted(shares)
    assert (shares[0] < 0.1, shares[-1], np.diff(shares).max() < 0.2) == (True, 1, True)


def test_the_table_carries_each_wall_and_check_reads_it_back(path, plan, tmp_path, capsys):
    plan.write_csv(table := tmp_path / "plates.csv")
    (one_wall := path.with_name("one.toml")).write_text(ONE, encoding="utf-8")
    assert main(["check", str(one_wall), str(table), "--json"]) == 0
    again, data = json.loads(capsys.readouterr().out), plan.to_dict()
    assert len({plate["wall_start_lat"] for plate in data["plates"]}) == 2
    for key in ("plates", "link", "expected_95_dbm", "warnings", "verdict"):
        assert again[key] == data[key]


def test_check_finds_two_plates_in_one_place(plan, path, tmp_path):
    plan.write_csv(table := tmp_path / "plates.csv")
    header, first, *rest = table.read_text(encoding="utf-8").splitlines()
    table.write_text("\n".join([header, first, first, *rest]), encoding="utf-8")
    data = planning.check(planning.read_site(path), table).to_dict()
    assert "overlap: plates 1 and 2 are less than a width apart" in data["warnings"]
    assert data["decision"] == "illegal"


def test_the_command_goes_on_to_any_facade_and_maps_what_stays_unserved(tmp_path, capsys):
    path = write_site(tmp_path, [*TOWN[:2], SCREEN], site_text().replace("count = 2", "count = 1"))
    files = {
        flag: tmp_path / f"plan.{ending}"
        for flag, ending in [("geojson", "geojson"), ("report", "html"), ("kml", "kml")]
    }
    outputs = [f"--{flag}={file}" for flag, file in files.items()]
    assert main(["plan", str(path), "--json", *outputs]) == 0
    data = json.loads(capsys.readouterr().out)
    assert "no one wall can do this job" in data["warnings"][0]
    assert (data["expected_95_dbm"], data["decision"]) == (None, "link_fails")
    assert data["served_share"] == pytest.approx(0.5, abs=0.03)
    features = json.loads(files["geojson"].read_text(encoding="utf-8"))["features"]
    areas = {"unserved": 0, "coverage": 0, "target": 0}
    for feature in features:
        if (kind := feature["properties"]["kind"]) in areas:
            areas[kind] += shapely.geometry.shape(feature["geometry"]).area
    assert areas["unserved"] / areas["target"] == pytest.approx(1 - data["served_share"], abs=0.02)
    assert areas["unserved"] + areas["coverage"] == pytest.approx(areas["target"], rel=1e-3)
    assert "Unserved" in files["kml"].read_text(encoding="utf-8")


def test_a_required_level_takes_the_fewest_plates(path, plan):
    site = replace(planning.read_site(path), count=None, required_dbm=level(plan) - 8)
    fewer = planning.plan(site)
    assert (len(fewer.to_dict()["plates"]), decision(fewer)) == (2, "build")
    assert level(fewer) >= site.required_dbm


def test_any_facade_does_no_worse_than_one_wall(tmp_path):
    one, free = (
        level(
            planning.plan(planning.read_site(write_site(tmp_path, text=text.replace("-120", "0"))))
        )
        for text in (ANY.replace('"any"', '"one"'), ANY)
    )
    assert free > one - 0.3


def test_where_no_facade_helps_a_height_that_would_is_named(tmp_path):
    low = [TOWN[0], (TOWN[1][0], {"height": 4.5})]
    with pytest.raises(
        fr.Infeasible, match=r"plates at (\d) m would let facades see about 100 %"
    ) as refusal:
        planning.plan(planning.read_site(write_site(tmp_path, low, ANY)))
    height = re.search(r"plates at (\d) m", str(refusal.value))[1]
    lower = ANY.replace("mount_height = 5", f"mount_height = {height}")
    plan = planning.plan(planning.read_site(write_site(tmp_path, low, lower)))
    assert plan.to_dict()["served_share"] == 1


def test_plates_keep_out_of_each_others_rays(tmp_path):
    twins = [(shapely.box(x, 40, x + 6, 50), {"height": 9}) for x in (8, 16)]
    site = planning.read_site(
        write_site(tmp_path, [TOWN[0], *twins], ANY.replace("count = 3", "count = 2"))
    )
    plan = planning.plan(site)
    first, second = (np.array([plate["x"], plate["y"]]) for plate in plan.to_dict()["plates"])
    for plate, other in [(first, second), (second, first)]:
        rays = shapely.MultiLineString([[plate, end] for end in [(0, 0), *TARGET.exterior.coords]])
        assert rays.distance(shapely.Point(other)) > 0.39


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('buildings = "town.geojson"', "", "give buildings under"),
        ('walls = "any"', 'walls = "any"\n[wall]\nstart = [0, 0]', "cannot be given together"),
        ('"any"', '"all"', "write one or any"),
    ],
)
def test_requests_that_make_no_sense(path, old, new, message):
    with pytest.raises(ValueError, match=message):
        planning.plan(planning.parse_site(ANY.replace(old, new), folder=path.parent))
