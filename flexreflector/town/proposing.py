"""Which faces and edges a path may meet in turn, and the points at which it would."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..checks import Array
from .buildings import Index, Mask, dot
from .launching import Sightings, distinct_rows, matches
from .surfaces import NOOK, Surfaces

# The two edges of one face count as one, but leave room for only one reflection off a building.
INTERACTIONS = 3


class Proposals(NamedTuple):
    """Paths of one pattern. Each list of faces runs from its own antenna towards the edge."""

    place: Index
    before: Index  # shape (n, reflections)
    edge: Index  # shape (n, 0), (n, 1), or (n, 2) for the two edges of one face
    after: Index

    @property
    def edge_turns(self) -> range:
        """Which of a path's turns, counted from the transmitter, are at edges."""
        return range(self.before.shape[1], self.before.shape[1] + self.edge.shape[1])

    def where(self, chosen: Mask | Index | slice) -> "Proposals":
        return Proposals(*(values[chosen] for values in self))


def proposed(
    surfaces: Surfaces, lit: list[Sightings], seen: list[Sightings], tx: Array, places: Array
) -> Iterator[Proposals]:
    """Reflections alone come first, since they are strong and make most others negligible."""
    sequences = [np.zeros((1, 0), dtype=int)]
    for depth, (_, reflections, wall) in enumerate(lit):
        by_roof = lit[depth + 1].reflections if depth + 1 < len(lit) else np.zeros((0, 3), int)
        sequences.append(distinct_rows(np.vstack([np.column_stack([reflections, wall]), by_roof])))
    for faces in sequences:
        place, row = np.divmod(np.arange(len(places) * len(faces)), len(faces))
        none = np.zeros((len(row), 0), dtype=int)
        yield from _with_ground(surfaces, Proposals(place, faces[row], none, none))
    lit_edges, seen_edges = ([_edges(surfaces, level) for level in end] for end in (lit, seen))
    for before, after in sorted(product(range(INTERACTIONS), repeat=2), key=sum):
        if before + after < INTERACTIONS:
            first, second = lit_edges[before], seen_edges[after]
            i, j = matches(first[:, -1], second[:, -1])
            joined = Proposals(second[j, 0], first[i, 1:-1], first[i, -1:], second[j, 1:-1])
            yield from _with_ground(surfaces, joined)
        if before + after < INTERACTIONS - 1:
            first, second = (
                _onto_faces(surfaces, first, tx[None]),
                _onto_faces(surfaces, second, places),
            )
            i, j = matches(first[:, -1], second[:, -1])
            pairs = np.column_stack([first[i, -2], second[j, -2]])
            joined = Proposals(second[j, 0], first[i, 1:-2], pairs, second[j, 1:-2])
            yield from _with_ground(surfaces, joined.where(pairs[:, 0] != pairs[:, 1]))


def _edges(surfaces: Surfaces, level: Sightings) -> Index:
    """Rows of an antenna, its reflections and a convex edge."""
    trail = np.repeat(np.column_stack([level.antenna, level.reflections]), 3, axis=0)
    edges = surfaces.edges_of(level.wall).ravel()
    return distinct_rows(np.column_stack([trail, edges])[surfaces.openings[edges] > np.pi])


def _onto_faces(surfaces: Surfaces, edges: Index, antennas: Array) -> Index:
    """The rows of `_edges`, with each face that lies past the edge as the antenna sees it."""
    faces = surfaces.faces_of(edges[:, -1])
    rows = distinct_rows(np.vstack([np.column_stack([edges, face]) for face in faces]))
    image, (edge, face) = (
        mirror_chain(surfaces, antennas[rows[:, 0]], rows[:, 1:-2])[-1],
        rows.T[-2:],
    )
    return np.asarray(rows[dot(image - surfaces.origins[edge], surfaces.beyond(edge, face)) > 0])


def _with_ground(surfaces: Surfaces, proposals: Proposals) -> Iterator[Proposals]:
    """The proposals, and the same with a bounce on the ground wherever there is room for one."""

    def choices(faces: Index) -> list[Index]:
        spots = range(faces.shape[1] + 1)
        return [faces, *(np.insert(faces, spot, surfaces.ground, axis=1) for spot in spots)]

    edges = min(proposals.edge.shape[1], 1)
    afters = choices(proposals.after) if edges else [proposals.after]
    for before, after in product(choices(proposals.before), afters):
        if before.shape[1] + edges + after.shape[1] <= INTERACTIONS:
            yield proposals._replace(before=before, after=after)


