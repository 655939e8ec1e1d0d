"""The playground on a screen of 360 by 640 pixels, by touch and by keyboard."""

from dataclasses import replace

import pytest
from book.figures.playing import enter, linked, press
from live_pages import middle, opened, rest, settled
from playwright.sync_api import expect

from flexreflector import flexible, wavelength_of
from flexreflector.examples import SITE_D

pytestmark = [pytest.mark.browser, pytest.mark.slow]

COVERED = """(message) => {
  const a = message.getBoundingClientRect();
  return [...document.querySelectorAll("main :is(button, input, .fr-handle)")].filter((control) => {
    const b = control.getBoundingClientRect();
    const apart = b.top >= a.bottom || b.bottom <= a.top || b.left >= a.right || b.right <= a.left;
    return !apart && !message.contains(control);
  }).map((control) => control.outerHTML);
}"""
CONTROLS = "main :is(button, input, a, .fr-handle):visible:not(:disabled)"
# The focused control's name, and whether a finger at its top, middle and foot would find it.
FOCUS = """() => {
  const node = document.activeElement, box = node.getClientRects()[0];
  const finds = (y) => {
    const top = document.elementFromPoint(box.x + box.width / 2, y);
    return top && (node.matches(".fr-handle") ? top.closest(".fr-panel") : top.closest("button, input, a"));
  };
  const own = node.closest(".fr-panel") ?? node;
  const isSeen = [box.top + 2, box.top + box.height / 2, box.bottom - 2].every((y) => finds(y) == own);
  return [node.ariaLabel ?? node.textContent, isSeen];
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


def test_a_message_covers_no_control_and_a_tap_closes_it(phone):
    press(phone, "Site A")
    before = linked(phone)
    enter(phone, "Frequency (GHz)", 2400)
    message = phone.get_by_role("alert")
    expect(message).to_be_in_viewport(ratio=1)
    assert message.evaluate(COVERED) == []
    message.tap()
    assert (message.inner_text(), linked(phone)) == ("", before)
