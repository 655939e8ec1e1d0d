"""Diffraction at a wedge, by the uniform theory of diffraction (UTD).

The coefficients are Kouyoumjian and Pathak's for metal, with Luebbers's rule for other materials:
each face's term takes that face's Fresnel coefficient.

A wave that grazes a face from one edge to the next cannot be had by multiplying two of them, since
it reaches the second edge on a shadow's boundary. `across_a_face` takes both edges at once.
"""

import numpy as np
from scipy.special import wofz

from ..checks import Array
from ..paths import Complex
from .materials import fresnel_gamma

# The trapezium rule in ln u, for integrals of exp(−u) times a function that may be steep near 0.
NODES = np.exp(np.arange(-24.0, 3.5))


def edge_term(angle: Array, opening: Array, distance: Array) -> Complex:
    """One boundary's part of D √k sin β, for a ray at this angle from it."""
    n = opening / np.pi
    psi = (angle + opening) % (2 * opening) - opening + 1e-12  # never quite 0
    root = np.sqrt(2 * distance) * np.abs(np.sin(psi / 2))
    transition = np.sqrt(1j * np.pi) * root * wofz(np.exp(0.75j * np.pi) * root)
    term = transition / np.tan(psi / (2 * n))
    return np.asarray(-term / (2 * n * np.sqrt(2j * np.pi)))


def diffraction_coefficients(
    opening: Array, incoming: Array, outgoing: Array, distance: Array, epsilon: complex
) -> tuple[Complex, Complex]:
    """D √k sin β for an electric field along the edge, and for one across it.

    `opening` is the angle outside the wedge. The rays' angles run from its first face, as seen
    along the edge, and β is their angle from the edge. `distance` is k sin²β s s′ / (s + s′), for
    legs of lengths s and s′.
    """

    def term(angle: Array) -> Complex:
        return edge_term(angle, opening, distance)

    # Taking the rays in order of angle makes the result reciprocal.
    nearer, farther = np.minimum(incoming, outgoing), np.maximum(incoming, outgoing)
    shadows = term(np.pi + farther - nearer) + term(np.pi - farther + nearer)
    first = np.array(fresnel_gamma(epsilon, np.abs(np.sin(nearer))))
    last = np.array(fresnel_gamma(epsilon, np.abs(np.sin(opening - farther))))
    off_first, off_last = term(np.pi - nearer - farther), term(np.pi + nearer + farther)
    along, across = shadows + first * off_first + last * off_last
    return along, across


def across_a_face(
    openings: Array, bends: Array, sines: Array, legs: Array, epsilon: complex
) -> tuple[Complex, Complex]:
    """The wave by way of two edges of one face, over that in free space along as long a path.

    It is for an electric field along the edges, and for one across them. The first three arguments
    have a row for each edge: the angle outside its wedge, the angle θ by which the outer ray lies
    behind the face's plane, and sin β. `legs` has k times the length of each of the three legs.

    This is Fresnel's integral over two knife edges, with its image in the face, less the parts that
    are rays of their own. It is then scaled to each wedge's coefficient, for large θ.
    """
    outer, span = legs[::2], legs[1]
    a, b = np.sqrt(2 * outer * span / (outer + span)) * sines * np.sin(bends / 2)
    coupling = np.sqrt(np.prod(outer / (outer + span), axis=0))
    root = np.sqrt(1 - coupling**2)
    direct, image = (
        _fresnel_tail(a, (b + w * a) / root) + _fresnel_tail(b, (a + w * b) / root)
        for w in (coupling, -coupling)
    )
    # The wedge's coefficient for a grazing ray and its slope, each over the knife edge's.
    n, chord = openings / np.pi, 2 * np.sin((bends + 1e-12) / 2)
    near, far = (bends + 1e-12) / (2 * n), (bends + 2 * np.pi) / (2 * n)
    value = chord * np.sin(np.pi / n) / (2 * n * np.sin(near) * np.sin(far))
    slope = value * chord * (1 / np.tan(near) + 1 / np.tan(far)) / (2 * n)

    def field(critical: complex) -> Complex:
        """The face reflects with −1 well below this grazing angle, and with +1 well above it."""
        soft = (direct - image) * np.prod(slope + value * chord * sines / critical, axis=0)
        hard = (direct + image) * np.prod(value, axis=0)
        return np.asarray(np.where(span * abs(critical) ** 2 > 2, soft, hard))

    return field((epsilon - 1) ** 0.5), field((epsilon - 1) ** 0.5 / epsilon)


def _fresnel_tail(x: Array, y: Array) -> Complex:
    """(y/2π) ∫ exp(j(x² − t²)) / (t² + y²) dt from |x| up, with the sign of x; t² = x² − ju."""
    squares = x[:, None] ** 2 - 1j * NODES
    terms = NODES * np.exp(-NODES) / (np.sqrt(squares) * (squares + y[:, None] ** 2))
    return np.asarray(np.sign(x) * y * terms.sum(axis=1) / (4j * np.pi))
