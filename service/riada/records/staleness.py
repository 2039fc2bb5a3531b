"""What to say of a fit whose station's record has changed since."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from riada.core.notices import Notice, notice
from riada.records.differences import record_difference


class Staleness(NamedTuple):
    notice: Notice
    #: The fit is still right for the years that it had.
    only_behind: bool


def staleness(fit: Mapping[str, Any], station: Mapping[str, Any]) -> Staleness:
    """Both are whole documents."""
    found = record_difference(fit, station)
    return Staleness(notice("stale_fit", change=found.summary), found.only_adds_years)
