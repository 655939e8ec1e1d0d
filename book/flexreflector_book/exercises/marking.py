"""Try a reader's function, and say what is wrong with it without giving the answer away."""

import dis
import inspect
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from flexreflector.checks import Array

Attempt: TypeAlias = Callable[..., Any]
MOST_SHOWN = 6
# All that a skeleton does, in each version of Python.
IDLE_STEPS = {"RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}


class Wrong(Exception):
    """What is wrong with an attempt."""


class _Untouched(Exception):
    pass


@dataclass(frozen=True)
class Verdict:
    passed: bool
    message: str

    def __repr__(self) -> str:
        return self.message


def exercise(judge: Callable[[Attempt], str]) -> Callable[[Attempt], Verdict]:
    """`judge` raises `Wrong`, or returns a sentence on what the right answer shows."""

    @wraps(judge)
    def check(attempt: Attempt) -> Verdict:
        try:
            return Verdict(True, f"Correct. {judge(attempt)}")
        except _Untouched:
            return Verdict(False, "Not started: your function returns nothing yet.")
        except Wrong as fault:
            return Verdict(False, f"Not yet. {fault}")

    return check


def run(attempt: Attempt, *arguments: Any) -> Array:
    """The attempt's answer, as an array of real numbers."""
    if not callable(attempt):
        raise Wrong("Give the check the function itself, with no brackets after its name.")
    try:
        # Copies keep an attempt from spoiling the case that it is compared on.
        answer = attempt(*(a.copy() if isinstance(a, np.ndarray) else a for a in arguments))
    except Exception as error:
        said = f': "{str(error).rstrip(".")}"' if str(error) else ""
        raise Wrong(f"Your function raised {type(error).__name__}{said}.") from None
    if answer is None or answer is ...:
        steps = dis.get_instructions(attempt) if inspect.isfunction(attempt) else []
        if {step.opname for step in steps} <= IDLE_STEPS:
            raise _Untouched
        raise Wrong("In one case your function returns nothing. Does every branch return a value?")
    try:
        if np.iscomplexobj(answer):
            raise Wrong("Your answer is a complex number. Take its size with np.abs.")
        values = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        raise Wrong(f"Return numbers, not {reprlib.repr(answer)}.") from None
    if np.isnan(values).any():
        raise Wrong("Your answer holds NaN. Look for 0/0, or a root or arcsine out of its range.")
    return values


def compare(
    case: str,
    answer: Array,
    right: ArrayLike,
    tolerance: float,
    mistakes: Mapping[str, ArrayLike] | None = None,
) -> None:
    """Raise `Wrong` unless `answer` is right.

    `case` opens the message, as in "On site A". `mistakes` maps advice to the answer that calls
    for it.
    """

    def matches(values: ArrayLike) -> bool:
        same_shape = np.squeeze(values).shape == answer.squeeze().shape
        return same_shape and np.allclose(answer.squeeze(), np.squeeze(values), 0, tolerance)

    if matches(right):
        return
    shown = _listed(answer)
    for advice, values in (mistakes or {}).items():
        if matches(values):
            raise Wrong(f"{case} you return {shown}. {advice}")
    if answer.squeeze().shape != np.squeeze(right).shape:
        raise Wrong(f"{case} you return {_mismatch(answer.squeeze(), np.squeeze(right))}.")
    errors = np.ravel(answer) - np.ravel(right)
    worst = int(np.abs(errors).argmax())
    which = f"Number {worst + 1} of them is" if answer.size > 1 else "That is"
    raise Wrong(f"{case} you return {shown}. {which} too {'high' if errors[worst] > 0 else 'low'}.")


def _listed(values: Array) -> str:
    """Numbers as they stand in a sentence: "-100", "1, 2 and 3", or the start of a long list."""
    *first, last = [f"{value:z.6g}" for value in values.flat[:MOST_SHOWN]] or ["no numbers"]
    if values.size > MOST_SHOWN:
        return f"{values.size} numbers, which begin {', '.join(first)} and {last}"
    return f"{', '.join(first)} and {last}" if first else last


def _mismatch(answer: Array, right: Array) -> str:
    if answer.size == right.size:
        return f"an array of shape {answer.shape}, but its shape should be {right.shape}"
    given = {0: "no numbers", 1: "one number"}.get(answer.size, f"{answer.size} numbers")
    return f"{given}, but {'only one is' if right.size == 1 else f'{right.size} are'} needed"
