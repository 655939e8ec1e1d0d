"""Plates on their walls: what a search proposes, and what a table describes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..channel.simulator import Placed
from ..checks import Array
from ..scene import Layout, pivots
from ..targets import scatter
from ..town.buildings import parts_of
from ..town.facades import SLACK, Geometry
from ..town.sight import shadow
from .site import Option, Part, Site, geometry_of, on_wall


class Row(NamedTuple):
    """The plates on one wall, in that wall's own coordinates."""

    option: Option
    layout: Layout


@dataclass(frozen=True, eq=False)
class Installation:
    """`site` holds the whole target, and its wall fixes the frame. One wall is a list of one."""

    site: Site
    rows: tuple[Row, ...]

    @classmethod
    def on_one_wall(cls, site: Site, layout: Layout) -> "Installation":
        return cls(site, (Row(Option(site.wall, site.scene.rail), layout),))

    @classmethod
    def of(cls, site: Site, options: Sequence[Option], plates: Placed) -> "Installation":
        """Plates in the site's frame, each on the wall that `options` gives for its track."""
        rows, walls = [], [options[track] for track in plates.track]
        for option in dict.fromkeys(walls):
            own = plates.pick(np.array([wall == option for wall in walls]))
            along = option.wall.to_rail(site.wall.to_site(own.centres))[:, 0]
            turn = option.wall.from_compass(site.wall.to_compass(own.omega))
            own = own._replace(x=along, omega=turn if site.rotate else 0 * turn)
            rows.append(Row(option, own.pick(np.argsort(along)).layout(site.scene)))
        return cls(site, tuple(rows))

    def __len__(self) -> int:
        return len(self.centres)

    @cached_property
    def geometry(self) -> Geometry:
        return geometry_of(self.site)

    @cached_property
    def centres(self) -> Array:
        """On the ground, shape (plates, 2)."""
        return np.vstack([row.option.wall.to_site(pivots(row.layout)) for row in self.rows])

    @cached_property
    def plates(self) -> Placed:
        """In the site's frame. Each one's track is the index of its row."""
        scene, frame = self.site.scene, self.site.wall
        rows = [Placed.of(scene, row.layout, track=n) for n, row in enumerate(self.rows)]
        if self.site.walls == "one":
            return rows[0]
        facing = np.hstack([row.option.wall.to_compass(row.layout.omega) for row in self.rows])
        x, y = frame.to_rail(self.centres).T
        return rows[0].joined(*rows[1:])._replace(x=x, y=y, omega=frame.from_compass(facing))

    @property
    def area(self) -> float:
        """Of all the metal, in square metres."""
        return float(self.plates.width @ self.plates.height)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        if self.site.walls == "one":
            return (Part(self.site, self.rows[0].layout),)
        site, geometry, parts = replace(self.site, walls="one"), self.geometry, []
        for option, layout in self.rows:
            centres = option.wall.to_site(pivots(layout))
            seen = shapely.union_all([_view(geometry, centre) for centre in centres])
            area = _in_front(option, seen) or _in_front(option, geometry.target)
            # A scene must have a target, even for plates that face none of ours.
            area = area or shapely.Point(option.wall.to_site((0, -10)))
            parts.append(Part(on_wall(replace(site, count=len(layout)), option, area), layout))
        return tuple(parts)


def outdoor_places(site: Site, count: int) -> Array:
    """About `count` places spread over the target's outdoor part, in the site's frame."""
    geometry = geometry_of(site)
    if not geometry.target.area:
        return site.scene.target.corners
    count = int(count / max(geometry.open_air.area / geometry.target.area, 0.02))
    places = scatter(site.scene.target, count)
    outside = shapely.intersects_xy(geometry.open_air, *site.wall.to_site(places).T)
    return np.asarray(places[outside])


def _view(geometry: Geometry, centre: Array) -> Any:
    """The part of the target's open air to which a plate has a line of sight."""
    heights = geometry.heights
    hidden = shadow(geometry.town, centre, heights.plates, heights.rx, geometry.target)
    return geometry.open_air.difference(hidden)


def _in_front(option: Option, area: Any) -> Any:
    """The pieces of an area that lie before a wall, less their slivers; or None."""
    reach = 1e6
    corners = [(-reach, -SLACK), (reach, -SLACK), (reach, -reach), (-reach, -reach)]
    ahead = area.intersection(shapely.Polygon(option.wall.to_site(corners)))
    if area.area:
        ahead = ahead.buffer(-SLACK / 2, join_style="mitre").simplify(SLACK / 5)
    pieces = [
        piece for piece in parts_of(np.array([ahead]))[0] if piece.area > 0.01 or not area.area
    ]
    return shapely.GeometryCollection(pieces) if pieces else None
