import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flexreflector as fr
from flexreflector import planning
from flexreflector.files import naming, read_text
from flexreflector.planning.read.layoutfile import layout_in, walls_in
from flexreflector.planning.read.table import read_table

SITE = planning.parse_site(planning.example_site())
WALL = SITE.wall  # from (-100, 0) to (250, 0)
HEADER = "along_wall_m,turn_deg"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "plates.csv"

    def read(table, wall=WALL, heights=None, largest=None):
        site = replace(SITE, scene=replace(SITE.scene, heights=heights), largest=largest)
        path.write_text(table, encoding="utf-8")
        with naming(path):
            return layout_in(read_table(read_text(path)), wall, site)

    return read


@pytest.mark.parametrize(
    "table",
    [
        f"{HEADER}\n101.25,12.5\n104,-3\n",
        f"site,{HEADER}\n,m,deg\nTotal,101.25,12.5\nTotal,104,-3\n",
        "\ufeffTurn_Deg;Along_Wall_M\r\n12,5;101,250\r\n;\r\n-3;104\r\n",
        "sep=;\nMy plates;;\n\nalong_wall_m;turn_deg;note\n101,250;12,500;ok\n104;357;\n",
        'Along wall (m),Turn (deg)\n"101,25","12,5°"\n104 m,−3\n',
        "along_wall_m\tturn_deg\t\n 101.25 \t12.5\t\n104\t-3\t\n",
        f'"{HEADER}"\n"101.25,12.5"\n"104,-3"\n',
        f'"site,{HEADER}";\n"""A, B"",101.25,12.5";\n"""A, B"",104,-3";\n',
        '"along_wall_m;turn_deg"\n"101,25;12,5"\n"104;-3"\n',
        "Along wall (cm),Turn (°)\n10125,12.5\n10400,-3\n",
        "along wall,turn\nmm,degrees\n101250,12.5\n104 metres,-3\n",
        f"{HEADER},x_m,x_ft\n101.25,12.5,1.25,4.1\n104,-3,4,13.1\n",
        f"{HEADER},along_wall_ft\n101.25,12.5,332\n104,-3,341\n",
        f"{HEADER}\n101.25,12.5\n{HEADER}\n104,-3\n",
        f'{HEADER},note\n101.25,12.5,"two lines,\nof text"\n104,-3,a 6" bolt\n',
        f"{HEADER},tilt_deg,aim_x,lat\n101.25,12.5,,3,\n104,-3,,4,\n",
    ],
)
def test_tables_as_spreadsheets_save_them(read, table):
    assert read(table) == (fr.Layout([101.25, 104], omega=np.radians([12.5, -3])), [])


def test_feet_radians_and_tilts(read):
    layout, _ = read("along_wall_ft,turn_rad,Tilt (deg)\n100,0.25,-7.5\n")
    assert [*layout.x, *layout.omega, *layout.tilt] == pytest.approx([30.48, 0.25, -np.pi / 24])


SHAPED = f"{HEADER},width_m,plate_height_m,sag_m\n"


def test_sizes_and_sags_are_read_in_any_unit(read):
    metres = read(f"{SHAPED}100,0,1.2,0.5,0.018\n104,0,0.8,0.6,-0.002\n", largest=SITE.scene.plate)
    layout, remarks = metres
    assert (layout.size.tolist(), remarks) == ([[1.2, 0.5], [0.8, 0.6]], [])
    assert 1 / layout.curvature == pytest.approx([10, -40], rel=1e-3)  # w² / 8s
    other = "along_wall_m;turn_deg;Width (cm);Plate height (mm);Sag (mm)\n"
    other += "100;0;120;500;18\n104;0;80;600;-2,0\n"
    assert read(other, largest=SITE.scene.plate) == metres


def test_flat_plates_of_the_sites_size_are_a_plain_layout(read):
    assert read(f"{SHAPED}100,0,1.250,0.6253,0\n") == (fr.Layout([100]), [])


