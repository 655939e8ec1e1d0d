"""What is known of a finished plan. `assess` fills these in, and `write` only words and draws them.

A level is an effective power, for 95 % of places and mountings, unless it is called a mean power.
It is −inf where nothing arrives, and NaN where the figure is unknown or does not apply.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from ..checks import Array, Combine, Pair
from .site import MapRecord, Site

Decision: TypeAlias = Literal["build", "served", "link_fails", "illegal", "undecided"]
Method: TypeAlias = Literal["optimize", "paper", "check"]


class Mount(NamedTuple):
    """One plate's row of the mounting table. The fields are its columns; None leaves one out."""

    along_wall_m: float
    x: float
    y: float
    turn_deg: float
    bearing_deg: float
    tilt_deg: float
    height_m: float
    width_m: float
    plate_height_m: float
    sag_m: float  # how far its middle stands before its edges
    aim_x: float | None = None
    aim_y: float | None = None
    aim_height_m: float | None = None
    lat: float | None = None
    lon: float | None = None
    aim_lat: float | None = None
    aim_lon: float | None = None
    wall_start_lat: float | None = None
    wall_start_lon: float | None = None
    wall_end_lat: float | None = None
    wall_end_lon: float | None = None
    wall_start_x: float | None = None
    wall_start_y: float | None = None
    wall_end_x: float | None = None
    wall_end_y: float | None = None
    facade: float | None = None
    antenna_bearing_deg: float | None = None
    antenna_downtilt_deg: float | None = None

    @property
    def columns(self) -> dict[str, float]:
        return {name: value for name, value in self._asdict().items() if value is not None}


class Facade(NamedTuple):
    """A wall that carries plates. `ends` are as the site file would write them."""

    building: str
    ends: tuple[Pair, Pair]
    corner_offset: float | None  # metres right of the building's nearest corner, as one faces it
    length: float
    top: float | None
    starts_on_left: bool
    plates: range  # their numbers
    aims: tuple[Pair | None, ...]  # each one's aim point: metres along the pivots' line, and out


class Levels(NamedTuple):
    """What each end receives, in dBm."""

    downlink: float
    uplink: float


class Need(NamedTuple):
    """The levels to reach, with the margin included. They are NaN if the radio is unknown."""

    downlink_dbm: float
    uplink_dbm: float
    key: str  # what sets the first: "required_dbm", "required_mbps" or "margin_db"


class Budget(NamedTuple):
    """The link, term by term. The margins are over the sensitivity."""

    standard: str
    bandwidth: float
    tx_power_dbm: float
    tx_loss_db: float
    tx_gain_dbi: float
    path_loss_db: float  # all the rest: by way of the plates, fading and errors of aim included
    rx_gain_dbi: float
    rx_loss_db: float
    level_95_dbm: float
    noise_dbm: float
    sensitivity_dbm: float
    margin_db: float
    uplink_power_dbm: float
    uplink_margin_db: float
    rate_mbps: float  # NaN for an unknown radio, and where echoes outlast the guard interval
    uplink_rate_mbps: float

    @property
    def least_margin_db(self) -> float:
        return min(self.margin_db, self.uplink_margin_db)


class Today(NamedTuple):
    """What the target gets without plates. A bare "wall" is only one way, so more may arrive."""

    source: Literal["measured", "map", "wall", "unknown"]
    levels: Levels
    way: str = ""  # by a map, how most of it comes: "off a bare wall"
    pointing_deg: Pair | None = None  # the antenna's for it, if the file leaves that open


class End(NamedTuple):
    """One end of what is unknown, and what follows there for the same plates."""

    case: str  # it follows "if": "it is 3 m tall"
    decision: Decision
    level_95_dbm: float
    today_dbm: float


class Unknown(NamedTuple):
    """The one thing to find out. With `ends`, any one of the `keys` settles it; else all do."""

    what: str  # it follows "find out": "the gain of the transmitter's antenna"
    keys: tuple[str, ...]  # of the site file: "radio.tx_gain_dbi"
    ends: tuple[End, ...] = ()


class Verdict(NamedTuple):
    """`short_db` is how far the plates fall short of the need each way; under 0 if they meet it.

    With "link_fails", `cause` says why: over 5 % of the target is "unserved", the "delays" outlast
    the guard interval, or the level is too "weak". With "illegal", `broken` names the rules.
    """

    decision: Decision
    short_db: Levels
    cause: Literal["unserved", "delays", "weak"] | None
    broken: tuple[str, ...]
    unknown: Unknown | None  # with "undecided"
    served_from_dbm: float  # a downlink that measures this much today meets the need both ways


