"""The code that the reader studies is the code that runs."""

import ast
import re
from collections import Counter

import pytest
from book.chapters import LISTED, NOTEBOOKS, ROOT, code_cells, page, tags, text_of
from listings import functions_in, up_to_date

# Each of the paper's files, and the last chapter that prints some of it.
PAPER = {"model": 8, "search": 8, "lobes": 8, "movable": 8, "flexible": 8, "baselines": 9}
SCREEN = 24


def without_trimmings(function):
    function.decorator_list = []
    function.body = function.body[1:] if ast.get_docstring(function) else function.body
    return ast.dump(function)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_listing_is_the_packages_source_and_stands_in_the_open(name):
    for cell in (cell for cell in code_cells(name) if "listing" in tags(cell)):
        assert tags(cell) == ["listing"]
        assert cell.source == up_to_date(cell.source), "run make notebooks"
        source = ast.parse((ROOT / cell.source.split()[1]).read_text("utf-8"))
        defined = [node for node in source.body if isinstance(node, ast.FunctionDef)]
        for function in ast.parse(cell.source).body:
            assert function.end_lineno - function.lineno < SCREEN
            assert without_trimmings(function) in map(without_trimmings, defined)


def test_no_function_is_printed_twice():
    counts = Counter((file, function) for _, file, function in LISTED)
    assert [each for each, count in counts.items() if count > 1] == []


@pytest.mark.parametrize(("module", "last"), PAPER.items())
def test_a_reader_meets_every_function_of_the_papers_files(module, last):
    file = f"flexreflector/{module}.py"
    met = {function for name, its, function in LISTED if its == file and int(name[:2]) <= last}
    assert met == functions_in(file).keys()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_chapter_writes_its_own_function_under_a_listed_name(name):
    own = "\n".join(cell.source for cell in code_cells(name) if "listing" not in tags(cell))
    assert not set(re.findall(r"^def (\w+)", own, re.M)) & {function for *_, function in LISTED}


@pytest.mark.parametrize("where", ["README.md", "index.ipynb"])
def test_the_front_pages_give_the_papers_files_with_their_length(where):
    text = text_of(where, "markdown") if where in NOTEBOOKS else page(f"../{where}")
    given = dict(re.findall(r"^\| \[?`(\w+)\.py`.*\| (\d+) \|$", text, re.M))
    lengths = {
        module: str(len("\n".join(functions_in(f"flexreflector/{module}.py").values()).split("\n")))
        for module in PAPER
    }
    assert given == lengths
