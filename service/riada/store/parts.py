"""The parts of jobs: who has taken which, and what each gave.

To take a part only keeps others from doing it too. If two do, the first to store it counts.
"""

import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import nullcontext
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Engine, Select, func, select

from riada.analyses.base import Output, Plan
from riada.analyses.batch.repeats import written_out
from riada.analyses.jobs import UNFINISHED
from riada.store.errors import NotFoundError
from riada.store.heartbeats import live_workers
from riada.store.holdings import Holdings, grow, measure_job
from riada.store.release import this_release
from riada.store.tables import job_documents, job_parts, jobs

# No live worker has this id, so only the job's leader takes such a part.
_LEFT_TO_LEADER = ""


class Stage(NamedTuple):
    """The parts that a job has now, as in the `Plan` that they came from."""

    job_id: str
    shared: str
    numbers: range
    reach: float


class Taker(NamedTuple):
    worker_id: str
    leads: bool


class Standing(NamedTuple):
    """`free` counts, up to a limit, the parts that may be taken."""

    done: bool
    free: int


def unfinished(identifier: str) -> ColumnElement[bool]:
    return (jobs.c.id == identifier) & jobs.c.status.in_(UNFINISHED)


def add_parts(connection: Connection, identifier: str, inputs: Iterable[str], first: int) -> int:
    """One at a time, so that they are not held together. Gives the number after the last."""
    end = first
    for end, text in enumerate(inputs, start=first + 1):
        part = {"job_id": identifier, "number": end - 1, "input": text}
        connection.execute(job_parts.insert(), part)
    return end


def _part(identifier: str, number: int) -> ColumnElement[bool]:
    return (job_parts.c.job_id == identifier) & (job_parts.c.number == number)


def _to_do(identifier: str) -> ColumnElement[bool]:
    return (job_parts.c.job_id == identifier) & job_parts.c.output.is_(None)


