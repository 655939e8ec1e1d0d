import re
from dataclasses import replace

import numpy as np
import pytest

import flexreflector as fr
from flexreflector import planning
from flexreflector.planning.read.starter import starter_site
from flexreflector.planning.site import with_gain_behind_eirp

CLEAN = planning.example_site()
CORNERS = "[[50, -125], [150, -125], [150, -175], [50, -175]]"


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


def test_the_example_means_what_it_says():
    site = planning.parse_site(CLEAN)
    assert (site.name, site.count, site.required_dbm, site.rotate) == (
        "Loading yard",
        6,
        None,
        True,
    )
    assert site.scene == fr.Scene(
        tx=(100, -50),
        target=fr.Polygon([(150, -175), (250, -175), (250, -125), (150, -125)]),
        plate=fr.Plate(1.25, 0.625),
        wavelength=299_792_458 / 2.4e9,
        tx_power_dbm=30,
        rail=(0.625, 349.375),
        bandwidth=20e6,
    )


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends(tmp_path, encoding, ending):
    text = edited("Loading yard", "Cour d’été")
    (tmp_path / "s.toml").write_bytes(text.replace("\n", ending).encode(encoding))
    assert planning.read_site(tmp_path / "s.toml") == planning.parse_site(text)


def test_a_damaged_byte_touches_only_the_name(tmp_path):
    (tmp_path / "s.toml").write_bytes(edited("Loading yard", "Süd").encode() + b"# \xff")
    with pytest.warns(UnicodeWarning):
        site = planning.read_site(tmp_path / "s.toml")
    assert site == replace(planning.parse_site(CLEAN), name="SÃ¼d")


def test_a_windows_code_page_is_read_with_a_note(tmp_path):
    text = edited("Loading yard", "Cour d’été")
    (tmp_path / "s.toml").write_bytes(text.encode("cp1252"))
    with pytest.warns(UnicodeWarning, match="Windows-1252"):
        assert planning.read_site(tmp_path / "s.toml") == planning.parse_site(text)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("format = 1", ""),
        ("position = [0, -50]", "position_km = [0, -0.05]"),
        ("position = [0, -50]", 'position_ft = [0, "-50 metres"]'),
        ('frequency = "2.4 GHz"', "frequency_ghz = 2.4"),
        ('frequency = "2.4 GHz"', '"Frequency (MHz)" = 2400'),
        ('"2.4 GHz"', '"2.4 gigahertz"'),
        ('"2.4 GHz"', '"２.４㎓"'),
        ("width = 1.25", "width_mm = 1250"),
        ("width = 1.25", 'width = "1.25 metres"'),
        ("width = 1.25", 'width_cm = "1.25 Meters"'),
        ("[radio]", "[Radio]"),
        ("tx_power_dbm = 30", 'TX_Power_dBm = "30 dBm"'),
        *[
            ('"2.4 GHz"', v)
            for v in ['"2400MHz"', '"2,4 GHz"', '"2.4 ghz"', "2.4e9", "“2.4\xa0GHz”"]
        ],
        ("width = 1.25", 'width = "125 CM"'),
        ("height = 0.625", 'height = "0,625"'),
        ("[0, -50]", "[0,\xa0−50]"),
        ("rotate = true", "rotate = True"),
        ("count = 6", "count = 6.0"),
        (CORNERS, "[[50, -175], [150, -175], [150, -125], [50, -125]]"),
        (CORNERS, "[[150, -125], [150, -175], [50, -175], [50, -125], [150, -125]]"),
        (f"corners = {CORNERS}", "center = [100, -150]\nsize = [100, 50]"),
    ],
)
def test_other_spellings_give_the_same_site(old, new):
    assert planning.parse_site(edited(old, new)) == planning.parse_site(CLEAN)


