import numpy as np
import pytest

from riada.views.fit import covariate, frequency
from tests.plots.sheets import Drawn, gumbel_variate
from tests.support.rivers import RIVERS, fitted

_RNG = np.random.default_rng(3)
YEARS, RAIN = np.arange(1950, 2010), _RNG.normal(size=60)
FLOWS = 500 + 4 * (YEARS - 1950) + 50 * RAIN + 40 * _RNG.gumbel(size=60)
RECORD = [
    {"year": y, "value": x, "covariates": {"rain": r}}
    for y, x, r in zip(YEARS.tolist(), FLOWS.tolist(), RAIN.tolist(), strict=True)
]


def test_a_quantile_follows_its_trend_out_to_the_year_asked_for():
    fit = fitted(
        RECORD, "gumbel", covariates={"location": ["year"]}, at={"year": 2050}, return_periods=[100]
    )
    plot, p, [row] = Drawn(covariate.draw, fit, "auto"), fit.parameters, fit.quantiles
    x, y = plot.artist("100-year flood").get_data()
    assert (x[0], x[-1]) == (1950, 2050)
    assert y == pytest.approx(
        p["location"] + p["location_year"] * x + p["scale"] * gumbel_variate(100)
    )
    assert plot.extent("95% limits", 2050) == pytest.approx((row.lower, row.upper))
    assert "Beyond the record" in plot.labels
    assert sorted(plot.artist("Systematic flood").get_ydata()) == sorted(FLOWS)


def test_each_covariate_has_a_panel_with_the_others_effect_taken_out():
    fit = fitted(
        RECORD, "gumbel", covariates={"location": ["year", "rain"]}, at={"year": 2000, "rain": 0}
    )
    plot = Drawn(covariate.draw, fit, "auto")
    assert [axes.get_xlabel().split()[0] for axes in plot.panels] == ["year", "rain"]
    x, y = plot.artist("Systematic flood").get_data()
    assert y[np.argsort(x)] == pytest.approx(FLOWS - fit.parameters["location_rain"] * RAIN)


def test_on_probability_paper_floods_are_moved_to_the_year_of_the_curve():
    fit = fitted(
        RECORD,
        "gumbel",
        covariates={"location": ["year"]},
        at=[{"year": 1950}, {"year": 2009}],
        return_periods=[50],
    )
    plot = Drawn(frequency.draw, fit, "auto")
    moved = FLOWS + fit.parameters["location_year"] * (2009 - YEARS)
    assert plot.points("Systematic flood")[1] == pytest.approx(np.sort(moved)[::-1])
    for row in fit.quantiles:
        assert plot.reading(f"Fitted curve at year = {row.at['year']:g}", 50) == pytest.approx(
            row.value
        )


def test_a_flood_that_a_falling_trend_moves_below_zero_is_not_a_dry_year():
    fit = fitted("segura", "gev", covariates={"location": ["year"]}, interval="none")
    slope, gauged = fit.parameters["location_year"], RIVERS["segura_systematic"]["observations"]
    moved = np.array([o["value"] + slope * (1983 - o["year"]) for o in gauged])
    assert min(o["value"] for o in gauged) == 6
    plot = Drawn(frequency.draw, fit, "linear")
    assert not any(label.startswith("Zero flow") for label in plot.labels)
    assert len(plot.points("Flood adjusted to below zero")[1]) == (moved < 0).sum() > 0
    assert sorted(plot.points("Systematic flood")[1]) == pytest.approx(np.sort(moved[moved > 0]))
    assert plot.axes.get_ylim()[0] == 0
