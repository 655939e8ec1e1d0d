"""The built book and the report, opened from disk in Chromium."""

import json
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from book.built import HTML, PAGES, PHONE, ROOT, opened
from book.contrast import DRAWN, faint_in_the_dark
from playwright.sync_api import expect

from flexreflector import planning

pytestmark = pytest.mark.browser

PROSE = """() => {
  const copy = document.querySelector("article, body").cloneNode(true);
  copy.querySelectorAll("pre, code, script, mjx-container").forEach((node) => node.remove());
  return copy.textContent;
}"""
REPEATED_IDS = """[...document.querySelectorAll("article [id]:not(svg *)")]
  .map(({ id }) => id).filter((id, i, all) => all.indexOf(id) < i)"""
# An exercise has a folded solution, except a derivation, which has only a hint.
UNANSWERED = """[...document.querySelectorAll(".exercise")].filter((box) => {
  const folds = [];
  let next = box;
  while ((next = next.nextElementSibling) && !next.matches(".exercise")) folds.push(next.className);
  const isToDerive = box.firstElementChild.textContent.includes("derive it");
  return folds.includes("solution") == isToDerive || (isToDerive && !folds.includes("hint"));
}).map((box) => box.id)"""
# Headings are links of another kind, and a box or a caption does not link to itself.
UNLINKED_MENTIONS = r"""() => {
  const copy = document.querySelector("article")?.cloneNode(true) ?? document.createElement("p");
  copy.querySelectorAll("a, h1, h2, h3, h4, summary, pre, code, .cell, #further-reading")
    .forEach((node) => node.replaceWith("|"));
  const mention = /(Proposition|Lemma|Algorithm) \d+|(Result|Exercise|Figure) (\d+|[A-Z])\.\d+/g;
  return [...copy.querySelectorAll("p")].flatMap((block) =>
    (block.textContent.match(mention) ?? []).filter((name) =>
      !block.closest(`#${name.toLowerCase().replace(/\W/g, "-")}`) &&
      !(block.matches(".figure-note") && block.textContent.startsWith(name))));
}"""
# MathJax lays a formula out beyond its box, which then scrolls with no sign of it.
CUT_FORMULAS = r"""async () => {
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const isCut = ({ typesetRoot: root }) =>
    !root.closest("table") &&  // a table scrolls as a whole
    root.querySelector("mjx-math").getBoundingClientRect().width >
      root.closest("div, p, li, summary, h1, h2, h3, h4").clientWidth + 1;
  return [...(window.MathJax?.startup?.document.math ?? [])].filter(isCut)
    .map(({ math }) => math.replace(/\\class\{symbol-\w+\}/g, "").trim());
}"""


def broken_links(page):
    links = {urlparse(url) for url in page.evaluate("[...document.links].map(a => a.href)")}
    broken = []
    for link in (link for link in links if link.scheme == "file"):
        path, anchor = Path(unquote(link.path)), unquote(link.fragment)
        if path.name == "playground.html":  # what follows its # is a site
            anchor = ""
        if not path.exists() or (anchor and f'id="{anchor}"' not in path.read_text("utf-8")):
            broken.append(link.geturl())
    return broken


@pytest.mark.parametrize("name", PAGES)
def test_page(browser, name):
    path = HTML / f"{name}.html"
    with opened(browser, path) as page:
        assert path.stat().st_size < 5e6
        assert broken_links(page) == []
        assert re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*", page.evaluate(PROSE)) == []
        assert page.locator("mjx-merror, article blockquote").count() == 0
        assert page.evaluate(UNANSWERED) == []
        assert page.locator("details[open]").count() == 0
        assert page.locator(".fr-figure").count() >= name.removeprefix("book/")[0].isdigit()
        for figure in page.locator(".fr-figure").all():
            figure.scroll_into_view_if_needed()
            expect(figure).to_have_class(re.compile("fr-running"), timeout=30_000)
        for explorer in page.locator(".explorer").all():
            for slider in explorer.locator("input").all():
                frames = set()
                for key in ("Home", "End"):
                    slider.press(key)
                    frames.add(explorer.locator("[data-frame]:visible").get_attribute("data-frame"))
                assert len(frames) == 2
        assert faint_in_the_dark(page, DRAWN) == {}
        assert page.evaluate(REPEATED_IDS) == []
        assert page.evaluate(UNLINKED_MENTIONS) == []
        page.set_viewport_size(PHONE)
        page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
        assert page.evaluate(CUT_FORMULAS) == []
        assert page.locator("#pst-back-to-top").count() == 0


