"""Numbers with units, as people type them."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Mapping
from decimal import Decimal

from ..checks import LARGEST

# The empty unit is what a bare number means.
LENGTH = {
    "": "1",
    "m": "1",
    "cm": "0.01",
    "mm": "0.001",
    "km": "1e3",
    "in": "0.0254",
    "ft": "0.3048",
}
FREQUENCY = {"": "1", "Hz": "1", "kHz": "1e3", "MHz": "1e6", "GHz": "1e9"}
POWER = {"": "1", "dBm": "1"}
GAIN = {"": "1", "dBi": "1", "dB": "1"}
ANGLE = {"": "1", "deg": "1", "°": "1"}
PLAIN = {"": "1"}

NUMBER = re.compile(
    r"([+-]?)([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]{1,3})?\s*([^\d\s.,]*)", re.I
)
MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def plain(text: str) -> str:
    """Typographic dashes, wide digits and special spaces as their keyboard twins."""
    text = re.sub("[\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFKC", text))
    return re.sub("[\u2010-\u2014\u2212]", "-", text).strip()


def exact(key: str, text: str, units: Mapping[str, str], comma_is_decimal: bool = False) -> Decimal:
    """The value in the base unit. It is exact, so "125 cm" is the same number as 1.25."""
    named = ", ".join(unit for unit in units if unit)
    if len(text) > 100 or not (parts := NUMBER.fullmatch(plain(text))):
        raise ValueError(
            f"{key}: cannot read {reprlib.repr(text)}; write a number with no thousands separators"
            + (f", and perhaps a unit ({named})" if named else "")
        )
    sign, digits, exponent, unit = parts.groups("")
    if MAYBE_THOUSANDS.fullmatch(digits) and not exponent and not comma_is_decimal:
        low, high = (f"{sign}{digits.replace(',', mark)} {unit}".strip() for mark in (".", ""))
        raise ValueError(f'{key}: "{text}" is ambiguous; write "{low}" or "{high}"')
    scales = {name.lower(): Decimal(scale) for name, scale in units.items()}
    if unit.lower() not in scales:
        raise ValueError(f'{key}: "{unit}" is not a unit here; use {named or "a bare number"}')
    value = Decimal(sign + digits.replace(",", ".") + exponent) * scales[unit.lower()]
    if abs(value) >= LARGEST:
        raise ValueError(f"{key}: {text} is too large; check the number and its unit")
    return value


def quantity(key: str, value: object, units: Mapping[str, str]) -> float:
    """A TOML value, a number or text, in the base unit."""
    if isinstance(value, str):
        return float(exact(key, value, units))
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{key}: expected a number, not {reprlib.repr(value)}")
    if not abs(value) < LARGEST or math.isnan(value):
        raise ValueError(f"{key}: must be a finite number smaller than {LARGEST:g}")
    return float(value)
