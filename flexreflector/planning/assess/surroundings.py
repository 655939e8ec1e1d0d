"""What a map adds to the findings: the walls considered, and the heights that were guessed."""

import math

import numpy as np
import shapely

from ...town.facades import SLACK
from ...town.sight import share_seen
from ..evaluation import Signal
from ..findings import Guess, Stretch, Surroundings
from ..site import Option, Site
from .mounts import as_written, for_user


def surroundings(signal: Signal) -> Surroundings | None:
    site, geometry = signal.site, signal.installation.geometry
    if (survey := site.survey) is None:
        return None
    options, heights = survey.options if site.walls == "one" else (), geometry.heights
    direct = share_seen(geometry.town, geometry.tx, heights.tx, heights.rx, geometry.outdoors)
    indoors = geometry.open_air.area / geometry.outdoors.area if geometry.indoors is not None else 1
    return Surroundings(
        record=survey.record,
        direct_share=min(round(direct / indoors, 6), 1),
        stretches=len(survey.stretches) if options else 0,
        walls=tuple(_stretch(site, option) for option in options),
        guesses=_guesses(signal),
    )


def _stretch(site: Site, option: Option) -> Stretch:
    half, (plates, dbm) = site.scene.plate.width / 2, option.designed or (None, -math.inf)
    return Stretch(
        chosen=(option.wall, option.rail) == (site.wall, site.scene.rail),
        building=option.building or None,
        start=for_user(option.wall, (option.rail[0] - half, 0)),
        end=for_user(option.wall, (option.rail[1] + half, 0)),
        length_m=round(option.rail[1] - option.rail[0] + 2 * half, 3),
        bearing_deg=round(float(option.wall.bearing_deg(np.zeros(1))[0]), 3) % 360,
        plates=plates,
        level_95_dbm=round(dbm, 3) if math.isfinite(dbm) else None,
    )


def _guesses(signal: Signal) -> tuple[Guess, ...]:
    """The guessed buildings that carry a plate, and then those over which a used ray passes."""
    installation, wall = signal.installation, signal.site.wall
    geometry = installation.geometry
    town, places = geometry.town, wall.to_site(signal.simulator.places[::5])
    hosts = town.near(shapely.multipoints(installation.centres), geometry.standoff + 3 * SLACK)
    rays = [
        shapely.LineString([centre, end])
        for centre, seen in zip(installation.centres, signal.powers[:, ::5] > 0, strict=True)
        for end in (geometry.tx, *places[seen])
    ]
    crossed = np.unique(town.tree.query(rays, "intersects")[1])
    return tuple(
        Guess(
            building.name,
            as_written(wall, building.outline.point_on_surface().coords[0]),
            building.height,
            index in hosts,
        )
        for index in dict.fromkeys([*hosts.tolist(), *crossed.tolist()])
        if (building := town.buildings[index]).is_guessed
    )
