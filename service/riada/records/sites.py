"""Several records in one request."""

from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import Field, model_validator

from riada.core.fields import Downstream
from riada.core.notices import Notice, notice
from riada.core.phrases import listed, spans
from riada.core.schema import ByName, Identifier, Schema, composed, optional, refuse_unless
from riada.core.units import with_flows
from riada.core.wording import Text
from riada.records.choice import Choice
from riada.records.descriptors import BasinDescriptors
from riada.records.station import RecordSource, Station
from riada.records.upper_limit import BasinArea, UpperLimit
from riada.records.years import YearsToUse


class Site(RecordSource):
    """One of several stations. With a `station_id`, the `id` may be left out."""

    id: Identifier | None = Field(
        None, description="What the answer calls this site. Required with a `record`."
    )
    descriptors: BasinDescriptors = Field(
        {},
        description="Numbers that describe the basin, by name. Added to those of the station, "
        "which include its area and coordinates.",
    )
    area_km2: BasinArea = None
    downstream: Downstream = None
    upper_limit: Annotated[UpperLimit, ByName] | None = optional(
        "The flow that this site can never pass, in place of the request's and of the world's "
        "envelope. For a `hierarchical` region, and for a model that takes one."
    )

    def with_station(self, station: Station) -> Self:
        descriptors = station.all_descriptors() | self.descriptors
        facts = {"descriptors": descriptors, "downstream": self.downstream or station.downstream}
        return super().with_station(station).model_copy(update=facts)

    @model_validator(mode="after")
    def _named(self) -> Self:
        refuse_unless(self.label, "id", "A site with its own record needs an id.", "missing_field")
        return self

    def flows_times(self, times: float) -> Self:
        limit = self.upper_limit and with_flows(self.upper_limit, times, "value", "sd")
        return super().flows_times(times).model_copy(update={"upper_limit": limit})

    def all_descriptors(self) -> dict[str, float]:
        return self.descriptors | ({"area_km2": self.area_km2} if self.area_km2 else {})

    @property
    def label(self) -> str:
        return self.id or self.station_id or ""


def left_out_at(sites: Iterable[Site]) -> list[Notice]:
    """For a result of many sites that has no warnings for each."""
    parts = []
    for site in sites:
        whole = site.resolved_record()
        lost = {*whole.known_years(), *whole.left_out_years()} - {*site.used_record().known_years()}
        parts += [f"{site.label} ({spans(lost) or 'with no year'})"] * bool(lost or whole.left_out)
    return [notice("years_left_out.sites", where=Text(listed(parts)))] if parts else []


class ManySites(Schema):
    sites: list[Site]
    years: YearsToUse = Field(None, description="The years to use at every site, beside its own.")

    def chosen_sites(self) -> list[Site]:
        """Each with its own choice, among the years that were chosen for them all."""
        general = Choice(years=self.years)
        return [
            s.model_copy(update={"years": self.years} | s.choice_over(general)) for s in self.sites
        ]

    @model_validator(mode="after")
    def _distinct_sites(self) -> Self:
        seen: set[tuple[str, str]] = set()
        for index, site in enumerate(self.sites):
            station = composed(site.station_id or site.label)
            keys = {("id", composed(site.label)), ("station", station)}
            message = f"Site {site.label} appears twice, which would count its floods twice."
            refuse_unless(not keys & seen, f"sites.{index}", message, "repeated_site")
            seen |= keys
        return self
