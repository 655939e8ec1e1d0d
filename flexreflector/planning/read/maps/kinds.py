"""What a feature is, and whether it still stands, by OpenStreetMap's tags and Overture's."""

from .layer import Tags

NO = ("no", "false", "0")
# Values of man_made that block a ray. The low ones count only with a height.
SOLID = {
    *("bunker_silo", "chimney", "communications_tower", "cooling_tower", "gasometer", "heap"),
    *("graduation_tower", "kiln", "lighthouse", "obelisk", "silo", "spoil_heap", "storage_tank"),
    *("tower", "water_tower", "watermill", "windmill"),
}
LOW = {"cairn", "dovecote", "observatory", "reservoir_covered", "street_cabinet"}
# An outline with one of these keys is no building unless it says so, whatever its height.
OTHER_USES = {
    *("barrier", "boundary", "fclass", "highway", "landuse", "leisure", "man_made", "natural"),
    *("place", "railway"),
}
# The stages of a building's life. In the last, nobody can say how much of it is there.
TORN_DOWN = {
    "collapsed",
    "demolished",
    "destroyed",
    "dismantled",
    "obliterated",
    "razed",
    "removed",
}
ABSENT = TORN_DOWN | {"former", "historic", "no", "not", "planned", "proposed", "was"}
UNFINISHED = {"abandoned", "construction", "damaged", "ruin", "ruined", "ruins"}
STAGED_KEYS = {
    key: (stage, main)
    for stage in (*ABSENT, *UNFINISHED, "disused")
    for main in ("building", "building_part", "man_made")
    for key in (f"{stage}_{main}", f"{main}_{stage}")
    if key != "building_construction"  # that is its material
}


def with_stage(tags: Tags) -> Tags:
    """The tags that it would have if it stood, with `stage` standing, absent or unfinished."""
    tags = tags | {"stage": "standing"}
    if tags.get("fclass") == "building":  # Geofabrik's shapefiles
        tags.setdefault("building", tags.get("type", "yes"))
    stages = kinds_of(tags) - {"no", "historic"}
    flags = (*TORN_DOWN, "construction", "planned", "proposed", "ruins")
    stages |= {key for key in flags if tags.get(key) == "yes"}
    stands = any(tags.get(key, "no") not in NO for key in ("building", "building_part"))
    for key in [key for key in tags if key in STAGED_KEYS and tags[key] not in NO]:
        stage, main = STAGED_KEYS[key]
        if not stands:
            tags[main] = tags[key]
            stages.add(stage)
        elif stage in TORN_DOWN and main == "building":  # the tags contradict each other
            stages.add("ruins")
    if stages & ABSENT:
        return tags | {"stage": "absent"}
    return tags | {"stage": "unfinished"} if stages & UNFINISHED else tags


def kinds_of(tags: Tags) -> set[str]:
    keys = ("building", "building_part", "building_p", "class", "type")
    return {tags[key].lower() for key in keys if key in tags}


def is_building(tags: Tags) -> bool:
    return tags.get("building", "no").lower() not in NO


def is_part(tags: Tags) -> bool:
    part = tags.get("building_part") or tags.get("building_p") or "no"
    return part.lower() not in NO or tags.get("type") == "building_part" or "building_id" in tags


def is_obstacle(tags: Tags, has_height: bool) -> bool:
    """Whether its own tags show it to be one."""
    if is_building(tags) or is_part(tags):
        return True
    if (structure := tags.get("man_made")) in SOLID or (structure in LOW and has_height):
        return "lattice" not in tags.get("tower_construction", "")
    return has_height and not {"building", *OTHER_USES} & tags.keys()
