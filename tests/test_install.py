"""The package as a user gets it: in a clean environment, away from the checkout.

One environment has a wheel, and marimo. The other starts as Colab does, with ipywidgets 7.7 and no
package, and a downloaded chapter installs it from the repository's last commit.
"""

import json
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from notebook_hosts import try_widgets_in_jupyterlab, try_widgets_in_marimo
from portable import portable

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
CHAPTER = "book/03-several-movable-plates.ipynb"
MARIMO, OLD_WIDGETS = "marimo==0.26.1", "ipywidgets==7.7.1"
VIEW = "application/vnd.jupyter.widget-view+json"
# nbclient's own command would look for a kernel in the environment that it was installed in.
RUN_NOTEBOOK = """
import sys, nbformat
from jupyter_client import KernelManager
from nbclient import NotebookClient

notebook, kernel = nbformat.read(sys.argv[1], 4), KernelManager()
kernel.kernel_spec.argv = [sys.argv[2], "-m", "ipykernel_launcher", "-f", "{connection_file}"]
NotebookClient(notebook, km=kernel, timeout=900).execute(cleanup_kc=True)
nbformat.write(notebook, sys.argv[1])
"""


def run(*command, cwd):
    # Most of what pip would compile is never loaded, and a checkout on the path would hide faults.
    settings = os.environ | {"PIP_COMPILE": "0", "PYTHONPATH": ""}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=settings, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(folder, *packages):
    """The Python of a new environment."""
    venv.create(folder / "env")
    programs = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    python = programs / Path(sys.executable).name
    run(sys.executable, "-m", "pip", "--python", python, "install", *packages, cwd=folder)
    return python


def run_downloaded_chapter(python, text, repository):
    """Returns what its first cell printed, once the rest has printed what the book shows."""
    folder, stored = python.parents[2], json.loads(text)
    copy = folder / "chapter.ipynb"
    copy.write_text(json.dumps(portable(stored, repository, str)), encoding="utf-8")
    run(sys.executable, "-c", RUN_NOTEBOOK, copy, python, cwd=folder)
    first, *rest = outputs(json.loads(copy.read_text("utf-8")))
    assert list(map(printed, rest)) == list(map(printed, outputs(stored)))
    widgets = [shown["data"] for cell in rest for shown in cell if VIEW in shown.get("data", {})]
    assert widgets
    assert all("image/png" in widget for widget in widgets)
    return printed(first)


def outputs(notebook):
    return [cell["outputs"] for cell in notebook["cells"] if cell["cell_type"] == "code"]


def printed(shown):
    return "".join("".join(each["text"]) for each in shown if each.get("name") == "stdout")


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    python = environment(folder, next(folder.glob("*.whl")), "ipykernel", MARIMO)
    chapter = (ROOT / CHAPTER).read_text("utf-8")
    assert run_downloaded_chapter(python, chapter, (folder / "not-needed").as_uri()) == ""
    return python


@pytest.fixture(scope="module")
def from_repository(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    folder = tmp_path_factory.mktemp("repository")
    python = environment(folder, "pip", OLD_WIDGETS, "jupyterlab_widgets<2")
    chapter = run("git", "show", f"HEAD:{CHAPTER}", cwd=ROOT)
    assert "restart the kernel" in run_downloaded_chapter(python, chapter, ROOT.as_uri())
    assert OLD_WIDGETS in run(python, "-m", "pip", "freeze", cwd=folder)
    return python


def test_the_readmes_example(from_wheel, tmp_path):
    readme = (ROOT / "README.md").read_text("utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    assert run(from_wheel, "-c", example, cwd=tmp_path).strip() == example.split("# ")[-1].strip()


@pytest.mark.parametrize("source", ["from_wheel", "from_repository"])
def test_a_downloaded_chapter_and_the_command(request, tmp_path, source):
    python = request.getfixturevalue(source)
    command = python.with_name("flexreflector")
    run(command, "init", cwd=tmp_path)
    arguments = ["plan", "site.toml", "--report", "plan.html"]
    assert "Yard behind the warehouse" in run(command, *arguments, cwd=tmp_path)
    assert "Yard behind the warehouse" in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.browser
def test_the_widgets_work_and_keep_their_colours_in_marimo(from_wheel, browser, tmp_path):
    try_widgets_in_marimo(browser, from_wheel, tmp_path)


@pytest.mark.browser
def test_the_widgets_work_with_ipywidgets_7(from_repository, browser, tmp_path):
    try_widgets_in_jupyterlab(browser, from_repository, tmp_path)
