"""What would mend a plan, or better it. Each is a changed installation, evaluated again."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...channel.simulator import BANDWIDTH
from ...errors import Infeasible
from ...scene import Plate
from ..design.candidates import best_lifts
from ..design.choices import at_best_height, rough_design
from ..design.meeting import MOST_PLATES, SPARE_DB, fewest_plates, refined_if_near
from ..design.pointing import with_best_pointing
from ..design.room import ROUGH, Room
from ..design.rules import broken_rules
from ..design.survey import on_any_facade
from ..evaluation import Signal, evaluate
from ..findings import Remedy
from ..installation import Installation
from ..need import band_of, sensitivity_dbm, shortfall
from ..progress import Progress, stages
from ..site import Site, beam_of_gain, pointing_deg, whole_rail, with_antenna, with_scene

# In dB: no change of antenna or power makes up more than the first. Another shape is named only if
# it gains the second, and a remedy that does not meet the need only if it gains the third.
MOST_GAIN_DB, SHAPE_DB, HELPS_DB = 30, 2, 1
# In dB: a design elsewhere that lacks more than this is not tried with more plates.
REACH_DB = 6
# In metres: a sheet as it is sold, from which a better shape may be cut.
STOCK_SHEET = 2.5, 1.25


class Trial(NamedTuple):
    change: str
    keys: dict[str, Any]
    signal: Signal


def remedies(
    signal: Signal, room: Room | None, is_failing: bool, progress: Progress
) -> tuple[Remedy, ...]:
    """Those that meet the need, or else those that help. Without a room, the plates stay."""
    searches, trials = list[Iterator[Trial]](), list[Trial]()
    counting, moving, shaping = stages(progress, *((2, 1, 2) if is_failing else (0, 0, 1)))
    if room and is_failing:
        searches += _more_plates(signal, room, counting), _other_places(signal, room, moving)
    if room:
        searches.append(_better_shape(signal, room, shaping))
    if is_failing and 0 < signal.short_db < MOST_GAIN_DB:
        searches += _more_gain(signal), _other_radio(signal)
    for search in searches:
        with suppress(Infeasible):  # such plates find no place, or such a channel is too slow
            trials += search
    trials = [trial for trial in trials if not broken_rules(trial.signal.installation)]
    least = signal.levels.downlink + (HELPS_DB if is_failing else SHAPE_DB)
    meeting = [trial for trial in trials if is_failing and trial.signal.spares(SPARE_DB)]
    helping = [trial for trial in trials if trial.signal.levels.downlink > least]
    return tuple(map(_remedy, meeting or helping))


def _remedy(trial: Trial) -> Remedy:
    change, keys, found = trial
    margin = min(found.levels) - sensitivity_dbm(found.site)
    return Remedy(change, keys, found.levels.downlink, margin, found.spares(0))


def _more_plates(signal: Signal, room: Room, progress: Progress) -> Iterator[Trial]:
    site, most = signal.site, min(MOST_PLATES // 2, room.capacity)
    if site.count and site.count < most:
        best = fewest_plates(room, signal, most, progress, SPARE_DB)
        if (count := len(best.installation)) > site.count:
            yield Trial(f"{count} plates", {"plates.count": count}, best)


def _other_places(signal: Signal, room: Room, progress: Progress) -> Iterator[Trial]:
    """Any facade, another height for the plates, or where little is seen, a taller mast."""
    site, heights = signal.site, signal.site.scene.heights
    site = replace(site, count=site.count or len(signal.installation))

    def finished(rough: Signal, its_room: Room) -> Signal:
        """If the need is within reach: with all the plates allowed, and a whole search if near."""
        most = min(signal.site.count or MOST_PLATES // 2, its_room.capacity)
        if 0 < rough.short_db + SPARE_DB < REACH_DB and (site.largest or not signal.site.count):
            rough = its_room.search(rough.site, most, start=rough.installation)
        return refined_if_near(its_room, rough, most, SPARE_DB)

    def anew(there: Site) -> Signal:
        return finished(*rough_design(there, room.seed, progress))

    if site.survey and site.survey.is_found and site.walls == "one":
        with suppress(Infeasible):
            yield Trial("plates on any facade", {"plates.walls": "any"}, anew(on_any_facade(site)))
    if heights is None:
        return
    if site.walls == "any" and signal.levels.downlink == -np.inf:
        for lift in best_lifts(site, signal.served_share):
            found = anew(with_scene(site, heights=replace(heights, tx=lift.tx, plates=lift.plates)))
            if lift.tx == heights.tx:
                yield _at_its_height(found)
            else:
                yield Trial(f"a mast of {lift.tx:g} m", {"transmitter.height": lift.tx}, found)
    else:
        lowest = math.ceil(10 * max(site.scene.plate.height / 2, min(heights.plates / 4, 1.5))) / 10
        start = replace(signal, installation=replace(signal.installation, site=site))
        found, there = at_best_height(start, (lowest, 2 * heights.plates), room.seed)
        if found.site.scene.heights != heights:
            yield _at_its_height(finished(found, there))


def _at_its_height(signal: Signal) -> Trial:
    height = signal.installation.geometry.heights.plates
    return Trial(f"the plates at {height:g} m", {"plates.mount_height": height}, signal)


def _better_shape(signal: Signal, room: Room, progress: Progress) -> Iterator[Trial]:
    """The same metal in equal plates of the best shape. On a map they must keep their size."""
    site, installation = signal.site, signal.installation
    if site.largest:
        return
    count, plate = site.count or len(installation), site.scene.plate
    freeing, equalling = stages(progress, 1, 1)

    def searched(site: Site, start: Installation, report: Progress, area: float = np.inf) -> Signal:
        there = room if site.survey else Room(site, room.seed)
        return there.search(site, count, start=start, area=area, effort=2 * ROUGH, progress=report)

    if not site.bend and (site.survey or signal.short_db > 0):
        bent = searched(replace(site, bend=True), installation, freeing)
        yield Trial("the same plates, bent", {"plates.bend": True}, bent)
    if site.survey:
        return
    tallest = 2 * site.scene.heights.plates if site.scene.heights else np.inf
    sides = np.minimum(
        np.maximum(STOCK_SHEET, (plate.width, plate.height)), (0.99 * site.wall.length, tallest)
    )
    free = replace(_with_plate(site, Plate(*sides)), largest=Plate(*sides), bend=True)
    shaped = searched(free, installation, freeing, count * plate.width * plate.height)
    if shaped.levels.downlink < signal.levels.downlink + SHAPE_DB:
        return
    found = shaped.installation.plates
    count = len(found.x)
    width, height = (
        max(math.floor(100 * side.mean()) / 100, 0.01) for side in (found.width, found.height)
    )
    equal = replace(_with_plate(shaped.site, Plate(width, height)), largest=None, count=count)
    start = replace(shaped.installation.rows[0].layout, size=None)
    best = searched(equal, Installation.on_one_wall(equal, start), equalling)
    keys = {"plates.width": width, "plates.height": height, "plates.count": count}
    kind = "bent " if best.installation.plates.curvature.any() else ""
    plates = f"one {kind}plate" if count == 1 else f"{count} {kind}plates"
    yield Trial(f"{plates} of {width:g} m by {height:g} m", keys | {"plates.bend": True}, best)


def _with_plate(site: Site, plate: Plate) -> Site:
    return with_scene(site, plate=plate, rail=whole_rail(site.wall, plate.width))


def _least_that_meets(signal: Signal, changed: Callable[[int], Site]) -> tuple[int, Signal]:
    """Whole decibels are added to the same plates until they meet the need, or gain no more."""
    more, best = 0, signal
    for _ in range(4):
        if (further := more + math.ceil(best.short_db + SPARE_DB)) > MOST_GAIN_DB:
            break
        trial = evaluate(with_best_pointing(replace(signal.installation, site=changed(further))))
        if trial.short_db > best.short_db - 0.2:
            break
        more, best = further, trial
        if best.spares(SPARE_DB):
            break
    return more, best


def _more_gain(signal: Signal) -> Iterator[Trial]:
    """At either end. More gain comes with a narrower beam."""
    site, scene, radio = signal.site, signal.site.scene, signal.site.radio
    rx_dbi = scene.rx_gain_dbi + radio.rx_loss_db

    def at_receiver(more: int) -> Site:
        narrowed = replace(site, radio=radio._replace(rx_beamwidth_deg=beam_of_gain(rx_dbi + more)))
        return with_scene(narrowed, rx_gain_dbi=scene.rx_gain_dbi + more)

    def at_transmitter(more: int) -> Site:
        there = with_scene(site, tx_gain_dbi=scene.tx_gain_dbi + more)
        if radio.beamwidth_deg and "transmitter.beamwidth_deg" not in site.assumed:
            across, up = (
                max(float(f"{side / 10 ** (more / 20):.2g}"), 0.1) for side in radio.beamwidth_deg
            )
        elif width := beam_of_gain(there.scene.tx_gain_dbi):
            across = up = width
        else:
            return there
        there = replace(there, radio=radio._replace(beamwidth_deg=(across, up)))
        return with_antenna(there, *pointing_deg(site) or (0, 0))

    more, found = _least_that_meets(signal, at_receiver)
    if more:
        gain = round(rx_dbi + more, 2)
        yield Trial(f"a receiving antenna of {gain:g} dBi", {"radio.rx_gain_dbi": gain}, found)
    more, found = (0, signal) if radio.is_radiated else _least_that_meets(signal, at_transmitter)
    if more:
        keys: dict[str, Any] = {"radio.tx_gain_dbi": (gain := round(scene.tx_gain_dbi + more, 2))}
        change = f"a transmitting antenna of {gain:g} dBi, fed the same power"
        if beam := found.site.radio.beamwidth_deg:
            keys["transmitter.beamwidth_deg"] = list(beam)
            change += f", with a beam of {beam[0]:g} by {beam[1]:g} degrees"
        yield Trial(change, keys, found)


def _other_radio(signal: Signal) -> Iterator[Trial]:
    """A stronger uplink, if only that falls short; and a narrower channel."""
    site, radio = signal.site, signal.site.radio

    def louder(more: int) -> Site:
        return replace(site, radio=radio._replace(uplink_power_dbm=radio.uplink_power_dbm + more))

    if shortfall(site, signal.levels).downlink <= -SPARE_DB:
        more, found = _least_that_meets(signal, louder)
        if more:
            power = round(found.site.radio.uplink_power_dbm, 2)
            yield Trial(f"an uplink of {power:g} dBm", {"radio.uplink_power_dbm": power}, found)
    # A stated sensitivity is for the stated channel.
    if radio.rx_sensitivity_dbm is None and band_of(site) > BANDWIDTH:
        found = evaluate(replace(signal.installation, site=with_scene(site, bandwidth=BANDWIDTH)))
        if found.spares(SPARE_DB):
            yield Trial("a channel of 20 MHz", {"radio.bandwidth": "20 MHz"}, found)
