"""From a table of plates to a layout."""

from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...scene import Layout, curvature_of, pivots
from ..globe import Globe
from ..site import Site, Wall
from . import quantities
from .sitefile import LARGEST_SIDE
from .table import MEASURED, NEEDED, SIZE, WALL_IN_METRES, WALL_ON_GLOBE, Record, Table
from .totals import refuse_totals

METRES_PER_DEGREE = 110e3  # of latitude, at the least
ROUNDED_SIDE = 0.00051  # a table gives the sides of a plate to the millimetre


class Column(NamedTuple):
    values: Array
    rounding: float  # half of the last digit shown


def layout_in(table: Table, wall: Wall, site: Site) -> tuple[Layout, list[str]]:
    """The plates, and a sentence for each doubt, such as a column that disagrees with them."""
    along, turn = (_column(table, table.rows, name) for name in NEEDED)
    numbers = np.column_stack([along.values, turn.values])
    remarks = refuse_totals(table, numbers, np.array([along.rounding, turn.rounding]))
    turns = np.where(np.abs(turn.values) > 180, (turn.values + 180) % 360 - 180, turn.values)
    if len(backwards := np.flatnonzero(np.abs(turns) > 90)):
        remarks.append(
            f"a turn of {turn.values[backwards[0]]:g} degrees makes plate {backwards[0] + 1} face "
            "the wall; turn_deg counts from lying flat along it, and is no compass bearing"
        )
    sizes, own = _sizes(table, site), (site.scene.plate.width, site.scene.plate.height)
    sags = _sags(table, sizes[:, 0])
    layout = Layout(
        along.values,
        omega=wall.handed * np.radians(turns),
        tilt=_tilts(table),
        size=sizes if site.largest or (sizes != own).any() else None,
        curvature=list(map(curvature_of, sizes[:, 0], sags)) if sags.any() else None,
    )
    if (sizes - own if site.largest else np.abs(sizes - own)).max() > 0:
        allowed = "fit in the largest sheet" if site.largest else "have the size"
        remarks.append(
            f"not all of the table's plates {allowed} that the site file gives, {own[0]:g} m by "
            f"{own[1]:g} m; they were judged as the table has them"
        )
    x, y = wall.to_user(pivots(layout)).T
    slide, swing = min(along.rounding, 0.005), min(turn.rounding, 0.05)
    source = " and ".join(NEEDED)
    # A user's coordinates may be feet or degrees, or stretch a metre to several.
    slack = np.abs(wall.to_user(pivots(layout) + (slide, 0)) - np.column_stack([x, y])).sum(1).max()
    remarks += _disagreement(table, "x", x, slack, source)
    remarks += _disagreement(table, "y", y, slack, source)
    if wall.globe:
        lon, lat = wall.globe.to_lon_lat(wall.to_site(pivots(layout))).T
        remarks += _disagreement(table, "lat", lat, slide / METRES_PER_DEGREE, source)
        widening = 1 / np.cos(np.radians(lat).mean())
        remarks += _disagreement(table, "lon", lon, widening * slide / METRES_PER_DEGREE, source)
    remarks += _disagreement(
        table, "bearing_deg", wall.bearing_deg(layout.omega, layout.x), swing, source
    )
    if heights := site.scene.heights:
        mounted = np.full(len(layout), heights.plates)
        remarks += _disagreement(table, "height_m", mounted, 0, "the site's mount_height")
    elif any(table.cell(row, "height_m").strip("0.,") for row in table.rows):
        remarks.append("the column height_m was not used, because the site file gives no heights")
    return layout, remarks


def walls_in(table: Table, globe: Globe | None) -> list[tuple[Wall, Table]]:
    """Each wall whose ends the table records, with its rows. If there is one, it has them all."""
    names = WALL_ON_GLOBE if globe else WALL_IN_METRES
    rows = [row for row in table.rows if any(table.cell(row, name) for name in names)]
    if not rows:
        return []
    if missing := [name for name in names if name not in table.header]:
        raise ValueError(f"the column {missing[0]} is missing; restore it")
    records = np.column_stack([_column(table, rows, name).values for name in names])
    grouped: dict[Wall, list[Record]] = {}
    for row, ends in zip(rows, records.reshape(-1, 2, 2), strict=True):
        if (ends[0] == ends[1]).all() or (globe and np.abs(ends[:, 0]).max() > 90):
            raise ValueError(f"{', '.join(names)} are not the ends of a wall; were they rounded?")
        start, end = (globe.to_ground(ends[:, ::-1]) if globe else ends).tolist()
        grouped.setdefault(Wall(tuple(start), tuple(end), globe=globe), []).append(row)
    if len(grouped) == 1:
        return [(next(iter(grouped)), table)]
    if bare := [row for row in table.rows if row not in rows]:
        raise ValueError(f"line {bare[0].line} records no wall, and the others record several")
    return [(wall, table._replace(rows=own)) for wall, own in grouped.items()]


