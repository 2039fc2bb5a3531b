from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.bulletin17c_agreement import fit_ema
from riada.core.errors import AnalysisError
from riada.frequency.bulletin17c.ema import LOWEST_SKEW, expected_moments
from riada.frequency.bulletin17c.skew import RegionalSkew, station_skew_mse, weighted_skew
from riada.frequency.record import Flood, ThresholdPeriod, tabulate
from riada.frequency.sample import complete_sample, sample_of
from tests.support.pearson import pearson_density


def draw(size, skew=0.3, seed=0):
    return 10 ** stats.pearson3.rvs(skew, 3, 0.3, size=size, random_state=seed)


def exact(flows):
    return [Flood(flow, flow) for flow in flows]


def one_round(table, mean, sd, skew):
    """Bulletin 17C's update, by quadrature of a 30-digit density.

    SciPy's is a difference of terms of size 4 / skew², and keeps 8 digits at this record's 0.0009.
    """
    logs, rest = np.log10(table.upper[table.exact]), table.select(~table.exact)
    n, ends = len(logs), stats.pearson3.ppf([1e-15, 1 - 1e-15], skew, mean, sd)
    lower, upper = (np.clip(np.log10(np.maximum(b, 1e-9)), *ends) for b in (rest.lower, rest.upper))
    nodes, weights = np.polynomial.legendre.leggauss(80)
    x = lower[:, None] + (upper - lower)[:, None] * (nodes + 1) / 2
    mass = weights * np.vectorize(pearson_density)((x - mean) / sd, skew)

    def moment(centre, power, factor):
        expected = (mass * (x - centre) ** power).sum(axis=1) / mass.sum(axis=1)
        return (
            factor * ((logs - centre) ** power).sum() + rest.years @ expected
        ) / table.total_years

    centre = moment(0, 1, 1)
    variance = moment(centre, 2, n / (n - 1))
    return centre, variance**0.5, moment(centre, 3, n**2 / (n - 1) / (n - 2)) / variance**1.5


MIXED = tabulate(
    [
        *exact(draw(40)),
        Flood(2000, 3000),
        Flood(4000, np.inf),
        Flood(-np.inf, 500),
        Flood(9000, 9000, 1850),
    ],
    [ThresholdPeriod(1800, 1899, 6000, 1), ThresholdPeriod(1000, 1799, 15000)],
)


def test_a_complete_record_gives_the_sample_moments():
    flows = draw((5, 30))
    logs = np.log10(flows)
    expected = np.column_stack([logs.mean(1), logs.std(1, ddof=1), stats.skew(logs, 1, bias=False)])
    assert expected_moments(complete_sample(flows)).moments == pytest.approx(expected, abs=1e-8)


def test_a_round_by_quadrature_leaves_the_fit_unchanged():
    fit = fit_ema(MIXED)
    assert one_round(MIXED, fit.mean, fit.sd, fit.skew) == pytest.approx(
        (fit.mean, fit.sd, fit.skew), abs=1e-9
    )


def test_the_regional_skew_is_weighted_inside_the_round():
    fit = fit_ema(MIXED, RegionalSkew(-0.3, 0.1))
    mean, sd, skew = one_round(MIXED, fit.mean, fit.sd, fit.skew)
    weighted = (0.1 * skew - 0.3 * fit.station_mse) / (0.1 + fit.station_mse)
    assert (mean, sd, weighted) == pytest.approx((fit.mean, fit.sd, fit.skew), abs=1e-9)
    assert fit.station_skew == fit_ema(MIXED).skew


def test_a_complete_record_gets_the_weighting_of_bulletin_17b():
    regional = RegionalSkew(-0.3, 0.1)
    fit = fit_ema(tabulate(exact(draw(40))), regional)
    assert fit.skew == pytest.approx(weighted_skew(fit.station_skew, 40, regional))
    assert fit.regional_weight * regional.mse == pytest.approx(1 / (1 / 0.1 + 1 / fit.station_mse))


