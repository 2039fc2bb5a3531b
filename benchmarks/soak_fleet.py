"""The soak's own service and workers, and their killing. Linux only: it finds pools by descent."""

import random
from collections import Counter
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from pathlib import Path

import psutil

from tests.support.jobs import is_gone
from tests.support.server import Command, eventually, server

_WORKERS = ("first", "second")
# In percent. Starting a command again takes seconds, and a pool process next to nothing.
_VICTIMS = {"server": 15, "worker": 25, "pool process": 60}


class Fleet(ExitStack):
    """`riada serve`, which runs jobs too, and two workers. `url` is None while it is down."""

    def __init__(self, folder: Path, settings: dict[str, str]) -> None:
        super().__init__()
        self.url: str | None = None
        self.kills: Counter[str] = Counter()
        self.kill_times: list[datetime] = []
        self._folder, self._settings = folder, settings
        self._commands: dict[str, Command] = {}
        self._orphans: list[psutil.Process] = []
        self._faults: list[str] = []

    def start(self) -> None:
        for name in ("server", *_WORKERS):
            self._start(name)
        eventually(lambda: len(self._ready_workers()) == len(_WORKERS))

    def kill_one(self, rng: random.Random) -> None:
        """What was killed is started again. Only the server is waited for."""
        self._restart_the_dead()
        pools = self._pool_processes()
        [victim] = rng.choices(list(_VICTIMS), list(_VICTIMS.values()))
        self.kill_times.append(datetime.now(UTC))
        if victim == "pool process" and pools:
            with suppress(psutil.NoSuchProcess):
                rng.choice(pools).kill()
        elif victim == "server":
            self._replace("server")
        else:
            victim = "worker"
            self._replace(rng.choice(self._ready_workers() or _WORKERS))
        self.kills[victim] += 1

    def faults(self) -> list[str]:
        """Commands that ended unasked, and processes that outlived theirs, which it ends."""
        self._restart_the_dead()
        for orphan in self._orphans:
            if not is_gone(orphan):
                self._faults.append(f"Process {orphan.pid} outlived its killed parent.")
                orphan.kill()
        return self._faults

    def _start(self, name: str) -> None:
        if name == "server":
            command = self.enter_context(server(self._folder, **self._settings))
            self.url = command.url
        else:
            log = f"{name}-{len(self.kill_times)}.log"
            command = self.enter_context(Command(self._folder, ["worker"], self._settings, log))
        self._commands[name] = command

    def _replace(self, name: str) -> None:
        command = self._commands[name]
        self._orphans += psutil.Process(command.pid).children(recursive=True)
        command.kill()
        if name == "server":
            self.url = None
        command.wait()
        self._start(name)

    def _restart_the_dead(self) -> None:
        for name, command in self._commands.items():
            if (status := command.poll()) is not None:
                self._faults.append(f"The process of {command.log.name} ended unasked: {status}.")
                self._start(name)

    def _ready_workers(self) -> list[str]:
        return [name for name in _WORKERS if self._commands[name].events("Worker started")]

    def _pool_processes(self) -> list[psutil.Process]:
        """The children of the fork servers: those that are computing, if any is."""
        found, busy = [], []
        for command in self._commands.values():
            with suppress(psutil.NoSuchProcess):
                for child in psutil.Process(command.pid).children():
                    found += (own := [p for p in child.children() if not is_gone(p)])
                    busy += [process for process in own if process.status() == "running"]
        return busy or found
