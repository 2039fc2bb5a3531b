"""Warm processes, each replaced when it dies or has to be killed."""

import asyncio
import logging
import os
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from queue import Empty, LifoQueue
from typing import Any, TypeVar, TypeVarTuple

from riada.core.errors import AnalysisError
from riada.core.wording import Text
from riada.settings import Settings
from riada.worker.asker import ASKER
from riada.worker.errors import AbandonedError, BusyError, CrashError
from riada.worker.process import Process
from riada.worker.rota import Rota

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

_log = logging.getLogger(__name__)
# A process may have died for another's fault, so one crash proves nothing.
_TRIES = 2
#: So many callers get a process beyond a pool's size, while the long work of others fills it.
SPARE_PROCESSES = 4
# Most analyses end sooner than their process could be replaced.
_GRACE_SECONDS = 0.5


class Processes:
    def __init__(
        self, size: int, niceness: int = 0, tries: int = _TRIES, spare: int = SPARE_PROCESSES
    ) -> None:
        self.size = size
        self.replaced = 0
        self._niceness, self._tries = niceness, tries
        self._closed = False
        #: Its tasks run in threads of this process, each once a process is free for it to `call`.
        self.rota = Rota(size, spare)
        # The last one used has the warmest caches.
        self._idle: LifoQueue[Process] = LifoQueue()

    def start(self) -> None:
        """Optional: otherwise a process starts when it is first needed."""
        processes = [Process(self._niceness) for _ in range(self.size)]
        for process in processes:
            self._idle.put(process)
        for process in processes:
            process.call(os.getpid, (), lambda: None)

    def close(self) -> None:
        self._closed = True
        self.rota.close()
        while not self._idle.empty():
            self._idle.get().kill()

    def call(
        self,
        check: Callable[[], None],
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        watch: Callable[[float], None] | None = None,
    ) -> Any:
        """Only from a task of `rota`. `watch` is told the progress that `function` reports."""

        def checks() -> None:
            if self._closed:
                raise AbandonedError
            check()

        try:
            process = self._idle.get_nowait()
        except Empty:
            process = Process(self._niceness)
        try:
            for attempt in range(1, self._tries + 1):
                checks()
                if not process.alive:
                    process.kill()
                    process = Process(self._niceness)
                    self.replaced += 1
                try:
                    return process.call(function, arguments, checks, watch)
                except CrashError as crash:
                    _log.warning("A pool process died. %s", crash)
                    if attempt == self._tries:
                        raise
        finally:
            if self._idle.qsize() < self.size:
                self._idle.put(process)
            else:
                process.kill()


class Pool:
    """For direct answers: it limits how many may wait, and how long each may take."""

    def __init__(self, settings: Settings) -> None:
        self.processes = Processes(settings.pool_size)
        self.sent = 0
        #: The analyses that run or wait, by caller.
        self.pending: Counter[str] = Counter()
        self._most_waiting = settings.max_waiting_analyses
        self._most_waiting_each = settings.max_waiting_analyses_per_caller
        self._seconds = settings.max_analysis_seconds

    async def start(self) -> None:
        await asyncio.to_thread(self.processes.start)

    async def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Call a module-level function in another process, in the turn of the `ASKER`."""
        asker, abandoned = ASKER.get(), threading.Event()
        self._make_room(asker.name)
        self.pending[asker.name] += 1
        self.sent += 1
        try:
            task = partial(self.processes.call, self._watch(abandoned), function, arguments)
            return await asker.outcome(self.processes.rota.submit(asker.name, task))
        finally:
            self.pending -= Counter([asker.name])
            abandoned.set()

    def has_backlog(self, caller: str) -> bool:
        return self.pending[caller] > self.processes.size

    def close(self) -> None:
        self.processes.close()

    def _make_room(self, caller: str) -> None:
        """In a full queue, the caller with the longest backlog gives up a place."""
        size, own, each = self.processes.size, self.pending[caller], self._most_waiting_each
        if each is not None and own >= size + each:
            raise _busy("Too many of your analyses wait", "RIADA_MAX_WAITING_ANALYSES_PER_CALLER")
        if self.pending.total() < size + self._most_waiting:
            return
        full = _busy("Too many analyses are waiting", "RIADA_MAX_WAITING_ANALYSES")
        [(longest, backlog)] = self.pending.most_common(1)
        if backlog <= own + 1 or not self.processes.rota.refuse_newest(longest, full):
            raise full

    def _watch(self, abandoned: threading.Event) -> Callable[[], None]:
        asked = time.monotonic()
        started: float | None = None

        def check() -> None:
            nonlocal started
            moment = time.monotonic()
            if abandoned.is_set() and (started is None or moment - started > _GRACE_SECONDS):
                raise AbandonedError
            if started is None:
                started = moment
                if started - asked > self._seconds:
                    waited = f"It waited for over {self._seconds:g} s"
                    raise _busy(waited, "RIADA_MAX_ANALYSIS_SECONDS")
            if moment - started > self._seconds:
                message = f"The analysis ran past the limit of {self._seconds:g} s" + Text(
                    " (RIADA_MAX_ANALYSIS_SECONDS). Send it to /v1/jobs, which has none.",
                    plain=". Ask for less, such as fewer replicates.",
                )
                raise AnalysisError("time_limit_exceeded", message, "")

        return check


def _busy(cause: str, setting: str) -> BusyError:
    return BusyError(
        Text(
            f"{cause} ({setting}). Try again, or send this to /v1/jobs.",
            plain=f"{cause}. Try again in a moment.",
        )
    )
