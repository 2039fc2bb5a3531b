"""Any flood or return period, read from a finished fit without fitting it again."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from riada.analyses.fit.answer import chances_on, require_finite
from riada.analyses.fit.intervals.spread import Spread, quantile_rows
from riada.analyses.fit.problem import family_of, point_of, prepare
from riada.analyses.fit.rarity import Chances, FloodTable, rarity_of
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit, FlowFrequency, IntervalUsed, Quantile, conditions_of
from riada.analyses.fit.whole_curve import WholeCurve
from riada.core.errors import AnalysisError
from riada.core.fields import Units
from riada.core.limits import ReturnPeriod, at_most
from riada.core.phrases import figure
from riada.core.schema import Flow, Schema, finite, refuse_unless
from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.populations import Populations
from riada.frequency.model import Model, Targets, stationary_targets
from riada.records.record import Record

#: The rows that were asked for, the floods that the fit holds, and its curve.
_Read = tuple[list[Quantile], FloodTable, Chances]


class CurveQuery(Schema):
    """What to read from a fit's curve."""

    return_periods: Annotated[list[ReturnPeriod], at_most("max_return_periods", "floods")] = Field(
        [], description="Of the floods that are wanted, in years."
    )
    flows: Annotated[list[Flow], at_most("max_return_periods", "flows")] = Field(
        [], description="Flows whose return period is wanted, in the fit's unit."
    )


class FlowReading(FlowFrequency):
    """How rare a flow is, with the limits that the fit's own give it."""

    lower: float | None = Field(
        None,
        description="The lower limit of `return_period`: that whose upper limit is this flow. Null "
        "outside the return periods at which the fit has limits.",
    )
    upper: float | None = Field(
        None, description="Its upper limit: that whose lower limit is this flow. Null likewise."
    )


class CurveReading(Schema):
    """With covariates, each list goes through the fit's `at` in turn."""

    units: Units
    quantiles: list[Quantile] = Field(
        description="A row for each return period. Only a Bayesian fit's have limits."
    )
    flows: list[FlowReading] = Field(description="How rare each flow is.")


@quietly
def read_curve(fit: Fit, query: CurveQuery) -> CurveReading:
    message = "Give return periods or flows to read."
    refuse_unless(query.return_periods or query.flows, "return_periods", message, "missing_field")
    conditions = conditions_of(fit.quantiles)
    read = _from_curves if fit.is_bayesian else _from_parameters
    quantiles, flows = [], []
    for at, (rows, table, chances) in zip(conditions, read(fit, query, conditions), strict=True):
        quantiles += [row.model_copy(update={"at": at}) for row in rows]
        found = rarity_of(np.array(query.flows, float), table, chances)
        for flow, years, *limits in zip(
            query.flows, found.years, found.lower.years, found.upper.years, strict=True
        ):
            lower, upper = (finite(limit) or None for limit in limits)
            own = FlowReading(
                flow=flow,
                aep=1 / years,
                return_period=finite(years),
                at=at,
                lower=lower,
                upper=upper,
            )
            flows.append(own)
    return CurveReading(units=fit.units, quantiles=quantiles, flows=flows)


def _from_curves(
    fit: Fit, query: CurveQuery, conditions: list[dict[str, float] | None]
) -> Iterator[_Read]:
    if not fit.curves:
        message = "This fit was stored without its whole curve. Fit its record again."
        raise AnalysisError("not_computable", message, "id")
    for at in conditions:
        curve = next(own for own in fit.curves if own.at == at)
        table = FloodTable.of([row for row in fit.quantiles if row.at == at], curve)
        yield _rows(curve, query.return_periods, fit.interval), table, table.chances


def _rows(curve: WholeCurve, periods: list[float], used: IntervalUsed) -> list[Quantile]:
    names = "value", "median", "lower", "upper"
    values, medians, lower, upper = (curve.read(name, np.array(periods)) for name in names)
    first, last = map(figure, (curve.return_period[0], curve.return_period[-1]))
    message = f"This curve is stored from {first} to {last} years. Fit again to go beyond."
    refuse_unless(np.isfinite(values).all(), "return_periods", message, "not_computable")
    spread = Spread(used, np.full(len(periods), np.nan), lower, upper)
    return quantile_rows(periods, values, spread, -np.inf, medians)


def _from_parameters(
    fit: Fit, query: CurveQuery, conditions: list[dict[str, float] | None]
) -> Iterator[_Read]:
    options = fit.request.model_copy(update={"return_periods": [2.0], "at": conditions})
    model, point, (_, covariates) = curve_of(options, fit.parameters, fit.record)
    aep = 1 / np.array(query.return_periods)
    for at, row in zip(conditions, covariates[:, None], strict=True):
        floods = model.quantiles(point, Targets(aep, row.repeat(len(aep), axis=0)))
        require_finite(floods)
        table = FloodTable.of([own for own in fit.quantiles if own.at == at])
        chances = partial(chances_on, model, point, covariates=row)
        yield quantile_rows(query.return_periods, floods), table, chances


def stationary_model(
    name: str, lower_limit: float, by_population: bool, parameters: Mapping[str, float | None]
) -> tuple[Model, Array]:
    family = family_of(name, lower_limit, "zero_probability" in parameters)
    if by_population:
        labels = dict.fromkeys(own.rpartition(".")[0] for own in parameters)
        family = Populations(family, tuple(labels))
    model = Model(family)
    return model, point_of(model, parameters, "parameters")


def curve_of(
    options: FitOptions, parameters: Mapping[str, float | None], record: Record | None
) -> tuple[Model, Array, Targets]:
    """The curve that a fit's parameters fix, and the floods that the options ask of it."""
    if not options.covariates:
        family = options.distribution, options.lower_limit, options.by_population
        return *stationary_model(*family, parameters), stationary_targets(options.return_periods)
    if record is None:
        message = "A fit with covariates is read with its record, which this one does not hold."
        raise AnalysisError("not_computable", message, "record")
    problem = prepare(options, record)
    return problem.model, point_of(problem.model, parameters, "parameters"), problem.targets
