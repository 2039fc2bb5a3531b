"""A command's files as a request: one that they hold, the stations that they hold, or both."""

import argparse
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from riada.analyses.base import Analysis
from riada.analyses.registry import ANALYSES
from riada.cli.choosing import (
    chosen_stations,
    named_id,
    require_floods_for_flags,
    short_and_index,
    sources_in,
    stations_named,
)
from riada.cli.errors import CommandError
from riada.cli.files import content_of, json_of, read_with, reading_of, refuse_idle_flags
from riada.cli.flags import WithFlags, as_flags
from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.formats.findings import beyond_cautions
from riada.formats.options import ReadOptions
from riada.formats.read import File, Imported, joined, read_station_list
from riada.formats.report import FileNotice
from riada.formats.source import Content, head_of
from riada.formats.together import read_together
from riada.python_values.records import site_of, source_of
from riada.python_values.series import USUAL_DAYS, each_once, read_for
from riada.records.station import Station

_DATA = {"record", "sites"}
_NO_OPTIONS = {*_DATA, "name", "station_id"}
_OF_A_STATION = {*_NO_OPTIONS, "area_km2"}


@dataclass
class Inputs:
    #: The files' names, for messages.
    source: str
    #: The options of a JSON request, if one was given, and the flows.
    request: dict[str, Any] = field(default_factory=dict)
    #: Only the stations that are used.
    imported: Imported | None = None


def json_in(content: Content) -> dict[str, Any]:
    """Empty unless it is a JSON object."""
    try:
        document = json_of(content) if b"{" in head_of(content, 1000) else None
    except AnalysisError:
        return {}
    return document if isinstance(document, dict) else {}


def contents_of(options: argparse.Namespace) -> dict[str, Content]:
    return {name: content_of(name) for name in dict.fromkeys(options.files)}


def read_inputs(
    analysis: Analysis[Any, Any],
    contents: dict[str, Content],
    options: argparse.Namespace,
    with_flags: WithFlags,
) -> Inputs:
    """The `station_id`s of a request are looked for in the other files."""
    documents = {name: json_in(content) for name, content in contents.items()}
    requests = [name for name, own in documents.items() if is_request(analysis, own)]
    if requests[1:]:
        raise CommandError(f"{listed(requests)} are requests. Give one at a time.")
    request = documents[requests[0]] if requests else {}
    inputs = Inputs(listed([*contents]), request)
    data = {name: content for name, content in contents.items() if name not in requests}
    if not data:
        if options.station and "sites" in request:
            raise CommandError(f"--station picks from a file of stations, not from {requests[0]}.")
        refuse_idle_flags(inputs.source, options)
        return inputs
    if request.get("record") or not all(map(named_id, _sources(request))):
        raise CommandError(f"{requests[0]} holds its own flows, so leave out {listed([*data])}.")
    if options.kind == "volumes" and "durations" not in request:
        return _of_each_duration(analysis, inputs, data, options)
    imported = _read(data, with_flags(request, options), options)
    unused = [name for name in data if _options_in(documents[name])]
    warnings = [*map(_options_not_used, unused), *imported.warnings]
    stations, inputs.request = _filled(analysis, imported.stations, request, data, options)
    require_floods_for_flags(stations, options)
    inputs.imported = imported.model_copy(update={"stations": stations, "warnings": warnings})
    return inputs


def _read(
    data: dict[str, Content], request: dict[str, Any], options: argparse.Namespace
) -> Imported:
    def reader(files: list[File], reading: ReadOptions, peaks: File | None) -> Imported:
        return read_for(options.kind, request, partial(read_together, files, peaks=peaks), reading)

    return _with_list(read_with(reader, data, options), options)


