"""How often each kind of 95% interval holds the true flood: python -m benchmarks.coverage"""

import argparse
import itertools
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import stats
from threadpoolctl import threadpool_limits

from benchmarks.tables import print_table
from riada.core.errors import AnalysisError, attempt
from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.evidence import Evidence
from riada.frequency.bayes.forms import NO_SECOND_COMPONENT, form_of
from riada.frequency.bayes.posterior import belief_of, posteriors_of
from riada.frequency.bayes.prior import Prior
from riada.frequency.distributions import FAMILIES
from riada.frequency.model import Model, Targets, stationary_targets
from riada.frequency.record import Flood, ThresholdPeriod, tabulate
from riada.frequency.sample import Sample
from riada.frequency.sampling.weighted import percentiles
from riada.frequency.uncertainty.bootstrap import redrawn_samples
from riada.frequency.uncertainty.gains import scenario_designs
from riada.frequency.uncertainty.profile import Limits
from riada.frequency.uncertainty.redraw import redraw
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
METHODS = ("crlb", "observed", "profile", "bootstrap", "credible")
PRIOR_FAMILIES = ("gev", "ln3", "lp3", "tcev")
PRIOR_YEARS = 30
LEVEL, BOOTSTRAP_REPLICATES = 0.95, 199
CELLS = list(itertools.product(RIVERS, GAUGED_YEARS, ("systematic", "censored")))


def credible_limits(model: Model, sample: Sample, targets: Targets, limit: float | None) -> Limits:
    """With the default prior. Fewer draws than a fit takes are enough for a share of 1,000."""
    limits = np.full((2, sample.rows, len(targets.aep)), np.nan)
    for row in range(sample.rows):
        own = sample.take(slice(row, row + 1))
        floods = [Flood(x, x) for x in own.values[own.exact.weights > 0].tolist()]
        quiet = zip(own.below.weights[0].tolist(), own.below.upper[0].tolist(), strict=True)
        table = tabulate(floods, [ThresholdPeriod(1, int(years), u) for years, u in quiet])
        parts = attempt(posteriors_of, Chart(model, Evidence(table), limit), Prior(), row, 1.0)
        if not isinstance(parts, AnalysisError):
            belief = belief_of(parts)
            levels = np.array([1 - LEVEL, 1 + LEVEL]) / 2
            limits[:, row] = percentiles(belief.quantile_draws(targets), belief.weights, levels)
    return Limits(*limits)


def limits_by(method: str, trial: Trial, fitted: Fitted, rng: np.random.Generator) -> Limits:
    if method == "profile":
        return trial.profile_limits(fitted, LEVEL)
    if method == "credible":
        limit = RIVERS[trial.model.family.name].get("upper_limit")
        return credible_limits(trial.model, fitted.sample, trial.targets, limit)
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


def river_from_prior(model: Model, rng: np.random.Generator) -> Array:
    """The prior is flat in the location and ln scale, so any will do."""
    form = form_of(model.family)
    location, scale = (2.0, 0.2) if model.family.positive else (100.0, 20.0)
    if model.family.nested and rng.random() < NO_SECOND_COMPONENT:
        return model.family.embed(np.array([location, np.log(scale)]))
    shapes = []
    for shape in form.shapes:
        ends = (np.array(shape.range) - shape.mean) / shape.sd
        variable = stats.truncnorm.rvs(*ends, shape.mean, shape.sd, random_state=rng)
        shapes.append(shape.link.coordinate(variable))
    return np.array([location, np.log(scale), *shapes])


@quietly
def calibration(name: str, kind: str, samples: int) -> Array:
    """The share of rivers drawn from the default prior whose credible limits hold their floods."""
    threadpool_limits(1)
    model, targets = Model(FAMILIES[name]), stationary_targets(RETURN_PERIODS)
    rng = np.random.default_rng([PRIOR_FAMILIES.index(name), kind == "censored"])
    # The same for all rivers: one that followed the shape would tell of it.
    threshold = 250.0 if model.family.positive else 170.0
    design = scenario_designs(PRIOR_YEARS, HISTORICAL_YEARS, threshold)[kind]
    covered = np.zeros(len(RETURN_PERIODS))
    for _ in range(samples):
        point = river_from_prior(model, rng)
        lower, upper = credible_limits(model, redraw(model, point, design, 1, rng), targets, None)
        truth = model.quantiles(point, targets)
        covered += (lower[0] <= truth) & (truth <= upper[0])
    return covered / samples


def prior_row(name: str, samples: int) -> list[str]:
    shares = (calibration(name, kind, samples) for kind in ("systematic", "censored"))
    return [name, *(" / ".join(f"{100 * share:.1f}" for share in pair) for pair in shares)]


def rows(samples: int, methods: list[str], processes: int | None) -> Iterator[list[str]]:
    with ProcessPoolExecutor(processes) as pool:
        yield from pool.map(partial(cell, samples=samples, methods=methods), range(len(CELLS)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    header = ["family", "gauged years", "history", *options.methods, "no upper confidence limit"]
    print_table(header, rows(options.samples, options.methods, options.processes))
    if "credible" in options.methods:
        with ProcessPoolExecutor(options.processes) as pool:
            table = pool.map(partial(prior_row, samples=options.samples), PRIOR_FAMILIES)
            print_table(["rivers from the prior of", f"{PRIOR_YEARS} years", "with history"], table)


if __name__ == "__main__":
    main()
