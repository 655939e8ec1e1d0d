"""Chapter 5: main lobes laid side by side."""

from functools import partial

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes

from flexreflector import lobes, model, movable
from flexreflector.checks import Array
from flexreflector.examples import SITE_D
from flexreflector.scene import Layout, Scene

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, SHADOW
from .plans import colour_in, draw_area, draw_site, lobe, plan
from .sketching import (
    arrow,
    chart,
    dot,
    fill,
    line,
    note,
    plate,
    rail,
    right_angle,
    sketch,
)


def _lobe_in_area(ax: Axes, x: float, alpha: float = 0.45) -> None:
    wedge = ax.add_patch(patches.Polygon(lobe(SITE_D, x, 0, 400), color=BEAM, alpha=alpha, lw=0))
    wedge.set_clip_path(patches.Polygon(SITE_D.target.corners, transform=ax.transData))


@picture("Seven plates on the rail, whose main lobes lie side by side across site D's area")
def strips() -> list[Axes]:
    draw_site(ax := plan((-25, 175, -185, 20)), SITE_D)
    for number, step in enumerate(movable.steps_for_area(SITE_D), start=1):
        fill(ax, wedge := lobe(SITE_D, step.x, 0, 400), BEAM, 0.1)
        line(ax, *wedge[[1, 0, 2]], color=LOBE, lw=0.5)
        _lobe_in_area(ax, step.x, 0.2 + 0.45 * (number % 2))
        plate(ax, step.x, 0, 2.5)
        middle = step.x + 140 * np.tan(model.incidence_angle(SITE_D, step.x))
        at = {1: (143, -131), 6: (57, -165), 7: (41, -165)}.get(number, (middle, -140))
        note(ax, at, str(number))
    note(ax, (24, 0), "plates 7 … 1", 0, 10, color=PLATE)
    corner = plan((47, 56, -177, -170), "The lower left corner, close up", half=True)
    draw_area(corner, SITE_D.target.corners)
    for step, style in zip(movable.steps_for_area(SITE_D)[5:], ["-", "--"], strict=True):
        fill(corner, wedge := lobe(SITE_D, step.x, 0, 400), BEAM, 0.2 if style == "-" else 0.55)
        line(corner, *wedge[[1, 0, 2]], color=LOBE, ls=style)
    sixth = movable.steps_for_area(SITE_D)[5]
    apex, edge, _ = lobe(SITE_D, sixth.x, 0, 1)
    leaves = apex + (edge - apex) * -175 / edge[1]
    fill(corner, np.array([sixth.lobe_end, (50, -175), leaves]), RX, 0.8, zorder=5)
    note(corner, (53.3, -172), "lobe 6")
    note(corner, (48.4, -174), "lobe 7")
    arrow(corner, (52, -176), (50.45, -175.05), lw=1)
    note(corner, (52, -176), "missed by lobe 6", 2, 0, ha="left", fontsize=9.5)
    return [ax, corner]


@picture("A lobe's −h edge entering the area by its top side, and a later one by its left side")
def figure_11() -> list[Axes]:
    steps, panels = movable.steps_for_area(SITE_D), []
    for m, title in [
        (2, "(a) Plate 3 ends on the top side"),
        (5, "(b) Plate 6 ends on the left side"),
    ]:
        panels.append(ax := plan((15, 160, -187, -98), title, half=True))
        draw_area(ax, SITE_D.target.corners)
        for step in steps[: m + 1]:
            _lobe_in_area(ax, step.x, 0.35)
        line(ax, *lobe(SITE_D, steps[m].x, 0, 400)[[1, 0, 2]], color=LOBE)
        dot(ax, steps[m].lobe_start, "start", 17, 9, color=INK, ms=8)
        dot(ax, np.array(steps[m].lobe_end), "end", -17, 8, color=INK, marker="s", ms=8)
        apex, *edges = lobe(SITE_D, steps[m].x, 0, 1)
        for edge, name, dx in zip(edges, ["$-h$", "$+h$"], [-14, 14], strict=True):
            note(ax, apex + (edge - apex) * -104 / edge[1], name, dx, 0, color=LOBE)
    return panels


