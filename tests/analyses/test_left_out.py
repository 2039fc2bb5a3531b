"""Floods that stay on record, but that no analysis uses."""

import numpy as np
import pytest

import riada
from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.records.record import Record

FLOWS = dict(enumerate([231, 148, 472, 305, 289, 112, 339, 441, 179, 252, 686, 153], start=1951))
USED = [{"year": year, "value": flow} for year, flow in FLOWS.items()]
DAM = {"year": 1963, "value": 9217}
RECORD = {"observations": USED, "left_out": [DAM]}
HISTORY = {"type": "threshold", "start": 1900, "end": 1950, "threshold": 800}
LARGEST = {"type": "largest", "start": 1900, "end": 1950, "values": [800]}


def told(result, code="years_left_out"):
    return " ".join(own.message for own in result.warnings if own.code == code)


def test_a_fit_is_that_of_the_other_years_and_says_so(tmp_path):
    fit = riada.fit({"observations": FLOWS, "left_out": {1963: 9217}}, "gumbel")
    assert fit.quantiles == riada.fit(FLOWS, "gumbel").quantiles
    assert "1963" in told(fit)
    riada.report(fit, tmp_path / "fit.html")
    report = (tmp_path / "fit.html").read_text()
    assert "Left out, and not used" in report
    assert "9,217" in report


def test_every_result_names_the_years():
    sites = {
        name: {"observations": {y: q * (1 + n * (y % 5) / 9) for y, q in FLOWS.items()}}
        for n, name in enumerate("bcd", start=1)
    } | {"a": RECORD}
    results = [
        riada.fit(RECORD, "gumbel", years={"start": 1952}),
        riada.diagnose(RECORD),
        riada.compare(RECORD, models=[{"distribution": "gumbel"}]),
        riada.fit_region(sites, method="index_flood").sites[-1],
        riada.hindcast(sites, models=[{"distribution": "gumbel"}], folds=2),
    ]
    assert all("1963" in told(result) for result in results)


def test_an_extension_does_not_fill_a_year_that_is_left_out():
    random = np.random.default_rng(0)
    long = dict(enumerate(random.lognormal(5, 0.5, 60).tolist(), start=1931))
    short = {year: long[year] * random.lognormal(0, 0.05) for year in range(1971, 1991)}
    assert 1970 in [own.year for own in riada.extend(short, index=long).record.extended()]
    longer = riada.extend({"observations": short, "left_out": {1970: 9217}}, index=long)
    assert 1970 not in longer.record.known_years()
    assert longer.record.left_out_years() == [1970]
    assert "1970" in told(longer)


def test_a_caution_waits_for_its_flood_to_be_put_back():
    caution = {"code": "regulated_flows", "message": "A dam.", "years": [1963]}
    fit = riada.fit(RECORD | {"cautions": [caution]}, "gumbel")
    assert not told(fit, "regulated_flows")
    back = fit.record.model_dump() | {"observations": [*USED, DAM], "left_out": []}
    assert told(riada.fit(back, "gumbel"), "regulated_flows") == "1963: A dam."


@pytest.mark.parametrize(
    ("changes", "code", "field"),
    [
        ({"left_out": [USED[0]]}, "repeated_year", "left_out.0.year"),
        ({"left_out": [DAM, DAM]}, "repeated_year", "left_out.1.year"),
        ({"observations": []}, "empty_record", "observations"),
        ({"left_out": [DAM | {"year": 2963}]}, "future_year", "record.left_out.0.year"),
    ],
)
def test_what_is_left_out_is_checked_like_the_rest(changes, code, field):
    with pytest.raises(AnalysisError) as caught:
        validated(Record, RECORD | changes).require_past()
    assert (caught.value.code, caught.value.field) == (code, field)


@pytest.mark.parametrize(
    ("period", "flood", "refused"),
    [
        (HISTORY, {"year": 1920, "value": 800}, True),
        (HISTORY, {"year": 1920, "type": "lower_bound", "lower": 500}, True),
        (HISTORY | {"earliest_start": 1850}, {"year": 1870, "value": 900}, True),
        (LARGEST, {"year": 1920, "value": 800}, True),
        (HISTORY, {"year": 1920, "value": 799}, False),
        (HISTORY, {"year": 1920, "type": "upper_bound", "upper": 800}, False),
        (HISTORY, {"year": 1870, "value": 900}, False),
    ],
)
def test_a_period_never_takes_a_large_left_out_flood_for_a_quiet_year(period, flood, refused):
    record = RECORD | {"periods": [period], "left_out": [flood]}
    if not refused:
        assert validated(Record, record).left_out_years() == [flood["year"]]
        return
    with pytest.raises(AnalysisError, match="change the period") as caught:
        validated(Record, record)
    assert (caught.value.code, caught.value.field) == ("contradictory_record", "left_out.0")
