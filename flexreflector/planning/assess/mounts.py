"""Where each plate goes, in the user's own coordinates."""

import math

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ...checks import Array, Pair
from ...coverage.geometry import frames
from ...scene import pivots, plate_sizes, sag
from ...town.facades import SLACK, Geometry
from ..design.ranking import on_facade
from ..findings import Facade, Mount
from ..globe import DECIMALS
from ..installation import Installation
from ..read.table import POINTING, WALL_IN_METRES, WALL_ON_GLOBE
from ..site import Part, Wall, pointing_deg
from .aiming import aim_points


def for_user(wall: Wall, point: ArrayLike) -> Pair:
    """A point of the rail's frame in the user's coordinates."""
    x, y = _in_users_digits(wall, np.array(point), 6).tolist()
    return x, y


def as_written(wall: Wall, ground: ArrayLike) -> Pair:
    """A place on the ground as latitude and longitude, or off the globe as east and north."""
    first, second = (
        wall.globe.to_lon_lat(ground)[::-1] if wall.globe else np.array(ground)
    ).tolist()
    return first, second


def _in_users_digits(wall: Wall, points: Array, decimals: int) -> Array:
    in_degrees = wall.globe is not None and wall.globe.unit == "deg"
    return wall.to_user(points).round(DECIMALS if in_degrees else decimals) + 0.0


def mounts(installation: Installation) -> tuple[Mount, ...]:
    site, rows = installation.site, []
    pointing = dict(zip(POINTING, pointing_deg(site) or (), strict=False))
    for number, part in enumerate(installation.parts, start=1):
        shared = pointing | ({"facade": number} if site.walls == "any" else {})
        columns = _columns(part) | {k: np.full(len(part.layout), v) for k, v in shared.items()}
        for row in (np.column_stack([*columns.values()]).round(9) + 0.0).tolist():
            cells = zip(columns, row, strict=True)
            rows.append(Mount(**{name: value for name, value in cells if not math.isnan(value)}))
    return tuple(rows)


def _columns(part: Part) -> dict[str, Array]:
    scene, wall, layout = part.site.scene, part.site.wall, part.layout
    height, aims = scene.heights.plates if scene.heights else 0, aim_points(scene, layout)
    x, y = wall.to_user(pivots(layout)).T
    aim_x, aim_y = _in_users_digits(wall, aims[:, :2], 3).T
    widths, heights = plate_sizes(scene, layout).T
    columns = {
        "along_wall_m": layout.x,
        "x": x,
        "y": y,
        "turn_deg": wall.handed * np.degrees(layout.omega),
        "bearing_deg": wall.bearing_deg(layout.omega, layout.x).round(9) % 360,
        "tilt_deg": np.degrees(layout.tilt),
        "height_m": np.full(len(layout), height),
        "width_m": widths,
        "plate_height_m": heights,
        "sag_m": sag(widths, layout.curvature),
        "aim_x": aim_x,
        "aim_y": aim_y,
        "aim_height_m": (height + aims[:, 2]).round(3),
    }
    if wall.globe:
        for prefix, points in [("", pivots(layout)), ("aim_", aims[:, :2])]:
            lon, lat = wall.globe.to_lon_lat(wall.to_site(points)).T
            columns |= {f"{prefix}lat": lat, f"{prefix}lon": lon}
    if part.site.survey:
        ends = (*as_written(wall, wall.start), *as_written(wall, wall.end))
        names = WALL_ON_GLOBE if wall.globe else WALL_IN_METRES
        columns |= {name: np.full(len(layout), end) for name, end in zip(names, ends, strict=True)}
    return columns


def facades(installation: Installation) -> tuple[Facade, ...]:
    site, found, numbered = installation.site, [], 0
    is_found = bool(site.survey and site.survey.is_found)
    for there, layout in installation.parts:
        wall, aims = there.wall, aim_points(there.scene, layout).tolist()
        name = on_facade(installation.geometry, wall).building if is_found else ""
        found.append(
            Facade(
                building=name,
                ends=(as_written(wall, wall.start), as_written(wall, wall.end)),
                corner_offset=_corner_offset(installation.geometry, wall) if is_found else None,
                length=wall.length,
                top=there.wall_height,
                starts_on_left=wall.handed > 0,
                plates=range(numbered + 1, numbered + len(layout) + 1),
                aims=tuple(None if math.isnan(x) else (x, -y) for x, y, _ in aims),
            )
        )
        numbered += len(layout)
    return tuple(found)


def _corner_offset(geometry: Geometry, wall: Wall) -> float | None:
    """A stretch may start anywhere on a facade, so the tape needs a corner to start from."""
    reach = geometry.standoff + 2 * SLACK
    near = geometry.town.near(shapely.LineString([wall.start, wall.end]), reach)
    outlines = shapely.simplify(geometry.town.outlines[near], SLACK)
    along, behind = wall.to_rail(shapely.get_coordinates(outlines)).T
    if not len(along := along[(behind > 0) & (behind <= reach)]):
        return None
    return -float(along[np.abs(along).argmin()]) * wall.handed


def room_behind(installation: Installation) -> float:
    """How far the plates' corners reach behind the pivots' line, in metres."""
    reach = 0.0
    for _, layout in installation.rows:
        axes = frames(layout.x, layout.omega, layout.tilt)
        widths, heights = plate_sizes(installation.site.scene, layout).T
        reaches = (widths * np.abs(axes.u[1]) + heights * np.abs(axes.v[1])) / 2
        reaches -= np.maximum(sag(widths, layout.curvature), 0) * axes.n[1]
        reach = max(reach, float(reaches.max()))
    return math.ceil(reach * 1000) / 1000
