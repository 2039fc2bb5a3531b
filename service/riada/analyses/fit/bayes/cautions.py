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
from riada.core.notices import Notice
from riada.core.phrases import figure, listed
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


def sampler_cautions(sampler: Sampling) -> Iterator[Notice]:
    shape = sampler.pareto_k or 0.0
    if sampler.effective_draws < ENOUGH_EFFECTIVE_DRAWS or shape > HIGHEST_PARETO_K:
        tail = f", and a Pareto k of {shape:.2f}" * (shape > HIGHEST_PARETO_K)
        message = (
            f"The posterior was hard to draw: it has {sampler.effective_draws:,.0f} effective "
            f"draws{tail}. The credible limits are rough. Try another seed to see how far they "
            "move, or choose a family with fewer parameters."
        )
        yield Notice(code="sampler_unreliable", message=message)


def member_cautions(member: Member) -> Iterator[Notice]:
    family, limit = member.problem.model.family, member.problem.options.upper_limit
    if member.prior.flat and family.nested is not None:
        message = (
            f"A flat prior lets the {family.name} have extraordinary floods that are too rare to "
            "have been seen, of any size. Its rare floods then depend on where the ranges end, "
            "not on the record. Use the default prior."
        )
        yield Notice(code="prior_decides", message=message)
    if limit and limit.method == "max_observed":
        yield limit_at_largest_flood(limit.method)
    elif family.held and not limit and "upper_limit" not in member.prior.parameters:
        message = (
            "A record says little of its upper limit, so the rarest floods lean on the prior. "
            "Give a probable maximum flood, with its sd, as upper_limit."
        )
        yield Notice(code="upper_limit_estimated", message=message)
    if member.own.near_smallest_scale > PRESSED_SHARE:
        message = (
            "The flows' errors are so large that they could explain all that the years differ by. "
            "The curve's slope is then barely known, and its floods may be too low. Check the "
            "errors: one that many years share belongs in rating_errors."
        )
        yield Notice(code="errors_hide_the_spread", message=message)


def predictive_cautions(quantiles: Sequence[Quantile]) -> Iterator[Notice]:
    if above := [figure(q.return_period) for q in quantiles if q.upper and q.value > q.upper]:
        message = (
            f"For {listed(list(dict.fromkeys(above)))} years the predictive flood lies above the "
            "upper credible limit. A few curves that the record cannot rule out then carry most of "
            "the risk, so that flood leans on the prior. History or a regional fit can settle it."
        )
        yield Notice(code="predictive_above_limits", message=message)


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
        message = (
            f"{above} of {years} gauged years passed {figure(flow)}, but this curve "
            f"expects {chance * years:.1f}. The history, the prior or the family "
            "contradicts the gauged record. Check thresholds, periods and units before using it."
        )
        yield Notice(code="curve_misses_gauged_years", message=message)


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
            message = (
                f"The record pulls the {family.name}'s {shape.name}{label and f' for {label}'} to "
                f"{mean:.2f}, far from the default prior's {shape.mean:g} ± {shape.sd:g}, which "
                "holds it back. This river is unusual for the family, or a flow is wrong. Compare "
                "with another family, or with a prior of your own."
            )
            yield Notice(code="prior_conflict", message=message)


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
        message = (
            "This record is unlike those of the region, so it borrows next to nothing from them. "
            "Check it for regulation, a lake or wrong values, or fit it among rivers like it."
        )
        yield Notice(code="unlike_region", message=message)
    asked = members[0].problem.options.prior
    used = asked.region.regressors if asked and asked.region else []
    wanted = {n for column in used for n in (COORDINATES if column.knot else [column.name])} - {
        SIZE
    }
    units = members[0].problem.record.units
    if asked and asked.region and units != asked.region.units and SIZE in [c.name for c in used]:
        message = (
            f"The region's flows are in {asked.region.units or 'no one stated unit'}, and these in "
            f"{units or 'no stated unit'}, so the size of this river was not compared with theirs."
        )
        yield Notice(code="missing_descriptors", message=message)
    if asked and (lacking := sorted(wanted - asked.descriptors.keys())):
        message = (
            f"The region used {listed(lacking)}, which this site lacks, so its intervals are "
            "wider than they need be. Give them on its station, or as prior.descriptors."
        )
        yield Notice(code="missing_descriptors", message=message)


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
        message = "The record cannot be fitted without this prior, so the two were not compared."
        yield Notice(code="prior_decides", message=message)
        return
    own = alone[0].parts[0]
    values = dict(zip(model.parameter_names, model.parameters(own.points).T, strict=True))
    for name, normal in named.items():
        yield from _conflict(name, normal, values[name], own.weights)
    if (targets := prior.flood_targets) is not None:
        belief = Belief.mixture(alone, weights)
        floods = belief.quantile_draws(targets)
        for aep, normal, flood in zip(targets.aep, prior.floods, floods, strict=True):
            yield from _conflict(f"the {figure(1 / aep)}-year flood", normal, flood, belief.weights)


def _conflict(quantity: str, prior: Normal, values: Array, weights: Array) -> Iterator[Notice]:
    above = weights @ special.ndtr((values - prior.mean) / prior.sd)
    if min(above, 1 - above) < _CONFLICT:
        low, high = percentiles(values[None], weights, np.array([0.025, 0.975]))[:, 0]
        message = (
            f"The prior puts {quantity} at {figure(prior.mean)} ± {figure(prior.sd)}, but the "
            f"record alone puts it between {figure(low)} and {figure(high)} (95%). The fit is a "
            "compromise that neither supports. Check the prior's unit, and the record."
        )
        yield Notice(code="prior_conflict", message=message)
