"""Where a site's plates may stand, and one search there for the level to quote."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...channel.simulator import Placed
from ...checks import Array
from ...coverage.constraints import offenders
from ...errors import Infeasible
from ...solver.ascent import best_plates, polish
from ...solver.freedom import Freedom
from ...town.buildings import Mask
from ..evaluation import Sight, Signal, SiteSimulator, evaluate, merit_of, sight_from, simulator_for
from ..installation import Installation, outdoor_places
from ..progress import Progress, unreported
from ..site import Option, Site, geometry_of, with_scene
from .candidates import best_candidates, lifts_in_words
from .placing import Placer
from .pointing import with_best_pointing
from .ranking import on_facade, recorded_wall
from .rounding import rounded
from .rules import in_the_way, out_of_step, overlapping, wall_top

# Efforts of the search: to compare choices, and for the plan itself.
ROUGH, WHOLE = 0.04, 0.45
# The buildings' effect is tabulated for so many spots and places. Each pair costs a ray.
SPOTS_ON_A_WALL, SPOTS_ON_FACADES, PLACES = 40, 300, 300
# In metres: what a search keeps between plates, so that rounding leaves them legal.
CLEAR = 0.012


class Room:
    """One stretch of wall. It serves any site with the same walls, heights and size of plates."""

    def __init__(self, site: Site, seed: int) -> None:
        self.site, self.seed = site, seed
        self.places = outdoor_places(site, PLACES if site.survey else 1000)
        (first, last), half = site.scene.rail, site.scene.plate.width / 2
        self.options = [Option(site.wall, site.scene.rail)]
        self.tracks = np.array([[(first - half, 0), (last + half, 0)]])
        self.spots = np.linspace(self.tracks[0, 0], self.tracks[0, 1], SPOTS_ON_A_WALL)

    @cached_property
    def sight(self) -> Sight | None:
        return sight_from(self.site, self.spots, self.places, is_rough=True)

    @property
    def capacity(self) -> int:
        """The most plates of the site's own size that fit."""
        return int(np.ptp(self.tracks[..., 0]) / self.site.scene.plate.width + 1e-9)

    def search(
        self,
        site: Site,
        count: int,
        *,
        start: Installation | None = None,
        area: float = np.inf,
        effort: float = ROUGH,
        progress: Progress = unreported,
    ) -> Signal:
        """The best that is found with at most `count` plates, and with `largest`, that `area`."""
        leads = self._leads(site, count, start)
        site = with_scene(site, tx_antenna=leads[0].site.scene.tx_antenna) if leads else site
        simulator, freedom = self._simulator(site), self._freedom(site, area)
        starts = [_within(self._on_tracks(lead.plates), area) for lead in leads]
        if starts:
            simulator = _where_lit(
                simulator.facing(starts[0], site.radio.rx_beamwidth_deg), starts[0]
            )
        found = best_plates(
            simulator,
            freedom,
            count,
            starts=starts,
            effort=effort,
            seed=self.seed,
            progress=progress,
        )
        signal = self._evaluated(site, found)
        if starts and len(starts[0].x) <= count and signal.served_share < 1:
            # A plate that slides may lose sight of places, so the start is also polished in place.
            pinned = replace(freedom, tracks=_pins(starts[0]), overhang=True)
            held = starts[0]._replace(track=np.arange(len(starts[0].x)))
            held = polish(simulator, pinned, held, steps=40, seed=self.seed)
            if not freedom.offenders(held).any():
                signal = max(signal, self._evaluated(site, self._on_tracks(held)), key=merit_of)
        pointed = with_best_pointing(signal.installation)
        if effort > ROUGH and pointed.site != signal.site:
            return max(signal, evaluate(pointed), key=merit_of)
        return signal

    def _leads(self, site: Site, count: int, start: Installation | None) -> list[Installation]:
        """Where to start. The first has the antennas pointed for it."""
        if start is not None:
            return [with_best_pointing(replace(start, site=_pointed_like(site, start.site)))]
        if not (site.radio.may_point or site.radio.rx_beamwidth_deg):
            return []
        # The best single plate shows the beams where to point.
        wide = site if site.radio.bearing_deg is not None else with_scene(site, tx_antenna=None)
        freedom = self._freedom(site, np.inf)
        found = best_plates(self._simulator(wide), freedom, 1, effort=ROUGH / 10, seed=self.seed)
        return [with_best_pointing(Installation.of(site, self.options, found))]

    def _simulator(self, site: Site) -> SiteSimulator:
        longest = max(site.scene.plate.width, site.scene.plate.height)
        return simulator_for(site, self.places, self.sight, longest)

    def _freedom(self, site: Site, area: float) -> Freedom:
        largest = None
        if site.largest:
            largest = site.largest.width, site.largest.height
            if site.scene.heights and site.walls == "one":
                headroom = 2 * (wall_top(site) - site.scene.heights.plates)
                largest = largest[0], min(largest[1], headroom if headroom > 0 else np.inf)
        return Freedom(
            self.tracks,
            partial(self._offenders, with_scene(site, rail=(-1e9, 1e9))),
            rotate=site.rotate,
            bend=site.bend,
            largest=largest,
            area=area,
            overhang=site.walls == "any",
        )

    def _offenders(self, site: Site, plates: Placed) -> Mask:
        late = out_of_step(site, plates, plates).any(axis=1)
        return np.asarray(offenders(site.scene, plates.layout(site.scene)) | late)

    def _on_tracks(self, plates: Placed) -> Placed:
        return plates._replace(track=0 * plates.track)

    def _evaluated(self, site: Site, plates: Placed) -> Signal:
        return evaluate(rounded(Installation.of(site, self.options, plates)))


