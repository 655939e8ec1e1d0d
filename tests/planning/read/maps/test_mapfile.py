import gzip
import json
import re
import threading
import zipfile
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
import shapely
from pyogrio import __gdal_version__, raw
from towns import TARGET, TOWN, geojson, placed, prisms, site_text, write_site

from flexreflector import planning
from flexreflector.planning.read.maps import geojson as reader
from flexreflector.planning.read.maps import unpacking
from flexreflector.planning.read.maps.footprints import buildings_in
from flexreflector.planning.read.maps.layer import tags_of
from flexreflector.planning.read.maps.mapfile import read_map

PICTURE = """<GroundOverlay><name>Photo</name><Icon><href>a.jpg</href></Icon><LatLonBox>
<north>54</north><south>53</south><east>11</east><west>9</west></LatLonBox></GroundOverlay>"""


def placemark(name, shape):
    points = " ".join(f"{x!r},{y!r},7" for x, y in shapely.get_coordinates(placed(shape)).tolist())
    body = f"<coordinates>\n{points}\n</coordinates>"
    if shape.geom_type == "Polygon":
        body = f"<outerBoundaryIs><LinearRing>{body}</LinearRing></outerBoundaryIs>"
    return (
        f"<Placemark><name>{name}</name><{shape.geom_type}>{body}</{shape.geom_type}></Placemark>"
    )


def kml(*parts):
    body = f"<Document><Folder><Folder>{''.join(parts)}</Folder></Folder></Document>"
    return f'<?xml version="1.0"?><kml xmlns="http://earth.google.com/kml/2.1">{body}</kml>'


JOB = [
    PICTURE,
    placemark("Mast", shapely.Point(0, 0)),
    placemark("Rail", shapely.LineString([(-10, 30), (15, 30.1), (40, 30)])),
    placemark("Lawn &amp; pond", TARGET),
]


def job_site(folder, parts, **features):
    with zipfile.ZipFile(folder / "my job!.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", kml(*parts))
    text = re.sub("(position|corners|buildings) = .*", "", site_text()) + "[wall]\n"
    for section in ("transmitter", "wall", "target"):
        chosen = f"feature = {features[section]}" if section in features else ""
        text = text.replace(f"[{section}]", f'[{section}]\nfile = "my job!.kmz"\n{chosen}')
    (folder / "site.toml").write_text(text, encoding="utf-8")
    return planning.read_site(folder / "site.toml")


def test_one_file_gives_the_pin_the_line_and_the_outline(tmp_path):
    site = job_site(tmp_path, JOB)
    assert [*site.scene.tx, *site.scene.target.center] == pytest.approx([10, -30, 90, -32.5])


@pytest.mark.parametrize("feature", ['"Yard"', '"yard"', "3"])
def test_a_feature_is_chosen_by_name_or_number(tmp_path, feature):
    site = job_site(tmp_path, [*JOB, placemark("Yard", shapely.box(0, -9, 8, -5))], target=feature)
    assert site.scene.target.center == pytest.approx((14, -37))


@pytest.mark.parametrize(
    ("extra", "features", "message"),
    [
        (placemark("Yard", TARGET), {}, 'target.file.*several.*2 "Lawn & pond", 3 "Yard"'),
        (JOB[1], {"transmitter": '"Mast"'}, 'transmitter.file.*1 "Mast", 2 "Mast"'),
        ("", {"wall": '"Fence"'}, "wall.file.*nothing.*'Fence'.*1 \"Rail\""),
        (
            placemark("L", shapely.LineString([(0, 30), (9, 30), (9, 40)])),
            {"wall": '"L"'},
            "bends by 6.7 m",
        ),
    ],
    ids=["several", "repeated", "absent", "bent"],
)
def test_features_that_are_not_plain(tmp_path, extra, features, message):
    with pytest.raises(ValueError, match=message):
        job_site(tmp_path, [*JOB, extra], **features)


def test_a_pictures_frame_is_no_target_and_no_building(tmp_path):
    (tmp_path / "photo.kml").write_text(kml(PICTURE), encoding="utf-8")
    for old, new in [("corners = .*", 'file = "photo.kml"'), ("town.geojson", "photo.kml")]:
        with pytest.raises(ValueError, match="holds no outline"):
            planning.read_site(write_site(tmp_path, text=re.sub(old, new, site_text())))


