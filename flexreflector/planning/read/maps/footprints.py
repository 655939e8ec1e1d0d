"""From a map's shapes and tags to buildings. Whatever is passed over is counted."""

from collections import Counter, defaultdict

import numpy as np
import shapely

from ....town.buildings import Shapes, Town, parts_of
from ....town.walls import grown
from ...site import MapRecord
from . import kinds
from .heights import NO_RULES, HeightRules, heights_of, is_measured, is_underground, numeric_fields
from .layer import OPENSTREETMAP, Tags

# In metres. What a building's parts leave of its outline is dropped where it is thinner than this.
SLIVER = 0.3
OSM_IDS = {"osm_id", "osm_way_id"}


def buildings_in(
    shapes: Shapes, tags: list[Tags], rules: HeightRules = NO_RULES
) -> tuple[Town, MapRecord]:
    """`shapes` are in ground metres."""
    tags, areas = [*map(kinds.with_stage, given := tags)], _areas(shapes)
    wholes, parts, passed_over = _sorted_out(shapes, areas, tags, rules)
    heights = {index: heights_of(tags[index], rules) for index in wholes}
    names = {index: tags[index].get("name", "")[:80] for index in (*wholes, *parts)}
    if len(wholes) > 3 and len({names[index] for index in wholes}) == 1:  # it is the district's
        names = dict.fromkeys(names, "")
    tree, held, counted = shapely.STRtree(areas[wholes]), defaultdict(list), [*wholes]
    by_id = {tags[index]["id"]: [index] for index in wholes if "id" in tags[index]}
    for part in parts:
        around = [wholes[n] for n in tree.query(areas[part].point_on_surface(), "within")]
        owners = by_id.get(tags[part].get("building_id", ""), around)
        if owners and tags[owners[0]]["stage"] == "unfinished":
            tags[part]["stage"] = "unfinished"
        heights[part] = heights_of(tags[part], rules, heights[owners[0]] if owners else None)
        counted += [] if owners else [part]
        for owner in owners:
            held[owner].append(part)
            names[part] = names[part] or names[owner]
    for whole in wholes:
        # The parts say what stands on their ground, unless all of them are only roofs or domes.
        if any(heights[part].base == 0 for part in held[whole]):
            rest = areas[whole].difference(shapely.union_all(areas[held[whole]]))
            areas[whole] = grown(grown(rest, -SLIVER / 2), SLIVER / 2)
        elif not held[whole] and tags[whole].get("has_parts", "no").lower() not in kinds.NO:
            heights[whole] = heights[whole].at_least()
            passed_over["sets of parts that the file lacks"] += 1
    town = Town(
        heights[index].prism(outline, names[index], is_site=tags[index]["stage"] == "unfinished")
        for index in sorted(heights)
        for outline in shapely.get_parts(areas[index])
        if outline.area
    )
    counts = {"height": 0, "levels": 0, "neither": 0} | Counter(heights[i].source for i in counted)
    fields = numeric_fields([given[index] for index in counted])
    return town, MapRecord(counts, dict(+passed_over), rules.default, _credit(given), fields)


def _sorted_out(
    shapes: Shapes, areas: Shapes, tags: list[Tags], rules: HeightRules
) -> tuple[list[int], list[int], Counter[str]]:
    """The buildings, the parts and the rest. Where no tags say what is what, all polygons count."""
    uses = {"amenity", *kinds.OTHER_USES}
    is_tagged = any(
        "building" in own or (own.keys() & OSM_IDS and own.keys() & uses) for own in tags
    )
    wholes, parts, passed_over = list[int](), list[int](), Counter[str]()
    for index, own in enumerate(tags):
        has_height = rules.field in own or is_measured(own)
        is_polygon = shapes[index] is not None and shapes[index].area > 0
        if not (kinds.is_obstacle(own, has_height) or (is_polygon and not is_tagged)):
            passed_over["outlines of other things"] += areas[index] is not None
        elif own["stage"] == "absent":
            passed_over["demolished or only planned"] += 1
        elif is_underground(own):
            passed_over["underground"] += 1
        elif areas[index] is None:
            passed_over["with no whole outline"] += 1
        else:
            (parts if kinds.is_part(own) and not kinds.is_building(own) else wholes).append(index)
    return wholes, parts, passed_over


def _areas(shapes: Shapes) -> Shapes:
    """Each feature's valid area, or None. A closed line is taken for the area inside it."""
    present = np.flatnonzero(~shapely.is_missing(shapes))
    pieces, owners = parts_of(shapes[present])
    is_ring = shapely.is_closed(pieces) & (shapely.get_num_points(pieces) > 3)
    pieces[is_ring] = [shapely.Polygon(ring.coords) for ring in pieces[is_ring]]
    is_polygon = shapely.get_type_id(pieces) == shapely.GeometryType.POLYGON
    pieces, owners = pieces[is_polygon], present[owners[is_polygon]]
    broken = ~shapely.is_valid(pieces)
    pieces[broken] = shapely.make_valid(pieces[broken], method="structure", keep_collapsed=False)
    areas = np.full(len(shapes), None)
    for piece, owner in zip(pieces, owners, strict=True):
        if not piece.is_empty:
            areas[owner] = piece if areas[owner] is None else areas[owner].union(piece)
    return areas


def _credit(features: list[Tags]) -> str:
    """Whose data it is, where the fields show that."""
    first = features[0] if features else {}
    if first.get("theme") == "buildings" or {"num_floors", "has_parts"} & first.keys():
        return f"© Overture Maps Foundation and its sources, which include {OPENSTREETMAP[2:]}"
    if OSM_IDS & first.keys() or first.get("id", "").startswith(("way/", "relation/")):
        return OPENSTREETMAP
    is_microsofts = {"height"} < first.keys() <= {"height", "type", "confidence"}
    return "In the form of Microsoft's building footprints" if is_microsofts else ""