def test_a_screened_record_keeps_the_formula_for_the_error_of_its_skew():
    table = tabulate(exact(draw(60))).censored_below(700)
    fit = fit_ema(table, screened=True)
    assert fit.station_mse == pytest.approx(station_skew_mse(fit.skew, 60))
    assert fit_ema(table).station_mse > fit.station_mse


@pytest.mark.parametrize("skew", [-0.8, 0.0, 0.8])
def test_a_large_censored_sample_gives_back_its_curve(skew):
    fit = fit_ema(tabulate(exact(draw(20_000, skew))).censored_below(700))
    assert (fit.mean, fit.sd) == pytest.approx((3, 0.3), abs=0.01)
    assert fit.skew == pytest.approx(skew, abs=0.1)


def test_a_million_censored_years_take_few_iterations_and_fix_the_tail():
    fit = fit_ema(tabulate(exact(draw(50)), [ThresholdPeriod(1, 1_000_000, 20_000, 100)]))
    assert fit.iterations < 40
    assert fit.quantiles(np.array([1e-4])) == pytest.approx(20_000, rel=0.01)


def test_rows_of_a_batch_do_not_disturb_each_other():
    tables = [
        MIXED,
        tabulate(exact([5, 5, 5, 5])),
        tabulate(exact(draw(20))).censored_below(800),
        tabulate(exact([1, 2])),
    ]
    batch = expected_moments(sample_of(tables))
    assert batch.converged.tolist() == [True, False, True, False]
    assert np.isnan(batch.moments[[1, 3]]).all()
    for row in (0, 2):
        assert batch.moments[row] == pytest.approx(
            expected_moments(sample_of([tables[row]])).moments[0]
        )


def test_dry_years_lie_below_the_smallest_flow():
    flows = draw(30)
    expected = expected_moments(
        sample_of([tabulate(exact(flows) + [Flood(-np.inf, flows.min())] * 4)])
    ).moments[0]
    dry = tabulate(exact([*flows, 0, 0, 0, 0]))
    assert expected_moments(sample_of([dry, dry.censored_below(0)])).moments == pytest.approx(
        np.tile(expected, (2, 1))
    )
    assert fit_ema(dry).skew == pytest.approx(expected[2])


def test_the_fit_scales_with_the_unit():
    flows = {
        name: getattr(MIXED, name) / 1e6 for name in ("lower", "upper", "threshold", "ceiling")
    }
    fit, scaled = fit_ema(MIXED), fit_ema(replace(MIXED, **flows))
    assert (scaled.mean + 6, scaled.sd, scaled.skew, scaled.station_mse) == pytest.approx(
        (fit.mean, fit.sd, fit.skew, fit.station_mse)
    )


def test_the_skew_stops_at_its_lower_limit():
    fit = fit_ema(tabulate(exact([1, *draw(30)])))
    assert (fit.skew, fit.skew_at_limit) == (LOWEST_SKEW, True)


def test_replicates_carry_the_error_of_the_regional_skew():
    flows = draw(40)
    fit = fit_ema(tabulate(exact(flows)), RegionalSkew(0.0, 0.09))
    skews = fit.refit(complete_sample(np.tile(flows, (2000, 1))), np.random.default_rng(0)).moments[
        :, 2
    ]
    assert skews.std() == pytest.approx(fit.regional_weight * 0.3, rel=0.05)


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (tabulate(exact([0, 0, 0])), "all_censored"),
        (tabulate(exact(draw(30))).censored_below(1e9), "all_censored"),
        (tabulate(exact([0, 0, 10, 20])), "too_little_data"),
        (tabulate(exact([7] * 9)), "constant_record"),
        (tabulate(exact(draw(50)), [ThresholdPeriod(1, 1_000_000, 1000)]), "not_converged"),
    ],
)
def test_a_record_that_fixes_no_curve_is_refused(table, code):
    with pytest.raises(AnalysisError) as refusal:
        fit_ema(table)
    assert refusal.value.code == code