def turning_points(
    surfaces: Surfaces, proposals: Proposals, tx: Array, places: Array
) -> tuple[Proposals, Array]:
    """The proposals whose every turn falls on its face or edge, and the points of those turns."""
    sources = mirror_chain(surfaces, np.tile(tx, (len(proposals.place), 1)), proposals.before)
    sinks = mirror_chain(surfaces, places[proposals.place], proposals.after)
    corners, valid = [sinks[-1]], np.ones(len(proposals.place), dtype=bool)
    if count := proposals.edge.shape[1]:
        find = keller_points if count == 1 else _crossing_points
        points, valid = find(surfaces, proposals.edge, np.stack([sources[-1], sinks[-1]]))
        corners = list(points)
    for images, faces in [(sources, proposals.before), (sinks, proposals.after)]:
        corners.reverse()
        for image, face in zip(images[:0:-1], faces.T[::-1], strict=True):
            ahead, behind = surfaces.depths(corners[-1], face), surfaces.depths(image, face)
            valid &= (ahead > 1e-6) & (behind < -1e-6)
            share = ahead / np.where(valid, ahead - behind, 1)
            corners.append(corners[-1] + share[:, None] * (image - corners[-1]))
            valid[valid] = surfaces.holds(corners[-1][valid], face[valid])
        if images is sources or count:
            corners.append(images[0])
    return proposals.where(valid), np.stack([corner[valid] for corner in corners], axis=1)


def mirror_chain(surfaces: Surfaces, antennas: Array, faces: Index) -> list[Array]:
    """The antennas, and their images in one face after another."""
    images = [antennas]
    for face in faces.T:
        images.append(surfaces.mirror_images(images[-1], face))
    return images


def keller_points(surfaces: Surfaces, edges: Index, ends: Array) -> tuple[Array, Mask]:
    """Keller's law: both rays make one angle with the edge. Also whether the edge is there."""
    edge = edges[:, 0]
    origin, axis = surfaces.origins[edge], surfaces.axes[edge]
    run, is_there = surfaces.onto_edges(_keller_runs(ends - origin, axis), edge)
    is_outside = surfaces.angles(ends - origin, edge) < surfaces.openings[edge]
    is_apart = np.linalg.norm(np.cross(ends - origin, axis), axis=-1) > 1e-6
    is_there &= (is_outside & is_apart).all(axis=0)
    return (origin + run[:, None] * axis)[None], is_there


def _keller_runs(ends: Array, axes: Array) -> Array:
    along = dot(ends, axes)
    away = np.linalg.norm(ends - along[..., None] * axes, axis=-1) + 1e-30
    return np.asarray((along * away[::-1]).sum(axis=0) / away.sum(axis=0))


def _crossing_points(surfaces: Surfaces, pairs: Index, ends: Array) -> tuple[Array, Mask]:
    """With each end turned about its edge into the face's plane, the path is a straight line."""
    origins, axes = surfaces.origins[pairs.T], surfaces.axes[pairs.T]
    face = surfaces.crossing(pairs)
    feet = origins + dot(ends - origins, axes)[..., None] * axes
    away, bends = np.linalg.norm(ends - feet, axis=-1), face.bends(ends - feet)
    unfolded = feet + away[..., None] * face.beyond
    steps = unfolded[::-1] - unfolded
    shares = away / np.maximum(-dot(steps, face.beyond), 1e-9)
    free = dot(unfolded + shares[..., None] * steps - origins, axes)
    # Where one turn is held at an inner corner, the other obeys Keller's law from there.
    runs, is_there = surfaces.onto_edges(free, pairs.T)
    held, others = (runs != free) & is_there, (origins + runs[..., None] * axes)[::-1]
    again = _keller_runs(np.stack([ends, others]) - origins, axes)
    runs, is_there = surfaces.onto_edges(np.where(held[::-1], again, free), pairs.T)
    is_there &= (away > 1e-6) & (bends < surfaces.openings[pairs.T] - np.pi)
    # With both ends before the face, the straight ray is far stronger.
    valid = is_there.all(axis=0) & (shares.sum(axis=0) < 1 - 1e-6) & (bends > 0).any(axis=0)
    points = origins + runs[..., None] * axes
    return points, valid & (
        np.linalg.norm(points[1] - points[0], axis=-1) > 2 * NOOK * held.any(axis=0)
    )
