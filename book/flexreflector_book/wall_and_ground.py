"""Drawings for Chapter 18: the bare wall and the ground."""

from dataclasses import replace

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes

from flexreflector import channel, model, waves
from flexreflector.checks import Array
from flexreflector.coverage.power import received_power, to_dbm
from flexreflector.examples import SITE_A
from flexreflector.link import GROUND
from flexreflector.plot import POWER
from flexreflector.scene import Heights, Layout, Plate, Scene
from flexreflector.waves import materials, wall

from .drawing import picture
from .palette import BEAM, FAINT, INK, LOBE, MUTED, PLATE, RX, SKY, TURN, TX
from .plans import colour_in, plan, power_map
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    fill,
    head_to_tail,
    heading,
    key,
    length,
    line,
    note,
    receiver,
    sketch,
    transmitter,
)

AREA = 50, 150, -175, -125
PHASORS = "1: no bounce", "$b$: after the plate", "$a$: before it", "$ab$: both"


def rehung(scene: Scene, layout: Layout, height: float) -> tuple[Scene, Layout]:
    """The same plates at another height, each aimed at the same spot above or below the target."""
    assert scene.heights

    def unit(vectors: Array) -> Array:
        return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))

    old, new = (
        np.column_stack([layout.x, np.tile((0, h), (len(layout), 1))])
        for h in (scene.heights.plates, height)
    )
    tx = np.array([*scene.tx, scene.heights.tx])
    normal = np.column_stack([heading(layout.omega), -np.tan(layout.tilt)])
    normal, incoming = unit(normal), unit(old - tx)
    specular = incoming - 2 * np.sum(incoming * normal, axis=1, keepdims=True) * normal
    spots = old + specular * np.linalg.norm(old[:, :2] - scene.target.center, axis=1)[:, None]
    x, y, z = unit(unit(tx - new) + unit(spots - new)).T
    lowered = replace(scene, heights=replace(scene.heights, plates=height))
    return lowered, Layout(layout.x, omega=np.arctan2(x, -y), tilt=-np.arcsin(z))


@picture("Two maps of site D on one scale. The bare wall's is far brighter than six plates'.")
def plates_and_wall(scene: Scene, layout: Layout) -> list[Axes]:
    limits, bare = (-78, -62), plan(AREA, "A bare concrete wall", half=True)
    colour_in(bare, scene.target.corners, lambda at: to_dbm(waves.wall_power(scene, at)), limits)
    return [power_map(scene, layout, limits, "Six plates", half=True), bare]


@picture("A straight line from the transmitter's image to the receiver crosses the wall.")
def mirror_point() -> list[Axes]:
    above = sketch((-2.2, 8, -6.2, 3.2), "From above", half=True)
    tx, image, rx, spot = np.array([(0, -2.2), (0, 2.2), (6, -5.2), (6 * 2.2 / 7.4, 0)])
    fill(above, [(-2, 0), (7.8, 0), (7.8, 0.5), (-2, 0.5)], FAINT, 1)
    length(above, (-1.2, 0), (-1.2, -2.2), "$|y_t|$", -13)
    length(above, (-1.2, 0), (-1.2, 2.2), "$|y_t|$", -13, 5)
    length(above, (6.9, 0), (6.9, -5.2), "$|y_r|$", -15, 12)
    line(above, spot, spot - (0, 3), color=MUTED, ls=":")
    angle(above, spot, 1.6, (-np.arctan2(spot[0], 2.2), 0), r"$\alpha$", 9)
    note(above, (spot + rx) / 2, "$d_r$", -10, -8)
    note(above, (spot + tx) / 2, "$d_t$", -10, 7)
    side = sketch((-6.2, 4, -0.8, 8.6), "Looking along the wall", half=True)
    views = [(above, tx, image, rx, spot)]
    tx, image, rx, spot = np.array([(-2.2, 7), (2.2, 7), (-5.2, 1.6), (0, 7 - 5.4 * 2.2 / 7.4)])
    fill(side, [(0, 0), (0.5, 0), (0.5, 8), (0, 8)], FAINT, 1)
    line(side, (-6, 0), (3.8, 0), color=MUTED, lw=2)
    length(side, (2.2, 0), (2.2, 6.7), "$h_t$", 11)
    length(side, (-5.2, 0), (-5.2, 1.4), "$h_r$", 11)
    length(side, (-0.35, 0), (-0.35, spot[1] - 0.4), "$h_s$", -12)
    for ax, *points in [*views, (side, tx, image, rx, spot)]:
        tx, image, rx, spot = points
        arrow(ax, tx, spot, TX)
        arrow(ax, spot, rx, RX)
        line(ax, image, spot, color=TX, ls="--")
        transmitter(ax, tx, "Tx", 0, -14 if ax is above else 14)
        dot(ax, image, "image", 0, 13, color=TX, marker="^", ms=10, mfc="none", mec=TX)
        receiver(ax, rx, "Rx", *((-16, -4) if ax is above else (0, 14)))
        dot(ax, spot, "specular point", *((44, 17) if ax is above else (-50, 0)))
    return [above, side]


