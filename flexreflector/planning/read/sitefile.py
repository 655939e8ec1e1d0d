"""From a site file's values to a `Site`. Every error names the key and the remedy."""

import math
from dataclasses import replace
from importlib import resources
from typing import Literal

import numpy as np

from ... import checks
from ...checks import Array, Pair
from ...errors import Infeasible
from ...files import Where, located, tidy
from ...scene import MAX_WIDTH_IN_WAVELENGTHS, Heights, Plate, Scene
from ...targets import Target
from ...waves.materials import WALLS
from ..progress import Progress
from ..site import Site, Survey, Wall, datum_line, target_of, whole_rail, with_antenna
from .document import Values
from .places import Places, read_places
from .quantities import printable, quantity
from .radio import read_radio
from .units import LENGTH

# In metres. Hardly a mast or a roof is higher, so more is likelier a height above the sea.
HIGHEST = 350
LARGEST_SIDE = 100  # of a plate, in metres
HEIGHTS = ("transmitter.height", "plates.mount_height", "target.height")


def example_site() -> str:
    """The text of a commented site file, with the paper's site D at one height.

    >>> planning.parse_site(planning.example_site()).count
    6
    """
    return (resources.files(__package__) / "example.toml").read_text(encoding="utf-8")


def site_in(text: str, folder: Where, progress: Progress) -> Site:
    """The site as its file gives it. If that names no wall, the site is on a `datum_line`."""
    values = Values(tidy(text))
    radio = read_radio(values)
    plate, is_largest = _plate(values, radio.wavelength), "plates.largest" in values
    if is_largest and HEIGHTS[1] in values:
        plate = replace(plate, height=min(plate.height, 2 * _mount_heights(values)[1] or math.inf))
    heights, mount_range = _heights(values, plate)
    name = printable(values.text("name")) if "name" in values else "Unnamed site"
    walls, aim_error = _walls(values), values.within("plates.aim_error", 0, 5, "degrees")
    material = values.word("wall.material", *WALLS, "none") if "wall.material" in values else None
    wall_height = _length(values, "wall.height") if "wall.height" in values else None
    places = read_places(values, located(folder), progress)
    if places.wall is None:
        wall = datum_line(np.vstack([places.tx, places.outline]), plate.width, places.globe)
    else:
        if is_largest and (room := math.floor(100 * math.dist(*places.wall) - 1.5) / 100) > 0:
            plate = replace(plate, width=min(plate.width, room))
        wall = _wall(places, plate)
    scene = Scene(
        tx=tuple(wall.to_rail(places.tx)),
        target=_in_front(places.target_key, wall.to_rail(places.outline)),
        plate=plate,
        wavelength=radio.wavelength,
        tx_power_dbm=radio.tx_power_dbm,
        rail=whole_rail(wall, plate.width),
        tx_gain_dbi=radio.tx_gain_dbi,
        rx_gain_dbi=radio.rx_gain_dbi,
        heights=heights,
        bandwidth=radio.bandwidth,
    )
    site = Site(
        name,
        scene,
        _count(values),
        values.within("plates.required", -200, 30, "dBm"),
        values.flag("plates.rotate", default=True),
        wall,
        material=material,
        wall_height=wall_height,
        polarisation=radio.polarisation,
        notes=(*radio.notes, *places.notes, *_altitudes(heights)),
        survey=places.town and Survey(*places.town, places.wall is None, wall_height is not None),
        radio=radio.radio,
        walls=walls,
        mount_range=mount_range,
        largest=plate if is_largest else None,
        bend=values.flag("plates.bend", default=is_largest),
        aim_error=None if aim_error is None else math.radians(aim_error),
        measured_dbm=values.within("target.measured", -200, 0, "dBm"),
        assumed=radio.assumed,
    )
    if site.radio.bearing_deg is None:
        return site
    return with_antenna(site, site.radio.bearing_deg, site.radio.downtilt_deg or 0)


def _walls(values: Values) -> Literal["one", "any"]:
    if "plates.walls" not in values or values.word("plates.walls", "one", "any") == "one":
        return "one"
    if "map.buildings" not in values:
        raise ValueError(
            'plates.walls: "any" needs facades to choose from; give buildings under [map]'
        )
    for key in ("wall.start", "wall.end", "wall.file"):
        values.one_of("plates.walls", key)
    return "any"


