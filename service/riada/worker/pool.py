"""Warm processes, each replaced when it dies or has to be killed."""

import asyncio
import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from queue import Empty, LifoQueue
from typing import Any, TypeVar, TypeVarTuple

from riada.frequency.errors import AnalysisError
from riada.settings import Settings
from riada.worker.errors import AbandonedError, BusyError, CrashError
from riada.worker.process import Process

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

_log = logging.getLogger(__name__)
# A process may have died for another's fault, so one crash proves nothing.
_TRIES = 2


class Processes:
    def __init__(self, size: int, niceness: int = 0, tries: int = _TRIES) -> None:
        self.size = size
        self.replaced = 0
        self._niceness, self._tries = niceness, tries
        self._closed = False
        self._threads = ThreadPoolExecutor(size, "pool")
        # The last one used has the warmest caches.
        self._idle: LifoQueue[Process] = LifoQueue()

    def start(self) -> None:
        """Optional: otherwise a process starts when it is first needed."""
        processes = [Process(self._niceness) for _ in range(self.size)]
        for process in processes:
            self._idle.put(process)
        for process in processes:
            process.call(os.getpid, (), lambda: None)

    def submit(
        self, check: Callable[[], None], function: Callable[[*Arguments], T], *arguments: *Arguments
    ) -> Future[T]:
        """`check` is called when its turn comes and while it runs, and stops it by raising."""
        return self.in_turn(partial(self.call, check, function, arguments))

    def in_turn(self, task: Callable[[], T]) -> Future[T]:
        """Runs it, in a thread of this process, once a process is free for it to `call`."""
        return self._threads.submit(task)

    def close(self) -> None:
        self._closed = True
        self._threads.shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().kill()

    def call(
        self,
        check: Callable[[], None],
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        watch: Callable[[float], None] | None = None,
    ) -> Any:
        """Only from a task of `in_turn`. `watch` is told the progress that `function` reports."""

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
            self._idle.put(process)


class Pool:
    """For direct answers: it limits how many may wait, and how long each may take."""

    def __init__(self, settings: Settings) -> None:
        self.processes = Processes(settings.pool_size)
        self.pending = self.sent = 0
        self._room = settings.pool_size + settings.max_waiting_analyses
        self._seconds = settings.max_analysis_seconds

    async def start(self) -> None:
        await asyncio.to_thread(self.processes.start)

    async def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Call a module-level function in another process."""
        if self.pending >= self._room:
            raise self._busy()
        abandoned = threading.Event()
        self.pending += 1
        self.sent += 1
        try:
            future = self.processes.submit(self._watch(abandoned), function, *arguments)
            return await asyncio.wrap_future(future)
        finally:
            self.pending -= 1
            abandoned.set()

    def close(self) -> None:
        self.processes.close()

    def _watch(self, abandoned: threading.Event) -> Callable[[], None]:
        asked = time.monotonic()
        started: float | None = None

        def check() -> None:
            nonlocal started
            moment = time.monotonic()
            if abandoned.is_set():
                raise AbandonedError
            if started is None:
                started = moment
                if started - asked > self._seconds:
                    raise self._busy()
            if moment - started > self._seconds:
                message = (
                    f"The analysis ran past the limit of {self._seconds:g} s "
                    "(RIADA_MAX_ANALYSIS_SECONDS). Send it to /v1/jobs, which has none."
                )
                raise AnalysisError("time_limit_exceeded", message, "")

        return check

    @staticmethod
    def _busy() -> BusyError:
        return BusyError("Too many analyses are waiting. Try again, or send this to /v1/jobs.")
