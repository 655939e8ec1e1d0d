"""Build it or not. Where a guess would decide that, say what to find out instead."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
import shapely

from ..evaluation import Signal, evaluate
from ..findings import Decision, End, Levels, Today, Unknown, Verdict
from ..installation import Installation
from ..need import levels_of, need_of, shortfall, uplink_offset_db
from ..progress import Progress, stages, unreported
from ..site import Site, with_gain_behind_eirp
from .mounts import as_written
from .today import ASSUMED_WALL, Existing, existing_paths, todays_level

# In dBi: the most gain that is thought to hide behind an EIRP.
MOST_GAIN_DBI = 20
HEIGHTS = Unknown(
    "the heights of the transmitter, the plates and the receivers",
    ("transmitter.height", "plates.mount_height", "target.height"),
)
SENSITIVITY = Unknown("the receiver's sensitivity", ("radio.rx_sensitivity_dbm",))


class Case(NamedTuple):
    """The site as it may turn out to be, and whether the plates give all that the formula says."""

    site: Site
    is_exact: bool = False


class Doubt(NamedTuple):
    what: str
    keys: tuple[str, ...]
    ends: dict[str, Callable[[Case], Case]]  # by the words that follow "if"


class Outcome(NamedTuple):
    decision: Decision
    levels: Levels
    today: Today


class Judge:
    """Judges one installation in any case. Each town or wall is traced only once."""

    def __init__(self, signal: Signal, broken: list[str], progress: Progress) -> None:
        self.signal, self.broken, self.doubts = signal, broken, _doubts(signal)
        self.signals = {signal.site.survey: signal}
        self.paths: dict[tuple[object, ...], Existing | None] = {}
        self.tracings = iter(stages(progress, *([1, 1, 1] if self.doubts else [1])))

    def existing(self, site: Site) -> Existing | None:
        if (key := (site.survey, site.material, site.wall_height)) not in self.paths:
            progress = next(self.tracings, unreported)
            self.paths[key] = existing_paths(site, progress) if site.measured_dbm is None else None
        return self.paths[key]

    def outcome(self, case: Case) -> Outcome:
        site = case.site
        if site.survey not in self.signals:
            self.signals[site.survey] = evaluate(replace(self.signal.installation, site=site))
        signal, today = self.signals[site.survey], todays_level(site, self.existing(site))
        loss_db = 0 if case.is_exact else signal.formula_error_db
        levels = levels_of(site, signal.spectra * 10 ** (-loss_db / 10))
        short = shortfall(site, levels)
        if np.max(shortfall(site, today.levels)) <= 0:
            return Outcome("served", levels, today)
        if self.broken:
            return Outcome("illegal", levels, today)
        if np.fmax(*short) > 0 or signal.is_blurred or levels.downlink == -np.inf:
            return Outcome("link_fails", levels, today)
        return Outcome("undecided" if np.isnan(short).any() else "build", levels, today)

    def verdict(self) -> tuple[Verdict, Today]:
        signal, site = self.signal, self.signal.site
        decision, levels, today = self.outcome(Case(site))
        unknown = SENSITIVITY if decision == "undecided" else None
        if self.doubts and not unknown:
            decision, unknown = self._at_the_ends()
        if decision == "build" and site.scene.heights is None:
            decision, unknown = "undecided", HEIGHTS
        cause: Literal["unserved", "delays", "weak"] | None = None
        if decision == "link_fails":
            cause = "delays" if signal.is_blurred else "weak"
            cause = "unserved" if levels.downlink == -np.inf else cause
        need = need_of(site)
        enough = float(np.fmax(need.downlink_dbm, need.uplink_dbm - uplink_offset_db(site)))
        short = shortfall(site, levels)
        return Verdict(decision, short, cause, tuple(self.broken), unknown, enough), today

    def _at_the_ends(self) -> tuple[Decision, Unknown | None]:
        """The decision if every mix of ends gives the same, or else a doubt that changes it."""
        outcomes = {}
        for mix in product(*(doubt.ends for doubt in self.doubts)):
            case = Case(self.signal.site)
            for doubt, end in zip(self.doubts, mix, strict=True):
                case = doubt.ends[end](case)
            outcomes[mix] = self.outcome(case)
        for mix, (index, doubt) in product(outcomes, enumerate(self.doubts)):
            pair = {end: outcomes[(*mix[:index], end, *mix[index + 1 :])] for end in doubt.ends}
            if len({outcome.decision for outcome in pair.values()}) > 1:
                ends = tuple(
                    End(end, decision, levels.downlink, today.levels.downlink)
                    for end, (decision, levels, today) in pair.items()
                )
                return "undecided", Unknown(doubt.what, doubt.keys, ends)
        return outcomes[mix].decision, None


def _doubts(signal: Signal) -> list[Doubt]:
    site, found = signal.site, [_buildings(signal), _wall(signal.installation)]
    ends: dict[str, Callable[[Case], Case]]
    if site.radio.is_gain_unknown:
        ends = {f"it is {dbi} dBi": partial(_with_gain, dbi) for dbi in (0, MOST_GAIN_DBI)}
        found.append(Doubt("the gain of the transmitter's antenna", ("radio.tx_gain_dbi",), ends))
    if error_db := signal.formula_error_db:
        ends = {
            "it gives the quoted level": lambda case: case,
            f"it gives {error_db:.0f} dB more": lambda case: case._replace(is_exact=True),
        }
        what = "what a trial plate gives, as the formula is rough for one so small or so oblique"
        found.append(Doubt(what, (), ends))
    return [doubt for doubt in found if doubt]


def _with_gain(dbi: float, case: Case) -> Case:
    return case._replace(site=with_gain_behind_eirp(case.site, dbi))


def _with(case: Case, **changes: object) -> Case:
    return case._replace(site=replace(case.site, **changes))  # type: ignore[arg-type]


def _wall(installation: Installation) -> Doubt | None:
    """Without a map or a measurement, the bare wall may serve the place already."""
    site, heights = installation.site, installation.site.scene.heights
    if site.survey or site.measured_dbm is not None or site.material == "none":
        return None
    if site.material is None:
        solid = f"it is {ASSUMED_WALL}" + ("" if site.wall_height else ", and tall enough")
        ends = {
            "it is an open rail": partial(_with, material="none"),
            solid: partial(_with, material=ASSUMED_WALL),
        }
        return Doubt("what the wall is made of", ("wall.material", "target.measured_dbm"), {**ends})
    if site.wall_height:
        return None
    tallest = installation.plates.height.max()
    top = heights.plates + tallest / 2 if heights else tallest
    ends = {
        f"it ends at the plates' top, {top:.1f} m": partial(_with, wall_height=top),
        "it is tall enough": partial(_with, wall_height=None),
    }
    return Doubt("the wall's height", ("wall.height", "target.measured_dbm"), {**ends})


def _buildings(signal: Signal) -> Doubt | None:
    """Those of doubtful height that stand between the ends, or under the plates' rays."""
    site, geometry = signal.site, signal.installation.geometry
    if (survey := site.survey) is None or site.scene.heights is None:
        return None
    town, places = geometry.town, site.wall.to_site(signal.simulator.places[::5])
    starts = [*signal.installation.centres]
    rays = [shapely.LineString([centre, geometry.tx]) for centre in starts]
    if site.measured_dbm is None:
        starts.append(np.array(geometry.tx))
    rays += [shapely.LineString([start, place]) for start in starts for place in places]
    crossed = town.tree.query(rays, "intersects")[1]
    # The file's own height puts the transmitter above the roof that it stands on.
    doubtful = np.setdiff1d(town.in_doubt, town.near(shapely.Point(geometry.tx), 0))
    if not len(crossed := crossed[np.isin(crossed, doubtful)]):
        return None
    chosen, main = np.unique(crossed), int(np.bincount(crossed).argmax())
    building = town.buildings[main]
    assert building.height_range
    first, second = as_written(site.wall, building.outline.point_on_surface().coords[0])
    where = f"{first:.6f}, {second:.6f}" if site.wall.globe else f"[{first:.0f}, {second:.0f}]"
    what = f"the height of {town.called(main)} at {where}"
    if len(chosen) > 1:
        what += f", and of {len(chosen) - 1} more in the way"
    ends: dict[str, Callable[[Case], Case]] = {}
    for height, tallest in zip(building.height_range, (False, True), strict=True):
        words = f"it is {height:g} m tall" if height < np.inf else "it blocks everything"
        is_as_read = tallest and np.isinf(town.heights[chosen]).all()
        there = replace(survey, town=town.at_extreme(chosen, tallest=tallest))
        ends[words] = partial(_with, survey=survey if is_as_read else there)
    keys = ("map.default_height",) if np.isinf(building.height) and not building.is_site else ()
    return Doubt(
        what, keys if site.measured_dbm is not None else (*keys, "target.measured_dbm"), ends
    )
