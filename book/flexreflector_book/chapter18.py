"""Drawings for Chapter 18: the paths that a street corner has without plates."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import modfresnelm

from flexreflector import town, waves
from flexreflector.checks import Array
from flexreflector.coverage.power import to_dbm
from flexreflector.plot import POWER
from flexreflector.waves.wedge import diffraction_coefficients

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, SKY, TURN, TX
from .plans import plan
from .sketching import (
    angle,
    arrow,
    building,
    chart,
    dot,
    fill,
    heading,
    key,
    line,
    note,
    receiver,
    sketch,
    transmitter,
)

WAVELENGTH = 0.125
# js/chapters/corner.js has the same buildings.
BLOCK = [(18, -70), (90, -70), (90, -26), (18, -26)]
OPPOSITE = [(-10, 1), (45, 1), (45, 16), (-10, 16)]
SOURCE, CORNER = np.array([0, -50]), np.array(BLOCK[3])
STRETCHES = {"near": (30, 50), "far": (66, 86)}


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
    note(ax, out(lit, 2.8), "$s'$", -11, 6)
    note(ax, out(seen, 2.8), "$s$", 2, -10)
    transmitter(ax, out(lit, 4.2))
    receiver(ax, out(seen, 4.2), dx=22)
    return ax


@picture("A sloping ray meets a vertical edge and spreads on a cone. A horizontal one makes a fan.")
def kellers_cone() -> list[Axes]:
    panels, turns = [], np.linspace(0, 2 * np.pi, 73)
    for title, drop in [("A sloping ray: a cone", 1.7), ("A horizontal ray: a fan", 0)]:
        panels.append(ax := sketch((-3.7, 3.3, -2.7, 2.4), title, half=True))
        rim = np.column_stack([2.5 * np.cos(turns), 0.7 * np.sin(turns) - drop])
        line(ax, *rim, color=TURN, ls=":")
        for end in rim[3::6]:
            arrow(ax, (0, 0), end, TURN, lw=0.8)
        line(ax, (0, -2.7), (0, 2.2), lw=3)
        note(ax, (0, 1.9), "edge", 6, ha="left")
        arrow(ax, (-3.4, drop * 3.4 / 2.5), (0, 0), TX, lw=2.2)
    return panels


@picture("Near a boundary the cotangent soars and F falls, so that their product stays finite.")
def transition() -> Axes:
    ax = chart(r"Angle from the boundary, $\psi$ (°)", "Magnitude", height=2.8)
    psi = np.radians(np.linspace(0.01, 12, 400))
    root = np.sqrt(4 * np.pi / WAVELENGTH * 15) * np.sin(psi / 2)
    cotangent, factor = 1 / np.tan(psi / 3), 2 * root * abs(modfresnelm(root)[0])
    ax.plot(np.degrees(psi), cotangent, ":", color=INK, label="Keller's cotangent")
    ax.plot(np.degrees(psi), factor, color=LOBE, label="$F$")
    ax.plot(np.degrees(psi), cotangent * factor, color=TURN, lw=2, label="their product")
    ax.set(yscale="log", ylim=(0.03, 3000))
    key(ax, 3)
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


@picture("Along the street the level falls in steps. Close up, it ripples round the sum of powers.")
def along_the_street() -> list[Axes]:
    def gains(x: Array, *outlines: list[tuple[int, int]]) -> Array:
        places = np.column_stack([x, np.full((len(x), 2), (-17, 2))])
        buildings = town.Town([(outline, 20) for outline in outlines])
        return np.asarray(town.paths(buildings, (*SOURCE, 2), places, WAVELENGTH).gain)

    whole, x = chart("x (m)", POWER, "The whole street", half=True), np.arange(10.2, 90)
    for name, outlines, colour in [
        ("both buildings", [BLOCK, OPPOSITE], INK),
        ("the block alone", [BLOCK], TURN),
    ]:
        whole.plot(x, to_dbm((abs(gains(x, *outlines)) ** 2).sum(axis=1)), color=colour, label=name)
    for name, (left, right) in STRETCHES.items():
        whole.axvspan(left, right, color=RX, alpha=0.1, lw=0)
        note(whole, ((left + right) / 2, -41), name, color=RX)
    close, x = chart("x (m)", POWER, "Two metres of it", half=True), np.linspace(68, 70, 81)
    gain = gains(x, BLOCK, OPPOSITE)
    close.plot(x, to_dbm(abs(gain.sum(axis=1)) ** 2), color=RX, label="sum of phasors")
    close.plot(x, to_dbm((abs(gain) ** 2).sum(axis=1)), color=INK, label="sum of powers")
    key(whole, 1)
    key(close, 1)
    return [whole, close]
