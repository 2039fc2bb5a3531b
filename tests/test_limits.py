"""Limits are on what is sent. What was stored opens whatever they have become."""

import pytest

import riada
from riada.settings import limits
from riada.views.shared.caption import Caption
from riada.views.stored import Stored, stored_csv, stored_plot, stored_report
from tests.support.rivers import RIVERS


@pytest.fixture
def lower(monkeypatch):
    def lower_all():
        for name in ("OBSERVATIONS", "PERIOD_YEARS", "RETURN_PERIODS", "RETURN_PERIOD"):
            monkeypatch.setenv(f"RIADA_MAX_{name}", "3")
        limits.cache_clear()

    yield lower_all
    limits.cache_clear()


@pytest.mark.parametrize(
    "options", [{"years": {"exclude": [1950]}}, {"covariates": {"location": ["year"]}}]
)
def test_a_stored_fit_is_shown_the_same_under_lower_limits(options, lower):
    record = RIVERS["jucar"] | {
        "periods": [RIVERS["jucar"]["periods"][0] | {"undated_exceedances": 0}]
    }
    stored = Stored("fit", riada.fit(record, "gumbel", **options).model_dump_json(), Caption())

    def shown():
        plot = stored_plot(stored, "svg", None, "auto", "auto")
        return plot, stored_csv("fit", stored.content), stored_report(stored)

    before = shown()
    lower()
    assert shown() == before
    with pytest.raises(riada.InputError, match="RIADA_MAX_"):
        riada.fit(record, "gumbel", **options)
