"""The three kinds of widget, tried in a real JupyterLab and a real marimo on this machine."""

import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager
from urllib.parse import urlparse

import nbformat
from live_pages import drag
from playwright.sync_api import expect

from flexreflector_book.palette import THEMES

# A kernel can be slow to start on a busy machine.
PATIENCE_MS = 120_000
CELLS = [
    "import flexreflector as fr\nfrom flexreflector_book import live\n"
    "figure = live.sliding_plate()\nfigure",
    "from flexreflector_book.widgets import Explorer, Slider\n"
    "blank = lambda height: fr.plot.canvas(height=height)[0]\n"
    "Explorer('empty axes', blank, Slider('Height', [1, 2], start=1))",
    "import ipywidgets\nimport matplotlib.pyplot as plt\n"
    "from flexreflector_book.plotting import with_sliders\n"
    "slope = ipywidgets.FloatSlider(2, min=-1, max=2, description='Slope')\n"
    "with_sliders(lambda slope: plt.plot([0, slope]), slope=slope)",
    "print(f'Python has {figure.layout.x[0]:.1f} m')\nfigure.layout = fr.Layout([25])",
]


def wait_until_listening(port):
    """A server may print its address first."""
    for _ in range(PATIENCE_MS // 100):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)


@contextmanager
def served(browser, python, folder, arguments, address):
    """A page on a server of our own, whose address matches a pattern in what it prints."""
    private = {
        "JUPYTER_CONFIG_DIR": str(folder / ".config"),
        "XDG_CONFIG_HOME": str(folder / ".config"),
        "XDG_STATE_HOME": str(folder / ".state"),
        "MARIMO_SKIP_UPDATE_CHECK": "1",
        "PYTHONUNBUFFERED": "1",
        "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}",
    }
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    command = [python, "-m", *arguments]
    with subprocess.Popen(command, cwd=folder, env=os.environ | private, **pipes) as server:
        page = browser.new_page(viewport={"width": 1200, "height": 2400})
        try:
            url = next(filter(None, (re.search(address, line) for line in server.stdout)))[0]
            wait_until_listening(urlparse(url).port)
            page.set_default_timeout(PATIENCE_MS)
            page.route(re.compile(r"^https?://(?!127\.0\.0\.1|localhost)"), lambda r: r.abort())
            yield page, url
        finally:
            page.close()
            server.terminate()
            server.communicate()


def redraws(picture, act):
    before = picture.get_attribute("src")
    act()
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE_MS)


def move_the_plate(page):
    """Returns the position that the live figure then shows."""
    plate, position = page.get_by_role("slider", name="Plate"), page.locator("[name='Position x']")
    drag(page, plate, 60, 0)
    page.wait_for_selector(".fr-figure[data-rest=true]")
    dragged = position.inner_text()
    plate.press("ArrowUp")
    page.wait_for_selector(".fr-figure[data-rest=true]")
    shown = position.inner_text()
    assert 30 < float(dragged.split()[0]) < float(shown.split()[0])
    return shown


def try_widgets_in_jupyterlab(browser, python, folder):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = list(map(nbformat.v4.new_code_cell, CELLS))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "try.ipynb")
    arguments = [
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with served(browser, python, folder, arguments, r"http://127\S+token=\w+") as (page, url):
        faults = []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(url.replace("/lab?", "/lab/tree/try.ipynb?"))
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )

        def run(index):
            page.evaluate(f"jupyterapp.shell.currentWidget.content.activeCellIndex = {index}")
            page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")

        def slide(index):
            page.locator(".noUi-base, .ui-slider").nth(index).click(position={"x": 3, "y": 1})

        for index in range(3):
            run(index)
        redraws(page.locator(".widget-vbox .explorer img"), lambda: slide(0))
        redraws(page.locator("img.widget-image"), lambda: slide(1))
        shown = move_the_plate(page)
        run(3)
        expect(page.locator(".jp-OutputArea-output").last).to_have_text(f"Python has {shown}")
        expect(page.locator("[name='Position x']")).to_have_text("25.0 m")
        expect(page.locator("[name='Received power']")).to_have_text("−74.5 dBm")
        assert [fault for fault in faults if "anywidget" in fault] == []


def rgb(colour):
    return f"rgb{tuple(bytes.fromhex(colour[1:]))}"


def try_widgets_in_marimo(browser, python, folder):
    cells = ["@app.cell\ndef _():\n    " + code.replace("\n", "\n    ") for code in CELLS[:3]]
    text = "\n\n".join(["import marimo\napp = marimo.App()", *cells])
    (folder / "try_widgets.py").write_text(text, encoding="utf-8")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    arguments = ["marimo", "run", "try_widgets.py", "--headless", f"--port={port}"]
    with served(browser, python, folder, arguments, r"http://\S+:\d+") as (page, url):
        page.goto(url)
        figure = page.locator(".fr-figure[data-rest=true]")
        assert figure.evaluate("(figure) => figure.getRootNode() instanceof ShadowRoot")
        for name in ("Height", "Slope"):
            slider = page.get_by_role("slider", name=name)
            picture = page.locator(".explorer", has=slider).locator("img")
            redraws(picture, lambda slider=slider: slider.press("Home"))
        move_the_plate(page)
        for theme in (0, 1):
            page.evaluate("(on) => document.body.classList.toggle('dark', on)", bool(theme))
            expect(figure).to_have_css("background-color", rgb(THEMES["paper"][theme]))
            assert figure.evaluate(HAS_COLOUR, list(bytes.fromhex(THEMES["tx"][theme][1:])))


HAS_COLOUR = """async (figure, colour) => {
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const canvas = figure.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.some((_, i) => i % 4 == 0 && colour.every((level, k) => data[i + k] == level));
}"""
