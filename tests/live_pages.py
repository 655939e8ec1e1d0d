"""Small pages that hold live figures, for the tests, the benchmark and the stills."""

import inspect
import re
import shutil
from contextlib import contextmanager
from functools import cache

from flexreflector import planning
from flexreflector_book import live, livefigure, palette

NAMES = [
    name
    for name, function in inspect.getmembers(live, inspect.isfunction)
    if function.__module__ == live.__name__ and not name.startswith("_")
]
# The book's column, and a small phone.
DESK, PHONE = {"width": 760, "height": 1000}, {"width": 360, "height": 1300}
AT_REST = "[...document.querySelectorAll('.fr-figure')].every((f) => f.dataset.rest == 'true')"


def chromium():
    """The path of a Chromium on this machine, or None."""
    names = ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    # An emulated GPU costs more than it saves, and coloured fringes on text would bloat the stills.
    flags = ["--disable-gpu", "--disable-lcd-text"]
    return playwright.chromium.launch(executable_path=chromium(), args=flags)


@cache
def example_plan():
    return planning.plan(planning.parse_site(planning.example_site()), method="paper")


def make(name):
    return getattr(live, name)(*[example_plan()] if name == "misaimed_plate" else [])


def page_text(body, theme="light", script=None):
    return (
        f'<!doctype html><html lang="en" data-theme="{theme}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<style>{palette.css()}{livefigure.stylesheet()}"
        "body { margin: 10px; background: var(--fr-paper) }</style>"
        f"<body>{body}<script>{script or livefigure.page_script()}</script>"
    )


@contextmanager
def opened(browser, url=None, **options):
    """A page, which must raise no error and ask for nothing outside while it is open."""
    page, faults = browser.new_page(**{"viewport": DESK} | options), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.route(re.compile("^(?!file:|data:)"), lambda route: route.abort())
    try:
        if url:
            page.goto(url)
        yield page
    finally:
        page.close()
        assert faults == [], faults


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, handle, dx, dy):
    x, y = middle(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=2)
    page.mouse.up()


def rest(page):
    page.wait_for_function(AT_REST)


def settled(page):
    """At rest, and with the 95 % level worked out."""
    page.wait_for_function(f"{AT_REST} && !document.querySelector('[aria-busy=true]')")
