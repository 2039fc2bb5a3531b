"""What the jobs on one worker share."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from riada.store.store import Store
from riada.worker.engine import Queue
from riada.worker.pool import Processes
from riada.worker.work import Work


@dataclass
class Workshop:
    worker_id: str
    store: Store
    queue: Queue
    processes: Processes
    #: From a job's id and kind.
    work_of: Callable[[str, str], Work]
    stopping: threading.Event = field(default_factory=threading.Event)
    #: Jobs that may have killed a worker run one at a time, so that only the guilty one fails.
    quarantine: threading.Lock = field(default_factory=threading.Lock)
    #: The ids of the jobs that this worker leads.
    leading: set[str] = field(default_factory=set)