def setting_in(table: Table, name: str) -> float | None:
    """A figure that the whole plan shares, such as its height, from the first row that has it."""
    rows = [row for row in table.rows if table.cell(row, name)]
    return float(_column(table, rows[:1], name).values[0]) if rows else None


def _is_filled(table: Table, name: str) -> bool:
    return any(table.cell(row, name) for row in table.rows)


def _sizes(table: Table, site: Site) -> Array:
    """Shape (plates, 2). A side that the table leaves out, or only rounds, is the site file's."""
    sizes = np.tile([site.scene.plate.width, site.scene.plate.height], (len(table.rows), 1))
    for name, sides in zip(SIZE, sizes.T, strict=True):
        if _is_filled(table, name):
            given = _column(table, table.rows, name).values
            for row, side in zip(table.rows, given, strict=True):
                if not 0 < side <= LARGEST_SIDE:
                    raise ValueError(
                        f"line {row.line}, {name}: no plate has a side of {side:g} m; "
                        'write its unit, as in "70 cm"'
                    )
            sides[:] = np.where(np.abs(given - sides) <= ROUNDED_SIDE, sides, given)
        elif site.largest:
            raise ValueError(
                f"the column {name} is missing, and the site file gives only the largest sheet; "
                f"add {' and '.join(SIZE)}"
            )
    return sizes


def _sags(table: Table, widths: Array) -> Array:
    if not _is_filled(table, "sag_m"):
        return np.zeros(len(widths))
    sags = _column(table, table.rows, "sag_m").values
    for row, sag, width in zip(table.rows, sags, widths, strict=True):
        if abs(sag) > width / 4:
            raise ValueError(
                f"line {row.line}, sag_m: {sag:g} m is over a quarter of the plate's width; "
                'write its unit, as in "12 mm"'
            )
    return sags


def _tilts(table: Table) -> Array | None:
    if not _is_filled(table, "tilt_deg"):
        return None
    tilts = _column(table, table.rows, "tilt_deg").values
    for row, tilt in zip(table.rows, tilts, strict=True):
        if abs(tilt) >= 90:
            raise ValueError(
                f"line {row.line}, tilt_deg: {tilt:g} is not between -90 and 90; "
                "an upright plate has 0, and a positive tilt leans its face towards the ground"
            )
    return np.radians(tilts)


def _comma_is_decimal(table: Table) -> bool:
    """Whether "1,250" can only mean 1.25 in this table."""
    names = [*NEEDED, "tilt_deg", *SIZE, "sag_m"]
    cells = [(row.line, table.cell(row, name).rstrip(".")) for row in table.rows for name in names]
    commas, points = ([(n, cell) for n, cell in cells if mark in cell] for mark in ",.")
    if commas and points:
        raise ValueError(
            f'line {commas[0][0]} has "{commas[0][1]}" and line {points[0][0]} has '
            f'"{points[0][1]}"; use one decimal mark throughout, and no thousands separators'
        )
    numbers = (quantities.NUMBER.fullmatch(quantities.plain(cell)[:100]) for _, cell in commas)
    plainly = any(n and not quantities.MAYBE_THOUSANDS.fullmatch(n[2]) for n in numbers)
    return plainly or (table.delimiter == ";" and not points)


def _column(table: Table, rows: list[Record], name: str) -> Column:
    comma, values = _comma_is_decimal(table), []
    for row in rows:
        key = f"line {row.line}, {name}"
        if not (cell := table.cell(row, name).lstrip("'")):
            raise ValueError(f"{key}: is empty; fill it in, or delete the row")
        values.append(quantities.exact(key, cell, MEASURED[name], table.units[name], comma))
    last_digit = min(0, *(int(value.as_tuple().exponent) for value in values))
    return Column(np.array(values, dtype=float), 10.0**last_digit / 2)


def _disagreement(table: Table, name: str, implied: Array, slack: float, source: str) -> list[str]:
    filled = [i for i, row in enumerate(table.rows) if table.cell(row, name)]
    if not filled:
        return []
    try:
        stated = _column(table, [table.rows[i] for i in filled], name)
    except ValueError as error:
        return [f"the column {name} could not be compared with {source}: {error}"]
    difference = stated.values - implied[filled]
    if name == "bearing_deg":
        difference = (difference + 180) % 360 - 180
    wrong = np.flatnonzero(np.abs(difference) > stated.rounding + slack * 1.001 + 1e-9)
    if not len(wrong):
        return []
    first = filled[wrong[0]]
    row = table.rows[first]
    right = round(implied[first], 7 if 0 < slack < 1e-6 else 3)
    return [
        f"the column {name} disagrees with {source} in {len(wrong)} of its rows: line {row.line} "
        f"has {table.cell(row, name)}, not {right:.12g}; the column was not used"
    ]
