"""The sites and the objectives of Chapters 16 and 17, whose layouts `stored` keeps."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flexreflector import channel
from flexreflector.checks import Combine
from flexreflector.examples import SITE_A
from flexreflector.scene import Layout, Scene
from flexreflector.targets import Point, Polygon

USERS = [(60, -165), (100, -150), (140, -130)]
SNR = 10**12.4
TX_ROW, RX_ROW = (channel.linear_array(count, SITE_A.wavelength / 2) for count in (8, 4))

SPOT = SITE_A
WAYS: tuple[Combine, ...] = ("expected", "coherent")
# Sixteen sides that enclose a circle of 15 m round the spot.
_RIM = 15 / np.cos(np.pi / 16) * np.exp(2j * np.pi * np.arange(16) / 16)
DISC = replace(SPOT, target=Polygon((100, -150) + np.column_stack([_RIM.real, _RIM.imag])))


def _mounted(layout: Layout, places: list[tuple[int, int]]) -> channel.Paths:
    paths = channel.paths(SITE_A, layout, places)
    turns = np.random.default_rng(0).random((32, *paths.gain.shape))
    return replace(paths, gain=abs(paths.gain) * np.exp(2j * np.pi * turns))


def mean_capacity(layout: Layout) -> float:
    H = channel.matrix(_mounted(layout, [(100, -150)]), tx=TX_ROW, rx=RX_ROW)
    return float(channel.capacity(H, SNR).mean())


def mean_user_rate(layout: Layout) -> float:
    H = channel.matrix(_mounted(layout, USERS), tx=TX_ROW)
    return float(channel.zero_forcing_rate(H[:, :, 0, 0], SNR).mean())


#: What `maximize` is given, with six plates.
RATES: dict[str, tuple[Scene, Callable[[Layout], float]]] = {
    "streams": (SITE_A, mean_capacity),
    "users": (replace(SITE_A, target=[Point(*place) for place in USERS]), mean_user_rate),  # type: ignore[arg-type]
}
