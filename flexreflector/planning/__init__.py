"""From a site file, in the user's own coordinates, to a plan that an installer can follow.

The command `flexreflector` is a thin shell round these functions.
"""

import lazy_loader

# The names in `__init__.pyi` load on first use, so that `--help` does not wait for SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