@pytest.mark.parametrize("end", ["[250, 0]", "[250.37, 41.9]"])
def test_survey_coordinates_give_the_same_scene(end):
    def shifted(pair):
        return f"[{float(pair[1]) + 512345.678}, {float(pair[2]) + 9412345.321}]"

    text = edited("[250, 0]", end)
    survey = planning.parse_site(re.sub(r"\[([-\d.]+), ([-\d.]+)\]", shifted, text))
    assert replace(survey, wall=None) == replace(planning.parse_site(text), wall=None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"2.4 GHz"', "2.4", r'radio.frequency.*"2.4 GHz"'),
        ('"2.4 GHz"', '"2,400 MHz"', r'radio.frequency.*ambiguous.*"2400 MHz"'),
        ('"2.4 GHz"', '"2.4 m"', "radio.frequency.*GHz"),
        ('"2.4 GHz"', "2.4 GHz", "line 6.*in quotes"),
        ('"2.4 GHz"', "nan", "radio.frequency.*finite"),
        ('frequency = "2.4 GHz"', "wavelength = 12.5", 'radio.wavelength.*"12.5 cm"'),
        ('frequency = "2.4 GHz"', "", "radio.frequency.*missing"),
        ("frequency =", "frequncy =", 'radio.frequncy.*did you mean "frequency"'),
        ("[plates]", "[plate]", 'did you mean "plates"'),
        ("tx_gain_dbi = 0", "count = 3", r"radio.count.*under \[plates\]"),
        ("count = 6", "largest = [2, 1]", "plates.width and plates.largest.*one"),
        ("count = 6", "aim_error_deg = -1", "plates.aim_error_deg.*between 0 and 5"),
        ("count = 6", 'bend = "a little"', "plates.bend.*true or false"),
        ("count = 6", "required_dbm = 67", "plates.required_dbm.*sign"),
        ("corners =", "measured_dbm = 85\ncorners =", "target.measured_dbm.*sign"),
        ("count = 6", "count = 6\nCount = 7", "plates.count.*twice"),
        ("count = 6", "count = 2.5", "plates.count.*whole"),
        ("count = 6", "count = true", "plates.count.*number"),
        ("width = 1.25", "width = -1", "plates.width.*above 0"),
        ("width = 1.25", "width = 125", "plates.width.*unit"),
        ("width = 1.25", "width = 1,25", "decimal point"),
        ("rotate = true", 'rotate = "maybe"', "plates.rotate"),
        ("format = 1", "format = 1\nFormat = 1", "^format: is given twice"),
        ("format = 1", "format = 2", "format.*upgrade"),
        ('"Loading yard"', "7", "name.*quotes"),
        ("[0, -50]", "[0, -50, 3]", "transmitter.position.*two numbers"),
        ("[0, -50]", "[0, 0]", "transmitter.position.*wall's line"),
        ("[0, -50]", "[0, 50]", "target.corners.*behind"),
        ("[50, -125], [150", "[50, 0], [150", "target.corners: the target touches"),
        ("[250, 0]", "[-100, 0]", "wall.end"),
        ("[50, -125]", "[50, 25]", "target.corners.*across"),
        (CORNERS, "[[50, -125], [150, -175], [150, -125], [50, -175]]", "target.corners.*crosses"),
        ("corners =", "point = [1, -2]\ncorners =", "target.corners and target.point"),
    ],
)
def test_mistakes_name_the_key_and_the_remedy(old, new, message):
    with pytest.raises(ValueError, match=message):
        planning.parse_site(edited(old, new))


