"""Every live figure in a browser: by mouse, by keyboard and, on a phone, by touch."""

import json
import re
from urllib.parse import unquote

import numpy as np
import pytest
from book.chapters import BOOK
from book.contrast import DRAWN, LIVE, faint_in_the_dark
from book.figures.playing import follow
from live_pages import NAMES, PHONE, drag, make, middle, opened, page_text, rest, settled

import flexreflector as fr
from flexreflector import movable
from flexreflector.examples import SITE_D
from flexreflector_book.drawing import Drawing, panel
from flexreflector_book.livefigure import script
from flexreflector_book.palette import INK
from flexreflector_book.widgets import Explorer, Slider

pytestmark = [pytest.mark.browser, pytest.mark.slow]

SHOWN = """async () => {
  await new Promise(requestAnimationFrame);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const sum = (canvas) => new Uint32Array(
    canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer
  ).reduce((hash, pixel) => (hash * 31 + pixel) | 0);
  return {pictures: all("canvas").map(sum), numbers: all("output").map((o) => o.value)};
}"""
OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
SPOKEN = "(all) => all.map((slider) => [slider.ariaLabel, slider.ariaValueText])"
PRESS_ALL = "(all) => all.map((button) => (button.click(), button.textContent))"
KEY_THAT_MOVES = """({type, value, max}) =>
  type == 'checkbox' ? 'Space' : value == max ? 'Home' : 'End'"""
WIDTHS = "(all) => all.map((part) => part.clientWidth)"
SPAN_IN_USE = """() => {
  const parts = ".fr-panel:has(.fr-handle), .fr-readouts label, .fr-controls label";
  const boxes = [...document.querySelectorAll(parts)].map((part) => part.getBoundingClientRect());
  return Math.max(...boxes.map((box) => box.bottom)) - Math.min(...boxes.map((box) => box.top));
}"""
SMALL_PHONE, BOOK_HEADER = {"width": 360, "height": 640}, 56
LEAKED = re.compile(r"NaN|undefined|Infinity|^null|'null'", re.MULTILINE)
UNIT = re.compile(r"\d ?(m\b|°|MHz|dBm?\b|sources?|plates?)|plate \d+ of \d+")


def show(page, name, theme="light"):
    page.goto("about:blank")
    page.set_content(page_text(make(name).html(), theme))
    settled(page)


def changes(page, act):
    """Whether both the picture and the numbers answer."""
    before = page.evaluate(SHOWN)
    act()
    after = page.evaluate(SHOWN)
    return all(before[part] != after[part] for part in before)


@pytest.fixture(scope="module")
def desk(browser):
    with opened(browser) as page:
        yield page


@pytest.fixture(scope="module")
def phone(browser):
    with opened(browser, viewport=SMALL_PHONE, has_touch=True, is_mobile=True) as page:
        yield page


@pytest.fixture(scope="module")
def playground(browser, url):
    with opened(browser, url, viewport=SMALL_PHONE) as page:
        yield page


def opens_in_the_playground(desk, playground):
    """The message there, and the transmitter's place."""
    link = desk.get_by_role("link", name="Open in the playground").get_attribute("href")
    follow(playground, link.removeprefix("playground.html#"))
    place = [float(playground.get_by_label(f"Tx {axis} (m)").input_value()) for axis in "xy"]
    return playground.get_by_role("alert").inner_text(), pytest.approx(place, abs=1e-3)


@pytest.mark.parametrize("name", NAMES)
def test_contrast_link_mouse_keyboard_and_reset(desk, playground, name):
    show(desk, name)
    assert faint_in_the_dark(desk, LIVE) == {}
    if desk.locator("[data-playground]").count():
        assert opens_in_the_playground(desk, playground) == ("", list(make(name).scene.tx))
    start, handle = desk.evaluate(SHOWN), desk.locator(".fr-handle").last
    assert changes(desk, lambda: drag(desk, handle, 24, -18))
    assert changes(desk, lambda: desk.keyboard.press("Shift+ArrowLeft"))
    for control in desk.locator("input").all():
        before = desk.evaluate(SHOWN)
        control.press(control.evaluate(KEY_THAT_MOVES))
        assert desk.evaluate(SHOWN) != before
    for label, value in desk.get_by_role("slider").evaluate_all(SPOKEN):
        assert label
        assert UNIT.search(value)
    assert not re.search(LEAKED, desk.inner_text("body"))
    assert desk.get_by_role("button").evaluate_all(PRESS_ALL)[-1] == "Reset"
    settled(desk)
    assert desk.evaluate(SHOWN)["numbers"] == start["numbers"]