@picture("The two polarisations at a wall, and the share of each that the wall sends back.")
def reflection_factors() -> list[Axes]:
    ax = sketch((-4, 4, -5.2, 0.9), "From above", half=True)
    fill(ax, [(-3.9, 0), (3.9, 0), (3.9, 0.6), (-3.9, 0.6)], FAINT, 1)
    note(ax, (0, 0.3), "wall", path_effects=[])
    tx, square = np.array([-3.2, -3.2]), np.array([0.55, -0.55])
    arrow(ax, tx, (0, 0), TX)
    arrow(ax, (0, 0), (3.2, -3.2), RX)
    line(ax, (0, 0), (0, -2.4), color=MUTED, ls=":")
    angle(ax, (0, 0), 1, (-np.pi / 4, 0), r"$\alpha$", 9)
    for at in (0.5 * tx, (-3.2, -4)):
        dot(ax, at, color=INK, marker=r"$\odot$", ms=13, mec=INK, mew=0.3)
    arrow(ax, 0.8 * tx - square, 0.8 * tx + square, INK, arrowstyle="<->")
    arrow(ax, (-3.7, -4.8), (-2.7, -4.8), INK, arrowstyle="<->")
    note(ax, (-2.5, -4), "TE: out of the page", ha="left", fontsize=10)
    note(ax, (-2.5, -4.8), "TM: in the page", ha="left", fontsize=10)
    curves = chart(
        r"Angle from the normal, $\alpha$ (°)", r"$|\Gamma|^2$ (dB)", half=True, height=2.6
    )
    degrees = np.linspace(0, 90, 181)
    for name, colour in [("concrete", INK), ("wood", LOBE)]:
        factors = materials.fresnel(
            materials.permittivity(SITE_A.wavelength, name), np.cos(np.radians(degrees))
        )
        for factor, part, style in zip(factors, ("TE", "TM"), ("-", "--"), strict=True):
            curves.plot(
                degrees, 20 * np.log10(abs(factor)), style, color=colour, label=f"{name}, {part}"
            )
    note(curves, (46, -27.5), "Brewster angles", ha="right", fontsize=9.5)
    curves.set(ylim=(-30, 1), xticks=range(0, 91, 30))
    key(curves)
    return [ax, curves]


def _reach() -> float:
    """d_t d_r / (d_t + d_r) at site A's specular point."""
    legs = model.tx_distance(SITE_A, 25), model.rx_distance(25, SITE_A.target.center)
    return float(1 / sum(1 / leg for leg in legs))


