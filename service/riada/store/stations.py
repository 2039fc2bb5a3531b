"""Stored stations, as they are now."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, Connection, select

from riada.callers import ANYONE, Caller
from riada.core.schema import Schema, spellings
from riada.records.conversions import water_year_of
from riada.records.differences import difference
from riada.records.station import Station, StationFields
from riada.store import tables
from riada.store.documents import AnyRow, Documents, Moment, documents_of, page_of, rows_by_id
from riada.store.errors import AlreadyExistsError, ChangedError, NotFoundError
from riada.store.turns import take_turn
from riada.store.versions import Revision, is_last, is_stored_as, row_of, station_row, write

#: Whether a change may go ahead, given the station's document, or None if there is no station.
Condition = Callable[[str | None], bool]

_versions = tables.station_versions


class StationSummary(Schema):
    id: str = Field(description="The station's id.")
    name: str | None = Field(description="The river and the gauge.")
    longitude: float | None = Field(description="In WGS 84 degrees, east of Greenwich.")
    latitude: float | None = Field(description="In WGS 84 degrees, north of the equator.")
    area_km2: float | None = Field(description="The area of its basin.")
    updated_at: Moment = Field(description="When it was stored or last changed.")


class Stations(Documents[StationSummary]):
    table = tables.stations
    kind = "station"
    summary = StationSummary

    def order(self) -> ColumnElement[Any]:
        return self.table.c.id.asc()

    def ids(self) -> list[str]:
        with self.engine.connect() as connection:
            return list(connection.scalars(select(self.table.c.id)))

    def among(self, ids: Iterable[str]) -> set[str]:
        """Those that are stored, in any Unicode form."""
        with self.engine.connect() as connection:
            return set(rows_by_id(connection, select(self.table.c.id), ids))

    def stored_id(self, identifier: str) -> str:
        """In the Unicode form that the store has it in; unchanged if it is not there."""
        if len(forms := spellings(identifier)) == 1:
            return identifier
        return next((form for form in forms if self.find(form)), identifier)

    def replacing(self, identifier: str, sent: StationFields) -> Station:
        """Whoever edits a station changes its water year in one of its two places: that counts."""
        fields = dict(sent) | {"id": self.stored_id(identifier)}
        differ = sent.record.water_year not in (None, sent.water_year)
        if differ and water_year_of(json.loads(self.find(fields["id"]) or "{}")) == sent.water_year:
            fields["water_year"] = None
        return Station(**fields)

    def deleted_page(self, limit: int, offset: int) -> tuple[list[StationSummary], int]:
        own = _versions.c
        place = own.name, own.longitude, own.latitude, own.area_km2
        query = select(own.station_id.label("id"), *place, own.made_at.label("updated_at"))
        query = query.where(own.action == "deleted", is_last()).order_by(own.station_id)
        rows, total = page_of(self.engine, query, limit, offset)
        return [*map(StationSummary.model_validate, rows)], total

    def add(self, station: Station, caller: Caller = ANYONE) -> None:
        station.record.require_past()
        row = station_row(station)
        with self._held(station.id) as (connection, stored):
            if stored is not None:
                raise AlreadyExistsError(f"Station {station.id!r} exists. Replace it with PUT.")
            write(connection, [Revision(row, "created")], caller)

    def add_missing(self, stations: Sequence[Station], caller: Caller = ANYONE) -> None:
        for station in stations:
            with suppress(AlreadyExistsError):
                self.add(station, caller)

    def put(
        self, station: Station, condition: Condition | None = None, caller: Caller = ANYONE
    ) -> bool:
        """Create or replace; True if created."""
        station.record.require_past()
        row = station_row(station)
        with self._held(station.id, condition) as (connection, stored):
            if stored is None:
                write(connection, [Revision(row, "created")], caller)
            elif not is_stored_as(stored, row):
                old, new = json.loads(stored), json.loads(row["document"])
                if old["id"] != station.id:  # Created meanwhile, in another spelling.
                    row = station_row(station.model_copy(update={"id": old["id"]}))
                write(connection, [Revision(row, "changed", difference(old, new))], caller)
        return stored is None

    def restore(self, version: AnyRow, condition: Condition | None, caller: Caller) -> None:
        """As a new version. A deleted station comes back with the floods that it showed."""
        with self._held(version.station_id, condition) as (connection, stored):
            old = json.loads(stored) if stored else None
            if old and old["id"] != version.station_id:
                raise AlreadyExistsError(f"Station {old['id']!r} exists in another Unicode form.")
            changes = old and difference(old, json.loads(version.document))
            write(
                connection,
                [Revision(row_of(version), "restored", changes or None, version)],
                caller,
            )

    def delete(
        self, identifier: str, condition: Condition | None = None, caller: Caller = ANYONE
    ) -> None:
        with self._held(identifier, condition) as (connection, stored):
            if stored is None:
                raise NotFoundError(self.kind, identifier)
            last = select(_versions).filter_by(station_id=json.loads(stored)["id"]).where(is_last())
            write(connection, [Revision(row_of(connection.execute(last).one()), "deleted")], caller)

    @contextmanager
    def _held(
        self, identifier: str, condition: Condition | None = None
    ) -> Iterator[tuple[Connection, str | None]]:
        """A transaction in which no other changes a station, and this one's document."""
        with self.engine.begin() as connection:
            take_turn(connection, "station")
            stored = documents_of(connection, self.table, [identifier]).get(identifier)
            if condition and not condition(stored):
                raise ChangedError(
                    f"Station {identifier!r} is not as the request expects: someone has changed, "
                    "created or deleted it. Read it again, and send its new ETag."
                )
            yield connection, stored
