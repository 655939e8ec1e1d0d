"""Chapter 13's drawings: the plates' phasors, the fades that they make, and three remedies."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flexreflector import ModelWarning, band_power, flexible, model, received_power, to_dbm
from flexreflector.checks import Array, Combine
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.plot import FIXED, FLEXIBLE, MOVABLE, OURS, POWER
from flexreflector.scene import SPEED_OF_LIGHT, Layout, Scene
from flexreflector.targets import Rectangle, scatter

from . import stored
from .chapter10 import CORNERS, site_d_maps
from .drawing import picture
from .palette import INK, MUTED, PLATE, RX, TX
from .plans import colour_in, plan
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
    minus,
    note,
    plate,
    rail,
    right_angle,
    sketch,
)

LEVELS = (-88.0, -68.0)
# In µ√W. Side lobes stay below it, and numbering their phasors would crowd the drawing.
STRONG = 2


@picture("Smooth maps of the expected power, beside true maps that are crossed by deep fades.")
def streaks() -> list[Axes]:
    layouts = {"Algorithm 4": flexible.many_for_area(SITE_D), "Ours": stored.layout(6)}
    ways: dict[Combine, str] = {"expected": "expected", "coherent": "coherent"}
    panels = {
        f"{name}, {words}": (layout, way)
        for name, layout in layouts.items()
        for way, words in ways.items()
    }
    return site_d_maps(panels, LEVELS)


def phasors(scene: Scene, layout: Layout, at: ArrayLike) -> Array:
    """The plates' phasors in √W, in the layout's order."""
    path = model.tx_distance(scene, layout.x) + model.rx_distance(layout.x, at)
    lobes = model.electrical_width(scene) * model.deflection(scene, layout.x, layout.omega, at)
    size = np.sqrt(model.plate_power(scene, layout.x, layout.omega, at)) * np.sign(np.sinc(lobes))
    return np.asarray(size * np.exp(-2j * np.pi * path / scene.wavelength))


def _star(ax: Axes, waves: Array, x: float) -> None:
    """Phasors from a common origin at (x, 0), the strongest level, over the size of their sum."""
    strongest = waves[np.abs(waves).argmax()]
    for number, wave in enumerate(waves * abs(strongest) / strongest, start=1):
        tip, size = np.array([wave.real, wave.imag]), abs(wave)
        if size < STRONG:
            line(ax, (x, 0), (x, 0) + tip, color=MUTED, lw=1.6)
        else:
            arrow(ax, (x, 0), (x, 0) + tip, PLATE, lw=1.8)
            note(ax, (x, 0) + tip, str(number), *7 * tip / size, color=PLATE)
    dot(ax, (x, 0), ms=4)
    bar = (x, -3), (x + abs(waves.sum()), -3)
    line(ax, *bar, color=RX, lw=5, solid_capstyle="butt")
    note(ax, bar[0], "sum", -4, 0, ha="right", color=RX, fontsize=10)


@picture("Along a walk the power swings about its mean, as six phasors line up and then cancel.")
def walk() -> list[Axes]:
    layout, x = flexible.many_for_area(SITE_D), np.linspace(88, 125, 500)
    points = np.column_stack([x, np.full_like(x, -150)])
    ax = chart("Receiver's x (m), at y = −150 m", POWER, height=2.6)
    coherent = to_dbm(received_power(SITE_D, layout, points, combine="coherent"))
    ax.plot(x, to_dbm(received_power(SITE_D, layout, points)), "--", color=FIXED, label="expected")
    ax.plot(x, coherent, color=RX, label="coherent")
    stars = sketch((0, 33, -3.8, 4))
    for name, stop, origin in ("A", 92.3, 2.6), ("B", 109, 14.6), ("C", 117.3, 27.6):
        level = np.interp(stop, x, coherent)
        dot(ax, (stop, level), name, 10, 6 if name == "A" else -6)
        _star(stars, 1e6 * phasors(SITE_D, layout, (stop, -150)), origin)
        note(stars, (origin + 2.2 * (name != "C"), 3.2), minus(f"{name}: {level:.0f} dBm"))
    ax.set_ylim(-104, -68)
    key(ax)
    return [ax, stars]


@picture("The path through the second of two plates is longer on the way in and shorter going out.")
def two_paths() -> Axes:
    rail(ax := sketch((-3.4, 9.4, -4.4, 1.3)))
    theta_t, theta_r, apart = 0.42, 0.75, 4.0
    first, second = np.zeros(2), np.array([apart, 0])
    for centre in first, second:
        plate(ax, centre[0], (theta_r - theta_t) / 2, 1.2)
        arrow(ax, centre + 4.2 * heading(-theta_t), centre, TX, lw=1)
        arrow(ax, centre, centre + 5.2 * heading(theta_r), RX, lw=1)
    longer = second + apart * np.sin(theta_t) * heading(-theta_t)
    shorter = apart * np.sin(theta_r) * heading(theta_r)
    line(ax, second, longer, color=TX, lw=4)
    line(ax, first, shorter, color=RX, lw=4)
    line(ax, first, longer, color=TX, ls=":", lw=1)
    line(ax, second, shorter, color=RX, ls=":", lw=1)
    right_angle(ax, longer, first, second, 0.25)
    right_angle(ax, shorter, first, second, 0.25)
    note(ax, (second + longer) / 2, r"$s\,\sin\theta_t$", 24, -22, color=TX)
    note(ax, shorter * 0.75, r"$s\,\sin\theta_r$", -17, -14, color=RX)
    line(ax, first, (0, -3.6), color=MUTED, ls="--", lw=0.8)
    angle(ax, first, 2.6, (-theta_t, 0), r"$\theta_t$")
    angle(ax, first, 3.1, (0, theta_r), r"$\theta_r$")
    length(ax, (0, 0.7), (apart, 0.7), "$s$", 0, 8)
    note(ax, 4.2 * heading(-theta_t), "from Tx", -12, -8, color=TX)
    note(ax, second + 5.2 * heading(theta_r), "to Rx", 12, -8, color=RX)
    return ax


def averaging_error(layout: Layout, side: float) -> float:
    """In dB, how far the coherent mean over a square of this side (m) is from the expected mean.

    It is the level that 95 % of 200 squares spread over site D stay within.
    """
    offsets = scatter(Rectangle((0, 0), (side, side)), 400)
    points = scatter(SITE_D.target, 200)[:, None] + offsets
    coherent = received_power(SITE_D, layout, points, combine="coherent").mean(axis=1)
    expected = received_power(SITE_D, layout, points).mean(axis=1)
    return float(np.quantile(np.abs(10 * np.log10(coherent / expected)), 0.95))


@picture("The mean over a square nears the expected power only once the square is metres wide.")
def averaging(sides: Sequence[float], errors: Mapping[str, Sequence[float]]) -> Axes:
    ax = chart("Side of the square (m)", "Error (dB)", height=2.7)
    for (name, error), colour in zip(errors.items(), (MOVABLE, FLEXIBLE, OURS), strict=True):
        ax.semilogx(sides, error, "o-", ms=4, color=colour, label=name)
    ax.axhline(1.5, color=INK, ls=":", lw=1)
    ax.set_xticks(sides, [f"{side:g}" for side in sides])
    ax.minorticks_off()
    key(ax, 3)
    return ax


@picture("Algorithm 3's five phasors point every way. After small shifts they lie in one line.")
def in_step(shifted: Layout) -> list[Axes]:
    panels = []
    for name, layout in ("Algorithm 3", flexible.many_for_point(SITE_A, 5)), ("In phase", shifted):
        waves = phasors(SITE_A, layout, SITE_A.target.center)
        title = minus(f"{name}: {to_dbm(abs(waves.sum()) ** 2):.1f} dBm")
        ax = sketch((-0.5, 5.3, -1.15, 0.8), title, half=True)
        waves *= np.exp(-1j * np.angle(waves.sum())) / np.abs(waves).max()
        total = head_to_tail(ax, waves, PLATE, None).real
        arrow(ax, (0, -0.15 * (total > 4)), (total, -0.15 * (total > 4)), RX, lw=2.4)
        panels.append(ax)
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


def weakest_band_means(layout: Layout, bandwidth: float, *, trials: int) -> Array:
    """The least mean over the band in site D, in dBm, for each of some random sets of phases.

    It samples 4000 places, and holds the amplitudes constant across the band.
    """
    points = scatter(SITE_D.target, 4000)[:, None]
    waves = phasors(SITE_D, layout, points)
    paths = model.tx_distance(SITE_D, layout.x) + model.rx_distance(layout.x, points)
    overlap = np.sinc(bandwidth * (paths[:, :, None] - paths[:, None]) / SPEED_OF_LIGHT)
    pairs = waves[:, :, None] * waves[:, None].conj() * overlap
    errors = np.exp(2j * np.pi * np.random.default_rng(0).random((trials, len(layout))))
    means = np.einsum("tm,pmn,tn->tp", errors, pairs, errors.conj(), optimize=True).real
    return to_dbm(means.min(axis=1))


@picture("A 20 MHz band leaves a tight cluster's fades, but fills those of spread plates.")
def bands(spread: Layout) -> list[Axes]:
    cluster, panels = flexible.many_for_area(SITE_D), []
    for name, layout, megahertz in [
        ("Algorithm 4", cluster, 20),
        ("Algorithm 4", cluster, 640),
        ("Spread plates", spread, 0),
        ("Spread plates", spread, 20),
    ]:

        def dbm(at: Array, layout: Layout = layout, band: float = megahertz * 1e6) -> Array:
            # A mean over a band is smooth and slow to find, so a coarser grid serves.
            return to_dbm(band_power(SITE_D, layout, at[::2, ::2] if band else at, band))

        title = f"{name}, {megahertz} MHz" if megahertz else f"{name}, one frequency"
        panels.append(ax := plan((50, 150, -175, -125), title, half=True))
        colour_in(ax, CORNERS, dbm, LEVELS, POWER if layout is spread else "")
    return panels
