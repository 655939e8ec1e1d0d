"""Figures as words, the same wherever they are printed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from ...checks import Pair
from ..site import Site


@dataclass(frozen=True)
class Table:
    headings: list[str]
    rows: list[list[str]]

    @classmethod
    def of(cls, rows: Iterable[dict[str, str]]) -> "Table":
        """From one or more rows, each with its cells by heading."""
        listed = list(rows)
        return cls(list(listed[0]), [list(row.values()) for row in listed])


# Paragraphs, lists, figures by their labels, and tables.
Block: TypeAlias = list[str | tuple[str, ...] | dict[str, str] | Table]


def rounded_down(value: float, digits: int = 1) -> float:
    """So that a level or a margin that just fails never reads as one that passes."""
    if not math.isfinite(value):
        return value
    return float(math.floor(round(value * 10**digits, 6)) / 10**digits)


def dbm(level: float, digits: int = 1) -> str:
    return f"{rounded_down(level, digits):z.{digits}f} dBm" if math.isfinite(level) else "no signal"


def margin(decibels: float) -> str:
    return f"{rounded_down(decibels):z.1f} dB"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    """A share that is neither nothing nor all never reads as either."""
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "under 1 %" if share < 0.5 else "over 99 %"
    return f"{100 * share:.0f} %"


def hertz(value: float) -> str:
    scale, unit = next(((s, u) for s, u in [(1e9, "G"), (1e6, "M")] if value >= s), (1e3, "k"))
    return f"{value / scale:.4g} {unit}Hz"


def length(metres: float) -> str:
    return f"{float(f'{metres * 1000:.2g}'):g} mm" if metres < 0.1 else f"{metres:.2f} m"


def place(site: Site, point: Pair, decimals: int = 1) -> str:
    """As a site file would give it, to `decimals` of a metre or so."""
    if site.wall.globe:
        return f"{point[0]:.{decimals + 5}f}, {point[1]:.{decimals + 5}f}"
    return f"[{point[0]:z.{decimals}f}, {point[1]:z.{decimals}f}]"


def unit_of(site: Site) -> str:
    """That of x and y."""
    return site.wall.globe.unit if site.wall.globe else "m"


def letter(number: int) -> str:
    """Walls are lettered from 1, since plates are numbered."""
    return chr(ord("A") + (number - 1) % 26) * ((number + 25) // 26)


def series(items: Iterable[str], last: str = "and") -> str:
    *first, final = items
    return f"{', '.join(first)} {last} {final}" if first else final
