"""Maps as they are downloaded: their formats, layers, heights and parts."""

import gzip
import json
import re
import struct
import tracemalloc
import zlib
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest
import shapely
from pyogrio import raw
from towns import ORIGIN, TARGET, TOWN, district, geojson, placed, prisms, site_text, write_site

from flexreflector import Infeasible, planning
from flexreflector.planning.cli import main
from flexreflector.planning.write.export import _cut_at_antimeridian

NAMES, HEIGHTS = ["Shed", "Hall", "School", "Barn"], [8, 12, 9, np.inf]
PARK = (shapely.box(-60, -60, -30, -30), {"leisure": "park", "height": "20"})
TAGGED = [*((shape, {"building": "yes"} | tags) for shape, tags in TOWN), PARK]
# A hut in the way of the hall's rays from the transmitter, if it is over 5.5 m tall.
HUT = shapely.box(-3, 15, 15, 22)


def read(folder, name, keys="", text=None):
    text = (text or site_text()).replace('"town.geojson"', f'"{name}"\n{keys}')
    return planning.parse_site(text, folder=folder)


def elements():
    """The town as OpenStreetMap has it. The hall is a relation of two ways."""
    nodes, ways, relations = [], [], []
    for number, (shape, tags) in enumerate(TAGGED, start=1):
        ids = [10 * number + n for n in range(4)]
        ring = shapely.get_coordinates(placed(shape)).tolist()
        nodes += [
            {"type": "node", "id": i, "lon": x, "lat": y}
            for i, (x, y) in zip(ids, ring, strict=False)
        ]
        tags = {key: str(value) for key, value in tags.items()}
        if tags.get("name") != "Hall":
            ways.append({"type": "way", "id": 10 * number, "nodes": [*ids, ids[0]], "tags": tags})
            continue
        halves = {10 * number: ids[:3], 10 * number + 1: [ids[0], ids[3], ids[2]]}
        ways += [{"type": "way", "id": i, "nodes": refs} for i, refs in halves.items()]
        members = [{"type": "way", "ref": i, "role": "outer"} for i in halves]
        relations.append(
            {
                "type": "relation",
                "id": 1,
                "members": members,
                "tags": tags | {"type": "multipolygon"},
            }
        )
    return nodes, ways, relations


def osm_xml():
    lines = ['<osm version="0.6">']
    for element in sum(elements(), []):
        place = "".join(
            f' {key}="{element[key]}"' for key in ("id", "lat", "lon") if key in element
        )
        lines += [
            f"<{element['type']}{place}>",
            *(f'<nd ref="{n}"/>' for n in element.get("nodes", [])),
        ]
        lines += [
            f'<member type="way" ref="{m["ref"]}" role="outer"/>'
            for m in element.get("members", [])
        ]
        lines += [
            f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in element.get("tags", {}).items()
        ]
        lines.append(f"</{element['type']}>")
    return "\n".join([*lines, "</osm>"]).encode()


def overpass(with_geometry):
    nodes, ways, relations = elements()
    if not with_geometry:  # "out body; >; out skel;" puts the nodes last
        return json.dumps({"elements": relations + ways + nodes}).encode()
    places = {node["id"]: {"lat": node["lat"], "lon": node["lon"]} for node in nodes}
    lines = {way["id"]: [places[n] for n in way["nodes"]] for way in ways}
    for part in (*ways, *relations[0]["members"]):
        part["geometry"] = lines[part.get("id") or part["ref"]]
    return json.dumps({"elements": [way for way in ways if "tags" in way] + relations}).encode()


