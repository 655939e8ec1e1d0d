"""Layouts that take too long to find while the book builds.

`make layouts` searches for them again. Only the plates are kept, never a power.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from flexreflector.checks import Combine
from flexreflector.examples import SITE_A, SITE_B, SITE_C, SITE_D
from flexreflector.files import write_whole
from flexreflector.scene import Heights, Layout, Plate, Scene, wavelength_of
from flexreflector.solver.maximize import maximize
from flexreflector.solver.optimize import optimize
from flexreflector.solver.optimize_link import optimize_link
from flexreflector.targets import Rectangle

from . import links
from .livefigure import layout_columns

FILE = Path(__file__).with_suffix(".json")
COUNTS = range(3, 13)

# As much metal as six of site D's plates, and as high.
SHEET = Plate(width=7.5, height=0.625)
MAST = replace(SITE_D, heights=Heights(tx=25, plates=10, rx=1.5))
STREET = Scene(
    tx=(-6, -30),
    target=Rectangle(center=(12, -34), size=(8, 32)),
    plate=Plate(width=0.25, height=0.5),
    wavelength=wavelength_of(10e9),
    tx_power_dbm=30,
    rail=(-12, 12),
    heights=Heights(tx=12, plates=8, rx=1.5),
)
# Site D behind Chapter 0's warehouse, which leaves this much of the rail in sight of both ends.
YARD = replace(SITE_D, rail=(4, 25), bandwidth=20e6, heights=Heights(tx=4, plates=3, rx=1.5))
NAMED: dict[str, tuple[Scene, int, Combine]] = {
    "mast": (MAST, 6, "expected"),
    "street": (STREET, 12, "expected"),
    **{f"{n} MHz": (replace(SITE_D, bandwidth=n * 1e6), 6, "assured") for n in (20, 80)},
    "site A": (SITE_A, 1, "expected"),
    "site B": (SITE_B, 1, "expected"),
    "site C": (SITE_C, 1, "expected"),
    **{f"spot {combine}": (links.SPOT, 5, combine) for combine in links.WAYS},
    **{f"disc {combine}": (links.DISC, 5, combine) for combine in links.WAYS},
}


def _key(count: int, rotate: bool, combine: Combine) -> str:
    return f"{count} {'flexible' if rotate else 'movable'} {combine}"


def layout(count: int, *, rotate: bool = True, combine: Combine = "expected") -> Layout:
    """What `optimize(SITE_D, count, rotate=rotate, combine=combine)` returned."""
    return named(_key(count, rotate, combine))


def named(name: str) -> Layout:
    """What the search of that name in `store` returned."""
    return Layout(**json.loads(FILE.read_text(encoding="utf-8"))[name])


def bent_sheet() -> Layout:
    """What `optimize_link` returned for site D, given one `SHEET` that it may bend."""
    return named("bent sheet")


def _search_sheet(scene: Scene, sheet: Plate) -> Layout:
    """One bent sheet, which keeps its size in a scene of other plates."""
    found = optimize_link(replace(scene, plate=sheet), 1, bend=True)
    return replace(found, size=np.array([(sheet.width, sheet.height)]))


def _for_the_level() -> dict[str, Layout]:
    """The same metal in other shapes, for Chapters 15 and 19 and the front page."""
    one_sheet = replace(SITE_D, plate=SHEET)
    return {
        "bent sheet": _search_sheet(SITE_D, SHEET),
        "level: any shape": optimize_link(one_sheet, 1, bend=True, largest=(7.5, 3)),
        "yard: flat": optimize_link(YARD, 6),
        "yard: bent": _search_sheet(YARD, SHEET),
        "level: street, flat": optimize_link(STREET, 12),
        "level: street, bent": _search_sheet(STREET, Plate(width=3, height=0.5)),
    }


def _line(name: str, found: Layout) -> str:
    values = {key: array.round(9).tolist() for key, array in layout_columns(found).items()}
    if not found.tilt.any():
        del values["tilt"]
    return f' "{name}": {json.dumps(values)}'


def store() -> None:
    wanted: list[tuple[int, bool, Combine]] = [(6, True, "coherent")]
    wanted += [(count, rotate, "expected") for rotate in (True, False) for count in COUNTS]
    lines = [
        _line(_key(count, rotate, combine), optimize(SITE_D, count, rotate=rotate, combine=combine))
        for count, rotate, combine in wanted
    ]
    for name, (scene, count, combine) in NAMED.items():
        lines.append(_line(name, optimize(scene, count, combine=combine)))
    for name, (scene, objective) in links.RATES.items():
        lines.append(_line(name, maximize(scene, 6, objective)))
    lines += [_line(name, found) for name, found in _for_the_level().items()]
    write_whole(FILE, "{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    store()
