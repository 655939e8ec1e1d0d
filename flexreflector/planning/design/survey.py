"""Survey a site among buildings: find its walls, or say why there is none."""

from dataclasses import replace

import numpy as np
import shapely

from ...checks import Array
from ...errors import Infeasible
from ...town.buildings import outwards
from ...town.facades import Geometry, best_view, clear_of_its_facade, facade_stretches, usable
from ...town.sight import Stretches, share_seen
from ..site import (
    Option,
    Site,
    Survey,
    Wall,
    at_height_of,
    datum_line,
    geometry_of,
    on_wall,
    whole_rail,
)
from . import ranking

# Only this many stretches, the most promising, are kept as options.
SHORTLIST = 4


class OneWallFails(Infeasible):
    """No one wall of the map's can do the job, though plates on several might."""

    @classmethod
    def because(cls, cause: str, survey: Survey) -> Infeasible:
        """A wall that the file names is the user's own choice, and nothing else is offered."""
        if not survey.is_found:
            return Infeasible(cause)
        return cls(
            f'{cause}; to let the plates hang on any facade, add walls = "any" under [plates]'
        )


def survey_site(site: Site) -> Site:
    """The site on its best-ranked wall. Of a range of heights, at the first that has one."""
    if (survey := site.survey) is None:
        return site
    geometry = geometry_of(site)
    town, heights = geometry.town, geometry.heights
    if len(inside := town.near(shapely.Point(geometry.tx), 0, heights.tx)):
        height = town.heights[inside[0]]
        where = f"transmitter: it stands inside {town.called(inside[0])}"
        if np.isinf(height):
            cause = f"{where}, whose height the map lacks"
            raise Infeasible("; ".join([cause, *survey.record.missing_heights()]))
        guessed = " by a guess" if town.buildings[inside[0]].is_guessed else ""
        raise Infeasible(
            f"{where}, which is {height:g} m tall{guessed}; move it outside, or give a height "
            "above the roof"
        )
    if geometry.open_air.is_empty:
        raise Infeasible(f"target: all of it lies inside {town.called(geometry.indoors or 0)}")
    site = replace(site, notes=tuple(dict.fromkeys([*site.notes, *_notes(geometry)])))
    if site.walls == "any":
        return site
    site, failures = _under_its_roof(_outdoors(site, geometry)), []
    for height in [geometry_of(site).heights.plates, *(site.mount_range or ())[::-1]]:
        try:
            return on_best_wall(at_height_of(site, height))
        except Infeasible as error:
            failures.append(error)
    raise OneWallFails.because(str(failures[0]), survey)


def on_best_wall(site: Site) -> Site:
    """Survey the walls for the site's own height and size of plates."""
    assert site.survey
    geometry, notes, lines, globe = geometry_of(site), list[str](), None, site.wall.globe
    given = None if site.survey.is_found else site.wall
    if given:
        given, lines = _stood_clear(geometry, given, notes)
    found = facade_stretches(geometry) if lines is None else usable(geometry, lines)
    if not len(found.line):
        raise Infeasible(_why_none(site, geometry, lines))
    holds = found.lengths >= (1 if site.largest else site.count or 1) * geometry.plate.width
    order = np.lexsort([-ranking.rough_worst_case(site, geometry, found.ends), ~holds])
    options = [
        _part_of(given, ends, geometry)
        if given
        else ranking.on_facade(geometry, ranking.recorded_wall(ends, globe))
        for ends in found.ends[order[:SHORTLIST]]
    ]
    if given and (seen := found.lengths.sum()) < given.length - 0.01:
        notes.append(
            f"only {seen:.1f} m of the wall's {given.length:.1f} m see both the transmitter and "
            "all of the target, and the plates keep to one stretch of that"
        )
    survey = replace(site.survey, stretches=found.ends, options=tuple(options))
    kept = (note for note in site.notes if "m of the wall's" not in note)
    return on_wall(replace(site, survey=survey, notes=(*kept, *notes)), options[0])


def on_any_facade(site: Site) -> Site:
    """The site on a datum line, with its plates free to hang anywhere."""
    if not (site.survey and site.survey.options):  # it is on one until a wall is found
        return replace(site, walls="any")
    ends = site.wall.to_site(np.vstack([site.scene.tx, site.scene.target.corners]))
    wall = datum_line(ends, site.scene.plate.width, site.wall.globe)
    option = Option(wall, whole_rail(wall, site.scene.plate.width))
    return replace(on_wall(site, option), walls="any")


