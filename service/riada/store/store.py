"""The store as a whole."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any

from sqlalchemy import Connection

from riada.records.sources import Collection
from riada.settings import DATABASE_TIMEOUT_SECONDS, Settings
from riada.store.database import CONNECTIONS, connect
from riada.store.documents import documents_of
from riada.store.fits import Fits, RegionalFits, Results
from riada.store.heartbeats import Heartbeats
from riada.store.holdings import Holdings
from riada.store.jobs import Jobs
from riada.store.migrating import migrate
from riada.store.parts import Parts
from riada.store.publications import Publications
from riada.store.register import Register
from riada.store.stations import Stations
from riada.store.tables import metadata
from riada.store.versions import Versions


class Store:
    """Opening it migrates it."""

    def __init__(
        self,
        url: str,
        seconds: float = DATABASE_TIMEOUT_SECONDS,
        connections: int = CONNECTIONS,
        *,
        require_approval: bool = False,
        quota: int | None = None,
    ) -> None:
        migrate(url)
        self.engine = connect(url, seconds, connections)
        self.stations = Stations(self.engine)
        self.versions = Versions(self.engine)
        #: Nothing reaches the map unless a second person has approved it.
        self.require_approval = require_approval
        self.fits = Fits(self.engine, shows_latest=not require_approval)
        self.regional_fits = RegionalFits(self.engine)
        self.publications = Publications(self.engine, shows_latest=not require_approval)
        self.register = Register(self.engine)
        self.holdings = Holdings(self.engine, quota)
        self.jobs = Jobs(self.engine, self.holdings)
        self.parts = Parts(self.engine, self.holdings)
        self.heartbeats = Heartbeats(self.engine)
        self.results: dict[str, Results[Any, Any]] = {
            kept.table.name: kept for kept in (self.fits, self.regional_fits)
        }

    @classmethod
    def of(cls, settings: Settings, connections: int = CONNECTIONS) -> "Store":
        return cls(
            settings.database_url,
            settings.database_timeout_seconds,
            connections,
            require_approval=settings.require_approval,
            quota=settings.quota_bytes,
        )

    def lookup(
        self, collection: Collection, ids: Iterable[str], connection: Connection | None = None
    ) -> dict[str, str]:
        """The documents of those that exist, by id."""
        with nullcontext(connection) if connection else self.engine.connect() as reading:
            return documents_of(reading, metadata.tables[collection], ids)

    def close(self) -> None:
        self.engine.dispose()
