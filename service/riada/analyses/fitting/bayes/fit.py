"""Posteriors, written out as a `Fit`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
from scipy import special

from riada.analyses.fitting.answer import (
    derived_at,
    error_of_fit,
    flow_frequencies,
    named_parameters,
    null_notices,
    parameter_errors,
    positions_of,
    require_finite,
    rows_of,
    summary_of,
)
from riada.analyses.fitting.bayes import cautions
from riada.analyses.fitting.bayes.member import Member, member_of
from riada.analyses.fitting.bayes.shown_prior import prior_of_average, prior_of_family
from riada.analyses.fitting.cautions import record_cautions, surprise_at
from riada.analyses.fitting.intervals.spread import Spread, no_spread
from riada.analyses.fitting.prior import PriorOptions
from riada.analyses.fitting.problem import Problem, prepare
from riada.analyses.fitting.request import AVERAGE, FitOptions
from riada.analyses.fitting.result import (
    AveragedFamily,
    EvidenceFound,
    Fit,
    IntervalUsed,
    Quantile,
    Sampling,
    Slope,
    TrendTests,
)
from riada.analyses.record import Record
from riada.analyses.schema import Notice, finite
from riada.frequency.arrays import Array
from riada.frequency.bayes.floods import Belief
from riada.frequency.errors import AnalysisError, attempt
from riada.frequency.sampling.weighted import percentiles

_METHODS_BY_NEED = ("importance", "tempering", "mcmc")
# A part with less of the posterior than this cannot move a result, however it was drawn.
_IMMATERIAL = 1e-6
_MINOR_FAMILY = 0.25


def bayesian_fit(options: FitOptions, record: Record) -> Fit:
    members, left_out = _drawn([member_of(prepare(each, record)) for each in options.members()])
    weights = special.softmax([member.belief.log_evidence for member in members])
    belief = Belief.mixture([member.belief for member in members], weights)
    problem = replace(members[0].problem, options=options)
    quantiles, sampler = _quantiles(problem, belief), _sampling(belief, members[0].seed)
    flows = flow_frequencies(problem, belief.exceedance)
    own = _of_average(members, weights) if options.distribution == AVERAGE else _of_family(*members)
    main = [m for m, weight in zip(members, weights, strict=True) if weight > _MINOR_FAMILY]
    warnings = [
        *left_out,
        *cautions.sampler_cautions(sampler),
        *cautions.gauged_conflicts(problem, belief),
        *cautions.requested_conflicts(members, weights),
        *(notice for member in main for notice in cautions.default_conflicts(member)),
        *(notice for member in members for notice in cautions.member_cautions(member)),
        *record_cautions(problem, quantiles),
        *surprise_at(belief.chance_of_largest_flood(problem.observed), problem.observed),
        *cautions.predictive_cautions(quantiles),
        *problem.notices,
        *null_notices(flows, own["parameters"], reduced=False),
    ]
    return Fit(
        distribution=options.distribution,
        method=options.method,
        units=record.units,
        quantiles=quantiles,
        warnings=list(dict.fromkeys(warnings)),
        interval=_interval(options),
        flows=flows,
        log_likelihood=None,
        aic=None,
        bic=None,
        convergence=None,
        alternative_optima=[],
        low_outliers=problem.low_outliers,
        sampler=sampler,
        uncertain_evidence=_evidence_found(belief, options.interval.level) or None,
        record_summary=summary_of(problem.observed),
        plotting_positions=positions_of(problem.observed),
        request=options,
        **own,
    )


def _drawn(members: list[Member]) -> tuple[list[Member], list[Notice]]:
    """Those whose posterior can be drawn, and a warning of the others."""

    def draw(member: Member) -> None:
        cautions.require_sound(member, _sampling(member.belief, member.seed))

    faults = [attempt(draw, member) for member in members]
    sound = [member for member, fault in zip(members, faults, strict=True) if fault is None]
    if not sound:
        raise cast(AnalysisError, faults[0])
    messages = [f"The average leaves out one family. {fault.message}" for fault in faults if fault]
    return sound, [Notice(code="family_left_out", message=message) for message in messages]


def _interval(options: FitOptions) -> IntervalUsed:
    return IntervalUsed(method=options.interval_method, level=options.interval.level)


def _quantiles(problem: Problem, belief: Belief) -> list[Quantile]:
    used = _interval(problem.options)
    floods = belief.floods(problem.targets, used.level)
    require_finite(np.array([floods.predictive, floods.median]))
    errors = np.where(floods.spread > 0, floods.spread, np.nan)
    spread = Spread(used, errors, floods.lower, floods.upper)
    spread = no_spread(used, len(errors)) if used.method == "none" else spread
    rows = rows_of(problem, floods.predictive, spread)
    return [
        row.model_copy(update={"median": median})
        for row, median in zip(rows, floods.median.tolist(), strict=True)
    ]


def _sampling(belief: Belief, seed: int) -> Sampling:
    shares = zip(belief.parts, belief.shares, strict=True)
    runs = [part.sampled for part, share in shares if share > _IMMATERIAL]
    worst = min(runs, key=lambda run: run.effective)
    return Sampling(
        method=max((run.method for run in runs), key=_METHODS_BY_NEED.index),
        draws=len(worst.weights),
        effective_draws=round(worst.effective),
        pareto_k=finite(np.fmax.reduce([run.pareto_k for run in runs])),
        seed=seed,
    )


def _of_family(member: Member) -> dict[str, Any]:
    problem, own, model = member.problem, member.own, member.problem.model
    parameters, drawn = named_parameters(model, member.centre), model.parameters(own.points)
    # A fixed limit is the same in every draw, but for rounding.
    deviations = (drawn - own.weights @ drawn) * (np.ptp(drawn, axis=0) > 0)
    errors, covariance = parameter_errors(parameters, deviations.T * own.weights @ deviations)
    derived = derived_at(problem, member.centre)
    if len(member.belief.parts) > 1:
        derived["second_component_probability"] = float(member.belief.shares[0])
    count = member.chart.size - len(member.chart.evidence.unknowns)
    rising = dict(zip(model.parameter_names, own.weights @ (drawn > 0), strict=True))
    slopes = [
        Slope(
            parameter=name,
            value=parameters[name] or 0.0,
            standard_error=errors[name],
            statistic=None,
            p_value=None,
            probability_positive=min(rising[name], 1.0),
        )
        for name in model.trend.names
    ]
    return {
        "parameters": parameters,
        "parameter_standard_errors": errors,
        "covariance": covariance,
        "derived": derived,
        "standard_error_of_fit": error_of_fit(problem, member.centre, count),
        "trend": TrendTests(slopes=slopes) if slopes else None,
        "prior": prior_of_family(member),
    }


def _of_average(members: Sequence[Member], weights: Array) -> dict[str, Any]:
    families = [
        AveragedFamily(
            distribution=member.problem.options.distribution,
            weight=weight,
            quantiles=_quantiles(member.problem, member.belief),
            parameters=named_parameters(member.problem.model, member.centre),
            prior=prior_of_family(member),
            sampler=_sampling(member.belief, member.seed),
        )
        for member, weight in zip(members, weights.tolist(), strict=True)
    ]
    return {
        "parameters": {},
        "parameter_standard_errors": {},
        "covariance": None,
        "derived": {},
        "standard_error_of_fit": None,
        "families": families,
        "prior": prior_of_average(members[0].problem.options.prior or PriorOptions()),
    }


def _evidence_found(belief: Belief, level: float) -> list[EvidenceFound]:
    drawn = np.vstack([part.unknowns for part in belief.parts])
    levels = np.array([0.5, (1 - level) / 2, (1 + level) / 2])
    found = []
    for (kind, of, *_), values in zip(
        belief.parts[0].chart.evidence.unknowns,
        percentiles(drawn, belief.weights, levels).T,
        strict=True,
    ):
        median, lower, upper = np.exp(values) if kind == "multiplier" else values
        found.append(
            EvidenceFound(
                quantity=kind, start=of.start, end=of.end, median=median, lower=lower, upper=upper
            )
        )
    return found
