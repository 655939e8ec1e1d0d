"""A chapter, the search and the playground in Firefox.

Playwright drives only its own build of Firefox, so this speaks WebDriver BiDi to the system's.
"""

import itertools
import json
import re
import shutil
import subprocess

import pytest
import websocket
from book.built import HTML, unavailable

import flexreflector as fr
from flexreflector.examples import SITE_D
from flexreflector_book import stored

pytestmark = [pytest.mark.browser, pytest.mark.slow]

SETTLED = "[data-rest=true] .fr-readouts:not([aria-busy=true])"
UNTIL = """(async () => {{
  for (let tries = 0; tries < 1200; tries++) {{
    const found = await ({});
    if (found) return JSON.stringify(found);
    await new Promise((done) => setTimeout(done, 50));
  }}
  throw new Error("it never came true");
}})()"""


class Tab:
    def __init__(self, address):
        self.socket = websocket.create_connection(f"{address}/session", 120, suppress_origin=True)
        self.numbers, self.faults = itertools.count(), []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.numbers), "method": method, "params": params}))
        while (answer := json.loads(self.socket.recv()))["type"] == "event":
            if answer["params"]["level"] == "error":
                self.faults.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def open(self, name, query=""):
        if not (HTML / name).exists():
            unavailable("the book is not built: run make book")
        url = (HTML / name).as_uri() + query
        self.send("browsingContext.navigate", context=self.context, url=url, wait="complete")

    def until(self, expression):
        """The expression's value, as soon as it has one."""
        where, code = {"context": self.context}, UNTIL.format(expression)
        done = self.send("script.evaluate", expression=code, target=where, awaitPromise=True)
        assert done["type"] == "success", (expression, done)
        return json.loads(done["result"]["value"])

    def drag(self, selector, dx, dy):
        node = f"document.querySelector({selector!r})"
        self.until(f"{node} && !{node}.scrollIntoView({{block: 'center', behavior: 'instant'}})")
        box = self.until(f"{node}.getBoundingClientRect()")
        x, y = round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)
        steps = [
            {"type": "pointerMove", "x": x, "y": y},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerMove", "x": x + dx, "y": y + dy},
            {"type": "pointerUp", "button": 0},
        ]
        mouse = {"type": "pointer", "id": "mouse", "actions": steps}
        self.send("input.performActions", context=self.context, actions=[mouse])

    def type(self, text):
        steps = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        keys = {"type": "key", "id": "keys", "actions": steps}
        self.send("input.performActions", context=self.context, actions=[keys])


@pytest.fixture
def tab(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        unavailable("NO FIREFOX: install it to check the pages there too")
    command = [program, "--headless", "--profile", tmp_path, "--remote-debugging-port=0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as firefox:
        try:
            found = (re.search(r"ws://\S+", line) for line in firefox.stderr)
            yield (tab := Tab(next(filter(None, found))[0]))
            tab.socket.close()
            assert tab.faults == []
        finally:
            firefox.terminate()


def test_a_chapter_the_search_and_the_playground(tab):
    def readouts(unlike=None):
        shown = f"document.querySelector('{SETTLED}')?.textContent"
        return tab.until(f"{shown} !== {json.dumps(unlike)} && {shown}")

    tab.open("book/02-one-movable-plate.html")
    tab.until("document.querySelector('mjx-container') && !document.querySelector('mjx-merror')")
    tab.until("!document.querySelector('.fr-figure').scrollIntoView({behavior: 'instant'})")
    before = readouts()
    tab.drag(".fr-handle", 30, 10)
    readouts(unlike=before)

    tab.open("search.html", "?q=Lemma+2")
    assert tab.until("document.querySelector('ul.search a')?.hash") == "#lemma-2"

    tab.open("book/playground.html")
    start = readouts()
    tab.until(
        "![...document.querySelectorAll('button')].find((b) => b.innerText == 'optimize').click()"
    )
    searched = readouts(unlike=start)
    assert f"−{-fr.worst_case(SITE_D, stored.layout(6)).dbm:.2f}" in searched
    field = "document.querySelector('[aria-label^=Frequency]')"
    tab.until(f"!{field}.focus() && !{field}.select()")
    tab.type("5,8\ue007")  # WebDriver's Enter
    readouts(unlike=searched)
    assert tab.until(f"{field}.value") == "5.8"
    tab.until("!history.back()")
    tab.until(f"{field}.value == '2.3983'")
    assert readouts() == searched
