"""Answers a request from the store if it can, and from the pool if not."""

import asyncio
from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeVar

from pydantic import BaseModel

from riada.analyses.fitting.request import FitRequest
from riada.analyses.gains import GainsRequest
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.workload import fit_work, regional_work, require_direct
from riada.store.keys import cache_key
from riada.store.store import Store
from riada.worker import tasks
from riada.worker.jobs import Jobs
from riada.worker.pool import Pool
from riada.worker.sources import Source, with_records, with_stored_fit

Request = TypeVar("Request", bound=BaseModel)
Request_contra = TypeVar("Request_contra", bound=BaseModel, contravariant=True)


class Cache(Protocol[Request_contra]):
    def find(self, identifier: str) -> str | None: ...
    def add(self, identifier: str, request: Request_contra, document: str) -> bool: ...


class Stored(NamedTuple):
    id: str
    document: str
    created: bool


class Service:
    def __init__(self, store: Store, pool: Pool, jobs: Jobs) -> None:
        self.store = store
        self.pool = pool
        self.jobs = jobs
        self._under_way: dict[str, asyncio.Task[Stored]] = {}

    async def with_record(self, request: Source) -> Source:
        if request.record is not None:
            return request
        stations = self.store.stations
        return (await asyncio.to_thread(with_records, stations, [request], "station_id"))[0]

    async def with_site_records(self, sites: list[Source]) -> list[Source]:
        stations = self.store.stations
        return await asyncio.to_thread(with_records, stations, sites, "sites.{}.station_id")

    async def with_fit(self, request: GainsRequest) -> GainsRequest:
        return await asyncio.to_thread(with_stored_fit, self.store.fits, request)

    async def fit(self, request: FitRequest) -> Stored:
        request = await self.with_record(request)
        require_direct(fit_work(request, request.resolved_record()), "fit")
        stored = await self._find_or_compute(self.store.fits, tasks.fit_document, request)
        if request.station_id is not None and not stored.created:
            await asyncio.to_thread(self.store.fits.mark_requested, stored.id)
        return stored

    async def regional_fit(self, request: RegionalFitRequest) -> Stored:
        request = request.model_copy(update={"sites": await self.with_site_records(request.sites)})
        require_direct(regional_work(request), "regional_fit")
        cache = self.store.regional_fits
        return await self._find_or_compute(cache, tasks.regional_fit_document, request)

    async def _find_or_compute(
        self, cache: Cache[Request], compute: Callable[[Request, str], str], request: Request
    ) -> Stored:
        async def compute_and_store() -> Stored:
            document = await self.pool.run(compute, request, key)
            return Stored(key, document, await asyncio.to_thread(cache.add, key, request, document))

        def look_up() -> tuple[str, str | None]:
            key = cache_key(request)
            return key, cache.find(key)

        def forget(_: object) -> None:
            del self._under_way[key]

        key, document = await asyncio.to_thread(look_up)
        if document is not None:
            return Stored(key, document, created=False)
        # Equal requests share one computation, which none of them can cancel for the others.
        if key in self._under_way:
            return (await asyncio.shield(self._under_way[key]))._replace(created=False)
        task = self._under_way[key] = asyncio.create_task(compute_and_store())
        task.add_done_callback(forget)
        return await asyncio.shield(task)
