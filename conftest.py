"""Shared by the tests and the package's doctests."""

import numpy as np
import pytest
from hypothesis import settings

import flexreflector as fr

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def names_for_doctests(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        for module in (fr, fr.examples):
            doctest_namespace.update({name: getattr(module, name) for name in module.__all__})
        doctest_namespace.update(np=np, folder=request.getfixturevalue("tmp_path"))