@picture("The Fresnel zones round the specular point, with one plate. Their phasors make a spiral.")
def working_patch() -> list[Axes]:
    ax = sketch((-5.6, 5.6, -5.9, 5.1), "The wall, face on", half=True)
    stretch = 1 / np.cos(model.incidence_angle(SITE_A, 25))
    for ring in range(4, 0, -1):
        height = 2 * float(np.sqrt(ring * SITE_A.wavelength * _reach()))
        colour = BEAM if ring % 2 else SKY
        ax.add_patch(patches.Ellipse((0, 0), float(height * stretch), height, color=colour))
        note(ax, (0, height / 2 - (0.9 if ring == 1 else 0.38)), str(ring), fontsize=9.5)
    fill(ax, np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.625, 0.3125), PLATE, 1)
    note(ax, (0, -0.9), "one plate", color=PLATE)
    line(ax, (-5, -5.5), (0, -5.5), lw=2)
    note(ax, (0, -5.5), "5 m", 16)
    # Thin rings of equal area. Their phasors shrink far more slowly than is drawn here.
    spiral = sketch((-1.5, 2.6, -2.5, 0.5), "Its phasors, from the centre outwards", half=True)
    phase = (np.arange(240) + 0.5) * np.pi / 12
    arrows = np.pi / 12 * np.exp(-1j * phase - phase / 16)
    head_to_tail(spiral, arrows[:12], LOBE, None)
    tips = np.cumsum(arrows)[11:]
    spiral.plot(tips.real, tips.imag, color=MUTED, lw=0.8)
    arrow(spiral, (0, 0), (tips[-1].real, tips[-1].imag), RX, lw=2.2)
    note(spiral, (1.15, -1), "zone 1", ha="left", color=LOBE)
    note(spiral, (0, 0), "the sum for the whole wall", 0, 10, color=RX)
    return [ax, spiral]


@picture("A growing plate overtakes the concrete wall, and then settles round an infinite mirror.")
def growing_plate() -> Axes:
    ax, point = chart("Side of one square plate (m)", POWER), SITE_A.target.center
    sides = np.geomspace(0.5, 12, 90)
    scenes = [replace(SITE_A, plate=Plate(side, side)) for side in sides]
    for power, name, style in [
        (received_power, "formula", ":"),
        (waves.integral_power, "integral", "-"),
    ]:
        watts = [power(scene, Layout([25]), point) for scene in scenes]
        ax.plot(sides, to_dbm(watts), style, color=PLATE, label=f"the plate, by the {name}")
    ax.axhline(
        float(to_dbm(waves.mirror_power(SITE_A, point))),
        color=MUTED,
        ls="--",
        label="an infinite mirror",
    )
    ax.axhline(float(to_dbm(waves.wall_power(SITE_A, point))), color=INK, label="a concrete wall")
    ax.axvline(ring := 2 * float(np.sqrt(SITE_A.wavelength * _reach())), color=LOBE, lw=1)
    note(ax, (ring, -80), "as tall as zone 1", 5, ha="left", color=LOBE)
    ticks = [0.5, 1, 2, 4, 8]
    ax.set(xscale="log", ylim=(-85, -45))
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.minorticks_off()
    key(ax)
    return ax


@picture("Site D's specular points fill a small patch high on the wall. A short wall misses half.")
def missing_the_wall(scene: Scene) -> list[Axes]:
    face, end, top = plan((0, 50, 0, 27), "The wall, face on", half=True), 25, 22
    fill(face, [(0, 0), (end, 0), (end, top), (0, top)], FAINT, 1)
    fill(face, patch := np.transpose(wall.mirror_point(scene, scene.target.corners)), RX, 0.6)
    line(face, *patch, patch[0], color=RX)
    note(face, (37, 16), "specular points", color=RX)
    note(face, (12, 7), "wall", path_effects=[])
    face.set(ylabel="height (m)")
    area = plan(AREA, "The target, from above", half=True)
    # The mirror point is at the wall's end along the line from the image through that end.
    depths = np.array(AREA[2:], dtype=float)
    edge = np.column_stack([end * (depths + scene.tx[1]) / scene.tx[1], depths])
    fill(area, [*edge, (AREA[0], AREA[3]), (AREA[0], AREA[2])], BEAM, 0.5)
    line(area, *scene.target.corners, scene.target.corners[0], color=RX, lw=3)
    note(area, (75, -150), "the wall\nserves this")
    note(area, (127, -150), "the specular\npoint misses")
    return [face, area]


