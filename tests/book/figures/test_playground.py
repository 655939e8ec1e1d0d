"""The playground, opened from disk: its links and its controls."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import get_args
from urllib.parse import quote, unquote

import numpy as np
import pytest
from book.contrast import LIVE, faint_in_the_dark
from book.figures.playing import (
    LINK,
    SCREEN,
    doubts,
    encoded,
    enter,
    follow,
    linked,
    press,
    quoted,
    worst,
)
from live_pages import PHONE, drag, middle, opened, rest
from playwright.sync_api import expect

import flexreflector as fr
from flexreflector import flexible, movable
from flexreflector.checks import Combine
from flexreflector.examples import SITE_A, SITE_D
from flexreflector_book import stored

pytestmark = [
    pytest.mark.browser,
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning"),
]

BOTTOM = "(node) => node.getBoundingClientRect().bottom"
FOCUSED = "document.activeElement.ariaLabel ?? document.activeElement.textContent"
SHOWN = """() => new Promise(requestAnimationFrame).then(() =>
  [...document.querySelectorAll("input[type=text]")].map((field) => field.value).join())"""
TRAVEL = """(way) => new Promise((done) => {
  addEventListener("hashchange", () => done(), {once: true});
  history[way]();
})"""
TYPE = """(field, typed) => {
  const before = field.value;
  field.value = typed;
  field.dispatchEvent(new Event("change", {bubbles: true}));
  return [document.getElementById("message").innerText, field.value === before];
}"""
MARKUP = "<img src=x onerror=\"document.title='run'\">"


def circle(count):
    angles = np.arange(count) * 2 * np.pi / count
    return (np.column_stack([np.cos(angles), np.sin(angles)]) * 30 + [100, -150]).tolist()


def test_links_give_the_packages_worst_case(page):
    cases = [
        ({}, SITE_D, fr.Layout(LINK["x"])),
        ({"x": [25], "omega": [0]}, SITE_D, fr.Layout([25])),
        ({"target": {"point": [100, -150]}}, SITE_A, fr.Layout(LINK["x"])),
        (
            {"target": {"vertices": circle(100)}, "x": list(range(-30, 90, 2)), "omega": [0] * 60},
            replace(SITE_D, target=fr.Polygon(circle(100))),
            fr.Layout(range(-30, 90, 2)),
        ),
    ]
    for changes, scene, layout in cases:
        follow(page, encoded(**changes))
        assert worst(page) == pytest.approx(fr.worst_case(scene, layout).dbm, abs=0.1)
        assert page.get_by_role("alert").inner_text() == ""


def test_broken_links_get_a_message_and_the_default_site(page):
    default = worst(page)
    for fragment, cause in {
        "%E0%A4%A": "cut short",
        encoded()[:-9]: "cut short",
        quote(MARKUP): "cut short",
        "null": "no site",
        quote("[" * 15_000 + "]" * 15_000): "no site",
        "1" * 200_000: "too long",
        encoded(x=list(range(61)), omega=[0] * 61): "1 to 60",
        encoded(target={"vertices": circle(101)}): "3 to 100",
        encoded(target={"vertices": [[0, -9], [9, -1], [9, -9], [0, -1]]}): "cross",
        encoded(target={"vertices": [[0, -1], [0, -2], [0, -3]]}): "area",
        encoded(target={"center": [0, -5], "size": [9, 20]}): "in front",
        encoded(omega=[0]): "omega",
        encoded(omega=[0, 0, 0, 45]): "radians",
        encoded(tx=[MARKUP, -50]): "tx",
        encoded(tx=[1e300, -50]): "tx",
        encoded(wavelength=0): "wavelength",
        encoded(plate=[1e5, 1]): "plate",
        encoded(size=[[1, 1]]): "size",
        encoded(curvature=[0, 0, 0, 5]): "curvature",
        encoded(rail=[5, 5]): "rail",
        encoded(combine=MARKUP): "combine",
        encoded(combine="assured"): "bandwidth",
        encoded(heights={"tx": 3}): "heights.plates",
    }.items():
        follow(page, fragment)
        assert cause in page.get_by_role("alert").inner_text()
        assert worst(page) == default
    assert page.locator("img").count() == 0
    press(page, "Site A")
    assert page.get_by_role("alert").inner_text() == ""


def test_extreme_but_legal_links_still_draw(page):
    for changes in [
        {"target": {"center": [0, -5e5], "size": [1e6, 9e5]}, "wavelength": 0.00031},
        {"target": {"center": [1e5, -0.01], "size": [1e6, 0.001]}, "tx": [0, -0.001]},
        {
            "plate": [0.001, 0.001],
            "x": [-1e6, 0, 0, 1e6],
            "heights": {"tx": 0, "plates": 1e4, "rx": 0},
        },
        {"x": list(range(60)), "omega": [3] * 60, "combine": "assured", "bandwidth": 1e9},
    ]:
        follow(page, encoded(**changes))
        assert worst(page) < 100
        assert page.get_by_role("alert").inner_text() == ""


def test_the_buttons_place_the_papers_plates(page):
    for name, module in [("Algorithm 2", movable), ("Algorithm 4", flexible)]:
        press(page, name)
        assert linked(page)["x"] == pytest.approx(module.many_for_area(SITE_D).x, abs=1e-3)
    rest(page)
    assert "shadow hides" in page.inner_text(".fr-notes")
    assert "is known to cast shadows" in page.inner_text(".fr-notes")
    assert "#note-on-the-paper" in page.locator(".fr-notes a").first.get_attribute("href")
    enter(page, "Its turn (°)", 40)
    rest(page)
    assert "is known" not in page.inner_text(".fr-notes")
    press(page, "Site A")
    assert worst(page) == -74.54
    press(page, "Add a plate")
    assert worst(page) > -72
    assert doubts(page) == set()
    enter(page, "Plate width (m)", 3)
    assert "overlap" in doubts(page)
    press(page, "Remove the chosen")
    assert linked(page)["x"] == [25]


def test_it_opens_on_legal_layouts_and_shows_what_the_search_gains(page):
    assert doubts(page) == set()
    for letter in "ABCD":
        scene = getattr(fr.examples, f"SITE_{letter}")
        follow(page, f"site-{letter.lower()}")
        start = worst(page)
        assert doubts(page) == set()
        press(page, "optimize")
        layout = fr.Layout(linked(page)["x"], omega=linked(page)["omega"])
        assert worst(page) == pytest.approx(fr.worst_case(scene, layout).dbm, abs=0.02)
        assert doubts(page) == set()
        quoted(page)
        gain = re.search(r"\+([\d.]+) dB at the worst place", page.inner_text(".fr-notes"))[1]
        assert 0.5 < float(gain) == pytest.approx(worst(page) - start, abs=0.06)


def test_a_grey_button_has_its_reason_beside_it(page):
    button, reason = page.get_by_role("button", name="optimize"), page.locator(".reason").first
    for name, typed, cause in [
        ("Frequency (GHz)", 2.4, None),
        ("Frequency (GHz)", 5.8, "frequency"),
        ("Frequency (GHz)", 2.4, None),
        ("Tx x (m)", 5, "Tx"),
    ]:
        enter(page, name, typed)
        assert button.is_disabled() == bool(cause)
        assert reason.inner_text().endswith(f"changed the {cause}.") == bool(cause)


def test_site_d_offers_the_bent_sheet_and_says_what_it_gains(page):
    press(page, "optimize")
    flat = quoted(page)[0]
    press(page, "Bent sheet")
    bent, sheet = quoted(page)[0], stored.bent_sheet()
    assert (linked(page)["size"], linked(page)["curvature"]) == ([[7.5, 0.625]], [*sheet.curvature])
    assert bent == pytest.approx(fr.link.level_95_dbm(SITE_D, sheet), abs=0.3)
    gain = re.search(r"\+([\d.]+) dB in the level to quote", page.inner_text(".fr-notes"))[1]
    assert 5 < float(gain) == pytest.approx(bent - flat, abs=0.11)


def test_a_plates_width_height_and_bend_are_dragged_or_typed(page):
    """Twelve metres from the plate, the paper's sinc would be far out."""
    follow(page, encoded(target={"point": [31, -12]}, x=[25], omega=[0]))
    scene, levels = replace(SITE_A, target=fr.Point(31, -12)), {worst(page)}

    def shape():
        link = linked(page)
        layout = fr.Layout([25], size=link["size"], curvature=link.get("curvature"))
        assert worst(page) == pytest.approx(fr.worst_case(scene, layout).dbm, abs=0.02)
        assert worst(page) not in levels
        levels.add(worst(page))
        return *layout.size[0], fr.scene.sag(layout.size[0, 0], layout.curvature[0])

    start = np.array([1.25, 0.625, 0])
    for part, (name, dx, dy) in enumerate([("width", 15, 0), ("height", 0, -8), ("bend", 0, 12)]):
        drag(page, page.get_by_role("slider", name=f"Plate's {name}"), dx, dy)
        start, before = np.array(shape()), start
        assert np.sign(start - before).tolist() == np.eye(3)[part].tolist()
    for part, (name, typed) in enumerate([("width", 3), ("height", 2), ("sag", -0.05)]):
        enter(page, f"Its {name} (m)", typed)
        assert shape()[part] == pytest.approx(typed)


