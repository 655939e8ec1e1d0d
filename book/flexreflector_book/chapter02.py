"""Chapter 2: one movable plate and one receiver."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flexreflector import model, movable, to_dbm
from flexreflector.checks import Array
from flexreflector.errors import silenced
from flexreflector.examples import SITE_A
from flexreflector.plot import POWER
from flexreflector.scene import Plate, Scene
from flexreflector.search import best_position

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TX
from .plans import draw_lobe, draw_site, plan
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    fill,
    key,
    length,
    line,
    minus,
    note,
    plate,
    rail,
    receiver,
    sketch,
    transmitter,
)

POSITION = "Plate position x (m)"
RING: dict[str, Any] = {"marker": "o", "ms": 9, "mfc": "none", "mec": INK, "mew": 1.5, "ls": ""}


def with_width(scene: Scene, wavelengths: float) -> Scene:
    return replace(scene, plate=Plate(wavelengths * scene.wavelength, scene.plate.height))


def along_rail(scene: Scene, x: ArrayLike) -> Array:
    """The power in dBm at a point target from one unturned plate at each x."""
    return to_dbm(model.plate_power(scene, x, 0, scene.target.center))


def true_best(scene: Scene) -> float:
    return best_position(scene, lambda x: along_rail(scene, x), scene.rail)


@picture("Three positions of a plate on site A; only the middle one's beam hits the receiver")
def three_guesses() -> Axes:
    draw_site(ax := plan((-45, 190, -175, 34)), SITE_A)
    for x, dx in [(0, -9), (25, 0), (50, 9)]:
        plate(ax, x, 0, 14)
        arrow(ax, SITE_A.tx, (x, 0), TX, lw=1)
        draw_lobe(ax, SITE_A, x)
        note(ax, (x, 0), minus(f"{along_rail(SITE_A, x):.0f}\ndBm"), dx / 3, 19, fontsize=10)
    return ax


@picture("The transmitter's image source, and the straight line from it to the receiver")
def figure_2() -> Axes:
    ax, image, rx = sketch((-75, 165, -165, 66)), (0, 50), (100, -150)
    theta = float(model.incidence_angle(SITE_A, 25))
    rail(ax)
    plate(ax, 25, 0, 20)
    arrow(ax, SITE_A.tx, (25, 0), TX)
    arrow(ax, (25, 0), rx, RX, shrinkB=5)
    line(ax, (25, 0), (25, -80), color=MUTED, ls=":")
    line(ax, image, (25, 0), color=TX, ls="--")
    line(ax, image, SITE_A.tx, color=MUTED, ls=":")
    transmitter(ax, SITE_A.tx)
    receiver(ax, rx)
    dot(ax, image, "image source", -46, 0, color=TX, marker="v", ms=11, alpha=0.6)
    angle(ax, (25, 0), 34, (-theta, 0), r"$\theta_t$")
    angle(ax, (25, 0), 46, (0, theta), r"$\theta_r$")
    note(ax, (25, 0), r"$x^\ast$", 12, 12)
    note(ax, (15, -20), "$d_t$", -9, 6)
    note(ax, (12, 25), "$d_t$", 12, 3)
    note(ax, (65, -80), "$d_r$", 12, 4)
    note(ax, (150, 0), "rail", 0, 8, color=MUTED)
    ax.figure.figure.set_figheight(4.2)
    return ax


@picture("A small right-angled triangle inside a large one of the same shape, with their sides")
def similar_triangles() -> Axes:
    ax, image, rx = sketch((-120, 160, -185, 82)), (0, 50), (100, -150)
    rail(ax)
    fill(ax, [image, (0, -150), rx], RX, 0.12)
    fill(ax, [image, (0, 0), (25, 0)], TX, 0.35)
    line(ax, image, rx, (0, -150), image, color=MUTED)
    dot(ax, image, "image source", 68, 0, color=TX, marker="v", ms=11, alpha=0.6)
    receiver(ax, rx)
    dot(ax, (25, 0), r"$x^\ast$", 12, 10)
    length(ax, (-10, 50), (-10, 0), "$|y_t|$", -15, 0)
    length(ax, (-52, 50), (-52, -150), "$|y_t| + |y_r|$", -34, 0)
    length(ax, (0, 62), (25, 62), r"$x^\ast - x_t$", 0, 10)
    line(ax, (25, 0), (25, 62), color=MUTED, ls=":", lw=0.8)
    length(ax, (0, -161), (100, -161), "$x_r - x_t$", 0, -10)
    ax.figure.figure.set_figheight(4.2)
    return ax


@picture("The two angles and the deflection against the plate's position; they cross at 25 m")
def falling_deflection() -> list[Axes]:
    x, rx = np.linspace(-20, 70, 200), SITE_A.target.center
    angles = chart(POSITION, "Angle (degrees)", half=True, height=2.7)
    for name, colour, values, at in [
        (r"$\theta_t$", TX, model.incidence_angle(SITE_A, x), 170),
        (r"$\theta_r$", RX, model.reflection_angle(x, rx), 20),
    ]:
        angles.plot(x, np.degrees(values), color=colour)
        note(angles, (x[at], np.degrees(values[at])), name, -2, 10)
    delta = chart(POSITION, r"Deflection $\Delta$ (a ratio)", half=True, height=2.7)
    delta.plot(x, model.deflection(SITE_A, x, 0, rx), color=LOBE)
    delta.axhspan(-0.05, 0.05, color=BEAM, alpha=0.4, lw=0)
    note(delta, (55, 0.05), r"$|\Delta| \leq h$", 0, 8, color=LOBE)
    for ax in (angles, delta):
        ax.axvline(25, color=MUTED, ls="--", lw=1)
        note(ax, (25, ax.get_ylim()[0]), r"$x^\ast$", 10, 9)
    return [angles, delta]


@picture("The path factor, the array factor and their product, for a large plate and a small one")
@silenced()
def figure_3() -> list[Axes]:
    x, rx, panels = np.linspace(0, 100, 1501), SITE_A.target.center, []
    for title, width, method, floor in [
        ("(a) Electrically large: 10 λ", 10, movable.one_for_point, -50),
        ("(b) Electrically small: 0.1 λ", 0.1, movable.one_small_for_point, -5),
    ]:
        panels.append(ax := chart(POSITION, "Relative to own peak (dB)", title, half=True))
        scene = with_width(SITE_A, width)
        f1, f2 = model.path_factor(scene, x, 0, rx), model.array_factor(scene, x, 0, rx)
        product, f1, f2 = (to_dbm(f / f.max()) - 30 for f in (f1 * f2, f1, f2))
        ax.plot(x, product, color=PLATE, lw=2.2, label="power $f_1 f_2$")
        ax.plot(x, f1, color=INK, ls="--", lw=1.2, label="path factor $f_1$")
        ax.plot(x, f2, color=LOBE, lw=1, ls=":", label="array factor $f_2$")
        closed = method(scene).x
        ax.plot(closed, np.interp(closed, x, product), label="the formula's answer", **RING)
        ax.set_ylim(floor, -floor / 15)
    key(ax)
    return panels


@picture("The received power against the plate's position: one tall peak and many low ones")
def figure_4() -> Axes:
    ax, x = chart(POSITION, POWER), np.linspace(0, 100, 2001)
    ax.plot(x, along_rail(SITE_A, x), color=PLATE)
    ax.plot(25, along_rail(SITE_A, 25), **RING)
    ax.set(xlim=(0, 100), ylim=(-140, -70))
    return ax


@picture("A plate between two ends, with the two right-angled triangles that give its distances")
def two_distances() -> Axes:
    ax, tx, rx, x = sketch((-2.2, 12.2, -5.6, 1.5)), (0, -2.6), (10, -5), 3.4
    rail(ax)
    plate(ax, x, 0, 0.4)
    line(ax, tx, (x, 0), color=TX)
    line(ax, (x, 0), rx, color=RX)
    transmitter(ax, tx, dx=0, dy=-14)
    receiver(ax, rx, dx=-16, dy=-5)
    for start, end, text, dx, dy in [
        ((0, 0.45), (x, 0.45), "$x - x_t$", 0, 9),
        ((x, 0.45), (10, 0.45), "$x_r - x$", 0, 9),
        ((0, 0), (0, -2.4), "$|y_t|$", -15, 0),
        ((10, 0), (10, -4.8), "$|y_r|$", 15, 0),
    ]:
        length(ax, start, end, text, dx, dy)
    note(ax, (x / 2, -1.3), "$d_t$", 10, -8)
    note(ax, (6.7, -2.5), "$d_r$", -10, -8)
    return ax