def test_latitude_and_longitude_are_recognised():
    def in_degrees(pair):
        return f"[{48.2 + float(pair[1]) / 1e5}, {16.4 + float(pair[2]) / 1e5}]"

    with pytest.raises(ValueError, match="latitude and longitude"):
        planning.parse_site(re.sub(r"\[(-?\d+), (-?\d+)\]", in_degrees, CLEAN))


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"#" * 1_000_001, "over 1 MB"), (b"PK\3\4abc", "not a readable")],
    ids=["large", "zip"],
)
def test_files_that_are_not_sites(tmp_path, data, message):
    (tmp_path / "s.toml").write_bytes(data)
    with pytest.raises(ValueError, match=f"s.toml.*{message}"):
        planning.read_site(tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("line", "dbm"),
    [
        ("tx_power_mw = 100", 20),
        ("tx_power_w = 2", 33.0103),
        ("tx_power_dbw = -10", 20),
        ("TX-Power-mW = 100", 20),
        ('tx_power_dbm = "100 mW"', 20),
        ('tx_power_mw = "20 dBm"', 20),
        ('tx_power = "0,1 watts"', 20),
        ('tx_power = "500 µW"', -3.0103),
        ('tx_power = "1 kW"', 60),
        ("tx_power_dbm = 30\ntx_loss_db = 2", 28),
        ('tx_power_dbm = 30\ntx_cable_loss = "2 dB"\nrx_loss_db = 0.5', 27.5),
        ("tx_power_dbm = 30\nrx_gain_dbd = 6", 38.15),
        ('tx_power_dbm = 30\nrx_gain_dbi = "6 dBd"', 38.15),
        ("tx_power_dbm = 30\nrx_gain_linear = 100", 50),
        ("eirp_w = 4", 36.0206),
        ("erp_dbm = 30", 32.15),
    ],
)
def test_every_way_to_write_a_link_budget(line, dbm):
    site = planning.parse_site(edited("tx_power_dbm = 30", line))
    total = site.scene.tx_power_dbm + site.scene.tx_gain_dbi + site.scene.rx_gain_dbi
    assert total == pytest.approx(dbm, abs=1e-4)
    assert site.notes == ()


@pytest.mark.parametrize(
    ("value", "metres"),
    [
        ('"4 feet"', 1.2192),
        ('"4 ft."', 1.2192),
        ('"4\'"', 1.2192),
        ("'48\"'", 1.2192),
        ('"4 ft 6 in"', 1.3716),
        ('"4′ 6″"', 1.3716),
        ('"1 yard"', 0.9144),
        ('"30 inches"', 0.762),
    ],
)
def test_imperial_lengths(value, metres):
    site = planning.parse_site(edited("width = 1.25", f"width = {value}"))
    assert site.scene.plate.width == metres


def test_the_required_level_takes_any_unit_of_power():
    assert planning.parse_site(edited("count = 6", "required_pw = 10")).required_dbm == -80


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tx_power_dbm = 250", "radio.tx_power_dbm.*milliwatts.*write tx_power_mw = 250"),
        ("tx_power_dbm = 1000", "milliwatts"),
        ("tx_power = 30", 'needs its unit.*"30 dBm"'),
        ("tx_power_db = 30", '"db" is not a unit of power'),
        ("tx_power_dbuv = 30", '"dbuv" is not a unit of power'),
        ('tx_power = "100 MW"', "megawatts"),
        ("tx_power_mw = 0", "tx_power_mw.*above 0"),
        ("tx_power_mw = 100\ntx_power_dbm = 20", "say the same thing"),
        ("tx_power_dbm = 30\ntx_loss_db = -2", "would be a gain"),
        ("tx_power_dbm = 30\ntx_loss_db = 5000", "^radio.tx_loss_db"),
        ("tx_power_dbm = 30\nmargin_db = -3", "margin_db.*between 0 and"),
        ("tx_power_dbm = 30\nrequired = 50", 'needs its unit.*"50 Mbps"'),
        ('tx_power_dbm = 30\nrequired_mbps = 5\nstandard = "other"', "required_dbm under"),
        ("eirp_dbm = 30\ntx_power_dbm = 30", "together"),
        ("tx_power_dbm = 30\nbandwidth = 20", 'bandwidth.*"20 MHz"'),
        ('tx_power_dbm = 30\nbandwidth = "20 GHz"', "no channel at 2.4 GHz"),
        ('tx_power_dbm = 30\npolarisation = "circular"', "vertical, horizontal"),
        ("", "tx_power_dbm: is missing"),
    ],
)
def test_mistakes_in_the_link_budget(line, message):
    with pytest.raises(ValueError, match=message):
        planning.parse_site(edited("tx_power_dbm = 30", line))


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("tx_power_dbm = 30", "tx_power_dbm = 100", "10,000 kW; if milliwatts"),
        ("tx_power_dbm = 30", "tx_power_dbm = -75", "a receiver gets"),
        ("tx_gain_dbi = 0", "tx_gain_dbi = 100", "write tx_gain_linear"),
    ],
)
def test_levels_that_no_radio_has_are_doubted(old, new, doubt):
    (note,) = planning.parse_site(edited(old, new)).notes
    assert note.startswith(f"radio.{old.split()[0]}: ")
    assert doubt in note


