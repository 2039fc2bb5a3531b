"""The regional methods on simulated regions: python -m benchmarks.regional"""

import argparse
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from benchmarks.tables import print_table
from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit
from riada.analyses.regional_fit.compute import estimate_region, fit_region
from riada.analyses.regional_fit.members import admit
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.analyses.regional_fit.spreads import regional_spread
from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import coordinates

SITES, YEARS, RETURN_PERIODS = 10, 40, [100, 1000]
HEAVY = ("tcev", [3.0, 0.0, np.log(0.12), np.log(0.15)])
MILD = ("tcev", [3.0, 0.0, np.log(0.3), np.log(0.4)])
REGIONS = {
    "homogeneous TCEV": [HEAVY] * SITES,
    "mixed TCEV": [HEAVY, MILD] * (SITES // 2),
    "homogeneous GEV": [("gev", [3.0, 0.0, 0.2])] * SITES,
    "correlated TCEV": [HEAVY] * SITES,
}
CORRELATIONS = {"correlated TCEV": 0.6}
BOOTSTRAP = {"method": "bootstrap", "replicates": 199}
AT_SITE = {f"at-site {name}, profile": name for name in ("tcev", "gev")}
REGIONAL: dict[str, dict[str, Any]] = {
    "frances, crlb": {"method": "frances"},
    "rossi, crlb": {"method": "rossi"},
    "arnell_gabriele, crlb": {"method": "arnell_gabriele"},
    "joint_ml, crlb": {"method": "joint_ml"},
    "joint_ml, profile": {"method": "joint_ml", "interval": "profile"},
    "index_flood gev, lmoments, bootstrap": {"method": "index_flood", "interval": BOOTSTRAP},
    "index_flood gev, ml, crlb": {"method": "index_flood", "estimator": "ml"},
}
HIERARCHICAL: dict[str, dict[str, Any]] = {
    "joint_ml, profile": REGIONAL["joint_ml, profile"],
    "hierarchical": {"method": "hierarchical"},
    "hierarchical tcev": {"method": "hierarchical", "distribution": "tcev"},
}


def draw(
    rivers: list[Any], rng: np.random.Generator, correlation: float = 0.0
) -> tuple[list[dict[str, Any]], Array]:
    """Sites of very different size, and their true floods. The correlation is of normal scores."""
    sites, truth = [], []
    storms = np.sqrt(correlation) * rng.normal(size=YEARS) if correlation else 0.0
    for index, (name, point) in enumerate(rivers):
        scores = storms + np.sqrt(1 - correlation) * special.ndtri(rng.random(YEARS))
        aep = np.r_[1 / np.array(RETURN_PERIODS), special.ndtr(scores)]
        flows = rng.lognormal(4, 1) * FAMILIES[name].quantile(aep, coordinates(np.array(point)))
        truth.append(flows[:2])
        floods = [{"year": year, "value": x} for year, x in enumerate(flows[2:].clip(0).tolist())]
        sites.append({"id": str(index), "record": {"observations": floods}})
    return sites, np.array(truth)


@quietly
def estimates(label: str, sites: list[dict[str, Any]]) -> Array:
    """Value, lower and upper limit (sites, return periods); NaN where refused."""
    options = (REGIONAL | HIERARCHICAL).get(label, {}) | {
        "sites": sites,
        "return_periods": RETURN_PERIODS,
    }
    request = RegionalFitRequest.model_validate(options)
    if label in AT_SITE:
        alone = FitOptions.model_validate(
            {
                "distribution": AT_SITE[label],
                "return_periods": RETURN_PERIODS,
                "interval": "profile",
            }
        )
        fits = fit_many(alone, [site.resolved_record() for site in request.sites])
        cells = [
            [(q.value, q.lower, q.upper or np.inf) for q in fit.quantiles]
            if isinstance(fit, Fit)
            else np.full((2, 3), np.nan)
            for fit in fits
        ]
        return np.moveaxis(np.array(cells, dtype=float), -1, 0)
    if request.method == "hierarchical":
        region = fit_region(request)
        cells = [[(q.value, q.lower, q.upper) for q in site.quantiles] for site in region.sites]
        return np.moveaxis(np.array(cells), -1, 0)
    try:
        fitted = estimate_region(request, admit(request.sites)[0])
    except AnalysisError:
        return np.full((3, len(sites), 2), np.nan)
    limits = np.array([(site.lower, site.upper) for site in regional_spread(fitted).sites])
    return np.array([fitted.estimate.site_quantiles(fitted.targets)[0], limits[:, 0], limits[:, 1]])


def scenario(name: str, regions: int, labels: list[str]) -> list[list[str]]:
    threadpool_limits(1)
    rng, ratios = np.random.default_rng(list(REGIONS).index(name)), defaultdict(list)
    for _ in range(regions):
        sites, truth = draw(REGIONS[name], rng, CORRELATIONS.get(name, 0.0))
        for label in labels:
            ratios[label].append(estimates(label, sites) / truth)
    rows = []
    for label, results in ratios.items():
        value, lower, upper = np.concatenate(results, axis=1)
        figures = (
            np.nanmean(value - 1, 0),
            np.sqrt(np.nanmean((value - 1) ** 2, 0)),
            np.mean((lower <= 1) & (upper >= 1), 0),
        )
        cells = [" / ".join(f"{100 * share:.0f}" for share in pair) for pair in figures]
        rows.append([name, label, *cells, f"{100 * np.isnan(value).mean():.1f}"])
    return rows


def scaling() -> Iterator[list[str]]:
    """The whole analysis, homogeneity tests included; the best of three runs."""
    threadpool_limits(1)
    for interval in ("crlb", "profile"):
        seconds = []
        for count in (50, 500):
            sites, _ = draw([HEAVY] * count, np.random.default_rng(0))
            request = RegionalFitRequest.model_validate(
                {"method": "joint_ml", "sites": sites, "interval": interval}
            )
            times = []
            for _ in range(3):
                start = time.perf_counter()
                fit_region(request)
                times.append(time.perf_counter() - start)
            seconds.append(min(times))
        yield [interval, *(f"{value:.2f}" for value in seconds), f"{seconds[1] / seconds[0]:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=int, help="default: 300, or 100 with --hierarchical")
    parser.add_argument("--hierarchical", action="store_true", help="that method, beside joint_ml")
    parser.add_argument("--processes", type=int)
    parser.add_argument("--scaling", action="store_true", help="time joint_ml on 50 and 500 sites")
    options = parser.parse_args()
    if options.scaling:
        print_table(["interval", "50 sites, s", "500 sites, s", "ratio"], scaling())
        return
    names, labels, usual = list(REGIONS), list(HIERARCHICAL), 100
    if not options.hierarchical:  # The other methods all assume independent sites.
        names, labels, usual = names[:-1], [*AT_SITE, *REGIONAL], 300
    with ProcessPoolExecutor(options.processes) as pool:
        tables = pool.map(partial(scenario, regions=options.regions or usual, labels=labels), names)
        header = ["region", "method", "bias, %", "RMSE, %", "covered, %", "refused, %"]
        print_table(header, (row for table in tables for row in table))


if __name__ == "__main__":
    main()
