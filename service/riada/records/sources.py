"""Fills in requests that name stored stations or fits."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ValidationError

from riada.core.errors import AnalysisError, attempt
from riada.core.faults import faults_of
from riada.core.schema import held_spellings
from riada.core.wording import Text
from riada.records.station import RecordSource, Station
from riada.settings import Limits, limits

Collection = Literal["stations", "fits", "regional_fits"]
#: The JSON text of those of the ids that a collection has.
Lookup = Callable[[Collection, Iterable[str]], Mapping[str, str]]

Source = TypeVar("Source", bound=RecordSource)
Request = TypeVar("Request", bound=BaseModel)
Stored = TypeVar("Stored", bound=BaseModel)


def lookup_in(collections: Mapping[str, Mapping[str, Any]]) -> Lookup:
    """Among documents that are at hand, as JSON has them."""

    def lookup(collection: Collection, ids: Iterable[str]) -> dict[str, str]:
        documents = collections.get(collection, {})
        held = held_spellings(ids, documents)
        return {key: json.dumps(documents[form]) for key, form in held.items()}

    return lookup


def with_records(request: Request, lookup: Lookup) -> Request:
    """With the record of each stored station that it names: itself, in a field, or in a list."""
    if isinstance(request, RecordSource):
        [request] = _with_records([request], lookup, "station_id")
    changes: dict[str, Any] = {}
    for name, own in request:
        if isinstance(own, RecordSource):
            [changes[name]] = _with_records([own], lookup, f"{name}.station_id")
        elif own and isinstance(own, list) and isinstance(own[0], RecordSource):
            changes[name] = _with_records(own, lookup, f"{name}.{{}}.station_id")
    return request.model_copy(update=changes)


def _with_records(sources: Sequence[Source], lookup: Lookup, field: str) -> list[Source]:
    """`field` is a station_id's path, with {} for its index."""
    wanted = {n: s.station_id for n, s in enumerate(sources) if s.station_id and s.record is None}
    found = lookup("stations", wanted.values()) if wanted else {}
    filled = list(sources)
    for index, station_id in wanted.items():
        path = field.format(index)
        if station_id not in found:
            message = f"There is no station with the id {station_id!r}. "
            message += Text("See /v1/stations.", plain="It may have been deleted.")
            raise AnalysisError("station_not_found", message, path)
        station = read_stored(Station, found[station_id], path, limits())
        if fault := attempt(station.record.require_past):  # An earlier release let it in.
            message = (
                f"Station {station_id!r}" + Text(f", {fault.field}: ", plain=": ") + fault.message
            )
            raise AnalysisError(fault.code, message, path)
        filled[index] = sources[index].with_station(station)
    return filled


def read_stored(
    kind: type[Stored], document: str, field: str, under: Limits | None = None
) -> Stored:
    """A station that is to be analysed anew is `under` today's limits, as if it had been sent."""
    try:
        return kind.model_validate_json(document, context=under)
    except ValidationError as error:
        fault = faults_of(error.errors(), None)[0]
        raise AnalysisError(fault.code, fault.text, field) from None
