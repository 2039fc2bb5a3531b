"""The `riada` command, with fits that misbehave when a record's `units` tell them to.

With it a test stops a real job at a chosen place, and depends on no timing.
"""

import json
import multiprocessing
import os
import re
import signal
import threading
import time
from pathlib import Path

from sqlalchemy import Engine, event

from riada.analyses import batch
from riada.analyses.definitions.fit import FitAnalysis
from riada.cli import main

_fit, _fit_many, _loads = FitAnalysis.compute, batch.fit_many, json.loads


def _obey(units):
    """`gate:NAME` writes its process id to NAME.reached, and waits while the file NAME exists."""
    order, _, name = (units or "").partition(":")
    if order == "gate":
        Path(f"{name}.{os.getpid()}").write_text(str(os.getpid()))
        Path(f"{name}.{os.getpid()}").replace(f"{name}.reached")
        while Path(name).exists():
            time.sleep(0.02)
    elif order == "kill-process":
        os.kill(os.getpid(), signal.SIGKILL)
    elif order == "kill-worker":
        os.kill(multiprocessing.parent_process().pid, signal.SIGKILL)
        signal.pause()
    elif order == "raise":
        raise ZeroDivisionError("a secret of the implementation")


@event.listens_for(Engine, "after_cursor_execute")
def _pause_in_transaction(connection, cursor, statement, *_):
    """Once, as it stores a part, if the file `pause-in-transaction` exists."""
    if (
        statement.startswith("UPDATE job_parts")
        and (order := Path("pause-in-transaction")).exists()
    ):
        order.unlink()
        signal.pthread_kill(threading.get_ident(), signal.SIGSTOP)


def _rigged_loads(text, **options):
    """A body that starts with {"wait":"gate:NAME" waits at that gate as it is parsed."""
    if isinstance(text, bytes) and (order := re.match(rb'{"wait": ?"(.*?)"', text)):
        _obey(order[1].decode())
    return _loads(text, **options)


def _rigged_fit(analysis, request):
    _obey(request.record.units)
    return _fit(analysis, request)


def _rigged_fit_many(options, records):
    for record in records:
        _obey(record.units)
    return _fit_many(options, records)


def _mark_last_parts():
    """Writes JOB.last-part once a job waits, inside a step, for its last part alone."""
    from riada.worker.run import Run  # Pool processes have no use for the job engine.

    advance = Run._advance

    def marked(run):
        if len(run._under_way) == 1 and not run._to_do:
            Path(f"{run._id}.last-part").touch()
        return advance(run)

    Run._advance = marked


# Pool processes import this module too, as their main module.
FitAnalysis.compute, batch.fit_many, json.loads = _rigged_fit, _rigged_fit_many, _rigged_loads

if __name__ == "__main__":
    _mark_last_parts()
    raise SystemExit(main())
