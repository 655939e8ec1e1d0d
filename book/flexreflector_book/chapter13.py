"""Chapter 13: paths, the frequency response that they make, and their fading."""

import numpy as np
from matplotlib.axes import Axes

from flexreflector import channel
from flexreflector.checks import Array
from flexreflector.examples import SITE_A, SITE_D
from flexreflector.paths import Paths
from flexreflector.scene import Layout, Scene
from flexreflector.targets import scatter

from .drawing import picture
from .palette import BEAM, INK, LOBE, MUTED, PLATE, RX, TURN, TX
from .plans import draw_site, plan
from .sketching import angle, arrow, chart, dot, fill, key, line, note, plate, sketch

PLACE = SITE_A.target.center
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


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
    names = "Offset from the carrier (MHz)", "Received power (dBm)"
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
            shade = 0.4 + 0.35 * np.cos(np.pi * (across**2 + up**2) / 2)
            fill(wall, (across, up) + 0.09 * SQUARE, PLATE, round(shade, 1))
    line(wall, *(SQUARE * (2.5, 0.1))[[0, 1, 2, 3, 0]], color=INK)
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


@picture("An early direct path and a tail of scattered ones put fast ripples on the response")
def with_other_paths(plates: Paths, direct: Paths, scattered: Paths) -> list[Axes]:
    profile, response = _profile("", (400, 1500), -110), _response()
    _stems(profile, direct, TX, "direct")
    _stems(profile, plates, PLATE, "plates")
    _stems(profile, scattered, MUTED, "scattered")
    _trace(response, plates + direct + scattered, RX, "all the paths", 1.1)
    _trace(response, plates, PLATE, "plates alone")
    key(profile, 2)
    key(response, 1)
    return [profile, response]
