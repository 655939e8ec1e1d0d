"""What every chapter must have, and that its text, its listings and its exercises are true."""

import ast
import re
from importlib import import_module
from inspect import ismodule

import pytest
from book.chapters import (
    CHAPTERS,
    LISTED,
    NOTEBOOKS,
    code_cells,
    listings_of,
    output_of,
    page,
    printed,
    solutions,
    tags,
    text_of,
)
from book.numbers_in_prose import unsupported

import flexreflector as fr

chapters = pytest.mark.parametrize("name", CHAPTERS)
notebooks = pytest.mark.parametrize("name", NOTEBOOKS)


def with_next(name):
    return list(zip(NOTEBOOKS[name].cells, NOTEBOOKS[name].cells[1:], strict=False))


@notebooks
def test_every_cell_is_stored_run_and_none_escapes_nbval(name):
    cells = code_cells(name)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    stored = re.sub(r'"image/\w+": ".*"', "", page(name))
    assert not re.search(r'(?i)nbval[-_]|"stderr"|"output_type": "error"|data-frame', stored)
    assert not re.search(r"```\{|:::|\{\w+\}`", text_of(name, "markdown"))


@chapters
def test_it_has_its_parts(name):
    prose, code = text_of(name, "markdown"), text_of(name, "code")
    opening, *_, closing, reading = prose.split("\n## ")
    assert "> **After this chapter you can" in opening
    assert closing.startswith("Summary")
    assert reading.startswith("Further reading")
    assert 2 <= len(set(re.findall(r"\(references\.md#(\w+)\)", reading))) <= 3
    assert "?" in closing.strip().split("\n\n")[-1]
    assert "## Where it stops holding" in prose
    assert name.startswith("00") or re.search(r"> \*\*(Result|Proposition|Lemma) \d", prose)
    derivations = prose.count(": derive it**")
    assert derivations == prose.count("> *Check:*") >= (not name.startswith("00"))
    assert (
        prose.count("> **Exercise") - derivations == prose.count('<details class="solution">') > 0
    )
    assert prose.count('class="hint"') == derivations + prose.count(": write it yourself**")
    assert name.startswith("00") or listings_of(name)
    assert "(glossary.md#" in prose
    assert re.search(r"^live\.\w+\(", code, re.M)
    assert not re.search(r"^\s*assert ", code, re.M)


@chapters
def test_the_reader_plots_with_the_pages_own_code(name):
    cells = code_cells(name)
    plots = [cell for cell in cells if tags(cell) == ["plot"]]
    own = "\n".join(cell.source for cell in cells if tags(cell) in (["listing"], []))
    assert plots
    for cell in plots:
        assert len([line for line in cell.source.splitlines() if line.strip()]) <= 22
        assert re.search(r"\bplt\.", cell.source)
        assert set(re.findall(r"^def (\w+)", own, re.M)) & set(re.findall(r"\w+", cell.source))
        assert [sorted(output.data) for output in cell.outputs] == [["image/png", "text/plain"]]


@notebooks
def test_it_uses_only_names_that_are_public_or_printed_or_that_its_listings_need(name):
    code = text_of(name, "code")
    known = {function for _, _, function in LISTED} | set(re.findall(r"\w+", listings_of(name)))
    modules = {"fr": fr}
    for node in (n for cell in code_cells(name) for n in ast.parse(cell.source).body):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "flexreflector":
            module = import_module(node.module)
            for each in (alias.name for alias in node.names):
                assert each in {*known, *fr.__all__, *getattr(module, "__all__", [])}, each
                if ismodule(getattr(module, each)):
                    modules[each] = getattr(module, each)
    for part, inner, last in re.findall(r"(?<![\w./])(\w+)\.(\w+)(?:\.(\w+))?", code):
        if part in modules:
            assert inner in modules[part].__all__, f"{part}.{inner}"
            if last and ismodule(owner := getattr(modules[part], inner)):
                assert last in owner.__all__, f"{part}.{inner}.{last}"


@chapters
def test_every_figure_has_a_description_and_a_caption(name):
    numbers = []
    for cell, after in with_next(name):
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            assert len(output_of(cell)) > 30
            caption = re.match(r"\*Figure (\d+\.\d+)\b.*?\* (.*)", after.source)
            assert caption, cell.source
            assert len(caption[2].split()) >= 10, caption[0]
            numbers.append(caption[1])
    assert numbers == [f"{int(name[:2])}.{n + 1}" for n in range(max(len(numbers), 4))]


@notebooks
def test_numbers_in_the_prose_come_from_the_cells(name):
    """A notebook's metadata lists, under "quoted", those that its text derives or cites."""
    shown = printed(name) + printed("notation.ipynb") + "".join(o for _, o in solutions(name))
    code = text_of(name, "code") + "".join(code for code, _ in solutions(name))
    quoted = set(NOTEBOOKS[name].metadata.get("quoted", []))
    assert unsupported(text_of(name, "markdown"), shown, code) <= quoted


def test_the_prose_check_minds_value_sign_and_unit():
    prose = "It gains 2.8 dB, or 12 %, over 7 m, to −75.5 dBm, at 30° and 4 m."
    found = unsupported(prose, "2.94 dB 11.6 % 7 dB 75.5 dBm 30.2°", "x = 4")
    assert found == {"2.8 dB", "7 m", "-75.5 dBm"}


@notebooks
def test_links_to_the_glossary_and_the_references_lead_somewhere(name):
    prose, headings = text_of(name, "markdown"), re.findall(r"## (.*)", page("glossary.md"))
    terms = {heading.lower().replace(" ", "-").replace("'", "") for heading in headings}
    assert set(re.findall(r"\(glossary\.md#(.*?)\)", prose)) <= terms
    entries = set(re.findall(r"@\w+\{(\w+),", page("references.bib")))
    assert set(re.findall(r"\(references\.md#(.*?)\)", prose)) <= entries
