"""The units that site files and tables may use, and what each is worth."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple, TypeAlias

Conversion: TypeAlias = Callable[[Decimal], Decimal]


class Measure(NamedTuple):
    """A kind of quantity. `units` turns each lower-case spelling into the base unit.

    The empty spelling, where there is one, is what a bare number means. `usual` is for messages.
    """

    name: str
    usual: tuple[str, ...]
    units: Mapping[str, Conversion]


def _times(factor: str, spellings: str) -> dict[str, Conversion]:
    return dict.fromkeys(spellings.split("|"), lambda value: value * Decimal(factor))


def _plus(decibels: str, spellings: str) -> dict[str, Conversion]:
    return dict.fromkeys(spellings.split("|"), lambda value: value + Decimal(decibels))


def _in_decibels(factor: str, spellings: str) -> dict[str, Conversion]:
    def convert(value: Decimal) -> Decimal:
        if value <= 0:
            raise ValueError("must be above 0, since its unit is not in decibels")
        return 10 * (value * Decimal(factor)).log10()

    return dict.fromkeys(spellings.split("|"), convert)


def _metres(prefix: str) -> str:
    return "|".join(prefix + word for word in ("metre", "metres", "meter", "meters"))


DIPOLE_DBI = "2.15"  # the gain of a half-wave dipole, from which dBd and ERP are counted

LENGTH = Measure(
    "length",
    ("m", "cm", "mm", "km", "in", "ft", "yd", "mi"),
    _times("1", f"|m|{_metres('')}")
    | _times("0.1", f"dm|{_metres('deci')}")
    | _times("0.01", f"cm|{_metres('centi')}")
    | _times("0.001", f"mm|{_metres('milli')}")
    | _times("1e-6", f"um|μm|{_metres('micro')}")
    | _times("1e3", f"km|{_metres('kilo')}")
    | _times("0.0254", "in|inch|inches|\"|''|″|”")
    | _times("0.3048", "ft|foot|feet|'|′|’")
    | _times("0.9144", "yd|yds|yard|yards")
    | _times("1609.344", "mi|mile|miles"),
)
FREQUENCY = Measure(
    "frequency",
    ("Hz", "kHz", "MHz", "GHz"),
    _times("1", "|hz|hertz")
    | _times("1e3", "khz|kilohertz")
    | _times("1e6", "mhz|megahertz")
    | _times("1e9", "ghz|gigahertz")
    | _times("1e12", "thz|terahertz"),
)
POWER = Measure(
    "power",
    ("dBm", "dBW", "mW", "W", "kW"),
    _plus("0", "dbm|dbmw|db(mw)")
    | _plus("30", "dbw|db(w)")
    | _plus("60", "dbk|dbkw")
    | _in_decibels("1e-12", "fw|femtowatt|femtowatts")
    | _in_decibels("1e-9", "pw|picowatt|picowatts")
    | _in_decibels("1e-6", "nw|nanowatt|nanowatts")
    | _in_decibels("1e-3", "uw|μw|microwatt|microwatts")
    | _in_decibels("1", "mw|milliwatt|milliwatts")
    | _in_decibels("1e3", "w|watt|watts")
    | _in_decibels("1e6", "kw|kilowatt|kilowatts"),
)
GAIN = Measure(
    "gain",
    ("dBi", "dBd", "linear"),
    _plus("0", "dbi|db|decibel|decibels")
    | _plus(DIPOLE_DBI, "dbd")
    | _in_decibels("1", "linear|lin|times|x|×"),
)
LOSS = Measure("loss", ("dB",), _plus("0", "db|decibel|decibels"))
ANGLE = Measure(
    "angle",
    ("deg", "rad"),
    _times("1", "|deg|degs|degree|degrees|°|º")
    | _times("57.29577951308232087679815481", "rad|radian|radians"),
)
RATE = Measure(
    "rate",
    ("Mbps", "kbps", "Gbps"),
    _times("1", "mbps|mbit/s|mbit")
    | _times("0.001", "kbps|kbit/s|kbit")
    | _times("1e3", "gbps|gbit/s|gbit"),
)
COUNT = Measure("count", (), _times("1", ""))

MEASURES = (LENGTH, FREQUENCY, POWER, GAIN, LOSS, ANGLE, RATE)
