import json

from riada.formats.writers.features import flood_values
from riada.formats.writers.quantile_table import COLUMNS, quantile_rows
from tests.support.rivers import fitted

FIT = fitted("jucar", "gumbel", return_periods=[100]).model_dump(mode="json")


def test_a_flood_at_one_value_of_a_covariate_is_never_the_plain_flood():
    rows = [FIT["quantiles"][0] | {"at": {"year": year}} for year in (1950.0, 2050.0)]
    fit = FIT | {"quantiles": rows}
    assert flood_values(fit) == {"conditional": True}
    at = [json.loads(row[COLUMNS.index("at")]) for row in quantile_rows(fit)]
    assert at == [{"year": 1950}, {"year": 2050}]


def test_a_return_period_fills_only_its_own_column():
    near = FIT | {"quantiles": [FIT["quantiles"][0] | {"return_period": 100.4}]}
    assert "q100" not in flood_values(near)
    assert flood_values(FIT)["q100"] == FIT["quantiles"][0]["value"]
