"""Chapter 19: the uplink's margin."""

import numpy as np

from flexreflector import link

from .marking import Attempt, compare, exercise, run

NOISE_DBM, SENSITIVITY_DBM = link.noise_dbm(20e6), link.sensitivity_dbm(20e6)


@exercise
def uplink_margin_db(attempt: Attempt) -> str:
    for levels, radio, handset in [([-60.0, -62, -95, -70], 30, 10), ([-75.0, -100], 23, 15)]:
        watts, less = 10 ** (np.array(levels) / 10 - 3), radio - handset
        down, up, turned = (
            float(link.effective_dbm(watts * 10 ** (change / 10), NOISE_DBM)) - SENSITIVITY_DBM
            for change in (0, -less, less)
        )
        mistakes = {
            "That is the downlink's margin.": down,
            "The handset sends less than the radio, not more.": turned,
            "Lower the levels first: the effective power does not fall dB for dB.": down - less,
            "That is the level. Subtract the sensitivity.": up + SENSITIVITY_DBM,
        }
        case = f"With a radio of {radio} dBm and a handset of {handset} dBm,"
        compare(case, run(attempt, np.array(levels), radio, handset), up, 0.05, mistakes)
    return "The uplink loses a little less than the difference in power, as its fades matter less."
