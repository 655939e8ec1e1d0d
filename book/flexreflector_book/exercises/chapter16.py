"""Chapter 16: the capacity by water-filling."""

import numpy as np

from flexreflector import channel

from .marking import Attempt, compare, exercise, run


@exercise
def water_filled(attempt: Attempt) -> str:
    for listed in ([8.0, 2], [20.0, 4, 0.5], [6.0, 3, 0.3, 0.1]):
        snrs = np.array(listed)
        right = float(channel.capacity(np.diag(np.sqrt(snrs)), 1))
        level = (1 + (1 / snrs).sum()) / len(snrs)
        mistakes = {
            "That shares the power equally. The stronger streams should get more.": np.log2(
                1 + snrs / len(snrs)
            ).sum(),
            "That gives every stream all of the power. The shares must add up to 1.": np.log2(
                1 + snrs
            ).sum(),
            "That gives a weak stream a negative share. Drop it, and start again.": np.log2(
                level * snrs
            ).sum(),
            "That skips a weak stream but keeps its level. Find the level again.": np.log2(
                np.maximum(level * snrs, 1)
            ).sum(),
            "That is in nats. Take logarithms to base 2.": right * np.log(2),
        }
        case = f"For ratios of {', '.join(f'{snr:g}' for snr in snrs)},"
        compare(case, run(attempt, snrs), right, 0.005, mistakes)
    return "When every stream is far above the noise, the shares come out almost equal."
