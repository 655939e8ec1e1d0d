"""Chapter 5: lobes laid along a road, with more overlap than the paper's."""

import numpy as np
from scipy.optimize import brentq

from flexreflector import model
from flexreflector.examples import SITE_D

from .marking import Attempt, compare, exercise, run


def _sweep(y: float, left: float, start: float, first_edge: float, last_edge: float) -> list[float]:
    def delta(x: float, along: float) -> float:
        return float(model.deflection(SITE_D, x, 0, (along, y)))

    plates = []
    while start > left:
        plates.append(
            x := brentq(lambda x, along: delta(x, along) - first_edge, -1e3, 1e3, (start,))
        )
        start = brentq(lambda along, x: delta(x, along) + last_edge, -1e3, 1e3, (x,))
    return plates


@exercise
def along_a_road(attempt: Attempt) -> str:
    h = model.lobe_edge(SITE_D)
    for y, left, right, edge in [(-125, 50, 150, 0.03), (-80, 20, 110, 0.04)]:
        right_answer = _sweep(y, left, right, edge, edge)
        mistakes = {
            "Those lobes run to ±h. Use the narrower edge.": _sweep(y, left, right, h, h),
            "Each lobe still ends at -h. Use the narrower edge there too.": (
                _sweep(y, left, right, edge, h)
            ),
            "Each lobe still starts at +h. Use the narrower edge there too.": (
                _sweep(y, left, right, h, edge)
            ),
            "The last plate, which reaches the road's left end, is missing.": right_answer[:-1],
        }
        answer = np.sort(run(attempt, y, left, right, edge).ravel())[::-1]
        compare(
            f"For the road at y = {y} m and an edge of {edge}", answer, right_answer, 0.01, mistakes
        )
    return "Narrower strips take more plates, and leave shallower seams."
