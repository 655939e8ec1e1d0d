"""The simple schemes against which Section V measures the paper's methods.

Chapter 9 walks through this file.
"""

import numpy as np

from .checks import Array, Pair
from .coverage.constraints import plate_count
from .flexible import balanced_rotation, turned_step
from .lobes import outermost, sweep_side
from .model import deflection, lobe_edge
from .movable import specular_point
from .refusals import (
    for_area,
    for_either,
    on_rail,
    require_apart,
    span_on_rail,
    warn_of_unused,
)
from .scene import Layout, Scene
from .targets import Point, hull

__all__ = ["equally_spaced_flexible", "equally_spaced_movable", "fixed", "fixed_rotatable"]


@for_either(x=on_rail)
def fixed(scene: Scene, *, x: float | None = None) -> Layout:
    """FPR: one plate that neither slides nor turns.

    Unless `x` is given, it stands where the paper puts it, or as near as the rail allows: level
    with the transmitter for a point, and half way to the centre for an area.

    Parameters
    ----------
    scene : Scene
        With one point or one area as its target.
    x : float, optional
        Its position on the rail, in metres.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> fixed(SITE_C).x.tolist()
    [50.0]
    """
    if x is None:
        xt, xc = scene.tx[0], scene.target.center[0]
        x = xt if isinstance(scene.target, Point) else (xt + xc) / 2
    return Layout(np.clip(x, *scene.rail))


@for_either(x=on_rail)
def fixed_rotatable(scene: Scene, *, x: float | None = None) -> Layout:
    """FPRR: the plate of `fixed`, turned to the target by the balanced rotation.

    Parameters
    ----------
    scene : Scene
        With one point or one area as its target.
    x : float, optional
        Its position on the rail, in metres.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> np.degrees(fixed_rotatable(SITE_B).omega).round(1).tolist()
    [29.5]
    """
    position = fixed(scene, x=x).x
    return Layout(position, omega=balanced_rotation(scene, position))


def equal_steps(scene: Scene, n_plates: int, span: Pair | None) -> Array:
    """Positions at equal steps: by default, from Tx to the target's far side."""
    side = sweep_side(scene)
    far_side = side * np.max(side * scene.target.corners[:, 0])
    first, last = np.clip(span or (scene.tx[0], far_side), *scene.rail)
    require_apart(scene, n_plates, first, last)
    return np.linspace(first, last, n_plates)


@for_either(n_plates=plate_count, span=span_on_rail)
def equally_spaced_movable(
    scene: Scene,
    n_plates: int,
    *,
    span: Pair | None = None,
) -> Layout:
    """Unturned plates at equal steps from the first x of `span` to the second.

    By default the span runs from the transmitter to the target's far side, within the rail.

    Parameters
    ----------
    scene : Scene
        With one point or one area as its target.
    n_plates : int
    span : pair of floats, optional
        The first and last plate's x, in metres.

    Returns
    -------
    Layout
        In the order of `span`.

    Examples
    --------
    >>> equally_spaced_movable(SITE_D, 4).x.tolist()
    [0.0, 50.0, 100.0, 150.0]
    """
    return Layout(equal_steps(scene, n_plates, span))


@for_area(n_plates=plate_count, span=span_on_rail)
def equally_spaced_flexible(
    scene: Scene,
    n_plates: int,
    *,
    span: Pair | None = None,
) -> Layout:
    """Equally spaced plates, turned one after another as in Algorithm 4.

    Plates take their lobes in the order of `span`. As the paper prints it, the sweep stops when
    a lobe reaches the area's last corner (the lower left, on site D). Later plates go unused,
    with a `ModelWarning`.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.
    n_plates : int
    span : pair of floats, optional
        The first and last plate's x, in metres.

    Returns
    -------
    Layout
        Of at most `n_plates`, in the order of `span`.

    Examples
    --------
    >>> len(equally_spaced_flexible(SITE_D, 5))
    5
    """
    first, *others = equal_steps(scene, n_plates, span).tolist()
    corners, side = hull(scene.target), sweep_side(scene)
    last_corner = corners[np.argmin(side * specular_point(scene, corners))]
    steps = [turned_step(scene, first, outermost(corners, first, side))]
    for x in others:
        last = steps[-1]
        delta = deflection(scene, last.x, last.omega, last_corner)
        if last.lobe_end is None or side * delta >= -lobe_edge(scene):
            break
        steps.append(turned_step(scene, x, last.lobe_end))
    warn_of_unused(steps, n_plates)
    return Layout([step.x for step in steps], omega=[step.omega for step in steps])
