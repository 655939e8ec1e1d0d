"""What every kind of map file is read into."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ....checks import Array
from ....town.buildings import Shapes
from ..quantities import printable, words

Tags: TypeAlias = dict[str, str]
Box: TypeAlias = tuple[float, float, float, float]
Feature: TypeAlias = tuple[Any, Tags]
Loaded: TypeAlias = tuple[Shapes, list[Tags]]

OPENSTREETMAP = "© OpenStreetMap contributors (ODbL)"
NOWHERE = (math.nan, math.nan)


class Layer(NamedTuple):
    """`load` gives the features in a box, or all of them. A shape is None if it has no outline."""

    name: str
    crs: str | None
    anchors: Array  # a point of each feature, or of the first few thousand; shape (n, 2)
    load: Callable[[Box | None], Loaded]
    fields: Sequence[str] = ()  # if they are known before loading
    credit: str = ""


def layer_of(
    name: str, crs: str, anchors: Any, feature: Callable[[Any], Feature], credit: str = ""
) -> Layer:
    """A layer of a text file. `feature` builds the one with a given index, if it is wanted."""
    points = np.reshape(anchors, (-1, 2))

    def load(box: Box | None) -> Loaded:
        low, high = (box[:2], box[2:]) if box else (-np.inf, np.inf)
        # A feature with no place is kept, so that it is counted.
        kept = [*map(feature, np.flatnonzero(~((points < low) | (points > high)).any(axis=1)))]
        return np.array([shape for shape, _ in kept], dtype=object), [tags for _, tags in kept]

    return Layer(name, crs, points, load, credit=credit)


def coordinate(value: Any) -> float:
    """A bad one is refused, or a building would be lost."""
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(number := float(value)):
            return number
    raise ValueError(f"{str(value)[:40]!r} is not a coordinate")


def tags_of(properties: Mapping[str, Any]) -> Tags:
    """One flat table of texts, under tidied keys, however the source nests them."""
    tags: Tags = {}
    for key, value in properties.items():
        name = _words(str(key))
        if name in ("tags", "properties", "names") and isinstance(value, str):
            with suppress(ValueError):
                value = json.loads(value)
        if name == "other_tags" and isinstance(value, str):  # GDAL packs OpenStreetMap's rarer tags
            name, value = "tags", dict(re.findall(r'"([^"]*)"=>"([^"]*)"', value))
        if isinstance(value, dict):
            flat = {k: v for k, v in value.items() if not isinstance(v, dict | list)}
            if name in ("tags", "properties"):
                tags |= tags_of({k: v for k, v in flat.items() if k not in ("tags", "properties")})
            elif name == "names":
                tags |= tags_of({"name": flat.get("primary")})
        elif value is not None and value == value and not isinstance(value, list | bytes):
            tags["name" if name == "names_primary" else name] = printable(str(value)[:200])
    return {name: text for name, text in tags.items() if text}


_words = lru_cache(maxsize=4096)(words)
