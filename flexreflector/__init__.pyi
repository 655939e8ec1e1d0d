# The public names. `__init__.py` reads this list, and loads each on first use.
from . import (
    baselines as baselines,
    channel as channel,
    examples as examples,
    flexible as flexible,
    link as link,
    model as model,
    movable as movable,
    planning as planning,
    plot as plot,
    town as town,
    waves as waves,
)
from .antenna import Antenna as Antenna
from .coverage.constraints import (
    Violation as Violation,
    margins as margins,
    violations as violations,
)
from .coverage.mounting import mounting_trials as mounting_trials
from .coverage.power import (
    band_power as band_power,
    received_power as received_power,
    to_dbm as to_dbm,
)
from .coverage.worst import (
    WorstCase as WorstCase,
    sampled_dbm as sampled_dbm,
    worst_case as worst_case,
)
from .errors import Infeasible as Infeasible, ModelWarning as ModelWarning
from .saving import load as load, save as save
from .scene import (
    Heights as Heights,
    Layout as Layout,
    Plate as Plate,
    Scene as Scene,
    wavelength_of as wavelength_of,
)
from .solver.bound import upper_bound as upper_bound
from .solver.energy import bent_sheet as bent_sheet, energy_limit as energy_limit
from .solver.fewest import fewest_plates as fewest_plates
from .solver.maximize import maximize as maximize
from .solver.optimize import optimize as optimize
from .solver.optimize_link import optimize_link as optimize_link
from .targets import Point as Point, Polygon as Polygon, Rectangle as Rectangle, scatter as scatter

__version__: str
