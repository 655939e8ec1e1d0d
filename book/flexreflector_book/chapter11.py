"""Chapter 11's drawings and measurements: the plate formula against better accounts."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.special import fresnel

from flexreflector import model, to_dbm, waves
from flexreflector.checks import Array
from flexreflector.examples import SITE_A
from flexreflector.plot import FIXED, OURS, POWER, ROTATABLE
from flexreflector.scene import Layout, Scene

from . import fullwave
from .drawing import picture
from .fullwave import Polarisation
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, SKY, TX
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    fill,
    heading,
    key,
    length,
    line,
    note,
    plate,
    receiver,
    right_angle,
    sketch,
)
from .widgets import Explorer, Slider

ONE_PLATE = Layout(x=[0])
POLARISATIONS: dict[Polarisation, str] = {"E": ROTATABLE, "H": SKY}
# The solver names a polarisation by the field that is vertical.
NAMES = {"E": "TE", "H": "TM"}
FAR_FIELD = 2 * SITE_A.plate.width**2 / SITE_A.wavelength


def facing(tx_distance: float) -> Scene:
    """The paper's plate at x = 0, with the transmitter straight in front of it."""
    return replace(SITE_A, tx=(0, -tx_distance))


@picture(
    "Close to the plate the sinc climbs far above an infinite mirror. The true power does not."
)
def against_mirror() -> Axes:
    ax = chart("Distance from the plate to both Tx and Rx (m)", POWER)
    distances = np.geomspace(2, 200, 120)
    links = [(facing(d), (0, -d)) for d in distances]
    for name, colour, style, watts in [
        ("the sinc", INK, "-", [model.plate_power(s, 0, 0, at) for s, at in links]),
        ("exact distances", OURS, "-", [waves.integral_power(s, ONE_PLATE, at) for s, at in links]),
        ("an infinite mirror", FIXED, "--", [waves.mirror_power(s, at) for s, at in links]),
    ]:
        ax.semilogx(distances, to_dbm(watts), color=colour, ls=style, label=name)
    ax.axvline(FAR_FIELD, color=LOBE, ls=":")
    note(ax, (FAR_FIELD, -5), "far field →", 4, 0, ha="left", color=LOBE)
    ax.set_xticks(ticks := [2, 5, 10, 25, 50, 100, 200], map(str, ticks))
    ax.minorticks_off()
    key(ax, 3)
    return ax


@picture("The path from a plate's edge to a near receiver is longer than a parallel ray would be.")
def extra_path() -> Axes:
    ax, beta, spot = sketch((-3.4, 6.6, -4.3, 1.0)), 0.45, np.array([2.6, 0])
    ray = heading(beta)
    rx, foot = 4.3 * ray, (spot @ ray) * ray
    plate(ax, 0, 0, 6)
    line(ax, (0, 0), (0, -2.4), color=MUTED, ls=":")
    angle(ax, (0, 0), 2.2, (0, beta), r"$\beta$")
    line(ax, (0, 0), rx, spot, color=RX)
    line(ax, (0, 0), foot, color=RX, lw=4)
    line(ax, foot, spot, color=MUTED, ls="--")
    right_angle(ax, foot, rx, spot, 0.22)
    note(ax, foot / 2, r"$s\,\sin\beta$", -34, -2, color=RX)
    note(ax, (foot + spot) / 2, r"$s\,\cos\beta$", 6, -14)
    note(ax, 0.92 * rx, r"$d_r - s\,\sin\beta$", -12, 0, ha="right", color=RX)
    note(ax, (rx + spot) / 2, "the true path", 9, 0, ha="left", color=RX)
    length(ax, (0, 0.35), spot + (0, 0.35), "$s$", 0, 8)
    receiver(ax, rx)
    return ax


@picture("The chain of phasors is straight far away, and curls at its ends nearby.")
def curling_ends() -> Axes:
    ax, s = sketch((-0.05, 3.25, -0.42, 0.42)), np.linspace(-0.5, 0.5, 13) * 12 / 13
    for index, distance in enumerate((100, 25, 5)):
        extra = 2 * (np.hypot(distance, s * SITE_A.plate.width) - distance)
        arrows = np.exp(-2j * np.pi * extra / SITE_A.wavelength) / len(s)
        arrows *= np.exp(-1j * np.angle(arrows.sum()))
        tips = np.append(0, np.cumsum(arrows))
        tips += 0.52 + 1.12 * index - tips[-1] / 2
        points = np.column_stack([tips.real, tips.imag])
        for start, end in zip(points, points[1:], strict=False):
            arrow(ax, start, end, PLATE, lw=1.1, mutation_scale=6)
        arrow(ax, points[0] - (0, 0.25), points[-1] - (0, 0.25), RX, lw=2)
        note(ax, (0.52 + 1.12 * index, 0.33), f"both at {distance} m")
        note(ax, (0.52 + 1.12 * index, -0.35), f"sum: {abs(arrows.sum()):.2f}", color=RX)
    return ax


