"""What a feature is, and whether it still stands, by OpenStreetMap's tags and Overture's."""

from .layer import Tags

NO = ("no", "n", "false", "0")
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
TORN_DOWN = {"collapsed", "demolished", "destroyed", "dismantled", "razed", "removed"}
ABSENT = TORN_DOWN | {"former", "not", "obliterated", "planned", "proposed", "was"}
UNFINISHED = {"abandoned", "construction", "damaged", "ruin", "ruined", "ruins"}
STAGED_KEYS = {
    f"{stage}_{main}": (stage, main)
    for stage in (*ABSENT, *UNFINISHED, "disused")
    for main in ("building", "building_part", "man_made")
} | {f"building_{stage}": (stage, "building") for stage in TORN_DOWN}
# In a city's survey these name a count and a listed building, so they need OpenStreetMap's id.
OSM_KEYS = dict.fromkeys(("no_building", "historic_building"), ("was", "building"))


def with_stage(tags: Tags) -> Tags:
    """The tags that it would have if it stood, with `stage` standing, absent or unfinished."""
    tags = tags | {"stage": "standing"}
    if tags.get("fclass") == "building":  # Geofabrik's shapefiles
        tags.setdefault("building", tags.get("type", "yes"))
    stages = kinds_of(tags)
    flags = (*TORN_DOWN, "construction", "planned", "proposed", "ruins")
    stages |= {key for key in flags if tags.get(key) == "yes"}
    stands = any(tags.get(key, "no") not in NO for key in ("building", "building_part"))
    staged = STAGED_KEYS | OSM_KEYS if "osm_id" in tags else STAGED_KEYS
    for key in [key for key in tags if key in staged and tags[key].lower() not in NO]:
        stage, main = staged[key]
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
