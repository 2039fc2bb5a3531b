"""A command's files as a request: one that they hold, the stations that they hold, or both."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from riada.analyses.base import Analysis
from riada.analyses.registry import ANALYSES
from riada.cli.choosing import chosen_stations, named_id, require_floods_for_flags, sources_in
from riada.cli.errors import CommandError
from riada.cli.files import content_of, json_of, read_with, reading_of, tell_understood
from riada.cli.flags import WithFlags
from riada.cli.places import flagged_places
from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.formats.findings import beyond_cautions
from riada.formats.options import ReadOptions
from riada.formats.read import File, Imported, joined, read_station_list
from riada.formats.report import FileNotice, file_notice
from riada.formats.source import Content, head_of
from riada.formats.together import read_together
from riada.python_values.places import linked_past
from riada.python_values.records import area_of, site_of, source_of
from riada.python_values.requests import Asked, source_fields, takes_area, unused_specification
from riada.python_values.series import Reader, read_for
from riada.records.station import Station

#: Makes a command's request from files that hold records.
Ask = Callable[["Inputs"], Asked]

_DATA = {"record", "sites"}
_NO_OPTIONS = {*_DATA, "name", "station_id"}
_OF_A_STATION = {*_NO_OPTIONS, "area_km2"}


class Inputs:
    """The `station_id`s of a request are looked for in the other files."""

    def __init__(
        self,
        analysis: Analysis[Any, Any],
        contents: dict[str, Content],
        options: argparse.Namespace,
        with_flags: WithFlags,
    ) -> None:
        self.analysis, self.contents, self.options = analysis, contents, options
        self._with_flags = with_flags
        self.documents = {name: json_in(content) for name, content in contents.items()}
        requests = [name for name, own in self.documents.items() if _is_request(analysis, own)]
        if requests[1:]:
            raise CommandError(f"{listed(requests)} are requests. Give one at a time.")
        self.request = self.documents[requests[0]] if requests else {}
        self.data = {name: own for name, own in contents.items() if name not in requests}
        #: The files' names, for messages.
        self.source = listed([*contents]) or "options"
        #: What a fault names in place of a field that was read from the files.
        self.origins = dict.fromkeys({"record", *source_fields(analysis)}, self.source)
        #: The stations that are used, and their warnings.
        self.used: Imported | None = None
        #: The `downstream` of each station of the files that is not used.
        self.unused_links: dict[str, str | None] = {}
        fields = ("sites", *source_fields(analysis))
        sources = [own for field in fields for own in sources_in(self.request, field)]
        if self.data and (self.request.get("record") or not all(map(named_id, sources))):
            raise CommandError(
                f"{requests[0]} holds its own flows, so leave out {listed([*self.data])}."
            )

    def with_flags(self, request: dict[str, Any]) -> dict[str, Any]:
        return self._with_flags(request, self.options)

    def read(self, how: Callable[[Reader, ReadOptions], Imported] | None = None) -> Imported:
        """All their stations, by default as the request needs them."""
        chosen = how or partial(read_for, self.analysis, self.with_flags(self.request))

        def reader(files: list[File], reading: ReadOptions, peaks: File | None) -> Imported:
            return chosen(partial(read_together, files, peaks=peaks), reading)

        imported = _with_list(read_with(reader, self.data, self.options), self.options)
        tell_understood([imported], self.options)
        unused = [name for name in self.data if _options_in(self.documents[name])]
        notices = [file_notice("options_not_used", file=name) for name in unused]
        return imported.model_copy(update={"warnings": notices + imported.warnings})

    def use(self, imported: Imported, stations: list[Station] | None = None) -> Imported:
        """By default those that the flags or the request choose."""
        if stations is None:
            source = listed([*self.data])
            stations = chosen_stations(
                self.analysis, imported.stations, self.request, source, self.options
            )
        require_floods_for_flags(stations, self.options)
        ids = {station.id for station in stations}
        others = {own.id: own.downstream for own in imported.stations if own.id not in ids}
        self.unused_links = imported.links_without_records | others
        self.used = imported.model_copy(update={"stations": stations})
        return self.used


def with_places(inputs: Inputs, asked: Asked) -> Asked:
    """With those of --places, and with links that run on through all that is not used."""
    findings, request, unused = [*asked.findings], asked.document, inputs.unused_links
    places = flagged_places(inputs.options, findings)
    if "ungauged" not in inputs.analysis.request.model_fields:
        unused = unused | {place["id"]: place.get("downstream") for place in places}
    elif places and isinstance(others := request.get("ungauged", []), list):
        request = request | {"ungauged": others + places}
        inputs.origins["ungauged"] = inputs.options.places
    elif getattr(inputs.options, "layer", None) and not request.get("ungauged"):
        raise CommandError("--layer holds the places, and there are none. Give --places FILE.")
    return asked._replace(document=linked_past(request, unused), findings=findings)


def ask_of_stations(inputs: Inputs) -> Asked:
    """They are the request's `sites`, or else its one `record`."""
    used, request = inputs.use(inputs.read()), inputs.request
    if "sites" not in inputs.analysis.request.model_fields:
        return ask_of_one(inputs, request, used.stations[0], beyond_cautions(used))
    asked = sources_in(request, "sites") or [{}] * len(used.stations)
    request = inputs.with_flags(request | {"sites": [*map(_site, used.stations, asked)]})
    return Asked(
        request, beyond_cautions(used) + unused_specification(inputs.analysis, used, request)
    )


def ask_of_one(
    inputs: Inputs, request: dict[str, Any], station: Station, findings: list[FileNotice]
) -> Asked:
    request = inputs.with_flags(with_station(station, request))
    area = area_of(station) if takes_area(inputs.analysis, request) else {}
    return Asked(area | request, findings)


def json_in(content: Content) -> dict[str, Any]:
    """Empty unless it is a JSON object."""
    try:
        document = json_of(content) if b"{" in head_of(content, 1000) else None
    except AnalysisError:
        return {}
    return document if isinstance(document, dict) else {}


def _with_list(imported: Imported, options: argparse.Namespace) -> Imported:
    if not (name := options.station_list):
        return imported
    try:
        return joined(imported, read_station_list(content_of(name), reading_of(options)))
    except AnalysisError as error:
        raise CommandError(f"{name}: " + error.message) from None


def _is_request(analysis: Analysis[Any, Any], document: dict[str, Any]) -> bool:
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


def _without_ids(source: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in source.items() if name not in ("station_id", "record")}


def with_station(station: Station, asked: dict[str, Any]) -> dict[str, Any]:
    return source_of(station) | _without_ids(asked)


def _site(station: Station, asked: dict[str, Any]) -> dict[str, Any]:
    site = site_of(station) | _without_ids(asked)
    if isinstance(site["descriptors"], dict):
        site["descriptors"] = station.all_descriptors() | site["descriptors"]
    return site
