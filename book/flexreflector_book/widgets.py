"""Interactive pictures, declared once as a draw function and its sliders.

In Jupyter they are ipywidgets on the live kernel. When the book is built (the environment
variable FLEXREFLECTOR_STATIC is set) every frame is drawn ahead, and plain range inputs choose
between them. Where nothing runs, the first frame stands in.
"""

import base64
import html
import itertools
import json
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets

from flexreflector.plot import Picture

from . import palette
from .drawing import Drawing
from .hosts import PlainSliders, view_of
from .livefigure import stylesheet


@dataclass(frozen=True)
class Slider:
    name: str
    values: Sequence[Any]
    form: str = "{}"
    start: int = 0

    @property
    def labels(self) -> list[str]:
        return [self.form.format(value) for value in self.values]


class Explorer:
    """`draw` takes one value from each slider, in order, and returns a picture."""

    def __init__(
        self, description: str, draw: Callable[..., Drawing | Picture], *sliders: Slider
    ) -> None:
        self.description, self.draw, self.sliders = description, draw, sliders

    def _picture(self, indices: Sequence[int]) -> Drawing | Picture:
        return self.draw(*(s.values[i] for s, i in zip(self.sliders, indices, strict=True)))

    def frame(self, indices: Sequence[int], attributes: str = "") -> str:
        """The picture for one position of each slider, as HTML."""
        picture = self._picture(indices)
        if isinstance(picture, Drawing):
            # A panel that two frames share must not refer to its twin in a hidden frame.
            own = "_".join(map(str, indices))
            svg = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>f{own}", picture.html(for_phones=False))
            return f"<div {attributes}>{svg}</div>"
        webp = base64.b64encode(picture.encoded("webp", pil_kwargs={"quality": 85, "method": 2}))
        return (
            f'<img {attributes} alt="{html.escape(self.description)}" '
            f'src="data:image/webp;base64,{webp.decode()}">'
        )

    def _controls(self) -> list[Any]:
        return [
            ipywidgets.SelectionSlider(
                options=slider.labels,
                index=slider.start,
                description=slider.name,
                continuous_update=False,
                style={"description_width": "initial"},
                layout={"width": "95%", "max_width": "740px"},
            )
            for slider in self.sliders
        ]

    def live(self) -> Any:
        controls = self._controls()
        image, style = ipywidgets.HTML(), f"<style>{palette.css()}{stylesheet()}</style>"

        def redraw(_change: object = None) -> None:
            frame = self.frame([control.index for control in controls])
            image.value = f'{style}<div class="explorer">{frame}</div>'

        for control in controls:
            control.observe(redraw, names="index")
        redraw()
        return ipywidgets.VBox([*controls, image])

    def static(self) -> str:
        """HTML for js/kit/frames.js, which shows the frame that the inputs select."""
        first, frames = tuple(slider.start for slider in self.sliders), []
        for indices in itertools.product(*(range(len(s.values)) for s in self.sliders)):
            key, hidden = ",".join(map(str, indices)), "" if indices == first else " hidden"
            frames.append(self.frame(indices, f'data-frame="{key}"{hidden}'))
        controls = "".join(map(_range_input, self.sliders))
        return (
            f'<div class="explorer" role="group" aria-label="{html.escape(self.description)}">'
            f'{"".join(frames)}<div class="fr-controls">{controls}</div></div>'
        )

    def _png(self, indices: Sequence[int]) -> bytes:
        picture = self._picture(indices)
        return picture.png() if isinstance(picture, Drawing) else picture.encoded()

    def still(self) -> bytes:
        """The first frame, as a PNG."""
        return self._png([slider.start for slider in self.sliders])

    def _display_(self) -> PlainSliders:
        """What marimo shows."""
        controls = self._controls()
        return PlainSliders(
            self.description, controls, lambda: self._png([each.index for each in controls])
        )

    def _repr_mimebundle_(self, **_options: object) -> Any:
        if os.environ.get("FLEXREFLECTOR_STATIC"):
            return {"text/html": self.static()}
        view = {} if os.environ.get("FLEXREFLECTOR_STILL") else view_of(self.live())
        bundle = {"image/png": base64.b64encode(self.still()).decode(), "text/plain": repr(self)}
        return view | bundle, {"image/png": {"alt": self.description}}

    def __repr__(self) -> str:
        return f"<run this cell for the sliders: {self.description}>"


def _range_input(slider: Slider) -> str:
    name, now = html.escape(slider.name), html.escape(slider.labels[slider.start])
    return (
        f'<label class="fr-range"><span>{name}</span>'
        f'<span class="fr-value" aria-hidden="true">{now}</span>'
        f'<input type="range" autocomplete="off" min="0" max="{len(slider.values) - 1}" '
        f'value="{slider.start}" aria-label="{name}" aria-valuetext="{now}" '
        f'data-labels="{html.escape(json.dumps(slider.labels))}"></label>'
    )
