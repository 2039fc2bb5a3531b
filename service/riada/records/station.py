"""A gauging station and its record."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.fields import Downstream
from riada.core.notices import Notice
from riada.core.schema import Identifier, Label, Note, Positive, Printed, Schema, optional
from riada.core.units import factor
from riada.core.wording import say
from riada.records.choice import Choice
from riada.records.choice_notices import choice_notices
from riada.records.descriptors import BasinDescriptors
from riada.records.record import Record
from riada.records.water_year import WaterYear

MOST_ATTRIBUTES = 50


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


_Attributes = Annotated[
    dict[Annotated[Label, Field(min_length=1)], Annotated[Note, BeforeValidator(_as_text)]],
    Field(max_length=MOST_ATTRIBUTES),
]


class StationFields(Schema):
    """A station to store under the id in the URL."""

    id: Identifier | None = Field(
        None, description="It may be left out. If given, it must be the URL's."
    )
    name: Label | None = Field(
        None, description="The river and the gauge, for maps, plots and reports."
    )
    longitude: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = Field(
        None, description="WGS 84 degrees east. Give both coordinates, or neither."
    )
    latitude: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = Field(
        None, description="WGS 84 degrees north. Give both coordinates, or neither."
    )
    area_km2: Positive | None = Field(
        None, description="The area of the basin, in km². Regions may use it as a descriptor."
    )
    descriptors: BasinDescriptors = Field(
        {}, description="Basin descriptors, such as mean rainfall. One of -999 is missing."
    )
    downstream: Downstream = None
    attributes: _Attributes = Field(
        {},
        description="Other facts, such as `river`, as text. Maps show them; no fit uses them.",
    )
    note: Annotated[str, Field(max_length=2000)] | None = Field(
        None, description="Free text, such as the source of the data."
    )
    water_year: WaterYear | None = optional(
        "Its record's `water_year`, which may be given here too."
    )
    record: Record = Field(description="Its floods, and what is known of its history.")

    @model_validator(mode="after")
    def _placed_or_not(self) -> Self:
        if (self.longitude is None) != (self.latitude is None):
            lacking = "longitude" if self.longitude is None else "latitude"
            raise AnalysisError("missing_field", "Give both coordinates, or neither.", lacking)
        return self

    def whole_record(self) -> Record:
        """With the water year that was given beside it."""
        if self.water_year in (None, self.record.water_year):
            return self.record
        return self.record.model_copy(update={"water_year": self.water_year})


class Station(StationFields, Printed):
    """A gauge with its record, which requests can name by `station_id`."""

    id: Identifier = Field(description="Your own text; leading zeros are kept.")

    def model_post_init(self, context: Any, /) -> None:
        """However it was made, the record has the water year, and the station repeats it."""
        record = self.whole_record()
        vars(self).update(record=record, water_year=record.water_year)

    def all_descriptors(self) -> dict[str, float]:
        return descriptors_of(vars(self))


def descriptors_of(station: dict[str, Any]) -> dict[str, float]:
    """Of a station's fields. Its place and its area count as descriptors."""
    placed = {name: station.get(name) for name in ("longitude", "latitude", "area_km2")}
    given: dict[str, float] = station.get("descriptors", {})
    return {name: own for name, own in placed.items() if own is not None} | given


def with_facts(station: dict[str, Any], facts: dict[str, Any]) -> dict[str, Any]:
    """Both are a station's fields. What `facts` is silent on stays."""
    said = {name: value for name, value in facts.items() if value is not None and name != "id"}
    for name in ("descriptors", "attributes"):
        if said.get(name):
            said[name] = station.get(name, {}) | said[name]
        else:
            said.pop(name, None)
    return station | said


class RecordSource(Choice):
    """A record, given in the request or by a stored station's id, and what to use of it."""

    record: Record | None = Field(
        None, description="Annual maxima or peaks, with any history. Give this or `station_id`."
    )
    station_id: Identifier | None = Field(
        None, description="A stored station, whose record is used. Give this or `record`."
    )
    name: Label | None = optional(
        "The river and the gauge, for plots and reports. A stored station has its own."
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.record is None and self.station_id is None:
            raise AnalysisError("missing_field", say("Give a record or a {#station_id}."), "record")
        if self.record is not None and self.station_id is not None:
            message = say("Give a record or a {#station_id}, not both.")
            raise AnalysisError("conflicting_fields", message, "station_id")
        if self.record is not None:
            self.record.require_past()
        return self

    def with_station(self, station: Station) -> Self:
        return self.model_copy(update={"record": station.record, "station_id": station.id})

    def resolved_record(self) -> Record:
        if self.record is None:
            message = say(
                "A {#station_id} needs the service and its store. Give the record itself."
            )
            raise AnalysisError("station_not_found", message, "station_id")
        return self.record

    def in_units(self, units: str | None) -> Self:
        """With its record and its options converted. One that names no unit has that already."""
        record = self.resolved_record()
        if not (units and record.units) or units == record.units:
            return self
        own = self.model_copy(update={"record": record.in_units(units)})
        return own.flows_times(factor(record.units, units) or 1)

    def heading(self) -> dict[str, Any]:
        units = self.resolved_record().units
        return {"station_id": self.station_id, "name": self.name, "units": units}

    def used_record(self) -> Record:
        return self.used(self.resolved_record())

    def choice_notices(self) -> list[Notice]:
        return choice_notices(self, self.resolved_record(), self.used_record())
