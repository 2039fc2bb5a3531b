"""Tells work that can be answered within a request from work that needs a job."""

from riada.analyses.fitting.request import FitOptions
from riada.analyses.record import Record
from riada.analyses.regional.request import RegionalFitRequest, SitesRequest
from riada.frequency.distributions import FAMILIES
from riada.frequency.errors import AnalysisError

# Work is counted in floods fitted by one start of a two-parameter family.
DIRECT_WORK = 30_000_000
_SEARCH_FOR_A_LIMIT = 40
_PROFILE_OF_A_QUANTILE = 30
_FAMILY_COSTS = {"tcev": 30, "double_gumbel": 700, "mixed_gumbel": 400, "p3": 30, "lp3": 15}
_REGIONAL_COSTS = {
    "frances": 30,
    "rossi": 30,
    "index_flood": 30,
    "joint_ml": 80,
    "arnell_gabriele": 150,
}


def fit_work(options: FitOptions, record: Record) -> float:
    floods = len(record.observations) + 10
    for period in record.periods:
        floods += period.years if options.covariates else len(getattr(period, "values", [0]))
    family = FAMILIES[options.distribution]
    cost = 1.0
    if options.method in ("ml", "given", "ema"):
        cost = _FAMILY_COSTS.get(family.name, 1 if family.free == 2 else 5)
    if options.covariates:
        cost *= 10 + len(options.covariates.location + options.covariates.scale) ** 2
    if family.held and (options.upper_limit is None or options.upper_limit.value is None):
        cost *= _SEARCH_FOR_A_LIMIT
    quantiles = len(options.return_periods) * len(options.at or [0])
    repeats = {
        "bootstrap": options.interval.replicates * (1 + quantiles / floods),
        "profile": _PROFILE_OF_A_QUANTILE * quantiles,
    }
    return floods * cost * (1 + repeats.get(options.interval_method, 0))


def homogeneity_work(request: SitesRequest) -> float:
    return _floods(request) * request.simulations / 10


def regional_work(request: RegionalFitRequest) -> float:
    cost = 0.5 if request.by_lmoments else _REGIONAL_COSTS[request.method]
    repeats = {"bootstrap": request.interval.replicates, "profile": len(request.return_periods)}
    return homogeneity_work(request) + _floods(request) * cost * (
        1 + repeats.get(request.interval_method, 0)
    )


def _floods(request: SitesRequest) -> int:
    return sum(len(site.resolved_record().observations) for site in request.sites)


def require_direct(work: float, job_kind: str | None, field: str = "interval") -> None:
    if work > DIRECT_WORK:
        message = "This is too much work for a direct answer. Ask for less"
        if job_kind:
            message += f', or send it to POST /v1/jobs as {{"kind": "{job_kind}", "request": ...}}'
        raise AnalysisError("too_large_for_direct_answer", f"{message}.", field)
