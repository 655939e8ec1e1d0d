"""Chapter 15: the pattern of a reflector that is cut into steps."""

import numpy as np

from flexreflector.checks import Array

from .marking import Attempt, compare, exercise, run

WAVELENGTH, WIDTH = 0.125, 2.5


def _field(delta: float, forward: Array, legs: int = 2) -> complex:
    s = (np.arange(6000) + 0.5) / 6000 * WIDTH - WIDTH / 2
    saved = s * delta + legs * np.repeat(forward, 6000 // len(forward))
    return complex(WIDTH * np.exp(2j * np.pi * saved / WAVELENGTH).mean())


@exercise
def stepped(attempt: Attempt) -> str:
    for delta, steps in (0.03, [0, 0.02, 0.05, 0.01]), (-0.07, [0.03, 0, 0.01]):
        forward = np.array(steps)
        right = abs(_field(delta, forward))
        mistakes = {
            "That is the size of W. Square it.": right,
            "A step forward shortens the path both on the way in and on the way out.": (
                abs(_field(delta, forward, 1)) ** 2
            ),
            "A step forward saves path, as a positive s Δ does, so both have the same sign.": (
                abs(_field(delta, forward, -2)) ** 2
            ),
        }
        case = f"For Δ = {delta} and steps of {steps} m,"
        compare(case, run(attempt, delta, forward), right**2, 0.01, mistakes)
    return "Now integrate it over Δ. Whatever the steps, the area stays at λ times the width."
