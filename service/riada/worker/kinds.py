"""Each kind of job: how it is cut into parts, how a part is computed, and how they are joined.

What a kind makes is JSON, and is stored: a later release must still read it.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol

from pydantic import ValidationError

from riada.analyses.comparison import ComparisonRequest, compare
from riada.analyses.faults import faults_of
from riada.analyses.fitting.request import FitRequest
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.simulation import (
    SimulationRequest,
    Tally,
    chunk_count,
    simulate_chunk,
    summarize,
)
from riada.analyses.station import RecordSource, Station
from riada.frequency.errors import AnalysisError
from riada.store.jobs import Output
from riada.store.keys import cache_key
from riada.store.store import Store
from riada.worker import tasks
from riada.worker.batches import Batches
from riada.worker.sources import Source, named_stations, with_stored_fit

_MOST_PARTS = 500


class JobKind(Protocol):
    def plan(self, store: Store, request: Any) -> tuple[str, Iterable[str]]:
        """What all parts share, and the input of each. Stored data is copied into them."""

    def compute(self, shared: str, given: str) -> Output:
        """Runs in a pool process."""

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> str | None:
        """The result, or None if the outputs are the result."""


def _snapshot(store: Store, request: Any, sources: Sequence[RecordSource], field: str) -> str:
    """The request, and its stations as they are now."""
    stations = named_stations(store.stations, sources, field)
    return json.dumps(
        {
            "request": request.model_dump(mode="json", exclude_unset=True),
            "stations": {key: station.model_dump(mode="json") for key, station in stations.items()},
        }
    )


def _filled(source: Source, stations: dict[str, Any]) -> Source:
    if source.station_id is None:
        return source
    return source.with_station(Station.model_validate(stations[source.station_id]))


def _restored(model: type[Source], shared: str) -> Source:
    snapshot = json.loads(shared)
    return _filled(model.model_validate(snapshot["request"]), snapshot["stations"])


class Fits:
    def plan(self, store: Store, request: FitRequest) -> tuple[str, Iterable[str]]:
        return _snapshot(store, request, [request], "station_id"), [""]

    def compute(self, shared: str, given: str) -> Output:
        request = _restored(FitRequest, shared)
        return Output(tasks.fit_document(request, cache_key(request)))

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> str:
        request, document = _restored(FitRequest, shared), next(outputs)
        key = json.loads(document)["id"]
        if not store.fits.add(key, request, document):
            store.fits.mark_requested(key)
        return store.fits.find(key) or document


class RegionalFits:
    def plan(self, store: Store, request: RegionalFitRequest) -> tuple[str, Iterable[str]]:
        return _snapshot(store, request, request.sites, "sites.{}.station_id"), [""]

    def compute(self, shared: str, given: str) -> Output:
        request = self._restored(shared)
        return Output(tasks.regional_fit_document(request, cache_key(request)))

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> str:
        document = next(outputs)
        key = json.loads(document)["id"]
        store.regional_fits.add(key, self._restored(shared), document)
        return store.regional_fits.find(key) or document

    @staticmethod
    def _restored(shared: str) -> RegionalFitRequest:
        snapshot = json.loads(shared)
        request = RegionalFitRequest.model_validate(snapshot["request"])
        sites = [_filled(site, snapshot["stations"]) for site in request.sites]
        return request.model_copy(update={"sites": sites})


class Comparisons:
    def plan(self, store: Store, request: ComparisonRequest) -> tuple[str, Iterable[str]]:
        return _snapshot(store, request, [request], "station_id"), [""]

    def compute(self, shared: str, given: str) -> Output:
        return Output(compare(_restored(ComparisonRequest, shared)).model_dump_json())

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> str:
        return next(outputs)


def _checked(request: SimulationRequest) -> SimulationRequest:
    """Some options can be checked only once the river is known."""
    fields = request.model_dump(mode="json", exclude_unset=True)
    try:
        return SimulationRequest.model_validate(fields)
    except ValidationError as error:
        fault = faults_of(error.errors(), fields)[0]
        raise AnalysisError(fault.code, fault.message, fault.field) from None


class Simulations:
    """A part is a range of chunks. Each chunk has its own seed, so any worker gives the same."""

    def plan(self, store: Store, request: SimulationRequest) -> tuple[str, Iterable[str]]:
        if request.fit_id is not None:
            request = _checked(with_stored_fit(store.fits, request))
        count = chunk_count(request)
        step = -(-count // _MOST_PARTS)
        parts = [json.dumps([first, min(first + step, count)]) for first in range(0, count, step)]
        return request.model_dump_json(exclude_unset=True), parts

    def compute(self, shared: str, given: str) -> Output:
        request = SimulationRequest.model_validate_json(shared)
        tallies = [simulate_chunk(request, index) for index in range(*json.loads(given))]
        return Output("\n".join(tally.model_dump_json() for tally in tallies))

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> str:
        tallies = [Tally.model_validate_json(t) for lines in outputs for t in lines.split("\n")]
        return summarize(SimulationRequest.model_validate_json(shared), tallies).model_dump_json()


KINDS: dict[str, JobKind] = {
    "fit": Fits(),
    "regional_fit": RegionalFits(),
    "comparison": Comparisons(),
    "batch": Batches(),
    "simulation": Simulations(),
}
