"""What a reader does in the playground, and reads from it."""

import json
import re
from urllib.parse import quote, unquote

import numpy as np
from live_pages import rest, settled

SCREEN = {"width": 1280, "height": 800}
LINK = {
    "tx": [0, -50],
    "target": {"center": [100, -150], "size": [100, 50]},
    "plate": [1.25, 0.625],
    "wavelength": 0.125,
    "tx_power_dbm": 30,
    "x": [14, 22, 30, 38],
    "omega": [0, 0, 0, 0],
}


def encoded(**changes):
    return quote(json.dumps(LINK | changes))


def follow(page, fragment):
    page.evaluate(
        """(fragment) => new Promise((done) => {
          addEventListener("hashchange", done, {once: true});
          location.hash = fragment;
        }).then(() => {})""",
        fragment,
    )


def worst(page):
    rest(page)
    text = page.locator("output[name=worst]").inner_text()
    return -np.inf if text in ("in a null", "no floor") else numbers(text)[0]


def doubts(page):
    """The kinds of doubt that the page has."""
    rest(page)
    if (more := page.locator(".fr-notes [aria-expanded=false]")).count():
        more.click()
    return set(page.locator(".doubt").evaluate_all("(all) => all.map((p) => p.dataset.kind)"))


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).click()


def enter(page, name, value):
    page.get_by_label(name, exact=True).fill(str(value))
    page.get_by_label(name, exact=True).press("Enter")


def linked(page):
    rest(page)
    return json.loads(unquote(page.evaluate("location.hash")[1:]))


def numbers(text):
    return [float(number) for number in re.findall(r"-?[\d.]+\d", text.replace("−", "-"))]


def quoted(page):
    """The level to quote, and the margins down and up, as far as there are any."""
    settled(page)
    return numbers(" ".join(page.locator("[name=level], [name=margin]").all_inner_texts()))
