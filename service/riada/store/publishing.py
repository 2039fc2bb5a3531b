"""Putting the fits of a batch or a region on the map: all of them, or none."""

import json
import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any, NamedTuple, TypeVar

from sqlalchemy import Connection, func, select

from riada.analyses.batch import BatchEntry, BatchRequest
from riada.analyses.fitting.result import Fit
from riada.analyses.keys import record_hash, text_hash
from riada.analyses.published_fits import (
    Outcome,
    batch_outcomes,
    fit_of_station,
    named_stations,
    region_outcomes,
)
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import RegionalFit
from riada.analyses.sources import read_stored
from riada.analyses.station import Station
from riada.frequency.errors import AnalysisError
from riada.store.documents import now
from riada.store.fits import digest_of
from riada.store.publications import LeftOut, Publication, take_turn
from riada.store.store import Store
from riada.store.tables import adoptions, fits, publications, stations

Item = TypeVar("Item")
Row = dict[str, Any]

_SITES_A_CHUNK = 200
_UNDECIDED = dict.fromkeys(("fit_id", "failure", "failed_record_hash"))
_NOT_STORED = "station_not_found", "No stored station has this id. Store it, and publish again."
_CHANGED = "record_changed", "The stored station has another record than the one fitted."
_UNKNOWN = "origin_unknown", "An earlier release made this result. Run it again, and publish that."


class Source(NamedTuple):
    id: str
    kind: str
    outcomes: Iterable[Outcome]


def batch_source(store: Store, job_id: str) -> Source:
    lines = (line for output in store.parts.outputs(job_id) for line in output.split("\n"))
    entries = (read_stored(BatchEntry, line, "publish") for line in lines)
    return Source(job_id, "batch", batch_outcomes(entries))


def region_source(document: str) -> Source:
    region = read_stored(RegionalFit, document, "publish")
    return Source(region.id or "", "regional_fit", region_outcomes(region))


def require_stored_site(store: Store, request: BatchRequest | RegionalFitRequest) -> None:
    """Before the work is done, rather than after."""
    if not any(store.lookup("stations", ids) for ids in _chunks(named_stations(request))):
        message = (
            "Only stored stations are published, and none of these sites is. Store them first."
        )
        raise AnalysisError("nothing_to_publish", message, "publish")


def publish(store: Store, source: Source) -> Publication:
    with prepared(store, source) as edition, store.engine.begin() as connection:
        edition.write(connection)
    return store.publications.get(source.id)


@contextmanager
def prepared(store: Store, source: Source) -> Iterator["Edition"]:
    """All the slow work, so that the transaction is short. The rows wait in a file."""
    with tempfile.TemporaryFile() as spool:
        edition = Edition(source, spool)
        for outcomes in _chunks(source.outcomes):
            ids = [own.origin.station_id for own in outcomes if own.origin]
            edition.add(outcomes, store.lookup("stations", ids))
        edition.require_a_fit()
        yield edition


