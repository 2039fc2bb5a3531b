"""Floods where there is no gauge: the region's curves, scaled by a regression of the median."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from riada.analyses.fitting.bayes.mixture import bayesian_rows
from riada.analyses.fitting.learned import LearnedRegion
from riada.analyses.fitting.result import IntervalUsed, Quantile
from riada.analyses.regional.hierarchical.learning import Knowledge
from riada.analyses.regional.hierarchical.sites import UsableSite
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import ScaleModel, UngaugedFit
from riada.analyses.regional.ungauged import regress_on_descriptors
from riada.analyses.schema import Notice, finite
from riada.frequency.arrays import Array
from riada.frequency.bayes.floods import Belief
from riada.frequency.distributions import FAMILIES
from riada.frequency.hierarchy.places import PLACE_DRAWS, curves_of_place, place_uniforms
from riada.frequency.hierarchy.population import Population
from riada.frequency.hierarchy.regressors import SIZE
from riada.frequency.model import stationary_targets

# A regression on few sites has tails that would overflow.
_FARTHEST_LOG_FLOOD = 200.0


def learned_growth_curve(
    learned: LearnedRegion, return_periods: list[float], interval: IntervalUsed
) -> list[Quantile]:
    """Floods over the median flood, at a site of the region of which nothing else is known."""
    regressors = learned.columns().of([{}]).repeat(PLACE_DRAWS, axis=0)
    populations = {own.distribution: own.population() for own in learned.families}
    shares = np.array([own.weight for own in learned.families])
    belief = _belief(populations, shares, regressors, np.zeros(PLACE_DRAWS))
    return bayesian_rows(belief, stationary_targets(return_periods), interval, return_periods)


def ungauged_floods(
    request: RegionalFitRequest, knowledge: Knowledge, sites: Sequence[UsableSite]
) -> tuple[ScaleModel, list[UngaugedFit], list[Notice]]:
    found = regress_on_descriptors(
        request, [site.site for site in sites], np.log([site.median_flood for site in sites])
    )
    regression = found.regression
    errors = special.stdtrit(regression.freedom, place_uniforms()[:, 0])
    periods = request.return_periods
    used = IntervalUsed(method=request.interval_method, level=request.interval.level)
    places = []
    for place, centre, spread, warnings in zip(
        request.ungauged,
        regression.predict(found.at),
        regression.prediction_errors(found.at),
        found.warnings,
        strict=True,
    ):
        log_medians = np.clip(centre + spread * errors, -_FARTHEST_LOG_FLOOD, _FARTHEST_LOG_FLOOD)
        rows = _regressors(knowledge, place.descriptors, log_medians)
        belief = _belief(knowledge.populations, knowledge.shares, rows, log_medians)
        places.append(
            UngaugedFit(
                id=place.id,
                units=found.units,
                descriptors=place.descriptors,
                standardization={"location": 0.0, "scale": finite(np.exp(centre))},
                parameters={},
                quantiles=bayesian_rows(belief, stationary_targets(periods), used, periods),
                warnings=warnings,
            )
        )
    return found.summary, places, found.notices


def _regressors(
    knowledge: Knowledge, descriptors: Mapping[str, float], log_medians: Array
) -> Array:
    """A row for each draw of the median flood."""
    rows = knowledge.regressors.of([descriptors]).repeat(len(log_medians), axis=0)
    for index, column in enumerate(knowledge.regressors.columns, start=1):
        if column.name == SIZE:
            rows[:, index] = column.scores(log_medians)
    return rows


def _belief(
    populations: Mapping[str, Population], shares: Array, regressors: Array, log_medians: Array
) -> Belief:
    curves = [
        curves_of_place(FAMILIES[name], population, regressors, log_medians)
        for name, population in populations.items()
    ]
    return Belief(curves, shares)
