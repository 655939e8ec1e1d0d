"""Point the transmitter's antenna, as far as the site file leaves that open."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...antenna import gain_towards
from ...checks import Array
from ...scene import rises
from ...town.buildings import at_height
from ..evaluation import simulator_at
from ..installation import Installation, outdoor_places
from ..site import Site, with_antenna, with_scene

# Each round of the scan narrows its steps to a third. The first steps are a quarter of the beam.
ROUNDS = 3
# The directions of this many of the strongest paths are tried as starts.
STARTS = 24


def best_pointing(site: Site, directions: Array, powers: Array, outage: float) -> Site:
    """The site with its beam pointed to raise the power that all but `outage` of the places get.

    `powers`, shape (places, paths), are for the peak gain, and `directions` broadcast to
    (places, paths, 3) in the rail's frame.
    """
    radio = site.radio
    if not radio.may_point or radio.beamwidth_deg is None:
        return site
    x, y, z = np.moveaxis(directions, -1, 0)
    widths, decimals = radio.beamwidth_deg, 1 + (min(radio.beamwidth_deg) < 3)
    given = np.array([radio.bearing_deg, radio.downtilt_deg], dtype=float)

    def best_of(aims: Array) -> Array:
        """Of rows of a compass bearing and a downtilt, in degrees."""
        aims = np.column_stack([aims[:, 0] % 360, np.clip(aims[:, 1], -90, 90)]).round(decimals)
        aims = np.where(np.isnan(given), aims, given)
        bearings, downtilts = aims.T[..., None, None]
        # The pattern broadcasts, so a stand-in for an antenna tries all the aims at once.
        trials: Any = SimpleNamespace(
            beamwidth=np.radians(widths),
            bearing=site.wall.from_compass(bearings),
            downtilt=np.radians(downtilts),
        )
        totals = (powers * gain_towards(trials, x, y, z)).sum(axis=-1)
        served = totals[:, powers.any(axis=1) | (not powers.any())]
        levels = np.quantile(served, outage, axis=1, method="lower")
        return np.asarray(aims[np.lexsort([totals.sum(axis=1), levels])[-1]])

    aims = np.stack(
        [site.wall.to_compass(np.arctan2(-x, y)), np.degrees(np.arctan2(-z, np.hypot(x, y)))], -1
    )
    # Each place has an equal say, so that the weak ones' paths are tried too.
    says = (powers / (powers.sum(axis=1, keepdims=True) + 1e-300)).ravel()
    aims = np.broadcast_to(aims, (*powers.shape, 2)).reshape(-1, 2)[np.argsort(-says)]
    _, firsts = np.unique(np.round(4 * aims / widths) @ [1, 1j], return_index=True)
    best = best_of(aims[np.sort(firsts)[:STARTS]])
    moves = np.mgrid[-2:3, -2:3].reshape(2, -1).T * np.minimum(widths, 90) / 4
    for narrowing in 3.0 ** np.arange(ROUNDS):
        best = best_of(best + moves / narrowing)
    return with_antenna(site, *best.tolist())


def with_best_pointing(installation: Installation) -> Installation:
    """The same plates, with the beam pointed for them."""
    site = installation.site
    if not site.radio.may_point:
        return installation
    wide = replace(installation, site=with_scene(site, tx_antenna=None))
    plates = installation.plates
    powers = simulator_at(wide, outdoor_places(site, 200)).direct(plates).power[0].T
    rays = at_height(plates.centres - site.scene.tx, rises(site.scene)[0])
    return replace(installation, site=best_pointing(site, rays, powers, 0.05))
