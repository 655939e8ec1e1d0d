"""The book's own part of the build. Each job has a module, and this one sets them all up."""

import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from flexreflector_book import palette

JOBS = ["dressing", "anchors", "explained", "cross_links", "search_index", "notebook_copies"]
# Enough that two cores never wait; each one costs memory.
WORKERS = 4


def write_palette(app: Sphinx, error: Exception | None) -> None:
    if not error:
        Path(app.outdir, "_static/palette.css").write_text(palette.css(), encoding="utf-8")


def deal_out(_app: Sphinx, _env: BuildEnvironment, pages: list[str]) -> None:
    """Part the slow chapters, which are neighbours and would go to one worker."""
    pages[:] = [page for first in range(WORKERS) for page in pages[first::WORKERS]]


def setup(app: Sphinx) -> dict[str, Any]:
    # The kernels inherit this, and write for the page.
    os.environ["FLEXREFLECTOR_STATIC"] = "1"
    for job in JOBS:
        import_module(job).connect(app)
    # Run several chapters at once. Sphinx forks to do so, which is safe only on Linux.
    # Jupyter Book has no option for it, and these two extensions, which act only
    # after the reading, do not declare that they are safe.
    if sys.platform == "linux":
        app.parallel = WORKERS
        app.connect("env-before-read-docs", deal_out)
        for name in ("sphinx_multitoc_numbering", "sphinx-mathjax-offline"):
            app.extensions[name].parallel_read_safe = True
    app.add_css_file("palette.css", priority=890)
    app.add_css_file("book.css", priority=900)
    app.add_js_file("page.js")
    app.connect("build-finished", write_palette)
    return {"parallel_read_safe": True, "parallel_write_safe": True, "env_version": 2}
