"""Plates that slide and turn: Section IV of the paper.

Chapters 6 to 8 walk through this file. A number in brackets is an equation of the paper, and the
steps are those of the book's boxes.
"""

import numpy as np

from .arguments import Points, Real, quantity
from .checks import Array, Pair
from .coverage.constraints import plate_count
from .lobes import Step, beyond_edge, border, cut, least_array_factor, outermost, sweep_side
from .model import (
    distance_product,
    incidence_angle,
    lobe_edge,
    mirror_turn,
    plate_power,
    reflection_angle,
    same_side,
)
from .refusals import (
    for_area,
    for_point,
    known_objective,
    require_enough,
    require_facing,
    require_free,
    require_no_null,
)
from .scene import Layout, Scene
from .search import best_position, best_root, strongest
from .targets import hull

__all__ = [
    "balanced_rotation",
    "many_for_area",
    "many_for_point",
    "one_for_area",
    "one_for_point",
    "rotation",
    "spacing",
    "steps_for_area",
]


@quantity
def rotation(scene: Scene, x: Real, points: Points) -> Array:
    """Proposition 2: ω*, which aims the plate at x at each point.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In radians.

    Examples
    --------
    >>> print(f"{np.degrees(rotation(SITE_A, 0, (100, -150))):.2f}")
    16.85
    """
    return mirror_turn(scene, x, reflection_angle(x, points))


def aimed_power(scene: Scene, x: Real) -> Array:
    """The power at a point target, from a plate at x that is aimed at it."""
    rx = scene.target.center
    return plate_power(scene, x, rotation(scene, x, rx), rx)  # (35)


@for_point()
def one_for_point(scene: Scene) -> Layout:
    """Proposition 2, and a search for the position with the most power.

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
    >>> one_for_point(SITE_A).x.round(3).tolist()
    [1.592]
    """
    x = best_position(scene, lambda x: aimed_power(scene, x), scene.rail)  # (36)
    return Layout(x, omega=rotation(scene, x, scene.target.center))


@quantity
def spacing(scene: Scene, x: Real, omega: Real, points: Points) -> Array:
    """Lemma 3: the distance to leave between this plate's centre and the next.

    It allows for any turn of the neighbour, but treats the rays to `points` as parallel.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.
    omega : float or array
        Turns, in radians anticlockwise.
    points : array, shape (..., 2)
        Receivers' places (x, y), in metres.

    Returns
    -------
    array, of the arguments' broadcast shape
        In metres.

    Examples
    --------
    >>> print(f"{spacing(SITE_A, 25, 0, (100, -150)):.3f}")
    1.324
    """
    theta_t, theta_r = incidence_angle(scene, x), reflection_angle(x, points)
    s_t = np.cos(omega) - np.tan(theta_t) * np.sin(omega) + 1 / np.cos(theta_t)
    s_r = np.cos(omega) + np.tan(theta_r) * np.sin(omega) + 1 / np.cos(theta_r)
    gap: Array = scene.plate.width / 2 * np.maximum(s_t, s_r)  # (38)
    return gap


def row(scene: Scene, x: float, direction: int, count: int) -> list[float]:
    """Up to `count` positions beyond x, each a Lemma 3 spacing beyond the last."""
    rx, positions = scene.target.center, []
    for _ in range(count):
        x += direction * float(spacing(scene, x, rotation(scene, x, rx), rx))
        if not scene.rail[0] <= x <= scene.rail[1]:
            break
        positions.append(x)
    return positions


