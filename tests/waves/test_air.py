from dataclasses import replace

import numpy as np
import pytest

import flexreflector as fr
from flexreflector import link, waves

LONG = fr.Scene(
    (0, -300), fr.Point(0, -300), fr.Plate(0.3, 0.3), fr.wavelength_of(60e9), 60, (-1, 1)
)


@pytest.mark.parametrize(
    ("gigahertz", "db_per_km"),
    [(1, 0.00543956278523), (22, 0.187337256302), (60, 14.7783166371), (183, 27.6777422230)],
)
def test_the_itus_own_check_values(gigahertz, db_per_km):
    assert waves.air_db_per_km(gigahertz * 1e9) == pytest.approx(db_per_km, rel=1e-10)


def test_oxygen_takes_9_db_over_600_m_from_a_link_and_from_paths_on_request():
    layout, place = fr.Layout([0]), LONG.target.center
    free = fr.to_dbm(fr.received_power(LONG, layout, place))
    assert link.level_95_dbm(LONG, layout, aim_error=0) == pytest.approx(free - 8.867, abs=0.01)
    scene = replace(LONG, heights=fr.Heights(2, 2, 2))
    for ground in (None, "metal"):
        vacuum, air = (
            fr.channel.paths(scene, layout, place, ground=ground, air=air) for air in (False, True)
        )
        assert 20 * np.log10(abs(air.gain / vacuum.gain)) == pytest.approx(-8.867, abs=0.01)


def test_frequencies_out_of_range_are_named():
    with pytest.raises(ValueError, match="in hertz"):
        waves.air_db_per_km(60)
    with pytest.raises(ValueError, match="1000 GHz"):
        waves.air_db_per_km(2e12)