@pytest.mark.parametrize(
    ("section", "line", "advice"),
    [
        ("radio", "tx_powr_mw = 100", 'did you mean "tx_power_mw"'),
        ("radio", "tx_gian_dbd = 6", 'did you mean "tx_gain_dbd"'),
        ("radio", "power_w = 1", 'did you mean "tx_power_w"'),
        ("radio", "rx_power_dbm = -70", "use one of"),
        ("radio", "tx_powr_dbi = 1", "use one of"),
        ("radio", "required_dbm = -70", r"move it under \[plates\]"),
        ("plates", "required_mbps = 50", r"move it under \[radio\]"),
        ("radio", "measured_dbm = -90", r"move it under \[target\]"),
        ("radio", "loss_db = 2", "use one of"),
        ("radio", "height = 25", "use one of"),
        ("radio", "tx_height_ft = 25", r"as height_ft under \[transmitter\]"),
        ("transmitter", "gain_dbd = 6", r"as tx_gain_dbd under \[radio\]"),
        ("transmitter", "frequency_mhz = 868", r"move it under \[radio\]"),
        ("transmitter", "mount_height = 6", 'did you mean "height"'),
        ("target", "gain_dbi = 6", r"as rx_gain_dbi under \[radio\]"),
        ("target", "position = [1, 2]", 'did you mean "point"'),
        ("target", "width = 25", "use one of"),
        ("wall", "width = 25", "use one of"),
        ("plates", "size = [1, 2]", "use one of"),
        ("plates", 'material = "steel"', "use one of"),
    ],
)
def test_a_hint_keeps_the_unit_and_the_meaning(section, line, advice):
    with pytest.raises(ValueError, match=advice):
        planning.parse_site(edited(f"[{section}]", f"[{section}]\n{line}\n"))


@pytest.mark.parametrize(
    "number", ['"-10²"', "-10²", '"-1½"', '"-5①"', '"-10₂"', '"-5⒈"', '"-5㎡"']
)
def test_tidying_never_changes_a_number(number):
    with pytest.raises(ValueError, match="transmitter.position|line 11"):
        planning.parse_site(edited("[0, -50]", f"[0, {number}]"))


def test_any_number_of_lines_may_be_typographic():
    turns = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    rows = "".join(f"[{100 + 9 * np.cos(t):.4f}, {-150 + 9 * np.sin(t):.4f}],\n" for t in turns)
    text = edited(CORNERS, f"[\n{rows}]") + "\n"
    text = text.replace('name = "Loading yard"', "")
    named = 'name = "The “old” yard"\n'
    typographic = "format = “1”\n" + named + text.replace("format = 1", "").replace("-", "−")
    assert planning.parse_site(typographic) == planning.parse_site(named + text)


def test_the_starter_has_heights_and_a_band_and_its_wall_has_no_mirror_point():
    site = planning.parse_site(starter_site())
    assert site.scene.heights == fr.Heights(tx=6, plates=5, rx=1.5)
    assert site.scene.bandwidth == 40e6
    assert (site.material, site.wall_height, site.polarisation) == ("brick", 7, "vertical")
    (x, y), (tx_x, tx_y) = site.scene.target.corners.T, site.scene.tx
    assert (tx_x + (x - tx_x) * tx_y / (tx_y + y)).min() > site.wall.length


def test_what_is_unknown_is_none():
    site = planning.parse_site(CLEAN)
    assert {site.scene.heights, site.material, site.wall_height, site.measured_dbm} == {None}
    assert (site.largest, site.bend, site.aim_error) == (None, False, None)


