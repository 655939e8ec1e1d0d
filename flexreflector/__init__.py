"""Where to put flat metal plates, and how to turn them, so that radio reaches a dead zone.

Metres, radians and watts, unless a name ends in `_dbm`, `_db`, `_dbi` or `_deg`. The rail is the
x-axis, and the transmitter and the target lie at y < 0.
"""

import lazy_loader

__version__ = "0.5.0"

# The names in `__init__.pyi` load on first use, so that `--help` does not wait for SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
