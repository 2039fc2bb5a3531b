"""An estimate and its spread, written out as a `Fit`."""

import math
from collections.abc import Sequence

import numpy as np

from riada.analyses.fitting.cautions import cautions, rivalry
from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.intervals import Spread, quantile_rows
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import (
    AlternativeOptimum,
    Fit,
    FlowFrequency,
    PlottingPosition,
    RecordSummary,
)
from riada.analyses.schema import Notice, figure, finite, listed
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.goodness import standard_error_of_fit
from riada.frequency.diagnostics.plotting_positions import plotting_positions
from riada.frequency.distributions.family import coordinates
from riada.frequency.errors import AnalysisError
from riada.frequency.model import Model
from riada.frequency.record import YearTable


def answer(problem: Problem, estimate: Estimate, spread: Spread) -> Fit:
    model, options, table = problem.model, problem.options, problem.observed
    values = model.quantiles(estimate.point, problem.targets)
    if not np.isfinite(values).all():
        message = "The quantiles of this curve overflow. Choose another family or other parameters."
        raise AnalysisError("not_computable", message, "distribution")
    quantiles = quantile_rows(options.return_periods, values, spread)
    rivals = [
        AlternativeOptimum(
            log_likelihood=log_likelihood,
            parameters=named_parameters(model, point),
            quantiles=quantile_rows(
                options.return_periods, model.quantiles(point, problem.targets)
            ),
        )
        for point, log_likelihood in estimate.rivals
    ]
    parameters = named_parameters(model, estimate.point, estimate.reduced)
    errors, covariance = parameter_errors(parameters, spread.covariance)
    derived = model.family.derived(coordinates(estimate.point[None, : model.family.size]))
    flows = _flow_frequencies(problem, estimate.point)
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
            *_null_notices(flows, parameters, estimate.reduced),
        ],
        interval=spread.used,
        flows=flows,
        parameters=parameters,
        parameter_standard_errors=errors,
        covariance=covariance,
        derived={name: value for name, value in derived.items() if math.isfinite(value)},
        log_likelihood=finite(estimate.log_likelihood),
        aic=finite(deviance + 2 * count),
        bic=finite(deviance + count * math.log(table.total_years)),
        standard_error_of_fit=finite(standard_error_of_fit(model, estimate.point, table, count)),
        convergence=estimate.convergence,
        alternative_optima=rivals,
        record_summary=summary_of(table),
        plotting_positions=positions_of(table),
        request=options,
    )


def named_parameters(model: Model, point: Array, reduced: bool = False) -> dict[str, float | None]:
    named = dict(zip(model.parameter_names, map(finite, model.parameters(point)), strict=True))
    return named | model.family.absent_parameters if reduced else named


def parameter_errors(
    parameters: dict[str, float | None], covariance: Array | None
) -> tuple[dict[str, float | None], list[list[float | None]] | None]:
    """Standard errors and covariance, null for a parameter that was not estimated."""
    if covariance is None:
        return dict.fromkeys(parameters), None
    known = np.array([not value for value in parameters.values()]) | ~(np.diag(covariance) > 0)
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


def _flow_frequencies(problem: Problem, point: Array) -> list[FlowFrequency]:
    flows = problem.options.flows
    if not flows:
        return []
    aep = np.exp(problem.model.family.log_sf(np.array(flows), coordinates(point)))
    return [
        FlowFrequency(flow=flow, aep=chance, return_period=finite(1 / chance))
        for flow, chance in zip(flows, aep, strict=True)
    ]


def _null_notices(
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
