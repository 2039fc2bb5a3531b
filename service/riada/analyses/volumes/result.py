"""What a fit of volumes answers with."""

from typing import Literal

from pydantic import Field

from riada.analyses.fit.result import Fit
from riada.core.fields import GivenName, RowReturnPeriod, Study, Units
from riada.core.schema import Schema, optional


class Volume(Schema):
    """The water that passes in the days of one flood, in `volume_units`."""

    return_period: RowReturnPeriod
    value: float = Field(description="The flood's mean flow, times its days.")
    lower: float | None = Field(description="From the flow's lower limit. Null where that is.")
    upper: float | None = Field(description="From the flow's upper limit. Null where that is.")
    crlb_lower: float | None = optional("From the flow's lower Cramér-Rao limit, if any.")
    crlb_upper: float | None = optional("From the flow's upper Cramér-Rao limit, if any.")


class DurationCurve(Schema):
    """The floods of one duration."""

    days: float = Field(description="The length of the window.")
    volumes: list[Volume] = Field(description="A row for each return period, in the order asked.")
    fit: Fit = Field(description="Of the mean flows over those days.")


class Crossing(Schema):
    """Where two curves are in an order that no river can give."""

    shorter_days: float = Field(description="The shorter of the two durations.")
    longer_days: float = Field(description="The longer.")
    quantity: Literal["mean_flow", "volume"] = Field(
        description="`mean_flow` if the longer flood flows higher, `volume` if it holds less water."
    )
    first_return_period: float = Field(description="About where that begins, in years.")
    last_return_period: float = Field(description="About where it ends, or the last one checked.")


class Volumes(Study):
    """A curve for each duration, fitted with the same options."""

    name: GivenName = None
    units: Units
    volume_units: str = Field(
        description="`hm3` (millions of m³) for flows in m3/s, and `acre-ft` for cfs. For a unit "
        "that is not known, it times days."
    )
    curves: list[DurationCurve] = Field(description="The shortest first.")
    crossings: list[Crossing] = Field(
        description="Looked for from 2 years, or the shortest return period, to the longest. "
        "Usually none."
    )
