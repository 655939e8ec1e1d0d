"""What importing the package does. Its layers are held by import-linter, in pyproject.toml."""

import ast
import subprocess
import sys
from pathlib import Path

import flexreflector as fr


def test_an_init_only_hands_names_on():
    inits = [*Path(fr.__file__).parent.rglob("__init__.py")]
    nodes = [node for path in inits for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    assert inits
    assert not [node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]


def test_the_physics_loads_no_pictures_or_widgets():
    script = "import sys, flexreflector as fr; fr.optimize, fr.worst_case; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "flexreflector.solver.optimize" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget"} & set(loaded)


def test_the_version_is_the_projects():
    root = Path(__file__).parents[1]
    assert f"\nversion: {fr.__version__}\n" in (root / "CITATION.cff").read_text("utf-8")
