import asyncio
from typing import Annotated, Any, Literal

from fastapi import Query, Response

from riada.analyses.comparison.definition import COMPARISON
from riada.analyses.comparison.request import ComparisonRequest
from riada.analyses.extension.definition import EXTENSION
from riada.analyses.extension.request import ExtensionRequest
from riada.analyses.fit.definition import FIT
from riada.analyses.gains.definition import GAINS
from riada.analyses.gains.request import GainsRequest
from riada.analyses.regional_fit.definition import REGIONAL_FIT
from riada.analyses.thresholds.definition import THRESHOLDS
from riada.analyses.thresholds.request import ThresholdsRequest
from riada.analyses.volumes.definition import VOLUMES
from riada.analyses.volumes.request import VolumesRequest
from riada.api.dependencies import Calling, Riada, example
from riada.api.problems import problems
from riada.api.routes.fits import FitId
from riada.api.routes.jobs import JobId, no_result
from riada.api.routes.regional_fits import RegionalFitId
from riada.api.routing import Router
from riada.application.exhibits import job_result, kept_result, new_result
from riada.views.shared.options import Format, Kind, PaperName, Scale
from riada.views.shared.report_style import POLICY
from riada.views.stored import Stored, stored_plot, stored_report

router = Router(prefix="/v1", tags=["plots and reports"])

_KINDS = (
    "`curve` is the main plot, and `lmoments` the L-moment ratio diagram. A fit also has its "
    "`record` in time, and its quantiles by `covariate`."
)
PlotKind = Annotated[Kind, Query(description=_KINDS)]
AnyKind = Annotated[Kind | None, Query(description=f"{_KINDS} By default the result's own.")]
FlowScale = Annotated[Scale, Query(description="Of the flow axis.")]
PaperAsked = Annotated[
    PaperName,
    Query(description="The probability paper. `auto` is normal for `lp3`, `lognormal` and `ln3`."),
]
Compared = Annotated[ComparisonRequest, example(COMPARISON.example, "Four models of the Júcar")]
Tried = Annotated[ThresholdsRequest, example(THRESHOLDS.example, "A made-up river")]
Extended = Annotated[ExtensionRequest, example(EXTENSION.example, "A made-up river's neighbour")]
Durations = Annotated[VolumesRequest, example(VOLUMES.example, "A made-up river")]
ExtensionKind = Annotated[
    Literal["curve", "record"],
    Query(description="`curve` is the two gauges, and `record` the longer record in time."),
]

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


async def _of_job(riada: Riada, id: str) -> Stored | Response:
    """Its result, or the answer that says why there is none."""
    job = await asyncio.to_thread(riada.store.jobs.get, id)
    return await job_result(riada, job) or no_result(job)


