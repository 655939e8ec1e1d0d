"""Chapter 16: what two arrays, or one array and several users, make of the plates."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector import channel, model
from flexreflector.checks import Array
from flexreflector.examples import SITE_A
from flexreflector.scene import Layout

from .chapter13 import draw_rays
from .drawing import picture
from .links import RX_ROW, SNR, TX_ROW, USERS
from .palette import BEAM, FAINT, INK, MUTED, PLATE, RX, SKY, TURN, TX
from .plans import lobe, plan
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
    rail,
    receiver,
    right_angle,
    sketch,
    transmitter,
)


@picture("A plane wave reaches an array's elements in turn, and arrays tell directions apart")
def array_and_overlap() -> list[Axes]:
    ax, theta = sketch((-0.7, 4.5, -0.95, 3.3), "A wave from one direction", half=True), 0.55
    towards = heading(np.pi - theta)
    for n in range(4):
        arrow(ax, (n, 0) + (2.9 - n * np.sin(theta)) * towards, (n, 0), MUTED, lw=0.9, shrinkB=5)
        dot(ax, (n, 0), color=RX, ms=8)
        note(ax, (n, 0), f"{n}", 0, -13, color=RX)
    foot = 3 * np.sin(theta) * towards
    line(ax, (3, 0), foot, color=TX, ls="--")
    line(ax, (0, 0), foot, color=TX, lw=3.5)
    right_angle(ax, foot, (0, 0), (3, 0), 0.18)
    note(ax, foot / 2, "extra\npath", -25, 4, color=TX, fontsize=9.5)
    line(ax, (3, 0), (3, 1.3), color=MUTED, lw=0.8, ls=":")
    angle(ax, (3, 0), 0.9, [np.pi, np.pi - theta], r"$\theta$", 9)
    length(ax, (1, -0.6), (2, -0.6), r"$\lambda/2$", 0, -10)

    curve = chart("Difference in $u$", "Correlation", "Two directions", half=True, height=2.7)
    gap = np.linspace(0, 1, 401)
    for count, colour in [(4, RX), (8, TX)]:
        overlap = abs(np.exp(1j * np.pi * np.outer(gap, range(count))).mean(axis=1))
        curve.plot(gap, overlap, color=colour, label=f"{count} antennas")
    curve.set(xlim=(0, 1), ylim=(0, 1.03))
    key(curve)
    return [ax, curve]


@picture("Water poured over an uneven floor: weak streams get less power, and the weakest none")
def water_filling() -> Axes:
    ax, floors = sketch((-1.5, 5.6, -0.45, 2.35)), np.array([0.1, 0.4, 1.0, 2.1])
    water = 1.5
    for k, floor in enumerate(floors):
        sides = np.array([k, k + 1, k + 1, k])
        fill(ax, np.column_stack([sides, [0, 0, floor, floor]]), FAINT, 1, ec=MUTED, lw=0.8)
        if floor < water:
            fill(ax, np.column_stack([sides, [floor, floor, water, water]]), SKY, 0.4)
            length(ax, (k + 0.4, floor), (k + 0.4, water), f"$q_{k + 1}$", 12)
        note(ax, (k + 0.5, 0), f"stream {k + 1}", 0, -11, fontsize=9.5)
    line(ax, (-0.1, water), (3, water), color=TX)
    note(ax, (-0.15, water), "the water's\nlevel", color=TX, ha="right", fontsize=9.5)
    length(ax, (4.2, 0), (4.2, floors[3]), r"$1/(\rho\,\sigma_4^2)$", 32)
    return ax


@picture("A step s along the rail, seen from an array at a distance d, subtends s cos θ over d")
def angle_of_a_step() -> Axes:
    ax, eye = sketch((-1.6, 5.2, -3.75, 0.75), half=True), np.array([0, -3.0])
    near, far = np.array([2.6, 0]), np.array([4.1, 0])
    along = (far - eye) / np.linalg.norm(far - eye)
    foot = eye + along * (along @ (near - eye))
    rail(ax)
    for spot in (near, far):
        line(ax, eye, spot, color=MUTED)
        plate(ax, spot[0], 0, 0.4)
    line(ax, near, foot, color=TURN, lw=2.5)
    right_angle(ax, foot, near, eye, 0.14)
    note(ax, foot, r"$s\,\cos\,\theta$", 24, -7, color=TURN)
    length(ax, near + (0, 0.28), far + (0, 0.28), "$s$", 0, 9)
    middle = (near + far) / 2
    line(ax, eye, middle, color=INK, ls="--", lw=0.9)
    note(ax, eye + 0.55 * (middle - eye), "$d$", 19, -8)
    line(ax, eye, (0, 0), color=MUTED, ls=":", lw=0.8)
    angle(ax, eye, 0.9, [np.pi, np.pi - np.arctan2(middle[0], 3)], r"$\theta$", 9)
    for offset in np.linspace(-0.45, 0.45, 4):
        dot(ax, eye + (offset, 0), color=INK, ms=5)
    note(ax, eye, "an array of $N$ antennas", 0, -15, fontsize=9.5)
    return ax


def _stream_snrs(layout: Layout) -> Array:
    """Each stream's SNR in dB with all of the power, as a mean over random phases."""
    paths = channel.paths(SITE_A, layout, SITE_A.target.center)
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random((500, len(layout))))
    mounted = channel.Paths(paths.gain * turns, paths.delay, paths.departure, paths.arrival, 0.125)
    values = np.linalg.svd(channel.matrix(mounted, tx=TX_ROW, rx=RX_ROW)[:, 0], compute_uv=False)
    return np.asarray(10 * np.log10(SNR * (values**2).mean(axis=0)))


