"""Entity tags, and the conditions that name them (RFC 9110, section 13)."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header

from riada.core.keys import text_hash

ETAG = {"ETag": {"description": "For If-Match.", "schema": {"type": "string"}}}


def _names(header: str, document: str | None) -> bool:
    # A proxy that compresses marks tags as weak. Ours is a hash of the content all the same.
    tags = {tag.strip().removeprefix("W/").strip('"') for tag in header.split(",")}
    return document is not None and bool(tags & {"*", text_hash(document)})


@dataclass
class _Conditions:
    if_match: Annotated[
        str | None, Header(description="Go ahead only if the ETag is still this.")
    ] = None
    if_none_match: Annotated[
        str | None, Header(description="Go ahead only if the ETag is not this; `*`: only if new.")
    ] = None

    def is_stale(self, document: str | None) -> bool:
        return self.if_match is not None and not _names(self.if_match, document)

    def is_known(self, document: str | None) -> bool:
        return self.if_none_match is not None and _names(self.if_none_match, document)

    def hold(self, document: str | None) -> bool:
        return not (self.is_stale(document) or self.is_known(document))


Conditions = Annotated[_Conditions, Depends()]
