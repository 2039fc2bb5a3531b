import pytest

import riada
from riada.views.fit import covariate, frequency
from riada.views.hindcast import figures as hindcast
from tests.plots.pages import Page
from tests.plots.sheets import Drawn, gumbel_variate
from tests.plots.test_covariate import RECORD as TRENDING
from tests.support.rivers import RIVERS, fitted


def test_the_curves_and_the_band_of_an_average_pass_through_its_tables():
    result = fitted("segura", "average", families=["gumbel", "gev"], return_periods=[200])
    plot, [row] = Drawn(frequency.draw, result, "auto"), result.quantiles
    assert plot.reading("Predictive curve", 200) == pytest.approx(row.value)
    assert plot.reading("Posterior median", 200) == pytest.approx(row.median)
    assert plot.reading("GEV, weight", 200) == pytest.approx(result.families[1].quantiles[0].value)
    assert plot.extent("95% limits (credible", gumbel_variate(200)) == pytest.approx(
        (row.lower, row.upper)
    )


def test_a_bayesian_trend_is_drawn_against_its_covariate_and_reported():
    result = fitted(TRENDING, "average", covariates={"location": ["year"]}, return_periods=[100])
    years, flows = Drawn(covariate.draw, result, "auto").artist("100-year flood").get_data()
    assert flows[list(years).index(result.quantiles[0].at["year"])] == pytest.approx(
        result.quantiles[0].value
    )
    weights = [row[1] for row in Page(result).rows["families"][1:]]
    assert weights == [f"{own.weight:.0%}" for own in result.families]


def test_the_report_shows_the_prior_the_sampler_and_each_doubt():
    record = RIVERS["jucar"] | {
        "periods": [RIVERS["jucar"]["periods"][0] | {"threshold_sd": 500, "earliest_start": 1700}],
        "rating_errors": [{"start": 1946, "end": 1960, "error": 0.2}],
    }
    result = fitted(record, "gev", method="bayes", return_periods=[100])
    page = Page(result)
    for words in (
        result.prior.summary,
        "Pareto k",
        "6,200 ± 500",
        "as early as 1700",
        "rating error of 20%",
    ):
        assert words in " ".join(page.text.split())
    [row] = result.quantiles
    assert page.rows["quantiles"][1][2:4] == [f"{row.value:,.0f}", f"{row.median:,.0f}"]


def test_a_hindcasts_marks_are_its_ratios():
    sites = {name: RIVERS[name] for name in ("jucar", "segura")}
    result = riada.hindcast(sites, ["gev:bayes", "lognormal"], return_periods=[5, 10])
    _, ratios = Drawn(hindcast.draw, result).artist("2. lognormal").get_data()
    assert list(ratios) == [score.exceedance_ratio for score in result.models[1].scores]
