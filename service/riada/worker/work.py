"""What a worker needs to know of one job. `application` says it for each kind."""

from collections.abc import Callable
from typing import Any, Protocol

from riada.analyses.base import Output, Plan
from riada.core.errors import AnalysisError
from riada.core.faults import Fault
from riada.store.parts import Stage

#: Calls a function, with these arguments, in a process of the pool.
Call = Callable[..., Any]
#: Stores a job's result, and ends the job. It may be called again after an outage.
Ending = Callable[[], None]


class Work(Protocol):
    def compute_part(self, call: Call, stage: Stage, given: str) -> Output: ...

    def go_on(self, call: Call, stage: Stage) -> Plan | Ending:
        """Once the parts of a stage are done."""

    def fault_of(self, error: AnalysisError) -> Fault: ...
