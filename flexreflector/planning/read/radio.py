"""The site file's radios and antenna, with a doubt about every level that no radio has."""

import math
from typing import Literal, NamedTuple

from ... import checks, link
from ...channel.simulator import BANDWIDTH
from ...checks import Pair
from ...scene import NARROWEST_BAND, SPEED_OF_LIGHT
from ...waves.materials import Polarisation
from ..site import SPHERE, Radio, beam_of_gain
from .document import Values
from .keys import usual
from .quantities import quantity
from .units import ANGLE, DIPOLE_DBI

FREQUENCIES = (30e6, 999e9)
# From a nanowatt to ten kilowatts. Beyond these, a slip of unit or sign is likelier than not.
USUAL_DBM = (-60, 70)
USUAL_RADIATED_DBM = 90
IMPOSSIBLE_DBM = 120  # a gigawatt
LARGEST_GAIN_DBI = 60  # a dish some 400 wavelengths across
WIFI_BANDS = (2.4e9, 2.5e9), (4.9e9, 7.125e9)
UPLINK_DBM = {"wifi": 15.0, "cellular": 23.0}  # what a laptop and a phone usually send
MARGIN_DB = 3.0
ROUNDING_DB = 3  # by which a data sheet's gain may pass what its beam allows


class RadioSection(NamedTuple):
    """`tx_power_dbm` is what reaches the antenna, and `rx_gain_dbi` is net of the cable."""

    wavelength: float
    bandwidth: float
    tx_power_dbm: float
    tx_gain_dbi: float
    rx_gain_dbi: float
    polarisation: Polarisation
    radio: Radio
    assumed: tuple[str, ...]
    notes: list[str]


def read_radio(values: Values) -> RadioSection:
    wavelength, notes = _wavelength(values), list[str]()
    tx_gain, rx_gain = (_gain(values, f"radio.{end}_gain", notes) for end in ("tx", "rx"))
    tx_loss, rx_loss = (_loss(values, f"radio.{end}_loss") for end in ("tx", "rx"))
    bandwidth, is_radiated = _bandwidth(values, wavelength), "radio.tx_power" not in values
    fed = _power(values, notes) - (tx_gain if is_radiated else tx_loss)
    standard = _standard(values, wavelength, bandwidth)
    sensitivity = values.within("radio.rx_sensitivity", -170, -10, "dBm")
    if (figure := values.within("radio.noise_figure", 0, 40, "dB")) is None:
        figure = link.NOISE_FIGURE_DB
        if sensitivity and standard != "other":  # a guess must not overrule what the file says
            floor = link.noise_dbm(bandwidth, noise_figure_db=0) + link.LEAST_SNR_DB[standard]
            figure = min(max(math.floor(10 * (sensitivity - floor)) / 10, 0), figure)
    uplink = values.within("radio.uplink_power", *USUAL_DBM, "dBm")
    margin = values.within("radio.margin", 0, 60, "dB")
    radio = Radio(
        standard=standard,
        noise_figure_db=figure,
        uplink_power_dbm=UPLINK_DBM.get(standard, fed + tx_loss) if uplink is None else uplink,
        margin_db=MARGIN_DB if margin is None else margin,
        required_mbps=values.within("radio.required", 0.001, 1e5, "Mbit/s"),
        rx_sensitivity_dbm=sensitivity,
        tx_loss_db=tx_loss,
        rx_loss_db=rx_loss,
        is_radiated=is_radiated,
        is_gain_unknown=is_radiated and "radio.tx_gain" not in values,
        beamwidth_deg=_beamwidth(values, tx_gain),
        rx_beamwidth_deg=beam_of_gain(rx_gain),
        bearing_deg=values.within("transmitter.bearing", -360, 360, "degrees"),
        downtilt_deg=values.within("transmitter.downtilt", -90, 90, "degrees"),
    )
    if radio.required_mbps and standard == "other":
        raise ValueError(
            f'{values["radio.required"].key}: rates are known only for standard = "wifi" and '
            '"cellular"; name one, or give the level that the rate needs as required_dbm under '
            "[plates]"
        )
    return RadioSection(
        wavelength=wavelength,
        bandwidth=bandwidth,
        tx_power_dbm=fed,
        tx_gain_dbi=tx_gain,
        rx_gain_dbi=rx_gain - rx_loss,
        polarisation=_polarisation(values),
        radio=radio,
        assumed=_assumed(values, radio),
        notes=notes,
    )


def _assumed(values: Values, radio: Radio) -> tuple[str, ...]:
    stems = ["standard", "bandwidth", "noise_figure", "uplink_power", "margin"]
    if radio.standard != "other":
        stems.append("rx_sensitivity")
    keys = [f"radio.{usual('radio', stem)}" for stem in stems if f"radio.{stem}" not in values]
    if radio.beamwidth_deg and "transmitter.beamwidth" not in values:
        keys.append("transmitter.beamwidth_deg")
    return tuple(keys)


def _standard(
    values: Values, wavelength: float, bandwidth: float
) -> Literal["wifi", "cellular", "other"]:
    if "radio.standard" in values:
        word = values.word("radio.standard", "wifi", "wi-fi", "cellular", "other")
        return "other" if word == "other" else "cellular" if word == "cellular" else "wifi"
    # A wavelength of 12.5 cm is 2.398 GHz, and is meant as 2.4.
    frequency = round(SPEED_OF_LIGHT / wavelength, -7)
    if any(low <= frequency <= high for low, high in WIFI_BANDS):
        return "wifi"
    return "other" if "radio.rx_sensitivity" in values or bandwidth < 1e6 else "cellular"


