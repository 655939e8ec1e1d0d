"""Chapter 14: spreading the plates, so that the band fills the fades."""

from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from flexreflector import band_power, channel, link, model, scatter, to_dbm
from flexreflector.channel.simulator import Placed
from flexreflector.checks import Array
from flexreflector.coverage.combining import Narrowband
from flexreflector.examples import SITE_D
from flexreflector.plot import FLEXIBLE, OURS
from flexreflector.scene import SPEED_OF_LIGHT, Layout, Scene

from .drawing import picture
from .listing import Source
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TX
from .plans import colour_in, draw_site, plan, power_map, worst_text
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    heading,
    key,
    length,
    line,
    note,
    plate,
    rail,
    sketch,
)

BAND, LEVELS = 20e6, (-90, -70)
STEP = SPEED_OF_LIGHT / BAND


def source() -> Source:
    return Source(Narrowband.surplus)


def _band_dbm(layout: Layout, points: Array) -> Array:
    return to_dbm(band_power(SITE_D, layout, points, BAND))


@picture("Site D over a 20 MHz band: a cluster of plates leaves deep fades, spread plates do not")
def streaks_and_none(cluster: Layout, spread: Layout) -> list[Axes]:
    panels = []
    for layout in (cluster, spread):
        title = f"Six plates within {np.ptp(layout.x):.0f} m"
        panels.append(ax := plan((50, 150, -175, -125), title, half=True))
        colour_in(ax, SITE_D.target.corners, partial(_band_dbm, layout), LEVELS)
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


@picture(
    "The range of two plates' mean power narrows as their paths draw apart, and closes at 15 m"
)
def range_of_means() -> Axes:
    ax = chart(r"Difference between the paths, $\delta$ (m)", "Band mean ÷ one plate's power")
    delta = np.linspace(0, 50, 500)
    swing = 2 * np.abs(np.sinc(delta / STEP))
    ax.fill_between(delta, 2 - swing, 2 + swing, color=MUTED, alpha=0.25, lw=0, label="any phase")
    ax.plot(delta, 0 * delta + 2, color=INK, ls="--", label="expected")
    ax.plot(delta, 2 - swing, color=OURS, lw=2.2, label="assured")
    dot(ax, (STEP, 2), "$c/B$", 4, 17)
    ax.set(xlim=(0, 50), ylim=(0, 4.1))
    key(ax, 3)
    return ax


@picture("Two plates on a wall: one path gains a piece on the way in and saves one on the way out")
def paths_along_the_wall() -> Axes:
    ax, incoming, outgoing, s = sketch((-3.2, 9.4, -5.2, 1.5)), 0.25, 0.85, 4.5
    inward, outward = heading(-incoming), heading(outgoing)
    rail(ax)
    for x in (0, s):
        arrow(ax, (x, 0) + 4.6 * inward, (x, 0), TX, lw=1.1)
        arrow(ax, (x, 0), (x, 0) + 6 * outward, RX, lw=1.1)
        plate(ax, x, (outgoing - incoming) / 2, 0.9)
    extra, saved = (s, 0) + s * np.sin(incoming) * inward, s * np.sin(outgoing) * outward
    for start, corner, end, colour in [((0, 0), extra, (s, 0), TX), ((s, 0), saved, (0, 0), RX)]:
        line(ax, start, corner, color=colour, ls="--", lw=1)
        line(ax, corner, end, color=colour, lw=4.5)
    line(ax, (0, 0), (0, -4.4), color=MUTED, ls=":")
    angle(ax, (0, 0), 3.6, (-incoming, 0), r"$\theta_t$")
    angle(ax, (0, 0), 3.9, (0, outgoing), r"$\theta_r$")
    length(ax, (0, 0.6), (s, 0.6), "$s$", 0, 9)
    note(ax, extra, r"$s\,\sin\theta_t$", 16, -18, color=TX)
    note(ax, saved / 2, r"$s\,\sin\theta_r$", -6, -24, color=RX)
    note(ax, 4.6 * inward, "from Tx", -10, -9, color=TX)
    note(ax, (s, 0) + 6 * outward, "to Rx", -12, -9, color=RX)
    note(ax, (8.5, 0), "wall", 0, 9, color=MUTED)
    return ax


