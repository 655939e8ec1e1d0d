"""A plan as one self-contained page."""

import math

from ..findings import Findings, Handover
from . import pictures, sheet
from .phrases import Block, Table, place
from .templates import rendered


def as_html(found: Findings, more: Handover, *, with_details: bool = False) -> str:
    sections = sheet.sections(found, with_details=with_details)
    shown = {"Link": [pictures.plan_view(found, more), *pictures.power_maps(found, more)]}
    if sheet.shows_plates(found, with_details=with_details):
        shown["Mounting"] = pictures.elevations(found)
        sections["Acceptance test"] = _acceptance_test(found, more)
    return rendered(
        "report.html",
        name=found.site.name,
        decision=found.verdict.decision,
        sections=sections,
        opening=sheet.OPENING,
        pictures=shown,
    )


def _acceptance_test(found: Findings, more: Handover) -> Block:
    if not more.readings:
        return ["None can be given, since the plates serve no part of the target."]
    rows = []
    for number, reading in enumerate(more.readings, start=1):
        row = {"step": str(number), "place": place(found.site, reading.place)}
        if any(other.plate for other in more.readings):
            row["plate"] = str(reading.plate or "all")
        if any(math.isfinite(other.before_dbm) for other in more.readings):
            is_known = math.isfinite(reading.before_dbm)
            row["before (dBm)"] = f"{reading.before_dbm:.0f}" if is_known else "-"
        row["expected (dBm)"] = f"{reading.expected_dbm:.0f}"
        rows.append(row | {"pass mark (dBm)": f"{math.floor(reading.pass_dbm)}"})
    text = "Read the power in the channel with the planned receiver, at its planned height. "
    if more.walk:
        text += (
            f"At each place, numbered on the map, walk a circle {2 * more.walk:g} m across, and "
            "average the power, not the decibels. "
        )
    if "plate" in rows[0]:
        text += "Where a step names a plate, read that one with the others turned away. "
    text += (
        "The job passes if every mark is reached, as at least 95 % of correct installations do. "
        "The marks count the plates alone, so read each place before they go up too: a reading "
        "that passes without them proves nothing."
    )
    return [Table.of(rows), text]
