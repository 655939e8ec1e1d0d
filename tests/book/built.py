"""The built book, as the tests of its pages open it: from disk, and with no network."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HTML = ROOT / "_build/html"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
PHONE = {"width": 375, "height": 700}

BAD_IMAGES = (
    "[...document.images].filter(i => !i.naturalWidth || !i.alt).map(i => i.src.slice(0, 80))"
)
OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def unavailable(reason):
    (pytest.fail if os.environ.get("FLEXREFLECTOR_REQUIRE_BROWSER") else pytest.skip)(reason)


@contextmanager
def opened(browser, path):
    """A page, which must raise no error and ask for nothing outside while it is open."""
    if not path.exists():
        unavailable("the book is not built: run make book")
    # Smooth scrolling and moving figures would only keep the processor busy.
    page = browser.new_page(viewport={"width": 1280, "height": 800}, reduced_motion="reduce")
    faults = []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.route(re.compile("^(?!file:|data:|blob:)"), lambda route: route.abort())
    page.goto(path.as_uri())
    page.evaluate("window.MathJax?.startup?.promise")
    yield page
    assert page.evaluate(BAD_IMAGES) == []
    page.set_viewport_size(PHONE)
    page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
    assert page.evaluate(OVERHANG) <= 0
    page.close()
    assert faults == [], faults
