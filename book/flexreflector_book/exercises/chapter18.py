"""Chapter 18: the image method, with two reflections."""

import numpy as np

from flexreflector import town
from flexreflector.scene import SPEED_OF_LIGHT

from .marking import Attempt, compare, exercise, run


@exercise
def twice_reflected(attempt: Attempt) -> str:
    for tx, rx, first, second in [((0, -10), (60, -17), 1, -26), ((5, 3), (45, 9), -4, 14)]:
        sides = [(y, y + 9 * np.sign(y - tx[1])) for y in (first, second)]
        street = town.Town([([(-50, a), (150, a), (150, b), (-50, b)], 30) for a, b in sides])
        paths = town.paths(street, (*tx, 2), (*rx, 2), 0.125)
        # Of the level paths that set out towards the first facade, the second shortest.
        _, across, up = paths.departure.T
        chosen = (abs(up) < 1e-9) & (across * (first - tx[1]) > 0) & (paths.arrival[:, 0] < 0)
        chosen &= across * paths.arrival[:, 1] < 0
        lengths = SPEED_OF_LIGHT * paths.delay[chosen]
        right = lengths[lengths > np.hypot(rx[0] - tx[0], 2 * first - tx[1] - rx[1])].min()
        images = {
            "That is one reflection. Mirror the image again.": 2 * first - tx[1],
            "That mirrors Tx itself in the second facade. Mirror its image.": 2 * second - tx[1],
            "That meets the facades in the wrong order.": 2 * (first - second) + tx[1],
        }
        mistakes = {why: np.hypot(rx[0] - tx[0], rx[1] - y) for why, y in images.items()}
        case = f"With facades at y = {first} m and y = {second} m,"
        compare(case, run(attempt, tx, rx, first, second), right, 0.01, mistakes)
    return "Two reflections in parallel facades move the source by twice the street's width."
