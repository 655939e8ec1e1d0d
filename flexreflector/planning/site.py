"""A site in the user's coordinates, and the wall that ties them to the rail's."""

from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..antenna import Antenna
from ..checks import Array, Pair
from ..link import Standard
from ..scene import Layout, Plate, Scene
from ..targets import Point, Polygon, Target, shape
from ..town.buildings import Town, parts_of
from ..town.facades import Geometry
from ..waves.materials import Polarisation
from .globe import Globe

SPHERE = 41_253  # square degrees: a beam of h by v degrees has a gain of about SPHERE / (h v)
OMNI_DBI = 6  # up to this gain an antenna may be the same all round


@dataclass(frozen=True)
class Wall:
    """`handed` is +1 if the transmitter is on the right, looking from start to end, else −1.

    The ends, like all site coordinates, are metres on the ground. `globe` ties them to the earth.
    """

    start: Pair
    end: Pair
    handed: int = 1
    globe: Globe | None = None

    @property
    def length(self) -> float:
        return round(float(np.hypot(*self._snapped(self.end))), 6)

    @property
    def _axes(self) -> Array:
        """Unit vectors along the wall and into it."""
        east, north = self._snapped(self.end) / np.hypot(*self._snapped(self.end))
        return np.array([(east, north), (-north * self.handed, east * self.handed)])

    def _snapped(self, points: ArrayLike) -> Array:
        # Survey coordinates carry rounding noise, which would send the search another way.
        return np.asarray(np.subtract(points, self.start).round(8), dtype=float)

    def to_rail(self, points: ArrayLike) -> Array:
        return (self._snapped(points) @ self._axes.T).round(6) + 0.0

    def to_site(self, points: ArrayLike) -> Array:
        return np.asarray(np.asarray(points) @ self._axes + self.start)

    def to_user(self, points: ArrayLike) -> Array:
        """Points of the rail's frame in the coordinates that the site file uses."""
        ground = self.to_site(points)
        return self.globe.to_user(ground) if self.globe else ground

    def to_compass(self, angle: ArrayLike) -> Array:
        """A direction anticlockwise from the rail's +y, as degrees clockwise from the site's y."""
        east, north = self._axes[1]
        return np.asarray(np.degrees(np.arctan2(east, north) - self.handed * np.asarray(angle)))

    def from_compass(self, degrees: ArrayLike) -> Array:
        """The inverse of `to_compass`, from −π to π."""
        turn = self.handed * (self.to_compass(0) - np.asarray(degrees))
        return np.asarray(np.radians((turn + 180) % 360 - 180))

    def bearing_deg(self, omega: Array, x: ArrayLike = 0) -> Array:
        """The compass bearing of each plate's face: clockwise from north, true on the globe."""
        faces = np.column_stack([np.sin(omega), -np.cos(omega)]) @ self._axes
        if self.globe:
            along = np.broadcast_to(x, len(faces))[:, None]
            return self.globe.bearing_deg(self.to_site(along * (1, 0)), faces)
        return np.asarray(np.degrees(np.arctan2(*faces.T)) % 360)


class Option(NamedTuple):
    """A stretch on which the plates could stand, and the building behind it."""

    wall: Wall
    rail: Pair
    building: str = ""
    height: float | None = None
    designed: tuple[int, float] | None = None  # the plates and the worst dBm of a design on it


class MapRecord(NamedTuple):
    """What was made of a map file."""

    counts: dict[str, int]  # the buildings with a "height", with only "levels", and with "neither"
    passed_over: dict[str, int]  # features that are no obstacle, by a plural noun for their kind
    default_height: float | None = None  # what the site file gives those with neither
    credit: str = ""  # whose data it is
    numeric_fields: tuple[str, ...] = ()

    def missing_heights(self) -> list[str]:
        """A clause on the buildings that have no height, and how to give them one."""
        if not self.counts["neither"] or self.default_height:
            return []
        fields = ", ".join(self.numeric_fields[:20])
        keys = "default_height (the map has no numeric field)"
        if fields:
            keys = f"height_field (the map's numeric fields are: {fields}) or default_height"
        return [
            f"the map gives no height or building:levels for {self.counts['neither']} of its "
            f"{sum(self.counts.values())} buildings, and such a building blocks at any height and "
            f"carries no plates; under [map] give {keys}"
        ]


