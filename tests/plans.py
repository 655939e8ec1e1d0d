"""Sites written as changes to one yard, and their plans, each of which is made only once."""

import json
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from flexreflector import planning
from flexreflector.coverage.field import mirror_aim

YARD = {
    "radio.frequency": "5.5 GHz",
    "radio.tx_power_dbm": 23,
    "radio.uplink_power_dbm": 18,
    "radio.tx_gain_dbi": 14,
    "radio.rx_gain_dbi": 3,
    "transmitter.position": [-30, -45],
    "transmitter.height": 6,
    "transmitter.beamwidth_deg": [65, 15],
    "wall.start": [-45, 0],
    "wall.end": [-10, 0],
    "wall.material": "brick",
    "wall.height": 7,
    "target.corners": [[30, -44], [45, -44], [45, -56], [30, -56]],
    "target.height": 1.5,
    "plates.width": 0.7,
    "plates.height": 0.6,
    "plates.mount_height": 5,
    "plates.count": 2,
}
POINT = {"target.corners": None, "target.point": [37, -50]}
NO_HEIGHTS = dict.fromkeys(["transmitter.height", "target.height", "plates.mount_height"])
NO_GAINS = dict.fromkeys(["radio.tx_gain_dbi", "radio.rx_gain_dbi", "transmitter.beamwidth_deg"])
RAIL = {"wall.material": "none", "wall.height": None}
LARGEST = dict.fromkeys(["plates.width", "plates.height", "plates.count"])
LARGEST["plates.largest"] = [2, 1]
ALONG = "along_wall_m,turn_deg\n"


def text_of(*changes):
    """The yard's site file, with each dict of keys set in turn. None removes a key."""
    keys = {key: value for some in (YARD, *changes) for key, value in some.items()}
    return "\n".join(f"{key} = {json.dumps(v)}" for key, v in keys.items() if v is not None)


def yard(*changes):
    return planning.parse_site(text_of(*changes))


def planned(*changes):
    return _planned(text_of(*changes))


@cache
def _planned(text):
    return planning.plan(planning.parse_site(text))


def checked(site, table, **options):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "plates.csv")).write_text(table, encoding="utf-8")
        return planning.check(site, path, **options)


def table_of(plan):
    with tempfile.TemporaryDirectory() as folder:
        plan.write_csv(path := Path(folder, "plates.csv"))
        return path.read_text(encoding="utf-8-sig")


def aimed(site, *along):
    """Plates at these places on the wall, each aimed at the target's middle."""
    turns, tilts = np.degrees(
        mirror_aim(site.scene, np.array(along, float), np.array(site.scene.target.center))
    )
    rows = zip(along, site.wall.handed * turns, tilts, strict=True)
    return checked(site, "along_wall_m,turn_deg,tilt_deg\n" + "\n".join(map(_row, rows)))


def _row(cells):
    return ",".join(f"{cell:.6f}" for cell in cells)


def level(plan):
    return plan.to_dict()["link"]["level_95_dbm"]


def decision(plan):
    return plan.to_dict()["decision"]


def flowing(text):
    return " ".join(str(text).split())