class Facades(Room):
    """The most promising spots on all the facades. Each run of neighbouring spots is a track."""

    def __init__(self, site: Site, seed: int) -> None:
        self.site, self.seed, self.places = site, seed, outdoor_places(site, PLACES)
        found, geometry = best_candidates(site, SPOTS_ON_FACADES), geometry_of(site)
        if not len(found.line):
            raise Infeasible(_why_none(site))
        self.spots = site.wall.to_rail(found.centres)
        is_first = np.diff(found.line, prepend=-1) != 0
        is_first |= np.diff(found.along, prepend=0) > site.scene.plate.width + 0.1
        self.track, firsts = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
        ends = site.wall.to_rail(found.lines[found.line])
        heading = np.angle((ends[:, 1] - ends[:, 0]) @ [1, 1j])
        nudge = 0.001 * np.column_stack([np.cos(heading), np.sin(heading)])[firsts]
        lasts = np.append(firsts[1:], len(is_first)) - 1
        self.tracks = np.stack([self.spots[firsts] - nudge, self.spots[lasts] + nudge], axis=1)
        walls = {
            line: on_facade(geometry, recorded_wall(found.lines[line], site.wall.globe))
            for line in np.unique(found.line).tolist()
        }
        self.options = [walls[line] for line in found.line[firsts].tolist()]
        zeros, plate = np.zeros(len(heading)), site.scene.plate
        (x, y), sizes = self.spots.T, (zeros + plate.width, zeros + plate.height)
        self.flat = Placed(x, y, heading, zeros, *sizes, zeros, self.track)

    @property
    def capacity(self) -> int:
        return len(self.spots)

    @cached_property
    def placer(self) -> Placer:
        assert self.sight
        if not self.sight.factors.any():
            raise Infeasible("wall: no facade that sees the transmitter has a view of the target")
        return Placer(self.site, self.flat, self.places, self.sight)

    def _leads(self, site: Site, count: int, start: Installation | None) -> list[Installation]:
        leads = [] if start is None else super()._leads(site, count, start)
        if start is not None and len(start) == count:
            return leads
        proposals = self.placer.proposals(count, max(24 // count, 2), self.seed)[:3]
        return [
            Installation.of(_pointed_like(site, pointed), self.options, plates)
            for pointed, plates in proposals
        ] + leads

    def _offenders(self, site: Site, plates: Placed) -> Mask:
        assert self.sight
        seen = self.sight.factors[0, self.sight.of(plates), ::3] > 0
        pairs = in_the_way(site, plates, plates, self.places[::3], seen)
        pairs |= overlapping(plates, plates, gap=CLEAR) | out_of_step(site, plates, plates)
        np.fill_diagonal(pairs, False)
        return np.asarray(pairs.any(axis=0) | pairs.any(axis=1))

    def _on_tracks(self, plates: Placed) -> Placed:
        assert self.sight
        return plates._replace(track=self.track[self.sight.of(plates)])


def _pointed_like(site: Site, other: Site) -> Site:
    return with_scene(site, tx_antenna=other.scene.tx_antenna)


def _within(plates: Placed, area: float) -> Placed:
    """Shrunk to the area if need be, and still bent through the same angles."""
    scale = min(area / float(plates.width @ plates.height), 1) ** 0.5
    width, height = plates.width * scale, plates.height * scale
    return plates._replace(width=width, height=height, curvature=plates.curvature / scale)


def _pins(plates: Placed) -> Array:
    """A track of no length to speak of for each plate, along its own face."""
    step = 1e-6 * np.column_stack([np.cos(plates.omega), np.sin(plates.omega)])
    return np.stack([plates.centres, plates.centres + step], axis=1)


def _where_lit(simulator: SiteSimulator, plates: Placed) -> SiteSimulator:
    """Without the places that these plates cannot see, since the level has no slope there."""
    if (sight := simulator.sight) is None:
        return simulator
    if not (lit := sight.factors[0, sight.of(plates)].any(axis=0)).any():
        return simulator
    axes = None if simulator.rx_axes is None else simulator.rx_axes[lit]
    sight = sight._replace(factors=sight.factors[..., lit])
    return replace(simulator, places=simulator.places[lit], sight=sight, rx_axes=axes)


def _why_none(site: Site) -> str:
    assert site.survey
    cause = (
        f"wall: no facade with room for a plate at {geometry_of(site).heights.plates:g} m sees "
        "both the transmitter and any of the target"
    )
    none = "no other height of the plates, and no mast up to 40 m taller, was found to help"
    return "; ".join(
        [cause, *(lifts_in_words(site) or [none]), *site.survey.record.missing_heights()]
    )