def test_a_target_is_typed_too_and_a_dragged_one_is_rounded(page):
    name, yard = "Target's corners, x y; x y (m)", [[20, -31.5], [44, -30], [40, -60]]
    for typed in ["20 −31,5; 44 -30; 40 -60;", "[[20, -31.5], [44, -30], [40, -60], [20, -31.5]]"]:
        press(page, "Site D")
        enter(page, name, typed)
        assert linked(page)["target"] == {"vertices": yard}
    for handle in ("Corner 1", "Area"):
        drag(page, page.get_by_role("slider", name=handle, exact=True), 13, 7)
    dragged = np.array(linked(page)["target"]["vertices"])
    assert (dragged != yard).all()
    assert (dragged == dragged.round(2)).all()
    enter(page, name, "30, -40")
    assert linked(page)["target"] == {"point": [30, -40]}


def test_each_method_and_way_of_combining_is_explained_with_a_link(page):
    for name in ["Algorithm 2", "Algorithm 4", "optimize", "Bent sheet", *get_args(Combine)]:
        press(page, name)
        assert page.locator("main .about", has_text=name).last.locator("a").count() == 1
    press(page, "Site A")
    for name in ["Proposition 1", "Proposition 2"]:
        press(page, name)
        assert page.locator("main .about", has_text=name).locator("a").count() == 1


