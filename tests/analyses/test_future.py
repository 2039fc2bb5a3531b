"""A slip into the future is refused; a series that is meant to lie there is not."""

import datetime

import pytest

import riada
from tests.support.files import refusal
from tests.support.rivers import RIVERS, codes

NOW = datetime.date.today().year
FLOWS = [231, 148, 472, 305, 289, 112, 339, 441, 179, 252, 686, 153]
PERIOD = {"type": "threshold", "start": 1792, "end": 2945, "threshold": 6200}


def dated(*years):
    return [{"year": year, "value": FLOWS[n % 12]} for n, year in enumerate(years)]


PAST = dated(*range(1951, 1963))
BUDDHIST = [*range(2500, 2520), 2523, 2530]
PEAKS = {"threshold": 100, "years": 12, "floods": [*PAST, {"date": "2958-03-01", "value": 200}]}


@pytest.mark.parametrize(
    ("record", "field"),
    [
        (RIVERS["jucar_systematic"] | {"periods": [PERIOD]}, "periods.0.end"),
        ({"observations": FLOWS, "periods": [PERIOD]}, "periods.0.end"),
        ({"observations": dated(*BUDDHIST), "periods": [PERIOD]}, "periods.0.end"),
        (
            {"observations": PAST, "rating_errors": [{"start": 1955, "end": 2960, "error": 0.1}]},
            "rating_errors.0.end",
        ),
        ({"observations": PAST + dated(2963)}, "observations.12.year"),
        ({"observations": PAST + dated(2963, 2964)}, "observations.13.year"),
        ({"observations": dated(*range(NOW - 12, NOW), NOW + 3)}, "observations.12.year"),
        ({"observations": dated(*BUDDHIST, 2945)}, "observations.22.year"),
        ({"peaks": PEAKS}, "peaks.floods.12.date"),
    ],
)
@pytest.mark.parametrize("analyse", [riada.fit, riada.compare, riada.diagnose])
def test_a_slip_into_the_future_is_refused_at_its_field(record, field, analyse):
    with pytest.raises(riada.InputError, match="in the future") as caught:
        analyse(record)
    assert (caught.value.code, caught.value.field) == ("future_year", f"record.{field}")


def test_it_costs_a_batch_one_site_and_is_placed_in_a_region():
    sites = {"a": PAST, "b": PAST + dated(2963)}
    good, bad = riada.run("batch", {"sites": sites, "distribution": "gumbel"}).results
    assert (good.error, bad.error.code) == (None, "future_year")
    with pytest.raises(riada.InputError) as caught:
        riada.fit_region(sites)
    assert caught.value.field == "sites.1.record.observations.12.year"


def test_a_file_is_refused_at_its_line():
    error = refusal(f"year,flow\n1951,231\n1952,148\n{NOW + 20},472\n1954,305\n")
    assert (error.code, "Line 4" in error.message) == ("future_year", True)


@pytest.mark.parametrize(
    "record",
    [
        {"observations": dated(*range(NOW - 9, NOW + 3))},
        {"observations": dated(*range(NOW - 40, NOW + 9, 4))},
        {"observations": PAST + dated(*range(NOW + 50, NOW + 80))},
        {
            "observations": dated(2328, *BUDDHIST),
            "periods": [PERIOD | {"start": 2300, "end": 2499, "threshold": 200}],
        },
    ],
)
def test_a_record_that_runs_on_is_fitted_with_a_warning(record):
    assert "future_years" in codes(riada.fit(record, "gumbel", interval="none"))


def test_the_present_year_is_not_the_future():
    record = {"observations": PAST + dated(NOW), "periods": [PERIOD | {"start": 1963, "end": NOW}]}
    assert "future_years" not in codes(riada.fit(record, "gumbel", interval="none"))
