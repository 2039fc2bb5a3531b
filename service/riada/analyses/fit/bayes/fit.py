"""Posteriors, written out as a `Fit`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from riada.analyses.fit.answer import (
    derived_at,
    errors_of_fit,
    flow_frequencies,
    named_parameters,
    null_notices,
    parameter_errors,
    summary_of,
    with_conditions,
)
from riada.analyses.fit.bayes.member import Member, members_of
from riada.analyses.fit.bayes.mixture import Mixture, interval_of, mixture_of, sampling_of
from riada.analyses.fit.bayes.shown_prior import prior_of_average, prior_of_family
from riada.analyses.fit.bayes.written import Written
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.fit.peak_answer import of_excesses
from riada.analyses.fit.population_answer import for_each_population, population_fits, unseen_floods
from riada.analyses.fit.prior import PriorOptions
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import (
    AveragedFamily,
    EvidenceFound,
    Fit,
    PopulationFit,
    Slope,
    TrendTests,
)
from riada.core.phrases import listed
from riada.core.schema import finite
from riada.frequency.sampling.weighted import percentiles


def bayesian_fit(problem: Problem) -> Fit:
    mixture, options = mixture_of(problem, members_of(problem)), problem.options
    problem, averaged = mixture.problem, options.distribution == AVERAGE
    (quantiles, curves), *parts = mixture.floods(apart=averaged)
    curves += [mixture.read(row, at)[0].curves[0] for at, row in problem.along]
    flows = flow_frequencies(problem, mixture.belief.exceedance)
    own = _of_average(mixture, parts) if averaged else _of_family(*mixture.members)
    if options.by_population:
        own["populations"] = _populations(mixture, own["parameters"])
    return Fit(
        distribution=options.distribution,
        method=options.method,
        units=problem.record.units,
        quantiles=quantiles,
        warnings=[
            *mixture.warnings(quantiles),
            *unseen_floods(problem, own.get("populations")),
            *null_notices(flows, own["parameters"], reduced=False),
        ],
        interval=interval_of(options),
        flows=flows,
        log_likelihood=None,
        aic=None,
        bic=None,
        convergence=None,
        alternative_optima=[],
        low_outliers=problem.low_outliers,
        upper_limit=mixture.ceiling.used(),
        curves=curves,
        sampler=mixture.sampling(),
        uncertain_evidence=[*_evidence_found(mixture)] or None,
        record_summary=summary_of(problem.observed),
        request=options,
        **own,
    )


def _populations(mixture: Mixture, parameters: dict[str, Any]) -> dict[str, PopulationFit]:
    problem = mixture.problem
    each = [mixture.read(row)[0] for row in for_each_population(problem).covariate_rows]
    rows = with_conditions(problem, [row for own in each for row in own.quantiles])
    fits = population_fits(problem, parameters, rows)
    return {
        label: fit.model_copy(update={"curves": own.curves})
        for (label, fit), own in zip(fits.items(), each, strict=True)
    }


def _of_family(member: Member) -> dict[str, Any]:
    problem, own, model = member.problem, member.own, member.problem.model
    parameters, drawn = named_parameters(model, member.centre), model.parameters(own.points)
    # A fixed limit is the same in every draw, but for rounding.
    deviations = (drawn - own.weights @ drawn) * (np.ptp(drawn, axis=0) > 0)
    errors, covariance = parameter_errors(parameters, deviations.T * own.weights @ deviations)
    [derived] = derived_at([problem], member.centre[None])
    if len(member.posteriors) > 1:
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
        "standard_error_of_fit": errors_of_fit([problem], member.centre[None], [count])[0],
        "trend": TrendTests(slopes=slopes) if slopes else None,
        "prior": prior_of_family(member),
    }


def _of_average(mixture: Mixture, parts: list[Written]) -> dict[str, Any]:
    options = mixture.problem.options
    families = [
        AveragedFamily(
            distribution=member.name,
            weight=weight,
            quantiles=part.quantiles,
            curves=part.curves,
            parameters=named_parameters(member.problem.model, member.centre),
            prior=prior_of_family(member),
            sampler=sampling_of([member], np.ones(1)),
        )
        for member, weight, part in zip(mixture.members, mixture.weights, parts, strict=True)
    ]
    what = "The recommended estimate" if options.is_recommended else "An average of families"
    description = (
        f"{what}: the flood that is passed once in T years on average, over all the "
        f"{listed([own.distribution for own in families])} curves that the record allows."
    )
    excesses = [of_excesses(member.problem, member.centre) for member in mixture.members]
    return {
        "parameters": {},
        "parameter_standard_errors": {},
        "covariance": None,
        "derived": {n: finite(mixture.weights @ [own[n] for own in excesses]) for n in excesses[0]},
        "standard_error_of_fit": None,
        "description": description,
        "families": families,
        "prior": prior_of_average(options.prior or PriorOptions()),
    }


def _evidence_found(mixture: Mixture) -> Iterator[EvidenceFound]:
    if not (unknowns := mixture.members[0].chart.evidence.unknowns):
        return
    drawn = np.vstack([part.unknowns for member in mixture.members for part in member.posteriors])
    level = mixture.problem.options.interval.level
    levels = np.array([0.5, (1 - level) / 2, (1 + level) / 2])
    found = percentiles(drawn.T, mixture.belief.weights, levels).T
    for (kind, of, *_), values in zip(unknowns, found, strict=True):
        median, lower, upper = np.exp(values) if kind == "multiplier" else values
        yield EvidenceFound(
            quantity=kind, start=of.start, end=of.end, median=median, lower=lower, upper=upper
        )
