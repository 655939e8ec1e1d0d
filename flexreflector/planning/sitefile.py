"""From a site file's values to a `Site`. Every error names the key and the remedy."""

import re
import reprlib
from collections.abc import Mapping
from dataclasses import replace
from importlib import resources
from typing import Any

import numpy as np

from .. import checks
from ..checks import Array, Pair
from ..errors import Infeasible
from ..scene import MAX_WIDTH_IN_WAVELENGTHS, SPEED_OF_LIGHT, Plate, Scene
from ..targets import Point, Polygon, Rectangle, Target
from . import quantities
from .document import entries
from .files import Where, read_text, tidy
from .site import Site, Wall

FREQUENCIES = (30e6, 999e9)


def example_site() -> str:
    """The text of a commented site file: what `flexreflector init` writes.

    >>> planning.parse_site(planning.example_site()).count
    6
    """
    return (resources.files(__package__) / "example.toml").read_text(encoding="utf-8")


def read_site(path: Where) -> Site:
    """Read a site file of up to 1 MB, in UTF-8, UTF-16 or a Windows code page.

    >>> _ = (path := folder / "site.toml").write_text(planning.example_site(), encoding="utf-16")
    >>> planning.read_site(path).name
    'Loading yard'
    """
    try:
        return parse_site(read_text(path))
    except ValueError as error:
        kind = Infeasible if isinstance(error, Infeasible) else ValueError
        raise kind(f"{path}: {error}") from None


def parse_site(text: str) -> Site:
    """The site that the text of a site file describes.

    >>> planning.parse_site(planning.example_site()).scene.rail
    (0.625, 349.375)
    """
    values = Values(entries(tidy(text)))
    wavelength = _wavelength(values)
    plate = Plate(*(_plate_side(values, side, wavelength) for side in ("width", "height")))
    tx, (target_key, outline) = values.pair("transmitter.position"), _outline(values)
    wall = _wall(values, tx, outline, plate)
    scene = Scene(
        tx=tuple(wall.to_rail(tx)),
        target=_target(target_key, wall.to_rail(outline)),
        plate=plate,
        wavelength=wavelength,
        tx_power_dbm=values.decibels("radio.tx_power_dbm", quantities.POWER),
        rail=(plate.width / 2, wall.length - plate.width / 2),
        tx_gain_dbi=values.decibels("radio.tx_gain_dbi", quantities.GAIN, default=0),
        rx_gain_dbi=values.decibels("radio.rx_gain_dbi", quantities.GAIN, default=0),
    )
    return Site(_name(values), scene, *_goal(values), _rotate(values), wall)


class Values:
    """A file's values by key, read as the kind of thing each should be."""

    def __init__(self, given: dict[str, Any]) -> None:
        self.given = given

    def get(self, key: str, default: Any = None) -> Any:
        if key not in self.given and default is None:
            section, name = key.split(".")
            raise ValueError(f"{key}: is missing; add {name} under [{section}]")
        return self.given.get(key, default)

    def one_of(self, *keys: str) -> str:
        """Whichever of the keys is given; the first, if none is."""
        present = [key for key in keys if key in self.given]
        if len(present) > 1:
            raise ValueError(f"{' and '.join(present)}: cannot be given together; keep one")
        return (present or keys)[0]

    def number(self, key: str, units: Mapping[str, str], default: float | None = None) -> float:
        return quantities.quantity(key, self.get(key, default), units)

    def decibels(self, key: str, units: Mapping[str, str], default: float | None = None) -> float:
        return checks.decibels(key, self.number(key, units, default))

    def pair(self, key: str) -> Pair:
        return _pair(key, self.get(key))


def _pair(key: str, value: object) -> Pair:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(
            f"{key}: expected two numbers [east, north] with decimal points, "
            f"not {reprlib.repr(value)}"
        )
    east, north = (quantities.quantity(key, part, quantities.LENGTH) for part in value)
    return east, north


def _name(values: Values) -> str:
    if not isinstance(name := values.get("name", "Unnamed site"), str):
        raise ValueError(f'name: must be text in quotes, as in name = "{reprlib.repr(name)}"')
    # Control characters could break a table's rows or steer a terminal.
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", name).strip()


