"""Places, in any of their forms, as a request has them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from riada.core.faults import validated
from riada.core.schema import composed
from riada.formats import frames
from riada.formats.opening import Source
from riada.formats.options import PlaceOptions
from riada.formats.places.read import ImportedPlaces, places_in, read_places
from riada.formats.report import FileNotice, Report
from riada.python_values.plain import input_errors, plain, unless_none
from riada.python_values.reading import file_of
from riada.records.links import run_on

#: A path, a DataFrame, what `read_places` gives, or a list of places as in the API.
PlacesLike = Iterable[Any] | os.PathLike[str] | ImportedPlaces

_PREFIX = "The places: "


def imported_places(source: Any, options: Mapping[str, Any]) -> ImportedPlaces:
    with input_errors():
        return read_places(*_to_read(source, options))


def place_documents(places: Any, field: str, findings: list[FileNotice]) -> Any:
    if isinstance(places, str | os.PathLike) or frames.is_frame(places):
        with input_errors(field):
            return documents_in(*_to_read(places, {}), findings)
    if isinstance(places, ImportedPlaces):
        findings += [own.after(_PREFIX) for own in places.warnings]
        places = places.places
    return plain(places)


def documents_in(content: Source, options: PlaceOptions, findings: list[FileNotice]) -> list[Any]:
    report = Report()
    documents = [place.model_dump() for place in places_in(content, options, report)]
    findings += report.notices(prefix=_PREFIX)
    return documents


def _to_read(source: Any, options: Mapping[str, Any]) -> tuple[Source, PlaceOptions]:
    given = plain(unless_none(**options))
    content = frames.as_places(source) if frames.is_frame(source) else file_of(source).content
    return content, validated(PlaceOptions, given)


def linked_past(request: dict[str, Any], unused: Mapping[str, str | None]) -> dict[str, Any]:
    """Its links run on through `unused` stations, each given with its own, to what it does have."""
    lists = {
        field: own
        for field in ("sites", "ungauged")
        if isinstance(own := request.get(field), list) and all(isinstance(e, dict) for e in own)
    }
    used = {composed(str(entry.get("id"))) for own in lists.values() for entry in own}
    onward = {key: link for own, link in unused.items() if (key := composed(own)) not in used}

    def linked(entry: dict[str, Any]) -> dict[str, Any]:
        link = entry.get("downstream")
        return entry | {"downstream": run_on(link, onward)} if isinstance(link, str) else entry

    return request | {field: [*map(linked, own)] for field, own in lists.items() if onward}
