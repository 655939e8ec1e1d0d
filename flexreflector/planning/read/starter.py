"""The site files that `flexreflector init` writes."""

import json
import os
from importlib import resources
from pathlib import Path
from string import Template

import numpy as np
import shapely

from ...checks import Array
from ...town.buildings import Town
from ..globe import Globe
from ..progress import Progress, unreported
from ..site import MapRecord
from .maps.buildings import NO_OUTLINES, MapKeys, read_town
from .maps.heights import HeightRules, has_bare_height, likeliest_height
from .maps.layer import Layer
from .maps.mapfile import Region, building_layers, features_in, opened_layers
from .quantities import printable

# In metres: what is offered for buildings with no height, and the side of the example's target.
USUAL_HEIGHT, TARGET_SIDE = 10, 10


def starter_site() -> str:
    """A site that states its need and leaves the plates to the plan. Its verdict is to build."""
    return (resources.files(__package__) / "starter.toml").read_text(encoding="utf-8")


def starter_for_map(path: Path, folder: Path, progress: Progress) -> tuple[str, list[str]]:
    """A site file in `folder` with the keys that a map needs, and sentences on what it holds."""
    with opened_layers(path, progress) as layers:
        keys, layer = {}, None
        try:
            chosen = building_layers(layers, None)
        except ValueError:
            chosen = [max(layers, key=lambda one: len(one.anchors))]
            keys["layer"] = layer = chosen[0].name
        empty = Region((0, 0, 0, 0), None)
        if not len(anchors := (seen := features_in(chosen, None, empty)).anchors):
            raise ValueError(NO_OUTLINES)
        middle = anchors[np.linalg.norm(anchors - np.median(anchors, axis=0), axis=1).argmin()]
        globe = Globe(tuple(middle.tolist())) if seen.on_globe else None
        centre = np.zeros(2) if globe else middle
        found = features_in(chosen, None, Region((*(centre - 500), *(centre + 500)), globe))

    def read(rules: HeightRules) -> tuple[Town, MapRecord]:
        site = centre[None]
        return read_town(path, MapKeys(None, layer, rules), globe, site, site, unreported)[:2]

    town, record = read(rules := HeightRules(unit="ft" if found.is_in_feet else None))
    fullest = likeliest_height(found.tags)
    if fullest and not record.counts["height"] + record.counts["levels"]:
        town, record = read(rules := rules._replace(field=fullest))
        keys["height_field"] = fullest
    if found.is_in_feet and any(has_bare_height(tags, rules) for tags in found.tags):
        keys["height_unit"] = "ft"
    lines = [f"{key} = {_quoted(value)}  # a guess: check it" for key, value in keys.items()]
    if record.counts["neither"]:
        lines.append(f"default_height = {USUAL_HEIGHT}  # metres, for buildings with none: a guess")
    tx, target = _open_places(town, centre)
    text = Template((resources.files(__package__) / "starter-map.toml").read_text(encoding="utf-8"))
    site = text.substitute(
        name=_quoted(path.name.partition(".")[0] or "Site"),
        keys="\n".join([f"buildings = {_quoted(_relative(path, folder))}", *lines]),
        tx=_written(tx, globe),
        target=_written(target, globe),
        side=TARGET_SIDE,
    )
    return site, _contents(layers, chosen, town, record)


def _contents(layers: list[Layer], chosen: list[Layer], town: Town, record: MapRecord) -> list[str]:
    counts, known = record.counts, town.heights[np.isfinite(town.heights)]
    said = [
        f"Within a kilometre of its middle are {sum(counts.values())} buildings: "
        f"{counts['height']} with a height, {counts['levels']} with only storeys, and "
        f"{counts['neither']} with neither."
    ]
    if len(known):
        said.append(f"Their heights run from {known.min():.0f} to {known.max():.0f} m.")
    if len(layers) > 1:
        names, used = (
            ", ".join(printable(one.name) for one in some[:30]) for some in (layers, chosen)
        )
        said.append(f"Its layers are {names}; the buildings were taken from {used}.")
    said += [f"Passed over: {number} {kind}." for kind, number in record.passed_over.items()]
    fields = ", ".join(record.numeric_fields[:12]) or "none"
    return [*said, f"Its numeric fields are: {fields}.", f"{record.credit}."]


def _open_places(town: Town, centre: Array) -> tuple[Array, Array]:
    """Two places in the open, some way to either side of the centre."""
    grid = centre + np.mgrid[-120:121:4, -120:121:4].reshape(2, -1).T
    crowded, _ = town.tree.query(shapely.points(grid), "dwithin", 0.75 * TARGET_SIDE)
    free = np.delete(grid, crowded, axis=0) if len({*crowded.tolist()}) < len(grid) - 20 else grid
    tx = free[np.linalg.norm(free - centre + (40, 0), axis=1).argmin()]
    away = np.linalg.norm(free - tx, axis=1) > 3 * TARGET_SIDE
    return tx, free[np.argmin(np.linalg.norm(free - centre - (40, 0), axis=1) + 1e6 * ~away)]


def _written(place: Array, globe: Globe | None) -> str:
    if globe is None:
        return f"[{place[0]:.1f}, {place[1]:.1f}]"
    lon, lat = globe.to_lon_lat(place)
    return f'"{lat:.6f}, {lon:.6f}"'


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _quoted(text: str) -> str:
    """As TOML text, whose escapes are JSON's."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
