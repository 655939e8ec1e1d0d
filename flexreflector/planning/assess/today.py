"""What the target gets without plates: as measured, as traced on a map, or off the bare wall."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...channel.response import frequency_response
from ...checks import Array
from ...coverage.aperture import aperture
from ...coverage.power import to_dbm
from ...model import link_power
from ...paths import Paths
from ...scene import SPEED_OF_LIGHT
from ...town.buildings import Town, at_height
from ...town.clearance import is_clear
from ...town.tracing import Traced, as_paths, trace
from ...waves.air import through_air
from ...waves.ground import SIDES
from ...waves.materials import GROUND, fresnel_gamma, permittivity
from ...waves.wall import mirror_point
from ..design.pointing import best_pointing
from ..evaluation import round_beam
from ..findings import BareWall, Levels, Today
from ..installation import outdoor_places
from ..need import band_of, levels_of, uplink_offset_db
from ..progress import Progress
from ..site import Site, geometry_of, pointing_deg, with_scene
from .mounts import for_user

ASSUMED_WALL = "concrete"
# Tracing takes time in proportion to its places. The wall's are cheap.
TRACED_PLACES, WALL_PLACES = 40, 400
# Pairs of a place and a step aside from it, which show its fading; and frequencies in the band.
SAMPLES, FREQUENCIES = 2000, 24
# In metres: where both antennas are taken to be on a map, if the site gives no heights.
USUAL_HEIGHT = 1.5


class Existing(NamedTuple):
    """The paths to some places, between isotropic antennas. Both are in the site's frame."""

    places: Array
    paths: Paths
    way: str


def existing_paths(site: Site, progress: Progress) -> Existing | None:
    """None if nothing is known of any: with no map, and no wall of a known kind."""
    if site.survey is None:
        if site.material in (None, "none"):
            return None
        places = outdoor_places(site, WALL_PLACES)
        return Existing(places, wall_paths(site, places), "off the bare wall")
    scene, wall, geometry = site.scene, site.wall, geometry_of(site)
    places, heights = outdoor_places(site, TRACED_PLACES), scene.heights
    tx = np.array([*geometry.tx, heights.tx if heights else USUAL_HEIGHT])
    ends = at_height(wall.to_site(places), heights.rx if heights else USUAL_HEIGHT)
    found = trace(
        geometry.town, tx, ends, scene.wavelength, ASSUMED_WALL, site.polarisation, progress
    )
    paths = through_air(as_paths(found, (len(places),), scene.wavelength))

    def turned(rays: Array) -> Array:
        return np.concatenate([wall.to_rail(rays[..., :2] + wall.start), rays[..., 2:]], axis=-1)

    paths = replace(paths, departure=turned(paths.departure), arrival=turned(paths.arrival))
    # A wall that the file describes may be one that the map lacks.
    if not site.survey.is_found and site.material not in (None, "none"):
        own = wall_paths(site, places)
        is_extra = np.abs(own.gain).max(axis=1) > 2 * np.abs(paths.gain).max(axis=1)
        paths += replace(own, gain=own.gain * is_extra[:, None])
    return Existing(places, paths, _main_way(geometry.town, found))


def wall_paths(site: Site, places: Array) -> Paths:
    """By the bare wall, which is an aperture too: one path for each way of meeting the ground.

    The phase is expanded about the wall's nearest spot to the mirror point, since a wall may be
    as long as its distance. An unknown height is taken as no limit.
    """
    scene, heights, k = site.scene, site.scene.heights, 2 * np.pi / site.scene.wavelength
    tx_side, rx_side = np.transpose(SIDES if heights else SIDES[:1])
    top = site.wall_height or 1e4
    low, high = np.array(
        [(0, 0, 0 if heights else -top / 2), (site.wall.length, 0, top if heights else top / 2)]
    )
    tx = np.stack(np.broadcast_arrays(*scene.tx, tx_side * (heights.tx if heights else 0)), axis=-1)
    rx_height = rx_side * (heights.rx if heights else 0)
    rx = np.stack(np.broadcast_arrays(places[:, :1], places[:, 1:], rx_height), axis=-1)
    spot = np.clip(tx + (rx - tx) * tx[:, 1:2] / (tx[:, 1:2] + rx[..., 1:2]), low, high)
    dt, dr = (np.linalg.norm(end - spot, axis=-1, keepdims=True) for end in (tx, rx))
    incoming, outgoing = (spot - tx) / dt, (rx - spot) / dr
    # Along x and along z: the slope and the curvature of the path, and the wall's middle.
    s = (outgoing - incoming)[..., ::2]
    c = ((1 - incoming**2) / dt + (1 - outgoing**2) / dr)[..., ::2]
    sides, middle = (high - low)[::2], ((low + high) / 2 - spot)[..., ::2]
    factors = aperture(k * (s - c * middle) * sides / 2, k * c * sides**2 / 8)
    area = (sides * factors * np.exp(1j * k * (s * middle - c * middle**2 / 2))).prod(axis=-1)
    dt, dr, is_vertical = dt[..., 0], dr[..., 0], site.polarisation == "vertical"
    cosine = np.abs(incoming[..., 1] - outgoing[..., 1]) / 2
    # A vertical field lies across the wall's plane of incidence, and within the ground's.
    wall = fresnel_gamma(permittivity(scene.wavelength, site.material or ASSUMED_WALL), cosine)
    gain = (
        wall[not is_vertical] * area * cosine * np.exp(-1j * k * (dt + dr)) / (4 * np.pi * dt * dr)
    )
    for side, ray in [(tx_side, incoming), (rx_side, outgoing)]:
        bounce = fresnel_gamma(permittivity(scene.wavelength, GROUND), np.abs(ray[..., 2]))[
            is_vertical
        ]
        gain = gain * np.where(side < 0, bounce, 1)
    if site.survey:
        geometry, at = geometry_of(site), spot.reshape(-1, 3)
        for end in np.broadcast_arrays(tx, rx):
            ends = [
                np.column_stack([site.wall.to_site(p[:, :2]), np.abs(p[:, 2])])
                for p in (at, end.reshape(-1, 3))
            ]
            gain = gain * is_clear(geometry.town, *ends).reshape(gain.shape)
    incoming[..., 2] *= tx_side
    outgoing[..., 2] *= rx_side
    return through_air(
        Paths(gain, (dt + dr) / SPEED_OF_LIGHT, incoming, -outgoing, scene.wavelength)
    )