class Remedy(NamedTuple):
    """A changed installation, evaluated. A plan that works may have one: a better shape."""

    change: str  # a noun phrase: "3 plates", "a channel of 20 MHz"
    keys: dict[str, Any]  # to set in the site file before planning again: {"plates.count": 3}
    level_95_dbm: float
    least_margin_db: float
    meets_need: bool


class Care(NamedTuple):
    """What the workshop and the installer must keep to, for the level to hold."""

    aim_deg: float  # the standard deviation of turn and of tilt for which the level is quoted
    is_peaked: bool  # there is one receiver, so each plate is peaked on a meter there
    shape: float  # how true each surface must be: metres, rms
    standoff: float  # metres from a map's facade to the pivots; 0 if the file gives their line
    room_behind: float  # how far the plates reach behind that line, in metres
    gust: float  # m/s
    wind_force: float  # newtons on the largest plate, in that gust


class Proof(NamedTuple):
    """The worst mean power, in free space. On several facades it is sampled, and not proven."""

    combine: Combine
    worst_dbm: float
    worst_location: Pair
    guaranteed_dbm: float
    bound_dbm: float


class BareWall(NamedTuple):
    """The least mean power, and the height needed, for the `share` of the target in its mirror."""

    share: float
    worst_dbm: float
    material: str
    height_needed_m: float
    start: Pair
    end: Pair


class Stretch(NamedTuple):
    """One of the walls that were considered. The last two are a rough design's, if one was made."""

    chosen: bool
    building: str | None
    start: Pair
    end: Pair
    length_m: float
    bearing_deg: float
    plates: int | None
    level_95_dbm: float | None


class Guess(NamedTuple):
    """A building whose height was guessed, and on which the plan depends."""

    building: str
    place: Pair
    height_m: float
    carries_plates: bool  # or else a ray passes over it


class Surroundings(NamedTuple):
    record: MapRecord
    direct_share: float
    stretches: int
    walls: tuple[Stretch, ...]
    guesses: tuple[Guess, ...]


@dataclass(frozen=True, eq=False)
class Findings:
    """`site` holds the whole target. Places are in the user's own coordinates."""

    site: Site
    method: Method
    verdict: Verdict
    need: Need
    budget: Budget
    today: Today
    remedies: tuple[Remedy, ...]
    warnings: tuple[str, ...]  # the broken rules come first
    plates: tuple[Mount, ...]
    left_out: int  # of the file's count, because they would do harm or find no place
    facades: tuple[Facade, ...]
    decimals: tuple[int, int]  # of a metre and of a degree
    care: Care
    expected_95_dbm: float  # the mean power at 95 % of places, with exact aim and no ground
    served_share: float
    delay_spread: float  # seconds from the first arrival to the last that matters
    guard: float  # the standard's guard interval in seconds; inf for an unknown radio
    feels_rain: bool  # the path is long enough, and the frequency high enough
    proof: Proof | None  # only with `combine`, or the paper's method
    wall: BareWall
    surroundings: Surroundings | None


class Drawn(NamedTuple):
    """The plan as shapes in ground metres, for a picture or a map."""

    tx: Pair
    target: Any
    walls: Array  # shape (walls, 2, 2)
    plates: Array  # each one's two edges, shape (plates, 2, 2)
    aims: Array  # shape (plates, 2); NaN for a plate with no aim point
    unserved: Any


class Band(NamedTuple):
    """The part of the target between two levels. The lowest band has no `min_dbm`."""

    area: Any
    min_dbm: int | None
    max_dbm: int
    rank: float  # from 0 for the weakest to 1 for the strongest


class Reading(NamedTuple):
    """One step of the acceptance test. The levels are mean powers in the band, as a meter shows."""

    place: Pair
    ground: Pair
    plate: int | None  # the number of the plate that is read alone, with the others turned away
    before_dbm: float
    expected_dbm: float
    pass_dbm: float


class Handover(NamedTuple):
    """What only the report needs. It takes a second more, so it is found on demand.

    At least 95 % of correct installations reach the marks of all the `readings`.
    """

    drawn: Drawn
    frame: Any  # the box that the plan view shows
    shadow: Any  # the part of it that cannot see the transmitter
    extent: tuple[float, float, float, float]  # of the two maps: west, east, south, north
    before_dbm: Array  # mean powers, in rows from south to north; NaN outside the target
    after_dbm: Array
    readings: tuple[Reading, ...]
    walk: float  # the radius in metres of a circle over which each is averaged; 0 for one receiver
