"""The `riada` command, with fits that misbehave when a record's `units` tell them to.

With it a test stops a real job at a chosen place, and depends on no timing.
"""

import json
import multiprocessing
import os
import re
import signal
import sqlite3
import threading
import time
from pathlib import Path
from types import SimpleNamespace

from sqlalchemy import Engine, event

from riada.analyses.batch import compute as batch
from riada.analyses.fit.definition import FitAnalysis
from riada.application import bodies
from riada.cli import main
from riada.frequency.progress import report_progress

_fit, _problem_at, _loads = FitAnalysis.compute, batch.problem_at, json.loads
_DISK_FULL_AT = os.environ.get("DISK_FULL_AT")


def _obey(units):
    """`gate:NAME` writes its process id to NAME.reached, and waits while the file NAME exists."""
    order, _, name = (units or "").partition(":")
    if order == "gate":
        Path(f"{name}.{os.getpid()}").write_text(str(os.getpid()))
        Path(f"{name}.{os.getpid()}").replace(f"{name}.reached")
        while Path(name).exists():
            report_progress(0.25)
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
        statement.startswith("UPDATE job_parts SET input")
        and (order := Path("pause-in-transaction")).exists()
    ):
        order.unlink()
        signal.pthread_kill(threading.get_ident(), signal.SIGSTOP)


@event.listens_for(Engine, "after_cursor_execute")
def _die_in_publication(connection, cursor, statement, *_):
    """Once, with some of its rows written, if the file `die-in-publication` exists."""
    if (
        statement.startswith("INSERT INTO adoptions")
        and (order := Path("die-in-publication")).exists()
    ):
        order.unlink()
        os.kill(os.getpid(), signal.SIGKILL)


@event.listens_for(Engine, "do_execute")
def _fill_disk(cursor, statement, *_):
    """Once, at a statement that matches the variable DISK_FULL_AT."""
    if _DISK_FULL_AT and re.match(_DISK_FULL_AT, statement) and not Path("was-full").exists():
        Path("was-full").touch()
        error = sqlite3.OperationalError("database or disk is full")
        error.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise error


def _rigged_loads(text, **options):
    """A body that starts with {"wait":"gate:NAME" waits at that gate as it is parsed."""
    if isinstance(text, bytes) and (order := re.match(rb'{"wait": ?"(.*?)"', text)):
        _obey(order[1].decode())
    return _loads(text, **options)


def _rigged_fit(analysis, request):
    _obey(request.record.units)
    return _fit(analysis, request)


def _rigged_problem_at(options, site):
    _obey(site.resolved_record().units)
    return _problem_at(options, site)


def _mark_last_parts():
    """Writes JOB.last-part once a job waits, inside a step, for its last part alone."""
    from riada.worker.shift import Shift  # Pool processes have no use for the job engine.

    store_what_ends = Shift.store_what_ends

    def marked(shift):
        if shift._taken == set(shift.stage.numbers[-1:]):
            Path(f"{shift.stage.job_id}.last-part").touch()
        return store_what_ends(shift)

    Shift.store_what_ends = marked


def _hold_meetings():
    """While the file `meeting` holds a number, no part starts until so many workers have one.

    Each leaves JOB.STAGE.PID.met, and waits on while the file `wait` exists.
    A worker with the variable SHORT_OF_MEMORY then fails at its part.
    """
    from riada.application.analysis_work import AnalysisWork

    compute_part = AnalysisWork.compute_part

    def met(work, call, stage, given):
        if (meeting := Path("meeting")).exists():
            name = f"{stage.job_id}.{stage.numbers.start}"
            Path(f"{name}.{os.getpid()}.met").touch()
            while len([*Path().glob(f"{name}.*.met")]) < int(meeting.read_text()):
                time.sleep(0.02)
            while Path("wait").exists():
                time.sleep(0.02)
        if os.environ.get("SHORT_OF_MEMORY"):
            raise MemoryError
        return compute_part(work, call, stage, given)

    AnalysisWork.compute_part = met


# Pool processes import this module too, as their main module.
FitAnalysis.compute, batch.problem_at = _rigged_fit, _rigged_problem_at
bodies.json = SimpleNamespace(loads=_rigged_loads)

if __name__ == "__main__":
    _mark_last_parts()
    _hold_meetings()
    raise SystemExit(main())
