"""Fills in requests that name stored stations or fits."""

from collections.abc import Sequence
from typing import TypeVar

from riada.analyses.batch import unknown_station
from riada.analyses.fitting.result import Fit
from riada.analyses.gains import Scenario, with_fit
from riada.analyses.station import RecordSource, Station
from riada.frequency.errors import AnalysisError
from riada.store.fits import Fits
from riada.store.stations import Stations

Source = TypeVar("Source", bound=RecordSource)


def named_stations(
    stations: Stations, sources: Sequence[RecordSource], field: str
) -> dict[str, Station]:
    """Those that sources still wait for. `field` is a station_id's path, with {} for its index."""
    wanted = {n: s.station_id for n, s in enumerate(sources) if s.station_id and s.record is None}
    found = stations.get_many(wanted.values())
    for index, station_id in wanted.items():
        if station_id not in found:
            raise unknown_station(station_id, field.format(index))
    return found


def with_records(stations: Stations, sources: Sequence[Source], field: str) -> list[Source]:
    found = named_stations(stations, sources, field)
    return [s.with_station(found[s.station_id]) if s.station_id in found else s for s in sources]


def with_stored_fit(fits: Fits, request: Scenario) -> Scenario:
    if request.fit_id is None:
        return request
    if (document := fits.find(request.fit_id)) is None:
        raise AnalysisError("fit_not_found", f"There is no fit {request.fit_id!r}.", "fit_id")
    return with_fit(request, Fit.model_validate_json(document))
