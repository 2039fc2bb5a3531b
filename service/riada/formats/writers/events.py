"""How rare some flows are, as a table and as a layer."""

from collections.abc import Iterator
from typing import Any

from riada.analyses.fit.events import Event, Events
from riada.formats.writers.features import feature
from riada.formats.writers.spreadsheet import csv_lines

_PLACE = ("longitude", "latitude")


def events_csv(events: Events) -> str:
    rows = ([*_flat(event).values()] for event in events.results)
    return "".join(csv_lines([[*Event.model_fields, "error_code"], *rows]))


def event_features(events: Events) -> Iterator[dict[str, Any]]:
    """They are numbered, since a station may come twice."""
    for number, event in enumerate(events.results, start=1):
        values = _flat(event)
        yield feature({"id": number} | {name: values.pop(name) for name in _PLACE}, values)


def _flat(event: Event) -> dict[str, Any]:
    error = event.error
    return dict(event) | {"error": error and error.message, "error_code": error and error.code}
