"""How rare measured flows are, on the curves that stand for their stations."""

from collections.abc import Sequence
from functools import partial
from math import inf, isnan
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from riada.analyses.fit.answer import chances_on
from riada.analyses.fit.rarity import Chances, FloodTable, Limit, rarity_of
from riada.analyses.fit.reading import stationary_model
from riada.analyses.fit.result import IntervalUsed, Quantile
from riada.analyses.fit.whole_curve import WholeCurve
from riada.core.errors import AnalysisError, attempt
from riada.core.faults import Fault
from riada.core.phrases import figure
from riada.core.schema import Flow, Identifier, Label, Printed, Schema
from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.floods import CURVE_RETURN_PERIODS

MOST_FLOWS = 5000
_COMMONEST, _RAREST = CURVE_RETURN_PERIODS[0], CURVE_RETURN_PERIODS[-1]
# How well parameters must give a fit's own return periods back, to be taken for its curve.
_AGREEMENT = 1e-4


class MeasuredFlow(Schema):
    """One flow at one gauge."""

    station_id: Identifier = Field(description="A stored station. It may come several times.")
    flow: Flow | None = Field(description="In `units`. Null if the gauge gave none.")
    units: Label | None = Field(
        None, description="By default the fit's. Another known unit is converted."
    )


class EventsRequest(Schema):
    """Flows to place on their stations' published curves."""

    flows: Annotated[list[MeasuredFlow], Field(min_length=1, max_length=MOST_FLOWS)] = Field(
        description=f"Up to {MOST_FLOWS:,}."
    )
    as_of: Label | None = Field(
        None,
        description="Use the curves that were shown at this moment, or at the end of this day in "
        "UTC. It counts before the query's.",
    )


class Event(Schema):
    """How rare one flow is. Where a number is null, `note` or `error` says why."""

    station_id: str = Field(description="As it was asked for.")
    name: str | None = Field(None, description="The station's.")
    flow: float | None = Field(description="As it was given.")
    units: str | None = Field(None, description="Of the flow: as given, or else the fit's.")
    return_period: float | None = Field(None, description="In years, on the published curve.")
    lower: float | None = Field(
        None, description="Its lower limit: the return period whose upper limit is this flow."
    )
    upper: float | None = Field(
        None, description="Its upper limit: the return period whose lower limit is this flow."
    )
    aep: float | None = Field(None, description="The chance that a year's maximum passes it.")
    level: float | None = Field(None, description="Of the fit's limits: 0.95 for 95%.")
    fit_id: str | None = Field(None, description="The fit that was read, in /v1/fits.")
    publication_id: str | None = Field(None, description="Null if that fit was not published.")
    marked: bool | None = Field(
        None, description="The fit was published or adopted, and is not merely the latest."
    )
    stale: bool | None = Field(None, description="The record has changed since the fit.")
    note: str | None = Field(None, description="What to know in reading these numbers.")
    error: Fault | None = Field(None, description="Why this flow has no answer.")
    longitude: float | None = Field(None, description="The station's, in WGS 84 degrees.")
    latitude: float | None = Field(None, description="The station's, in WGS 84 degrees.")


class Events(Printed):
    """How rare each flow is."""

    results: list[Event] = Field(description="One for each flow, in the order asked.")


class _Options(BaseModel):
    distribution: str
    method: str
    lower_limit: float = 0.0
    by_population: bool = False


class StoredCurve(BaseModel):
    """As much of a stored fit as gives its curve. The rest takes far longer to read."""

    units: str | None
    quantiles: list[Quantile]
    curves: list[WholeCurve] = []
    parameters: dict[str, float | None]
    interval: IntervalUsed
    request: _Options


class Placed(NamedTuple):
    #: Those of an `Event`.
    numbers: dict[str, Any]
    notes: list[str]


@quietly
def place(flows: Sequence[float], fit: StoredCurve) -> list[Placed]:
    """Of a fit without covariates."""
    table = FloodTable.of(fit.quantiles, fit.curves[0] if fit.curves else None)
    exact = None if fit.curves else _from_parameters(fit, table)
    found = rarity_of(np.array(flows, float), table, exact or table.chances)
    first, last = table.periods[0], table.periods[-1]
    if is_whole := bool(exact or fit.curves):
        first, last = 1.0, max(last, _RAREST)
    placed = []
    for index, (flow, years) in enumerate(zip(flows, found.years.tolist(), strict=True)):
        if not flow:
            placed.append(Placed({}, ["A flow of 0 is no flood, and has no return period."]))
            continue
        numbers: dict[str, Any] = {}
        notes = []
        if not is_whole and flow < table.values[0]:
            notes.append(f"The flow is under the {figure(first)}-year flood, the least published.")
        elif not years <= last:
            notes.append(f"The flow is above the curve, which ends at {figure(last)} years.")
        else:
            numbers = {"return_period": years, "aep": 1 / years}
            if years < _COMMONEST:
                notes.append("Nearly every year has a larger flow.")
        if fit.interval.method == "none":
            notes.append("The fit has no limits.")
        else:
            numbers["level"] = fit.interval.level
            for name, limit in (("lower", found.lower), ("upper", found.upper)):
                if 0 < (own := float(limit.years[index])) < inf:
                    numbers[name] = own
                else:
                    notes.append(_why_no_limit(name, own, limit))
            if (table.lower[table.periods > numbers.get("upper", inf)] < flow).any():
                notes.append(
                    "The fit's lower limits fall for rarer floods, so it may be rarer still."
                )
        placed.append(Placed(numbers, notes))
    return placed


def _from_parameters(fit: StoredCurve, table: FloodTable) -> Chances | None:
    """None where they do not give the published floods, as a Bayesian fit's do not."""
    own = fit.request
    if own.method == "bayes":
        return None
    family = own.distribution, own.lower_limit, own.by_population
    if isinstance(curve := attempt(stationary_model, *family, fit.parameters), AnalysisError):
        return None
    chances = partial(chances_on, *curve, covariates=np.empty((1, 0)))
    wet: Array = table.values > 0
    errors = chances(table.values[wet]) * table.periods[wet] - 1
    return chances if (abs(errors) < _AGREEMENT).all() else None


def _why_no_limit(name: str, years: float, limit: Limit) -> str:
    if isnan(years):
        return f"The fit gives no {name} limit."
    if years:
        return f"The {name} limit is above {figure(limit.known[-1])} years, where the limits end."
    return f"The {name} limit is under {figure(limit.known[0])} years, where the limits start."
