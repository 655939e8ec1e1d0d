"""What the report and the maps need beyond the sheet: shapes, coverage and an acceptance test."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...channel.simulator import percentile_5
from ...checks import Array
from ...coverage.power import to_dbm
from ...town.buildings import Shapes, parts_of
from ...town.sight import shadow
from ..evaluation import Signal, simulator_at
from ..findings import Band, Drawn, Handover, Reading
from ..installation import Installation
from .aiming import aim_points
from .mounts import as_written
from .today import Existing, pointed_for, with_antennas

CELLS = 6000  # squares into which the target's box is cut; more make a finer and larger file
BANDS = 12  # at most; each is a whole number of decibels wide
DEPTH_DB = 36  # all that is further below the strongest place falls in the lowest band
# The acceptance test's places, the radius of a walk round each (m), and the stops on it.
READINGS, WALK, STOPS = 5, 1.0, 12
# The marks fail this share of so many correct mountings, and then allow some dB for the meter.
FALSE_ALARMS, MOUNTINGS, METER_DB = 0.04, 600, 2.0


def mean_watts(installation: Installation, places: Array) -> Array:
    """With exact aim and no ground."""
    echoes = simulator_at(installation, places).direct(installation.plates)
    return np.asarray(echoes.power[0].sum(axis=0))


def drawn(installation: Installation) -> Drawn:
    site, plates, geometry = installation.site, installation.plates, installation.geometry
    half = plates.width[:, None] / 2 * np.column_stack([np.cos(plates.omega), np.sin(plates.omega)])
    aims = [
        there.wall.to_site(aim_points(there.scene, own)[:, :2]) for there, own in installation.parts
    ]
    unserved = shapely.Polygon()
    if site.walls == "any" and geometry.target.area:
        cells, middles = _cells(installation)
        unserved = _patch(cells[mean_watts(installation, middles) == 0])
    return Drawn(
        tx=geometry.tx,
        target=geometry.open_air,
        walls=np.array([(row.option.wall.start, row.option.wall.end) for row in installation.rows]),
        plates=site.wall.to_site(np.stack([plates.centres - half, plates.centres + half], axis=1)),
        aims=np.vstack(aims),
        unserved=unserved,
    )


def coverage_bands(installation: Installation) -> list[Band]:
    """The target in bands of mean power, judged at the middle of each small square."""
    if not installation.geometry.target.area:
        return []
    cells, middles = _cells(installation)
    watts = mean_watts(installation, middles)
    cells, dbm = cells[watts > 0], to_dbm(watts[watts > 0])
    top = int(dbm.max(initial=-300) // 1) + 1
    width = max(int(np.ceil(min(top - dbm.min(initial=top), DEPTH_DB) / BANDS)), 1)
    bands = np.minimum(np.ceil(np.minimum(top - dbm, 1e3) / width), BANDS).astype(int)
    found = []
    for band in np.unique(bands).tolist():
        high, low = top - (band - 1) * width, top - band * width
        is_open, patch = dbm[bands == band].min() < low, _patch(cells[bands == band])
        if not patch.is_empty:
            found.append(
                Band(patch, None if is_open else low, high, 1 - (band - 0.5) / bands.max())
            )
    return found


def _cells(installation: Installation) -> tuple[Shapes, Array]:
    """Small squares that tile the target's open air, and their middles in the rail's frame."""
    area = installation.geometry.open_air
    west, south, east, north = area.bounds
    side = max(((east - west) * (north - south) / CELLS) ** 0.5, area.length / CELLS)
    x, y = np.arange(west, east + side, side), np.arange(south, north + side, side)
    cells = shapely.intersection(
        shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel(), area
    )
    cells = cells[shapely.area(cells) > 0]
    middles = shapely.get_coordinates(shapely.point_on_surface(cells))
    return cells, installation.site.wall.to_rail(middles)


def _patch(cells: Shapes) -> Any:
    parts, _ = parts_of(np.array([shapely.union_all(cells).simplify(0)]))
    return shapely.MultiPolygon([part for part in parts if part.area > 1e-6])


def handover(signal: Signal, existing: Existing | None) -> Handover:
    installation = signal.installation
    site, geometry, shapes = installation.site, installation.geometry, drawn(installation)
    options = site.survey.options if site.survey and site.walls == "one" else ()
    others = [option.wall.to_site(np.outer(option.rail, (1, 0))) for option in options]
    wanted = np.vstack(
        [shapes.tx, shapely.get_coordinates(geometry.target), *shapes.walls, *others]
    )
    middle, size = (wanted.min(axis=0) + wanted.max(axis=0)) / 2, np.ptp(wanted, axis=0)
    reach = 0.6 * np.maximum(size, size[::-1] * (1.5, 0.6))
    frame = shapely.box(*(middle - reach), *(middle + reach))
    # Round a point, the maps show a few metres of ground.
    area = (
        geometry.open_air if geometry.target.area else geometry.target.buffer(3, cap_style="square")
    )
    west, south, east, north = area.bounds
    step = max(east - west, north - south) / 110
    x = np.arange(west + step / 2, east + step / 2, step)
    y = np.arange(south + step / 2, north + step / 2, step)
    grid = np.stack(np.meshgrid(x, y), axis=-1)
    inside = shapely.contains_xy(area, grid[..., 0], grid[..., 1])
    places = site.wall.to_rail(grid[inside])
    before, alongside = _without_plates(signal, existing, places)
    maps = np.full((2, *inside.shape), np.nan)
    maps[:, inside] = to_dbm([before, alongside + mean_watts(installation, places)])
    walk = WALK if geometry.target.area else 0.0
    return Handover(
        drawn=shapes,
        frame=frame,
        shadow=shadow(geometry.town, geometry.tx, geometry.heights.tx, geometry.heights.rx, frame),
        extent=(west, west + len(x) * step, south, south + len(y) * step),
        before_dbm=maps[0],
        after_dbm=maps[1],
        readings=_readings(signal, existing, walk),
        walk=walk,
    )


def _without_plates(signal: Signal, existing: Existing | None, places: Array) -> Array:
    """Mean watts today, and from the same paths with the antenna as the plan points it."""
    site = signal.site
    if site.measured_dbm is not None:
        return np.outer([10 ** (site.measured_dbm / 10 - 3), 0], np.ones(len(places)))
    if existing is None:
        return np.zeros((2, len(places)))
    nearest = KDTree(existing.places).query(places)[1]
    both = (with_antennas(way, existing.paths) for way in (pointed_for(site, existing), site))
    return np.array([(np.abs(paths.gain) ** 2).sum(axis=1)[nearest] for paths in both])


def _test_places(signal: Signal) -> Array:
    """The place at the 95 % level first, and then each as far as can be from those before it."""
    places, watts = signal.simulator.places, signal.powers.sum(axis=0)
    fair = np.flatnonzero((watts > 0) & (watts >= percentile_5(watts)))
    inner = signal.installation.geometry.open_air.buffer(-WALK)
    roomy = shapely.contains_xy(inner, *signal.site.wall.to_site(places[fair]).T)
    fair = fair[roomy] if roomy.sum() >= READINGS else fair
    chosen = fair[np.argsort(watts[fair])[:1]].tolist()
    while len(chosen) < min(READINGS, len(fair)):
        apart = np.linalg.norm(places[fair, None] - places[chosen], axis=2).min(axis=1)
        chosen.append(fair[apart.argmax()])
    return np.asarray(places[chosen])


def _readings(signal: Signal, existing: Existing | None, walk: float) -> tuple[Reading, ...]:
    """The marks come from whole mountings, whose phases stay fixed while the meter is read.

    At one receiver several plates may all but cancel, which leaves their joint mark too low to
    catch a bad aim. So there each is also read alone.
    """
    site, installation, plates = signal.site, signal.installation, signal.installation.plates
    if not len(places := _test_places(signal)):
        return ()
    turns = np.linspace(0, 2 * np.pi, STOPS if walk else 1, endpoint=False)
    stops = places[:, None] + walk * np.column_stack([np.cos(turns), np.sin(turns)])
    simulator = simulator_at(installation, stops.reshape(-1, 2))
    samples = simulator.draw_fixed(len(installation), np.arange(stops.size // 2), MOUNTINGS)
    groups: list[int | None] = [None]
    if len(site.scene.target.corners) == 1 and len(installation) > 1:
        groups += range(1, len(installation) + 1)
    before, alongside = _without_plates(signal, existing, places)
    readings = []
    for number in groups:
        spectra = simulator.spectra(plates.pick([number - 1]) if number else plates, samples)
        read = spectra.reshape(MOUNTINGS, len(places), -1).mean(axis=2)
        # The marks rest on the plates alone, since the site's own paths are only an estimate.
        marks = np.quantile(read, FALSE_ALARMS / len(groups) / len(places), axis=0)
        levels = to_dbm([before, np.median(read, axis=0) + alongside, marks]).T
        levels[:, 2] -= METER_DB + signal.formula_error_db
        for (east, north), dbm in zip(site.wall.to_site(places).tolist(), levels, strict=True):
            place = as_written(site.wall, (east, north))
            readings.append(Reading(place, (east, north), number, *dbm.tolist()))
    return tuple(readings)
