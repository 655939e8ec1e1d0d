"""The playground on a screen of 360 by 640 pixels, by touch and by keyboard."""

from dataclasses import replace

import pytest
from book.figures.playing import linked, press
from live_pages import middle, opened, rest, settled
from playwright.sync_api import expect

from flexreflector import flexible, wavelength_of
from flexreflector.examples import SITE_D

pytestmark = [pytest.mark.browser, pytest.mark.slow]

CONTROLS = "main :is(button, input, a, .fr-handle):visible:not(:disabled)"
# The focused control's name, and whether a finger at its top, middle and foot would find it.
FOCUS = """() => {
  const node = document.activeElement, box = node.getClientRects()[0];
  const own = node.closest(".fr-panel") ?? node;
  const finds = (y) => own.contains(document.elementFromPoint(box.x + box.width / 2, y));
  const heights = [box.top + 2, box.top + box.height / 2, box.bottom - 2];
  return [node.ariaLabel ?? node.textContent, heights.every(finds)];
}"""
SPILT = """[...document.querySelectorAll(".fr-readouts label")].filter((label) => {
  const [own, row] = [label, label.parentNode].map((node) => node.getBoundingClientRect());
  return own.top < row.top - 1 || label.scrollWidth > label.clientWidth + 1;
}).map((label) => label.textContent)"""


@pytest.fixture
def phone(browser, url):
    screen = {"width": 360, "height": 640}
    with opened(browser, url, viewport=screen, has_touch=True, is_mobile=True) as page:
        yield page


def test_a_tap_straight_after_typing_lands_and_nothing_moves_under_the_finger(phone):
    button = phone.get_by_role("button", name="Algorithm 4")
    field, screen = phone.get_by_label("Frequency (GHz)"), phone.context.new_cdp_session(phone)
    for gigahertz in (2.6, 1.8, 3.5, 2.1):
        settled(phone)
        field.fill(str(gigahertz))
        button.evaluate("(button) => button.scrollIntoView({block: 'center'})")
        x, y = place = middle(button)
        for kind, fingers in [("touchStart", [{"x": x, "y": y}]), ("touchEnd", [])]:
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        expect(phone.locator(".fr-notes")).to_contain_text("Algorithm 4: ", timeout=60_000)
        assert middle(button) == pytest.approx(place, abs=1)
        expect(phone.locator(".fr-notes")).to_be_in_viewport(ratio=1)
        wanted = flexible.many_for_area(replace(SITE_D, wavelength=wavelength_of(gigahertz * 1e9)))
        assert linked(phone)["x"] == pytest.approx(wanted.x, abs=1e-3)


def test_no_button_moves_when_it_is_tapped(phone):
    names = ["optimize", "Bent sheet", "Add a plate", "assured", "Algorithm 2", "coherent"]
    for name in [*names, "Remove the chosen", "Site A", "Proposition 2", "Reset"]:
        button = phone.get_by_role("button", name=name, exact=True)
        button.evaluate("(button) => button.scrollIntoView({block: 'center'})")
        place = middle(button)
        button.tap()
        rest(phone)
        assert middle(button) == pytest.approx(place, abs=1), name
        assert phone.evaluate(SPILT) == []


def test_whatever_takes_the_focus_is_in_view_both_ways(phone):
    press(phone, "Algorithm 4")
    phone.get_by_label("Heights, with a side view").check()
    settled(phone)
    count = (controls := phone.locator(CONTROLS)).count()
    for start, key in [(controls.last, "Shift+Tab"), (controls.first, "Tab")]:
        start.focus()
        seen = {}
        for _ in range(count - 1):
            phone.keyboard.press(key)
            seen.update([phone.evaluate(FOCUS)])
        assert {"Plate's bend", "Algorithm 4", "Tx y (m)"} < seen.keys()
        assert [name for name, is_seen in seen.items() if not is_seen] == []


def test_a_message_takes_the_verdicts_place_and_a_tap_closes_it(phone):
    press(phone, "Site A")
    before, message = linked(phone), phone.get_by_role("alert")
    phone.get_by_label("Frequency (GHz)").fill("2400")
    place = phone.locator("#verdict").bounding_box()
    phone.keyboard.press("Enter")
    expect(message).to_be_in_viewport(ratio=1)
    assert message.bounding_box() == place
    message.tap()
    assert (message.inner_text(), linked(phone)) == ("", before)
