"""One method a route."""

import json
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Self, cast
from urllib.parse import quote

import httpx

from riada.analyses.base import Analysis, Result
from riada.analyses.comparison.definition import COMPARISON
from riada.analyses.comparison.result import Comparison
from riada.analyses.diagnostics.definition import DIAGNOSTICS
from riada.analyses.diagnostics.result import Diagnostics
from riada.analyses.extension.definition import EXTENSION
from riada.analyses.extension.result import Extension
from riada.analyses.fit.catalog import Distribution
from riada.analyses.fit.definition import FIT
from riada.analyses.fit.events import Events
from riada.analyses.fit.result import Fit
from riada.analyses.gains.definition import GAINS
from riada.analyses.gains.result import Gains
from riada.analyses.jobs import IMPORT, UNFINISHED, AnyKind, Job, JobResult, Kind, Status
from riada.analyses.regional_fit.definition import REGIONAL_FIT
from riada.analyses.regional_fit.place_result import PlaceFloods
from riada.analyses.regional_fit.result import RegionalFit
from riada.analyses.registry import ANALYSES
from riada.analyses.thresholds.definition import THRESHOLDS
from riada.analyses.thresholds.result import Thresholds
from riada.analyses.volumes.definition import VOLUMES
from riada.analyses.volumes.result import Volumes
from riada.application.review import Review
from riada.client.connection import Connection, answer_in
from riada.client.errors import ServiceError
from riada.formats.findings import findings_of, with_findings
from riada.formats.places.read import ImportedPlaces
from riada.formats.read import Imported
from riada.formats.report import FileNotice
from riada.python_values.comparisons import asked_to_compare
from riada.python_values.fits import asked_to_fit
from riada.python_values.places import PlacesLike, place_documents
from riada.python_values.plain import InputError, plain, unless_none
from riada.python_values.records import RecordLike, SitesLike, record_document
from riada.python_values.requests import Asked, analysis_named, asked_with
from riada.python_values.volumes import asked_for_volumes
from riada.records.station import Station
from riada.store.fits import FitSummary, RegionalFitSummary
from riada.store.publications import Publication, PublicationSummary
from riada.store.register import Act
from riada.store.stations import StationSummary
from riada.store.versions import Version
from riada.views.shared.options import Format, PaperName, Scale
from riada.views.shared.options import Kind as PlotKind

Progress = Callable[[Job], object] | None
File = str | os.PathLike[str] | bytes
Shown = Fit | RegionalFit | Job | str
Published = PublicationSummary | Job | RegionalFit | str

_FIRST_POLL, _SLOWEST_POLL = 0.1, 2.0
# The work was foreseen to be too much for a direct answer, or turned out so.
_NEEDS_A_JOB = ("too_large_for_direct_answer", "time_limit_exceeded")


def _upload(file: File) -> tuple[str, bytes]:
    # A form's part with no name would be taken as text.
    return (".", file) if isinstance(file, bytes) else (Path(file).name, Path(file).read_bytes())


