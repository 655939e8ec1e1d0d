"""Where a search for the level starts, and how it jumps out of a local optimum.

The odds and sizes here trade variety against time. A bad one never makes a result untrue.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.optimize import isotonic_regression

from ..channel.simulator import Indices, Placed, Samples
from ..checks import Array
from ..scene import Layout
from .freedom import Mover

# Sites that are surveyed in each of two rounds, and the places that each is tried on.
SITES, PROBES = 128, 24
# A site is drawn with odds of its power to one of these exponents.
GREEDS = 1, 2, 4, 8
# Plates are pushed apart by these multiples of their width, until they are legal.
PITCHES = 1.001, 1.2, 1.6, 2.5


class Proposer:
    def __init__(self, mover: Mover, count: int, random: np.random.Generator) -> None:
        self.mover, self.count, self.random = mover, count, random
        self.places = places = mover.simulator.places
        self.probes = np.unique(np.linspace(0, len(places) - 1, PROBES).astype(np.intp))
        # Even steps along all the tracks, and then more round the best of those.
        ends = np.cumsum(mover.lengths)
        walked = (np.arange(SITES) + 0.5) * (step := ends[-1] / SITES)
        odds = self._survey(walked, ends)[1].mean(axis=1)
        nearby = random.choice(walked, SITES, p=odds / odds.sum()) + random.normal(0, step, SITES)
        self.sites, self.merit = self._survey(np.append(walked, nearby), ends)

    def _survey(self, walked: Array, ends: Array) -> tuple[Placed, Array]:
        """Plates so far along the tracks, and the power that each could aim at each probe."""
        mover, probes = self.mover, self.places[self.probes]
        track = np.minimum(np.searchsorted(ends, walked), len(ends) - 1)
        sites = Placed.of(mover.scene, Layout(walked), track=track)
        sites = mover.stood(sites, track, walked - ends[track] + mover.lengths[track])
        turn, tilt = mover.aim(sites, probes[:, None]).swapaxes(1, 2)
        sites = sites._replace(omega=turn[:, 0], tilt=tilt[:, 0])
        aims = Samples(self.probes, turn - turn[:, :1], tilt - tilt[:, :1], 0 * turn)
        power = mover.simulator.echoes(sites, aims).power.sum(axis=0)
        return sites, power / (power.max() + 1e-300) + 1e-12

    def adapted(self, starts: Iterable[Placed]) -> Iterator[Placed]:
        """A caller's starts, cut down to the freedom. A flat plate's level has no slope in its
        curvature, so they are also offered with a bend of a lobe or two."""
        mover = self.mover
        for start in starts:
            shape = start.width * start.height, start.width / start.height
            arc = start.curvature * start.width
            yield mover.within_area(mover.shaped(start, *shape, arc))
            if mover.freedom.bend and not arc.all():
                arc = np.where(arc, arc, 1.5 * mover.scene.wavelength / start.width)
                yield mover.within_area(mover.shaped(start, *shape, arc))

    def fan(self) -> Placed | None:
        """Plates that share the target out by bearing, and sometimes by depth too."""
        random, count = self.random, self._count()
        rows = 1
        if self.mover.tilts and random.random() < 0.4:
            rows = int(random.integers(1, min(count, 4) + 1))
        best = self.sites.pick([int(self.merit.mean(axis=1).argmax())])
        origin = best.x + 1j * best.y
        seen = (self.places @ [1, 1j] - origin) / (self.mover.centre - origin)
        everywhere = np.resize(np.arange(len(seen)), max(len(seen), count))
        by_depth = everywhere[np.argsort(np.abs(seen[everywhere]))]
        shares = []
        for row, columns in zip(
            np.array_split(by_depth, rows), np.array_split(np.arange(count), rows), strict=True
        ):
            shares += np.array_split(row[np.argsort(np.angle(seen[row]))], len(columns))
        greed, is_bent = random.choice(GREEDS), random.random() < 0.8
        area = self.mover.freedom.area / count
        first, *others = (self._serving(share, greed, area, is_bent) for share in shares)
        return self.made_legal(first.joined(*others))

    def _count(self) -> int:
        """Mostly all the plates; or, if the area may be cut in any way, a few."""
        freedom, random = self.mover.freedom, self.random
        if freedom.largest is None:
            fewer = int(random.integers(self.count)) + 1
            return int(random.choice([1, fewer, self.count], p=[0.1, 0.1, 0.8]))
        most = max(int(min(freedom.area / self.mover.least_side**2, self.count)), 1)
        least = int(min(max(freedom.area / np.prod(freedom.largest), 1), most))
        return min(int(random.choice([least, least, least + 1, least + 2, most])), most)

    def _site_for(self, spot: Array, greed: float) -> Placed:
        probe = np.hypot(*(self.places[self.probes] - spot).T).argmin()
        odds = self.merit[:, probe] ** greed
        return self.sites.pick([self.random.choice(len(odds), p=odds / odds.sum())])

    def _serving(self, share: Indices, greed: float, area: float, is_bent: bool) -> Placed:
        """One plate whose beam is about as wide and as deep as these places."""
        mover, random, places = self.mover, self.random, self.places[share]
        plate = self._site_for(places.mean(axis=0), greed)
        aims = mover.aim(plate, places)
        aims[0] = np.unwrap(aims[0])
        (turn, tilt), (wide, deep) = np.mean([aims.min(1), aims.max(1)], axis=0), np.ptp(aims, 1)
        plate = plate._replace(omega=np.array([turn]), tilt=np.array([tilt]))
        error = 4 * mover.simulator.aim_error
        height = mover.scene.wavelength / (2 * deep + error + 1e-9) * random.uniform(0.4, 1.2)
        area = min(area, float(np.prod(mover.freedom.largest or np.inf)))
        aspect = np.array([np.clip(area / height**2, 0.1, 30)])
        plate = mover.shaped(plate, np.array([area]), aspect, np.zeros(1))
        # Near ends spread the beam already, as a bend would.
        nearness = (1 / np.abs(plate.x + 1j * plate.y - [mover.tx, mover.centre])).sum()
        arc = (wide + error) * random.uniform(0.9, 1.4) - 0.45 * plate.width * nearness
        return mover.shaped(plate, np.array([area]), aspect, arc) if is_bent else plate

    def jump(self, plates: Placed, weak: Array) -> Placed | None:
        """The same plates, but for one that is moved, two that swap places, or one that is added
        or aimed anew to serve one of the `weak` places."""
        mover, random, count = self.mover, self.random, len(plates.x)
        (m, other), chance = random.permutation(max(count, 2))[:2] % count, random.random()
        track, along, greed = plates.track.copy(), mover.along(plates), random.choice(GREEDS)
        if chance < 0.2:
            area = (plates.width * plates.height).mean()
            near = np.argsort(np.hypot(*(self.places - random.choice(weak)).T))
            new = self._serving(near[: len(near) // count + 1], greed, area, random.random() < 0.5)
            has_room = count < self.count and (count + 1) * mover.least_side**2 < mover.freedom.area
            kept = plates if has_room else plates.pick(np.arange(count) != m)
            return self.made_legal(kept.joined(new))
        if chance < 0.5 and count > 1:
            track[[m, other]], along[[m, other]] = track[[other, m]], along[[other, m]]
        else:
            site = self._site_for(mover.spots(plates)[m], greed)
            track[m], along[m] = site.track[0], mover.along(site)[0]
        return self.made_legal(mover.moved(plates, track, along))

    def made_legal(self, plates: Placed) -> Placed | None:
        """Pushed apart along their tracks, and then less those that still break a rule."""
        mover = self.mover
        plates = mover.within_area(plates)
        for pitch in PITCHES:
            along = mover.along(plates)
            for track in np.unique(plates.track):
                row = np.flatnonzero(plates.track == track)
                row = row[np.argsort(along[row])]
                taken = pitch * (np.cumsum(plates.width[row]) - plates.width[row] / 2)
                first, last = -taken[0], mover.lengths[track] - taken[-1]
                along[row] = taken + np.clip(isotonic_regression(along[row] - taken).x, first, last)
            spaced = mover.moved(plates, plates.track, along)
            if not (offenders := mover.offenders(spaced)).any():
                return spaced
        while len(spaced.x) > 1 and offenders.any():
            spaced = spaced.pick(np.arange(len(offenders)) != offenders.argmax())
            offenders = mover.offenders(spaced)
        return None if offenders.any() else spaced
