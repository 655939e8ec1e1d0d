"""Turn arguments into clean values, or say what is wrong with them."""

import numbers
import reprlib
from itertools import chain
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Pair: TypeAlias = tuple[float, float]
Combine: TypeAlias = Literal["expected", "coherent", "assured"]

# Far beyond any site, and small enough that no product of distances overflows.
LARGEST = 1e12
# Deeper than any list of points. It ends the walk through a list that holds itself.
MAX_NESTING = 8


def array(name: str, value: Any) -> Array:
    """Finite real numbers, of any shape."""
    values = _real(name, value)
    if values.size and not -LARGEST < float(values.min()) <= float(values.max()) < LARGEST:
        raise ValueError(
            f"{name} must be finite and smaller than {LARGEST:g}, not {reprlib.repr(value)}"
        )
    return values


def levels(name: str, value: Any) -> Array:
    """Decibels, of any shape. −inf stands for no signal."""
    values = _real(name, value)
    array(name, values[values != -np.inf])
    return values


def _real(name: str, value: Any) -> Array:
    _refuse_units(name, value)
    try:
        values = np.asarray(value)
    except ValueError:
        values = np.asarray(None)
    if values.dtype.kind not in "iuf":
        raise ValueError(f"{name} must hold real numbers only, not {reprlib.repr(value)}")
    return values.astype(float, copy=False)


def _refuse_units(name: str, value: Any) -> None:
    """NumPy drops the unit of an astropy or pint quantity in silence, even inside a list."""
    if type(value) in (np.ndarray, float, int):
        return
    items = [value]
    for _ in range(MAX_NESTING):
        for item in {type(item): item for item in items}.values():
            for attribute in ("unit", "units"):
                if (
                    hasattr(type(item), attribute)
                    and (unit := getattr(item, attribute)) is not None
                ):
                    raise ValueError(
                        f"{name} is a {type(item).__name__} with the unit {unit}; give plain "
                        "numbers, in metres, radians, hertz or watts unless the name says dB"
                    )
        nested = [item for item in items if isinstance(item, list | tuple)]
        if not (items := list(chain.from_iterable(nested))):
            return


def number(name: str, value: Any) -> float:
    values = array(name, value)
    if values.ndim:
        raise ValueError(f"{name} must be one number, not {reprlib.repr(value)}")
    return float(values)


def length(name: str, value: Any) -> float:
    if number(name, value) < 1 / LARGEST:
        raise ValueError(f"{name} must be a length above 0 m, not {value}")
    return float(value)


def not_negative(name: str, value: Any) -> float:
    if number(name, value) < 0:
        raise ValueError(f"{name} must be 0 or more, not {value}")
    return float(value)


def decibels(name: str, value: Any) -> float:
    if abs(number(name, value)) > 300:
        raise ValueError(f"{name} is in decibels and must lie between -300 and 300, not {value}")
    return float(value)


def pair(name: str, value: Any) -> Pair:
    values = array(name, value)
    if values.shape != (2,):
        raise ValueError(f"{name} must be two numbers, not {reprlib.repr(value)}")
    return float(values[0]), float(values[1])


def whole(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def choice(name: str, value: Any, *options: str) -> None:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be {' or '.join(map(repr, options))}, not {value!r}")


def locations(value: Any) -> Array:
    """Receiver locations, shape (..., 2), in front of the rail."""
    points = array("points", value)
    if points.shape[-1:] != (2,):
        raise ValueError(f"points must have shape (..., 2), not {points.shape}")
    if points.size and (nearest := points[..., 1].max()) > -1 / LARGEST:
        raise ValueError(f"points must lie in front of the rail (y < 0), but one has y = {nearest}")
    return points
