"""The sheet, the report, the JSON and the maps, for plates that are already placed."""

import csv
import json
import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyogrio import raw
from towns import TARGET, placed, site_text, write_site

import flexreflector as fr
from flexreflector import planning
from flexreflector.planning.write import phrases, verdict

NAME = "<b onclick=x>Yard & {{ 7*7 }}</b>"
YARD = f"""
name = "{NAME}"
[radio]
frequency = "5.5 GHz"
tx_power_dbm = 27.04
uplink_power_dbm = 25
tx_loss_db = 0.46
tx_gain_dbi = 14.04
rx_gain_dbi = 3.04
[transmitter]
position = [-30, -45]
height = 6
beamwidth_deg = [65, 15]
[wall]
start = [-45, 0]
end = [-10, 0]
material = "brick"
height = 7
[target]
corners = [[30, -44], [45, -44], [45, -56], [30, -56]]
height = 1.5
[plates]
largest = [2, 1]
mount_height = 5
"""
HEADER = "along_wall_m,turn_deg,tilt_deg,width_m,plate_height_m,sag_m\n"
BENT = HEADER + "28,15.5,0.9,1.6,0.9,0.035\n"
PAIR = BENT + "10,29,0.6,0.7,0.6,0\n"


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    folder, plans = tmp_path_factory.mktemp("plans"), {}

    def checked(text=YARD, table=BENT, **options):
        if (key := (text, table, *options.values())) not in plans:
            (folder / "plates.csv").write_text(table, encoding="utf-8")
            site = planning.read_site(write_site(folder, text=text))
            plans[key] = planning.check(site, folder / "plates.csv", **options)
        return plans[key]

    return checked


@pytest.fixture(scope="module")
def in_town(checked):
    """One plate before the hall, whose south face runs from (−10, 40) to (20, 40)."""
    ends = shapely.get_coordinates(placed(shapely.LineString([(15, 39.6), (-5, 39.6)])))
    table = (
        "along_wall_m,turn_deg,tilt_deg,wall_start_lat,wall_start_lon,wall_end_lat,wall_end_lon\n"
    )
    table += "3,21,2," + ",".join(f"{value:.9f}" for value in ends[:, ::-1].ravel())
    return checked(site_text().replace('"Town"', f'"{NAME}"'), table)


def flat(text):
    return " ".join(str(text).split())


def number_after(words, text):
    return float(re.search(rf"{words} ([+-]?[\d.]*\d)", flat(text))[1])


def report_of(plan, folder, **options):
    plan.write_report(folder / "plan.html", **options)
    return (folder / "plan.html").read_text(encoding="utf-8")


def words_of(page):
    parser, found = HTMLParser(), []
    parser.handle_data = found.append
    parser.feed(page)
    return flat(" ".join(found))


def test_the_sheet_quotes_one_level_and_never_rounds_it_up(checked):
    sheet, link = str(checked()), checked().to_dict()["link"]
    assert 0 <= link["level_95_dbm"] - number_after("Level to quote:", sheet) < 0.1
    assert 0 <= link["uplink_margin_db"] - number_after("dB, uplink", sheet) < 0.1
    assert 0 <= number_after("shows under", sheet) - link["served_from_dbm"] < 0.1
    assert not re.search(r"(?i)guarantee|worst|mean power|\(s\)|\bnan\b|\binf\b", sheet)
    assert max(map(len, sheet.splitlines())) <= 88


@given(st.lists(st.floats(0, 40), min_size=5, max_size=5), st.floats(-120, -30))
def test_the_budget_adds_up_to_the_level_as_printed(checked, terms, level):
    found = checked()._found
    names = ["tx_power_dbm", "tx_loss_db", "tx_gain_dbi", "rx_gain_dbi", "rx_loss_db"]
    budget = found.budget._replace(level_95_dbm=level, **dict(zip(names, terms, strict=True)))
    printed = verdict.budget_terms(replace(found, budget=budget)).values()
    total = sum(float(term.split()[0]) for term in printed)
    assert f"{total:.1f} dBm" == phrases.dbm(level)


def test_the_workshop_gets_each_shape(checked):
    sheet = flat(checked(table=PAIR))
    radius = number_after("1 1600 900 35", sheet)
    assert radius * (1 - np.cos(0.8 / radius)) == pytest.approx(0.035, abs=2e-5)
    assert "2 700 600 0 flat" in sheet
    assert number_after("its shape within", sheet) == pytest.approx(54.5 / 37, abs=0.05)


def test_the_installer_gets_all_that_the_aims_hang_on(checked):
    sheet = flat(checked())
    for fact in [
        "starts at [-45.00, 0.00]",
        "transmitter is at [-30.00, -45.00], 6 m up",
        "reception is planned at 1.5 m",
        "5 m above the ground",
        "0.5 deg, as a standard deviation",
    ]:
        assert fact in sheet
    assert "building's face" not in sheet


