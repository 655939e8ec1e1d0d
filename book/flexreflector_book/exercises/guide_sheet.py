"""Checks for the planner's guide."""

import numpy as np

from flexreflector.planning.site import Wall

from .marking import Attempt, compare, exercise, run


@exercise
def compass_bearing(attempt: Attempt) -> str:
    for case, start, end, tx, handed, turn in [
        ("For the yard's wall and no turn", (15, 30), (45, 40), (0, 0), 1, 0),
        ("For the yard's wall and a turn of 25°", (15, 30), (45, 40), (0, 0), 1, 25),
        ("With that wall's ends swapped", (45, 40), (15, 30), (0, 0), -1, 25),
        ("For a wall that faces north, and a turn of 10°", (0, 0), (9, 0), (4, 20), -1, 10),
    ]:
        right = Wall(start, end, handed).bearing_deg(np.radians([handed * turn]))[0]
        mistakes = {
            "That faces into the wall. The plate faces the side that Tx is on.": (right + 180)
            % 360,
            "An anticlockwise turn makes a clockwise bearing smaller.": (right + 2 * turn) % 360,
            "That is measured from east. Give np.arctan2 east first, then north.": (90 - right)
            % 360,
            "Bring it into the range from 0 to 360, with % 360.": right - 360,
            "That is in radians. Use np.degrees.": np.radians(right),
        }
        answer = run(attempt, *(np.array(point, dtype=float) for point in (start, end, tx)), turn)
        compare(case, answer, right, 0.01, mistakes)
    return "The bearing does not care which end of the wall you call its start."
