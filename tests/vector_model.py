"""A slow second model, from the paper's vector equations. It imports nothing from the package."""

import cmath
import math

import numpy as np


def one_plate(scene, x, omega, point):
    """Equations (1) to (6) for one plate and one point."""
    cos, sin = math.cos(omega), math.sin(omega)
    rotation = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    u, n = rotation @ [1, 0, 0], rotation @ [0, 1, 0]
    t, q, r = np.array([*scene.tx, 0]), np.array([x, 0, 0]), np.array([*point, 0])
    d_t, d_r = np.linalg.norm(q - t), np.linalg.norm(r - q)
    a_t, a_r = (q - t) / d_t, (r - q) / d_r
    l1, l2, wavelength = scene.plate.width, scene.plate.height, scene.wavelength
    delta, eta = (a_r - a_t) @ u, (a_r @ n) ** 2
    z = math.pi * l1 / wavelength * delta
    sinc = math.sin(z) / z if z else 1.0
    sigma = 4 * math.pi * l1**2 * l2**2 / wavelength**2 * eta * sinc**2
    sent = 1e-3 * 10 ** ((scene.tx_power_dbm + scene.tx_gain_dbi + scene.rx_gain_dbi) / 10)
    power = sent * sigma * wavelength**2 / (4 * math.pi * (4 * math.pi * d_t * d_r) ** 2)
    phase = cmath.exp(-2j * math.pi * (d_t + d_r) / wavelength)
    return {
        "deflection": delta,
        "array_factor": sinc**2,
        "path_factor": eta / (d_t * d_r) ** 2,
        "radar_cross_section": sigma,
        "plate_power": power,
        "same_side": (a_t @ n) * (a_r @ n) < 0,
        "field": math.copysign(math.sqrt(power), sinc) * phase,
    }


def fields(scene, layout, point):
    plates = zip(layout.x, layout.omega, strict=True)
    return np.array([one_plate(scene, x, omega, point)["field"] for x, omega in plates])
