"""Chapter 12: where a tilted plate's specular ray comes down."""

import numpy as np

from flexreflector.checks import Array
from flexreflector.coverage.field import mirror_aim

from .. import stored
from .marking import Attempt, compare, exercise, run


@exercise
def landing(attempt: Attempt) -> str:
    for x, spot in [(0.0, np.array([100.0, -150])), (-20.0, np.array([60.0, -90]))]:
        omega, tilt = map(float, mirror_aim(stored.MAST, np.array(x), spot))
        centre: Array = np.array([x, 0])
        mistakes = {
            "That is where the ray meets the ground. Stop at the receivers' height.": (
                centre + (spot - centre) * 10 / 8.5
            ),
            "That is behind the wall. Check the signs of the drop and the ray.": 2 * centre - spot,
            "That is measured from the plate. Add the plate's own position.": spot - centre,
            "Return only x and y.": np.append(spot, 1.5),
        }
        case = f"For x = {x:g} m, turn {omega:.3f} and tilt {tilt:.3f},"
        compare(case, run(attempt, x, omega, tilt), spot, 0.05, mistakes)
    return "From that spot, Tx would show in a mirror held flat on the plate."
