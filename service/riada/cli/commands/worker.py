import argparse
import signal
import time

from riada.cli.commands import Subparsers


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("worker", help="run the jobs in RIADA_DATABASE_URL")
    parser.set_defaults(run=run)


def run(_: argparse.Namespace) -> None:
    from riada.cli.startup import open_store, read_settings
    from riada.logs import configure_logging
    from riada.worker.engine import Queue
    from riada.worker.worker import Worker

    received: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: received.append(number))
    settings = read_settings()
    configure_logging(settings)
    store = open_store(settings)
    worker = Worker(store, Queue(store.engine), settings)
    try:
        worker.start()
        while not received:
            time.sleep(0.1)
    finally:
        worker.stop()
        store.close()
