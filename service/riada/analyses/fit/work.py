"""How much work a fit is, in floods fitted by one start of a two-parameter family."""

import numpy as np

from riada.analyses.fit.covariates import MOST_TRACED, POINTS_ALONG
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.fit.population_checks import MOST_POPULATIONS
from riada.analyses.fit.request import FitOptions
from riada.frequency.bayes.floods import CURVE_RETURN_PERIODS
from riada.frequency.distributions import FAMILIES
from riada.records.record import Record

#: For work that is planned before the records are seen.
USUAL_RECORD = Record(observations=[*map(float, range(1, 51))])

_SEARCH_FOR_A_LIMIT = 40
_PROFILE_OF_A_QUANTILE = 30
_FAMILY_COSTS = {"tcev": 30, "double_gumbel": 700, "mixed_gumbel": 400, "p3": 30, "lp3": 15}


# Of a posterior, for each term of its likelihood.
_POSTERIOR = 150
_POSTERIOR_COSTS = {
    "tcev": 12, "double_gumbel": 60, "mixed_gumbel": 60, "p3": 5, "lp3": 12, "gamma": 4, "tdf": 3,
}  # fmt: skip
# A family of an average costs this much less; or this, where its modes must be searched for.
_IN_AN_AVERAGE, _SEARCHED_IN_AN_AVERAGE = 0.055, 0.25
# Where one flow is this share of them all, a posterior may collapse, and is then drawn many times.
_TIED_SHARE, _TIED_COST = 0.2, 16
_TERMS_A_QUANTILE = 8
_TERMS_A_FLOW_ERROR = 5
_TERMS_A_PEAK = 2
_POPULATION_COST = 3
_STARTS_FOR_UNLABELLED = 5


def fit_work(options: FitOptions, record: Record) -> float:
    floods = len(record.observations) + 10
    if record.peaks:
        floods += _TERMS_A_PEAK * len(record.peaks.floods)
    if options.by_population:
        floods *= _POPULATION_COST * min(len(record.populations()), MOST_POPULATIONS) ** 2 or 1
    for period in record.periods:
        floods += period.years if options.covariates else len(getattr(period, "values", [0]))
    if options.method == "bayes":
        return _bayesian_work(options, record, floods)
    family = FAMILIES[options.distribution]
    cost = 1.0
    if options.method in ("ml", "given", "ema"):
        cost = _FAMILY_COSTS.get(family.name, 1 if family.free == 2 else 5)
    if options.covariates:
        cost *= 10 + len(options.covariates.location + options.covariates.scale) ** 2
    if family.held and (options.upper_limit is None or options.upper_limit.value is None):
        cost *= _SEARCH_FOR_A_LIMIT
    quantiles = len(options.return_periods) * len(options.at or [0])
    starts = _STARTS_FOR_UNLABELLED if options.by_population and None in record.labels() else 1
    repeats = {
        "bootstrap": options.interval.replicates * (starts + quantiles / floods),
        "profile": _PROFILE_OF_A_QUANTILE * quantiles,
    }
    return floods * cost * (1 + repeats.get(options.interval_method, 0))


def _bayesian_work(options: FitOptions, record: Record, floods: int) -> float:
    flows = np.array([flood.lower for flood in record.floods()])
    _, counts = np.unique(flows[flows > 0], return_counts=True)
    factor = _TIED_COST if counts.max(initial=0) > max(_TIED_SHARE * counts.sum(), 2) else 1.0
    plain = not (options.covariates or options.by_population or any(record.uncertain_evidence()))
    if plain:  # Equal flows are then one term.
        floods -= int((counts - 1).sum())
    if options.distribution == AVERAGE:
        factor *= _IN_AN_AVERAGE if plain else _SEARCHED_IN_AN_AVERAGE
    return factor * sum(_posterior_work(member, record, floods) for member in options.members())


def _posterior_work(options: FitOptions, record: Record, floods: int) -> float:
    doubts = list(record.uncertain_evidence())
    errors = sum(field.endswith(".error") for field in doubts)
    slopes = (
        len(options.covariates.location + options.covariates.scale) if options.covariates else 0
    )
    curves = len(options.at or [0]) + POINTS_ALONG * min(slopes, MOST_TRACED)
    rows = (len({*options.return_periods, *CURVE_RETURN_PERIODS}) + len(options.flows)) * curves
    terms = floods + _TERMS_A_FLOW_ERROR * errors * (1 + 4 * bool(slopes))
    # A prior of the user's own is checked against a second posterior, without it.
    draws = (1 + slopes + len(doubts) - errors) * (1 + bool(options.prior))
    cost = _POSTERIOR * _POSTERIOR_COSTS.get(options.distribution, 1)
    return cost * (draws * terms + _TERMS_A_QUANTILE * rows)
