"""Imports point only down the list of layers."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import flexreflector as fr

PACKAGE = Path(fr.__file__).parent
LAYERS = [
    {"__init__", "__main__"},
    {"planning"},
    {"plot"},
    {"town"},
    {"solver"},
    {"link", "channel"},
    {"waves"},
    {"movable", "flexible", "baselines", "lobes", "search"},
    {"coverage"},
    {"model", "examples", "saving"},
    {"scene", "targets", "antenna", "checks", "errors", "files", "paths"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


PLANNING_LAYERS = [
    {"__init__", "cli", "console", "planner", "result"},
    {"write"},
    {"assess"},
    {"design"},
    {"read"},
    {"installation", "findings", "site", "globe", "progress"},
]
PLANNING_DEPTH = {name: depth for depth, layer in enumerate(PLANNING_LAYERS) for name in layer}


def imported(source, module):
    """The modules of the package that a module imports, even inside a function."""
    home = ".".join(["flexreflector", *module.parts[:-1]])
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            stem = ""
            if isinstance(node, ast.ImportFrom):
                stem = resolve_name("." * node.level + (node.module or ""), home) + "."
            for alias in node.names:
                package, *parts = (stem + alias.name).split(".")
                if package == "flexreflector" and parts != ["__version__"]:
                    for end in range(len(parts), -1, -1):
                        paths = (
                            Path(*parts[:end], "__init__.py"),
                            Path("/".join(parts[:end]) + ".py"),
                        )
                        if found := [path for path in paths if path in MODULES]:
                            yield found[0].with_suffix("")
                            break


def upward_imports(source, module):
    own, found = module.with_suffix("").parts, set()
    for other in imported(source, module):
        if DEPTH[other.parts[0]] < DEPTH[own[0]]:
            found.add(other.parts[0])
        is_within = own[0] == other.parts[0] == "planning"
        if is_within and PLANNING_DEPTH[other.parts[1]] < PLANNING_DEPTH[own[1]]:
            found.add(other.parts[1])
    return found


def imports_of(module):
    return set(imported((PACKAGE / module).read_text(encoding="utf-8"), module))


@pytest.mark.parametrize("module", MODULES, ids=Path.as_posix)
def test_imports_point_down(module):
    assert not upward_imports((PACKAGE / module).read_text(encoding="utf-8"), module)


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("from ..solver.bound import upper_bound", {"solver"}),
        ("def late():\n    from .. import model, plot", {"plot"}),
        ("import flexreflector.planning.cli", {"planning"}),
        ("from .. import optimize", {"__init__"}),
        ("from . import cells\nimport numpy", set()),
    ],
)
def test_an_upward_import_is_seen(source, found):
    assert upward_imports(source, Path("coverage/field.py")) == found


def test_an_upward_import_between_the_planners_stages_is_seen():
    source = "from ..design.plates import Design\nfrom .. import site"
    assert upward_imports(source, Path("planning/read/radio.py")) == {"design"}


def test_no_imports_run_in_a_circle():
    graph = {module.with_suffix(""): imports_of(module) for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_writers_can_compute_nothing():
    used = set().union(*(imports_of(m) for m in MODULES if m.parts[:2] == ("planning", "write")))
    folders = {part for module in used for part in module.parts[:-1]}
    assert folders == {"planning", "write", "town"}
    assert [module.name for module in used if "town" in module.parts] == ["buildings"]


def test_the_readers_design_nothing():
    used = set().union(*(imports_of(m) for m in MODULES if m.parts[:2] == ("planning", "read")))
    assert not {"solver", "coverage", "design"} & {part for module in used for part in module.parts}


@pytest.mark.parametrize("module", [m for m in MODULES if m.stem == "__init__"], ids=Path.as_posix)
def test_an_init_only_hands_names_on(module):
    tree = ast.parse((PACKAGE / module).read_text(encoding="utf-8"))
    assert not [n.name for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.ClassDef)]


def test_the_physics_loads_no_pictures_or_widgets():
    script = "import sys, flexreflector as fr; fr.optimize, fr.worst_case; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "flexreflector.solver.optimize" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget"} & set(loaded)


def test_the_version_is_the_projects():
    root = Path(__file__).parents[1]
    assert f"\nversion: {fr.__version__}\n" in (root / "CITATION.cff").read_text("utf-8")
