"""Chapter 8's drawings: turning one plate to serve an area, and fanning several across it."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from flexreflector import flexible, model, movable, to_dbm
from flexreflector.examples import SITE_C, SITE_D
from flexreflector.plot import FLEXIBLE
from flexreflector.scene import Layout, Scene
from flexreflector.targets import Rectangle

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PAPER, PLATE, RX, SHADOW, TURN, TX
from .plans import close_up, draw_area, draw_lobe, draw_site, plan
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    fill,
    heading,
    line,
    minus,
    note,
    plate,
    rail,
    sketch,
    transmitter,
)

ROUND_SITE_D = (-35, 175, -190, 14)


def fan(scene: Scene, layout: Layout, title: str) -> Axes:
    """A half panel of site D, with each plate's main lobe."""
    draw_site(ax := plan(ROUND_SITE_D, title, half=True), scene)
    for x, omega in zip(layout.x, layout.omega, strict=True):
        draw_lobe(ax, scene, x, omega)
        dot(ax, (x, 0), color=PLATE, ms=5, mew=0.4)
    return ax


@picture("Seven movable plates spread along the rail; six flexible plates fan out from one spot.")
def two_fans() -> list[Axes]:
    return [
        fan(SITE_D, movable.many_for_area(SITE_D), "Algorithm 2: seven movable"),
        fan(SITE_D, flexible.many_for_area(SITE_D), "Algorithm 4: six flexible"),
    ]


@picture("A plate sees an area between the bearings of its two outermost corners.")
def two_corners() -> Axes:
    rail(ax := sketch((-5.2, 9.5, -6.6, 1.3)))
    tx, omega = (-3.6, -4.6), 0.2
    corners = np.array([(4.6, -6), (8.2, -6), (8.2, -3.6), (4.6, -3.6)])
    draw_area(ax, corners)
    fill(ax, [(0, 0), corners[0], corners[1], corners[2]], BEAM, 0.2)
    transmitter(ax, tx)
    arrow(ax, tx, (0, 0), TX)
    line(ax, (0, 0), (0, -5.5), ls=":", lw=1)
    line(ax, (0, 0), 5.8 * heading(omega), color=TURN, ls="--", lw=1)
    note(ax, 5.8 * heading(omega), "normal", 0, -9, color=TURN)
    angle(ax, (0, 0), 1.5, (-np.arctan2(3.6, 4.6), 0), r"$\theta_t$")
    angle(ax, (0, 0), 4.6, (0, omega), r"$\omega$", 8)
    for number, corner, radius in (1, corners[0], 3.1), (2, corners[2], 1.8):
        bearing = np.arctan2(corner[0], -corner[1])
        line(ax, (0, 0), corner, color=RX)
        arc = radius * heading(np.linspace(0, bearing, 30))
        line(ax, *arc, color=RX)
        note(ax, (radius + 0.45) * heading(bearing - 0.22), rf"$\theta_{number}$", color=RX)
        dot(ax, corner, f"corner {number}", *((-30, -4), (10, 13))[number - 1], color=RX)
    plate(ax, 0, omega, 2.6)
    note(ax, (6.6, -5), "area", color=RX)
    return ax


@picture("The area's two corners on the pattern: one is weak unless the turn balances them.")
def balancing() -> list[Axes]:
    balanced, panels = flexible.balanced_rotation(SITE_C, 50), []
    for omega, name in (balanced - np.radians(0.7), "Off balance"), (balanced, "Balanced"):
        title = minus(f"{name}: ω = {np.degrees(omega):.1f}°")
        ax = chart("Deflection Δ (a ratio)", "Array factor (a ratio)", title, half=True, height=2.6)
        delta = np.linspace(-0.14, 0.14, 200)
        ax.plot(delta, np.sinc(model.electrical_width(SITE_C) * delta) ** 2, color=LOBE)
        reached = model.deflection(SITE_C, 50, omega, SITE_C.target.corners)
        ax.axvspan(reached.min(), reached.max(), color=RX, alpha=0.12, lw=0)
        for number, end, dx in (1, reached.min(), -27), (2, reached.max(), 27):
            gain = np.sinc(model.electrical_width(SITE_C) * end) ** 2
            dot(ax, (end, gain), f"corner {number}", dx, 9, color=RX, ms=8)
        panels.append(ax)
    return panels


@picture("Far along the rail the least array factor nears 1, while the worst power keeps falling.")
def runaway() -> list[Axes]:
    x, scene = np.linspace(-400, 500, 600), replace(SITE_C, rail=(-400, 500))
    omega, corners = flexible.balanced_rotation(scene, x), scene.target.corners
    border = np.concatenate(np.linspace(corners, np.roll(corners, 1, axis=0), 20))[:, None]
    gain = chart("Plate position x (m)", "Least array factor (a ratio)", half=True, height=2.6)
    gain.plot(x, model.array_factor(scene, x, omega, border).min(axis=0), color=LOBE)
    gain.set_title("The array factor")
    power = chart("Plate position x (m)", "Worst-case power (dBm)", half=True, height=2.6)
    power.plot(x, to_dbm(model.plate_power(scene, x, omega, border).min(axis=0)), color=FLEXIBLE)
    power.set_title("What the receivers get")
    return [gain, power]


