"""What plates may not do: leave their wall, stand in each other's way, or echo too late."""

import numpy as np

from ...channel.simulator import Placed
from ...checks import Array
from ...coverage.constraints import violations
from ...scene import SPEED_OF_LIGHT, rises
from ...town.buildings import Mask
from ..evaluation import sight_from
from ..installation import Installation, outdoor_places
from ..need import guard_interval
from ..site import Site, with_scene

# In metres. A plate may pass the end or the top of its wall by a rounding.
LEEWAY = 0.002


def in_the_way(site: Site, first: Placed, second: Placed, places: Array, seen: Mask) -> Mask:
    """Whether each of `second` stands in a beam of each of `first`: shape (first, second).

    The beams run to the transmitter, and to the places that `seen` marks for each of `first`. One
    that climbs or falls is clear of the other plates once it has left their height.
    """
    ends = np.vstack([site.scene.tx, places]) @ [1, 1j]
    climbs = np.abs(np.repeat(rises(site.scene), [1, len(places)]))
    centres = (first.x + 1j * first.y)[:, None, None]
    lengths = np.abs(ends - centres)
    # In these coordinates each beam runs along the real axis.
    turned = np.conj(ends - centres) / lengths
    offset = ((second.x + 1j * second.y)[:, None] - centres) * turned
    depth = breadth = np.zeros(1)
    for plates, shape in [(first, (-1, 1, 1)), (second, (1, -1, 1))]:
        lean = np.abs(plates.height * np.sin(plates.tilt)) / 2
        lean += np.abs(plates.curvature) * plates.width**2 / 8
        half, lean = plates.width.reshape(shape) / 2, lean.reshape(shape)
        side = np.exp(1j * plates.omega).reshape(shape) * turned
        depth = depth + half * np.abs(side.real) + lean * np.abs(side.imag)
        breadth = breadth + half * np.abs(side.imag) + lean * np.abs(side.real)
    heights = (first.height[:, None] + second.height)[..., None] / 2
    reach = lengths * heights / np.maximum(climbs, heights) + depth
    hit = (np.abs(offset.imag) < breadth) & (offset.real > 0) & (offset.real < reach)
    return np.asarray(hit[..., 0] | (hit[..., 1:] & seen[:, None]).any(axis=-1))


def overlapping(first: Placed, second: Placed, *, gap: float = 0.0) -> Mask:
    """Whether each pair could come within `gap` as they turn: shape (first, second)."""
    apart = np.hypot(first.x[:, None] - second.x, first.y[:, None] - second.y)
    return np.asarray(apart < (first.width[:, None] + second.width) / 2 + gap)


def out_of_step(site: Site, first: Placed, second: Placed) -> Mask:
    """Whether each pair's delays differ by nearly the guard interval: shape (first, second)."""
    scene, (up, down) = site.scene, rises(site.scene)
    places = np.vstack([scene.target.corners, scene.target.center]) @ [1, 1j]

    def lengths(plates: Placed) -> Array:
        centres = (plates.x + 1j * plates.y)[:, None]
        to_tx, to_rx = np.abs(centres - complex(*scene.tx)), np.abs(centres - places)
        return np.asarray(np.hypot(to_tx, up) + np.hypot(to_rx, down))

    detours = np.abs(lengths(first)[:, None] - lengths(second)).max(axis=-1)
    return np.asarray(detours > 0.97 * SPEED_OF_LIGHT * guard_interval(site))


def clashes(installation: Installation) -> list[str]:
    """A sentence for each plate that leaves its wall's length, or overlaps or shadows another."""
    site, plates, found = installation.site, installation.plates, []
    alongs = np.hstack([row.layout.x for row in installation.rows])
    for number, (x, width, row) in enumerate(zip(alongs, plates.width, plates.track, strict=True)):
        (first, last), more = installation.rows[row].option.rail, site.scene.plate.width - width
        if not first - more / 2 - LEEWAY <= x <= last + more / 2 + LEEWAY:
            found.append(
                f"rail: plate {number + 1} at {x:g} m is off the rail, {first - more / 2:g} m to "
                f"{last + more / 2:g} m"
            )
    if site.walls == "one":
        endless = with_scene(site, rail=(alongs.min() - 1, alongs.max() + 1)).scene
        return found + [str(fault) for fault in violations(endless, installation.rows[0].layout)]
    places = outdoor_places(site, 100)
    sight = sight_from(site, plates.centres, places, is_rough=True)
    assert sight
    middles = plates._replace(width=0 * plates.width, height=0 * plates.height)
    hides = in_the_way(site, middles, plates, places, sight.factors[0] > 0)
    for first, second in np.argwhere(np.triu(overlapping(plates, plates, gap=-LEEWAY), 1)) + 1:
        found.append(f"overlap: plates {first} and {second} are less than a width apart")
    for first, second in np.argwhere(hides) + 1:
        found.append(f"shadow: plate {second} stands in the way of plate {first}")
    return found


def broken_rules(installation: Installation) -> list[str]:
    """`clashes`, and a sentence if the plates reach above their wall or below the ground."""
    site, plates, found = installation.site, installation.plates, clashes(installation)
    if (heights := site.scene.heights) is None:
        return found
    reaches = plates.height * np.cos(plates.tilt) / 2
    if 0 < heights.plates < reaches.max() - LEEWAY:
        found.append(
            f"ground: a plate reaches {reaches.max() - heights.plates:.2g} m below the ground, as "
            f"its centre is only {heights.plates:g} m up"
        )
    for row, limit in enumerate(wall_tops(installation)):
        top = heights.plates + reaches[plates.track == row].max()
        if limit == 0:
            found.append("wall: the map shows no wall behind some of the plates at their height")
        elif limit < top - LEEWAY:
            found.append(
                f"wall: the plates reach {top:.2f} m, but the wall is only {limit:g} m tall; "
                'lower plates.mount_height, or for a mast write material = "none" and its height'
            )
    return list(dict.fromkeys(found))


def wall_tops(installation: Installation) -> list[float]:
    """For each row, in metres: inf where there is no limit, and 0 where the map has no wall."""
    site = installation.site
    if site.walls == "one" or site.material == "none":
        return [wall_top(site)] * len(installation.rows)
    return [row.option.height or 0 for row in installation.rows]


def wall_top(site: Site) -> float:
    if site.material == "none" and site.survey and not site.survey.height_is_fixed:
        return np.inf  # a mast is not held to the height of the building behind it
    return site.wall_height or (0 if site.survey and site.survey.is_found else np.inf)
