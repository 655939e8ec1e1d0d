"""A plan's parts in order, and as plain text. The report shows the same parts."""

import re
import textwrap

from ..findings import Findings
from . import details, mounting, verdict
from .phrases import Block, Table

WIDTH, LABEL = 88, 18
# These open the sheet, and need no heading there.
OPENING = ("Verdict", "Link", "Remedies", "Warnings")
# No line parts a number from its unit, a pair of numbers, or a key from its value.
TIED = re.compile(
    r"(?<=\d) (?=(dB[mi]?|[kMG]Hz|Mbit|[cm]?m²?|ns|deg|N)\b|%)|(?<=\d,) (?=-?\d)| (?==)|(?<==) "
)


def shows_plates(found: Findings, *, with_details: bool) -> bool:
    """Nobody should mount plates from a sheet that says not to build them."""
    return with_details or found.verdict.decision in ("build", "undecided")


def sections(found: Findings, *, with_details: bool) -> dict[str, Block]:
    """By heading. One with nothing to say is left out."""
    warnings = [note for note in found.warnings if note not in found.verdict.broken]
    parts: dict[str, Block] = {
        "Verdict": [verdict.verdict(found)],
        "Link": [verdict.headline(found) | verdict.budget_rows(found), *mounting.left_out(found)],
        "Remedies": verdict.remedies(found),
        "Warnings": [f"Warning: {note}." for note in warnings],
    }
    if shows_plates(found, with_details=with_details):
        parts["For the workshop"] = mounting.workshop(found)
        parts["Mounting"] = mounting.mounting(found)
        parts["Aiming"] = mounting.aiming(found)
    else:
        parts["Plates"] = [
            f"The figures are for {verdict.metal(found)}. Add --details to see them."
        ]
    parts["Proof"] = [details.proof(found)] if found.proof else []
    parts["The map"] = details.map_record(found, is_whole=with_details)
    if with_details:
        parts["Details"] = [details.figures(found), mounting.coordinates(found)]
        parts["Walls considered"] = details.walls_considered(found.surroundings)
    return {heading: block for heading, block in parts.items() if block}


def as_text(found: Findings, *, with_details: bool) -> str:
    texts = [found.site.name]
    for heading, block in sections(found, with_details=with_details).items():
        lines = [] if heading in OPENING else [heading.upper()]
        texts.append("\n".join([*lines, *map(_text, block)]))
    return "\n\n".join(texts)


def _text(item: str | tuple[str, ...] | dict[str, str] | Table) -> str:
    if isinstance(item, Table):
        rows = [item.headings, *item.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)
    if isinstance(item, dict):
        return "\n".join(_filled(f"{name + ':':<{LABEL}}{item[name]}", LABEL) for name in item)
    if isinstance(item, tuple):
        return "\n".join(_filled(f"- {text}", 2) for text in item)
    return _filled(item, 0)


def _filled(text: str, indent: int) -> str:
    lines = textwrap.fill(
        TIED.sub("\0", text), WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False
    )
    return lines.replace("\0", " ")
