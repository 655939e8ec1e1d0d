"""The walls that stretches of facade make, and how much each of them promises."""

import numpy as np
import shapely

from ...checks import Array
from ...town.buildings import at_height
from ...town.facades import Geometry
from ..globe import DECIMALS, Globe
from ..site import Option, Site, Wall, whole_rail


def on_facade(geometry: Geometry, wall: Wall) -> Option:
    """A wall that stands before a facade, with its building's name and its least height."""
    rail = whole_rail(wall, geometry.plate.width)
    behind = wall.to_site(
        np.column_stack([np.linspace(*rail, 21), np.full(21, geometry.standoff + 0.1)])
    )
    _, hosts = geometry.town.tree.query(shapely.points(behind), "dwithin", 0.05)
    town, middle = geometry.town, geometry.heights.plates
    if not len(hosts := hosts[town.has_wall(middle, middle)[hosts]]):
        return Option(wall, rail)
    name = town.buildings[hosts[len(hosts) // 2]].name
    return Option(wall, rail, name, float(town.eaves[hosts].min()))


def recorded_wall(ends: Array, globe: Globe | None) -> Wall:
    """With its ends on the digits that the table records, so that `check` finds the same wall."""
    ends = globe.to_ground(globe.to_lon_lat(ends).round(DECIMALS)) if globe else ends.round(3)
    return Wall(tuple(ends[0].tolist()), tuple(ends[1].tolist()), 1, globe)


def rough_worst_case(site: Site, geometry: Geometry, ends: Array) -> Array:
    """A rough worst case for each stretch, up to a common factor.

    It is what an aimed plate gives the worst corner, shared among the beams that the target needs.
    """
    wavelength, heights = site.scene.wavelength, geometry.heights
    places = ends[:, :1] + np.linspace(0, 1, 9)[:, None] * np.diff(ends, axis=1)
    corners = shapely.get_coordinates(geometry.target.minimum_rotated_rectangle)
    to_tx = ((geometry.tx - places) @ [1, 1j])[..., None]
    to_rx = (corners - places[:, :, None]) @ [1, 1j]
    turn = np.angle(to_rx / to_tx)
    drop = np.arctan2(heights.plates - heights.rx, np.abs(to_rx))
    facing = np.cos(turn / 2)
    across = np.ptp(turn, axis=-1) * facing.mean(axis=-1) * geometry.plate.width / wavelength
    down = np.ptp(drop, axis=-1) * geometry.plate.height / wavelength
    power = (
        (facing / np.abs(to_tx * to_rx)).min(axis=-1) ** 2 / np.hypot(1, across) / np.hypot(1, down)
    )
    if not geometry.rotate:  # a flat plate must also stand near the mirror point
        along = (np.diff(ends, axis=1) @ [1, 1j])[..., None]
        miss = np.abs(np.cos(np.angle(to_tx / along)) + np.cos(np.angle(to_rx / along))).min(
            axis=-1
        )
        power /= 1 + (np.pi * miss * geometry.plate.width / wavelength) ** 2
    if antenna := site.scene.tx_antenna:
        rays = site.wall.to_rail(places) - site.scene.tx
        power *= antenna.gain(at_height(rays, heights.plates - heights.tx))
    return np.asarray(power.max(axis=1))
