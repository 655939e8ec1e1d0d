"""For the planner's guide: judge a table that is given as text, and print a part of a sheet."""

import tempfile
from itertools import takewhile
from pathlib import Path

from flexreflector import planning


def checked(site: planning.Site, table: str) -> planning.Plan:
    """`planning.check` on a table's text."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "plates.csv")).write_text(table, encoding="utf-8")
        return planning.check(site, path)


def verdict(plan: planning.Plan) -> str:
    """The sheet's first paragraph."""
    return str(plan).split("\n\n")[1]


def opening(plan: planning.Plan) -> str:
    """All that stands between the site's name and the first heading."""
    parts = str(plan).split("\n\n")[1:]
    return "\n\n".join(takewhile(lambda part: not part.partition("\n")[0].isupper(), parts))


def section(plan: planning.Plan, heading: str) -> str:
    """The part under a heading, such as "AIMING"."""
    (found,) = (part for part in str(plan).split("\n\n") if part.startswith(f"{heading}\n"))
    return found
