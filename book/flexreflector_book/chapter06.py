"""Chapter 6: one plate that slides and turns."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector import flexible, model, movable, to_dbm
from flexreflector.examples import SITE_A
from flexreflector.plot import FLEXIBLE, MOVABLE, POWER

from .chapter02 import POSITION, RING, along_rail
from .drawing import picture
from .palette import INK, MUTED, PLATE, RX, SHADOW, TURN, TX
from .plans import draw_lobe, draw_site, plan
from .sketching import (
    angle,
    arrow,
    chart,
    ends,
    heading,
    key,
    line,
    minus,
    note,
    plate,
    rail,
    receiver,
    sketch,
    transmitter,
)


@picture("A turned plate at three places on the rail; from each, its beam hits the receiver")
def aimed_from_anywhere() -> Axes:
    draw_site(ax := plan((-65, 175, -175, 42)), SITE_A)
    rx = SITE_A.target.center
    for x in (-35.0, 25.0, 110.0):
        omega = float(flexible.rotation(SITE_A, x, rx))
        plate(ax, x, omega, 20)
        arrow(ax, SITE_A.tx, (x, 0), TX, lw=1)
        draw_lobe(ax, SITE_A, x, omega)
        dbm = to_dbm(model.plate_power(SITE_A, x, omega, rx))
        note(ax, (x, 0), minus(rf"$\omega$ = {np.degrees(omega):z.0f}°"), 0, 30, fontsize=10)
        note(ax, (x, 0), minus(f"{dbm:.1f} dBm"), 0, 17, fontsize=10)
    return ax


@picture("The plate's normal bisects the angle between the ray from Tx and the ray to Rx")
def halving() -> list[Axes]:
    incoming, outgoing, panels = 0.6, 1.2, []
    omega = (outgoing - incoming) / 2
    tx, rx = 6.6 * heading(-incoming), 7 * heading(outgoing)
    for title in ("From the rail's perpendicular", "From the plate's normal"):
        panels.append(ax := sketch((-5, 8, -7.3, 1.9), title, half=True))
        rail(ax)
        plate(ax, 0, omega, 3.6)
        arrow(ax, tx, (0, 0), TX)
        arrow(ax, (0, 0), rx, RX, shrinkB=5)
        transmitter(ax, tx, dx=0, dy=-14)
        receiver(ax, rx, dx=0, dy=-14)
        line(ax, (0, 0), (0, -6.6), color=MUTED, ls=":")
    first, second = panels
    line(first, (0, 0), ends(0, omega, 9)[1], color=TURN, ls=":")
    angle(first, (0, 0), 2.6, (-incoming, 0), r"$\theta_t$")
    angle(first, (0, 0), 3.0, (0, outgoing), r"$\theta_r$")
    angle(first, (0, 0), 3.9, (np.pi / 2, np.pi / 2 + omega), r"$\omega^\ast$", 13)
    line(second, (0, 0), 6.8 * heading(omega), color=PLATE, ls="--")
    note(second, 6.8 * heading(omega), "normal", 26, 0, color=PLATE)
    angle(second, (0, 0), 2.6, (-incoming, omega), r"$\mu$")
    angle(second, (0, 0), 3.0, (omega, outgoing), r"$\mu$")
    angle(second, (0, 0), 5.2, (0, omega), r"$\omega^\ast$")
    return panels


@picture("The level at the receiver along the rail: broad with a pivot, one thin spike without")
def with_and_without() -> Axes:
    ax, x, rx = chart(POSITION, POWER), np.linspace(-60, 120, 3001), SITE_A.target.center
    aimed = to_dbm(model.plate_power(SITE_A, x, flexible.rotation(SITE_A, x, rx), rx))
    ax.plot(x, aimed, color=FLEXIBLE, lw=2, label="flexible, always aimed")
    ax.plot(x, along_rail(SITE_A, x), color=MOVABLE, lw=1, label="movable")
    ax.plot(x[aimed.argmax()], aimed.max(), **RING)
    ax.plot(specular := movable.one_for_point(SITE_A).x, along_rail(SITE_A, specular), **RING)
    ax.set(xlim=(-60, 120), ylim=(-92, -71))
    key(ax)
    return ax


@picture("The gain from the distances peaks at 7.6 m; obliquity pulls the total's peak to 1.6 m")
def tug_of_war() -> Axes:
    ax = chart(POSITION, "Change from its value at x = 0 (dB)")
    x, rx = np.linspace(-15, 25, 801), SITE_A.target.center
    paths = -10 * np.log10(model.distance_product(SITE_A, x, rx))
    slant = 10 * np.log10(model.obliquity(x, flexible.rotation(SITE_A, x, rx), rx))
    for values, name, colour, style in [
        (paths, r"distances, $1/(d_t d_r)^2$", INK, "--"),
        (slant, r"obliquity, $\cos^2\mu$", MUTED, ":"),
        (paths + slant, "both", FLEXIBLE, "-"),
    ]:
        gain = values - np.interp(0, x, values)
        ax.plot(x, gain, color=colour, ls=style, label=name)
        if style != ":":
            ax.plot(x[gain.argmax()], gain.max(), **RING)
    key(ax, 3)
    return ax


@picture("An aimed plate at 25 m and at 0 m: the angle between its rays closes as it moves left")
def closing_angle() -> list[Axes]:
    rx, panels = SITE_A.target.center, []
    for x in (25, 0):
        omega = float(flexible.rotation(SITE_A, x, rx))
        rays = -float(model.incidence_angle(SITE_A, x)), float(model.reflection_angle(x, rx))
        title = rf"At {x} m: $\cos^2\mu$ = {model.obliquity(x, omega, rx):.2f}"
        panels.append(ax := sketch((-22, 72, -62, 8), title, half=True))
        rail(ax)
        plate(ax, x, omega, 14)
        arrow(ax, SITE_A.tx, (x, 0), TX)
        arrow(ax, (x, 0), tip := (x, 0) + 60 * heading(rays[1]), RX)
        transmitter(ax, SITE_A.tx)
        note(ax, tip, "to Rx", 20, 2, color=RX)
        angle(ax, (x, 0), 38, rays, rf"$2\mu$ = {np.degrees(rays[1] - rays[0]):.0f}°", 16)
    return panels


@picture("A map of the level against position and turn, with one thin bright ridge")
def figure_5() -> Axes:
    ax, rx = chart(POSITION, r"Turn $\omega$ (degrees)", height=4.3), SITE_A.target.center
    x, omega = np.linspace(-50, 150, 600), np.radians(np.linspace(-70, 70, 450))[:, None]
    dbm = np.maximum(to_dbm(model.plate_power(SITE_A, x, omega, rx)), -160)
    legal = np.where(model.same_side(SITE_A, x, omega, rx), dbm, np.nan)
    image = ax.imshow(legal, origin="lower", extent=(-50, 150, -70, 70), aspect="auto", vmin=-120)
    best = flexible.one_for_point(SITE_A)
    ax.plot(best.x, np.degrees(best.omega), **RING)[0].set_markeredgecolor(SHADOW)
    note(ax, (120, 57), "opposite faces", color=MUTED)
    ax.grid(False)
    ax.axhline(0, color="#fefefe", ls="--", lw=1)
    ax.figure.figure.colorbar(image, ax=ax, label=POWER, location="bottom", aspect=32, extend="min")
    return ax