class Parts:
    """A job's row is always locked before several of its parts, so no two changes deadlock."""

    def __init__(self, engine: Engine, holdings: Holdings) -> None:
        self.engine = engine
        self._holdings = holdings
        # Now, since an upgrade may replace the files of a worker that still runs.
        self._release = this_release()
        # SQLite has one writer at a time, and one that finds it busy oversleeps.
        self._in_turn = threading.Lock() if engine.dialect.name == "sqlite" else nullcontext()

    def stage(self, identifier: str) -> Stage:
        shared = func.coalesce(job_documents.c.stage, job_documents.c.request)
        query = select(shared, jobs.c.first_part, jobs.c.part_count, jobs.c.reach).where(
            jobs.c.id == identifier, job_documents.c.id == jobs.c.id
        )
        with self.engine.connect() as connection:
            if (row := connection.execute(query).first()) is None:
                raise NotFoundError("job", identifier)
        return Stage(identifier, row[0], range(row.first_part, row.part_count), row.reach)

    def make_own(self, identifier: str) -> None:
        """What another release planned is dropped, and the job starts again from its request."""
        foreign = unfinished(identifier) & jobs.c.planned_by.is_distinct_from(self._release)
        # Past the old numbers, so that nothing late of the old stage finds a place.
        counts = dict.fromkeys(("first_part", "part_count", "parts_done"), jobs.c.part_count + 1)
        start = {"planned_by": self._release, "progress": 0, "reach": 0, "failed_sites": 0}
        with self.engine.begin() as connection:
            if connection.execute(jobs.update().where(foreign).values(**counts, **start)).rowcount:
                connection.execute(job_parts.delete().filter_by(job_id=identifier))
                connection.execute(job_documents.update().filter_by(id=identifier), {"stage": None})
                measure_job(connection, identifier)

    def count_to_do(self, identifier: str) -> int:
        with self.engine.connect() as connection:
            return connection.scalar(select(func.count()).where(_to_do(identifier))) or 0

    def standing(self, stage: Stage, taker: Taker, most: int) -> Standing | None:
        """None once the job has ended, or is another release's."""
        free = select(func.count()).select_from(self._free(stage, taker).limit(most).subquery())
        query = select(jobs.c.parts_done >= stage.numbers.stop, free.scalar_subquery())
        query = query.where(unfinished(stage.job_id), jobs.c.planned_by == self._release)
        with self.engine.connect() as connection:
            row = connection.execute(query).first()
        return None if row is None else Standing(*row)

    def take(self, stage: Stage, taker: Taker) -> tuple[int, str] | None:
        """The number and the input of the first free part."""
        first = self._free(stage, taker).limit(1).with_for_update(skip_locked=True)
        taking = job_parts.update().where(
            _to_do(stage.job_id), job_parts.c.number == first.correlate(None).scalar_subquery()
        )
        taking = taking.values(worker_id=taker.worker_id)
        taking = taking.returning(job_parts.c.number, job_parts.c.input)
        with self._in_turn, self.engine.begin() as connection:
            row = connection.execute(taking).first()
        return None if row is None else (row.number, row.input)

    def leave_to_leader(self, identifier: str, worker_id: str, but: Collection[int] = ()) -> None:
        """Gives up the parts that this worker has taken and not done."""
        own = job_parts.update().where(
            _to_do(identifier), job_parts.c.worker_id == worker_id, job_parts.c.number.not_in(but)
        )
        with self.engine.begin() as connection:
            connection.execute(select(jobs.c.id).filter_by(id=identifier).with_for_update())
            connection.execute(own.values(worker_id=_LEFT_TO_LEADER))

    def save(self, identifier: str, number: int, output: Output) -> None:
        job = jobs.update().where(unfinished(identifier))
        part = job_parts.update().where(_to_do(identifier), job_parts.c.number == number)
        left = jobs.c.part_count - jobs.c.parts_done
        counts = {
            "parts_done": jobs.c.parts_done + 1,
            "failed_sites": jobs.c.failed_sites + output.failed_sites,
            "progress": jobs.c.progress + (jobs.c.reach - jobs.c.progress) / left,
        }
        with self._in_turn, self.engine.begin() as connection:
            if not connection.execute(job.values(attempts=1)).rowcount:
                return
            given = select(func.length(job_parts.c.input)).where(_part(identifier, number))
            growth = len(output.text) - (connection.scalar(given) or 0)
            if connection.execute(part, {"input": None, "output": output.text}).rowcount:
                connection.execute(job.values(counts))
                self._holdings.require_room_for_job(connection, identifier)
                grow(connection, identifier, growth)

    def report(self, stage: Stage, progress: float) -> None:
        """For work that nobody shares, and that is stored only at its end."""
        with self.engine.begin() as connection:
            connection.execute(jobs.update().where(self._at(stage)).values(progress=progress))

    def outputs(self, identifier: str) -> Iterator[str]:
        """Of a batch: texts with a line for every site, in the order asked."""
        query = select(jobs.c.first_part, jobs.c.part_count).filter_by(id=identifier)
        with self.engine.connect() as connection:
            numbers = range(*connection.execute(query).one())
        return written_out(self.outputs_among(identifier, numbers))

    def outputs_among(self, identifier: str, numbers: range) -> Iterator[str]:
        """As they are stored. A query each, so a slow reader holds no connection."""
        for number in numbers:
            query = select(job_parts.c.output).where(_part(identifier, number))
            with self.engine.connect() as connection:
                text = connection.scalar(query)
            if text is None:
                raise NotFoundError("result of a job", identifier)
            yield text

    def replace(self, stage: Stage, plan: Plan) -> None:
        """Numbers go on from those of `stage`, so a late output of its parts finds no place."""
        identifier, first = stage.job_id, stage.numbers.stop
        change = {"first_part": first, "progress": plan.start, "reach": plan.reach, "attempts": 1}
        with self.engine.begin() as connection:
            if not connection.execute(jobs.update().where(self._at(stage)).values(change)).rowcount:
                return
            connection.execute(job_parts.delete().filter_by(job_id=identifier))
            end = add_parts(connection, identifier, plan.parts, first)
            connection.execute(jobs.update().filter_by(id=identifier), {"part_count": end})
            shared = job_documents.update().filter_by(id=identifier)
            connection.execute(shared, {"stage": plan.shared})
            measure_job(connection, identifier)

    def _free(self, stage: Stage, taker: Taker) -> Select[tuple[int]]:
        """Only the leader takes the part of a dead worker, which may be what killed it."""
        free: ColumnElement[bool] = job_parts.c.worker_id.is_(None)
        if taker.leads:
            # Its own beat may have lapsed too, in an outage.
            of_another = job_parts.c.worker_id != taker.worker_id
            free |= of_another & job_parts.c.worker_id.not_in(live_workers(self.engine))
        own = _to_do(stage.job_id) & (job_parts.c.number < stage.numbers.stop)
        return select(job_parts.c.number).where(own, free).order_by(job_parts.c.number)

    @staticmethod
    def _at(stage: Stage) -> ColumnElement[bool]:
        return unfinished(stage.job_id) & (jobs.c.part_count == stage.numbers.stop)
