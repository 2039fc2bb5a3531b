"""How often each kind of 95% interval holds the true flood: python -m benchmarks.coverage"""

import argparse
import itertools
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.tables import print_table
from riada.frequency.distributions import FAMILIES
from riada.frequency.model import Model, stationary_targets
from riada.frequency.uncertainty.bootstrap import redrawn_samples
from riada.frequency.uncertainty.gains import scenario_designs
from riada.frequency.uncertainty.profile import Limits
from riada.frequency.uncertainty.simulation import Fitted, Trial

# The TCEV and EV4 are the Júcar's; the GEV has a tail that is usual for floods.
RIVERS = {
    "tcev": {"lambda1": 3.78, "theta1": 0.006285, "lambda2": 0.0723, "theta2": 0.0002148},
    "gumbel": {"location": 100, "scale": 30},
    "gev": {"location": 100, "scale": 40, "shape": 0.2},
    "ev4": {"v": 180, "k": 1.1, "upper_limit": 34_435},
}
GAUGED_YEARS = (30, 60, 100)
HISTORICAL_YEARS, THRESHOLD_RETURN_PERIOD = 150, 50
RETURN_PERIODS = (100, 1000)
METHODS = ("crlb", "observed", "profile", "bootstrap")
LEVEL, BOOTSTRAP_REPLICATES = 0.95, 199
CELLS = list(itertools.product(RIVERS, GAUGED_YEARS, ("systematic", "censored")))


def limits_by(method: str, trial: Trial, fitted: Fitted, rng: np.random.Generator) -> Limits:
    if method == "profile":
        return trial.profile_limits(fitted, LEVEL)
    if method == "bootstrap":
        return trial.bootstrap_limits(fitted, LEVEL, BOOTSTRAP_REPLICATES, rng)
    return trial.information_limits(fitted, LEVEL, observed=method == "observed")


def cell(index: int, samples: int, methods: list[str]) -> list[str]:
    """A sample with no fit or no interval counts as a miss."""
    threadpool_limits(1)
    name, years, kind = CELLS[index]
    model, targets = Model(FAMILIES[name]), stationary_targets(RETURN_PERIODS)
    point = model.point(RIVERS[name])
    [threshold] = model.quantiles(point, stationary_targets([THRESHOLD_RETURN_PERIOD]))
    trial = Trial(model, scenario_designs(years, HISTORICAL_YEARS, threshold)[kind], targets)
    truth = model.quantiles(point, targets)
    floods, replicates = np.random.default_rng(index).spawn(2)
    covered, unlimited = np.zeros((len(methods), len(truth))), 0
    for sample in redrawn_samples(model, point, trial.design, samples, floods):
        fitted = trial.fit(sample, RIVERS[name].get("upper_limit"))
        for row, method in enumerate(methods):
            lower, upper = limits_by(method, trial, fitted, replicates)
            covered[row] += ((lower <= truth) & (truth <= upper)).sum(axis=0)
            unlimited += np.isinf(upper[:, -1]).sum()
    shares = [" / ".join(f"{100 * count / samples:.1f}" for count in row) for row in covered]
    history = "yes" if kind == "censored" else "no"
    return [name, str(years), history, *shares, f"{100 * unlimited / samples:.0f}"]


def rows(samples: int, methods: list[str], processes: int | None) -> Iterator[list[str]]:
    with ProcessPoolExecutor(processes) as pool:
        yield from pool.map(partial(cell, samples=samples, methods=methods), range(len(CELLS)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    header = ["family", "gauged years", "history", *options.methods, "no upper limit"]
    print_table(header, rows(options.samples, options.methods, options.processes))


if __name__ == "__main__":
    main()
