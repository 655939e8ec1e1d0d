"""Drawings for Chapter 19: from a level to a link."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from flexreflector.checks import Pair
from flexreflector.scene import Layout, Scene
from flexreflector.waves import air_db_per_km

from .chapter00 import WAREHOUSE
from .drawing import picture
from .palette import BEAM, INK, MUTED, PLATE, RX, TX
from .plans import draw_area, plan
from .sketching import building, chart, fill, key, line, minus, note, plate, rail, transmitter


@picture("Six plates on the short stretch of fence that sees both Tx and all of the yard.")
def site(scene: Scene, layout: Layout) -> Axes:
    rail(ax := plan((-60, 165, -185, 22)))
    building(ax, WAREHOUSE)
    note(ax, (-14, -71), "warehouse", fontsize=8.5, path_effects=[])
    ends = [(x, 0) for x in scene.rail]
    fill(ax, [scene.tx, *ends], TX, 0.15)
    (west, south), (east, north) = np.sort(scene.target.corners, axis=0)[[0, -1]]
    fill(ax, [*ends, (east, north), (east, south), (west, south)], BEAM, 0.25)
    draw_area(ax, scene.target.corners)
    note(ax, scene.target.center, "yard", color=RX)
    ax.plot(layout.x, 0 * layout.x, "s", color=PLATE, ms=3, zorder=5)
    note(ax, (sum(scene.rail) / 2, 0), "six plates", 0, 10, color=PLATE)
    note(ax, (140, 0), "fence", 0, 9, color=MUTED)
    transmitter(ax, scene.tx, dy=5)
    return ax


@picture("A narrow beam misses the outer plates. The level peaks for one that just spans them.")
def beam_and_span(
    scene: Scene, layout: Layout, bearing: float, widths: Sequence[float], levels: Sequence[float]
) -> list[Axes]:
    rail(above := plan((-22, 52, -56, 6), "From above", half=True))
    for width, alpha in [(50, 0.25), (10, 0.6)]:
        ends = scene.tx[0] + scene.tx[1] * np.tan(bearing + np.radians([-width, width]) / 2)
        fill(above, [scene.tx, (ends[0], 0), (ends[1], 0)], BEAM, alpha)
        above.fill([], [], color=BEAM, alpha=alpha, lw=0, label=f"a beam {width}° wide")
    for at, omega in zip(layout.x, layout.omega, strict=True):
        plate(above, at, omega, scene.plate.width)
    transmitter(above, scene.tx)
    key(above, 1)

    curve = chart("Half-power beamwidth (°)", "95 % level (dBm)", "The downlink", half=True)
    curve.plot(widths, levels, "o-", color=PLATE, label="with the beam's pattern")
    by_gain = levels[-1] + 20 * np.log10(widths[-1] / np.array(widths))
    curve.plot(widths, by_gain, "--", color=MUTED, label="if it followed the peak gain")
    key(curve, 1)
    return [above, curve]


@picture("Clear air absorbs little below 20 GHz, and most in oxygen's band at 60 GHz.")
def air() -> Axes:
    ax, gigahertz = chart("Frequency (GHz)", "Absorption (dB/km)"), np.geomspace(1, 100, 240)
    ax.loglog(gigahertz, [air_db_per_km(1e9 * f) for f in gigahertz], color=TX)
    note(ax, (22.2, air_db_per_km(22.2e9)), "water vapour", -26, 11)
    note(ax, (60, air_db_per_km(60e9)), "oxygen", -30, -2)
    ax.set_xticks(ticks := [1, 2.4, 5, 10, 28, 60, 100], [f"{tick:g}" for tick in ticks])
    ax.set_yticks(ticks := [0.01, 0.1, 1, 10], [f"{tick:g}" for tick in ticks])
    ax.minorticks_off()
    return ax


@picture("The budget as bars. The plates' path takes most, and fading and ground nearly cancel.")
def budget(levels: Mapping[str, float], sensitivity_dbm: float) -> Axes:
    ax, after = chart("Level (dBm)", "", height=3.6), np.array([*levels.values()])
    for row, (start, end) in enumerate(zip(after[:-1], after[1:], strict=True), start=1):
        colour = PLATE if end > start else RX
        ax.barh(row, end - start, 0.6, start, color=colour, ec=colour, lw=0.8)
        note(ax, (max(start, end), row), minus(f"{end - start:+.1f} dB"), 5, ha="left", fontsize=10)
    for row, level in [(0, after[0]), (len(after), after[-1])]:
        line(ax, (level, row), marker="o", color=TX)
        note(ax, (level, row), minus(f"{level:.1f} dBm"), 7, ha="left", color=TX, fontsize=10)
    ax.axvline(sensitivity_dbm, color=INK, lw=1, ls="--", label="sensitivity")
    ax.set_yticks(range(len(after) + 1), [*levels, "95 % level"])
    ax.set(xlim=(-92, 68), ylim=(len(after) + 0.6, -0.6))
    ax.grid(False, axis="y")
    key(ax)
    return ax


@picture("Both margins for each remedy. More power helps only the downlink, and plates help both.")
def remedies(margins: Mapping[str, Pair], wanted_db: float) -> Axes:
    ax, rows = chart("Link margin (dB)", ""), np.arange(len(margins))
    down, up = np.transpose([*margins.values()])
    ax.barh(rows - 0.19, down, 0.34, color=TX, label="downlink")
    ax.barh(rows + 0.19, up, 0.34, color=RX, label="uplink")
    ax.axvline(wanted_db, color=INK, lw=1, ls="--", label="wanted")
    ax.set_yticks(rows, list(margins))
    ax.invert_yaxis()
    ax.grid(False, axis="y")
    key(ax, 3)
    return ax
