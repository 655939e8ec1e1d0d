"""Designs for the worst mean power, which can be proven: by `optimize`, or as the paper does it."""

from dataclasses import replace

import numpy as np

from ... import flexible, movable
from ...channel.simulator import Placed
from ...checks import Combine
from ...coverage.constraints import capacity, plate_count
from ...errors import Infeasible
from ...scene import Layout, is_level
from ...solver.optimize import MAX_PLATES, optimize
from ...solver.solve import quick_layout
from ...targets import Point
from ..evaluation import Signal, evaluate
from ..installation import Installation
from ..progress import Progress, unreported
from ..site import Site, with_scene
from .choices import Design, first_design
from .meeting import MOST_PLATES, by_count
from .pointing import with_best_pointing
from .rounding import rounded


def design_for_proof(
    site: Site, combine: Combine, is_papers: bool, seed: int, progress: Progress
) -> Design:
    """On one wall. The count, if it is open, is still the fewest whose level meets the need."""
    if site.largest or site.bend:
        raise ValueError(
            "plates: --combine and the paper's method are for equal, flat plates; give width and "
            "height, and neither largest nor bend"
        )
    if site.radio.may_point or site.mount_range or (site.survey and len(site.survey.options) > 1):
        chosen, _ = first_design(replace(site, count=site.count or 3), seed, unreported)
        site = replace(chosen.site, count=site.count)

    def evaluated(layout: Layout) -> Signal:
        plates = Placed.of(site.scene, layout).pick(np.argsort(layout.x))
        installation = Installation.on_one_wall(site, plates.layout(site.scene))
        return evaluate(rounded(installation, keeps_phases=combine != "expected"))

    def rough(count: int, near: Signal | None = None) -> Signal:
        if is_papers:
            return evaluated(_papers_layout(site, count))
        return evaluated(quick_layout(site.scene, count, site.rotate, combine, seed).layout)

    if site.count or (is_papers and not isinstance(site.scene.target, Point)):
        count, fallback = _checked_count(site), None
    else:
        fallback = by_count(rough, rough(1), min(MOST_PLATES, capacity(site.scene)))
        count = len(fallback.installation)
    if is_papers:
        signal = evaluate(with_best_pointing(rough(count).installation))
        return Design(signal, remarks=_remarks(signal, combine))
    options = {"rotate": site.rotate, "combine": combine, "seed": seed, "progress": progress}
    signal = evaluated(optimize(site.scene, count, **options))  # type: ignore[arg-type]
    return Design(fallback if fallback and fallback.spares(0) and not signal.spares(0) else signal)


def _checked_count(site: Site) -> int:
    try:
        return plate_count(site.scene, site.count or 1, MAX_PLATES)
    except Infeasible as error:
        raise Infeasible(f"plates.count: {error}") from None


def _papers_layout(site: Site, count: int) -> Layout:
    scene = with_scene(site, tx_antenna=None).scene
    if not isinstance(scene.target, Point):
        return (flexible.many_for_area if site.rotate else movable.many_for_area)(scene)
    if site.rotate:
        return flexible.many_for_point(scene, count)
    return movable.many_for_point(scene, n_plates=count)


def _remarks(signal: Signal, combine: Combine) -> tuple[str, ...]:
    site, count, remarks = signal.site, len(signal.installation), []
    if is_point := isinstance(site.scene.target, Point):
        name = "the paper's " + ("Algorithm 3" if site.rotate else "Section III-A2")
    else:
        name = "the paper's " + ("Algorithm 4" if site.rotate else "Algorithm 2")
    if combine != "expected":
        remarks.append(f"{name} ignores the phases, so it does not design for {combine} power")
    if not is_level(site.scene):
        remarks.append(f"{name} ignores the heights, and leaves every plate upright")
    if not is_point:
        remarks.append(f"{name} chooses its own count for an area: {count} plates here")
    elif site.count and count < site.count:
        remarks.append(f"{name} fits only {count} plates into the main lobe")
    return tuple(remarks)
