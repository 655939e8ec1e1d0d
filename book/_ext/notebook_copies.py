"""The copy of each page that a reader downloads or launches, and the launch buttons.

FLEXREFLECTOR_REPOSITORY is the repository's address, and FLEXREFLECTOR_BOOK that of the
published book. Without the first a chapter has no buttons, and without either no links.
"""

import json
import os
import posixpath
from functools import partial
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

import portable

LOGOS = {"Colab": "logo_colab.png", "Binder": "logo_binder.svg"}
BINDER_RUNTIME = "python-3.12"


def check_addresses(_app: Sphinx, config: Config) -> None:
    repository = config.repository_address
    if not repository and not config.book_address:
        return
    try:
        if repository:
            portable.requirement(repository)
    except ValueError as error:
        raise ConfigError(f"FLEXREFLECTOR_REPOSITORY: {error}") from None
    book = config.book_address or portable.usual_book_address(repository)
    if "://" not in book:
        raise ConfigError(
            "FLEXREFLECTOR_BOOK: give the URL at which the book will be published, "
            "for the links in its notebooks"
        )
    config.book_address = book.rstrip("/")


def published(app: Sphinx, page: str, link: str) -> str:
    """The address in the published book of a relative link on a page."""
    env, (path, _, anchor) = app.env, link.partition("#")
    path = posixpath.normpath(posixpath.join(page, "..", path)) if path else page
    target = posixpath.splitext(path)[0]
    if target not in env.found_docs:
        stored = f"_downloads/{env.dlfiles[path][1]}" if path in env.dlfiles else path
        return f"{app.config.book_address}/{stored}"
    # A heading's anchor in a notebook is not always the one on its page.
    slugs = env.metadata[target].get("myst_slugs", {})
    renamed = {slug: own for slug, (_, own, _) in slugs.items()}
    for work in env.domaindata["cite"]["citations"]:
        if work.bibliography_key.docname == target:
            renamed[work.key] = work.citation_id
    anchor = renamed.get(anchor, anchor)
    address = f"{app.config.book_address}/{target}.html"
    return f"{address}#{anchor}" if anchor else address


def add_buttons(app: Sphinx, page: str, _: str, context: dict[str, Any], *_more: object) -> None:
    if page not in app.env.found_docs:
        return
    source = Path(app.env.doc2path(page))
    services = portable.launchers(app.config.repository_address, source.name)
    if source.suffix == ".ipynb" and services:
        context["header_buttons"][:0] = [
            {
                "type": "link",
                "url": url,
                "text": name,
                "tooltip": f"Run this notebook on {name}",
                "icon": f"_static/images/{LOGOS[name]}",
                "label": f"launch-{name.lower()}",
            }
            for name, url in services.items()
        ]


def write_copies(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    repository, files = app.config.repository_address, {}
    sources, branch = (
        Path(app.outdir, "_sources"),
        Path(app.outdir).parent / "notebooks",
    )
    for page in app.env.found_docs:
        source = Path(app.env.doc2path(page))
        text, name = source.read_bytes().decode(), page + source.suffix
        if source.suffix == ".ipynb":
            links = partial(published, app, page) if app.config.book_address else None
            made = portable.portable(json.loads(text), repository, links)
            text = json.dumps(made, indent=1) + "\n"
            if repository:
                files[branch / source.name] = text
        files[sources / name] = text
        # On disk a browser ignores a link's download attribute, but loads a script.
        call = f"saveSource({json.dumps(source.name)}, {json.dumps(text)});"
        files[sources / f"{name}.js"] = call
    if repository:  # Binder installs these before it opens a notebook
        files[branch / "requirements.txt"] = f"{portable.requirement(repository)}\n"
        files[branch / "runtime.txt"] = f"{BINDER_RUNTIME}\n"
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())


def connect(app: Sphinx) -> None:
    for name, variable in [
        ("repository_address", "FLEXREFLECTOR_REPOSITORY"),
        ("book_address", "FLEXREFLECTOR_BOOK"),
    ]:
        app.add_config_value(name, os.environ.get(variable, "").strip(), "html")
    app.connect("config-inited", check_addresses)
    app.connect("html-page-context", add_buttons, priority=600)
    app.connect("build-finished", write_copies)
