"""The searches with heights, a band, a rate or the 95 % level. Times are processor times."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
from links import LINKS, link_scene, mean_rate
from scipy.optimize import NonlinearConstraint, differential_evolution
from sites import BEST_KNOWN, LEVEL_JOBS, raised, random_site

import flexreflector as fr
from flexreflector import link
from flexreflector.channel.simulator import Placed
from flexreflector.coverage.field import mirror_aim
from flexreflector.solver.ascent import STEP_COMB
from flexreflector.solver.objectives import objective_for
from flexreflector.solver.solve import forget, solve


def timed(function):
    forget()
    start = time.process_time()
    return function(), time.process_time() - start


def best_known():
    """Beside another solver (aim: within 0.1 dB; time under 3 × flat, or 10 × expected for 6)."""
    for name, (scene, known, combine, dbm) in BEST_KNOWN.items():
        count = len(known)
        layout, seconds = timed(partial(fr.optimize, scene, count, combine=combine))
        plain = timed(partial(fr.optimize, replace(scene, heights=None), count))[1]
        reached = fr.worst_case(scene, layout, combine=combine).guaranteed_dbm
        print(
            f"  {name:16}{reached:7.2f} dBm, {reached - dbm:+.2f} dB on the best known, "
            f"{fr.upper_bound(scene, count) - reached:.2f} dB under the bound, "
            f"{seconds:.0f} s, {seconds / plain:.1f} × the plain search"
        )


def small_site(seed, count):
    """A random site with its target shrunk until `count` plates can cover it."""
    scene = random_site(seed, ["rectangle", "polygon"][seed % 2])
    centre, corners = np.array(scene.target.center), scene.target.corners
    bearings = fr.model.reflection_angle(np.clip(scene.tx[0], *scene.rail), corners)
    lobes = np.ptp(bearings) * scene.plate.width / scene.wavelength
    shrunk = centre + (corners - centre) * min(1, 0.6 * count / lobes)
    return replace(scene, target=fr.Polygon(shrunk))


def against_a_longer_search(objectives):
    shortfalls = []
    for objective in objectives:
        usual, longer = solve(objective, 0).dbm, solve(objective, 1, effort=10).dbm
        shortfalls.append(0.0 if usual >= longer else longer - usual)
        print(f"  {objective.problem.count} plates: {usual:.2f} dBm against {longer:.2f} dBm")
    print(f"  short by {np.median(shortfalls):.3f} dB at the median, {max(shortfalls):.3f} at most")


def tilted():
    """8 sites with heights, beside a search ten times as long (aim: within 0.1 dB)."""
    against_a_longer_search(
        objective_for(raised(small_site(seed, count), seed), count, True, "expected")
        for seed, count in enumerate([3, 4, 3, 3] * 2)
    )


def assured():
    """10 sites with a band, beside a search ten times as long (aim: within 0.2 dB)."""
    objectives = []
    for seed, count in enumerate([3, 3, 4, 2, 3] * 2):
        scene = small_site(seed, count)
        scene = replace(scene, bandwidth=[0.01, 0.04][seed % 2] * 299_792_458 / scene.wavelength)
        scene = raised(scene, seed) if seed % 7 == 1 else scene
        objectives.append(objective_for(scene, count, True, "assured"))
    against_a_longer_search(objectives)


def growth():
    """The assured floor on site D at 80 MHz, from 6 plates to 16 (aim: it never falls)."""
    scene, floors = BEST_KNOWN["paper-80"].scene, []
    seconds = timed(partial(fr.optimize, scene, 16, combine="assured"))[1]
    for count in range(6, 17):
        layout = fr.optimize(scene, count, combine="assured")
        floors.append(fr.worst_case(scene, layout, combine="assured").guaranteed_dbm)
    print(" ", *(f"{floor:.2f}" for floor in floors))
    print(f"  the least gain is {np.diff(floors).min():+.3f} dB; 16 plates take {seconds:.0f} s")


def evolved(scene, layout, bounds, objective, seconds):
    """The `layout(z)` that differential evolution reaches in so much time, under `margins`."""
    deadline = time.process_time() + seconds
    found = differential_evolution(
        lambda z: -objective(layout(z)),
        bounds,
        constraints=NonlinearConstraint(lambda z: fr.margins(scene, layout(z)), 0, np.inf),
        callback=lambda *_, **__: time.process_time() > deadline,
        maxiter=10**9,
        tol=0,
        polish=False,
        seed=0,
    )
    return layout(found.x)


def in_order(z):
    x, omega = z.reshape(2, -1)
    return fr.Layout(np.sort(x), omega=omega[np.argsort(x)])


def links():
    """maximize for a rate, beside differential evolution in the same time (aim: within 2 % of the
    best known, in a minute). Both see 32 draws of the phases, and are judged on 4000 others."""
    for name, job in LINKS.items():
        scene, objective, judge = link_scene(job), mean_rate(job, 32), mean_rate(job, 4000, seed=1)
        layout, seconds = timed(partial(fr.maximize, scene, 6, objective))
        bounds = [scene.rail] * 6 + [(-np.pi / 2, np.pi / 2)] * 6
        rival = evolved(scene, in_order, bounds, objective, seconds)
        theirs = "no legal layout" if fr.violations(scene, rival) else f"{judge(rival):.2f}"
        print(
            f"  {name}: {judge(layout):.2f} bit/s/Hz in {seconds:.0f} s, against {theirs}; "
            f"the best known is {job['bits_per_hz']}"
        )


def evolved_level(scene, count, seconds, largest=None):
    """The 95 % level that differential evolution reaches. To be fair to it, each plate is aimed at
    a spot round the target; and with `largest` it is told that one bent sheet is the answer."""
    simulator, area = link.simulator_for(scene), count * scene.plate.width * scene.plate.height
    count = 1 if largest else count
    samples, corners = simulator.draw(count, 1000, seed=1), scene.target.corners
    box = np.transpose([corners.min(axis=0), corners.max(axis=0)]).tolist()
    bounds = [limits for limits in (scene.rail, *box) for _ in range(count)]
    if largest:
        bounds += [(area / largest[1], largest[0]), (0, 1)]

    def layout(z):
        x, *spots = z[: 3 * count].reshape(3, -1)
        omega, tilt = mirror_aim(scene, x, np.transpose(spots))
        shape = {"size": [(z[3], area / z[3])], "curvature": z[4] / z[3]} if largest else {}
        return fr.Layout(x, omega=omega, tilt=tilt, **shape)

    def score(layout):
        plates = Placed.of(scene, layout)
        levels = simulator.levels(plates, samples, simulator.comb(plates, *STEP_COMB))
        return np.sort(levels)[20:80].mean()

    found = evolved(scene, layout, bounds, score, seconds)
    return -np.inf if fr.violations(scene, found) else link.level_95_dbm(scene, found)


def level_row(scene, count, largest=None):
    search = partial(fr.optimize_link, scene, count, bend=bool(largest), largest=largest)
    layout, seconds = timed(search)
    assert not fr.violations(scene, layout)
    return (
        f"{link.level_95_dbm(scene, layout):.2f} dBm from {len(layout)} in {seconds:.1f} s; "
        f"evolution {evolved_level(scene, count, seconds, largest):.2f}"
    )


def level_jobs():
    """optimize_link with flat plates and with any shapes, beside differential evolution in the same
    time (aim: within 0.3 dB of the best known, in 30 s). Fresh samples judge both."""
    for name, job in LEVEL_JOBS.items():
        for kind, largest, best in ("flat", None, job.flat_dbm), ("any", job.largest, job.bent_dbm):
            row = level_row(job.scene, len(job.flat), largest)
            print(f"  {name:14}{kind:5}{row}; best known {best:.2f}")


def level_growth():
    """optimize_link with up to 24 flat plates on site D, beside differential evolution."""
    for count in (3, 12, 24):
        print(f"  {count:2} plates: {level_row(LEVEL_JOBS['site-d'].scene, count)}")


PARTS = [best_known, tilted, assured, growth, links, level_jobs, level_growth]
