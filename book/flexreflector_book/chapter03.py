"""Chapter 3: a row of movable plates for one receiver."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector import model, movable, to_dbm
from flexreflector.examples import SITE_A
from flexreflector.plot import POWER

from .chapter02 import POSITION, along_rail
from .drawing import picture
from .palette import BEAM, LOBE, MUTED, PLATE, RX, TX
from .plans import draw_lobe, plan
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    head_to_tail,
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


@picture("A plate's main lobe from two positions, with the receiver on one edge and then the other")
def two_limits() -> list[Axes]:
    first, last = movable.lobe_edges(SITE_A)
    panels = []
    for x, title in [
        (first, r"Plate at $x_-$: $\Delta = +h$"),
        (last, r"Plate at $x_+$: $\Delta = -h$"),
    ]:
        panels.append(ax := plan((-10, 150, -170, 25), title, half=True))
        rail(ax)
        plate(ax, x, 0, 12)
        draw_lobe(ax, SITE_A, x)
        transmitter(ax, SITE_A.tx, dx=0, dy=-14)
        arrow(ax, SITE_A.tx, (x, 0), TX, lw=1)
        line(
            ax,
            (x, 0),
            (x, 0) + 300 * heading(model.incidence_angle(SITE_A, x)),
            color=LOBE,
            ls="--",
        )
        receiver(ax, SITE_A.target.center, dx=15 if x == first else -15)
        note(ax, (x, 0), f"{x:.1f} m", 0, 11, color=PLATE)
    return panels


@picture("The array factor along the rail, with five plates standing edge to edge under its peak")
def lobe_over_rail() -> Axes:
    ax, rx = chart(POSITION, "Array factor at Rx (a ratio)", height=3.6), SITE_A.target.center
    x, (first, last) = np.linspace(18, 32, 400), movable.lobe_edges(SITE_A)
    ax.plot(x, model.array_factor(SITE_A, x, 0, rx), color=LOBE, lw=2)
    ax.axvspan(first, last, color=BEAM, alpha=0.25, lw=0)
    for at in movable.many_for_point(SITE_A).x:
        gain = float(model.array_factor(SITE_A, at, 0, rx))
        plate(ax, at, 0, 1.22, lw=6)
        line(ax, (at, 0), (at, gain), color=PLATE, ls=":")
        dot(ax, (at, gain), color=PLATE)
    for at, name, dx in [(first, "$x_-$", -11), (25, r"$x^\ast$", 0), (last, "$x_+$", 12)]:
        note(ax, (at, 1.1), name, dx, 0)
    length(ax, (25, -0.08), (26.25, -0.08), "$L_1$", 0, -10)
    ax.set(xlim=(18, 32), ylim=(-0.22, 1.18), yticks=[0, 0.2, 0.4, 0.6, 0.8, 1])
    return ax


@picture("The total power against the number of plates; it levels off after five or seven")
def diminishing_returns() -> Axes:
    ax, counts = chart("Number of plates in the row", POWER), np.arange(1, 16, 2)
    rows = [25 + SITE_A.plate.width * (np.arange(count) - count // 2) for count in counts]
    totals = [to_dbm(model.plate_power(SITE_A, x, 0, SITE_A.target.center).sum()) for x in rows]
    ideal = along_rail(SITE_A, 25) + 10 * np.log10(counts)
    ax.plot(counts, ideal, color=MUTED, ls="--", label="if all were as good as the first")
    ax.plot(counts, totals, "o-", color=PLATE, label="the row")
    ax.set_xticks(counts)
    key(ax)
    return ax


@picture("A plate slides a short way; only the part of the step across the ray turns the ray")
def sliding_step() -> list[Axes]:
    theta = 0.6
    whole = sketch((-5, 3, -5.4, 1), "The ray swings", half=True)
    tx, step = 5.6 * heading(-theta), 1.3
    line(whole, (0, 0), tx, (step, 0), color=TX)
    line(whole, tx, (tx[0], 0), color=MUTED, ls=":")
    angle(whole, tx, 1.6, (np.pi - theta, np.pi), r"$\theta_t$")
    angle(
        whole, tx, 3.8, (np.pi - theta, np.pi - np.arctan2(step - tx[0], -tx[1])), r"$\varepsilon$"
    )
    note(whole, tx * 0.35, "$d_t$", -11, 8)
    transmitter(whole, tx)
    close, wide = sketch((-2, 6, -5.4, 1), "The step, close up", half=True), 4.4
    across = wide * np.cos(theta) * heading(np.pi / 2 - theta)
    for x in (0, wide):
        line(close, (x, 0), (x, 0) + 6 * heading(-theta), color=TX)
    line(close, (0, 0), across, lw=2.5)
    right_angle(close, across, (0, 0), (wide, 0), 0.25)
    angle(close, (0, 0), 1.4, (np.pi / 2 - theta, np.pi / 2), r"$\theta_t$")
    note(close, across / 2, r"$\delta\,\cos\theta_t$", -14, -18)
    for ax, end in (whole, step), (close, wide):
        rail(ax)
        length(ax, (0, 0.35), (end, 0.35), r"$\delta$", 0, 9)
        for x in (0, end):
            dot(ax, (x, 0), color=PLATE)
    return [whole, close]


@picture("The five plates' phasors head to tail: the outer two point back, and shorten the sum")
def true_phasors() -> list[Axes]:
    x, rx, panels = movable.many_for_point(SITE_A).x, SITE_A.target.center, []
    path = model.tx_distance(SITE_A, x) + model.rx_distance(x, rx)
    size = np.sqrt(model.plate_power(SITE_A, x, 0, rx))
    phasors = size / size[2] * np.exp(-2j * np.pi * (path - path[2]) / SITE_A.wavelength)
    for title, chosen in [("The middle three plates", [2, 1, 3]), ("All five", [2, 1, 3, 0, 4])]:
        panels.append(ax := sketch((-0.3, 2.9, -1.7, 0.4), title, half=True))
        total = head_to_tail(ax, phasors[chosen], PLATE)
        middles = np.cumsum(phasors[chosen]) - phasors[chosen] / 2
        for m, middle in zip(chosen, middles, strict=True):
            beside = middle + 0.2j * phasors[m] / abs(phasors[m]) + 0.15 * (m % 2)
            note(ax, (beside.real, beside.imag), f"plate {m + 1}", color=PLATE, fontsize=9.5)
        note(ax, (total.real / 2, total.imag / 2), f"sum {abs(total):.1f}", -28, -8, color=RX)
    return panels
