"""Many sites, fitted with the same options. A bad site costs only its own entry."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, ValidationError

from riada.analyses.faults import Fault, fault_of, faults_of
from riada.analyses.fitting.fit import fit_many
from riada.analyses.fitting.request import FitOptions
from riada.analyses.fitting.result import Fit
from riada.analyses.record import Record
from riada.analyses.schema import Schema, absent, at_most
from riada.analyses.station import Site, Station
from riada.frequency.errors import AnalysisError

# Any object is let in, and is checked as a Site when its turn comes.
UncheckedSite = Annotated[dict[str, Any] | Site, Field(union_mode="left_to_right")]

COLUMNS = (
    *("id", "units", "distribution", "method", "return_period", "aep", "value", "standard_error"),
    *("lower", "upper", "interval_method", "interval_level", "at", "warnings"),
    *("error_code", "error"),
)


class BatchRequest(FitOptions):
    """A fit request with `sites` in place of `record`."""

    sites: Annotated[list[UncheckedSite], Field(min_length=1), at_most("max_batch_sites", "sites")]


class BatchEntry(Schema):
    """Has either `fit` or `error`."""

    id: str | None = Field(description="Null where the site has no usable id.")
    fit: Fit | None = Field(None, exclude_if=absent)
    error: Fault | None = Field(None, exclude_if=absent)


class Batch(Schema):
    failed_sites: int = Field(description="How many entries have an `error`.")
    results: list[BatchEntry] = Field(description="One entry a site, in the order asked.")


def fit_sites(
    options: FitOptions, sites: Sequence[Any], stations: Mapping[str, Any], first: int = 0
) -> list[BatchEntry]:
    """Sites and stations are as JSON has them. `sites[0]` is number `first` in the request."""
    checked = [_checked(site, stations) for site in sites]
    records: list[Record] = [s.resolved_record() for s in checked if isinstance(s, Site)]
    outcomes = iter(fit_many(options, records))
    entries = []
    for position, (given, site) in enumerate(zip(sites, checked, strict=True), start=first):
        if isinstance(site, Fault):
            entries.append(failed_entry(given, position, site))
        elif isinstance(outcome := next(outcomes), AnalysisError):
            entries.append(failed_entry(given, position, fault_of(outcome)))
        else:
            named = outcome.model_copy(update={"station_id": site.station_id})
            entries.append(BatchEntry(id=site.label, fit=named))
    return entries


def failed_entry(site: Mapping[str, Any], position: int, fault: Fault) -> BatchEntry:
    """Its field is a path from the top of the job's request."""
    is_option = fault.field.split(".")[0] in FitOptions.model_fields.keys() - site.keys()
    path = ["request", *([] if is_option else ["sites", str(position)]), fault.field]
    label = site.get("id") or site.get("station_id")
    label = str(label) if isinstance(label, int) else label  # Refused, but still to be traced.
    return BatchEntry(
        id=label if isinstance(label, str) and label.isprintable() else None,
        error=fault.model_copy(update={"field": ".".join(filter(None, path))}),
    )


def _checked(given: Any, stations: Mapping[str, Any]) -> Site | Fault:
    try:
        site = Site.model_validate(given)
    except ValidationError as error:
        return faults_of(error.errors(), given)[0]
    if site.station_id is None:
        return site
    if site.station_id not in stations:
        return fault_of(unknown_station(site.station_id, "station_id"))
    try:  # The limits may be lower than when it was stored.
        return site.with_station(Station.model_validate(stations[site.station_id]))
    except ValidationError as error:
        return faults_of(error.errors(), None)[0].model_copy(update={"field": "station_id"})


def unknown_station(station_id: str, field: str) -> AnalysisError:
    message = f"There is no station with the id {station_id!r}. See /v1/stations."
    return AnalysisError("station_not_found", message, field)


def _named(covariates: Mapping[str, float]) -> str:
    return " ".join(f"{name}={value}" for name, value in covariates.items())


def table_rows(entries: Iterable[Mapping[str, Any]]) -> Iterator[Sequence[object]]:
    """`COLUMNS`, then a row a site and return period. The entries are as JSON has them."""
    yield COLUMNS
    for entry in entries:
        if "error" in entry:
            cells = [{"error_code": entry["error"]["code"], "error": entry["error"]["message"]}]
        else:
            fit = entry["fit"]
            shared = {name: fit[name] for name in ("units", "distribution", "method")} | {
                "interval_method": fit["interval"]["method"],
                "interval_level": fit["interval"]["level"],
                "warnings": " ".join(warning["code"] for warning in fit["warnings"]),
            }
            cells = [row | shared | {"at": _named(row.get("at", {}))} for row in fit["quantiles"]]
        for row in cells:
            yield [entry["id"], *(row.get(name) for name in COLUMNS[1:])]
