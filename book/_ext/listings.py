"""Keep each listing the same as the package's source. Run as a script, it mends the notebooks.

A listing is a cell tagged `listing`. Its first line names a file, as in "# flexreflector/model.py",
and the functions that follow are that file's, without decorators, and with the first line of each
docstring.
"""

import ast
import re
import sys
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[2]


def named_in(listing: str) -> tuple[str, list[str]]:
    """A listing's file, and its functions' names. Text that is no listing has no file."""
    file = re.match(r"# (flexreflector/\S+\.py)\n", listing)
    return (file[1], re.findall(r"^def (\w+)", listing, re.MULTILINE)) if file else ("", [])


def functions_in(file: str) -> dict[str, str]:
    """Each function of a file, as a listing prints it."""
    text = (ROOT / file).read_text(encoding="utf-8")
    lines, found = text.splitlines(), {}
    for function in ast.parse(text).body:
        if isinstance(function, ast.FunctionDef):
            shown = lines[function.lineno - 1 : function.end_lineno]
            if docstring := ast.get_docstring(function):
                long = function.body[0]
                span = slice(long.lineno - function.lineno, long.end_lineno - function.lineno + 1)
                shown[span] = [f'    """{docstring.splitlines()[0]}"""']
            found[function.name] = "\n".join(shown)
    return found


def up_to_date(listing: str) -> str:
    file, names = named_in(listing)
    functions = functions_in(file)
    return f"# {file}\n" + "\n\n\n".join(functions[name] for name in names)


if __name__ == "__main__":
    for path in sys.argv[1:]:
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            if "listing" in cell.metadata.get("tags", []):
                cell.source = up_to_date(cell.source)
        nbformat.write(notebook, path)
