"""The arguments of a function as the request of its analysis."""

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

from riada.analyses.base import Analysis
from riada.analyses.comparison.request import ComparisonRequest, named_model
from riada.analyses.fit.methods import AVERAGE, fits_a_population
from riada.analyses.registry import ANALYSES
from riada.formats.findings import NOT_AS_SPECIFIED, beyond_cautions
from riada.formats.read import Imported
from riada.formats.report import FileNotice
from riada.formats.together import specified_options
from riada.frequency.distributions import FAMILIES
from riada.python_values.plain import InputError, plain, unless_none
from riada.python_values.reading import READING_OPTIONS, is_readable, read_source
from riada.python_values.records import (
    named_source,
    only_station,
    site_documents,
    source_document,
)
from riada.python_values.series import DAYS_IN_WORDS, USUAL_DAYS, are_days, each_once, peaks_wanted

_READABLE = ("record", "sites", "index")
_DATA = (*_READABLE, "durations")


class Asked(NamedTuple):
    document: dict[str, Any]
    #: What reading its frames and files found, for `with_findings`.
    findings: list[FileNotice]


def analysis_named(kind: str) -> Analysis[Any, Any]:
    if not isinstance(kind, str) or kind not in ANALYSES:
        raise InputError("invalid_value", "kind", f"It must be one of {', '.join(ANALYSES)}.")
    return ANALYSES[kind]


def asked_with(kind: str, request: Mapping[str, Any]) -> Asked:
    """Its records may be in any of their forms, and a path or a frame may have reading options."""
    if not isinstance(request, Mapping):
        raise InputError("invalid_value", "request", "Give a mapping of field to value.")
    request = _with_sources_read(kind, request)
    document = {k: v for k, v in request.items() if k not in _DATA}
    findings: list[FileNotice] = []
    if "record" in request and not (request["record"] is None and "station_id" in request):
        area = takes_area(kind, document)
        document = source_document(request["record"], "record", findings, with_area=area) | document
    if (sites := request.get("sites")) is not None:
        document["sites"] = site_documents(sites, findings)
    if "index" in request:
        document["index"] = _index(request["index"], findings)
    if "durations" in request:
        document["durations"] = _durations(request["durations"], findings)
    if kind == "batch" and isinstance(sites, Imported) and specified_options(sites, document):
        findings.append(NOT_AS_SPECIFIED)
    if kind == "comparison":
        document = with_models_by_population(document)
    return Asked(document, findings)


def takes_area(kind: str, request: Mapping[str, Any]) -> bool:
    """Whether it makes an average of one record, which the basin's area bounds."""
    return kind == "comparison" or (
        kind == "fit" and request.get("distribution", AVERAGE) == AVERAGE
    )


def asked_to_fit(request: Mapping[str, Any]) -> Asked:
    """With what PeakFQ was given beneath the options, if the record was read with that."""
    if not (is_readable(given := request.get("record")) or isinstance(given, Imported)):
        return asked_with("fit", request)
    request = _with_sources_read("fit", request)
    record, options = request.get("record"), {k: v for k, v in request.items() if k != "record"}
    if not isinstance(record, Imported) or not (found := specified_options(record, options)):
        return asked_with("fit", request)
    specified = found.get(only_station(record, "record").id, {})
    document = asked_with("fit", specified | request).document
    return Asked(document, beyond_cautions(record, as_specified="regional_skew" not in options))


def with_models_by_population(request: dict[str, Any]) -> dict[str, Any]:
    """A comparison has no `by_population` of its own, so each of its models gets it."""
    request = dict(request)
    if (asked := request.pop("by_population", None)) in (None, False):
        return request
    usual = (model.distribution for model in ComparisonRequest.model_construct().chosen_models())
    models = request.get("models") or [name for name in usual if fits_a_population(FAMILIES[name])]
    if not isinstance(models, list):
        return request
    named = map(named_model, models)
    apart = [{"by_population": asked} | own if isinstance(own, dict) else own for own in named]
    return request | {"models": apart}


def asked_for_volumes(source: Any, days: Iterable[int] | None, options: Mapping[str, Any]) -> Asked:
    """A series is read once for each of `days`."""
    if not is_readable(source):
        if days is not None or not _are_durations(source):
            message = (
                "Give the series itself, as a Path or a Series indexed by date, since it "
                "is read for each duration. Or give a mapping of days to record, and no days."
            )
            raise InputError("invalid_value", "source", message)
        return asked_with("volumes", {**options, "durations": source})
    reading, request = _apart(options)
    if "duration_days" in reading:
        raise InputError("conflicting_fields", "duration_days", "Give the durations as days.")
    if not are_days(lengths := plain(USUAL_DAYS if days is None else days)):
        raise InputError("invalid_value", "days", f"Give {DAYS_IN_WORDS}, such as [1, 3, 7].")
    records = {
        own: read_source(source, reading | {"duration_days": own}, "volumes", {}) for own in lengths
    }
    return asked_with("volumes", request | {"durations": records})


def _are_durations(source: Any) -> bool:
    if isinstance(source, Mapping):
        return not any(isinstance(own, Real) for own in source.values())
    return isinstance(source, list | tuple) and all(isinstance(own, Mapping) for own in source)


def _apart(request: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its reading options, and the rest."""
    reading = unless_none(**{k: v for k, v in request.items() if k in READING_OPTIONS})
    return reading, {k: v for k, v in request.items() if k not in READING_OPTIONS}


def _with_sources_read(kind: str, request: Mapping[str, Any]) -> dict[str, Any]:
    """With plain options. A frame that needs none for reading stays, and may lose no row."""
    reading, rest = _apart(request)
    sources = {field: rest[field] for field in _READABLE if field in rest}
    if reading and not (sources and all(map(is_readable, sources.values()))):
        message = (
            "This is an option of reading, which goes with a path, a Series or a DataFrame. Give "
            "that in place of what was read, or give the option to riada.read."
        )
        raise InputError("unknown_field", next(iter(reading)), message)
    options: dict[str, Any] = plain({k: v for k, v in rest.items() if k not in _DATA})
    needed = reading or peaks_wanted(kind, options)
    read = {
        field: read_source(source, reading, kind, options)
        for field, source in sources.items()
        if isinstance(source, os.PathLike) or (needed and is_readable(source))
    }
    return rest | options | read


def _index(index: Any, findings: list[FileNotice]) -> dict[str, Any]:
    own: list[FileNotice] = []
    source = named_source(index, "index", own)
    findings += [w.model_copy(update={"message": f"The neighbour: {w.message}"}) for w in own]
    return source


def _durations(durations: Any, findings: list[FileNotice]) -> Any:
    if not _are_durations(durations):
        return plain(durations)
    own: list[FileNotice] = []
    pairs = durations.items() if isinstance(durations, Mapping) else [(None, d) for d in durations]
    documents = [
        unless_none(days=plain(days)) | named_source(source, f"durations.{place}", own)
        for place, (days, source) in enumerate(pairs)
    ]
    findings += each_once(own)
    return documents
