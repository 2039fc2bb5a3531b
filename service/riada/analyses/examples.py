"""The three rivers of Francés (1995)."""

from functools import cache
from importlib.resources import files
from typing import Any

from pydantic import TypeAdapter

from riada.analyses.station import Station


@cache
def example_stations() -> dict[str, Station]:
    text = files("riada.analyses").joinpath("example_stations.json").read_bytes()
    return {station.id: station for station in TypeAdapter(list[Station]).validate_json(text)}


def example_record(station_id: str) -> dict[str, Any]:
    """As JSON, for the examples in the API's documentation."""
    return example_stations()[station_id].record.model_dump(mode="json")
