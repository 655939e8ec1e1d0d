"""Plates that slide along the rail but do not turn: Section III of the paper.

Chapters 2 to 5 walk through this file. A number in brackets is an equation of the paper, and the
steps are those of the book's boxes.
"""

import numpy as np

from .arguments import Points, Real
from .checks import Array, Pair
from .lobes import Step, beyond_edge, cut, least_array_factor, outermost, sweep_side
from .model import coordinates, deflection, lobe_edge, path_factor, plate_power
from .refusals import (
    any_count,
    for_area,
    for_point,
    require_few,
    require_no_null,
    require_room,
)
from .scene import MAX_LAYOUT, Layout, Scene
from .search import best_position, best_root, strongest
from .targets import hull

__all__ = [
    "Step",
    "lobe_edges",
    "many_for_area",
    "many_for_point",
    "one_for_area",
    "one_for_point",
    "one_small_for_point",
    "steps_for_area",
]


def specular_point(scene: Scene, points: Points) -> Array:
    """x*: where a mirror along the rail would show the transmitter to each point."""
    (xt, yt), (xr, yr) = scene.tx, coordinates(points)
    return xt + yt / (yt + yr) * (xr - xt)  # (11)


@for_point()
def one_for_point(scene: Scene) -> Layout:
    """Proposition 1: a wide plate goes to the specular point.

    If that is off the rail, the plate goes where the rail gives the most power.

    Parameters
    ----------
    scene : Scene
        With one `Point` as its target.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> one_for_point(SITE_A).x.tolist()
    [25.0]
    """
    rx = scene.target.center
    x = float(specular_point(scene, rx))
    if not scene.rail[0] <= x <= scene.rail[1]:
        x = best_position(scene, lambda x: plate_power(scene, x, 0, rx), scene.rail)
    return Layout(x)


@for_point()
def one_small_for_point(scene: Scene) -> Layout:
    """Lemma 1: a plate much narrower than a wavelength goes where f1 is greatest.

    Parameters
    ----------
    scene : Scene
        With one `Point` as its target.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> one_small_for_point(SITE_A).x.round(3).tolist()
    [15.635]
    """
    rx = scene.target.center
    xr, yr, yt = rx[0] - scene.tx[0], rx[1], scene.tx[1]  # measured so that xt = 0
    cubic = [3, -4 * xr, xr**2 + yr**2 + 2 * yt**2, -2 * yt**2 * xr]  # (13)
    return Layout(best_root(scene, lambda x: path_factor(scene, x, 0, rx), cubic))


def position_for(scene: Scene, wanted: float, points: Points) -> Array:
    """For each point, the x on the rail at which its Δ is nearest to `wanted`."""
    low, high = np.array(scene.rail[0]), np.array(scene.rail[1])
    for _ in range(64):
        middle = (low + high) / 2
        go_right = deflection(scene, middle, 0, points) > wanted  # Δ falls as x grows
        low, high = np.where(go_right, middle, low), np.where(go_right, high, middle)
    return np.where(high == scene.rail[1], scene.rail[1], low)


@for_point()
def lobe_edges(scene: Scene) -> Pair:
    """The first and last x on the rail that keep a point target in the main lobe.

    If the rail does not reach the lobe, both are the rail's nearer end.

    Parameters
    ----------
    scene : Scene
        With one `Point` as its target.

    Returns
    -------
    pair of floats
        In metres.

    Examples
    --------
    >>> np.round(lobe_edges(SITE_A), 3).tolist()
    [22.432, 27.678]
    """
    rx, h = scene.target.center, lobe_edge(scene)
    return float(position_for(scene, +h, rx)), float(position_for(scene, -h, rx))


def plates_in(scene: Scene, length: float) -> int:
    """How many whole widths of a plate go into a length of rail."""
    return int(min(length / scene.plate.width + 1e-9, MAX_LAYOUT))


@for_point(n_plates=any_count)
def many_for_point(scene: Scene, *, n_plates: int | None = None) -> Layout:
    """Section III-A2: plates edge to edge, each with the receiver in its main lobe.

    If the specular point is off the rail, the row starts from the position of `one_for_point`.

    Parameters
    ----------
    scene : Scene
        With one `Point` as its target.
    n_plates : int, optional
        Caps the count, and keeps the strongest plates.

    Returns
    -------
    Layout
        In order along the rail.

    Examples
    --------
    >>> many_for_point(SITE_A).x.tolist()
    [22.5, 23.75, 25.0, 26.25, 27.5]
    """
    x_star = one_for_point(scene).x[0]
    x_minus, x_plus = lobe_edges(scene)
    if not x_minus <= x_star <= x_plus:  # the rail reaches only side lobes
        return Layout(x_star)
    left, right = plates_in(scene, x_star - x_minus), plates_in(scene, x_plus - x_star)
    x = x_star + scene.plate.width * np.arange(-left, right + 1)  # (15) and (16)
    x = strongest(x, plate_power(scene, x, 0, scene.target.center), n_plates)
    require_few(x)
    return Layout(np.clip(x, *scene.rail))


@for_area()
def one_for_area(scene: Scene) -> Layout:
    """Algorithm 1: the position with the best worst-case array factor over the area.

    The search runs between the corners' specular points. It takes in the whole rail if that
    stretch leaves the rail or always leaves a null. Raises `Infeasible` if every position does.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> one_for_area(SITE_C).x.round(2).tolist()
    [39.92]
    """

    def score(x: Real) -> Array:
        return least_array_factor(scene, x, 0)  # steps 2 and 3

    specular = specular_point(scene, scene.target.corners)
    lower, upper = specular.min(), specular.max()  # step 1: (22) and (23)
    x = best_position(scene, score, (lower, upper))  # step 4: (20)
    if score(x) <= 0 or lower < scene.rail[0] or upper > scene.rail[1]:
        x = best_position(scene, score, scene.rail)
    require_no_null(score(x))
    return Layout(x)


@for_area()
def steps_for_area(scene: Scene) -> list[Step]:
    """Algorithm 2, one `Step` for each plate, in the order in which they are placed.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.

    Returns
    -------
    list of Step

    Examples
    --------
    >>> steps_for_area(SITE_D)[0].lobe_start
    (150.0, -125.0)
    """
    side, h = sweep_side(scene), lobe_edge(scene)
    uncovered, steps = hull(scene.target), []
    while len(uncovered):  # step 4
        places = position_for(scene, side * h, uncovered)  # step 2: (27)
        x = float(places[np.argmax(side * places)])
        start = outermost(uncovered, x, side)  # step 1
        uncovered, end = cut(uncovered, beyond_edge(scene, uncovered, x, 0))  # step 3
        steps.append(Step(x, 0.0, start, end))
        require_room(scene, steps, uncovered)
    return steps


@for_area()
def many_for_area(scene: Scene) -> Layout:
    """Lemma 2 and Algorithm 2: main lobes side by side until they cover the area.

    The algorithm chooses the count. A polygon is swept as its convex hull. Raises `Infeasible`
    if the plates would overlap or the rail is too short.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.

    Returns
    -------
    Layout
        In the order in which the plates are placed.

    Examples
    --------
    >>> len(many_for_area(SITE_D))
    7
    """
    return Layout([step.x for step in steps_for_area(scene)])
