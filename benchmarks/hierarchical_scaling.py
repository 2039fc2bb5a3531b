"""The time and memory of a hierarchical region: python -m benchmarks.hierarchical_scaling"""

import argparse
import json
import os
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import riada
from benchmarks.batch_scaling import run_batch
from benchmarks.tables import print_table
from tests.support.server import server

YEARS = 40


def sites_of(count: int) -> list[dict]:
    rng = np.random.default_rng(0)
    steadiness, shape = rng.lognormal(1, 0.3, (count, 1)), rng.normal(0.15, 0.08, (count, 1))
    standard = np.expm1(shape * rng.gumbel(size=(count, YEARS))) / shape
    flows = rng.lognormal(4, 1, (count, 1)) * np.maximum(steadiness + standard, 0)
    return [{"id": str(n), "record": {"observations": own}} for n, own in enumerate(flows.tolist())]


def in_python(count: int) -> tuple[float, float]:
    """Seconds and peak megabytes, from the flows to the whole answer, on one core."""
    threadpool_limits(1)
    sites, start = sites_of(count), time.perf_counter()
    region = riada.fit_region(sites)
    seconds = time.perf_counter() - start
    assert len(region.sites) == count
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def as_jobs(counts: list[int]) -> list[float]:
    """Seconds from the request to the last byte of the result, on all the cores."""
    with (
        tempfile.TemporaryDirectory() as folder,
        server(Path(folder), RIADA_POOL_SIZE=str(os.cpu_count())) as service,
    ):
        # The first is not timed: it loads the code.
        jobs = ({"kind": "regional_fit", "request": {"sites": sites_of(n)}} for n in (40, *counts))
        return [run_batch(service.client, json.dumps(job).encode()) for job in jobs][1:]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, nargs="+", default=[1000])
    counts = parser.parse_args().sites
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        runs = list(pool.map(in_python, counts))
    rows = (
        [f"{count:,}", f"{job:.0f}", f"{alone:.0f}", f"{alone / runs[0][0]:.1f}", f"{memory:.0f}"]
        for count, job, (alone, memory) in zip(counts, as_jobs(counts), runs, strict=True)
    )
    job = f"as a job on {os.cpu_count()} cores, s"
    print_table(["sites", job, "in Python on one, s", "against the first", "peak MB"], rows)


if __name__ == "__main__":
    main()
