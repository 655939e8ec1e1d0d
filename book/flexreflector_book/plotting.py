"""Sliders for a plot that the reader draws with pyplot."""

import base64
import html
import inspect
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets
from matplotlib import pyplot
from matplotlib.artist import Artist
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from .drawing import on_page
from .hosts import PlainSliders, view_of
from .palette import FAINT, INK, MUTED, PAPER, THEMES, dark_twin

# Inches, and dots per inch. Larger plots would be slow to redraw.
SIZE, DPI = (5.6, 3.2), 115
SIZED: Any = {"figure.figsize": SIZE, "figure.constrained_layout.use": True}
# Sharper maps make larger pages.
MAP_DPI = 150
# A legend's ground follows the page even where other white does not, so it needs its own colour.
LEGEND = "#fefefe"
ON_PAGE = {
    "svg.hashsalt": "flexreflector",
    "legend.facecolor": LEGEND,
    **dict.fromkeys(["grid.color", "legend.edgecolor"], FAINT),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], INK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], MUTED),
}


def _is_colour_map(artist: Artist) -> bool:
    return isinstance(artist, AxesImage | Collection) and artist.get_array() is not None


def _on_a_map(svg: str) -> str:
    """What is drawn on a map must keep its colour, since the map does."""
    kept = svg.replace(": #000000", ": #000001").replace(f": {PAPER}", ": #fffffe")
    return kept.replace(LEGEND, PAPER)


def _on_paper(svg: str) -> str:
    """Give each of the reader's own colours a twin for the dark theme."""
    ours = {"#000000", *(light for light, _ in THEMES.values())}

    def with_twin(found: re.Match[str]) -> str:
        own = found[0]
        mixed = f"color-mix(in srgb,{dark_twin(own)} var(--fr-dark,0%),{own})"
        return own if own in ours else mixed

    return re.sub(r"(?<=: )#[0-9a-f]{6}", with_twin, svg.replace(LEGEND, PAPER))


def _setting(control: Any) -> str:
    value = getattr(control, "label", control.value)
    return f"{value:.4g}".replace("-", "−") if isinstance(value, float) else str(value)


class SliderPlot:
    """What `with_sliders` returns. Where no kernel runs, it shows its first frame."""

    def __init__(self, draw: Callable[..., object], controls: dict[str, Any]) -> None:
        self.draw, self.controls = draw, controls
        self.description = " ".join((inspect.getdoc(draw) or "A plot").split())

    @contextmanager
    def _drawn(self, style: Any) -> Iterator[Figure]:
        """The plot for the controls' present values."""
        earlier = set(pyplot.get_fignums())
        try:
            with pyplot.rc_context(style), pyplot.ioff():
                pyplot.figure()
                self.draw(**{name: control.value for name, control in self.controls.items()})
                yield pyplot.gcf()
        finally:
            for number in set(pyplot.get_fignums()) - earlier:
                pyplot.close(number)

    def frame(self) -> bytes:
        """The plot for the controls' present values, as a PNG."""
        with self._drawn(SIZED) as figure:
            figure.savefig(file := io.BytesIO(), format="png", dpi=DPI, facecolor="white")
        return file.getvalue()

    def html(self) -> str:
        """The plot in the page's colours, above a line that says where its sliders stand."""
        with self._drawn(SIZED | ON_PAGE) as figure:
            maps = figure.findobj(_is_colour_map)
            for artist in maps:
                artist.set_rasterized(True)
            svg = on_page(figure, MAP_DPI, recolour=_on_a_map if maps else _on_paper)
        label = html.escape(self.description)
        picture = f'<div class="drawing" role="img" aria-label="{label}">{svg}</div>'
        if not self.controls:
            return picture
        settings = " ".join(
            f"<span>{html.escape(f'{control.description or name}: {_setting(control)}')}</span>"
            for name, control in self.controls.items()
        )
        return (
            f'{picture}<p class="slider-note">{settings}<br>Run the notebook for the sliders.</p>'
        )

    def live(self, first_frame: bytes) -> Any:
        image = ipywidgets.Image(value=first_frame, layout={"max_width": "min(100%, 640px)"})
        fault = ipywidgets.Label()

        def redraw(_change: object) -> None:
            # An error in an observer would reach only the browser's log.
            try:
                image.value, fault.value = self.frame(), ""
            except Exception as error:
                fault.value = f"{type(error).__name__}: {error}"

        for control in self.controls.values():
            control.style.description_width = "initial"
            control.layout.width = "min(95%, 640px)"
            control.continuous_update = False
            control.observe(redraw, names="value")
        return ipywidgets.VBox([*self.controls.values(), image, fault])

    def _display_(self) -> PlainSliders:
        """What marimo shows."""
        return PlainSliders(self.description, list(self.controls.values()), self.frame)

    def _repr_mimebundle_(self, **_options: object) -> Any:
        if os.environ.get("FLEXREFLECTOR_STATIC"):
            return {"text/html": self.html()}
        still = self.frame()
        bundle = {"image/png": base64.b64encode(still).decode(), "text/plain": repr(self)}
        view = {} if os.environ.get("FLEXREFLECTOR_STILL") else view_of(self.live(still))
        return view | bundle, {"image/png": {"alt": self.description}}

    def __repr__(self) -> str:
        return f"<run this cell for the sliders: {self.description}>"


def with_sliders(draw: Callable[..., object], **controls: Any) -> SliderPlot:
    """Show what `draw` plots with pyplot, and plot it again whenever a control moves.

    Each keyword names an argument of `draw`, and gives its ipywidgets control. The docstring of
    `draw` describes the picture. Unlike `ipywidgets.interact`, this leaves a still in the notebook.
    """
    return SliderPlot(draw, controls)
