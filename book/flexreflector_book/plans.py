"""A site seen from above: its ends, its plates, their lobes and the power on the ground."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from flexreflector import model
from flexreflector.checks import Array, Combine, Pair
from flexreflector.coverage.power import received_power, to_dbm
from flexreflector.coverage.worst import worst_case
from flexreflector.plot import POWER, shade
from flexreflector.scene import Layout, Scene, flattened
from flexreflector.targets import Point

from .drawing import HALF, WHOLE, panel
from .palette import BEAM, LOBE, MUTED, RX, TX
from .sketching import (
    HALO,
    arrow,
    fill,
    heading,
    line,
    minus,
    note,
    plate,
    rail,
    receiver,
    sketch,
    transmitter,
)

EXPECTED = "Expected power (dBm)"


def plan(window: Sequence[float], title: str = "", *, half: bool = False) -> Axes:
    """A panel with axes in metres that shows (left, right, bottom, top)."""
    left, right, bottom, top = window
    width = HALF if half else WHOLE
    height = min((width - 0.9) * (top - bottom) / (right - left), 4.2)
    ax = panel(width, height + 0.65 + 0.22 * len(title.splitlines()))
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", title=title)
    ax.set(xlabel="x (m)", ylabel="y (m)")
    return ax


def draw_site(ax: Axes, scene: Scene, *, tx_dy: float = 5) -> None:
    """The rail, the target, and the transmitter with its name `tx_dy` points higher."""
    line(ax, (scene.rail[0], 0), (scene.rail[1], 0), color=MUTED)
    transmitter(ax, scene.tx, dy=tx_dy)
    if isinstance(scene.target, Point):
        receiver(ax, scene.target.center)
    else:
        draw_area(ax, scene.target.corners)


def draw_area(ax: Axes, corners: Array) -> None:
    ax.add_patch(patches.Polygon(corners, fill=False, ec=RX, lw=1.4, path_effects=HALO, zorder=4))


def lobe(scene: Scene, x: float, omega: float, reach: float) -> Array:
    """The wedge of a plate's main lobe, as a triangle: the plate, the left edge, the right edge."""
    sines = np.sin(model.incidence_angle(scene, x) + omega) + model.lobe_edge(scene) * np.r_[-1, 1]
    return np.vstack([(x, 0), (x, 0) + reach * heading(omega + np.arcsin(np.clip(sines, -1, 1)))])


def draw_lobe(ax: Axes, scene: Scene, x: float, omega: float = 0, reach: float = 400) -> None:
    fill(ax, wedge := lobe(scene, x, omega, reach), BEAM, 0.3)
    line(ax, *wedge[[1, 0, 2]], color=LOBE, lw=0.7)


def colour_in(
    ax: Axes, corners: Array, values_at: Callable[[Array], Array], limits: Pair, bar: str = POWER
) -> AxesImage:
    """Colour an outline by a function of position, with a scale called `bar` unless that is ""."""
    view = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim(), "title": ax.get_title()}
    image = shade(ax, corners, values_at, limits, 480)
    ax.set(**view)
    if bar:
        figure = ax.figure.figure
        figure.set_figheight(figure.get_figheight() + 0.65)
        scale = figure.colorbar(
            image, ax=ax, label=bar, location="bottom", aspect=32, extend="both"
        )
        scale.locator = MaxNLocator("auto", steps=[1, 2, 5, 10])  # steps of 2.5 crowd the labels
    return image


def power_map(
    scene: Scene,
    layout: Layout,
    limits: Pair,
    title: str = "",
    *,
    combine: Combine = "expected",
    window: Sequence[float] | None = None,
    half: bool = False,
) -> Axes:
    """The power in dBm over the target, or over all the ground in a `window` round the site."""
    if window is None:
        outline = scene.target.corners
        (left, bottom), (right, top) = outline.min(axis=0), outline.max(axis=0)
        ax = plan((left, right, bottom, top), title, half=half)
    else:
        left, right, bottom, _ = window
        outline = np.array([(left, bottom), (right, bottom), (right, -0.01), (left, -0.01)])
        draw_site(ax := plan(window, title, half=half), scene)
        for x, omega in zip(layout.x, layout.omega, strict=True):
            plate(ax, x, omega, scene.plate.width if len(layout) > 1 else (right - left) / 14)

    def dbm(points: Array) -> Array:
        return to_dbm(received_power(scene, layout, points, combine=combine))

    colour_in(ax, outline, dbm, limits, f"{combine.capitalize()} power (dBm)")
    return ax


def close_up(scene: Scene, layout: Layout, title: str = "", *, half: bool = False) -> Axes:
    """The plates to scale, numbered in the layout's order, each with its ray in and its ray out."""
    span = np.ptp(layout.x) + 3 * scene.plate.width
    middle, depth = (layout.x.min() + layout.x.max()) / 2, span / (2.6 if half else 4.5)
    window = middle - 0.55 * span, middle + 0.65 * span, -1.35 * depth, 0.4 * depth
    rail(ax := sketch(window, title, half=half))
    for number, (x, omega) in enumerate(zip(layout.x, layout.omega, strict=True), start=1):
        incoming = model.incidence_angle(flattened(scene), x)
        line(ax, (x, 0) + depth * heading(-incoming), (x, 0), color=TX, lw=0.7, ls="--")
        arrow(ax, (x, 0), (x, 0) + depth * heading(incoming + 2 * omega), RX, lw=1)
        plate(ax, x, omega, scene.plate.width)
        note(ax, (x, 0), str(number), 0, 13, fontsize=10)
    bar = 10 ** np.floor(np.log10(span / 2))
    start = np.array([window[0] + 0.02 * span, -1.3 * depth])
    line(ax, start, start + (bar, 0), lw=2)
    note(ax, start + (bar / 2, 0), f"{bar:g} m", 0, 8, fontsize=9.5)
    return ax


def worst_text(scene: Scene, layout: Layout, combine: Combine = "expected") -> str:
    dbm = worst_case(scene, layout, combine=combine).dbm
    return minus(f"{dbm:.1f} dBm") if np.isfinite(dbm) else "a null"
