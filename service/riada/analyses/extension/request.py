"""What an extension is asked for with."""

from typing import Annotated

from pydantic import Field

from riada.records.station import RecordSource


class IndexGauge(RecordSource):
    """The long record of a neighbour that the same storms flood. Its unit may be another."""


class ExtensionRequest(RecordSource):
    """A short record of annual maxima, and the neighbour to extend it from."""

    index: Annotated[
        IndexGauge, Field(description="The neighbour, with a `record` or a `station_id`.")
    ]