def test_its_text_and_lines_keep_their_contrast_in_the_dark(page):
    page.get_by_label("Heights, with a side view").check()
    press(page, "Algorithm 4", "assured")
    quoted(page)
    assert faint_in_the_dark(page, LIVE) == {}


def test_a_decimal_comma_is_read_as_a_point(page):
    enter(page, "Frequency (GHz)", "2,4")
    enter(page, "Plate height (m)", " 0,5")
    enter(page, "Tx x (m)", "−3,25")
    page.get_by_label("Power (dBm)", exact=True).press("ArrowUp")
    link = linked(page)
    assert link["wavelength"] == pytest.approx(fr.wavelength_of(2.4e9))
    assert (link["plate"][1], link["tx"][0], link["tx_power_dbm"]) == (0.5, -3.25, 31)


def test_a_bad_field_is_refused_by_its_own_name_and_unit(page):
    page.get_by_label("Heights, with a side view").check()
    before = linked(page)
    fields = page.locator("input[type=text]").evaluate_all("(all) => all.map((f) => f.ariaLabel)")
    cases = [(name, typed, "number") for name in fields[:-4] + fields[-3:] for typed in ("", "2 m")]
    for name, typed, cause in [
        *cases,
        (fields[-4], "", "3 to 100 corners"),
        (fields[-4], "2 m", "number"),
        ("Its sag (m)", 1, "for a plate of this width"),
        ("Frequency (GHz)", 2400, "0.03 to 999 GHz"),
        ("Its tilt (°)", 90, "−89.9 to 89.9°"),
        ("Power (dBm)", 130, "to 120 dBm"),
        ("Plate width (m)", "1,250", "1.25 or 1250"),
        ("Band (MHz)", 3000, "2,390 MHz"),
        ("Rail end (m)", -200, "right of the rail's start"),
        ("Tx y (m)", 5, "in front of the rail"),
        ("Rx up (m)", "1e999", "0 to 10,000 m"),
    ]:
        said, is_restored = page.get_by_label(name, exact=True).evaluate(TYPE, typed)
        assert said.startswith(f"{name} was not changed")
        assert cause in said
        assert is_restored
    assert linked(page) == before
    page.get_by_label("Frequency (GHz)").fill("2400")
    press(page, "coherent")  # the click that leaves the field must not hide the refusal
    assert linked(page)["combine"] == "coherent"
    assert "999 GHz" in page.get_by_role("alert").inner_text()


