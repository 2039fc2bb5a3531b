"""One worker's turn at one job. It starts from whatever earlier turns have stored."""

import json
import logging
import threading
import time
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

from riada.analyses.analysis import Output
from riada.analyses.definitions import ANALYSES
from riada.analyses.faults import Fault, fault_of
from riada.analyses.jobs import UNFINISHED, in_request
from riada.frequency.errors import AnalysisError
from riada.store.database import OUTAGES
from riada.store.errors import NotFoundError
from riada.store.store import Store
from riada.worker.engine import Interrupted
from riada.worker.errors import AbandonedError, CrashError
from riada.worker.pool import Processes

_log = logging.getLogger(__name__)

#: A job whose worker dies this often, with no part done between, has failed.
MOST_ATTEMPTS = 4
_SUSPECT_AFTER = 2
_CHECK_SECONDS = 0.25
_DRAIN_SECONDS = 3

INTERNAL_ERROR = Fault(
    code="internal_error", field="", message="The service failed. Its log has the cause."
)


def _crashed(what: str) -> Fault:
    message = f"The job kept killing {what}, perhaps for lack of memory. Ask for less at once."
    return Fault(code="job_crashed", field="", message=message)


@dataclass
class Workshop:
    """What the jobs on one worker share."""

    store: Store
    processes: Processes
    stopping: threading.Event = field(default_factory=threading.Event)
    #: Jobs that may have killed a worker run one at a time, so that only the guilty one fails.
    quarantine: threading.Lock = field(default_factory=threading.Lock)


class Run:
    def __init__(self, workshop: Workshop, job_id: str) -> None:
        self._shop = workshop
        self._jobs = workshop.store.jobs
        self._id = job_id
        self._context = {"job_id": job_id}
        self._begun = self._quarantined = self.closed = False
        self._fault: Fault | None = None
        self._drain_until: float | None = None
        self._to_do: deque[int] = deque()
        self._under_way: dict[Future[Output], int] = {}

    def step(self) -> bool:
        """Returns at a stored part or a fault, and with False at the end. Outlasts outages."""
        while True:
            try:
                if self._fault is not None:
                    self._jobs.fail(self._id, self._fault)
                    _log.warning("Job failed: %s", self._fault.code, extra=self._context)
                    return False
                if (outcome := self._advance()) is not None:
                    return outcome
            except OUTAGES as error:
                _log.warning("A job waits for the database: %s", error, extra=self._context)
                if self._shop.stopping.wait(1):
                    raise Interrupted from None
            except Exception as error:
                if self._fault is not None:
                    raise
                # Stored by the next step, so a worker that has lost the job cannot fail it.
                self._fault = self._fault_of(error)
                return True

    def close(self) -> None:
        """Kills the processes that still work on it."""
        self.closed = True
        if self._quarantined:
            self._shop.quarantine.release()

    def _advance(self) -> bool | None:
        """None while there is nothing to report."""
        job = self._jobs.get(self._id)
        if job.status not in UNFINISHED:
            return False
        if self._shop.stopping.is_set():
            self._drain_until = self._drain_until or time.monotonic() + _DRAIN_SECONDS
            if not self._under_way or time.monotonic() > self._drain_until:
                self._hand_over()
        elif not self._begun:
            self._analysis = ANALYSES[job.kind]
            return self._begin()
        else:
            self._fill_processes()
        if not self._under_way:
            self._jobs.succeed(self._id, self._result())
            _log.info("Job ended", extra=self._context)
            return False
        done = wait(self._under_way, _CHECK_SECONDS, FIRST_COMPLETED).done
        for future in done:
            self._jobs.save_part(self._id, self._under_way[future], future.result())
            del self._under_way[future]
        return True if done else None

    def _begin(self) -> bool | None:
        attempts = self._jobs.attempts(self._id)
        if attempts >= MOST_ATTEMPTS:
            self._jobs.fail(self._id, _crashed("its worker"))
            return False
        if attempts >= _SUSPECT_AFTER and not self._quarantined:
            self._quarantined = self._shop.quarantine.acquire(timeout=_CHECK_SECONDS)
            if not self._quarantined:
                return None
        self._shared = self._jobs.request(self._id) or ""
        self._to_do = deque(self._jobs.parts_to_do(self._id))
        self._jobs.begin_attempt(self._id)
        self._begun = True
        _log.info("Job started", extra=self._context | {"parts_to_do": len(self._to_do)})
        return None

    def _fill_processes(self) -> None:
        # One more than there are processes, so that none idles while a part is being stored.
        processes = self._shop.processes
        while self._to_do and len(self._under_way) <= processes.size:
            given = self._jobs.input(self._id, self._to_do[0])
            number = self._to_do.popleft()
            if given is not None:
                compute = self._analysis.compute_part
                future = processes.submit(self._check, compute, self._shared, given)
                self._under_way[future] = number

    def _result(self) -> str | None:
        analysis = self._analysis
        document = analysis.join(self._shared, self._jobs.outputs(self._id))
        if document is None or analysis.kept_in is None:
            return document
        kept, identifier = self._shop.store.results[analysis.kept_in], json.loads(document)["id"]
        kept.add(identifier, analysis.planned(self._shared), document)
        return kept.find(identifier) or document

    def _hand_over(self) -> None:
        if self._begun:
            self._jobs.forget_attempts(self._id)
        _log.info("Job handed over", extra=self._context)
        raise Interrupted

    def _check(self) -> None:
        if self.closed:
            raise AbandonedError

    def _fault_of(self, error: Exception) -> Fault:
        if isinstance(error, AbandonedError):
            raise Interrupted
        if isinstance(error, AnalysisError):
            return fault_of(in_request(error))
        if isinstance(error, CrashError):
            return _crashed("the process that ran it")
        if not isinstance(error, NotFoundError):  # That is a job dismissed at its last moment.
            _log.error("A job met a fault", exc_info=error, extra=self._context)
        return INTERNAL_ERROR
