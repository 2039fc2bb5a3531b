"""The app factory."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import FastAPI
from fastapi.routing import APIRoute

import riada
from riada.api.body_limit import BodyLimit
from riada.api.problems import Problem, answer_errors_with_problems, problems
from riada.api.routes import routers
from riada.settings import Settings
from riada.store.store import Store
from riada.worker.pool import Pool
from riada.worker.service import Service


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """With the schema that `problems` refers to."""
        spec = super().openapi()
        schema = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
        schemas = spec["components"]["schemas"]
        schemas |= schema.pop("$defs") | {"Problem": schema}
        return spec


def _operation_id(route: APIRoute) -> str:
    return route.name


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        store = await asyncio.to_thread(Store, settings.database_url)
        pool = Pool(settings.pool_size)
        try:
            await pool.start()
            app.state.service = Service(store, pool)
            yield
        finally:
            pool.close()
            store.close()

    app = _App(
        title="Riada",
        version=riada.__version__,
        summary="Design floods from gauge records and historical evidence.",
        lifespan=lifespan,
        redoc_url=None,
        generate_unique_id_function=_operation_id,
        separate_input_output_schemas=False,
        responses=problems(400, 413, 415, 422, 503),
    )
    app.add_middleware(BodyLimit, max_bytes=settings.max_body_bytes)
    answer_errors_with_problems(app)
    for router in routers():
        app.include_router(router)
    return app
