"""Merging the stations of an import into the store: all of them, or none."""

import json
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from riada.analyses.fit.request import FitRequest
from riada.callers import Caller
from riada.core.chunks import chunks
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of, validated
from riada.core.keys import etag
from riada.core.phrases import listed, spans
from riada.core.wording import Text, say
from riada.formats.stations.merge import MergeOptions, merged
from riada.records.conversions import in_terms_of
from riada.records.differences import Difference, StationChange, difference, years_passed_over
from riada.records.flow_kind import flow_kind_of
from riada.records.station import Station
from riada.store.documents import AnyRow, rows_by_id
from riada.store.errors import AlreadyExistsError, ConflictError
from riada.store.store import Store
from riada.store.tables import stations
from riada.store.turns import take_turn
from riada.store.versions import Revision, StationRow, is_stored_as, station_row, write

_NOTHING = Difference(summary="Changes nothing.")
_NEEDS_REPLACE = "already_exists"
_TO_REPLACE = say("To change those values, set {@replace:true}. What the file does not have stays.")


class Sent(NamedTuple):
    row: StationRow
    #: For a list of stations: the stored document that it was joined to.
    listed_on: str | None = None
    #: Options of a fit came with it that hold a flow, and would not be converted with it.
    keeps_unit: bool = False


def sent_of(
    stations: Sequence[Station], listed_on: Sequence[str], fits: Iterable[FitRequest]
) -> list[Sent]:
    fixed = {own.station_id for own in fits if own.low_outliers and own.low_outliers.value}
    return [
        Sent(station_row(station), document, station.id in fixed)
        for station, document in zip_longest(stations, listed_on)
    ]


class _Step(NamedTuple):
    #: Of the stored station that it was worked out on.
    version: int | None
    change: StationChange
    document: str
    revision: Revision | None = None


class Saving:
    """The merging is done first, so that other writers wait only for the writing."""

    def __init__(self, store: Store, sent: Sequence[Sent], options: MergeOptions) -> None:
        self._store, self._options = store, options
        self._sent = {own.row["id"]: own for own in sent}
        self._steps: dict[str, _Step] = {}
        for ids in chunks(self._sent):
            with store.engine.connect() as connection:
                self._work_out(connection, ids)
        has_new = any(step.version is None for step in self._steps.values())
        others = (own for own in store.stations.ids() if own not in self._sent) if has_new else ()
        self._padded = {own.lstrip("0"): own for own in others if own.isdecimal()}

    @property
    def changes(self) -> list[StationChange]:
        return [self._with_namesake(step.change) for step in self._steps.values()]

    @property
    def documents(self) -> list[str]:
        """As they would be stored. One that is refused is as it was read."""
        return [step.document for step in self._steps.values()]

    def save(self, caller: Caller) -> None:
        with self._store.engine.begin() as connection:
            self.write(connection, caller)

    def write(self, connection: Connection, caller: Caller) -> None:
        """In the caller's transaction. What has changed meanwhile is merged again."""
        take_turn(connection, "station")
        stored = rows_by_id(connection, select(stations.c.id, stations.c.version), self._sent)
        versions = {key: row.version for key, row in stored.items()}
        self._work_out(
            connection, [k for k, s in self._steps.items() if s.version != versions.get(k)]
        )
        self.require_none_refused()
        write(connection, [step.revision for step in self._steps.values() if step.revision], caller)

    def require_none_refused(self) -> None:
        refused = [(own, own.error) for own in self.changes if own.error]
        for change, error in refused:
            if error.code != _NEEDS_REPLACE:
                alike = sum(other.code == error.code for _, other in refused) - 1
                named = f"{change.station_id!r}" + f" and {alike:,} more" * bool(alike)
                message = f"Nothing was saved. Station {named}: " + error.text
                raise ConflictError(error.code, message, error.field)
        if refused:
            ids, first = [repr(change.station_id) for change, _ in refused], refused[0][0]
            raise AlreadyExistsError(
                f"Nothing was saved, since the store holds other data under {listed(ids)}. For "
                f"{ids[0]} the file does this: {first.summary} "
                + _TO_REPLACE
                + Text(
                    " To see every change first, set dry_run=true.",
                    " To see every change first, add --dry-run.",
                    " The preview shows every change.",
                )
            )

    def _with_namesake(self, change: StationChange) -> StationChange:
        """A spreadsheet drops the leading zeros of ids."""
        other = self._padded.get(change.station_id.lstrip("0"))
        if change.outcome != "created" or other is None:
            return change
        doubt = f" Check its id: it differs from the stored {other!r} only in leading zeros."
        return change.model_copy(update={"summary": change.summary + doubt, "like": other})

    def _work_out(self, connection: Connection, ids: Iterable[str]) -> None:
        ids = list(ids)
        query = select(stations.c.id, stations.c.version, stations.c.document)
        stored = rows_by_id(connection, query, ids)
        for key in ids:
            sent, old = self._sent[key], stored.get(key)
            self._steps[key] = _merged(sent, old, self._options) if old else _created(sent)


