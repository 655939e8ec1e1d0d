"""What a search for the level may change, and the small changes that it makes."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..channel.simulator import Indices, Placed, Simulator
from ..checks import Array, Pair
from ..coverage.field import mirror_aim
from ..coverage.validity import SMALLEST_IN_WAVELENGTHS, WIDEST_ARC

# One unit of change: a slide as a share of the distance to the nearer end, and nepers of size.
SLIDE, RESIZE = 0.15, 0.4


@dataclass(frozen=True, eq=False)
class Freedom:
    """Where plates may stand, and what may change.

    `tracks`, shape (walls, 2, 2), holds the two ends of each line on which centres may stand.
    `offenders` says which plates break a rule. With `largest`, the plates may take any shapes
    within it that add up to at most `area`. Without `overhang`, a plate's whole width stays on its
    track.
    """

    tracks: Array
    offenders: Callable[[Placed], NDArray[np.bool_]]
    _: KW_ONLY
    rotate: bool = True
    bend: bool = False
    largest: Pair | None = None
    area: float = np.inf
    overhang: bool = True


class Change(NamedTuple):
    """A change to each plate, in units that are all of about equal effect."""

    slide: Array
    turn: Array
    tilt: Array
    bend: Array
    stretch: Array  # wider and lower, at the same area
    grow: Array


class Mover:
    """Makes changes within a freedom. It does not ask whether the result is legal."""

    def __init__(self, simulator: Simulator, freedom: Freedom) -> None:
        self.simulator, self.scene, self.freedom = simulator, simulator.scene, freedom
        # Points in plan are complex numbers, x + jy.
        self.starts, ends = (freedom.tracks @ [1, 1j]).T
        self.lengths = np.abs(ends - self.starts)
        self.headings = np.exp(1j * np.angle(ends - self.starts))
        self.tx, self.centre = complex(*self.scene.tx), complex(*simulator.places.mean(axis=0))
        self.tilts = freedom.rotate and self.scene.heights is not None
        shapes = freedom.largest is not None
        #: The indices in `Change` that are free.
        self.kinds = np.flatnonzero([1, freedom.rotate, self.tilts, freedom.bend, shapes, shapes])
        limits = freedom.largest or ()
        self.least_side = min(
            SMALLEST_IN_WAVELENGTHS * self.scene.wavelength, np.sqrt(freedom.area), *limits
        )

    def along(self, plates: Placed) -> Array:
        """Metres from the start of each plate's track."""
        offset = plates.x + 1j * plates.y - self.starts[plates.track]
        return np.asarray((offset / self.headings[plates.track]).real)

    def stood(self, plates: Placed, track: Indices, along: Array) -> Placed:
        """At these distances along these tracks, or as near as they allow, and not aimed anew."""
        inset = 0.0 if self.freedom.overhang else plates.width / 2
        along = np.clip(along, inset, self.lengths[track] - inset)
        at = self.starts[track] + along * self.headings[track]
        return plates._replace(x=at.real, y=at.imag, track=track)

    def offenders(self, plates: Placed) -> NDArray[np.bool_]:
        found = self.freedom.offenders(plates)
        if self.freedom.overhang:
            return found
        return np.asarray(found | (plates.width > self.lengths[plates.track] + 1e-9))

    def aim(self, plates: Placed, spots: Array) -> Array:
        """The turns and tilts that aim at the spots, or that lie along the tracks if they must."""
        if self.freedom.rotate:
            return np.array(mirror_aim(self.scene, plates.x, spots, plates.y))
        heading = self.headings[plates.track]
        behind = ((self.tx - self.starts[plates.track]) / heading).imag > 0
        turn = np.angle(np.where(behind, -heading, heading)) + np.zeros(spots.shape[:-1])
        return np.array([turn, np.zeros_like(turn)])

    def spots(self, plates: Placed) -> Array:
        """About where each plate's beam falls: on its mirror ray, as far off as the target."""
        at = plates.x + 1j * plates.y
        outgoing = np.exp(1j * (2 * plates.omega - np.angle(at - self.tx)))
        spots = at + outgoing * np.abs(self.centre - at)
        return np.column_stack([spots.real, spots.imag])

    def moved(self, plates: Placed, track: Indices, along: Array) -> Placed:
        """At other places, with their beams kept where they were."""
        there, spots = self.stood(plates, track, along), self.spots(plates)
        turn, tilt = self.aim(there, spots) - self.aim(plates, spots)
        return there._replace(omega=_wrapped(plates.omega + turn), tilt=plates.tilt + tilt)

    def shaped(self, plates: Placed, area: Array, aspect: Array, arc: Array) -> Placed:
        """With about these areas and ratios of width to height, and bent through these angles."""
        if largest := self.freedom.largest:
            least = self.least_side
            area = np.clip(area, least**2, largest[0] * largest[1])
            narrowest = np.maximum(area / largest[1], least)
            width = np.clip(np.sqrt(area * aspect), narrowest, np.minimum(area / least, largest[0]))
            plates = plates._replace(width=width, height=np.minimum(area / width, largest[1]))
        if self.freedom.bend:
            plates = plates._replace(curvature=np.clip(arc, -WIDEST_ARC, WIDEST_ARC) / plates.width)
        return plates

    def within_area(self, plates: Placed) -> Placed:
        """All shrunk alike, but for the least that a plate may be, until they fit the area."""
        area, least = plates.width * plates.height, self.least_side**2
        if self.freedom.largest is None or (excess := area.sum() - self.freedom.area) <= 0:
            return plates
        area = area - (area - least) * excess / max((area - least).sum(), excess) * (1 + 1e-9)
        return self.shaped(plates, area, plates.width / plates.height, _arcs(plates))

    def changed(self, plates: Placed, change: Change) -> Placed:
        at, wavelength = plates.x + 1j * plates.y, self.scene.wavelength
        to_tx, to_target = np.abs(at - self.tx), np.abs(at - self.centre)
        # The angles over which a beam's edges fall off: by diffraction, defocus and aim.
        defocus, error = (1 / to_tx + 1 / to_target) / 10, self.simulator.aim_error
        across = wavelength / plates.width + plates.width * defocus + np.abs(_arcs(plates)) / 5
        up = wavelength / plates.height + plates.height * defocus
        across, up = np.minimum([across + error, up + error], 0.5) / 2
        reach = np.minimum(to_tx, to_target) * (SLIDE if self.freedom.rotate else across)
        if antenna := self.scene.tx_antenna:
            reach = np.minimum(reach, antenna.beamwidth[0] * to_tx / 2)
        area = plates.width * plates.height * np.exp(RESIZE * change.grow)
        aspect = plates.width / plates.height * np.exp(2 * RESIZE * change.stretch)
        plates = self.shaped(plates, area, aspect, _arcs(plates) + 2 * across * change.bend)
        plates = self.moved(plates, plates.track, self.along(plates) + reach * change.slide)
        tilt = np.clip(plates.tilt + up * change.tilt, -1.5, 1.5)
        return plates._replace(omega=plates.omega + across * change.turn, tilt=tilt)


def _arcs(plates: Placed) -> Array:
    return plates.curvature * plates.width


def _wrapped(angle: Array) -> Array:
    return np.asarray(angle - 2 * np.pi * np.rint(angle / (2 * np.pi)))
