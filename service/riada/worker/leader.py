"""The worker that a job belongs to: it does parts too, calls for help, and ends the job."""

import logging
import time

from riada.analyses.jobs import UNFINISHED
from riada.core.errors import AnalysisError
from riada.core.faults import Fault
from riada.store.errors import NotFoundError
from riada.worker.errors import CrashError
from riada.worker.shift import Shift
from riada.worker.turn import SUSPECT_AFTER, Turn
from riada.worker.workshop import Workshop

_log = logging.getLogger(__name__)

#: A job whose worker, or the process of one part, dies this often in a row has failed.
MOST_ATTEMPTS = 4
_QUARANTINE_SECONDS = 0.25
_ROLL_CALL_SECONDS = 1

INTERNAL_ERROR = Fault(
    code="internal_error", field="", message="The service failed. Its log has the cause."
)


def _crashed(what: str) -> Fault:
    message = f"The job kept killing {what}, perhaps for lack of memory. Ask for less at once."
    return Fault(code="job_crashed", field="", message=message)


class Leader(Turn):
    def __init__(self, workshop: Workshop, job_id: str) -> None:
        super().__init__(workshop, job_id)
        self._begun = self._quarantined = False
        self._invited: set[str] = set()
        self._next_roll_call = 0.0

    def close(self) -> None:
        super().close()
        self._shop.leading.discard(self._id)
        if self._quarantined:
            self._shop.quarantine.release()

    def _advance(self) -> bool | None:
        if not self._begun:
            return self._begin()
        shift = self._present_shift()
        if (standing := shift.standing()) is None:
            return self._end()
        if standing.done:
            shift.go_on()
        else:
            shift.take_parts(standing.free)
            if standing.free and len(shift.stage.numbers) > 1:
                self._call_for_help(shift)
        return shift.store_what_ends() or None

    def _begin(self) -> bool | None:
        job = self._jobs.get(self._id)
        if job.status not in UNFINISHED:
            return False
        attempts = self._jobs.attempts(self._id)
        if attempts >= MOST_ATTEMPTS:
            self._jobs.fail(self._id, _crashed("its worker"))
            return False
        if attempts >= SUSPECT_AFTER and not self._quarantined:
            self._quarantined = self._shop.quarantine.acquire(timeout=_QUARANTINE_SECONDS)
            if not self._quarantined:
                return None
        self._work = self._shop.work_of(self._id, job.kind)
        self._shop.store.parts.make_own(self._id)
        to_do = self._shop.store.parts.count_to_do(self._id)
        self._jobs.begin_attempt(self._id)
        self._shop.leading.add(self._id)
        self._begun = True
        _log.info("Job started", extra=self._context | {"parts_to_do": to_do})
        return None

    def _present_shift(self) -> Shift:
        if self._shift is None or self._shift.gone_on:
            stage = self._shop.store.parts.stage(self._id)
            self._shift = Shift(self._shop, self._work, stage, leading=True)
            self._invited, self._next_roll_call = set(), 0.0
        return self._shift

    def _call_for_help(self, shift: Shift) -> None:
        """A place for each live worker, this one too: the queue cannot keep it from taking one."""
        if time.monotonic() < self._next_roll_call:
            return
        seen = self._invited | self._shop.store.heartbeats.alive()
        if len(seen) > max(len(self._invited), 1):
            places = range(len(self._invited), len(seen))
            self._shop.queue.invite(self._id, shift.stage.numbers.stop, places)
            self._invited = seen
        self._next_roll_call = time.monotonic() + _ROLL_CALL_SECONDS

    def _end(self) -> bool:
        _log.info("Job ended", extra=self._context)
        return False

    def _hand_over(self) -> None:
        if self._begun:
            self._jobs.forget_attempts(self._id)
        _log.info("Job handed over", extra=self._context)
        super()._hand_over()

    def _give_up(self, error: Exception) -> None:
        fault = self._fault_of(error)
        self._jobs.fail(self._id, fault)
        _log.warning("Job failed: %s", fault.code, extra=self._context)

    def _fault_of(self, error: Exception) -> Fault:
        if isinstance(error, AnalysisError):
            return self._work.fault_of(error)
        if isinstance(error, CrashError):
            return _crashed("the process that ran it")
        if not isinstance(error, NotFoundError):  # That is a job dismissed at its last moment.
            _log.error("A job met a fault", exc_info=error, extra=self._context)
        return INTERNAL_ERROR
