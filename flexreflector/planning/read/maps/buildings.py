"""The buildings round a site, from the map file that it names."""

from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ....checks import Array
from ....town.buildings import Town
from ...globe import Globe
from ...progress import Progress, stages
from ...site import MapRecord
from ..quantities import printable
from .footprints import buildings_in
from .heights import NO_RULES, HeightRules, has_bare_height, numeric_fields
from .mapfile import MapFile, Region, building_layers, features_in, opened_layers

# In metres. Buildings are kept this far round the site, or as far as the site is wide.
NEAR = 1000.0
# A map whose nearest building is farther than the first from the site is another place's. An end
# of the link farther than the second beyond all its buildings is probably off its edge.
ELSEWHERE, OFF_THE_MAP = 5e3, 150.0
NO_OUTLINES = "holds no outline of a building; pictures and links are not read"


class MapKeys(NamedTuple):
    """What the site file says under [map]."""

    crs: str | None = None
    layer: str | None = None
    heights: HeightRules = NO_RULES


def read_town(
    path: Path, keys: MapKeys, globe: Globe | None, site: Array, target: Array, progress: Progress
) -> tuple[Town, MapRecord, list[str]]:
    """With a sentence for each doubt. `site` holds all its points, the transmitter first."""
    parsing, loading, building = stages(progress, 3, 1, 1)
    reach = max(NEAR, np.ptp(site, axis=0).max())
    (west, south), (east, north) = site.min(axis=0) - reach, site.max(axis=0) + reach
    with opened_layers(path, parsing) as layers:
        chosen = building_layers(layers, keys.layer)
        found = features_in(chosen, keys.crs, Region((west, south, east, north), globe))
    loading(1)
    if not len(found.anchors):
        raise ValueError(NO_OUTLINES)
    _refuse_mixed(found, globe)
    _refuse_elsewhere(found, globe, site)
    _require_heights(found, keys.heights)
    shapes = shapely.transform(found.shapes, globe.to_ground) if globe else found.shapes
    kept = np.ones(len(shapes), dtype=bool)
    if len(target) > 2:  # one file may hold the target and the buildings alike
        gaps = shapely.hausdorff_distance(shapes, shapely.Polygon(target))
        kept = ~(gaps < 0.01)
    town, record = buildings_in(shapes[kept], [*compress(found.tags, kept)], keys.heights)
    if len(shapes) and not town.buildings:
        raise ValueError(NO_OUTLINES.replace(";", " near the site;"))
    building(1)
    others = {"other layers": len(layers) - len(chosen)} if len(layers) > len(chosen) else {}
    credit = found.credit or record.credit or f"From {printable(path.name)[:60]}"
    record = record._replace(passed_over=record.passed_over | others, credit=credit)
    return town, record, [*found.notes, *_off_the_map(town, site[0], target)]


def _refuse_mixed(found: MapFile, globe: Globe | None) -> None:
    if found.on_globe == (globe is not None):
        return
    if found.on_globe and np.ptp(found.anchors, axis=0).max() > 5:
        raise ValueError(
            "its coordinates look like metres, but they are small enough to be degrees, which is "
            "what GeoJSON and KML hold; save it as a shapefile with no .prj, or move the origin so "
            "that its numbers pass 360"
        )
    placed, bare = ("this file", "the site") if found.on_globe else ("the site", "this file")
    raise mixed_positions(placed, bare)


def mixed_positions(placed: str, bare: str) -> ValueError:
    return ValueError(
        f"kinds of position are mixed: {placed} is in latitude and longitude, but {bare} has "
        'bare numbers; write every place as in "39.7415, -105.17185", or say what the bare '
        'numbers are with crs = "EPSG:..." under [map]'
    )


def _refuse_elsewhere(found: MapFile, globe: Globe | None, site: Array) -> None:
    if not shapely.is_missing(found.shapes).all():
        return

    def gap(origin: Globe | None) -> float:
        points = origin.to_ground(found.anchors) if origin else found.anchors - site[0]
        return float(np.nanmin(np.linalg.norm(points, axis=1), initial=np.inf))

    if gap(globe) <= ELSEWHERE + np.ptp(site, axis=0).max():
        return
    cause = "check the positions and their signs, and that this is the right file"
    if globe and abs(globe.origin[0]) <= 90 and gap(Globe(globe.origin[::-1])) < ELSEWHERE:
        cause = "latitude and longitude seem swapped; in the site file latitude comes first"
    raise ValueError(
        f"its nearest building is {gap(globe) / 1e3:.0f} km from the transmitter; {cause}"
    )


def _require_heights(found: MapFile, rules: HeightRules) -> None:
    if rules.field and found.tags and not any(rules.field in tags for tags in found.tags):
        fields = ", ".join(numeric_fields(found.tags)[:30]) or "none"
        raise ValueError(
            f"has no field {rules.field[:60]!r} for map.height_field; "
            f"its numeric fields are: {fields}"
        )
    if found.is_in_feet and not rules.unit and any(has_bare_height(t, rules) for t in found.tags):
        raise ValueError(
            'its coordinates are in feet, and its heights have no unit; add height_unit = "ft" '
            'or "m" under [map]'
        )


def _off_the_map(town: Town, tx: Array, target: Array) -> list[str]:
    hull = shapely.convex_hull(shapely.multipoints(shapely.get_coordinates(town.outlines)))
    gaps = {
        name: np.max(shapely.distance(hull, shapely.points(points)))
        for name, points in [("transmitter", tx), ("target", target)]
    }
    return [
        f"the map ends {f'{gap:.0f} m' if np.isfinite(gap) else 'far'} before the {name}, so "
        "buildings there may be missing; use a larger map, unless that ground is open"
        for name, gap in gaps.items()
        if not gap <= OFF_THE_MAP
    ]
