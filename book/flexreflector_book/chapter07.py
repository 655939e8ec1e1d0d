"""Chapter 7's drawings: shadows between turned plates, and how far apart to set them."""

from typing import Any

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes

from flexreflector import flexible, model, to_dbm
from flexreflector.checks import Array
from flexreflector.examples import SITE_A
from flexreflector.plot import FLEXIBLE, POWER

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PAPER, PLATE, RX, SHADOW, SKY, TX
from .plans import close_up
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    ends,
    fill,
    heading,
    key,
    length,
    line,
    note,
    plate,
    rail,
    receiver,
    right_angle,
    sketch,
)

RECEIVER, WIDTH = SITE_A.target.center, SITE_A.plate.width
# The proofs are drawn for a plate two units wide, with angles large enough to label.
TURN, OUTGOING, INCOMING = 0.45, 0.8, 0.3
# The outline lets a shadow show on a dark page.
DARK: Any = {"colour": SHADOW, "alpha": 0.9, "ec": MUTED, "lw": 0.8}


def _strip(ax: Axes, edge: Array, bearing: float, colour: str = BEAM, alpha: float = 0.35) -> None:
    """The parallel rays that leave a stretch of plate at `bearing`."""
    fill(ax, np.vstack([edge, edge[::-1] + 9 * heading(bearing)]), colour, alpha)


def _crossing(point: Array, bearing: float) -> float:
    """Where the ray through `point` meets the rail."""
    return float(point[0] + point[1] * np.tan(bearing))


@picture("Three turned plates edge to edge block some of each other's rays; set apart they do not.")
def crowded_row() -> list[Axes]:
    x = flexible.one_for_point(SITE_A).x[0]
    omega = float(flexible.rotation(SITE_A, x, RECEIVER))
    bearing = float(model.reflection_angle(x, RECEIVER))
    covered = 2 * _crossing(ends(0, omega, WIDTH)[1], bearing)
    panels = []
    for gap in WIDTH, float(flexible.spacing(SITE_A, x, omega, RECEIVER)):
        rail(ax := sketch((-2.3, 3.1, -1.9, 0.9), f"Centres {gap:.2f} m apart", half=True))
        for centre in gap * np.arange(-1, 2):
            left, right = ends(centre, omega, WIDTH)
            hidden = max(1 - gap / covered, 0) * (centre < gap)
            last_lit = right + hidden * (left - right)
            _strip(ax, np.array([left, last_lit]), bearing)
            if hidden:
                blocker = ends(centre + gap, omega, WIDTH)[0]
                fill(ax, [last_lit, right, blocker + right - last_lit, blocker], **DARK)
                note(ax, right, "shadow", 0, 12, fontsize=9.5)
            plate(ax, centre, omega, WIDTH, lw=3)
        arrow(ax, start := 0.6 * heading(bearing), start + heading(bearing), RX)
        note(ax, start + heading(bearing), "to Rx", 6, -9, color=RX)
        panels.append(ax)
    return panels


@picture("The ray from a turned plate's right end drops to the rail, and moves right as it does.")
def band_on_rail() -> Axes:
    rail(ax := sketch((-1.15, 2.0, -0.75, 0.85)))
    edge = ends(0, TURN, 2)
    tip, foot, crossing = edge[1], (edge[1, 0], 0), (_crossing(edge[1], OUTGOING), 0)
    _strip(ax, edge, OUTGOING, alpha=0.2)
    plate(ax, 0, TURN, 2)
    arrow(ax, tip, tip + 1.45 * heading(OUTGOING), RX)
    note(ax, tip + 1.45 * heading(OUTGOING), "to Rx", -14, -10, color=RX)
    line(ax, tip, foot, ls="--", lw=1)
    angle(ax, (0, 0), 0.27, (np.pi / 2, np.pi / 2 + TURN), r"$\omega$", 9)
    angle(ax, tip, 0.2, (0, OUTGOING), r"$\theta_r$", 10)
    aside = 0.11 * heading(np.pi + TURN)
    length(ax, aside, tip + aside, "$L_1/2$", -8, 12)
    note(ax, (tip[0], 0.13), r"$\frac{L_1}{2}\sin\omega$", -3, 0, ha="right")
    length(ax, (0, -0.12), (tip[0], -0.12), r"$\frac{L_1}{2}\cos\omega$", 0, -14)
    length(ax, (tip[0], -0.12), (crossing[0], -0.12), "")
    note(ax, (1.16, -0.12), r"$\frac{L_1}{2}\sin\omega\,\tan\theta_r$", -2, -22)
    dot(ax, (0, 0), "$q$", -13, 7)
    dot(ax, crossing, "$e$", 7, 10)
    note(ax, (1.9, 0), "rail", 0, 8, color=MUTED)
    return ax


