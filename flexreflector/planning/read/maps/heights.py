"""How high one feature stands, from its tags, after OpenStreetMap's Simple 3D Buildings."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ....checks import Pair
from ....town.buildings import Building
from ..quantities import NUMBER, quantity
from ..units import COUNT, LENGTH
from .kinds import SOLID, is_building, is_part, kinds_of
from .layer import Tags

STOREY = 3.0  # metres for each of a building's levels, and for a pitched roof of no given height
# In metres: the least and the most that a storey may be, and the most for a hall of one storey.
LOW_STOREY, TALL_STOREY, HALL = 2.5, 4.0, 12.0
# Each field under its usual names, the likeliest first. A shapefile cuts a name to ten letters.
HEIGHT_FIELDS = (
    *("height", "building_height", "building_h", "bldg_height", "bldgheight", "measuredheight"),
    *("height_m", "height_ft", "hauteur", "hoehe", "höhe", "altura", "hoogte"),
)
LEVEL_FIELDS = (
    *("building_levels", "building_l", "buildinglevels", "levels", "num_floors", "numfloors"),
    *("floors", "storeys", "stories"),
)
OPEN_ROOFS = {"roof", "canopy", "carport"}
# In metres. An open roof is this thick; one of unknown height is taken to fill all of the span.
SLAB, USUAL_CANOPY = 1.0, (2.5, 6.0)


class HeightRules(NamedTuple):
    """What the site file says under [map]. `field` is tidied as tags are."""

    field: str | None = None
    unit: str | None = None  # "m", "ft" or "levels"
    default: float | None = None


NO_RULES = HeightRules()


class Heights(NamedTuple):
    top: float  # infinite if it is unknown
    base: float
    eaves: float
    source: str  # "height", "levels" or "neither"
    is_guessed: bool = False
    range: Pair | None = None  # of the top, unless that is known

    def at_least(self, low: float = STOREY) -> "Heights":
        """For a building of which any part may be this low, so that no wall can be counted on."""
        most = self.range[1] if self.range else self.top
        return self._replace(eaves=0, is_guessed=True, range=(min(low, most), most))

    def prism(self, outline: Any, name: str, is_site: bool) -> Building:
        return Building(outline, *self[:3], name, self.is_guessed, self.range, is_site)


def is_measured(fields: Iterable[str]) -> bool:
    return not {*HEIGHT_FIELDS, *LEVEL_FIELDS}.isdisjoint(fields)


def is_underground(tags: Tags) -> bool:
    if tags.get("location") in ("underground", "underwater"):
        return True
    if tags.get("is_underground", "").lower() in ("true", "1"):
        return True
    if _number(tags, HEIGHT_FIELDS, "m") or _number(tags, LEVEL_FIELDS):
        return False
    is_cellar = "0" in map(tags.get, LEVEL_FIELDS) and "building_levels_underground" in tags
    return is_cellar or tags.get("layer", "").startswith("-")


def has_bare_height(tags: Tags, rules: HeightRules) -> bool:
    """Whether a height is given with no unit, in its value or in its field's name."""
    names = [rules.field] if rules.field else HEIGHT_FIELDS
    found = (NUMBER.fullmatch(tags.get(n, "")) for n in names if not n.endswith(("_m", "_ft")))
    return any(number and not number[4] for number in found)


def heights_of(tags: Tags, rules: HeightRules, whole: Heights | None = None) -> Heights:
    """`whole` is the building's of which this is a part."""
    unit = "m" if rules.unit in (None, "levels") else str(rules.unit)
    fields = [rules.field] if rules.field else HEIGHT_FIELDS
    height, levels = _number(tags, fields, unit), _number(tags, LEVEL_FIELDS)
    if rules.unit == "levels":
        height, levels = 0.0, _number(tags, fields) or levels
    base = _number(tags, ["min_height"], unit)
    base = base or STOREY * _number(tags, ["building_min_level", "min_floor"])
    roof = _number(tags, ["roof_height", "roof_heigh"], unit)
    roof = roof or STOREY * _number(tags, ["roof_levels", "roof_level"])
    pitch = roof or (0 if tags.get("roof_shape", "flat") == "flat" else STOREY)
    if height:
        eaves = min(STOREY * levels, height) if levels and pitch > roof else height - pitch
        found = Heights(height, base, eaves, "height")
    elif levels:
        # A shapefile's building_l may be the levels underground, with the true count beside it.
        others = (_number(tags, [f"building_{n}"]) for n in range(1, 10) if "building_l" in tags)
        few, many = min(counts := [levels, *filter(None, others)]), max(counts)
        ends = LOW_STOREY * few + roof, max(TALL_STOREY * many + pitch, HALL if many <= 1 else 0)
        found = Heights(STOREY * many + pitch, base, STOREY * few, "levels", few < many, ends)
    elif whole:
        found = whole._replace(base=base)
    elif rules.default and tags["stage"] == "standing":
        found = Heights(rules.default, base, rules.default - roof, "neither", True)
    else:
        found = Heights(np.inf, base, 0, "neither", False, (STOREY, np.inf))
    if kinds_of(tags) & OPEN_ROOFS or tags.get("wall") == "no":
        if found.source == "neither":
            return Heights(base + USUAL_CANOPY[1], base or USUAL_CANOPY[0], 0, "neither", True)
        found = found._replace(base=base or max(found.top - (roof or SLAB), 0), eaves=0)
    is_structure = "man_made" in tags and not (is_building(tags) or is_part(tags))
    if is_structure or kinds_of(tags) & (SOLID - {"tower"}):
        found = found._replace(eaves=0)
    if found.base >= found.top:  # a mapper's slip: the part is at least a storey tall
        found = found._replace(top=found.base + STOREY, is_guessed=True, range=None)
    return found.at_least(0) if tags["stage"] == "unfinished" else found


def _number(tags: Tags, names: Iterable[str], unit: str = "") -> float:
    """The first that can be read and is above 0; or else 0. With a `unit`, it is in metres."""
    for name in names:
        with suppress(KeyError, ValueError):
            own = unit and {"_ft": "ft", "t_m": "m"}.get(name[-3:], unit)
            if (value := quantity(name, tags[name], LENGTH if unit else COUNT, own)) > 0:
                return value
    return 0.0


def likeliest_height(features: list[Tags]) -> str | None:
    """Of the numeric fields that speak of height, the one that gives the most roofs' tops."""
    lower = re.compile("min|low|base|ground|floor|eave|gutter|err|std|acc|conf")
    fields = [f for f in numeric_fields(features) if "height" in f and not lower.search(f)]
    filled = {field: sum(field in tags for tags in features) for field in fields}
    full = [field for field in fields if filled[field] >= 0.9 * max(filled.values())]
    return max(full, key=lambda f: (bool(re.search("max|top|ridge", f)), filled[f]), default=None)


def numeric_fields(features: list[Tags]) -> tuple[str, ...]:
    """The fields that hold nothing but numbers, with any that speak of height first."""
    kinds: dict[str, bool] = {}
    for tags in features[:2000]:
        for name, value in tags.items():
            kinds[name] = kinds.get(name, True) and bool(NUMBER.fullmatch(value))
    return tuple(sorted(filter(kinds.get, kinds), key=lambda name: "height" not in name))
