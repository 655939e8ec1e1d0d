"""Seeded random sites, shared by the tests and the benchmark."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

import flexreflector as fr
from flexreflector.coverage import geometry
from flexreflector.coverage.field import mirror_aim
from flexreflector.targets import hull
from flexreflector_book.other_sites import random_site as random_site


def raised(scene, seed):
    """The site with heights that send its rays up to about 25° above or below the horizontal."""
    random = np.random.default_rng([seed, 1])
    plates = 1.5 - scene.target.center[1] * random.uniform(0.02, 0.35)
    tx = max(plates - scene.tx[1] * random.uniform(-0.3, 0.45), 1)
    return replace(scene, heights=fr.Heights(tx, plates, 1.5))


def grid(target, count=121):
    """Grid points inside the target, and points along its border."""
    outline = shapely.Polygon(target.corners)
    x0, y0, x1, y1 = outline.bounds
    x, y = np.meshgrid(np.linspace(x0, x1, count), np.linspace(y0, y1, count))
    inside = shapely.intersects_xy(outline, x, y)
    rim = shapely.get_coordinates(shapely.segmentize(outline, outline.length / (20 * count)))
    return np.vstack([np.column_stack([x[inside], y[inside]]), rim])


def random_layout(scene, seed, count=4):
    """Plates that aim near the target. They need not be legal."""
    random = np.random.default_rng(seed)
    x = np.clip(scene.tx[0] + random.normal(0, 4 * scene.plate.width, count), *scene.rail)
    omega, tilt = mirror_aim(scene, x, np.array(scene.target.center))
    omega = omega + random.normal(0, 0.06, count)
    return fr.Layout(x, omega=omega, tilt=tilt + random.normal(0, 0.04, count) * tilt.any())


def needed_gaps(scene, x, omega, tilt):
    """The least distances between ascending centres, by the clearance that the searches use."""
    views = geometry.terminals(scene, hull(scene.target))
    row = geometry.panels(geometry.frames(x, omega, tilt), scene.plate.width, scene.plate.height)
    room = geometry.clearance(views, row.pick(slice(-1)), row.pick(slice(1, None))).min(axis=(0, 1))
    return np.maximum(np.diff(x) - room, scene.plate.width)


def paper_layouts(scene, count, rotate):
    """The paper's legal layouts for a scene: of `count` plates for a point, of any for an area."""
    if isinstance(scene.target, fr.Point):
        methods = [lambda s: fr.movable.many_for_point(s, n_plates=count)]
        methods.append(lambda s: fr.flexible.many_for_point(s, count))
    else:
        methods = [fr.movable.many_for_area, fr.flexible.many_for_area]
    for method in methods if rotate else methods[:1]:
        with suppress(fr.Infeasible):
            if not fr.violations(scene, layout := method(scene)):
                yield layout


def trial(seed):
    """Our layout for one random site, with the paper's count where the paper has a legal answer.

    Returns the scene, the layout, whether it may turn, and the paper's layouts of that count.
    """
    scene = random_site(seed, ["rectangle", "polygon", "rectangle", "point", "rectangle"][seed % 5])
    rotate, count = seed % 7 > 1, 3 + seed % 6
    papers = list(paper_layouts(scene, count, rotate))
    count = len(papers[-1]) if papers else count
    rivals = [layout for layout in papers if len(layout) == count]
    return scene, fr.optimize(scene, count, rotate=rotate), rotate, rivals


# The best phase-aware layout for site D that another solver found.
RIVAL = fr.Layout(
    x=[-1.29306, 0.51727, 2.05748, 3.82807, 5.45101, 7.40306],
    omega=[0.1618367, 0.1915608, 0.2418521, 0.2805377, 0.3092223, 0.3444725],
)


class Known(NamedTuple):
    scene: fr.Scene
    layout: fr.Layout
    combine: str
    dbm: float


def _known(entry):
    outline = entry["target"]
    scene = fr.Scene(
        entry["tx"],
        fr.Polygon(**outline) if "vertices" in outline else fr.Rectangle(**outline),
        fr.Plate(*entry["plate"]),
        entry["wavelength"],
        entry["tx_power_dbm"],
        entry["rail"],
        heights=fr.Heights(**entry["heights"]) if "heights" in entry else None,
        bandwidth=entry.get("bandwidth"),
    )
    layout = fr.Layout(entry["x"], omega=entry["omega"], tilt=entry.get("tilt"))
    return Known(scene, layout, "assured" if scene.bandwidth else "expected", entry["worst_dbm"])


# Sites with heights or a band, and the best layouts that a separately written solver found.
_TABLE = json.loads(Path(__file__).with_name("best_known.json").read_text(encoding="utf-8"))
BEST_KNOWN = {name: _known(entry) for name, entry in _TABLE.items()}


def exact_band_means(scene, layout, points, draws):
    """The mean power over the band for random phases, with each frequency's own beams.

    For upright plates at one height. The result has shape (draws, points).
    """
    carrier, x = 299_792_458 / scene.wavelength, layout.x[:, None]
    path = fr.model.tx_distance(scene, x) + fr.model.rx_distance(x, points)
    cycles = np.ptp(path, axis=0).max() * scene.bandwidth / 299_792_458
    nodes, weights = np.polynomial.legendre.leggauss(int(4 * cycles) + 16)
    wavenumbers = 2 * np.pi * (carrier + nodes * scene.bandwidth / 2)[:, None, None] / 299_792_458
    delta = fr.model.deflection(scene, x, layout.omega[:, None], points)
    peak = np.sqrt(fr.model.path_factor(scene, x, layout.omega[:, None], points))
    peak *= np.sqrt(fr.model.link_power(scene)) * scene.plate.width * scene.plate.height / 4 / np.pi
    waves = peak * np.sinc(wavenumbers * scene.plate.width * delta / (2 * np.pi))
    waves = waves * np.exp(-1j * wavenumbers * path)
    together = np.einsum("f,fmp,fnp->mnp", weights / 2, waves, waves.conj())
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random((draws, len(layout))))
    return np.einsum("dm,mnp,dn->dp", turns, together, turns.conj(), optimize=True).real


class LevelJob(NamedTuple):
    """A site, and the best plates that a separately written search found for the level to quote:
    flat as given, and the same area in any shapes within `largest`."""

    scene: fr.Scene
    largest: tuple[float, float]
    flat: fr.Layout
    flat_dbm: float
    bent: fr.Layout
    bent_dbm: float


def _level_job(entry):
    scene = fr.Scene(
        entry["tx"],
        fr.Polygon(entry["corners"]),
        fr.Plate(*entry["plate"]),
        fr.wavelength_of(entry["frequency"]),
        entry["tx_power_dbm"],
        entry["rail"],
        heights=fr.Heights(*entry["heights"]),
        bandwidth=entry["bandwidth"],
    )
    flat, bent = fr.Layout(**entry["flat"]), fr.Layout(**entry["bent"])
    return LevelJob(
        scene, tuple(entry["largest"]), flat, entry["flat_dbm"], bent, entry["bent_dbm"]
    )


_LEVELS = json.loads(Path(__file__).with_name("best_levels.json").read_text(encoding="utf-8"))
LEVEL_JOBS = {name: _level_job(entry) for name, entry in _LEVELS.items()}
