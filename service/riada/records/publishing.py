"""What a request says to have its fits put on the map, and what its result keeps for that."""

from typing import Annotated, TypeVar

from pydantic import Field

from riada.core.errors import AnalysisError
from riada.core.schema import Schema, absent
from riada.records.hashing import record_hash
from riada.records.sites import Site

Request = TypeVar("Request", bound=Schema)


class Publishable(Schema):
    # It changes no result, so it is in no cache key and in no job's stored request.
    publish: bool = Field(
        False,
        strict=True,
        exclude=True,
        description="Store and adopt a fit for each stored station: for all of them, or none.",
    )


class Origin(Schema):
    """The data of a site. It is published only to a stored station that still has them."""

    station_id: str = Field(description="The site's `station_id`, or else its `id`.")
    record_hash: str = Field(description="The same for equal records, whatever their cautions.")

    @classmethod
    def of(cls, site: Site) -> "Origin":
        digest = record_hash(site.resolved_record())
        return cls(station_id=site.station_id or site.label, record_hash=digest)


SiteOrigin = Annotated[
    Origin | None, Field(exclude_if=absent, description="Which data these were, for publishing.")
]


def asks_to_publish(request: Schema) -> bool:
    return isinstance(request, Publishable) and request.publish


def unpublished(request: Request) -> Request:
    return request.model_copy(update={"publish": False}) if asks_to_publish(request) else request


def refuse_to_publish(request: Publishable) -> None:
    """Where there is no store."""
    if request.publish:
        message = "Publishing needs the store. Use the service, or `riada import --publish`."
        raise AnalysisError("needs_service", message, "publish")
