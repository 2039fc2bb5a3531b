"""Accepts jobs. A worker, here or elsewhere, runs them."""

import uuid
from functools import partial

from riada.analyses.definitions import ANALYSES
from riada.analyses.jobs import UNFINISHED, Job, JobRequest, in_request
from riada.frequency.errors import AnalysisError
from riada.store.store import Store
from riada.worker.engine import Queue
from riada.worker.errors import BusyError


class Jobs:
    def __init__(self, store: Store, queue: Queue, most_unfinished: int) -> None:
        self._store = store
        self._queue = queue
        self._most_unfinished = most_unfinished

    def accept(self, asked: JobRequest) -> Job:
        """The job, its data and its place in the queue are committed together."""
        store = self._store
        if sum(store.jobs.counts(UNFINISHED).values()) >= self._most_unfinished:
            raise BusyError(
                f"{self._most_unfinished:,} jobs are unfinished (RIADA_MAX_UNFINISHED_JOBS). "
                "Try again when some have ended."
            )
        with store.engine.begin() as connection:
            # On this connection: many requests that each waited for a second would starve.
            lookup = partial(store.lookup, connection=connection)
            try:
                shared, parts = ANALYSES[asked.kind].plan(asked.request, lookup)
            except AnalysisError as error:
                raise in_request(error) from None
            job = store.jobs.add(connection, uuid.uuid4().hex, asked.kind, shared, parts)
            self._queue.enqueue(connection, job.id)
        self._queue.wake()
        return job
