"""Stored stations."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, Connection, select
from sqlalchemy.exc import IntegrityError

from riada.analyses.deferred import json_of
from riada.analyses.keys import record_hash
from riada.analyses.schema import Schema, spellings
from riada.analyses.station import Station
from riada.store import tables
from riada.store.documents import Documents, Moment, now
from riada.store.errors import AlreadyExistsError, ChangedError, NotFoundError

#: Whether a change may go ahead, given the station's document, or None if there is no station.
Condition = Callable[[str | None], bool]


class StationSummary(Schema):
    id: str = Field(description="The station's id.")
    name: str | None = Field(description="The river and the gauge.")
    longitude: float | None = Field(description="In WGS 84 degrees, east of Greenwich.")
    latitude: float | None = Field(description="In WGS 84 degrees, north of the equator.")
    area_km2: float | None = Field(description="The area of its basin.")
    updated_at: Moment = Field(description="When it was stored or last changed.")


_SUMMARISED = [name for name in StationSummary.model_fields if name in Station.model_fields]


def station_row(station: Station) -> dict[str, Any]:
    return {name: getattr(station, name) for name in _SUMMARISED} | {
        "record_hash": record_hash(station.record),
        "updated_at": now(),
        "document": json_of(station),
        "attributes": json.dumps(station.attributes) if station.attributes else None,
    }


class Stations(Documents[StationSummary]):
    table = tables.stations
    kind = "station"
    summary = StationSummary

    def order(self) -> ColumnElement[Any]:
        return self.table.c.id.asc()

    def ids(self) -> list[str]:
        with self.engine.connect() as connection:
            return list(connection.scalars(select(self.table.c.id)))

    def stored_id(self, identifier: str) -> str:
        """In the Unicode form that the store has it in; unchanged if it is not there."""
        if len(forms := spellings(identifier)) == 1:
            return identifier
        return next((form for form in forms if self.find(form)), identifier)

    def add(self, station: Station) -> None:
        station.record.require_past()
        if self.stored_id(station.id) != station.id or not self.insert(station_row(station)):
            raise AlreadyExistsError(f"Station {station.id!r} exists. Replace it with PUT.")

    def add_missing(self, stations: Sequence[Station]) -> None:
        for station in stations:
            self.insert(station_row(station))

    def put(self, station: Station, condition: Condition | None = None) -> bool:
        """Create or replace; True if created."""
        station.record.require_past()
        row = station_row(station)
        try:
            with self.engine.begin() as connection:
                if self._lock(connection, station.id, condition):
                    connection.execute(self.table.update().where(self.with_id(station.id)), row)
                    return False
                connection.execute(self.table.insert(), row)
        except IntegrityError:  # Created by another request meanwhile.
            return self.put(station, condition)
        return True

    def delete(self, identifier: str, condition: Condition | None = None) -> None:
        with self.engine.begin() as connection:
            if not self._lock(connection, identifier, condition):
                raise NotFoundError(self.kind, identifier)
            connection.execute(self.table.delete().where(self.with_id(identifier)))
            connection.execute(tables.adoptions.delete().filter_by(station_id=identifier))

    def _lock(self, connection: Connection, identifier: str, condition: Condition | None) -> bool:
        """Hold the station until the transaction ends; False if there is none."""
        # An update that changes nothing, since SQLite has no SELECT FOR UPDATE.
        columns = self.table.c
        touch = self.table.update().where(self.with_id(identifier)).values(name=columns.name)
        exists = connection.execute(touch).rowcount > 0
        current = select(columns.document).where(self.with_id(identifier))
        if condition and not condition(connection.scalar(current) if exists else None):
            raise ChangedError(
                f"Station {identifier!r} is not as the request expects: someone has changed, "
                "created or deleted it. Read it again, and send its new ETag."
            )
        return exists