@pytest.mark.parametrize("name", NAMES)
def test_a_figure_fits_one_screen_of_a_phone_and_answers_a_finger(phone, name):
    show(phone, name, "dark")
    assert phone.evaluate(SPAN_IN_USE) <= SMALL_PHONE["height"] - BOOK_HEADER
    screen = phone.context.new_cdp_session(phone)

    def swipe(dx, dy):
        x, y = middle(phone.locator(".fr-handle").last)
        start, end = {"x": x, "y": y}, {"x": x + dx, "y": y + dy}
        for kind, fingers in [("touchStart", [start]), ("touchMove", [end]), ("touchEnd", [])]:
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    assert changes(phone, lambda: swipe(22, -16))
    swipe(400, -400)
    assert not re.search(LEAKED, str(phone.evaluate(SHOWN)))
    assert phone.evaluate(OVERHANG) <= 0
    assert min(phone.locator("canvas, input[type=range]").evaluate_all(WIDTHS)) > 300


def test_the_scores_are_the_packages(browser):
    with opened(browser) as page:
        show(page, "beat_algorithm_2")
        texts = page.locator("output").all_inner_texts()
    yours = fr.worst_case(SITE_D, make("beat_algorithm_2").layout).dbm
    papers = fr.worst_case(SITE_D, movable.many_for_area(SITE_D)).dbm
    shown = [float(text.split()[0].replace("−", "-")) for text in texts]
    assert shown == pytest.approx([yours, yours - papers], abs=0.06)


def test_a_figure_is_not_drawn_until_it_nears_the_screen(browser):
    with opened(browser) as page:
        page.set_content(page_text(f'<div style="height: 3000px"></div>{make("phasors").html()}'))
        page.evaluate("new Promise((done) => setTimeout(done, 200))")
        assert (page.locator("canvas").count(), page.locator("img:visible").count()) == (0, 1)
        page.keyboard.press("Tab")
        rest(page)
        assert (page.locator("canvas").count(), page.locator("img:visible").count()) == (2, 0)


def test_a_figure_follows_the_theme_and_prints_as_its_still(browser):
    with opened(browser) as page:
        show(page, "mirror_image")
        light = page.evaluate(SHOWN)
        page.evaluate("document.documentElement.dataset.theme = 'dark'")
        assert page.evaluate(SHOWN) != light
        page.emulate_media(media="print")
        assert page.locator("canvas:visible").count() == 0
        assert page.locator("img:visible").evaluate("(still) => still.naturalWidth") > 700


def test_an_explorer_announces_its_value_and_shows_one_frame(browser):
    def draw(slope):
        (ax := panel(3, 2)).plot([0, slope])
        return Drawing(f"a slope of {slope}", [ax])

    explorer = Explorer("a line", draw, Slider("Slope", [1, 2, 3], "{} m | <b>", 1))
    with opened(browser, viewport=PHONE) as page:
        page.set_content(page_text(explorer.static()))
        slider = page.get_by_role("slider", name="Slope")
        assert slider.bounding_box()["width"] > 300
        for key, slope in [("Shift", 2), ("End", 3), ("Home", 1)]:
            slider.press(key)
            assert slider.get_attribute("aria-valuetext") == f"{slope} m | <b>"
            assert page.locator(".drawing:visible").get_attribute("aria-label")[-1] == str(slope)


def test_marks_that_fade_in_the_dark_are_noticed(browser):
    (ax := panel(3, 2)).axis("off")
    ax.plot([0, 1], color="#000080")
    ax.axhspan(0.6, 1, color="#e0e0e1")
    ax.text(0.1, 0.8, "on a fixed grey", color=INK)
    faint = """FIGURES.one_plate = (figure) =>
      view(figure, "a panel", [0, 1, 0, 1]).text([0.5, 0.5], "navy", "#000080");
    startPage();"""
    drawing, styles = Drawing("a drawing", [ax]).html(), (BOOK / "_static/book.css").read_text()
    body = f"<style>{styles}</style>{drawing}{make('one_plate').html()}"
    with opened(browser) as page:
        page.set_content(page_text(body, script=script(faint)))
        rest(page)
        assert list(faint_in_the_dark(page, LIVE)) == ["a panel: navy"]
        assert [name.split()[2] for name in faint_in_the_dark(page, DRAWN)] == ["path", "use"]


def test_the_closest_row_has_a_flat_response_and_is_legal(desk):
    show(desk, "delays_and_response")
    desk.get_by_label("Mean spacing").press("Home")
    rest(desk)
    link = desk.get_by_role("link", name="Open in the playground").get_attribute("href")
    plates = json.loads(unquote(link.partition("#")[2]))
    scene, layout = make("delays_and_response").scene, fr.Layout(plates["x"], omega=plates["omega"])
    paths = fr.channel.paths(scene, layout, scene.target.center)
    response = fr.channel.frequency_response(paths, np.linspace(-10e6, 10e6, 41))
    assert np.ptp(20 * np.log10(abs(response))) < 2
    assert not fr.violations(scene, layout)
