"""Round plates to the digits that a workshop and an installer can use."""

import math
from dataclasses import replace

import numpy as np

from ...checks import Array
from ...scene import Layout, Scene, curvature_of, plate_sizes, sag
from ..evaluation import aim_error
from ..installation import Installation, Row
from .rules import clashes

MOST_DECIMALS = 9, 8  # of a metre and of a degree


def rounded(installation: Installation, *, keeps_phases: bool = False) -> Installation:
    """To a centimetre and a small part of the aim's error, or as much finer as keeps it legal.

    With `keeps_phases`, places are kept to a thousandth of the wavelength.
    """
    site, plates = installation.site, installation.plates
    side, wavelength = max(*plates.width, *plates.height), site.scene.wavelength
    beam = wavelength / side
    step = np.clip(aim_error(site, side) / 10, beam / 200, beam / 50)
    angles = max(math.ceil(-math.log10(math.degrees(step))), 1)
    places = max(math.ceil(-math.log10(wavelength / 1000 if keeps_phases else 0.01)), 2)
    for more in range(MOST_DECIMALS[0] - places + 1):
        decimals = places + more, min(angles + max(more - 1, 0) + keeps_phases, MOST_DECIMALS[1])
        rows = (_on_grid(site.scene, row, *decimals) for row in installation.rows)
        trial = replace(installation, rows=tuple(rows))
        if not (faults := clashes(trial)) or len(faults) <= len(clashes(installation)):
            break
    return trial


def _on_grid(scene: Scene, row: Row, places: int, angles: int) -> Row:
    """Sizes are cut down to millimetres, and sags to a tenth of one. No plate leaves its wall."""
    layout, (first, last), scale = row.layout, row.option.rail, 10**places
    omega, tilt = np.radians(np.degrees([layout.omega, layout.tilt]).round(angles)) + 0.0
    size = None if layout.size is None else np.floor(layout.size * 1000 + 1e-6) / 1000
    widths = plate_sizes(scene, replace(layout, size=size))[:, 0]
    more = (scene.plate.width - widths) / 2 + 1e-9
    low, high = np.ceil((first - more) * scale), np.floor((last + more) * scale)
    x = np.clip(np.rint(layout.x * scale), low, high) / scale
    bends = np.array([*map(curvature_of, widths, sag(widths, layout.curvature).round(4))])
    return row._replace(layout=Layout(x, omega=omega, tilt=tilt, size=size, curvature=bends))


def decimals_shown(installation: Installation) -> tuple[int, int]:
    """Enough digits, of a metre and of a degree, to print the plates as they are."""

    def needed(values: Array, fewest: int, most: int) -> int:
        fits = (d for d in range(fewest, most) if np.abs(values - values.round(d)).max() < 1e-10)
        return next(fits, most)

    layouts = [row.layout for row in installation.rows]
    places = np.hstack([layout.x for layout in layouts])
    angles = np.degrees(np.hstack([[layout.omega, layout.tilt] for layout in layouts]))
    return needed(places, 1, MOST_DECIMALS[0]), needed(angles, 0, MOST_DECIMALS[1])
