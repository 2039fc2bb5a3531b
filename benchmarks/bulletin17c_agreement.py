"""Agreement with Bulletin 17C's examples and with PeakFQ, and how often the limits hold.

The first table needs ../shared/reference.
"""

import json
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.fit import EmaFit, ema_fits
from riada.frequency.bulletin17c.grubbs_beck import low_outlier_count, low_outlier_threshold
from riada.frequency.bulletin17c.intervals import EmaIntervals, ema_intervals
from riada.frequency.bulletin17c.skew import RegionalSkew
from riada.frequency.record import Flood, ThresholdPeriod, YearTable, tabulate
from riada.records.record import Record

REFERENCE = Path(__file__).parents[2] / "shared/reference"
SAMPLES = 1000


class Comparison(NamedTuple):
    quantity: str
    ours: float
    published: float
    tolerance: float


def fit_ema(
    table: YearTable, regional: RegionalSkew | None = None, *, screened: bool = False
) -> EmaFit:
    [fit] = ema_fits([table], [screened], regional)
    if isinstance(fit, AnalysisError):
        raise fit
    return fit


def limits_of(fit: EmaFit, aep: Array, level: float) -> EmaIntervals:
    [limits] = ema_intervals([fit], aep, level)
    if isinstance(limits, AnalysisError):
        raise limits
    return limits


def screened_fit(table: YearTable, regional: RegionalSkew | None = None) -> EmaFit:
    if (threshold := low_outlier_threshold(table)) is None:
        return fit_ema(table, regional)
    return fit_ema(table.censored_below(threshold), regional, screened=True)


def reference_table(name: str) -> YearTable:
    record = json.loads((REFERENCE / "records.json").read_text("utf-8"))[name.removeprefix("@")]
    return Record(**record).table()


def compare(case: dict[str, Any], table: YearTable) -> list[Comparison]:
    request = case["request"]
    regional = RegionalSkew(**request["regional_skew"]) if "regional_skew" in request else None
    if threshold := request.get("low_outliers", {}).get("value"):
        fit = fit_ema(table.censored_below(threshold), regional)
    else:
        threshold, fit = low_outlier_threshold(table) or 0.0, screened_fit(table, regional)
    aep = 1 / np.array(request["return_periods"])
    limits = limits_of(fit, aep, 0.95)
    single = {"mean_log10": fit.mean, "sd_log10": fit.sd, "skew": fit.skew}
    single |= {"threshold": threshold, "count": low_outlier_count(table, threshold)}
    by_aep = {"value": fit.quantiles(aep), "lower": limits.lower, "upper": limits.upper}
    comparisons = []
    for expected in case["expect"]:
        *_, place, quantity = expected["path"].split(".")
        ours = single[quantity] if quantity in single else by_aep[quantity][int(place)]
        tolerance = expected["abs"] if "abs" in expected else expected["rel"] * expected["value"]
        comparisons.append(Comparison(quantity, float(ours), expected["value"], tolerance))
    return comparisons


def _worst(comparisons: list[Comparison], *quantities: str, relative: bool) -> str:
    chosen = [c for c in comparisons if c.quantity in quantities]
    if not chosen:
        return ""
    if relative:
        return f"{max((c.ours / c.published - 1 for c in chosen), key=abs):+.2%}"
    return f"{max(abs(c.ours - c.published) for c in chosen):.6f}"


def print_agreement() -> None:
    limits = "lower 95% limit | upper 95% limit"
    print(f"| record | source | low outliers | mean, sd | skew | quantiles | {limits} |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    slowest = 0.0
    for case in json.loads((REFERENCE / "bulletin17c.json").read_text("utf-8")):
        table = reference_table(case["request"]["record"])
        start = time.process_time()
        found = compare(case, table)
        slowest = max(slowest, time.process_time() - start)
        cells = [
            case["name"].replace("_", " "),
            case["source"],
            "".join(f"{c.ours:g} of {c.published:g}" for c in found if c.quantity == "count"),
            _worst(found, "mean_log10", "sd_log10", relative=False),
            _worst(found, "skew", relative=False),
            *(_worst(found, name, relative=True) for name in ("value", "lower", "upper")),
        ]
        print(f"| {' | '.join(cells)} |")
    print(f"\nThe slowest test, fit and limits took {1000 * slowest:.0f} ms of processor time.\n")


def misses(skew: float, gauged: int, historical: int, samples: int) -> tuple[float, float]:
    """How often the true 100-year flood is below, and above, the 95% limits.

    Historical floods are known above the 50-year flood.
    """
    logs, generator = stats.pearson3(skew, 3, 0.3), np.random.default_rng(17)
    threshold, truth = 10 ** logs.isf([0.02, 0.01])
    periods = [ThresholdPeriod(0, historical - 1, threshold)] if historical else []
    below = above = 0
    for flows in 10 ** logs.rvs((samples, historical + gauged), random_state=generator):
        known = [Flood(x, x, i) for i, x in enumerate(flows) if i >= historical or x > threshold]
        limits = limits_of(screened_fit(tabulate(known, periods)), np.array([0.01]), 0.95)
        below += int(truth < limits.lower[0])
        above += int(truth > limits.upper[0])
    return below / samples, above / samples


def print_coverage() -> None:
    print("| skew | gauged years | historical years | below the 95% limits | above them |")
    print("| --- | --- | --- | --- | --- |")
    for skew, gauged, historical in ((-0.5, 50, 0), (0.0, 50, 0), (0.5, 50, 0), (0.5, 50, 150)):
        below, above = misses(skew, gauged, historical, SAMPLES)
        print(f"| {skew:g} | {gauged} | {historical} | {below:.1%} | {above:.1%} |")


if __name__ == "__main__":
    if REFERENCE.exists():
        print_agreement()
    print_coverage()
