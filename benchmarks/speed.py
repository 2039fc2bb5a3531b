"""Riada against its peers, as ratios within one run: python -m benchmarks.speed

Needs the `bench` extra, and ../shared for the rows on real stations.
"""

import argparse
import csv
import itertools
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import httpx
import numpy as np
from scipy import optimize, stats
from threadpoolctl import threadpool_limits

from benchmarks.tables import print_table
from riada.analyses.fit.compute import fit
from riada.analyses.fit.request import FitRequest
from riada.analyses.fit.result import Fit
from riada.frequency.distributions import FAMILIES
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.maximum_likelihood import choose, climb, maximum_likelihood
from riada.frequency.model import Model, stationary_targets
from riada.frequency.sample import complete_sample, planned_design
from riada.frequency.uncertainty.redraw import redraw
from riada.records.examples import example_record
from tests.support.server import serving

T = TypeVar("T")
BULK = Path(__file__).parents[2] / "shared/data/bulk/usgs_midwest_amax.csv"
JUCAR = example_record("jucar")
GAUGED = [row for row in JUCAR["observations"] if row["year"] > 1945]
FLOWS = [row["value"] for row in GAUGED]
BASE_SCENARIO = {
    "distribution": "tcev",
    "parameters": {"lambda1": 1, "theta1": 1, "lambda2": 0.2, "theta2": 0.1},
    "systematic_years": 100,
    "historical_years": 500,
    "threshold_return_period": 50,
    "return_periods": [100],
}


class Row(NamedTuple):
    work: str
    against: str
    ours: float
    theirs: float
    likelihoods: str

    def cells(self) -> list[str]:
        ratio = self.theirs / self.ours
        speed = f"{ratio:.0f}x" if ratio >= 10 else f"{ratio:.1f}x"
        speed = speed if ratio >= 1 else f"{1 / ratio:.1f}x its time"
        times = [
            f"{seconds * 1e3:,.{2 * (seconds < 0.1)}f}" for seconds in (self.ours, self.theirs)
        ]
        return [self.work, self.against, *times, speed, self.likelihoods]


def timed(
    work: Callable[[], T], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, T]:
    """The median time, by default on the wall."""
    times = []
    for _ in range(repeats):
        start = clock()
        result = work()
        times.append(clock() - start)
    return statistics.median(times), result


def in_turns(*works: tuple[Callable[[], Any], int]) -> list[tuple[float, Any]]:
    """Each (work, repeats) in turn, many times over, so that a passing load slows all alike."""
    rounds = [[timed(work, repeats) for work, repeats in works] for _ in range(15)]
    return [
        (statistics.median(t for t, _ in runs), runs[-1][1]) for runs in zip(*rounds, strict=True)
    ]


def compared_likelihoods(ours: Any, theirs: Any, among: Any) -> str:
    """A station that Riada did not fit counts as lower."""
    gap = (np.array(ours, dtype=float) - theirs)[among]
    return f"higher at {np.sum(gap > 1e-3)} and lower at {np.sum(~(gap > -1e-3))} of {among.sum()}"


def fitted(record: Any, distribution: str, **options: Any) -> Fit:
    """From the JSON request to the whole answer."""
    return fit(
        FitRequest.model_validate({"record": record, "distribution": distribution} | options)
    )


def single_fits() -> Iterator[Row]:
    exact, quiet = [row["value"] for row in JUCAR["observations"]], [6200.0] * 151
    data = stats.CensoredData(uncensored=exact, left=quiet)
    (theirs, found), *plain, (gev_profile, _), (tcev_profile, _), (ema, _) = in_turns(
        (lambda: stats.genextreme.fit(data), 1),
        (lambda: fitted(JUCAR, "gev", interval="crlb"), 9),
        (lambda: fitted(JUCAR, "tcev", interval="crlb"), 9),
        (lambda: fitted(JUCAR, "gev", interval="profile"), 1),
        (lambda: fitted(JUCAR, "tcev", interval="profile"), 1),
        (lambda: fitted(JUCAR, "lp3", method="ema"), 1),
    )
    law, peer = stats.genextreme(*found), "SciPy's censored GEV fit"
    reached = law.logpdf(exact).sum() + law.logcdf(quiet).sum()
    for (ours, result), profile in zip(plain, (gev_profile, tcev_profile), strict=True):
        name, compared = (
            result.distribution.upper(),
            f"{result.log_likelihood:.2f} against {reached:.2f}",
        )
        yield Row(f"{name} of the Júcar, censored, with intervals", peer, ours, theirs, compared)
        work = f"{name} profile intervals, 8 return periods"
        yield Row(work, "one plain fit", profile, ours, "the same")
    yield Row("Bulletin 17C fit of the Júcar with its intervals", peer, ema, theirs, "none")


