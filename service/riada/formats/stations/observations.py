"""A draft's annual maxima as the observations of its record."""

from collections.abc import Sequence
from typing import Any

from riada.analyses.record import BARE_FIELDS, Exact
from riada.analyses.schema import LARGEST_NUMBER, unchecked_rows
from riada.formats.cells.dates import LATEST_YEAR
from riada.formats.draft import Peak

_DEFAULTS = dict(Exact(value=0.0))


def observations_of(peaks: Sequence[Peak]) -> list[Any]:
    """A year and a flow that are both in range need no further check, which is slow."""
    bare = [
        {**_DEFAULTS, "year": peak.year, "value": flow}
        for peak in peaks
        if peak.kind == "exact"
        and peak.extras is None
        and peak.population is None
        and type(peak.year) is int
        and type(flow := peak.flows[0]) is float
        and 0 <= peak.year <= LATEST_YEAR
        and 0 <= flow <= LARGEST_NUMBER
    ]
    if len(bare) == len(peaks):
        return unchecked_rows(Exact, bare, set(BARE_FIELDS))
    return [peak.observation() for peak in peaks]
