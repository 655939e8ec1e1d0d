"""The scripts of Chapters 18 and 19 against the package."""

import re

import numpy as np
import pytest
from live_pages import make, opened, page_text, rest

import flexreflector as fr
from flexreflector_book.chapter18 import BLOCK, OPPOSITE
from flexreflector_book.livefigure import scene_data, script

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("count", [1, 2])
def test_the_streets_paths_are_the_tracers_level_ones(browser, count):
    scene, random = make("round_a_corner").scene, np.random.default_rng(count)
    places = np.vstack(
        [random.uniform((-15, -25), (103, 0), (24, 2)), [(5, -60), (40, -74), (100, -50)]]
    )
    # So high up, no wave from the ground or a roof can be taken for a level one.
    town = fr.town.Town([(outline, 200) for outline in (BLOCK, OPPOSITE)[:count]])
    paths = fr.town.paths(town, (*scene.tx, 99), np.insert(places, 2, 99, axis=1), scene.wavelength)
    watts = abs(paths.gain) ** 2 * (abs(paths.departure[..., 2]) < 1e-9)
    hook = """window.traced = ([scene, count, places]) => places.map((rx) =>
        streetPaths(scene, STREET_BOXES.slice(0, count), rx).map((path) => path.watts));"""
    with opened(browser) as page:
        page.set_content(page_text("", script=script(hook)))
        drawn = page.evaluate("(all) => traced(all)", [scene_data(scene), count, places.tolist()])
    for theirs, ours in zip(watts, drawn, strict=True):
        # The figure leaves out the faint waves that go round two corners.
        assert sum(ours) == pytest.approx(theirs.sum(), rel=0.005, abs=1e-20)
        least = max(theirs.max() / 100, 1e-20)
        strong = sorted(theirs[theirs > least], reverse=True)
        assert [each for each in ours if each > least] == pytest.approx(strong, rel=0.01, abs=0)


def test_the_levels_margins_and_rates_shown_are_the_packages(browser):
    figure = make("link_margin")
    paths = fr.channel.paths(figure.scene, figure.layout, figure.scene.target.center)
    ratio = abs(fr.channel.frequency_response(paths, np.linspace(-9.99e6, 9.99e6, 1000))) ** 2
    down, up = (10 ** ((sent + 14) / 10 - 3) * ratio for sent in (20, 15))
    levels = fr.link.effective_dbm([down, up], fr.link.noise_dbm(20e6))
    wanted = [levels[0], fr.to_dbm(down.mean())]
    for level in levels:
        wanted += [level - fr.link.sensitivity_dbm(20e6), round(fr.link.rate_mbps(level, 20e6))]
    with opened(browser) as page:
        page.set_content(page_text(figure.html()))
        rest(page)
        text = " ".join(page.locator("output").all_inner_texts()).replace("−", "-")
    assert [float(n) for n in re.findall(r"-?[\d.]+", text)] == pytest.approx(wanted, abs=0.06)
