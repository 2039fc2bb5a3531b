import json

from riada.formats.writers.features import fit_values, flood_values, record_values
from riada.formats.writers.quantile_table import flood_rows
from tests.support.rivers import fitted

FIT = fitted("jucar", "gumbel", return_periods=[100]).model_dump(mode="json")


def test_a_flood_at_one_value_of_a_covariate_is_never_the_plain_flood():
    rows = [FIT["quantiles"][0] | {"at": {"year": year}} for year in (1950.0, 2050.0)]
    fit = FIT | {"quantiles": rows}
    assert flood_values(fit) == {"conditional": True}
    at = [json.loads(row["at"]) for row in flood_rows(fit)]
    assert at == [{"year": 1950}, {"year": 2050}]


def test_a_layer_tells_of_peaks_populations_and_added_years():
    summary = FIT["record_summary"] | {"peaks": 90, "extended_years": 13}
    rows = [FIT["quantiles"][0] | {"population_shares": {"rain": 0.9, "snow": 0.1}}]
    told = ("peaks", "added_years", "by_population")
    assert [*map(fit_values(FIT).get, told)] == [None, None, False]
    values = fit_values(FIT | {"record_summary": summary, "quantiles": rows})
    assert [*map(values.get, told)] == [90, 13, True]


def test_a_record_of_peaks_alone_has_its_years_and_largest_flow():
    floods = [{"date": "1950-11-01", "year": 1951, "value": 9}, {"date": "1960-01-05", "value": 7}]
    peaks = {"threshold": 5, "years": 9.5, "floods": floods}
    values = record_values({"units": None, "observations": [], "periods": [], "peaks": peaks})
    told = ("peaks", "peak_years", "first_year", "last_year", "largest_flow")
    assert [*map(values.get, told)] == [2, 9.5, 1951, 1960, 9]


def test_a_return_period_fills_only_its_own_column():
    near = FIT | {"quantiles": [FIT["quantiles"][0] | {"return_period": 100.4}]}
    assert "q100" not in flood_values(near)
    assert flood_values(FIT)["q100"] == FIT["quantiles"][0]["value"]
