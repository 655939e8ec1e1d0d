"""Check the arguments of the paper's functions, so that their bodies hold only the mathematics."""

import inspect
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import checks
from .checks import Array, Pair
from .errors import warn
from .scene import Layout, Scene, flattened, is_level, require_layout, require_scene

Real: TypeAlias = float | Array
Points: TypeAlias = Pair | Array
Arrays: TypeAlias = tuple[Array, Array]
Bools: TypeAlias = NDArray[np.bool_]

Result = TypeVar("Result")
# Given the scene and an argument, it returns the clean value or raises.
Rule: TypeAlias = Callable[[Any, Any], Any]

# One of the paper's functions calls many others. Only the user's own call needs checking.
_IS_CHECKED = ContextVar("is_checked", default=False)


def checked(
    function: Callable[..., Result],
    rules: Mapping[str, Rule],
    vet: Callable[[Scene, Layout], None] | None = None,
) -> Callable[..., Result]:
    """`function`, with each argument put through its rule, and its layout through `vet`."""
    signature = inspect.signature(function)

    @wraps(function)
    def with_checks(*args: Any, **kwargs: Any) -> Result:
        if _IS_CHECKED.get():
            return function(*args, **kwargs)
        given = signature.bind(*args, **kwargs).arguments
        for name in given:
            if name in rules:
                given[name] = rules[name](given.get("scene"), given[name])
        token = _IS_CHECKED.set(True)
        try:
            result = function(**given)
        finally:
            _IS_CHECKED.reset(token)
        if vet and isinstance(result, Layout):
            vet(given["scene"], result)
        return result

    return with_checks


def at_one_height(scene: Scene) -> Scene:
    """The scene as the paper sees it, with a warning if its heights differ."""
    require_scene(scene)
    if is_level(scene):
        return scene
    warn(
        "the scene's heights differ, but the paper's model and methods keep everything at "
        "one height and the plates upright; use received_power and optimize to allow for it"
    )
    return flattened(scene)


def _of_the_papers_plates(scene: Scene, layout: Layout) -> Layout:
    require_layout(scene, layout)
    size = scene.plate.width, scene.plate.height
    is_resized = layout.size is not None and np.any(layout.size != size)
    if layout.tilt.any() or np.any(layout.curvature) or is_resized:
        raise ValueError(
            "the paper's formula is for upright, flat plates of the scene's size; "
            "use received_power for this layout"
        )
    return layout


_QUANTITIES: dict[str, Rule] = {
    "scene": lambda _, scene: at_one_height(scene),
    "x": lambda _, x: checks.array("x", x),
    "omega": lambda _, omega: checks.array("omega", omega),
    "points": lambda _, points: checks.locations(points),
    "layout": _of_the_papers_plates,
}


def quantity(function: Callable[..., Result]) -> Callable[..., Result]:
    """Mark a formula of the paper's. Its positions, turns and points may be anything array-like."""
    return checked(function, _QUANTITIES)