def test_a_size_that_the_site_file_does_not_allow_is_judged_with_a_warning(read):
    layout, (remark,) = read(f"{SHAPED}100,0,1,0.625,0\n")
    assert (layout.size.tolist(), "have the size" in remark) == ([[1, 0.625]], True)
    assert "fit in the largest" in read(f"{SHAPED}100,0,2,0.5,0\n", largest=SITE.scene.plate)[1][0]
    with pytest.raises(ValueError, match="width_m is missing.*only the largest"):
        read(f"{HEADER}\n100,0\n", largest=SITE.scene.plate)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (f"{SHAPED}100,0,1250,0.625,0\n", "line 2, width_m.*its unit"),
        (f"{SHAPED}100,0,1.25,0,0\n", "line 2, plate_height_m"),
        (f"{SHAPED}100,0,1.25,0.625,12\n", "line 2, sag_m.*12 mm"),
        (f"{SHAPED}100,0,1.25,0.625,0.01\n104,0,1.25,0.625,\n", "line 3, sag_m: is empty"),
        ("x,y\n1,2", "along_wall_m and turn_deg"),
        (f"{HEADER}\n", "not 0"),
        (f"{HEADER}\n100,\n", "line 2, turn_deg: is empty"),
        (f"{HEADER}\n100,abc\n", "line 2, turn_deg: cannot read"),
        (f"{HEADER}\n100,nan\n", "line 2, turn_deg: cannot read"),
        (f"{HEADER}\n10²,0\n", "line 2, along_wall_m"),
        (f"{HEADER}\n100,5,12,5\n", "line 2 has more cells"),
        (f'{HEADER}\n"1,250",3\n', "ambiguous"),
        ("along_wall_m;turn_deg\n1.250;3,5\n", "one decimal mark"),
        ("along_wall_m;turn_deg;tilt_deg\n1.250;3;2,5\n", "one decimal mark"),
        (f"{HEADER},turn_deg\n1,2,3\n", "twice"),
        (f"{HEADER},note\n100,0,\"loose\n'104,0,\n", "line 2 opens a quote"),
        (f"{HEADER}\nft,deg\n1,2\n", 'line 2 says "ft"'),
        (f"{HEADER},tilt_deg\n1,2,3\n5,2,\n", "line 3, tilt_deg: is empty"),
        (f"{HEADER},tilt_deg\n1,2,90\n", "line 2, tilt_deg.*upright"),
        (f'{HEADER},note\n100,0,ok\n104,0,"loose\n108,0,\n112,0,\n', "line 3 opens a quote"),
        (f'{HEADER},note\n100,0,"loose\n104,0,6"\n108,0,\n', "line 2 opens a quote"),
        (f'note,{HEADER}\n"loose,100,0\n6",104,0\n', "line 2 opens a quote"),
        (f'Title,"My plates\n{HEADER}\n100,0\n', "line 1 opens a quote"),
        (f'{HEADER},note\n1,0,"loose\n' + f"5,0,{'long ' * 40}\n" * 900, "line 2 opens a quote"),
    ],
)
def test_tables_that_cannot_be_trusted(read, table, message):
    with pytest.raises(ValueError, match=f"plates.csv.*{message}"):
        read(table)


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ("1;120;0\n2;130;0\nSumme;250;0", 4),
        ("P1;120;1\nP2;130;2\nΣύνολο;250;3", 4),
        ("A;120;1\nB;130;2\n총계;250;3", 4),
        ("1;120;1\n2;130;2\n;250;3", 4),
        (";120;1\n;130;2\nجمع;250;3", 4),
        ("Yard;120;1\nYard;130;2\nUkupno;250;3", 4),
        ("Nord;120;1\nSüd;130;2\nGesamt;250;3", 4),
        ("1;120,004;0\n2;130,004;0\nJumlah;250,009;0", 4),
        ("Jumlah;250;3\n1;120;1\n2;130;2", 2),
        ("1;120;1\n2;130;2\nJumlah;250;3\n3;140;0", 4),
        ("1;120;1\n2;130;2\nTotal;77;3", 4),
    ],
)
def test_a_row_of_totals_is_refused_in_any_language(read, rows, line):
    with pytest.raises(ValueError, match=f"line {line} looks like a row of totals"):
        read(f"plate;along_wall_m;turn_deg\n{rows}\n")


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        (f"{HEADER}\n10,1\n20,2\n30,3", True),
        (f"{HEADER},note\n10,1,\n20,2,\n30,3,by the door", True),
        (f"plate,{HEADER}\nleft,10,1\nmiddle,20,2\nright,30,3", True),
        (f"site,plate,{HEADER}\nYard,1,10,1\nYard,2,20,2\nYard,3,30,3", False),
        (f"plate,{HEADER}\n1,10,1\n2,20,2\nspare,31,3", False),
    ],
)
def test_plates_whose_numbers_add_up_are_plates(read, table, warned):
    layout, remarks = read(table)
    assert len(layout) == 3
    assert ["line 4 was read as a plate" in remark for remark in remarks] == [True] * warned


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(-3, 3)), min_size=1, max_size=6))
def test_numbered_plates_are_all_read(read, plates):
    rows = "".join(f"{n},{x},{turn}\n" for n, (x, turn) in enumerate(plates, start=1))
    layout, remarks = read(f"plate,{HEADER}\n{rows}")
    assert (layout.x.tolist(), remarks) == ([x for x, _ in plates], [])


