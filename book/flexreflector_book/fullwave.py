"""A two-dimensional method of moments for thin, perfectly conducting sheets.

It checks the model, so it uses none of it. Points are complex numbers x + jy, and u is the
field's component along the plates' height: the electric field ("E", u = 0 on the metal) or
the magnetic field ("H", ∂u/∂n = 0 on the metal). The time factor is exp(+jωt).
"""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import j0, j1, y0, y1

from flexreflector.scene import Layout, Scene, is_level, plate_sizes, tx_pattern

Values: TypeAlias = NDArray[Any]
Polarisation: TypeAlias = Literal["E", "H"]
Wave: TypeAlias = Callable[[Values], Values]


def green(k: float, distance: Values) -> Values:
    """The field of a unit line source: −(j/4) H0⁽²⁾(kR)."""
    return np.asarray(-0.25j * (j0(k * distance) - 1j * y0(k * distance)))


def strip(
    centre: complex,
    width: float,
    turn: float,
    wavelength: float,
    density: int = 20,
    curvature: float = 0.0,
) -> Values:
    """Nodes along a flat or bent strip, about `density` to a wavelength, crowded at its edges."""
    arc = -width / 2 * np.cos(np.linspace(0, np.pi, int(density * width / wavelength) + 40))
    # The chord to a node turns by half as much as the strip has.
    half = arc * curvature / 2
    return np.asarray(centre + arc * np.sinc(half / np.pi) * np.exp(1j * (turn + half)))


class Conductors:
    """Sheets, each a chain of nodes. A chain that ends where it starts is closed."""

    def __init__(self, chains: list[Values], wavelength: float, polarisation: Polarisation) -> None:
        self.k, self.polarisation = 2 * np.pi / wavelength, polarisation
        self.start = np.concatenate([chain[:-1] for chain in chains])
        self.step = np.concatenate([np.diff(chain) for chain in chains])
        self.owner = np.concatenate([np.full(len(c) - 1, i) for i, c in enumerate(chains)])
        self.middle, self.length = self.start + self.step / 2, np.abs(self.step)
        self.normal = 1j * self.step / self.length
        # For "H" the unknowns are triangles of current, each over two segments that meet.
        meet = np.abs((self.start + self.step)[:, None] - self.start) < 1e-6 * self.length.min()
        self.before, self.after = np.nonzero(meet & (self.owner[:, None] == self.owner))
        self.matrix = self._integrals() if polarisation == "E" else self._magnetic_matrix()

    def _integrals(self) -> Values:
        """The Green's function over each segment (columns), seen from each middle (rows)."""
        local = (self.middle[:, None] - self.middle) / (self.step / self.length)
        smooth = np.zeros(local.shape, dtype=complex)
        for node in (-1, 1):  # two-point Gauss, after taking out the logarithm
            distance = np.abs(local - node * self.length / np.sqrt(12))
            smooth += (green(self.k, distance) + np.log(distance) / (2 * np.pi)) * self.length / 2
        # Folding onto the upper half-plane keeps the antiderivative off its branch cut.
        ends = [local.real + side * self.length / 2 + 1j * np.abs(local.imag) for side in (1, -1)]
        logarithm = (ends[0] * np.log(ends[0]) - ends[1] * np.log(ends[1])).real - self.length
        return np.asarray(smooth - logarithm / (2 * np.pi))

    def _magnetic_matrix(self) -> Values:
        """Maue's form, k² ∬ (n·n′) v G μ − ∬ v′ G μ′, tested with the same triangles."""
        double = self._integrals() * self.length[:, None]
        currents = self.k**2 * double * (self.normal[:, None] * self.normal.conj()).real / 4
        charges = double / np.outer(self.length, self.length)
        halves = [(self.before, 1), (self.after, -1)]
        terms = [
            currents[np.ix_(rows, columns)] - a * b * charges[np.ix_(rows, columns)]
            for rows, a in halves
            for columns, b in halves
        ]
        return np.asarray(np.sum(terms, axis=0))

    def currents(self, incident: Wave) -> Values:
        """The current on each segment, times its length, under an incident wave."""
        if self.polarisation == "E":
            return np.asarray(np.linalg.solve(self.matrix, -incident(self.middle)) * self.length)
        nudge = 1e-3 / self.k * self.normal
        slope = (incident(self.middle + nudge) - incident(self.middle - nudge)) / np.abs(2 * nudge)
        load = slope * self.length / 2
        peaks = np.linalg.solve(self.matrix, -(load[self.before] + load[self.after]))
        mean = np.zeros(len(self.middle), dtype=complex)
        mean[self.before] += peaks / 2
        mean[self.after] += peaks / 2
        return np.asarray(mean * self.length)

    def radiation(self, points: Values) -> Values:
        """The field at each point (rows) from a unit current on each segment (columns)."""
        offset = points[:, None] - self.middle
        distance = np.abs(offset)
        if self.polarisation == "E":
            return green(self.k, distance)
        slope = -0.25j * self.k * (j1(self.k * distance) - 1j * y1(self.k * distance))
        return np.asarray(slope * (offset * self.normal.conj()).real / distance)

    def echo_width(self, incoming: float, outgoing: ArrayLike) -> Values:
        """The 2-D cross section in metres, for a plane wave. The angles are θt and θr."""
        travel = 1j * np.exp(-1j * incoming)
        currents = self.currents(lambda at: np.exp(-1j * self.k * (at * travel.conjugate()).real))
        leave = -1j * np.exp(1j * np.atleast_1d(np.asarray(outgoing, dtype=float)))[:, None]
        phasors = np.exp(1j * self.k * (self.middle * leave.conj()).real)
        if self.polarisation == "H":
            phasors *= self.k * (self.normal * leave.conj()).real
        return np.asarray(np.abs(phasors @ currents) ** 2 / (4 * self.k))


