"""Anchors, links and search in the built book. What should be found is read from the sources."""

import re
from urllib.parse import quote

import pytest
from book.built import HTML, PHONE, opened
from book.chapters import BOOK, CHAPTERS, NOTEBOOKS, page, text_of

TEXTS = {name: text_of(name, "markdown") for name in NOTEBOOKS}
TEXTS |= {path.name: page(path.name) for path in BOOK.glob("*.md")}
BOX = r"^> \*\*((?:Proposition|Lemma|Algorithm|Result|Exercise|Note on the paper) \w+(?:\.\d+)?)"
FIRST_HITS = """(queries) => queries.map((query) => {
  Search.performSearch(query);
  return document.querySelector("ul.search a")?.getAttribute("href");
})"""
MARKED = """(query) => {
  Search.performSearch(query);
  return [...document.querySelectorAll("ul.search mark")].map((mark) => mark.textContent).join();
}"""
ROWS_LINKS = """(rows) => rows.map((row) =>
  [...row.querySelectorAll("a")].map((link) => link.getAttribute("href")))"""
TOP_OF_TARGET = "document.querySelector(':target').getBoundingClientRect().top"


def address(source, name):
    return f"book/{source.partition('.')[0]}.html#{re.sub(r'[ .]', '-', name.lower())}"


def things():
    """Each thing's name as a reader would type it, and its address."""
    found = {}
    for source, text in TEXTS.items():
        for name in re.findall(BOX, text, re.M) + re.findall(r"^\*(Figure \w+\.\d+)", text, re.M):
            found[name] = address(source, name)
    rows = re.findall(
        r"^\| (Figure \d+|\(.*?\)) \|.*\((\S+\.ipynb)\) \|$", page("paper-map.md"), re.M
    )
    for item, source in rows:
        ends = [int(number) for number in re.findall(r"\d+", item)]
        for n in range(ends[0], ends[-1] + 1):
            name = f"equation ({n})" if item.startswith("(") else item
            found[name] = address(source, f"paper {re.sub('[()]', '', name)}")
    return found


def test_the_sources_hold_all_of_the_papers_items():
    counts = {"Proposition": 2, "Lemma": 3, "Algorithm": 4, "Figure": 12}
    papers = [f"{kind} {n + 1}" for kind, count in counts.items() for n in range(count)]
    assert {*papers, *(f"equation ({n})" for n in range(1, 59))} < things().keys()


@pytest.mark.browser
def test_the_first_hit_for_each_name_is_the_thing_itself(browser):
    wanted = things() | {f"Chapter {int(name[:2])}": f"book/{name[:-6]}.html" for name in CHAPTERS}
    for query, name in {
        "lemma2": "Lemma 2",
        "the paper's Fig. 5": "Figure 5",
        "eq. 42": "equation (42)",
        "(42)": "equation (42)",
        "fig s.1": "Figure S.1",
        "note 8": "Note on the paper 8",
    }.items():
        wanted[query] = wanted[name]
    wanted["fr.worst_case"] = "book/api.html#flexreflector.worst_case"
    wanted["balanced_rotation"] = "book/api.html#flexreflector.flexible.balanced_rotation"
    wanted["array factor"] = "book/glossary.html#array-factor"
    with opened(browser, HTML / "search.html") as search:
        search.evaluate("MathJax.typesetPromise = () => {}")  # the excerpts have their own test
        hits = dict(zip(wanted, search.evaluate(FIRST_HITS, list(wanted)), strict=True))
    assert {query: hit for query, hit in hits.items() if hit != wanted[query]} == {}
    for path, _, anchor in (hit.partition("#") for hit in hits.values()):
        assert not anchor or f'id="{anchor}"' in (HTML / path).read_text("utf-8")


@pytest.mark.browser
def test_a_search_minds_neither_spelling_nor_hyphens_nor_accents(browser):
    alike = {
        "optimise": "optimize",
        "wifi": "Wi-Fi",
        "Bjornson": "Björnson",
        "Bjoernson": "Björnson",
        "Ozdogan": "Özdogan",
        "polarization": "polarisation",
        "neighbor": "neighbour",
        "center": "centre",
    }
    with opened(browser, HTML / "search.html") as search:
        search.evaluate("MathJax.typesetPromise = () => {}")
        for typed, written in alike.items():
            assert written in search.evaluate(MARKED, typed), typed


@pytest.mark.browser
def test_a_search_from_disk_has_excerpts_and_leads_to_the_thing(browser):
    with opened(browser, HTML / "book/glossary.html") as tab:
        tab.get_by_role("button", name="Search").first.click()
        tab.keyboard.type("Lemma 2\n")
        tab.wait_for_selector("ul.search mjx-container")
        excerpts = tab.locator("ul.search .context").all_inner_texts()
        assert min(map(len, excerpts)) > 20
        assert not re.search(r"\\|\$", "".join(excerpts))
        tab.locator("ul.search a").first.click()
        tab.wait_for_function(f"document.querySelector(':target') && {TOP_OF_TARGET} < 200")
        tab.evaluate("MathJax.startup.promise")
        assert tab.locator(":target").inner_text().startswith("Lemma 2")
        assert 0 < tab.evaluate(TOP_OF_TARGET) < 200


@pytest.mark.browser
@pytest.mark.parametrize("query", ["<img src=x onerror=alert(1)>", "constructor (zzz", "\\(", "*"])
def test_an_odd_query_finds_nothing_and_stays_text(browser, query):
    with opened(browser, HTML / "search.html") as tab:
        tab.goto(f"{tab.url}?q={quote(query)}")
        assert tab.inner_text("#search-results").startswith("Nothing matches")


@pytest.mark.browser
def test_the_map_and_the_notes_lead_to_the_things_and_fit_a_phone(browser):
    known = {link.removeprefix("book/") for link in things().values()}
    with opened(browser, HTML / "book/slips.html") as tab:
        notes = [links[-1] for links in tab.locator("tbody tr").evaluate_all(ROWS_LINKS)]
        assert len(set(notes)) == len(notes) > 0
        assert all("#note-on-the-paper" in link and link in known for link in notes)
    with opened(browser, HTML / "book/paper-map.html") as tab:
        for links in tab.locator("tbody tr").evaluate_all(ROWS_LINKS):
            assert links[0] == links[-1]
            assert links[0] in known
        assert tab.locator('a[href="api.html#flexreflector.flexible.rotation"]').count() > 1
        tab.set_viewport_size(PHONE)
        edges = "(links) => links.map((a) => a.getBoundingClientRect().right)"
        assert max(tab.locator("tbody a").evaluate_all(edges)) < PHONE["width"]


@pytest.mark.browser
def test_the_glossary_links_its_chapters_and_a_chapter_its_functions(browser):
    with opened(browser, HTML / "book/glossary.html") as tab:
        linked = tab.locator("article a").all_inner_texts()
    named = re.findall(r"\bChapter \d+", page("glossary.md"))
    assert [text for text in linked if re.fullmatch(r"Chapter \d+", text)] == named
    api = (HTML / "book/api.html").read_text("utf-8")
    public = set(re.findall(r'id="flexreflector\.([\w.]+)"', api))
    for name in NOTEBOOKS:
        built = (HTML / "book" / name).with_suffix(".html").read_text("utf-8")
        for function in public & set(re.findall(r"`(?:fr\.)?(\w+[_.][\w.]+)[`(]", TEXTS[name])):
            is_the_readers = f"def {function}(" in text_of(name, "code") + TEXTS[name]
            assert is_the_readers or f'href="api.html#flexreflector.{function}"' in built