@picture("A neighbour stays within a disc, which must clear the rays to Rx and the rays from Tx.")
def figure_12() -> list[Axes]:
    panels = []
    for bearing, end, title in [
        (OUTGOING, "r", "(a) Clear of the rays to Rx"),
        (-INCOMING, "t", "(b) Clear of the rays from Tx"),
    ]:
        # With a larger turn in (b), the disc touches the ray well clear of the plate's end.
        colour, turn = (RX, TURN) if end == "r" else (TX, 0.75)
        edge = ends(0, turn, 2)
        rail(ax := sketch((-1.6, 4.2, -1.25, 1.5), title))
        crossing = _crossing(edge[1], bearing)
        centre = np.array([crossing + 1 / np.cos(bearing), 0])
        touch = centre - heading(bearing + np.pi / 2)
        _strip(ax, edge, bearing, alpha=0.25)
        line(ax, edge[1] - 0.8 * heading(bearing), edge[1] + 3 * heading(bearing), color=colour)
        ax.add_patch(patches.Circle((centre[0], 0), 1, color=SKY, alpha=0.2, lw=0))
        plate(ax, 0, turn, 2)
        plate(ax, centre[0], bearing, 2, alpha=0.55)
        note(ax, (centre + touch) / 2, "$L_1/2$", 14, 12 * np.sign(-bearing))
        right_angle(ax, touch, centre, (crossing, 0), 0.12)
        # In (b) the angle is too narrow for its name, so the equal one opposite is named.
        side, radius = (-np.pi / 2, 0.6) if end == "r" else (np.pi / 2, 0.95)
        angle(ax, centre, radius, (side, bearing + side), rf"$\theta_{end}$", 9)
        line(ax, (crossing, 0), (crossing, -1), ls=":", lw=1)
        angle(ax, (crossing, 0), 0.7, (0, bearing), rf"$\theta_{end}$", 10)
        angle(ax, (0, 0), 0.5, (-np.pi / 2, turn - np.pi / 2), r"$\omega$", 9)
        length(ax, (0, 1.2), (centre[0], 1.2), f"$s_{end}$", 0, 9)
        for x in 0, centre[0]:
            line(ax, (x, 0), (x, 1.2), color=MUTED, ls=":", lw=0.8)
        dot(ax, (0, 0), "$q$", -8, 10)
        dot(ax, (crossing, 0), "$e$", 8, 9 * np.sign(bearing))
        dot(ax, centre, "$q'$", 12, -10 * np.sign(bearing))
        panels.append(ax)
    return panels


