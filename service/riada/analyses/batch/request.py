"""What a batch is asked for with."""

import json
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from riada.analyses.batch.repeats import Likeness, likeness_of
from riada.analyses.fit.request import FitOptions
from riada.core.limits import at_most
from riada.core.schema import refuse_unless
from riada.core.wording import say
from riada.records.publishing import Publishable
from riada.records.sites import Site


class PackedSite(NamedTuple):
    """A site as JSON text, which takes a tenth of the memory of its objects."""

    station_id: str | None
    text: str
    likeness: Likeness


def _packed(site: dict[str, Any] | Site) -> PackedSite:
    fields = site.model_dump(mode="json") if isinstance(site, Site) else site
    named = fields.get("station_id")
    is_id = isinstance(named, str) and named.isprintable()
    return PackedSite(
        named if is_id else None, json.dumps(fields, default=str), likeness_of(fields)
    )


if TYPE_CHECKING:
    UncheckedSite = PackedSite
else:
    # Any object is let in, and is checked as a Site when its turn comes.
    UncheckedSite = Annotated[
        dict[str, Any] | Site, Field(union_mode="left_to_right"), AfterValidator(_packed)
    ]


class BatchOptions(FitOptions):
    plotting_positions: bool = Field(
        False,
        strict=True,
        description="Whether each fit is to list them. They are most of its size.",
    )


class BatchRequest(Publishable, BatchOptions):
    """A fit request with `sites` in place of `record`."""

    sites: Annotated[
        list[UncheckedSite], Field(min_length=1), at_most("max_batch_sites", "sites")
    ] = Field(description="Each is checked when its turn comes, so a bad one fails alone.")

    @model_validator(mode="after")
    def _no_shared_area(self) -> Self:
        refuse_unless(not self.area_km2, "area_km2", say("Give each site its own {#area_km2}."))
        return self