@dataclass(frozen=True, eq=False)
class Survey:
    """The buildings round a site, and once it is surveyed, the walls that they offer.

    `is_found` says that the file names no wall, and `height_is_fixed` that the site's wall height
    holds on every stretch: the file gives it, or the roof behind a named wall does.
    `stretches`, shape (n, 2, 2), are all that see both ends, and `options` the best few in order.
    """

    town: Town
    record: MapRecord
    is_found: bool
    height_is_fixed: bool
    stretches: Array = field(default_factory=lambda: np.zeros((0, 2, 2)))
    options: tuple[Option, ...] = ()


class Radio(NamedTuple):
    """What a `Scene` has no place for. Where the file is silent, these hold what is assumed."""

    standard: Standard | Literal["other"]
    noise_figure_db: float
    uplink_power_dbm: float
    margin_db: float
    required_mbps: float | None = None
    rx_sensitivity_dbm: float | None = None  # else the standard's, which "other" does not have
    tx_loss_db: float = 0.0  # the scene's power is net of this, and its receiver's gain of the next
    rx_loss_db: float = 0.0
    is_radiated: bool = False  # the file gives its power as an EIRP or an ERP
    is_gain_unknown: bool = False  # and no gain with it, so that the scene has 0 dBi
    beamwidth_deg: Pair | None = None  # stated, or implied by the gain, as the next always is
    rx_beamwidth_deg: float | None = None
    bearing_deg: float | None = None
    downtilt_deg: float | None = None

    @property
    def may_point(self) -> bool:
        """Whether the antenna has a beam, and the file leaves some of its aim to the plan."""
        return bool(self.beamwidth_deg) and None in (self.bearing_deg, self.downtilt_deg)


@dataclass(frozen=True)
class Site:
    """A site file's contents. Get one from `read_site` or `parse_site`.

    `name`, `count`, `required_dbm`, `measured_dbm`, `largest`, `bend`, `rotate`, `polarisation`,
    `walls`, and the wall's `material` and `wall_height` are as in the file, with None for what is
    unknown or not asked. `aim_error` is in radians, and `mount_range` is the range of heights, if
    the file gives one. `assumed` names the absent keys for which a usual value was taken, and
    `notes` holds a sentence for each doubt about the file.

    `scene` is the site as the rest of the package sees it: x runs along the wall from its start.
    With `largest`, that is its plate. With buildings and no wall, the site is on the best-ranked
    facade. With `walls="any"`, its wall is only a line to the north of both ends, to fix the axes.
    """

    name: str
    scene: Scene
    count: int | None
    required_dbm: float | None
    rotate: bool
    wall: Wall
    _: KW_ONLY
    material: str | None = None
    wall_height: float | None = None
    polarisation: Polarisation = "vertical"
    notes: tuple[str, ...] = field(default=(), compare=False)
    survey: Survey | None = field(default=None, compare=False, repr=False)
    radio: Radio = field(repr=False)
    walls: Literal["one", "any"] = "one"
    mount_range: Pair | None = None
    largest: Plate | None = None
    bend: bool = False
    aim_error: float | None = None
    measured_dbm: float | None = None
    assumed: tuple[str, ...] = field(default=(), compare=False)


class Part(NamedTuple):
    """The plates on one facade. The site's target is the part of the whole that they see."""

    site: Site
    layout: Layout


def with_scene(site: Site, **changes: Any) -> Site:
    return replace(site, scene=replace(site.scene, **changes))