def with_antennas(site: Site, paths: Paths) -> Paths:
    """With gains in √W. Each receiver's beam faces its strongest path."""
    antenna = site.scene.tx_antenna
    gain = paths.gain * np.sqrt(
        link_power(site.scene) * (antenna.gain(paths.departure) if antenna else 1)
    )
    if beam := site.radio.rx_beamwidth_deg:
        axes = paths.arrival[np.arange(len(gain)), np.abs(gain).argmax(axis=1), None]
        gain = gain * np.sqrt(round_beam(beam, axes, paths.arrival))
    return replace(paths, gain=gain)


def pointed_for(site: Site, existing: Existing) -> Site:
    """With the antenna pointed for the existing paths, as far as the file leaves that open."""
    return best_pointing(site, existing.paths.departure, np.abs(existing.paths.gain) ** 2, 0.05)


def todays_level(site: Site, existing: Existing | None) -> Today:
    if (measured := site.measured_dbm) is not None:
        return Today("measured", Levels(measured, measured + uplink_offset_db(site)))
    if existing is None:
        return Today("unknown", Levels(np.nan, np.nan))
    site = pointed_for(site, existing)
    paths, random = with_antennas(site, existing.paths), np.random.default_rng(0)
    # A step aside changes the phases between paths, but not that between a path and its bounce.
    steps = random.normal(0, 1, (SAMPLES // len(existing.places) + 1, *existing.places.shape))
    turns = 2 * np.pi * 30 * np.einsum("spi,pki->spk", steps, paths.arrival[..., :2])
    teeth = (np.arange(FREQUENCIES) + random.random(FREQUENCIES)) / FREQUENCIES
    offsets = (teeth - 0.5) * band_of(site)
    fields = frequency_response(replace(paths, gain=paths.gain * np.exp(1j * turns)), offsets)
    levels = levels_of(site, np.abs(fields.reshape(-1, FREQUENCIES)) ** 2)
    pointing = pointing_deg(site) if site.radio.may_point else None
    return Today("map" if site.survey else "wall", levels, existing.way, pointing)


def bare_wall(site: Site) -> BareWall:
    """What the wall behind one row of plates gives the places whose mirror point it holds."""
    material, places = site.material or ASSUMED_WALL, outdoor_places(site, WALL_PLACES)
    along, height = mirror_point(site.scene, places)
    held = (along >= 0) & (along <= site.wall.length) & (height <= (site.wall_height or np.inf))
    ends = [for_user(site.wall, (x, 0)) for x in (0, site.wall.length)]
    if material == "none" or not held.any():
        return BareWall(0.0, -np.inf, material, np.nan, *ends)
    wide = with_scene(site, tx_antenna=None) if site.radio.may_point else site
    watts = np.abs(with_antennas(wide, wall_paths(site, places[held])).gain.sum(axis=1)) ** 2
    least = float(to_dbm(watts[watts > 0].min())) if watts.any() else -np.inf
    needed = float(height[held].max()) if site.scene.heights else np.nan
    return BareWall(np.count_nonzero(watts) / len(places), least, material, needed, *ends)


def _main_way(town: Town, found: list[Traced]) -> str:
    """How the strongest path comes to most places."""
    strongest: dict[int, tuple[float, Traced, int]] = {}
    for part in found:
        for row, (place, gain) in enumerate(zip(part.place.tolist(), part.gain, strict=True)):
            if abs(gain) > strongest.get(place, (0,))[0]:
                strongest[place] = abs(gain), part, row
    ways = []
    for _, part, row in strongest.values():
        walls = [corner for corner in part.corners[row, 1:-1] if corner[2] > 1e-6]
        if part.is_diffracted or not walls:
            ways.append("round corners or over roofs" if walls else "straight from the transmitter")
        else:
            name = town.buildings[int(town.tree.nearest(shapely.Point(walls[0][:2])))].name
            ways.append(f'off the bare wall of "{name}"' if name else "off a bare wall")
    return max(sorted(set(ways)), key=ways.count, default="")