@picture("Six spread plates with their beams, the lengths of their paths, and the assured power")
def spread_design(scene: Scene, layout: Layout) -> list[Axes]:
    site = plan((-70, 170, -200, 25), "The plates and their specular rays", half=True)
    draw_site(site, scene, tx_dy=-12)
    dot(site, (25, 0))
    bearings = model.incidence_angle(scene, layout.x) + 2 * layout.omega
    for m, (x, omega, bearing) in enumerate(zip(layout.x, layout.omega, bearings, strict=True), 1):
        end = (x, 0) + heading(bearing) * min(182 / np.cos(bearing), (157 - x) / np.sin(bearing))
        line(site, (x, 0), end, color=LOBE, lw=0.9)
        plate(site, x, omega, 8, lw=3)
        note(site, (x, 0), str(m), 0, 9 + 9 * (m % 2), fontsize=9)
        note(site, end, str(m), 3, -6, fontsize=9)

    def path(x: Array) -> Array:
        return model.tx_distance(scene, x) + model.rx_distance(x, scene.target.center)

    paths = chart(
        "Position on the wall, x (m)", "Path (m)", "Paths to the area's centre", half=True
    )
    paths.plot(x := np.linspace(-60, 80, 200), path(x), color=LOBE)
    paths.plot(layout.x, path(layout.x), "s", color=PLATE)
    for m, position in enumerate(layout.x, 1):
        note(paths, (position, path(position)), str(m), 8, 8, fontsize=9)
    dot(paths, (25, float(path(np.array(25.0)))), "specular point", 14, -12)
    paths.set_ylim(bottom=208)
    title = f"Assured power: at least {worst_text(scene, layout, 'assured')}"
    return [site, paths, power_map(scene, layout, LEVELS, title, combine="assured")]


def mounted_levels(scene: Scene, layout: Layout, aim_error_deg: float = 0) -> tuple[Array, Array]:
    """The band mean and the effective level in dBm, for the trials of `link.level_95_dbm`."""
    simulator = link.simulator_for(scene, aim_error=np.radians(aim_error_deg), ground=None)
    watts = simulator.spectra(Placed.of(scene, layout), simulator.draw(len(layout)))
    return to_dbm(watts.mean(axis=-1)), link.effective_dbm(watts, simulator.noise_dbm)


class Delays(NamedTuple):
    """In seconds, at the worst of 2000 places in the target."""

    longest: float  # from the first plate's echo to the last, however faint
    rms: float


def delay_spread(scene: Scene, layout: Layout) -> Delays:
    places = np.vstack([scatter(scene.target, 2000), scene.target.corners])
    paths = channel.paths(scene, layout, places)
    return Delays(
        float(np.ptp(paths.delay, axis=1).max()), float(channel.delay_spread(paths).max())
    )


@picture("The share of places and mountings below each level, for clustered and spread plates")
def by_hand(scene: Scene, paper: Layout, spread: Layout) -> Axes:
    ax, shares = (
        chart("Effective level (dBm)", "Outage probability (%)"),
        np.geomspace(0.2, 100, 120),
    )
    for layout, degrees, name, colour, look in [
        (paper, 0, "Algorithm 4, exact aim", FLEXIBLE, "-"),
        (paper, 1, "Algorithm 4, errors of 1°", FLEXIBLE, ":"),
        (spread, 0, "spread, exact aim", OURS, "-"),
        (spread, 0.5, "spread, errors of 0.5°", OURS, "--"),
        (spread, 1, "spread, errors of 1°", OURS, ":"),
    ]:
        levels = np.percentile(mounted_levels(scene, layout, degrees)[1], shares)
        ax.semilogy(levels, shares, color=colour, ls=look, label=name)
    ax.axhline(5, color=INK, lw=0.8)
    ax.set(xlim=(-92, -68), ylim=(0.2, 100))
    ax.set_yticks([1, 5, 20, 100], ["1", "5", "20", "100"])
    key(ax)
    return ax
