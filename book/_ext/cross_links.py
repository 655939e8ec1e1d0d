"""Link each mention of a numbered thing to its anchor, and each function to where it is shown."""

import re
from collections.abc import Mapping
from itertools import groupby

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.nodes import make_refnode

from anchors import (
    PAPER_MAP,
    ancestors,
    equations_in,
    is_among_sources,
    places,
)
from explained import listed
from mentions import mentions

NOTES = "book/slips"
# There `plan` and `check` are the command's, and `scatter` may be anything.
NO_BARE_FUNCTIONS = ["book/command", "book/site-file", "book/maps", "book/development"]
CALL = re.compile(r"(?:(?:fr|flexreflector)\.)?([A-Za-z_][\w.]*)(?:\(.*\))?", re.DOTALL)
LINKED = nodes.reference | addnodes.pending_xref | addnodes.download_reference
VERBATIM = nodes.literal | nodes.math | nodes.raw | nodes.FixedTextElement


def _link(kind: str, target: str, content: nodes.Node) -> addnodes.pending_xref:
    """It becomes its content again if nothing has that name."""
    return addnodes.pending_xref(
        "", nodes.inline("", "", content), refdomain="", reftype=kind, reftarget=target
    )


def _may_link(node: nodes.Node) -> bool:
    def is_closed(up: nodes.Element) -> bool:
        is_heading = isinstance(up, nodes.title) and isinstance(up.parent, nodes.section)
        return is_heading or isinstance(up, LINKED | VERBATIM | addnodes.desc_signature)

    return not any(map(is_closed, ancestors(node)))


def _join_lines(block: nodes.Element) -> None:
    """The parser ends a text at each line break, which may fall inside a mention."""
    runs = groupby(list(block.children), lambda child: isinstance(child, nodes.Text))
    block[:] = [
        node for is_text, run in runs for node in ([nodes.Text("".join(run))] if is_text else run)
    ]


def link_mentions(doctree: nodes.document) -> None:
    for block in list(doctree.findall(nodes.TextElement)):
        _join_lines(block)
    for text in list(filter(_may_link, doctree.findall(nodes.Text))):
        above = list(ancestors(text))
        own = {name for up in above for name in up.get("defines", [])}
        block = next(up for up in above if not isinstance(up, nodes.Inline))
        parts, done = [], 0
        for start, end, name, _ in mentions(text, among_sources=is_among_sources(block)):
            if name not in own:
                words = nodes.Text(text[start:end])
                parts += [nodes.Text(text[done:start]), _link("thing", name, words)]
                done = end
        if parts:
            _replace(text, [*parts, nodes.Text(text[done:])])


def _replace(old: nodes.Node, new: list[nodes.Node]) -> None:
    # Texts compare by their words, so `index` might find an earlier twin.
    place = next(i for i, child in enumerate(old.parent.children) if child is old)
    old.parent[place : place + 1] = new


def _send_to(link: addnodes.pending_xref, name: str) -> None:
    link.attributes.update(refdomain="", reftype="thing", reftarget=name, refwarn=True)


def _page_links(node: nodes.Element) -> list[addnodes.pending_xref]:
    links = node.findall(addnodes.pending_xref)
    return [k for k in links if k.get("refdomain") == "doc" and not k["reftargetid"]]


def sharpen_links(doctree: nodes.document, page: str) -> None:
    """A link to the top of a chapter goes instead to the thing that it, or its row, names."""
    for link in _page_links(doctree):
        names = [mention.name for mention in mentions(link.astext())]
        if len(names) == 1 and not names[0].startswith("Chapter"):
            _send_to(link, names[0])
    for table in doctree.findall(nodes.table) if page in (PAPER_MAP, NOTES) else []:
        head, *rows = table.findall(nodes.row)
        columns = [cell.astext() for cell in head]
        for row in rows:
            name = row[0].astext()
            if "Number" in columns:
                name = f"Note on the paper {row[columns.index('Number')].astext()}"
            elif equations := equations_in(name):
                name = equations[0]
                row[0][0][:] = [_link("thing", name, nodes.Text(row[0].astext()))]
            for link in _page_links(row[-1]):
                _send_to(link, name)


def _arguments_in_scope(node: nodes.Node) -> set[str]:
    """The arguments and attributes that the docstring round a node lists."""
    entries = [up for up in ancestors(node) if isinstance(up, addnodes.desc)]
    kinds = addnodes.desc_sig_name | addnodes.literal_strong
    names = (each for entry in entries for each in entry.findall(lambda n: isinstance(n, kinds)))
    return {name.astext() for name in names}


def link_functions(doctree: nodes.document, page: str) -> None:
    shown = "\n".join(code.astext() for code in doctree.findall(nodes.literal_block))
    readers_own = set(re.findall(r"^(?:def )?(\w+)(?:\(.*:$| =)", shown, re.MULTILINE))
    for code in list(filter(_may_link, doctree.findall(nodes.literal))):
        call = CALL.fullmatch(code.astext())
        if call and code.astext() not in readers_own | _arguments_in_scope(code):
            link = _link("function", call[1], code.deepcopy())
            link["is_exact"] = page in NO_BARE_FUNCTIONS
            _replace(code, [link])


def add_links(app: Sphinx, doctree: nodes.document) -> None:
    sharpen_links(doctree, app.env.docname)
    link_mentions(doctree)
    link_functions(doctree, app.env.docname)


def _function(env: BuildEnvironment, name: str, is_exact: bool) -> tuple[str, str] | None:
    """Its entry on the API page, or else its listing."""
    return _among(env.domains["py"].objects, name, is_exact) or _among(listed(env), name, is_exact)


def _among(objects: Mapping[str, tuple], name: str, is_exact: bool) -> tuple[str, str] | None:
    found = [f"flexreflector.{name}"] if f"flexreflector.{name}" in objects else []
    # A plain word such as `rotation` may mean anything, but `one_for_area` cannot.
    if not found and not is_exact and re.search(r"[_.A-Z]", name):
        found = [full for full in objects if full.endswith(f".{name}")]
    return objects[found[0]][:2] if len(found) == 1 else None


def resolve(
    app: Sphinx, env: BuildEnvironment, link: nodes.Element, content: nodes.Element
) -> nodes.reference | None:
    place = None
    if link["reftype"] == "thing":
        place = places(env).get(link["reftarget"])
    elif link["reftype"] == "function":
        place = _function(env, link["reftarget"], link["is_exact"])
    here = link.get("refdoc") or env.temp_data["docname"]
    if place is None or tuple(place) == (here, ""):
        return None
    reference = make_refnode(app.builder, here, *place, content)
    reference["classes"].append(f"to-{link['reftype']}")
    return reference


def connect(app: Sphinx) -> None:
    app.connect("doctree-read", add_links, priority=650)
    app.connect("missing-reference", resolve)
