"""After nbval has run a notebook, run tests/book/after_reading.py in its kernel."""

from itertools import groupby
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CHECKS = [
    "the_page_keeps_its_own_copy_of_each_listing",
    "each_slider_redraws",
    "solutions_print_what_the_page_shows",
    "each_check_accepts_the_solution_and_explains_wrong_attempts",
]


class AfterReading(pytest.Item):
    def runtest(self):
        folders = [str(ROOT / "tests"), str(ROOT / "book/_ext")]
        code = (
            f"__import__('sys').path[:0] = {folders!r}\n"
            f"from book.after_reading import {self.name}\n"
            f"{self.name}({self.path.name!r}, globals())"
        )
        client = self.parent.kernel.kc
        reply = client.execute_interactive(
            code, output_hook=lambda _: None, timeout=600
        )
        if reply["content"]["status"] != "ok":
            pytest.fail("\n".join(reply["content"]["traceback"]), pytrace=False)


def pytest_collection_modifyitems(items):
    ordered = []
    for parent, tests in groupby(items, lambda item: item.parent):
        ordered += tests
        if parent.path.suffix == ".ipynb":
            ordered += [AfterReading.from_parent(parent, name=name) for name in CHECKS]
    items[:] = ordered
