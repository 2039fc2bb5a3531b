"""Every family on 1,098 USGS stations."""

import os

import numpy as np
import pytest
from scipy import stats

from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.request import FitOptions
from riada.core.errors import AnalysisError
from riada.frequency.distributions import FAMILIES
from riada.records.record import Record
from tests.support.rivers import bulk_stations, codes, fitted, values

pytestmark = [pytest.mark.external, pytest.mark.filterwarnings("ignore::RuntimeWarning")]

# All the stations take minutes, which is left to CI.
STRIDE = 1 if os.environ.get("CI") else 8
SCIPY = {
    "gumbel": (stats.gumbel_r, {}),
    "log_gumbel": (stats.invweibull, {"floc": 0}),
    "weibull": (stats.weibull_min, {"floc": 0}),
    "lognormal": (stats.lognorm, {"floc": 0}),
    "gamma": (stats.gamma, {"floc": 0}),
    "gev": (stats.genextreme, {}),
}


@pytest.fixture(scope="module")
def records():
    return [Record(observations=rows) for rows in list(bulk_stations().values())[::STRIDE]]


def outcomes(records, name, method="ml"):
    options = FitOptions(
        distribution=name, method=method, interval="crlb" if method == "ml" else "none"
    )
    return list(zip(records, fit_many(options, records), strict=True))


@pytest.mark.parametrize(
    ("name", "method"), [(n, m) for n, f in FAMILIES.items() for m in f.methods]
)
def test_each_station_gets_a_finite_fit_or_a_named_refusal(records, name, method):
    long_records = refused = 0
    for record, outcome in outcomes(records, name, method):
        long_records += len(record.observations) >= 20
        if isinstance(outcome, AnalysisError):
            assert outcome.code in {
                "too_little_data",
                "constant_record",
                "no_maximum",
                "no_solution",
            }
            refused += len(record.observations) >= 20
            continue
        assert np.isfinite(values(outcome)).all()
        assert (np.diff(values(outcome)) >= 0).all()
        if method == "ml":
            assert np.isfinite(outcome.log_likelihood)
            if any(q.upper is None for q in outcome.quantiles):
                assert {"crlb_unreliable", "zero_flows", "reduced_to_gumbel"} & set(codes(outcome))
    assert refused <= 0.02 * long_records


@pytest.mark.parametrize("name", SCIPY)
def test_the_likelihood_is_never_below_scipys(records, name):
    law, fixed = SCIPY[name]
    compared = 0
    for record, outcome in outcomes(records, name):
        flows = [observation.value for observation in record.observations]
        if isinstance(outcome, AnalysisError) or min(flows) == 0:
            continue
        theirs = law.fit(flows, **fixed)
        if name == "gev":
            low, high = FAMILIES["gev"].shape_bounds[0]
            if not low <= -theirs[0] <= high:
                continue
        assert outcome.log_likelihood >= law.logpdf(flows, *theirs).sum() - 1e-6
        compared += 1
    assert compared > 25


@pytest.mark.parametrize("name", ["tcev", "gev"])
def test_a_station_fits_the_same_alone_as_in_a_batch(records, name):
    for record, outcome in outcomes(records, name)[::20]:
        if not isinstance(outcome, AnalysisError):
            assert values(fitted(record.observations, name)) == pytest.approx(values(outcome))
