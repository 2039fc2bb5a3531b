import json

import numpy as np
import pytest

from benchmarks.bulletin17c_agreement import compare, limits_of, reference_table, screened_fit
from riada.core.errors import AnalysisError
from riada.frequency.bulletin17c.grubbs_beck import (
    multiple_grubbs_beck,
    order_p_values,
    rank_statistics,
)
from riada.records.record import Record
from tests.support.rivers import bulk_stations, shared_file

pytestmark = pytest.mark.external


def read(name):
    return json.loads(shared_file(name).read_text("utf-8"))


def faults(case):
    found = compare(case, reference_table(case["request"]["record"]))
    return [c for c in found if not abs(c.ours - c.published) <= c.tolerance]


def test_the_published_examples_and_peakfq_listings_hold():
    cases = read("reference/bulletin17c.json")
    assert cases
    assert {case["name"]: found for case in cases if (found := faults(case))} == {}


def test_low_outliers_match_other_software():
    cases = read("data/bulletin17c/mgbt_cases.json")
    found = {name: multiple_grubbs_beck(np.array(case["flows"])) for name, case in cases.items()}
    assert {name: result.count for name, result in found.items()} == {
        name: case["n_low_outliers"] for name, case in cases.items()
    }
    case, result = cases["usgs_08066300"], found["usgs_08066300"]
    assert result.threshold == case["threshold"]
    assert result.p_values[0] == pytest.approx(case["peakfq71_pvalue_smallest"], abs=5e-5)
    # The R package never approximates the noncentral t.
    logs = np.log10(np.sort(case["flows"]))
    assert order_p_values(rank_statistics(logs), len(logs), np.inf) == pytest.approx(
        case["R_MGBT_pvalues"], abs=1e-6
    )


def test_every_real_station_with_three_flows_gets_a_curve_inside_its_limits():
    aep = np.array([0.5, 0.01])
    for station, observations in bulk_stations().items():
        table = Record(observations=observations).table()
        if sum(o["value"] > 0 for o in observations) < 3:
            with pytest.raises(AnalysisError, match="needs at least 3"):
                screened_fit(table)
            continue
        fit = screened_fit(table)
        limits = limits_of(fit, aep, 0.95)
        assert (
            np.diff([[0, 0], limits.lower, fit.quantiles(aep), limits.upper], axis=0) > 0
        ).all(), station
        assert np.isfinite(limits.upper).all(), station