def with_radio(lines, transmitter=""):
    text = re.sub(r"(?s)(?<=\[radio\]\n).*?\n\n", lines + "\n", CLEAN, count=1)
    return planning.parse_site(text.replace("[transmitter]", f"[transmitter]\n{transmitter}"))


@pytest.mark.parametrize(
    ("frequency", "more", "standard", "uplink"),
    [
        ("2.4 GHz", "", "wifi", 15),
        ("2.5 GHz", "rx_sensitivity_dbm = -90", "wifi", 15),
        ("4.9 GHz", "", "wifi", 15),
        ("5 GHz", "", "wifi", 15),
        ("7.125 GHz", "", "wifi", 15),
        ("3.5 GHz", "", "cellular", 23),
        ("11 GHz", "rx_sensitivity_dbm = -68", "other", 27),
        ("868 MHz", 'bandwidth = "125 kHz"\ntx_loss_db = 2', "other", 27),
        ("60 GHz", 'standard = "Wi-Fi"', "wifi", 15),
    ],
)
def test_the_standard_that_is_assumed(frequency, more, standard, uplink):
    radio = with_radio(f'frequency = "{frequency}"\ntx_power_dbm = 27\n{more}').radio
    assert (radio.standard, radio.uplink_power_dbm) == (standard, uplink)


def test_writing_down_the_assumptions_gives_the_same_site():
    given = 'frequency = "5.5 GHz"\ntx_power_dbm = 20\ntx_gain_dbi = 24\n'
    silent = with_radio(given)
    written = with_radio(
        given + 'standard = "wifi"\nbandwidth = "20 MHz"\nnoise_figure_db = 7\n'
        "uplink_power_dbm = 15\nmargin_db = 3",
        "beamwidth_deg = 13",
    )
    assert written == silent
    assert (len(silent.assumed), written.assumed) == (7, ("radio.rx_sensitivity_dbm",))


def test_a_gain_implies_a_beam_at_both_ends():
    given = 'frequency = "5.5 GHz"\ntx_power_dbm = 20\n'
    site = with_radio(given + "tx_gain_dbi = 30\nrx_gain_dbi = 20", "bearing_deg = 10")
    assert (site.radio.beamwidth_deg, site.radio.rx_beamwidth_deg) == ((6.4, 6.4), 20)
    assert site.scene.tx_antenna.beamwidth == pytest.approx(np.radians([6.4, 6.4]))
    small = with_radio(given + "tx_gain_dbi = 5\nrx_gain_dbi = 3").radio
    assert (small.beamwidth_deg, small.rx_beamwidth_deg) == (None, None)


@pytest.mark.parametrize(
    ("beam", "possible", "impossible"),
    [("[65, 15]", 18, 20), ("[360, 7]", 13, 16), ("[360, 78]", 2.15, 6), ("1.1", 46, 49)],
)
def test_a_gain_that_the_beam_cannot_have_is_refused(beam, possible, impossible):
    given = 'frequency = "5.5 GHz"\ntx_power_dbm = 20\ntx_gain_dbi = '
    assert with_radio(f"{given}{possible}", f"beamwidth_deg = {beam}").scene.tx_gain_dbi == possible
    with pytest.raises(ValueError, match="tx_gain_dbi and transmitter.beamwidth_deg.*at most"):
        with_radio(f"{given}{impossible}", f"beamwidth_deg = {beam}")


def test_a_radiated_power_may_stand_with_the_gain_behind_it():
    given = 'frequency = "868 MHz"\nstandard = "other"\ntx_loss_db = 2\n'
    both = with_radio(given + "eirp_dbm = 20\ntx_gain_dbi = 5")
    fed = with_radio(given + "tx_power_dbm = 17\ntx_gain_dbi = 5")
    assert (both.scene, both.radio._replace(is_radiated=False)) == (fed.scene, fed.radio)
    alone = with_radio(given + "eirp_dbm = 20")
    assert alone.radio.is_gain_unknown
    tried = with_gain_behind_eirp(alone, 5)
    assert (tried.scene, tried.radio._replace(is_gain_unknown=False)) == (both.scene, both.radio)


