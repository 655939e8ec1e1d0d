"""Chapter 14: errors of mounting, fades across a band, and the level to quote."""

import warnings
from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from flexreflector import ModelWarning, band_power, to_dbm
from flexreflector.checks import Array, Combine
from flexreflector.examples import SITE_D
from flexreflector.plot import FLEXIBLE, OURS
from flexreflector.scene import SPEED_OF_LIGHT, Layout

from . import stored
from .chapter10 import site_d_maps
from .drawing import picture
from .palette import BEAM, INK, MUTED, RX, TURN, TX
from .plans import colour_in, plan
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    heading,
    key,
    line,
    note,
    sketch,
)

BAND, LEVELS = 20e6, (-90, -70)
COLOURS = FLEXIBLE, TX, TURN, OURS
STEP = SPEED_OF_LIGHT / BAND


def _band_dbm(layout: Layout, points: Array) -> Array:
    return to_dbm(band_power(SITE_D, layout, points, BAND))


@picture("Site D over a 20 MHz band: a cluster of plates leaves deep fades, spread plates do not")
def streaks_and_none(cluster: Layout, spread: Layout) -> list[Axes]:
    panels = []
    for layout in (cluster, spread):
        title = f"Six plates within {np.ptp(layout.x):.0f} m"
        panels.append(ax := plan((50, 150, -175, -125), title, half=True))
        colour_in(
            ax,
            SITE_D.target.corners,
            partial(_band_dbm, layout),
            LEVELS,
            "Mean over the band (dBm)",
        )
    return panels


@picture("Two plates' power against frequency, for three differences between their paths")
def across_the_band() -> list[Axes]:
    panels, offset = [], np.linspace(-30, 30, 400)
    for delta in (1, 7.5, 15):
        mean = 2 - 2 * np.sinc(delta / STEP)
        title = rf"Paths {delta:g} m apart: the mean is {mean:.2f}"
        ax = chart(
            "Frequency, from the middle of the band (MHz)", "Power (ratio)", title, height=1.9
        )
        ax.axvspan(-10, 10, color=BEAM, alpha=0.25, lw=0)
        ax.plot(
            offset, 2 - 2 * np.cos(2 * np.pi * offset * 1e6 * delta / SPEED_OF_LIGHT), color=INK
        )
        line(ax, (-10, mean), (10, mean), color=RX, lw=2.2)
        ax.set(ylim=(-0.3, 4.3), xlim=(-30, 30), yticks=[0, 2, 4])
        panels.append(ax)
    return panels


@picture("One phasor for each frequency makes a fan, whose mean shrinks as the fan opens")
def fan() -> list[Axes]:
    panels, middle = [], np.pi / 2 + 0.5
    for z, title in [(1.1, "Part of a cycle"), (np.pi, "A whole cycle")]:
        panels.append(ax := sketch((-1.45, 1.75, -1.15, 1.3), title, half=True))
        for way in middle + z * (np.arange(13) - 6) / (6 if z < 3 else 6.5):
            arrow(ax, (0, 0), heading(way), MUTED, lw=0.8)
        if z < 3:
            arrow(ax, (0, 0), np.sin(z) / z * heading(middle), RX, lw=2.6)
            note(ax, (0, 0), "the mean,\nsinc $z$ long", -42, 0, color=RX)
            line(ax, (0, 0), (1.5, 0), color=INK, ls=":")
            line(ax, (0, 0), 1.5 * heading(middle), color=INK, ls=":")
            angle(ax, (0, 0), 1.4, (np.pi / 2, middle), r"$\varphi$", 9)
            angle(ax, (0, 0), 1.08, (middle, middle + z), "$z$", 9)
            note(ax, heading(middle + z), "one edge\nof the band", -36, -4, fontsize=9.5)
            note(ax, heading(middle - z), "the other edge", 8, -11, fontsize=9.5)
        else:
            dot(ax, (0, 0), "", color=RX, ms=10)
            note(ax, (0, 1), "the mean is zero", 0, 11, color=RX)
    return panels


@picture("A layout designed with its phases has no deep fades, until its plates slip a little.")
def designed_and_built() -> list[Axes]:
    planned = stored.layout(6, combine="coherent")
    slips = np.random.default_rng(1).normal(0, 0.05, len(planned))
    built = Layout(planned.x + slips, omega=planned.omega)
    panels: dict[str, tuple[Layout, Combine]] = {
        "As designed": (planned, "coherent"),
        "With errors of 50 mm": (built, "coherent"),
    }
    with warnings.catch_warnings():
        # The slips also cast a thin shadow, which matters far less than their phases do.
        warnings.filterwarnings("ignore", r"the layout is \w+ \(shadow", ModelWarning)
        return site_d_maps(panels, LEVELS)


@picture("Two designs crowd their plates together, and two spread them along the wall")
def along_the_wall(layouts: Mapping[str, Layout]) -> Axes:
    ax = chart("Position on the wall, x (m)", "", height=2.9)
    for row, ((name, layout), colour) in enumerate(zip(layouts.items(), COLOURS, strict=True)):
        ax.plot(layout.x, np.full(len(layout), row), "|", color=colour, ms=12, mew=2.5)
        note(ax, (-58, row - 0.38), name, ha="left", color=colour, fontsize=10)
    ax.axvline(25, color=MUTED, ls="--", lw=1)
    note(ax, (25, 2.5), "specular point\nfor the centre", 6, ha="left", color=MUTED, fontsize=9.5)
    ax.set(xlim=(-60, 55), ylim=(3.4, -0.7), yticks=[])
    return ax


@picture("The share of places and mountings below each level, for clustered and spread plates")
def outages(samples: Mapping[str, Array]) -> Axes:
    ax = chart("Effective power (dBm)", "Outage probability (%)")
    shares = np.geomspace(0.5, 100, 120)
    for (name, dbm), colour in zip(samples.items(), COLOURS, strict=True):
        ax.semilogy(np.percentile(dbm, shares), shares, color=colour, label=name)
    ax.axhline(5, color=INK, lw=0.8)
    ax.set(xlim=(-90, -70), ylim=(0.5, 100), xticks=range(-90, -69, 5))
    ax.set_yticks([1, 5, 20, 50, 100], ["1", "5", "20", "50", "100"])
    key(ax)
    return ax


@picture(
    "The range of two plates' mean power narrows as their paths draw apart, and closes at 15 m"
)
def range_of_means() -> Axes:
    ax = chart(r"Difference between the paths, $\delta$ (m)", "Mean power ÷ one plate's")
    delta = np.linspace(0, 50, 500)
    swing = 2 * np.abs(np.sinc(delta / STEP))
    ax.fill_between(delta, 2 - swing, 2 + swing, color=MUTED, alpha=0.25, lw=0, label="any phase")
    ax.plot(delta, 0 * delta + 2, color=INK, ls="--", label="expected")
    ax.plot(delta, 2 - swing, color=OURS, lw=2.2, label="assured")
    dot(ax, (STEP, 2), "$c_0/B$", 4, 17)
    ax.set(xlim=(0, 50), ylim=(0, 4.1))
    key(ax, 3)
    return ax
