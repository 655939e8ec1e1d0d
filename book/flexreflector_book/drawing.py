"""A figure as one or more panels: themed SVG in the built book, a PNG everywhere else.

Each panel is a figure of its own, so that panels can stack on a phone.
"""

import base64
import hashlib
import html
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from itertools import combinations
from typing import Any, ParamSpec

from matplotlib import patheffects, rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox
from PIL import Image

from flexreflector.plot import house_style

from .palette import FAINT, INK, MUTED, PAPER, THEMES

Arguments = ParamSpec("Arguments")

# In inches. A phone gets a wide panel drawn again, at the first width in which its labels fit.
WHOLE, HALF = 5.4, 3.7
PHONE_WIDTHS = (4.0, 4.6)
# Sharper stills make larger notebooks.
STILL_DPI, STILL_COLOURS = 160, 128
PIXELS_PER_INCH = 112
LABEL_GROUND = {"boxstyle": "round,pad=0.15", "fc": PAPER, "lw": 0, "alpha": 0.9}
STYLE: Any = {
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.labelsize": 10.5,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "axes.axisbelow": True,
    "svg.hashsalt": "flexreflector",
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], INK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], MUTED),
}


def panel(width: float, height: float) -> Axes:
    figure = Figure(figsize=(width, height), layout="compressed")
    FigureCanvasAgg(figure)
    return figure.add_subplot()


def _set_off_from_map(ax: Axes) -> None:
    """A colour map is the same in both themes, so what lies on it needs a ground of paper."""
    if not ax.images:
        return
    for label in ax.texts:
        if label.get_path_effects() and label.get_text():
            label.set(path_effects=[], bbox=LABEL_GROUND)
    ours = [light for light, _ in THEMES.values()]
    marks: list[Any] = [line for line in ax.lines if line.get_color() in ours]
    marks = [line for line in marks if len(line.get_xydata()) > 1]
    marks += [text.arrow_patch for text in ax.texts if isinstance(text, Annotation)]
    for mark in filter(None, marks):
        rim = patheffects.withStroke(linewidth=mark.get_linewidth() + 1.8, foreground=PAPER)
        mark.set_path_effects([rim])


def _svg(figure: Figure, dpi: float) -> tuple[str, int]:
    """The figure, and how many of its labels are cut off or collide."""
    boxes: list[Bbox] = []

    def measure(event: Any) -> None:
        hidden = {id(part) for ax in figure.axes for part in _undrawn_labels(ax)}
        labels = [text for text in figure.findobj(Text) if id(text) not in hidden]
        shown = [text for text in labels if text.get_visible() and text.get_text()]
        boxes[:] = [Text.get_window_extent(text, event.renderer).padded(-1) for text in shown]
        boxes.append(figure.bbox.frozen())

    listener = figure.canvas.mpl_connect("draw_event", measure)
    options: Any = {"dpi": dpi, "transparent": True, "metadata": {"Date": None}}
    figure.savefig(file := io.StringIO(), format="svg", **options)
    figure.canvas.mpl_disconnect(listener)
    *labels, sheet = boxes
    cut = sum(sheet.count_contains(box.corners()) < 4 for box in labels)
    return file.getvalue(), cut + sum(a.overlaps(b) for a, b in combinations(labels, 2))


def _undrawn_labels(ax: Axes) -> Iterator[Text]:
    """An axis keeps labels that it does not draw."""
    for axis in (ax.xaxis, ax.yaxis):
        low, high = sorted(axis.get_view_interval())
        used = axis.get_major_ticks(), axis.get_minor_ticks()
        inside = [tick for ticks in used for tick in ticks if low <= tick.get_loc() <= high]
        drawn = {axis.label, *(tick.label1 for tick in inside)} if ax.axison else set()
        yield from (text for text in axis.findobj(Text) if text not in drawn)


@contextmanager
def _narrowed(figure: Figure, width: float) -> Iterator[None]:
    before, ax = figure.get_size_inches().copy(), figure.axes[0]
    is_to_scale = ax.get_aspect() != "auto"
    spare = ax.get_position().height * (1 - width / before[0]) if is_to_scale else 0
    figure.set_size_inches(width, before[1] * (1 - spare))
    yield
    figure.set_size_inches(*before)


