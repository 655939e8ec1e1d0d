"""The scripts of Chapters 13, 16 and 17 against the package."""

from dataclasses import replace

import numpy as np
import pytest
from live_pages import make, opened, page_text, rest
from sites import random_layout, random_site

import flexreflector as fr
from flexreflector import channel
from flexreflector_book.livefigure import plates_data, scene_data, script

pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore::flexreflector.ModelWarning")]
SNR = 10**12.4


@pytest.fixture(scope="module")
def run(browser):
    hook = """window.run = (code, scene, plates) => {
        const paths = pathsTo(scene, plates, scene.corners[0]);
        return eval(code);
    };"""
    with opened(browser) as page:
        page.set_content(page_text("", script=script(hook)))
        yield lambda code, scene, layout: page.evaluate(
            "(all) => run(...all)", [code, scene_data(scene), plates_data(layout)]
        )


def shown(page):
    texts = page.locator("output").all_inner_texts()
    return [float(text.split()[0].replace("−", "-").rstrip("°")) for text in texts]


@pytest.mark.parametrize("seed", range(6))
def test_responses_spreads_singular_values_and_capacities(run, seed):
    scene = random_site(seed, "point")
    layout = random_layout(scene, seed)
    paths = channel.paths(scene, layout, scene.target.center)
    response = abs(channel.frequency_response(paths, [-7e6, 3e6])) ** 2
    assert run("[-7e6, 3e6].map((f) => responseAt(paths, f))", scene, layout) == pytest.approx(
        response, rel=1e-6, abs=0
    )
    spread = channel.delay_spread(paths)
    assert run("delaySpread(paths)", scene, layout) == pytest.approx(spread, rel=1e-6, abs=1e-18)

    tx, rx = (channel.linear_array(count, scene.wavelength / 2) for count in (8, 1 + seed))
    H = channel.matrix(paths, tx=tx, rx=rx)[0]
    gains, code = np.linalg.svd(H)[1] ** 2, f"streamGains(scene, plates, paths, 8, {1 + seed})"
    assert run(code, scene, layout) == pytest.approx(gains, rel=1e-6, abs=1e-12 * gains[0])
    snr = float(1e4 / gains[0])
    rate = run(f"waterFilled({code}.map((gain) => gain * {snr}))", scene, layout)
    assert rate == pytest.approx(channel.capacity(H, snr))


def test_the_capacity_shown_is_the_mean_over_phases(browser):
    figure = make("singular_values")
    paths = channel.paths(figure.scene, figure.layout, (100, -150))
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random((4000, 4)))
    tx, rx = channel.linear_array(8, 0.0625), channel.linear_array(4, 0.0625)
    H = channel.matrix(replace(paths, gain=paths.gain * turns), tx=tx, rx=rx)
    level = fr.to_dbm(fr.received_power(figure.scene, figure.layout, (100, -150)))
    with opened(browser) as page:
        page.set_content(page_text(figure.html()))
        rest(page)
        assert shown(page) == pytest.approx([channel.capacity(H, SNR).mean(), level], abs=0.15)


def test_the_meter_reads_the_hidden_receivers_level(browser):
    figure = make("hidden_receiver")
    level = fr.to_dbm(fr.received_power(figure.scene, figure.layout, (131, -139)))
    with opened(browser) as page:
        page.set_content(page_text(figure.html()))
        rest(page)
        assert shown(page) == pytest.approx([level, 12], abs=0.06)
