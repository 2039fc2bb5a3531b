"""A worker that does parts of another's job, until none is free. It never fails the job."""

import logging

from riada.analyses.jobs import UNFINISHED
from riada.store.errors import NotFoundError
from riada.worker.shift import Shift
from riada.worker.turn import SUSPECT_AFTER, Turn

_log = logging.getLogger(__name__)


class Helper(Turn):
    def _advance(self) -> bool | None:
        if self._shift is None:
            job = self._jobs.get(self._id)
            if job.status not in UNFINISHED:
                return False
            work, stage = self._shop.work_of(job.id, job.kind), self._shop.store.parts.stage(job.id)
            self._shift = Shift(self._shop, work, stage, leading=False)
        shift = self._shift
        standing = shift.standing()
        if standing is None or standing.done or not (standing.free or shift.holds_parts):
            return False
        shift.take_parts(standing.free if self._may_take_parts() else 0)
        return shift.store_what_ends() or None

    def _may_take_parts(self) -> bool:
        # On the leader's own worker it only keeps its place, so as not to take another's.
        if self._id in self._shop.leading:
            return False
        # Help must not get a job that is not its own blamed for this worker's death.
        return not self._shop.quarantine.locked() and self._jobs.attempts(self._id) < SUSPECT_AFTER

    def _give_up(self, error: Exception) -> None:
        """The leader tries the part again: this worker may have less memory, or lower limits."""
        self._shop.store.parts.leave_to_leader(self._id, self._shop.worker_id)
        if not isinstance(error, NotFoundError):  # That is a job dismissed meanwhile.
            _log.warning("A part is left to the job's leader: %s", error, extra=self._context)
