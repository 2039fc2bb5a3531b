"""One job on one worker and on several, each of one process: python -m benchmarks.workers

It runs on PostgreSQL where RIADA_TEST_POSTGRES_URL is set. More workers than cores gain nothing.
"""

import argparse
import os
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import httpx

from benchmarks.tables import print_table
from riada.analyses.registry import ANALYSES
from tests.support.databases import empty_database
from tests.support.jobs import record, submit
from tests.support.server import eventually, server, worker


def sites(count: int) -> list[dict[str, Any]]:
    return [{"id": str(seed), "record": record(seed, years=45)} for seed in range(count)]


JOBS = {
    "batch of 60 recommended estimates": ("batch", {"sites": sites(60)}),
    "hindcast of 500 sites": ("hindcast", {"models": ["gev", "gev:bayes"], "sites": sites(500)}),
    "simulation of 50,000 records": (
        "simulation",
        ANALYSES["simulation"].example | {"replicates": 50_000},
    ),
    "hierarchical region of 200 sites": (
        "regional_fit",
        {"method": "hierarchical", "sites": sites(200)},
    ),
}


def timed(client: httpx.Client, kind: str, request: dict[str, Any]) -> tuple[float, bytes]:
    start = time.perf_counter()
    url = submit(client, kind, request)
    eventually(lambda: client.get(url).json()["finished_at"], 3600)
    answer = client.get(f"{url}/result").raise_for_status().content
    return time.perf_counter() - start, answer


def measured(database: str, workers: int) -> list[tuple[float, bytes]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings = {"RIADA_DATABASE_URL": stack.enter_context(empty_database(database, folder))}
        api = stack.enter_context(server(folder, "--no-worker", **settings))
        for number in range(workers):
            stack.enter_context(worker(folder, str(number), **settings))
        return [timed(api.client, *job) for job in JOBS.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    workers = parser.parse_args().workers
    database = "postgresql" if os.environ.get("RIADA_TEST_POSTGRES_URL") else "sqlite"
    runs = zip(JOBS, measured(database, 1), measured(database, workers), strict=True)
    rows = [
        [name, f"{alone:.1f}", f"{shared:.1f}", f"{alone / shared:.2f}x", answer == again]
        for name, (alone, answer), (shared, again) in runs
    ]
    header = [f"job, on {database}", "1 worker, s", f"{workers} workers, s", "ratio", "same result"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