def test_the_front_page_opens_with_its_picture_and_leads_to_the_playground(browser):
    with opened(browser, HTML / "book/index.html") as page:
        picture = page.locator(".drawing svg").first.bounding_box()
        assert picture["width"] >= 600
        assert picture["y"] < 400
        assert page.locator('article a[href="playground.html"]').count() >= 1
        assert page.locator('nav.bd-links a[href="playground.html"]').is_visible()


def test_drawings_and_symbols_follow_the_theme_and_print_dark_on_white(browser):
    def colours():
        return page.evaluate(
            """() => [
              getComputedStyle(document.querySelector("[style*='stroke: var(--fr-tx']")).stroke,
              getComputedStyle(document.querySelector(".symbol-tx")).color,
              getComputedStyle(document.querySelector("article p")).color,
            ]"""
        )

    with opened(browser, HTML / "book/02-one-movable-plate.html") as page:
        light = colours()
        page.evaluate("document.documentElement.dataset.theme = 'dark'")
        dark = colours()
        assert light[0] == light[1] != dark[0] == dark[1]
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert colours() == light
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        assert colours() == dark


def test_panels_stand_side_by_side_on_a_desk_and_stack_on_a_phone(browser):
    with opened(browser, HTML / "book/notation.html") as page:
        for size, stacked in [({"width": 1280, "height": 800}, False), (PHONE, True)]:
            page.set_viewport_size(size)
            first, second = (panel.bounding_box() for panel in page.locator(".drawing svg").all())
            assert (second["y"] >= first["y"] + first["height"]) == stacked


def test_the_download_button_saves_the_notebook_from_disk(browser):
    name = "03-several-movable-plates.ipynb"
    with opened(browser, HTML / "book" / name.replace("ipynb", "html")) as page:
        with page.expect_download() as saved:
            page.locator(".btn-download-source-button").dispatch_event("click")
        assert saved.value.suggested_filename == name
        assert saved.value.path().read_bytes() == (HTML / "_sources/book" / name).read_bytes()
        cells = json.loads(saved.value.path().read_bytes())["cells"]
        assert len(cells) >= len(json.loads((ROOT / "book" / name).read_bytes())["cells"])


def test_a_formula_too_long_to_shrink_and_a_mention_without_a_link_are_noticed(browser):
    add = """async (tex) => {
      const article = document.querySelector("article");
      const made = (tag, className, textContent) =>
        article.appendChild(Object.assign(document.createElement(tag), {className, textContent}));
      made("p", "", "See Lemma 9.");
      await MathJax.typesetPromise(tex.map((each) => made("div", "math", `\\\\[${each}\\\\]`)));
    }"""
    with opened(browser, HTML / "book/notation.html") as page:
        page.evaluate(add, ["x + " * 9 + "x", "y + " * 20 + "y"])
        page.set_viewport_size(PHONE)
        assert page.evaluate(CUT_FORMULAS) == ["y + " * 20 + "y"]
        assert page.evaluate(UNLINKED_MENTIONS) == ["Lemma 9"]


def test_the_checks_notice_a_bad_page(browser, tmp_path):
    (tmp_path / "bad.html").write_text('<a href="gone.html">a</a><script>missing()</script>')
    found = []
    with (
        pytest.raises(AssertionError, match="missing"),
        opened(browser, tmp_path / "bad.html") as page,
    ):
        found += broken_links(page)
    assert len(found) == 1


def test_the_report_needs_no_network_and_keeps_a_name_as_text(browser, tmp_path):
    name = '</title><script>alert(1)</script> $x^2$ & "Süd"'
    site = replace(planning.parse_site(planning.example_site()), name=name)
    (table := tmp_path / "plates.csv").write_text("along_wall_m,turn_deg\n125,0\n135,0\n")
    (plan := planning.check(site, table)).write_report(tmp_path / "plan.html", details=True)
    with opened(browser, tmp_path / "plan.html") as page:
        assert page.locator("h1").inner_text() == name
        assert page.title().startswith(name)
        assert page.locator("script").count() == 0 < page.locator("img").count()
        assert plan.to_dict()["verdict"] in " ".join(page.inner_text("body").split())
        assert page.pdf().startswith(b"%PDF")