def at_height_of(site: Site, height: float) -> Site:
    """With the plates at this height. A site that gives no heights stays as it is."""
    heights = site.scene.heights
    return with_scene(site, heights=replace(heights, plates=height)) if heights else site


def beam_of_gain(dbi: float) -> float | None:
    """The width in degrees of the round beam that has this gain, to the digits of a sheet."""
    if dbi <= OMNI_DBI:
        return None
    return max(float(f"{np.sqrt(SPHERE / 10 ** (dbi / 10)):.2g}"), 0.1)


def with_gain_behind_eirp(site: Site, dbi: float) -> Site:
    """The same radiated power from an antenna of this gain, which only the uplink feels."""
    radio, more = site.radio, dbi - site.scene.tx_gain_dbi
    if radio.standard == "other" and "radio.uplink_power_dbm" in site.assumed:
        radio = radio._replace(uplink_power_dbm=radio.uplink_power_dbm - more)
    power = site.scene.tx_power_dbm - more
    return with_scene(replace(site, radio=radio), tx_power_dbm=power, tx_gain_dbi=dbi)


def with_antenna(site: Site, bearing_deg: float, downtilt_deg: float) -> Site:
    """The site with the file's beam pointed this way. The bearing is clockwise from north."""
    across, up = np.radians(site.radio.beamwidth_deg or ()).tolist()
    bearing, downtilt = float(site.wall.from_compass(bearing_deg)), np.radians(downtilt_deg)
    antenna = Antenna(beamwidth=(across, up), bearing=bearing, downtilt=downtilt)
    return with_scene(site, tx_antenna=antenna)


def pointing_deg(site: Site) -> Pair | None:
    """The antenna's compass bearing and its downtilt, if it has a beam."""
    if (antenna := site.scene.tx_antenna) is None:
        return None
    bearing = round(float(site.wall.to_compass(antenna.bearing)), 6) % 360
    return bearing, round(float(np.degrees(antenna.downtilt)), 6) + 0.0


def on_wall(site: Site, option: Option, area: Any = None) -> Site:
    """The same transmitter and plates on another wall. A ground `area` replaces the target."""
    old, new, scene = site.wall, option.wall, site.scene
    if new != old or area is not None:
        pieces, _ = parts_of(np.array([geometry_of(site).target if area is None else area]))
        rings = (shapely.get_coordinates(getattr(piece, "exterior", piece)) for piece in pieces)
        target: Any = [target_of(new.to_rail(ring)) for ring in rings]
        if antenna := scene.tx_antenna:
            bearing = float(new.from_compass(old.to_compass(antenna.bearing)))
            antenna = replace(antenna, bearing=bearing)
        tx = tuple(new.to_rail(old.to_site(scene.tx)))
        scene = replace(scene, tx=tx, target=target, tx_antenna=antenna)
    is_fixed = site.survey is not None and site.survey.height_is_fixed
    height = site.wall_height if is_fixed else option.height
    return replace(site, wall=new, scene=replace(scene, rail=option.rail), wall_height=height)


def datum_line(points: Array, width: float, globe: Globe | None) -> Wall:
    """A stand-in for a wall that is yet to be found: it runs east, to the north of the points."""
    (west, _), (east, north) = np.floor(points.min(axis=0)), np.ceil(points.max(axis=0)) + 1
    return Wall((float(west), float(north)), (float(east + 2 * width), float(north)), 1, globe)


def target_of(corners: Array) -> Target:
    return Point(*corners[0]) if len(corners) == 1 else Polygon(Polygon(corners).corners)


def whole_rail(wall: Wall, width: float) -> Pair:
    return width / 2, wall.length - width / 2


def geometry_of(site: Site) -> Geometry:
    """The site in ground metres. Without a map, its town is empty."""
    scene, town = site.scene, site.survey.town if site.survey else Town([])
    east, north = site.wall.to_site(scene.tx).tolist()
    target = shapely.transform(shape(scene.target), site.wall.to_site)
    return Geometry(town, (east, north), target, scene.heights, scene.plate, site.rotate)