@picture(
    "Aimed at the corner, half a lobe misses the area; turned back, its edge is on the corner."
)
def turning_back() -> list[Axes]:
    first, panels = flexible.steps_for_area(SITE_D)[0], list[Axes]()
    aimed = float(flexible.rotation(SITE_D, first.x, first.lobe_start))
    for omega, title in (aimed, "Aimed at the start point"), (first.omega, "Turned back"):
        draw_area(ax := plan((95, 195, -180, -100), title, half=True), SITE_D.target.corners)
        draw_lobe(ax, SITE_D, first.x, omega)
        mirror = heading(model.incidence_angle(SITE_D, first.x) + 2 * omega)
        line(ax, (first.x, 0), (first.x, 0) + 300 * mirror, color=LOBE, ls="--")
        note(
            ax,
            (first.x, 0) + mirror * (172 if panels else 146) / -mirror[1],
            r"$\Delta = 0$",
            -22,
            -4,
        )
        dot(ax, first.lobe_start, "start", 18, 7, color=RX, ms=8)
        panels.append(ax)
    dot(ax, first.lobe_end or (0, 0), "next start", -18, -12, color=RX, marker="s", ms=8)
    note(ax, (176, -147), r"$\Delta = +h$", 12, 14)
    note(ax, (147, -155), r"$\Delta = -h$", -24, 0)
    return panels


@picture("Each new plate takes whichever end of the cluster has less path loss to its start point.")
def free_places() -> list[Axes]:
    steps, panels = flexible.steps_for_area(SITE_D), []
    for placed in 1, 2:
        start, title = steps[placed].lobe_start, f"Placing plate {placed + 1}"
        ax = chart("Position x (m)", "Extra path loss (dB)", title, half=True, height=2.8)
        gaps = [flexible.spacing(SITE_D, s.x, s.omega, s.lobe_start) for s in steps[:placed]]
        free = np.array([steps[0].x - gaps[0], steps[placed - 1].x + gaps[-1]])
        x = np.concatenate([free, np.linspace(7.5, 14.5, 100)])
        loss = 10 * np.log10(model.distance_product(SITE_D, x, start))
        loss -= loss.min()
        ax.plot(x[2:], loss[2:], color=INK)
        for number, step in enumerate(steps[:placed], start=1):
            dot(ax, (step.x, np.interp(step.x, x[2:], loss[2:])), str(number), color=PLATE, ms=9)
        for place, height in zip(free, loss[:2], strict=True):
            word = "chosen" if height == loss[:2].min() else "free"
            dot(ax, (place, height), color=PAPER, mec=PLATE, mew=1.5, ms=9)
            note(ax, (place, height), word, 16 if place < 10 else -14, 13)
        ax.set_ylim(-0.004, 0.04)
        panels.append(ax)
    return panels


@picture("Algorithm 4's six plates to scale. From left to right they are numbers 6, 5, 4, 3, 1, 2.")
def cluster() -> Axes:
    return close_up(SITE_D, flexible.many_for_area(SITE_D))


@picture("Two lobes' edges cross at the start point. Beyond it they overlap, or leave a wedge.")
def thin_wedge() -> list[Axes]:
    start, panels = np.array([3.0, -3.0]), []
    area = Rectangle((3.9, -4.4), (7, 2.8)).corners
    for new, title in (-1.6, "New plate on the left"), (1.6, "New plate on the right"):
        rail(ax := sketch((-2.6, 7.8, -6.1, 1), title, half=True))
        draw_area(ax, area)
        beyond = []
        for x, spread, name in (0, 3.2, "old"), (new, -3.2, "new"):
            beyond.append(end := (x, 0) + 2.1 * (start - (x, 0)))
            fill(ax, [(x, 0), end, end + (spread, 0)], BEAM, 0.35)
            line(ax, (x, 0), end, color=LOBE)
            dot(ax, (x, 0), name, color=PLATE, ms=8)
        if new > 0:
            fill(ax, [start, *beyond], SHADOW, 0.85)
        note(
            ax,
            (5.4, -5.3) if new < 0 else (4.9, -5.3),
            "overlap" if new < 0 else "gap",
            12 * (new < 0),
        )
        dot(ax, start, "start", 18, 9, color=RX, ms=8)
        note(ax, (7, 0), "rail", 0, 8, color=MUTED)
        panels.append(ax)
    return panels
