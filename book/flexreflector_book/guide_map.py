"""Drawings for the planner's guide: from a map to a plan."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes

from flexreflector.planning.read.maps.footprints import buildings_in
from flexreflector.planning.result import Plan
from flexreflector.planning.write import pictures as view
from flexreflector.town import sight
from flexreflector.town.buildings import Town

from .drawing import picture
from .palette import BEAM, FAINT, LOBE, MUTED, PLATE, RX, SHADOW, TX
from .plans import draw_area, plan
from .sketching import (
    building,
    dot,
    fill,
    key,
    length,
    line,
    note,
    receiver,
    sketch,
    transmitter,
)
from .town import BUILDINGS, MARKET, MOUNT_HEIGHT, RX_HEIGHT, TX_HEIGHT, Buildings

WINDOW = (-28, 130, -78, 56)


def _buildings(buildings: Buildings = BUILDINGS) -> Town:
    outlines, tags = zip(*buildings.values(), strict=True)
    named = [{k.removeprefix("building:"): str(v) for k, v in tag.items()} for tag in tags]
    return buildings_in(np.array([shapely.Polygon(outline) for outline in outlines]), named)[0]


def _town(
    title: str = "",
    window: Sequence[float] = WINDOW,
    *,
    half: bool = False,
    buildings: Buildings = BUILDINGS,
) -> Axes:
    ax = plan(window, title, half=half)
    ax.set(xlabel="East of Tx (m)", ylabel="North of Tx (m)")
    draw_area(ax, MARKET)
    for outline, _ in buildings.values():
        building(ax, outline)
    transmitter(ax, (0, 0))
    return ax


def _name(ax: Axes, buildings: Buildings = BUILDINGS, *, heights: bool = False) -> None:
    note(ax, MARKET[1], "Market", 3, 0, fontsize=9, color=RX, ha="left")
    for (name, (outline, _)), roof in zip(
        buildings.items(), _buildings(buildings).heights, strict=True
    ):
        tall = f"{roof:g} m" if np.isfinite(roof) else "? m"
        joint = "\n" if np.ptp(outline[:, 1]) > 20 else ", "
        text = name + (joint + tall) * heights
        if name == "Kiosk":  # too small to hold its name
            note(ax, outline[1], text, 0, -8, fontsize=9)
        elif name == "Hall":
            line(ax, outline[2], end := outline[2] + (12, 3), lw=0.8, zorder=4)
            note(ax, end, text, 2, 0, fontsize=9, ha="left")
        elif outline[0, 1] > ax.get_ylim()[0]:
            note(ax, outline.mean(axis=0), text, fontsize=9)


@picture("A small town, in which the cinema's shadow from Tx covers the market")
def town(buildings: Buildings = BUILDINGS) -> Axes:
    ax = _town(buildings=buildings)
    frame = shapely.box(WINDOW[0], WINDOW[2], WINDOW[1], WINDOW[3])
    hidden = sight.shadow(_buildings(buildings), (0, 0), TX_HEIGHT, RX_HEIGHT, frame)
    view.fill(ax, [frame.difference(hidden)], facecolor=BEAM, alpha=0.2, lw=0)
    view.fill(ax, [hidden], facecolor=SHADOW, alpha=0.4, lw=0)
    _name(ax, buildings, heights=True)
    return ax


@picture("Plates on the library and on the school, with their rays from Tx and on to the market")
def on_two_facades(result: Plan, buildings: Buildings) -> Axes:
    ax = _town(buildings=buildings)
    _name(ax, buildings)
    _draw_rays(ax, result)
    return ax


def _draw_rays(ax: Axes, result: Plan) -> None:
    for number, row in enumerate(result.to_dict()["plates"], start=1):
        centre, aim = (row["x"], row["y"]), (row["aim_x"], row["aim_y"])
        line(ax, (0, 0), centre, color=TX, lw=0.7, zorder=4, label="ray in")
        line(ax, centre, aim, color=RX, lw=0.7, zorder=4, label="ray out")
        dot(ax, centre, color=PLATE, ls="", label="plate")
        if len(result.parts) > 1:
            note(ax, centre, str(number), -9, -8 * np.sign(centre[1]), fontsize=9, color=PLATE)
        dot(ax, aim, color=RX, marker="x", mec=RX, ls="", label="aim point")
    key(ax, 4)


@picture("The cigar-shaped Fresnel zone round a ray, with a building's corner reaching into it")
def fresnel_zone() -> Axes:
    ax, turn = sketch((-14, 114, -26, 21)), np.linspace(0, 2 * np.pi, 200)
    fill(ax, np.column_stack([50 + 52 * np.cos(turn), 14.3 * np.sin(turn)]), BEAM, 0.3)
    edge = np.array([36, 14.3 * np.sqrt(1 - (14 / 52) ** 2)])
    line(ax, (0, 0), (100, 0))
    line(ax, (0, 0), edge, (100, 0), color=LOBE, ls="--")
    length(ax, (36, 0), edge, "$r$", 8, -3)
    length(ax, (0, -20), (36, -20), "$a$", 0, 8)
    length(ax, (36, -20), (100, -20), "$b$", 22, 8)
    line(ax, (36, 0), (36, -22), color=MUTED, lw=0.6, ls=":")
    ax.fill([62, 54, 70], [-5, -17, -17], fc=FAINT, ec=MUTED, zorder=3)
    note(ax, (62, -14), "corner", fontsize=9, path_effects=[])
    note(ax, edge, r"longer by $\lambda/2$", 30, 11, color=LOBE)
    dot(ax, (0, 0), "plate", -22, 0, color=PLATE)
    receiver(ax, (100, 0), dx=22)
    return ax


@picture("From each of two facades the hall hides a part of the market, but not the same part")
def two_views(buildings: Buildings) -> list[Axes]:
    panels, market = [], shapely.Polygon(MARKET)
    for name, eye in [("library", (29, 35)), ("school", (76, -57))]:
        ax = plan((68, 96, -15, 5), f"From the {name}", half=True)
        ax.set(xlabel="East of Tx (m)", ylabel="North of Tx (m)")
        hidden = sight.shadow(_buildings(buildings), eye, MOUNT_HEIGHT, RX_HEIGHT, market)
        view.fill(ax, [market.difference(hidden)], facecolor=BEAM, alpha=0.3, lw=0)
        view.fill(ax, [hidden], facecolor=SHADOW, alpha=0.6, lw=0)
        building(ax, buildings["Hall"][0], "Hall")
        draw_area(ax, MARKET)
        panels.append(ax)
    return panels