@for_point(n_plates=plate_count)
def many_for_point(scene: Scene, n_plates: int) -> Layout:
    """Algorithm 3: a row of aimed plates around the best single position.

    Where the rail ends on one side, the row goes on along the other. Lemma 3 does not rule out
    every shadow, so check the result with `violations`.

    Parameters
    ----------
    scene : Scene
        With one `Point` as its target.
    n_plates : int

    Returns
    -------
    Layout
        In order along the rail.

    Examples
    --------
    >>> many_for_point(SITE_A, 3).x.round(2).tolist()
    [0.13, 1.59, 3.05]
    """
    best = one_for_point(scene).x[0]  # step 1
    right = row(scene, best, +1, n_plates - 1)  # step 2
    left = row(scene, best, -1, n_plates - 1)  # step 3
    each_way = max(n_plates // 2, n_plates - 1 - min(len(left), len(right)))
    x = np.array([best, *left[:each_way], *right[:each_way]])
    require_enough(x, n_plates)
    x = strongest(x, aimed_power(scene, x), n_plates)  # step 4
    return Layout(x, omega=rotation(scene, x, scene.target.center))


@quantity
def balanced_rotation(scene: Scene, x: Real) -> Array:
    """The ω that serves the target's two outermost corners equally.

    For a point target it is `rotation`.

    Parameters
    ----------
    scene : Scene
    x : float or array
        Positions on the rail, in metres.

    Returns
    -------
    array, of the shape of `x`
        In radians.

    Examples
    --------
    >>> print(f"{np.degrees(balanced_rotation(SITE_C, 50)):.2f}")
    -5.69
    """
    bearings = reflection_angle(np.expand_dims(x, -1), hull(scene.target))
    theta_1, theta_2 = bearings.min(axis=-1), bearings.max(axis=-1)
    theta_t = incidence_angle(scene, x)
    S = np.sin(theta_1) + np.sin(theta_2) - 2 * np.sin(theta_t)
    C = np.cos(theta_1) + np.cos(theta_2) + 2 * np.cos(theta_t)
    omega: Array = np.arctan2(S, C)  # (42)
    return omega


def least_factor(scene: Scene, x: Real) -> Array:
    """The paper's score for a balanced plate: the least array factor in the area."""
    omega = balanced_rotation(scene, x)
    facing = same_side(scene, x, omega, hull(scene.target)[:, None]).all(axis=0)
    return np.where(facing, least_array_factor(scene, x, omega), -np.inf)  # (43)


def least_power(scene: Scene, x: Real) -> Array:
    """Our score: the least power in the area."""
    omega, factor = balanced_rotation(scene, x), least_factor(scene, x)
    power = plate_power(scene, x, omega, border(scene)[:, None])
    return np.where(factor > 0, power.min(axis=0), factor)


@for_area(objective=known_objective)
def one_for_area(scene: Scene, *, objective: str = "array_factor") -> Layout:
    """Section IV-B1: the balanced rotation, at the best position on the rail.

    The paper ranks positions by the least array factor in the area, which favours distant
    ones. `objective="power"` is our change: it ranks them by the least power. Raises
    `Infeasible` if every position leaves a null in the area.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.
    objective : "array_factor" or "power"
        What positions are ranked by.

    Returns
    -------
    Layout
        Of one plate.

    Examples
    --------
    >>> one_for_area(SITE_C).x.round(2).tolist()
    [0.0]
    """
    score = least_power if objective == "power" else least_factor
    x = best_position(scene, lambda x: score(scene, x), scene.rail)
    require_no_null(least_factor(scene, x))
    return Layout(x, omega=balanced_rotation(scene, x))


def turned_step(scene: Scene, x: float, start: Pair) -> Step:
    """Turn the plate at x so that its lobe begins at `start`, and find its end."""
    mu = (incidence_angle(scene, x) + reflection_angle(x, start)) / 2
    back = np.arcsin(min(lobe_edge(scene) / (2 * np.cos(mu)), 1))
    omega = float(rotation(scene, x, start) - sweep_side(scene) * back)  # (47)
    require_facing(scene, x, omega, start)
    corners = hull(scene.target)
    _, end = cut(corners, beyond_edge(scene, corners, x, omega))  # (48)
    return Step(x, omega, start, end)


def least_loss_position(scene: Scene, point: Pair) -> float:
    """The x on the rail with the least path loss to a point."""
    xr, yr, yt = point[0] - scene.tx[0], point[1], scene.tx[1]  # so that xt = 0
    cubic = [2, -3 * xr, xr**2 + yr**2 + yt**2, -(yt**2) * xr]
    return best_root(scene, lambda x: -distance_product(scene, x, point), cubic)


def first_step(scene: Scene) -> Step:
    """Algorithm 4's first plate, whose lobe begins at the outermost corner."""
    corners, side = hull(scene.target), sweep_side(scene)
    x = float(np.clip(scene.tx[0], *scene.rail))
    for _ in range(4):  # which corner is outermost can depend on x
        x = least_loss_position(scene, outermost(corners, x, side))  # (46)
    return turned_step(scene, x, outermost(corners, x, side))


@for_area()
def steps_for_area(scene: Scene) -> list[Step]:
    """Algorithm 4, one `Step` for each plate, in the order in which they are placed.

    Parameters
    ----------
    scene : Scene
        With one `Rectangle` or `Polygon` as its target.

    Returns
    -------
    list of Step

    Examples
    --------
    >>> [round(step.x, 2) for step in steps_for_area(SITE_D)]
    [10.37, 12.1, 8.63, 7.16, 5.76, 4.41]
    """
    steps = [first_step(scene)]  # steps 1 and 2
    left = right = steps[0].x  # they become the free places at the cluster's ends
    while start := steps[-1].lobe_end:  # step 3
        last = steps[-1]
        lemma_3 = float(spacing(scene, last.x, last.omega, last.lobe_start))
        gap = max(lemma_3, scene.plate.width)
        if last.x == left:
            left -= gap
        if last.x == right:
            right += gap
        free = [x for x in (left, right) if scene.rail[0] <= x <= scene.rail[1]]
        require_free(free, steps)
        x = free[distance_product(scene, np.array(free), start).argmin()]  # step 4
        steps.append(turned_step(scene, x, start))  # step 2
    return steps


@for_area()
def many_for_area(scene: Scene) -> Layout:
    """Algorithm 4: a cluster of plates, turned so that their lobes tile the area.

    The algorithm chooses the count. A polygon is swept as its convex hull. The plates may
    shadow each other, so check the result with `violations`.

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
    6
    """
    steps = steps_for_area(scene)
    return Layout([step.x for step in steps], omega=[step.omega for step in steps])
