"""A draft's annual maxima as the observations of its record."""

from collections.abc import Sequence
from typing import Any

from riada.formats.draft import Peak
from riada.records.gauged import GaugedFlows


def observations_of(peaks: Sequence[Peak]) -> Sequence[Any]:
    bare = [p for p in peaks if p.kind == "exact" and p.extras is None and p.population is None]
    flows, years = [peak.flows[0] for peak in bare], [peak.year for peak in bare]
    if len(bare) == len(peaks) and (gauged := GaugedFlows.of(flows, years)):
        return gauged
    return [peak.observation() for peak in peaks]
