"""The launch buttons, and the copies of the chapters that are launched or downloaded."""

import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from functools import partial
from types import SimpleNamespace

import nbformat
import pytest
import yaml
from book.built import HTML, ROOT, unavailable
from book.chapters import NOTEBOOKS, page
from notebook_copies import published
from portable import launchers, portable, requirement, usual_book_address

REPOSITORY, BOOK = "https://github.com/Owner/plates", "https://owner.github.io/plates"
PROSE = "# One\n\nSee [the map](paper-map.md#from-the-paper), and `rows[0](1)`."


def links_in(cells):
    prose = "\n".join(cell["source"] for cell in cells if cell["cell_type"] == "markdown")
    prose = re.sub(r"```.*?```|`.*?`|\$\$.*?\$\$|\$.*?\$", "", prose, flags=re.S)
    return set(re.findall(r'(?:\]\(|href=")([^)"]+)', prose))


def build_small_book(folder, **settings):
    """One notebook and the map, through the book's own configuration."""
    shutil.copytree(ROOT / "book/_ext", folder / "book/_ext")
    shutil.copytree(ROOT / "book/_static", folder / "book/_static")
    shutil.copy(ROOT / "book/references.bib", folder / "book")
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (folder / "_config.yml").write_text(yaml.safe_dump(config))
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: book/paper-map\nchapters: [file: book/01-a]"
    )
    (folder / "book/paper-map.md").write_text("# From the paper")
    cells = [nbformat.v4.new_markdown_cell(PROSE), nbformat.v4.new_code_cell("1 + 1")]
    about = {"language_info": {"name": "python"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=about), folder / "book/01-a.ipynb"
    )
    plain = {key: value for key, value in os.environ.items() if "FLEXREFLECTOR" not in key}
    command = [shutil.which("jupyter-book", path=os.path.dirname(sys.executable)), "build", folder]
    done = subprocess.run([*command, "-W"], env=plain | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / "_build"


@pytest.mark.slow
def test_with_an_address_the_buttons_lead_to_copies_on_their_branch(tmp_path):
    built = build_small_book(tmp_path, FLEXREFLECTOR_REPOSITORY=REPOSITORY)
    buttons = r'href="(https://(?:colab|mybinder)[^"]*)"'
    assert re.findall(buttons, (built / "html/book/01-a.html").read_text("utf-8")) == [
        "https://colab.research.google.com/github/Owner/plates/blob/notebooks/01-a.ipynb",
        "https://mybinder.org/v2/gh/Owner/plates/notebooks?urlpath=lab/tree/01-a.ipynb",
    ]
    assert not re.search(buttons, (built / "html/book/paper-map.html").read_text("utf-8"))
    subprocess.run(["git", "init", "--quiet", "--bare", remote := tmp_path / "remote"], check=True)
    for _ in range(2):  # the second time replaces the branch
        subprocess.run(
            ["bash", ROOT / ".ci/push-notebooks", remote, built / "notebooks"], check=True
        )

    def on_branch(name):
        return subprocess.check_output(
            ["git", "-C", remote, "show", f"notebooks:{name}"], text=True
        )

    assert on_branch("requirements.txt") == f"flexreflector[maps] @ git+{REPOSITORY}\n"
    assert on_branch("01-a.ipynb") == (built / "html/_sources/book/01-a.ipynb").read_text("utf-8")
    nbformat.validate(copy := nbformat.reads(on_branch("01-a.ipynb"), 4))
    prose, install, code = (cell.source for cell in copy.cells)
    assert prose == PROSE.replace("paper-map.md", f"{BOOK}/book/paper-map.html")
    assert (f"git+{REPOSITORY}" in install, code) == (True, "1 + 1")


def test_with_no_address_there_are_no_buttons_and_no_dead_links():
    """`make test` builds the book with no address."""
    if not HTML.exists():
        unavailable("the book is not built: run make book")
    assert not (HTML.parent / "notebooks").exists()
    for name in NOTEBOOKS:
        built = (HTML / "book" / name).with_suffix(".html").read_text("utf-8")
        assert "btn-launch" not in built
        cells = json.loads((HTML / "_sources/book" / name).read_bytes())["cells"]
        assert [link for link in links_in(cells) if not link.startswith(("http", "#"))] == []


def test_a_link_that_would_be_dead_leaves_its_words():
    text = "[`f[0]` and $x$](api.md#f), `rows[0](1)`, [here](#top) and [it](https://example.org)."
    (cell,) = portable({"cells": [{"cell_type": "markdown", "source": text}]}, "", None)["cells"]
    assert cell["source"] == text.replace("[`f[0]` and $x$](api.md#f)", "`f[0]` and $x$")


def test_other_addresses():
    assert usual_book_address(f"{REPOSITORY}.git") == BOOK
    assert usual_book_address("https://github.com/a/A.github.io") == "https://a.github.io"
    assert list(launchers("https://git.example.org/plates", "01-a.ipynb")) == ["Binder"]
    assert launchers("file:///plates", "01-a.ipynb") == {}
    for address in ("owner/plates", 'https://example.org/a" b', "https://example.org/$(id)"):
        with pytest.raises(ValueError, match="no URL"):
            requirement(address)


def test_every_link_in_every_copy_leads_to_a_place_in_the_book():
    if not (file := ROOT / "_build/.doctrees/environment.pickle").exists():
        unavailable("the book is not built: run make book")
    config = SimpleNamespace(book_address=BOOK)
    app, links = SimpleNamespace(env=pickle.loads(file.read_bytes()), config=config), set()
    for name in NOTEBOOKS:
        address_of = partial(published, app, f"book/{name.removesuffix('.ipynb')}")
        cells = portable(json.loads(page(name)), REPOSITORY, address_of)["cells"]
        links |= links_in(cells)
    assert [link for link in links if not link.startswith("http")] == []
    ours = [link.removeprefix(f"{BOOK}/").partition("#") for link in links if BOOK in link]
    assert len(ours) > 100
    for path, _, anchor in ours:
        text = (HTML / path).read_text("utf-8")
        assert not anchor or "playground" in path or f'id="{anchor}"' in text, (path, anchor)


def test_no_chapter_stores_a_widget_that_a_previewer_cannot_show():
    assert [name for name in NOTEBOOKS if re.search("widget-view|VBox\\(", page(name))] == []
