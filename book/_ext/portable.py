"""A chapter that runs away from the checkout, and the addresses that launch it."""

import copy
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

# The publishing workflow puts the copies on this branch, since Colab reads only GitHub.
BRANCH = "notebooks"
GITHUB = re.compile(r"https://github\.com/([\w.-]+)/([\w.-]+?)(?:\.git)?/?")
# It is written into a cell of code and a shell's command, so nothing else may be in it.
ADDRESS = re.compile(r"(?:https?|file|ssh)://[\w.~/:@%+-]+")
INSTALL = """\
# Install the book's package if it is missing. If that happens in JupyterLab,
# reload the page afterwards, so that it can show the live figures.
import importlib.util

if importlib.util.find_spec("flexreflector_book") is None:
    %pip install --quiet "{requirement}"
    importlib.invalidate_caches()"""
CODE = r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$"
CODE_OR_LINK = re.compile(
    CODE + r"|(?:(?<=\]\()|(?<=href=\"))(?P<target>(?![a-z]+:)[^\s)\"]+)", re.DOTALL
)
CODE_OR_LINKED_WORDS = re.compile(
    CODE + r"|\[(?P<words>(?:[^\[\]]|\[[^\[\]]*\])*)\]\((?![a-z]+:|#)[^\s)]+\)"
    r"|<a href=\"(?![a-z]+:|#)[^\"]*\">(?P<tagged>.*?)</a>",
    re.DOTALL,
)


def requirement(repository: str) -> str:
    if not ADDRESS.fullmatch(repository):
        raise ValueError(
            f"the repository's address {repository!r} is no URL that git can clone; "
            "write it as in https://github.com/OWNER/NAME"
        )
    return f"flexreflector[maps] @ git+{repository.rstrip('/')}"


def usual_book_address(repository: str) -> str:
    """Where GitHub Pages puts a repository's book; nothing for any other host."""
    if not (parts := GITHUB.fullmatch(repository)):
        return ""
    site = f"{parts[1].lower()}.github.io"
    return f"https://{site}" if parts[2].lower() == site else f"https://{site}/{parts[2]}"


def launchers(repository: str, file: str) -> dict[str, str]:
    """The services that can reach this repository, each with its address for a copy."""
    opening = f"{BRANCH}?urlpath={quote(f'lab/tree/{file}')}"
    if parts := GITHUB.fullmatch(repository):
        name = f"{parts[1]}/{parts[2]}"
        return {
            "Colab": f"https://colab.research.google.com/github/{name}/blob/{BRANCH}/{file}",
            "Binder": f"https://mybinder.org/v2/gh/{name}/{opening}",
        }
    if repository.startswith("https://"):
        return {"Binder": f"https://mybinder.org/v2/git/{quote(repository, '')}/{opening}"}
    return {}


def _relinked(text: str, published: Callable[[str], str] | None) -> str:
    if published is None:
        return CODE_OR_LINKED_WORDS.sub(lambda it: it["words"] or it["tagged"] or it[0], text)
    return CODE_OR_LINK.sub(lambda it: published(it[0]) if it["target"] else it[0], text)


def portable(
    notebook: dict[str, Any], repository: str, published: Callable[[str], str] | None
) -> dict[str, Any]:
    """A copy that installs the package from the repository, if there is one.

    Its links are those that `published` gives. Without that, a link to another page would be dead,
    so only its words stay.
    """
    made = copy.deepcopy(notebook)
    for cell in made["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _relinked("".join(cell["source"]), published)
    if not repository:
        return made
    kinds = [cell["cell_type"] for cell in made["cells"]]
    install = {
        "cell_type": "code",
        "execution_count": None,
        "metadata": {},
        "outputs": [],
        "source": INSTALL.format(requirement=requirement(repository)),
    }
    if made["nbformat_minor"] >= 5:
        install["id"] = "install"
    if "code" in kinds:
        made["cells"].insert(kinds.index("code"), install)
    return made
