"""The field of one side of a plate, near or far, flat or bent.

Along a side of length L and direction e, a path by way of the spot s is shorter than that by the
centre by s Δ − c s²/2. With unit rays a_t into the plate and a_r out of it,

    Δ = (a_r − a_t)·e,
    c = (1 − (a_t·e)²)/d_t + (1 − (a_r·e)²)/d_r + κ (a_r − a_t)·n.

So the near field and a curvature κ are one term, and c = 0 gives the paper's sinc.
"""

import numpy as np
from scipy.special import fresnel

from ..checks import Array
from ..paths import Complex, Field

# Up to this phase at the edge, the sinc is within a quarter of a decibel in the beam.
FAR_FIELD_PHASE = np.pi / 4


def aperture(a: Array, b: Array) -> Complex:
    """The mean of exp(j(a t − b t²)) over −1 ≤ t ≤ 1, for b ≠ 0.

    a = k Δ L/2 and b = k c L²/8 are the linear and the quadratic phase at the edge.
    Completing the square leaves a Fresnel integral, from one edge to the other.
    """
    stationary = a / (2 * b)  # the t at which a ray is mirrored
    scale = np.sqrt(2 * np.abs(b) / np.pi)
    s_start, c_start = fresnel(scale * (-1 - stationary))
    s_end, c_end = fresnel(scale * (1 - stationary))
    chord = (c_end - c_start) - 1j * np.sign(b) * (s_end - s_start)
    return np.asarray(np.exp(1j * b * stationary**2) * chord / (2 * scale))


def sinc(z: Array) -> Array:
    """sin z / z. The offset turns 0/0 into 1 and changes no other value."""
    z = z + 1e-100
    return np.asarray(np.sin(z) / z)


def beyond_far_field(b: Array) -> Array:
    """The quadratic phase, or 0 where it is small enough for the sinc."""
    return np.where(np.abs(b) > FAR_FIELD_PHASE, b, 0.0)


def side_factor(a: Array, b: Array) -> Field:
    """`aperture`, or the sinc where b is 0. It is real if that is everywhere."""
    if not b.any():
        return sinc(a)
    if b.all():
        return aperture(a, b)
    a, b = np.broadcast_arrays(a, b)
    factor, near = sinc(a).astype(complex), b != 0
    factor[near] = aperture(a[near], b[near])
    return factor