@pytest.mark.filterwarnings("ignore:Normalized/laundered field name")
@pytest.mark.parametrize(
    ("name", "driver", "crs"),
    [
        ("town.gpkg", "GPKG", "EPSG:32632"),
        ("town.shp", "ESRI Shapefile", "EPSG:3857"),
        ("town.shp.zip", "ESRI Shapefile", "EPSG:25832"),
        ("town.json", "GeoJSON", "EPSG:3857"),
        ("town.kml", "KML", "EPSG:4326"),
        ("town.kmz", "LIBKML", "EPSG:4326"),
    ],
)
def test_every_kind_of_file_as_gdal_writes_it(tmp_path, name, driver, crs):
    if driver == "KML" and __gdal_version__ < (3, 12):
        pytest.skip("this GDAL's KML driver writes the tags as names and descriptions")
    shapes = placed(np.array([shape for shape, _ in TOWN]), crs=crs)
    fields = ["name", "height", "building:levels"]
    columns = [np.array([str(tags.get(f, "")) for _, tags in TOWN], dtype=object) for f in fields]
    options = {"driver": driver, "crs": crs, "geometry_type": "Polygon"}
    raw.write(tmp_path / name, shapely.to_wkb(shapes), columns, fields, **options)
    site = planning.read_site(write_site(tmp_path, text=site_text().replace("town.geojson", name)))
    buildings = site.survey.town
    assert [b.name for b in buildings.buildings] == ["Shed", "Hall", "School", "Barn"]
    assert buildings.heights.tolist() == [8, 12, 9, np.inf]
    assert buildings.outlines[1].bounds == pytest.approx((-10, 40, 20, 55), abs=0.01)


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_in_other_encodings_with_nested_tags(tmp_path, encoding):
    text = geojson([(TARGET, {"tags": {"name": "Süd", "Height": 7}})]).replace(r"\u00fc", "ü")
    (tmp_path / "a.geojson").write_text(text, encoding=encoding)
    assert read_map(tmp_path / "a.geojson", None).tags == [{"name": "Süd", "height": "7"}]


@pytest.mark.parametrize(
    ("tags", "height", "kind"),
    [
        ({"height": "12,5", "building:levels": 9}, 12.5, "height"),
        ({"height": "40'"}, 12.192, "height"),
        ({"height": "12;15", "building:levels": "2.5"}, 7.5, "levels"),
        ({"height": 0}, np.inf, "neither"),
        ({"building:levels": "-1"}, np.inf, "neither"),
    ],
)
def test_heights_as_mappers_write_them(tags, height, kind):
    town, record = buildings_in(np.array([TARGET]), [tags_of(tags)])
    assert (town.heights.tolist(), record.counts[kind]) == ([height], 1)


def test_one_building_tag_makes_the_untagged_count_for_nothing():
    lake, ring = (TARGET, {"name": "Lake"}), (TARGET.exterior, {"name": "Hut", "building": "yes"})
    gone = (TARGET, {"name": "Gone", "building": "no"})
    assert [b.name for b in prisms([lake, (TARGET.exterior, {"name": "Path"})]).buildings] == [
        "Lake"
    ]
    assert [b.name for b in prisms([lake, ring, gone]).buildings] == ["Hut"]


