"""The playground, written to disk once."""

import pytest
from book.figures.playing import SCREEN
from live_pages import opened

from flexreflector_book import playground


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "playground.html"
    path.write_text(playground.page(), encoding="utf-8")
    return path.as_uri()


@pytest.fixture(scope="module")
def tab(browser):
    with opened(browser, viewport=SCREEN) as tab:
        yield tab


@pytest.fixture
def page(tab, url):
    """A fresh visit. A new tab for each would cost a second more."""
    tab.goto(url)
    yield tab
    tab.goto("about:blank")
