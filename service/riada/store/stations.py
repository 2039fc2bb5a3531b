"""Stored stations."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlalchemy.exc import IntegrityError

from riada.analyses.schema import Schema
from riada.analyses.station import Station
from riada.store import tables
from riada.store.documents import Documents, Moment, now
from riada.store.errors import AlreadyExistsError
from riada.store.keys import content_hash

_IDS_A_QUERY = 500


class StationSummary(Schema):
    id: str
    name: str | None
    longitude: float | None
    latitude: float | None
    area_km2: float | None
    updated_at: Moment


def station_row(station: Station) -> dict[str, Any]:
    return station.model_dump(include=set(StationSummary.model_fields)) | {
        "record_hash": content_hash(station.record),
        "updated_at": now(),
        "document": station.model_dump_json(),
    }


class Stations(Documents[StationSummary]):
    table = tables.stations
    kind = "station"
    summary = StationSummary

    def order(self) -> ColumnElement[Any]:
        return self.table.c.id.asc()

    def get_many(self, identifiers: Iterable[str]) -> dict[str, Station]:
        """Those of the stations that exist."""
        found = {}
        pending = iter(set(identifiers))
        with self.engine.connect() as connection:
            while chunk := list(islice(pending, _IDS_A_QUERY)):
                query = select(self.table.c.document).where(self.table.c.id.in_(chunk))
                for station in map(Station.model_validate_json, connection.scalars(query)):
                    found[station.id] = station
        return found

    def add(self, station: Station) -> None:
        if not self.insert(station_row(station)):
            raise AlreadyExistsError(f"Station {station.id!r} exists. Replace it with PUT.")

    def add_missing(self, stations: Sequence[Station]) -> None:
        for station in stations:
            self.insert(station_row(station))

    def put(self, station: Station) -> bool:
        """Create or replace; True if created."""
        row = station_row(station)
        try:
            with self.engine.begin() as connection:
                replace = self.table.update().where(self.with_id(station.id))
                if connection.execute(replace, row).rowcount:
                    return False
                connection.execute(self.table.insert(), row)
        except IntegrityError:  # Created by another request since the update.
            return self.put(station)
        return True
