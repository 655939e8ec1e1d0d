"""Read a table of plates, as a spreadsheet saves it."""

import csv
import io
import re
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import numpy as np

from ..checks import Array
from ..scene import MAX_LAYOUT, Layout, pivots
from . import quantities
from .files import Where, read_text
from .site import Wall

NEEDED = ["along_wall_m", "turn_deg"]
OTHERS = ["x", "y", "bearing_deg"]
TOTALS = {"total", "totals", "subtotal", "grand_total", "sum", "average", "mean"}

Row: TypeAlias = tuple[int, dict[str, str]]


class Column(NamedTuple):
    values: Array
    rounding: float  # half of the last digit shown


def read_layout(path: Where, wall: Wall) -> tuple[Layout, list[str]]:
    """The plates, and a sentence for each other column that disagrees with them."""
    try:
        rows, delimiter = _rows(read_text(path))
        comma = _comma_is_decimal(rows, delimiter)
        along, turn = (_column(rows, name, comma) for name in NEEDED)
        _refuse_totals(rows, along.values, turn.values)
        turns = np.where(np.abs(turn.values) > 180, (turn.values + 180) % 360 - 180, turn.values)
        layout = Layout(along.values, omega=wall.handed * np.radians(turns))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    x, y = wall.to_site(pivots(layout)).T
    slide, swing = min(along.rounding, 0.005), min(turn.rounding, 0.05)
    implied = [(x, slide), (y, slide), (wall.bearing_deg(layout.omega), swing)]
    remarks = [
        remark
        for name, (values, slack) in zip(OTHERS, implied, strict=True)
        if (remark := _disagreement(rows, name, comma, values, slack))
    ]
    return layout, remarks


def _heading(cell: str) -> str:
    name = "_".join(re.findall("[a-z0-9]+", quantities.plain(cell).lower()))
    return {"x_m": "x", "y_m": "y"}.get(name, name)


def _rows(text: str) -> tuple[list[Row], str]:
    """The rows under the header, each with its line number. A title above it is passed over."""
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        headers = ([_heading(cell) for cell in cells] for cells in reader)
        if header := next((names for names in headers if set(NEEDED) <= set(names)), None):
            break
    else:
        raise ValueError(f"no header row names both {' and '.join(NEEDED)}; add one")
    for name in NEEDED + OTHERS:
        if header.count(name) > 1:
            raise ValueError(f"the column {name} appears twice; keep one")
    width = max(i for i, name in enumerate(header) if name) + 1
    rows = []
    for cells in reader:
        if any(cell.strip() for cell in cells[width:]):
            raise ValueError(
                f"line {reader.line_num} has more cells than the header; give every column a "
                "heading, and with decimal commas separate the cells by semicolons"
            )
        row = dict(zip(header, map(str.strip, cells), strict=False))
        is_heading = [_heading(row.get(name, "")) for name in NEEDED] in (NEEDED, ["m", "deg"])
        if any(row.values()) and not is_heading:
            rows.append((reader.line_num, row))
    if not 1 <= len(rows) <= MAX_LAYOUT:
        raise ValueError(f"the table must list 1 to {MAX_LAYOUT} plates, not {len(rows)}")
    return rows, delimiter


def _refuse_totals(rows: list[Row], along: Array, turn: Array) -> None:
    """A spreadsheet's row of totals would otherwise pass for one more plate."""
    first = rows[0][1]
    suspects = [
        line
        for line, row in rows
        if any(_heading(cell) in TOTALS and cell != first.get(name) for name, cell in row.items())
    ]
    sums = np.allclose([along[:-1].sum(), turn[:-1].sum()], [along[-1], turn[-1]], rtol=1e-9)
    if suspects := suspects + [rows[-1][0]] * (len(rows) > 2 and sums and bool(turn[-1])):
        raise ValueError(f"line {suspects[0]} looks like a row of totals, not a plate; delete it")


def _comma_is_decimal(rows: list[Row], delimiter: str) -> bool:
    """Whether "1,250" can only mean 1.25 in this table."""
    cells = [(line, row.get(name, "")) for line, row in rows for name in NEEDED]
    commas, points = ([(n, cell) for n, cell in cells if mark in cell] for mark in ",.")
    if commas and points:
        raise ValueError(
            f'line {commas[0][0]} has "{commas[0][1]}" and line {points[0][0]} has '
            f'"{points[0][1]}"; use one decimal mark throughout, and no thousands separators'
        )
    plainly = any(not quantities.MAYBE_THOUSANDS.fullmatch(c.lstrip("+-")) for _, c in commas)
    return plainly or (delimiter == ";" and not points)


def _column(rows: list[Row], name: str, comma: bool) -> Column:
    units = quantities.ANGLE if name.endswith("_deg") else quantities.LENGTH
    values: list[Decimal] = []
    for line, row in rows:
        if not (cell := row.get(name, "").lstrip("'")):
            raise ValueError(f"line {line}, {name}: is empty; fill it in, or delete the row")
        values.append(quantities.exact(f"line {line}, {name}", cell, units, comma))
    last_digit = min(0, *(int(value.as_tuple().exponent) for value in values))
    return Column(np.array(values, dtype=float), 10.0**last_digit / 2)


def _disagreement(rows: list[Row], name: str, comma: bool, implied: Array, slack: float) -> str:
    filled = [i for i, (_, row) in enumerate(rows) if row.get(name)]
    if not filled:
        return ""
    try:
        stated = _column([rows[i] for i in filled], name, comma)
    except ValueError as error:
        return f"the column {name} could not be compared with {' and '.join(NEEDED)}: {error}"
    difference = stated.values - implied[filled]
    if name == "bearing_deg":
        difference = (difference + 180) % 360 - 180
    wrong = np.flatnonzero(np.abs(difference) > stated.rounding + slack + 1e-6)
    if not len(wrong):
        return ""
    first = filled[wrong[0]]
    return (
        f"the column {name} disagrees with {' and '.join(NEEDED)} in {len(wrong)} row(s): line "
        f"{rows[first][0]} has {rows[first][1][name]} where they give {implied[first]:.3f}; "
        f"only {' and '.join(NEEDED)} were used"
    )
