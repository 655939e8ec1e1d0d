"""(P1) solved directly. This is our method, not the paper's."""

import numpy as np

from .. import checks
from ..checks import Combine
from ..coverage.combining import checked_combine
from ..coverage.constraints import plate_count
from ..coverage.validity import warn_of_design
from ..errors import warn
from ..scene import Layout, Scene
from .crowding import best_above, plain_rows
from .explore import Progress as Progress
from .objectives import objective_for
from .solve import better_ancestor, solve

MAX_PLATES = 200


def optimize(
    scene: Scene,
    n_plates: int,
    *,
    rotate: bool = True,
    combine: Combine = "expected",
    seed: int = 0,
    progress: Progress | None = None,
) -> Layout:
    """The best legal layout of `n_plates` (up to 200) that the search finds for (P1).

    Where the scene's heights differ, each plate's tilt is chosen with its turn. The layout is not
    proven best: compare it with `upper_bound`. Unless the rail is nearly full or the plates are
    under 1 cm wide, it stays legal when rounded to 1 mm and 0.01°. It is never worse than a legal
    one of the paper's with as many plates, but for up to 0.05 dB if that one has no such room.

    (P1) takes the far-field formula, so the search does too, but its finalists are judged by
    `received_power`. In the near field, or for the level to quote, use `optimize_link`.

    It warns if a null remains, or if it meets a better layout with fewer plates on the way. If
    `combine="assured"` finds no floor, the layout is the finalist with the highest 95 % level.

    Parameters
    ----------
    scene : Scene
    n_plates : int
    rotate : bool
        False fixes every turn and tilt at 0.
    combine : "expected", "coherent" or "assured"
        The power whose worst case is raised; see `received_power`.
    seed : int
        The same seed gives the same layout on the same machine and libraries. Elsewhere rounding
        can lead the search to another optimum.
    progress : callable, optional
        Called with the share of the work done, from 0 to 1.

    Returns
    -------
    Layout
        In order along the rail.

    Raises
    ------
    Infeasible
        If the plates do not fit on the rail.

    Examples
    --------
    >>> print(f"{worst_case(SITE_D, optimize(SITE_D, 5, rotate=False)).dbm:.1f} dBm")
    -78.6 dBm
    """
    count, rotate = plate_count(scene, n_plates, MAX_PLATES), checks.flag("rotate", rotate)
    objective = objective_for(scene, count, rotate, checked_combine(scene, combine))
    layout, dbm = solve(objective, checks.whole("seed", seed, least=0), progress)
    if dbm == -np.inf:
        warn(f"the best layout found for {count} plate(s) {objective.failure}")
    if fewer := best_above(
        dbm, better_ancestor(objective, seed, dbm) + plain_rows(objective, layout)
    ):
        warn(
            f"fewer plates do better: {len(fewer.layout)} give {fewer.dbm:.1f} dBm, against "
            f"{dbm:.1f} dBm for {count}; ask for fewer, or use a longer rail"
        )
    warn_of_design(scene, layout, combine)
    return layout
