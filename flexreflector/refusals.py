"""What the paper's methods cannot serve, and how they say so."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from . import checks
from .arguments import Rule, at_one_height, checked
from .checks import Array, Pair
from .coverage.constraints import TOUCH
from .coverage.validity import warn_of_design
from .errors import Infeasible, warn
from .lobes import Step, sweep_side
from .model import deflection, lobe_edge, same_side
from .scene import MAX_LAYOUT, Layout, Scene, tx_pattern
from .targets import Point, Several, hull

Method = TypeVar("Method", bound=Callable[..., Any])


def _one_target(_: object, scene: Scene) -> Scene:
    scene = at_one_height(scene)
    if isinstance(scene.target, Several):
        raise ValueError(
            f"the paper's methods serve one point or one area, but the target has "
            f"{len(scene.target)} parts; use optimize, or give one part at a time"
        )
    return scene


def _one_point(_: object, scene: Scene) -> Scene:
    scene = _one_target(_, scene)
    if not isinstance(scene.target, Point):
        raise ValueError(
            f"this method needs a Point target, not a {type(scene.target).__name__}; "
            "for an area use one_for_area or many_for_area"
        )
    return scene


def one_area(_: object, scene: Scene) -> Scene:
    scene = _one_target(_, scene)
    if isinstance(scene.target, Point):
        raise ValueError(
            "this method needs an area (a Rectangle or Polygon target), not a Point; "
            "for a point use one_for_point or many_for_point"
        )
    return scene


def _vet(scene: Scene, layout: Layout) -> None:
    if (least := tx_pattern(scene, layout.x).min()) < 0.5:
        warn(
            "the paper's methods take the transmitter's gain as the same in every direction, but "
            f"its beam is {-10 * np.log10(least):.1f} dB down at one of these plates; use optimize "
            "to allow for it"
        )
    warn_of_design(scene, layout)


def _method(rules: dict[str, Rule]) -> Callable[[Method], Method]:
    def mark(method: Method) -> Method:
        return cast(Method, checked(method, rules, _vet))

    return mark


def for_point(**rules: Rule) -> Callable[[Method], Method]:
    """Mark a method for one receiver. Each keyword names an argument, and gives its rule."""
    return _method({"scene": _one_point, **rules})


def for_area(**rules: Rule) -> Callable[[Method], Method]:
    return _method({"scene": one_area, **rules})


def for_either(**rules: Rule) -> Callable[[Method], Method]:
    return _method({"scene": _one_target, **rules})


def any_count(_: Scene, n_plates: int | None) -> int | None:
    return None if n_plates is None else checks.whole("n_plates", n_plates)


def known_objective(_: Scene, objective: str) -> str:
    checks.choice("objective", objective, "array_factor", "power")
    return objective


def on_rail(scene: Scene, x: float | None, name: str = "x") -> float | None:
    if x is not None and not scene.rail[0] <= checks.number(name, x) <= scene.rail[1]:
        raise ValueError(f"{name} must lie on the rail {scene.rail}, not at {x:g}")
    return x


def span_on_rail(scene: Scene, span: Pair | None) -> tuple[float | None, ...] | None:
    if span is None:
        return None
    return tuple(on_rail(scene, end, "span") for end in checks.pair("span", span))


def require_few(x: Array) -> None:
    if len(x) > MAX_LAYOUT:
        raise Infeasible(f"the main lobe holds over {MAX_LAYOUT} plates; cap them with n_plates")


def require_no_null(least_array_factor: Array) -> None:
    if least_array_factor < 1e-6:
        raise Infeasible(
            "every position on the rail leaves a null of one plate's beam in the area; "
            "use several plates (many_for_area), a narrower plate or a smaller area"
        )


def require_room(scene: Scene, steps: list[Step], uncovered: Array) -> None:
    """Refuse Algorithm 2's newest plate if the rail ends too soon, or if it meets the last."""
    step, side = steps[-1], sweep_side(scene)
    missed = side * deflection(scene, step.x, 0, step.lobe_start) > lobe_edge(scene)
    near_end, far_end = scene.rail[::side]
    past_the_end = missed and step.x == far_end
    if past_the_end or (step.x == near_end and len(uncovered)):
        trouble = (
            f"needs a place past the rail's end at x = {step.x:g} m"
            if past_the_end
            else f"stands at the end, x = {step.x:g} m, with some of the area uncovered"
        )
        raise Infeasible(
            f"the rail is too short for Algorithm 2: plate {len(steps)} {trouble}; "
            "lengthen the rail or turn the plates"
        )
    if len(steps) > 1 and (gap := abs(step.x - steps[-2].x)) < scene.plate.width:
        raise Infeasible(
            f"Algorithm 2's plates {len(steps) - 1} and {len(steps)} would overlap: they are "
            f"{gap:.3g} m apart and {scene.plate.width:g} m wide; use narrower or turning plates"
        )


def require_enough(x: Array, n_plates: int) -> None:
    if len(x) < n_plates:
        raise Infeasible(
            f"the rail is too short: at Lemma 3's spacing it holds {len(x)} plates, not "
            f"{n_plates}; use fewer plates, a longer rail, or optimize"
        )


def require_facing(scene: Scene, x: float, omega: float, start: Pair) -> None:
    is_on_edge = np.isclose(abs(deflection(scene, x, omega, start)), lobe_edge(scene))
    if not is_on_edge or not same_side(scene, x, omega, hull(scene.target)).all():
        raise Infeasible(
            f"the plate at x = {x:.4g} m cannot put the edge of its main lobe on the area and "
            "still face both it and the transmitter; use wider plates, or optimize"
        )


def require_free(places: list[float], steps: list[Step]) -> None:
    if not places or len(steps) == MAX_LAYOUT:
        raise Infeasible(
            f"the rail is too short for Algorithm 4: it is full after {len(steps)} plates, "
            "with some of the area uncovered; lengthen the rail, or use optimize"
        )


def require_apart(scene: Scene, n_plates: int, first: float, last: float) -> None:
    if abs(last - first) < (n_plates - 1) * scene.plate.width * (1 - TOUCH):
        raise Infeasible(
            f"{n_plates} plates would overlap between x = {first:g} m and {last:g} m; "
            "use fewer plates or a longer span"
        )


def warn_of_unused(steps: list[Step], n_plates: int) -> None:
    if len(steps) < n_plates:
        warn(
            f"the sweep reaches the area's last corner after {len(steps)} plates, so the layout "
            f"has only {len(steps)} of the {n_plates} asked for"
        )
