"""Lead from each entry of the API page to the place where the book explains it.

That is its listing if it has one, and else a page from the table below. An entry with neither
fails the build.
"""

import pkgutil

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

from anchors import Place
from listings import named_in

# A module's name stands for those of its members that have no place of their own.
PAGES = {
    "00-why-a-sheet-of-metal": "examples to_dbm wavelength_of",
    "01-model": "Scene Plate Point Layout received_power",
    "04-area-one-movable-plate": "Rectangle worst_case WorstCase",
    "05-area-several-movable-plates": "Polygon movable.Step Infeasible",
    "07-several-flexible-plates": "violations Violation",
    "09-comparisons": "plot sampled_dbm scatter",
    "10-better-layouts": "optimize upper_bound fewest_plates save load",
    "11-is-it-a-sinc": "waves.integral_power ModelWarning",
    "12-heights-and-tilt": "Heights Antenna",
    "13-the-channel": "channel band_power mounting_trials",
    "14-a-level-to-count-on": "link optimize_link",
    "16-antennas-and-users": "maximize margins channel.capacity channel.linear_array "
    "channel.matrix channel.zero_forcing_rate",
    "17-finding-the-receiver": "channel.aim_by_meter",
    "18-without-plates": "town waves",
    "19-will-the-link-work": "link.rate_mbps link.sensitivity_dbm waves.air_db_per_km",
    "guide-sheet": "planning",
    "guide-installation": "planning.check",
}
PAGE_OF = {name: f"book/{page}" for page, names in PAGES.items() for name in names.split()}


def anchor_listings(app: Sphinx, doctree: nodes.document) -> None:
    anchors = app.env.metadata[app.env.docname]["listings"] = {}
    for block in doctree.findall(nodes.literal_block):
        file, functions = named_in(block.astext())
        for function in functions:
            name = f"{file.removesuffix('.py').replace('/', '.')}.{function}"
            anchors[name] = nodes.make_id(name.replace("flexreflector", "listing", 1))
            block.parent["ids"].append(anchors[name])


def listed(env: BuildEnvironment) -> dict[str, Place]:
    """Where each function is printed, by its full name in the file that defines it."""
    return {
        name: Place(page, anchor)
        for page in env.found_docs
        for name, anchor in env.metadata[page].get("listings", {}).items()
    }


def place_of(name: str, listings: dict[str, Place]) -> Place | None:
    thing = pkgutil.resolve_name(name)
    if place := listings.get(f"{thing.__module__}.{getattr(thing, '__name__', '')}"):
        return place
    short = name.removeprefix("flexreflector.")
    page = PAGE_OF.get(short) or PAGE_OF.get(short.partition(".")[0])
    return Place(page, "") if page else None


def link_entries(app: Sphinx, doctree: nodes.document, page: str) -> None:
    listings = listed(app.env)
    for entry in doctree.findall(addnodes.desc):
        if isinstance(entry.parent, addnodes.desc_content):  # a class's member
            continue
        name = entry[0]["ids"][0]
        if not (place := place_of(name, listings)):
            logging.getLogger(__name__).warning("no page explains %s", name, location=page)
            continue
        title = nodes.Text(app.env.titles[place.page].astext())
        opening = "Listed and explained in " if place.anchor else "Explained in "
        line = nodes.paragraph("", opening, classes=["explained"])
        line += make_refnode(app.builder, page, *place, title)
        entry[-1].insert(1, line)


def connect(app: Sphinx) -> None:
    app.connect("doctree-read", anchor_listings)
    app.connect("doctree-resolved", link_entries)
