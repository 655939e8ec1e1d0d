"""Where to put flat metal plates, and how to turn them, so that radio reaches a dead zone.

Metres, radians and watts, unless a name ends in `_dbm`, `_db`, `_dbi` or `_deg`. The rail is the
x-axis, and the transmitter and the target lie at y < 0.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import baselines, examples, flexible, model, movable, planning, plot, waves
    from .bound import upper_bound
    from .constraints import Violation, violations
    from .coverage import WorstCase, worst_case
    from .errors import Infeasible, ModelWarning
    from .fewest import fewest_plates
    from .field import band_power, received_power, to_dbm
    from .scene import Layout, Plate, Scene, wavelength_of
    from .solver import optimize
    from .targets import Point, Polygon, Rectangle
    from .tolerance import mounting_trials

__all__ = [
    "Infeasible",
    "Layout",
    "ModelWarning",
    "Plate",
    "Point",
    "Polygon",
    "Rectangle",
    "Scene",
    "Violation",
    "WorstCase",
    "band_power",
    "baselines",
    "examples",
    "fewest_plates",
    "flexible",
    "model",
    "mounting_trials",
    "movable",
    "optimize",
    "planning",
    "plot",
    "received_power",
    "to_dbm",
    "upper_bound",
    "violations",
    "wavelength_of",
    "waves",
    "worst_case",
]

# Names load on first use, so that the command's --help does not wait for SciPy.
_HOMES = {
    "bound": ["upper_bound"],
    "constraints": ["Violation", "violations"],
    "coverage": ["WorstCase", "worst_case"],
    "errors": ["Infeasible", "ModelWarning"],
    "fewest": ["fewest_plates"],
    "field": ["band_power", "received_power", "to_dbm"],
    "scene": ["Layout", "Plate", "Scene", "wavelength_of"],
    "solver": ["optimize"],
    "targets": ["Point", "Polygon", "Rectangle"],
    "tolerance": ["mounting_trials"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f".{home}", __name__), name)
        return import_module(f".{name}", __name__)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