def test_the_target_is_no_building_when_one_file_holds_both(tmp_path):
    text = re.sub("corners = .*", 'file = "town.geojson"\nfeature = "Lawn"', site_text())
    site = planning.read_site(write_site(tmp_path, [*TOWN, (TARGET, {"name": "Lawn"})], text))
    assert "Lawn" not in [b.name for b in site.survey.town.buildings]


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.geojson", b"", "not a map"),
        (
            "a.geojson",
            b'{"type": "FeatureCollection", "features": [',
            "not valid GeoJSON.*premature EOF",
        ),
        ("a.geojson", b'{"type": "FeatureCollection", "features": [7]}', "malformed"),
        ("a.geojson", b'{"type": "Topology"}', "not valid GeoJSON"),
        ("a.geojson", b'{"type": "Point", "coordinates": [39.7, -105.2]}', "swapped"),
        ("a.geojson", b'{"type": "Point", "coordinates": [1, null]}', "not a coordinate"),
        ("a.kml", b"<kml><Document>", "not valid KML"),
        ("a.kml", b"<svg/>", "XML, but not KML"),
        ("a.osm", b"<osm><node", "not valid OpenStreetMap XML"),
        ("a.osm", b'<osm><node id="1" lat="x" lon="1"/></osm>', "not a coordinate"),
        ("a.osm", b'<osm><node id="1" lat="91" lon="1"/></osm>', "not on the globe"),
        ("a.osm", b"<osm><remark> runtime error: Query timed out </remark></osm>", "incomplete"),
        ("a.json", b'{"elements": [], "remark": "runtime error: out of memory"}', "incomplete"),
        ("a.parquet", b"PAR1" + bytes(99), "GeoParquet.*-f geojsonseq.*ogr2ogr"),
        ("a.gz", b"\x1f\x8b cut short", "cannot be unpacked"),
        ("a.pbf", b"\0\0\0\r\n\tOSMHeader" + bytes(99), "damaged"),
        (
            "a.kml",
            kml(placemark("Mill", TARGET).replace(",53", ",S3", 1)).encode(),
            "Mill.*S3.*not a coordinate",
        ),
        ("a.kmz", b"PK\3\4 cut short", "cannot be unpacked"),
        ("a.shp", b"\0\0\x27\x0a" + bytes(96), "needs its .shx"),
        ("a.gpkg", b"SQLite format 3\0".ljust(68, b"\0") + b"GPKG" + bytes(900), "damaged"),
    ],
    ids=lambda value: ascii(value)[:24],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_files_that_are_no_maps(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(ValueError, match=f"map.buildings: '{name}'.*{message}"):
        planning.read_site(write_site(tmp_path, text=site_text().replace("town.geojson", name)))


def test_a_missing_file(tmp_path):
    with pytest.raises(ValueError, match="no such file.*relative to the site file"):
        planning.parse_site(site_text(), folder=tmp_path)


def test_large_files_are_refused_packed_or_unpacked(tmp_path, monkeypatch):
    with open(tmp_path / "big.gpkg", "wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(ValueError, match="limit is 200 MB"):
        read_map(tmp_path / "big.gpkg", None)
    monkeypatch.setattr(unpacking, "MAX_BYTES", 50_000)
    with pytest.raises(ValueError, match="when unpacked"):
        job_site(tmp_path, [*JOB, " " * 50_000])


def test_a_packed_tile_is_streamed_under_a_limit_of_its_own(tmp_path, monkeypatch):
    line = json.dumps(json.loads(geojson(TOWN))["features"][0]) + "\n"
    (tile := tmp_path / "tile.csv.gz").write_bytes(gzip.compress(line.encode() * 500))
    monkeypatch.setattr(unpacking, "MAX_BYTES", 50_000)
    assert len(read_map(tile, None).shapes) == 500
    monkeypatch.setattr(reader, "MAX_STREAMED", 50_000)
    with pytest.raises(ValueError, match="more than the limit"):
        read_map(tile, None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("size", [1, 7, 64])
def test_geojson_may_be_cut_anywhere_as_it_is_read(tmp_path, monkeypatch, encoding, size):
    monkeypatch.setattr(reader, "CHUNK", size)
    monkeypatch.setattr(reader, "SAMPLE", 180 + size)
    text = geojson([(TARGET, {"name": "é" * 60, "height": np.nan})] * 3).replace(r"\u00e9", "é")
    (tmp_path / "a.geojson").write_text(text, encoding=encoding)
    assert read_map(tmp_path / "a.geojson", None).tags == [{"name": "é" * 60}] * 3


def test_kml_with_prefixes_that_it_never_declares(tmp_path):
    text = "\n " + kml("<gx:Tour xsi:type='a'></gx:Tour>", *JOB)
    (tmp_path / "a.kml").write_text(text, encoding="utf-8")
    assert len(read_map(tmp_path / "a.kml", None).shapes) == 3


@pytest.fixture
def server():
    """An address of our own, and the list of what was asked of it."""
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Recorder) as listening:
        threading.Thread(target=listening.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}/a.geojson", asked
        listening.shutdown()


def test_no_link_is_followed(tmp_path, server):
    address, asked = server
    write_site(tmp_path)
    link = {"crs": {"type": "link", "properties": {"href": address, "type": "proj4"}}}
    point = {"type": "Point", "coordinates": [10, 53.5]}
    source = f"<SrcDataSource>{tmp_path}/town.geojson</SrcDataSource>"
    layer = f"<OGRVRTLayer name='town'>{source}</OGRVRTLayer>"
    virtual = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    files = {
        "a.geojson": json.dumps(point | link),
        "b.geojson": json.dumps({"type": "Feature", "geometry": point | link}),
        "c.geojson": virtual,
        "d.kml": kml(
            f"<!-- {virtual} --><NetworkLink><Link><href>{address}</href></Link></NetworkLink>"
        ),
        "e.kml": kml(f"<Placemark><styleUrl>{address}#a</styleUrl></Placemark>"),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
        with suppress(ValueError):
            assert len(read_map(tmp_path / name, None).shapes) < len(TOWN)
    for name in (address, f"/vsicurl/{address}"):
        with pytest.raises(ValueError, match="only local files"):
            planning.parse_site(site_text().replace("town.geojson", name))
    assert asked == []


def test_an_outline_that_all_but_closes_wins_over_a_pin(tmp_path):
    ring = [*TARGET.exterior.coords[:-1], np.add(TARGET.exterior.coords[0], (-0.3, 0))]
    site = job_site(tmp_path, [*JOB[:3], placemark("Yard", shapely.LineString(ring))])
    assert site.scene.target.center == pytest.approx((90, -32.5), abs=0.01)
