"""Floods that are held as columns, against the same floods checked and written one by one."""

import copy
import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

import riada
from riada.analyses.fit.positions import positions_of
from riada.analyses.json_text import parsed, written
from riada.frequency.record import tabulate
from riada.records.deferred import json_of
from riada.records.hashing import record_hash
from riada.records.observations import Observation
from riada.records.record import Record
from riada.records.station import Station
from riada.views.stations import record_in_brief

ONE_BY_ONE = TypeAdapter(list[Observation])
FLOWS = (
    st.sampled_from([0, 0.0, -0.0, 1e-4, 7, 7.0]) | st.floats(1e-4, 1e13) | st.integers(0, 10**9)
)
DATED = st.dictionaries(st.integers(-(10**9), 10**9), FLOWS, min_size=1, max_size=12)
PLAIN = st.one_of(
    st.lists(FLOWS, min_size=1, max_size=12),
    DATED.map(lambda flows: [{"year": y, "value": q} for y, q in flows.items()]),
    DATED.map(lambda flows: [{"value": q, "type": "exact", "year": y} for y, q in flows.items()]),
)
DUMPS = [
    {},
    {"exclude_unset": True},
    {"exclude_defaults": True},
    {"exclude_none": True},
    {"serialize_as_any": True},
    {"exclude": {"observations": {0}}},
    {"include": {"observations": {"__all__": {"value"}}}},
]


def both_forms(observations):
    held = Record(observations=observations)
    listed = held.model_copy(update={"observations": ONE_BY_ONE.validate_python(observations)})
    assert held.gauged
    assert not listed.gauged
    return held, listed


@given(PLAIN)
def test_columns_are_written_hashed_and_told_of_as_their_models_are(observations):
    held, listed = both_forms(observations)
    for options in DUMPS:
        assert held.model_dump(**options) == listed.model_dump(**options)
        assert held.model_dump_json(**options) == listed.model_dump_json(**options)
    assert json_of(held) == listed.model_dump_json()
    assert record_hash(held) == record_hash(listed)
    assert (held.floods(), held.labels(), repr(held)) == (listed.floods(), listed.labels(), repr(listed))  # fmt: skip
    stations = [Station(id="a", record=own) for own in (held, listed)]
    assert record_in_brief(stations[0]) == record_in_brief(stations[1])
    assert held == listed == pickle.loads(pickle.dumps(held)) == copy.deepcopy(held)
    assert held.gauged


@given(PLAIN)
def test_their_table_is_that_of_any_other_record(observations):
    record = Record(observations=observations)
    quick, general = record.table(), tabulate(record.floods())
    for name, value in vars(quick).items():
        np.testing.assert_array_equal(value, getattr(general, name), name)


def test_whoever_reads_them_gets_a_list_and_may_change_it_as_before():
    flows = [3.0, 1.0]
    record = Record(observations=flows)
    flows.append(8.0)
    assert type(dict(Record(observations=flows))["observations"]) is list
    assert type(record.observations) is list
    record.observations.append(2.0)
    assert json.loads(json_of(record))["observations"] == [3, 1, 2]
    assert record.table().lower.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "odd",
    [
        *({"year": 3, "value": flow} for flow in (-1, np.nan, np.inf, True, "4", None, 1e-30, 1e19, 10**400)),
        *({"year": year, "value": 4} for year in (1, True, 3.5, "3", 10**9 + 1, -(10**9) - 1, [3])),
        {"year": 3, "flow": 4},
        {"year": 3, "value": 4, "type": "interval"},
        {"year": 3, "value": 4, "type": ["exact"]},
        {"year": 3},
    ],
)  # fmt: skip
@pytest.mark.parametrize("typed", [{}, {"type": "exact"}])
@pytest.mark.parametrize("place", [0, 2])
def test_one_bad_year_among_plain_ones_is_refused(odd, typed, place):
    observations = [typed | {"year": year, "value": 5.0} for year in (1, 2)]
    observations.insert(place, typed | odd)
    with pytest.raises(ValidationError):
        Record(observations=observations)


@pytest.mark.parametrize(
    "observations",
    [
        [{"year": 1, "value": 2, "note": "Ice"}, {"value": 3}],
        [{"year": 1, "value": 2, "error": 0.1}, {"year": 2, "value": 3, "type": "exact"}],
        [{"year": 1, "value": 2, "type": "exact", "note": "Ice"}, {"year": 2, "value": 3}],
        [{"year": 1.0, "value": 2}, {"year": None, "value": 1e-5}],
        [{"year": 1, "value": 2}, 1e16],
    ],
)
def test_nothing_that_a_year_says_is_lost(observations):
    assert Record(observations=observations).observations == ONE_BY_ONE.validate_python(
        observations
    )


@pytest.mark.parametrize("years", [12, 250])
@pytest.mark.parametrize("dated", [True, False])
def test_a_fit_has_the_plotting_positions_of_the_general_formula(years, dated):
    flows = [0, *np.random.default_rng(years).gumbel(50, 9, years - 1).round().tolist()]
    fit = riada.fit(dict(enumerate(flows, start=-3)) if dated else flows, "gumbel")
    texts, exact = (json_of(fit), fit.model_dump_json()), fit.exact_flows()
    general = positions_of(tabulate(fit.record.floods()))
    assert fit.plotting_positions == general
    assert texts == (fit.model_dump_json(),) * 2
    assert exact.tolist() == fit.exact_flows().tolist() == sorted(flows[1:], reverse=True)


@pytest.mark.parametrize("model", [Record, riada.Fit])
def test_a_users_subclass_has_the_same_fields(model):
    class Own(model):
        pass

    assert repr(Own.model_fields) == repr(model.model_fields)


def test_a_fit_built_without_its_positions_just_lacks_them():
    partial = riada.Fit.model_construct(units="cfs")
    assert not hasattr(partial, "plotting_positions")
    assert dict(partial)["units"] == "cfs"


def test_text_that_looks_like_a_gap_stays_text():
    station = Station(id="a", note="\0gap", record={"observations": [1.0]})
    assert json.loads(json_of(station))["note"] == "\0gap"


@pytest.mark.parametrize(
    "text", ["[NaN, -Infinity, 1e400, 1.0, 1e2, -0]", f"[{10**30}]", '{"a": 1, "a": "\\u0000é"}', '["\\ud800"]', "[" * 400 + "]" * 400]
)  # fmt: skip
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_and_written_as_python_does_it(text, encoding):
    expected = repr(json.loads(text))
    assert repr(parsed(text.encode(encoding))) == expected
    assert repr(parsed(written(json.loads(text)))) == expected
