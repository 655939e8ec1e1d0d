"""Chapter 15: the energy limit, and what height and a bend can do."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flexreflector import received_power, to_dbm
from flexreflector.checks import Array
from flexreflector.coverage.aperture import aperture
from flexreflector.examples import SITE_D
from flexreflector.plot import POWER
from flexreflector.scene import Layout, Scene

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TX
from .plans import colour_in, draw_site, plan, power_map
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
    sketch,
    transmitter,
)


@picture("Three patterns from the same width of metal; the area under each is the same")
def equal_areas() -> list[Axes]:
    panels: list[Axes] = []
    delta, width = np.linspace(-0.45, 0.45, 1501), 2.5
    across = width / SITE_D.wavelength * delta
    pieces = sum(np.sinc((delta - aim) * 5) ** 2 for aim in (-0.24, -0.08, 0.08, 0.24))
    for title, pattern in [
        ("One flat plate", np.sinc(across) ** 2),
        ("Cut into four, and fanned out", pieces / 16),
        ("Bent", np.abs(aperture(np.pi * across, np.array(12.0))) ** 2),
    ]:
        name = r"Deflection $\Delta$ (a ratio)" if title == "Bent" else ""
        ax = chart(name, "$|W|^2$ (m²)", title, height=1.9 if name else 1.6)
        ax.fill_between(delta, width**2 * pattern, color=BEAM, alpha=0.4, lw=0)
        ax.plot(delta, width**2 * pattern, color=LOBE)
        ax.set(xlim=(-0.45, 0.45), ylim=(0, 6.6 if not panels else 0.8))
        panels.append(ax)
    return panels


@picture("From the reflector, a fan of ground reaches to the yard's far edge")
def fan() -> Axes:
    draw_site(ax := plan((-40, 180, -190, 18)), SITE_D)
    fill(ax, [(0, 0), (50, -175), (150, -175), (150, -125)], BEAM, 0.35)
    fill(ax, [(0, 0), (112, -175), (122, -175)], LOBE, 0.6)
    line(ax, (50, -175), (150, -175), (150, -125), color=RX, lw=3.5, zorder=5)
    plate(ax, 0, 0.28, 14)
    note(ax, (58, -88), r"$d_\mathrm{max}$", 20, 8)
    note(ax, (117, -175), r"$d\theta$", 0, -11)
    note(ax, (42, -100), "$A$")
    return ax


@picture("The limit rises with the sheet's height, but the 95 % level peaks and falls again")
def by_height(heights: ArrayLike, dbm: Mapping[str, ArrayLike]) -> Axes:
    ax = chart("Height of the sheet (m)", POWER)
    looks = [(INK, ":"), (MUTED, "--"), (TX, "-"), (RX, "-")]
    for (name, values), (colour, style) in zip(dbm.items(), looks, strict=True):
        ax.plot(heights, values, color=colour, ls=style, label=name)
    key(ax)
    return ax


@picture("Parallel rays meet a convex sheet, whose normal turns along it, and leave as a fan")
def convex() -> Axes:
    ax, radius = sketch((-6.4, 6.4, -4.6, 1.6)), 9.0
    turns = np.linspace(-0.28, 0.28, 41)
    face = (0, radius) + radius * heading(turns)
    ax.plot(*face.T, color=PLATE, lw=4, zorder=6)
    for spot, turn in zip(face[::10], turns[::10], strict=True):
        line(ax, spot, (spot[0], -3.2), color=TX, ls="--", lw=0.9)
        arrow(ax, spot, spot + 4.8 * heading(2 * turn), RX, lw=1.1)
    line(ax, face[-1], face[-1] + 3.4 * heading(turns[-1]), color=PLATE, ls=":")
    angle(ax, face[0], 2.2, (2 * turns[0], 0), r"$2\kappa s$", 12)
    note(ax, face[-1] + 3.4 * heading(turns[-1]), "normal", 8, -8, color=PLATE)
    length(ax, (0, 0.8), (face[0, 0], 0.8), "$|s|$", 0, 9)
    note(ax, face[-1], r"radius $1/\kappa$", 8, 10, color=PLATE, ha="left")
    dot(ax, (0, 0), color=INK)
    return ax


@picture("Six flat plates leave dark fringes across the yard, and one bent sheet leaves none")
def fringes(flat: Layout, sheet: Scene, bent: Layout) -> list[Axes]:
    return [
        power_map(scene, layout, (-90, -68), title, combine="coherent", half=True)
        for scene, layout, title in [
            (SITE_D, flat, "Six flat plates"),
            (sheet, bent, "One bent sheet"),
        ]
    ]


@picture("Indoors, a flat plate sends a broad beam, and a concave one focuses on the receiver")
def focus(room: Scene, layouts: Mapping[str, Layout]) -> list[Axes]:
    panels, floor = [], np.array([(-0.5, -5.5), (4.5, -5.5), (4.5, -1), (-0.5, -1)])
    for name, layout in layouts.items():
        panels.append(ax := plan((-3.2, 4.5, -5.5, 0.6), name, half=True))

        def dbm(points: Array, layout: Layout = layout) -> Array:
            return to_dbm(received_power(room, layout, points))

        colour_in(ax, floor, dbm, (-75, -45))
        plate(ax, layout.x[0], layout.omega[0], room.plate.width)
        line(ax, room.tx, (layout.x[0], 0), color=TX, ls="--", lw=0.9)
        transmitter(ax, room.tx, dx=0, dy=-14)
        receiver(ax, np.array(room.target.center), dx=18)
    return panels


@picture("Along a deep street, flat plates give an even level, and one bent sheet a single hump")
def street(scene: Scene, layouts: Mapping[str, Layout]) -> Axes:
    ax = chart("Distance from the rail (m)", "Expected power (dBm)")
    y = np.linspace(scene.target.corners[0, 1], scene.target.corners[2, 1], 300)
    middle = np.column_stack([np.full_like(y, scene.target.center[0]), y])
    for (name, layout), colour in zip(layouts.items(), (TX, RX), strict=True):
        ax.plot(-y, to_dbm(received_power(scene, layout, middle)), color=colour, label=name)
    ax.set_ylim(bottom=-95)
    key(ax)
    return ax