@picture("The Cornu spiral winds in on two eyes. A plate takes up an arc about its middle.")
def cornu_spiral() -> Axes:
    def spiral(reach: float) -> Array:
        sine, cosine = fresnel(np.linspace(-reach, reach, 1500))
        return np.column_stack([cosine, -sine])

    ax = chart("$C$", "$-S$", height=3.9)
    ax.set(xlim=(-1.15, 1.15), ylim=(-0.85, 0.85), aspect="equal")
    # With both ends at d, b = k L²/(4 d), and the edges are at w = ±√(2b/π).
    arc = spiral(SITE_A.plate.width / np.sqrt(5 * SITE_A.wavelength))
    ax.plot(*spiral(6).T, color=MUTED, lw=0.9)
    ax.plot(*arc.T, color=PLATE, lw=3)
    arrow(ax, arc[0], arc[-1], RX, lw=2)
    for side, name in (-1, "$w_-$"), (1, "$w_+$"):
        note(ax, side * arc[-1], name, 0, -12 * side)
        dot(ax, (side / 2, -side / 2), color=INK, ms=4)
        note(ax, (0.5 * side, -0.27 * side), "eye")
    note(ax, (0, 0.2), "the chord", 6, 0, color=RX, ha="left")
    return ax


@picture(
    "With the electric field vertical, the current runs up the plate. Otherwise it runs across."
)
def polarisations() -> list[Axes]:
    panels = []
    for title, field, magnetic in [
        ("TE: vertical polarisation", (0, 1), (1, 0)),
        ("TM: horizontal polarisation", (1, 0), (0, 1)),
    ]:
        panels.append(ax := sketch((-3.9, 2.3, -1.6, 1.4), title, half=True))
        fill(ax, [(-1.3, -0.9), (2.1, -0.9), (2.1, 0.9), (-1.3, 0.9)], PLATE, 0.25)
        for shift in -1, 0, 1:
            middle = np.array([0.4, 0]) + shift * np.multiply(magnetic, (1.1, 0.55))
            reach = np.multiply(field, (1.3, 0.65))
            arrow(ax, middle - reach, middle + reach, PLATE, lw=2)
        note(ax, (0.4, -0.9), "current on the plate", 0, -11, color=PLATE)
        for way, words, colour in (field, "electric", TX), (magnetic, "magnetic", MUTED):
            tip = np.array([-3.2, -0.6]) + 1.2 * np.array(way)
            arrow(ax, (-3.2, -0.6), tip, colour, lw=2)
            note(ax, tip, words, *((0, 8) if way[1] else (-14, -11)), color=colour, fontsize=10)
    return panels


@picture("A strip is cut into segments. Each feels the incident wave and every segment's field.")
def pieces() -> Axes:
    ax, x = sketch((-6.1, 5.6, -2.9, 2.5)), np.arange(-4.5, 5)
    for centre in x:
        plate(ax, centre, 0, 0.88, lw=6)
    for radius in 1.1, 1.7, 2.3:
        ring = patches.Circle((x[1], 0), radius, fill=False, ec=LOBE, alpha=1 - radius / 3.6)
        ax.add_patch(ring)
    note(ax, (x[1], 0), "current $I_n$", 0, 14)
    dot(ax, (x[1], 0), color=LOBE, ms=9)
    note(ax, (x[1], -1.4), "its field", color=LOBE)
    dot(ax, (x[7], 0), "segment $m$: the total is 0", 0, 17, color=RX, ms=9)
    length(ax, (x[1], -0.4), (x[7], -0.4), "$R_{mn}$", 22, -10)
    for at in 1.5, 2.5, 3.5:
        arrow(ax, (at, -2.2), (at, -0.8), TX)
    note(ax, (2.5, -2.2), "the wave from Tx", 0, -9, color=TX)
    return ax


@picture("The solved current is nearly even on a wide strip, and far from even on a narrow one.")
def currents(solved: Mapping[float, ArrayLike]) -> list[Axes]:
    """`solved` maps a width in wavelengths to the currents, as shares of the assumed one."""
    panels = []
    for width, current in solved.items():
        title = f"A strip {width:g} λ wide"
        ax = chart("Place on the strip (λ)", "Current (a ratio)", title, half=True, height=2.5)
        sizes = np.abs(current)
        ax.plot((np.arange(len(sizes)) + 0.5) / len(sizes) * width, sizes, color=PLATE, lw=2)
        ax.axhline(1, color=INK, ls="--", lw=1)
        ax.set_ylim(0, 6)
        note(ax, (width / 2, 1), "physical optics", 0, -10)
        panels.append(ax)
    return panels