def _add_plots(format: Format) -> None:
    media_type = _MEDIA_TYPES[format]

    def route(path: str, name: str, *statuses: int) -> dict[str, Any]:
        named = {"path": f"{path}/plot.{format}", "name": f"{name}_{format}"}
        return named | _answers(media_type, *statuses)

    async def image(
        riada: Riada, stored: Stored, name: str, kind: Kind | None, scale: Scale, paper: PaperName
    ) -> Response:
        content = await riada.pool.run(stored_plot, stored, format, kind, scale, paper)
        return _file(content, media_type, f"{name}.{format}", _IMAGE_POLICY)

    @router.get(**route("/fits/{id}", "plot_fit", 404))
    async def plot_fit(
        id: FitId,
        riada: Riada,
        kind: PlotKind = "curve",
        scale: FlowScale = "auto",
        paper: PaperAsked = "auto",
    ) -> Response:
        """A fit on probability paper, its record, its trend, or its L-moment ratios."""
        stored = await kept_result(riada, FIT, id)
        return await image(riada, stored, f"{kind}-{id[:8]}", kind, scale, paper)

    @router.get(**route("/regional-fits/{id}", "plot_regional_fit", 404))
    async def plot_regional_fit(
        id: RegionalFitId,
        riada: Riada,
        kind: PlotKind = "curve",
        scale: FlowScale = "auto",
        paper: PaperAsked = "auto",
    ) -> Response:
        """The growth curve with the standardized floods of every site, or their L-moment ratios."""
        stored = await kept_result(riada, REGIONAL_FIT, id)
        return await image(riada, stored, f"region-{id[:8]}", kind, scale, paper)

    # Its name is that of its first release, since generated clients are named after it.
    @router.get(
        **route("/jobs/{id}", "plot_hindcast", 404, 409, 410), summary=f"Plot Job {format.title()}"
    )
    async def plot_job(
        id: JobId,
        riada: Riada,
        kind: AnyKind = None,
        scale: FlowScale = "auto",
        paper: PaperAsked = "auto",
    ) -> Response:
        """The result of a finished job of any kind."""
        if isinstance(stored := await _of_job(riada, id), Response):
            return stored
        return await image(riada, stored, f"{stored.analysis}-{id[:8]}", kind, scale, paper)

    @router.post(**route("/comparisons", "plot_comparison"))
    async def plot_comparison(
        body: Compared,
        riada: Riada,
        caller: Calling,
        scale: FlowScale = "auto",
        paper: PaperAsked = "auto",
    ) -> Response:
        """The models of POST /v1/comparisons, on one sheet."""
        stored = await new_result(riada, COMPARISON, body, caller)
        return await image(riada, stored, "comparison", None, scale, paper)

    @router.post(**route("/gains", "plot_gains"))
    async def plot_gains(
        body: Annotated[GainsRequest, example(GAINS.example, "Five centuries of history")],
        riada: Riada,
        caller: Calling,
        paper: PaperAsked = "auto",
    ) -> Response:
        """The gains of POST /v1/gains, against the return period."""
        stored = await new_result(riada, GAINS, body, caller)
        return await image(riada, stored, "gains", None, "auto", paper)

    @router.post(**route("/thresholds", "plot_thresholds"))
    async def plot_thresholds(body: Tried, riada: Riada, caller: Calling) -> Response:
        """The fits and tests of POST /v1/thresholds, against the threshold."""
        stored = await new_result(riada, THRESHOLDS, body, caller)
        return await image(riada, stored, "thresholds", None, "auto", "auto")

    @router.post(**route("/extensions", "plot_extension"))
    async def plot_extension(
        body: Extended,
        riada: Riada,
        caller: Calling,
        kind: ExtensionKind = "curve",
        scale: FlowScale = "auto",
    ) -> Response:
        """The two gauges of POST /v1/extensions with their line, or the longer record."""
        stored = await new_result(riada, EXTENSION, body, caller)
        return await image(riada, stored, f"extension-{kind}", kind, scale, "auto")

    @router.post(**route("/volumes", "plot_volumes"))
    async def plot_volumes(
        body: Durations,
        riada: Riada,
        caller: Calling,
        scale: FlowScale = "auto",
        paper: PaperAsked = "auto",
    ) -> Response:
        """The curves of POST /v1/volumes, as mean flows and as volumes."""
        stored = await new_result(riada, VOLUMES, body, caller)
        return await image(riada, stored, "volumes", None, scale, paper)


for _format in _MEDIA_TYPES:
    _add_plots(_format)


async def _report(riada: Riada, stored: Stored, name: str) -> Response:
    page = await riada.pool.run(stored_report, stored)
    return _file(page, "text/html", f"report-{name}.html", POLICY)


@router.get("/fits/{id}/report.html", **_answers("text/html", 404))
async def report_fit(id: FitId, riada: Riada) -> Response:
    """One printable file with the cautions, floods, method and data, and the request attached."""
    return await _report(riada, await kept_result(riada, FIT, id), id[:8])


@router.get("/regional-fits/{id}/report.html", **_answers("text/html", 404))
async def report_regional_fit(id: RegionalFitId, riada: Riada) -> Response:
    """One printable file with the growth curve, the tests of the region, and each site's floods."""
    return await _report(riada, await kept_result(riada, REGIONAL_FIT, id), id[:8])


@router.post("/comparisons/report.html", **_answers("text/html"))
async def report_comparison(body: Compared, riada: Riada, caller: Calling) -> Response:
    """The models of POST /v1/comparisons, as one printable file."""
    return await _report(riada, await new_result(riada, COMPARISON, body, caller), "comparison")


@router.post("/thresholds/report.html", **_answers("text/html"))
async def report_thresholds(body: Tried, riada: Riada, caller: Calling) -> Response:
    """The suggestion of POST /v1/thresholds and every threshold tried, as one printable file."""
    return await _report(riada, await new_result(riada, THRESHOLDS, body, caller), "thresholds")


@router.post("/extensions/report.html", **_answers("text/html"))
async def report_extension(body: Extended, riada: Riada, caller: Calling) -> Response:
    """The method and the longer record of POST /v1/extensions, as one printable file."""
    return await _report(riada, await new_result(riada, EXTENSION, body, caller), "extension")


@router.post("/volumes/report.html", **_answers("text/html"))
async def report_volumes(body: Durations, riada: Riada, caller: Calling) -> Response:
    """The volumes and mean flows of POST /v1/volumes, as one printable file."""
    return await _report(riada, await new_result(riada, VOLUMES, body, caller), "volumes")


@router.get("/jobs/{id}/report.html", **_answers("text/html", 404, 409, 410))
async def report_job(id: JobId, riada: Riada) -> Response:
    """The result of a finished job of any kind, as one printable file."""
    if isinstance(stored := await _of_job(riada, id), Response):
        return stored
    return await _report(riada, stored, id[:8])
