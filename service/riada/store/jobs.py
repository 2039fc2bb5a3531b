"""Stored jobs. Every change can be repeated, or made by two workers at once, without harm."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    Engine,
    RowMapping,
    bindparam,
    extract,
    func,
    select,
)

from riada.analyses.base import Output, Plan
from riada.analyses.jobs import UNFINISHED, Job, Status
from riada.callers import ANYONE, Caller
from riada.core.faults import Fault
from riada.core.moments import as_utc
from riada.store.documents import now
from riada.store.errors import ForbiddenError, NotFoundError
from riada.store.holdings import (
    Holdings,
    grow,
    hold,
    is_free,
    measure_job,
    prior_in,
    release,
    renew,
)
from riada.store.job_files import add_files
from riada.store.parts import add_parts, unfinished
from riada.store.release import this_release
from riada.store.tables import job_documents, job_files, job_parts, jobs


class Terms(NamedTuple):
    """Whose job it is, whether it publishes, and whether its OGC execution is `raw`."""

    caller: Caller = ANYONE
    publish: bool = False
    raw: bool = False
    title: str | None = None


class Filter(NamedTuple):
    """Which jobs to list. What is empty lets all through."""

    kinds: Sequence[str] = ()
    statuses: Sequence[Status] = ()
    created_since: datetime | None = None
    created_until: datetime | None = None
    #: From its start to its end, or to now. A job that never started has no duration.
    least_seconds: float | None = None
    most_seconds: float | None = None


_USUAL_TERMS, _ALL = Terms(), Filter()
# Built once, since clients ask for it again and again.
_BY_ID = select(jobs).where(jobs.c.id == bindparam("id"))


def _job(row: RowMapping) -> Job:
    # Joining the parts is work too.
    most = 0.99 if row["status"] in UNFINISHED else 1
    moments = ("created_at", "started_at", "finished_at", "expired_at")
    return Job(
        id=row["id"],
        kind=row["kind"],
        status=row["status"],
        progress=min(round(row["progress"], 9), most),
        failed_sites=row["failed_sites"] if row["kind"] == "batch" else None,
        made_by=row["made_by"],
        title=row["title"],
        error=row["error"] and Fault.model_validate_json(row["error"]),
        **{name: row[name] and as_utc(row[name]) for name in moments},
    )


def _conditions(wanted: Filter, dialect: str) -> list[ColumnElement[bool]]:
    start, end = jobs.c.started_at, func.coalesce(jobs.c.finished_at, now())
    seconds = (
        (func.julianday(end) - func.julianday(start)) * 86_400
        if dialect == "sqlite"
        else extract("epoch", end - start)
    )
    choices = ((jobs.c.kind, wanted.kinds), (jobs.c.status, wanted.statuses))
    ranges = (
        (jobs.c.created_at, wanted.created_since, wanted.created_until),
        (seconds, wanted.least_seconds, wanted.most_seconds),
    )
    return [
        *(column.in_(set(among)) for column, among in choices if among),
        *(amount >= least for amount, least, _ in ranges if least is not None),
        *(amount <= most for amount, _, most in ranges if most is not None),
    ]


class Jobs:
    def __init__(self, engine: Engine, holdings: Holdings) -> None:
        self.engine = engine
        self._holdings = holdings

    def add(
        self,
        connection: Connection,
        identifier: str,
        kind: str,
        plan: Plan,
        terms: Terms = _USUAL_TERMS,
        files: Iterable[Iterable[bytes]] = (),
    ) -> Job:
        """In the caller's transaction."""
        room = self._holdings.room(connection, terms.caller.name)
        room.take(len(plan.shared))
        count = add_parts(connection, identifier, map(room.counted, plan.parts), 0)
        add_files(connection, identifier, files, room.take)
        # The fits of a batch name their prior. All other results hold it.
        prior = prior_in(json.loads(plan.shared).get("request", {})) if kind == "batch" else None
        hold(connection, jobs, identifier, terms.caller.name, room.taken, prior)
        connection.execute(job_documents.insert(), {"id": identifier, "request": plan.shared})
        row: dict[str, Any] = {"id": identifier, "kind": kind, "status": "accepted"}
        row |= {"created_at": now(), "planned_by": this_release()}
        counters = {"part_count": count, "parts_done": 0, "failed_sites": 0, "attempts": 0}
        row |= {"made_by": terms.caller.name, "trial": terms.caller.trial, "reach": plan.reach}
        row |= {"publish": terms.publish, "raw": terms.raw, "title": terms.title}
        connection.execute(jobs.insert(), row | counters)
        return _job(connection.execute(select(jobs).filter_by(id=identifier)).mappings().one())

    def add_ended(
        self, identifier: str, kind: str, shared: str, outputs: Iterable[Output], terms: Terms
    ) -> None:
        """One that was done with no worker, and whose outputs are its result."""
        this, failed, count = jobs.c.id == identifier, 0, 0
        with self.engine.begin() as connection:
            self.add(connection, identifier, kind, Plan(shared, []), terms)
            for count, output in enumerate(outputs, start=1):
                part = {"job_id": identifier, "number": count - 1, "output": output.text}
                connection.execute(job_parts.insert(), part)
                grow(connection, identifier, len(output.text))
                failed += output.failed_sites
            counts = {"failed_sites": failed, "part_count": count, "parts_done": count}
            connection.execute(jobs.update().where(this), counts)
            self._end(connection, this, "successful")

    def get(self, identifier: str) -> Job:
        wanted = {"id": identifier if identifier.isalnum() else ""}
        with self.engine.connect() as connection:
            if (row := connection.execute(_BY_ID, wanted).mappings().first()) is None:
                raise NotFoundError("job", identifier)
        return _job(row)

    def page(self, limit: int, offset: int, wanted: Filter = _ALL) -> tuple[list[Job], int]:
        filters = _conditions(wanted, self.engine.dialect.name)
        query = select(jobs).where(*filters).order_by(jobs.c.sequence.desc())
        with self.engine.connect() as connection:
            total = connection.scalar(select(func.count()).select_from(jobs).where(*filters))
            rows = connection.execute(query.limit(limit).offset(offset)).mappings()
            return [_job(row) for row in rows], total or 0

    def counts(self, statuses: Iterable[Status]) -> dict[str, int]:
        found: dict[str, int] = dict.fromkeys(statuses, 0)
        query = select(jobs.c.status, func.count()).where(jobs.c.status.in_(list(found)))
        with self.engine.connect() as connection:
            return found | {s: n for s, n in connection.execute(query.group_by(jobs.c.status))}

    def unfinished_by_caller(self) -> dict[str | None, int]:
        query = select(jobs.c.made_by, func.count()).where(jobs.c.status.in_(UNFINISHED))
        with self.engine.connect() as connection:
            return {name: n for name, n in connection.execute(query.group_by(jobs.c.made_by))}

    def unfinished_among(self, identifiers: list[str]) -> list[str]:
        query = select(jobs.c.id).where(jobs.c.id.in_(identifiers), jobs.c.status.in_(UNFINISHED))
        with self.engine.connect() as connection:
            return list(connection.scalars(query))

    def request(self, identifier: str) -> str:
        """The first of its copies."""
        if (text := self._document(identifier, "request")) is None:
            raise NotFoundError("job", identifier)
        return text

    def result(self, identifier: str) -> str | None:
        """None once the job is dismissed."""
        return self._document(identifier, "result")

    def terms(self, identifier: str) -> Terms:
        with self.engine.connect() as connection:
            row = connection.execute(_BY_ID, {"id": identifier}).one()
        caller = Caller(row.made_by or ANYONE.name, "analysis" if row.trial else "write")
        return Terms(caller, row.publish, row.raw, row.title)

    def attempts(self, identifier: str) -> int:
        with self.engine.connect() as connection:
            return int(connection.execute(_BY_ID, {"id": identifier}).one().attempts)

    def begin_attempt(self, identifier: str) -> None:
        started_at = func.coalesce(jobs.c.started_at, now())
        change = {"status": "running", "started_at": started_at, "attempts": jobs.c.attempts + 1}
        with self.engine.begin() as connection:
            # Those before it in the queue may have filled the quota.
            if connection.scalar(select(jobs.c.status).filter_by(id=identifier)) == "accepted":
                self._holdings.require_room_for_job(connection, identifier)
            connection.execute(jobs.update().where(unfinished(identifier)).values(change))

    def forget_attempts(self, identifier: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(jobs.update().where(unfinished(identifier)).values(attempts=0))

    def succeed(
        self,
        identifier: str,
        result: str | None,
        also: Callable[[Connection], str | None] | None = None,
    ) -> None:
        """With no `result`, the outputs of the parts are kept in its place.

        `also` is done in the same transaction, unless the job has ended already. It may give the
        result.
        """
        # Another release may have started it again, and so dropped its outputs.
        own = unfinished(identifier) & (jobs.c.planned_by == this_release())
        with self.engine.begin() as connection:
            if not self._end(connection, own, "successful"):
                return
            if also:
                result = also(connection) or result
            if result is not None:
                keep = job_documents.update().where(job_documents.c.id == identifier)
                connection.execute(keep, {"result": result})
                self._discard_work(connection, identifier)

    def fail(self, identifier: str, fault: Fault) -> None:
        with self.engine.begin() as connection:
            if self._end(connection, unfinished(identifier), "failed", fault.model_dump_json()):
                self._discard_work(connection, identifier)

    def dismiss(self, identifier: str, caller: Caller = ANYONE) -> Job:
        """End it if it has not ended, and discard its data.

        A `trial` may only stop its own, or discard its own result unless that is published.
        """
        self.get(identifier)
        which = jobs.c.id == identifier
        if caller.trial:
            # Those of an earlier release have no name.
            unnamed = jobs.c.made_by.is_(None) & jobs.c.trial & jobs.c.status.in_(UNFINISHED)
            own = (jobs.c.made_by == caller.name) & jobs.c.trial & is_free(jobs.c.id)
            which &= own | unnamed
        with self.engine.begin() as connection:
            if not self._discard(connection, identifier, which):
                raise ForbiddenError("dismiss another caller's job, or one that is published")
        return self.get(identifier)

    def expire(self, connection: Connection, identifier: str) -> None:
        """In the caller's transaction."""
        self._discard(connection, identifier, jobs.c.id == identifier)
        connection.execute(jobs.update().filter_by(id=identifier).values(expired_at=now()))

    def _discard(self, connection: Connection, identifier: str, which: ColumnElement[bool]) -> bool:
        if not self._end(connection, which, "dismissed"):
            return False
        connection.execute(job_documents.delete().filter_by(id=identifier))
        self._discard_work(connection, identifier)
        release(connection, identifier)
        return True

    @staticmethod
    def _end(
        connection: Connection, which: ColumnElement[bool], status: Status, error: str | None = None
    ) -> bool:
        finished_at = func.coalesce(jobs.c.finished_at, now())
        end = jobs.update().where(which).values(status=status, error=error, finished_at=finished_at)
        if status == "successful":
            end = end.values(progress=1)
        if ended := connection.scalar(end.returning(jobs.c.id)):
            renew(connection, ended)
        return ended is not None

    @staticmethod
    def _discard_work(connection: Connection, identifier: str) -> None:
        for table in (job_parts, job_files):
            connection.execute(table.delete().filter_by(job_id=identifier))
        staged = (job_documents.c.id == identifier) & job_documents.c.stage.is_not(None)
        connection.execute(job_documents.update().where(staged).values(stage=None))
        measure_job(connection, identifier)

    def _document(self, identifier: str, name: str) -> str | None:
        query = select(job_documents.c[name]).filter_by(id=identifier)
        with self.engine.connect() as connection:
            text: str | None = connection.scalar(query)
        return text
