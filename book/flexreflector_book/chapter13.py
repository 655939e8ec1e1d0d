"""Chapter 13: paths, and how their sum fades with place, frequency and time."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from flexreflector import channel, flexible, received_power, to_dbm
from flexreflector.checks import Array, Combine
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.paths import Complex, Paths
from flexreflector.plot import FIXED, POWER
from flexreflector.scene import Layout, Scene
from flexreflector.targets import scatter

from . import stored
from .chapter10 import site_d_maps
from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TURN, TX
from .plans import draw_site, plan
from .sketching import (
    angle,
    arrow,
    chart,
    dot,
    fill,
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

PLACE = SITE_A.target.center
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
LEVELS = (-88.0, -68.0)
# In µ√W. Side lobes stay below it, and numbering their phasors would crowd the drawing.
STRONG = 2


def draw_rays(ax: Axes, scene: Scene, layout: Layout, width: float) -> None:
    """Plates drawn `width` metres wide, with each one's path to the middle of the target."""
    for x, omega in zip(layout.x, layout.omega, strict=True):
        line(ax, scene.tx, (x, 0), color=TX, lw=0.7)
        line(ax, (x, 0), scene.target.center, color=RX, lw=0.7)
        plate(ax, x, omega, width, lw=3)
    draw_site(ax, scene, tx_dy=-8)


def _dbm(gain: object) -> Array:
    return np.asarray(SITE_A.tx_power_dbm + 20 * np.log10(np.abs(np.asarray(gain))))


def _profile(title: str, delays: tuple[float, float], floor: float) -> Axes:
    ax = chart("Delay (ns)", "Each path's power (dBm)", title, half=True, height=2.9)
    ax.set(xlim=delays, yticks=range(-70, int(floor) - 1, -5 if floor > -100 else -10))
    ax.set_ylim(floor, -68)
    return ax


def _stems(ax: Axes, paths: Paths, colour: str, label: str = "") -> None:
    ax.vlines(paths.delay * 1e9, -200, _dbm(paths.gain), color=colour, lw=1.2)
    ax.plot(paths.delay * 1e9, _dbm(paths.gain), "o", color=colour, ms=4, label=label)


def _response(title: str = "") -> Axes:
    names = "Offset from the carrier (MHz)", "Coherent power (dBm)"
    ax = chart(*names, title, half=True, height=2.9)
    ax.axvspan(-10, 10, color=BEAM, alpha=0.25, lw=0)
    ax.set(xlim=(-40, 40), ylim=(-95, -57))
    return ax


def _trace(ax: Axes, paths: Paths, colour: str, label: str = "", width: float = 1.5) -> None:
    offsets = np.linspace(-40e6, 40e6, 801)
    level = _dbm(channel.frequency_response(paths, offsets))
    ax.plot(offsets / 1e6, level, color=colour, lw=width, label=label)


@picture("Six plates spread along the rail, and the six delayed copies that reach the receiver")
def six_copies(layout: Layout) -> list[Axes]:
    draw_rays(site := plan((-65, 130, -168, 14), "Six paths", half=True), SITE_A, layout, 7)
    profile = _profile("Their power delay profile", (730, 930), -85)
    _stems(profile, channel.paths(SITE_A, layout, PLACE), PLATE)
    return [site, profile]


@picture("The tiles of one row add up to a lag of 45 degrees, and all the rows to one of 90")
def tiles_lag() -> list[Axes]:
    # A tile s from the specular point lags by πs²/2, in units that make the row's sum √2 long.
    s, step = np.linspace(-5, 5, 1001, retstep=True)
    row = np.exp(-0.5j * np.pi * s**2) * step
    panels = [wall := sketch((-2.6, 2.6, -2.12, 2.12), "The tiled wall", half=True)]
    for across in np.arange(-12, 13) / 5:
        for up in np.arange(-8, 9) / 5:
            shade = 0.25 + 0.2 * np.cos(np.pi * (across**2 + up**2) / 2)
            fill(wall, (across, up) + 0.09 * SQUARE, PLATE, round(20 * shade) / 20)
    line(wall, *(SQUARE * (2.5, 0.1))[[0, 1, 2, 3, 0]], color=INK)
    turn = np.linspace(0, 2 * np.pi, 100)
    line(wall, *(2**0.5 * heading(turn)), color=INK, ls="--", lw=1)
    length(wall, (0, 0), (0, 2**0.5), "2.3 m", 22, 0)  # √(λ dt dr / (dt + dr)) on site A
    dot(wall, (0, 0), color=RX)
    note(wall, (0, -1.95), "red dot: the specular point", color=RX, fontsize=9.5)
    for title, lag, unit in [
        ("The tiles of one row", 45, 1),
        ("All the rows", 90, (1 - 1j) / 2**0.5),
    ]:
        chain = unit * (np.cumsum(row) - row.sum() / 2)
        end = unit * (0.5 - 0.5j)
        panels.append(ax := sketch((-1.15, 1.35, -1.02, 1.02), title, half=True))
        ax.plot(chain.real, chain.imag, color=PLATE, lw=1.1)
        arrow(ax, (-end.real, -end.imag), (end.real, end.imag), RX, lw=2.2)
        line(ax, (0, 0), (1.2, 0), color=MUTED, ls="--", lw=1)
        note(ax, (0.85, 0), "phase of the\nshortest path", 0, 17, color=MUTED, fontsize=9.5)
        angle(ax, (0, 0), 0.3, [np.pi / 2, np.radians(90 - lag)], "")
        note(ax, (0.36, -0.1), f"{lag}°", 12 if lag > 45 else 30, -2)
    return panels