class Edition:
    """A publication that is ready to be written."""

    def __init__(self, source: Source, spool: IO[bytes]) -> None:
        self._source, self._spool, self._chunks = source, spool, 0
        self._left_out: list[LeftOut] = []
        self._seen: set[str] = set()
        self._model: Row = {}
        self._first_failure = ""

    def add(self, outcomes: Iterable[Outcome], documents: dict[str, str]) -> None:
        rows: list[tuple[Row, Row | None]] = []
        for outcome in outcomes:
            if not (station := self._station(outcome, documents)) or station.id in self._seen:
                continue
            self._seen.add(station.id)
            adoption = {"station_id": station.id, **_UNDECIDED}
            if callable(outcome.result):
                fit = _fit_row(fit_of_station(outcome.result(station.record), station), station)
                self._model = self._model or {
                    name: fit[name] for name in ("distribution", "method")
                }
                rows.append((adoption | {"fit_id": fit["id"]}, fit))
            else:
                failure = outcome.result.model_dump_json(include={"code", "message"})
                self._first_failure = (
                    self._first_failure or f"{station.id}: {outcome.result.message}"
                )
                failed = {"failure": failure, "failed_record_hash": record_hash(station.record)}
                rows.append((adoption | failed, None))
        pickle.dump(rows, self._spool)
        self._chunks += 1

    def require_a_fit(self) -> None:
        """Else it would only wipe floods from the map."""
        if not self._model:
            first = self._first_failure or f"{self._left_out[0].id}: {self._left_out[0].message}"
            message = f"Nothing was published, since no stored station got a fit. Site {first}"
            raise AnalysisError("nothing_to_publish", message, "publish")

    def write(self, connection: Connection) -> None:
        """In the caller's transaction. Published again, it comes to lie on top."""
        identifier, moment = self._source.id, now()
        take_turn(connection)
        connection.execute(publications.delete().filter_by(id=identifier))
        connection.execute(adoptions.delete().filter_by(publication_id=identifier))
        rank = (connection.scalar(select(func.max(adoptions.c.rank))) or 0) + 1
        counts, left_out = {"fitted": 0, "not_fitted": 0}, list(self._left_out)
        self._spool.seek(0)
        for _ in range(self._chunks):
            rows = pickle.load(self._spool)
            gone = _gone(connection, [adoption["station_id"] for adoption, _ in rows])
            left_out += [_left_out(station_id, *_NOT_STORED) for station_id in sorted(gone)]
            if not (rows := [row for row in rows if row[0]["station_id"] not in gone]):
                continue
            made = [fit | {"created_at": moment, "requested_at": moment} for _, fit in rows if fit]
            _insert_new(connection, made)
            placed = {"publication_id": identifier, "rank": rank}
            connection.execute(adoptions.insert(), [adoption | placed for adoption, _ in rows])
            counts["fitted"] += len(made)
            counts["not_fitted"] += len(rows) - len(made)
        row = {"id": identifier, "kind": self._source.kind, "published_at": moment}
        row["left_out"] = json.dumps([own.model_dump() for own in left_out])
        connection.execute(publications.insert(), row | self._model | counts)

    def _station(self, outcome: Outcome, documents: dict[str, str]) -> Station | None:
        """None, and noted as left out, unless it is stored with the data that were fitted."""
        origin, result = outcome.origin, outcome.result
        if origin is None:
            why = _UNKNOWN if callable(result) else (result.code, result.message)
        elif origin.station_id not in documents:
            why = _NOT_STORED
        else:
            station = read_stored(Station, documents[origin.station_id], "publish")
            if record_hash(station.record) == origin.record_hash:
                return station
            why = _CHANGED
        self._left_out.append(_left_out(outcome.id, *why))
        return None


def _left_out(site_id: str | None, code: str, message: str) -> LeftOut:
    return LeftOut(id=site_id, code=code, message=message)


def _fit_row(fit: Fit, station: Station) -> Row:
    """Its id is of its content, so publishing the same again stores nothing more."""
    identifier = text_hash(fit.model_dump_json())
    document = fit.model_copy(update={"id": identifier}).model_dump_json()
    return fit.model_dump(include={"station_id", "distribution", "method"}) | {
        "id": identifier,
        "name": fit.name,
        "record_hash": record_hash(station.record),
        "document": document,
        "digest": digest_of(json.loads(document)),
        "only_if_adopted": True,
    }


def _gone(connection: Connection, ids: list[str]) -> set[str]:
    """The others cannot be deleted until the transaction ends."""
    held = select(stations.c.id).where(stations.c.id.in_(ids))
    return set(ids) - set(connection.scalars(held.with_for_update(read=True, key_share=True)))


def _insert_new(connection: Connection, rows: list[Row]) -> None:
    ids = [row["id"] for row in rows]
    known = set(connection.scalars(select(fits.c.id).where(fits.c.id.in_(ids))))
    if new := [row for row in rows if row["id"] not in known]:
        connection.execute(fits.insert(), new)


def _chunks(items: Iterable[Item]) -> Iterator[list[Item]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, _SITES_A_CHUNK)):
        yield chunk
