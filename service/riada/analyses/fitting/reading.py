"""Any flood or return period, read from a finished fit without fitting it again."""

from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np
from pydantic import Field

from riada.analyses.fields import Units
from riada.analyses.fitting.answer import require_finite
from riada.analyses.fitting.intervals.spread import quantile_rows
from riada.analyses.fitting.problem import family_of, point_of, prepare
from riada.analyses.fitting.request import FitOptions
from riada.analyses.fitting.result import Fit, FlowFrequency, Quantile, conditions_of
from riada.analyses.fitting.whole_curve import WholeCurve
from riada.analyses.record import Record
from riada.analyses.schema import Flow, ReturnPeriod, Schema, at_most, figure, finite, refuse_unless
from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.populations import Populations
from riada.frequency.errors import AnalysisError
from riada.frequency.model import Model, Targets, stationary_targets
from riada.frequency.tabulated import chances_at

#: The rows of floods, and the chances of the flows.
_Read = tuple[list[Quantile], Array]


class CurveQuery(Schema):
    """What to read from a fit's curve."""

    return_periods: Annotated[list[ReturnPeriod], at_most("max_return_periods", "floods")] = Field(
        [], description="Of the floods that are wanted, in years."
    )
    flows: Annotated[list[Flow], at_most("max_return_periods", "flows")] = Field(
        [], description="Flows whose return period is wanted, in the fit's unit."
    )


class CurveReading(Schema):
    """With covariates, each list goes through the fit's `at` in turn."""

    units: Units
    quantiles: list[Quantile] = Field(
        description="A row for each return period. Only a Bayesian fit's have limits."
    )
    flows: list[FlowFrequency] = Field(description="How rare each flow is.")


@quietly
def read_curve(fit: Fit, query: CurveQuery) -> CurveReading:
    message = "Give return periods or flows to read."
    refuse_unless(query.return_periods or query.flows, "return_periods", message, "missing_field")
    conditions = conditions_of(fit.quantiles)
    read = _from_curves if fit.is_bayesian else _from_parameters
    quantiles, flows = [], []
    for at, (rows, chances) in zip(conditions, read(fit, query, conditions), strict=True):
        quantiles += [row.model_copy(update={"at": at}) for row in rows]
        flows += [
            FlowFrequency(flow=flow, aep=chance, return_period=finite(1 / chance), at=at)
            for flow, chance in zip(query.flows, chances, strict=True)
        ]
    return CurveReading(units=fit.units, quantiles=quantiles, flows=flows)


def _from_curves(
    fit: Fit, query: CurveQuery, conditions: list[dict[str, float] | None]
) -> Iterator[_Read]:
    if not fit.curves:
        message = "This fit was stored without its whole curve. Fit its record again."
        raise AnalysisError("not_computable", message, "id")
    for at in conditions:
        curve = next(own for own in fit.curves if own.at == at)
        periods, values = np.array(curve.return_period), np.array(curve.value, float)
        yield _rows(curve, query.return_periods), chances_at(periods, values, np.array(query.flows))


def _rows(curve: WholeCurve, periods: list[float]) -> list[Quantile]:
    names = "value", "median", "lower", "upper"
    columns = np.array([curve.read(name, np.array(periods)) for name in names])
    first, last = map(figure, (curve.return_period[0], curve.return_period[-1]))
    message = f"This curve is stored from {first} to {last} years. Fit again to go beyond."
    refuse_unless(np.isfinite(columns[0]).all(), "return_periods", message, "not_computable")
    return [
        Quantile.model_validate(
            dict(zip(names, map(finite, row), strict=True), return_period=years, aep=1 / years)
        )
        for years, row in zip(periods, columns.T, strict=True)
    ]


def _from_parameters(
    fit: Fit, query: CurveQuery, conditions: list[dict[str, float] | None]
) -> Iterator[_Read]:
    options = fit.request.model_copy(update={"return_periods": [2.0], "at": conditions})
    model, point, (_, covariates) = curve_of(options, fit.parameters, fit.record)
    aep = 1 / np.array(query.return_periods)
    for row in covariates[:, None]:
        floods = model.quantiles(point, Targets(aep, row.repeat(len(aep), axis=0)))
        require_finite(floods)
        chances = np.exp(model.family.log_sf(np.array(query.flows), model.local(point, row)))
        yield quantile_rows(query.return_periods, floods), chances


def curve_of(
    options: FitOptions, parameters: Mapping[str, float | None], record: Record | None
) -> tuple[Model, Array, Targets]:
    """The curve that a fit's parameters fix, and the floods that the options ask of it."""
    if not options.covariates:
        dry = "zero_probability" in parameters
        family = family_of(options.distribution, options.lower_limit, dry)
        if options.by_population:
            labels = dict.fromkeys(name.rpartition(".")[0] for name in parameters)
            family = Populations(family, tuple(labels))
        model, targets = Model(family), stationary_targets(options.return_periods)
    elif record is None:
        message = "A fit with covariates is read with its record, which this one does not hold."
        raise AnalysisError("not_computable", message, "record")
    else:
        problem = prepare(options, record)
        model, targets = problem.model, problem.targets
    return model, point_of(model, parameters, "parameters"), targets
