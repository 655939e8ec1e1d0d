"""Drawings of the geometry. Every line in them is computed from the model."""

from dataclasses import replace

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes

from .. import flexible, model, movable
from ..examples import SITE_A, SITE_D
from ..plot import FIXED, FLEXIBLE, INK, MOVABLE, OURS, SIGNAL, SKY, Picture, canvas, label_map
from ..scene import Layout, Scene
from ..targets import Point
from .parts import (
    arc,
    arrow,
    draw_beams,
    draw_plates,
    draw_site,
    ends,
    heading,
    line,
    lobe,
    note,
    power_bar,
)


def _obstacle(ax: Axes) -> None:
    """A screen that hides site D's area from the transmitter, but not from the rail."""
    line(ax, (3, -61), (12, -53), color=INK, lw=4, zorder=7)
    note(ax, (12, -57), "obstacle", 4, -3, ha="left", fontsize=9)


def problem(layout: Layout) -> Picture:
    """The front page: site D from above, and its plates close up."""
    figure, (whole, close) = canvas(1, 2, height=2.8, width_ratios=[1, 1])
    figure.set_layout_engine("constrained")
    power_bar(figure, draw_beams(whole, SITE_D, layout, OURS, (-40, 190, -190, 18)), whole)
    _obstacle(whole)
    note(whole, SITE_D.target.center, "dead zone")
    note(whole, (60, 0), "plates on a rail", 6, 6, fontsize=9)
    draw_plates(close, layout, SITE_D.plate.width, OURS)
    for x, omega in zip(layout.x, layout.omega, strict=True):
        incoming = model.incidence_angle(SITE_D, x)
        line(close, (x, 0) + 12 * heading(-incoming), (x, 0), color=FIXED, lw=0.7, ls="--")
        arrow(close, (x, 0), (x, 0) + 8 * heading(incoming + 2 * omega), SIGNAL)
    close.axhline(0, color=INK, lw=1)
    close.set(xlim=(layout.x.min() - 2, layout.x.max() + 7), ylim=(-11, 2))
    label_map(close, "The plates, close up")
    return figure


def beams(scene: Scene, layout: Layout, colour: str = MOVABLE) -> Picture:
    """A chapter's opening picture: where a layout sends its power."""
    figure, (ax,) = canvas()
    power_bar(figure, draw_beams(ax, scene, layout, colour), ax)
    return figure


def conventions() -> Picture:
    scene, x, omega = replace(SITE_A, tx=(0, -6), target=Point(14, -6.5)), 4.0, 0.25
    figure, (ax,) = canvas(height=4.4)
    draw_site(ax, scene, (-2, 16.5, -8, 3))
    draw_plates(ax, Layout(x, omega=omega), 4, FLEXIBLE)
    centre, rx = (x, 0), scene.target.center
    incoming, outgoing = model.face_angles(scene, x, 0, rx)
    arrow(ax, scene.tx, centre, SIGNAL)
    arrow(ax, centre, rx, SIGNAL)
    line(ax, centre, (x, -6), color=INK, ls=":", lw=1)
    line(ax, centre, centre + 6 * heading(omega), color=FLEXIBLE, ls="--", lw=1)
    line(ax, centre, ends(x, omega, 9)[1], color=FLEXIBLE, ls=":", lw=1)
    arc(ax, centre, 2.4, (-incoming, 0), r"$\theta_t$")
    arc(ax, centre, 3.0, (0, outgoing), r"$\theta_r$")
    arc(ax, centre, 3.8, (np.pi / 2, np.pi / 2 + omega), r"$\omega$")
    note(ax, np.mean([scene.tx, centre], axis=0), "$d_t$", -12, 4)
    note(ax, np.mean([rx, centre], axis=0), "$d_r$", 10, 8)
    note(ax, centre + 6 * heading(omega), "way the plate faces", 20, -9, color=FLEXIBLE)
    note(ax, centre, "plate of width $L_1$ at $(x, 0)$", -20, 26, color=FLEXIBLE)
    note(ax, (14, 0), "rail", 0, 8)
    return figure


def figure_1() -> Picture:
    scene, (figure, (ax,)) = SITE_D, canvas(height=4.4)
    x = np.array([10.0, 55, 100])
    layout = Layout(x, omega=flexible.rotation(scene, x, [(65, -150), (100, -150), (135, -150)]))
    draw_site(ax, scene, (-40, 190, -190, 40))
    draw_plates(ax, layout, 22, FLEXIBLE)
    _obstacle(ax)
    for m, (x_m, omega) in enumerate(zip(layout.x, layout.omega, strict=True), start=1):
        arrow(ax, scene.tx, (x_m, 0), FIXED)
        ax.fill(*lobe(scene, x_m, omega, 178).T, color=SIGNAL, alpha=0.4, lw=0)
        note(ax, (x_m, 0), f"$x_{m}$", -12, 13)
    for angle, name in [(np.pi / 2, r"$\mathbf{u}$"), (np.pi, r"$\mathbf{n}$")]:
        tip = (x[-1], 0) + 30 * heading(layout.omega[-1] + angle)
        arrow(ax, (x[-1], 0), tip)
        note(ax, tip, name, 8, 0)
    note(ax, (100, -175), r"target area $\mathcal{A}$, $D_x$ by $D_y$", 0, -10)
    note(ax, (170, 0), "rail", 0, 8)
    return figure


