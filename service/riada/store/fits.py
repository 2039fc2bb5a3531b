"""Stored fits and regional fits. They never change, so they are also the cache."""

from riada.analyses.fitting.request import FitRequest
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.schema import Schema
from riada.store import tables
from riada.store.documents import Documents, Moment, now
from riada.store.keys import content_hash


class FitSummary(Schema):
    id: str
    station_id: str | None
    distribution: str
    method: str
    created_at: Moment


class RegionalFitSummary(Schema):
    id: str
    method: str
    site_count: int
    created_at: Moment


class Fits(Documents[FitSummary]):
    table = tables.fits
    kind = "fit"
    summary = FitSummary

    def add(self, identifier: str, request: FitRequest, document: str) -> bool:
        moment = now()
        return self.insert(
            {
                "id": identifier,
                "station_id": request.station_id,
                "distribution": request.distribution,
                "method": request.method,
                "record_hash": content_hash(request.resolved_record()),
                "created_at": moment,
                "requested_at": moment,
                "document": document,
            }
        )

    def mark_requested(self, identifier: str) -> None:
        """A station's latest fit is the one last asked for, even if it came from the cache."""
        with self.engine.begin() as connection:
            mark = self.table.update().where(self.with_id(identifier))
            connection.execute(mark, {"requested_at": now()})


class RegionalFits(Documents[RegionalFitSummary]):
    table = tables.regional_fits
    kind = "regional fit"
    summary = RegionalFitSummary

    def add(self, identifier: str, request: RegionalFitRequest, document: str) -> bool:
        return self.insert(
            {
                "id": identifier,
                "method": request.method,
                "site_count": len(request.sites),
                "created_at": now(),
                "document": document,
            }
        )
