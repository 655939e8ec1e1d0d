"""Speed, memory and the solver's quality: `make bench`, or one part with `PARTS=maps`.

Each folder of tests may add parts, as a list `PARTS` of functions in its `bench.py`.
"""

import platform
import resource
import runpy
import subprocess
import sys
import time
import timeit
import tracemalloc
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution
from sites import trial

import flexreflector as fr
from flexreflector import flexible, movable
from flexreflector.examples import SITE_A, SITE_C, SITE_D
from flexreflector.solver.objectives import objective_for
from flexreflector.solver.problem import Plates


def timed(function):
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def fastest(function, repeat=5):
    return min(timeit.repeat(function, number=1, repeat=repeat))


def ground(count):
    return np.stack(np.meshgrid(np.linspace(50, 150, count), np.linspace(-175, -125, count)), -1)


def direct_map(scene, layout, points):
    """The equations as written, over all plates and points at once."""
    x, omega, (xt, yt) = layout.x, layout.omega, scene.tx
    xr, yr = points[..., :1], points[..., 1:]
    theta_t, theta_r = np.arctan2(x - xt, -yt), np.arctan2(xr - x, -yr)
    delta = np.sin(theta_r - omega) - np.sin(theta_t + omega)
    width, height, wavelength = scene.plate.width, scene.plate.height, scene.wavelength
    sigma = 4 * np.pi * (width * height / wavelength) ** 2 * np.cos(theta_r - omega) ** 2
    sigma = sigma * np.sinc(width / wavelength * delta) ** 2
    loss = ((x - xt) ** 2 + yt**2) * ((xr - x) ** 2 + yr**2)
    watts = 10 ** (scene.tx_power_dbm / 10 - 3)
    return (watts * wavelength**2 / (4 * np.pi) ** 3 * sigma / loss).sum(axis=-1)


def paper():
    """The paper's algorithms (aim: under 100 ms), beside a direct 100 × 100 map."""
    baseline = fastest(partial(direct_map, SITE_D, movable.many_for_area(SITE_D), ground(100)))
    for name, method in {
        "Proposition 1": partial(movable.one_for_point, SITE_A),
        "Lemma 1": partial(movable.one_small_for_point, SITE_A),
        "movable row": partial(movable.many_for_point, SITE_A),
        "Algorithm 1": partial(movable.one_for_area, SITE_C),
        "Algorithm 2": partial(movable.many_for_area, SITE_D),
        "Proposition 2": partial(flexible.one_for_point, SITE_A),
        "Algorithm 3": partial(flexible.many_for_point, SITE_A, 5),
        "one flexible, area": partial(flexible.one_for_area, SITE_C),
        "Algorithm 4": partial(flexible.many_for_area, SITE_D),
    }.items():
        seconds = fastest(method)
        print(f"  {name:20}{seconds * 1e3:6.1f} ms {seconds / baseline:5.1f} × the map")


def startup():
    """The command's --help (aim: 1 s), beside starting Python."""
    bare, usage = (
        fastest(partial(subprocess.check_output, [sys.executable, *arguments]))
        for arguments in (["-c", "pass"], ["-m", "flexreflector", "--help"])
    )
    print(f"  {usage * 1e3:.0f} ms, {usage / bare:.1f} × starting Python")


def maps():
    """A map with 7 plates beside the equations as written (aim: 3 × faster, flat memory)."""
    layout, points = movable.many_for_area(SITE_D), ground(1000)
    ours, direct = (partial(f, SITE_D, layout, points) for f in (fr.received_power, direct_map))
    np.testing.assert_allclose(ours(), direct(), rtol=1e-9)
    # Taking turns exposes both to the same spells of load on the machine.
    fast, slow = np.min([(timed(ours)[1], timed(direct)[1]) for _ in range(10)], axis=0)
    print(f"  1000 × 1000: {fast:.3f} s against {slow:.3f} s, {slow / fast:.1f} × faster")
    bent = replace(layout, curvature=np.full(len(layout), 0.2))
    for name, function in [
        ("as written, 1e6 points", direct),
        ("7 plates, 1e6 points", ours),
        ("7 bent, 1e6 points", partial(fr.received_power, SITE_D, bent, points)),
        ("60 plates, 1e6 points", partial(fr.received_power, SITE_D, fr.Layout(range(60)), points)),
        ("7 plates, 1e7 points", partial(fr.received_power, SITE_D, layout, ground(3163))),
    ]:
        seconds = timed(function)[1]
        tracemalloc.start()
        answer = function()
        extra = tracemalloc.get_traced_memory()[1] - answer.nbytes
        tracemalloc.stop()
        print(f"  {name:24}{seconds:6.2f} s, peak {extra / 1e6:6.1f} MB beyond the answer")


