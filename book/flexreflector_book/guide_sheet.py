"""Drawings for the planner's guide: from a need to a sheet."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector.checks import Array
from flexreflector.planning.result import Plan
from flexreflector.planning.site import Site

from .drawing import picture
from .palette import INK, MUTED, PLATE, RX, TURN, TX
from .plans import plan
from .sketching import (
    arrow,
    building,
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

# The site file knows no buildings. This one hides the yard, and leaves it its wall.
WORKSHOP = np.array([(8, -16), (20, -16), (20, 4), (8, 4)], dtype=float)


def draw_site(site: Site) -> tuple[Axes, Array]:
    """A map of the wall, the workshop, the target and the transmitter; and the last one's place."""
    ax = plan((-10, 62, -24, 46))
    tx, corners = (site.wall.to_site(at) for at in (site.scene.tx, site.scene.target.corners))
    line(ax, site.wall.start, site.wall.end, color=MUTED, lw=3)
    transmitter(ax, tx)
    building(ax, WORKSHOP, "work-\nshop")
    fill(ax, corners, RX, 0.2)
    line(ax, *corners, corners[0], color=RX)
    ax.set(xlabel="East (m)", ylabel="North (m)")
    return ax, tx


def draw_plates(ax: Axes, judged: Plan) -> None:
    for number, row in enumerate(judged.to_dict()["plates"], start=1):
        dot(ax, (row["x"], row["y"]), color=PLATE, marker="s", ls="", label="plates")
        note(ax, (row["x"], row["y"]), str(number), 4 * number - 11, 12, color=PLATE)


@picture("A map. A workshop hides an L-shaped yard from the transmitter, but both see a wall.")
def yard(site: Site) -> Axes:
    ax, tx = draw_site(site)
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


@picture("The yard with three plates on the wall, and a ray from each to its aim point.")
def aimed_yard(judged: Plan) -> Axes:
    ax, tx = draw_site(judged.site)
    draw_plates(ax, judged)
    for row in judged.to_dict()["plates"]:
        centre, aim = (row["x"], row["y"]), (row["aim_x"], row["aim_y"])
        line(ax, tx, centre, color=TX, lw=0.7)
        line(ax, centre, aim, color=RX, lw=0.7)
        dot(ax, aim, color=RX, marker="X", ms=8, ls="", label="aim points")
    key(ax)
    return ax


@picture("A rolled plate from above. Its sag is the depth from a straight edge to its middle.")
def rolled_plate() -> Axes:
    ax, radius, half = sketch((-5.6, 5.6, -2.7, 1.9)), 7.5, 0.56
    angles = np.linspace(-half, half, 60)
    face, edge = (0, radius - 1) + radius * heading(angles), radius * (1 - np.cos(half)) - 1
    line(ax, *face, color=PLATE, lw=4, solid_capstyle="butt")
    line(ax, (-5, edge + 0.06), (5, edge + 0.06), color=MUTED, lw=2)
    note(ax, (0, edge), "a straight edge, across the back", 0, 14, color=MUTED)
    length(ax, (0, -0.95), (0, edge), "sag", 16)
    line(ax, *((0, radius - 1) + (radius + 0.45) * heading(angles)), color=INK, lw=0.8, ls="--")
    note(ax, (-3.3, -1.55), "width, along\nthe metal")
    arrow(ax, (0, -1.1), (0, -2.5), TX)
    note(ax, (0, -2.1), "towards Tx and the target", 8, ha="left", color=TX)
    return ax
