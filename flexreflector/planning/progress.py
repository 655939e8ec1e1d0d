"""One share of the work done, from 0 to 1, over a job of many steps."""

from collections.abc import Callable
from itertools import accumulate, count, pairwise
from typing import TypeAlias

Progress: TypeAlias = Callable[[float], None]


def unreported(share: float) -> None:
    """The progress of a step that nobody watches."""


def stages(progress: Progress, *weights: float) -> list[Progress]:
    """One report for each step in turn. The weights are the steps' usual times."""
    marks = [done / sum(weights) for done in accumulate(weights, initial=0)]

    def between(start: float, end: float) -> Progress:
        return lambda share: progress(min(start + share * (end - start), end))

    return [between(*span) for span in pairwise(marks)]


def counted(progress: Progress, usual: int) -> Callable[[], None]:
    """For a step of about `usual` like parts: call the result at each. More fill what is left."""
    parts = count(1)

    def report() -> None:
        share = next(parts) / (usual + 1)
        progress(share if share <= 0.8 else 1 - 0.04 / (share - 0.6))

    return report


def rising(progress: Progress) -> Progress:
    """It never falls back, though a step may be tried again."""
    highest = 0.0

    def report(share: float) -> None:
        nonlocal highest
        progress(highest := max(highest, share))

    return report
