"""An estimate and its spread, written out as a `Fit`."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from riada.analyses.fitting.cautions import cautions, rivalry
from riada.analyses.fitting.estimate import Estimate, is_reduced
from riada.analyses.fitting.history_gain import with_history_gain
from riada.analyses.fitting.intervals.spread import Spread, quantile_rows
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import (
    AlternativeOptimum,
    Fit,
    FlowFrequency,
    PlottingPosition,
    Quantile,
    RecordSummary,
)
from riada.analyses.schema import Notice, figure, finite, listed
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.goodness import standard_error_of_fit
from riada.frequency.diagnostics.plotting_positions import plotting_positions
from riada.frequency.errors import AnalysisError
from riada.frequency.model import Model
from riada.frequency.record import YearTable


def answer(problem: Problem, estimate: Estimate, spread: Spread) -> Fit:
    model, options, table = problem.model, problem.options, problem.observed
    values = model.quantiles(estimate.point, problem.targets)
    require_finite(values)
    quantiles = with_history_gain(problem, estimate, _rows(problem, values, spread))
    rivals = [
        AlternativeOptimum(
            log_likelihood=log_likelihood,
            parameters=named_parameters(model, point),
            quantiles=_rows(problem, model.quantiles(point, problem.targets)),
        )
        for point, log_likelihood in estimate.rivals
    ]
    parameters, reduced = named_parameters(model, estimate.point), is_reduced(model, estimate.point)
    errors, covariance = parameter_errors(
        parameters | dict.fromkeys(model.family.absent_parameters if reduced else ()),
        spread.covariance,
    )
    flows = flow_frequencies(
        problem, lambda x, at: np.exp(model.family.log_sf(x, model.local(estimate.point, at)))
    )
    count, deviance = estimate.parameter_count, -2 * estimate.log_likelihood
    return Fit(
        distribution=options.distribution,
        method=options.method,
        units=problem.record.units,
        quantiles=quantiles,
        warnings=[
            *estimate.notices,
            *rivalry(estimate.log_likelihood, quantiles, rivals),
            *cautions(problem, estimate, quantiles),
            *spread.notices,
            *problem.notices,
            *null_notices(flows, parameters, reduced),
        ],
        interval=spread.used,
        flows=flows,
        parameters=parameters,
        parameter_standard_errors=errors,
        covariance=covariance,
        derived=derived_at(problem, estimate.point),
        log_likelihood=finite(estimate.log_likelihood),
        aic=finite(deviance + 2 * count),
        bic=finite(deviance + count * math.log(table.total_years)),
        standard_error_of_fit=error_of_fit(problem, estimate.point, count),
        convergence=estimate.convergence,
        alternative_optima=rivals,
        trend=estimate.trend,
        low_outliers=problem.low_outliers,
        skew=estimate.skew,
        record_summary=summary_of(table),
        plotting_positions=positions_of(table),
        request=options,
    )


def require_finite(floods: Array) -> None:
    if not np.isfinite(floods).all():
        message = "The quantiles of this curve overflow. Choose another family or other parameters."
        raise AnalysisError("not_computable", message, "distribution")


def _rows(problem: Problem, values: Array, spread: Spread | None = None) -> list[Quantile]:
    return with_conditions(problem, quantile_rows(periods_of(problem), values, spread))


def periods_of(problem: Problem) -> list[float]:
    """The return period of each target."""
    return problem.options.return_periods * len(problem.at or [None])


def with_conditions(problem: Problem, rows: list[Quantile]) -> list[Quantile]:
    if problem.at is None:
        return rows
    each = len(problem.options.return_periods)
    return [row.model_copy(update={"at": problem.at[i // each]}) for i, row in enumerate(rows)]


def error_of_fit(problem: Problem, point: Array, parameter_count: int) -> float | None:
    censored = problem.low_outliers and problem.low_outliers.count
    scored = problem.table if censored else problem.observed
    return finite(standard_error_of_fit(problem.model, point, scored, parameter_count))


def derived_at(problem: Problem, point: Array) -> dict[str, float | None]:
    """With covariates, for the first of `at`."""
    p = problem.model.local(point[None], problem.targets.covariates[:1])
    try:
        derived = problem.model.family.derived(p)
    except (OverflowError, ZeroDivisionError):  # Given parameters can be absurd.
        return {}
    return {name: value for name, value in derived.items() if math.isfinite(value)}


def named_parameters(model: Model, point: Array) -> dict[str, float | None]:
    named = dict(zip(model.parameter_names, map(finite, model.parameters(point)), strict=True))
    return {**named, **model.family.absent_parameters} if is_reduced(model, point) else named


def parameter_errors(
    parameters: dict[str, float | None], covariance: Array | None
) -> tuple[dict[str, float | None], list[list[float | None]] | None]:
    """Standard errors and covariance, null for a parameter that was not estimated."""
    if covariance is None:
        return dict.fromkeys(parameters), None
    known = np.array([value is None for value in parameters.values()]) | ~(np.diag(covariance) > 0)
    cells = np.where(known | known[:, None], np.nan, covariance)
    errors = dict(zip(parameters, map(finite, np.sqrt(np.diag(cells))), strict=True))
    return errors, [[finite(cell) for cell in row] for row in cells.tolist()]


def summary_of(table: YearTable) -> RecordSummary:
    return RecordSummary(
        years=table.total_years,
        systematic_years=int(table.years[~table.historical].sum()),
        exact_floods=int((table.exact & (table.upper > 0)).sum()),
        zero_flows=table.dry_years,
        largest_flood=table.largest_flood,
    )


def positions_of(table: YearTable) -> list[PlottingPosition]:
    """Largest flood first."""
    positions = plotting_positions(table)
    order = np.argsort(positions.aep, kind="stable")
    rows = positions.rows[order]
    columns = (table.year, table.lower, table.upper, table.years, table.historical)
    return [
        PlottingPosition(
            year=None if math.isnan(year) else int(year),
            value=lower if lower == upper else None,
            lower=None if lower == upper else lower,
            upper=None if lower == upper else finite(upper),
            count=int(count),
            historical=historical,
            aep=aep,
            return_period=1 / aep,
            aep_min=least,
            aep_max=greatest,
        )
        for year, lower, upper, count, historical, aep, least, greatest in zip(
            *(column[rows].tolist() for column in columns),
            *(column[order].tolist() for column in positions[1:]),
            strict=True,
        )
    ]


def flow_frequencies(
    problem: Problem, exceedance: Callable[[Array, Array], Array]
) -> list[FlowFrequency]:
    """`exceedance` takes flows, and a row of covariates for each."""
    flows = problem.options.flows
    if not flows:
        return []
    covariates = problem.targets.covariates[:: len(problem.options.return_periods)]
    aep = exceedance(np.tile(flows, len(covariates)), covariates.repeat(len(flows), axis=0))
    aep = aep.reshape(len(covariates), -1)
    return [
        FlowFrequency(flow=flow, aep=chance, return_period=finite(1 / chance), at=at)
        for at, chances in zip(problem.at or (None,), aep, strict=True)
        for flow, chance in zip(flows, chances, strict=True)
    ]


def null_notices(
    flows: Sequence[FlowFrequency], parameters: dict[str, float | None], reduced: bool
) -> list[Notice]:
    notices = []
    if beyond := [figure(row.flow) for row in flows if row.return_period is None]:
        message = (
            f"The fitted curve does not reach {listed(list(dict.fromkeys(beyond)))}, so there is "
            "no return period to give. That does not make such a flood impossible."
        )
        notices.append(Notice(code="flow_beyond_curve", message=message))
    if parameters.get("lambda1", 0) is None or (None in parameters.values() and not reduced):
        message = (
            "A parameter is too large to write down, because the flows vary little against their "
            "size. The quantiles are not affected; derived has locations and scales."
        )
        notices.append(Notice(code="parameter_overflow", message=message))
    return notices
