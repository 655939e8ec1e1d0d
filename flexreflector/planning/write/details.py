"""What a proof or a map adds to a plan, and what stands behind `--details`."""

import math

from ..findings import Findings, Guess, Surroundings
from .phrases import Block, Table, counted, dbm, letter, percent, place, series, unit_of

# More guessed heights than this would crowd the short sheet, so the rest go to its details.
FEW = 6


def proof(found: Findings) -> dict[str, str]:
    """Rounding never flatters the floor or tightens the bound."""
    if (proved := found.proof) is None:
        return {}
    (east, north), unit = proved.worst_location, unit_of(found.site)
    digits = 7 if unit == "deg" else 2
    rows = {
        "Worst mean power": f"{dbm(proved.worst_dbm, 2)} ({proved.combine}), at x = "
        f"{east:z.{digits}f} {unit}, y = {north:z.{digits}f} {unit}. It is for exact aim in free "
        "space, so it is no level to quote",
        "Proven floor": "none; the worst power is the least that was found",
    }
    if math.isfinite(proved.guaranteed_dbm):
        rows["Proven floor"] = dbm(proved.guaranteed_dbm, 2)
    if math.isfinite(proved.bound_dbm):
        rows["Upper bound"] = (
            f"{math.ceil(100 * proved.bound_dbm) / 100:.2f} dBm for "
            f"{counted(len(found.plates), 'such plate')} on this wall, at this height"
        )
    return rows


def figures(found: Findings) -> dict[str, str]:
    rows = {
        "Mean power": f"{dbm(found.expected_95_dbm)} at 95 % of places, with exact aim, no "
        "fading and no ground",
        "Reach": f"{percent(found.served_share)} of the outdoor target",
        "Noise": f"{found.budget.noise_dbm:.1f} dBm",
        "Delays": f"{found.delay_spread * 1e9:.0f} ns from the first arrival to the last",
    }
    if math.isfinite(found.guard):
        rows["Delays"] += f", and a guard interval of {found.guard * 1e9:.0f} ns"
    if found.wall.share:
        rows["Bare wall"] = (
            f"as smooth {found.wall.material} it mirrors the transmitter into "
            f"{percent(found.wall.share)} of the target. The least mean power there: "
            f"{dbm(found.wall.worst_dbm)}"
        )
    return rows


def map_record(found: Findings, *, is_whole: bool) -> Block:
    """What was read and passed over, the guesses to check, and whose data it is."""
    if (around := found.surroundings) is None:
        return []
    record, default = around.record, around.record.default_height
    kinds = {
        "with a height": record.counts["height"],
        "with only storeys": record.counts["levels"],
        f"taken as {default:g} m" if default else "of unknown height": record.counts["neither"],
    }
    text = f"The map has {counted(sum(kinds.values()), 'building')} near the site"
    if known := [f"{number} {kind}" for kind, number in kinds.items() if number]:
        text += f": {series(known)}"
    if passed := [f"{number} {kind}" for kind, number in record.passed_over.items() if number]:
        text += f". Passed over: {series(passed)}"
    if around.direct_share:
        text += f". {percent(around.direct_share).capitalize()} of the target sees the transmitter"
    if guesses := around.guesses if is_whole else around.guesses[:FEW]:
        names = [_guess(found, guess) for guess in guesses]
        if more := len(around.guesses) - len(guesses):
            names.append(f"{more} more under --details")
        text += f". Check these heights on site: {'; '.join(names)}"
    return [f"{text}. {record.credit}." if record.credit else f"{text}."]


def _guess(found: Findings, guess: Guess) -> str:
    name = f'"{guess.building[:40]}"' if guess.building else "the building"
    role = "carries plates" if guess.carries_plates else "under a ray"
    return f"{name} at {place(found.site, guess.place, 0)} ({guess.height_m:g} m, {role})"


def walls_considered(around: Surroundings | None) -> Block:
    if around is None or not around.walls:
        return []
    rows = []
    for number, wall in enumerate(around.walls, start=1):
        name, level = wall.building or "-", wall.level_95_dbm
        rows.append(
            {
                "wall": f"* {letter(number)}" if wall.chosen else letter(number),
                "building": name if len(name) <= 19 else f"{name[:16]}...",
                "length (m)": f"{wall.length_m:.1f}",
                "faces (deg)": f"{round(wall.bearing_deg) % 360}",
                "rough design": "not tried" if level is None else dbm(level, 0),
            }
        )
    text = (
        f"Stretches of wall that see both the transmitter and all of the target: "
        f"{around.stretches}. These are the best, and the plates are on the one marked *."
    )
    return [Table.of(rows), text]
