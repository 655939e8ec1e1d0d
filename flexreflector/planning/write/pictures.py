"""The report's pictures, in metres on the ground, with north up."""

import base64
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from ...plot import (
    FLEXIBLE,
    INK,
    MOVABLE,
    OURS,
    ROTATABLE,
    SIGNAL,
    Picture,
    canvas,
    house_style,
    label,
    label_map,
    legend,
)
from ...town.buildings import outwards, parts_of
from ..findings import Facade, Findings, Handover
from ..site import Site, Survey
from .phrases import letter

# The maps' colours span this many dB below the strongest place.
DEPTH_DB = 40
INCHES = 3.9  # each picture's width: half a page, and legible on a phone


class Captioned(NamedTuple):
    picture: Picture
    caption: str

    @property
    def base64(self) -> str:
        return base64.b64encode(self.picture.encoded(dpi=170)).decode()


def _panel(height: float) -> tuple[Picture, Axes]:
    figure, (ax,) = canvas()
    figure.set_size_inches(INCHES, height)
    return figure, ax


def _label_map(ax: Axes, site: Site, title: str) -> None:
    label_map(ax, title)
    origin = " of the transmitter" if site.wall.globe else ""
    ax.set(xlabel=f"East{origin} (m)", ylabel="North (m)")
    ax.locator_params(axis="x", nbins=4)


@house_style()
def plan_view(found: Findings, more: Handover) -> Captioned:
    west, south, east, north = more.frame.bounds
    legend_height = 1.3 if found.site.survey else 0.7
    figure, ax = _panel(0.8 + legend_height + 3.1 * min((north - south) / (east - west), 1.1))
    site, drawn = found.site, more.drawn
    if site.survey:
        _draw_town(ax, site.survey, more, site.walls == "one")
    centres = drawn.plates.mean(axis=1)
    for ends in drawn.walls:
        ax.plot(*ends.T, color=INK, lw=1.2, label="wall")
        ax.plot(*ends[0], "s", color=INK, ms=3.5, label="wall's start")
    for centre, aim in zip(centres, drawn.aims, strict=True):
        ax.plot(*np.transpose([drawn.tx, centre, aim]), color=SIGNAL, lw=0.8, zorder=1.2)
    ax.plot(*centres.T, "o", color=OURS, ms=5, label="plates")
    ax.plot(*drawn.tx, "^", color=FLEXIBLE, ms=8, label="transmitter")
    if drawn.target.area:
        fill(ax, [drawn.target], facecolor=MOVABLE, alpha=0.4, lw=0, zorder=1, label="target")
    else:
        ax.plot(*shapely.get_coordinates(drawn.target).T, "o", color=MOVABLE, label="target")
    fill(ax, [drawn.unserved], facecolor=FLEXIBLE, lw=0, zorder=1.1, label="unserved")
    ax.plot(*drawn.aims.T, "x", color=INK, ms=4, mew=0.8, label="aim points")
    if site.walls == "any":
        for number, ends in enumerate(drawn.walls, start=1):
            _letter(ax, ends, 1, number, more)
    ax.set(xlim=(west, east), ylim=(south, north))
    _label_map(ax, site, "The site")
    legend(figure, 2)
    return Captioned(figure, "The site from above, with north up, and each plate's ray.")


def _draw_town(ax: Axes, survey: Survey, more: Handover, shows_options: bool) -> None:
    town = survey.town
    fill(ax, [more.shadow], facecolor="#00000024", lw=0, label="shadow")
    near = town.near(more.frame, 0)
    known = np.isfinite(town.heights[near]) & [not town.buildings[i].is_guessed for i in near]
    look = {"facecolor": "#a9a9a9", "edgecolor": "#555555", "lw": 0.5}
    fill(ax, town.outlines[near[known]], **look, label="buildings")
    fill(ax, town.outlines[near[~known]], **look, hatch="//", label="height not mapped")
    if shows_options:
        stretches = LineCollection(list(survey.stretches), color=ROTATABLE, lw=3.5, zorder=1.5)
        stretches.set_label("usable walls")
        ax.add_collection(stretches)
        for number, option in enumerate(survey.options, start=1):
            ends = option.wall.to_site(np.outer(option.rail, (1, 0)))
            _letter(ax, ends, option.wall.handed, number, more)


def _letter(ax: Axes, ends: np.ndarray, handed: int, number: int, more: Handover) -> None:
    west, _, east, _ = more.frame.bounds
    x, y = ends.mean(axis=0) - handed * outwards(ends[None])[0] * (east - west) / 44
    ax.text(x, y, letter(number), color=INK, weight="bold", ha="center", va="center")


