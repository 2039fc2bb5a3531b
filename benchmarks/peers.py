"""Riada against R's compiled package evd, as ratios within one run: python -m benchmarks.peers

Jobs are timed on the wall, and the rest, which takes one core, by CPU time.
Without Rscript and evd, their rows show Riada's time alone. Without ../shared, the stations are
simulated.
"""

import argparse
import gc
import json
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import httpx
import numpy as np
from threadpoolctl import threadpool_limits

import riada
from benchmarks.batch_scaling import dated_record, run_batch
from benchmarks.speed import BULK, Row, compared_likelihoods, timed
from benchmarks.tables import print_table
from riada.analyses.batch.definition import BATCH
from riada.analyses.batch.request import BatchRequest
from riada.records.sources import lookup_in
from tests.support.jobs import result, submit
from tests.support.rivers import bulk_stations
from tests.support.server import server

FEWEST_FLOWS = 30
# evd takes half a minute to profile them all.
PROFILED = slice(None, None, 5)
# evd's fit gives standard errors, and its profile is timed apart.
GEV = {"distribution": "gev", "interval": "crlb"}
BATCHES = {
    "ml": GEV,
    "ema": {"distribution": "lp3", "method": "ema"},
    "recommended": {},
}


class Turn(NamedTuple):
    """Seconds a station, and each station's log-likelihood, NaN where it has none."""

    seconds: float
    likelihoods: Any = None


def chosen_sites() -> list[dict]:
    if not BULK.exists():
        return [{"id": str(seed), "record": dated_record(seed)} for seed in range(500)]
    return [
        {"id": name, "record": {"observations": rows}}
        for name, rows in bulk_stations().items()
        if len(rows) >= FEWEST_FLOWS and min(row["value"] for row in rows) > 0
    ]


def has_evd() -> bool:
    asking = ["Rscript", "-e", "library(evd)"]
    return (
        bool(shutil.which("Rscript")) and not subprocess.run(asking, capture_output=True).returncode
    )


def by_evd(work: str, series: list[list[float]], folder: Path) -> Turn:
    """Timed inside R. A station that it gives up on counts for the time that that took."""
    path = folder / "flows.txt"
    path.write_text("".join(" ".join(map(repr, flows)) + "\n" for flows in series))
    command = ["Rscript", Path(__file__).with_name("evd.R"), work, path]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seconds, reached = np.array(printed.replace("NA", "nan").split(), dtype=float).reshape(-1, 2).T
    return Turn(np.nanmean(seconds), reached)


def by_calls(series: list[list[float]], **options: Any) -> Turn:
    seconds, reached = timed(
        lambda: [riada.fit(flows, "gev", **options).log_likelihood for flows in series],
        clock=time.process_time,
    )
    return Turn(seconds / len(series), reached)


def by_recommended(series: list[list[float]]) -> Turn:
    seconds, _ = timed(lambda: [*map(riada.fit, series)], clock=time.process_time)
    return Turn(seconds / len(series))


def slowest_recommended(series: list[list[float]]) -> Turn:
    """Among the stations, and 500 flows with three distinct values."""
    tied = np.random.default_rng(0).choice([10.0, 20.0, 30.0], 500).tolist()
    return Turn(max(by_recommended([flows]).seconds for flows in (tied, *series)))


def by_parts(request: dict) -> Turn:
    """What a job's processes do, here on one core."""
    plan = BATCH.go_on(BATCH.copies(BatchRequest.model_validate(request), lookup_in({})), None, [])
    parts = list(plan.parts)
    seconds, _ = timed(
        lambda: [BATCH.compute_part(plan.shared, part) for part in parts], clock=time.process_time
    )
    return Turn(seconds / len(request["sites"]))


def by_job(client: httpx.Client, request: dict) -> Turn:
    body = json.dumps({"kind": "batch", "request": request}).encode()
    return Turn(run_batch(client, body) / len(request["sites"]))


