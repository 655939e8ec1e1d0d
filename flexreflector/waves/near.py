"""Physical optics with spherical waves: a reference for the near field and for bends."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from .. import checks, model
from ..checks import Array
from ..coverage import geometry
from ..coverage.field import BLOCK
from ..scene import Layout, Scene, plate_sizes, require_layout, rises, sag, tx_pattern
from .materials import Fields

MAX_NODES = 2_000_000
# Gauss's rule needs a quarter of a node for each radian that the phase runs through. The spare
# ones buy the last digits: doubling both numbers moves no figure by 0.001 dB.
NODES_PER_RADIAN, SPARE_NODES = 0.3, 8


def integral_power(scene: Scene, layout: Layout, points: ArrayLike) -> Array:
    """The coherent power, by physical optics with spherical waves.

    The field is −j √(Pt Gt Gr)/(4π) ∬ cos θ · exp(−jk(dt + dr))/(dt dr) dS over the plates'
    faces, with the exact distances from each spot and its own angle θ to the receiver. It is a slow
    check on `received_power(..., combine="coherent")`, which keeps the phase to second order. It
    honours heights, tilts, sizes and bends, and takes the transmitter's pattern at each centre.

    Parameters
    ----------
    scene : Scene
    layout : Layout
    points : array, shape (..., 2)
        The receivers' places in metres.

    Returns
    -------
    array, shape (...)
        Watts.

    Examples
    --------
    >>> print(f"{to_dbm(waves.integral_power(SITE_A, Layout(x=[25]), (100, -150))):.2f} dBm")
    -74.55 dBm
    """
    require_layout(scene, layout)
    at = checks.locations(points)
    total = plate_fields(scene, layout, at.reshape(-1, 2)).sum(axis=0)
    return np.asarray(np.abs(total) ** 2).reshape(at.shape[:-1])[()]


def plate_fields(scene: Scene, layout: Layout, points: Array) -> Fields:
    """Each plate's complex amplitude in √W at points of shape (n, 2): shape (plates, n)."""
    faces = _faces(scene, layout, points)
    counts = [_node_counts(scene, face) for face in faces]
    if (total := sum(across * up for across, up in counts)) > MAX_NODES or np.max(counts) > 4000:
        raise ValueError(
            f"the plates need {total} nodes, too many to integrate; use fewer or smaller plates"
        )
    fields = np.array([_integral(scene, *pair) for pair in zip(faces, counts, strict=True)])
    return np.asarray(np.sqrt(tx_pattern(scene, layout.x[:, None], 0, rises(scene)[0])) * fields)


class Face(NamedTuple):
    """One plate, in its own frame."""

    ends: Array  # the transmitter and then the points: along its width, height and normal
    size: Array
    curvature: float


def _faces(scene: Scene, layout: Layout, points: Array) -> list[Face]:
    ends, sizes = geometry.terminals(scene, points), plate_sizes(scene, layout)
    plates = np.transpose(geometry.frames(layout.x, layout.omega, layout.tilt), (2, 0, 1))
    return [
        Face(np.array(axes) @ (ends - centre[:, None]), size, curvature)
        for (centre, *axes), size, curvature in zip(plates, sizes, layout.curvature, strict=True)
    ]


def _node_counts(scene: Scene, face: Face) -> tuple[int, int]:
    """Enough nodes across and up the plate for the fastest change of phase anywhere on it."""
    distance, reach = np.linalg.norm(face.ends, axis=0), np.hypot(*face.size) / 2
    rays = face.ends[:2] / distance
    # From any spot, the direction of an end differs from the centre's by at most this much.
    swing = np.where(distance > reach, reach / np.maximum(distance - reach, reach / 2), 2)
    slope = (np.abs(rays[:, :1] + rays[:, 1:]) + swing[0] + swing[1:]).max(axis=1, initial=0)
    slope[0] += abs(face.curvature) * face.size[0]
    radians = 2 * np.pi / scene.wavelength * face.size * np.minimum(slope, 2)
    across, up = (NODES_PER_RADIAN * radians).astype(int) + SPARE_NODES
    return int(across), int(up)


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on a side of length 1, centred on 0."""
    nodes, weights = roots_legendre(count)
    return nodes / 2, weights / 2


def _integral(scene: Scene, face: Face, counts: tuple[int, int]) -> Fields:
    (across, across_weight), (up, up_weight) = map(_gauss, counts)
    (width, height), wavenumber = face.size, 2 * np.pi / scene.wavelength
    # The spots lie on a true circle, along which the normal turns.
    arc = width * across[:, None]
    turn, behind = arc * face.curvature, sag(2 * arc, face.curvature)
    aside = arc * np.sinc(turn / np.pi)

    def seen(ends: Array) -> tuple[Array, Array]:
        """Each end's distance from each spot, and from the plane that touches the plate there."""
        u, v, n = ends[..., None, None]
        u, v, n = u - aside, v - height * up, n + behind
        return np.sqrt(u**2 + n**2 + v**2), np.abs(n * np.cos(turn) + u * np.sin(turn))

    to_tx, ends = seen(face.ends[:, 0])[0], face.ends[:, 1:]
    lit = np.outer(across_weight, up_weight) * width * height / to_tx
    fields, size = np.empty(ends.shape[1], dtype=complex), max(BLOCK // lit.size, 1)
    for start in range(0, len(fields), size):
        to_rx, ahead = seen(ends[:, start : start + size])
        spots = lit * ahead / to_rx**2 * np.exp(-1j * wavenumber * (to_tx + to_rx))
        fields[start : start + size] = spots.sum(axis=(1, 2))
    return np.asarray(-1j * np.sqrt(model.link_power(scene)) / (4 * np.pi) * fields)