def figure_2() -> Picture:
    scene, (figure, (ax,)) = SITE_A, canvas(height=4.4)
    layout, rx, image = movable.one_for_point(scene), scene.target.center, (0, -scene.tx[1])
    centre = (float(layout.x[0]), 0.0)
    incoming, outgoing = model.face_angles(scene, centre[0], 0, rx)
    draw_site(ax, scene, (-70, 170, -165, 70))
    draw_plates(ax, layout, 20, MOVABLE)
    arrow(ax, scene.tx, centre, SIGNAL)
    arrow(ax, centre, rx, SIGNAL)
    line(ax, centre, (centre[0], -80), color=INK, ls=":", lw=1)
    line(ax, image, centre, color=SIGNAL, ls="--", lw=1)
    line(ax, image, marker="^", ms=9, color="white", mec=FIXED)
    arc(ax, centre, 32, (-incoming, 0), r"$\theta_t$")
    arc(ax, centre, 45, (0, outgoing), r"$\theta_r$")
    note(ax, image, "mirror image of Tx", 10, 0, ha="left")
    note(ax, centre, r"$x^\star$", 12, 12)
    note(ax, (10, -25), "$d_t$", -10, 4)
    note(ax, (65, -80), "$d_r$", 12, 4)
    return figure


def figure_11() -> Picture:
    scene, steps = SITE_D, movable.steps_for_area(SITE_D)
    figure, axes = canvas(1, 2, height=3.3, sharey=True)
    top = scene.target.corners[:, 1].max()
    on_side = next(m for m, step in enumerate(steps) if step.lobe_end and step.lobe_end[1] < top)
    titles = ["(a) The edge enters by the top", "(b) The edge enters by the left side"]
    for ax, m, title in zip(axes, (2, on_side), titles, strict=True):
        area = ax.add_patch(patches.Polygon(scene.target.corners, fill=False))
        for step in steps[: m + 1]:
            wedge = patches.Polygon(lobe(scene, step.x, 0, 300), color="#F0E442", lw=0)
            ax.add_patch(wedge).set_clip_path(area)
        ax.fill(*lobe(scene, steps[m].x, 0, 300).T, fc="none", ec=MOVABLE, lw=1.2)
        for point, side, dx in [(steps[m].lobe_start, "r", 17), (steps[m].lobe_end, "l", -17)]:
            line(ax, np.array(point), marker="o", color=MOVABLE, zorder=7)
            note(ax, np.array(point), rf"$\mathbf{{r}}_{{{m + 1},{side}}}$", dx, 9)
        ax.set(xlim=(25, 160), ylim=(-185, -90))
        label_map(ax, title)
    return figure


def figure_12() -> Picture:
    """Lemma 3, for a plate whose two rays are far from its normal."""
    scene, x, omega = replace(SITE_A, tx=(-40, -50), target=Point(120, -100)), 0.0, 0.3
    width, (figure, axes) = scene.plate.width, canvas(1, 2, height=3.1, sharey=True)
    incoming, outgoing = model.face_angles(scene, x, 0, scene.target.center)
    panels = [
        (1, outgoing, "(a) Clear of the rays to Rx"),
        (-1, -incoming, "(b) Clear of the rays from Tx"),
    ]
    for ax, (side, angle, title) in zip(axes, panels, strict=True):
        left, right = ends(x, omega, width)
        edge, ray = (right if side == 1 else left), heading(angle)
        crossing = edge[0] + edge[1] * np.tan(angle)
        neighbour = crossing + side * width / 2 / np.cos(angle)
        ax.fill(
            *np.transpose([left, right, right + 4 * ray, left + 4 * ray]), color=SIGNAL, alpha=0.3
        )
        line(ax, edge - ray, edge + 4 * ray, color=SIGNAL)
        ax.add_patch(patches.Circle((neighbour, 0), width / 2, color=SKY, alpha=0.25, lw=0))
        draw_plates(ax, Layout([x, neighbour], omega=[omega, float(angle)]), width, FLEXIBLE)
        ax.axhline(0, color=INK, lw=1)
        for at, name, dx in [(x, "q", -5), (crossing, "e", 7 * side), (neighbour, "q'", -5 * side)]:
            line(ax, (at, 0), marker="o", ms=4, color=INK, zorder=7)
            note(ax, (at, 0), f"${name}$", dx, 10)
        arrow(ax, (x, 0.85), (neighbour, 0.85), style="<|-|>")
        note(ax, (neighbour / 2, 0.85), f"{abs(neighbour):.2f} m", 0, 8)
        ax.set(xlim=(0.8 * side - 1.8, 0.8 * side + 1.8), ylim=(-1.3, 1.2))
        label_map(ax, title)
    return figure


def close_up(scene: Scene, layout: Layout, colour: str = FLEXIBLE, reach: float = 0) -> Picture:
    """The plates to scale, each with the band of rays that leaves it for the target's centre."""
    figure, (ax,) = canvas(height=2.9)
    for x, omega in zip(layout.x, layout.omega, strict=True):
        band = np.vstack([ends(x, omega, scene.plate.width), scene.target.center])
        ax.fill(*band.T, color=SIGNAL, alpha=0.35, lw=0)
    draw_plates(ax, layout, scene.plate.width, colour)
    ax.axhline(0, color=INK, lw=1)
    reach = reach or np.ptp(layout.x) + 3 * scene.plate.width
    left = layout.x.min() - scene.plate.width
    ax.set(xlim=(left, left + reach), ylim=(-reach / 5, reach / 9))
    label_map(ax)
    return figure
