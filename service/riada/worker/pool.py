"""Warm processes for quick analyses."""

import asyncio
import multiprocessing
import os
import signal
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar, TypeVarTuple

from threadpoolctl import threadpool_limits

from riada.worker import tasks

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

_MOST_BY_DEFAULT = 8


def _start_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threadpool_limits(1)
    tasks.warm_up()


class Pool:
    def __init__(self, size: int | None = None) -> None:
        self.size = size or min(os.cpu_count() or 1, _MOST_BY_DEFAULT)
        self._executor = ProcessPoolExecutor(
            self.size, multiprocessing.get_context("spawn"), _start_process
        )

    async def start(self) -> None:
        await asyncio.gather(*(self.run(os.getpid) for _ in range(self.size)))

    async def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Call a module-level function in another process."""
        return await asyncio.wrap_future(self._executor.submit(function, *arguments))

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)
