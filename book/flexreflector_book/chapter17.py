"""Chapter 17: a receiver that is not where we thought, and finding it with a meter."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from flexreflector import received_power, to_dbm
from flexreflector.checks import Array, Combine
from flexreflector.scene import Layout

from . import stored
from .drawing import picture
from .links import SPOT, WAYS
from .palette import INK, LOBE, MUTED, PLATE, RX, TURN, TX
from .plans import colour_in, draw_area, plan
from .sketching import angle, arrow, chart, dot, key, line, note, sketch

PLACE = np.array(SPOT.target.center)


def _dbm(layout: Layout, combine: Combine, places: Array) -> Array:
    return to_dbm(received_power(SPOT, layout, places, combine=combine))


def _circle(radius: Array | float) -> Array:
    angles = np.linspace(0, 2 * np.pi, 361)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(PLACE + np.multiply.outer(radius, ring))


@picture("Around the assumed place, the expected power is a broad beam and the coherent a thin one")
def around_the_spot() -> list[Axes]:
    panels, square = [], PLACE + 25 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    for combine in WAYS:
        panels.append(ax := plan((75, 125, -175, -125), f"{combine.title()} power", half=True))
        colour_in(ax, square, partial(_dbm, stored.named(f"spot {combine}"), combine), (-85, -58))
        draw_area(ax, _circle(15))
        dot(ax, PLACE, color=RX, ms=6)
        note(ax, (87, -128), "↖ to the plates", fontsize=9.5)
    return panels


@picture("Layouts for a spot lose their lead as the error grows, and those for a disc hold level")
def worst_against_error() -> list[Axes]:
    panels, radii = [], np.linspace(0, 20, 201)
    for combine in WAYS:
        names = "Largest error in position (m)", "Worst power (dBm)", f"{combine.title()} power"
        panels.append(ax := chart(*names, half=True, height=3.1))
        for target, colour, style in [("spot", RX, "-"), ("disc", TX, "--")]:
            levels = _dbm(stored.named(f"{target} {combine}"), combine, _circle(radii))
            worst = np.minimum.accumulate(levels.min(axis=1))
            ax.plot(radii, worst, style, color=colour, label=f"for the {target}")
        ax.set(xlim=(0, 20), ylim=(-82, -58))
        key(ax, 1)
    return panels


@picture(
    "A sliding plate's phasor circles the tip of the others' sum, and the power follows a cosine"
)
def sliding_phasor() -> list[Axes]:
    ax = sketch((-0.3, 3.6, -1.45, 1.45), "The phasors", half=True)
    curve = chart(
        "Slide (cycles of phase)", "Power (one plate's = 1)", "The meter", half=True, height=2.9
    )
    start, angles = np.radians(-125), np.linspace(0, 2 * np.pi, 181)
    line(ax, *np.column_stack([2 + np.cos(angles), np.sin(angles)]), color=MUTED, ls=":", lw=1)
    arrow(ax, (0, 0), (2, 0), INK, lw=2)
    note(ax, (0.55, 0), "plates\nalready up", 0, 17, fontsize=9.5)
    curve.plot(angles / (2 * np.pi), abs(2 + np.exp(1j * (start + angles))) ** 2, color=LOBE)
    for k in range(4):
        own = np.exp(1j * (start + k * np.pi / 2))
        arrow(ax, (2, 0), (2 + own.real, own.imag), PLATE, lw=1.3)
        note(ax, (2 + 1.22 * own.real, 1.22 * own.imag), f"{k}", color=PLATE)
        dot(curve, (k / 4, abs(2 + own) ** 2), f"$P_{k}$", -13 if k == 1 else 13, 6, color=RX)
    arrow(ax, (0, 0), (2 + np.cos(start), np.sin(start)), RX, lw=1.5)
    note(ax, (0.55, -0.62), "total at\nreading 0", color=RX, fontsize=9.5)
    angle(ax, (2, 0), 0.3, [start + np.pi / 2, np.pi / 2], r"$\varphi$", 8)
    curve.axvline(-start / (2 * np.pi), color=MUTED, ls="--", lw=1)
    note(curve, (-start / (2 * np.pi), 0.8), "in phase", 25, color=MUTED, fontsize=9.5)
    curve.set(xlim=(-0.04, 1), ylim=(0, 10), xticks=np.arange(5) / 4)
    return [ax, curve]


@picture("With 28 readings and true turns little is lost; fewer, or errors of turn, cost more")
def shortfalls(losses: Mapping[str, Array]) -> Axes:
    ax = chart("Shortfall from perfect aim and phase (dB)", "Trials that lose no more (%)")
    for (name, each), colour in zip(losses.items(), (TX, PLATE, TURN), strict=True):
        shares = 100 * np.arange(1, len(each) + 1) / len(each)
        ax.step(np.sort(each), shares, where="post", color=colour, label=name)
    ax.axhline(90, color=RX, ls="--", lw=1, label="nine in ten")
    ax.set(xlim=(0, None), ylim=(0, 102))
    key(ax, 1)
    return ax