@picture("The frequency response is flat for plates together, and ripples for plates apart")
def flat_and_selective(together: Layout, apart: Layout) -> list[Axes]:
    panels = []
    for title, layout in [("Plates together", together), ("Plates apart", apart)]:
        panels.append(ax := _response(title))
        paths = channel.paths(SITE_A, layout, PLACE)
        ax.axhline(_dbm(np.linalg.norm(paths.gain)).item(), color=MUTED, ls="--", lw=1)
        _trace(ax, paths, RX)
    return panels


def _outage(title: str) -> Axes:
    names = "Power over expected power (dB)", "Outage probability"
    ax = chart(*names, title, half=True, height=3.2)
    ax.set(xlim=(-30, 8), ylim=(3e-4, 1.1), yscale="log")
    ax.set_yticks([1e-3, 1e-2, 0.1, 1], ["0.1 %", "1 %", "10 %", "100 %"])
    db = np.linspace(-30, 8, 100)
    ax.plot(db, 1 - np.exp(-(10 ** (db / 10))), "--", color=INK, label="Rayleigh", zorder=5)
    return ax


def _share_below(ax: Axes, gains: object, colour: str, label: str) -> None:
    each, db = np.asarray(gains), np.linspace(-30, 8, 153)
    ratio = np.sort(abs(each.sum(axis=-1)) ** 2 / (abs(each) ** 2).sum(axis=-1))
    ax.plot(db, np.searchsorted(ratio, 10 ** (db / 10)) / len(ratio), color=colour, label=label)


@picture("Six equal paths give nearly Rayleigh fading, but the layouts for site D fade less")
def against_rayleigh(papers: Layout, ours: Layout) -> list[Axes]:
    equal, real = _outage("Equal paths, random phases"), _outage("Over site D")
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random((100_000, 6)))
    _share_below(equal, turns[:, :2], TURN, "2 plates")
    _share_below(equal, turns, LOBE, "6 plates")
    places = scatter(SITE_D.target, 50_000)
    _share_below(real, channel.paths(SITE_D, papers, places).gain, TX, "Algorithm 4")
    _share_below(real, channel.paths(SITE_D, ours, places).gain, PLATE, "Chapter 10")
    for ax in (equal, real):
        key(ax, 2)
    return [equal, real]


@picture("Smooth maps of the expected power, beside true maps that are crossed by deep fades.")
def streaks() -> list[Axes]:
    layouts = {"Algorithm 4": flexible.many_for_area(SITE_D), "Chapter 10": stored.layout(6)}
    ways: dict[Combine, str] = {"expected": "expected", "coherent": "coherent"}
    panels = {
        f"{name}, {words}": (layout, way)
        for name, layout in layouts.items()
        for way, words in ways.items()
    }
    return site_d_maps(panels, LEVELS)


def _star(ax: Axes, waves: Complex, x: float) -> None:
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
        _star(stars, 1e6 * channel.paths(SITE_D, layout, (stop, -150)).gain, origin)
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


@picture("Algorithm 3's five phasors point every way. After small shifts they lie in one line.")
def in_step(shifted: Layout) -> list[Axes]:
    panels = []
    for name, layout in ("Algorithm 3", flexible.many_for_point(SITE_A, 5)), ("In phase", shifted):
        waves = channel.paths(SITE_A, layout, PLACE).gain
        title = minus(f"{name}: {to_dbm(abs(waves.sum()) ** 2):.1f} dBm")
        ax = sketch((-0.5, 5.3, -1.15, 0.8), title, half=True)
        waves = waves * np.exp(-1j * np.angle(waves.sum())) / np.abs(waves).max()
        total = head_to_tail(ax, waves, PLATE, None).real
        arrow(ax, (0, -0.15 * (total > 4)), (total, -0.15 * (total > 4)), RX, lw=2.4)
        panels.append(ax)
    return panels


@picture("The plates' Doppler shifts bunch together, while those from all sides fill a wide range")
def doppler_shifts(shifts: Mapping[str, Array], most: float) -> Axes:
    ax = chart("Doppler shift (Hz)", "", height=2.1)
    rows = {f"plates\n{name}": each for name, each in shifts.items()}
    rows["from all\nsides"] = most * np.cos(np.pi * (np.arange(40) + 0.5) / 40)
    ax.eventplot(list(rows.values()), colors=[PLATE, PLATE, MUTED], linelengths=0.6, lw=1)
    ax.set_yticks(range(len(rows)), list(rows))
    ax.invert_yaxis()
    return ax
