"""The site file's keys, and what to say about one that is not among them.

A key is a stem, perhaps followed by a unit: `tx_power_dbm` and `tx_power_mw` are one key.
"""

import difflib

from .units import ANGLE, FREQUENCY, GAIN, LENGTH, LOSS, MEASURES, POWER, RATE, Measure

_MAP_FILE: dict[str, Measure | None] = {"file": None, "feature": None}
SECTIONS: dict[str, dict[str, Measure | None]] = {
    "map": {
        **dict.fromkeys(["buildings", "crs", "layer", "height_field", "height_unit"]),
        "default_height": LENGTH,
    },
    "radio": {
        "frequency": FREQUENCY,
        "wavelength": LENGTH,
        "bandwidth": FREQUENCY,
        "tx_power": POWER,
        "eirp": POWER,
        "erp": POWER,
        "tx_gain": GAIN,
        "rx_gain": GAIN,
        "tx_loss": LOSS,
        "rx_loss": LOSS,
        "polarisation": None,
        "standard": None,
        "noise_figure": LOSS,
        "rx_sensitivity": POWER,
        "uplink_power": POWER,
        "required": RATE,
        "margin": LOSS,
    },
    "transmitter": {
        **dict.fromkeys(["position", "height"], LENGTH),
        **dict.fromkeys(["beamwidth", "bearing", "downtilt"], ANGLE),
        **_MAP_FILE,
    },
    "wall": {"start": LENGTH, "end": LENGTH, "height": LENGTH, "material": None, **_MAP_FILE},
    "target": {
        **dict.fromkeys(["corners", "point", "center", "size", "height"], LENGTH),
        "measured": POWER,
        **_MAP_FILE,
    },
    "plates": {
        **dict.fromkeys(["width", "height", "largest", "mount_height"], LENGTH),
        **dict.fromkeys(["count", "bend", "rotate", "walls"]),
        "required": POWER,
        "aim_error": ANGLE,
    },
}
TOP = ["format", "name"]

OTHER_SPELLINGS = {
    "polarization": "polarisation",
    "centre": "center",
    "tx_eirp": "eirp",
    "tx_erp": "erp",
    **{
        f"{end}_{name}": f"{end}_{'gain' if 'gain' in name else 'loss'}"
        for end in ("tx", "rx")
        for name in ("cable_loss", "feeder_loss", "line_loss", "losses", "antenna_gain")
    },
}

# Keys that mean the same wherever they are written, so that moving one is safe advice.
# A width, a height or a position is that of its section, and is never sent to another.
_MOVABLE = {
    **{stem: f"radio.{stem}" for stem in SECTIONS["radio"]},
    **{stem: f"plates.{stem}" for stem in ("count", "largest", "bend", "rotate", "walls")},
    **{stem: f"transmitter.{stem}" for stem in ("beamwidth", "downtilt")},
    **{stem: f"map.{stem}" for stem in SECTIONS["map"]},
    "required": "plates.required",
    "aim_error": "plates.aim_error",
    "measured": "target.measured",
    "freq": "radio.frequency",
    "tx_height": "transmitter.height",
    "rx_height": "target.height",
    "wall_height": "wall.height",
    "sensitivity": "radio.rx_sensitivity",
}
_MEANT = {
    "plates.required": "radio.required",  # a rate is the radio's, and a level the plates'
    "target.rate": "radio.required",
    "radio.rate": "radio.required",
    "radio.power": "radio.tx_power",
    "transmitter.power": "radio.tx_power",
    "transmitter.gain": "radio.tx_gain",
    "transmitter.loss": "radio.tx_loss",
    "transmitter.cable_loss": "radio.tx_loss",
    "transmitter.mount_height": "transmitter.height",
    "transmitter.point": "transmitter.position",
    "transmitter.center": "transmitter.position",
    "target.gain": "radio.rx_gain",
    "target.loss": "radio.rx_loss",
    "target.cable_loss": "radio.rx_loss",
    "target.mount_height": "target.height",
    "target.position": "target.point",
    "wall.mount_height": "plates.mount_height",
}


def resolve(section: str, key: str) -> tuple[str, str]:
    """The stem and the unit of a key, which `quantities.words` has tidied."""
    stem, unit = _split(key)
    stems = SECTIONS[section]
    if stem in stems and _fits(stems[stem], unit):
        return stem, unit
    raise unknown(section, key)


def usual(section: str, stem: str) -> str:
    """The key as the manual writes it: with its unit, unless that is metres or hertz."""
    measure = SECTIONS[section][stem]
    if measure is None or ("" in measure.units and measure is not ANGLE):
        return stem
    return f"{stem}_{measure.usual[0].lower()}"


def unknown(section: str, key: str) -> ValueError:
    """The error for a key, or with no `section` for a name at the top of the file.

    A hint keeps the unit that was written, and the thing that was meant.
    """
    key = key[:100]
    full_key, (stem, unit) = f"{section}.{key}".lstrip("."), _split(key)
    stems = SECTIONS.get(section, {})
    if key in TOP:
        return ValueError(f"{full_key}: the file's {key} goes at the top, before any section")
    meant = _MEANT.get(f"{section}.{stem}") or _MOVABLE.get(stem)
    if not meant and (near := _misspelt(stem, [*stems] if section else [*TOP, *SECTIONS])):
        meant = f"{section}.{near}"
    home, _, name = (meant or "").partition(".")
    if name and _fits(SECTIONS.get(home, {}).get(name), unit):
        name = f"{name}_{unit}".rstrip("_")
        if home == section or not home:
            return ValueError(f'{full_key!r} is not a known key; did you mean "{name}"?')
        remedy = "move it" if name == key else f"write it as {name}"
        return ValueError(f"{full_key}: is in the wrong place; {remedy} under [{home}]")
    for known, measure in stems.items():
        if measure and key.startswith(f"{known}_") and "_" not in (rest := key[len(known) + 1 :]):
            return ValueError(
                f'{full_key}: "{rest}" is not a unit of {measure.name}; '
                f"give the value in one of: {', '.join(measure.usual)}"
            )
    allowed = [usual(section, stem) for stem in stems] if section else [*TOP, *SECTIONS]
    return ValueError(f"{full_key!r} is not a known key; use one of: {', '.join(allowed)}")


def _split(key: str) -> tuple[str, str]:
    stem, _, unit = key.rpartition("_")
    if not stem or not any(unit in measure.units for measure in MEASURES):
        stem, unit = key, ""
    return OTHER_SPELLINGS.get(stem, stem), unit


def _fits(measure: Measure | None, unit: str) -> bool:
    return not unit or (measure is not None and unit in measure.units)


def _misspelt(stem: str, known: list[str]) -> str:
    """A slip of the keyboard only. The first letter is all that parts rx from tx."""
    alike = [name for name in known if name[:1] == stem[:1]]
    return "".join(difflib.get_close_matches(stem, alike, n=1, cutoff=0.8))
