"""Carry the electric field along paths whose turns are known."""

import numpy as np
from scipy.special import wofz

from ..checks import Array
from ..paths import Complex
from ..waves.materials import GROUND, fresnel_gamma, permittivity
from ..waves.wedge import across_a_face, diffraction_coefficients
from .buildings import dot
from .proposing import Proposals
from .surfaces import UP, Surfaces


def path_gains(
    surfaces: Surfaces,
    corners: Array,
    proposals: Proposals,
    wavelength: float,
    material: str,
    polarisation: str,
) -> Complex:
    """The gain of each path through `corners`, shape (n, turns + 2, 3), between isotropic ends."""
    steps = [*proposals.before.T, *proposals.edge.T, *proposals.after.T[::-1]]
    edges = proposals.edge_turns
    legs = np.diff(corners, axis=1)
    lengths = np.linalg.norm(legs, axis=2)
    rays, total = (legs / lengths[..., None]).transpose(1, 0, 2), lengths.sum(axis=1)
    wall, ground = (permittivity(wavelength, name) for name in (material, GROUND))
    wavenumber, part = 2 * np.pi / wavelength, int(polarisation == "vertical")
    field, spreading = _axes(rays[0], UP)[part] + 0j, 1 / total
    for turn, (index, arriving, leaving) in enumerate(zip(steps, rays, rays[1:], strict=False)):
        if turn in edges:
            first = lengths[:, : turn + 1].sum(axis=1)
            reduced = wavenumber * first * (total - first) / total
            cosines = dot(np.stack([arriving, leaving]), surfaces.axes[index])
            sine = np.prod(np.maximum(1 - cosines**2, 1e-24), axis=0) ** 0.25
            spreading = spreading * _end_of_edge(np.abs(cosines[1] - cosines[0]), reduced / sine**2)
        if turn in edges[1:]:  # the first of the two edges has taken the factors of both
            pivot, across, within = surfaces.axes[index], np.ones(1, complex), np.ones(1, complex)
        elif turn in edges[:-1]:
            pivot, pair = surfaces.axes[index], proposals.edge
            outer = np.stack([-arriving, rays[turn + 2]])
            parts = np.add.reduceat(lengths, [0, turn + 1, turn + 2], axis=1).T
            within, across = across_a_face(
                surfaces.openings[pair.T],
                surfaces.crossing(pair).bends(outer),
                np.linalg.norm(_cross(outer, surfaces.axes[pair.T]), axis=2),
                wavenumber * parts,
                wall,
            )
        elif turn in edges:
            pivot = surfaces.axes[index]
            angles = surfaces.angles(-arriving, index), surfaces.angles(leaving, index)
            within, across = diffraction_coefficients(
                surfaces.openings[index], *angles, reduced * sine**2, wall
            )
            spreading = spreading / (sine * np.sqrt(reduced))
        else:
            pivot = surfaces.normals[index]
            cosine = np.abs(dot(arriving, pivot))
            across, within = np.where(
                index == surfaces.ground, fresnel_gamma(ground, cosine), fresnel_gamma(wall, cosine)
            )
        field = np.sum(
            [
                (factor * dot(field, before))[:, None] * after
                for factor, before, after in zip(
                    (across, within), _axes(arriving, pivot), _axes(leaving, pivot), strict=True
                )
            ],
            axis=0,
        )
    received = dot(field, _axes(rays[-1], UP)[part])
    return np.asarray(received * spreading * np.exp(-1j * wavenumber * total) / (2 * wavenumber))


def _end_of_edge(miss: Array, distance: Array) -> Complex:
    """The tail of Fresnel's integral along an edge, for rays whose cosines with it are unequal."""
    return np.where(miss > 1e-6, wofz(np.exp(0.75j * np.pi) * miss * np.sqrt(distance / 2)) / 2, 1)


def _axes(rays: Array, pivot: Array) -> tuple[Array, Array]:
    """Unit vectors across, and within, the plane that holds each ray and its pivot."""
    # A ray along its pivot has no such plane. The slant picks one, and any will do.
    across = _cross(rays + (3e-9, 2e-9, 1e-9), pivot)
    across /= np.sqrt(dot(across, across))[:, None]
    return across, _cross(across, rays)


def _cross(a: Array, b: Array) -> Array:
    """On a few vectors, `np.cross` spends most of its time in checking them."""
    ahead, behind = [1, 2, 0], [2, 0, 1]
    return np.asarray(a[..., ahead] * b[..., behind] - a[..., behind] * b[..., ahead])
