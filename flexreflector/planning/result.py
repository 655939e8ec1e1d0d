"""A finished plan."""

from dataclasses import dataclass, field
from typing import Any

from ..errors import silenced
from ..files import Where, require_ending, write_whole
from ..scene import Layout
from .assess.handover import coverage_bands, drawn, handover
from .assess.today import Existing
from .evaluation import Signal
from .findings import Band, Drawn, Findings
from .site import Part, Site
from .write import data, export, mounting, sheet


@dataclass(frozen=True, repr=False)
class Plan:
    """A layout and its figures. Get one from `plan` or `check`; `str()` gives the printed sheet.

    `layout` is in the coordinates of `site.scene`. On several facades the two are those of the
    first of the `parts`. `warnings` holds one sentence for each doubt.
    """

    site: Site
    layout: Layout
    warnings: tuple[str, ...]
    _signal: Signal = field(compare=False)
    _found: Findings = field(compare=False)
    _existing: Existing | None = field(compare=False)

    @property
    def parts(self) -> tuple[Part, ...]:
        """Each facade's `site` and `layout`, as a named pair, in the table's order.

        Such a site's target is the part of the whole that its plates see.
        """
        return self._signal.installation.parts

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints, in the user's coordinates. A null is None."""
        return data.as_dict(self._found)

    def details(self) -> str:
        """The sheet with all that `--details` adds."""
        return sheet.as_text(self._found, with_details=True)

    def write_csv(self, path: Where) -> None:
        """Write the mounting table, which `check` can read back."""
        require_ending(path, "CSV")
        write_whole(path, mounting.as_csv(self._found))

    def write_report(self, path: Where, *, details: bool = False) -> None:
        """Write one self-contained, printable HTML page.

        Under a verdict not to build, it says how to mount the plates only with `details`.
        """
        from .write.report import as_html  # matplotlib loads only when it is needed

        require_ending(path, "HTML")
        with silenced():
            more = handover(self._signal, self._existing)
        write_whole(path, as_html(self._found, more, with_details=details))

    def write_geojson(self, path: Where) -> None:
        """Write the plates, their rays, the target and the coverage, for a site on the globe."""
        require_ending(path, "JSON")
        write_whole(path, export.as_geojson(self._found, *self._shapes()))

    def write_kml(self, path: Where) -> None:
        """Write the same as `write_geojson`, with heights, for Google Earth."""
        require_ending(path, "KML")
        write_whole(path, export.as_kml(self._found, *self._shapes()))

    def _shapes(self) -> tuple[Drawn, list[Band]]:
        export.require_globe(self.site)
        return drawn(self._signal.installation), coverage_bands(self._signal.installation)

    def __str__(self) -> str:
        return sheet.as_text(self._found, with_details=False)

    def __repr__(self) -> str:
        return f"<Plan for {self.site.name!r}: {len(self._found.plates)} plates>"
