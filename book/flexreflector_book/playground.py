"""The playground, as one page that needs no other file. `js/playground` is its script."""

import html
import json
from typing import Any

from flexreflector import movable
from flexreflector.examples import SITE_A, SITE_B, SITE_C, SITE_D
from flexreflector.scene import Layout, Scene
from flexreflector.waves.air import air_db_per_km

from . import palette, stored
from .livefigure import SOURCES, layout_columns, scene_data, script, stylesheet

# In hertz: a tenth of the width of a line of oxygen or water.
AIR_STEP = 250e6


def link_data(scene: Scene, layout: Layout) -> dict[str, Any]:
    """What follows `playground.html#`, once it is JSON and percent-encoded."""
    data = scene_data(scene)
    corners = data.pop("corners")
    data["target"] = {"vertices": corners} if len(corners) > 1 else {"point": corners[0]}
    return data | {name: values.tolist() for name, values in layout_columns(layout).items()}


def _air() -> dict[str, Any]:
    """What the air absorbs in dB/km, from 0 to 1000 GHz."""
    losses = (air_db_per_km(n * AIR_STEP) for n in range(1, round(1e12 / AIR_STEP)))
    return {"step": AIR_STEP, "losses": [0, *(float(f"{loss:.4g}") for loss in losses)]}


def _given() -> dict[str, Any]:
    """Each site with the paper's movable plates, which are legal, and what the searches found."""
    sites = {
        "Site A": link_data(SITE_A, movable.one_for_point(SITE_A)),
        "Site B": link_data(SITE_B, movable.one_for_point(SITE_B)),
        "Site C": link_data(SITE_C, movable.one_for_area(SITE_C)),
        "Site D": link_data(SITE_D, movable.many_for_area(SITE_D)),
    }
    searched = [
        link_data(SITE_D, stored.layout(6, combine=combine)) | {"combine": combine}
        for combine in ("expected", "coherent")
    ]
    for name in ("site A", "site B", "site C", "20 MHz", "80 MHz"):
        scene, _, combine = stored.NAMED[name]
        searched.append(link_data(scene, stored.named(name)) | {"combine": combine})
    sheet = link_data(SITE_D, stored.bent_sheet())
    return {"sites": sites, "searched": searched, "sheet": sheet, "air": _air()}


def page() -> str:
    text, own_styles = (
        (SOURCES / "playground" / name).read_text(encoding="utf-8")
        for name in ("page.html", "page.css")
    )
    code = script("startPlayground();", "playground")
    return (
        text.replace("<!-- styles -->", f"<style>{palette.css()}{stylesheet()}{own_styles}</style>")
        .replace('data-given=""', f'data-given="{html.escape(json.dumps(_given()))}"')
        .replace("<!-- script -->", f"<script>{code}</script>")
    )
