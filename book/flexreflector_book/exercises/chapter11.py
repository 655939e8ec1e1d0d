"""The check for Chapter 11's exercise."""

from ..chapter11 import solved_strip
from .marking import Attempt, compare, exercise, run


@exercise
def scattering_width(attempt: Attempt) -> str:
    def solved(width: float, alpha: float, beta: float) -> float:
        return float(solved_strip(width, "E").echo_width(alpha, beta)[0])

    for width, alpha, beta in (1.0, 0.3, 0.7), (2.0, 0.6, 0.6):
        right = solved(width, alpha, beta)
        mistakes = {
            "One phase has the wrong sign. The way in is longer, and the way out shorter.": solved(
                width, alpha, -beta
            ),
            "The incident wave must reach each segment with its own phase.": solved(width, 0, beta),
            "Each segment's field must reach Rx with its own phase.": solved(width, alpha, 0),
        }
        case = f"For a width of {width:g}, α = {alpha} and β = {beta},"
        compare(case, run(attempt, width, alpha, beta), right, 0.02 * right, mistakes)
    return "You have written a full-wave solver. It agrees with the package's independent one."
