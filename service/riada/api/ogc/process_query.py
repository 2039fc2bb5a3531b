"""The query parameters of the lists of processes and of jobs."""

from typing import Annotated, Any, Literal

from fastapi import Request
from pydantic import BeforeValidator, Field

from riada.analyses.jobs import Kind, Status
from riada.analyses.registry import ANALYSES
from riada.api.ogc.links import Document, page_links
from riada.api.ogc.query import DEFAULT_LIMIT, Items, Plain
from riada.store.jobs import Filter

_MOST_LISTED = 1000


def _split(texts: Any) -> Any:
    return [part for text in texts for part in text.split(",")]


_COMMAS = BeforeValidator(_split)
_Seconds = Annotated[int, Field(ge=0, le=2**31 - 1)]


class Paged(Plain):
    limit: int = Field(
        DEFAULT_LIMIT, ge=1, description=f"More than {_MOST_LISTED} gives that many."
    )
    offset: int = Field(0, ge=0, le=2**31 - 1, description="How many to skip.")

    @property
    def size(self) -> int:
        return min(self.limit, _MOST_LISTED)

    def links(self, request: Request, path: str, matched: int) -> list[Document]:
        return page_links(request, path, self.offset, self.size, matched)


class JobQuery(Paged):
    type: Annotated[list[Literal["process"]], _COMMAS] = Field(
        [], description="Every job is that of a process."
    )
    kinds: Annotated[list[Kind], _COMMAS] = Field(
        [], alias="processID", description="Jobs of any of these. Repeat it, or use commas."
    )
    status: Annotated[list[Status], _COMMAS] = Field(
        [], description="Jobs that stand in any of these ways. Repeat it, or use commas."
    )
    datetime: str | None = Field(
        None, description="When it was created: a moment, a day, or `A/B` with `..` for no end."
    )
    least_seconds: _Seconds | None = Field(
        None, alias="minDuration", description="Jobs that have run for at least so many seconds."
    )
    most_seconds: _Seconds | None = Field(
        None, alias="maxDuration", description="Jobs that have run for at most so many seconds."
    )

    def filter(self) -> Filter:
        created = Items(datetime=self.datetime).selection()
        seconds = self.least_seconds, self.most_seconds
        kinds = self.kinds or [*ANALYSES]
        return Filter(kinds, self.status, created.since, created.until, *seconds)
