"""The planner's public steps. Each runs the stages in order: read, design, assess."""

from dataclasses import replace
from typing import Literal

from .. import checks
from ..checks import Combine
from ..coverage.combining import checked_combine
from ..errors import silenced
from ..files import Where, located, naming, read_text
from ..solver.optimize import MAX_PLATES
from .assess.judging import judge
from .design.choices import Design, design_site
from .design.proven import design_for_proof
from .design.survey import OneWallFails, on_any_facade, survey_site
from .design.tables import design_in, is_for_any_facade
from .evaluation import evaluate
from .findings import Method
from .need import need_of
from .progress import Progress, rising, stages, unreported
from .read.sitefile import site_in
from .read.table import read_table
from .result import Plan
from .site import Site


def read_site(path: Where, *, progress: Progress | None = None) -> Site:
    """Read a site file. Among buildings, its walls are then found and ranked.

    Parameters
    ----------
    path : str or path
        A file of up to 1 MB, in UTF-8, UTF-16 or a Windows code page. Map files are looked for
        beside it.
    progress : function, optional
        Called with the share of the work done, from 0 to 1.

    Returns
    -------
    Site

    Raises
    ------
    Infeasible
        If no one wall will serve, and the file does not allow any facade.

    Examples
    --------
    >>> _ = (path := folder / "site.toml").write_text(planning.example_site(), encoding="utf-16")
    >>> planning.read_site(path).name
    'Loading yard'
    """
    with naming(path):
        return parse_site(read_text(path), folder=located(path).parent, progress=progress)


def parse_site(text: str, *, folder: Where = ".", progress: Progress | None = None) -> Site:
    """The site that the text of a site file describes, as `read_site` gives it.

    Parameters
    ----------
    text : str
    folder : str or path
        Where its map files are looked for.
    progress : function, optional
        Called with the share of the work done, from 0 to 1.

    Returns
    -------
    Site

    Examples
    --------
    >>> planning.parse_site(planning.example_site()).scene.rail
    (0.625, 349.375)
    """
    reading, surveying = stages(progress or unreported, 3, 1)
    reading(0)
    with silenced():
        site = survey_site(site_in(text, folder, reading))
    surveying(1)
    return site


def plan(
    site: Site,
    *,
    combine: Combine | None = None,
    method: Literal["optimize", "paper"] = "optimize",
    seed: int = 0,
    progress: Progress | None = None,
) -> Plan:
    """Design plates that meet the site's need, round them for the installer, and judge them.

    The plan also settles what the site leaves open: the wall, the plates' count, shapes and
    height, and the antenna's pointing. Each is chosen for the level to quote, and its `site` has
    the choices. A need that cannot be met gives a plan that says so, with remedies.

    Parameters
    ----------
    site : Site
    combine : "expected", "coherent" or "assured", optional
        Design for the worst case of this mean power instead, and prove it. That takes equal, flat
        plates on one wall.
    method : "optimize" or "paper"
        The paper's algorithms choose their own count for an area.
    seed : int
    progress : function, optional
        Called with the share of the work done, from 0 to 1.

    Returns
    -------
    Plan

    Raises
    ------
    Infeasible
        If no plate finds a place, or the channel cannot carry the required rate at any level.

    Examples
    --------
    >>> len(planning.plan(planning.parse_site(planning.example_site()), method="paper").layout)
    6
    """
    _check_request(site, combine)
    checks.choice("method", method, "optimize", "paper")
    seed, is_papers = checks.whole("seed", seed, least=0), method == "paper"
    if (site.count or 0) > MAX_PLATES:
        raise ValueError(f"plates.count: the limit is {MAX_PLATES}, not {site.count}")
    combine = combine or ("expected" if is_papers else None)
    needs_one_wall = is_papers or combine == "coherent"
    if site.walls == "any" and needs_one_wall:
        raise ValueError(
            'plates.walls: "any" needs the default method, and the expected or the assured power'
        )
    designing, judging = stages(rising(progress or unreported), 5, 3)
    designing(0)
    with silenced():
        try:
            ready = _surveyed(site)
            if combine and site.walls == "one":
                design = design_for_proof(ready, combine, is_papers, seed, designing)
            else:
                design = design_site(ready, seed, designing)
        except OneWallFails:
            if needs_one_wall:
                raise
            note = 'no one wall can do this job, so any facade was allowed, as with walls = "any"'
            site = replace(on_any_facade(site), notes=(*site.notes, note))
            design = design_site(_surveyed(site), seed, designing)
        return _plan_of(design, method, combine, judging)


def check(
    site: Site, path: Where, *, combine: Combine | None = None, progress: Progress | None = None
) -> Plan:
    """Judge plates that are already placed.

    Parameters
    ----------
    site : Site
    path : str or path
        A CSV file with the columns `along_wall_m` and `turn_deg`. Without `tilt_deg`, the plates
        stand upright.
    combine : "expected", "coherent" or "assured", optional
        A mean power whose worst case is to be proven.
    progress : function, optional
        Called with the share of the work done, from 0 to 1.

    Returns
    -------
    Plan

    Examples
    --------
    >>> _ = (path := folder / "layout.csv").write_text("along_wall_m;turn_deg\\n125,5;0\\n126;0")
    >>> planning.check(planning.parse_site(planning.example_site()), path).warnings[0][:23]
    'overlap: plates 1 and 2'
    """
    _check_request(site, combine)
    with silenced():
        with naming(path):
            table = read_table(read_text(path))
        site = _surveyed(on_any_facade(site) if is_for_any_facade(site, table) else site)
        with naming(path):
            installation, remarks = design_in(table, site)
        design = Design(evaluate(installation), remarks=tuple(remarks))
        return _plan_of(design, "check", combine, rising(progress or unreported))


def _check_request(site: Site, combine: Combine | None) -> None:
    if not isinstance(site, Site):
        raise ValueError(f"site must be a Site, not a {type(site).__name__}; use read_site")
    if combine is not None:
        checked_combine(site.scene, combine)
    need_of(site)


def _surveyed(site: Site) -> Site:
    """The command hands over its site as it was read."""
    return site if site.survey and site.survey.options else survey_site(site)


def _plan_of(design: Design, method: Method, combine: Combine | None, progress: Progress) -> Plan:
    found, existing = judge(design, method, combine, progress)
    progress(1)
    first = design.signal.installation.parts[0]
    return Plan(first.site, first.layout, found.warnings, design.signal, found, existing)