def medians_in_turns(works: dict[str, Callable[[], Turn]], rounds: int) -> dict[str, Turn]:
    """Each work in turn, so that a passing load slows all alike."""
    turns = [{name: work() for name, work in works.items()} for _ in range(rounds)]
    return {
        name: last._replace(seconds=statistics.median(turn[name].seconds for turn in turns))
        for name, last in turns[-1].items()
    }


def measured(sites: list[dict], rounds: int) -> dict[str, Turn]:
    series = [[row["value"] for row in site["record"]["observations"]] for site in sites]
    requests = {method: options | {"sites": sites} for method, options in BATCHES.items()}
    with (
        tempfile.TemporaryDirectory() as folder,
        server(Path(folder), RIADA_POOL_SIZE=str(os.cpu_count())) as service,
    ):
        # The first job and the first call are not timed: they load the code.
        entries = result(service.client, submit(service.client, "batch", requests["ml"]))["results"]
        riada.fit(series[0])
        riada.fit(series[0], "gev")
        gc.freeze()  # As the service's processes do.
        works: dict[str, Callable[[], Turn]] = {
            "evd": partial(by_evd, "fit", series, Path(folder)),
            "recommended": partial(by_recommended, series),
            "calls": partial(by_calls, series, interval="crlb"),
            **{f"{m} job": partial(by_job, service.client, own) for m, own in requests.items()},
            **{f"{m} parts": partial(by_parts, own) for m, own in requests.items()},
            "profiles": partial(
                by_calls, series[PROFILED], interval="profile", return_periods=[100]
            ),
            "evd profiles": partial(by_evd, "profile", series[PROFILED], Path(folder)),
        }
        if not has_evd():
            del works["evd"], works["evd profiles"]
        turns = medians_in_turns(works, rounds)
    reached = [entry.get("fit", {}).get("log_likelihood") for entry in entries]
    turns["slowest"] = slowest_recommended(series)
    return turns | {"ml job": turns["ml job"]._replace(likelihoods=reached)}


def rows(turns: dict[str, Turn]) -> Iterator[list[str]]:
    fgev, job = "a loop of `evd::fgev`", "the GEV batch job"
    parts, profile = "the GEV batch's parts", "evd's `profile` and `confint`"
    for work, ours, against, theirs in (
        ("`riada.fit`, the whole recommended answer", "recommended", fgev, "evd"),
        ("the slowest such fit", "slowest", fgev, "evd"),
        (f"all of them as a batch job on {os.cpu_count()} cores", "recommended job", fgev, "evd"),
        ("its parts alone, on one core", "recommended parts", fgev, "evd"),
        ("`riada.fit`, GEV with Cramér-Rao limits", "calls", fgev, "evd"),
        (f"the same as a batch job on {os.cpu_count()} cores, end to end", "ml job", fgev, "evd"),
        ("its parts alone, on one core", "ml parts", fgev, "evd"),
        ("the profile limits of the 100-year flood", "profiles", profile, "evd profiles"),
        ("a batch job by Bulletin 17C with its limits", "ema job", job, "ml job"),
        ("the same", "ema job", fgev, "evd"),
        ("its parts alone, on one core", "ema parts", parts, "ml parts"),
    ):
        own, other = turns[ours], turns.get(theirs)
        if other is None:
            yield [work, "evd is not installed", f"{own.seconds * 1e3:.2f}", "", "", ""]
        else:
            yield Row(work, against, own.seconds, other.seconds, likelihoods(own, other)).cells()


def likelihoods(own: Turn, other: Turn) -> str:
    if own.likelihoods is None or other.likelihoods is None:
        return "none"
    answered = ~np.isnan(other.likelihoods)
    compared = compared_likelihoods(own.likelihoods, other.likelihoods, answered)
    return f"{compared}; evd gave up on {np.sum(~answered)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="turns of each work")
    rounds, sites = parser.parse_args().rounds, chosen_sites()
    threadpool_limits(1)
    print(f"{len(sites)} {'USGS' if BULK.exists() else 'simulated'} stations; times are for one.\n")
    header = ["work", "against", "Riada, ms", "other, ms", "ratio", "log-likelihood"]
    print_table(header, rows(measured(sites, rounds)))


if __name__ == "__main__":
    main()
