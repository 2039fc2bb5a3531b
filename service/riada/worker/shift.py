"""One worker's share of one stage of a job. Its tasks run on the threads of the pool."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from typing import Any

from riada.analyses.base import Output, Plan
from riada.callers import ANYONE
from riada.store.disk import may_pass
from riada.store.errors import NotFoundError
from riada.store.parts import Stage, Standing, Taker
from riada.worker.errors import AbandonedError
from riada.worker.work import Ending, Work
from riada.worker.workshop import Workshop

#: Stores what a task gave.
_Storing = Callable[[], None]

_CHECK_SECONDS = 0.25
_IDLE_SECONDS = 0.1


class Shift:
    def __init__(self, shop: Workshop, work: Work, stage: Stage, *, leading: bool) -> None:
        self.stage = stage
        #: Whether `go_on` has been stored: the job has a new stage, or has ended.
        self.gone_on = False
        self._shop, self._work, self._taker = shop, work, Taker(shop.worker_id, leading)
        self._parts = shop.store.parts
        caller = shop.store.jobs.get(stage.job_id).made_by or ANYONE.name
        self._in_turn = partial(shop.processes.rota.submit, caller)
        self._tasks: set[Future[_Storing | None]] = set()
        # Two for each process, so that none idles while its last part is being stored.
        self._most_tasks = 2 * shop.processes.size
        self._taken: set[int] = set()
        self._closed = self._unsure = False
        self._progress: float | None = None
        self._reported: float | None = None

    @property
    def busy(self) -> bool:
        return bool(self._tasks)

    @property
    def holds_parts(self) -> bool:
        return bool(self._taken) or self._unsure or self.busy

    def standing(self) -> Standing | None:
        return self._parts.standing(self.stage, self._taker, self._most_tasks)

    def take_parts(self, free: int) -> None:
        """A part is taken only when a process is free for it, so a busy worker hoards none."""
        if self._unsure:
            self._parts.leave_to_leader(self.stage.job_id, self._shop.worker_id, set(self._taken))
            self._unsure = False
        waiting = sum(not (task.running() or task.done()) for task in self._tasks)
        for _ in range(min(free - waiting, self._most_tasks - len(self._tasks))):
            self._tasks.add(self._in_turn(self._do_part))

    def go_on(self) -> None:
        """Once all the parts are done."""
        if not self._tasks:
            self._tasks.add(self._in_turn(self._go_on))

    def store_what_ends(self) -> bool:
        """Waits a moment for it. False if nothing was stored."""
        if not self._tasks:
            time.sleep(_IDLE_SECONDS)
        stored = False
        for task in wait(self._tasks, _CHECK_SECONDS, FIRST_COMPLETED).done:
            if (error := task.exception()) and may_pass(error):
                # The database may have given it a part, and the answer been lost.
                self._tasks.remove(task)
                self._unsure = True
                raise error
            if store := task.result():
                store()
                stored = True
            self._tasks.remove(task)
        if not stored and (progress := self._progress) not in (None, self._reported):
            self._parts.report(self.stage, progress or 0.0)
            self._reported = progress
        return stored

    def close(self) -> None:
        """Kills the processes that still work on it."""
        self._closed = True
        for task in self._tasks:
            task.cancel()

    def tidy(self) -> bool:
        """Once closed, gives up what it left undone. False while a task may still take more."""
        if not all(task.done() for task in self._tasks):
            return False
        if self.holds_parts:
            self._parts.leave_to_leader(self.stage.job_id, self._shop.worker_id)
        return True

    def _do_part(self) -> _Storing | None:
        if self._closed or self._shop.stopping.is_set():
            return None
        if not (taken := self._parts.take(self.stage, self._taker)):
            return None
        number, given = taken
        self._taken.add(number)
        call = partial(self._call, None)
        return partial(self._save, number, self._work.compute_part(call, self.stage, given))

    def _save(self, number: int, output: Output) -> None:
        self._parts.save(self.stage.job_id, number, output)
        self._taken.discard(number)

    def _go_on(self) -> _Storing | None:
        if self._closed or self._shop.stopping.is_set():
            return None
        try:
            outcome = self._work.go_on(partial(self._call, self._note), self.stage)
        except NotFoundError:
            if self._parts.stage(self.stage.job_id).numbers == self.stage.numbers:
                raise
            self.gone_on = True  # An earlier leader, which was taken for dead, got there first.
            return None
        return partial(self._store_next, outcome)

    def _store_next(self, outcome: Plan | Ending) -> None:
        if isinstance(outcome, Plan):
            self._parts.replace(self.stage, outcome)
        else:
            outcome()
        self.gone_on = True

    def _call(
        self, watch: Callable[[float], None] | None, function: Callable[..., Any], *arguments: Any
    ) -> Any:
        return self._shop.processes.call(self._check, function, arguments, watch)

    def _note(self, share: float) -> None:
        self._progress = max(round(share, 3), self._progress or 0.0)

    def _check(self) -> None:
        if self._closed:
            raise AbandonedError
