"""The Python side of a figure that computes in the page. Its script is in `js/`.

In Jupyter a figure is an anywidget. Two environment variables change that. FLEXREFLECTOR_STATIC,
set while the book is built, makes it HTML that the book's script brings to life.
FLEXREFLECTOR_STILL, set while notebooks are stored, leaves only its still picture.
"""

import base64
import html
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

import anywidget
import traitlets

from flexreflector.checks import Array
from flexreflector.scene import Heights, Layout, Plate, Scene
from flexreflector.targets import Point, Polygon, Rectangle, Target

from . import palette

SOURCES, STILLS = Path(__file__).with_name("js"), Path(__file__).with_name("stills")
# More would freeze the page.
MAX_PLATES = 60


def script(ending: str, folder: str = "chapters") -> str:
    """The model, the kit and one folder more, as one classic script that ends in `ending`."""
    folders = [SOURCES / name for name in ("model", "kit", folder)]
    files = [path for each in folders for path in sorted(each.glob("*.js"))]
    body = "\n".join(path.read_text(encoding="utf-8") for path in files)
    return f'(() => {{\n"use strict";\n{body}\n{ending}\n}})();\n'


def page_script() -> str:
    """The script for a page. Load it with `defer`."""
    return script("startPage();")


def stylesheet() -> str:
    return (SOURCES / "style.css").read_text(encoding="utf-8")


def scene_data(scene: Scene) -> dict[str, Any]:
    """A scene as the script's `Scene`. Raises `ValueError` for one that it would draw falsely."""
    if scene.tx_antenna is not None:
        raise ValueError(
            "live figures and the playground draw a transmitter that is equally strong towards "
            "every plate; leave out tx_antenna, or use plot.coverage_map"
        )
    if not isinstance(scene.target, Point | Rectangle | Polygon):
        raise ValueError(
            "live figures and the playground draw a target of one part; give one Point, Rectangle "
            "or Polygon, or use plot.coverage_map"
        )
    return {
        "tx": list(scene.tx),
        "corners": scene.target.corners.tolist(),
        "plate": [scene.plate.width, scene.plate.height],
        "wavelength": scene.wavelength,
        "tx_power_dbm": scene.tx_power_dbm + scene.tx_gain_dbi + scene.rx_gain_dbi,
        "rail": list(scene.rail),
        "heights": scene.heights and asdict(scene.heights),
        "bandwidth": scene.bandwidth,
    }


def layout_columns(layout: Layout) -> dict[str, Array]:
    """Its arrays by name, without a size or a curvature that says nothing."""
    columns = {"x": layout.x, "omega": layout.omega, "tilt": layout.tilt}
    if layout.size is not None:
        columns["size"] = layout.size
    if layout.curvature.any():
        columns["curvature"] = layout.curvature
    return columns


