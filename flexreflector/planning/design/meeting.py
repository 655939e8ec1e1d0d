"""Meet the site's need in one room: with the fewest plates, or with the least metal."""

import math
from collections.abc import Callable

import numpy as np

from ...coverage.validity import SMALLEST_IN_WAVELENGTHS
from ..evaluation import Signal, merit_of
from ..progress import Progress, counted, stages, unreported
from .room import WHOLE, Room

# The most plates that a plan chooses by itself. Few customers would hang more.
MOST_PLATES = 32
# In dB. A rough search falls short of a whole one by up to the first. A sheet is cut to spare the
# second, which covers the sampling of its level, and up to the third more.
ROUGHNESS_DB, SPARE_DB, SLACK_DB = 1.5, 0.2, 0.25
# In dB: a step in the count that gains less than this has stalled.
STALLED_DB = 0.3
# More plates are taken only if fewer need more than this many times their area.
FEWER_WITHIN = 1.1


def meet_need(room: Room, first: Signal, progress: Progress) -> Signal:
    """`first` is a rough design in this room: with the site's count of plates, or else with one."""
    site = first.site
    if site.count and not site.largest:
        return refined(room, first, site.count, progress)
    counting, finishing = stages(progress, 1, 1)
    most = site.count or min(MOST_PLATES, room.capacity * (4 if site.largest else 1))
    best = fewest_plates(room, first, most, counting)
    if site.largest and best.spares(0):
        return _least_metal(room, best, most, finishing)
    # A rough search may leave out plates for which a whole one finds room, or a use.
    count = max(len(best.installation) + 2, 8) if best.short_db > 0 else len(best.installation)
    return refined(room, best, min(count, most), finishing)


def refined(room: Room, rough: Signal, count: int, progress: Progress = unreported) -> Signal:
    site, start = rough.site, rough.installation
    whole = room.search(site, count, start=start, effort=WHOLE, progress=progress)
    return max(whole, rough, key=merit_of)


def refined_if_near(room: Room, rough: Signal, count: int, spare_db: float) -> Signal:
    is_near_miss = 0 < rough.short_db + spare_db < ROUGHNESS_DB
    return refined(room, rough, count) if is_near_miss else rough


def fewest_plates(
    room: Room, first: Signal, most: int, progress: Progress, spare_db: float = 0
) -> Signal:
    """The fewest that meet the need, or else the best. Only a near miss gets a whole search."""
    step = counted(progress, 4)

    def design(count: int, near: Signal) -> Signal:
        rough = near
        if count != len(near.installation):
            rough = room.search(first.site, count, start=near.installation)
        step()
        return refined_if_near(room, rough, count, spare_db)

    return by_count(design, design(len(first.installation), first), most, spare_db)


def by_count(
    design: Callable[[int, Signal], Signal], first: Signal, most: int, spare_db: float = 0
) -> Signal:
    """Raise the count until the need is met or more plates no longer help, and then bisect."""
    found, count, gain = {len(first.installation): first}, len(first.installation), np.inf
    while count < most and (found[count].short_db > -spare_db or found[count].is_blurred):
        # The level grows about as the count, and faster while the target is not yet filled.
        best, growth = max(found.values(), key=merit_of), 10 ** (min(found[count].short_db, 7) / 14)
        if gain < STALLED_DB:  # a doubling shows at once whether the level has stopped rising
            growth = max(growth, 2)
        fewer, count = count, min(max(math.ceil(count * growth), count + 1), most)
        found[count] = design(count, best)
        figure = 1 if np.isfinite(best.merit[1]) else 2  # the level, or else the share served
        gain = found[count].merit[figure] - best.merit[figure]
        if count >= max(2 * fewer, 12) and gain < 0.5:
            break
    while (best := _fewest_or_best(found, spare_db)).spares(spare_db):
        enough = len(best.installation)
        failed = max((count for count in found if count < enough), default=0)
        if (count := (failed + enough) // 2) == failed:
            break
        found[count] = design(count, found.get(failed, best))
    return best


def _fewest_or_best(found: dict[int, Signal], spare_db: float) -> Signal:
    if enough := [signal for signal in found.values() if signal.spares(spare_db)]:
        return min(enough, key=lambda signal: (len(signal.installation), signal.short_db))
    return max(found.values(), key=merit_of)


def _least_metal(room: Room, enough: Signal, most: int, progress: Progress) -> Signal:
    """The fewest plates that need little more than the least area."""
    step, count = counted(progress, 7), len(enough.installation)

    def with_area(near: Signal, count: int, area: float) -> Signal:
        step()
        return room.search(near.site, count, start=near.installation, area=area, effort=WHOLE / 4)

    def shrunk(best: Signal) -> Signal:
        """Each area is aimed at the need, by the slope between the last two."""
        last, slope, count = best, 12.0, len(best.installation)
        least = count * (1.05 * SMALLEST_IN_WAVELENGTHS * best.site.scene.wavelength) ** 2
        for _ in range(6):
            if best.short_db > -SPARE_DB - SLACK_DB or best.installation.area < 1.05 * least:
                break
            excess_db = np.clip(-last.short_db - SPARE_DB - SLACK_DB / 2, -6, 30)
            area = last.installation.area * 10 ** (-excess_db / slope)
            trial = with_area(
                last, count, float(np.clip(area, least, 0.98 * best.installation.area))
            )
            if abs(decades := np.log10(last.installation.area / trial.installation.area)) > 0.04:
                slope = float(np.clip((trial.short_db - last.short_db) / decades, 7, 20))
            last = trial
            if trial.spares(SPARE_DB):
                best = trial
        return best

    fewest = shrunk(enough)
    if count >= most:
        return fewest
    more = with_area(fewest, min(2 * count + 1, most), fewest.installation.area / FEWER_WITHIN)
    if not more.spares(SPARE_DB):
        return fewest
    least = shrunk(more)
    for between in range(count + 1, len(least.installation))[:3]:
        trial = with_area(least, between, FEWER_WITHIN * least.installation.area)
        if trial.spares(SPARE_DB):
            return shrunk(trial)
    return least
