"""The opening example's building, and the figures of Chapters 0, 1 and 6 that make claims."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from book.chapters import code_cells, tags
from live_pages import opened, page_text, rest

import flexreflector as fr
from flexreflector.examples import SITE_A, SITE_D
from flexreflector_book import chapter00, live
from flexreflector_book.livefigure import script

BUILDING = shapely.Polygon(chapter00.WAREHOUSE)
YARD = [(x, y) for x in range(50, 151, 10) for y in range(-175, -124, 10)]
PICTURE = "document.querySelector('canvas').toDataURL()"
FRAMES = "async (n) => { while (n--) await new Promise(requestAnimationFrame) }"


@pytest.fixture(scope="module")
def chapter():
    """What a reader has defined after running the opening chapter, less its pictures."""
    names = {}
    for cell in code_cells("00-why-a-sheet-of-metal.ipynb"):
        if not {"remove-input", "plot", "skeleton"} & set(tags(cell)):
            exec(cell.source, names)
    return names


def clearance(start, end):
    """The least distance from a ray to the building, in radii of the ray's first Fresnel zone."""
    share = np.linspace(0.001, 0.999, 999)
    points = shapely.points(np.add(start, np.outer(share, np.subtract(end, start))))
    radii = np.sqrt(SITE_D.wavelength * np.hypot(*np.subtract(end, start)) * share * (1 - share))
    return (shapely.distance(points, BUILDING) / radii).min()


def test_every_plate_on_the_front_page_sees_the_transmitter_and_the_whole_yard():
    for x in fr.flexible.many_for_area(SITE_D).x:
        view = shapely.MultiPoint([(x, 0), *SITE_D.target.corners]).convex_hull
        assert not view.intersects(BUILDING)
        assert min(clearance((x, 0), end) for end in [SITE_D.tx, *SITE_D.target.corners]) > 1


def test_the_picture_darkens_just_what_the_building_hides():
    points = np.random.default_rng(0).uniform((-60, -185), (60, 0), (2000, 2))
    for eye in [(4.4, 0), (25, 0), SITE_D.tx]:
        rays = shapely.linestrings([[eye, point] for point in points])
        assert (chapter00.is_in_sight(eye, points) != shapely.intersects(rays, BUILDING)).all()


def test_the_readers_routes_skirt_the_building_and_leave_the_yard_under_the_noise(chapter):
    for rx in YARD:
        routes = chapter["routes"](rx)
        for side in ("east", "west"):
            assert shapely.LineString(routes[side]).touches(BUILDING)
        under_the_roof = shapely.LineString([SITE_D.tx, rx]).intersection(BUILDING)
        reaches = np.hypot(*(shapely.get_coordinates(under_the_roof) - SITE_D.tx).T)
        (enters, _), (leaves, _) = routes["roof"][1:3]
        assert (enters, leaves) == pytest.approx((reaches.min(), reaches.max()))
        assert chapter["without_plates_dbm"](rx) < chapter["noise_dbm"](20e6) - 3


def readouts(page, figure):
    page.goto("about:blank")
    page.set_content(page_text(figure.html()))
    rest(page)
    return page.locator("output").all_inner_texts()


@pytest.mark.browser
def test_the_live_shadow_is_the_readers_estimate(browser, chapter):
    figure = live.dead_zone()
    with opened(browser) as page:
        for rx in [(100, -150), (50, -125), (150, -125), (50, -175)]:
            figure.scene = replace(SITE_A, target=fr.Point(*rx))
            level, *_, wifi, sight = readouts(page, figure)
            shown = float(level.split()[0].replace("−", "-"))
            assert shown == pytest.approx(chapter["without_plates_dbm"](rx), abs=0.06)
            assert (wifi, sight) == ("no link", "blocked")


@pytest.mark.browser
def test_the_live_figures_wifi_rates_are_the_packages(browser):
    with opened(browser) as page:
        page.set_content(page_text("", script=script("window.steps = WIFI_STEPS;")))
        levels, rates = np.transpose(page.evaluate("steps"))
    assert fr.link.rate_mbps(levels, 20e6) == pytest.approx(rates)
    assert fr.link.rate_mbps(levels - 0.01, 20e6) == pytest.approx([0, *rates[:-1]])


@pytest.mark.browser
def test_a_plate_that_turns_its_back_says_so(browser):
    figure = live.turning_plate()
    figure.layout = fr.Layout([100], omega=[np.radians(41.9)])
    with opened(browser) as page:
        level, _, swing, *_ = readouts(page, figure)
    assert level == "Tx is behind the plate"
    assert not re.search(r"\d", swing)


def is_moving(page):
    page.evaluate(FRAMES, 3)
    before = page.evaluate(PICTURE)
    page.evaluate(FRAMES, 5)
    return page.evaluate(PICTURE) != before


@pytest.mark.browser
def test_the_crests_move_until_they_are_paused_or_leave_the_screen(browser):
    with opened(browser, reduced_motion="no-preference") as page:
        page.set_content(page_text(f'{live.moving_crests().html()}<div style="height: 4000px">'))
        rest(page)
        assert is_moving(page)
        page.evaluate("scrollTo(0, 3000)")
        assert not is_moving(page)
        page.evaluate("scrollTo(0, 0)")
        assert is_moving(page)
        page.get_by_role("button", name="Pause", pressed=False).click()
        rest(page)
        assert not is_moving(page)
        page.get_by_role("button", name="Reset").click()
        rest(page)
        assert is_moving(page)


@pytest.mark.browser
def test_the_crests_stand_still_for_reduced_motion_unless_they_are_started(browser):
    with opened(browser, reduced_motion="reduce") as page:
        readouts(page, live.moving_crests())
        assert not is_moving(page)
        page.get_by_role("button", name="Pause", pressed=True).click()
        rest(page)
        assert is_moving(page)


@pytest.mark.browser
def test_the_crests_form_the_models_beam(browser):
    """Far from a plate three wavelengths wide, the animation's wave has the formula's amplitude."""
    width, omega, alpha, reach = 3, 0.2, 0.66, 400
    bearings = np.linspace(0.3, 1.3, 21)
    sample = """([x, y, ...plate]) => {
      const wave = scatteredWave([x - 0.5, x + 0.5, y - 0.5, y + 0.5], 1, ...plate);
      return Math.hypot(wave.real[0], wave.imaginary[0]);
    }"""
    with opened(browser) as page:
        page.set_content(page_text("", script=script("window.scatteredWave = scatteredWave;")))
        found = [
            page.evaluate(sample, [reach * np.sin(b), -reach * np.cos(b), width, omega, alpha])
            for b in bearings
        ]
    beta = bearings - omega
    pattern = np.cos(beta) * np.sinc(width * (np.sin(beta) - np.sin(alpha)))
    assert found == pytest.approx(width / np.sqrt(reach) * np.abs(pattern), abs=0.004)
