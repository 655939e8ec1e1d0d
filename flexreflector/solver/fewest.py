"""The smallest layout that reaches a required level."""

import math

from .. import checks
from ..checks import Combine
from ..coverage.combining import COMBINERS, checked_combine
from ..coverage.constraints import capacity
from ..coverage.validity import warn_of_design
from ..coverage.worst import weakest
from ..errors import Infeasible
from ..scene import Layout, Scene
from .bound import bound_dbm
from .objectives import OBJECTIVES, objective_for
from .optimize import MAX_PLATES, Progress
from .solve import solve


def fewest_plates(
    scene: Scene,
    required_dbm: float,
    *,
    rotate: bool = True,
    combine: Combine = "expected",
    seed: int = 0,
    progress: Progress | None = None,
) -> Layout:
    """The smallest legal layout found whose guaranteed worst case reaches `required_dbm`.

    Only `upper_bound` proves that fewer plates cannot do, and it is loose for few plates. In the
    near field there is no guarantee, so the sampled worst case must reach the level.

    Parameters
    ----------
    scene : Scene
    required_dbm : float
        The level that every place in the target must get.
    rotate, combine, seed
        As for `optimize`.
    progress : callable, optional
        Called with the share of the work done, from 0 to 1 for each count that is tried.

    Returns
    -------
    Layout

    Raises
    ------
    Infeasible
        At once if the level is above the bound for a full rail, and after the search if no layout
        reaches it.

    Examples
    --------
    >>> len(fewest_plates(SITE_D, -79, rotate=False))
    5
    """
    required = checks.decibels("required_dbm", required_dbm)
    rotate, combine = checks.flag("rotate", rotate), checked_combine(scene, combine)
    seed, db_per_decade = checks.whole("seed", seed, least=0), COMBINERS[combine].db_per_decade
    most = min(capacity(scene), MAX_PLATES)
    for count, what in [(capacity(scene), "a full rail of"), (most, "the search's limit of")]:
        if required > (bound := bound_dbm(scene, count, rotate, combine)):
            raise Infeasible(
                f"{required:g} dBm is out of reach for (P1): its bound for {what} {count} plates "
                f"is {bound:.2f} dBm; ask for less, or use more power, gain or taller plates"
            )
    least = math.ceil(10 ** ((required - bound_dbm(scene, 1, rotate, combine)) / db_per_decade))
    # Plates far beyond the bound's count only cancel each other.
    if grown := OBJECTIVES[combine].grown:
        most = min(most, max(grown[-1], 4 * least))
    layouts: dict[int, Layout] = {}
    shortfall: dict[int, float] = {}
    trial: int | None = min(least, most)
    while trial:
        layouts[trial] = solve(objective_for(scene, trial, rotate, combine), seed, progress)[0]
        worst = weakest(scene, layouts[trial], combine, 0.01)
        is_proven = not math.isnan(worst.guaranteed_dbm)
        shortfall[trial] = required - (worst.guaranteed_dbm if is_proven else worst.dbm)
        trial = next_count(shortfall, least, most, db_per_decade)
    if enough := [count for count, short in shortfall.items() if short <= 0]:
        warn_of_design(scene, layouts[min(enough)], combine)
        return layouts[min(enough)]
    closest = min(shortfall, key=shortfall.__getitem__)
    best = f"{closest} plates give {required - shortfall[closest]:.2f} dBm"
    raise Infeasible(
        f"no layout of up to {max(shortfall)} plates was found that reaches {required:g} dBm: "
        + (f"at best, {best}" if math.isfinite(shortfall[closest]) else "each leaves a null")
        + "; ask for less, or use a longer rail or more power"
        + (", or a wider band" if grown else "")
    )


def next_count(
    shortfall: dict[int, float], least: int, most: int, db_per_decade: int
) -> int | None:
    """The count to try next, given by how many dB each one so far fell short. None ends it."""
    if enough := [count for count, short in shortfall.items() if short <= 0]:
        failed = max((count for count in shortfall if count < min(enough)), default=least - 1)
        return (failed + min(enough)) // 2 if min(enough) - failed > 1 else None
    tried = sorted(shortfall)
    best, top = min(range(len(tried)), key=lambda i: shortfall[tried[i]]), tried[-1]
    doubled_in_vain = math.isfinite(shortfall[tried[best]]) and top >= 2 * tried[best] + 4
    if top < most and not doubled_in_vain:
        growth = min(10 ** (min(shortfall[top], 10) / db_per_decade), 1.5)
        return min(max(top + 1, math.ceil(top * growth)), most)
    # A crowded rail leaves no room to turn, so the best count may lie between those tried.
    gaps = [tried[i : i + 2] for i in (best, best - 1) if 0 <= i < len(tried) - 1]
    return next(((low + high) // 2 for low, high in gaps if high - low > 1), None)
