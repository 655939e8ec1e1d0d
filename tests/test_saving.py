"""`save` and `load`: exact round trips, a stored file of version 1, and damaged files."""

import json
import os
from dataclasses import MISSING, fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import raised, random_layout, random_site

import flexreflector as fr
from flexreflector.examples import SITE_A

STORED = Path(__file__).with_name("layout-version-1.json")
SCENE = fr.Scene(
    tx=(8, -24),
    target=[
        fr.Polygon([(30, -52), (49, -58), (55, -40), (36, -34)]),
        fr.Rectangle((70, -50), (10, 4)),
        fr.Point(20, -60),
    ],
    plate=fr.Plate(0.5, 0.4),
    wavelength=fr.wavelength_of(5.5e9),
    tx_power_dbm=18,
    rail=(0, 63),
    tx_gain_dbi=10,
    rx_gain_dbi=2,
    heights=fr.Heights(tx=3, plates=4, rx=1.5),
    bandwidth=80e6,
    tx_antenna=fr.Antenna((1.1, 0.2), bearing=-0.1, downtilt=-0.04),
)
LAYOUT = fr.Layout([4.2933, 9.4215], omega=[0.317809, 1 / 3], tilt=[0.042246, 0.0])


def test_a_file_of_version_1_still_opens_and_holds_every_field():
    assert fr.load(STORED) == (SCENE, LAYOUT)
    assert all(
        getattr(SCENE, field.name) not in (MISSING, field.default) for field in fields(SCENE)
    )


def test_every_field_is_saved(tmp_path):
    fr.save(tmp_path / "yard.json", SCENE, LAYOUT)
    assert fr.load(tmp_path / "yard.json") == (SCENE, LAYOUT)


@given(st.integers(0, 999), st.sampled_from(["point", "rectangle", "polygon"]), st.booleans())
def test_a_round_trip_changes_no_bit(tmp_path_factory, seed, kind, heights):
    path, scene = tmp_path_factory.getbasetemp() / "any.json", random_site(seed, kind)
    scene = raised(scene, seed) if heights else scene
    fr.save(path, scene, layout := random_layout(scene, seed))
    assert fr.load(path) == (scene, layout)


def test_the_largest_layout_and_target_come_back(tmp_path):
    angles = np.linspace(0, 6.28, 1000)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    scene = replace(SITE_A, target=[fr.Polygon(ring + (3 * k, -150)) for k in range(20)])
    x, omega, tilt = np.random.default_rng(0).random((3, 10_000))
    fr.save(tmp_path / "big.json", scene, layout := fr.Layout(x, omega=omega, tilt=tilt))
    assert fr.load(tmp_path / "big.json") == (scene, layout)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_that_an_editor_saved_again(tmp_path, encoding):
    text = json.dumps(json.loads(STORED.read_bytes()), indent="\t", sort_keys=True)
    (tmp_path / "again.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert fr.load(tmp_path / "again.json") == (SCENE, LAYOUT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version is 2.*later flexreflector"),
        ('"version": 1', '"version": true', "version is true"),
        ('"version": 1,', "", "version is null"),
        ("flexreflector layout", "a map", "save did not write this file"),
        ('"layout": {', '"plates": {', "the file has an unknown key 'plates'"),
        ('"tx_gain_dbi"', '"tx_gain"', "scene has an unknown key 'tx_gain'; it takes tx, "),
        ('"tx_power_dbm": 18.0,', "", "scene lacks the key 'tx_power_dbm'"),
        ('"tx_power_dbm": 18.0', '"tx_power_dbm": "18 dBm"', "scene: tx_power_dbm must hold real"),
        ('"tx_power_dbm": 18.0', '"tx_power_dbm": NaN', "scene: tx_power_dbm must be finite"),
        ('"tx_power_dbm": 18.0', '"tx_power_dbm": ' + "9" * 400, "tx_power_dbm must"),
        ('"width": 0.5', '"width": -1', "scene.plate: width must be a length"),
        ('{"width": 0.5, "height": 0.4}', "[0.5, 0.4]", "scene.plate must be an object"),
        ('"rectangle"', '["circle"]', 'needs a "shape": point or rectangle or polygon'),
        ('"y": -60.0', '"y": 60', "target must lie in front of the rail"),
        ("[4.2933, ", "[true, ", "layout: x must hold numbers, not true or false"),
        ("[49.0, -58.0]", "[49.0]", "polygon: vertices must hold real"),
        ("[4.2933, ", "[", "layout: x and omega must have the same length"),
        ("0.317809", "18.2", "layout: omega must be in radians"),
        ("\n  }\n}", "", "not valid JSON, or it was cut short"),
    ],
)
def test_a_damaged_file_is_refused_with_its_name_and_the_cause(tmp_path, old, new, message):
    text = STORED.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "bad.json").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(ValueError, match=f"bad.json: .*{message}"):
        fr.load(tmp_path / "bad.json")


@pytest.mark.parametrize(
    "data", [b"", b"[]", b"\x89PNG\r\n", b"[" * 100_000, b"[site]\nname = 1"], ids=len
)
def test_another_kind_of_file_is_refused(tmp_path, data):
    (tmp_path / "other.json").write_bytes(data)
    with pytest.raises(ValueError, match="other.json: .*(JSON|did not write)"):
        fr.load(tmp_path / "other.json")


def test_a_failed_save_leaves_the_old_file_as_it_was(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    fr.save(path := tmp_path / "yard.json", SCENE, LAYOUT)
    with pytest.raises(ValueError, match="scene must be a Scene"):
        fr.save(path, LAYOUT, SCENE)
    with pytest.raises(ValueError, match="promises TOML"):
        fr.save(tmp_path / "yard.toml", SCENE, LAYOUT)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        fr.save(path, SITE_A, fr.Layout([25]))
    assert (fr.load(path), list(tmp_path.iterdir())) == ((SCENE, LAYOUT), [path])
