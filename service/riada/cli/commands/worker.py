import argparse
import signal
import sys
import time
from collections.abc import Callable

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("worker", help="run the jobs in RIADA_DATABASE_URL")
    parser.set_defaults(run=run)


def run(_: argparse.Namespace) -> None:
    from riada.application.jobs import work_of
    from riada.cli.ending import leave_stuck_threads
    from riada.cli.startup import open_store, read_settings
    from riada.logs import configure_logging
    from riada.store.database import OUTAGES, WORKER_CONNECTIONS
    from riada.worker.engine import Queue
    from riada.worker.worker import Worker

    _on_signal(sys.exit)  # There is nothing to hand over yet.
    settings = read_settings()
    configure_logging(settings)
    store = open_store(settings, WORKER_CONNECTIONS)
    worker = Worker(store, Queue(store.engine), settings, work_of)
    received: list[bool] = []
    _on_signal(lambda: received.append(True))
    try:
        worker.start()
        while not received:
            time.sleep(0.1)
    except OUTAGES as error:
        cause = getattr(error, "orig", error)
        raise CommandError(f"The database cannot be used (RIADA_DATABASE_URL): {cause}") from None
    finally:
        worker.stop()
        store.close()
    leave_stuck_threads()


def _on_signal(action: Callable[[], object]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: action())