@picture("Five candidates stand round the best position, and the four with most power are kept.")
def candidates() -> Axes:
    def dbm(x: Array) -> Array:
        return to_dbm(
            model.plate_power(SITE_A, x, flexible.rotation(SITE_A, x, RECEIVER), RECEIVER)
        )

    ax = chart("Plate position x (m)", POWER, height=2.7)
    along, offered = np.linspace(-3, 6.2, 200), flexible.many_for_point(SITE_A, 5).x
    ax.plot(along, dbm(along), color=FLEXIBLE, label="one aimed plate")
    weakest = np.arange(5) == dbm(offered).argmin()
    for x, face, name in (offered[~weakest], PLATE, "kept"), (offered[weakest], PAPER, "dropped"):
        ax.plot(x, dbm(x), "o", color=PLATE, mfc=face, ms=9, label=name)
    tops = np.column_stack([offered, dbm(offered)])
    for start, end in (2, 1), (1, 0), (2, 3), (3, 4):
        bend = f"arc3,rad={0.5 * (start - end)}"
        arrow(ax, tops[start], tops[end], connectionstyle=bend, shrinkA=6, shrinkB=6, lw=1)
    note(ax, tops[2], "best", 0, -14)
    ax.set_ylim(top=tops[2, 1] + 0.012)
    ax.ticklabel_format(useOffset=False)
    key(ax, 3)
    return ax


@picture("Algorithm 3's five plates on site A, each turned by about 16 degrees towards Rx.")
def row() -> Axes:
    return close_up(SITE_A, flexible.many_for_point(SITE_A, 5))


def _pair(ax: Axes) -> tuple[Array, Array]:
    """Two turned neighbours. Returns the ends that face each other."""
    rail(ax)
    for x in 0, 2.4:
        plate(ax, x, TURN, 2)
    a, b = ends(0, TURN, 2)[1], ends(2.4, TURN, 2)[0]
    dot(ax, a, r"$\mathbf{a}$", -3, 11)
    dot(ax, b, r"$\mathbf{b}$", 4, -12)
    return a, b


@picture("From one viewpoint a gap shows between two plates; from another they overlap.")
def sight_lines() -> list[Axes]:
    panels = []
    for view, title in ((-0.9, -3.3), "Clear"), ((5.2, -3.0), "Shadow"):
        a, b = _pair(ax := sketch((-2.3, 5.8, -4.2, 1.2), title, half=True))
        if title == "Clear":
            fill(ax, np.array([view, a, b + 0.3 * (b - view)]), BEAM, 0.4)
            corner = (view[0], a[1])
            line(ax, view, corner, a, color=MUTED, ls=":")
            note(ax, (view[0], -1.7), "$a_y - v_y$", -3, 0, ha="right", fontsize=10)
            note(ax, (-0.2, a[1]), "$a_x - v_x$", 0, 8, fontsize=10)
        else:
            along, sight = heading(TURN + np.pi / 2), b - view
            reach = np.linalg.solve(np.column_stack([along, -sight]), view)[0]
            fill(ax, [b, reach * along, a, view + 0.82 * (a - view)], **DARK)
        line(ax, a, view, b, color=RX, lw=1)
        receiver(ax, view, r"$\mathbf{v}$", 0, -13)
        panels.append(ax)
    return panels


@picture("The line through two facing ends divides the ground into a clear and a shadowed side.")
def dividing_line() -> Axes:
    a, b = _pair(ax := sketch((-3, 9, -5.2, 1.1)))
    far = a + 9 * (b - a)
    fill(ax, np.array([b, far, (20, far[1]), (20, b[1])]), SHADOW, 0.35)
    fill(ax, np.array([b, far, (-20, far[1]), (-20, b[1])]), BEAM, 0.2)
    line(ax, a, far, color=LOBE, ls="--")
    for shift, name in (-1.7, "every corner clear"), (2.2, "one corner is not"):
        corners = np.array([(-0.6, -4.5), (1.9, -4.5), (1.9, -3.3), (-0.6, -3.3)]) + (shift, 0)
        ax.add_patch(patches.Polygon(corners, fill=False, ec=RX, lw=1.4))
        for corner in corners:
            shadowed = (corner - a) @ np.array([a[1] - b[1], b[0] - a[0]]) > 0
            dot(ax, corner, color=RX, marker="X" if shadowed else "o", ms=10 if shadowed else 6)
        note(ax, corners[:2].mean(axis=0), name, 0, -12, fontsize=9.5)
    note(ax, (-0.9, -2), "both are clear from here", fontsize=10)
    note(ax, (6, -2), "a plate is hidden from here", fontsize=10, color=INK)
    return ax