def _notes(geometry: Geometry) -> list[str]:
    notes = []
    if not geometry.given_heights:
        notes.append(
            "the site gives no heights, so every building was taken to block every ray across it"
        )
    if geometry.indoors is not None:
        share = 1 - geometry.open_air.area / geometry.target.area
        notes.append(
            f"{max(round(100 * share), 1)} % of the target lies inside "
            f"{geometry.town.called(geometry.indoors)}, so the plan is for its outdoor part"
        )
    return notes


def _outdoors(site: Site, geometry: Geometry) -> Site:
    """The site with only its target's outdoor part, if that is one outline with no hole."""
    area = geometry.open_air
    if geometry.indoors is None or area.geom_type != "Polygon" or area.interiors:
        return site
    return on_wall(site, Option(site.wall, site.scene.rail), area.simplify(1e-3))


def _under_its_roof(site: Site) -> Site:
    """A wall that the file names against a building is no taller than that, unless it must be."""
    assert site.survey
    if site.survey.is_found or site.material == "none" or not (heights := site.scene.heights):
        return site
    half, geometry = site.scene.plate.height / 2, geometry_of(at_height_of(site, 1))
    roof = ranking.on_facade(geometry, _stood_clear(geometry, site.wall, [])[0]).height or np.inf
    if (lowest := (site.mount_range or [heights.plates])[0]) + half > roof:
        note = (
            f"the plates reach above the {roof:g} m roof of the building at their wall, so they "
            "need a mast, or a wall that the map lacks"
        )
        return site if site.wall_height else replace(site, notes=(*site.notes, note))
    if site.mount_range is None or roof == np.inf:
        return site
    survey = replace(site.survey, height_is_fixed=True)
    site = replace(site, wall_height=site.wall_height or roof, survey=survey)
    return at_height_of(site, min(heights.plates, max(np.floor(10 * (roof - half)) / 10, lowest)))


def _stood_clear(geometry: Geometry, wall: Wall, notes: list[str]) -> tuple[Wall, Stretches]:
    ends = np.array([wall.start, wall.end])[:: wall.handed]
    if shift := clear_of_its_facade(geometry, ends):
        notes.append(
            f"the wall was drawn on or against a building, so the pivots' line was moved out by "
            f"{shift:.2f} m, where the plates have room"
        )
        ends = ends + shift * outwards(ends[None])
        start, end = ends[:: wall.handed].tolist()
        wall = replace(wall, start=tuple(start), end=tuple(end))
    return wall, Stretches(ends[None], np.zeros(1, int))


def _part_of(wall: Wall, ends: Array, geometry: Geometry) -> Option:
    first, last = sorted(wall.to_rail(ends)[:, 0].tolist())
    return Option(wall, (first + geometry.plate.width / 2, last - geometry.plate.width / 2))


def _why_none(site: Site, geometry: Geometry, lines: Stretches | None) -> str:
    assert site.survey
    buildings, record, globe = geometry.town, site.survey.record, site.wall.globe
    subject = "no facade" if lines is None else "no part of the wall"
    causes = [f"{subject} sees both the transmitter and all of the target"]
    if geometry.indoors is not None:
        causes.append(f"some of the target lies inside {buildings.called(geometry.indoors)}")
    if view := best_view(geometry, lines):
        place, share = view
        east, north = globe.to_lon_lat(place) if globe else place
        where = f"{north:.6f}, {east:.6f}" if globe else f"[{east:.1f}, {north:.1f}]"
        if lines is None:
            where += f", on {buildings.called(int(buildings.tree.nearest(shapely.Point(place))))}"
        narrow = ", but from a stretch too short for a plate" if share > 0.9999 else ""
        causes.append(f"the best place, at {where}, sees {int(100 * share)} % of it{narrow}")
        causes.append("shrink or split the target, or raise the plates or the transmitter")
    else:
        top = geometry.heights.plates + geometry.plate.height / 2
        tall = f" that is at least {top:g} m tall" if lines is None else ""
        causes[0] = f"{subject}{tall} sees both the transmitter and any of the target"
    if direct := share_seen(
        buildings, geometry.tx, geometry.heights.tx, geometry.heights.rx, geometry.outdoors
    ):
        causes.append(
            f"{int(100 * direct)} % of the target sees the transmitter directly, and needs no plate"
        )
    return f"wall: {'; '.join([*causes, *record.missing_heights()])}"