def _created(sent: Sent) -> _Step:
    row = sent.row
    if sent.listed_on is not None:
        message = "It was deleted while the list was read."
        error = Fault(code="station_not_found", field="file", message=message)
        return _Step(
            None,
            _change(row["id"], "refused", Difference(summary=message), error=error),
            row["document"],
        )
    change = _change(row["id"], "created", difference({}, json.loads(row["document"])))
    return _Step(None, change, row["document"], Revision(row, "created"))


def _merged(sent: Sent, stored: AnyRow, options: MergeOptions) -> _Step:
    kept: list[int] = []
    remarks: list[str] = []

    def step(outcome: str, found: Difference, document: str, error: Fault | None = None) -> _Step:
        keeps = f" Keeps {spans(kept)}, which the file lacks." if kept else ""
        more = {
            "kept": kept,
            "summary": " ".join([found.summary + keeps, *remarks]),
            "error": error,
        }
        tag = etag(stored.document)
        return _Step(stored.version, _change(stored.id, outcome, found, etag=tag, **more), document)

    row = sent.row
    if row["document"] == stored.document:
        return step("unchanged", _NOTHING, stored.document)
    old, said = json.loads(stored.document), json.loads(row["document"])
    if sent.listed_on is not None:
        said = _news(json.loads(sent.listed_on), said)
    elif not options.replace_record:
        said, remarks = in_terms_of(old, said, keeps_unit=sent.keeps_unit)
    try:
        fields, overwrites = merged(old, said, options)
        row = station_row(_valid(fields))
    except AnalysisError as error:
        return step("refused", Difference(summary=error.message), row["document"], fault_of(error))
    if not options.replace_record:
        kept += years_passed_over(old, said)
    new = json.loads(row["document"])
    if new == old or is_stored_as(stored.document, _without_implied_kind(row, old, new)):
        return step("unchanged", _NOTHING, stored.document)
    found = difference(old, new)
    if overwrites and not (options.replace or options.replace_record):
        refusal = Fault(code=_NEEDS_REPLACE, field="replace", message=_TO_REPLACE)
        return step("refused", found, sent.row["document"], refusal)
    return step("changed", found, row["document"])._replace(
        revision=Revision(row, "changed", found)
    )


def _without_implied_kind(row: StationRow, old: dict[str, Any], new: dict[str, Any]) -> StationRow:
    """To say what the stored flows were taken for anyway is worth no version of its own."""
    implied = flow_kind_of(old["record"]) or "peaks"
    if "flow_kind" in old["record"] or new["record"].get("flow_kind") != implied:
        return row
    return station_row(_valid(new | {"record": new["record"] | {"flow_kind": None}}))


def _valid(fields: dict[str, Any]) -> Station:
    try:
        return validated(Station, fields)
    except AnalysisError as error:
        message = "With what is stored, the file does not make one station. " + error.message
        raise AnalysisError("cannot_merge", message, "file") from None


def _news(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """What a list added or changed. The rest was only read, and may be out of date."""
    return {
        name: _news(old.get(name, {}), own) if name in ("descriptors", "attributes") else own
        for name, own in new.items()
        if own != old.get(name) and name != "record"
    }


def _change(station_id: str, outcome: str, found: Difference, **more: Any) -> StationChange:
    named = {"station_id": station_id, "outcome": outcome}
    return StationChange.model_validate(dict(found) | named | more)
