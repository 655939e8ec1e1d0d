"""What the workshop and the installer get: tables and notes, for the eye and for a spreadsheet."""

import csv
import io
import math
from decimal import Decimal

from ...checks import Pair
from ...scene import curvature_of
from ..findings import Facade, Findings, Mount
from .phrases import Block, Table, counted, length, letter, place, unit_of

# A column that is new goes last in the CSV file, so that the others keep their places.
SHAPE = ("width_m", "plate_height_m", "sag_m")
ALWAYS = Mount._fields[: Mount._fields.index("aim_height_m") + 1]
FINEST_MIRROR_DEG = 0.1  # a hand mirror's glass and backing are no truer


def workshop(found: Findings) -> Block:
    """One row for each shape."""
    alike: dict[tuple[float, float, float], list[str]] = {}
    for number, plate in enumerate(found.plates, start=1):
        alike.setdefault((plate.width_m, plate.plate_height_m, plate.sag_m), []).append(str(number))
    is_bent, rows = any(sag for *_, sag in alike), []
    for (width, height, sag), numbers in alike.items():
        row = {
            "plate": f"1 to {numbers[-1]}"
            if len(alike) == 1 and numbers[1:]
            else ", ".join(numbers),
            "width (mm)": f"{1000 * width:.0f}",
            "height (mm)": f"{1000 * height:.0f}",
        }
        if is_bent:
            row["sag (mm)"] = f"{round(1000 * sag, 2):g}"
            row["radius (m)"] = f"{1 / abs(curvature_of(width, sag)):.4g}" if sag else "flat"
        rows.append(row)
    text = "Cut from solid sheet metal, and keep "
    if is_bent:
        text = (
            "Cut from solid sheet metal to these sizes, then roll across the width only. The sag "
            "is how far the middle stands in front of the upright edges, towards the transmitter; "
            "a negative one is a hollow. Keep "
        )
    text += (
        f"each face {'to its shape' if is_bent else 'flat'} within {length(found.care.shape)} "
        f"(rms). A bracket must bear {math.ceil(found.care.wind_force)} N, from a gust of "
        f"{found.care.gust:g} m/s, and hold its aim in everyday winds: have it designed to the "
        "local code."
    )
    return [Table.of(rows), text]


def left_out(found: Findings) -> Block:
    if not found.left_out:
        return []
    return [
        f"The site file allows {counted(len(found.plates) + found.left_out, 'plate')}, and the "
        f"plan uses {len(found.plates)}: more would lower the level, or find no place."
    ]


def mounting(found: Findings) -> Block:
    site, (places, angles), rows = found.site, found.decimals, []
    is_tilted = any(plate.tilt_deg for plate in found.plates)
    for number, plate in enumerate(found.plates, start=1):
        row = {"plate": str(number)}
        if plate.facade:
            row["wall"] = letter(int(plate.facade))
        row["along (m)"] = f"{plate.along_wall_m:z.{places}f}"
        row["turn (deg)"] = f"{plate.turn_deg:z.{angles}f}"
        if is_tilted:
            way = "down" if plate.tilt_deg > 0 else "up  " if plate.tilt_deg < 0 else "    "
            row["tilt (deg)"] = f"{abs(plate.tilt_deg):.{angles}f} {way}"
        row["facing (deg)"] = f"{round(plate.bearing_deg, angles) % 360:.{angles}f}"
        rows.append(row)
    text = "Each plate pivots about the middle of its face"
    if site.scene.heights:
        text += f", {site.scene.heights.plates:g} m above the ground"
    text += (
        ". Measure along from the wall's start, and turn anticlockwise as seen from above, to the "
        f"bearing under facing, which is clockwise from {'true ' if site.wall.globe else ''}north"
        f"{'; then tilt the face' if is_tilted else ''}."
    )
    walls = [_wall(found, *numbered) for numbered in enumerate(found.facades, start=1)]
    return [Table.of(rows), text, *walls, _standoff(found), _ends(found)]


def _wall(found: Findings, number: int, facade: Facade) -> str:
    name = f"Wall {letter(number)}" if found.site.walls == "any" else "The wall"
    if facade.building:
        name += f', on "{facade.building[:40]}",'
    start, end = (place(found.site, point, 2) for point in facade.ends)
    side = "left" if facade.starts_on_left else "right"
    text = f"{name} starts at {start}, on the {side} as you face it, and ends at {end}."
    if (offset := facade.corner_offset) is None:
        return text
    if abs(offset) < 0.005:
        return f"{text} It starts level with a corner of the building."
    side = "right" if offset > 0 else "left"
    return f"{text} It starts {abs(offset):.2f} m to the {side} of the building's nearest corner."


def _standoff(found: Findings) -> str:
    care, behind = found.care, math.ceil(100 * found.care.room_behind) / 100
    if care.standoff:
        return (
            f"Those places are on the line of the pivots, which stands {care.standoff:.2f} m out "
            f"from the building's face. The plates reach {behind:.2f} m behind it."
        )
    return (
        f"The pivots stand on the line between those two places, and the plates reach "
        f"{behind:.2f} m behind it. If the wall's face is nearer than that, move the line out in "
        "the site file and plan again, since the aims depend on it."
    )


