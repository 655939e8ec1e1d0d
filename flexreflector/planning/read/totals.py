"""Tell a spreadsheet's row of totals from one more plate, in any language.

Such a row has two marks: its numbers are the sums or the means of the others, and its label
differs in kind from theirs.
"""

import re

import numpy as np

from ...checks import Array
from .quantities import words
from .table import MEASURED, NEEDED, Table

# No plate is called one of these, whatever its numbers.
NAMES = {"total", "totals", "subtotal", "grand_total", "sum", "average", "mean"}
# Where the plates have names, not numbers, only the word can tell. The sums must hold too.
STEMS = re.compile("sum|som|tot|gesamt|razem|celkem|yhteensä|toplam|итог|всего|合")
NOTES = {"note", "notes", "comment", "comments", "remark", "remarks"}


def refuse_totals(table: Table, numbers: Array, rounding: Array) -> list[str]:
    """Raise for a row of totals, and return a sentence for a row that may be one.

    `numbers` has a row for each of the table's, and `rounding` is half of each column's last digit.
    """
    labels = _labels(table)
    for row in table.rows:
        pairs = zip(row.cells, table.rows[0].cells, strict=True)
        if any(words(cell) in NAMES and cell != top for cell, top in pairs):
            raise _refusal(row.line)
    count, running = len(numbers), np.cumsum(numbers, axis=0)
    groups = [(i, range(i), running[i - 1]) for i in range(1, count)]
    if count > 2:
        groups.append((0, range(1, count), running[-1] - numbers[0]))
    remarks = []
    for i, others, total in groups:
        is_sum = np.abs(numbers[i] - total) <= np.minimum(rounding * count, 0.05) + 1e-9
        is_mean = np.abs(numbers[i] - total / len(others)) <= rounding + 1e-9
        if not (is_sum | is_mean).all():
            continue
        verdicts = [_stands_out(column[i], [column[j] for j in others]) for column in labels]
        if any(verdicts) and (len(others) > 1 or count == 2):
            # A plate in the middle of an even row is the mean of the others, so that proves little.
            if (is_sum & ~is_mean).any() or any(_is_total(column[i]) for column in labels):
                raise _refusal(table.rows[i].line)
            remarks.append(
                f"line {table.rows[i].line} was read as a plate, but its numbers are the means of "
                "the others; if it is a row of averages, delete it"
            )
            continue
        if i == count - 1 > 1 and is_sum.all() and False not in verdicts:
            remarks.append(
                f"line {table.rows[i].line} was read as a plate, but its numbers are the sums of "
                "those above; if it is a row of totals, delete it"
            )
    return remarks


def _labels(table: Table) -> list[list[str]]:
    """The columns that may name the rows: those before the numbers, or failing that, after."""
    first = min(map(table.header.index, NEEDED))
    columns = [
        i for i in range(len(table.rows[0].cells)) if table.header[i] not in {*MEASURED, *NOTES}
    ]
    chosen = [i for i in columns if i < first] or columns
    return [[row.cells[i] for row in table.rows] for i in chosen]


def _stands_out(label: str, others: list[str]) -> bool | None:
    """True if the label differs in kind, False if it is numbered as the others are, else None."""
    kinds = {_kind(other) for other in others}
    if _is_total(label) and label not in others:
        return True
    if len(kinds) > 1:
        return None
    all_alike = len(others) > 1 and len(set(others)) == 1
    if _kind(label) not in kinds or (all_alike and label != others[0]):
        return True
    return False if _kind(label) in ("numbered", "lettered") else None


def _is_total(label: str) -> bool:
    return _kind(label) == "named" and bool(STEMS.match(label.lower()))


def _kind(label: str) -> str:
    if re.search(r"\d", label):
        return "numbered"
    if re.fullmatch("[A-Za-z]", label):
        return "lettered"
    return "named" if label else "blank"


def _refusal(line: int) -> ValueError:
    return ValueError(f"line {line} looks like a row of totals, not a plate; delete it")
