"""What a record's diagnostics answer with."""

from typing import Self

from pydantic import Field

from riada.analyses.fit.result import LowOutliersFound, UsedYears
from riada.core.fields import StudyOfRecord
from riada.core.schema import Schema, finite, optional


class _Statistics(Schema):
    @classmethod
    def of(cls, *values: float) -> Self:
        """In the order of the fields."""
        return cls(**dict(zip(cls.model_fields, map(finite, values), strict=True)))


class Moments(_Statistics):
    """Of the exact gauged flows. Null where they are too few, or all equal."""

    mean: float | None = Field(description="In the record's unit.")
    standard_deviation: float | None = Field(
        description="In the record's unit, with the divisor n - 1."
    )
    coefficient_of_variation: float | None = Field(
        description="The standard deviation over the mean."
    )
    skew: float | None = Field(
        description="With the bias factor n / ((n - 1)(n - 2)). A Gumbel's is 1.14."
    )


class LMoments(_Statistics):
    """Of the exact gauged flows. Null where they are too few, or too many are censored."""

    l1: float | None = Field(description="The mean, in the record's unit. 1 for a region.")
    l2: float | None = Field(
        description="The L-scale, in the unit of `l1`: half the mean difference between two flows."
    )
    t: float | None = Field(description="The L-CV, or coefficient of L-variation: `l2` / `l1`.")
    t3: float | None = Field(description="The L-skewness. A Gumbel's is 0.17.")
    t4: float | None = Field(description="The L-kurtosis. A Gumbel's is 0.15.")
    t5: float | None = Field(description="The fifth L-moment over the second.")


class RunningCount(Schema):
    """One step of Lang's test."""

    year: int = Field(description="Of a flood that reached the threshold.")
    count: int = Field(description="How many had reached it by then, this one included.")
    expected: float = Field(description="How many a constant rate would give by then.")
    lower: float = Field(
        description="The low end of the band that holds the count with a chance of 1 - "
        "`significance`."
    )
    upper: float = Field(
        description="The high end of that band. A sound record may leave it somewhere: go by "
        "`p_value`."
    )


class RecordTest(Schema):
    """One test of whether the record is fit to be fitted."""

    name: str = Field(description="Which test it is, such as `mann_kendall`.")
    detects: str = Field(description='What it looks for, such as "a trend".')
    statistic: float | None = Field(
        None, description="Its meaning depends on the test. Null if it cannot be computed."
    )
    p_value: float | None = Field(
        None,
        description="The chance of so extreme a statistic in a sound record. Null for `skew`, and "
        "if the test cannot be made.",
    )
    classical_p_value: float | None = Field(
        None,
        description="The textbook approximation, where `p_value` comes from shuffling the flows. "
        "Else null.",
    )
    critical_value: float | None = Field(
        None,
        description="For `skew`: the skew that 5% of Gumbel records this long exceed. Else null.",
    )
    rejected: bool | None = Field(
        None, description="True if it found what it looks for. Null if the test cannot be made."
    )
    verdict: str = Field(description="The outcome, in a sentence.")
    threshold: float | None = optional(
        "For `lang`: the flow that floods were counted from, in the record's unit."
    )
    running_count: list[RunningCount] | None = optional(
        "For `lang`: a row for each flood that was counted, in the order of time."
    )
    outliers: list[float] | None = optional(
        "For `skew`: the floods that are too large for a Gumbel, largest first."
    )


class Diagnostics(StudyOfRecord):
    """What a record looks like, and whether it is random and stationary."""

    record_summary: UsedYears
    sample_size: int = Field(
        description="How many exact gauged flows the moments and all tests but Lang's use."
    )
    moments: Moments = Field(description="The ordinary moments of those flows.")
    lmoments: LMoments = Field(description="Their L-moments, which one large flood moves less.")
    low_outliers: LowOutliersFound | None = Field(
        description="The small floods that a fit could censor. Null if none were looked for."
    )
    tests: list[RecordTest] = Field(
        description="Of extraordinary floods, independence, trends and jumps. Only Lang's if the "
        "gauged flows are too few."
    )
