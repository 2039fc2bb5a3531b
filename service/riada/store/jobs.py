"""Stored jobs. Every change can be repeated, or made by two workers at once, without harm."""

from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, RowMapping, func, select

from riada.analyses.analysis import Output
from riada.analyses.faults import Fault
from riada.analyses.jobs import UNFINISHED, Job, Status
from riada.store.documents import as_utc, now
from riada.store.errors import NotFoundError
from riada.store.tables import job_documents, job_parts, jobs


def _job(row: RowMapping) -> Job:
    # Joining the parts is work too.
    most = 0.99 if row["status"] in UNFINISHED else 1
    moments = ("created_at", "started_at", "finished_at")
    return Job(
        id=row["id"],
        kind=row["kind"],
        status=row["status"],
        progress=min(row["parts_done"] / row["part_count"], most),
        failed_sites=row["failed_sites"] if row["kind"] == "batch" else None,
        error=row["error"] and Fault.model_validate_json(row["error"]),
        **{name: row[name] and as_utc(row[name]) for name in moments},
    )


def _unfinished(identifier: str) -> ColumnElement[bool]:
    return (jobs.c.id == identifier) & jobs.c.status.in_(UNFINISHED)


def _part(identifier: str, number: int) -> ColumnElement[bool]:
    return (job_parts.c.job_id == identifier) & (job_parts.c.number == number)


class Jobs:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def add(
        self, connection: Connection, identifier: str, kind: str, request: str, parts: Iterable[str]
    ) -> Job:
        """In the caller's transaction. `parts` are their inputs, and are not held together."""
        count = 0
        for count, text in enumerate(parts, start=1):
            part = {"job_id": identifier, "number": count - 1, "input": text}
            connection.execute(job_parts.insert(), part)
        connection.execute(job_documents.insert(), {"id": identifier, "request": request})
        row = {"id": identifier, "kind": kind, "status": "accepted", "created_at": now()}
        counters = {"part_count": count, "parts_done": 0, "failed_sites": 0, "attempts": 0}
        connection.execute(jobs.insert(), row | counters)
        return _job(connection.execute(select(jobs).filter_by(id=identifier)).mappings().one())

    def get(self, identifier: str) -> Job:
        query = select(jobs).filter_by(id=identifier if identifier.isalnum() else "")
        with self.engine.connect() as connection:
            if (row := connection.execute(query).mappings().first()) is None:
                raise NotFoundError("job", identifier)
        return _job(row)

    def page(self, limit: int, offset: int, **equal: str | None) -> tuple[list[Job], int]:
        filters = [jobs.c[name] == value for name, value in equal.items() if value is not None]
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

    def unfinished_among(self, identifiers: list[str]) -> list[str]:
        query = select(jobs.c.id).where(jobs.c.id.in_(identifiers), jobs.c.status.in_(UNFINISHED))
        with self.engine.connect() as connection:
            return list(connection.scalars(query))

    def request(self, identifier: str) -> str | None:
        """None once the job is dismissed, as are its result and its parts."""
        return self._text(job_documents.c.request, job_documents.c.id == identifier)

    def result(self, identifier: str) -> str | None:
        return self._text(job_documents.c.result, job_documents.c.id == identifier)

    def input(self, identifier: str, number: int) -> str | None:
        """None once the part is done."""
        return self._text(job_parts.c.input, _part(identifier, number))

    def outputs(self, identifier: str) -> Iterator[str]:
        """In order. A query each, so that a slow reader holds no connection."""
        for number in range(self._scalar(jobs.c.part_count, jobs.c.id == identifier)):
            if (text := self._text(job_parts.c.output, _part(identifier, number))) is None:
                raise NotFoundError("result of a job", identifier)
            yield text

    def parts_to_do(self, identifier: str) -> list[int]:
        query = select(job_parts.c.number).filter_by(job_id=identifier, output=None)
        with self.engine.connect() as connection:
            return list(connection.scalars(query.order_by(job_parts.c.number)))

    def attempts(self, identifier: str) -> int:
        return int(self._scalar(jobs.c.attempts, jobs.c.id == identifier))

    def begin_attempt(self, identifier: str) -> None:
        started_at = func.coalesce(jobs.c.started_at, now())
        change = {"status": "running", "started_at": started_at, "attempts": jobs.c.attempts + 1}
        with self.engine.begin() as connection:
            connection.execute(jobs.update().where(_unfinished(identifier)).values(change))

    def forget_attempts(self, identifier: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(jobs.update().where(_unfinished(identifier)).values(attempts=0))

    def save_part(self, identifier: str, number: int, output: Output) -> None:
        job = jobs.update().where(_unfinished(identifier))
        part = job_parts.update().where(_part(identifier, number), job_parts.c.output.is_(None))
        with self.engine.begin() as connection:
            # The job's row is always locked before its parts, so no two changes deadlock.
            if not connection.execute(job.values(attempts=1)).rowcount:
                return
            if connection.execute(part, {"input": None, "output": output.text}).rowcount:
                failed = jobs.c.failed_sites + output.failed_sites
                connection.execute(
                    job.values(parts_done=jobs.c.parts_done + 1, failed_sites=failed)
                )

    def succeed(self, identifier: str, result: str | None) -> None:
        """With no `result`, the outputs of the parts are kept in its place."""
        with self.engine.begin() as connection:
            if self._end(connection, _unfinished(identifier), "successful") and result is not None:
                keep = job_documents.update().where(job_documents.c.id == identifier)
                connection.execute(keep, {"result": result})
                connection.execute(job_parts.delete().filter_by(job_id=identifier))

    def fail(self, identifier: str, fault: Fault) -> None:
        with self.engine.begin() as connection:
            if self._end(connection, _unfinished(identifier), "failed", fault.model_dump_json()):
                connection.execute(job_parts.delete().filter_by(job_id=identifier))

    def dismiss(self, identifier: str) -> Job:
        """End it if it has not ended, and discard its data."""
        self.get(identifier)
        with self.engine.begin() as connection:
            self._end(connection, jobs.c.id == identifier, "dismissed")
            connection.execute(job_parts.delete().filter_by(job_id=identifier))
            connection.execute(job_documents.delete().filter_by(id=identifier))
        return self.get(identifier)

    @staticmethod
    def _end(
        connection: Connection, which: ColumnElement[bool], status: Status, error: str | None = None
    ) -> bool:
        finished_at = func.coalesce(jobs.c.finished_at, now())
        end = jobs.update().where(which).values(status=status, error=error, finished_at=finished_at)
        return connection.execute(end).rowcount > 0

    def _text(self, column: ColumnElement[Any], which: ColumnElement[bool]) -> str | None:
        text: str | None = self._scalar(column, which)
        return text

    def _scalar(self, column: ColumnElement[Any], which: ColumnElement[bool]) -> Any:
        with self.engine.connect() as connection:
            return connection.scalar(select(column).where(which))
