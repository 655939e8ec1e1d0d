"""Dress plain Markdown up for the built book, so that the notebooks need no directives.

- A quotation that opens with a bold "Lemma", "Exercise" and so on becomes a titled box.
- A paragraph that opens with an italic "Figure" becomes a caption.
- A code cell tagged "solution" moves inside the <details> fold just before it.
"""

import os

from docutils import nodes

BOXES = {
    "Proposition": "statement",
    "Lemma": "statement",
    "Result": "statement",
    "Algorithm": "algorithm",
    "Exercise": "exercise",
    "Note on the paper": "slip",
}


def make_boxes(doctree):
    for quote in list(doctree.findall(nodes.block_quote)):
        heading = (
            quote[0][1] if len(quote[0]) > 1 and not quote[0][0].astext() else quote[0][0]
        )
        kinds = [kind for word, kind in BOXES.items() if heading.astext().startswith(word)]
        if isinstance(heading, nodes.strong) and kinds:
            heading.parent.remove(heading)
            name = heading.astext().partition("(")[0].partition(":")[0]
            box = nodes.admonition(classes=[kinds[0]], ids=[nodes.make_id(name)])
            box += nodes.title("", "", *heading.children)
            box += [child for child in quote.children if child.astext().strip()]
            quote.replace_self(box)


def mark_captions(doctree):
    for emphasis in doctree.findall(nodes.emphasis):
        if emphasis.astext().startswith("Figure") and emphasis.parent.astext().startswith(
            "Figure"
        ):
            emphasis.parent["classes"].append("figure-note")


def fold_solutions(doctree):
    for cell in list(doctree.findall(nodes.container)):
        if "tag_solution" in cell["classes"]:
            end_of_fold = cell.previous_sibling()
            if end_of_fold.astext().strip() != "</details>":
                raise ValueError(
                    "a solution's code cell must follow the </details> of its text"
                )
            cell.parent.remove(cell)
            end_of_fold.parent.insert(end_of_fold.parent.index(end_of_fold), cell)


def dress(_app, doctree):
    make_boxes(doctree)
    mark_captions(doctree)
    fold_solutions(doctree)


def setup(app):
    os.environ["FLEXREFLECTOR_STATIC"] = "1"  # the kernels inherit it and pre-draw widgets
    # Run two chapters at once. Jupyter Book has no option for it, and these two
    # extensions, which act only after the reading, do not declare that they are safe.
    app.parallel = 2
    for name in ("sphinx_multitoc_numbering", "sphinx-mathjax-offline"):
        app.extensions[name].parallel_read_safe = True
    app.add_css_file("book.css", priority=900)
    app.add_js_file("explorer.js")
    app.connect("doctree-read", dress)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
