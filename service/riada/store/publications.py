"""Stored publications: which batches and regions were put on the map, and when."""

import json
from typing import Literal

from pydantic import Field
from sqlalchemy import Connection, Engine, func, select

from riada.analyses.schema import Schema
from riada.store.documents import Moment, now
from riada.store.errors import NotFoundError
from riada.store.tables import adoptions, publications

_LOCK = int.from_bytes(b"publish")


class LeftOut(Schema):
    id: str | None = Field(description="The site's id; null if it has no usable one.")
    code: str = Field(description="Such as `station_not_found` or `record_changed`.")
    message: str = Field(description="Why the map does not show this site's result.")


class PublicationSummary(Schema):
    id: str = Field(description="That of the batch job or the regional fit that was published.")
    kind: Literal["batch", "regional_fit"] = Field(description="What was published.")
    distribution: str = Field(description="The family of its first fit, or `average`.")
    method: str = Field(description="The estimator of its first fit, or the region's method.")
    fitted: int = Field(description="How many stations got a fit.")
    not_fitted: int = Field(description="How many are shown as not fitted, with the reason.")
    published_at: Moment = Field(description="When it was last published.")
    withdrawn_at: Moment | None = Field(description="Null while it stands.")


class Publication(PublicationSummary):
    left_out: list[LeftOut] = Field(description="Sites that changed nothing on the map.")


def take_turn(connection: Connection) -> None:
    """One publication or withdrawal at a time. SQLite has only one writer anyway."""
    if connection.dialect.name != "sqlite":
        connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))


class Publications:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def get(self, identifier: str) -> Publication:
        query = select(publications).filter_by(id=identifier if identifier.isalnum() else "")
        with self.engine.connect() as connection:
            if (row := connection.execute(query).mappings().first()) is None:
                raise NotFoundError("publication", identifier)
        return Publication.model_validate({**row, "left_out": json.loads(row["left_out"])})

    def page(self, limit: int, offset: int) -> tuple[list[PublicationSummary], int]:
        columns = publications.c
        query = select(*(columns[name] for name in PublicationSummary.model_fields))
        query = query.order_by(columns.published_at.desc(), columns.id).limit(limit).offset(offset)
        with self.engine.connect() as connection:
            total = connection.scalar(select(func.count()).select_from(publications)) or 0
            rows = connection.execute(query).mappings()
            return [PublicationSummary.model_validate(dict(row)) for row in rows], total

    def withdraw(self, identifier: str) -> Publication:
        """Its stations show what they would without it. Its fits stay."""
        self.get(identifier)
        standing = publications.update().filter_by(id=identifier, withdrawn_at=None)
        with self.engine.begin() as connection:
            take_turn(connection)
            connection.execute(standing.values(withdrawn_at=now()))
            connection.execute(adoptions.delete().filter_by(publication_id=identifier))
        return self.get(identifier)