class Client:
    """Options are the fields of each route's request. Text in place of a record is a station's id.

    A Path or a frame is read here, and not by the service.
    `http` goes to `httpx.Client`: `verify`, `proxy` and the like.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 120,
        retries: int = 4,
        **http: Any,
    ) -> None:
        session = httpx.Client(base_url=url, timeout=timeout, **http)
        if key:
            # A key read from a file ends in a newline, and httpx would quote it in its error.
            session.headers["X-API-Key"] = key.strip()
        self._connection = Connection(session, retries)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.http.close()

    # Analyses. One too large or too slow for a direct answer becomes a job, which is waited for.

    def run(self, kind: Kind, request: Mapping[str, Any], *, on_progress: Progress = None) -> Any:
        """Any analysis, asked for as with `submit`."""
        return self._run(analysis_named(kind), request, on_progress)

    def fit(
        self,
        record: RecordLike,
        distribution: str | None = None,
        *,
        on_progress: Progress = None,
        **options: Any,
    ) -> Fit:
        request = asked_to_fit(options | unless_none(distribution=distribution) | _naming(record))
        return self._analyse(FIT, request, on_progress)

    def compare(
        self,
        record: RecordLike,
        models: Iterable[Any] | None = None,
        *,
        on_progress: Progress = None,
        **options: Any,
    ) -> Comparison:
        return self._analyse(COMPARISON, _compared(record, models, options), on_progress)

    def fit_region(
        self, sites: SitesLike, *, on_progress: Progress = None, **options: Any
    ) -> RegionalFit:
        return self._run(REGIONAL_FIT, options | {"sites": sites}, on_progress)

    def diagnose(self, record: RecordLike, **options: Any) -> Diagnostics:
        return self._run(DIAGNOSTICS, options | _naming(record))

    def thresholds(
        self, record: RecordLike, *, on_progress: Progress = None, **options: Any
    ) -> Thresholds:
        return self._run(THRESHOLDS, options | _naming(record), on_progress)

    def extend(self, record: RecordLike, index: RecordLike, **options: Any) -> Extension:
        return self._run(EXTENSION, options | _naming(record) | {"index": index})

    def volumes(
        self,
        source: Any,
        days: Iterable[int] | None = None,
        *,
        on_progress: Progress = None,
        **options: Any,
    ) -> Volumes:
        """Of a series, as a Path or a frame, or of a mapping of days to a record or an id."""
        return self._analyse(VOLUMES, asked_for_volumes(source, days, options), on_progress)

    def gains(self, fit: Fit | str | None = None, **options: Any) -> Gains:
        """A stored `fit`, or its id, stands for `distribution` and `parameters`."""
        gains = self._run(GAINS, _with_fit(fit, options))
        return with_findings(gains, findings_of(fit) if isinstance(fit, Fit) else [])

    def list_distributions(self) -> Iterator[Distribution]:
        return self._connection.pages(Distribution, "v1/distributions")

    # Stored fits

    def get_fit(self, id: str) -> Fit:
        return self._connection.ask(Fit, "GET", _path("fits", id))

    def list_fits(
        self, *, station_id: str | None = None, distribution: str | None = None
    ) -> Iterator[FitSummary]:
        filters = {"station_id": station_id, "distribution": distribution}
        return self._connection.pages(FitSummary, "v1/fits", **filters)

    def delete_fit(self, fit: Fit | str) -> None:
        self._connection.send("DELETE", _path("fits", fit), once=True)

    def get_regional_fit(self, id: str) -> RegionalFit:
        return self._connection.ask(RegionalFit, "GET", _path("regional-fits", id))

    def place_floods(self, region: RegionalFit | str, places: PlacesLike) -> PlaceFloods:
        """The floods of new places, from a stored region or its id, with no new fit."""
        findings: list[FileNotice] = []
        request = {"places": place_documents(places, "places", findings)}
        path = f"{_path('regional-fits', region)}/places"
        return with_findings(self._connection.ask(PlaceFloods, "POST", path, request), findings)

    def list_regional_fits(self) -> Iterator[RegionalFitSummary]:
        return self._connection.pages(RegionalFitSummary, "v1/regional-fits")

    def delete_regional_fit(self, fit: RegionalFit | str) -> None:
        self._connection.send("DELETE", _path("regional-fits", fit), once=True)

    # The map

    def publish(self, source: Published, **choices: bool) -> Publication:
        """Puts the fits of a finished batch job, or of a stored region, on the map.

        The choices are `replace_adopted` and `clear_unfitted`.
        """
        path = _path("publications", source)
        return self._connection.ask(Publication, "PUT", path, params=choices)

    def refresh(self, publication: Published, *, on_progress: Progress = None) -> Job:
        """Fits its stations again on today's records, and waits. Nothing is published."""
        path = f"{_path('publications', publication)}/refresh"
        job = self._connection.ask(Job, "POST", path, keyed=True)
        self.wait(job, on_progress=on_progress)
        return self.get_job(job)

    def changes(self, source: Published, **choices: bool) -> Review:
        """Which floods it would move, by how much and why."""
        path = f"{_path('publications', source)}/changes"
        return self._connection.ask(Review, "GET", path, params=choices)

    def approve(self, source: Published, **choices: bool) -> Act:
        path = f"{_path('publications', source)}/approvals"
        return self._connection.ask(Act, "POST", path, params=choices)

    def list_acts(self, *, id: str | None = None, station_id: str | None = None) -> Iterator[Act]:
        return self._connection.pages(Act, "v1/register", id=id, station_id=station_id)

    def approve_fit(self, fit: Fit | FitSummary | str) -> Act:
        return self._connection.ask(Act, "POST", f"{_path('fits', fit)}/approvals")

    def withdraw(self, source: Published) -> Publication:
        """Its stations show what they would without it."""
        return self._connection.ask(Publication, "DELETE", _path("publications", source))

    def get_publication(self, source: Published) -> Publication:
        return self._connection.ask(Publication, "GET", _path("publications", source))

    def list_publications(self) -> Iterator[PublicationSummary]:
        return self._connection.pages(PublicationSummary, "v1/publications")

    def adopt(self, fit: Fit | FitSummary | str) -> None:
        """Makes a fit of a stored station the one that the map shows for it."""
        found = self.get_fit(fit) if isinstance(fit, str) else fit
        if found.station_id is None:
            message = "Only a fit of a stored station can be adopted. Fit the station by its id."
            raise InputError("invalid_value", "fit", message)
        path = f"{_path('stations', found.station_id)}/adopted-fit"
        self._connection.send("PUT", path, {"fit_id": _id_of(found)})

    def events(self, flows: Mapping[str, float] | Iterable[Any], **options: Any) -> Events:
        """How rare flows are on the published curves: by station id, or listed as in the API."""
        if isinstance(flows, Mapping):
            flows = [{"station_id": station, "flow": flow} for station, flow in flows.items()]
        request = plain(options | {"flows": flows})
        return self._connection.ask(Events, "POST", "v1/events", request)

    # Files to look at or hand on

    def export(self, name: str, /, **filters: Any) -> bytes:
        """Such as `export("floods.gpkg", quality="good")`. `station_id` may be a list."""
        query = plain(unless_none(**filters))
        return self._connection.send("GET", _path("exports", name), params=query).content

    def plot(self, fit: Shown, format: Format = "svg", **options: Any) -> bytes:
        """Of a fit or its id, a region or a job. The options are `kind`, `scale` and `paper`."""
        path = f"{_shown_at(fit)}/plot.{format}"
        return self._connection.send("GET", path, params=unless_none(**options)).content

    def plot_comparison(
        self,
        record: RecordLike,
        models: Iterable[Any] | None = None,
        format: Format = "svg",
        *,
        kind: PlotKind | None = None,
        scale: Scale = "auto",
        paper: PaperName | None = None,
        **options: Any,
    ) -> bytes:
        request = _compared(record, models, options).document
        path, query = (
            f"v1/comparisons/plot.{format}",
            unless_none(kind=kind, scale=scale, paper=paper),
        )
        return self._connection.send("POST", path, request, params=query).content

    def plot_gains(
        self, fit: Fit | str | None = None, format: Format = "svg", **options: Any
    ) -> bytes:
        request = _with_fit(fit, options)
        return self._connection.send("POST", f"v1/gains/plot.{format}", request).content

    def report(self, fit: Shown, **options: Any) -> bytes:
        """One self-contained HTML file, of a fit or its id, a region or a job.

        That of a region takes `place` and `return_period`, as its plots do.
        """
        path = f"{_shown_at(fit)}/report.html"
        return self._connection.send("GET", path, params=unless_none(**options)).content

    def report_comparison(
        self, record: RecordLike, models: Iterable[Any] | None = None, **options: Any
    ) -> bytes:
        request = _compared(record, models, options).document
        return self._connection.send("POST", "v1/comparisons/report.html", request).content

    def quantiles_csv(self, fit: Fit | str) -> bytes:
        return self._connection.send("GET", f"{_path('fits', fit)}/quantiles.csv").content

    # Stations

    def put_station(self, id: str, record: RecordLike, **fields: Any) -> Station:
        """Creates the station, or replaces the whole of it."""
        station = plain(fields) | {"record": record_document(record)}
        return self._connection.ask(Station, "PUT", _path("stations", id), station)

    def get_station(self, id: str, version: int | None = None) -> Station:
        path = _path("stations", id) + ("" if version is None else f"/versions/{version:d}")
        return self._connection.ask(Station, "GET", path)

    def list_versions(self, id: str) -> Iterator[Version]:
        return self._connection.pages(Version, f"{_path('stations', id)}/versions")

    def restore_station(self, id: str, version: int) -> Station:
        path = f"{_path('stations', id)}/versions/{version:d}/restore"
        return self._connection.ask(Station, "POST", path, once=True)

    def list_stations(self) -> Iterator[StationSummary]:
        return self._connection.pages(StationSummary, "v1/stations")

    def delete_station(self, station: Station | str) -> None:
        self._connection.send("DELETE", _path("stations", station), once=True)

    def import_file(
        self,
        file: File,
        *,
        specification: File | None = None,
        station_list: File | None = None,
        on_progress: Progress = None,
        **options: Any,
    ) -> Imported:
        """Reads a path or a file's bytes. `save=True` stores the stations.

        `specification` is the PeakFQ .psf file that goes with a file of peaks, and `station_list`
        has the stations' names, places and descriptors. It waits for a long import's job.
        """
        query = plain(unless_none(**options))
        if isinstance(query.get("mapping"), dict):
            query["mapping"] = json.dumps(query["mapping"])
        files = unless_none(file=file, specification=specification, station_list=station_list)
        body: dict[str, Any] = {"content": file}
        if len(files) > 1 or not isinstance(file, bytes):
            body = {"files": {field: _upload(own) for field, own in files.items()}}
        response = self._connection.send("POST", "v1/imports", keyed=True, params=query, **body)
        if response.status_code == httpx.codes.ACCEPTED:
            return cast(Imported, self.wait(answer_in(response, Job), on_progress=on_progress))
        return answer_in(response, Imported)

    def import_places(self, file: File, **options: Any) -> ImportedPlaces:
        """Reads a path or a file's bytes as places with no gauge. Nothing is stored."""
        query, content = plain(unless_none(**options)), _upload(file)[1]
        response = self._connection.send("POST", "v1/place-imports", params=query, content=content)
        return answer_in(response, ImportedPlaces)

    # Jobs

    def submit(self, kind: Kind, request: Mapping[str, Any]) -> Job:
        """If the answer is lost it is sent again, and still makes one job."""
        body = {"kind": kind, "request": asked_with(analysis_named(kind), request).document}
        return self._connection.ask(Job, "POST", "v1/jobs", body, keyed=True)

    def get_job(self, job: Job | str) -> Job:
        return self._connection.ask(Job, "GET", _path("jobs", job))

    def list_jobs(
        self, *, status: Status | None = None, kind: AnyKind | None = None
    ) -> Iterator[Job]:
        return self._connection.pages(Job, "v1/jobs", status=status, kind=kind)

    def dismiss_job(self, job: Job | str) -> Job:
        return self._connection.ask(Job, "DELETE", _path("jobs", job))

    def wait(
        self, job: Job | str, *, on_progress: Progress = None, timeout: float | None = None
    ) -> JobResult:
        """The job's result. After `timeout` seconds it raises TimeoutError, and the job goes on."""
        started, pause = time.monotonic(), _FIRST_POLL
        while True:
            job = self.get_job(job)
            if on_progress is not None:
                on_progress(job)
            if job.status not in UNFINISHED:
                path = f"{_path('jobs', job)}/result"
                result = Imported if job.kind == IMPORT else ANALYSES[job.kind].result
                return self._connection.ask(result, "GET", path)
            left = _SLOWEST_POLL if timeout is None else started + timeout - time.monotonic()
            if left <= 0:
                raise TimeoutError(f"Job {job.id} is {job.status}, and {job.progress:.0%} done.")
            time.sleep(min(pause, left))
            pause = min(pause * 1.5, _SLOWEST_POLL)

    def _run(
        self,
        analysis: Analysis[Any, Result],
        request: Mapping[str, Any],
        on_progress: Progress = None,
    ) -> Result:
        return self._analyse(analysis, asked_with(analysis, request), on_progress)

    def _analyse(
        self, analysis: Analysis[Any, Result], asked: Asked, on_progress: Progress = None
    ) -> Result:
        return with_findings(self._answer(analysis, asked.document, on_progress), asked.findings)

    def _answer(
        self, analysis: Analysis[Any, Result], request: Any, on_progress: Progress
    ) -> Result:
        if analysis.route is not None:
            try:
                return self._connection.ask(
                    analysis.result, "POST", f"v1/{analysis.route}", request
                )
            except ServiceError as error:
                if error.code not in _NEEDS_A_JOB:
                    raise
        return cast(Result, self.wait(self.submit(analysis.name, request), on_progress=on_progress))


def _naming(record: Any) -> dict[str, Any]:
    return {"station_id" if isinstance(record, str) else "record": record}


def _compared(record: RecordLike, models: Iterable[Any] | None, options: dict[str, Any]) -> Asked:
    return asked_to_compare(options | {"models": models} | _naming(record))


def _with_fit(fit: Fit | str | None, options: Mapping[str, Any]) -> dict[str, Any]:
    return {**plain(options), **({} if fit is None else {"fit_id": _id_of(fit)})}


def _id_of(item: Any) -> str:
    identifier = item if isinstance(item, str) else getattr(item, "id", None)
    # These would be taken for steps in the path.
    if not isinstance(identifier, str) or identifier in ("", ".", "..") or "/" in identifier:
        message = "Give an id as text without '/', or a result that the service has stored."
        raise InputError("invalid_value", "id", message)
    return identifier


def _path(collection: str, item: Any) -> str:
    return f"v1/{collection}/{quote(_id_of(item), safe='')}"


def _shown_at(item: Shown) -> str:
    if isinstance(item, Job):
        return _path("jobs", item)
    is_region = isinstance(item, RegionalFit | RegionalFitSummary)
    return _path("regional-fits" if is_region else "fits", item)