def on_page(
    figure: Figure, dpi: float, *, for_phones: bool = True, recolour: Callable[[str], str] = str
) -> str:
    """The figure as themed SVG. A wide one is followed by a narrow one, which a phone shows."""
    svg, clashes = _svg(figure, dpi)
    wide = themed(recolour(svg), figure.get_figwidth())
    for width in PHONE_WIDTHS if for_phones else ():
        if width < figure.get_figwidth():
            with _narrowed(figure, width):
                svg, more_clashes = _svg(figure, dpi)
            if more_clashes <= clashes:
                return wide + themed(recolour(svg), width, "narrow")
    return wide


class Drawing:
    """Panels, two to a row if they are narrow, and what they show in words."""

    def __init__(self, description: str, panels: Sequence[Axes]) -> None:
        self.description = description
        self.figures = [ax.figure.figure for ax in panels]
        for ax in panels:
            _set_off_from_map(ax)

    def png(self) -> bytes:
        panels = []
        with house_style(), rc_context(STYLE):
            for figure in self.figures:
                figure.savefig(file := io.BytesIO(), format="png", dpi=STILL_DPI)
                panels.append(Image.open(file))
        places, x, y, bottom = [], 0, 0, 0
        for image in panels:
            if x + image.width > 2.1 * HALF * STILL_DPI:
                x, y = 0, bottom
            places.append((x, y))
            x, bottom = x + image.width, max(bottom, y + image.height)
        width = max(x + image.width for (x, _), image in zip(places, panels, strict=True))
        sheet, file = Image.new("RGB", (width, bottom), "white"), io.BytesIO()
        for place, image in zip(places, panels, strict=True):
            sheet.paste(image, place)
        few = sheet.quantize(STILL_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        # Quantising averages white with its neighbours, which would grey the paper.
        few.putpalette([255 if level > 249 else level for level in few.getpalette() or []])
        few.save(file, "png", optimize=True)
        return file.getvalue()

    def html(self, *, for_phones: bool = True) -> str:
        with house_style(), rc_context(STYLE):
            panels = "".join(
                on_page(figure, STILL_DPI, for_phones=for_phones) for figure in self.figures
            )
        label = html.escape(self.description)
        return f'<div class="drawing" role="img" aria-label="{label}">{panels}</div>'

    def _repr_mimebundle_(self, **_options: object) -> Any:
        if os.environ.get("FLEXREFLECTOR_STATIC"):
            return {"text/html": self.html()}
        still = self.png()
        width = round(Image.open(io.BytesIO(still)).width * 100 / STILL_DPI)
        shown = {"width": width, "alt": self.description}
        return {"image/png": base64.b64encode(still).decode()}, {"image/png": shown}

    def __repr__(self) -> str:
        return f"<picture: {self.description}>"


def picture(
    description: str,
) -> Callable[[Callable[Arguments, Axes | Sequence[Axes]]], Callable[Arguments, Drawing]]:
    """Turn a function that returns its panels into one that returns a `Drawing`."""

    def decorate(draw: Callable[Arguments, Axes | Sequence[Axes]]) -> Callable[Arguments, Drawing]:
        @wraps(draw)
        def drawn(*arguments: Arguments.args, **options: Arguments.kwargs) -> Drawing:
            with house_style(), rc_context(STYLE):
                panels = draw(*arguments, **options)
            return Drawing(description, [panels] if isinstance(panels, Axes) else panels)

        return drawn

    return decorate


def themed(svg: str, inches: float, kind: str = "wide") -> str:
    """matplotlib's file as an element that takes the page's colours and disturbs nothing on it."""
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = svg.partition("</metadata>")[2]
    body = re.sub(r"<style.*?</style>|<!--.*?-->|(?<=<g) id=\"[^\"]*\"", "", body, flags=re.DOTALL)
    own = hashlib.sha1(body.encode()).hexdigest()[:5]
    body = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>p{own}-", body)
    for name, (light, _) in THEMES.items():
        body = body.replace(f": {light}", f": var(--fr-{name}, {light})")
    body = re.sub(r"\s+", " ", body.replace(": #000000", ": currentColor"))
    style = f"--width: {inches * PIXELS_PER_INCH:.0f}px"
    return f'<svg {box} class="{kind}" style="{style}" stroke-linejoin="round">{body}'