def layout_power(
    scene: Scene, layout: Layout, points: Values, polarisation: Polarisation
) -> Values:
    """The power in watts at `points`, shape (n, 2), with shadows and repeated reflections.

    The strips are endless in height. To stand for plates of height L2, each strip's field is
    scaled by the far-field factor of that height, L2 √λ / (4π √(dt dr)).
    """
    if not is_level(scene) or layout.tilt.any():
        raise ValueError(
            "the full-wave solver is two-dimensional, so it cannot take unequal heights or tilted "
            "plates; use waves.integral_power, which can"
        )
    wavelength, tx = scene.wavelength, complex(*scene.tx)
    widths, heights = plate_sizes(scene, layout).T
    chains = [
        strip(x, width, turn, wavelength, curvature=bend)
        for x, width, turn, bend in np.transpose([layout.x, widths, layout.omega, layout.curvature])
    ]
    metal = Conductors(chains, wavelength, polarisation)

    def incident(at: Values) -> Values:
        # A line source with the transmitter's pattern, whose field falls as 1/√distance.
        strength = np.sqrt(8 * np.pi * metal.k * tx_pattern(scene, at.real, at.imag))
        return np.asarray(strength * green(metal.k, abs(at - tx)))

    currents = metal.currents(incident) * heights[metal.owner]
    centres, fields = layout.x[metal.owner], []
    for block in np.array_split(points @ [1, 1j], len(points) // 200 + 1):
        spread = np.sqrt(np.abs(centres - tx) * np.abs(block[:, None] - centres))
        fields.append((metal.radiation(block) / spread) @ currents)
    watts = 10 ** ((scene.tx_power_dbm + scene.tx_gain_dbi + scene.rx_gain_dbi - 30) / 10)
    scale = watts * wavelength / (4 * np.pi) ** 2
    return np.asarray(scale * np.abs(np.concatenate(fields)) ** 2)
