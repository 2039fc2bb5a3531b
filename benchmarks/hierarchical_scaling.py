"""The time and memory of a hierarchical region: python -m benchmarks.hierarchical_scaling"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import riada
from benchmarks.tables import print_table

YEARS = 40


def measured(count: int) -> tuple[float, float]:
    """Seconds and peak megabytes, from the flows to the whole answer, on one core."""
    threadpool_limits(1)
    rng = np.random.default_rng(0)
    steadiness, shape = rng.lognormal(1, 0.3, (count, 1)), rng.normal(0.15, 0.08, (count, 1))
    standard = np.expm1(shape * rng.gumbel(size=(count, YEARS))) / shape
    flows = rng.lognormal(4, 1, (count, 1)) * np.maximum(steadiness + standard, 0)
    start = time.perf_counter()
    region = riada.fit_region(dict(enumerate(flows)), method="hierarchical")
    seconds = time.perf_counter() - start
    assert len(region.sites) == count
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, nargs="+", default=[1000])
    counts = parser.parse_args().sites
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        runs = list(pool.map(measured, counts))
    rows = (
        [f"{count:,}", f"{seconds:.0f}", f"{seconds / runs[0][0]:.1f}", f"{megabytes:.0f}"]
        for count, (seconds, megabytes) in zip(counts, runs, strict=True)
    )
    print_table(["sites", "seconds", "against the first", "peak MB"], rows)


if __name__ == "__main__":
    main()
