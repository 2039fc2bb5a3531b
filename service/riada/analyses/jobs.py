"""Long work: how it is asked for, and how it stands."""

from datetime import datetime
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Discriminator, Field, RootModel, with_config
from typing_extensions import TypedDict

from riada.analyses.registry import ANALYSES
from riada.core.errors import AnalysisError
from riada.core.faults import Fault
from riada.core.schema import Schema
from riada.core.wording import Text

Status = Literal["accepted", "running", "successful", "failed", "dismissed"]
UNFINISHED: tuple[Status, ...] = ("accepted", "running")
#: The kind of the only jobs that run no analysis. They come from POST /v1/imports.
IMPORT = "import"

if TYPE_CHECKING:
    Kind = str
    AnyKind = str
    JobResult = Any

    _Asked = dict[str, Any]
else:

    def _job_of(analysis):
        fields = {
            "kind": Annotated[Literal[analysis.name], Field(description="The analysis to run.")],
            "request": Annotated[analysis.request, Field(description="Its own request.")],
        }
        job = TypedDict(f"{analysis.name.title().replace('_', '')}Job", fields)
        job.__doc__ = analysis.__doc__
        return with_config(extra="forbid")(job)

    Kind = Literal[tuple(ANALYSES)]
    AnyKind = Literal[(*ANALYSES, IMPORT)]
    JobResult = reduce(or_, (analysis.result for analysis in ANALYSES.values()))
    _Asked = Annotated[reduce(or_, map(_job_of, ANALYSES.values())), Discriminator("kind")]


class JobRequest(RootModel[_Asked]):
    """An analysis, and its request."""


class Job(Schema):
    """Long work, and how it stands."""

    id: str = Field(description="Its result, once it is `successful`, is at /v1/jobs/{id}/result.")
    kind: AnyKind = Field(description="The analysis that it runs, or `import`.")
    status: Status = Field(
        description="`accepted` waits for a worker. `dismissed` was cancelled, or its result "
        "discarded."
    )
    progress: float = Field(ge=0, le=1, description="The share that is done.")
    failed_sites: int | None = Field(description="Of a batch: the sites refused so far.")
    error: Fault | None = Field(description="Why the job `failed`.")
    title: str | None = Field(
        None, description="Its station, or its first few, if they have names."
    )
    made_by: str | None = Field(None, description="Who asked for it; null if that is not known.")
    created_at: datetime = Field(description="When it was accepted, in UTC.")
    started_at: datetime | None = Field(
        description="When a worker first took it, in UTC. Null until then."
    )
    finished_at: datetime | None = Field(
        description="When it succeeded, failed or was cancelled, in UTC. Null until then."
    )
    expired_at: datetime | None = Field(
        None, description="When it was dismissed for its age, in UTC. Null if it was not."
    )

    def why_dismissed(self) -> tuple[str, str]:
        """A code and a message."""
        if self.expired_at is None:
            return "job_dismissed", "The job was dismissed, and its result with it."
        return "job_expired", (
            f"The job's result was deleted on {self.expired_at:%Y-%m-%d}, since it was older than "
            "the service keeps unpublished work"
            + Text(" (RIADA_RETENTION_DAYS).", plain=".")
            + " Send the job again."
        )


def in_request(error: AnalysisError) -> AnalysisError:
    """With its field as a path from the top of the job."""
    return AnalysisError(error.code, error.message, f"request.{error.field}".rstrip("."))
