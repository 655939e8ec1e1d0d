import numpy as np
import pytest
import shapely
from towns import district, is_blocked, raised_town

from flexreflector.town import Town
from flexreflector.town.buildings import Building
from flexreflector.town.clearance import clearance, is_clear


@pytest.mark.parametrize("seed", range(3))
def test_blocked_rays_agree_with_brute_force(seed):
    town, random = raised_town(district(25, seed, spacing=30)), np.random.default_rng(seed)
    ends = random.uniform((-70, -70, 0), (70, 70, 30), (300, 2, 3))
    outdoors = [not any(len(town.near(shapely.Point(p[:2]), 0, p[2])) for p in ray) for ray in ends]
    ends = ends[outdoors]
    clear = is_clear(town, ends[:, 0], ends[:, 1])
    assert clear.tolist() == [not is_blocked(town, *ray) for ray in ends]
    assert 0.2 < clear.mean() < 0.8


@pytest.mark.parametrize(
    ("building", "gap", "distance"),
    [
        (Building(shapely.Polygon([(50, 0.3), (60, 20), (40, 20)]), 30), 0.3, 50),
        (Building(shapely.box(19.999, -9, 20, 9), 4.8), 0.2, 20),
        (Building(shapely.box(19.999, -9, 20, 9), 9, base=5.1), 0.1, 20),
        (Building(shapely.box(19, -9, 20, 9), 4.0), 1.0, 20),
    ],
    ids=["corner", "eave", "underside", "far"],
)
def test_a_near_miss_loses_what_itu_r_p526_says(building, gap, distance):
    nu = -gap * np.sqrt(2 / 0.05 * (1 / distance + 1 / (100 - distance)))
    loss_db = (nu > -0.78) * (6.9 + 20 * np.log10(np.hypot(nu - 0.1, 1) + nu - 0.1))
    found = clearance(Town([building]), np.array([0, 0, 5.0]), np.array([100, 0, 5.0]), 0.05)
    assert -20 * np.log10(found) == pytest.approx(loss_db, abs=0.15)


def test_a_canopy_blocks_a_ray_that_crosses_none_of_its_sides():
    canopy = Town([Building(shapely.box(-20, -20, 20, 20), 5, base=4)])
    starts = np.array([(-30, 0, 15), (-30, 0, 3.0)])
    assert is_clear(canopy, starts, np.array([(10, 0, 1.5)] * 2)).tolist() == [False, True]
