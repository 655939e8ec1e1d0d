"""A whole design: the wall and the plates' height by rough searches, and then the plates."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...coverage.field import mirror_aim
from ...coverage.validity import SMALLEST_IN_WAVELENGTHS
from ...errors import Infeasible
from ..evaluation import FEW_SAMPLES, Signal, evaluate, merit_of
from ..installation import Installation
from ..progress import Progress, stages, unreported
from ..site import Site, at_height_of, on_wall
from .meeting import meet_need, refined
from .pointing import with_best_pointing
from .room import Facades, Room
from .rules import broken_rules, wall_tops
from .survey import OneWallFails, on_best_wall

# Heights that are tried within a range. The ground's fringes are metres apart, or too fine to use.
HEIGHTS = 13
# The best few get a design of their own, since plates that suit one height misjudge another.
FINALISTS = 3


class Design(NamedTuple):
    signal: Signal
    room: Room | None = None  # where it was searched for, if it was
    remarks: tuple[str, ...] = ()


def design_site(site: Site, seed: int, progress: Progress) -> Design:
    """The plates for a surveyed site, rounded for the installer."""
    placing, meeting = stages(progress, sum(_usual_times(site)), 5)
    first, room = first_design(site, seed, placing)
    designs = [Design(meet_need(room, first, meeting), room)]
    # A search cannot see what a grazing ray takes off the level, but another may have no such ray.
    if site.count and _is_grazed(designs[0].signal):
        with suppress(Infeasible):
            first, room = first_design(site, seed + 1, unreported)
            designs.append(Design(meet_need(room, first, unreported), room))
    return max(designs, key=lambda design: _legal_first(design.signal))


def _is_grazed(signal: Signal) -> bool:
    """Whether the formula's error comes from the rays' angles, and not from the plates' size."""
    plates = signal.installation.plates
    least = SMALLEST_IN_WAVELENGTHS * signal.site.scene.wavelength
    return signal.formula_error_db > 0 and min(*plates.width, *plates.height) >= least


def _usual_times(site: Site) -> tuple[float, float]:
    return 3 if site.survey else 0.7, 5 if site.mount_range else 0


def first_design(site: Site, seed: int, progress: Progress) -> tuple[Signal, Room]:
    """One that settles the wall and the height."""
    walls, heights = stages(progress, *_usual_times(site))
    first, room = _at_any_height(site, seed, walls)
    if site.mount_range:
        # Heights differ by less than a rough design falls short, so a whole one tries them.
        first = refined(room, first, _first_count(site, room), heights)
        with suppress(Infeasible):
            other = at_best_height(first, site.mount_range, seed)
            first, room = max((first, room), other, key=lambda pair: _legal_first(pair[0]))
    return first, room


def _legal_first(signal: Signal) -> tuple[bool, tuple[bool, float, float]]:
    """The middle of a range of heights may lie above the wall."""
    return not broken_rules(signal.installation), signal.merit


def rough_design(site: Site, seed: int, progress: Progress) -> tuple[Signal, Room]:
    """On the best of the walls that the survey offers."""
    if site.survey is None or site.walls == "any":
        room = Facades(site, seed) if site.walls == "any" else Room(site, seed)
        progress(0.3 if site.survey else 0)
        return room.search(site, _first_count(site, room)), room
    options, found, failures = list(site.survey.options), [], []
    for rank, option in enumerate(options):
        progress(rank / len(options))
        room = Room(on_wall(site, option), seed)
        try:
            # Without a count, several plates show better what a wall can do.
            signal = room.search(room.site, min(site.count or 3, room.capacity))
        except Infeasible as error:
            failures.append(error)
            continue
        options[rank] = option._replace(designed=(len(signal.installation), signal.levels.downlink))
        found.append((signal, room))
    if not found:
        raise OneWallFails.because(f"wall: {failures[0]}", site.survey)
    signal, room = max(found, key=lambda pair: pair[0].merit)
    winner = replace(signal.site, survey=replace(site.survey, options=tuple(options)))
    return room.search(winner, _first_count(site, room), start=signal.installation), room


def _first_count(site: Site, room: Room) -> int:
    return 1 if site.largest else min(site.count or 1, room.capacity)


def _at_any_height(site: Site, seed: int, progress: Progress) -> tuple[Signal, Room]:
    try:
        return rough_design(site, seed, progress)
    except Infeasible:
        for height in (site.mount_range or ())[::-1]:
            with suppress(Infeasible):
                return rough_design(resurveyed(at_height_of(site, height)), seed, progress)
        raise


def resurveyed(site: Site) -> Site:
    return on_best_wall(site) if site.survey and site.walls == "one" else site


def at_best_height(signal: Signal, within: tuple[float, float], seed: int) -> tuple[Signal, Room]:
    """A rough design at the best height, of those where these plates do well with new tilts."""
    installation, (low, high) = signal.installation, within
    headroom = min(wall_tops(installation)) - signal.site.scene.plate.height / 2
    high = float(np.clip(headroom, low, high))
    heights = np.unique(np.clip(np.linspace(low, high, HEIGHTS).round(1), low, high))
    trials = (evaluate(_retilted(installation, height), FEW_SAMPLES) for height in heights.tolist())
    ranked = sorted(trials, key=merit_of, reverse=True)
    found, failures = [], []
    for trial in ranked[: 1 if signal.site.walls == "any" else FINALISTS]:
        try:
            found.append(_designed_from(trial.installation, seed))
        except Infeasible as error:
            failures.append(error)
    if not found:
        raise failures[0]
    return max(found, key=lambda pair: _legal_first(pair[0]))


def _designed_from(start: Installation, seed: int) -> tuple[Signal, Room]:
    if (site := start.site).survey:
        return rough_design(resurveyed(site), seed, unreported)
    room = Room(site, seed)
    return room.search(site, max(len(start), _first_count(site, room)), start=start), room


def _retilted(installation: Installation, height: float) -> Installation:
    """At another height, with each beam as far above or below the target's middle as it was."""
    old, plates = installation.site, installation.plates
    new = at_height_of(old, height)
    before, after = (
        mirror_aim(site.scene, plates.x, np.array(old.scene.target.center), plates.y)[1]
        for site in (old, new)
    )
    tilts = np.clip(plates.tilt + after - before, -1.5, 1.5) if old.rotate else plates.tilt
    rows = tuple(
        row._replace(layout=replace(row.layout, tilt=tilts[plates.track == index]))
        for index, row in enumerate(installation.rows)
    )
    return with_best_pointing(Installation(new, rows))