def _altitudes(heights: Heights | None) -> list[str]:
    levels = (heights.tx, heights.plates, heights.rx) if heights else ()
    return [
        f"{key}: {metres:g} m looks like an altitude; give the height above the ground"
        for key, metres in zip(HEIGHTS, levels, strict=False)
        if metres > HIGHEST
    ]


def _length(values: Values, key: str) -> float:
    return checks.length(values[key].key, values.number(key))


def _plate(values: Values, wavelength: float) -> Plate:
    """The plates' size, or else the largest sheet."""
    sides = ("plates.width", "plates.height")
    if "plates.largest" in [values.one_of(side, "plates.largest") for side in sides]:
        key, given, unit = values["plates.largest"]
        if not isinstance(given, list) or len(given) != 2:
            raise ValueError(f"{key}: give the largest sheet as [width, height], as in [2, 1]")
        lengths = [(key, quantity(key, side, LENGTH, unit)) for side in given]
    elif any(side in values for side in sides):
        lengths = [(values[side].key, values.number(side)) for side in sides]
    else:
        raise ValueError(
            "plates.width: is missing; under [plates] give width and height, or the largest "
            "sheet that can be hung, as in largest = [2, 1]"
        )
    for key, length in lengths:
        if checks.length(key, length) > min(MAX_WIDTH_IN_WAVELENGTHS * wavelength, LARGEST_SIDE):
            raise ValueError(f'{key}: {length:g} m is too large; write a unit, as in "125 cm"')
    return Plate(*(length for _, length in lengths))


def _mount_heights(values: Values) -> Pair:
    key, given, unit = values["plates.mount_height"]
    if isinstance(given, list) and len(given) != 2:
        raise ValueError(f"{key}: give one height, or a range as [lowest, highest]")
    ends = given if isinstance(given, list) else [given, given]
    low, high = sorted(checks.not_negative(key, quantity(key, end, LENGTH, unit)) for end in ends)
    return low, high


def _heights(values: Values, plate: Plate) -> tuple[Heights | None, Pair | None]:
    """With a range for the plates, their height is its middle until a plan chooses."""
    missing = [key for key in HEIGHTS if key not in values]
    if len(missing) == len(HEIGHTS):
        return None, None
    if missing:
        raise ValueError(
            f"{' and '.join(missing)}: missing; give all three heights above the ground, or none: "
            "height under [transmitter] and under [target], and mount_height under [plates]"
        )
    tx, rx = (checks.not_negative(values[key].key, values.number(key)) for key in HEIGHTS[::2])
    low, high = _mount_heights(values)
    if "plates.largest" in values:  # the range serves as far down as the sheet clears the ground
        low = min(max(low, plate.height / 2), high)
    if low < plate.height / 2:
        raise ValueError(
            f"plates.mount_height: with its centre at {low:g} m, a plate {plate.height:g} m "
            "high reaches into the ground; plates.height is the size of the plate itself"
        )
    return Heights(tx=tx, plates=(low + high) / 2, rx=rx), (low, high) if low < high else None


def _wall(places: Places, plate: Plate) -> Wall:
    start, end = np.asarray(places.wall).tolist()
    wall, tx = Wall(tuple(start), tuple(end), globe=places.globe), places.tx
    extent = np.ptp(np.vstack([start, end, tx, places.outline]), axis=0).max()
    if extent < plate.width:
        raise ValueError(
            f"transmitter.position, wall and target: the whole site spans {extent:.2g} m, less "
            "than one plate; if these are latitude and longitude, write each in quotes with no "
            'brackets, latitude first, as in position = "39.7415, -105.17185"'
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


def _in_front(key: str, outline: Array) -> Target:
    if outline[:, 1].max() >= 0:
        where = "is behind" if outline[:, 1].min() > 0 else "touches or reaches across"
        raise ValueError(
            f"{key}: the target {where} the wall's line; "
            "keep all of it on the transmitter's side, or choose another wall"
        )
    try:
        return target_of(outline)
    except ValueError as error:
        raise ValueError(f"{key}: {str(error).replace('vertices', 'the corners')}") from None


def _count(values: Values) -> int | None:
    if "plates.count" not in values:
        return None
    number = values.number("plates.count")
    return checks.whole("plates.count", int(number) if number.is_integer() else number)
