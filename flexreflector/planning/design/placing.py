"""Propose plates among many facades, so that together they reach nearly all of the target.

Each candidate has a few coarse aims, whose mean powers are tabulated. A plate is taken down and
put back at the best of them all, again and again. The search for the level starts from the result.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...channel.simulator import Placed
from ...checks import Array
from ...scene import rises
from ...town.buildings import Index, Mask, at_height
from ..evaluation import Sight, simulator_for
from ..site import Site, with_scene
from .pointing import best_pointing
from .rules import in_the_way, out_of_step, overlapping

OUTAGE = 0.05
# Coarse aims for each candidate, and the shares of its view that a bent plate may fill.
AIMS, BENDS = 14, np.array([0.3, 0.6, 1.0])
# A quick sum prices every choice, and this many are then scored exactly.
SHORTLIST = 60
# In dB for each share of the target that is left out beyond the outage, and for any at all. Serving
# comes before level, but not at any price.
UNSERVED_DB, ANY_UNSERVED_DB = 200, 30


class Choice(NamedTuple):
    score: float
    picks: Index  # into the placer's offers
    site: Site  # with its antenna pointed


class Placer:
    """`flat` has a plate at each of the sight's spots, lying along its facade."""

    def __init__(self, site: Site, flat: Placed, places: Array, sight: Sight) -> None:
        # What no candidate sees is lost already. It comes off the outage, if that can bear it.
        lost = 1 - (reached := sight.factors[0].any(axis=0)).mean()
        self.outage = (OUTAGE - lost) / (1 - lost) if lost < OUTAGE else OUTAGE
        self.site, self.places, self.seen = site, places[reached], sight.factors[0][:, reached] > 0
        self.departures = at_height(flat.centres - site.scene.tx, rises(site.scene)[0])
        self.offers = self._aimed(flat) if site.rotate else flat
        self.spot = np.arange(len(self.offers.x)) * len(flat.x) // len(self.offers.x)
        simulator = simulator_for(with_scene(site, tx_antenna=None), places, sight, 1)
        blocks = np.array_split(np.arange(len(self.spot)), len(self.spot) // 100 + 1)
        powers = np.vstack([simulator.direct(self.offers.pick(some)).power[0] for some in blocks])
        self.picowatts = (1e12 * powers[:, reached]).astype(np.float32)
        self.clashes = cache(self._clashes)

    def _aimed(self, flat: Placed) -> Placed:
        """Flat plates aimed all over what each spot sees, and then bent ones at its middle."""
        rays = at_height(self.places - flat.centres[:, None], rises(self.site.scene)[1])
        rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
        order = np.argsort(~self.seen, axis=1, kind="stable")
        picks = (np.arange(AIMS) + 0.5) / AIMS * self.seen.sum(axis=1)[:, None]
        aimed = np.take_along_axis(order, picks.astype(int), axis=1)
        aims = np.take_along_axis(rays, aimed[..., None], axis=1)
        middle = aims.mean(axis=1, keepdims=True)
        bearings = np.angle((aims @ [1, 1j, 0]) / (middle @ [1, 1j, 0]))
        bends = BENDS if self.site.bend else np.zeros(1)
        # A plate's normal turns by κ L from edge to edge, and its beam by twice that.
        curvature = np.outer(np.ptp(bearings, axis=1) / (2 * flat.width), [*np.zeros(AIMS), *bends])
        aims = np.hstack([aims, middle.repeat(len(bends), axis=1)])
        incoming = self.departures / np.linalg.norm(self.departures, axis=1, keepdims=True)
        east, north, up = (aims - incoming[:, None]).reshape(-1, 3).T
        return flat.pick(np.arange(len(flat.x)).repeat(aims.shape[1]))._replace(
            omega=np.arctan2(east, -north),
            tilt=np.arctan2(-up, np.hypot(east, north)),
            curvature=curvature.ravel(),
        )

    def _clashes(self, spot: int) -> Mask:
        """The spots that cannot be used together with this one, as they are aimed on the whole."""
        each = len(self.spot) // len(self.seen)
        others = self.offers.pick(np.s_[each - 1 :: each])
        others = others._replace(width=1.15 * others.width)
        one, places, seen = others.pick([spot]), self.places[::3], self.seen[:, ::3]
        mine = in_the_way(self.site, one, others, places, seen[[spot]])[0]
        theirs = in_the_way(self.site, others, one, places, seen)[:, 0]
        unfit = overlapping(one, others) | out_of_step(self.site, one, others)
        return np.asarray(mine | theirs | unfit[0])

    def _scores(self, total: Array) -> Array:
        """In dB: the mean power round the outage's rank, less a price for what is not served."""
        count = total.shape[-1]
        allowed, unserved = self.outage * count, (total <= 0).sum(axis=-1, keepdims=True)
        # The places are a sample, so half of the outage is kept in hand.
        excess = np.maximum(unserved[..., 0] - allowed / 2, 0) / count
        centre = np.where(unserved > allowed, unserved + OUTAGE * (count - unserved), allowed)
        window = np.arange(-round(0.02 * count), round(0.01 * count) + 1)
        ranks = np.minimum(np.maximum(centre.astype(int) + window, unserved), count - 1)
        levels = np.take_along_axis(np.sort(total, axis=-1), ranks, axis=-1)
        price = UNSERVED_DB * excess + ANY_UNSERVED_DB * (unserved[..., 0] > allowed)
        return np.asarray(10 * np.log10(levels + 1e-20).mean(axis=-1) - price)

    def _with_another(self, picks: Index, site: Site, allowed: Mask) -> Choice:
        """These picks and the best further one, if there is room for it."""
        antenna = site.scene.tx_antenna
        gains = antenna.gain(self.departures) if antenna else np.ones(len(self.seen))
        gains = gains[self.spot, None].astype(self.picowatts.dtype)
        for spot in self.spot[picks].tolist():
            allowed = allowed & ~self.clashes(spot)
        rest = (self.picowatts[picks] * gains[picks]).sum(axis=0)
        if not len(free := np.flatnonzero(allowed[self.spot])):
            return Choice(float(self._scores(rest)), picks, site)
        totals = self.picowatts[free] * gains[free] + rest
        # Count, softly, the places that stay under each of a few levels near the one in reach.
        reach = np.quantile(totals.max(axis=0), 2 * OUTAGE) + 1e-12
        levels = (reach * np.array([1e-9, 0.02, 0.2])).astype(np.float32)
        unders = ((level / (totals + level)).sum(axis=1) for level in levels)
        shortlist = np.hstack([np.argsort(under)[: SHORTLIST // 3] for under in unders])
        scores = self._scores(totals[shortlist])
        return Choice(float(scores.max()), np.append(picks, free[shortlist[scores.argmax()]]), site)

    def _pointed(self, picks: Index) -> Site:
        directions, powers = self.departures[self.spot[picks]], self.picowatts[picks].T
        return best_pointing(self.site, directions, powers.astype(float), self.outage)

    def _built(self, count: int, first: Mask) -> Choice:
        """The best plate among `first`, then the best further ones, then each one again."""
        anywhere, wide = self.seen.any(axis=1), self.site
        if self.site.radio.may_point:
            wide = with_scene(self.site, tx_antenna=None)
        choice = self._with_another(np.zeros(0, dtype=np.intp), wide, first & anywhere)
        site = self._pointed(choice.picks)
        for _ in range(count - 1):
            choice = self._with_another(choice.picks, site, anywhere)
        site = self._pointed(choice.picks)
        for _ in choice.picks:
            choice = self._with_another(choice.picks[1:], site, anywhere)
        return choice

    def proposals(self, count: int, rounds: int, seed: int) -> list[tuple[Site, Placed]]:
        """One from each round, best first. All but the first start from spots drawn by lot."""
        random, usable = np.random.default_rng(seed), np.flatnonzero(self.seen.any(axis=1))
        lots = [usable, *(random.choice(usable, 4) for _ in range(rounds - 1))]
        choices = [self._built(count, np.isin(np.arange(len(self.seen)), lot)) for lot in lots]
        distinct = {frozenset(self.spot[choice.picks]): choice for choice in choices}
        ranked = sorted(distinct.values(), key=lambda choice: -choice.score)
        return [(choice.site, self.offers.pick(choice.picks)) for choice in ranked]
