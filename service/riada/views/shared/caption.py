"""Where and when: what a plot or a report says that its result does not hold."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from pydantic import BaseModel

#: A report lists no more sites than this.
MOST_SITES_LISTED = 1200
_MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip


class OfStation(Protocol):
    @property
    def station_id(self) -> str | None: ...

    @property
    def name(self) -> str | None: ...


class Place(BaseModel):
    """A station without its record."""

    id: str | None = None
    name: str | None = None
    longitude: float | None = None
    latitude: float | None = None
    area_km2: float | None = None
    attributes: dict[str, str] = {}

    @property
    def river(self) -> str | None:
        named = (text for key, text in self.attributes.items() if key.casefold() == "river")
        return next(named, None)

    @property
    def full_name(self) -> str | None:
        """Such as "Vosso at Bulken". Many names hold their river already."""
        river, name = self.river, self.name
        if river and name and river.casefold() not in name.casefold():
            return f"{river} at {name}"
        return name or river

    @property
    def title(self) -> str | None:
        return self.full_name or self.id


@dataclass(frozen=True)
class Caption:
    #: The day on which the result was made.
    date: datetime.date = field(default_factory=datetime.date.today)
    #: The stored stations that it names, by id.
    places: Mapping[str, Place] = field(default_factory=dict)
    job_id: str | None = None

    @property
    def day(self) -> str:
        """In English, whatever the locale."""
        return f"{self.date.day} {_MONTHS[self.date.month - 1]} {self.date.year}"

    def place(self, result: OfStation) -> Place:
        stored = self.places.get(result.station_id or "") or Place(id=result.station_id)
        return stored.model_copy(update={"name": result.name or stored.name})
