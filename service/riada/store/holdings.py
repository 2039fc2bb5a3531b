"""Who holds each stored result, how much room it takes, and whether it may ever be deleted.

Sizes are in characters of JSON, which are nearly all one byte each.
"""

from contextlib import suppress
from datetime import timedelta
from functools import cached_property
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, Connection, Engine, Table, exists, func, or_, select

from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.core.moments import as_utc
from riada.core.schema import Schema
from riada.core.wording import Text
from riada.store.database import OUTAGES
from riada.store.documents import now
from riada.store.tables import (
    adoptions,
    holdings,
    job_documents,
    job_files,
    job_parts,
    jobs,
    publications,
    register,
)

# So that answers from the cache seldom write.
_RENEWED_AFTER = timedelta(minutes=1)


class Holding(Schema):
    id: str = Field(description="DELETE /v1/{collection}/{id} frees its room.")
    collection: str = Field(description="`fits`, `regional-fits` or `jobs`.")
    bytes: int = Field(description="About the room that it takes.")


def _is_published(identifier: ColumnElement[Any]) -> ColumnElement[bool]:
    """Now or ever. What was adopted or approved counts too, and so does a station's latest fit."""
    own, later = adoptions.c, adoptions.alias("later").c
    overtaken = exists().where(
        later.station_id == own.station_id,
        later.life == own.life,
        later.sequence > own.sequence,
        ~later.marked,
        later.ended_at.is_(None),
    )
    shown = exists().where(own.fit_id == identifier, own.marked | ~overtaken)
    named = (exists().where(name == identifier) for name in (publications.c.id, register.c.id))
    return or_(shown, *named)


def is_free(identifier: ColumnElement[Any]) -> ColumnElement[bool]:
    """It is not published, nor the prior of anything that is."""
    user = holdings.alias("user_of_prior")
    needed = exists().where(user.c.prior_id == identifier, _is_published(user.c.id))
    return ~_is_published(identifier) & ~needed


def prior_in(request: Any) -> str | None:
    """The stored region that a request or a fit's options name, as JSON has them."""
    named: str | None = (request.get("prior") or {}).get("regional_fit_id")
    return named and named[:32]


def hold(
    connection: Connection, table: Table, identifier: str, holder: str, size: int, prior: str | None
) -> None:
    """A job's time starts only at its end."""
    row = {"id": identifier, "kind": table.name, "holder": holder, "size": size}
    since = None if table is jobs else now()
    connection.execute(holdings.insert(), row | {"since": since, "prior_id": prior})


def renew(connection: Connection, identifier: str) -> None:
    connection.execute(holdings.update().filter_by(id=identifier).values(since=now()))


def note_asking(engine: Engine, identifier: str, caller: Caller) -> None:
    """Its time starts anew. It passes to a write key, so no trial can delete what that uses."""
    own = (holdings.c.id == identifier) & holdings.c.since.is_not(None)
    # A database that takes no writes still answers from the cache.
    with suppress(*OUTAGES), engine.begin() as connection:
        if (row := connection.execute(select(holdings).where(own)).first()) is None:
            return
        holder = row.holder if caller.trial else caller.name
        if holder != row.holder or now() - as_utc(row.since) > _RENEWED_AFTER:
            change = {"since": now()} | ({} if caller.trial else {"holder": holder})
            connection.execute(holdings.update().where(own).values(change))


def release(connection: Connection, identifier: str) -> None:
    """The row of a published job stays, since it keeps the prior of its fits."""
    stays = (holdings.c.kind == jobs.name) & _is_published(holdings.c.id)
    connection.execute(holdings.delete().where(holdings.c.id == identifier, ~stays))


def is_own(connection: Connection, identifier: str, holder: str) -> bool:
    """And free to be deleted."""
    own = exists().where(holdings.c.id == identifier, _counts_for(holder))
    return bool(connection.scalar(select(own)))


def grow(connection: Connection, identifier: str, by: int) -> None:
    connection.execute(holdings.update().filter_by(id=identifier).values(size=holdings.c.size + by))


def measure_job(connection: Connection, identifier: str) -> None:
    """While its parts have no outputs."""
    texts = [job_documents.c[name] for name in ("request", "result", "stage")]
    rows = ((job_parts.c.input, job_parts.c.job_id), (job_files.c.content, job_files.c.job_id))
    lengths = [
        *(select(func.length(text)).where(job_documents.c.id == identifier) for text in texts),
        *(select(func.sum(func.length(text))).where(job == identifier) for text, job in rows),
    ]
    size = sum(func.coalesce(length.scalar_subquery(), 0) for length in lengths)
    connection.execute(holdings.update().filter_by(id=identifier).values(size=size))


class Room:
    """What a caller's quota leaves for new work."""

    def __init__(self, connection: Connection, holder: str, quota: int | None) -> None:
        self._connection, self._holder, self._quota = connection, holder, quota
        self.taken = 0

    @cached_property
    def _held(self) -> int:
        """With what is published, which takes ten times as long to leave out."""
        return _size(self._connection, holdings.c.holder == self._holder)

    @cached_property
    def _used(self) -> int:
        return _size(self._connection, _counts_for(self._holder))

    def take(self, size: int) -> None:
        self.taken += size
        if self._quota is None:
            return
        if self._held + self.taken >= self._quota and self._used + self.taken >= self._quota:
            message = (
                f"There is no room for this. Your unpublished results and jobs take {self._used:,} "
                f"of the {self._quota:,} bytes that a caller may hold"
                + Text(
                    " (RIADA_QUOTA_BYTES). GET /v1/storage lists the largest: DELETE",
                    plain=". Delete",
                )
                + " those you no longer need, or ask for less at once."
            )
            raise AnalysisError("quota_exceeded", message, "")

    def counted(self, text: str) -> str:
        self.take(len(text))
        return text


class Holdings:
    def __init__(self, engine: Engine, quota: int | None) -> None:
        self.engine = engine
        self.quota = quota

    def room(self, connection: Connection, holder: str) -> Room:
        return Room(connection, holder, self.quota)

    def require_room(self, holder: str) -> None:
        if self.quota is not None:
            with self.engine.connect() as connection:
                self.room(connection, holder).take(0)

    def require_room_for_job(self, connection: Connection, identifier: str) -> None:
        if self.quota is None:
            return
        if holder := connection.scalar(select(holdings.c.holder).filter_by(id=identifier)):
            self.room(connection, holder).take(0)

    def used(self, holder: str) -> int:
        with self.engine.connect() as connection:
            return _size(connection, _counts_for(holder))

    def largest(self, holder: str, count: int) -> list[Holding]:
        query = select(holdings).where(_counts_for(holder))
        query = query.order_by(holdings.c.size.desc(), holdings.c.id).limit(count)
        with self.engine.connect() as connection:
            return [
                Holding(id=row.id, collection=row.kind.replace("_", "-"), bytes=row.size)
                for row in connection.execute(query)
            ]


def _counts_for(holder: str) -> ColumnElement[bool]:
    return (holdings.c.holder == holder) & is_free(holdings.c.id)


def _size(connection: Connection, which: ColumnElement[bool]) -> int:
    return int(connection.scalar(select(func.sum(holdings.c.size)).where(which)) or 0)
