"""The ways by which a signal reaches a receiver: a frozen value, checked once when it is made."""

import reprlib
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import checks
from .checks import Array

Complex: TypeAlias = NDArray[np.complex128]
# Real in the far field, where that is faster, and else complex.
Field: TypeAlias = NDArray[Any]

# On a direction's squared length. It passes single precision, and refuses a forgotten division.
UNIT_TOLERANCE = 1e-5


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Paths:
    """Paths from one transmitter, each with a gain, a delay and a direction at either end.

    The leading axes, written `...`, run over places or trials. The four arrays are broadcast
    against each other, and kept read-only. `p + q` holds the paths of both. To vary a set of
    paths, use `dataclasses.replace`.

    Parameters
    ----------
    gain : complex array, shape (..., paths)
        Received field over transmitted field at the carrier, antenna gains included, so that
        `|gain|²` is a ratio of powers. It includes the phase exp(−2πj f delay); the time factor
        is exp(+jωt). A path that is absent at some place has a gain of 0 there.
    delay : array, shape (..., paths)
        Seconds from the transmitter.
    departure, arrival : array, shape (..., paths, 3)
        Unit vectors (x, y, up), each pointing away from its antenna along the path. An absent
        path may have any vectors.
    wavelength : float
        The carrier's, in metres.

    Examples
    --------
    >>> line = Paths(gain=1e-4j, delay=5e-7, departure=(1, 0, 0), arrival=(-1, 0, 0),
    ...              wavelength=0.125)
    >>> (line + line).gain.shape, (line + line).departure.shape
    ((2,), (2, 3))
    """

    gain: Complex
    delay: Array
    departure: Array
    arrival: Array
    wavelength: float

    def __init__(
        self,
        gain: ArrayLike,
        delay: ArrayLike,
        departure: ArrayLike,
        arrival: ArrayLike,
        wavelength: float,
    ) -> None:
        gains, delays = complex_array("gain", gain), checks.array("delay", delay)
        if delays.size and delays.min() < 0:
            raise ValueError(f"delay must be 0 seconds or more, not {delays.min():g}")
        ends = {
            "departure": vectors("departure", departure),
            "arrival": vectors("arrival", arrival),
        }
        try:
            shape = np.broadcast_shapes(
                (1,), gains.shape, delays.shape, *(end.shape[:-1] for end in ends.values())
            )
        except ValueError:
            raise ValueError(
                "gain and delay must have shape (..., paths), and departure and arrival "
                f"(..., paths, 3), not {gains.shape}, {delays.shape}, "
                f"{ends['departure'].shape} and {ends['arrival'].shape}"
            ) from None
        # broadcast_to makes each private copy read-only.
        for name, end in ends.items():
            _require_unit(name, end, gains)
            object.__setattr__(self, name, np.broadcast_to(end.copy(), (*shape, 3)))
        object.__setattr__(self, "gain", np.broadcast_to(gains.copy(), shape))
        object.__setattr__(self, "delay", np.broadcast_to(delays.copy(), shape))
        object.__setattr__(self, "wavelength", checks.length("wavelength", wavelength))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Copying and unpickling hand over arrays that can be written to.
        Paths.__init__(self, **state)

    def __repr__(self) -> str:
        return f"<Paths of shape {self.gain.shape}, at a wavelength of {self.wavelength:g} m>"

    def __add__(self, other: "Paths") -> "Paths":
        if not isinstance(other, Paths):
            return NotImplemented
        if abs(other.wavelength / self.wavelength - 1) > 1e-9:
            raise ValueError(
                "paths can be added only at one wavelength, not at "
                f"{self.wavelength:.10g} m and {other.wavelength:.10g} m"
            )
        mine, theirs = self.gain.shape[:-1], other.gain.shape[:-1]
        try:
            places = np.broadcast_shapes(mine, theirs)
        except ValueError:
            raise ValueError(
                f"paths can be added only at the same places, not at shapes {mine} and {theirs}"
            ) from None

        def joined(name: str, axis: int) -> NDArray[Any]:
            parts = getattr(self, name), getattr(other, name)
            return np.concatenate(
                [np.broadcast_to(p, places + p.shape[axis:]) for p in parts], axis
            )

        ends = joined("departure", -2), joined("arrival", -2)
        return Paths(joined("gain", -1), joined("delay", -1), *ends, self.wavelength)


def complex_array(name: str, value: Any) -> Complex:
    """Finite real or complex numbers, of any shape."""
    try:
        values = np.asarray(value)
    except ValueError:
        values = np.asarray(None)
    if values.dtype.kind not in "iufc" or not np.isfinite(values).all():
        raise ValueError(f"{name} must hold finite numbers only, not {reprlib.repr(value)}")
    return values.astype(complex, copy=False)


def vectors(name: str, value: Any) -> Array:
    """Vectors (x, y, up), shape (..., 3)."""
    values = checks.array(name, value)
    if values.shape[-1:] != (3,):
        raise ValueError(f"{name} must have shape (..., 3), for x, y and up, not {values.shape}")
    return values


def _require_unit(name: str, directions: Array, gains: Complex) -> None:
    squared = np.einsum("...i,...i", directions, directions)
    wrong = np.abs(squared - 1) > UNIT_TOLERANCE
    if wrong.any() and (wrong := wrong & (gains != 0)).any():
        length = np.sqrt(np.broadcast_to(squared, wrong.shape)[wrong][0])
        raise ValueError(f"{name} must hold unit vectors, but one is {length:.6g} long")


def require_paths(paths: Paths) -> None:
    if not isinstance(paths, Paths):
        raise ValueError(f"paths must be a Paths, not a {type(paths).__name__}")
