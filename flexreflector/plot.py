"""Pictures of a layout, and the one figure style that the book and the report share."""

import io
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import patches, patheffects, style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from .checks import Array, Combine
from .coverage.power import received_power, to_dbm
from .coverage.worst import sampled_dbm
from .scene import Layout, Scene, require_layout
from .targets import Point, Several

__all__ = ["coverage_map", "power_cdf"]

# Okabe and Ito's colour-blind-safe palette. Each scheme keeps its colour throughout.
FIXED, ROTATABLE, MOVABLE, FLEXIBLE = "#777777", "#CC79A7", "#0072B2", "#D55E00"
OURS, SIGNAL, SKY, INK = "#009E73", "#E69F00", "#56B4E9", "#111111"
POWER = "Received power (dBm)"
BOX = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])

# matplotlib's settings are global, so two threads must not swap them at once.
_STYLE_LOCK = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """matplotlib's defaults in place of the user's settings. It is also a decorator."""
    with _STYLE_LOCK, style.context("default"):
        yield


class Picture(Figure):
    """A figure that shows itself in a notebook without pyplot's global state."""

    # Ticks and their labels are made when the figure is drawn, from the settings of that moment.
    @house_style()
    def draw(self, renderer: Any) -> None:
        super().draw(renderer)

    @house_style()
    def savefig(self, *arguments: Any, **options: Any) -> None:
        super().savefig(*arguments, **options)

    def show(self, warn: bool = True) -> None:
        """Display the picture: in the notebook if there is one, else in a window."""
        ipython = sys.modules.get("IPython")
        if ipython and hasattr(ipython.get_ipython(), "kernel"):
            ipython.display.display(self)
            return
        from matplotlib import pyplot

        window = pyplot.figure(figsize=tuple(self.get_size_inches())).canvas
        window.figure = self
        self.set_canvas(window)
        pyplot.show()

    @house_style()
    def encoded(self, kind: str = "png", dpi: int = 100, **options: Any) -> bytes:
        buffer = io.BytesIO()
        self.set_dpi(dpi)
        # savefig would draw everything twice, and a slider has to wait for it.
        getattr(FigureCanvasAgg(self), f"print_{kind}")(buffer, **options)
        return buffer.getvalue()

    def _repr_png_(self) -> bytes:
        return self.encoded()

    def __repr__(self) -> str:
        return "<picture>"


@house_style()
def canvas(
    rows: int = 1, columns: int = 1, *, height: float = 3.6, **options: Any
) -> tuple[Picture, list[Axes]]:
    figure = Picture(figsize=(7.4, height), layout="compressed", facecolor="white")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def label(ax: Axes, x: str, y: str, title: str = "") -> None:
    ax.set(xlabel=x, ylabel=y)
    ax.set_title(title, fontsize=10)
    ax.grid(alpha=0.25)


def label_map(ax: Axes, title: str = "") -> None:
    ax.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    ax.set_title(title, fontsize=10)
    ax.ticklabel_format(useOffset=False, style="plain")


def legend(figure: Figure, columns: int = 3) -> None:
    """One legend under all the panels, where it cannot cover the data."""
    entries = {
        name: handle
        for ax in figure.axes
        for handle, name in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
    )