def bayesian_fits() -> Iterator[Row]:
    for name, record in (("censored", JUCAR), ("gauged years", {"observations": GAUGED})):
        (likelihood, _), (gev, _), (tcev, _), (recommended, _) = in_turns(
            (partial(fitted, record, "gev", interval="crlb"), 9),
            (partial(fitted, record, "gev", method="bayes"), 3),
            (partial(fitted, record, "tcev", method="bayes"), 1),
            (partial(fitted, record, "average"), 1),
        )
        for work, seconds in (
            ("Bayesian GEV", gev),
            ("Bayesian TCEV", tcev),
            ("recommended estimate", recommended),
        ):
            yield Row(f"{work} of the Júcar, {name}", "its GEV by ml", seconds, likelihood, "none")


def over_http(url: str) -> Iterator[Row]:
    levels = (0.9 + step * 1e-5 for step in itertools.count())  # So that nothing is cached.
    with httpx.Client(base_url=url) as client:

        def post() -> httpx.Response:
            request = {"record": {"observations": GAUGED}, "distribution": "gev"}
            interval = {"method": "crlb", "level": next(levels)}
            return client.post("/v1/fits", json=request | {"interval": interval})

        (ours, answer), (theirs, found) = in_turns(
            (post, 15), (lambda: stats.genextreme.fit(FLOWS), 3)
        )
    assert answer.status_code == 201
    their_best = stats.genextreme.logpdf(FLOWS, *found).sum()
    reached = f"{answer.json()['log_likelihood']:.2f} against {their_best:.2f}"
    yield Row(
        "uncached GEV fit over HTTP, stored",
        "SciPy's GEV fit in process",
        ours,
        theirs,
        reached,
    )


def real_stations(url: str) -> Iterator[Row]:
    stations = defaultdict(list)
    with BULK.open() as file:
        for row in csv.DictReader(file):
            stations[row["station"]].append({"year": int(row["year"]), "value": float(row["flow"])})
    # Those on which both sides maximize the same likelihood.
    stations = {k: v for k, v in stations.items() if len(v) >= 6 and min(o["value"] for o in v) > 0}
    series = [[row["value"] for row in rows] for rows in stations.values()]
    theirs, found = timed(lambda: [stats.genextreme.fit(flows) for flows in series])
    reached = np.array(
        [stats.genextreme.logpdf(x, *p).sum() for x, p in zip(series, found, strict=True)]
    )
    sound = np.array([-0.999 <= -shape <= 3 for shape, *_ in found])

    compared = partial(compared_likelihoods, theirs=reached, among=sound)

    def in_process() -> Any:
        model, padded = (
            Model(FAMILIES["gev"]),
            np.full((len(series), max(map(len, series))), np.nan),
        )
        for row, flows in zip(padded, series, strict=True):
            row[: len(flows)] = flows
        maxima = maximum_likelihood(model, complete_sample(padded))
        model.quantiles(maxima.points, stationary_targets([100]))
        return maxima.values

    ours, values = timed(in_process, 5)
    yield Row(
        f"GEV parameters of {len(series):,} stations",
        "a SciPy loop",
        ours,
        theirs,
        compared(values),
    )

    sites = [{"id": name, "record": {"observations": rows}} for name, rows in stations.items()]
    request = {"distribution": "gev", "interval": "crlb", "sites": sites}
    body = json.dumps({"kind": "batch", "request": request})

    def as_job() -> httpx.Response:
        with httpx.Client(base_url=url, timeout=600) as client:
            job = client.post(
                "/v1/jobs", content=body, headers={"Content-Type": "application/json"}
            ).json()
            while job["status"] in ("accepted", "running"):
                time.sleep(0.05)
                job = client.get(f"/v1/jobs/{job['id']}").json()
            return client.get(f"/v1/jobs/{job['id']}/result")

    ours, answer = timed(as_job, 3)
    values = [(entry.get("fit") or {}).get("log_likelihood") for entry in answer.json()["results"]]
    yield Row(
        "the same as a batch job, with intervals, end to end",
        "a SciPy loop",
        ours,
        theirs,
        compared(values),
    )