@picture("A walk up the area's left side and along its top, and the deflection rising all the way")
def border_walk() -> list[Axes]:
    step = movable.steps_for_area(SITE_D)[2]
    x, names = step.x, ["E", "F", "G"]
    corners = SITE_D.target.corners[[0, 3, 2]]
    ground = plan((0, 165, -190, 12), "The walk", half=True)
    rail(ground)
    plate(ground, x, 0, 10)
    draw_area(ground, SITE_D.target.corners)
    fill(ground, lobe(SITE_D, x, 0, 400), BEAM, 0.3)
    for corner, name, (dx, dy) in zip(corners, names, [(-10, 0), (-10, 4), (6, 10)], strict=True):
        line(ground, (x, 0), corner, color=MUTED, ls=":", lw=0.9)
        dot(ground, corner, name, dx, dy)
    dot(ground, np.array(step.lobe_end), "end", -4, 12, color=INK, marker="s", ms=7)
    arrow(ground, corners[0] + (6, 4), corners[1] + (6, -9))
    arrow(ground, corners[1] + (9, -6), corners[2] + (-5, -6))
    along = chart(
        "Distance walked (m)",
        r"Deflection $\Delta$ (a ratio)",
        "The deflection on the way",
        half=True,
        height=3.6,
    )
    walked, stops = np.linspace(0, 150, 301), [0, 50, 150]
    places = np.column_stack([np.interp(walked, stops, axis) for axis in corners.T])
    delta, edge = model.deflection(SITE_D, x, 0, places), model.lobe_edge(SITE_D)
    along.axhspan(-edge, edge, color=BEAM, alpha=0.3, lw=0)
    along.plot(walked, delta, color=LOBE, lw=2)
    for stop, name in zip(stops, names, strict=True):
        dot(along, (stop, np.interp(stop, walked, delta)), name, -2, 11)
    dot(along, (np.interp(-edge, delta, walked), -edge), "end", 17, -8, color=INK, marker="s", ms=8)
    note(along, (25, 0), r"$|\Delta| \leq h$", color=LOBE)
    along.set_ylim(-0.4, 0.3)
    return [ground, along]


@picture("A lobe's −h edge cuts the area, and each corner lies at some distance from it")
def cutting() -> Axes:
    x, corners = movable.steps_for_area(SITE_D)[2].x, SITE_D.target.corners[[0, 3, 2, 1]]
    ax = sketch((28, 165, -198, -100))
    beyond = lobes.beyond_edge(SITE_D, corners, x, 0)
    left_over, end = lobes.cut(corners, beyond)
    draw_area(ax, corners)
    fill(ax, left_over, MUTED, 0.25)
    apex, edge, _ = lobe(SITE_D, x, 0, 1)
    along = edge - apex
    line(ax, apex, apex + 400 * along, color=LOBE, lw=2)
    for corner, name, (dx, dy) in zip(corners, "EFG", [(-10, 0), (-10, 4), (8, 8)], strict=False):
        dot(ax, corner, name, dx, dy)
        if name == "E":  # its line would seem to continue G's
            continue
        foot = apex + along * np.dot(corner - apex, along)
        line(ax, corner, foot, ls="--", lw=1)
        right_angle(ax, foot, corner, apex, 2.5)
        sign = "<" if name == "G" else ">"
        note(ax, (corner + foot) / 2, rf"$b {sign} 0$", *((14, -12) if name == "G" else (-12, 10)))
    dot(ax, np.array(end), "end point", 28, 10, color=INK, marker="s", ms=8)
    note(ax, (68, -140), "uncovered", color=MUTED)
    note(ax, apex + 210 * along, "$-h$ edge", 30, 0, color=LOBE)
    return ax


@picture("Two lobes' edges cross on the area's border: they overlap inside it, or leave a gap")
def crossing_edges() -> list[Axes]:
    panels, meet = [], np.array([0.0, -4])
    for new, (left, top), title in [
        (-4.4, (-9, -4), "New plate on the left: overlap"),
        (1.0, (-9, -4), "New plate on the right: a gap"),
        (-4.4, (0, -2), "On the left side: overlap again"),
    ]:
        panels.append(ax := sketch((-5.6, 5.6, -7.8, 1.2), title, half=True))
        rail(ax)
        draw_area(ax, np.array([(left, -9), (9, -9), (9, top), (left, top)]))
        far = {}
        for x, name, side in [(-1.7, "old", 1), (new, "new", -1)]:
            far[name] = meet + 1.2 * (meet - (x, 0))
            fill(ax, [(x, 0), far[name], far[name] + (5.5 * side, 0)], BEAM, 0.4)
            line(ax, (x, 0), far[name], color=LOBE, ls="-" if name == "old" else "--")
            plate(ax, x, 0, 1)
            note(ax, (x, 0), name, 0, 11, color=PLATE)
        if new > 0:
            fill(ax, [meet, far["old"], far["new"]], SHADOW, 0.5)
        note(
            ax,
            (meet + far["old"] + far["new"]) / 3,
            "gap" if new > 0 else "both",
            2,
            -3,
            fontsize=10,
        )
        dot(ax, meet, color=INK, marker="s", ms=8)
        note(ax, (-4.5 if left else 3.5, top), "the area", 6, -11, color=RX)
    return panels


def summed_gain(scene: Scene, layout: Layout, points: Array) -> Array:
    """The paper's reflection gain: the plates' array factors, added up."""
    gains = model.array_factor(scene, layout.x, layout.omega, points[..., None, :])
    return np.asarray(gains.sum(axis=-1))


@picture("Maps of the summed array factor: even under Algorithm 2, mostly dark with equal spacing")
def figure_9(proposed: Layout, benchmark: Layout) -> list[Axes]:
    panels = []
    for layout, title in [(proposed, "(a) Algorithm 2"), (benchmark, "(b) Equally spaced")]:
        panels.append(ax := plan((50, 150, -175, -125), title, half=True))
        gain = partial(summed_gain, SITE_D, layout)
        colour_in(ax, SITE_D.target.corners, gain, (0, 1.2), "Summed array factor (a ratio)")
    return panels
