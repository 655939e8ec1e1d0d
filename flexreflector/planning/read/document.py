"""The site file as TOML: its syntax, and its values by key."""

import re
import reprlib
import tomllib
from typing import Any, NamedTuple

from . import keys
from .quantities import plain, quantity, words
from .units import COUNT

FORMAT = 1


class Entry(NamedTuple):
    key: str  # as it was written, for messages
    value: Any
    unit: str = ""  # the unit in the key


class Values:
    """A file's values, each under its section and stem, such as "radio.tx_power"."""

    def __init__(self, text: str) -> None:
        self._entries = _entries(text)

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def __getitem__(self, key: str) -> Entry:
        if key not in self:
            section, stem = key.split(".")
            name = keys.usual(section, stem)
            raise ValueError(f"{section}.{name}: is missing; add {name} under [{section}]")
        return self._entries[key]

    def one_of(self, *choices: str) -> str:
        """Whichever of the keys is given; the first, if none is."""
        present = [key for key in choices if key in self]
        if len(present) > 1:
            names = " and ".join(self[key].key for key in present)
            raise ValueError(f"{names}: cannot be given together; keep one")
        return (present or choices)[0]

    def number(self, key: str) -> float:
        """In metres, hertz, dBm, dBi or dB."""
        section, stem = key.split(".")
        written, value, unit = self[key]
        return quantity(written, value, keys.SECTIONS[section][stem] or COUNT, unit)

    def within(self, key: str, low: float, high: float, unit: str) -> float | None:
        """A number that may be absent, but not absurd."""
        if key not in self:
            return None
        if not low <= (number := self.number(key)) <= high:
            raise ValueError(
                f"{self[key].key}: must lie between {low:g} and {high:g} {unit}, not {number:g}; "
                "check its sign and its unit"
            )
        return number

    def flag(self, key: str, *, default: bool) -> bool:
        return self.word(key, "true", "false") == "true" if key in self else default

    def text(self, key: str) -> str:
        if not isinstance(value := self[key].value, str):
            name = key.rpartition(".")[2]
            raise ValueError(
                f'{key}: must be text in quotes, as in {name} = "{reprlib.repr(value)}"'
            )
        return value

    def word(self, key: str, *choices: str) -> str:
        value = self[key].value
        if (word := plain(str(value)).lower()) not in choices:
            named = f"{', '.join(choices[:-1])} or {choices[-1]}"
            raise ValueError(f"{key}: write {named}, not {reprlib.repr(value)}")
        return word


def _entries(text: str) -> dict[str, Entry]:
    top = _tidied(_toml(text), "")
    if isinstance(version := top.get("format", FORMAT), bool) or version not in (1, "1"):
        raise ValueError(
            f"format: this release reads format {FORMAT}, not {version!r}; "
            "correct it, or upgrade flexreflector"
        )
    found = {}
    for name, value in top.items():
        if name in keys.TOP:
            found[name] = Entry(name, value)
        elif name not in keys.SECTIONS:
            raise keys.unknown("", name)
        elif not isinstance(value, dict):
            raise ValueError(f"{name}: must be one section, headed [{name}]")
        else:
            for key, given in _tidied(value, f"{name}.").items():
                stem, unit = keys.resolve(name, key)
                if twin := found.get(f"{name}.{stem}"):
                    raise ValueError(f"{twin.key} and {name}.{key}: say the same thing; keep one")
                found[f"{name}.{stem}"] = Entry(f"{name}.{key}", given, unit)
    return found


def _tidied(table: dict[str, Any], prefix: str) -> dict[str, Any]:
    tidied: dict[str, Any] = {}
    for key, value in table.items():
        if (name := words(key)) in tidied:
            raise ValueError(f"{prefix}{name}: is given twice, in different spellings; keep one")
        tidied[name] = value
    return tidied


def _toml(text: str) -> dict[str, Any]:
    """Parse, retyping only those lines that a word processor or a habit has made invalid."""
    lines, retyped = text.split("\n"), False
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            problem = str(error)
        place = re.search(r"at line (\d+)", problem)
        row = int(place[1]) - 1 if place else len(text.rstrip().split("\n")) - 1
        if retyped:
            raise ValueError(
                f"line {row + 1} is not valid TOML: {lines[row][:80]!r}: "
                f"{problem.partition(' (at')[0]}; {_remedy(lines[row])}"
            )
        lines[row:], retyped = map(_retyped, lines[row:]), True


def _remedy(line: str) -> str:
    if "\\" in line:
        return "write a path with forward slashes, or put it in single quotes"
    if "°" in line:
        return "put degrees, minutes and seconds in triple quotes: '''39°44'29\"N 105°10'19\"W'''"
    return (
        "write each key once, close every bracket, use a decimal point in bare numbers, and put "
        'text or a value with a unit in quotes, as in frequency = "2.4 GHz"'
    )


def _retyped(line: str) -> str:
    new = re.sub("[\u2018\u2019]", "'", re.sub("[\u201c-\u201e]", '"', plain(line)))
    new = re.sub(r"(?i)(?<==)\s*(true|false)\b", lambda word: word[0].lower(), new)
    # A map's 39°44'29"N, pasted between quotes, would end the text at its seconds.
    new = re.sub(r"""(['′] ?[\d.,]+)"(?= ?[NSEW]\b)""", r"\1″", new)
    return line if new == line.strip() or _is_valid(line) or _is_valid(f"a = [{line}\n]") else new


def _is_valid(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True
