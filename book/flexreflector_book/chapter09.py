"""Chapter 9's drawings: the paper's Figures 6, 7, 8 and 10, and how to read them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flexreflector import (
    baselines,
    flexible,
    model,
    movable,
    received_power,
    sampled_dbm,
    to_dbm,
    worst_case,
)
from flexreflector.checks import Array
from flexreflector.examples import SITE_B, SITE_D
from flexreflector.plot import FIXED, FLEXIBLE, MOVABLE, OURS, POWER, ROTATABLE
from flexreflector.scene import Layout

from .chapter08 import fan
from .drawing import picture
from .palette import INK, RX, TX
from .plans import EXPECTED, draw_lobe, draw_site, plan, power_map, worst_text
from .sketching import chart, dot, key, line, minus, note, plate

# The first word that a curve's name contains decides its colour.
COLOURS = {
    "ours": OURS,
    "rotatable": ROTATABLE,
    "fixed": FIXED,
    "movable": MOVABLE,
    "flexible": FLEXIBLE,
}
SHARE_BELOW = "Share of the area below (%)"


def _style(name: str) -> dict[str, Any]:
    colour = next(colour for word, colour in COLOURS.items() if word in name.lower())
    dashed = any(word in name for word in ("spaced", "five", "ours", "rotatable"))
    return {"label": name, "color": colour, "ls": "--" if dashed else "-"}


def _four_layouts() -> dict[str, Layout]:
    site = replace(SITE_B, rail=(0, 120))
    return {
        "Fixed": baselines.fixed(site),
        "Rotatable": baselines.fixed_rotatable(site),
        "Movable": movable.one_for_point(site),
        "Flexible": flexible.one_for_point(site),
    }


@picture("On site B a fixed plate's lobe misses Rx. Turning it, sliding it or both brings it on.")
def four_plates() -> list[Axes]:
    panels = []
    for name, layout in _four_layouts().items():
        title = f"{name}: {worst_text(SITE_B, layout)}"
        draw_site(ax := plan((-50, 170, -162, 16), title, half=True), SITE_B)
        draw_lobe(ax, SITE_B, layout.x[0], layout.omega[0])
        line(ax, SITE_B.tx, (layout.x[0], 0), color=TX, ls="--", lw=0.9)
        plate(ax, layout.x[0], layout.omega[0], 24)
        panels.append(ax)
    return panels


@picture("On a map of position and turn, the schemes search a point, two lines and the whole map.")
def choices() -> Axes:
    ax = chart("Position x (m)", "Turn ω (degrees)", height=3.5)
    x, omega = np.linspace(-8, 120, 400), np.radians(np.linspace(-35, 40, 300))[:, None]
    dbm = to_dbm(model.plate_power(SITE_B, x, omega, SITE_B.target.center))
    look: Any = {"origin": "lower", "aspect": "auto", "vmin": -105, "vmax": -74}
    image = ax.imshow(dbm, extent=(-8, 120, -35, 40), **look)
    ax.figure.colorbar(image, ax=ax, label=EXPECTED, extend="min")
    ax.grid(False)
    line(ax, (0, -35), (0, 40), color="#fefefe", ls="--")
    line(ax, (0, 0), (120, 0), color="#fefefe", ls="--")
    offsets = (20, -10), (34, 10), (22, 12), (-20, -14)
    for (name, layout), offset in zip(_four_layouts().items(), offsets, strict=True):
        at = layout.x[0], np.degrees(layout.omega[0])
        dot(ax, at, color=RX, ms=9)
        note(ax, at, name.lower(), *offset)
    return ax


def power_curves(
    x: ArrayLike, dbm: Mapping[str, ArrayLike], axis: str, floor: float = -np.inf
) -> Axes:
    ax = chart(axis, POWER if floor == -np.inf else "Worst-case power (dBm)")
    for name, values in dbm.items():
        ax.plot(x, np.maximum(values, floor), **_style(name))
    key(ax)
    return ax


@picture("A movable plate's power climbs in steps with the rail's length; a flexible one's gently.")
def figure_6(lengths: ArrayLike, dbm: Mapping[str, ArrayLike]) -> Axes:
    return power_curves(lengths, dbm, "Length of the rail (m)")


@picture("Four parallel lines of received against sent power. Five flexible plates are highest.")
def figure_7(sent: ArrayLike, dbm: Mapping[str, ArrayLike]) -> Axes:
    return power_curves(sent, dbm, "Transmit power (dBm)")


@picture(
    "As the area lengthens, fixed, rotatable, movable and flexible plates meet a null in turn."
)
def figure_8(lengths: ArrayLike, dbm: Mapping[str, ArrayLike]) -> list[Axes]:
    whole, close = (power_curves(lengths, dbm, "Length of the area (m)", -130) for _ in range(2))
    close.figure.figure.legends.clear()
    close.figure.figure.set_figheight(3.1)
    close.set(xlim=(1, 12), ylim=(-80, -71), title="The shortest areas, close up")
    return [whole, close]


def draw_cdf(ax: Axes, dbm: Array, **look: Any) -> None:
    shares = np.concatenate([[0], np.geomspace(1e-4, 0.02, 40), np.linspace(0.025, 1, 160)])
    ax.plot(np.quantile(dbm, shares), 100 * shares, **look)


def _with_worst(layout: Layout) -> Array:
    """Levels all over site D. Even samples would miss a worst case in a corner."""
    return np.append(sampled_dbm(SITE_D, layout), worst_case(SITE_D, layout).dbm)


@picture("The part of site D below one level is hatched on a map, and is one point on a curve.")
def reading_a_cdf(level: float) -> list[Axes]:
    layout = movable.many_for_area(SITE_D)
    title = minus(f"Hatched: below {level:g} dBm")
    ground = power_map(SITE_D, layout, (-80, -71), title, half=True)
    x, y = np.meshgrid(np.linspace(50, 150, 120), np.linspace(-175, -125, 60))
    dbm = to_dbm(received_power(SITE_D, layout, np.stack([x, y], axis=-1)))
    ground.contourf(x, y, dbm, [-200, level], colors="none", hatches=["////"]).set(ec="#fefefe")
    ax, sample = chart(EXPECTED, SHARE_BELOW, half=True, height=2.95), _with_worst(layout)
    draw_cdf(ax, sample, color=MOVABLE)
    share = 100 * np.mean(sample < level)
    line(ax, (level, 0), (level, share), (-82, share), ls=":")
    dot(ax, (level, share), f"{share:.0f} %", -16, 10, color=INK)
    dot(ax, (sample.min(), 0), "worst case", 14, 11, color=RX)
    ax.set_xlim(left=-82)
    return [ground, ax]


@picture("The CDFs of Algorithms 2 and 4 rise steeply, far to the right of their baselines' tails.")
def figure_10(layouts: Mapping[str, Layout]) -> Axes:
    ax = chart(EXPECTED, SHARE_BELOW)
    for name, layout in layouts.items():
        draw_cdf(ax, sampled_dbm(SITE_D, layout, count=10_000), **_style(name))
    ax.set_xlim(-106, -68)
    key(ax)
    return ax


@picture("Most movable lobes shine past the area. The flexible ones cross it and leave holes.")
def two_baselines(sliding: Layout, turning: Layout) -> list[Axes]:
    rows = {"Movable": sliding, "Flexible": turning}
    return [fan(SITE_D, row, f"{name}: {worst_text(SITE_D, row)}") for name, row in rows.items()]


@picture("On a shorter span all the lobes hit the area, and the CDF loses Algorithm 2's tail.")
def fair_span(row: Layout) -> list[Axes]:
    ax = chart(EXPECTED, SHARE_BELOW, half=True, height=2.9)
    for name, layout, colour in [
        ("Algorithm 2", movable.many_for_area(SITE_D), MOVABLE),
        ("even row", row, OURS),
    ]:
        draw_cdf(ax, _with_worst(layout), color=colour, label=name)
    key(ax)
    return [fan(SITE_D, row, f"A span that fits: {worst_text(SITE_D, row)}"), ax]
