"""Long work: how it is asked for, and how it stands."""

from datetime import datetime
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Discriminator, Field, create_model

from riada.analyses.definitions import ANALYSES
from riada.analyses.faults import Fault
from riada.analyses.schema import Schema
from riada.frequency.errors import AnalysisError

Status = Literal["accepted", "running", "successful", "failed", "dismissed"]
UNFINISHED: tuple[Status, ...] = ("accepted", "running")

if TYPE_CHECKING:
    Kind = str
    JobResult = Any

    class JobRequest(Schema):
        kind: Kind
        request: Any
else:

    def _job_of(analysis):
        """Such as `RegionalFitJob`. It is a name of this module, so that it can be pickled."""
        name = f"{analysis.name.title().replace('_', '')}Job"
        fields = {"kind": Literal[analysis.name], "request": analysis.request}
        globals()[name] = create_model(name, __base__=Schema, __module__=__name__, **fields)
        return globals()[name]

    Kind = Literal[tuple(ANALYSES)]
    JobResult = reduce(or_, (analysis.result for analysis in ANALYSES.values()))
    JobRequest = Annotated[reduce(or_, map(_job_of, ANALYSES.values())), Discriminator("kind")]


class Job(Schema):
    id: str
    kind: Kind
    status: Status
    progress: float = Field(ge=0, le=1, description="The share that is done and stored.")
    failed_sites: int | None = Field(description="Of a batch: the sites refused so far.")
    error: Fault | None = Field(description="Why the job `failed`.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


def in_request(error: AnalysisError) -> AnalysisError:
    """With its field as a path from the top of the job."""
    return AnalysisError(error.code, error.message, f"request.{error.field}".rstrip("."))
