"""The book's colours, in both themes, and the colour of each symbol.

A drawing is made in the light colours. On a page each becomes a CSS variable, such as `--fr-tx`.
"""

import re
from functools import cache

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from flexreflector.plot import INK as INK

PAPER, MUTED, FAINT = "#ffffff", "#6b6b6b", "#d9d9d9"
TX, RX, PLATE, TURN, LOBE, SKY = "#0072b2", "#c8321e", "#00805c", "#8e44ad", "#a66f00", "#56b4e9"
# Darkness looks the same in both themes. On dark paper a beam is dimmer, since lines cross it.
BEAM, SHADOW = "#f5b92e", "#05050f"

THEMES = {
    "ink": (INK, "#e6e6e6"),
    "paper": (PAPER, "#14181e"),
    "muted": (MUTED, "#a8adb5"),
    "faint": (FAINT, "#3c434d"),
    "tx": (TX, "#5ab4f0"),
    "rx": (RX, "#ff8a75"),
    "plate": (PLATE, "#3fd0a0"),
    "turn": (TURN, "#d0a0f0"),
    "lobe": (LOBE, "#f0b840"),
    "sky": (SKY, SKY),
    "beam": (BEAM, "#b9861a"),
}

# A contrast with some to spare over the 4.5 that WCAG 2 asks of text.
LEGIBLE = 5.5

# As patterns of TeX. Every other symbol is in ink.
SYMBOLS = {
    "tx": r"\\theta_t|d_t|x_t|y_t|s_t|\\alpha",
    "rx": r"\\theta_r|d_r|x_r|y_r|s_r|\\beta",
    "plate": r"\\bar L_1|L_1|L_2",
    "turn": r"\\omega|\\tau",
    "lobe": r"\\Delta",
}
SYMBOL = re.compile(
    "|".join(rf"(?P<{name}>{tex})" for name, tex in SYMBOLS.items()).join([r"(?<!\\)(?:", ")"])
)


def colour_of(label: str) -> str:
    """The colour of the symbol that begins a label; ink if none does, or if it mixes colours."""
    found = SYMBOL.match(label.replace("|", ""), 1) if label.startswith("$") else None
    shared = len({symbol.lastgroup for symbol in SYMBOL.finditer(label)}) > 1
    return THEMES[found.lastgroup][0] if found and found.lastgroup and not shared else INK


def _contrast(one: str, other: str) -> float:
    """As WCAG 2 defines it."""
    levels = np.array([to_rgb(one), to_rgb(other)])
    linear = np.where(levels < 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    darker, lighter = sorted(linear @ (0.2126, 0.7152, 0.0722) + 0.05)
    return float(lighter / darker)


@cache
def dark_twin(colour: str) -> str:
    """What stands for any colour on dark paper.

    A grey keeps its contrast with the paper. Any other colour is lightened until it is legible.
    """
    paper, is_grey = THEMES["paper"][1], np.ptp(to_rgb(colour)) < 0.05
    start = np.array(to_rgb(paper if is_grey else colour))
    wanted = _contrast(colour, PAPER) if is_grey else LEGIBLE
    tints = (to_hex(tuple(start + share * (1 - start))) for share in np.linspace(0, 1, 101))
    return next((tint for tint in tints if _contrast(tint, paper) >= wanted), PAPER)


def css() -> str:
    """The variables for the book and for notebooks. Paper is light, whatever the screen is.

    Inside a shadow root no selector can see the page, so a widget marks its own theme.
    """
    light, dark = (
        "".join(f"--fr-{name}:{pair[theme]};" for name, pair in THEMES.items())
        + f"--fr-dark:{100 * theme}%;"
        for theme in (0, 1)
    )
    symbols = "".join(f".symbol-{name}{{color:var(--fr-{name})}}" for name in SYMBOLS)
    darkened = 'html[data-theme="dark"],body[data-jp-theme-light="false"],[data-fr-theme="dark"]'
    return f":root,:host,[data-fr-theme]{{{light}}}@media screen{{{darkened}{{{dark}}}}}{symbols}"
