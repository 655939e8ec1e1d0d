"""What stands, what may stand, and how well its height is known."""

import json

import numpy as np
import pytest
import shapely
from towns import TOWN, geojson, prisms, write_site

from flexreflector import planning
from flexreflector.planning.read.maps.footprints import buildings_in
from flexreflector.planning.read.maps.heights import HeightRules, likeliest_height
from flexreflector.planning.read.maps.layer import tags_of

PLOT = shapely.box(0, 0, 20, 20)
NEIGHBOUR = (shapely.box(50, 0, 60, 9), {"building": "yes", "height": 5})
GONE = ["demolished", "razed", "removed", "destroyed", "dismantled", "proposed", "planned"]


def on_the_plot(tags):
    return prisms([NEIGHBOUR, (PLOT, tags)]).buildings[1:]


@pytest.mark.parametrize(
    "tags",
    [
        *({f"{stage}:building": "yes"} for stage in [*GONE, "was", "former", "not"]),
        *({"building": stage} for stage in [*GONE, "collapsed", "no"]),
        {"building": "house", "demolished": "yes"},
        {"demolished:building:part": "yes"},
        {"razed:man_made": "silo"},
        {"osm_id": 1, "historic:building": "yes"},
        *({"man_made": kind} for kind in ["bridge", "pier", "works", "mast", "crane"]),
        {"man_made": "tower", "tower:construction": "lattice_freestanding"},
    ],
    ids=str,
)
def test_what_is_not_there_or_not_solid_is_passed_over(tags):
    assert on_the_plot(tags | {"height": 12}) == []


@pytest.mark.parametrize(
    "tags",
    [
        {"disused:building": "yes"},
        {"building_no": 7, "historic_building": "Y", "demolished_building": "N"},
        {"building": "house", "abandoned": "yes"},
        {"building": "house", "was:building": "church", "proposed:building": "hotel"},
        {"building": "yes", "building:construction": "masonry", "demolished": "no"},
        {"building": "yes", "man_made": "tower"},
    ],
    ids=str,
)
def test_what_still_stands_carries_plates(tags):
    (found,) = on_the_plot(tags | {"height": 12})
    assert (found.eaves, found.height_range, found.is_site) == (12, None, False)


@pytest.mark.parametrize(
    "tags",
    [
        {"building": "construction", "construction": "house"},
        {"construction:building": "yes"},
        {"building": "ruins"},
        {"ruins:building": "yes"},
        {"building": "yes", "ruins": "yes"},
        {"abandoned:building": "yes"},
        {"building": "yes", "demolished:building": "yes"},
        {"osm_id": 1, "fclass": "building", "type": "construction"},
    ],
    ids=str,
)
def test_a_building_site_or_a_ruin_is_an_unknown(tags):
    (found,) = on_the_plot(tags | {"height": 12})
    assert (found.eaves, found.height_range, found.is_site) == (0, (0, 12), True)
    town, _ = buildings_in(np.array([PLOT]), [tags_of(tags)], HeightRules(default=10))
    assert town.buildings[0].height_range == (0, np.inf)


@pytest.mark.parametrize("kind", ["storage_tank", "silo", "gasometer", "chimney", "water_tower"])
def test_a_tank_blocks_and_carries_nothing(kind):
    assert on_the_plot({"man_made": kind})[0].height == np.inf
    for key in ("man_made", "building"):
        (found,) = on_the_plot({key: kind, "height": 12})
        assert (found.height, found.eaves) == (12, 0)


@pytest.mark.parametrize(
    ("tags", "default", "ends"),
    [
        ({"height": 7, "building:levels": 2}, None, None),
        ({}, 10, None),
        ({}, None, (3, np.inf)),
        ({"building:levels": 4}, 10, (10, 16)),
        ({"building:levels": 1}, None, (2.5, 12)),
        ({"building:levels": 2, "roof:height": 2}, None, (7, 10)),
    ],
)
def test_between_which_heights_a_roof_may_lie(tags, default, ends):
    town, _ = buildings_in(np.array([PLOT]), [tags_of(tags)], HeightRules(default=default))
    assert town.buildings[0].height_range == ends


@pytest.mark.parametrize("fields", [{"code": 1500, "fclass": "building"}, {"type": "house"}])
def test_extracts_of_openstreetmap_with_no_building_field(fields):
    assert len(prisms([(PLOT, {"osm_id": 1} | fields)]).buildings) == 1
    assert not prisms([(PLOT, {"osm_id": 1, "fclass": "park"})]).buildings


def test_overtures_parts_replace_their_building(tmp_path):
    hotel = (shapely.box(-60, 0, -40, 20), {"name": "Hotel", "height": 60, "has_parts": True})
    parts = [
        (shapely.box(-60, 0, -40, 10), {"building_id": "h", "height": 4}),
        (shapely.box(-60, 10, -40, 20), {"building_id": "h", "height": 60}),
        (shapely.box(-40, 0, -35, 20), {"building_id": "h", "height": 8}),  # outside the outline
    ]

    def read(features):
        path, collection = write_site(tmp_path), json.loads(geojson([hotel, *features]))
        collection["features"][0]["id"] = "h"
        (tmp_path / "town.geojson").write_text(json.dumps(collection), encoding="utf-8")
        town = planning.read_site(path).survey.town
        return [(b.eaves, b.height_range) for b in town.buildings if b.name == "Hotel"]

    assert read([*TOWN, *parts]) == [(4, None), (60, None), (8, None)]
    assert read(TOWN) == [(0, (3, 60))]


@pytest.mark.parametrize(
    ("fields", "chosen"),
    [
        ("heightmin heightmax elevmax", "heightmax"),
        ("ground_height eave_height ridge_height", "ridge_height"),
        ("height_mean height_max", "height_max"),
        ("min_height heightroof", "heightroof"),
        ("min_height", None),
    ],
)
def test_the_field_that_is_offered_gives_the_roofs_top(fields, chosen):
    assert likeliest_height([dict.fromkeys(fields.split(), "5")]) == chosen
