"""The book's sources: stored outputs, numbers in the prose, and the reference pages."""

import json
import pkgutil
import re
import subprocess
import sys

import pytest
from book.chapters import BOOK, NOTEBOOKS, ROOT, page, printed, text_of
from book.numbers_in_prose import unsupported

import flexreflector as fr
from flexreflector.planning.read.keys import SECTIONS, usual


def test_the_readmes_findings_come_from_the_cells():
    findings = (ROOT / "README.md").read_text("utf-8").split("## What it finds")[1].split("##")[0]
    found = unsupported(findings, printed("index.ipynb"), text_of("index.ipynb", "code"))
    assert found <= set(NOTEBOOKS["index.ipynb"].metadata["quoted"])  # the terms, not results


def rows(name):
    lines = re.findall(r"^\| (.*) \|$", page(name), re.MULTILINE)
    cells = [line.split(" | ") for line in lines if ".ipynb)" in line]
    return [(*row[:-1], re.search(r"\((.*)\)", row[-1])[1]) for row in cells]


def test_every_note_is_in_the_chapter_that_the_list_names():
    assert sorted(int(row[-2]) for row in rows("slips.md")) == list(range(1, 13))
    assert (chapters := [row[-1] for row in rows("slips.md")]) == sorted(chapters)
    for *_, number, chapter in rows("slips.md"):
        assert f"**Note on the paper {number}:" in text_of(chapter, "markdown")


def test_the_map_from_the_paper_is_complete_and_true():
    tests = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/test_*.py"))
    equations, named = [], []
    for item, _, function, test, chapter in rows("paper-map.md"):
        package = "" if item.startswith("Figure") else "flexreflector."
        assert callable(pkgutil.resolve_name(package + function.strip("`")))
        assert f"def {test.strip('`')}(" in tests
        prose = text_of(chapter, "markdown")
        if item.startswith("("):
            ends = [int(number) for number in re.findall(r"\d+", item)]
            equations += range(ends[0], ends[-1] + 1)
        else:
            named.append(item)
            assert f"(the paper's {item}," in prose or f"**{item} (the paper's)" in prose
        if item.startswith("Figure"):
            assert f"figures.{function.strip('`').split('.')[-1]}(" in text_of(chapter, "code")
    assert equations == list(range(1, 59))
    counts = {"Proposition": 2, "Lemma": 3, "Algorithm": 4, "Figure": 12}
    assert named == [f"{kind} {n + 1}" for kind, count in counts.items() for n in range(count)]


def test_each_test_in_the_map_runs_the_function_beside_it():
    """A check of the algebra alone would pass whatever the package did."""
    wanted = {}
    for item, _, function, test, _ in rows("paper-map.md"):
        if not item.startswith("Figure"):  # the build draws those
            wanted.setdefault(test.strip("`"), set()).add(function.strip("`").split(".")[-1])
    command = [sys.executable, "-m", "pytest", "-q", "-p", "book.calls", "-k", " or ".join(wanted)]
    done = subprocess.run([*command, "--ignore", "tests/book"], cwd=ROOT, capture_output=True)
    called = json.loads(re.search(rb"called: (.*)", done.stdout)[1])
    assert {t: missed for t in wanted if (missed := wanted[t] - set(called.get(t, [])))} == {}


@pytest.mark.parametrize("guide", ["guide-sheet", "guide-installation"])
def test_the_guide_shows_its_site_file_as_it_is(guide):
    assert page("sites/workshop-yard.toml") in text_of(f"{guide}.ipynb", "code")


def test_every_key_is_documented():
    manual = page("site-file.md")
    keys = [usual(section, stem) for section, stems in SECTIONS.items() for stem in stems]
    assert [key for key in keys if f"`{key}`" not in manual] == []


def public():
    for name in fr.__all__:
        if hasattr(item := getattr(fr, name), "__all__"):
            yield from ((f"{name}.{inner}", getattr(item, inner)) for inner in item.__all__)
        else:
            yield name, item


def test_every_public_name_is_on_the_api_page_and_every_function_has_an_example():
    built = ROOT / "_build/html/book/api.html"
    if not built.exists():
        pytest.skip("the book is not built: run make book")
    listed = set(re.findall(r'<dt [^>]*id="flexreflector\.([\w.]+)"', built.read_text("utf-8")))
    assert {name for name in listed if ".Plan." not in name} - {"Antenna.gain"} == dict(
        public()
    ).keys()
    functions = [item for _, item in public() if callable(item) and not isinstance(item, type)]
    assert [function for function in functions if ">>>" not in function.__doc__] == []


def test_each_entry_of_the_api_page_leads_to_its_source_and_to_its_explanation():
    built = ROOT / "_build/html/book/api.html"
    if not built.exists():
        pytest.skip("the book is not built: run make book")
    entries = built.read_text("utf-8").split('<dt class="sig sig-object py" id="flexreflector.')
    entries = {entry.partition('"')[0]: entry for entry in entries}
    for name, item in public():
        assert ("_modules/flexreflector/" in entries[name]) == callable(item), name
        link = re.search(r'class="explained">[^<]*<a [^>]*href="([^"#]*)#?([^"]*)', entries[name])
        there = (built.parent / link[1]).read_text("utf-8")
        assert not link[2] or f'id="{link[2]}"' in there, name
    assert "06-one-flexible-plate.html#listing-flexible-rotation" in entries["flexible.rotation"]


def test_the_committed_book_is_small():
    made = {".ipynb_checkpoints", "__pycache__"}
    sources = [path for path in BOOK.rglob("*") if not made & set(path.parts)]
    assert sum(path.stat().st_size for path in sources) < 10e6