def fill(ax: Axes, shapes: Any, **look: Any) -> None:
    """Polygons with their holes, as one patch."""
    parts, _ = parts_of(np.array(shapes, dtype=object))
    rings = shapely.get_rings(shapely.orient_polygons(parts[shapely.area(parts) > 0]))
    if paths := [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]:
        ax.add_patch(PathPatch(Path.make_compound_path(*paths), **{"zorder": 0.5, **look}))


@house_style()
def power_maps(found: Findings, more: Handover) -> list[Captioned]:
    """The target with the plates, and without them if that would show anything."""
    top = float(np.ceil(np.nanmax([more.before_dbm, more.after_dbm], initial=-200)))
    maps = []
    if found.today.source != "measured" and (more.before_dbm > top - DEPTH_DB).any():
        figure, _ = _power_map(found, more, more.before_dbm, top, "Today")
        source = "by the map" if found.surroundings else "off the bare wall alone"
        maps.append(Captioned(figure, f"The mean power today, {source}. Grey is off the scale."))
    figure, ax = _power_map(found, more, more.after_dbm, top, "With the plates")
    for number, reading in enumerate(more.readings if more.walk else (), start=1):
        box = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": INK, "lw": 0.6}
        ax.text(*reading.ground, str(number), ha="center", va="center", color=INK, bbox=box)
    caption = (
        "The mean power with the plates. It leaves out fading, the ground and errors of aim, so it "
        "is no level to quote."
    )
    return [*maps, Captioned(figure, caption)]


def _power_map(
    found: Findings, more: Handover, dbm: np.ndarray, top: float, title: str
) -> tuple[Picture, Axes]:
    west, east, south, north = more.extent
    figure, ax = _panel(1.5 + 3.1 * min((north - south) / (east - west), 0.9))
    colours = colormaps["viridis"].with_extremes(under="#cccccc")
    scale: dict[str, Any] = {"vmin": top - DEPTH_DB, "vmax": top}
    image = ax.imshow(np.maximum(dbm, -300), colours, origin="lower", extent=more.extent, **scale)
    _label_map(ax, found.site, title)
    figure.colorbar(image, label="Mean power (dBm)", location="bottom", extend="min", aspect=30)
    return figure, ax


@house_style()
def elevations(found: Findings) -> list[Captioned]:
    shown = []
    for number, facade in enumerate(found.facades, start=1):
        name = f"Wall {letter(number)}" if found.site.walls == "any" else "The wall"
        caption = f"{name} as you face it, with its plates to scale."
        shown.append(Captioned(_elevation(found, facade), caption))
    return shown


def _elevation(found: Findings, facade: Facade) -> Picture:
    plates, heights = [found.plates[n - 1] for n in facade.plates], found.site.scene.heights
    middle, along = heights.plates if heights else 0, [plate.along_wall_m for plate in plates]
    widest, tallest = np.max([(plate.width_m, plate.plate_height_m) for plate in plates], axis=0)
    half = max(np.ptp(along) / 2 + 1.5 * widest, 2 * tallest)
    reach = max(1.5 * tallest, half / 3)
    low, high = max(middle - reach, -0.2) if heights else -reach, middle + reach
    figure, ax = _panel(0.9 + 1.6 * (high - low) / half)
    bottom, top = 0 if heights else low, facade.top or 2 * high
    ax.add_patch(Rectangle((0, bottom), facade.length, top - bottom, fc="#e8e4dc", ec=INK, lw=0.8))
    labelled = -np.inf
    for number, plate in sorted(
        zip(facade.plates, plates, strict=True), key=lambda pair: pair[1][0]
    ):
        x, width, height = plate.along_wall_m, plate.width_m, plate.plate_height_m
        corner = x - width / 2, middle - height / 2
        ax.add_patch(Rectangle(corner, width, height, fc=OURS, ec=INK, lw=0.5))
        if x - labelled > half / 12:  # or two numbers would run together
            above, labelled = (x, middle + height / 2), x
            ax.annotate(str(number), above, (0, 3), textcoords="offset points", ha="center")
    centre, right = (min(along) + max(along)) / 2, half if facade.starts_on_left else -half
    label(ax, "Along the wall from its start (m)", "Height (m)")
    ax.set(xlim=(centre - right, centre + right), ylim=(low, high), aspect="equal")
    return figure