def shade(
    ax: Axes,
    corners: Array,
    values_at: Callable[[Array], Array],
    limits: tuple[float, float] | None = None,
    pixels: int = 400,
) -> AxesImage:
    """Colour the inside of an outline by a function of position."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    counts = np.maximum(pixels * (high - low) / (high - low).max(), 8).astype(int)
    x, y = (np.linspace(*axis) for axis in zip(low, high, counts, strict=True))
    values = np.maximum(values_at(np.stack(np.meshgrid(x, y), axis=-1)), -300)
    bottom, top = limits or (max(values.min(), values.max() - 30), values.max())
    extent = low[0], high[0], low[1], high[1]
    image = ax.imshow(values, origin="lower", extent=extent, vmin=bottom, vmax=top)
    image.set_clip_path(ax.add_patch(patches.Polygon(corners, fill=False, color=INK, lw=0.8)))
    label_map(ax)
    return image


def surroundings(scene: Scene) -> Array:
    """The outline to map: the target, or a box round it if it is a point or has several parts."""
    target = scene.target
    if isinstance(target, Point):
        return np.asarray(target.corners + BOX * (2, 1) * target.y / 12)
    if not isinstance(target, Several):
        return target.corners
    low, high = target.corners.min(axis=0), target.corners.max(axis=0)
    border = min(max((high - low).max(), -high[1]) / 10, -high[1] / 2)
    return np.asarray((low + high) / 2 + BOX * ((high - low) / 2 + border))


def mark_parts(ax: Axes, target: Several) -> None:
    """In white on black, which shows on any colour."""
    halo = [patheffects.withStroke(linewidth=3, foreground=INK)]
    for part in target:
        if isinstance(part, Point):
            ax.plot(*part.center, "o", color="white", markeredgecolor=INK)
        else:
            ax.add_patch(patches.Polygon(part.corners, fill=False, ec="white", path_effects=halo))


def draw_cdf(ax: Axes, dbm: Array, **look: Any) -> None:
    shares = np.concatenate([[0], np.geomspace(1e-4, 0.02, 60), np.linspace(0.022, 1, 300)])
    ax.plot(np.quantile(np.maximum(dbm, -300), shares), 100 * shares, **look)
    label(ax, POWER, "Share of the target below (%)")


@contextmanager
def _drawing_on(ax: Axes | None) -> Iterator[tuple[Figure, Axes]]:
    """The caller's axes in the caller's style, or new ones in ours."""
    if ax is None:
        with house_style():
            picture, (own,) = canvas()
            yield picture, own
        return
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}")
    yield ax.figure.figure, ax  # the outer one, for axes in a subfigure


def coverage_map(
    scene: Scene, layout: Layout, *, combine: Combine = "expected", ax: Axes | None = None
) -> Figure:
    """A map of the received power over the target, or round it if it is a point or a list.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    combine : "expected", "coherent" or "assured"
        How the plates add up; see `received_power`.
    ax : matplotlib Axes, optional
        Where to draw. Without it a new figure is made.

    Returns
    -------
    matplotlib Figure
        Metres on both axes, and dBm in colour.

    Examples
    --------
    >>> plot.coverage_map(SITE_D, movable.many_for_area(SITE_D)).axes[0].get_xlabel()
    'x (m)'
    """
    require_layout(scene, layout)

    def dbm(points: Array) -> Array:
        return to_dbm(received_power(scene, layout, points, combine=combine))

    with _drawing_on(ax) as (figure, axes):
        image = shade(axes, surroundings(scene), dbm)
        if isinstance(scene.target, Several):
            mark_parts(axes, scene.target)
        axes.figure.colorbar(image, ax=axes, label=POWER, extend="min")
    return figure


def power_cdf(
    scene: Scene,
    layouts: Mapping[Any, Layout],
    *,
    combine: Combine = "expected",
    ax: Axes | None = None,
) -> Figure:
    """For each named layout, the share of the target that lies below each level of power.

    Parameters
    ----------
    scene : Scene
    layouts : dict of Layout
        Each key is a label in the legend.
    combine : "expected", "coherent" or "assured"
        How the plates add up; see `received_power`.
    ax : matplotlib Axes, optional
        Where to draw. Without it a new figure is made.

    Returns
    -------
    matplotlib Figure
        Per cent of the places of `scatter`, against dBm.

    Examples
    --------
    >>> len(plot.power_cdf(SITE_D, {"Algorithm 2": movable.many_for_area(SITE_D)}).axes[0].lines)
    1
    """
    if not isinstance(layouts, Mapping) or not layouts:
        raise ValueError('layouts must map one or more names to layouts, as in {"mine": layout}')
    samples = {name: sampled_dbm(scene, layout, combine) for name, layout in layouts.items()}
    colours = cycle([MOVABLE, FLEXIBLE, OURS, ROTATABLE, SIGNAL, SKY, FIXED])
    with _drawing_on(ax) as (figure, axes):
        for name, dbm in samples.items():
            literal = str(name).replace("$", r"\$")
            # matplotlib leaves a label that begins with an underscore out of the legend.
            if literal.startswith("_"):
                literal = "\u200b" + literal
            draw_cdf(axes, dbm, label=literal, color=next(colours))
        if ax is None:
            legend(figure)
        else:
            axes.legend()
    return figure
