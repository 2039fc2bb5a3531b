"""Each kind of job: how it is cut into parts, how a part is computed, and how they are joined.

What a kind makes is JSON, and is stored: a later release must still read it.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol

from riada.analyses.fitting.request import FitRequest
from riada.analyses.record import Record
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.station import RecordSource
from riada.store.jobs import Output
from riada.store.keys import cache_key
from riada.store.store import Store
from riada.worker import tasks
from riada.worker.batches import Batches
from riada.worker.sources import Source, with_records


class JobKind(Protocol):
    def plan(self, store: Store, request: Any) -> tuple[str, Iterable[str]]:
        """What all parts share, and the input of each. Stored data is copied into them."""

    def compute(self, shared: str, given: str) -> Output:
        """Runs in a pool process."""

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> str | None:
        """The result, or None if the outputs are the result."""


def _snapshot(store: Store, request: Any, sources: Sequence[RecordSource], field: str) -> str:
    """The request, and the records that its stations have now."""
    filled = with_records(store.stations, sources, field)
    records = {s.station_id: s.resolved_record() for s in filled if s.station_id is not None}
    return json.dumps(
        {
            "request": request.model_dump(mode="json", exclude_unset=True),
            "records": {key: record.model_dump(mode="json") for key, record in records.items()},
        }
    )


def _filled(source: Source, records: dict[str, Any]) -> Source:
    if source.station_id is None:
        return source
    return source.model_copy(update={"record": Record.model_validate(records[source.station_id])})


def _restored(model: type[Source], shared: str) -> Source:
    snapshot = json.loads(shared)
    return _filled(model.model_validate(snapshot["request"]), snapshot["records"])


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
        sites = [_filled(site, snapshot["records"]) for site in request.sites]
        return request.model_copy(update={"sites": sites})


KINDS: dict[str, JobKind] = {"fit": Fits(), "regional_fit": RegionalFits(), "batch": Batches()}
