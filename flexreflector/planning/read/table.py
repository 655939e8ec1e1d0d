"""The cells of a table of plates, however a spreadsheet saved it."""

import csv
import io
from collections.abc import Iterator
from typing import NamedTuple

from ...scene import MAX_LAYOUT
from . import quantities
from .units import ANGLE, LENGTH

DELIMITERS = ",;\t|"
NEEDED = ["along_wall_m", "turn_deg"]
WALL_ON_GLOBE = ["wall_start_lat", "wall_start_lon", "wall_end_lat", "wall_end_lon"]
WALL_IN_METRES = ["wall_start_x", "wall_start_y", "wall_end_x", "wall_end_y"]
SIZE = ["width_m", "plate_height_m"]
POINTING = ["antenna_bearing_deg", "antenna_downtilt_deg"]
# These may be headed with any unit of their kind, or none: "Along wall (ft)", "turn".
MEASURED = {
    "along_wall_m": LENGTH,
    "turn_deg": ANGLE,
    "tilt_deg": ANGLE,
    "x": LENGTH,
    "y": LENGTH,
    "bearing_deg": ANGLE,
    "height_m": LENGTH,
    **dict.fromkeys([*SIZE, "sag_m"], LENGTH),
    **dict.fromkeys(POINTING, ANGLE),
    **dict.fromkeys(["lat", "lon", *WALL_ON_GLOBE], ANGLE),
    **dict.fromkeys(WALL_IN_METRES, LENGTH),
}


class Record(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    header: list[str]
    units: dict[str, str]  # what the headings say, for the measured columns
    rows: list[Record]
    delimiter: str

    def cell(self, row: Record, name: str) -> str:
        return row.cells[self.header.index(name)] if name in self.header else ""


def read_table(text: str) -> Table:
    """The rows under the header. A title above it is passed over."""
    for attempt in _unwrapped(text):
        for delimiter in DELIMITERS:
            records = _records(attempt, delimiter)
            for _, cells in records:
                header, units = _header(cells)
                if set(NEEDED) <= set(header):
                    return _filled(Table(header, units, [], delimiter), records)
    for number, line in enumerate(text.split("\n"), start=1):
        if line.count('"') % 2:
            raise _stray_quote(number)
    raise ValueError(f"no header row names both {' and '.join(NEEDED)}; add one")


def _records(text: str, delimiter: str) -> Iterator[Record]:
    """Each record with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield Record(line, cells)
            line = reader.line_num + 1
    except csv.Error:  # only a runaway quote makes a cell too long for the reader
        yield Record(line, ["\n".join(text.split("\n")[line - 1 :])])


def _unwrapped(text: str) -> Iterator[str]:
    """The text; then its first column, where a spreadsheet has taken each row for one cell."""
    yield text
    columns = []
    for delimiter in DELIMITERS:
        records = list(_records(text, delimiter))
        if not any(cell.strip() for row in records for cell in row.cells[1:]):
            columns.append("\n".join("".join(row.cells[:1]) for row in records))
    yield from sorted(columns, key=len)  # the right separator leaves none of itself behind


def _header(cells: list[str]) -> tuple[list[str], dict[str, str]]:
    """Each measured column under its usual name. One that has that name already comes first."""
    header, units = [quantities.words(cell) for cell in cells], {}
    for name, measure in MEASURED.items():
        stem = _stem(name)
        spellings = {f"{stem}_{unit}".rstrip("_"): unit for unit in measure.units}
        found = [i for i, heading in enumerate(header) if heading in spellings]
        if name not in NEEDED:  # the same figure in a second unit is passed over
            found = [i for i in found if header[i] in (name, header[found[0]])]
        for i in [i for i in found if header[i] == name] or found:
            units[name], header[i] = spellings[header[i]], name
    return header, units


def _stem(name: str) -> str:
    return name.removesuffix("_m").removesuffix("_deg")


def _filled(table: Table, records: Iterator[Record]) -> Table:
    for name in MEASURED:
        if table.header.count(name) > 1:
            raise ValueError(f"the column {name} appears twice; keep one")
    width = max(i for i, name in enumerate(table.header) if name) + 1
    for line, cells in records:
        if _swallows_plates(table, cells):
            raise _stray_quote(line)
        if any(cell.strip() for cell in cells[width:]):
            raise ValueError(
                f"line {line} has more cells than the header; give every column a "
                "heading, and with decimal commas separate the cells by semicolons"
            )
        row = Record(line, [cell.strip() for cell in cells + [""] * len(table.header)][:width])
        if any(row.cells) and not _take_units(table, row):
            table.rows.append(row)
    if not 1 <= len(table.rows) <= MAX_LAYOUT:
        raise ValueError(f"the table must list 1 to {MAX_LAYOUT} plates, not {len(table.rows)}")
    return table


def _take_units(table: Table, row: Record) -> bool:
    """Whether this is a row of units, or the header again. Units are noted in the table."""
    said = {name: quantities.words(table.cell(row, name)) for name in table.units}
    if all(said[name].startswith(_stem(name)) for name in NEEDED):
        return True
    # A dash, for no unit, leaves nothing in `said`.
    if not all(said[name] in MEASURED[name].units for name in NEEDED):
        return False
    if not any(said[name] for name in NEEDED):
        return False
    for name, unit in said.items():
        spellings, headed = MEASURED[name].units, table.units[name]
        if unit and unit in spellings:
            if headed and spellings[unit] is not spellings[headed]:
                raise ValueError(
                    f'line {row.line} says "{unit}" under a heading that says "{headed}"; '
                    "make them agree"
                )
            table.units[name] = unit
    return True


def _swallows_plates(table: Table, cells: list[str]) -> bool:
    """Whether a cell of several lines is no note, but rows of plates behind a stray quote."""
    places = [table.header.index(name) for name in NEEDED]
    for column, cell in enumerate(cells):
        if "\n" not in cell.strip():
            continue
        first, *rest = (line.split(table.delimiter) for line in cell.split("\n"))
        for parts in [[""] * column + first, *rest]:
            if len(parts) > max(places) and all(_is_number(parts[i]) for i in places):
                return True
    return False


def _is_number(cell: str) -> bool:
    return bool(quantities.NUMBER.fullmatch(quantities.plain(cell).strip("\"'")[:100]))


def _stray_quote(line: int) -> ValueError:
    return ValueError(
        f"line {line} opens a quote that it does not close, which hides the rows below it; "
        'remove the stray "'
    )