@picture(
    "As the specular point passes the wall's end, the level falls by 6 dB and then fades away."
)
def past_the_end() -> Axes:
    ax = chart("Specular point's distance past the wall's end (m)", POWER)
    past = np.linspace(-10, 14, 481)
    whole = float(to_dbm(waves.wall_power(SITE_A, SITE_A.target.center)))
    nu = (
        past * np.cos(model.incidence_angle(SITE_A, 25)) * np.sqrt(2 / SITE_A.wavelength / _reach())
    )
    ax.plot(past, whole - waves.knife_edge_loss_db(nu), color=INK, label="the concrete wall")
    ax.plot([-10, 0, 0], [whole, whole, -95], color=MUTED, ls=":", label="its specular ray alone")
    one = to_dbm(model.plate_power(SITE_A, 25, 0, SITE_A.target.center))
    ax.axhline(float(one), color=PLATE, ls="--", label="one plate")
    ax.set(ylim=(-95, -58))
    key(ax)
    return ax


@picture("From the side: each leg of a plate's path is either straight or bounces off the ground.")
def four_paths() -> Axes:
    ax = sketch((-7, 8.5, -3.3, 4.6))
    centre = np.array([0, 3.2])
    fill(ax, [(-7, 0), (8.5, 0), (8.5, -3.3), (-7, -3.3)], FAINT, 0.5)
    note(ax, (0, -1.5), "under the ground", color=MUTED, path_effects=[])
    line(ax, centre - (0, 0.5), centre + (0, 0.5), color=PLATE, lw=5)
    note(ax, centre, "plate", 0, 24, color=PLATE)
    for at, name, colour in [
        ((-3, 3.2), "straight: 1", TX),
        ((-1.4, 0.3), "bounced: $a$", TX),
        ((3.8, 2.8), "straight: 1", RX),
        ((2.4, 0.4), "bounced: $b$", RX),
    ]:
        note(ax, at, name, color=colour, fontsize=10)
    for end, colour in [(np.array([-5.5, 2.4]), TX), (np.array([7, 1.6]), RX)]:
        image = end * (1, -1)
        spot = centre + (image - centre) * centre[1] / (centre[1] + end[1])
        line(ax, end, centre, color=colour, lw=1.8)
        line(ax, end, spot, centre, color=colour)
        line(ax, image, spot, color=colour, ls="--")
        dot(ax, image, "image", 0, -12, color=colour, mfc="none", mec=colour)
        dot(ax, spot, r"$\Gamma$", -np.sign(end[0]) * 6, -11, color=INK, ms=4)
    length(ax, (0.2, 0), (0.2, 3.2), "$h_p$", 10, -10)
    length(ax, (7, 0), (7, 1.4), "$h_r$", 11)
    length(ax, (0, -2.7), (7, -2.7), "$d$", 0, 8)
    transmitter(ax, (-5.5, 2.4))
    receiver(ax, (7, 1.6))
    return ax


@picture("Four phasors head to tail. They nearly cancel at one height, and reinforce at another.")
def four_phasors() -> list[Axes]:
    panels = []
    for height in 0.5, 1.5:
        scene = replace(SITE_A, heights=Heights(height, height, height))
        gain = channel.paths(scene, Layout([25]), scene.target.center, ground=GROUND).gain
        tips = np.cumsum([0, *gain / gain[0]])
        points = np.column_stack([tips.real, tips.imag])
        left = points[:, 0].min() - 0.25
        window = left, left + 2.1, -0.12, 0.95
        panels.append(ax := sketch(window, f"Everything {height} m high", half=True))
        for start, end, name, colour in zip(
            points, points[1:], PHASORS, (INK, LOBE, TX, TURN), strict=False
        ):
            arrow(ax, start, end, colour, lw=1.6)
            ax.plot([], [], color=colour, label=name)
        arrow(ax, points[0], points[-1], RX, lw=2.6)
        ax.plot([], [], color=RX, lw=2.6, label="their sum")
        key(ax)
    return panels


@picture("With the ground, plates at 10 m leave the far corner dark, and plates at 3.5 m do not.")
def two_heights(scene: Scene, layout: Layout) -> list[Axes]:
    def at_height(height: float) -> Axes:
        ax, hung = plan(AREA, f"Plates {height} m high", half=True), rehung(scene, layout, height)
        corners = scene.target.corners
        colour_in(ax, corners, lambda at: to_dbm(waves.ground_power(*hung, at)), (-85, -65))
        return ax

    return [at_height(10), at_height(3.5)]
