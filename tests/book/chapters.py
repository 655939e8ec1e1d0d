"""The notebooks, and their parts, as the book's tests need them."""

import re
from pathlib import Path

import nbformat
from listings import named_in

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "book"
NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in sorted(BOOK.glob("*.ipynb"))}
CHAPTERS = [name for name in NOTEBOOKS if name[0].isdigit()]


def page(name):
    return (BOOK / name).read_text(encoding="utf-8")


def text_of(name, kind):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == kind)


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def tags(cell):
    return cell.metadata.get("tags", [])


def output_of(cell):
    shown = (o.get("text") or o.get("data", {}).get("text/plain", "") for o in cell.outputs)
    return "".join(shown)


def printed(name):
    return "\n".join(o.get("text", "") for cell in code_cells(name) for o in cell.outputs)


def solutions(name):
    """The code in each folded solution, and the output that the page shows for it."""
    folds = re.findall(r'<details class="solution">.*?</details>', text_of(name, "markdown"), re.S)
    blocks = (dict(re.findall(r"```(python|text)\n(.*?)```", fold, re.S)) for fold in folds)
    return [(block["python"], block.get("text", "")) for block in blocks if "python" in block]


def listings_of(name):
    return "\n".join(cell.source for cell in code_cells(name) if "listing" in tags(cell))


# Each function that the book prints: its notebook, its file and its name.
LISTED = [
    (name, named_in(cell.source)[0], function)
    for name in NOTEBOOKS
    for cell in code_cells(name)
    if "listing" in tags(cell)
    for function in named_in(cell.source)[1]
]
