# The public names. `__init__.py` reads this list, and loads each on first use.
from .planner import check as check, parse_site as parse_site, plan as plan, read_site as read_site
from .read.sitefile import example_site as example_site
from .result import Plan as Plan
from .site import Site as Site
