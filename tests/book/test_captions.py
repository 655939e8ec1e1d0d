"""A caption must be true on a phone, where panels stack, and in the dark, where ink is white."""

import re

from book.chapters import NOTEBOOKS, text_of

UNSURE = r"\b(?:Left|Right|Top|Bottom)[:,]|\b(?:left|right)(?:-hand)? panel|\b(?:black|white)\b"


def test_no_caption_names_a_panel_by_its_side_or_a_line_by_its_ink():
    prose = "\n".join(text_of(name, "markdown") for name in NOTEBOOKS)
    captions = re.findall(r"^\*Figure.*", prose, re.M)
    assert len(captions) > 200
    assert [caption[:14] for caption in captions if re.search(UNSURE, caption)] == []