def plates_data(layout: Layout | None) -> list[dict[str, Any]]:
    """A layout as the script's list of `Plate`."""
    if layout is None:
        return []
    columns = {name: values.tolist() for name, values in layout_columns(layout).items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _scene_from(data: Mapping[str, Any], before: Scene) -> Scene:
    """No figure changes the power or the gains, so they stay as they were."""
    unmoved = data["corners"] == before.target.corners.tolist()
    return replace(
        before,
        tx=data["tx"],
        target=before.target if unmoved else _target_from(data["corners"]),
        plate=Plate(*data["plate"]),
        wavelength=data["wavelength"],
        rail=data["rail"],
        heights=data["heights"] and Heights(**data["heights"]),
        bandwidth=data["bandwidth"],
    )


def _target_from(corners: list[list[float]]) -> Target:
    if len(corners) == 1:
        return Point(*corners[0])
    xs, ys = (sorted(set(values)) for values in zip(*corners, strict=True))
    if (len(corners), len(xs), len(ys)) == (4, 2, 2):
        return Rectangle((sum(xs) / 2, sum(ys) / 2), (xs[1] - xs[0], ys[1] - ys[0]))
    return Polygon(corners)


def _layout_from(plates: list[dict[str, Any]]) -> Layout | None:
    if not plates:
        return None
    columns: dict[str, Any] = {key: [plate[key] for plate in plates] for key in plates[0]}
    return Layout(**columns)


@dataclass(frozen=True)
class Setup:
    """What a figure starts from.

    `plates` says which layouts it can take: "any", the "same" number of plates, or none, since
    it places its "own". `values` holds whatever else the reader sets, and `rival` a layout to
    compare with. `still` draws the PNG of a figure that has no stored one. `playground` picks the
    plates that its link to the playground takes; None suits a figure that does not draw its scene.
    `far_field` keeps the paper's sincs at any distance, for the chapters that teach them.
    """

    scene: Scene
    layout: Layout
    plates: Literal["any", "same", "own"] = "same"
    values: Mapping[str, float] = field(default_factory=dict)
    rival: Layout | None = None
    still: Callable[[], bytes] | None = None
    playground: slice | None = field(default_factory=lambda: slice(None))
    far_field: bool = True


class LiveFigure(traitlets.HasTraits):
    """A figure that the reader drags.

    `scene` and `layout` follow it whenever the pointer rests. They can be set and observed like
    any widget's value. `layout` is None while the figure shows no plate.
    """

    scene = traitlets.Instance(Scene)
    layout: Any = traitlets.TraitType(None)  # with allow_none, None would skip the validator
    _name = traitlets.Unicode().tag(sync=True)
    _description = traitlets.Unicode().tag(sync=True)
    _state: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, name: str, description: str, setup: Setup) -> None:
        self._setup = setup
        # What `_state` last said.
        self._told: tuple[Scene, Layout | None] = setup.scene, setup.layout
        state = {
            "scene": self._scene_data(setup.scene),
            "plates": plates_data(setup.layout),
            "values": dict(setup.values),
            "rival": plates_data(setup.rival),
        }
        super().__init__(_name=name, _description=description, _state=state)
        self.scene, self.layout = setup.scene, setup.layout
        self.observe(self._follow, "_state")
        self.observe(self._lead, ["scene", "layout"])

    def _scene_data(self, scene: Scene) -> dict[str, Any]:
        return scene_data(scene) | {"far_field": self._setup.far_field}

    @traitlets.validate("scene")
    def _suitable_scene(self, proposal: Any) -> Any:
        scene, first = proposal.value, self._setup.scene
        scene_data(scene)
        if isinstance(scene.target, Point) != isinstance(first.target, Point):
            kind = "a Point" if isinstance(first.target, Point) else "an area"
            raise ValueError(f"{self._name} needs {kind} as its target")
        for name in ("heights", "bandwidth"):
            if getattr(first, name) is not None and getattr(scene, name) is None:
                raise ValueError(f"{self._name} needs a scene with {name}")
        if first.heights is None and scene.heights is not None:
            raise ValueError(f"{self._name} draws everything at one height; leave out heights")
        return scene

    @traitlets.validate("layout")
    def _suitable_layout(self, proposal: Any) -> Any:
        layout, setup = proposal.value, self._setup
        if layout == self._told[1]:
            return layout
        if setup.plates == "own":
            raise ValueError(f"{self._name} places its own plates; set its scene instead")
        if not isinstance(layout, Layout) or (
            setup.plates == "same" and len(layout) != len(setup.layout)
        ):
            count = f" of {len(setup.layout)} plate(s)" if setup.plates == "same" else ""
            raise ValueError(f"{self._name} needs a Layout{count}")
        if setup.far_field and (layout.size is not None or layout.curvature.any()):
            raise ValueError(f"{self._name} draws the paper's plates, which are flat and alike")
        if len(layout) > MAX_PLATES:
            raise ValueError(f"{self._name} draws at most {MAX_PLATES} plates, not {len(layout)}")
        return layout

    def _follow(self, _change: object) -> None:
        self._told = (
            _scene_from(self._state["scene"], self.scene),
            _layout_from(self._state["plates"]),
        )
        with self.hold_trait_notifications():  # an observer sees both as they now are
            self.scene, self.layout = self._told

    def _lead(self, _change: object) -> None:
        if (self.scene, self.layout) != self._told:
            shown = {"scene": self._scene_data(self.scene), "plates": plates_data(self.layout)}
            self._state = self._state | shown

    def still(self) -> bytes:
        """A PNG of the figure as it starts, for wherever no script runs."""
        return self._setup.still() if self._setup.still else _stored_still(self._name)

    def html(self) -> str:
        """An element for `page_script` to bring to life."""
        label, state = html.escape(self._description), html.escape(json.dumps(self._state))
        taken = self._setup.playground
        link = f'data-playground="{json.dumps([taken.start, taken.stop])}" ' if taken else ""
        return (
            f'<div class="fr-figure" role="group" aria-label="{label}" data-figure="{self._name}" '
            f'{link}data-state="{state}"><img alt="{label}" '
            f'src="data:image/png;base64,{base64.b64encode(self.still()).decode()}"></div>'
        )

    def _repr_mimebundle_(self, **_options: Any) -> Any:
        bundle = {"image/png": base64.b64encode(self.still()).decode(), "text/plain": repr(self)}
        if os.environ.get("FLEXREFLECTOR_STATIC"):
            bundle["text/html"] = self.html()
        return bundle, {"image/png": {"alt": self._description}}

    def __repr__(self) -> str:
        return f"<live figure: {self._description}>"


@cache
def _stored_still(name: str) -> bytes:
    return (STILLS / f"{name}.png").read_bytes()


class LiveWidget(LiveFigure, anywidget.AnyWidget):
    _esm = f"export default {script('return { render: renderWidget };')}"
    _css = f"{palette.css()}\n{stylesheet()}"

    # ipywidgets 7 displays by this method, which IPython prefers, and which would drop the still.
    _ipython_display_ = None

    def _repr_mimebundle_(self, **options: Any) -> Any:
        bundle, metadata = super()._repr_mimebundle_()
        # Colab learns from the view's metadata which manager can show a custom widget.
        view, about_view = anywidget.AnyWidget._repr_mimebundle_(self, **options) or ({}, {})
        return view | bundle, about_view | metadata


def show(name: str, description: str, setup: Setup) -> LiveFigure:
    """The figure: a widget only where one can run, or its script would be stored with it."""
    stored = os.environ.get("FLEXREFLECTOR_STATIC") or os.environ.get("FLEXREFLECTOR_STILL")
    return (LiveFigure if stored else LiveWidget)(name, description, setup)
