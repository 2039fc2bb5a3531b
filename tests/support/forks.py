"""Commands forked from a process that has imported Riada, which is most of what a start costs.

Each is still a process of its own, with its folder, environment, pool, signals and exit status.
"""

import gc
import json
import os
import pkgutil
import runpy
import select
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from multiprocessing import forkserver, util
from unittest.mock import patch

_LOADED_AT_FIRST_USE = [
    *("scipy.stats", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg"),
    *("sqlalchemy.dialects.sqlite", "uvloop", "uvicorn.protocols.http.httptools_impl"),
]
_LONGEST_ORDER = 1 << 18


@contextmanager
def preloading(environment):
    """Yields a function that gives the socket for orders. Its first call starts the process."""
    with ExitStack() as stack:
        yield cache(lambda: stack.enter_context(_preloaded(environment)))


@contextmanager
def _preloaded(environment):
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    # A BLAS thread would not survive a fork.
    environment = environment | {"OPENBLAS_NUM_THREADS": "1"}
    with theirs, subprocess.Popen([sys.executable, "-P", __file__], stdin=theirs, env=environment):
        theirs.close()
        with ours:
            yield ours


class Fork:
    """What the tests use of `subprocess.Popen`, for `python -m module arguments`."""

    def __init__(self, orders, module, arguments, folder, environment, output):
        self.returncode = None
        reading, writing = os.pipe()
        order = json.dumps([module, arguments, str(folder), environment]).encode()
        socket.send_fds(orders, [order], [writing, output.fileno()])
        os.close(writing)
        self._news = os.fdopen(reading, "rb", buffering=0)
        self.pid = int(self._news.readline())

    def wait(self, timeout=None):
        if self.returncode is None:
            if not select.select([self._news], [], [], timeout)[0]:
                raise subprocess.TimeoutExpired(self.pid, timeout)
            with self._news:
                self.returncode = int(self._news.readline())
        return self.returncode

    def poll(self):
        with suppress(subprocess.TimeoutExpired):
            return self.wait(0)

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _import_everything():
    own = [
        module.name for module in pkgutil.walk_packages(import_module("riada").__path__, "riada.")
    ]
    for name in own + _LOADED_AT_FIRST_USE:
        if not name.endswith("__main__"):
            import_module(name)
    gc.freeze()


def _next_command():
    """Returns once in each command's process, with its order."""
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the commands.
    with socket.socket(fileno=os.dup(0)) as orders, open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
        while True:
            order, files, *_ = socket.recv_fds(orders, _LONGEST_ORDER, 2)
            if not order:
                os._exit(0)
            if not os.fork():
                break
            for file in files:
                os.close(file)
            with suppress(ChildProcessError):
                os.waitpid(-1, os.WNOHANG)  # One that has ended, if any.
    news, output = files
    # Only a parent learns an exit status, so this process stays behind to tell it.
    if pid := os.fork():
        with suppress(BrokenPipeError):
            os.write(news, b"%d\n" % pid)
            os.write(news, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
        os._exit(0)
    signal.signal(signal.SIGINT, on_interrupt)
    os.dup2(output, 1)
    os.dup2(output, 2)
    for file in files:
        os.close(file)
    return json.loads(order)


def _start_the_pools_fork_server():
    """By a fork too, while there is one thread. It would be a new Python, and import it all again."""
    spawn = util.spawnv_passfds

    def fork(python, arguments, kept):
        if "forkserver" not in arguments[-1]:
            return spawn(python, arguments, kept)
        if pid := os.fork():
            return pid
        try:
            for file in set(range(3, 64)) - set(kept):
                with suppress(OSError):
                    os.close(file)
            util.spawnv_passfds = spawn
            exec(arguments[-1], {})
        finally:
            os._exit(0)

    with patch.object(util, "spawnv_passfds", fork):
        forkserver.ensure_running()


def _run(module, arguments, folder, environment):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = environment["PYTHONPATH"].split(os.pathsep)
    sys.argv[1:] = arguments
    _start_the_pools_fork_server()
    runpy.run_module(module, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _import_everything()
    _run(*_next_command())
