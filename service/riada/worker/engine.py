"""DBOS Transact: the queues, who leads and helps each job, and recovery. Only this imports it."""

import logging
import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Protocol

from dbos import (
    DBOS,
    DBOSClient,
    DBOSPortableJSONSerializer,
    EnqueueOptions,
    WorkflowSerializationFormat,
)
from dbos import error as dbos_errors
from sqlalchemy import Connection, Engine, ExceptionContext, event, exc

from riada.store.disk import is_full_disk
from riada.worker.pool import SPARE_PROCESSES

_log = logging.getLogger(__name__)

_NAME = "riada"
_QUEUE, _WORKFLOW = "jobs-by-caller", "job"
_HELP_QUEUE, _HELP_WORKFLOW = "help", "help"
# Not the release's version: a change would strand the jobs that wait through an upgrade.
_VERSION = "1"
_POLL_SECONDS = 0.25
_STOP_SECONDS = 3
_ENDED = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]


class Interrupted(BaseException):
    """Leaves a job to another worker. DBOS would record an `Exception` as its outcome."""


class Steps(Protocol):
    def step(self) -> bool:
        """False after the last. The next is taken only if the job is still this worker's."""

    def close(self) -> None: ...


StepsOf = Callable[[str], Steps]


def _options(queue: str, partition: str, workflow: str, identifier: str) -> EnqueueOptions:
    return {
        "workflow_name": workflow,
        "queue_name": queue,
        "queue_partition_key": partition,
        "workflow_id": identifier,
        "app_version": _VERSION,
        "serialization_type": WorkflowSerializationFormat.PORTABLE,
    }


def _as_lost_connection(context: ExceptionContext) -> exc.OperationalError | None:
    """DBOS waits for a lost connection, where it would take a full SQLite for a job's end."""
    if not is_full_disk(error := context.original_exception):
        return None
    return exc.OperationalError(context.statement, None, error, connection_invalidated=True)


class Queue:
    def __init__(self, engine: Engine) -> None:
        DBOS.migrate(engine.url.render_as_string(hide_password=False))
        event.listen(engine, "handle_error", _as_lost_connection)
        self._engine = engine
        self._working = False
        self._client = DBOSClient(
            system_database_engine=engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=_NAME,
            retry_connection_errors=False,
        )

    def enqueue(self, connection: Connection, job_id: str, caller: str) -> None:
        """In the caller's transaction."""
        options = _options(_QUEUE, caller, _WORKFLOW, job_id)
        self._client.enqueue_in_transaction(connection, options, job_id)

    def invite(self, job_id: str, stage: int, places: Iterable[int]) -> None:
        """A worker takes one place at most. To offer the same place again does nothing."""
        with self._engine.begin() as connection:
            for place in places:
                options = _options(_HELP_QUEUE, job_id, _HELP_WORKFLOW, f"{job_id}-{stage}-{place}")
                self._client.enqueue_in_transaction(connection, options, job_id)

    def wake(self, queue: str = _QUEUE) -> None:
        """If this process works on the queue, have it look now."""
        if self._working:
            DBOS.wake_queue(queue)

    def work(self, worker_id: str, at_once: int, lead: StepsOf, assist: StepsOf) -> None:
        """Start, in other threads, to lead `at_once` jobs of each caller, and to help others."""
        self._define(_WORKFLOW, lead, _QUEUE)
        in_all = at_once * (1 + SPARE_PROCESSES)
        self._register(_QUEUE, worker_concurrency=in_all, partition_worker_concurrency=at_once)
        self._define(_HELP_WORKFLOW, assist, _HELP_QUEUE)
        # Twice as many, since it may also keep a place at each job that it leads.
        self._register(_HELP_QUEUE, worker_concurrency=2 * at_once, partition_worker_concurrency=1)
        DBOS(
            config={
                "name": _NAME,
                "system_database_url": self._engine.url.render_as_string(hide_password=False),
                "system_database_engine": self._engine,
                "application_version": _VERSION,
                "executor_id": worker_id,
                "serializer": DBOSPortableJSONSerializer(),
                "enable_otlp": False,
                "use_listen_notify": False,
                # It has nothing to listen for, but a stop waits for the end of its sleep.
                "notification_listener_polling_interval_sec": 0.05,
                "run_migrations": False,
                "log_level": "WARNING",
            }
        )
        DBOS.launch()
        self._working = True

    def _define(self, workflow: str, steps_of: StepsOf, queue: str) -> None:
        # DBOS would count orderly restarts as attempts too, so the job's own row counts them.
        def take_turn(job_id: str) -> None:
            steps = steps_of(job_id)
            try:
                while DBOS.run_step({"name": "step"}, steps.step):
                    pass
            except dbos_errors.DBOSWorkflowConflictIDError:
                # DBOS would keep this thread, and so the process, until the new owner has finished.
                _log.warning("Job lost to another worker", extra={"job_id": job_id})
                raise Interrupted from None
            finally:
                steps.close()
            # This job's place is free a moment after it returns.
            threading.Timer(0.02, self.wake, [queue]).start()

        DBOS.workflow(name=workflow, max_recovery_attempts=None)(take_turn)

    def _register(self, queue: str, **limits: Any) -> None:
        self._client.register_queue(
            queue, polling_interval_sec=_POLL_SECONDS, on_conflict="always_update", **limits
        )

    def stop_working(self) -> None:
        self._working = False
        # In an outage it would wait 10 s for each of its threads.
        stopping = threading.Thread(
            target=partial(DBOS.destroy, destroy_registry=True), daemon=True
        )
        stopping.start()
        stopping.join(_STOP_SECONDS)

    def owners(self) -> set[str]:
        """The workers, dead or alive, that lead a job or help with one."""
        held = self._client.list_workflows(status="PENDING", load_input=False, load_output=False)
        return {workflow.executor_id for workflow in held if workflow.executor_id}

    def take_back(self, worker_ids: set[str]) -> None:
        DBOS.recover_workflows(sorted(worker_ids))
        self.wake()

    def ended(self) -> list[str]:
        """Some of the jobs, and places to help with them, that no worker will take again."""
        ended = self._client.list_workflows(
            status=_ENDED, limit=200, load_input=False, load_output=False
        )
        return [workflow.workflow_id for workflow in ended]

    def forget(self, job_ids: list[str]) -> None:
        self._client.delete_workflows(job_ids)
