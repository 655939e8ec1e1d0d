"""Chapter 12: heights, and the tilt that makes up for them."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector import received_power, to_dbm
from flexreflector.checks import Array
from flexreflector.coverage.field import Sources
from flexreflector.coverage.geometry import frames, mirror_rays
from flexreflector.examples import SITE_D
from flexreflector.plot import BOX
from flexreflector.scene import Layout, rises

from . import stored
from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TX
from .plans import EXPECTED, colour_in, draw_site, plan, power_map, worst_text
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    fill,
    heading,
    key,
    length,
    line,
    note,
    receiver,
    sketch,
    transmitter,
)

# Seen from the side, with the plate at the left: distances out from it, and heights, in metres.
TX_AT, PLATE_AT, RX_AT = np.array([50, 25.0]), np.array([0, 10.0]), np.array([150, 1.5])
# `heading` measures from straight down, so this is level and to the right.
LEVEL = np.pi / 2


def _elevation(spot: Array) -> float:
    return float(np.arctan2(*(spot - PLATE_AT)[::-1]))


def _edge_on(ax: Axes, centre: Array, tilt: float, height: float) -> None:
    up = height / 2 * heading(np.pi - tilt)
    line(ax, centre - up, centre + up, color=PLATE, lw=4, solid_capstyle="butt", zorder=6)


@picture("From the side: an upright plate's beam hits the ground early, a tilted one's reaches Rx")
def beam_falls_short() -> list[Axes]:
    panels, incoming = [], _elevation(TX_AT)
    for tilt, title in [(0.0, "Upright"), (-(incoming + _elevation(RX_AT)) / 2, "Leaning back")]:
        panels.append(ax := sketch((-26, 168, -9, 33), title))
        # The main lobe's edges and the specular ray, for a plate 5 wavelengths tall.
        rays = np.arcsin(np.array([-0.1, 0, 0.1]) - np.sin(incoming + tilt)) - tilt
        reach = np.minimum(PLATE_AT[1] / np.maximum(-np.sin(rays), 1e-9), 165)
        low, middle, high = PLATE_AT + reach[:, None] * heading(LEVEL + rays)
        fill(ax, np.array([PLATE_AT, low, (high[0], 0), high]), BEAM, 0.35)
        line(ax, PLATE_AT, middle, color=LOBE)
        line(ax, (-5, 0), (167, 0), color=MUTED)
        arrow(ax, TX_AT, PLATE_AT, TX, lw=1.1)
        _edge_on(ax, PLATE_AT, tilt, 9)
        transmitter(ax, TX_AT, "Tx, 25 m up", 42)
        receiver(ax, RX_AT, "Rx, 1.5 m up", -8, 14)
        note(ax, PLATE_AT, "plate,\n10 m up", -26, 0, color=PLATE, fontsize=9.5)
        for out in (0, 50, 100, 150):
            note(ax, (out, 0), f"{out} m", 0, -9, color=MUTED, fontsize=9)
    return panels


@picture("A plate cut into secondary sources, with its three axes, and the pattern of its beam")
def two_sincs() -> list[Axes]:
    ax = sketch((-4.1, 4.4, -3.6, 3.2), "The plate", half=True)
    u, v = np.array([1, 0.16]), np.array([0, 1])
    corners = np.array([a * 2.8 * u + b * 1.4 * v for a, b in BOX])
    fill(ax, corners, PLATE, 0.2)
    for across in np.linspace(-2.5, 2.5, 10):
        for up in np.linspace(-1.12, 1.12, 5):
            dot(ax, across * u + up * v, color=PLATE, ms=3.5, mew=0, zorder=3)
    for tip, name, offset in [(3.7 * u, "u", (7, 0)), (2.5 * v, "v", (0, 8))]:
        arrow(ax, (0, 0), tip)
        note(ax, tip, rf"$\mathbf{{{name}}}$", *offset)
    arrow(ax, (0, 0), (1.9, -2.7))
    note(ax, (1.9, -2.7), r"$\mathbf{n}$, the normal", 12, -9)
    length(ax, corners[0] - 0.35 * v, corners[1] - 0.35 * v, "$L_1$", -10, -11)
    length(ax, corners[0] - 0.35 * u, corners[3] - 0.35 * u, "$L_2$", -11, 0)

    beam = plan((-0.45, 0.45, -0.33, 0.33), "Its pattern", half=True)
    colour_in(
        beam,
        BOX * (0.45, 0.33),
        lambda at: 20 * np.log10(np.abs(np.sinc(at * (10, 5)).prod(axis=-1)) + 1e-9),
        (-30, 0),
        "Power against the peak (dB)",
    )
    line(beam, *(BOX * (0.05, 0.1))[[0, 1, 2, 3, 0]], color=RX, lw=1.6, zorder=6)
    beam.set(xlabel=r"Deflection across, $\Delta_u$", ylabel=r"Deflection up, $\Delta_v$")
    return [ax, beam]


@picture("A plate from above with its turn, and from the side with its tilt, each with its axes")
def turn_then_tilt() -> list[Axes]:
    omega = tilt = 0.42
    above = sketch((-2.6, 3.6, -3.1, 2.3), "From above: first the turn", half=True)
    line(above, (-2.5, 0), (3.2, 0), color=MUTED, ls=":")
    line(above, (0, 0), (0, -2.6), color=MUTED, ls=":")
    note(above, (3.2, 0), "$x$", 8, 0, color=MUTED)
    note(above, (0, -2.6), "$-y$", 0, -8, color=MUTED)
    along = heading(LEVEL + omega)
    line(above, -1.5 * along, 1.5 * along, color=PLATE, lw=5, solid_capstyle="butt")
    for direction, name in [(along, "u"), (heading(omega), "f")]:
        arrow(above, (0, 0), 2.7 * direction)
        note(above, 2.95 * direction, rf"$\mathbf{{{name}}}$")
    for start in (0, LEVEL):
        angle(above, (0, 0), 1.9, (start, start + omega), r"$\omega$", 9)

    side = sketch((-2.0, 4.2, -2.1, 3.3), "From the side: then the tilt", half=True)
    _edge_on(side, np.zeros(2), tilt, 2.6)
    for way, name, colour in [
        (LEVEL, "f", MUTED),
        (np.pi, "z", MUTED),
        (LEVEL - tilt, "n", INK),
        (np.pi - tilt, "v", INK),
    ]:
        arrow(side, (0, 0), 2.7 * heading(way), colour)
        note(side, 2.95 * heading(way), rf"$\mathbf{{{name}}}$", color=colour)
    for start in (LEVEL, np.pi):
        angle(side, (0, 0), 1.9, (start - tilt, start), r"$\tau$", 9)
    return [above, side]


@picture(
    "From the side, the tilted plate's normal bisects the angle between the lines to Tx and Rx"
)
def halving() -> Axes:
    ax, to_tx, to_rx = sketch((-1.2, 9.6, -2.4, 4.9)), 0.85, -0.25
    middle, origin = (to_tx + to_rx) / 2, np.zeros(2)
    _edge_on(ax, origin, -middle, 2.6)
    line(ax, origin, (8.2, 0), color=MUTED, ls=":")
    note(ax, (8.2, 0), "horizontal", 10, -9, color=MUTED)
    tx, rx = 5.9 * heading(LEVEL + to_tx), 8 * heading(LEVEL + to_rx)
    for end, colour, name, dx, dy in [(tx, TX, "t", -9, 9), (rx, RX, "r", -3, -11)]:
        line(ax, origin, end, color=colour, lw=0.8)
        arrow(ax, origin, tip := 2.3 * end / np.hypot(*end), colour, lw=2)
        note(ax, 0.8 * tip, rf"$\mathbf{{e}}_{name}$", dx, dy, color=colour)
    tips = [2.3 * heading(LEVEL + way) for way in (to_tx, to_rx)]
    line(ax, tips[0], tips[0] + tips[1], tips[1], color=MUTED, ls="--", lw=0.9)
    arrow(ax, origin, tips[0] + tips[1], lw=2)
    line(ax, origin, far := 8 * heading(LEVEL + middle), lw=0.8)
    note(ax, far, "normal", 24, 3)
    note(ax, tips[0] + tips[1], r"$\mathbf{e}_t + \mathbf{e}_r$", 2, 15)
    angle(ax, origin, 5.3, (LEVEL, LEVEL + to_tx), "")
    note(ax, 5.3 * heading(LEVEL + 0.6), r"$\gamma_t$", 11, 6)
    angle(ax, origin, 6, (LEVEL + to_rx, LEVEL), r"$|\gamma_r|$", 16)
    angle(ax, origin, 7, (LEVEL, LEVEL + middle), r"$|\tau|$", 14)
    transmitter(ax, tx)
    receiver(ax, rx)
    return ax


@picture("Four maps of site D: as planned, upright between real heights, tilted, and designed anew")
def four_ways(flat: Layout, tilted: Layout, designed: Layout) -> list[Axes]:
    return [
        power_map(scene, layout, (-95, -70), f"{name}: {worst_text(scene, layout)}", half=True)
        for name, scene, layout in [
            ("At one height", SITE_D, flat),
            ("Real heights, upright", stored.MAST, flat),
            ("Tilted", stored.MAST, tilted),
            ("Designed with tilt", stored.MAST, designed),
        ]
    ]


@picture("Twelve plates to one side of a long street send their rays to places all down it.")
def deep_street(layout: Layout) -> Axes:
    scene, (_, fall) = stored.STREET, rises(stored.STREET)
    draw_site(ax := plan((-22, 32, -54, 5)), scene, tx_dy=0)
    rays = mirror_rays(scene, frames(layout.x, layout.omega, layout.tilt)).T
    for x, ray in zip(layout.x, rays, strict=True):
        line(ax, (x, 0), end := (x, 0) + ray[:2] * fall / ray[2], color=LOBE, lw=0.8)
        dot(ax, end, color=LOBE, ms=4)
    ax.plot(layout.x, 0 * layout.x, "s", color=PLATE, ms=4)
    note(ax, (layout.x.mean(), 0), "the plates", 0, 11, color=PLATE)
    note(ax, (16, -34), "the street", 6, 0, color=RX, ha="left")
    return ax


@picture("With one tilt the beams bunch in mid street. With their own they fill its length.")
def stacked_beams(layout: Layout) -> list[Axes]:
    scene, out = stored.STREET, np.linspace(14, 54, 160)
    same = Layout(layout.x, omega=layout.omega, tilt=np.full(len(layout), layout.tilt.mean()))
    middle, panels = np.column_stack([np.full_like(out, scene.target.center[0]), -out]), []
    for title, plates in ("One tilt for all", same), ("Each plate with its own tilt", layout):
        ax = chart(
            "Distance from the wall, down the street's middle (m)", EXPECTED, title, height=2.4
        )
        ax.axvspan(18, 50, color=RX, alpha=0.08, lw=0, label="the street")
        for watts in Sources.of(scene, plates).rays(*middle.T).power:
            ax.plot(out, to_dbm(watts), color=LOBE, lw=0.8, label="one plate")
        total = to_dbm(received_power(scene, plates, middle))
        ax.plot(out, total, color=INK, lw=2.2, label="all twelve")
        ax.set(xlim=(14, 54), ylim=(-83, -66), yticks=[-80, -75, -70])
        panels.append(ax)
    key(panels[-1], 3)
    return panels
