"""The check for Chapter 8's exercise."""

import numpy as np

from flexreflector import flexible
from flexreflector.examples import SITE_D

from .marking import Attempt, Wrong, compare, exercise, run


@exercise
def turns_for(attempt: Attempt) -> str:
    for pivots in np.arange(14.0, -10, -2), np.arange(20.0, -40, -5):
        steps = [flexible.turned_step(SITE_D, pivots[0], (150, -125))]
        while start := steps[-1].lobe_end:
            steps.append(flexible.turned_step(SITE_D, pivots[len(steps)], start))
        answer, right = run(attempt, pivots), np.array([step.omega for step in steps])
        if answer.size == len(pivots):
            raise Wrong(
                f"You use all {len(pivots)} pivots, but fewer cover the area. Move the start "
                "point on after each plate, and stop when there is none."
            )
        aimed = flexible.rotation(SITE_D, pivots[0], (150, -125))
        if answer.size and abs(answer.flat[0] - aimed) < 1e-4:
            raise Wrong("Your first plate aims at the start point. Put its lobe's edge there.")
        mistakes = {
            "Return radians, not degrees.": np.degrees(right),
            "The last plate, whose lobe finishes the area, needs its turn too.": right[:-1],
        }
        compare(f"With the first pivot at {pivots[0]:g} m", answer, right, 1e-4, mistakes)
    return "The turns alone tile the area. The positions only decide how strong the lobes are."
