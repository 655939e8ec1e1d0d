"""The figures that compute in the page, one function for each. `js/chapters` draws them.

>>> from flexreflector_book import live
>>> figure = live.sliding_plate()
>>> figure.layout = Layout(x=[25])
>>> figure.scene.rail
(0.0, 100.0)
"""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from flexreflector import flexible, movable, plot
from flexreflector.checks import Combine
from flexreflector.examples import SITE_A, SITE_B, SITE_C, SITE_D
from flexreflector.planning.result import Plan
from flexreflector.scene import Heights, Layout, Plate, Scene, plate_sizes
from flexreflector.targets import Point, Rectangle

from . import sketching, stored
from .drawing import picture
from .livefigure import LiveFigure, Setup, show
from .palette import BEAM, PLATE, TX


def _aimed(scene: Scene, x: list[float]) -> Layout:
    return Layout(x, omega=flexible.rotation(scene, x, scene.target.center))


def _first(layout: Layout, count: int) -> Layout:
    return Layout(layout.x[:count], omega=layout.omega[:count])


def dead_zone() -> LiveFigure:
    setup = Setup(SITE_A, _aimed(SITE_A, [25]), values={"plate": 0})
    return show("dead_zone", "a receiver behind a building, with and without a plate", setup)


def little_sources() -> LiveFigure:
    scene = replace(SITE_A, plate=Plate(0.5, 0.625), target=Point(14, -100))
    setup = Setup(scene, Layout([0]), "own", {"sources": 6})
    return show("little_sources", "secondary sources on a strip, adding up to a beam", setup)


def moving_crests() -> LiveFigure:
    setup = Setup(replace(SITE_A, plate=Plate(0.625, 0.625)), Layout([25]), playground=None)
    return show("moving_crests", "crests leaving a plate, and forming its beam", setup)


def one_plate() -> LiveFigure:
    setup = Setup(replace(SITE_A, target=Point(108, -145)), Layout([25]))
    return show("one_plate", "one plate's beam, and a receiver in it", setup)


def mirror_image() -> LiveFigure:
    setup = Setup(SITE_A, movable.one_for_point(SITE_A), "own")
    return show("mirror_image", "the transmitter's image, and the specular point", setup)


def sliding_plate() -> LiveFigure:
    setup = Setup(replace(SITE_A, rail=(0, 100)), Layout([16]))
    return show("sliding_plate", "a plate that slides along the rail, sweeping its beam", setup)


def row_in_lobe() -> LiveFigure:
    setup = Setup(SITE_A, Layout([23.75, 25, 26.25]))
    return show("row_in_lobe", "a row of plates under the lobe, and each plate's share", setup)


def area_on_lobe() -> LiveFigure:
    setup = Setup(SITE_C, Layout([39]))
    return show("area_on_lobe", "an area's range of deflections, sliding on the lobe", setup)


def algorithm_2() -> LiveFigure:
    setup = Setup(SITE_D, _first(movable.many_for_area(SITE_D), 3), "own", {"step": 3})
    return show("algorithm_2", "Algorithm 2, laying lobes over an area one by one", setup)


def beat_algorithm_2() -> LiveFigure:
    setup = Setup(SITE_D, Layout(np.linspace(40, 16, 7)), "any")
    return show("beat_algorithm_2", "seven plates to slide, scored beside Algorithm 2", setup)


def turning_plate() -> LiveFigure:
    setup = Setup(SITE_A, Layout([0], omega=[np.radians(8)]))
    return show("turning_plate", "a plate that turns, and its beam swinging twice as far", setup)


def shadow() -> LiveFigure:
    setup = Setup(SITE_A, _aimed(SITE_A, [-30, -28.7]), values={"from_rx": 0})
    return show("shadow", "one plate's shadow on its neighbour", setup)


def balanced_turn() -> LiveFigure:
    setup = Setup(replace(SITE_C, rail=(-20, 250)), Layout([20], omega=[np.radians(11)]))
    return show("balanced_turn", "a plate turned to serve an area's two outer corners", setup)


def algorithm_4() -> LiveFigure:
    setup = Setup(SITE_D, _first(flexible.many_for_area(SITE_D), 3), "own", {"step": 3})
    return show("algorithm_4", "Algorithm 4, turning lobes onto an area one by one", setup)


def four_schemes() -> LiveFigure:
    scene = replace(SITE_B, rail=(-20, 120))
    fixed, turned = Layout([0]), _aimed(scene, [0])
    four = fixed, turned, movable.one_for_point(scene), flexible.one_for_point(scene)
    layout = Layout([one.x[0] for one in four], omega=[one.omega[0] for one in four])
    description = "a fixed, a rotatable, a movable and a flexible plate, and their powers"
    return show("four_schemes", description, Setup(scene, layout, "own", playground=slice(3, 4)))


def beat_algorithm_4() -> LiveFigure:
    x = np.linspace(-10, 10, 6)
    spots = np.column_stack([np.linspace(65, 135, 6), np.full(6, -150)])
    layout = Layout(x, omega=flexible.rotation(SITE_D, x, spots))
    setup = Setup(SITE_D, layout, "any", rival=stored.layout(6))
    description = "six plates to slide and turn, scored beside Algorithm 4 and the search"
    return show("beat_algorithm_4", description, setup)


