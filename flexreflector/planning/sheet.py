"""A plan's figures in words and tables. `data` is what `Plan.to_dict` returns."""

import csv
import io
import math
import textwrap
from decimal import Decimal
from typing import Any

COLUMNS = {
    "along_wall_m": "along wall (m)",
    "x": "x east (m)",
    "y": "y north (m)",
    "turn_deg": "turn (deg)",
    "bearing_deg": "bearing (deg)",
}
HEADINGS = ["plate", *COLUMNS.values()]
KEY = (
    "Distances run from the wall's start. A turn is from the wall, anticlockwise as seen from "
    "above. A bearing is the way that the plate faces, clockwise from north."
)


def table(data: dict[str, Any], decimals: int) -> list[list[str]]:
    def cell(plate: dict[str, float], key: str) -> str:
        digits = decimals - key.endswith("_deg")
        value = round(plate[key], digits)
        return f"{value % 360 if key == 'bearing_deg' else value:z.{digits}f}"

    return [
        [str(number), *(cell(plate, key) for key in COLUMNS)]
        for number, plate in enumerate(data["plates"], start=1)
    ]


def _dbm(level: float | None) -> str:
    return "a null (no usable signal)" if level is None else f"{level:.2f} dBm"


def figures(data: dict[str, Any]) -> dict[str, str]:
    """The headline figures. Rounding never flatters the guarantee or tightens the bound."""
    guarantee, count = data["guaranteed_dbm"], len(data["plates"])
    east, north = data["worst_location"]
    rows = {
        f"Guaranteed worst power ({data['combine']})": (
            "none" if guarantee is None else _dbm(math.floor(guarantee * 100) / 100)
        ),
        "Weakest place": f"x = {east:z.2f} m, y = {north:z.2f} m",
        f"Bound for {count} plate(s)": _dbm(math.ceil(data["bound_dbm"] * 100) / 100),
        "Worst case, expected": _dbm(data["expected_worst_dbm"]),
        "Worst case, coherent": _dbm(data["coherent_worst_dbm"]),
    }
    if (share := data["share_3db_below"]) is not None:
        rows["Over 3 dB below the promise"] = f"{100 * share:.1f} % of the target (coherent)"
    if paper := data["paper"]:
        rows[f"The paper's {paper['algorithm']}"] = (
            f"{_dbm(paper['worst_dbm'])} with {paper['count']} plate(s)"
            + ("" if paper["legal"] else ", which shadow each other")
        )
    rows["Room needed behind the pivots"] = f"{data['room_behind_m']:.3f} m"
    return rows


def meaning(data: dict[str, Any]) -> str:
    """What the difference between the two worst cases means, in one sentence."""
    expected, coherent = data["expected_worst_dbm"], data["coherent_worst_dbm"]
    if coherent is not None and expected is not None and coherent > expected - 0.01:
        return (
            "The plates' waves do not cancel at the weakest place, so a receiver that stands still "
            "gets at least the expected figure, as long as the plates are mounted exactly."
        )
    return (
        "The expected figure is an average for a receiver that moves about; the coherent figure is "
        "what one that stands still gets in the worst spot, where the plates' waves cancel most."
    )


def as_text(data: dict[str, Any], decimals: int) -> str:
    rows = [HEADINGS, *table(data, decimals)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    blocks = [
        data["name"],
        "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows),
        textwrap.fill(KEY, 79),
        "\n".join(f"{name + ':':<36}{value}" for name, value in figures(data).items()),
        textwrap.fill(meaning(data), 79),
        "\n".join(
            textwrap.fill(f"Warning: {note}.", 79, subsequent_indent="  ")
            for note in data["warnings"]
        ),
    ]
    return "\n\n".join(filter(None, blocks))


def as_csv(data: dict[str, Any], decimals: int) -> str:
    # Without the apostrophe a spreadsheet would run "=..." and turn "3/4" into a date.
    name = data["name"] if data["name"][:1].isalpha() else f"'{data['name']}"
    text = io.StringIO()
    csv.writer(text).writerow(["site", "plate", *COLUMNS])
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [name, *map(Decimal, row)] for row in table(data, decimals)
    )
    # Excel needs the byte-order mark to recognise UTF-8.
    return ("" if name.isascii() else "\ufeff") + text.getvalue()
