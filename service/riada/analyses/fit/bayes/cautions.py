"""Warnings that only a Bayesian fit has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from riada.analyses.fit.bayes.member import PRESSED_SHARE, Member
from riada.analyses.fit.estimators.limit import limit_at_largest_flood
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import Quantile, Sampling
from riada.core.errors import AnalysisError, attempt
from riada.core.notices import Notice, notice
from riada.core.phrases import figure, listed
from riada.core.titles import title_of
from riada.core.units import factor
from riada.core.wording import Text, say
from riada.frequency.arrays import Array
from riada.frequency.bayes.belief import Belief
from riada.frequency.bayes.forms import HEADROOM
from riada.frequency.bayes.prior import Normal, Prior
from riada.frequency.hierarchy.regressors import COORDINATES, SIZE
from riada.frequency.sampling.draws import ENOUGH_EFFECTIVE_DRAWS, HIGHEST_PARETO_K
from riada.frequency.sampling.weighted import percentiles

# On either side.
_CONFLICT = 0.01
_DEFAULT_CONFLICT_SDS = 3.0
_GAUGED_CONFLICT = 1e-5
_DRAWS_FOR_A_SHARE = 256
_VAGUE = 2.5
_GIVE_THEM = Text(
    "Give them on its station, or as prior.descriptors.", plain="Give them in a list of stations."
)


def sampler_cautions(sampler: Sampling) -> Iterator[Notice]:
    shape = sampler.pareto_k or 0.0
    if sampler.effective_draws < ENOUGH_EFFECTIVE_DRAWS or shape > HIGHEST_PARETO_K:
        tail = f", and a Pareto k of {shape:.2f}" * (shape > HIGHEST_PARETO_K)
        yield notice("sampler_unreliable", effective_draws=sampler.effective_draws, tail=Text(tail))


def member_cautions(member: Member) -> Iterator[Notice]:
    family, limit = member.problem.model.family, member.problem.options.upper_limit
    if member.prior.flat and family.nested is not None:
        yield notice("prior_decides.flat", family=family.name)
    if limit and limit.method == "max_observed":
        yield limit_at_largest_flood(limit.method)
    elif family.held and not limit and "upper_limit" not in member.prior.parameters:
        yield notice("upper_limit_estimated.bayes")
    if member.own.near_smallest_scale > PRESSED_SHARE:
        yield notice("errors_hide_the_spread")


def predictive_cautions(quantiles: Sequence[Quantile]) -> Iterator[Notice]:
    if above := [q.return_period for q in quantiles if q.upper and q.value > q.upper]:
        yield notice("predictive_above_limits", return_periods=above)


def gauged_conflicts(problem: Problem, belief: Belief) -> Iterator[Notice]:
    """History or a prior may pull the whole curve away from the floods that were measured."""
    table = problem.observed.with_dry_years_censored() if problem.small else problem.table
    gauged = table.select(~table.historical & ~table.peak)
    if problem.model.trend.moves or problem.record.rating_errors or not gauged.exact.any():
        return
    flow = float(np.median(gauged.lower[gauged.exact]))
    above, below = (
        int(gauged.years[own].sum()) for own in (gauged.lower > flow, gauged.upper < flow)
    )
    [chance] = belief.exceedance(np.array([flow]), np.empty((1, 0)))
    years = gauged.total_years
    tails = special.bdtrc([above - 1, below - 1], years, [chance, 1 - chance])
    if tails.min() < _GAUGED_CONFLICT:
        yield notice(
            "curve_misses_gauged_years",
            passed=above,
            years=years,
            flow=flow,
            expected=chance * years,
        )


def default_conflicts(member: Member) -> Iterator[Notice]:
    """Were prior and likelihood normal, the shift over √(the variance lost) would be N(0, 1)."""
    replaced, own = member.prior.replaced(member.problem.model), member.own
    family = member.problem.model.family
    for index, shape in member.chart.shapes.items():
        if shape is HEADROOM:
            continue
        if member.prior.flat or member.prior.floods or member.prior.region or index in replaced:
            continue
        mean = own.weights @ own.variables[:, index]
        variance = own.weights @ (own.variables[:, index] - mean) ** 2
        lost = max(shape.sd**2 - variance, shape.sd**2 / 4)
        if abs(mean - shape.mean) > _DEFAULT_CONFLICT_SDS * np.sqrt(lost):
            label = family.coordinate_names[index].rpartition(".")[0]
            name = say("{name:title}", name=shape.name) + (label and f" for {label}")
            yield notice(
                "prior_conflict.default",
                family=family.name,
                shape=name,
                found=mean,
                mean=shape.mean,
                sd=shape.sd,
            )


def region_cautions(members: Sequence[Member], weights: Array) -> Iterator[Notice]:
    stranger = 0.0
    for member, weight in zip(members, weights, strict=True):
        if member.prior.region is not None:
            own, some = member.own, slice(0, _DRAWS_FOR_A_SHARE)
            traits, _ = member.chart.form.traits(own.variables[some, member.chart.first :])
            parts = member.prior.region.parts(traits)
            stranger += weight * np.average(
                parts[-1] / parts.sum(axis=0), weights=own.weights[some]
            )
    if stranger > 0.5:
        yield notice("unlike_region")
    asked, units = members[0].problem.options.prior, members[0].problem.record.units
    if not (asked and (region := asked.region)):
        return
    wanted = {n for own in region.regressors for n in (COORDINATES if own.knot else [own.name])}
    if not factor(units, region.units) and SIZE in wanted:
        theirs, ours = region.units or "no one stated unit", units or "no stated unit"
        yield notice("missing_descriptors.units", region_units=theirs, units=ours)
    if lacking := sorted(wanted - {SIZE, *asked.descriptors}):
        named = Text(listed(lacking), plain=listed([*map(title_of, lacking)]))
        yield notice("missing_descriptors", descriptors=lacking, named=named, remedy=_GIVE_THEM)


def requested_conflicts(members: Sequence[Member], weights: Array) -> Iterator[Notice]:
    """Each prior of the request, beside what the record says without any of them."""
    prior, model = members[0].prior, members[0].problem.model
    # A record has no say on a limit above its floods.
    limit = {name: own for name, own in prior.parameters.items() if name == "upper_limit"}
    named = {name: own for name, own in prior.parameters.items() if name not in limit}
    if not named and not prior.floods:
        return
    vague = Prior(prior.flat, limit, widening=_VAGUE if named else 1.0)
    care = 1 / len(members)
    bare = [replace(m, prior=replace(vague, region=m.prior.region), care=care) for m in members]
    alone = attempt(lambda: [member.belief for member in bare])
    if isinstance(alone, AnalysisError):
        yield notice("prior_decides")
        return
    own = alone[0].parts[0]
    values = dict(zip(model.parameter_names, model.parameters(own.points).T, strict=True))
    for name, normal in named.items():
        yield from _conflict(say("{name:title}", name=name), normal, values[name], own.weights)
    if (targets := prior.flood_targets) is not None:
        belief = Belief.mixture(alone, weights)
        floods = belief.quantile_draws(targets)
        for aep, normal, flood in zip(targets.aep, prior.floods, floods, strict=True):
            yield from _conflict(f"the {figure(1 / aep)}-year flood", normal, flood, belief.weights)


def _conflict(quantity: str, prior: Normal, values: Array, weights: Array) -> Iterator[Notice]:
    above = weights @ special.ndtr((values - prior.mean) / prior.sd)
    if min(above, 1 - above) < _CONFLICT:
        low, high = percentiles(values[None], weights, np.array([0.025, 0.975]))[:, 0]
        found = Text(f"{figure(low)} and {figure(high)}")
        yield notice("prior_conflict", quantity=quantity, mean=prior.mean, sd=prior.sd, range=found)
