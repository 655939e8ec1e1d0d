"""The numbers by which a student checks the first step of each project."""

import re
from dataclasses import replace

import numpy as np
import pytest
from book.chapters import page

import flexreflector as fr
from flexreflector.examples import SITE_D
from flexreflector_book import stored


def a_plate_is_lost():
    whole = stored.named("yard: flat")
    fives = [
        fr.Layout(whole.x[kept], omega=whole.omega[kept], tilt=whole.tilt[kept])
        for kept in ~np.eye(6, dtype=bool)
    ]
    *levels, of_all = (fr.link.level_95_dbm(stored.YARD, each) for each in (*fives, whole))
    return [min(levels), of_all]


def the_circular_sheet():
    scene = replace(SITE_D, plate=fr.Plate(7.5, 0.625))
    sheet = fr.bent_sheet(scene, 0)
    centre = fr.waves.integral_power(scene, sheet, scene.target.center)
    return [
        fr.to_dbm(centre),
        fr.worst_case(scene, sheet).dbm,
        fr.to_dbm(fr.energy_limit(scene, 0)),
    ]


def the_plate_on_a_tripod():
    scene = fr.Scene(
        tx=(-5, -10),
        target=fr.Point(5, -10),
        plate=fr.Plate(0.4, 0.4),
        wavelength=299_792_458 / 5.5e9,
        tx_power_dbm=15,
        rail=(-1, 1),
    )
    layouts = (fr.Layout([0], omega=np.radians([turn])) for turn in (0, 2))
    return [fr.to_dbm(fr.waves.integral_power(scene, each, (5, -10))) for each in layouts]


@pytest.mark.parametrize(
    ("number", "answer"), [*enumerate([a_plate_is_lost, the_circular_sheet, the_plate_on_a_tripod])]
)
@pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")
def test_the_check_is_what_the_package_gives(number, answer):
    check = re.findall(r"\*\*Check:\*\* (.*)", page("projects.md"))[number]
    quoted = [-float(level) for level in re.findall(r"−([\d.]+) dBm", check)]
    assert answer() == pytest.approx(quoted, abs=0.06)
