"""The binary formats, which GDAL reads: GeoPackage, shapefile and OpenStreetMap's PBF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...globe import WGS84, library
from ..quantities import words
from .layer import OPENSTREETMAP, Box, Layer, Loaded, tags_of

# Features that are read to see where a layer lies.
ANCHORS = 2000


def gdal_layers(name: str, copy: Path) -> list[Layer]:
    """`copy` must stay until the layers have been loaded."""
    pyogrio = library("pyogrio")
    if copy.suffix == ".pbf":
        shapes, _ = _load(copy, ["multipolygons"], None, max_features=ANCHORS)
        # GDAL leaves a closed way that is only a building's part among the lines.
        load = partial(_load, copy, ["multipolygons", "lines"])
        return [Layer(name, WGS84, shapely.bounds(shapes)[:, :2], load, credit=OPENSTREETMAP)]
    layers = []
    with _as_damage(copy):
        for own, kind in pyogrio.list_layers(copy):
            if kind:
                about = pyogrio.read_info(copy, layer=own)
                anchors = pyogrio.read_bounds(copy, layer=own, max_features=ANCHORS)[1][:2].T
                fields = [words(field) for field in about["fields"]]
                called = name if copy.suffix == ".shp" else own
                load = partial(_load, copy, [own])
                layers.append(Layer(called, about["crs"], anchors, load, fields))
    return layers


def _load(copy: Path, layers: list[str], box: Box | None, **options: Any) -> Loaded:
    shapes, tags = [], []
    with _as_damage(copy):
        for layer in layers:
            about, _, encoded, columns = library("pyogrio").raw.read(
                copy, layer=layer, force_2d=True, bbox=box, **options
            )
            shapes.append(shapely.from_wkb(encoded, on_invalid="fix"))
            rows = zip(encoded, *(column.tolist() for column in columns), strict=True)
            tags += [tags_of(dict(zip(about["fields"], row, strict=True))) for _, *row in rows]
    return np.concatenate(shapes), tags


@contextmanager
def _as_damage(copy: Path) -> Iterator[None]:
    errors = library("pyogrio.errors")
    try:
        with warnings.catch_warnings():
            # GDAL remarks on each outline that an extract has cut. Those are mended or counted.
            warnings.filterwarnings("ignore", "Non closed ring|organizePolygons")
            yield
    except (errors.DataSourceError, errors.DataLayerError, shapely.GEOSException) as error:
        cause = str(error).replace(str(copy.parent), "")[:200]
        raise ValueError(f"is damaged, and cannot be read ({cause})") from None