def _wavelength(values: Values) -> float:
    key = values.one_of("radio.frequency", "radio.wavelength")
    if key == "radio.frequency":
        hertz = values.number(key, quantities.FREQUENCY)
        wavelength, example = SPEED_OF_LIGHT / max(hertz, 1), '"2.4 GHz" or "2400 MHz"'
    else:
        wavelength, example = values.number(key, quantities.LENGTH), '"12.5 cm"'
    if not SPEED_OF_LIGHT / FREQUENCIES[1] <= wavelength <= SPEED_OF_LIGHT / FREQUENCIES[0]:
        raise ValueError(
            f"{key}: {values.get(key)!r} is not a radio wave from 30 MHz (10 m) to 999 GHz "
            f"(0.3 mm); write it with its unit, as in {example}"
        )
    return wavelength


def _plate_side(values: Values, side: str, wavelength: float) -> float:
    key = f"plates.{side}"
    length = checks.length(key, values.number(key, quantities.LENGTH))
    if length > min(MAX_WIDTH_IN_WAVELENGTHS * wavelength, 100):
        raise ValueError(f'{key}: {length:g} m is too large; write a unit, as in "125 cm"')
    return length


def _outline(values: Values) -> tuple[str, Array]:
    key = values.one_of("target.corners", "target.point", "target.center")
    if "target.size" in values.given:
        values.one_of("target.corners", "target.point", "target.size")
        center, size = values.pair("target.center"), values.pair("target.size")
        sides = checks.length("target.size", size[0]), checks.length("target.size", size[1])
        return key, Rectangle(center, sides).corners
    if key == "target.point":
        return key, np.array([values.pair(key)])
    if key == "target.center":
        raise ValueError("target.size: is missing; add size = [east, north], or use point")
    if key not in values.given:
        raise ValueError(
            "target: is missing; under [target] give corners, point, or center and size"
        )
    if not isinstance(corners := values.get(key), list) or len(corners) < 3:
        raise ValueError(f"{key}: expected three or more corners, as in [[0, 0], [9, 0], [9, 5]]")
    return key, np.array([_pair(key, corner) for corner in corners])


def _wall(values: Values, tx: Pair, outline: Array, plate: Plate) -> Wall:
    wall = Wall(values.pair("wall.start"), values.pair("wall.end"))
    extent = np.ptp(np.vstack([wall.start, wall.end, tx, outline]), axis=0).max()
    if extent < plate.width:
        raise ValueError(
            f"transmitter.position, wall and target: the whole site spans {extent:.2g} m, less "
            "than one plate; if these are latitude and longitude, convert them to metres (UTM)"
        )
    if wall.length == 0:
        raise ValueError("wall.end: is the same as wall.start; give the wall's two ends")
    if (depth := wall.to_rail(tx)[1]) == 0:
        raise ValueError("transmitter.position: is on the wall's line; move it out in front")
    if wall.length <= plate.width:
        raise Infeasible(
            f"wall: is {wall.length:g} m long, no longer than one plate of {plate.width:g} m; "
            "use a longer wall or a smaller plates.width"
        )
    return replace(wall, handed=1 if depth < 0 else -1)


def _target(key: str, outline: Array) -> Target:
    if outline[:, 1].max() >= 0:
        where = "is behind" if outline[:, 1].min() > 0 else "touches or reaches across"
        raise ValueError(
            f"{key}: the target {where} the wall's line; "
            "keep all of it on the transmitter's side, or choose another wall"
        )
    try:
        if key == "target.point":
            return Point(*outline[0])
        return Polygon(Polygon(outline).corners)
    except ValueError as error:
        raise ValueError(f"{key}: {str(error).replace('vertices', 'the corners')}") from None


def _goal(values: Values) -> tuple[int | None, float | None]:
    key = values.one_of("plates.count", "plates.required_dbm")
    if key not in values.given:
        return None, None
    if key == "plates.required_dbm":
        return None, values.decibels(key, quantities.POWER)
    count = values.number(key, quantities.PLAIN)
    return checks.whole(key, int(count) if count.is_integer() else count), None


def _rotate(values: Values) -> bool:
    given = values.get("plates.rotate", True)
    if (word := str(given).strip().lower()) not in ("true", "false"):
        raise ValueError(f"plates.rotate: write true or false, not {reprlib.repr(given)}")
    return word == "true"
