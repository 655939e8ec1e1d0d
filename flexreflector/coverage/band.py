"""How alike the plates' signals are across a band, over which their beams narrow and widen.

Let t run from −1 to 1 across the band. Two plates' correlation is the mean of
a_m*(t) a_n(t) exp(jzt), with z = πB(ℓ_m − ℓ_n)/c. If the amplitudes were constant it would be
a_m a_n sinc z. They change slowly, but z can be huge, so the mean is taken by Filon's method: the
product becomes a Legendre series, and the mean of P_k(t) exp(jzt) is jᵏ times the spherical Bessel
function j_k(z).
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from ..checks import Array
from ..paths import Complex, Field
from .field import Rays, Sources

# A correlation is right to this share of the product of the two plates' rms amplitudes.
ACCURACY = 2e-5
MAX_NODES = 400


def correlations(sources: Sources, rays: Rays) -> Iterator[Complex]:
    """In watts, for plates 0, 1, 2... places apart in the layout. The first is their mean power."""
    # The most radians through which a pair's factors run, from the band's middle to its edge.
    phases = sum(np.abs(side.argument) + np.abs(side.edge_phase) for side in (rays.across, rays.up))
    sweep = 2 * sources.half_band * np.max(phases, initial=0)
    if (count := int(4 + 3 * np.sqrt(sweep) + 1.4 * sweep)) > MAX_NODES:
        raise ValueError(
            f"up to {sweep / np.pi:.0f} side lobes sweep over one place within this band, too many "
            "to average; use a narrower band, or smaller plates"
        )
    ratio = 1 + sources.half_band * _rule(count)[0].reshape(-1, *[1] * rays.amplitude.ndim)
    amplitudes, lag = rays.amplitude_at(ratio), sources.half_band * sources.phases(rays)
    yield np.tensordot(_rule(count)[1], np.abs(amplitudes) ** 2, 1).astype(complex)
    for step in range(1, len(lag)):
        products = amplitudes[:, step:].conj() * amplitudes[:, :-step]
        yield _fourier_mean(products, lag[step:] - lag[:-step])


@lru_cache(maxsize=32)
def _rule(count: int) -> tuple[Array, Array, Array]:
    """Gauss's nodes, weights that sum to 1, and the matrix from values to a Legendre series."""
    nodes, weights = legendre.leggauss(count)
    to_series = (np.arange(count) + 0.5)[:, None] * legendre.legvander(nodes, count - 1).T * weights
    return nodes, weights / 2, to_series


def _fourier_mean(values: Field, z: Array) -> Complex:
    """The mean of g(t) exp(jzt), from g at Gauss's nodes, which run along the first axis."""
    nodes, weights, to_series = _rule(len(values))
    # For a small z the Bessel functions' recurrence is unstable, but Gauss's own rule is enough.
    small = np.abs(z) < 0.75 * len(values) - 2
    large = np.where(small, len(values), z)
    inverse, sums = 1 / large, np.zeros((2, *z.shape), values.dtype)
    before, bessel = np.cos(large) * inverse, np.sin(large) * inverse
    for k, term in enumerate(np.tensordot(to_series, values, 1)):
        sums[k % 2] += term * bessel if k % 4 < 2 else -term * bessel
        before, bessel = bessel, (2 * k + 1) * inverse * bessel - before
    mean = sums[0] + 1j * sums[1]
    mean[small] = weights @ (values[:, small] * np.exp(1j * nodes[:, None] * z[small]))
    return np.asarray(mean)
