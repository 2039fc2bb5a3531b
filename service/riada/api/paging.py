"""Paged lists."""

from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query, Request
from pydantic import Field

from riada.core.errors import AnalysisError
from riada.core.schema import Schema

Item = TypeVar("Item")


class Page(Schema, Generic[Item]):
    items: list[Item] = Field(description="At most `limit` of them.")
    total: int = Field(description="How many there are, on all pages together.")
    limit: int = Field(description="The most items that a page holds.")
    offset: int = Field(description="How many items come before this page.")
    next: str | None = Field(description="The URL of the next page; null on the last.")


@dataclass
class _Window:
    request: Request
    limit: Annotated[int, Query(ge=1, le=1000, description="The most items to give.")] = 100
    offset: Annotated[int, Query(ge=0, le=2**31 - 1, description="How many items to skip.")] = 0

    def __post_init__(self) -> None:
        """A filter that is passed over would give a wrong list. Programs add `_` against caches."""
        known = {own.alias for own in self.request.scope["route"].dependant.query_params}
        for name in self.request.query_params.keys() - {"limit", "offset", "_", *known}:
            raise AnalysisError("unknown_field", "This list has no such parameter.", name)

    def page(self, items: list[Item], total: int) -> Page[Item]:
        end = self.offset + self.limit
        following = str(self.request.url.include_query_params(offset=end)) if end < total else None
        return Page(items=items, total=total, limit=self.limit, offset=self.offset, next=following)


Window = Annotated[_Window, Depends()]