def test_the_tape_leads_from_the_buildings_corner_to_the_aim_point(in_town):
    sheet, (plate,) = flat(in_town.details()), in_town.to_dict()["plates"]
    assert "starts 5.00 m to the left of the building's nearest corner" in sheet
    standoff = number_after("which stands", sheet)
    along, out = map(float, re.search(r"up \(m\) 1 \S+, \S+ (\S+) (\S+)", sheet).groups())
    assert (20 + along, 39.6 + standoff - out) == pytest.approx(
        (plate["aim_x"], plate["aim_y"]), abs=0.02
    )


def test_the_table_is_read_back_whole(checked, tmp_path):
    (plan := checked(table=PAIR)).write_csv(path := tmp_path / "again.csv")
    assert checked(table=path.read_text(encoding="utf-8-sig")).to_dict() == plan.to_dict()


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "3/4", 'Hof; "Süd", =1'])
def test_the_name_stays_text_in_a_spreadsheet(checked, tmp_path, name):
    found = checked()._found
    plan = replace(checked(), _found=replace(found, site=replace(found.site, name=name)))
    plan.write_csv(tmp_path / "out.csv")
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert row["site"] == (name if name[0] == "H" else f"'{name}")


FAILING = YARD + "required_dbm = -50\n"
SERVED = YARD.replace("height = 1.5", "height = 1.5\nmeasured_dbm = -50")


@pytest.mark.parametrize(
    ("text", "table", "decision"),
    [
        (FAILING, BENT, "link_fails"),
        (SERVED, BENT, "served"),
        (YARD, BENT + "28.2,15.5,0.9,1.6,0.9,0.035", "illegal"),
    ],
    ids=["fails", "served", "illegal"],
)
def test_plates_that_should_not_be_built_are_shown_only_on_request(
    checked, tmp_path, text, table, decision
):
    plan = checked(text, table)
    assert plan.to_dict()["decision"] == decision
    assert str(plan).split("\n\n")[1].startswith("Do not build it")
    assert "along (m)" not in str(plan) + report_of(plan, tmp_path)
    assert "along (m)" in plan.details()
    assert "pass mark" in report_of(plan, tmp_path, details=True)


def test_each_remedy_comes_with_its_level(checked):
    plan = checked(YARD.replace("uplink_power_dbm = 25", "uplink_power_dbm = 8"))
    remedies = plan.to_dict()["remedies"]
    assert remedies
    for remedy in remedies:
        level = number_after(f"{re.escape(remedy['change'][1:])}:", plan)
        assert 0 <= remedy["level_95_dbm"] - level < 0.1


def test_an_undecided_sheet_opens_with_what_to_find_out_and_gives_the_plates(checked):
    text = re.sub(r"tx_power_dbm = .*\n(.*\n){3}", "eirp_dbm = 40\nuplink_power_dbm = 15\n", YARD)
    plan = checked(text)
    data, opening = plan.to_dict(), flat(str(plan).split("\n\n")[1])
    assert data["decision"] == "undecided"
    assert opening.startswith(f"Undecided: find out {data['unknown']['what']}.")
    assert opening.count("If ") == len(data["unknown"]["ends"]) == 2
    assert "tx_gain_dbi under [radio]" in opening
    assert "along (m)" in str(plan)


def test_an_unknown_radio_gets_no_rate_and_no_margin(checked):
    plan = checked(YARD.replace("[radio]", '[radio]\nstandard = "other"'))
    link = json.loads(json.dumps(plan.to_dict(), allow_nan=False))["link"]
    assert (link["rate_mbps"], link["margin_db"]) == (None, None)
    assert not re.search(r"Mbit|Margin:|\bnan\b", plan.details())


def test_a_plate_that_faces_away_is_written_in_every_form(checked, tmp_path):
    text = site_text(crs="EPSG:32632", wall=[(15, 35), (25, 35)])
    plan = checked(text, "along_wall_m,turn_deg\n4,-60")
    (plate,) = json.loads(json.dumps(plan.to_dict(), allow_nan=False))["plates"]
    assert not any(key.startswith("aim_") for key in plate)
    for kind in ("csv", "geojson", "kml"):
        getattr(plan, f"write_{kind}")(tmp_path / f"plan.{kind}")
    texts = [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()]
    texts += [plan.details(), words_of(report_of(plan, tmp_path, details=True))]
    assert not re.search(r"(?i)\b(nan|inf)\b", " ".join(texts))


