"""Peaks and populations on simulated rivers: python -m benchmarks.peaks

The floods are drawn with SciPy, as Poisson counts of excesses, and not by the engine under study.
"""

import argparse
import itertools
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, stats
from threadpoolctl import threadpool_limits

from benchmarks.tables import print_table
from riada.analyses.fit.compute import quantiles_alone
from riada.analyses.fit.request import FitOptions
from riada.analyses.thresholds.compute import try_thresholds
from riada.analyses.thresholds.request import ThresholdsRequest
from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array
from riada.records.record import Record

THRESHOLD, RETURN_PERIODS = 100.0, [100.0, 1000.0]
#: The family to fit, and for each cause its peaks a year and their excesses.
RIVERS: dict[str, tuple[str, dict[str, tuple[float, Any]]]] = {
    "gumbel": ("gumbel", {"": (3, stats.expon(scale=40))}),
    "gev, shape 0.2": ("gev", {"": (3, stats.genpareto(0.2, scale=40))}),
    "gev, shape -0.15": ("gev", {"": (3, stats.genpareto(-0.15, scale=40))}),
    "tcev": ("tcev", {"a": (2.7, stats.expon(scale=30)), "b": (0.3, stats.expon(scale=200))}),
    "two labelled gumbels": (
        "gumbel",
        {"snow": (2, stats.expon(scale=30)), "rain": (1, stats.expon(scale=60))},
    ),
}
YEARS = (30, 60)
METHODS = ("crlb", "profile", "credible")
CELLS = list(itertools.product(RIVERS, YEARS))


def true_floods(causes: dict[str, tuple[float, Any]]) -> Array:
    def surplus(excess: float, years: float) -> float:
        return float(sum(r * own.sf(excess) for r, own in causes.values()) + np.log1p(-1 / years))

    return THRESHOLD + np.array([optimize.brentq(surplus, 0, 1e6, (t,)) for t in RETURN_PERIODS])


def record_of(floods: list[Any], years: int) -> Record:
    peaks = {"threshold": THRESHOLD, "years": years, "floods": floods}
    return Record.model_validate({"peaks": peaks})


def coverage_row(index: int, samples: int, methods: list[str]) -> list[str]:
    """A sample with no fit or no lower limit counts as a miss."""
    threadpool_limits(1)
    (name, years), rng = CELLS[index], np.random.default_rng(index)
    family, causes = RIVERS[name]
    truth, records = true_floods(causes), []
    for _ in range(samples):
        floods = [
            {"value": THRESHOLD + excess, "population": label}
            for label, (rate, own) in causes.items()
            for excess in own.rvs(rng.poisson(rate * years), random_state=rng)
        ]
        records.append(record_of(floods, years))
    shares = []
    for method in methods:
        asked = {"distribution": family, "return_periods": RETURN_PERIODS, "interval": method}
        asked |= {"method": "bayes" if method == "credible" else "ml"}
        options = FitOptions.model_validate(asked | {"by_population": "labelled" in name})
        held = [
            [
                row.lower is not None and row.lower <= flood <= (row.upper or np.inf)
                for row, flood in zip(rows, truth, strict=True)
            ]
            for rows in quantiles_alone(options, records, quick=True)
            if not isinstance(rows, AnalysisError)
        ]
        shares.append(" / ".join(f"{100 * n / samples:.1f}" for n in np.sum(held, axis=0)))
    return [name, str(years), *shares]


def threshold_errors(seed: int) -> list[float]:
    """Of the 100-year flood, on 50 years whose Pareto tail begins at 2 of 5 peaks a year."""
    threadpool_limits(1)
    rng, tail = np.random.default_rng(seed), stats.genpareto(0.1, loc=60, scale=50)
    small = 60 * rng.beta(2, 1.5, rng.poisson(150))
    flows = THRESHOLD + rng.permutation(np.r_[small, tail.rvs(rng.poisson(100), random_state=rng)])
    found = try_thresholds(ThresholdsRequest(record=record_of(flows.tolist(), 50)))
    nearest = (min(found.thresholds, key=lambda r: abs(r.peaks_per_year - n)) for n in (5, 2, 0.5))
    truth = true_floods({"": (2, tail)})[0]
    rows = (found.suggested, *nearest)
    return [np.log(row.flood.value / truth) if row.flood else np.nan for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--methods", nargs="*", choices=METHODS, default=list(METHODS))
    parser.add_argument("--rivers", type=int, default=200, help="to choose thresholds on")
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.processes) as pool:
        if options.methods:
            row = partial(coverage_row, samples=options.samples, methods=options.methods)
            print_table(["peaks of", "years", *options.methods], pool.map(row, range(len(CELLS))))
        if options.rivers:
            errors = 100 * np.array(list(pool.map(threshold_errors, range(options.rivers))))
            names = ("suggested", "too low: 5 a year", "the true one", "too high: 0.5 a year")
            figures = np.nanmean(errors, axis=0), np.sqrt(np.nanmean(errors**2, axis=0))
            rows = ([n, f"{b:+.1f}", f"{e:.1f}"] for n, b, e in zip(names, *figures, strict=True))
            print_table(["threshold", "bias, %", "root mean square error, %"], rows)


if __name__ == "__main__":
    main()
