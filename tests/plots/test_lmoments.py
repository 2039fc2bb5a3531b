import numpy as np
import pytest
from numpy.polynomial import polynomial
from scipy import optimize, special

from riada.core.errors import AnalysisError
from riada.views.regional_fit import figures as growth
from riada.views.shared import lmoments
from riada.views.shared.lmoments import family_curve
from tests.plots.sheets import Drawn
from tests.plots.test_growth import region_of
from tests.support.rivers import RIVERS, fitted

# Hosking and Wallis (1997), table A.3: L-kurtosis as a polynomial in L-skewness, to 0.0005.
POLYNOMIALS = {
    "gpa": [0, 0.20196, 0.95924, -0.20096, 0.04061],
    "glo": [0.16667, 0, 0.83333],
    "ln3": [0.12282, 0, 0.77518, 0, 0.12279, 0, -0.13638, 0, 0.11368],
    "p3": [0.12240, 0, 0.30115, 0, 0.95812, 0, -0.57488, 0, 0.19383],
}


def ratios_of(flows):
    """From the definition: L-moments as sums over the order statistics."""
    x, n, i = np.sort(flows), len(flows), np.arange(len(flows))

    def moment(r):
        comb = special.comb
        weights = sum(
            (-1) ** k * comb(r - 1, k) * comb(i, r - 1 - k) * comb(n - 1 - i, k) for k in range(r)
        )
        return weights @ x / (r * comb(n, r))

    return moment(3) / moment(2), moment(4) / moment(2)


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_a_curve_is_that_of_hosking_and_wallis(name):
    skewness, kurtosis = family_curve(name)
    assert kurtosis == pytest.approx(polynomial.polyval(skewness, POLYNOMIALS[name]), abs=5e-4)


def test_the_gevs_curve_is_its_closed_form():
    def share(base, k):
        return (1 - base**-k) / (1 - 2**-k)

    for t3, t4 in zip(*family_curve("gev"), strict=True):
        k = optimize.brentq(lambda k, t3=t3: 2 * share(3, k) - 3 - t3, -0.99, 10)
        assert t4 == pytest.approx(5 * share(4, k) - 10 * share(3, k) + 6, abs=1e-4)


def test_a_record_stands_at_the_ratios_of_its_gauged_floods():
    plot = Drawn(lmoments.draw_station, fitted("jucar", "gumbel"))
    gauged = [o["value"] for o in RIVERS["jucar_systematic"]["observations"]]
    assert plot.artist("This record").get_xydata()[0] == pytest.approx(ratios_of(gauged))
    assert plot.artist("Gumbel").get_xydata()[0] == pytest.approx((0.1699, 0.1504), abs=5e-5)
    assert np.array_equal(plot.artist("Pearson").get_data(), family_curve("p3"))


def test_a_regions_mean_is_weighted_by_record_length():
    rivers = {name: RIVERS[name] for name in ("huites", "la_cuna", "st_marys")}
    region = region_of(rivers, method="index_flood", interval="none", simulations=100)
    plot = Drawn(growth.draw_ratios, region)
    flows = [river["observations"] for river in rivers.values()]
    sites = np.array([ratios_of(own) for own in flows])
    assert plot.artist("Site").get_xydata() == pytest.approx(sites)
    assert plot.artist("Mean").get_xydata()[0] == pytest.approx(
        np.average(sites, axis=0, weights=[len(own) for own in flows])
    )
    assert plot.notes() == list(rivers)


def test_a_record_with_many_bounds_has_no_point():
    bounds = [{"type": "upper_bound", "upper": 600}] * 10
    with pytest.raises(AnalysisError, match="known only by bounds"):
        Drawn(lmoments.draw_station, fitted([*RIVERS["huites"]["observations"], *bounds], "gumbel"))
