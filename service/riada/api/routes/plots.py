import asyncio
from typing import Annotated, Any

from fastapi import Query, Response

from riada.analyses.comparison import ComparisonRequest
from riada.analyses.definitions.comparison import COMPARISON
from riada.analyses.definitions.gains import GAINS
from riada.analyses.gains import GainsRequest
from riada.api.dependencies import Riada, example
from riada.api.problems import problem, problems
from riada.api.routes.fits import FitId
from riada.api.routes.jobs import JobId, no_result
from riada.api.routes.regional_fits import RegionalFitId
from riada.api.routing import Router
from riada.plots import files
from riada.plots.options import Format, Kind, Scale
from riada.plots.report_style import POLICY
from riada.plots.stored import (
    stored_fit_plot,
    stored_fit_report,
    stored_hindcast_plot,
    stored_region_plot,
)

router = Router(prefix="/v1", tags=["plots and reports"])

PlotKind = Annotated[
    Kind, Query(description="The frequency curve, the record in time, or quantiles by covariate.")
]
FlowScale = Annotated[Scale, Query(description="Of the flow axis.")]

_MEDIA_TYPES: dict[Format, str] = {"svg": "image/svg+xml", "png": "image/png"}
_IMAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def _answers(media_type: str, *statuses: int) -> dict[str, Any]:
    schema = {"type": "string", "contentMediaType": media_type}
    responses = {200: {"content": {media_type: {"schema": schema}}}} | problems(*statuses)
    return {"response_class": Response, "responses": responses}


def _file(content: bytes | str, media_type: str, name: str, policy: str) -> Response:
    headers = {
        "Content-Disposition": f'inline; filename="{name}"',
        "Content-Security-Policy": policy,
        "X-Content-Type-Options": "nosniff",
    }
    return Response(content, headers=headers, media_type=media_type)


def _add_plots(format: Format) -> None:
    media_type = _MEDIA_TYPES[format]

    def route(path: str, name: str, *statuses: int) -> dict[str, Any]:
        named = {"path": f"{path}/plot.{format}", "name": f"{name}_{format}"}
        return named | _answers(media_type, *statuses)

    def image(content: bytes, name: str) -> Response:
        return _file(content, media_type, f"{name}.{format}", _IMAGE_POLICY)

    @router.get(**route("/fits/{id}", "plot_fit", 404))
    async def plot_fit(
        id: FitId, riada: Riada, kind: PlotKind = "curve", scale: FlowScale = "auto"
    ) -> Response:
        """A fit on probability paper, its record, or its trend."""
        document = await asyncio.to_thread(riada.store.fits.document, id)
        content = await riada.pool.run(stored_fit_plot, document, format, kind, scale)
        return image(content, f"{kind}-{id[:8]}")

    @router.get(**route("/regional-fits/{id}", "plot_regional_fit", 404))
    async def plot_regional_fit(id: RegionalFitId, riada: Riada) -> Response:
        """The growth curve, with the standardized floods of every site."""
        document = await asyncio.to_thread(riada.store.regional_fits.document, id)
        content = await riada.pool.run(stored_region_plot, document, format)
        return image(content, f"region-{id[:8]}")

    @router.get(**route("/jobs/{id}", "plot_hindcast", 404, 409, 410))
    async def plot_hindcast(id: JobId, riada: Riada) -> Response:
        """The scores of a hindcast job's models, by return period."""
        job = await asyncio.to_thread(riada.store.jobs.get, id)
        if job.kind != "hindcast":
            detail = f"Only a hindcast has a plot here. This is a {job.kind}."
            return problem(422, "not_a_hindcast", detail)
        document = await asyncio.to_thread(riada.store.jobs.result, id)
        if job.status != "successful" or document is None:
            return no_result(job)
        content = await riada.pool.run(stored_hindcast_plot, document, format)
        return image(content, f"hindcast-{id[:8]}")

    @router.post(**route("/comparisons", "plot_comparison"))
    async def plot_comparison(
        body: Annotated[ComparisonRequest, example(COMPARISON.example, "Four models of the Júcar")],
        riada: Riada,
        scale: FlowScale = "auto",
    ) -> Response:
        """The models of POST /v1/comparisons, on one sheet."""
        body = await riada.admit(COMPARISON, body)
        return image(await riada.pool.run(files.comparison_plot, body, format, scale), "comparison")

    @router.post(**route("/gains", "plot_gains"))
    async def plot_gains(
        body: Annotated[GainsRequest, example(GAINS.example, "Five centuries of history")],
        riada: Riada,
    ) -> Response:
        """The gains of POST /v1/gains, against the return period."""
        body = await riada.admit(GAINS, body)
        return image(await riada.pool.run(files.gains_plot, body, format), "gains")


for _format in _MEDIA_TYPES:
    _add_plots(_format)


@router.get("/fits/{id}/report.html", **_answers("text/html", 404))
async def report_fit(id: FitId, riada: Riada) -> Response:
    """One printable file with the data, method, results, plots, and the request that redoes it."""
    document = await asyncio.to_thread(riada.store.fits.document, id)
    page = await riada.pool.run(stored_fit_report, document)
    return _file(page, "text/html", f"report-{id[:8]}.html", POLICY)
