"""Second opinions on the paper's model."""

from .air import air_db_per_km
from .diffraction import knife_edge_loss_db
from .ground import ground_power
from .near import integral_power
from .wall import mirror_power, wall_power

__all__ = [
    "air_db_per_km",
    "ground_power",
    "integral_power",
    "knife_edge_loss_db",
    "mirror_power",
    "wall_power",
]
