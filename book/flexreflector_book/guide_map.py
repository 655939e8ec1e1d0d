"""the guide to maps: from a map to a plan."""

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
    angle,
    arrow,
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
from .town import BUILDINGS, MARKET, MOUNT_HEIGHT, RX_HEIGHT, TX_HEIGHT, Buildings, box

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


@picture("The earth cut through its poles, with the smaller circle that a latitude runs round")
def earth() -> Axes:
    ax, latitude = sketch((-1.75, 1.75, -0.22, 1.22)), np.radians(53.5)
    arc = np.linspace(-0.15, np.pi + 0.15, 100)
    ax.plot(np.cos(arc), np.sin(arc), color=MUTED, lw=1.4)
    here = np.array([np.cos(latitude), np.sin(latitude)])
    line(ax, (-1, 0), (1, 0), color=MUTED, lw=0.8)
    line(ax, (0, -0.15), (0, 1.08), color=MUTED, lw=0.8, ls="--")
    line(ax, here * (-1, 1), (0, here[1]), color=MUTED, lw=0.8)
    line(ax, (0, 0), here)
    length(ax, (0, here[1]), here, r"$R\cos\varphi$", -4, -11)
    note(ax, here / 2, "$R$", 9, -7)
    angle(ax, (0, 0), 0.25, (np.pi / 2, np.pi / 2 + latitude), r"$\varphi$")
    dot(ax, here, "the town", 34, 6, color=TX)
    note(ax, (-0.55, 0), "equator", 0, 9)
    note(ax, (0, 1.14), "north pole")
    return ax


@picture(
    "A ray that crosses the kiosk's outline on the map, and passes over its roof from the side"
)
def one_ray() -> list[Axes]:
    outline, end = BUILDINGS["Kiosk"][0], np.array([28, 35.5])
    above = sketch((-12, 48, -5, 42), "From above", half=True)
    side = sketch((-0.2, 1.2, -0.17, 0.93), "From the side (stretched)", half=True)
    shares = 12 / end[1], 19 / end[1]
    building(above, outline)
    line(above, (0, 0), end, color=TX, zorder=4)
    transmitter(above, (0, 0), "$A$")
    dot(above, end, "$B$", 12, 0, color=PLATE)
    line(above, *outline[:2], lw=2.4, zorder=4)
    dot(above, outline[0], "$C$", -9, 8, ms=4)
    dot(above, outline[1], "$D$", 10, -4, ms=4)
    dot(above, shares[0] * end, "", color=LOBE, ms=7)
    note(above, shares[0] * end, "crossing", 26, -16, color=LOBE)
    note(above, outline[2], "Kiosk", 20, -4)
    scale = 0.125  # of the drawing, for each metre of height
    start, stop, roof = TX_HEIGHT * scale, MOUNT_HEIGHT * scale, 3 * scale
    line(side, (-0.15, 0), (1.15, 0), color=MUTED)
    building(side, box(shares[0], 0, shares[1], roof))
    line(side, (0, start), (1, stop), color=TX)
    transmitter(side, (0, start), "$A$", 0, 14)
    dot(side, (1, stop), "$B$", color=PLATE)
    dot(side, (shares[0], start + shares[0] * (stop - start)), "crossing", color=LOBE, ms=7)
    length(side, (0, 0), (0, start - 0.03), "$z_A$", -12)
    length(side, (1, 0), (1, stop - 0.02), "$z_B$", 13)
    length(side, (shares[1] + 0.05, 0), (shares[1] + 0.05, roof), "$H$", 10)
    line(side, (shares[0], 0), (shares[0], start - 0.04), color=LOBE, ls=":")
    for share, text in [(0, "0"), (shares[0], "$t$"), (1, "1")]:
        note(side, (share, 0), text, 0, -11)
    return [above, side]


@picture(
    "A post that hides a strip of the target from a plate, though all four corners are in view"
)
def corners_mislead() -> Axes:
    ax, eye = sketch((-10, 104, -16, 42)), np.array([0, 34])
    area, post = box(56, -12, 96, 12), box(29, 14.5, 31, 16.5)
    town = Town([(post, np.inf)])
    fan = shapely.MultiPoint([eye, *area]).convex_hull
    fill(ax, shapely.get_coordinates(fan), BEAM, 0.25)
    view.fill(ax, [sight.shadow(town, eye, 0, 0, fan)], facecolor=SHADOW, alpha=0.6, lw=0, zorder=2)
    for corner in area[[0, 2]]:
        line(ax, eye, corner, color=RX, lw=0.8)
    for corner in area:
        dot(ax, corner, color=RX)
    building(ax, post)
    draw_area(ax, area)
    dot(ax, eye, "plate", color=PLATE)
    note(ax, post[2], "post", -8, 10)
    note(ax, (80, 2), "target", color=RX)
    return ax


@picture("A lamp at each end of a target's edge throws a post's shadow on the wall")
def lamps() -> Axes:
    ax, area, post = sketch((-8, 108, -14, 52)), box(40, -10, 72, 0), box(50, 17, 54, 21)
    town = Town([(post, np.inf)])
    fill(ax, box(-8, 0, 108, 40), BEAM, 0.2)
    reached = []
    for lamp, text in [(area[3], "lamp here"), (area[2], "then here")]:
        hidden = sight.shadow(town, lamp, 0, 0, shapely.box(-8, 0, 108, 40))
        view.fill(ax, [hidden], facecolor=SHADOW, alpha=0.5, lw=0)
        on_wall = hidden.intersection(shapely.LineString([(-8, 40), (108, 40)]))
        for end in shapely.get_coordinates(on_wall):
            line(ax, lamp, end, color=LOBE, lw=0.7)
            reached.append(end[0])
        dot(ax, lamp, text, 36 * np.sign(lamp[0] - 56), 0, color=LOBE, ms=9)
    arrow(ax, area[3] + (7, 3), area[2] + (-9, 3), LOBE)
    line(ax, (-8, 40), (108, 40), color=MUTED)
    for piece in [(-8, min(reached)), (max(reached), 108)]:
        line(ax, *((x, 40) for x in piece), color=PLATE, lw=4, solid_capstyle="butt")
        note(ax, (sum(piece) / 2, 40), "kept", 0, 12, color=PLATE)
    length(ax, (min(reached), 43), (max(reached), 43), "cut out of the wall", 0, 9)
    building(ax, post)
    draw_area(ax, area)
    note(ax, post[2], "post", 26, -8)
    note(ax, area.mean(axis=0), "target", color=RX)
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