@pytest.mark.parametrize(
    ("row", "columns"),
    [
        ("1.25,0,167.5,4", []),
        ("1.3,0,167.5,4.0", []),
        ("1.45,0,167.5,4", ["x"]),
        ("1.25,0.6,167.5,4", ["y"]),
        ("1.25,0,192.5,4", ["bearing_deg"]),
        ("1.25,0,167.5,4.5", ["height_m"]),
    ],
)
def test_other_columns_are_compared(read, row, columns):
    table = f"{HEADER},x,y,bearing_deg,height_m\n101.25,12.5,{row}"
    _, remarks = read(table, heights=fr.Heights(tx=3, plates=4, rx=1.5))
    assert re.findall(r"column (\w+) disagrees", " ".join(remarks)) == columns


def test_a_disagreement_gives_the_line_and_both_values(read):
    (remark,) = read(f"{HEADER},x\n101.25,0,1.25\n104.125,0,5\n")[1]
    assert "in 1 of its rows: line 3 has 5, not 4.125;" in remark


def test_a_height_is_compared_with_the_site_file(read):
    _, (remark,) = read(f"{HEADER},height_m\n100,0,5\n", heights=fr.Heights(3, 4, 1.5))
    assert "disagrees with the site's mount_height" in remark


def test_a_slanted_wall_is_read_from_its_ends_in_metres(tmp_path):
    ends = "wall_start_x,wall_start_y,wall_end_x,wall_end_y"
    (tmp_path / "t.csv").write_text(f"{HEADER},{ends}\n1,0,10,20,40,60\n", encoding="utf-8")
    ((wall, _),) = walls_in(read_table(read_text(tmp_path / "t.csv")), None)
    assert (wall.start, wall.end, wall.length) == ((10, 20), (40, 60), 50)


def test_heights_in_a_table_for_a_site_that_has_none(read):
    assert "gives no heights" in read(f"{HEADER},height_m\n100,0,4\n")[1][0]


def test_a_wall_whose_transmitter_is_on_the_left(read):
    text = planning.example_site().replace("start = [-100, 0]", "start = [250, 0]")
    wall = planning.parse_site(text.replace("end = [250, 0]", "end = [-100, 0]")).wall
    # Facing south and turned 10° anticlockwise, a plate faces 170°, whichever end is the start.
    table = f"{HEADER},tilt_deg,x,y,bearing_deg\n200,10,5,50,0,170\n"
    layout, remarks = read(table, wall)
    assert remarks == []
    assert np.degrees([*layout.omega, *layout.tilt]) == pytest.approx([-10, 5])
    assert "bearing_deg disagrees" in read(table.replace("170", "190"), wall)[1][0]


def test_a_plate_that_is_the_mean_of_the_others_is_still_a_plate(read):
    layout, (remark,) = read(f"name,{HEADER}\nCentre,125,0\nLeft 1,123.5,0\nRight 1,126.5,0\n")
    assert layout.x.tolist() == [125, 123.5, 126.5]
    assert "line 2 was read as a plate" in remark


@pytest.mark.parametrize("units", ["m,-,-", "m,,", "-,deg,deg", "[m],[–],[°]"])
def test_a_row_of_units_may_leave_some_out(read, units):
    layout, remarks = read(f"site,{HEADER},tilt_deg\n,{units}\nYard,110,20,1\n")
    assert (layout.x.tolist(), remarks) == ([110], [])


@pytest.mark.parametrize("rows", ["1;120;1\n2;130;2\nMoyenne;125;1,5", "1;120;1\nJumlah;120;1"])
def test_a_row_that_may_be_a_mean_earns_a_warning(read, rows):
    assert "its numbers are the means" in read(f"plate;along_wall_m;turn_deg\n{rows}\n")[1][0]
