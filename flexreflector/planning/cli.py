"""The `flexreflector` command. The work is done in `planning`."""

import argparse
import json
import os
import shlex
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .. import __version__
from ..errors import Infeasible
from ..files import located, naming, read_text, require_ending, write_new
from .console import progress_bar, say, show

# The rest is imported where it is used, so that --help does not wait for SciPy.
if TYPE_CHECKING:
    from .result import Plan

DONE, CANNOT_BE_MET, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
# Each output's flag, with its format and the plan's method that writes it. The quickest is first.
OUTPUTS = {
    "csv": ("CSV", "write_csv"),
    "geojson": ("JSON", "write_geojson"),
    "kml": ("KML", "write_kml"),
    "report": ("HTML", "write_report"),
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="flexreflector",
        description="Plan metal plates that bounce a radio signal into a dead zone.",
        epilog="Exit status: 0 done, 1 cannot be met, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented example site file")
    init.add_argument("site", nargs="?", default="site.toml", help="default: site.toml")
    init.add_argument("--map", metavar="FILE", help="write a site for this map of buildings")
    plan = commands.add_parser("plan", help="design the plates for a site")
    check = commands.add_parser("check", help="judge plates that are already placed")
    for command in (plan, check):
        command.add_argument("site", help="the site file (TOML)")
        command.add_argument(
            "--combine",
            choices=["expected", "coherent", "assured"],
            help="design for, and prove, a mean power in place of the level to quote: add the "
            "plates' powers, add their fields, or take the least over the band",
        )
        command.add_argument(
            "--details",
            action="store_true",
            help="add coordinates, mean powers and the map's record; under a verdict not to "
            "build, add the plates too",
        )
        command.add_argument("--json", action="store_true", help="print JSON, not a table")
        command.add_argument("--report", metavar="FILE", help="write a printable HTML page")
        command.add_argument("--csv", metavar="FILE", help="write the mounting table")
        command.add_argument("--geojson", metavar="FILE", help="write the plan for a GIS")
        command.add_argument("--kml", metavar="FILE", help="write the plan for Google Earth")
    plan.add_argument(
        "--method",
        choices=["optimize", "paper"],
        default="optimize",
        help="search for the best layout (the default), or use the paper's algorithms",
    )
    plan.add_argument("--seed", type=int, default=0, help="another seed, another search")
    check.add_argument(
        "layout", help="the table that --csv wrote, or any with along_wall_m and turn_deg"
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(argv)
    # An exception, unlike the default, lets a half-written file be removed on the way out.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"note: {message}")
            (_init if options.command == "init" else _run)(options)
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except Infeasible as error:
        say(f"cannot be met: {error}")
        return CANNOT_BE_MET
    except ValueError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except OSError as error:
        say(f"error: {error.filename or 'cannot write'}: {error.strerror}")
        return BAD_INPUT
    return DONE


def _init(options: argparse.Namespace) -> None:
    from .read.starter import starter_for_map, starter_site

    text, contents = starter_site(), list[str]()
    if options.map is not None:
        with progress_bar("reading") as progress, naming(options.map):
            text, contents = starter_for_map(
                located(options.map), located(options.site).parent, progress
            )
    write_new(options.site, text)
    next_step = (
        f"Wrote {options.site}. Edit it, then run: flexreflector plan {_typed(options.site)}"
    )
    show("\n".join([*contents, next_step]))


def _run(options: argparse.Namespace) -> None:
    from .planner import check, plan
    from .read.sitefile import site_in
    from .write.export import require_globe

    _check_outputs(options)
    with progress_bar("reading") as progress, naming(options.site):
        site = site_in(read_text(options.site), located(options.site).parent, progress)
    if options.geojson or options.kml:
        require_globe(site)
    with progress_bar(options.command) as progress:
        if options.command == "check":
            result = check(site, options.layout, combine=options.combine, progress=progress)
        else:
            choices = {name: getattr(options, name) for name in ("combine", "method", "seed")}
            result = plan(site, **choices, progress=progress)
    try:
        failures = _write_outputs(result, options)
    finally:  # whatever happens to a file, a plan that took minutes is not lost
        sheet = result.details() if options.details else str(result)
        show(json.dumps(result.to_dict(), indent=2, allow_nan=False) if options.json else sheet)
    if failures:
        raise ValueError(f"{'; '.join(failures)}; the plan itself was printed")


def _typed(name: str) -> str:
    """A file's name as it must be typed in a command."""
    name = os.path.join(os.curdir, name) if name.startswith("-") else name
    if os.name != "nt":
        return shlex.quote(name)
    plain = name.replace("\\", "/")
    return name if shlex.quote(plain) == plain else f'"{name}"'


def _write_outputs(result: "Plan", options: argparse.Namespace) -> list[str]:
    """Write every file that can be written, and say why the others cannot."""
    failures = []
    for flag, (_, method) in OUTPUTS.items():
        if name := getattr(options, flag):
            more = {"details": options.details} if flag == "report" else {}
            try:
                with progress_bar(f"writing --{flag}"):
                    getattr(result, method)(name, **more)
            except OSError as error:
                failures.append(f"--{flag} {name} was not written: {error.strerror}")
    return failures


def _check_outputs(options: argparse.Namespace) -> None:
    """Refuse a bad output path now, not after a long search."""
    taken = [located(name) for name in (options.site, getattr(options, "layout", None)) if name]
    for flag, (kind, _) in OUTPUTS.items():
        if (name := getattr(options, flag)) is None:
            continue
        path, given = located(name), f"--{flag} {name}"
        if path.is_dir() or not path.parent.is_dir() or name.endswith(("/", os.sep)):
            raise ValueError(f"{given}: give a file name in a folder that exists")
        # A file is replaced by a draft that is written beside it; a pipe or a device is not.
        needed = [path] if path.exists() else []
        if path.is_file() or not needed:
            needed.append(path.resolve().parent)
        if not all(os.access(place, os.W_OK) for place in needed):
            raise ValueError(f"{given}: you may not write there; choose another place")
        if any(_same_file(path, other) for other in taken):
            raise ValueError(f"{given}: would overwrite a file in use; give another name")
        require_ending(name, kind)
        taken.append(path)


def _same_file(a: Path, b: Path) -> bool:
    return a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()
