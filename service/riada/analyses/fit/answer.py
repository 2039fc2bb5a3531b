"""An estimate and its spread, written out as a `Fit`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from riada.analyses.fit.cautions import cautions, rivalry
from riada.analyses.fit.estimate import Estimate, is_reduced
from riada.analyses.fit.gain import with_gains
from riada.analyses.fit.intervals.choice import spreads_of
from riada.analyses.fit.intervals.spread import Spread, quantile_rows
from riada.analyses.fit.intervals.work import with_interval
from riada.analyses.fit.peak_answer import (
    Exceedance,
    mean_recurrence,
    of_excesses,
    threshold_cautions,
)
from riada.analyses.fit.population_answer import (
    for_each_population,
    population_fits,
    thin_populations,
    unseen_floods,
    with_causes,
)
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import (
    AlternativeOptimum,
    Fit,
    FlowFrequency,
    PopulationFit,
    Quantile,
    RecordSummary,
)
from riada.core.errors import AnalysisError, attempt
from riada.core.notices import Notice, notice
from riada.core.schema import finite
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.goodness import chances_of_largest_floods, standard_errors_of_fit
from riada.frequency.model import Model
from riada.frequency.record import YearTable


def answers(
    problems: Sequence[Problem], estimates: Sequence[Estimate], spreads: Sequence[Spread]
) -> list[Fit | AnalysisError]:
    """For problems with the same model and options, whose curves are read together."""
    model, points = problems[0].model, np.array([estimate.point for estimate in estimates])
    floods, derived = model.quantiles(points, problems[0].targets), derived_at(problems, points)
    errors = errors_of_fit(problems, points, [estimate.parameter_count for estimate in estimates])
    chances = chances_of_largest_floods(model, points, [own.observed for own in problems]).tolist()
    each = zip(problems, estimates, spreads, floods, derived, errors, chances, strict=True)
    return [attempt(_answer, *own) for own in each]


def _answer(
    problem: Problem,
    estimate: Estimate,
    spread: Spread,
    values: Array,
    derived: dict[str, float | None],
    error_of_fit: float | None,
    chance_of_largest: float,
) -> Fit:
    model, options, table = problem.model, problem.options, problem.observed
    require_finite(values)
    exceedance = partial(chances_on, model, estimate.point)
    quantiles = with_gains(problem, estimate, _rows(problem, values, spread))
    quantiles = with_causes(problem, quantiles, exceedance)
    rivals = [
        AlternativeOptimum(
            log_likelihood=log_likelihood,
            parameters=named_parameters(model, point),
            quantiles=_rows(problem, model.quantiles(point, problem.targets)),
        )
        for point, log_likelihood in estimate.rivals
    ]
    reduced = is_reduced(model, estimate.point)
    parameters = named_parameters(model, estimate.point)
    errors, covariance = parameter_errors(
        parameters | dict.fromkeys(model.family.absent_parameters if reduced else ()),
        spread.covariance,
    )
    flows = flow_frequencies(problem, exceedance)
    populations, of_populations = None, list[Notice]()
    if options.by_population:
        populations, of_populations = _populations(problem, estimate, parameters, spread)
    count, deviance = estimate.parameter_count, -2 * estimate.log_likelihood
    return Fit(
        distribution=options.distribution,
        method=options.method,
        units=problem.record.units,
        quantiles=quantiles,
        warnings=[
            *estimate.notices,
            *rivalry(estimate.log_likelihood, quantiles, rivals),
            *cautions(problem, estimate, quantiles, chance_of_largest),
            *threshold_cautions(problem, quantiles, exceedance),
            *thin_populations(problem, quantiles),
            *unseen_floods(problem, populations),
            *spread.notices,
            *of_populations,
            *problem.notices,
            *null_notices(flows, parameters, reduced),
        ],
        interval=spread.used,
        flows=flows,
        parameters=parameters,
        parameter_standard_errors=errors,
        covariance=covariance,
        derived=derived,
        log_likelihood=finite(estimate.log_likelihood),
        aic=finite(deviance + 2 * count),
        bic=finite(deviance + count * math.log(table.total_years)),
        standard_error_of_fit=error_of_fit,
        convergence=estimate.convergence,
        alternative_optima=rivals,
        trend=estimate.trend,
        low_outliers=problem.low_outliers,
        skew=estimate.skew,
        populations=populations,
        record_summary=summary_of(table),
        request=options,
    )


def _populations(
    problem: Problem, estimate: Estimate, parameters: dict[str, float | None], combined: Spread
) -> tuple[dict[str, PopulationFit], list[Notice]]:
    """By the interval method that the combined floods really got."""
    options = with_interval(problem.options, combined.used.method)
    each = replace(for_each_population(problem), options=options)
    values = each.model.quantiles(estimate.point, each.targets)
    require_finite(values)
    [spread] = spreads_of([each], [estimate])
    notices = [
        notice("no_population_limit", cause=own.text, **own.values)
        for own in spread.notices
        if own.code == "no_profile_limit"
    ]
    return population_fits(problem, parameters, _rows(each, values, spread)), notices


def chances_on(model: Model, point: Array, flows: Array, covariates: Array) -> Array:
    """Of each flow being passed in a year."""
    return np.asarray(np.exp(model.family.log_sf(flows, model.local(point, covariates))))


def require_finite(floods: Array) -> None:
    if np.count_nonzero(np.isfinite(floods)) < floods.size:
        message = "The quantiles of this curve overflow. Choose another family or other parameters."
        raise AnalysisError("not_computable", message, "distribution")


def _rows(problem: Problem, values: Array, spread: Spread | None = None) -> list[Quantile]:
    asked = problem.options.return_periods
    periods = asked * (len(values) // len(asked))
    return with_conditions(problem, quantile_rows(periods, values, spread))


def with_conditions(problem: Problem, rows: list[Quantile]) -> list[Quantile]:
    if problem.record.peaks:
        rows = [
            row.model_copy(update={"mean_recurrence": mean_recurrence(problem, row.aep)})
            for row in rows
        ]
    if problem.at is None:
        return rows
    each = len(problem.options.return_periods)
    return [row.model_copy(update={"at": problem.at[i // each]}) for i, row in enumerate(rows)]


def errors_of_fit(
    problems: Sequence[Problem], points: Array, parameter_counts: Sequence[int]
) -> list[float | None]:
    scored = [p.table if p.low_outliers and p.low_outliers.count else p.observed for p in problems]
    errors = standard_errors_of_fit(problems[0].model, points, scored, parameter_counts)
    return [*map(finite, errors.tolist())]


def derived_at(problems: Sequence[Problem], points: Array) -> list[dict[str, float | None]]:
    """With covariates, for the first of `at`."""
    model, targets = problems[0].model, problems[0].targets
    each = model.family.each_derived(model.local(points, targets.covariates[:1]))
    whole = (own | of_excesses(p, at) for p, at, own in zip(problems, points, each, strict=True))
    return [{name: value for name, value in own.items() if math.isfinite(value)} for own in whole]


def named_parameters(model: Model, point: Array) -> dict[str, float | None]:
    values = map(finite, model.parameters(point).tolist())
    named = dict(zip(model.parameter_names, values, strict=True))
    return {**named, **model.family.absent_parameters} if is_reduced(model, point) else named


def parameter_errors(
    parameters: dict[str, float | None], covariance: Array | None
) -> tuple[dict[str, float | None], list[list[float | None]] | None]:
    """Standard errors and covariance, null for a parameter that was not estimated."""
    if covariance is None:
        return dict.fromkeys(parameters), None
    rows = covariance.tolist()
    estimated = [own is not None and rows[i][i] > 0 for i, own in enumerate(parameters.values())]
    cells = [
        [finite(cell) if estimated[i] and estimated[j] else None for j, cell in enumerate(row)]
        for i, row in enumerate(rows)
    ]
    variances = [row[i] for i, row in enumerate(cells)]
    errors = [None if variance is None else math.sqrt(variance) for variance in variances]
    return dict(zip(parameters, errors, strict=True)), cells


def summary_of(table: YearTable) -> RecordSummary:
    peaks = table.peak.any()
    return RecordSummary(
        years=table.total_years,
        systematic_years=round(float(table.years[~table.historical].sum())),
        exact_floods=int(np.count_nonzero(table.upper[table.exact])),
        zero_flows=table.dry_years,
        largest_flood=table.largest_flood,
        peaks=int((table.peak & table.exact).sum()) if peaks else None,
        peaks_threshold=table.threshold[table.peak][0] if peaks else None,
        extended_years=int(table.extended.sum()),
    )


def flow_frequencies(problem: Problem, exceedance: Exceedance) -> list[FlowFrequency]:
    flows = problem.options.flows
    if not flows:
        return []
    covariates = problem.covariate_rows
    aep = exceedance(np.tile(flows, len(covariates)), covariates.repeat(len(flows), axis=0))
    aep = aep.reshape(len(covariates), -1)
    return [
        FlowFrequency(
            flow=flow,
            aep=chance,
            return_period=finite(1 / chance),
            mean_recurrence=mean_recurrence(problem, chance),
            at=at,
        )
        for at, chances in zip(problem.at or (None,), aep, strict=True)
        for flow, chance in zip(flows, chances, strict=True)
    ]


def null_notices(
    flows: Sequence[FlowFrequency], parameters: dict[str, float | None], reduced: bool
) -> Iterator[Notice]:
    if beyond := [*dict.fromkeys(row.flow for row in flows if row.return_period is None)]:
        yield notice("flow_beyond_curve", flows=beyond)
    if parameters.get("lambda1", 0) is None or (None in parameters.values() and not reduced):
        yield notice("parameter_overflow")