def evolve(count, seconds):
    """The worst case in dBm that differential evolution reaches on the solver's own problem."""
    objective = objective_for(SITE_D, count, True, "expected")
    problem = objective.problem
    points = objective.probes(np.array([0.0, 10]), 8, 600)
    deadline = time.perf_counter() + seconds

    def plates(z):
        order = np.argsort(z[:count])
        return Plates(z[:count][order], z[count:][order], np.zeros(count))

    found = differential_evolution(
        lambda z: -np.log(objective.power(plates(z), points).min()),
        [SITE_D.rail] * count + [(-np.pi / 2, np.pi / 2)] * count,
        constraints=NonlinearConstraint(lambda z: problem.rules(plates(z)).value, 0, np.inf),
        callback=lambda *_, **__: time.perf_counter() > deadline,
        maxiter=10**9,
        tol=0,
        polish=False,
        seed=0,
    )
    layout = fr.Layout(found.x[:count], omega=found.x[count:])
    return -np.inf if fr.violations(SITE_D, layout) else fr.worst_case(SITE_D, layout).dbm


def evolution():
    """optimize beside differential evolution, which gets 10 times as long (site D)."""
    for count in (6, 12):
        layout, seconds = timed(partial(fr.optimize, SITE_D, count))
        ours, theirs = fr.worst_case(SITE_D, layout).dbm, evolve(count, 10 * seconds)
        print(f"  {count} plates: {ours:.2f} dBm in {seconds:.1f} s, against {theirs:.2f} dBm")


def one_size(count):
    worst, seconds = timed(lambda: fr.worst_case(SITE_D, fr.optimize(SITE_D, count)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    gap = fr.upper_bound(SITE_D, count) - worst.guaranteed_dbm
    print(f"  {count} plates: {seconds:.1f} s, peak {peak:.0f} MB, {gap:.2f} dB under the bound")


def sizes():
    """optimize and its guarantee on site D, each in a new process (aim: 24 under 500 MB)."""
    for count in (6, 24, 60):
        # The shell keeps this process's own peak memory out of the child's count.
        subprocess.run(["sh", "-c", '"$@"; true', "sh", sys.executable, __file__, str(count)])


def coherent():
    """The phase-aware search for 6 plates on site D (aim: -78.5 dBm within a minute)."""
    layout, seconds = timed(partial(fr.optimize, SITE_D, 6, combine="coherent"))
    dbm = fr.worst_case(SITE_D, layout, combine="coherent").guaranteed_dbm
    print(f"  {dbm:.2f} dBm in {seconds:.0f} s, {len(fr.violations(SITE_D, layout))} violations")


def spread():
    """50 random sites: least, quartiles and greatest, in dB."""
    gains, gaps = [], []
    for scene, layout, rotate, rivals in map(trial, range(50)):
        reached = fr.worst_case(scene, layout).dbm
        gaps.append(fr.upper_bound(scene, len(layout), rotate=rotate) - reached)
        if rivals:
            gains.append(reached - max(fr.worst_case(scene, rival).dbm for rival in rivals))
    for name, values in [("gain over the paper", gains), ("gap to the bound", gaps)]:
        quartiles = np.quantile(values, [0, 0.25, 0.5, 0.75, 1], method="nearest")
        print(f"  {name} ({len(values)} sites):", *(f"{value:.2f}" for value in quartiles))


def all_parts():
    parts = [paper, startup, maps, sizes, evolution, coherent, spread]
    for path in sorted(Path(__file__).parent.rglob("bench.py")):
        parts += runpy.run_path(str(path))["PARTS"]
    return {part.__name__: part for part in parts}


if __name__ == "__main__":
    warnings.simplefilter("ignore", fr.ModelWarning)
    sys.stdout.reconfigure(line_buffering=True)
    if sys.argv[1:2] and sys.argv[1].isdigit():
        one_size(int(sys.argv[1]))
    else:
        parts = all_parts()
        if unknown := [name for name in sys.argv[1:] if name not in parts]:
            sys.exit(f"there is no part {unknown[0]!r}; choose from {', '.join(parts)}")
        print(f"Python {platform.python_version()} on {platform.machine()}")
        for name in sys.argv[1:] or parts:
            print(f"\n{' '.join(parts[name].__doc__.split())}")
            print(f"  [{name}: {timed(parts[name])[1]:.0f} s]")
