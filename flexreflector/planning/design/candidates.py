"""The places on any facade at which a plate could hang, and what each of them sees."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...checks import Array
from ...town.buildings import Index, at_height, outwards
from ...town.clearance import is_clear
from ...town.facades import SLACK, Geometry, facing, joined_lines, pivot_lines, seen_from
from ..evaluation import STEEPEST
from ..installation import outdoor_places
from ..site import Site, geometry_of

# In metres from the target, or the transmitter's distance if that is more. A plate's power falls
# with the square of each distance, so farther facades are seldom worth their time.
REACH = 250.0
# Places are tried this many plate's widths apart, or farther apart if there would be too many.
STEP, MOST_TRIED = 0.5, 6000
# A first look at this many places in the target picks the candidates. More find smaller slivers.
GLANCES = 48


class Candidates(NamedTuple):
    """Arrays over the candidates, in ground metres."""

    lines: Array  # shape (facades, 2, 2): the lines of pivots
    line: Index
    along: Array  # from its line's start, in whole tenths of a metre where that fits
    centres: Array

    def where(self, chosen: Index | np.ndarray) -> "Candidates":
        return Candidates._make([self.lines, *(values[chosen] for values in self[1:])])


class Lift(NamedTuple):
    """Heights in metres from which the facades see this share of the target."""

    plates: float
    tx: float
    share: float


def lit_candidates(geometry: Geometry) -> Candidates:
    """Every place that has a wall behind the whole plate, room to turn, and the transmitter."""
    town, heights, plate = geometry.town, geometry.heights, geometry.plate
    low, high = heights.plates - plate.height / 2, heights.plates + plate.height / 2
    reach = max(REACH, geometry.target.distance(shapely.Point(geometry.tx)))
    hosts = town.near(geometry.target, reach)
    outlines = town.outlines[hosts[town.has_wall(low, high)[hosts]]]
    lit = seen_from(geometry, pivot_lines(geometry, outlines), geometry.tx, heights.tx)
    lines = facing(joined_lines(geometry, outlines[np.unique(lit.line)]), np.array([geometry.tx]))
    lines = lines.where(lines.lengths > plate.width + 0.02)
    room = lines.lengths - plate.width - 0.01
    counts = (room / max(STEP * plate.width, room.sum() / MOST_TRIED)).astype(int) + 2
    line = np.repeat(np.arange(len(room)), counts)
    share = (np.arange(len(line)) - np.searchsorted(line, line)) / (counts[line] - 1)
    first = np.ceil(10 * (plate.width / 2 + 0.002)) / 10
    last = np.floor(10 * (room + plate.width / 2))[line] / 10
    along = np.where(first <= last, first + share * (last - first), lines.lengths[line] / 2)
    along = np.where(first <= last, along.round(1), along.round(3))
    _, distinct = np.unique(np.column_stack([line, along]), axis=0, return_index=True)
    line, along = line[distinct], along[distinct]
    out = outwards(lines.ends)[line]
    centres = lines.ends[line, 0] + along[:, None] * out[:, ::-1] * (-1, 1)
    which, near = town.tree.query(shapely.points(centres), "dwithin", geometry.swing + SLACK / 5)
    fits = is_clear(town, *_rays(geometry, centres, np.array([geometry.tx]), heights.tx))
    fits[which[(town.heights[near] > low) & (town.bases[near] < high)]] = False
    return Candidates(lines.ends, line, along, centres).where(fits)


def best_candidates(site: Site, count: int) -> Candidates:
    """About `count` of them: for each part of the target, those that could bring it most."""
    geometry = geometry_of(site)
    found = lit_candidates(geometry)
    promise = _promise(geometry, found, site.wall.to_site(outdoor_places(site, GLANCES)))
    if (antenna := site.scene.tx_antenna) and site.radio.bearing_deg is not None:
        rays = site.wall.to_rail(found.centres) - site.scene.tx
        rise = geometry.heights.plates - geometry.heights.tx
        promise *= antenna.gain(at_height(rays, rise))[:, None]
    # A candidate's rank is its best among the places. Far ones have wide beams there, so those
    # that see much of the target are ranked too.
    merits = np.column_stack([promise, (promise**0.1).sum(axis=1), (promise**0.3).sum(axis=1)])
    ranks = np.argsort(np.argsort(-merits, axis=0), axis=0)
    ranks = np.where(merits > 0, ranks, len(merits)).min(axis=1, initial=len(merits))
    useful = np.flatnonzero(promise.any(axis=1))
    useful = useful[np.argsort(ranks[useful], kind="stable")]
    # The best third are all kept, and the rest are thinned, so that other facades get a place.
    rest = useful[count // 3 :]
    picks = np.unique(np.geomspace(1, max(len(rest), 1), count).astype(int) - 1)[: len(rest)]
    return found.where(np.sort(np.append(useful[: count // 3], rest[picks])))


def best_lifts(site: Site, share: float) -> list[Lift]:
    """The least change of the plates' height, and of the mast's, with which facades see more."""
    if (heights := site.scene.heights) is None:
        return []
    geometry, places = geometry_of(site), site.wall.to_site(outdoor_places(site, GLANCES))
    roofs = geometry.town.eaves[geometry.town.near(geometry.target, 60)]
    tall = site.scene.plate.height
    tops = np.unique(np.floor(np.quantile(np.append(roofs, 0), [0.25, 0.5, 0.75, 0.9, 1]) - tall))
    mounts = sorted(tops[tops > max(2, tall)].tolist(), key=lambda top: abs(top - heights.plates))
    lifts = []
    for trials in (
        [replace(heights, plates=top) for top in mounts],
        [replace(heights, tx=heights.tx + more) for more in (3, 6, 10, 20, 40)],
    ):
        tried = []
        for trial in trials:
            there = replace(geometry, given_heights=trial)
            seen = float(_promise(there, lit_candidates(there), places).any(axis=0).mean())
            tried.append(Lift(trial.plates, trial.tx, seen))
            if seen >= 0.95:
                break
        if tried and (best := max(tried, key=lambda lift: lift.share)).share > share + 0.1:
            lifts.append(best)
    return lifts


def lifts_in_words(site: Site) -> list[str]:
    heights = geometry_of(site).heights
    return [
        (f"plates at {lift.plates:g} m" if lift.tx == heights.tx else f"a mast of {lift.tx:g} m")
        + f" would let facades see about {10 * round(10 * lift.share)} % of the target"
        for lift in best_lifts(site, 0)
    ]


def _rays(geometry: Geometry, centres: Array, ends: Array, height: float) -> list[Array]:
    pair = at_height(centres, geometry.heights.plates)[:, None], at_height(ends, height)
    return [points.reshape(-1, 3) for points in np.broadcast_arrays(*pair)]


def _promise(geometry: Geometry, found: Candidates, places: Array) -> Array:
    """Up to a factor, the power at each place from a plate aimed there. 0 if it is hidden."""
    heights, size = geometry.heights, (len(found.line), len(places))
    plates, ends = _rays(geometry, found.centres, places, heights.rx)
    to_tx, to_rx = np.array([*geometry.tx, heights.tx]) - plates, ends - plates
    dt, dr = np.linalg.norm(to_tx, axis=1), np.linalg.norm(to_rx, axis=1)
    squared_cosine = (1 + (to_tx * to_rx).sum(axis=1) / (dt * dr)) / 2
    out = np.repeat(outwards(found.lines)[found.line], len(places), axis=0)
    seen = ((to_rx[:, :2] * out).sum(axis=1) > SLACK) & (squared_cosine > np.cos(STEEPEST) ** 2)
    seen[seen] = is_clear(geometry.town, plates[seen], ends[seen])
    return np.asarray(seen * squared_cosine / (dt * dr) ** 2).reshape(size)
