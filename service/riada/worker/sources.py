"""Fills in the records of requests that name stored stations."""

from collections.abc import Sequence
from typing import TypeVar

from riada.analyses.station import RecordSource
from riada.frequency.errors import AnalysisError
from riada.store.stations import Stations

Source = TypeVar("Source", bound=RecordSource)


def with_records(stations: Stations, sources: Sequence[Source], field: str) -> list[Source]:
    """`field` is the path of a source's station_id, with {} for its index."""
    found = stations.get_many(s.station_id for s in sources if s.station_id is not None)
    for index, source in enumerate(sources):
        if source.station_id is not None and source.station_id not in found:
            message = f"There is no station with the id {source.station_id!r}. See /v1/stations."
            raise AnalysisError("station_not_found", message, field.format(index))
    return [s if s.station_id is None else s.with_station(found[s.station_id]) for s in sources]
