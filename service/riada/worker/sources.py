"""Fills in the records of requests that name stored stations."""

from collections.abc import Sequence
from typing import TypeVar

from riada.analyses.batch import unknown_station
from riada.analyses.station import RecordSource
from riada.store.stations import Stations

Source = TypeVar("Source", bound=RecordSource)


def with_records(stations: Stations, sources: Sequence[Source], field: str) -> list[Source]:
    """`field` is the path of a source's station_id, with {} for its index."""
    found = stations.get_many(s.station_id for s in sources if s.station_id is not None)
    for index, source in enumerate(sources):
        if source.station_id is not None and source.station_id not in found:
            raise unknown_station(source.station_id, field.format(index))
    return [s if s.station_id is None else s.with_station(found[s.station_id]) for s in sources]