@pytest.mark.parametrize("line", ["required_mbps = 50", 'required = "0.05 Gbit/s"'])
def test_a_rate_and_a_level_may_stand_with_a_count(line):
    text = edited("count = 6", "count = 6\nrequired_dbm = -70\naim_error_deg = 0.2\nbend = true")
    site = planning.parse_site(text.replace("[radio]", f"[radio]\n{line}\nmargin_db = 0"))
    assert (site.count, site.required_dbm, site.radio.required_mbps) == (6, -70, 50)
    assert (site.radio.margin_db, site.bend, site.aim_error) == (0, True, np.radians(0.2))


@pytest.mark.parametrize(
    ("largest", "plate"),
    [('["200 cm", 1]', (2, 1)), ("[50, 1]", (34.98, 1)), ("[2, 12]", (2, 10))],
)
def test_the_largest_sheet_is_cut_to_the_wall_and_clears_the_ground(largest, plate):
    site = planning.parse_site(re.sub(r"largest = \[.*?]", f"largest = {largest}", starter_site()))
    assert site.largest == site.scene.plate == fr.Plate(*plate)
    assert (site.bend, site.count) == (True, None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mount_height = 5", "", "plates.mount_height: missing; give all three"),
        ("height = 1.5", "", "target.height: missing"),
        ("height = 1.5", "height = -1.5", "target.height.*0 or more"),
        ("largest = [", "width = 1\nheight = 11 #", "into the ground"),
        ("largest = [", "largest = 2 #", r"plates.largest.*\[width, height\]"),
        ("largest = [", "largest = [200, 100] #", "plates.largest: 200 m is too large"),
        ("largest = [", "#", "width and height, or the largest"),
        ('"brick"', '"cheese"', "wall.material: write concrete"),
        ("height = 7", "height = 0", "wall.height.*above 0"),
    ],
)
def test_mistakes_in_heights_and_walls(old, new, message):
    with pytest.raises(ValueError, match=message):
        planning.parse_site(starter_site().replace(old, new))


def test_american_spellings():
    text = edited("[radio]", '[radio]\npolarization = "Horizontal"')
    assert planning.parse_site(text).polarisation == "horizontal"


@pytest.mark.parametrize("word", ["vertical", "V", "horizontal", "h"])
def test_a_polarisation_is_a_word_or_its_first_letter(word):
    site = planning.parse_site(edited("[radio]", f'[radio]\npolarisation = "{word}"'))
    assert site.polarisation[0] == word[0].lower()


def test_each_gain_goes_to_its_own_end():
    scene = planning.parse_site(edited("tx_gain_dbi = 0", "tx_gain_dbd = 6")).scene
    assert (scene.tx_gain_dbi, scene.rx_gain_dbi) == (8.15, 0)


def test_a_site_needs_no_name():
    assert planning.parse_site(edited('name = "Loading yard"', "")).name == "Unnamed site"


def test_a_bracket_that_is_open_at_the_end_names_the_last_line():
    with pytest.raises(ValueError, match="^line 2 is not valid TOML"):
        planning.parse_site("[target]\ncorners = [[1, 2],\n\n")


def test_digits_in_another_typeface_are_the_same_digits():
    bold = "".join(chr(0x1D7CE + digit) for digit in (5, 0))
    assert planning.parse_site(edited("[0, -50]", f'[0, "-{bold}"]')) == planning.parse_site(CLEAN)


@pytest.mark.parametrize("hertz", [30e6, 999e9])
def test_both_ends_of_the_range_of_frequencies_are_allowed(hertz):
    text = edited('"2.4 GHz"', f'"{hertz} Hz"').replace("width = 1.25", "width = 0.1")
    text = text.replace("height = 0.625", "height = 0.1")
    assert planning.parse_site(text).scene.wavelength == 299_792_458 / hertz
