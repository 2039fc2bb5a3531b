"""Accepts jobs. A worker, here or elsewhere, runs them."""

import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from riada.analyses.base import Order, Plan
from riada.analyses.jobs import IMPORT, Job, JobRequest, in_request
from riada.analyses.registry import ANALYSES
from riada.application.analysis_work import AnalysisWork
from riada.application.importing import ImportWork, Upload
from riada.application.publishing import will_publish
from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.core.wording import Text
from riada.records.publishing import unpublished
from riada.records.sources import Lookup
from riada.settings import Settings
from riada.store.errors import RepeatedError
from riada.store.idempotency import Once, claim, first_answer
from riada.store.job_files import pieces_of
from riada.store.jobs import Terms
from riada.store.store import Store
from riada.store.titles import request_title
from riada.worker.engine import Queue
from riada.worker.errors import BusyError
from riada.worker.work import Work


def work_of(store: Store, job_id: str, kind: str) -> Work:
    if kind == IMPORT:
        return ImportWork(store, job_id)
    return AnalysisWork(store, job_id, ANALYSES[kind])


class Jobs:
    """A job, its data and its place in the queue are committed together."""

    def __init__(self, store: Store, queue: Queue, settings: Settings) -> None:
        self._store = store
        self._queue = queue
        self._most = settings.max_unfinished_jobs
        self._most_each = settings.max_unfinished_jobs_per_caller

    def accept(
        self, asked: JobRequest, caller: Caller, *, raw: bool = False, once: Once | None = None
    ) -> Job:
        if job := self.earlier(once):
            return job
        self._require_room(caller)
        kind, request = asked.root["kind"], asked.root["request"]
        copies = partial(ANALYSES[kind].copies, unpublished(request))
        try:
            terms = Terms(
                caller,
                will_publish(self._store, request, caller),
                raw,
                request_title(request, self._store.lookup),
            )
            return self._add(kind, copies, terms, once)
        except AnalysisError as error:
            raise in_request(error) from None

    def accept_order(self, order: Order, caller: Caller, once: Once | None = None) -> Job:
        self._require_room(caller)
        return self._add(order.kind, order.copies, Terms(caller, title=order.title), once)

    def accept_import(self, upload: Upload, caller: Caller, once: Once | None) -> Job:
        self._require_room(caller)
        with upload.packed() as paths:
            files = map(pieces_of, paths)
            return self._add(IMPORT, lambda _: iter([upload.copy()]), Terms(caller), once, files)

    def first_answer(self, once: Once | None) -> Job | str | None:
        """The job that this request has made already, as it stands now, or its direct answer."""
        if (first := first_answer(self._store.engine, once)) is None:
            return None
        return self._store.jobs.get(first.job_id) if first.job_id else first.document

    def earlier(self, once: Once | None) -> Job | None:
        return first if isinstance(first := self.first_answer(once), Job) else None

    def dismiss(self, identifier: str, caller: Caller) -> Job:
        return self._store.jobs.dismiss(identifier, caller)

    def _require_room(self, caller: Caller) -> None:
        held = self._store.jobs.unfinished_by_caller()
        own, total = held.setdefault(caller.name, 0), sum(held.values())
        if self._most_each is not None and own >= self._most_each:
            whose, setting = f"{own:,} of your", "RIADA_MAX_UNFINISHED_JOBS_PER_CALLER"
        # An accepted job cannot give up its place, so a caller's equal share may go past the limit.
        elif total >= self._most and own >= self._most / len(held):
            whose, setting = f"{total:,}", "RIADA_MAX_UNFINISHED_JOBS"
        else:
            return
        cause = f"{whose} jobs are unfinished" + Text(f" ({setting}).", plain=".")
        raise BusyError(cause + " Try again when some have ended.")

    def _add(
        self,
        kind: str,
        copying: Callable[[Lookup], Iterator[str]],
        terms: Terms,
        once: Once | None,
        files: Iterable[Iterable[bytes]] | None = None,
    ) -> Job:
        store, identifier = self._store, uuid.uuid4().hex
        try:
            with store.engine.begin() as connection:
                claim(connection, once, identifier)
                # On this connection: many requests that each waited for a second would starve.
                copies = copying(partial(store.lookup, connection=connection))
                # It has no parts until the worker that leads it plans them.
                start = Plan(next(copies), [], reach=0)
                files = files or [(f"{copy}\n".encode() for copy in copies)]
                job = store.jobs.add(connection, identifier, kind, start, terms, files)
                self._queue.enqueue(connection, job.id, terms.caller.name)
        except RepeatedError:
            if (earlier := self.earlier(once)) is None:
                raise
            return earlier
        self._queue.wake()
        return job
