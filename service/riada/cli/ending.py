"""The end of a process that has run jobs."""

import logging
import os
import threading
import time

_log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 1


def leave_stuck_threads() -> None:
    """DBOS's threads retry a lost database for ever, and Python would wait for them to end."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.current_thread():
            thread.join(max(deadline - time.monotonic(), 0))
            if thread.is_alive():
                _log.warning("Leaving a thread that waits for the database")
                logging.shutdown()
                os._exit(0)
