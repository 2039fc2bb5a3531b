"""Long work: how it is asked for, and how it stands."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from riada.analyses.batch import Batch, BatchRequest
from riada.analyses.comparison import Comparison, ComparisonRequest
from riada.analyses.faults import Fault
from riada.analyses.fitting.request import FitRequest
from riada.analyses.fitting.result import Fit
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import RegionalFit
from riada.analyses.schema import Schema
from riada.analyses.simulation import Simulation, SimulationRequest

Kind = Literal["fit", "regional_fit", "comparison", "batch", "simulation"]
Status = Literal["accepted", "running", "successful", "failed", "dismissed"]
UNFINISHED: tuple[Status, ...] = ("accepted", "running")


class FitJob(Schema):
    kind: Literal["fit"]
    request: FitRequest


class RegionalFitJob(Schema):
    kind: Literal["regional_fit"]
    request: RegionalFitRequest


class ComparisonJob(Schema):
    kind: Literal["comparison"]
    request: ComparisonRequest


class BatchJob(Schema):
    kind: Literal["batch"]
    request: BatchRequest


class SimulationJob(Schema):
    kind: Literal["simulation"]
    request: SimulationRequest


JobRequest = Annotated[
    FitJob | RegionalFitJob | ComparisonJob | BatchJob | SimulationJob, Field(discriminator="kind")
]
JobResult = Fit | RegionalFit | Comparison | Batch | Simulation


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
