"""(P1) solved directly, and bounded. These are our methods, not the paper's."""

from .bound import upper_bound
from .fewest import fewest_plates
from .maximize import maximize
from .optimize import optimize
from .optimize_link import optimize_link

__all__ = ["fewest_plates", "maximize", "optimize", "optimize_link", "upper_bound"]
