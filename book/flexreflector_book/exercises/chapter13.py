"""Chapter 13: the coherent power from an uneven wall."""

import numpy as np

from flexreflector import channel, flexible, model, to_dbm
from flexreflector.checks import Array
from flexreflector.examples import SITE_D

from .marking import Attempt, compare, exercise, run


@exercise
def as_built(attempt: Attempt) -> str:
    layout, out = flexible.many_for_area(SITE_D), np.array([12, -9, 5, -14, 8, 0]) / 1000

    def level(rx: tuple[float, float], longer: Array) -> Array:
        gain = channel.paths(SITE_D, layout, rx).gain  # of the 1 W that is sent
        turned = gain * np.exp(-2j * np.pi * longer / SITE_D.wavelength)
        return to_dbm(abs(turned.sum()) ** 2)

    for rx in (109.0, -150.0), (75.0, -140.0):
        on_way_in = out * np.cos(model.incidence_angle(SITE_D, layout.x))
        on_way_out = out * np.cos(model.reflection_angle(layout.x, rx))
        both = on_way_in + on_way_out
        mistakes = {
            "That is the power as planned. The errors must change the phases.": level(rx, 0 * both),
            "A plate that is nearer to Tx and Rx has a *shorter* path.": level(rx, both),
            "The way out to Rx changes too.": level(rx, -on_way_in),
            "The way in from Tx changes too.": level(rx, -on_way_out),
        }
        answer = run(attempt, layout.x, layout.omega, out, rx)
        compare(
            f"For Algorithm 4's plates and Rx at {rx}", answer, level(rx, -both), 0.05, mistakes
        )
    return "Errors of about a centimetre are enough to move the fades."
