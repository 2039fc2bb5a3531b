"""The three rivers of Francés (1995)."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from riada.records.station import Station


def example_documents() -> dict[str, dict[str, Any]]:
    """As JSON has them. They are not checked, so low limits cannot stop an import."""
    text = files("riada.records").joinpath("example_stations.json").read_bytes()
    return {station["id"]: station for station in json.loads(text)}


@cache
def example_stations() -> dict[str, Station]:
    return {key: Station.model_validate(station) for key, station in example_documents().items()}


def example_record(station_id: str) -> dict[str, Any]:
    record: dict[str, Any] = example_documents()[station_id]["record"]
    return record