def _beamwidth(values: Values, gain_dbi: float) -> Pair | None:
    if "transmitter.beamwidth" not in values:
        if width := beam_of_gain(gain_dbi):
            return width, width
        for aim in ("transmitter.bearing", "transmitter.downtilt"):
            if aim in values:
                raise ValueError(
                    f"{values[aim].key}: points a beam, but none is given; add beamwidth_deg "
                    "under [transmitter]"
                )
        return None
    key, given, unit = values["transmitter.beamwidth"]
    parts = given if isinstance(given, list) else [given]
    widths = [quantity(key, part, ANGLE, unit) for part in parts]
    if len(widths) not in (1, 2) or not all(0.1 <= width <= 360 for width in widths):
        raise ValueError(
            f"{key}: give the beam's full width at half power, from 0.1 to 360 degrees, as one "
            "figure or as [horizontal, vertical]"
        )
    across, up = widths[0], widths[-1]
    # The solid angle of a band round the equator, which is h v while the beam is narrow.
    square_degrees = across * math.degrees(2 * math.sin(math.radians(min(up, 180)) / 2))
    if gain_dbi > (most := 10 * math.log10(SPHERE / square_degrees)) + ROUNDING_DB:
        raise ValueError(
            f"{values['radio.tx_gain'].key} and {key}: a beam of {across:g} by {up:g} degrees has "
            f"about {most:.0f} dBi at most, not {gain_dbi:g}; take both from the data sheet, and "
            "give the beam as [horizontal, vertical]"
        )
    return across, up


def _wavelength(values: Values) -> float:
    key = values.one_of("radio.frequency", "radio.wavelength")
    if key == "radio.frequency":
        wavelength = SPEED_OF_LIGHT / max(values.number(key), 1)
        example = '"2.4 GHz" or "2400 MHz"'
    else:
        wavelength, example = values.number(key), '"12.5 cm"'
    if not SPEED_OF_LIGHT / FREQUENCIES[1] <= wavelength <= SPEED_OF_LIGHT / FREQUENCIES[0]:
        raise ValueError(
            f"{values[key].key}: {values[key].value!r} is not a radio wave from 30 MHz (10 m) to "
            f"999 GHz (0.3 mm); write it with its unit, as in {example}"
        )
    return wavelength


def _bandwidth(values: Values, wavelength: float) -> float:
    if "radio.bandwidth" not in values:
        return BANDWIDTH
    frequency = SPEED_OF_LIGHT / wavelength
    hertz, (key, given, _) = values.number("radio.bandwidth"), values["radio.bandwidth"]
    if not NARROWEST_BAND <= hertz < frequency:
        raise ValueError(
            f"{key}: {given!r} is {hertz:g} Hz, which is no channel at {frequency / 1e9:.4g} GHz; "
            'write the channel\'s width with its unit, as in "20 MHz"'
        )
    return hertz


def _power(values: Values, notes: list[str]) -> float:
    key = values.one_of("radio.tx_power", "radio.eirp", "radio.erp")
    dbm, written = values.number(key), values[key].key
    stem = key.removeprefix("radio.")
    question = f"if milliwatts were meant, write {stem}_mw = {dbm:g}"
    if dbm != values[key].value and values[key].unit != "dbm":
        question = "check the number and its unit"
    if dbm > IMPOSSIBLE_DBM:
        raise ValueError(f"{written}: no transmitter has {dbm:g} dBm; {question}")
    if dbm > (USUAL_DBM[1] if key == "radio.tx_power" else USUAL_RADIATED_DBM):
        notes.append(f"{written}: {dbm:g} dBm is {10 ** (dbm / 10 - 6):,.0f} kW; {question}")
    elif dbm < USUAL_DBM[0]:
        notes.append(
            f"{written}: {dbm:g} dBm is a level that a receiver gets, not one that a transmitter "
            "sends; check its sign and its unit"
        )
    return checks.decibels(written, dbm) + (float(DIPOLE_DBI) if key == "radio.erp" else 0)


def _gain(values: Values, key: str, notes: list[str]) -> float:
    if key not in values:
        return 0.0
    written = values[key].key
    if (dbi := checks.decibels(written, values.number(key))) > LARGEST_GAIN_DBI:
        notes.append(
            f"{written}: hardly any antenna has {dbi:g} dBi; if a plain ratio was meant, "
            f"write {key.removeprefix('radio.')}_linear"
        )
    return dbi


def _loss(values: Values, key: str) -> float:
    if key not in values:
        return 0.0
    if (db := checks.decibels(values[key].key, values.number(key))) < 0:
        raise ValueError(
            f"{values[key].key}: a loss is subtracted, so {db:g} dB would be a gain; "
            f"for a loss of {-db:g} dB write {-db:g}"
        )
    return db


def _polarisation(values: Values) -> Polarisation:
    if "radio.polarisation" not in values:
        return "vertical"
    word = values.word("radio.polarisation", "vertical", "horizontal", "v", "h")
    return "vertical" if word.startswith("v") else "horizontal"
