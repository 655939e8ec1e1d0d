"""Is a layout legal? The rail, overlap, shadows and the same-side rule."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from .. import checks
from ..checks import Array
from ..errors import Infeasible, warn
from ..scene import MAX_LAYOUT, Layout, Scene, is_level, plate_sizes, require_layout, require_scene
from ..targets import hull, shape
from . import geometry

# Plates that just touch are legal. This share of a plate's width absorbs rounding.
TOUCH = 1e-6
# Where a plane does not part two plates, their shadow is measured from about this many places.
VIEWS_ROUND_TARGET = 64
# A shadow under this share of a plate, as the paper's own spacing leaves, draws no warning.
SLIGHT_SHADOW = 0.05
# Each plate is compared with those near it: in a layout of up to 300, with all of them.
MOST_PAIRS = 100_000
# Points along the curved edge of a bent plate, for the shadow that it casts.
POINTS_ON_ARC = 9


@dataclass(frozen=True)
class Violation:
    """One broken rule. `str()` describes it, and counts plates from 1 as the paper does.

    Attributes
    ----------
    kind : "rail", "overlap", "shadow" or "side"
    plates : tuple of ints
        Indices into the layout.
    """

    kind: Literal["rail", "overlap", "shadow", "side"]
    plates: tuple[int, ...]
    _message: str
    _share: float = field(default=1.0, compare=False)  # of a plate that is hidden

    def __str__(self) -> str:
        return self._message

    def __repr__(self) -> str:
        return f"<Violation: {self}>"


def violations(scene: Scene, layout: Layout) -> list[Violation]:
    """Every rule that the layout breaks.

    - "rail": a centre is off the rail.
    - "overlap": two plates' centres are closer than the mean of their widths, or they cross.
    - "shadow": one plate hides part of another from the transmitter or the target.
    - "side": some of the target is behind a plate, as the transmitter sees it, or a bent plate
      turns part of its face from either end.

    Parameters
    ----------
    scene : Scene
    layout : Layout

    Returns
    -------
    list of Violation
        Empty if the layout is legal.

    Examples
    --------
    >>> print(*violations(SITE_A, Layout(x=[24.0, 25.0])), sep="\\n")
    overlap: plates 1 and 2 are 1.0000 m apart, less than their width of 1.25 m
    shadow: one of plates 1 and 2 hides up to 20 % of the other from the transmitter and the target
    """
    require_layout(scene, layout)
    return [*_misplaced(scene, layout), *_clashing(scene, layout)]


def margins(scene: Scene, layout: Layout) -> Array:
    """The rules of `violations` as numbers, for use with an optimiser of your own.

    They pass through 0 without a jump, except where two plates swap places or cut each other.

    Parameters
    ----------
    scene : Scene
    layout : Layout
        Of n plates, in any order.

    Returns
    -------
    array, shape (5 n − 2,)
        All are 0 or more just when the layout is legal. In order: each plate's distance from the
        rail's start, and from its end, in plate widths; each plate's least product of the cosines
        to the transmitter and to the target; then, from each plate to those further along the
        rail, the least gap beyond one width, and the least room before a shadow falls, both in
        the pair's mean width. Once a shadow falls, the last is minus the share that is hidden.

    Examples
    --------
    >>> [bool(margins(SITE_A, Layout(x=[24, x])).min() >= 0) for x in (25, 26)]
    [False, True]
    """
    require_layout(scene, layout)
    pairs = _close_pairs(scene, layout)
    crossed, hidden = _crossed(pairs), _hidden(scene, layout, pairs).max(axis=0)
    unshadowed = TOUCH - hidden + np.where(hidden > TOUCH, 0, np.maximum(pairs.room, 0))
    apart = np.where(crossed, np.minimum(pairs.spare, -TOUCH), pairs.spare)
    least = np.full((len(layout) - 1, 2), np.inf)
    np.minimum.at(least, pairs.rank, np.column_stack([apart, unshadowed]))
    return np.concatenate([*_on_rail(scene, layout), _same_side(scene, layout), *least.T])


def offenders(scene: Scene, layout: Layout) -> NDArray[np.bool_]:
    """Which plates may break a rule. It is quick, for searches, since it measures no shadow: it
    also refuses a plate that shows its back, and a pair that no plane is seen to part."""
    pairs = _close_pairs(scene, layout)
    found = ~pairs.in_front | (_on_rail(scene, layout).min(axis=0) < 0)
    found[pairs.plates[:, (pairs.spare < 0) | (pairs.room < -1e-12)]] = True
    return np.asarray(found)


def warn_if_illegal(scene: Scene, layout: Layout) -> None:
    if faults := [fault for fault in violations(scene, layout) if fault._share >= SLIGHT_SHADOW]:
        more = f", and {len(faults) - 1} more" if len(faults) > 1 else ""
        warn(
            f"the layout is illegal ({faults[0]}{more}); the model ignores that, so these levels "
            "may not be reached; see violations"
        )


def _on_rail(scene: Scene, layout: Layout) -> Array:
    start, end = scene.rail
    return np.array([layout.x - start, end - layout.x]) / plate_sizes(scene, layout)[:, 0] + TOUCH


def _facing(views: Array, layout: Layout, plates: geometry.Frames, widths: Array) -> Array:
    """Cosines from the normals, shape (spots, terminals, plates): at the centre, and if any plate
    is bent, at both edges."""
    spots = [plates]
    if layout.curvature.any():
        spots += [geometry.along_the_face(plates, widths / k, layout.curvature) for k in (-2, 2)]
    return np.array([geometry.facing(views, frames) for frames in spots])


def _same_side(scene: Scene, layout: Layout) -> Array:
    views = geometry.terminals(scene, hull(scene.target))
    plates = geometry.frames(layout.x, layout.omega, layout.tilt)
    facing = _facing(views, layout, plates, plate_sizes(scene, layout)[:, 0])
    lit = np.sign(facing[0, 0])
    to_tx, to_target = (lit * facing[:, 0]).min(axis=0), (lit * facing[:, 1:]).min(axis=(0, 1))
    least = np.abs(to_tx * to_target) * np.sign(np.minimum(to_tx, to_target))
    return np.asarray(least - 1e-300)  # edge on is illegal


def _misplaced(scene: Scene, layout: Layout) -> list[Violation]:
    found, (start, end) = [], scene.rail
    for m in np.flatnonzero(_on_rail(scene, layout).min(axis=0) < 0).tolist():
        text = f"plate {m + 1} at {layout.x[m]:g} m is off the rail, {start:g} m to {end:g} m"
        found.append(Violation("rail", (m,), f"rail: {text}"))
    for m in np.flatnonzero(_same_side(scene, layout) < 0).tolist():
        text = f"plate {m + 1} does not show one face to both the transmitter and all of the target"
        found.append(Violation("side", (m,), f"side: {text}"))
    return found


class Pairs(NamedTuple):
    """Neighbours along the rail, and any other two plates that stand near enough to clash."""

    plates: NDArray[np.intp]  # shape (2, pairs), in order along the rail
    rank: NDArray[np.intp]  # of the first plate, along the rail
    width: Array  # the mean of the two
    spare: Array  # the gap between the centres beyond that width, in widths
    room: Array  # about how many widths they could close up before a shadow falls
    panels: geometry.Panels  # one for each plate
    in_front: NDArray[np.bool_]  # for each plate: whether both ends see all of its face


def _close_pairs(scene: Scene, layout: Layout) -> Pairs:
    order, (widths, heights) = np.argsort(layout.x, kind="stable"), plate_sizes(scene, layout).T
    views, count = geometry.terminals(scene, hull(scene.target)), len(layout)
    # From any terminal, a plate covers no more of the rail than this on either side of its centre.
    radius = widths / 2 + heights / 2 * np.abs(np.sin(layout.tilt))
    sight = np.hypot(views[0, :, None] - layout.x, views[1, :, None])
    reach = radius * (sight / np.maximum(-views[1, :, None] - radius, 1e-9)).max(axis=0)
    within = np.searchsorted(layout.x[order], (layout.x + reach + reach.max())[order])
    others = np.clip(within - np.arange(count) - 1, 1, MOST_PAIRS // count)[:-1]
    rank, step = np.nonzero(np.arange(others.max(initial=0)) < others[:, None])
    first, second = plates = order[np.array([rank, rank + step + 1])]

    frames = geometry.frames(layout.x, layout.omega, layout.tilt)
    panels = geometry.panels(frames, widths, heights, layout.curvature)
    width = (widths[first] + widths[second]) / 2
    spare = (layout.x[second] - layout.x[first]) / width - 1 + TOUCH
    room = geometry.clearance(views, panels.pick(first), panels.pick(second)).min(axis=(0, 1))
    in_front = _facing(views, layout, frames, widths).min(axis=(0, 1)) > 0
    return Pairs(plates, rank, width, spare, room / width, panels, in_front)


def _crossed(pairs: Pairs) -> NDArray[np.bool_]:
    first, second = map(pairs.panels.pick, pairs.plates)
    slack = TOUCH * pairs.width
    return geometry.cuts(first, second, slack) | geometry.cuts(second, first, slack)


def _hidden(scene: Scene, layout: Layout, pairs: Pairs) -> Array:
    """The share hidden from the transmitter, and the most from the target: shape (2, pairs)."""
    doubtful = (pairs.room < -1e-12) | ~pairs.in_front[pairs.plates].all(axis=0)
    # In a heap of plates, the neighbours' shadows say enough.
    doubtful &= (pairs.spare >= 0) | (np.diff(pairs.rank, prepend=-1) > 0)
    hidden, places = np.zeros((2, len(doubtful))), hull(scene.target)
    if not doubtful.any():
        return hidden
    if layout.tilt.any() or layout.size is not None or not is_level(scene):
        # In space a shadow can cross the target between two corners.
        area = shape(scene.target)
        places = shapely.get_coordinates(
            shapely.segmentize(area, area.length / VIEWS_ROUND_TARGET or 1)
        )
    views = geometry.terminals(scene, places)
    outlines = geometry.outlines(pairs.panels, POINTS_ON_ARC if layout.curvature.any() else 2)
    for k in np.flatnonzero(doubtful):
        shares = geometry.hidden_share(views, outlines[:, pairs.plates[:, k]])
        hidden[:, k] = shares[0], shares[1:].max()
    return hidden


def _clashing(scene: Scene, layout: Layout) -> list[Violation]:
    found, pairs = [], _close_pairs(scene, layout)
    crossed, hidden = _crossed(pairs), _hidden(scene, layout, pairs)
    for k in np.flatnonzero((pairs.spare < 0) | crossed | (hidden > TOUCH).any(axis=0)):
        pair = tuple(sorted(pairs.plates[:, k].tolist()))
        plates = f"plates {pair[0] + 1} and {pair[1] + 1}"
        if pairs.spare[k] < 0:
            gap, width = np.ptp(layout.x[[*pair]]), "width" if layout.size is None else "mean width"
            text = (
                f"{plates} are {gap:.4f} m apart, less than their {width} of {pairs.width[k]:g} m"
            )
            found.append(Violation("overlap", pair, f"overlap: {text}"))
        elif crossed[k]:
            text = f"{plates} are tilted so that they cut through each other"
            found.append(Violation("overlap", pair, f"overlap: {text}"))
        views = dict(zip(["the transmitter", "the target"], hidden[:, k], strict=True))
        if blocked := " and ".join(name for name, share in views.items() if share > TOUCH):
            most = float(max(views.values()))
            percent = float(f"{100 * most:.2g}")
            text = f"one of {plates} hides up to {percent:g} % of the other from {blocked}"
            found.append(Violation("shadow", pair, f"shadow: {text}", most))
    return found


def capacity(scene: Scene) -> int:
    """The most plates that fit on the rail: flat, and edge to edge."""
    return int((scene.rail[1] - scene.rail[0]) / scene.plate.width + 1e-9) + 1


def plate_count(scene: Scene, n_plates: int, limit: int = MAX_LAYOUT) -> int:
    """`n_plates`, once it is known to fit on the rail and to be within a method's limit."""
    require_scene(scene)
    count, most = checks.whole("n_plates", n_plates), capacity(scene)
    if count > most:
        raise Infeasible(
            f"{count} plates {scene.plate.width:g} m wide do not fit: at most {most} can stand "
            f"on a rail of {scene.rail[1] - scene.rail[0]:g} m"
            + (f", and this method's limit is {limit}" if most > limit else "")
            + "; use fewer or narrower plates, or a longer rail"
        )
    if count > limit:
        raise ValueError(f"n_plates must be within this method's limit of {limit}, not {count}")
    return count
