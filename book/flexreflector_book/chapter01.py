"""Chapter 1: from secondary sources to the beam of a plate."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from flexreflector import flexible, model
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.scene import Layout

from .chapter00 import draw_warehouse
from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TURN, TX
from .plans import draw_lobe, draw_site, plan, power_map
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    ends,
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
    transmitter,
)

DEFLECTION, ARRAY_FACTOR = r"Deflection $\Delta$ (a ratio)", "Array factor $f_2$ (a ratio)"


@picture("Two waves and their sum, in step and then half a wavelength apart, with their phasors")
def two_waves() -> list[Axes]:
    panels, time = [], np.linspace(0, 2, 200)
    for lag, title in [
        (0, "In phase"),
        (0.25, "A quarter of a wavelength apart"),
        (0.5, "Half a wavelength apart"),
    ]:
        panels.append(ax := sketch((-0.6, 11.4, -2.2, 2.2), title))
        first, second = (np.cos(2 * np.pi * (time - shift)) for shift in (0, lag))
        line(ax, (0, 0), (6, 0), color=MUTED, lw=0.6)
        ax.plot(3 * time, 0.9 * first, color=INK, lw=1)
        ax.plot(3 * time, 0.9 * second, color=INK, lw=1.6, ls=":")
        ax.plot(3 * time, 0.9 * (first + second), color=RX, lw=2.2)
        note(ax, (6, 0), "time", 4, 0, color=MUTED, ha="left", fontsize=9.5)
        start, one = np.array([7.4, 0.6]), np.array([1.7, 0])
        other = 1.7 * np.array([np.cos(2 * np.pi * lag), -np.sin(2 * np.pi * lag)])
        apart = np.array([0, -0.3 * (lag == 0.5)])
        arrow(ax, start, start + one)
        line(ax, start + one + apart, tip := start + one + other + apart, ls=":", lw=1.6)
        arrow(ax, tip - 0.1 * other, tip)
        if lag < 0.5:
            drop = np.array([0, -0.4 * (lag == 0)])
            arrow(ax, start + drop, start + one + other + drop, RX, lw=2.2, shrinkB=9 if lag else 0)
        size = np.hypot(*(one + other)) / 1.7
        note(ax, (9.1, -1.7), f"amplitude {round(size, 1):g}", color=RX)
    return panels


@picture("Two points on a plate, with parallel rays in and out and the two path differences marked")
def path_difference() -> list[Axes]:
    s, alpha, beta = 4.5, 0.5, 0.7
    inward = sketch((-3.4, 6.4, -6, 1.5), "On the way in", half=True)
    outward = sketch((-1.4, 8.4, -6, 1.5), "On the way out", half=True)
    for ax in inward, outward:
        line(ax, (-1.2, 0), (5.6, 0), color=PLATE, lw=4, solid_capstyle="butt")
        line(ax, (0, 0), (0, -5), color=MUTED, ls=":")
        note(ax, (0, -5), "normal", 0, -8, color=MUTED)
        note(ax, (s / 2, 0), "$s$", 0, 11)
        for x, name in (0, "centre"), (s, "source"):
            dot(ax, (x, 0), name, color=INK)
    for x in (0, s):
        arrow(inward, (x, 0) + 5 * heading(-alpha), (x, 0), TX, lw=1.1)
        arrow(outward, (x, 0), (x, 0) + 5.6 * heading(beta), RX, lw=1.1)
    extra, saved = (s, 0) + s * np.sin(alpha) * heading(-alpha), s * np.sin(beta) * heading(beta)
    for ax, foot, near, far, colour in (inward, extra, s, 0, TX), (outward, saved, 0, s, RX):
        line(ax, (far, 0), foot, color=colour, ls="--", lw=1)
        line(ax, (near, 0), foot, color=colour, lw=4.5)
        right_angle(ax, foot, (0, 0), (s, 0), 0.3)
    angle(inward, (0, 0), 3.4, (-alpha, 0), r"$\alpha$")
    angle(inward, (0, 0), 1.7, (np.pi / 2 - alpha, np.pi / 2), r"$\alpha$", 9)
    note(inward, (extra + (s, 0)) / 2, r"$s\,\sin\alpha$", 26, -6, color=TX)
    angle(outward, (0, 0), 4.2, (0, beta), r"$\beta$")
    angle(outward, (s, 0), 1.4, (-np.pi / 2, beta - np.pi / 2), r"$\beta$", 9)
    note(outward, saved * 0.7, r"$s\,\sin\beta$", -22, -14, color=RX)
    return [inward, outward]


@picture("The beams of 2, 5 and 50 secondary sources spread over the same width")
def growing_beam() -> list[Axes]:
    panels, delta = [], np.linspace(-0.7, 0.7, 900)
    for count in (2, 5, 50):
        s = ((np.arange(count) + 0.5) / count - 0.5) * model.electrical_width(SITE_A)
        power = np.abs(np.exp(2j * np.pi * np.outer(delta, s)).mean(axis=1)) ** 2
        name = DEFLECTION if count == 50 else ""
        ax = chart(
            name, "Array factor\n(a ratio)", f"{count} sources", height=1.5 + 0.25 * bool(name)
        )
        ax.plot(delta, power, color=LOBE)
        ax.fill_between(delta, power, color=BEAM, alpha=0.3, lw=0)
        ax.set(xlim=(-0.7, 0.7), ylim=(0, 1.05))
        if count == 5:
            note(ax, (0.36, 0.8), "grating lobe", -3, 0, ha="right")
            arrow(ax, (0.36, 0.8), (0.47, 0.8), lw=1)
        panels.append(ax)
    return panels


@picture(
    "A chain of small phasors that lies straight, then bends into an arc, then closes into a circle"
)
def curling_chain() -> list[Axes]:
    panels = []
    for turns, name in [
        (0, "straight"),
        (0.5, "half a circle"),
        (1, "a closed circle"),
        (1.5, "round again"),
    ]:
        title = rf"$\Delta$ = {turns / 10:g}, {name}"
        panels.append(ax := sketch((-0.6, 0.6, -0.38, 0.2), title, half=True))
        phasors = np.exp(2j * np.pi * turns * ((np.arange(12) + 0.5) / 12 - 0.5)) / 12
        tips = np.append(0, np.cumsum(phasors)) - phasors.sum() / 2
        points = np.column_stack([tips.real, tips.imag])
        for start, end in zip(points, points[1:], strict=False):
            arrow(ax, start, end, lw=1, mutation_scale=8)
        for tip in points[[0, -1]]:
            dot(ax, tip, color=RX, ms=6, mew=0)
        if turns != 1:
            lift = np.array([0, 0.15 if turns > 1 else 0.06])
            arrow(ax, points[0] + lift, points[-1] + lift, RX, lw=2.2)
        note(ax, (0.43, -0.25), f"sum {abs(phasors.sum()):.2f}", color=RX)
    return panels


@picture("An arc of a circle with its radius, its angle and its chord labelled")
def arc_and_chord() -> Axes:
    ax, z = sketch((-2.1, 2.1, -1.35, 0.25)), 1.0
    left, right = heading(-z), heading(z)
    ax.plot(*heading(np.linspace(-z, z, 60)).T, color=INK, lw=2.2)
    line(ax, left, (0, 0), right, color=MUTED)
    line(ax, (0, 0), (0, left[1]), color=MUTED, ls=":")
    arrow(ax, left, right, RX, lw=2.2)
    angle(ax, (0, 0), 0.22, (-z, 0), "$z$", 8)
    angle(ax, (0, 0), 0.26, (0, z), "$z$", 8)
    dot(ax, (0, 0), color=MUTED)
    note(ax, right / 2, "$R$", 8, 9)
    note(ax, left / 2, "$R$", -8, 9)
    note(ax, (0, left[1]), r"chord $2R\,\sin z$", 0, -12, color=RX)
    note(ax, (0, -1), "arc $2Rz$: the chain", 0, -13)
    return ax


@picture("The array factor against the deflection, with the main lobe, nulls and side lobes named")
def labelled_sinc() -> Axes:
    ax, delta = chart(DEFLECTION, ARRAY_FACTOR), np.linspace(-0.32, 0.32, 801)
    edge, gain = model.lobe_edge(SITE_A), np.sinc(model.electrical_width(SITE_A) * delta) ** 2
    ax.plot(delta, gain, color=LOBE, lw=2)
    ax.fill_between(delta, gain, where=(abs(delta) <= edge).tolist(), color=BEAM, alpha=0.4, lw=0)
    for side, name in [(-1, "−h"), (1, "+h")]:
        text = rf"$\Delta = {name.replace('−', '-')}$"
        dot(ax, (side * edge, 4 / np.pi**2), text, side * 30, 0)
    for null in (-0.3, -0.2, -0.1, 0.1, 0.2, 0.3):
        dot(ax, (null, 0), color=INK, clip_on=False)
    for start, end, text in [
        ((0.22, 0.25), (0.145, 0.06), "side lobe"),
        ((-0.2, 0.25), (-0.105, 0.02), "null"),
    ]:
        arrow(ax, start, end, lw=1)
        note(ax, start, text, 0, 8)
    length(ax, (-0.1, -0.09), (0.1, -0.09), "null to null", 0, -9)
    note(ax, (0, 0.2), "main\nlobe")
    note(ax, (0, 1), "specular direction", 12, 0, ha="left")
    ax.set(xlim=(-0.32, 0.32), ylim=(-0.24, 1.08), yticks=np.linspace(0, 1, 6))
    return ax


def _turned_plate(title: str, omega: float, rays: Sequence[float], half: bool) -> Axes:
    ax = sketch((-5.4, 7.6, -7.4, 2.4), title, half=half)
    tx, rx = 6.5 * heading(-rays[0]), 7 * heading(rays[1])
    rail(ax)
    plate(ax, 0, omega, 4)
    arrow(ax, tx, (0, 0), TX)
    arrow(ax, (0, 0), rx, RX, shrinkB=5)
    transmitter(ax, tx, dx=0, dy=-14)
    receiver(ax, rx, dx=4, dy=-14)
    line(ax, (0, 0), ends(0, omega, 9)[1], color=TURN, ls=":")
    angle(ax, (0, 0), 3.9, (np.pi / 2, np.pi / 2 + omega), r"$\omega$", 9)
    return ax


@picture("A turned plate's two rays, with their angles from the rail and from the normal")
def conventions() -> list[Axes]:
    omega, incoming, outgoing = 0.3, 0.55, 1.05
    first, second = (
        _turned_plate(title, omega, (incoming, outgoing), True)
        for title in ("Measured from the rail's perpendicular", "Measured from the plate's normal")
    )
    for ax in (first, second):
        line(ax, (0, 0), (0, -6.3), color=MUTED, ls=":")
    angle(first, (0, 0), 2.4, (-incoming, 0), r"$\theta_t$")
    angle(first, (0, 0), 2.9, (0, outgoing), r"$\theta_r$")
    note(first, 4.2 * heading(-incoming), "$d_t$", -12, 5)
    note(first, 4.8 * heading(outgoing), "$d_r$", 8, 10)
    note(first, (0, 0), "$(x, 0)$", -10, 14)
    note(first, (6.6, 0), "rail", 0, 8, color=MUTED)
    line(second, (0, 0), 6.3 * heading(omega), color=PLATE, ls="--")
    note(second, 6.3 * heading(omega), "normal", 10, -8, color=PLATE)
    angle(second, (0, 0), 2.4, (-incoming, omega), r"$\alpha$")
    angle(second, (0, 0), 2.9, (omega, outgoing), r"$\beta$")
    angle(second, (0, 0), 4.8, (0, omega), r"$\omega$", 9)
    left, right = ends(0, omega, 4) - 0.7 * heading(omega)
    length(second, left, right, "$L_1$", -3, 10)
    return [first, second]


@picture("A map of the power from one plate: one bright beam, and fainter ones beside it")
def one_beam() -> Axes:
    ax = power_map(SITE_A, Layout(25), (-110, -65), window=(-45, 190, -175, 14))
    line(ax, SITE_A.tx, (25, 0), color="#fefefe", ls="--", lw=1)
    return ax


@picture(
    "Three turned plates on a rail, each sending a beam past a building into a rectangular area"
)
def system() -> Axes:
    scene, x = SITE_D, np.array([5.0, 15, 25])
    omega = flexible.rotation(scene, x, [(68, -150), (100, -150), (135, -150)])
    draw_site(ax := plan((-50, 190, -195, 22)), scene)
    draw_warehouse(ax)
    line(ax, scene.tx, (52, -172), ls=":", zorder=4)
    for m in range(3):
        plate(ax, x[m], omega[m], 8)
        arrow(ax, scene.tx, (x[m], 0), TX, lw=1)
        draw_lobe(ax, scene, x[m], omega[m])
    note(ax, (x[1], 0), "three plates", 0, 13, color=PLATE)
    note(ax, (100, -175), r"target area $\mathcal{A}$", 0, -13, color=RX)
    note(ax, (170, 0), "rail", 0, 8, color=MUTED)
    return ax


@picture("The power from two equal plates against the phase between them, and its mean")
def random_phases() -> Axes:
    ax = chart("Phase between the two plates (degrees)", "Power, with one plate as 1", height=2.6)
    degrees = np.linspace(0, 360, 200)
    ax.plot(degrees, np.abs(1 + np.exp(1j * np.radians(degrees))) ** 2, color=RX, label="power")
    ax.axhline(2, color=INK, ls="--", label="its mean: the expected power")
    ax.set(xlim=(0, 360), xticks=range(0, 361, 90))
    key(ax)
    return ax


@picture("A patch of current on the plate, and the part of it that is transverse to the ray")
def patch_current() -> Axes:
    ax, beta = sketch((-3.4, 5.6, -3.5, 1.5)), 0.6
    line(ax, (-3, 0), (4.5, 0), color=PLATE, lw=4, alpha=0.4)
    arrow(ax, (0, 0), (2.2, 0), lw=2.4)
    seen = 2.2 * np.cos(beta) * heading(beta + np.pi / 2)
    arrow(ax, (0, 0), seen, RX, lw=2)
    line(ax, seen, (2.2, 0), color=MUTED, ls=":")
    line(ax, (0, 0), (0, -3), color=MUTED, ls=":")
    arrow(ax, (0, 0), 3.8 * heading(beta), RX, lw=1)
    angle(ax, (0, 0), 1.5, (0, beta), r"$\beta$")
    angle(ax, (0, 0), 0.8, (np.pi / 2, np.pi / 2 + beta), r"$\beta$", 8)
    note(ax, (2.2, 0), "current $J$", 8, -12)
    note(ax, seen, r"$J\,\cos\beta$ is transverse to the ray", 8, 2, color=RX, ha="left")
    note(ax, 2.6 * heading(beta), "$d_r$", 12, 3)
    note(ax, 3.8 * heading(beta), "to Rx", 20, 0, color=RX)
    note(ax, (0, -3), "normal", -24, 0, color=MUTED)
    dot(ax, (0, 0), "patch $dS$", -30, 12)
    return ax