def osm_pbf():
    """Protocol buffers by hand, with only the fields that OpenStreetMap's format needs."""

    def varint(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varint(n >> 7)

    def field(number, value):
        if isinstance(value, int):
            return varint(number << 3) + varint(value)
        return varint(number << 3 | 2) + varint(len(value)) + value

    def signed(n):
        return 2 * n if n >= 0 else -2 * n - 1

    def packed(numbers):
        return b"".join(map(varint, numbers))

    def deltas(numbers):
        return packed(signed(int(step)) for step in np.diff(numbers, prepend=0))

    def blob(kind, data):
        body = field(2, len(data)) + field(3, zlib.compress(data))
        header = field(1, kind) + field(3, len(body))
        return struct.pack(">I", len(header)) + header + body

    nodes, ways, relations = elements()
    texts = [
        "",
        "outer",
        *{t for e in ways + relations for pair in e.get("tags", {}).items() for t in pair},
    ]

    def tagged(element):
        keys, values = (
            [texts.index(t) for t in side]
            for side in zip(*element.get("tags", {"": ""}).items(), strict=True)
        )
        return field(1, element["id"]) + (field(2, packed(keys)) + field(3, packed(values))) * (
            "tags" in element
        )

    dense = field(1, deltas([n["id"] for n in nodes]))
    dense += b"".join(
        field(f, deltas([round(n[k] * 1e7) for n in nodes])) for f, k in [(8, "lat"), (9, "lon")]
    )
    refs = [m["ref"] for m in relations[0]["members"]]
    members = field(8, packed([1, 1])) + field(9, deltas(refs)) + field(10, packed([1, 1]))
    groups = [
        field(2, dense),
        b"".join(field(3, tagged(way) + field(8, deltas(way["nodes"]))) for way in ways),
        field(4, tagged(relations[0]) + members),
    ]
    block = field(1, b"".join(field(1, t.encode()) for t in texts)) + b"".join(
        field(2, g) for g in groups
    )
    return blob(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")) + blob(
        b"OSMData", block
    )


def lines(separator="\n"):
    return separator.join(map(json.dumps, json.loads(geojson(TAGGED))["features"])).encode()


def compound():
    features = json.loads(geojson([(placed(s, crs="EPSG:25832"), t) for s, t in TAGGED], None))
    name = "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::5783"
    return json.dumps(features | {"crs": {"type": "name", "properties": {"name": name}}}).encode()


FORMATS = {
    "map.osm": osm_xml,
    "map.osm.gz": lambda: gzip.compress(osm_xml()),
    "map.osm.pbf": osm_pbf,
    "skeleton.json": lambda: overpass(False),
    "geometry.json": lambda: overpass(True),
    "lines.geojsonl": lines,
    "records.geojsons": lambda: b"\x1e" + lines("\n\x1e"),
    "tile.csv.gz": lambda: gzip.compress(lines()),
    "compound.geojson": compound,
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_town(tmp_path, name):
    (tmp_path / name).write_bytes(FORMATS[name]())
    survey = read(tmp_path, name).survey
    found = {b.name: b for b in survey.town.buildings}
    assert [found[own].height for own in NAMES] == HEIGHTS
    assert found["Hall"].outline.bounds == pytest.approx((-10, 40, 20, 55), abs=0.02)
    assert (len(found), survey.record.passed_over) == (4, {"outlines of other things": 1})
    assert ("OpenStreetMap" in survey.record.credit) == ("osm" in name or name.endswith(".json"))


@pytest.mark.parametrize(
    ("tags", "credit"),
    [
        ({"names": {"primary": "Hall"}, "height": None, "num_floors": 4}, "Overture"),
        ({"type": "Feature", "properties": {"height": 12.0, "confidence": -1}}, "Microsoft"),
        ({"HAUTEUR": "12"}, "town.geojson"),
        ({"height_ft": 39.37}, "town.geojson"),
    ],
)
def test_usual_heights_are_found_unaided(tmp_path, tags, credit):
    survey = planning.read_site(write_site(tmp_path, [(TOWN[1][0], tags)])).survey
    assert survey.town.heights == pytest.approx([12], abs=0.01)
    assert credit in survey.record.credit


@pytest.mark.parametrize(
    ("tags", "base", "eaves", "top"),
    [
        ({"building:levels": 1, "roof:height": 6}, 0, 3, 9),
        ({"building:levels": 2, "roof:levels": 1}, 0, 6, 9),
        ({"building:levels": 2, "roof:shape": "gabled"}, 0, 6, 9),
        ({"height": 10, "roof:height": "4 m"}, 0, 6, 10),
        ({"height": 10, "roof:shape": "flat", "building:levels": 2}, 0, 10, 10),
        ({"height": 15, "min_height": 9}, 9, 15, 15),
        ({"building:levels": 5, "building:min_level": 3}, 9, 15, 15),
        ({"building": "roof", "height": 8}, 7, 0, 8),
        ({"building": "yes", "wall": "no"}, 2.5, 0, 6),
        ({"building_l": 1, "building_1": 9}, 0, 3, 27),
    ],
)
def test_simple_3d_buildings(tags, base, eaves, top):
    town = prisms([(HUT, tags)])
    assert (town.bases[0], town.eaves[0], town.heights[0]) == (base, eaves, top)


@pytest.mark.parametrize(
    ("extra", "wall"),
    [
        ([(HUT, {"building": "yes", "building:levels": 1})], "Hall"),
        ([(HUT, {"building": "yes", "building:levels": 1, "roof:height": 6})], "School"),
        (
            [
                (HUT, {"building": "yes", "height": 3}),
                (HUT.buffer(-0.5), {"building:part": "yes", "height": 20}),
            ],
            "School",
        ),
        (
            [
                (HUT, {"building": "yes", "height": 20}),
                (HUT, {"building:part": "yes", "height": 3}),
            ],
            "Hall",
        ),
        (
            [
                (HUT, {"building": "yes", "height": 20}),
                (HUT, {"building:part": "roof", "height": 20, "min_height": 17}),
            ],
            "School",
        ),
        ([(HUT, {"height": 9})], "School"),
        ([(shapely.LineString(HUT.exterior.coords), {"height": 9})], "School"),
        ([(HUT, {"building": "roof", "height": 8})], "Hall"),
        ([(HUT, {"building": "roof", "height": 6})], "School"),
        ([(HUT, {"building": "yes", "min_height": 9, "height": 15})], "Hall"),
        ([(HUT, {"building": "parking", "location": "underground"})], "Hall"),
    ],
    ids=range(11),
)
def test_only_what_stands_in_the_way_hides_the_hall(tmp_path, extra, wall):
    site = planning.read_site(write_site(tmp_path, [*TAGGED, *extra]))
    assert [option.building for option in site.survey.options] == ["Hall", "School"][
        wall == "School" :
    ]


def geopackage(path, layers, crs="EPSG:4326"):
    for layer, (field, values) in layers.items():
        shapes = shapely.to_wkb(placed(np.array([shape for shape, _ in TOWN]), crs=crs))
        options = {"crs": crs, "geometry_type": "Polygon", "layer": layer, "driver": "GPKG"}
        raw.write(path, shapes, [np.array(values, dtype=float)], [field], **options)


def test_a_layer_is_found_or_asked_for(tmp_path):
    parcels, roofs = ("parcel", [1, 2, 3, 4]), [8, 12, 9, 5]
    geopackage(tmp_path / "a.gpkg", {"parcels": parcels, "houses": ("height", roofs)})
    survey = read(tmp_path, "a.gpkg").survey
    assert (survey.town.heights.tolist(), survey.record.passed_over) == (roofs, {"other layers": 1})
    geopackage(tmp_path / "b.gpkg", {"parcels": parcels, "houses": ("top", roofs)})
    for keys in ("", 'layer = "roads"'):
        with pytest.raises(ValueError, match='give layer under .* "parcels", "houses"'):
            read(tmp_path, "b.gpkg", keys)
    with pytest.raises(Infeasible, match=r"height_field \(the map's numeric fields are: top\)"):
        read(tmp_path, "b.gpkg", 'layer = "houses"')
    with pytest.raises(ValueError, match="no field 'tip'.*are: top"):
        read(tmp_path, "b.gpkg", 'layer = "houses"\nheight_field = "tip"')
    keys = 'layer = "Houses"\nheight_field = "TOP"\nheight_unit = "levels"'
    assert read(tmp_path, "b.gpkg", keys).survey.town.heights.tolist() == [24, 36, 27, 15]


def test_bare_heights_in_a_map_in_feet_need_their_unit(tmp_path):
    feet = f"+proj=aeqd +lon_0={ORIGIN[0]} +lat_0={ORIGIN[1]} +datum=WGS84 +units=ft"
    geopackage(tmp_path / "a.gpkg", {"buildings": ("HEIGHT", [25, 50, 25, 25])}, feet)
    with pytest.raises(ValueError, match="in feet.*height_unit"):
        read(tmp_path, "a.gpkg")
    assert read(tmp_path, "a.gpkg", 'height_unit = "ft"').survey.town.heights[1] == 15.24


@pytest.mark.slow
def test_the_sheet_names_the_guesses_that_the_plan_depends_on(tmp_path):
    features = [TOWN[0], (TOWN[1][0], {"name": "Hall"}), TOWN[3], (HUT, {"building:levels": 1})]
    write_site(tmp_path, features)
    plan = planning.plan(read(tmp_path, "town.geojson", "default_height = 10"), method="paper")
    (guess,) = plan.to_dict()["buildings"]["guessed"]
    assert (guess["building"], guess["height_m"], guess["carries_plates"]) == ("Hall", 10, True)
    said = '2 taken as 10 m. Check these heights on site: "Hall" at 53.50043, 10.00008 (10 m, '
    assert f"{said}carries plates). From town.geojson." in " ".join(str(plan).split())


def test_a_target_that_clips_a_facade_or_lies_off_the_map(tmp_path):
    shop = (shapely.box(89.5, -20, 99, 20), {"name": "Shop", "height": 4})
    site = planning.read_site(write_site(tmp_path, [*TOWN, shop]))
    assert shapely.Polygon(site.scene.target.corners).area == pytest.approx(19.5 * 15, abs=0.1)
    assert 'inside the building "Shop", so the plan is for its outdoor part' in site.notes[0]
    far = site_text(shapely.box(750, -10, 770, 5))
    assert "the map ends 62" in planning.read_site(write_site(tmp_path, TOWN, far)).notes[0]


def test_geojson_in_small_metres_is_named_for_what_it_is(tmp_path):
    text = re.sub("position = .*", "position = [0, 0]", site_text())
    text = re.sub("corners = .*", "point = [80, 0]", text)
    with pytest.raises(ValueError, match="look like metres"):
        planning.read_site(write_site(tmp_path, TOWN[:2], text, origin=None))


def test_only_what_lies_near_the_site_is_kept(tmp_path):
    far = [(shapely.affinity.translate(shape, 9000), tags) for shape, tags in district(4000)]
    path, shares = write_site(tmp_path, [*far, *TOWN]), []
    planning.read_site(path)  # so that no import is counted
    tracemalloc.start()
    site = planning.read_site(path, progress=shares.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(site.survey.town.buildings) == 4
    assert peak < 4 * path.with_name("town.geojson").stat().st_size
    assert len({share for share in shares if 0 < share < 0.3}) >= 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tags", "keys"),
    [({"height": 9}, []), ({}, ["default_height"]), ({"roof_height_max": 9}, ["height_field"])],
)
def test_init_writes_a_site_that_opens_with_its_map(tmp_path, capsys, tags, keys):
    write_site(tmp_path, [(shape, tags) for shape, _ in district(25, spacing=40)])
    (folder := tmp_path / "my jobs").mkdir()
    assert main(["init", str(folder / "new.toml"), "--map", str(tmp_path / "town.geojson")]) == 0
    assert "25 buildings" in capsys.readouterr().out
    text = (folder / "new.toml").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^(layer|height_\w+|default_height) =", text) == keys
    site = planning.read_site(folder / "new.toml")
    assert (site.notes, site.walls, np.isfinite(site.survey.town.heights).sum()) == ((), "any", 25)


def test_shapes_across_longitude_180_are_cut_there():
    ray = _cut_at_antimeridian(shapely.LineString([(179.999, 0), (-179.999, 0.002)]))
    yard = _cut_at_antimeridian(placed(TARGET, (179.9993, -16.8)))
    assert (ray.geom_type, ray.length) == ("MultiLineString", pytest.approx(0.002 * 2**0.5))
    assert (len(yard.geoms), yard.area) == (2, pytest.approx(placed(TARGET, (0, -16.8)).area))
