"""The paths that a town has by itself: reflections by images, and diffraction by the UTD."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from .. import checks
from ..checks import Array
from ..paths import Complex, Paths, vectors
from ..scene import SPEED_OF_LIGHT, WAVELENGTHS
from ..waves.air import through_air
from ..waves.materials import POLARISATIONS, WALLS, Polarisation
from .buildings import Index, Town
from .clearance import is_clear
from .launching import sightings
from .propagation import path_gains
from .proposing import Proposals, proposed, turning_points
from .surfaces import Surfaces
from .walls import HAIR, in_the_open

# Rays from the transmitter, and from each place. More find narrower gaps between buildings.
TX_RAYS, RX_RAYS = 7200, 720
# Places and proposals that are handled at once. More save little time, and cost memory.
PLACES_AT_ONCE, PROPOSALS_AT_ONCE = 10, 50_000
# A path with less than this share of the power already found at its place is left out (−40 dB).
NEGLIGIBLE = 1e-4
# Paths that differ by less than half a wavelength, and by this many radians at each end, are one.
SAME_WAY = 0.15


class Traced(NamedTuple):
    place: Index
    gain: Complex
    corners: Array  # shape (n, interactions + 2, 3), from the transmitter to the place
    is_diffracted: bool

    @property
    def lengths(self) -> Array:
        return np.asarray(np.linalg.norm(np.diff(self.corners, axis=1), axis=2).sum(axis=1))

    @property
    def directions(self) -> Array:
        """Unit vectors along the path from each of its ends, shape (n, 2, 3)."""
        legs = self.corners[:, [1, -2]] - self.corners[:, [0, -1]]
        return np.asarray(legs / np.linalg.norm(legs, axis=2, keepdims=True))


def paths(
    town: Town,
    tx: ArrayLike,
    points: ArrayLike,
    wavelength: float,
    *,
    material: str = "concrete",
    polarisation: Polarisation = "vertical",
    air: bool = False,
) -> Paths:
    """The paths between two isotropic antennas among buildings, with no plates.

    A path has up to three interactions. Each is a reflection at a facade, a roof or the ground,
    except that one may be a diffraction: at a corner or an eave, over two eaves of one roof, or
    round both corners of one wall. A diffracted wave within half a wavelength of a stronger path
    that goes the same way is added to it, so that powers can be summed even at a shadow's edge.

    The walls are those of the union of the outlines. Bulges, steps and gaps under 0.45 m are taken
    for a map's errors. Walls are smooth and thick, and the ground is medium dry. So this is an
    estimate: it leaves out scattering by rough walls, windows, trees and vehicles, all that passes
    through a building, and paths that bend at two buildings.

    Only buildings within 250 m of the line between the ends are traced, and of those the nearest,
    up to 1500 sides. Paths 40 dB below the sum at their place may be left out.

    Parameters
    ----------
    town : Town
    tx : array, shape (3,)
        The transmitter's x, y and height, in metres. It must be outdoors.
    points : array, shape (..., 3)
        The same for each receiver. One that is indoors gets no path.
    wavelength : float
        In metres.
    material : str
        Of all the buildings, as for `waves.wall_power`.
    polarisation : "vertical" or "horizontal"
        That of both antennas.
    air : bool
        Whether each path loses what the air absorbs along it, as at 60 GHz.

    Returns
    -------
    Paths
        With gains of shape (..., paths), strongest first. A place with fewer paths than another
        has gains of 0 for the rest.

    Examples
    --------
    >>> block = town.Town([([(40, -10), (60, -10), (60, 30), (40, 30)], 15)])
    >>> p = town.paths(block, (0, -20, 6), (80, 15, 1.5), wavelength_of(3.5e9))
    >>> print(f"{10 * np.log10(np.sum(abs(p.gain) ** 2)):.0f} dB")
    -125 dB
    """
    source, places = _checked_ends(town, tx, points, wavelength)
    checks.choice("material", material, *WALLS)
    checks.choice("polarisation", polarisation, *POLARISATIONS)
    found = trace(town, source, places.reshape(-1, 3), wavelength, material, polarisation)
    in_vacuum = as_paths(found, places.shape[:-1], wavelength)
    return through_air(in_vacuum) if air else in_vacuum


def trace(
    town: Town,
    tx: Array,
    places: Array,
    wavelength: float,
    material: str,
    polarisation: str,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Traced]:
    """The paths of one pattern after another, each with the points at which it turns."""
    if town.around(tx[None])[0] >= 0:
        return []
    surfaces = Surfaces(town, np.vstack([tx, places]))
    outdoors = np.flatnonzero(town.around(places) < 0)
    (tx,), places = in_the_open(surfaces.town, tx[None]), in_the_open(surfaces.town, places)
    lit, power = sightings(surfaces, tx[None], TX_RAYS), np.zeros(len(places))
    found = []
    for start in range(0, len(outdoors), PLACES_AT_ONCE):
        progress(start / len(outdoors))
        group = outdoors[start : start + PLACES_AT_ONCE]
        seen, parts = sightings(surfaces, places[group], RX_RAYS), []
        for proposals in proposed(surfaces, lit, seen, tx, places[group]):
            for low in range(0, len(proposals.place), PROPOSALS_AT_ONCE):
                some = proposals.where(slice(low, low + PROPOSALS_AT_ONCE))
                some, corners = turning_points(surfaces, some, tx, places[group])
                if not len(place := group[some.place]):
                    continue
                gain = path_gains(surfaces, corners, some, wavelength, material, polarisation)
                kept = np.flatnonzero(np.abs(gain) ** 2 > NEGLIGIBLE * power[place])
                kept = kept[_unobstructed(surfaces, some.where(kept), corners[kept])]
                np.add.at(power, place[kept], np.abs(gain[kept]) ** 2)
                parts.append(Traced(place[kept], gain[kept], corners[kept], bool(some.edge_turns)))
        found += _merged(parts, wavelength)
    return found


def _unobstructed(surfaces: Surfaces, proposals: Proposals, corners: Array) -> Index:
    """The paths whose legs are all clear, and whose edges are true ones."""
    kept, edges = np.arange(len(corners)), proposals.edge_turns
    for leg in reversed(range(corners.shape[1] - 1)):
        ends = corners[kept, leg : leg + 2]
        if leg in edges[1:]:  # it grazes a face, which must not count as in its way
            ends = ends + HAIR * surfaces.crossing(proposals.edge[kept]).normal[:, None]
        kept = kept[is_clear(surfaces.town, ends[:, 0], ends[:, 1])]
    for turn, edge in zip(edges, proposals.edge.T, strict=True):
        kept = kept[surfaces.is_exposed(corners[kept, turn + 1], edge[kept])]
    if surfaces.sites.buildings:
        for leg in range(corners.shape[1] - 1):
            kept = kept[is_clear(surfaces.sites, corners[kept, leg], corners[kept, leg + 1])]
    return kept


def _merged(parts: list[Traced], wavelength: float) -> list[Traced]:
    """Each path once, with the diffracted waves that cannot be told from it added in.

    Near a shadow's edge a ray and the edge's wave largely cancel, so their powers must not add.
    """
    if not parts:
        return []
    sizes = [len(part.place) for part in parts]
    gain = np.concatenate([part.gain for part in parts])
    marks = [
        [2 * part.place, 2 * part.lengths / wavelength, part.directions.reshape(-1, 6) / SAME_WAY]
        for part in parts
    ]
    order = np.argsort(-np.abs(gain), kind="stable")
    table = np.vstack([np.column_stack(columns) for columns in marks])[order]
    stronger, weaker = KDTree(table).query_pairs(1, p=np.inf, output_type="ndarray").T
    gaps = np.abs(table[stronger] - table[weaker]).max(axis=1)
    turns = np.repeat([part.corners.shape[1] for part in parts], sizes)[order]
    is_diffracted = np.repeat([part.is_diffracted for part in parts], sizes)[order]
    # A path by way of a joint, or of parts that overlap, was found once for each.
    is_alike = (turns[stronger] == turns[weaker]) & (
        is_diffracted[stronger] == is_diffracted[weaker]
    )
    gain[order[weaker[is_alike & (gaps < 1e-5)]]] = 0
    pairs = np.argsort(-gaps)  # of several hosts the nearest is written last, and stays
    pairs, host = pairs[is_diffracted[weaker[pairs]]], np.arange(len(gain))
    host[weaker[pairs]] = stronger[pairs]
    while (host[host] != host).any():
        host = host[host]
    total = np.zeros_like(gain)
    np.add.at(total, order[host], gain[order])
    return [
        Traced(part.place[own != 0], own[own != 0], part.corners[own != 0], part.is_diffracted)
        for part, own in zip(parts, np.split(total, np.cumsum(sizes)[:-1]), strict=True)
    ]


def as_paths(found: list[Traced], shape: tuple[int, ...], wavelength: float) -> Paths:
    place = np.concatenate([np.zeros(0, int), *(part.place for part in found)])
    gain = np.concatenate([np.zeros(0), *(part.gain for part in found)])
    order = np.lexsort([-np.abs(gain), place])
    place = place[order]
    rank = np.arange(len(place)) - np.searchsorted(place, place)

    def padded(values: list[np.ndarray], *last: int) -> np.ndarray:
        joined = np.concatenate([np.zeros((0, *last)), *values])
        table = np.zeros((np.prod(shape, dtype=int), rank.max(initial=0) + 1, *last), joined.dtype)
        table[place, rank] = joined[order]
        return table.reshape(*shape, *table.shape[1:])

    directions = padded([part.directions for part in found], 2, 3)
    return Paths(
        padded([gain]),
        padded([part.lengths / SPEED_OF_LIGHT for part in found]),
        directions[..., 0, :],
        directions[..., 1, :],
        wavelength,
    )


def _checked_ends(
    town: Town, tx: ArrayLike, points: ArrayLike, wavelength: float
) -> tuple[Array, Array]:
    if not isinstance(town, Town):
        raise ValueError(f"town must be a Town, not a {type(town).__name__}")
    source, places = vectors("tx", tx), vectors("points", points)
    if source.shape != (3,):
        raise ValueError(f"tx must be one point (x, y, height), not shape {source.shape}")
    if source[2] < 0 or (places[..., 2] < 0).any():
        raise ValueError("tx and points must not lie below the ground, which is at a height of 0")
    if (index := town.around(source[None])[0]) >= 0:
        raise ValueError(
            f"tx lies inside buildings[{index}], and paths through walls are not traced; "
            "move it outdoors, or above the roof"
        )
    if (np.linalg.norm(places - source, axis=-1) < 1e-3).any():
        raise ValueError("one of the points is at the transmitter itself")
    if not WAVELENGTHS[0] <= checks.length("wavelength", wavelength) <= WAVELENGTHS[1]:
        raise ValueError(f"wavelength must be in metres, not {wavelength:g}; see wavelength_of")
    return source, places
