"""How much work a region is, in the unit of a fit's."""

from riada.analyses.regional.request import RegionalFitRequest, SitesRequest

_REGIONAL_COSTS = {
    "frances": 30,
    "rossi": 30,
    "index_flood": 30,
    "joint_ml": 80,
    "arnell_gabriele": 150,
}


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