def test_a_proof_is_given_only_when_asked_for(checked):
    text = YARD.replace("largest = [2, 1]", "width = 0.5\nheight = 0.5")
    table = "along_wall_m,turn_deg,tilt_deg\n28,15.5,0.9\n"
    assert checked().to_dict()["guaranteed_dbm"] is None
    plan = checked(
        text.replace("[30, -44], [45, -44], [45, -56], [30, -56]", NEAR), table, combine="expected"
    )
    assert 0 <= plan.to_dict()["guaranteed_dbm"] - number_after("Proven floor:", plan) < 0.01


NEAR = "[36, -49], [38, -49], [38, -51], [36, -51]"


def test_the_manual_names_every_key_of_the_json(checked, in_town):
    book = Path(__file__).parents[3] / "book"
    manual = "".join((book / n).read_text(encoding="utf-8") for n in ("command.md", "maps.md"))
    data = in_town.to_dict()
    keys = {*data, *data["link"], *data["wall"], *data["buildings"], *data["plates"][0]}
    assert data["format"] == 2
    assert [key for key in keys if f"`{key}`" not in manual] == []


def test_the_report_says_all_that_the_sheet_does_and_names_stay_text(checked, tmp_path):
    page = report_of(checked(), tmp_path)
    said = set(words_of(page).lower().replace(":", "").split())
    assert set(str(checked()).lower().replace(":", "").split()) <= said
    assert NAME in words_of(page)
    assert "<b onclick" not in page


@pytest.mark.slow
def test_the_report_fits_a_phone(browser, checked, in_town, tmp_path):
    page = browser.new_page(viewport={"width": 360, "height": 640})
    for plan in (checked(table=PAIR), in_town):
        page.set_content(report_of(plan, tmp_path, details=True))
        assert page.locator("table:has(thead)").count() >= 5
        assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.slow
def test_on_a4_the_pictures_begin_on_the_first_page(browser, checked, tmp_path):
    page = browser.new_page()
    page.set_content(report_of(checked(), tmp_path))
    assert b"/Subtype /Image" in page.pdf(format="A4", page_ranges="1")


@pytest.mark.parametrize(
    ("text", "today"),
    [
        (SERVED.replace("-50", "-85"), "-85 dBm, as measured"),
        (YARD.replace('"brick"', '"none"'), "unknown without a map or a measurement"),
    ],
    ids=["measured", "unknown"],
)
def test_today_is_drawn_only_if_there_is_something_to_show(checked, tmp_path, text, today):
    page = report_of(checked(text), tmp_path)
    assert (today in page, "The mean power today" in page) == (True, False)


@pytest.mark.parametrize("kind", ["geojson", "kml"])
def test_gdal_reads_the_plan_back(in_town, tmp_path, kind):
    getattr(in_town, f"write_{kind}")(file := tmp_path / f"plan.{kind}")
    rows = []
    for layer, _ in pyogrio.list_layers(file):
        about, _, shapes, columns = raw.read(file, layer=layer)
        for shape, *values in zip(shapely.from_wkb(shapes), *columns, strict=True):
            rows.append(dict(zip(about["fields"], values, strict=True), shape=shape))
    of = {k: [row for row in rows if row["kind"] == k] for k in {row["kind"] for row in rows}}
    assert set(of) == {"plate", "ray", "aim", "transmitter", "wall", "target", "coverage"}
    (row,), (ray,), (target,), (plate,) = (
        *map(of.get, ["plate", "ray", "target"]),
        in_town.to_dict()["plates"],
    )
    place = (plate["lon"], plate["lat"], 5)[: 3 if kind == "kml" else 2]
    assert row["shape"].coords[0] == ray["shape"].coords[1] == pytest.approx(place, abs=1e-9)
    assert float(row["bearing_deg"]) == pytest.approx(plate["bearing_deg"])
    assert target["site"] == NAME
    assert shapely.hausdorff_distance(target["shape"], placed(TARGET)) < 1e-8
    area = sum(band["shape"].area for band in of["coverage"])
    assert area == pytest.approx(placed(TARGET).area, rel=1e-4)
    best, wall = max(of["coverage"], key=lambda band: float(band["max_dbm"])), in_town.site.wall
    inside = max(best["shape"].geoms, key=lambda part: part.area).point_on_surface().coords[0]
    point = wall.to_rail(wall.globe.to_ground(inside[:2]))
    dbm = fr.to_dbm(fr.received_power(in_town.site.scene, in_town.layout, point))
    assert float(best["min_dbm"]) - 0.3 <= dbm <= float(best["max_dbm"]) + 0.3


def test_a_name_stays_text_in_a_balloon(in_town, tmp_path):
    in_town.write_kml(tmp_path / "plan.kml")
    kml = (tmp_path / "plan.kml").read_text(encoding="utf-8")
    assert "<b onclick" not in kml
    assert re.search("<description>Target&lt;br&gt;site: &amp;lt;b onclick", kml)