@picture("The layout for rate fills the rail, and lifts all four streams far above the noise")
def designed_for_rate(papers: Layout, designed: Layout) -> list[Axes]:
    site = plan((-85, 190, -168, 16), "The layout for rate", half=True)
    draw_rays(site, SITE_A, designed, 12)
    bars = chart("Stream", "SNR with all of the power (dB)", half=True, height=2.7)
    rows = [(papers, -0.2, MUTED, "Algorithm 3"), (designed, 0.2, TX, "for rate")]
    floor = _stream_snrs(papers).min() - 8  # so that a weaker stream has a shorter bar
    for layout, shift, colour, name in rows:
        heights = _stream_snrs(layout) - floor
        bars.bar(np.arange(1, 5) + shift, heights, 0.38, floor, color=colour, label=name)
    bars.axhline(0, color=RX, ls="--", lw=1, label="noise")
    bars.set(xticks=range(1, 5))
    key(bars, 3)
    return [site, bars]


@picture(
    "Zero forcing keeps only the part of one user's channel that is perpendicular to the other's"
)
def zero_forcing() -> list[Axes]:
    panels = []
    for title, degrees in [("Users that look different", 65), ("Users that look alike", 14)]:
        panels.append(ax := sketch((-1.5, 3.3, -0.5, 2.9), title, half=True))
        first = 2.6 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        arrow(ax, (0, 0), (2.6, 0), MUTED, lw=1.8)
        arrow(ax, (0, 0), first, RX, lw=1.8)
        arrow(ax, (0, 0), (0, first[1]), TX, lw=2.6)
        line(ax, first, (0, first[1]), color=MUTED, ls=":", lw=1)
        note(ax, (2.2, 0), "user 2", 0, -13, color=MUTED)
        note(ax, first, "user 1", 8, 12, color=RX)
        note(ax, (0, first[1] / 2), "what\nuser 1\nkeeps", -30, 0, color=TX, fontsize=9.5)
    return panels


@picture("Algorithm 4's plates share one spot on the rail, and those for three users stand apart")
def shared_plates(papers: Layout, designed: Layout) -> list[Axes]:
    panels = []
    for title, layout in [("Algorithm 4, for the area", papers), ("For the three users", designed)]:
        panels.append(ax := plan((-50, 170, -182, 14), title, half=True))
        rail(ax)
        for x, omega in zip(layout.x, layout.omega, strict=True):
            fill(ax, lobe(SITE_A, x, omega, 400), BEAM, 0.22)
            bearing = model.incidence_angle(SITE_A, x) + 2 * omega
            line(ax, (x, 0), (x, 0) + 400 * heading(bearing), color=MUTED, lw=0.5)
            line(ax, SITE_A.tx, (x, 0), color=TX, lw=0.7)
            plate(ax, x, omega, 8, lw=3, color=PLATE)
        transmitter(ax, SITE_A.tx, dy=-8)
        for number, place in enumerate(USERS, 1):
            receiver(ax, place, f"{number}", 11)
    return panels
