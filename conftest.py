"""Shared by the tests, the package's doctests and nbval."""

import re
from itertools import groupby

import numpy as np
import pytest
from hypothesis import settings

import flexreflector as fr

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


def pytest_make_parametrize_id(val, argname):
    """Keep whole files out of the tests' ids, which on Windows must fit in a variable."""
    is_long = isinstance(val, str) and not re.fullmatch(r"[\w ./+-]{0,45}", val, re.ASCII)
    return argname if is_long or isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def names_for_doctests(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        for module in (fr, fr.examples):
            doctest_namespace.update({name: getattr(module, name) for name in module.__all__})
        doctest_namespace.update(np=np, folder=request.getfixturevalue("tmp_path"))


AFTER_READING = [
    "the_page_keeps_its_own_copy_of_each_listing",
    "each_slider_redraws",
    "solutions_print_what_the_page_shows",
    "each_check_accepts_the_solution_and_explains_wrong_attempts",
]


class AfterReading(pytest.Item):
    """A check from tests/book/after_reading.py, run in the kernel that nbval has just used."""

    def runtest(self):
        folders = [str(self.config.rootpath / name) for name in ("tests", "book/_ext")]
        code = (
            f"__import__('sys').path[:0] = {folders!r}\n"
            f"from book.after_reading import {self.name}\n"
            f"{self.name}({self.path.name!r}, globals())"
        )
        client = self.parent.kernel.kc
        reply = client.execute_interactive(code, output_hook=lambda _: None, timeout=600)
        if reply["content"]["status"] != "ok":
            pytest.fail("\n".join(reply["content"]["traceback"]), pytrace=False)


def pytest_collection_modifyitems(items):
    ordered = []
    for parent, tests in groupby(items, lambda item: item.parent):
        ordered += tests
        if parent.path.suffix == ".ipynb":
            ordered += [AfterReading.from_parent(parent, name=name) for name in AFTER_READING]
    items[:] = ordered
