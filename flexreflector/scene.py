"""The site and the layout: frozen values, checked once when they are made."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .antenna import Antenna, gain_towards
from .checks import Array, Pair
from .targets import Target, as_target, frozen

SPEED_OF_LIGHT = 299_792_458.0
WAVELENGTHS = (1e-6, 1e3)
MAX_LAYOUT = 10_000
# In hertz. Anything less was surely meant as megahertz.
NARROWEST_BAND = 1e3
MAX_WIDTH_IN_WAVELENGTHS = 10_000


def wavelength_of(frequency: float) -> float:
    """The wavelength of a frequency, in free space.

    Parameters
    ----------
    frequency : float
        In hertz.

    Returns
    -------
    float
        In metres.

    Examples
    --------
    >>> round(wavelength_of(2.4e9), 4)
    0.1249
    """
    lowest, highest = SPEED_OF_LIGHT / WAVELENGTHS[1], checks.LARGEST
    if not lowest <= checks.number("frequency", frequency) <= highest:
        raise ValueError(
            f"frequency must be in hertz, at least {lowest:.0f}, not {frequency}; "
            "write 2.4e9 for 2.4 GHz"
        )
    return SPEED_OF_LIGHT / frequency


@dataclass(frozen=True)
class Plate:
    """A flat metal plate.

    Parameters
    ----------
    width, height : float
        The paper's L1 and L2, in metres.

    Examples
    --------
    >>> Plate(width=1.25, height=0.625).width
    1.25
    """

    width: float
    height: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", checks.length("width", self.width))
        object.__setattr__(self, "height", checks.length("height", self.height))


@dataclass(frozen=True)
class Heights:
    """How high the parts of a scene stand.

    Parameters
    ----------
    tx, plates, rx : float
        Metres above level ground: of the transmitter, the plates' centres and the receivers.

    Examples
    --------
    >>> Heights(tx=25, plates=10, rx=1.5)
    Heights(tx=25.0, plates=10.0, rx=1.5)
    """

    tx: float
    plates: float
    rx: float

    def __post_init__(self) -> None:
        for name in ("tx", "plates", "rx"):
            height = checks.not_negative(f"heights.{name}", getattr(self, name))
            object.__setattr__(self, name, height)


@dataclass(frozen=True)
class Scene:
    """Everything about a site except where the plates stand.

    The rail is the x-axis. The transmitter and the target lie at y < 0. To vary a scene, use
    `dataclasses.replace`.

    Parameters
    ----------
    tx : pair of floats
        The transmitter's (x, y), in metres.
    target : Point, Rectangle or Polygon, or a list of them
        Where the signal is wanted. The worst case is taken over all of a list.
    plate : Plate
        The size of every plate, unless a layout gives its own.
    wavelength : float
        In metres. To give a frequency, use `wavelength_of`.
    tx_power_dbm : float
        The power into the transmitter's antenna.
    rail : pair of floats
        The first and last x at which a plate's centre may stand, in metres.
    tx_gain_dbi, rx_gain_dbi : float
        The antennas' gains. With a `tx_antenna`, the first is the peak of its beam.
    heights : Heights, optional
        Without them everything stands at one height, as in the paper.
    bandwidth : float, optional
        The width of the channel, in hertz. `combine="assured"` needs it.
    tx_antenna : Antenna, optional
        The transmitter's beam. Without one it has the same gain in every direction.

    Examples
    --------
    >>> Scene(tx=(0, -50), target=Point(100, -150), plate=Plate(1.25, 0.625),
    ...       wavelength=wavelength_of(2.4e9), tx_power_dbm=30, rail=(-100, 250)).rail
    (-100.0, 250.0)
    """

    tx: Pair
    target: Target
    plate: Plate
    wavelength: float
    tx_power_dbm: float
    rail: Pair
    _: KW_ONLY
    tx_gain_dbi: float = 0.0
    rx_gain_dbi: float = 0.0
    heights: Heights | None = None
    bandwidth: float | None = None
    tx_antenna: Antenna | None = None

    def __post_init__(self) -> None:
        for name, clean in [
            ("tx", checks.pair),
            ("rail", checks.pair),
            ("wavelength", checks.length),
            ("tx_power_dbm", checks.decibels),
            ("tx_gain_dbi", checks.decibels),
            ("rx_gain_dbi", checks.decibels),
        ]:
            object.__setattr__(self, name, clean(name, getattr(self, name)))
        object.__setattr__(self, "target", as_target(self.target))
        if not isinstance(self.plate, Plate):
            raise ValueError(f"plate must be a Plate(width, height), not {self.plate!r}")
        for name, y in [("tx", self.tx[1]), ("target", self.target.corners[:, 1].max())]:
            if y > -1 / checks.LARGEST:
                raise ValueError(f"{name} must lie in front of the rail (y < 0), not at y = {y:g}")
        if self.rail[0] >= self.rail[1]:
            raise ValueError(f"rail must be (start, end) with start < end, not {self.rail}")
        if not WAVELENGTHS[0] <= self.wavelength <= WAVELENGTHS[1]:
            raise ValueError(
                f"wavelength must be in metres, from {WAVELENGTHS[0]:g} to {WAVELENGTHS[1]:g}, not "
                f"{self.wavelength:g}; for a frequency write wavelength=wavelength_of(2.4e9)"
            )
        require_width(self, self.plate.width)
        if not isinstance(self.heights, Heights | None):
            raise ValueError(f"heights must be a Heights(tx, plates, rx), not {self.heights!r}")
        if not isinstance(self.tx_antenna, Antenna | None):
            raise ValueError(f"tx_antenna must be an Antenna(beamwidth), not {self.tx_antenna!r}")
        if self.bandwidth is not None:
            object.__setattr__(self, "bandwidth", checked_bandwidth(self, self.bandwidth))


def checked_bandwidth(scene: Scene, bandwidth: float) -> float:
    hertz = checks.number("bandwidth", bandwidth)
    if not NARROWEST_BAND <= hertz < 2 * SPEED_OF_LIGHT / scene.wavelength:
        raise ValueError(
            f"bandwidth must be in hertz, from {NARROWEST_BAND:g} to under twice the carrier "
            f"frequency, not {hertz:g}; write 20e6 for 20 MHz"
        )
    return hertz


def rises(scene: Scene) -> Pair:
    """How far a ray climbs, in metres: from the transmitter to a plate, and on to a receiver."""
    if (heights := scene.heights) is None:
        return 0.0, 0.0
    return heights.plates - heights.tx, heights.rx - heights.plates


def tx_pattern(scene: Scene, x: Array, y: Array | float = 0.0, rise: Array | float = 0.0) -> Array:
    """The share of the transmitter's peak gain that goes towards (x, y), `rise` metres above it.

    It is a ratio of powers, and 1 without a `tx_antenna`.
    """
    if scene.tx_antenna is None:
        return np.ones(())
    return gain_towards(scene.tx_antenna, x - scene.tx[0], y - scene.tx[1], rise)


def is_level(scene: Scene) -> bool:
    """Whether everything stands at one height."""
    return not any(rises(scene))


def flattened(scene: Scene) -> Scene:
    """The scene as the paper would see it, at one height."""
    if scene.tx_antenna and not is_level(scene):  # the downtilt was there for the heights
        scene = replace(scene, tx_antenna=replace(scene.tx_antenna, downtilt=0.0))
    return scene if scene.heights is None else replace(scene, heights=None)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Layout:
    """Up to 10 000 plates. Each is turned about the vertical, then tilted about its own width.

    The arguments are kept, under the same names, as read-only arrays. To vary a layout, use
    `dataclasses.replace`.

    Parameters
    ----------
    x : array, shape (plates,)
        The centres along the rail, in metres. A plate pivots at the middle of its face.
    omega : array, shape (plates,), optional
        The turns, in radians anticlockwise. Without them the plates lie along the rail.
    tilt : array, shape (plates,), optional
        In radians, positive with the face towards the ground. Without them the plates are upright.
    size : array, shape (plates, 2), optional
        Each plate's width and height in metres, before it is bent. Without them `size` is None,
        and every plate is the scene's.
    curvature : array, shape (plates,), optional
        One over the radius to which each plate is rolled across its width, in 1/m. A positive one
        is convex, and widens the beam. Without them the plates are flat.

    Examples
    --------
    >>> layout = Layout(x=[24.0, 26.0])
    >>> len(layout), layout.omega.tolist()
    (2, [0.0, 0.0])
    >>> Layout(x=[25], size=[(2.5, 1.25)], curvature=[0.1]).size.shape
    (1, 2)
    """

    x: Array
    omega: Array
    tilt: Array
    size: Array | None
    curvature: Array

    def __init__(
        self,
        x: ArrayLike,
        *,
        omega: ArrayLike | None = None,
        tilt: ArrayLike | None = None,
        size: ArrayLike | None = None,
        curvature: ArrayLike | None = None,
    ) -> None:
        centres = np.atleast_1d(checks.array("x", x))
        if centres.ndim != 1 or not 1 <= (count := len(centres)) <= MAX_LAYOUT:
            raise ValueError(f"x must list 1 to {MAX_LAYOUT} positions, not shape {centres.shape}")
        object.__setattr__(self, "x", frozen(centres))
        object.__setattr__(self, "omega", _angles("omega", omega, count, 2 * np.pi, "2π"))
        object.__setattr__(self, "tilt", _angles("tilt", tilt, count, np.pi / 2, "π/2"))
        object.__setattr__(self, "size", None if size is None else _sizes(size, count))
        object.__setattr__(self, "curvature", _one_each("curvature", curvature, count))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Copying and unpickling hand over arrays that can be written to.
        Layout.__init__(self, **state)

    def __repr__(self) -> str:
        shown = ["x", "omega"]
        shown += [name for name in ("tilt", "size", "curvature") if np.any(getattr(self, name))]
        return f"Layout({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def __len__(self) -> int:
        return len(self.x)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def _values(self) -> tuple[tuple[Any, ...], ...]:
        return tuple(tuple(np.ravel(values).tolist()) for values in vars(self).values())


def _one_each(name: str, given: ArrayLike | None, count: int) -> Array:
    values = np.zeros(count) if given is None else checks.array(name, given)
    if np.atleast_1d(values).shape != (count,):
        raise ValueError(
            f"x and {name} must have the same length, not {count} and shape {values.shape}"
        )
    return frozen(np.atleast_1d(values))


def _sizes(given: ArrayLike, count: int) -> Array:
    sizes = checks.array("size", given)
    if sizes.shape != (count, 2):
        raise ValueError(
            f"size must give a (width, height) for each plate, shape {(count, 2)}, "
            f"not {sizes.shape}"
        )
    checks.length("size", sizes.min())
    return frozen(sizes)


def _angles(name: str, given: ArrayLike | None, count: int, most: float, spelt: str) -> Array:
    angles = _one_each(name, given, count)
    if np.abs(angles).max() > most:
        raise ValueError(
            f"{name} must be in radians, within ±{spelt}, but reaches {np.abs(angles).max():g}; "
            "convert degrees with numpy.radians"
        )
    return angles


def plate_sizes(scene: Scene, layout: Layout) -> Array:
    """Each plate's width and height in metres, shape (plates, 2)."""
    if layout.size is None:
        return np.full((len(layout), 2), (scene.plate.width, scene.plate.height))
    return layout.size


