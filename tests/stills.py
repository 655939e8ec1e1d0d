"""Render the live figures' still pictures from their script: `make stills`."""

import io
import sys

from live_pages import DESK, NAMES, launch, make, page_text, settled
from PIL import Image
from playwright.sync_api import sync_playwright

from flexreflector_book.livefigure import STILLS

# Every stored notebook holds a copy of its stills.
MAX_BYTES = 30_000
# A still cannot be dragged, so it goes without the controls and the advice.
BARE = ".fr-figure { border: 0 } .fr-controls, .fr-notes, .fr-buttons { display: none }"


def small_png(screenshot):
    image = Image.open(io.BytesIO(screenshot)).convert("RGB")
    for colours in (256, 192, 128, 96, 64, 48, 32):
        few, file = image.quantize(colours, Image.Quantize.FASTOCTREE), io.BytesIO()
        # Quantising averages white with its neighbours, which would grey the paper.
        few.putpalette([255 if level > 249 else level for level in few.getpalette()])
        few.save(file, "png", optimize=True)
        if file.tell() < MAX_BYTES:
            return file.getvalue()
    raise ValueError(f"the still takes {file.tell()} bytes, over the limit of {MAX_BYTES}")


def render(names):
    with sync_playwright() as playwright:
        browser = launch(playwright)
        page = browser.new_page(viewport=DESK)
        for name in names:
            (file := STILLS / f"{name}.png").touch()  # a new figure has none yet
            page.set_content(page_text(f"<style>{BARE}</style>{make(name).html()}"))
            settled(page)
            file.write_bytes(small_png(page.locator(".fr-figure").screenshot()))


if __name__ == "__main__":
    render(sys.argv[1:] or [name for name in NAMES if name != "misaimed_plate"])
