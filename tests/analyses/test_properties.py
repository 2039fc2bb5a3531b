"""What must hold for any record."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from riada.core.errors import AnalysisError
from tests.support.rivers import RIVERS, codes, fitted, values

families = pytest.mark.parametrize("name", ["tcev", "gumbel", "log_gumbel", "weibull", "gev"])
FLOW_FIELDS = ("value", "lower", "upper", "threshold")


@st.composite
def records(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    gauged, past = draw(st.integers(15, 70)), draw(st.integers(20, 200))
    flows = rng.lognormal(5, draw(st.floats(0.3, 1.2)), gauged + past)
    flows[: draw(st.integers(0, 2))] = 0
    threshold = float(np.quantile(flows, 0.96))
    observations = [{"year": 1950 + i, "value": x} for i, x in enumerate(flows[:gauged].tolist())]
    for i, x in enumerate(flows[gauged:].tolist()):
        if x > threshold:
            forms = [
                {"value": x},
                {"type": "lower_bound", "lower": threshold},
                {"type": "interval", "lower": threshold, "upper": 1.5 * x},
            ]
            observations.append({"year": 1949 - i} | draw(st.sampled_from(forms)))
    period = {"type": "threshold", "start": 1950 - past, "end": 1949, "threshold": threshold}
    return {"observations": observations, "periods": [period]}


def fit_of(record, name, **options):
    try:
        return fitted(record, name, **options)
    except AnalysisError:
        assume(False)


def in_other_unit(record, factor):
    return {
        part: [{k: v * factor if k in FLOW_FIELDS else v for k, v in row.items()} for row in rows]
        for part, rows in record.items()
    }


def figures(result, factor=1.0):
    rows = [(q.value, q.standard_error, q.lower, q.upper) for q in result.quantiles]
    return np.array(rows, dtype=float) * factor


@families
@settings(max_examples=25)
@given(records(), st.floats(-3, 6))
def test_results_follow_a_change_of_unit(name, record, exponent):
    factor = 10**exponent
    original = fit_of(record, name, interval="crlb")
    scaled = fitted(in_other_unit(record, factor), name, interval="crlb")
    assert figures(scaled) == pytest.approx(figures(original, factor), rel=1e-4, nan_ok=True)
    assert codes(scaled) == codes(original)


@families
def test_profile_limits_follow_a_change_of_unit_as_closely_as_they_are_searched_for(name):
    record = {part: RIVERS["jucar"][part] for part in ("observations", "periods")}
    original, scaled = fitted(record, name), fitted(in_other_unit(record, 35.3), name)
    assert figures(scaled) == pytest.approx(figures(original, 35.3), rel=3e-3, nan_ok=True)


@families
@settings(max_examples=15)
@given(records(), st.randoms(use_true_random=False))
def test_results_ignore_the_order_of_rows(name, record, random):
    shuffled = random.sample(record["observations"], len(record["observations"]))
    original = fit_of(record, name, return_periods=[100])
    other = fitted(record | {"observations": shuffled}, name, return_periods=[100])
    assert other.model_dump(exclude={"record"}) == original.model_dump(exclude={"record"})


@families
@settings(max_examples=25)
@given(records(), st.lists(st.integers(2, 10**7), min_size=2, max_size=12, unique=True))
def test_floods_rise_with_the_return_period_and_come_in_the_order_asked(name, record, years):
    result = fit_of(record, name, return_periods=years, interval="none")
    assert [q.return_period for q in result.quantiles] == years
    assert (np.diff(np.array(values(result))[np.argsort(years)]) > 0).all()


@families
@settings(max_examples=15)
@given(records())
def test_a_threshold_period_equals_its_years_written_out(name, record):
    [period] = record["periods"]
    quiet = set(range(period["start"], 1950)) - {o["year"] for o in record["observations"]}
    bounds = [{"type": "upper_bound", "year": y, "upper": period["threshold"]} for y in quiet]
    compact = fit_of(record, name, interval="none")
    written = fitted(record["observations"] + bounds, name, interval="none")
    assert values(written) == pytest.approx(values(compact), rel=1e-9)
    assert written.log_likelihood == pytest.approx(compact.log_likelihood, rel=1e-12)
    assert written.bic == pytest.approx(compact.bic)