def phasors() -> LiveFigure:
    setup = Setup(SITE_D, flexible.many_for_area(SITE_D), "any", {"x": 100, "y": -150})
    return show("phasors", "the plates' phasors rotating as a receiver walks", setup)


def near_field() -> LiveFigure:
    setup = Setup(replace(SITE_A, target=Point(31, -12)), Layout([25]))
    return show("near_field", "the formula's beam beside the integral's, near a plate", setup)


def _plan_from_above(scene: Scene, layout: Layout, combine: Combine) -> Axes:
    """The map, the wall, and the first plate's main lobe."""
    ax, pivot = sketching.chart("", "", height=3.8), np.array([layout.x[0], 0])
    plot.coverage_map(scene, layout, combine=combine, ax=ax)
    places = np.vstack([scene.tx, scene.target.corners, np.column_stack([layout.x, 0 * layout.x])])
    margin = np.ptp(places, axis=0).max() / 12
    low, high = places.min(axis=0) - margin, places.max(axis=0) + margin
    alpha = np.arctan2(pivot[0] - scene.tx[0], -scene.tx[1]) + layout.omega[0]
    edge = scene.wavelength / (2 * plate_sizes(scene, layout)[0, 0])
    bearings = layout.omega[0] + np.arcsin(np.clip(np.sin(alpha) + [-edge, edge], -1, 1))
    sketching.fill(ax, [pivot, *(pivot + 30 * margin * sketching.heading(bearings))], BEAM, 0.4)
    sketching.rail(ax)
    sketching.note(ax, (high[0], 0), "the wall", -24, 8)
    sketching.line(ax, scene.tx, pivot, color=TX)
    sketching.transmitter(ax, scene.tx)
    ax.plot(layout.x, 0 * layout.x, "s", color=PLATE, ms=4)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return ax


def misaimed_plate(plan: Plan) -> LiveFigure:
    scene = replace(plan.site.scene, tx_antenna=None)  # the script knows no pattern
    layout = plan.layout
    combine: Combine = plan.to_dict()["combine"] or "expected"
    description = "a plan whose plates can be turned off their aim"

    way = ["expected", "coherent", "assured"].index(combine)
    setup = Setup(
        scene,
        layout,
        values={"chosen": 0, "handed": plan.site.wall.handed, "combine": way},
        rival=layout,
        still=lambda: picture(description)(_plan_from_above)(scene, layout, combine).png(),
        far_field=False,
    )
    return show("misaimed_plate", description, setup)


def tilting_plate() -> LiveFigure:
    scene = replace(SITE_A, heights=Heights(tx=25, plates=10, rx=1.5))
    setup = Setup(scene, Layout([25]), far_field=False)
    return show("tilting_plate", "a plate from the side, between unequal heights", setup)


def wall_or_plates() -> LiveFigure:
    scene = replace(SITE_A, rail=(-30, 15))
    setup = Setup(scene, flexible.many_for_point(scene, 6), "own", far_field=False)
    return show("wall_or_plates", "a bare concrete wall beside six aimed plates", setup)


def two_plates_apart() -> LiveFigure:
    scene = replace(SITE_A, bandwidth=20e6)
    setup = Setup(scene, _aimed(scene, [-1.5, 1.5]), far_field=False)
    return show("two_plates_apart", "two plates pulled apart, and the nulls filling in", setup)


def find_a_wall() -> LiveFigure:
    scene = replace(SITE_A, tx=(22, -52), target=Rectangle((112, -92), (14, 10)))
    setup = Setup(scene, Layout([0]), "own", playground=None, far_field=False)
    return show("find_a_wall", "the facades of a made-up town that see both ends", setup)


def bent_sheet() -> LiveFigure:
    scene = replace(SITE_D, plate=stored.SHEET)
    values = {"pieces": 6, "curvature": 0, "x": 100}
    setup = Setup(scene, Layout([0]), "own", values, far_field=False)
    return show("bent_sheet", "a strip of metal over a yard, cut into plates or bent", setup)


def delays_and_response() -> LiveFigure:
    setup = Setup(SITE_A, _aimed(SITE_A, [-42, -31, -17, -9, 2, 14]), "any", far_field=False)
    return show("delays_and_response", "six plates' delays, and their frequency response", setup)


def singular_values() -> LiveFigure:
    setup = Setup(SITE_A, _aimed(SITE_A, [5, 7, 9, 11]), values={"antennas": 4}, far_field=False)
    return show("singular_values", "four plates, and the streams that they carry", setup)


def hidden_receiver() -> LiveFigure:
    values = {"x": 131, "y": -139, "shown": 0, "second": 0, "slide": 0}
    setup = Setup(SITE_D, Layout([2], omega=[np.radians(12)]), values=values, far_field=False)
    return show("hidden_receiver", "a plate to turn until a hidden receiver's meter peaks", setup)


def round_a_corner() -> LiveFigure:
    scene = replace(SITE_A, target=Point(50, -17))
    setup = Setup(scene, Layout([0]), "own", {"opposite": 1}, playground=None, far_field=False)
    return show("round_a_corner", "the paths to a receiver that moves round a corner", setup)


def link_margin() -> LiveFigure:
    values = {"gain": 14, "handset": 15, "mounting": 0}
    setup = Setup(SITE_A, stored.named("20 MHz"), "any", values, far_field=False)
    return show("link_margin", "a receiver's effective power, and its margin each way", setup)
