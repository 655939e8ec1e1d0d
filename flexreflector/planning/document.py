"""The site file as TOML: its syntax, its sections and its keys."""

import difflib
import re
import tomllib
from typing import Any

from .quantities import plain

FORMAT = 1
SECTIONS = {
    "radio": ["frequency", "wavelength", "tx_power_dbm", "tx_gain_dbi", "rx_gain_dbi"],
    "transmitter": ["position"],
    "wall": ["start", "end"],
    "target": ["corners", "point", "center", "size"],
    "plates": ["width", "height", "count", "required_dbm", "rotate"],
}
TOP = ["format", "name"]


def entries(text: str) -> dict[str, Any]:
    """Every value under its full lower-case key, such as "radio.frequency"."""
    top = _lowered(_toml(text), "")
    if isinstance(version := top.get("format", FORMAT), bool) or version not in (1, "1"):
        raise ValueError(
            f"format: this release reads format {FORMAT}, not {version!r}; "
            "correct it, or upgrade flexreflector"
        )
    found = {}
    for name, value in top.items():
        if name in TOP:
            found[name] = value
        elif name not in SECTIONS:
            raise _unknown(name, name, [*TOP, *SECTIONS])
        elif not isinstance(value, dict):
            raise ValueError(f"{name}: must be one section, headed [{name}]")
        else:
            for key, entry in _lowered(value, f"{name}.").items():
                if key not in SECTIONS[name]:
                    raise _unknown(f"{name}.{key}", key, SECTIONS[name])
                found[f"{name}.{key}"] = entry
    return found


def _lowered(table: dict[str, Any], prefix: str) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for key, value in table.items():
        if (name := key.strip().lower()) in lowered:
            raise ValueError(f"{prefix}{name}: is given twice, in different letter case; keep one")
        lowered[name] = value
    return lowered


def _unknown(full_key: str, key: str, allowed: list[str]) -> ValueError:
    homes = [f"under [{section}]" for section, keys in SECTIONS.items() if key in keys]
    if homes := homes + ["at the top, before any section"] * (key in TOP):
        return ValueError(f"{full_key}: is in the wrong place; move it {homes[0]}")
    near = difflib.get_close_matches(key[:100], allowed, n=1)
    remedy = f'did you mean "{near[0]}"?' if near else f"use one of: {', '.join(allowed)}"
    return ValueError(f"{full_key[:100]!r} is not a known key; {remedy}")


def _toml(text: str) -> dict[str, Any]:
    """Parse, retyping only those lines that a word processor or a habit has made invalid."""
    lines, problem = text.split("\n"), ""
    for _ in range(200):
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise ValueError("brackets are nested too deeply; check the lists") from None
        except tomllib.TOMLDecodeError as error:
            problem = str(error)
        place = re.search(r"at line (\d+)", problem)
        row = int(place[1]) - 1 if place else len(text.rstrip().split("\n")) - 1
        if (retyped := _retyped(lines[row])) == lines[row]:
            break
        lines[row] = retyped
    raise ValueError(
        f"line {row + 1} is not valid TOML: {lines[row][:80]!r}: {problem.partition(' (at')[0]}; "
        "write each key once, close every bracket, use a decimal point in bare numbers, and put "
        'text or a value with a unit in quotes, as in frequency = "2.4 GHz"'
    )


def _retyped(line: str) -> str:
    line = re.sub("[\u2018\u2019]", "'", re.sub("[\u201c-\u201e]", '"', plain(line)))
    return re.sub(r"(?i)(?<==)\s*(true|false)\b", lambda word: word[0].lower(), line)