def test_the_tab_key_passes_plates_without_choosing_them(page):
    press(page, "Algorithm 2", "Add a plate")
    before = linked(page)["x"]
    page.get_by_role("slider", name="Plate 1", exact=True).focus()
    for name, key in [("Plate 3", "Enter"), ("Remove the chosen", "Enter")]:
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate(FOCUSED) == name:
                break
        page.keyboard.press(key)
    assert linked(page)["x"] == before[:2] + before[3:]


def test_back_and_forward_undo_and_redo_each_step(page):
    def slow_drag():
        x, y = middle(page.get_by_role("slider", name="Transmitter", exact=True))
        page.mouse.move(x, y)
        page.mouse.down()
        for dx in (10, 20):
            page.mouse.move(x + dx, y)
            rest(page)
        page.mouse.up()

    heights = page.get_by_label("Heights, with a side view")
    seen = [page.evaluate(SHOWN)]
    for step in [
        slow_drag,
        heights.check,
        lambda: enter(page, "Tx up (m)", 33),
        lambda: press(page, "Tilt all"),
        heights.uncheck,
        heights.check,
        lambda: press(page, "Site A"),
        lambda: press(page, "Reset"),
    ]:
        step()
        seen.append(page.evaluate(SHOWN))
    assert (seen[5], seen[6], seen[8]) == (seen[1], seen[4], seen[0])
    assert len(set(seen)) == len(seen) - 3
    for way, states in [("back", seen[-2::-1]), ("forward", seen[1:4])]:
        for state in states:
            page.evaluate(TRAVEL, way)
            assert page.evaluate(SHOWN) == state
    press(page, "Reset")
    assert page.evaluate(SHOWN) == seen[0]


def test_corners_come_and_go_and_every_doubt_can_be_read(page):
    press(page, "Add a corner", "Remove a corner")
    assert linked(page)["target"]["vertices"] == SITE_D.target.corners.tolist()
    page.get_by_role("slider", name="Corner 2").press("Enter")
    press(page, "Remove a corner")
    assert linked(page)["target"]["vertices"] == SITE_D.target.corners[[0, 2, 3]].tolist()
    assert page.get_by_role("button", name="Remove a corner").is_disabled()
    follow(page, encoded(x=[20, 21, 22, 23]))
    total = int(page.inner_text("output[name=doubts]"))
    assert page.locator(".doubt").count() == 3 < total
    press(page, f"Show {total - 3} more")
    expect(page.locator(".doubt").last).to_be_in_viewport()
    assert page.locator(".doubt").count() == total


def test_links_that_the_last_release_made_still_open_whole(page):
    for link in json.loads(Path(__file__).with_name("released_links.json").read_text("utf-8")):
        follow(page, link["fragment"])
        assert page.get_by_role("alert").inner_text() == ""
        # The assured power has since been made to allow for side lobes that move.
        assert worst(page) == pytest.approx(float(link["worst"].replace("null", "-inf")), abs=0.07)
        press(page, "Add a plate", "Remove the chosen")
        assert linked(page) == json.loads(unquote(link["fragment"]))


def test_the_address_brings_back_what_was_dragged(browser, page):
    level = worst(page)
    page.get_by_label("Heights, with a side view").check()
    assert worst(page) < level - 5
    press(page, "Tilt all", "Add a corner")
    assert worst(page) == pytest.approx(level, abs=2)
    seen = {str(linked(page))}
    for name in ["Transmitter", "Area", "Plate 2", "Plate 1's turn", "Transmitter's height"]:
        drag(page, page.get_by_role("slider", name=name, exact=True), 14, -9)
        seen.add(str(linked(page)))
    assert len(seen) == 6
    assert page.locator(".fr-panels").evaluate(BOTTOM) <= SCREEN["height"] + 50
    with opened(browser, page.evaluate("location.href"), viewport=PHONE) as other:
        assert worst(other) == worst(page)
        assert other.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