def _filled(
    analysis: Analysis[Any, Any],
    stations: list[Station],
    request: dict[str, Any],
    data: dict[str, Content],
    options: argparse.Namespace,
) -> tuple[list[Station], dict[str, Any]]:
    """The stations that are used, and the request with their records."""
    source = listed([*data])
    if options.kind == "extension":
        short, long = used = short_and_index(stations, request, data, options)
        return used, _source(short, request) | {"index": _source(long, request.get("index") or {})}
    if options.kind == "volumes":
        if options.station or options.days:
            raise CommandError(
                "The request names its durations, so leave out --station and --days."
            )
        asked = sources_in(request, "durations")
        used = stations_named([named_id(own) or "" for own in asked], stations, source)
        return used, request | {"durations": [*map(_source, used, asked)]}
    used = chosen_stations(analysis, stations, request, source, options)
    if "sites" not in analysis.request.model_fields:
        return used, _source(used[0], request)
    asked = sources_in(request, "sites") or [{}] * len(used)
    return used, request | {"sites": [*map(_site, used, asked)]}


def _of_each_duration(
    analysis: Analysis[Any, Any],
    inputs: Inputs,
    data: dict[str, Content],
    options: argparse.Namespace,
) -> Inputs:
    if options.duration_days:
        raise CommandError("--duration-days: Give the durations with --days, such as 1,3,7.")
    if options.peaks_threshold is not None:
        raise CommandError(
            "--peaks-threshold: Each duration needs its own threshold, so give --peaks-per-year."
        )
    durations, findings = [], []
    for days in options.days or USUAL_DAYS:
        imported = _read(data, {}, argparse.Namespace(**vars(options) | {"duration_days": days}))
        used = chosen_stations(analysis, imported.stations, {}, listed([*data]), options)
        require_floods_for_flags(used, options)
        imported = imported.model_copy(update={"stations": used})
        durations.append({"days": days} | source_of(used[0]))
        findings += beyond_cautions(imported)
    imported = imported.model_copy(update={"warnings": each_once(findings)})
    return Inputs(inputs.source, inputs.request | {"durations": durations}, imported)


def _with_list(imported: Imported, options: argparse.Namespace) -> Imported:
    if not (name := options.station_list):
        return imported
    try:
        return joined(imported, read_station_list(content_of(name), reading_of(options)))
    except AnalysisError as error:
        raise CommandError(f"{name}: {as_flags(error.message)}") from None


def is_request(analysis: Analysis[Any, Any], document: dict[str, Any]) -> bool:
    """As opposed to data. A result, or another analysis's request, is read for its records."""
    keys, known = document.keys(), analysis.request.model_fields.keys()
    if "engine_version" in keys or "quantiles" in keys or keys & _DATA - known:
        return False
    if keys & _DATA and not keys <= known and _options_in(document):
        return False
    by_id = "station_id" in keys and "record" not in keys and keys <= known
    # A station has an area too, beside fields that no request has.
    no_options = _NO_OPTIONS if keys <= known else _OF_A_STATION
    return bool(
        keys & known - no_options or by_id or any(map(named_id, sources_in(document, "sites")))
    )


def _options_in(document: dict[str, Any]) -> bool:
    """Whether it is a request of any analysis, and says more than its data."""
    fields = (analysis.request.model_fields.keys() for analysis in ANALYSES.values())
    return bool(document.keys() - _OF_A_STATION) and any(document.keys() <= own for own in fields)


def _options_not_used(name: str) -> FileNotice:
    message = f"{name} is a request for another analysis. Its flows are used, but not its options."
    return FileNotice(code="options_not_used", message=message)


def _without_ids(source: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in source.items() if name not in ("station_id", "record")}


def _sources(request: dict[str, Any]) -> list[Any]:
    """Its parts that hold a record, or name a station."""
    index = [request["index"]] if "index" in request else []
    return [*sources_in(request, "sites"), *sources_in(request, "durations"), *index]


def _source(station: Station, asked: dict[str, Any]) -> dict[str, Any]:
    return source_of(station) | _without_ids(asked)


def _site(station: Station, asked: dict[str, Any]) -> dict[str, Any]:
    site = site_of(station) | _without_ids(asked)
    if isinstance(site["descriptors"], dict):
        site["descriptors"] = station.all_descriptors() | site["descriptors"]
    return site
