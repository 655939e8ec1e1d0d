"""The front page and the opening chapter: a dead zone, and the ways to light it."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector import link, model, to_dbm
from flexreflector.checks import Array
from flexreflector.examples import SITE_A, SITE_B, SITE_C, SITE_D
from flexreflector.scene import Layout

from .drawing import panel, picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, SHADOW, TX
from .plans import EXPECTED, close_up, colour_in, draw_site, plan
from .sketching import (
    arrow,
    building,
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
    sketch,
    transmitter,
)

NOISE_DBM, BAND = -94.0, 20e6
# The paper draws no obstacle. Its wing puts site D deep in shadow, and leaves x from 4 m to 25 m
# on the rail in sight of both ends. js/chapters/deadzone.js has the same corners.
WAREHOUSE = np.array([(6, -41), (12, -41), (12, -84), (-40, -84), (-40, -56), (6, -56)], float)


def draw_warehouse(ax: Axes) -> None:
    building(ax, WAREHOUSE)
    note(ax, (-14, -71), "building", fontsize=9.5, path_effects=[])


def is_in_sight(eye: tuple[float, float], points: Array) -> Array:
    """Whether the warehouse leaves each point a line of sight to `eye`."""

    def cross(a: Array, b: Array) -> Array:
        return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])

    starts, rays = WAREHOUSE - eye, points[..., None, :] - eye
    ends = np.roll(starts, 1, axis=0)
    is_between = cross(rays, starts) * cross(rays, ends) < 0
    is_beyond = cross(ends - starts, -starts) * cross(ends - starts, rays - starts) < 0
    return np.asarray(~(is_between & is_beyond).any(axis=-1))


@picture("A building hides a yard from the transmitter, and the beams of six plates light it up")
def front(layout: Layout) -> list[Axes]:
    def dbm(points: Array) -> Array:
        watts = model.plate_power(SITE_D, layout.x, layout.omega, points[..., None, :])
        return to_dbm(
            (watts * np.stack([is_in_sight((x, 0), points) for x in layout.x], -1)).sum(-1)
        )

    ax = panel(6.6, 4.3)
    ax.set(xlim=(-60, 215), ylim=(-185, 16), aspect="equal")
    ground = np.array([(-60, -185), (215, -185), (215, -0.01), (-60, -0.01)])
    colour_in(ax, ground, lambda at: np.maximum(dbm(at), -200), (-100, -65), EXPECTED)
    ax.figure.figure.set_figheight(5.0)
    draw_site(ax, SITE_D)
    draw_warehouse(ax)
    arrow(ax, SITE_D.tx, (layout.x.mean(), -2), TX, lw=2)
    line(ax, (layout.x.min(), 0), (layout.x.max(), 0), color=PLATE, lw=6)
    note(ax, (layout.x.mean(), 0), "six plates", 0, 11, color=PLATE)
    note(ax, SITE_D.target.center, "the yard")
    return [ax, close_up(SITE_D, layout, "The plates, numbered in the order of placing")]


@picture("A transmitter beside a building, whose shadow covers a yard; both can see the boundary")
def dead_zone() -> Axes:
    ax, tx = plan((-60, 190, -190, 22)), np.array(SITE_D.tx)
    ax.axhspan(-190, 0, color=BEAM, alpha=0.45, lw=0)
    past_wing = tx + (WAREHOUSE[0] - tx) * tx[1] / (tx - WAREHOUSE[0])[1]
    past_corner = tx + 5 * (WAREHOUSE[4] - tx)
    shadow = [*WAREHOUSE[[4, 5, 0]], past_wing, (200, 0), (200, -200), (-200, -200), past_corner]
    fill(ax, np.array(shadow), SHADOW, 0.35)
    draw_site(ax, SITE_D)
    draw_warehouse(ax)
    line(ax, tx, (100, -150), color=INK, ls=":", lw=1.6, zorder=4)
    line(ax, tx, (25, 0), (100, -150), color=TX, lw=1.4)
    plate(ax, 25, 0, 16)
    receiver(ax, (100, -150))
    note(ax, (25, 0), "a sheet of metal?", 0, 12, color=PLATE)
    note(ax, (160, 0), "boundary", 0, 9, color=MUTED)
    note(ax, (100, -175), "yard", 0, -10, color=RX)
    return ax


@picture("Three routes past the building: round its east and west sides, and over its roof")
def three_routes() -> list[Axes]:
    tx, rx = np.array(SITE_D.tx), np.array(SITE_D.target.center)
    above = plan((-52, 48, -104, -28), "From above", half=True)
    draw_warehouse(above)
    for corners, name, at in [([0, 1], "east", (32, -52)), ([4, 3], "west", (-22, -99))]:
        line(above, tx, *WAREHOUSE[corners], rx, color=TX, zorder=4)
        note(above, at, name, color=TX)
        for corner in WAREHOUSE[corners]:
            dot(above, corner, color=INK)
    line(above, tx, rx, color=INK, ls=":", zorder=4)
    note(above, (34, -84), "roof", -16, -12)
    transmitter(above, tx, dx=-13, dy=10)
    side = sketch((-6, 50, -9, 24), "From the side, along the dotted line", half=True)
    eaves = np.array([(6, 12), (12, 12)]) * (np.sqrt(2), 1)
    building(side, [(eaves[0, 0], -2), *eaves, (eaves[1, 0], -2)])
    line(side, (-6, -2), (50, -2), color=MUTED)
    line(side, (0, 0), *eaves, (np.hypot(*(rx - tx)), 0), color=TX, zorder=4)
    line(side, (0, 0), eaves[1], color=INK, ls="--", lw=0.9, zorder=4)
    for eave, name, dx in zip(eaves, ["first edge", "second edge"], [-22, 26], strict=True):
        dot(side, eave, name, dx, 11, color=INK)
    transmitter(side, (0, 0), dx=-8, dy=14)
    length(side, (24, 0), (24, 11.3), "", 0, 0)
    note(side, (24, 5.5), "12 m above\nthe antennas", 5, 0, ha="left", fontsize=9.5)
    note(side, (44, 9.4), "to Rx", 0, 12, color=RX)
    return [above, side]


@picture("Shannon's capacity and Wi-Fi's steps of rate against the level, with three links marked")
def rate_curve(levels: dict[str, float]) -> Axes:
    def capacity(dbm: np.ndarray | float) -> np.ndarray:
        return np.asarray(BAND * np.log2(1 + 10 ** ((dbm - NOISE_DBM) / 10)) / 1e6)

    ax, dbm = chart("Received level (dBm)", "Rate (Mbit/s)"), np.linspace(-110, -45, 200)
    ax.plot(dbm, capacity(dbm), color=INK, label="Shannon's capacity")
    steps = np.arange(-110, -44)
    ax.step(steps, link.rate_mbps(steps, BAND), where="post", color=TX, label="Wi-Fi, one antenna")
    ax.axvline(NOISE_DBM, color=MUTED, ls="--")
    note(ax, (NOISE_DBM, 300), "noise floor", 5, 0, color=MUTED, ha="left")
    for name, level in levels.items():
        dot(ax, place := (level, float(capacity(level))), color=RX, ms=8)
        note(ax, place, name, 2, 13, ha="right")
    ax.set(xlim=(-115, -45), ylim=(-10, 330))
    key(ax)
    return ax


@picture("Crests from a large mirror curve round the image; those from a plate, round the plate")
def mirror_or_plate() -> list[Axes]:
    tx, slant, panels = np.array([-2.0, -3.0]), np.arctan2(2, 3), []
    for title, centre, half_width, spread in [
        ("A large mirror", tx * (1, -1), 3.4, 0.3),
        ("A small plate", np.zeros(2), 0.3, 0.16),
    ]:
        panels.append(ax := sketch((-4, 7, -6.6, 3.8), title, half=True))
        plate(ax, 0, 0, 2 * half_width)
        arrow(ax, tx, (0, 0), TX)
        transmitter(ax, tx, dx=0, dy=-14)
        angles = slant + np.linspace(-spread, spread, 20)
        for distance in np.hypot(*centre) + np.arange(1.5, 6.5, 0.8):
            line(ax, *(centre + distance * heading(angles)), color=LOBE)
        for edge in angles[[0, -1]]:
            line(
                ax, centre, centre + (np.hypot(*centre) + 6.3) * heading(edge), color=MUTED, ls=":"
            )
        receiver(ax, 7.1 * heading(slant))
    dot(panels[0], tx * (1, -1), "image of Tx", 44, 0, color=TX, marker="v", ms=11, alpha=0.6)
    note(panels[1], (0, 0), "a new source", 0, 14, color=PLATE)
    return panels


def _helper(title: str) -> Axes:
    rail(ax := sketch((-5, 7, -5.4, 1.3), title, half=True))
    transmitter(ax, (-3, -4))
    receiver(ax, (4.6, -4))
    building(ax, [(-0.8, -5.2), (1.2, -5.2), (1.2, -2.9), (-0.8, -2.9)])
    return ax


@picture("Five ways round a building: relay, intelligent surface, convex sheet, plate, bare wall")
def choices() -> list[Axes]:
    titles = [
        "A relay",
        "An intelligent surface",
        "A convex reflector",
        "A flat plate",
        "The bare wall",
    ]
    relay, surface, curved, flat, wall = panels = [_helper(title) for title in titles]
    bearing = np.arctan2(4.6 + 1, 4)
    for ax, spread in zip(panels, (0.3, 0.06, 0.3, 0.09, 0), strict=True):
        if spread:
            arrow(ax, (-3, -4), (-1, -0.2), TX)
            fill(
                ax,
                [(-1, 0), *((-1, 0) + 7.4 * heading(bearing + np.linspace(-1, 1, 20) * spread))],
                BEAM,
                0.4,
            )
    dot(relay, (-1, 0), "needs power", 0, 13, color=PLATE, marker="s", ms=13)
    for x in np.linspace(-2.2, 0.2, 7):
        plate(surface, x, 0, 0.28, lw=6)
    note(surface, (-1, 0), "needs a controller", 0, 13, color=PLATE)
    turn = (bearing - np.arctan2(2, 4)) / 2
    bulge = (-1, 0) + 2.4 * (heading(turn + np.linspace(-0.5, 0.5, 20)) - heading(turn))
    curved.plot(*bulge.T, color=PLATE, lw=4)
    plate(flat, -1, turn, 2.4)
    line(wall, (-5, 0.15), (7, 0.15), color=MUTED, lw=7)
    arrow(wall, (-3, -4), (0.8, 0), TX)
    arrow(wall, (0.8, 0), (4.6, -4), LOBE, shrinkB=5)
    return panels


@picture("The paper's four sites from above: A and B have one receiver, C and D have an area")
def four_sites() -> list[Axes]:
    panels = []
    for scene, title in [
        (SITE_A, "Site A: one receiver"),
        (SITE_B, "Site B: one receiver, far Tx"),
        (SITE_C, "Site C: a small area"),
        (SITE_D, "Site D: a large area"),
    ]:
        panels.append(ax := plan((-50, 190, -190, 22), title, half=True))
        draw_site(ax, scene)
        note(ax, (80, 0), "rail", 0, 8, color=MUTED)
    return panels