def sag(width: Array | float, curvature: Array | float) -> Array:
    """How many metres the middle of a bent plate stands before its edges: (1 − cos(κw/2))/κ."""
    return np.asarray(curvature * width**2 / 8 * np.sinc(curvature * width / (4 * np.pi)) ** 2)


def curvature_of(width: float, depth: float) -> float:
    """The curvature that gives a plate a sag of `depth` metres, up to half a cylinder."""
    if abs(depth) > width / np.pi:
        raise ValueError(
            f"a sag of {depth:g} m rolls a plate {width:g} m wide past half a cylinder"
        )
    curvature = 0.0
    for _ in range(40):  # each round at least halves the error
        curvature = 8 * depth / (width * float(np.sinc(curvature * width / (4 * np.pi)))) ** 2
    return curvature


def pivots(layout: Layout) -> Array:
    """The plates' centres as points, shape (n, 2)."""
    return np.column_stack([layout.x, np.zeros(len(layout))])


def require_scene(scene: Scene) -> None:
    if not isinstance(scene, Scene):
        hint = "; give its .scene" if isinstance(getattr(scene, "scene", None), Scene) else ""
        raise ValueError(f"scene must be a Scene, not a {type(scene).__name__}{hint}")


def require_layout(scene: Scene, layout: Layout) -> None:
    require_scene(scene)
    if not isinstance(layout, Layout):
        raise ValueError(f"layout must be a Layout, not a {type(layout).__name__}")
    widths = plate_sizes(scene, layout)[:, 0]
    require_width(scene, widths.max())
    if (arcs := np.abs(layout.curvature) * widths).max() > np.pi:
        m = arcs.argmax()
        raise ValueError(
            f"curvature {layout.curvature[m]:g} rolls plate {m + 1}, {widths[m]:g} m wide, past "
            "half a cylinder; give one over the radius in metres, not the radius"
        )


def require_width(scene: Scene, width: float) -> None:
    if width > MAX_WIDTH_IN_WAVELENGTHS * scene.wavelength:
        raise ValueError(
            f"plate width {width:g} m is over {MAX_WIDTH_IN_WAVELENGTHS} times the "
            f"wavelength {scene.wavelength:g} m; give both in metres"
        )
