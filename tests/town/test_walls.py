"""However a map draws a wall, the level is that of the wall."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import box
from towns import district, prisms

from flexreflector.town import Town, paths
from flexreflector.town.buildings import Building
from flexreflector.town.walls import JITTER, united

# It hides the places from the transmitter, so that they hear the wall at y = 0 alone.
BLOCK = (box(-4, -60, 4, -15), 30)
TX, PLACES = (-20, -25, 6), [(20, -25, 1.5), (22.5, -25, 1.5), (14, -27, 1.5), (27, -23, 1.5)]


def levels(buildings, tx=TX, places=PLACES):
    found = paths(Town(buildings), tx, places, 0.0545)
    return 10 * np.log10((np.abs(found.gain) ** 2).sum(axis=-1))


WALL = box(-30, 0, 30, 9)
DRAWINGS = {
    "twice": [(WALL, 12), (WALL, 12)],
    "twice, at two heights": [(WALL, 12), (WALL, 10)],
    "twice, from two surveys": [(WALL, 12), (box(-30.2, 0.15, 29.8, 9.2), 13)],
    "overlapping": [(box(-30, 0, 8, 9), 12), (box(-8, 0, 30, 9), 15)],
    "a seam": [(box(-30, 0, 0, 9), 12), (box(0, 0, 30, 9), 12)],
    "a seam, at two heights": [(box(-30, 0, 0, 9), 12), (box(0, 0, 30, 9), 9)],
    "a crack": [(box(-30, 0, -0.15, 9), 12), (box(0.15, 0, 30, 9), 9)],
    "a step": [(box(-30, 0.1, 0, 9), 12), (box(0, -0.1, 30, 9), 9)],
    "stacked parts": [(WALL, 3.75), Building(WALL, 12, 3.75)],
    "a part within": [(WALL, 12), Building(box(-9, 0, 9, 9), 14, 2)],
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_wall_reflects_once_however_it_is_drawn(name):
    assert levels([BLOCK, *DRAWINGS[name]]) == pytest.approx(levels([BLOCK, (WALL, 12)]), abs=0.2)


@pytest.mark.parametrize("houses", [1, 3])
@pytest.mark.parametrize("seed", range(12))
def test_a_wall_traced_with_jitter_is_straight(seed, houses):
    random = np.random.default_rng(seed)
    front = np.column_stack([np.arange(-30, 31, 5), random.uniform(-0.2, 0.2, 13)])
    pieces = [front[low : low + 12 // houses + 1] for low in range(0, 12, 12 // houses)]
    drawn = [([*p, (p[-1, 0], 9), (p[0, 0], 9)], 12 + n) for n, p in enumerate(pieces)]
    assert levels([BLOCK, *drawn]) == pytest.approx(levels([BLOCK, (WALL, 12)]), abs=0.3)


def test_garages_back_to_back_are_one_roof():
    ends = (-40, 0, 3), [(40, 0, 1.5)]
    two = [(box(-4, -200, 0, 200), 3.5), (box(0.1, -200, 4, 200), 3.4)]
    assert levels(two, *ends) == pytest.approx(levels([(box(-4, -200, 4, 200), 3.5)], *ends))


def test_a_corner_that_two_outlines_share_still_diffracts():
    once = levels([BLOCK])
    assert levels([BLOCK, (BLOCK[0], 20), Building(BLOCK[0], 25, 2)]) == pytest.approx(
        once, abs=0.1
    )


def test_antennas_in_a_dent_of_the_wall_stay_outdoors():
    dented = [(-30, 0), (0, 0.4), (30, 0), (30, 9), (-30, 9)]
    for ends in [((0, 0.2, 5), [(9, -30, 2)]), ((9, -30, 2), [(0, 0.2, 5)])]:
        assert levels([(dented, 12)], *ends) == pytest.approx(levels([], *ends), abs=2)


@pytest.mark.parametrize(
    "outline",
    [
        box(0, 0, 40, 0.2),
        box(0, 0, 30, 9) | box(0, -1, 12, 0),
        box(0, 0, 30, 0.2) | box(0, 0, 0.2, 9),
    ],
    ids=["a thin wall", "a bay", "two thin walls"],
)
def test_true_corners_are_kept(outline):
    (roof,) = united(Town([(outline, 5)])).outlines
    assert roof.symmetric_difference(outline).area < 1e-9


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_the_union_of_crowded_buildings_stands_where_they_do(seed):
    town = prisms([*district(16, seed, spacing=14), *district(16, seed + 1, spacing=16)])
    walls = united(town)
    assert shapely.area(walls.outlines).sum() == pytest.approx(
        shapely.union_all(walls.outlines).area, rel=1e-3
    )
    points = np.random.default_rng(seed).uniform((-35, -35, 0), (35, 35, 25), (3000, 3))
    sides = shapely.union_all(shapely.boundary(town.outlines))
    points = points[shapely.distance(sides, shapely.points(points[:, :2])) > 2 * JITTER]
    was, now = town.around(points) >= 0, walls.around(points) >= 0
    assert now[was].all()
    assert (town.around(np.maximum(points[now] - (0, 0, JITTER), (-99, -99, 0))) >= 0).all()


def test_a_building_site_blocks_and_does_not_reflect():
    site = Building(WALL, np.inf, is_site=True)
    assert levels([BLOCK, site]) == pytest.approx(levels([BLOCK]))
    assert not paths(Town([site]), TX, (0, 30, 2), 0.1).gain.any()
