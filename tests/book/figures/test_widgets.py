"""Sliders over stored frames, and over the reader's own plots."""

import base64

import ipywidgets
import pytest
from matplotlib import pyplot

from flexreflector.plot import canvas
from flexreflector_book import chapter10, chapter11
from flexreflector_book.plotting import with_sliders
from flexreflector_book.widgets import Explorer, Slider


def blank():
    """An explorer whose second frame cannot be drawn."""
    return Explorer("blank", lambda n: canvas(height=1 / n)[0], Slider("n", [1, 0, 2]))


@pytest.mark.slow
@pytest.mark.parametrize("make", [chapter10.required_level, chapter11.strip_patterns])
def test_every_control_changes_the_picture(make):
    *controls, image = make().live().children
    for control in controls:
        before = image.value
        control.index = 0
        assert image.value != before


def test_a_still_stands_in_where_nothing_runs(monkeypatch):
    monkeypatch.setenv("FLEXREFLECTOR_STILL", "1")
    bundle, _ = blank()._repr_mimebundle_()
    assert set(bundle) == {"image/png", "text/plain"}
    assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")


def test_a_broken_widget_would_be_noticed():
    control, _ = blank().live().children
    with pytest.raises(ZeroDivisionError):
        control.index = 1  # outside a kernel, a callback's exception reaches us


def test_two_views_share_no_state():
    explorer = blank()
    (moved, _), (other, picture) = explorer.live().children, explorer.live().children
    before = other.index, picture.value
    moved.index = 2
    assert (other.index, picture.value) == before


def test_on_the_page_a_readers_plot_takes_the_theme_but_what_lies_on_a_map_does_not():
    def draw(has_map):
        if has_map:
            pyplot.imshow([[0, 1]])
        pyplot.plot([0, 1], "k", label="a line")
        pyplot.legend()

    box = ipywidgets.Checkbox(False, description="<Map>")
    plot = with_sliders(draw, has_map=box)
    assert "stroke: currentColor" in plot.html()
    assert "&lt;Map&gt;: False" in plot.html()
    box.value = True
    assert "stroke: currentColor" not in plot.html()
    assert "fill: var(--fr-paper" in plot.html()  # the legend's ground
    assert pyplot.get_fignums() == []


@pytest.mark.parametrize(
    ("control", "ends"),
    [
        (ipywidgets.FloatSlider(1.25, min=0.5, max=2), [0.5, 2]),
        (ipywidgets.IntSlider(3, min=-1, max=9, step=2), [-1, 9]),
        (ipywidgets.FloatLogSlider(20, min=0, max=3), [1, 1000]),
        (ipywidgets.Dropdown(options=[("low", 1.5), ("high", 30)]), [1.5, 30]),
        (ipywidgets.Checkbox(True), [False, True]),
    ],
)
def test_marimos_sliders_start_where_the_control_does_and_reach_both_its_ends(control, ends):
    seen, start = [], control.value
    widget = with_sliders(lambda value: seen.append(value), value=control)._display_()
    for index in (len(widget._sliders[0]["labels"]) - 1, 0):
        widget._indices = [index]
    assert seen[0] == start
    assert sorted(set(seen[-2:])) == ends
