"""What a batch answers with."""

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from riada.analyses.fit.result import Fit
from riada.core.faults import Fault
from riada.core.schema import Printed, Schema, ShortName, optional
from riada.records.publishing import Origin


class BatchEntry(Schema):
    """Has either `fit` or `error`."""

    id: ShortName | None = Field(description="Null where the site has no usable id.")
    fit: Fit | None = optional(
        "Without its `record`, and its `plotting_positions` unless asked. Absent if the site was "
        "refused."
    )
    ratios: tuple[float, float, int] | None = optional(
        "The L-skewness and L-kurtosis of its exact gauged floods, and their number."
    )
    error: Fault | None = optional("Why the site was refused. Absent if it was fitted.")
    # It is in a job's stored parts, for publishing, and in no answer.
    origin: SkipJsonSchema[Origin | None] = Field(None, exclude=True)


class Batch(Printed):
    """Many sites, each fitted alone with the same options."""

    failed_sites: int = Field(description="How many entries have an `error`.")
    results: list[BatchEntry] = Field(description="One entry a site, in the order asked.")
