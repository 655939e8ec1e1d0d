"""The layout with the highest level to quote. This is our method, not the paper's."""

from dataclasses import replace

import numpy as np

from .. import checks, link
from ..channel.simulator import AIM_ERROR, Placed
from ..checks import Pair
from ..coverage.constraints import offenders
from ..coverage.validity import warn_of_doubts
from ..scene import Layout, Scene, require_scene, require_width
from .ascent import best_plates
from .explore import Progress
from .freedom import Freedom

MAX_PLATES = 100
# The effort for the scene's own plates, where they are only one start among other shapes.
AS_GIVEN = 0.1


def optimize_link(
    scene: Scene,
    n_plates: int,
    *,
    bend: bool = False,
    largest: Pair | None = None,
    aim_error: float = AIM_ERROR,
    seed: int = 0,
    progress: Progress | None = None,
) -> Layout:
    """The legal layout of at most `n_plates` with the highest `link.level_95_dbm` that is found.

    It allows for the near field, the air, the ground, fading and errors of aim. A plate that would
    do harm, or that does not fit, is left out. The result is searched, not proven, and the search
    never sees the samples by which `link.level_95_dbm` judges it.

    Parameters
    ----------
    scene : Scene
    n_plates : int
        Up to 100.
    bend : bool
        Whether each plate may be rolled about its upright axis, through up to one radian.
    largest : pair of floats, optional
        The greatest width and height of a plate, in metres. The plates may then take any shapes
        within it that clear the ground, and together have no more area than `n_plates` of the
        scene's.
    aim_error : float
        The standard deviation of each turn and tilt, in radians; half a degree unless given.
    seed : int
        The same seed gives the same layout on the same machine and libraries.
    progress : callable, optional
        Called with the share of the work done, from 0 to 1.

    Returns
    -------
    Layout
        In order along the rail.

    Raises
    ------
    Infeasible
        If no legal place is found for even one plate.

    Examples
    --------
    >>> layout = optimize_link(SITE_D, 1, bend=True, largest=(2.5, 1.25))
    >>> bool(layout.curvature[0] > 0), bool(link.level_95_dbm(SITE_D, layout) > -82)
    (True, True)
    """
    require_scene(scene)
    if (count := checks.whole("n_plates", n_plates)) > MAX_PLATES:
        raise ValueError(
            f"n_plates must be within this method's limit of {MAX_PLATES}, not {count}"
        )
    seed, simulator = (
        checks.whole("seed", seed, least=0),
        link.simulator_for(scene, aim_error=aim_error),
    )
    freedom, starts = rail_freedom(scene, checks.flag("bend", bend)), []
    if largest is not None:
        largest = checks.pair("largest", largest)
        checks.length("largest", min(largest))
        require_width(scene, largest[0])
        if scene.heights and scene.heights.plates > 0:
            largest = largest[0], min(largest[1], 2 * scene.heights.plates)
        width, height = scene.plate.width, scene.plate.height
        if width <= largest[0] and height <= largest[1]:  # so that more freedom does no worse
            starts.append(best_plates(simulator, freedom, count, effort=AS_GIVEN, seed=seed))
        freedom = replace(freedom, largest=largest, area=count * width * height)
    plates = best_plates(simulator, freedom, count, starts=starts, seed=seed, progress=progress)
    layout = _on_rail(scene, plates.pick(np.argsort(plates.x)))
    warn_of_doubts(scene, layout)
    return layout


def rail_freedom(scene: Scene, bend: bool = False) -> Freedom:
    """Plates on the scene's rail, under the rules of `violations`."""
    track = np.array([[(scene.rail[0], 0.0), (scene.rail[1], 0.0)]])
    return Freedom(track, lambda plates: offenders(scene, _on_rail(scene, plates)), bend=bend)


def _on_rail(scene: Scene, plates: Placed) -> Layout:
    """Rounding can leave a centre just beyond an end."""
    return plates._replace(x=np.clip(plates.x, *scene.rail)).layout(scene)
