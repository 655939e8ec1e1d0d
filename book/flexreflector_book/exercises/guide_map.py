"""the guide to maps's checks."""

import numpy as np

from flexreflector.checks import Array

from .marking import Attempt, compare, exercise, run


@exercise
def least_mast(attempt: Attempt) -> str:
    cases = [
        ("For three crossings", [0.2, 0.5, 0.7], [9.0, 6.0, 8.0], 5.0),
        ("For a tall roof near the mast", [0.1, 0.5, 0.7], [20.0, 9.0, 6.0], 4.0),
        ("For a roof lower than the plate", [0.8], [3.0], 5.0),
    ]
    for case, shares, roofs, plate in cases:
        t: Array = np.array(shares)
        needed = (np.array(roofs) - t * plate) / (1 - t)
        mistakes = {
            "The ray must clear every roof, so the greatest need decides.": needed.min(),
            "The tallest roof need not be the one that decides.": needed[np.argmax(roofs)],
            "That is the tallest roof, but the ray slopes on its way to the plate.": max(roofs),
            "Here t is 0 at the mast, so the mast's weight is 1 - t.": (
                (roofs - (1 - t) * plate) / t
            ).max(),
        }
        if len(t) == 1:
            mistakes = {"No mast is lower than the ground: return 0 then.": needed.max()}
        answer = run(attempt, t, np.array(roofs), plate)
        compare(case, answer, max(needed.max(), 0), 1e-3, mistakes)
    return "A roof near the plate can matter more than a taller one near the mast."
