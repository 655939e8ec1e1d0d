"""Chapter 10's drawings: where better layouts gain, and the search, the guarantee and the bound."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from flexreflector import flexible, model, movable, received_power, to_dbm, worst_case
from flexreflector.checks import Array, Combine, Pair
from flexreflector.examples import SITE_D
from flexreflector.plot import FLEXIBLE, MOVABLE, OURS
from flexreflector.scene import Layout
from flexreflector.solver.bound import upper_bound

from . import stored
from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TX
from .plans import EXPECTED, colour_in, draw_area, plan, power_map, worst_text
from .sketching import chart, dot, fill, key, length, line, minus, note, sketch
from .widgets import Explorer, Slider

CORNERS = SITE_D.target.corners
# White, but not the paper's colour, so that it stays white on a map in the dark theme.
ON_MAP = "#fefefe"
WORST = "Worst expected power (dBm)"


def site_d_maps(panels: Mapping[str, tuple[Layout, Combine]], levels: Pair) -> list[Axes]:
    """Half panels on one colour scale, which stands under the last two."""
    axes = []
    for index, (name, (layout, combine)) in enumerate(panels.items()):

        def dbm(at: Array, layout: Layout = layout, combine: Combine = combine) -> Array:
            return to_dbm(received_power(SITE_D, layout, at, combine=combine))

        title = f"{name}\nworst: {worst_text(SITE_D, layout, combine)}"
        axes.append(ax := plan((50, 150, -175, -125), title, half=True))
        bar = f"{combine.capitalize()} power (dBm)" if index >= len(panels) - 2 else ""
        colour_in(ax, CORNERS, dbm, levels, bar)
    return axes


@picture("The paper's layouts have a dark near right corner. With the same plates, ours have none.")
def four_maps() -> list[Axes]:
    panels: dict[str, tuple[Layout, Combine]] = {
        "Algorithm 2, seven movable": (movable.many_for_area(SITE_D), "expected"),
        "Ours, seven movable": (stored.layout(7, rotate=False), "expected"),
        "Algorithm 4, six flexible": (flexible.many_for_area(SITE_D), "expected"),
        "Ours, six flexible": (stored.layout(6), "expected"),
    }
    axes = site_d_maps(panels, (-80, -71))
    for ax in axes[::2]:
        dot(ax, CORNERS[2], color=RX, mfc="none", mec=RX, mew=2, ms=15, clip_on=False)
    return axes


@picture("Algorithm 4's lobes are evenly spaced. Ours part on the left, and crowd on the right.")
def our_layout() -> list[Axes]:
    walked, panels = np.linspace(0, 150, 301), []
    points = np.column_stack([np.interp(walked, [0, 100, 150], part) for part in CORNERS[:3].T])
    for title, layout, colour in [
        ("Algorithm 4", flexible.many_for_area(SITE_D), FLEXIBLE),
        ("Ours", stored.layout(6), OURS),
    ]:
        ax = chart("Distance along the far and right sides (m)", "Array factor", title, height=2.3)
        factors = model.array_factor(SITE_D, layout.x, layout.omega, points[:, None])
        for factor in factors.T:
            ax.fill_between(walked, factor, color=BEAM, alpha=0.3, lw=0)
            ax.plot(walked, factor, color=LOBE, lw=0.7)
        ax.plot(walked, total := factors.sum(axis=1), color=colour, lw=2.4)
        dot(ax, (150, total[-1]), color=RX, ms=8, clip_on=False)
        note(ax, (150, total[-1]), f"{total[-1]:.2f}", 7, 0, ha="left", color=RX)
        note(ax, (50, 1.3), "far side", fontsize=10)
        note(ax, (125, 1.3), "right side", fontsize=10)
        ax.set(xlim=(0, 168), ylim=(0, 1.45), xticks=[0, 50, 100, 150], yticks=[0, 0.5, 1])
        panels.append(ax)
    return panels


def _probed(x: Array, omega: Array, probes: Array) -> Array:
    """The level at each probe (first axis), for turns that have the plates on their last axis."""
    places = probes.reshape(-1, *[1] * omega.ndim, 2)
    return to_dbm(model.plate_power(SITE_D, x, omega, places).sum(axis=-1))


@picture("As all the plates turn, one corner rises and another sinks. They cross at the best turn.")
def nudge() -> Axes:
    layout, degrees = flexible.many_for_area(SITE_D), np.linspace(-0.3, 1.2, 151)
    ax = chart("Extra turn of every plate (degrees)", EXPECTED, height=2.8)
    levels = _probed(layout.x, layout.omega + np.radians(degrees)[:, None], CORNERS[[2, 0]])
    ax.plot(degrees, levels.min(axis=0), color=OURS, lw=6, alpha=0.4, label="the worse one")
    ax.plot(degrees, levels[0], color=RX, label="near right corner")
    ax.plot(degrees, levels[1], color=TX, label="far left corner")
    dot(ax, (0, np.interp(0, degrees, levels[0])), "Algorithm 4", 36, -7)
    key(ax, 3)
    return ax


@picture("The worst power against two plates' turns has two separate peaks, with a valley between.")
def two_peaks() -> Axes:
    layout = flexible.many_for_area(SITE_D)
    first, second = np.meshgrid(np.linspace(12.5, 19.5, 60), np.linspace(9.5, 17.5, 60))
    omega = np.tile(layout.omega, (*first.shape, 1))
    omega[..., 0], omega[..., 1] = np.radians(first), np.radians(second)
    probes = np.concatenate(np.linspace(CORNERS, np.roll(CORNERS, 1, axis=0), 16))
    worst = _probed(layout.x, omega, probes).min(axis=0)
    ax = chart("Turn of plate 1 (degrees)", "Turn of plate 2 (degrees)", height=3.3)
    extent = first.min(), first.max(), second.min(), second.max()
    image = ax.imshow(worst, origin="lower", extent=extent, aspect="auto", vmin=-88)
    image.set_interpolation("bilinear")
    ax.figure.colorbar(image, ax=ax, label=WORST, extend="min")
    ax.grid(False)
    for side, name in (first > second + 1, "one peak"), (first < second + 1, "another"):
        top = np.where(side, worst, -np.inf).argmax()
        dot(ax, (first.flat[top], second.flat[top]), color=RX, ms=8)
        note(ax, (first.flat[top], second.flat[top]), name, 0, 13)
    return ax


@picture("A curve can sag between two samples, but no farther than a parabola that we can compute.")
def sagging() -> list[Axes]:
    ax = sketch((-0.2, 1.45, -0.3, 1.0), "Along a line", half=True)
    t = np.linspace(0, 1, 60)
    chord, sag = 0.62 + 0.2 * t, 4 * t * (1 - t)
    ax.plot(t, chord - 0.4 * sag, color=MUTED, ls=":")
    ax.plot(t, chord - 0.33 * sag * (0.75 + 0.25 * np.sin(5 * t)), color=LOBE, lw=2)
    line(ax, (0, 0.62), (1, 0.82), ls="--", lw=1)
    length(ax, (0.5, 0.72), (0.5, 0.32), "$K/8$", 15, 10)
    length(ax, (0, 0.62), (0, 0.22), "$K/8$", -14, 0)
    line(ax, (-0.1, 0.22), (1, 0.22), color=PLATE, lw=2)
    note(ax, (1, 0.22), "floor", 5, 0, ha="left", color=PLATE)
    note(ax, (0.85, 0.5), "deepest\nsag", 8, -2, ha="left", color=MUTED, fontsize=9.5)
    note(ax, (0.2, 0.57), "$g$", color=LOBE)
    length(ax, (0, -0.05), (1, -0.05), "one step", 0, -10)
    for end in (0, 0.62), (1, 0.82):
        dot(ax, end, "sample")
    return [ax, draw_tent(sketch((-0.2, 1.45, -0.3, 1.0), "Over a triangle", half=True))]


def draw_tent(ax: Axes) -> Axes:
    """A sheet that sags from three posts, seen at a slant, and a level floor under it."""
    feet, posts = np.array([(0, -0.1), (0.75, -0.2), (1.1, 0.0)]), np.array([0.72, 0.85, 0.9])
    tops = feet + np.outer(posts, (0, 1))
    fill(ax, feet, MUTED, 0.25)
    fill(ax, feet + (0, 0.3), PLATE, 0.35)
    t = np.linspace(0, 1, 30)[:, None]
    for i, j in (0, 1), (1, 2), (2, 0):
        line(ax, feet[i], tops[i], color=MUTED, lw=1)
        line(ax, tops[i], tops[j], ls="--", lw=0.8)
        edge = (1 - t) * tops[i] + t * tops[j] - 4 * t * (1 - t) * (0, 0.16)
        line(ax, *edge, color=LOBE, lw=2)
        dot(ax, tops[i])
        note(ax, feet[i], rf"$\mathbf{{v}}_{i + 1}$", *((-4, -9), (0, -9), (11, -3))[i])
    length(ax, tops[0] - (0.06, 0), feet[0] + (-0.06, 0.3), r"$\frac{2}{9}K$", -14, 0)
    note(ax, feet[2] + (0, 0.3), "floor", 5, 0, ha="left", color=PLATE)
    note(ax, (0.45, 0.4), "$g$", color=LOBE)
    return ax


@picture(
    "Triangles tile site D. They are large where the power is high, and small where it is low."
)
def tiling(layout: Layout, triangles: ArrayLike) -> Axes:
    ax = power_map(SITE_D, layout, (-80, -69))
    mesh = PolyCollection(list(np.asarray(triangles)), fc="none", ec=ON_MAP, lw=0.25)
    # As lines, thousands of triangles would make the page too large.
    mesh.set_rasterized(True)
    ax.add_collection(mesh)
    return ax


@picture("With weights spread along the far and right sides, no single plate can score highly.")
def weighing(places: Array, weights: Array) -> list[Axes]:
    draw_area(ground := plan((35, 170, -200, -105), "The weights", half=True), CORNERS)
    for place, weight in zip(places, weights, strict=True):
        dot(ground, place, color=OURS, ms=36 * np.sqrt(weight))
    dot(ground, CORNERS[1], color=RX, mfc="none", mec=RX, mew=1.5, ms=20)
    ax = chart("Turn ω (degrees)", "Score (dBm)", "One plate at x = 0", half=True, height=2.75)
    degrees = np.linspace(3, 30, 400)
    watts = model.plate_power(SITE_D, 0, np.radians(degrees)[:, None], places)
    corner = model.plate_power(SITE_D, 0, np.radians(degrees), CORNERS[1])
    ax.plot(degrees, to_dbm(corner), color=RX, label="ringed corner")
    ax.plot(degrees, to_dbm(watts @ weights), color=OURS, lw=2, label="all eight")
    ax.set_ylim(-92, -74)
    key(ax)
    return [ground, ax]


@picture("From six plates up, our layouts are close under the bound. The paper's lie well below.")
def power_against_count(paper_2: Layout, paper_4: Layout) -> list[Axes]:
    panels = []
    for rotate, paper, colour in (False, paper_2, MOVABLE), (True, paper_4, FLEXIBLE):
        title, counts = "Flexible plates" if rotate else "Movable plates", list(stored.COUNTS)
        panels.append(ax := chart("Number of plates", WORST, title, half=True))
        ours = [worst_case(SITE_D, stored.layout(n, rotate=rotate)).dbm for n in counts]
        bounds = [upper_bound(SITE_D, n, rotate=rotate) for n in counts]
        ax.fill_between(counts, bounds, -70, color=MUTED, alpha=0.25, lw=0)
        ax.plot(counts, bounds, color=INK, ls="--")
        ax.plot(counts, ours, "o-", color=OURS, ms=4)
        at, name = (len(paper), worst_case(SITE_D, paper).dbm), f"Algorithm {4 if rotate else 2}"
        dot(ax, at, name, 38, -3, color=colour, marker="s", ms=8)
        note(ax, (5.6, -72), "impossible")
        note(ax, (counts[1], ours[1]), "ours", 18, -8, color=OURS)
        ax.set(xlim=(2.8, 12.2), ylim=(-89, -70), yticks=range(-88, -70, 4))
    return panels


@picture("On every random site the search gains on the paper's algorithm, mostly by 1 to 4 dB.")
def gains_elsewhere(gains: Mapping[str, Sequence[float]], site_d: Mapping[str, float]) -> Axes:
    """Both are in dB, for "movable" and for "flexible" plates."""
    ax = chart("Gain of the search (dB)", "", height=2.3)
    for row, (kind, colour) in enumerate([("movable", MOVABLE), ("flexible", FLEXIBLE)]):
        # Neighbours take turns at five heights, so that no dot hides another.
        heights = row + 0.1 * (np.arange(len(gains[kind])) * 2 % 5 - 2)
        ax.plot(np.sort(gains[kind]), heights, "o", color=colour, ms=5)
        ax.plot([np.median(gains[kind])] * 2, [row - 0.33, row + 0.33], color=INK, label="median")
        ax.plot(site_d[kind], row + 0.36, "v", color=OURS, ms=8, label="site D")
    ax.set_yticks([0, 1], ["over\nAlgorithm 2", "over\nAlgorithm 4"])
    ax.set(xlim=(0, 5), ylim=(-0.5, 1.55))
    ax.grid(False, axis="y")
    key(ax)
    return ax


@cache
def _guaranteed(count: int) -> float:
    return worst_case(SITE_D, stored.layout(count)).guaranteed_dbm


@picture("The power over site D from the fewest stored plates that reach the required level.")
def _fewest(required: float) -> Axes:
    count = next(count for count in stored.COUNTS if _guaranteed(count) >= required)
    title = minus(f"{count} plates guarantee {_guaranteed(count):.1f} dBm")
    return power_map(SITE_D, stored.layout(count), (-86, -70), title)


def required_level() -> Explorer:
    levels = [-88, -85, -82, -80, -78, -77, -76, -75, -74, -73.5, -73, -72.5]
    required = Slider("Required level", levels, "{} dBm", 4)
    return Explorer("the fewest plates for a level", _fewest, required)
