"""Chapter 14: the floor for a radio that uses two narrow channels."""

import numpy as np

from flexreflector.checks import Array

from .marking import Attempt, compare, exercise, run


def _floor(amplitudes: Array, overlaps: Array) -> float:
    lost = np.abs(np.outer(amplitudes, amplitudes)) * overlaps
    return float(amplitudes @ amplitudes - lost.sum() + lost.trace())


@exercise
def two_channels(attempt: Attempt) -> str:
    for values, lengths, gap in [
        ([1, 0.8], [200, 205], 20e6),
        ([1, -0.5], [200, 212], 20e6),
        ([1, 1, 1], [200, 200.5, 201], 10e6),
    ]:
        amplitudes, paths = np.array(values, dtype=float), np.array(lengths, dtype=float)
        z = np.pi * gap * (paths[:, None] - paths) / 3e8
        overlaps = {
            "That is the floor for a whole band. Here the fan has only two phasors.": (
                np.abs(np.sinc(z / np.pi))
            ),
            "Each channel is only half of the gap from the middle.": np.abs(np.cos(2 * z)),
            "A negative mean can cancel just as well. Take its size.": np.cos(z),
            "Each pair of plates can cancel twice their product.": np.abs(np.cos(z)) / 2,
        }
        right = _floor(amplitudes, np.abs(np.cos(z)))
        mistakes = {"A power cannot be negative.": right}
        mistakes |= {advice: _floor(amplitudes, wrong) for advice, wrong in overlaps.items()}
        case = f"For amplitudes {values}, paths {lengths} m and a gap of {gap / 1e6:g} MHz,"
        compare(case, run(attempt, amplitudes, paths, gap), max(right, 0), 0.01, mistakes)
    return (
        "Two channels need only half the difference in path, but at twice that they cancel again."
    )
