"""Drawings for Chapter 19: from a level to a verdict."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from flexreflector import channel, link
from flexreflector.antenna import Antenna
from flexreflector.errors import silenced
from flexreflector.planning.assess.beams import SPHERE
from flexreflector.planning.assess.handover import handover
from flexreflector.planning.result import Plan
from flexreflector.scene import Layout, Plate, Scene

from .drawing import picture
from .palette import BEAM, INK, MUTED, PLATE, RX, TX
from .plans import plan
from .sketching import chart, dot, fill, key, line, minus, note, plate, rail, transmitter

BAND, LEVEL_95 = 20e6, "95 % level (dBm)"


@picture("Rate against level: Shannon's curve, two cellular curves below it, and Wi-Fi's steps.")
def rates() -> Axes:
    ax, level = chart("Level (dBm)", "Rate (Mbit/s)"), np.linspace(-108, -60, 961)
    shannon = BAND / 1e6 * np.log2(1 + 10 ** ((level - link.noise_dbm(BAND)) / 10))
    ax.plot(level, shannon, color=MUTED, ls=":", label="Shannon's limit")
    ax.plot(level, link.rate_mbps(level, BAND), color=PLATE, lw=2, label="Wi-Fi 6")
    for way, style in [("down", "-"), ("up", "--")]:
        rate = link.rate_mbps(level, BAND, standard="cellular", uplink=way == "up")
        ax.plot(level, rate, style, color=TX, label=f"cellular, {way}")
    ax.axvline(link.noise_dbm(BAND), color=INK, lw=0.8)
    note(ax, (link.noise_dbm(BAND), 130), "noise floor", -4, ha="right")
    ax.set(ylim=(0, 150))
    key(ax)
    return ax


@picture("A fading channel and a flat one have the same mean power, but the flat one carries more.")
def same_mean() -> list[Axes]:
    offsets = np.linspace(-10, 10, 401)
    fading = 100 * (1 + np.cos(2 * np.pi * offsets / 10))
    across = "Offset from the carrier (MHz)"
    power = chart(across, "SNR, as a ratio", "What arrives", half=True)
    rate = chart(across, "Capacity (bit/s/Hz)", "What it can carry", half=True)
    for ax, curve, flat in [(power, fading, 100), (rate, np.log2(1 + fading), np.log2(101))]:
        ax.plot(offsets, curve, color=RX, label="two paths")
        ax.axhline(flat, color=TX, lw=3, alpha=0.5, label="one path")
        ax.axhline(curve.mean(), color=RX, ls="--", label="the two paths' mean")
        key(ax, 1)
    return [power, rate]


@picture("A staircase from the radio's power down to the level to quote, above the sensitivity.")
def budget(judged: Plan) -> Axes:
    terms = judged._found.budget
    ax = chart("", "Level (dBm)", height=3.5)
    steps = {
        "cable": -terms.tx_loss_db,
        "Tx\nantenna": terms.tx_gain_dbi,
        "path": -terms.path_loss_db,
        "Rx\nantenna": terms.rx_gain_dbi,
    }
    levels = terms.tx_power_dbm + np.cumsum([0, *steps.values()])
    ax.plot(np.arange(6) - 0.5, [*levels, levels[-1]], color=TX, lw=2, drawstyle="steps-post")
    for at, step in enumerate(steps.values()):
        note(ax, (at + 0.5, levels[at : at + 2].max()), minus(f"{step:+.0f} dB"), 0, 10)
    note(ax, (0, levels[0]), f"{levels[0]:.0f} dBm", -6, -11, color=TX)
    note(ax, (4.3, levels[-1]), minus(f"{levels[-1]:.0f} dBm"), 0, 10, color=TX)
    for level, name, style in [
        (terms.sensitivity_dbm, "sensitivity", "--"),
        (terms.noise_dbm, "noise floor", ":"),
    ]:
        ax.axhline(level, color=INK, lw=1, ls=style)
        note(ax, (-0.5, level), minus(f"{name}, {level:.0f} dBm"), 0, 7, ha="left", fontsize=10)
    ax.set_xticks(np.arange(4) + 0.5, list(steps))
    ax.set(xlim=(-0.6, 4.8), ylim=(-102, 48))
    ax.grid(False)
    return ax


@picture(
    "A narrow beam misses the outer plates. The level peaks for a beam that nearly spans them."
)
def beam_and_span(scene: Scene, layout: Layout) -> list[Axes]:
    x, y, _ = channel.paths(scene, layout, scene.target.center).departure.T
    bearings = np.arctan2(-x, y)
    middle = float(bearings.min() + bearings.max()) / 2
    rail(above := plan((-62, 22, -58, 8), "From above", half=True))
    for width, alpha in [(45, 0.25), (15, 0.6)]:
        ends = scene.tx[0] + scene.tx[1] * np.tan(middle + np.radians([-width, width]) / 2)
        fill(above, [scene.tx, (ends[0], 0), (ends[1], 0)], BEAM, alpha)
        above.fill([], [], color=BEAM, alpha=alpha, lw=0, label=f"a beam {width}° wide")
    for at, omega in zip(layout.x, layout.omega, strict=True):
        plate(above, at, omega, 4)
    transmitter(above, scene.tx, dx=16)
    key(above, 1)

    curve = chart("Half-power beamwidth (°)", LEVEL_95, "With a 20 dBm radio", half=True)
    widths = np.array([10, 15, 20, 30, 45, 65, 90])
    gains = 10 * np.log10(SPHERE / widths**2)
    plain = replace(scene, tx_power_dbm=20)
    beams = [Antenna(np.radians(width), bearing=middle) for width in widths]
    levels = [
        link.level_95_dbm(replace(plain, tx_gain_dbi=gain, tx_antenna=beam), layout)
        for gain, beam in zip(gains, beams, strict=True)
    ]
    curve.plot(widths, levels, "o-", color=PLATE, label="with the beam's pattern")
    flattered = [link.level_95_dbm(replace(plain, tx_gain_dbi=gain), layout) for gain in gains[::2]]
    curve.plot(widths[::2], flattered, "--", color=MUTED, label="with its peak gain for all")
    key(curve, 1)
    return [above, curve]


@picture("The level peaks at the present width, but goes on rising as the plates grow taller.")
def sizes(scene: Scene, layout: Layout) -> Axes:
    ax, now = chart("Length of the side that is changed (m)", LEVEL_95), scene.plate
    sides = [0.4, now.height, 0.9, now.width, 1.6, 2]
    with silenced():  # the widest plates shade each other a little
        for name, plates, colour in [
            ("wider or narrower", [Plate(side, now.height) for side in sides], TX),
            ("taller or shorter", [Plate(now.width, side) for side in sides], PLATE),
        ]:
            levels = [link.level_95_dbm(replace(scene, plate=one), layout) for one in plates]
            ax.plot(sides, levels, ".-", color=colour, label=name)
            dot(ax, (sides[plates.index(now)], levels[plates.index(now)]), color=colour, ms=11)
    key(ax)
    return ax


@picture("Five places spread over the target, each with its expected reading and its pass mark.")
def acceptance_test(judged: Plan) -> Axes:
    with silenced():
        report = handover(judged._installation, judged._found)
    ax = plan((28, 172, -192, -108))
    fill(ax, report.drawn.target.exterior.coords, RX, 0.1)
    for number, reading in enumerate(report.readings, start=1):
        line(ax, reading.ground, marker="o", ms=15, color=RX, mfc="none", zorder=6)
        note(ax, reading.ground, str(number), color=RX, path_effects=[])
        words = f"expect {reading.expected_dbm:.0f} dBm\npass at {reading.pass_dbm:.0f} dBm"
        above = reading.ground[1] > -165
        note(
            ax, reading.ground, minus(words), 0, 23 if above else -23, fontsize=9.5, path_effects=[]
        )
    return ax
