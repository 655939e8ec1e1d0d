"""Drawings for the planner's guide: a site on the user's own map."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector.checks import Array
from flexreflector.link import level_95_dbm
from flexreflector.planning.result import Plan
from flexreflector.planning.site import Site
from flexreflector.planning.write import sheet
from flexreflector.plot import OURS
from flexreflector.scene import pivots

from .drawing import picture
from .palette import INK, MUTED, PLATE, RX, TURN, TX
from .plans import plan
from .sketching import (
    arrow,
    building,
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

# A site file knows no buildings. These hide the worked sites' targets, and leave them their walls.
WORKSHOP = np.array([(8, -16), (20, -16), (20, 4), (8, 4)], dtype=float)
CORNER_BLOCK = np.array([(26, -3), (54, -3), (54, 14), (26, 14)], dtype=float)


def sheet_parts(judged: Plan, *names: str) -> str:
    """Some parts of the sheet, by their names in `sheet.blocks`."""
    parts = sheet.blocks(judged._found) | sheet.detail_blocks(judged._found)
    return "\n\n".join(parts[name] for name in names)


def _on_map(site: Site, ax: Axes) -> tuple[Array, Array]:
    """Draw the wall, the transmitter and the target. Return the last two."""
    tx, corners = (site.wall.to_site(at) for at in (site.scene.tx, site.scene.target.corners))
    line(ax, site.wall.start, site.wall.end, color=MUTED, lw=3)
    transmitter(ax, tx)
    fill(ax, corners, RX, 0.2)
    line(ax, *corners, corners[0], color=RX)
    ax.set(xlabel="east (m)", ylabel="north (m)")
    return tx, corners


@picture("A map. A workshop hides an L-shaped yard from the transmitter, but both see a wall.")
def yard(site: Site) -> Axes:
    tx, _ = _on_map(site, ax := plan((-10, 62, -24, 46)))
    building(ax, WORKSHOP, "work-\nshop")
    spot, rx = site.wall.to_site((site.wall.length / 2, 0)), np.array([45, -14])
    line(ax, tx, rx, color=MUTED, ls=":")
    dot(ax, rx * 8 / 45, color=INK, marker="X", ms=10)
    arrow(ax, tx, spot, TX)
    arrow(ax, spot, rx, RX)
    dot(ax, spot, "a plate", -14, 14, color=PLATE, marker="s", ms=8)
    note(ax, site.wall.start, "start", -18, 0, color=MUTED)
    note(ax, site.wall.end, "end", 16, 0, color=MUTED)
    note(ax, (56, -10), "yard", color=RX)
    return ax


@picture("From the side: a ray climbs to a plate, whose face leans down, and falls to a receiver.")
def three_heights() -> Axes:
    ax = sketch((-7.6, 7.6, -0.5, 5.6))
    centre, tx, rx = np.array([6.0, 4]), np.array([-1.5, 3]), np.array([-5.5, 1.5])
    line(ax, (-7.5, 0), (7.5, 0), color=MUTED, lw=2)
    arrow(ax, tx, centre, TX)
    arrow(ax, centre, rx, RX)
    tilt = np.mean([np.arctan2(*(centre - end)[::-1]) for end in (tx, rx)])
    up = np.array([-np.sin(tilt), np.cos(tilt)])
    line(ax, centre - 0.9 * up, centre + 1.3 * up, color=PLATE, lw=4, solid_capstyle="butt")
    line(ax, centre, centre + (0, 1.5), color=MUTED, ls="--")
    ax.plot(*(centre + 1.45 * heading(np.pi + np.linspace(0, tilt, 9))).T, color=TURN, lw=2)
    note(ax, centre + (-0.5, 1.2), r"$\tau$, face down", ha="right")
    transmitter(ax, tx, "Tx", 0, 14)
    receiver(ax, rx, "Rx", 0, 14)
    for (x, height), shift in [(tx, 17), (rx, 21)]:
        length(ax, (x, 0), (x, height - 0.2), "")
        note(ax, (x, 0.7), f"{height:g} m", shift)
    length(ax, (6.8, 0), (6.8, 4), "")
    note(ax, (6.8, 0.7), "4 m", -17)
    return ax


@picture("A point's distances along a slanted wall and out of it become its x and y on the rail.")
def map_to_rail() -> list[Axes]:
    panels = []
    for turn, title in [(np.radians(25), "On your map"), (0.0, "On the rail")]:
        ax = sketch((-1.6, 8.4, -4.6, 4.3), title, half=True)
        u, n = np.array([np.cos(turn), np.sin(turn)]), np.array([-np.sin(turn), np.cos(turn)])
        line(ax, (0, 0), 7.8 * u, color=MUTED, lw=3)
        for vector, name in [(u, "u"), (n, "w")]:
            arrow(ax, (0, 0), 1.9 * vector, lw=2)
            note(ax, 1.7 * vector + 0.5 * (n if name == "u" else -u), rf"$\mathbf{{{name}}}$")
        dot(ax, (0, 0), r"$\mathbf{s}$", -11, -7)
        point = 5.5 * u - 3.6 * n
        arrow(ax, (0, 0), point, MUTED, lw=1)
        note(ax, 0.62 * point + 0.75 * n, r"$\mathbf{p}-\mathbf{s}$", color=MUTED)
        dot(ax, point, r"$\mathbf{p}$", 11, -5, color=RX)
        length(ax, 1.1 * n, 1.1 * n + 5.5 * u, "$x$", *(10 * n))
        line(ax, 5.5 * u, 5.5 * u + 1.3 * n, color=MUTED, ls=":")
        length(ax, 5.5 * u, point, "$-y$", *(14 * u))
        transmitter(ax, 0.8 * u - 3.4 * n)
        note(ax, 7.2 * u + 0.6 * n, "wall", color=MUTED)
        panels.append(ax)
    return panels


def _curved_arrow(ax: Axes, points: Array, colour: str) -> None:
    line(ax, *points, color=colour)
    arrow(ax, points[-3], points[-1], colour)


@picture("A plate turned from a slanted wall. Its compass bearing runs from north to its face.")
def turn_and_bearing() -> Axes:
    ax, slant, turn = sketch((-5.5, 5.5, -3, 2.9)), np.radians(18), np.radians(25)
    along, width = heading(np.pi / 2 + slant), heading(np.pi / 2 + slant + turn)
    line(ax, -5 * along, 5 * along, color=MUTED, lw=3)
    note(ax, -4.4 * along, "wall", 0, 13, color=MUTED)
    line(ax, -2 * width, 2 * width, color=PLATE, lw=5, solid_capstyle="butt", zorder=6)
    line(ax, 2 * width, 3.7 * width, color=PLATE, ls=":")
    _curved_arrow(ax, 3.3 * heading(np.pi / 2 + slant + np.linspace(0, turn, 20)), TURN)
    note(ax, 3.3 * heading(np.pi / 2 + slant + turn / 2), "turn", 18, 6, color=TURN)
    arrow(ax, (0, 0), (0, 2.4))
    note(ax, (0, 2.4), "north", 0, 9)
    arrow(ax, (0, 0), 3 * heading(slant + turn), PLATE)
    note(ax, 3 * heading(slant + turn), "the way it faces", 8, -9, color=PLATE)
    _curved_arrow(ax, 1.2 * heading(np.linspace(np.pi, slant + turn, 40)), INK)
    note(ax, (1.3, -0.35), "compass bearing $b$", ha="left")
    transmitter(ax, (-2.2, -2.5))
    return ax


@picture("A bounce reverses the part of a ray that runs along the plate's normal.")
def bounce() -> Axes:
    ax = sketch((-5, 5, -3.3, 2.7))
    a, f = np.array([2.4, 1.9]), np.array([0, -1.0])
    line(ax, (-1.2, 0), (1.2, 0), color=PLATE, lw=5, solid_capstyle="butt", zorder=6)
    line(ax, (-4.5, 0), (4.5, 0), color=MUTED, lw=0.6, ls=":")
    line(ax, -1.5 * a, (0, 0), color=TX, ls="--")
    transmitter(ax, -1.5 * a)
    r = a - 2 * (a @ f) * f
    for vector, colour, name, offset in [(a, TX, "a", (-9, 9)), (r, RX, "r", (-9, -9))]:
        arrow(ax, (0, 0), vector, colour, lw=2)
        note(ax, 0.65 * vector, rf"$\mathbf{{{name}}}$", *offset, color=colour)
    arrow(ax, (0, 0), 3.06 * f, PLATE, lw=2)
    note(ax, 2.4 * f, r"$\mathbf{n}$", -10, color=PLATE)
    for start, end in [(a, (a + r) / 2), ((a + r) / 2, r)]:
        arrow(ax, start, end)
        note(
            ax, np.add(start, end) / 2, r"$-(\mathbf{a}\cdot\mathbf{n})\,\mathbf{n}$", 6, ha="left"
        )
    line(ax, r, 1.5 * r, color=RX, ls="--")
    dot(ax, 1.5 * r, "aim point", -36, 0, color=RX, marker="X", ms=9)
    return ax


def _rays(judged: Plan, ax: Axes, tx: Array) -> Array:
    centres = judged.site.wall.to_site(pivots(judged.layout))
    for centre, row in zip(centres, judged.to_dict()["plates"], strict=True):
        aim = row["aim_x"], row["aim_y"]
        line(ax, tx, centre, color=TX, lw=0.7)
        line(ax, centre, aim, color=RX, lw=0.7)
        dot(ax, centre, color=PLATE, marker="s", label="plates")
        dot(ax, aim, color=RX, marker="X", ms=8, label="aim points")
    key(ax)
    return centres


@picture("The yard with its plates spread along the wall, and a ray from each to its aim point.")
def aimed_yard(judged: Plan) -> Axes:
    tx, _ = _on_map(judged.site, ax := plan((-10, 62, -24, 46)))
    building(ax, WORKSHOP, "work-\nshop")
    for number, centre in enumerate(_rays(judged, ax, tx), start=1):
        note(ax, centre, str(number), -3, 12, color=PLATE)
    return ax


@picture("The mean power that 95 % of places get falls ever faster as the aim gets worse.")
def cost_of_aim(judged: Plan) -> Axes:
    ax = chart("Standard deviation of each turn and tilt (°)", "Mean power that 95 % get (dBm)")
    errors = np.linspace(0, 1.5, 7)
    levels = [
        level_95_dbm(judged.site.scene, judged.layout, aim_error=e) for e in np.radians(errors)
    ]
    ax.plot(errors, levels, "o-", color=OURS, label="as built")
    guarantee = judged.to_dict()["guaranteed_dbm"]
    ax.axhline(guarantee, color=INK, ls="--", lw=1, label="the guarantee, for exact aim")
    key(ax)
    return ax


@picture("A street corner. Plates on a short wall send the signal down the side street.")
def street_corner(judged: Plan) -> Axes:
    tx, _ = _on_map(judged.site, ax := plan((0, 56, -3, 30)))
    building(ax, CORNER_BLOCK, "corner block")
    note(ax, judged.site.wall.start, "wall", 0, -11, color=MUTED)
    note(ax, (45, 26), "target, in the side street", 0, 9, color=RX)
    _rays(judged, ax, tx)
    return ax
