"""Checks for Chapter 18."""

from dataclasses import replace

import numpy as np

from flexreflector.checks import Array
from flexreflector.examples import SITE_D
from flexreflector.scene import Heights
from flexreflector.waves.wall import mirror_point

from .marking import Attempt, compare, exercise, run


def _extent(along: Array, height: Array) -> list[float]:
    return [along.min(), along.max(), height.max()]


@exercise
def wall_needed(attempt: Attempt) -> str:
    for case, tx, corners in [
        ("On site D", (0, -50, 25), SITE_D.target.corners),
        ("With a low Tx and a balcony", (9, -20, 2), np.array([(-9, -9), (-30, -14), (-22, -40)])),
    ]:
        eye = 1.5 if tx[2] > 10 else 12
        scene = replace(SITE_D, tx=tx[:2], heights=Heights(tx[2], 0, eye))
        along, height = mirror_point(scene, corners)
        swapped = tx[0] + corners[:, 0] - along, tx[2] + eye - height
        mistakes = {
            "The specular point is nearer to whichever end is nearer to the wall.": _extent(
                *swapped
            ),
            "The wall must reach the highest specular point.": [
                along.min(),
                along.max(),
                height.min(),
            ],
            "It is half way only if both ends are equally far from the wall.": _extent(
                (tx[0] + corners[:, 0]) / 2, np.array((tx[2] + eye) / 2)
            ),
        }
        answer = run(attempt, np.array(tx, dtype=float), np.insert(corners * 1.0, 2, eye, axis=1))
        compare(case, answer, _extent(along, height), 0.01, mistakes)
    return "Site D needs a wall only from 11 m to 43 m, but it must be 20 m tall."
