"""Drawings for Chapter 18: the bare wall, the ground, and the paths round a street corner."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from flexreflector import town, waves
from flexreflector.checks import Array
from flexreflector.coverage.power import to_dbm
from flexreflector.scene import Layout, Scene
from flexreflector.waves import materials, wall
from flexreflector.waves.wedge import diffraction_coefficients

from .drawing import picture
from .palette import BEAM, FAINT, INK, LOBE, MUTED, PLATE, RX, SKY, TURN, TX
from .plans import EXPECTED, colour_in, plan, power_map
from .sketching import (
    angle,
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

AREA = 50, 150, -175, -125
WAVELENGTH = 0.125
# js/chapters/corner.js has the same buildings.
BLOCK = [(18, -70), (90, -70), (90, -26), (18, -26)]
OPPOSITE = [(-10, 1), (45, 1), (45, 16), (-10, 16)]
SOURCE, CORNER = np.array([0, -50]), np.array(BLOCK[3])
STRETCHES = {"near": (30, 50), "far": (66, 86)}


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
    for name, colour in [("concrete", INK), ("brick", LOBE)]:
        factors = materials.fresnel_gamma(
            materials.permittivity(WAVELENGTH, name), np.cos(np.radians(degrees))
        )
        for factor, part, style in zip(factors, ("TE", "TM"), ("-", "--"), strict=True):
            curves.plot(
                degrees, 20 * np.log10(abs(factor)), style, color=colour, label=f"{name}, {part}"
            )
    note(curves, (46, -27.5), "Brewster angles", ha="right", fontsize=9.5)
    curves.set(ylim=(-30, 1), xticks=range(0, 91, 30))
    key(curves)
    return [ax, curves]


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
        ((-1.4, 0.3), "bounced: $q_t$", TX),
        ((3.8, 2.8), "straight: 1", RX),
        ((2.4, 0.4), "bounced: $q_r$", RX),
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


@picture("The ground's gain rises and falls with the plates' height. Only the first humps overlap.")
def height_lobes() -> Axes:
    ax, heights = (
        chart("Height of the plates (m)", "Gain (dB)", height=2.7),
        np.arange(0.5, 14, 0.05),
    )
    ground = materials.permittivity(WAVELENGTH, "medium dry ground")
    for distance, colour in (135, SKY), (180, INK), (230, RX):
        straight, bounced = np.hypot(distance, heights - 1.5), np.hypot(distance, heights + 1.5)
        _, gamma = materials.fresnel_gamma(ground, (heights + 1.5) / bounced)
        gain = 1 + gamma * np.exp(-2j * np.pi * (bounced - straight) / WAVELENGTH)
        ax.plot(heights, 20 * np.log10(abs(gain)), color=colour, label=f"{distance} m away")
    ax.axhline(0, color=MUTED, lw=1)
    key(ax, 3)
    return ax


@picture("With the ground, plates at 10 m leave the far corner dark, and plates at 3.5 m do not.")
def two_heights(scene: Scene, layout: Layout) -> list[Axes]:
    def at_height(height: float) -> Axes:
        ax, hung = plan(AREA, f"Plates {height} m high", half=True), rehung(scene, layout, height)
        corners = scene.target.corners
        colour_in(ax, corners, lambda at: to_dbm(waves.ground_power(*hung, at)), (-85, -65))
        return ax

    return [at_height(10), at_height(3.5)]


def _street(ax: Axes) -> None:
    building(ax, BLOCK, "the block")
    building(ax, OPPOSITE)
    transmitter(ax, SOURCE, dx=0, dy=-14)


@picture(
    "A street corner. One path reflects from the facade opposite, and one bends at the corner."
)
def street_corner() -> Axes:
    _street(ax := plan((-14, 94, -72, 18)))
    note(ax, (17, 9), "the building opposite", fontsize=9.5, path_effects=[])
    for name, (left, right) in STRETCHES.items():
        fill(ax, [(left, -22), (right, -22), (right, -12), (left, -12)], RX, 0.15)
        note(ax, (right - 1, -9), name, color=RX, ha="right")
    line(ax, (-8, -1), (12, -1), color=PLATE, lw=2.5)
    note(ax, (2, -1), "rail", 0, -10, color=PLATE)
    rx = np.array([42, -17])
    line(ax, SOURCE, (rx[0] * 51 / 69, 1), rx, color=LOBE, lw=2)
    line(ax, SOURCE, CORNER, rx, color=TURN, zorder=4)
    line(ax, SOURCE, rx, color=TX, ls=":", zorder=4)
    note(ax, (11, -14), "reflected", color=LOBE)
    note(ax, CORNER, "diffracted", 3, -9, color=TURN, ha="left")
    receiver(ax, rx)
    return ax


@picture("A path with two reflections, found by drawing straight lines towards two images.")
def two_images() -> Axes:
    ax = sketch((-5.5, 11, -7.4, 4.6))
    building(ax, [(-1.5, 0), (9, 0), (9, 0.6), (-1.5, 0.6)])
    building(ax, [(2.5, -2), (10.5, -2), (10.5, -2.6), (2.5, -2.6)])
    line(ax, (-1.5, -2), (2.5, -2), color=MUTED, ls=":")
    note(ax, (7.5, 0.3), "facade 1", fontsize=9.5, path_effects=[])
    note(ax, (9, -2.3), "facade 2", fontsize=9.5, path_effects=[])
    tx, first, second, rx = np.array([(0, -3), (0, 3), (0, -7), (9, -1)])
    one, two = (4.5, 0), (7.5, -2)
    for start, end in [(tx, one), (one, two), (two, rx)]:
        arrow(ax, start, end, LOBE, lw=1.8)
    for image, spot, name in [
        (first, one, "image of Tx\nin facade 1"),
        (second, two, "image of that\nin facade 2"),
    ]:
        line(ax, image, spot, color=TX, ls="--", zorder=4)
        dot(ax, image, name, -46, 4, color=TX, marker="^", ms=10, mfc="none", mec=TX)
    transmitter(ax, tx)
    receiver(ax, rx)
    return ax


@picture("Round a corner lie three regions: two rays reach the first, one the next, none the last.")
def three_regions() -> Axes:
    ax, lit, seen = sketch((-6.2, 6.6, -4.9, 4.9)), np.radians(37), np.radians(250)

    def out(phi: Array | float, reach: float) -> Array:
        return reach * heading(-phi)

    for span, colour, alpha in [
        ((0, np.pi - lit), BEAM, 0.45),
        ((np.pi - lit, np.pi + lit), BEAM, 0.2),
        ((np.pi + lit, 1.5 * np.pi), SKY, 0.2),
    ]:
        fill(ax, [(0, 0), *out(np.linspace(span[0], span[1], 40), 4.7)], colour, alpha)
    building(ax, [(0, 0), (4.7, 0), (4.7, -4.7), (0, -4.7)], "building")
    for phi, name, side in [(np.pi - lit, "reflection", "right"), (np.pi + lit, "shadow", "left")]:
        line(ax, (0, 0), out(phi, 4.7), color=MUTED, ls="--")
        note(ax, out(phi, 5.2), f"{name}\nboundary", ha=side, color=MUTED, fontsize=10)
    note(ax, (-3.2, 0.6), "direct and\nreflected rays", fontsize=10)
    note(ax, (0, 3.5), "direct ray\nonly", fontsize=10)
    note(ax, (3, 2.3), "shadow", fontsize=10)
    arrow(ax, out(lit, 4.2), (0, 0), TX)
    arrow(ax, (0, 0), out(seen, 4.1), TURN)
    angle(ax, (0, 0), 2, (-lit, 0), r"$\phi'$")
    angle(ax, (0, 0), 0.9, (-seen, 0), r"$\phi$")
    note(ax, out(lit, 2.8), "$d_t$", -11, 6)
    note(ax, out(seen, 2.8), "$d_r$", 2, -10)
    transmitter(ax, out(lit, 4.2))
    receiver(ax, out(seen, 4.2), dx=22)
    return ax


@picture("Keller's curve soars at the shadow boundary, and the knife edge is too high deep inside.")
def three_theories() -> Axes:
    ax = chart(r"Angle of Rx from the lit wall, $\phi$ (°)", "Level over free space (dB)")
    lit, leg, k = np.arctan2(18, 24), 30, 2 * np.pi / WAVELENGTH
    depth = np.radians(np.linspace(0.05, 52, 400))
    phi, direct = np.pi + lit + depth, 2 * leg * np.cos(depth / 2)
    scale = direct / (2 * leg) / np.sqrt(k * leg / 2)
    first, second = (1 / (-0.5 - np.cos((phi + sign * lit) / 1.5)) for sign in (-1, 1))
    keller = (first - second) / np.sqrt(6 * np.pi)
    rays = np.array(1.5 * np.pi), np.full_like(phi, lit), phi, np.array(k * leg / 2)
    for name, coefficient, colour, style in [
        ("UTD, metal", diffraction_coefficients(*rays, -1e9j)[0], SKY, "-"),
        ("Keller, metal", keller, INK, ":"),
        ("UTD, concrete", diffraction_coefficients(*rays, 5.24)[0], LOBE, "-"),
    ]:
        level = 20 * np.log10(abs(coefficient) * scale)
        ax.plot(np.degrees(phi), level, style, color=colour, lw=2, label=name)
    knife = waves.knife_edge_loss_db(2 * np.sqrt((2 * leg - direct) / WAVELENGTH))
    ax.plot(np.degrees(phi), -knife, color=MUTED, ls="--", label="knife edge")
    for at, name, side in [(180 + np.degrees(lit), "shadow boundary", 1), (270, "hidden wall", -1)]:
        ax.axvline(at, color=MUTED, lw=1)
        note(
            ax,
            (at, -5 - 50 * (side > 0)),
            name,
            4 * side,
            ha="left" if side > 0 else "right",
            color=MUTED,
        )
    ax.set(ylim=(-60, 10))
    key(ax)
    return ax


@picture("Along the street the level falls in steps, as one reflection after another is lost.")
def along_the_street() -> Axes:
    ax, x = chart("x (m), at y = −17 m", EXPECTED, height=2.8), np.arange(10.2, 90)
    places = np.column_stack([x, np.full((len(x), 2), (-17, 2))])
    for name, outlines, colour in [
        ("both buildings", [BLOCK, OPPOSITE], INK),
        ("the block alone", [BLOCK], TURN),
    ]:
        buildings = town.Town([(outline, 20) for outline in outlines])
        gain = town.paths(buildings, (*SOURCE, 2), places, WAVELENGTH).gain
        ax.plot(x, to_dbm((abs(gain) ** 2).sum(axis=1)), color=colour, label=name)
    for name, (left, right) in STRETCHES.items():
        ax.axvspan(left, right, color=RX, alpha=0.1, lw=0)
        note(ax, ((left + right) / 2, -43), name, color=RX)
    key(ax)
    return ax
