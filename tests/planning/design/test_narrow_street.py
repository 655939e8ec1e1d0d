"""Beams that fall into a street pass under the neighbouring plates."""

import pytest
from shapely import box
from towns import site_text, write_site

from flexreflector import planning

# Only the tall house's short facade is in the mast's view, and the street runs along it.
STREET = [
    (box(-6, 104, 6, 120), {"height": 26}),
    (box(6, 104, 64, 120), {"height": 18}),
    (box(-6, 80, 64, 96), {"height": 18}),
]


@pytest.mark.slow
def test_several_plates_on_one_facade_serve_the_street_below(tmp_path):
    text = site_text(box(24, 99, 44, 103)).replace("height = 6\n", "height = 24\n")
    text = text.replace("mount_height = 5", "mount_height = 22").replace("count = 2", "count = 3")
    site = planning.read_site(write_site(tmp_path, STREET, text + 'walls = "any"\n'))
    found = planning.plan(site).to_dict()
    assert found["decision"] != "illegal"
    assert len(found["plates"]) == 3
    assert found["served_share"] == 1