@cache
def solved_strip(width: float, polarisation: Polarisation) -> fullwave.Conductors:
    """A strip `width` wavelengths wide, with the wavelength as the unit of length."""
    return fullwave.Conductors([fullwave.strip(0, width, 0, 1)], 1, polarisation)


def formula_width(width: float, incoming: float, outgoing: ArrayLike) -> Array:
    """The paper's formula for that strip: 2π width² η f2, in wavelengths."""
    xt, yt = heading(-incoming)
    scene = replace(SITE_A, tx=(xt, yt), wavelength=SITE_A.plate.width / width)
    at = heading(outgoing)
    return 2 * np.pi * width**2 * model.obliquity(0, 0, at) * model.array_factor(scene, 0, 0, at)


def specular_error(width: float, incidence_deg: ArrayLike, polarisation: Polarisation) -> Array:
    """The formula minus the full-wave solution in the specular direction, in dB."""
    strip = solved_strip(width, polarisation)
    angles = np.atleast_1d(np.radians(incidence_deg))
    ratios = [
        formula_width(width, alpha, alpha) / strip.echo_width(alpha, alpha)[0] for alpha in angles
    ]
    return np.asarray(10 * np.log10(ratios))


@picture("The formula is within 1 dB for strips over two wavelengths wide and rays up to 60°.")
def where_it_holds() -> list[Axes]:
    error = "Formula minus full wave (dB)"
    by_width = chart("Width (wavelengths)", error, "Rays at 60°", half=True)
    by_angle = chart("Angle α from the normal (degrees)", error, "Ten wavelengths wide", half=True)
    widths, angles = np.geomspace(0.1, 20, 32), np.linspace(0, 88, 30)
    for name, colour in POLARISATIONS.items():
        errors = [specular_error(width, 60, name) for width in widths]
        by_width.semilogx(widths, errors, color=colour, label=NAMES[name])
        by_angle.plot(angles, specular_error(10, angles, name), color=colour, label=NAMES[name])
    by_width.set_xticks(ticks := [0.1, 0.5, 2, 10], [f"{tick:g}" for tick in ticks])
    for ax in by_width, by_angle:
        ax.axhspan(-1, 1, color=BEAM, alpha=0.25, lw=0)
        ax.set_ylim(-12, 12)
        ax.minorticks_off()
        key(ax)
    return [by_width, by_angle]


@picture("A strip's pattern by the formula, and by the full wave in both polarisations.")
def _patterns(width: float, incidence_deg: float) -> Axes:
    ax = chart("Outgoing angle β (degrees)", "Relative to the peak at α = 0 (dB)")
    degrees, incoming = np.linspace(-89.5, 89.5, 400), np.radians(incidence_deg)
    echoes = [("the formula", INK, formula_width(width, incoming, np.radians(degrees)))]
    for name, colour in POLARISATIONS.items():
        echo = solved_strip(width, name).echo_width(incoming, np.radians(degrees))
        echoes.append((f"full wave, {NAMES[name]}", colour, echo))
    # Each curve is thinner than the one beneath it, so that all show where they agree.
    looks: Any = {ROTATABLE: {"lw": 3}, SKY: {"lw": 1.6}, INK: {"lw": 0.9, "ls": "--", "zorder": 3}}
    for label, colour, echo in echoes:
        decibels = to_dbm(echo / (2 * np.pi * width**2)) - 30
        ax.plot(degrees, decibels, color=colour, label=label, **looks[colour])
    ax.set(xlim=(-90, 90), ylim=(-50, 10), xticks=range(-90, 91, 30))
    key(ax, 3)
    return ax


def strip_patterns() -> Explorer:
    width = Slider("Width", [0.1, 0.5, 2, 5, 10], "{} λ", 4)
    incidence = Slider("Angle of incidence α", [0, 30, 60, 80], "{}°", 1)
    return Explorer("the formula beside a full-wave solution", _patterns, width, incidence)


@picture("Near a real plate, measurements fall below the sinc, and closer to Fresnel's form.")
def measured_nearby(distances: ArrayLike, gains_db: Mapping[str, ArrayLike]) -> Axes:
    ax = chart("Distance from the plate to each antenna (m)", "Received over sent (dB)", height=2.7)
    looks = (INK, "o-"), (OURS, "o-"), (RX, "s")
    for (name, gains), (colour, style) in zip(gains_db.items(), looks, strict=True):
        ax.plot(distances, gains, style, color=colour, label=name, ms=8 if style == "s" else 4)
    ax.set_xticks(distances)
    key(ax, 3)
    return ax
