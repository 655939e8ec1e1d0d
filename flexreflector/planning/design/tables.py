"""Stand someone else's table of plates on its walls."""

from dataclasses import replace

import numpy as np
import shapely

from ...errors import Infeasible
from ...scene import Layout
from ...town.sight import share_seen
from ..installation import Installation, Row
from ..read.layoutfile import layout_in, setting_in, walls_in
from ..read.table import POINTING, Table
from ..site import Option, Site, Wall, at_height_of, geometry_of, on_wall, whole_rail, with_antenna
from .pointing import with_best_pointing
from .ranking import on_facade


def is_for_any_facade(site: Site, table: Table) -> bool:
    """Only plans on any facade number their facades."""
    return bool(site.survey and site.survey.is_found) and "facade" in table.header


def design_in(table: Table, site: Site) -> tuple[Installation, list[str]]:
    """With a sentence for each doubt. The table settles any open wall, height or pointing."""
    if site.mount_range and (height := setting_in(table, "height_m")):
        site = at_height_of(site, float(np.clip(height, *site.mount_range)))
    if site.walls == "any":
        installation, remarks = _on_facades(table, site)
    else:
        installation, remarks = _on_one_wall(table, site)
    radio, (bearing, downtilt) = site.radio, (setting_in(table, name) for name in POINTING)
    if radio.may_point and bearing is not None and downtilt is not None:
        bearing = bearing if radio.bearing_deg is None else radio.bearing_deg
        downtilt = downtilt if radio.downtilt_deg is None else radio.downtilt_deg
        installation = replace(
            installation, site=with_antenna(installation.site, bearing, downtilt)
        )
    else:
        installation = with_best_pointing(installation)
    _require_sight(installation)
    return installation, remarks


def _on_facades(table: Table, site: Site) -> tuple[Installation, list[str]]:
    if not (walls := walls_in(table, site.wall.globe)):
        raise ValueError(
            'with walls = "any" each row needs the ends of its wall; keep the columns '
            "wall_start_… and wall_end_… that plan writes"
        )
    rows, remarks = [], []
    for wall, own in walls:
        option = on_facade(geometry_of(site), wall := _facing_tx(site, wall))
        layout, doubts = layout_in(own, wall, site)
        rows.append(Row(option, layout))
        remarks += doubts
    return Installation(site, tuple(rows)), remarks


def _on_one_wall(table: Table, site: Site) -> tuple[Installation, list[str]]:
    guesses = []
    if site.survey and site.survey.is_found:
        if len(walls := walls_in(table, site.wall.globe)) > 1:
            raise ValueError(
                f"lines {walls[0][1].rows[0].line} and {walls[1][1].rows[0].line} record different "
                'walls; give the plates of one wall, or add walls = "any" under [plates]'
            )
        if walls:
            wall, geometry = _facing_tx(site, walls[0][0]), geometry_of(site)
            if wall.to_rail(shapely.get_coordinates(geometry.target))[:, 1].max() >= 0:
                raise _not_of_this_site()
            site = on_wall(site, on_facade(geometry, wall))
        else:
            guesses = ["the table records no wall, so its plates were put on the best-ranked one"]
    layout, remarks = layout_in(table, site.wall, site)
    return Installation.on_one_wall(_on_its_stretch(site, layout), layout), guesses + remarks


def _facing_tx(site: Site, wall: Wall) -> Wall:
    depth = wall.to_rail(geometry_of(site).tx)[1]
    if depth == 0 or wall.length <= site.scene.plate.width:
        raise _not_of_this_site()
    return replace(wall, handed=1 if depth < 0 else -1)


def _not_of_this_site() -> ValueError:
    return ValueError(
        "the wall that it records is too short, or does not face both the transmitter and the "
        "target; is it the table of this site?"
    )


def _on_its_stretch(site: Site, layout: Layout) -> Site:
    """The site with the rail on which the plates stand, or else the whole wall."""
    if site.survey is None or site.survey.is_found:
        return site
    whole = Option(site.wall, whole_rail(site.wall, site.scene.plate.width))
    first, last = layout.x.min() + 1e-9, layout.x.max() - 1e-9
    holding = (o for o in site.survey.options if o.rail[0] <= first and last <= o.rail[1])
    return on_wall(site, next(holding, whole))


def _require_sight(installation: Installation) -> None:
    geometry = installation.geometry
    town, heights = geometry.town, geometry.heights
    for number, centre in enumerate(installation.centres, start=1):
        if len(inside := town.near(shapely.Point(centre), 0, heights.plates)):
            raise Infeasible(f"plate {number} stands inside {town.called(inside[0])}; move it")
        if not share_seen(town, centre, heights.plates, heights.tx, shapely.Point(geometry.tx)):
            raise Infeasible(
                f"a building hides the transmitter from plate {number}; "
                "move the plate along the wall to where it sees both ends"
            )
