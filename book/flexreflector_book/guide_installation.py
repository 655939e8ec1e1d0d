"""Drawings for the planner's guide: from the sheet to an accepted installation."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from flexreflector.checks import Array
from flexreflector.planning.assess.handover import handover
from flexreflector.planning.findings import Reading
from flexreflector.planning.result import Plan

from .drawing import picture
from .guide_sheet import draw_plates, draw_site
from .palette import INK, MUTED, PAPER, PLATE, RX, TURN, TX
from .sketching import (
    arrow,
    chart,
    dot,
    heading,
    key,
    length,
    line,
    note,
    right_angle,
    sketch,
    transmitter,
)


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
    note(ax, (1.3, -0.35), "compass bearing", ha="left")
    transmitter(ax, (-2.2, -2.5))
    return ax


@picture("The aim point is taped along the wall and out from it. From there Tx shows in a mirror.")
def sighting(judged: Plan, number: int) -> Axes:
    ax, tx = draw_site(judged.site)
    wall, row = judged.site.wall, judged.to_dict()["plates"][number - 1]
    centre, aim = (row["x"], row["y"]), (row["aim_x"], row["aim_y"])
    foot = wall.to_site(wall.to_rail(aim) * (1, 0))
    arrow(ax, tx, centre, TX)
    arrow(ax, centre, aim, RX)
    above = wall.to_site((0, 3)) - wall.start
    length(ax, wall.start + above, foot + above, "along", -4, 11)
    length(ax, foot, aim, "out", 16, 4)
    right_angle(ax, foot, wall.end, aim, 2.5)
    dot(ax, centre, f"plate {number},\nwith a mirror", -48, 0, color=PLATE, marker="s")
    dot(ax, aim, "helper", 40, 0, color=RX, marker="X", ms=9)
    note(ax, tx, "lamp", 0, -15, color=TX)
    return ax


@picture("The level to quote falls as the aim gets worse, and soon misses the need.")
def cost_of_aim(errors_deg: Sequence[float], judged: Sequence[Plan]) -> Axes:
    ax = chart("Standard deviation of each turn and tilt (°)", "Level to quote (dBm)")
    links = [each.to_dict()["link"] for each in judged]
    ax.plot(errors_deg, [link["level_95_dbm"] for link in links], "o-", color=PLATE, label="level")
    ax.axhline(links[0]["need_dbm"], color=INK, ls="--", lw=1, label="need")
    ax.axhline(links[0]["sensitivity_dbm"], color=MUTED, ls=":", label="sensitivity")
    key(ax, 3)
    return ax


def readings(judged: Plan) -> tuple[Reading, ...]:
    """The report's acceptance test."""
    return handover(judged._signal, judged._existing).readings


def table_of(test: Sequence[Reading]) -> str:
    rows = [
        f"{number:5}{step.expected_dbm:16.0f}{math.floor(step.pass_dbm):17}"
        for number, step in enumerate(test, start=1)
    ]
    return "\n".join(["place  expected (dBm)  pass mark (dBm)", *rows])


@picture("The three plates on their wall, and five numbered places that are spread over the yard.")
def places(judged: Plan, test: Sequence[Reading]) -> Axes:
    ax, _ = draw_site(judged.site)
    draw_plates(ax, judged)
    for number, step in enumerate(test, start=1):
        line(ax, step.ground, marker="o", ms=14, ls="", color=RX, mfc=PAPER, zorder=6)
        note(ax, step.ground, str(number), color=RX, path_effects=[], zorder=7)
    key(ax)
    return ax
