"""Chapter 17: a plate's phase from three readings."""

import numpy as np

from .marking import Attempt, compare, exercise, run


@exercise
def best_of_three(attempt: Attempt) -> str:
    for others, best in [(2.0, 0.1), (1.3, 0.41), (3.0, 0.8)]:
        turns = np.exp(2j * np.pi * np.arange(3) / 3)
        powers = 4e-11 * abs(others + turns * np.exp(-2j * np.pi * best)) ** 2
        dbm = 10 * np.log10(powers) + 30
        mistakes = {
            "That fits the cosine to decibels. Turn the readings into powers first.": (
                np.angle(dbm @ turns) / (2 * np.pi) % 1
            ),
            "That slides the wrong way. Check the sign of the exponent.": 1 - best,
            "That is in radians. Return a share of one cycle.": 2 * np.pi * best,
            "That is the right phase, but give it between 0 and 1.": best - 1,
            "That is only the best of the three slides. The peak lies between them.": (
                np.argmax(dbm) / 3
            ),
        }
        case = f"For readings of {', '.join(f'{level:.1f}' for level in dbm)} dBm,"
        compare(case, run(attempt, dbm), best, 0.001, mistakes)
    return "Three readings are the fewest, since the cosine's mean and height are unknown too."
