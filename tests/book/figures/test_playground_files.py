"""The playground against `flexreflector check`, on the files that it saves."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from book.figures.playing import doubts, encoded, follow, numbers, press, quoted
from sites import BEST_KNOWN

from flexreflector import flexible, movable
from flexreflector.examples import SITE_D
from flexreflector.planning.cli import main
from flexreflector_book import stored
from flexreflector_book.playground import link_data

pytestmark = [pytest.mark.browser, pytest.mark.slow]

# The words by which each kind of doubt is known in the command's warnings.
KINDS = {
    **{kind: f"^{kind}:" for kind in ("rail", "side", "overlap", "shadow")},
    "ground": "^ground:|fit in the largest sheet",  # which is cut to clear the ground
    "rough": "how far the formula may be out",
    "bulge": "earth",
    "altitude": "an altitude",
    "power": "tx_power_dbm",
}
POINT = {"target": {"point": [100, -150]}, "x": [25], "omega": [0], "rail": [-100, 250]}
RAISED = POINT | {"heights": {"tx": 10, "plates": 10, "rx": 10}, "uplink_power_dbm": 30}
ECHOES = {"target": {"point": [60, -150]}, "x": [0, 250], "omega": [0.19, -1.138]}
MAST = replace(stored.MAST, bandwidth=40e6)
STREET = replace(stored.STREET, rail=(-14, 14))
SHAPES = {"size": [[2, 1], [0.8, 2], [3, 0.5]], "curvature": [0.1, 0, -0.05]}
# Each case's link, its doubts and its decision.
SAVED = {
    "Algorithm 2": (link_data(SITE_D, movable.many_for_area(SITE_D)), "", "link_fails"),
    "optimize": (link_data(SITE_D, stored.layout(6)), "", "link_fails"),
    "bent sheet": (
        link_data(SITE_D, stored.bent_sheet()) | {"uplink_power_dbm": 30},
        "",
        "undecided",
    ),
    "Algorithm 4": (link_data(MAST, flexible.many_for_area(SITE_D)), "shadow", "illegal"),
    "a mast": (link_data(MAST, stored.named("mast")), "", "link_fails"),
    "a yard": (link_data(*BEST_KNOWN["yard"][:2]), "", "link_fails"),
    "a street": (link_data(STREET, stored.named("level: street, bent")), "", "build"),
    "shapes": ({"x": [15, 25, 35], "omega": [0] * 3, **SHAPES}, "", "link_fails"),
    "one plate": (RAISED | {"tx_power_dbm": 40, "uplink_power_dbm": 40}, "", "build"),
    "near field": (POINT | {"target": {"point": [31, -12]}, "plate": [4, 3]}, "", "undecided"),
    "60 GHz": (RAISED | {"wavelength": 0.005, "target": {"point": [325, -600]}}, "", "link_fails"),
    "narrowband": (
        RAISED | {"wavelength": 0.345, "plate": [2, 2], "bandwidth": 125e3},
        "",
        "undecided",
    ),
    "wide band": (
        POINT | {"x": [22, 28], "omega": [0.02, -0.02], "bandwidth": 3.2e8},
        "",
        "link_fails",
    ),
    "small plates": (POINT | {"plate": [0.1, 0.1]}, "rough", "link_fails"),
    "crowded": (
        POINT | {"x": [24, 25, 251], "omega": [0, 0, -0.9]},
        "overlap shadow rail",
        "illegal",
    ),
    "crossed": (POINT | {"omega": [1.3]}, "side", "illegal"),
    "kilowatts": (POINT | {"tx_power_dbm": 100}, "power", "link_fails"),
    "faint": (POINT | {"tx_power_dbm": -70}, "power", "link_fails"),
    "far": (POINT | {"target": {"point": [6025, -12000]}}, "bulge", "link_fails"),
    "echoes": (RAISED | ECHOES | {"tx_power_dbm": 50, "uplink_power_dbm": 50}, "", "link_fails"),
    "echoes at 3.5 GHz": (RAISED | ECHOES | {"wavelength": 0.0857}, "", "build"),
    "altitude": (
        POINT | {"heights": {"tx": 400, "plates": 400, "rx": 400}},
        "altitude",
        "link_fails",
    ),
    "too tall": (RAISED | {"size": [[1, 21]]}, "ground", "illegal"),
    "on the ground": (
        POINT | {"heights": {"tx": 0, "plates": 0, "rx": 0}},
        "refused ground",
        "refused",
    ),
    "gigawatts": (POINT | {"tx_power_dbm": 130}, "refused", "refused"),
}


@pytest.fixture(scope="module")
def page(tab, url):
    tab.goto(url)
    return tab


def save(page):
    """Returns the arguments of each command that the site file says to type."""
    for file in ("plates.csv", "site.toml"):
        with page.expect_download() as download:
            press(page, f"Save {file}")
        download.value.save_as(Path(download.value.suggested_filename).resolve())
    commands = re.findall(r"^#.*: +flexreflector (.*)", Path(file).read_text("utf-8"), re.M)
    return [command.split() for command in commands]


@pytest.mark.parametrize("name", SAVED)
def test_the_command_has_the_same_level_margins_doubts_and_verdict(
    page, tmp_path, monkeypatch, capsys, name
):
    changes, expected, decision = SAVED[name]
    monkeypatch.chdir(tmp_path)
    follow(page, encoded(**changes))
    assert page.get_by_role("alert").inner_text() == ""
    shown, kinds = quoted(page), doubts(page)
    check, _ = save(page)
    status = main([*check, "--json"])
    result = json.loads(capsys.readouterr().out) if status == 0 else {"decision": "refused"}
    assert page.get_attribute("#verdict", "data-decision") == result["decision"] == decision
    assert set(expected.split()) == kinds
    if decision == "refused":
        return
    assert kinds == {
        next((kind for kind, words in KINDS.items() if re.search(words, warning)), warning)
        for warning in result["warnings"]
    }
    figures = [result["link"][key] for key in ("level_95_dbm", "margin_db", "uplink_margin_db")]
    assert shown == pytest.approx([each for each in figures if each is not None], abs=0.3)


def test_the_sheet_prints_what_the_page_shows_and_plan_takes_the_site(
    page, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    press(page, "Site D", "optimize")
    shown = quoted(page)
    assert main(save(page)[0]) == 0
    sheet = capsys.readouterr().out
    level, margins = (
        re.search(f"{name}: +(.*)", sheet)[1] for name in ("Level to quote", "Margin")
    )
    assert numbers(level)[:1] + numbers(margins)[:2] == pytest.approx(shown, abs=0.3)
    press(page, "Site A")
    assert main(save(page)[1]) == 0