def _ends(found: Findings) -> str:
    """Every aim hangs on these."""
    site, first, heights = found.site, found.plates[0], found.site.scene.heights
    ground = site.wall.to_site(site.scene.tx)
    tx = site.wall.globe.to_lon_lat(ground)[::-1] if site.wall.globe else ground
    text = f"The transmitter is at {place(site, (tx[0], tx[1]), 2)}"
    if heights:
        text += f", {heights.tx:g} m up, and reception is planned at {heights.rx:g} m up"
    if first.antenna_bearing_deg is not None and first.antenna_downtilt_deg is not None:
        tilt = first.antenna_downtilt_deg
        text += (
            f". Point its antenna to a bearing of {first.antenna_bearing_deg:g} deg, "
            f"{abs(tilt):g} deg {'up' if tilt < 0 else 'down'} from level"
        )
    return f"{text}."


def aiming(found: Findings) -> Block:
    """How well to aim, and how to get there."""
    care, site, rows = found.care, found.site, []
    for facade in found.facades:
        for number, tape in zip(facade.plates, facade.aims, strict=True):
            plate = found.plates[number - 1]
            aim = (plate.aim_lat, plate.aim_lon) if site.wall.globe else (plate.aim_x, plate.aim_y)
            if tape and aim[0] is not None and aim[1] is not None:
                row = {"plate": str(number), "aim point": place(site, (aim[0], aim[1]), 2)}
                row |= _by_tape(found, facade, tape)
                rows.append(row | {"up (m)": f"{plate.aim_height_m:z.2f}"})
    sentences = [
        f"The level is quoted for errors in each turn and tilt of {care.aim_deg:.2g} deg, as a "
        "standard deviation."
    ]
    if rows:
        sentences.append(
            "Hold a mirror flat on the middle of the plate, and move the plate until a helper at "
            "its aim point sees the transmitter in the mirror; a lamp at the antenna helps."
        )
        if site.survey and site.survey.is_found:
            has_corners = all(facade.corner_offset is not None for facade in found.facades)
            other = "" if has_corners else " (where none is named, from the wall's start)"
            sentences.append(
                f"Tape to the right, as you face the wall, from the corner named above{other}; "
                "then square out from the building's face."
            )
        else:
            sentences.append("Tape along from the wall's start, then square out from the pivots.")
        sentences.append(
            f"Up is from the {'ground' if site.scene.heights else 'level of the plates'}."
        )
    if care.is_peaked:
        sentences.append(
            "Then peak each plate on a meter at the receiver, with any others turned away: find "
            "the two turns at which the reading is 3 dB under its best, and set the plate midway. "
            "Do the same for the tilt, and mark both settings."
        )
    elif care.aim_deg < FINEST_MIRROR_DEG:
        sentences.append("A mirror is too coarse for the last step: finish with a theodolite.")
    return [Table.of(rows), " ".join(sentences)] if rows else [" ".join(sentences)]


def _by_tape(found: Findings, facade: Facade, tape: Pair) -> dict[str, str]:
    (along, out), way = tape, "along"
    if (survey := found.site.survey) and survey.is_found:
        along = (facade.corner_offset or 0) + (along if facade.starts_on_left else -along)
        way = "right"
    return {f"{way} (m)": f"{along:z.2f}", "out (m)": f"{out + found.care.standoff:.2f}"}


def coordinates(found: Findings) -> Table:
    """Each plate's centre, to check against a survey."""
    unit = unit_of(found.site)
    headings = {"x": f"x east ({unit})", "y": f"y north ({unit})"}
    if found.site.wall.globe:
        headings |= {"lat": "latitude", "lon": "longitude"}
    return Table.of(
        {"plate": str(number)} | {text: _cell(found, plate, key) for key, text in headings.items()}
        for number, plate in enumerate(found.plates, start=1)
    )


def _cell(found: Findings, plate: Mount, name: str) -> str:
    if (value := getattr(plate, name)) is None:
        return ""
    digits = max(found.decimals[1], 2) if name.endswith("_deg") else max(found.decimals[0], 3)
    if name.startswith("aim_"):
        digits = 2
    if name.endswith(("lat", "lon")) or (
        unit_of(found.site) == "deg" and name.endswith(("x", "y"))
    ):
        # The wall's ends keep every digit, since `check` measures from them.
        digits = 9 if name.startswith("wall_") else 7 if name.startswith("aim_") else 8
    digits = {"facade": 0, "width_m": 3, "plate_height_m": 3, "sag_m": 5}.get(name, digits)
    value = round(value, digits)
    return f"{value % 360 if name.endswith('bearing_deg') else value:z.{digits}f}"


def as_csv(found: Findings) -> str:
    # Without the apostrophe a spreadsheet would run "=..." and turn "3/4" into a date.
    name = found.site.name if found.site.name[:1].isalpha() else f"'{found.site.name}"
    used = {*ALWAYS, *(column for plate in found.plates for column in plate.columns)}
    names = sorted((column for column in Mount._fields if column in used), key=SHAPE.__contains__)
    csv.writer(text := io.StringIO()).writerow(["site", "plate", *names])
    for number, plate in enumerate(found.plates, start=1):
        cells = [_cell(found, plate, column) for column in names]
        csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerow(
            [name, number, *(Decimal(cell) if cell else "" for cell in cells)]
        )
    # Excel needs the byte-order mark to recognise UTF-8.
    return ("" if name.isascii() else "\ufeff") + text.getvalue()
