"""Chapter 13: the rms delay spread."""

import numpy as np

from flexreflector import channel
from flexreflector.checks import Array

from .marking import Attempt, compare, exercise, run


def _deviation(delays: Array, weights: Array) -> float:
    return float(np.sqrt(np.cov(delays, aweights=weights, bias=True)))


@exercise
def spread_ns(attempt: Attempt) -> str:
    cases = [([2e-5, 1e-5j], [750.0, 800]), ([1e-6, 3e-6 - 4e-6j, -2e-6], [470.0, 760, 905])]
    for listed_gains, listed_delays in cases:
        gains, delays = np.array(listed_gains), np.array(listed_delays)
        paths = channel.Paths(gains, delays * 1e-9, (0, 1, 0), (0, 1, 0), 0.125)
        right = float(channel.delay_spread(paths)) * 1e9
        mistakes = {
            "That weights by amplitude. Weight by power.": _deviation(delays, abs(gains)),
            "That counts a weak path as much as a strong one. Weight by power.": delays.std(),
            "That is measured from zero. Subtract the mean delay first.": np.sqrt(
                np.average(delays**2, weights=abs(gains) ** 2)
            ),
            "That is the variance. Take its square root.": right**2,
            "That is the maximum excess delay, from first to last.": np.ptp(delays),
            "That is next to nothing. Is it in seconds, or are the weights not shares of 1?": 0,
        }
        case = f"For delays of {', '.join(f'{delay:g}' for delay in delays)} ns,"
        compare(case, run(attempt, gains, delays * 1e-9), right, 0.01, mistakes)
    return "A path's phase plays no part, so the spread can be known without precise mounting."