def bootstrap() -> Iterator[Row]:
    import pandas as pd
    from pyextremes import EVA

    years = pd.to_datetime([f"{row['year']}-06-01" for row in GAUGED])
    peer = EVA.from_extremes(pd.Series(FLOWS, index=years), method="BM", block_size="365.2425D")
    peer.fit_model("MLE", "genextreme")
    theirs, _ = timed(lambda: peer.get_return_value([100], alpha=0.95, n_samples=1000))
    ours, result = timed(lambda: fitted({"observations": GAUGED}, "gev", interval="bootstrap"), 7)
    against = f"pyextremes on {os.cpu_count()} cores"
    yield Row(
        "1,000-replicate GEV bootstrap, on one core",
        against,
        ours,
        theirs,
        f"{result.log_likelihood:.2f} against {peer.loglikelihood:.2f}",
    )


def simulation() -> Iterator[Row]:
    model, compared = Model(FAMILIES["tcev"]), 20
    point = model.point(BASE_SCENARIO["parameters"])
    sample = redraw(
        model, point, planned_design([(100, -np.inf, 1)]), 250, np.random.default_rng(0)
    )
    ours, maxima = timed(lambda: maximum_likelihood(model, sample), 3)
    some = sample.take(slice(compared))

    def powell(row: int, start: Any) -> Any:
        likelihood = Likelihood(model, some.take(slice(row, row + 1)))
        return optimize.minimize(lambda p: -likelihood.values(p[None])[0], start, method="Powell").x

    starts = model.family.starts(some)
    theirs, ends = timed(
        lambda: [[powell(row, start) for start in starts[row]] for row in range(compared)]
    )
    # Powell stops early; its ends are polished, untimed, to see which maxima it was near.
    gap = maxima.values[:compared] - np.nan_to_num(
        choose(model, some, climb(model, some, np.array(ends))).values, nan=-np.inf
    )
    reached = f"higher at {np.sum(gap > 1e-3)} and lower at {np.sum(gap < -1e-3)} of {compared}"
    yield Row(
        "simulation, per TCEV fit",
        "SciPy's Powell, same starts",
        ours / sample.rows,
        theirs / compared,
        reached,
    )


def peak_memory(replicates: int) -> float:
    """Megabytes, of a fresh process that runs the base scenario."""
    code = f"import riada\nriada.simulate(**{BASE_SCENARIO!r}, replicates={replicates})"
    subprocess.run([sys.executable, "-c", code], check=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


def rows() -> Iterator[Row]:
    yield from single_fits()
    yield from bayesian_fits()
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder), RIADA_POOL_SIZE=str(os.cpu_count())) as url,
    ):
        yield from over_http(url)
        if BULK.exists():
            yield from real_stations(url)
    yield from bootstrap()
    yield from simulation()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memory", action="store_true", help="a simulation's memory instead")
    warnings.simplefilter("ignore")
    threadpool_limits(1)
    if parser.parse_args().memory:
        print_table(
            ["replicates", "peak MB"],
            ([f"{n:,}", f"{peak_memory(n):.0f}"] for n in (1000, 100_000)),
        )
        return
    header = ["work", "against", "Riada, ms", "other, ms", "ratio", "log-likelihood"]
    print_table(header, (row.cells() for row in rows()))


if __name__ == "__main__":
    main()
