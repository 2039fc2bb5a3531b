"""One suite for every registered family."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.estimation.upper_limit import fit_bounded
from riada.frequency.model import stationary_targets
from riada.frequency.record import Flood, ThresholdPeriod, tabulate
from riada.frequency.sample import planned_design, sample_of
from riada.frequency.uncertainty.information import expected_information
from tests.support.families import CASES, case

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
every_case = pytest.mark.parametrize("name", CASES)


def offering(method):
    return [name for name in CASES if method in FAMILIES[name.split("/")[0]].methods]


every_likelihood = pytest.mark.parametrize("name", offering("ml"))
AEP = np.array([0.8, 0.5, 0.1, 1e-2, 1e-4, 1e-7])


def test_every_family_has_a_case():
    assert set(FAMILIES) <= set(CASES)


@every_case
def test_cdf_is_the_published_formula(name):
    model, point, cdf = case(name)
    x = model.family.quantile(AEP[:5], coordinates(point))
    assert cdf(x) == pytest.approx(1 - AEP[:5], rel=1e-9)


@every_case
def test_quantile_inverts_the_survival_function_far_into_the_tail(name):
    model, point, _ = case(name)
    p = coordinates(point)
    assert np.exp(model.family.log_sf(model.family.quantile(AEP, p), p)) == pytest.approx(
        AEP, rel=1e-6
    )


@every_case
def test_density_integrates_to_the_cdf(name):
    model, point, _ = case(name)
    p = coordinates(point)
    low, high = model.family.quantile(np.array([0.8, 0.01]), p)
    area, _ = integrate.quad(lambda x: np.exp(model.family.log_pdf(np.array([x]), p))[0], low, high)
    assert area == pytest.approx(0.79, rel=1e-7)


@every_case
def test_parameters_come_back_as_given(name):
    model, point, _ = case(name)
    assert model.parameters(point) == pytest.approx(list(CASES[name][0].values()))


@every_likelihood
def test_derivatives_match_finite_differences_on_every_kind_of_datum(name):
    model, point, _ = case(name)
    a, b, c, d, e = model.family.quantile(np.array([0.7, 0.5, 0.2, 0.05, 0.01]), coordinates(point))
    floods = [(a, a), (c, c), (e, e), (-np.inf, b), (-np.inf, d), (d, np.inf), (b, c), (d, e)]
    likelihood = Likelihood(model, sample_of([tabulate([Flood(*flood) for flood in floods])]))
    free = model.family.free
    steps = 3e-4 * np.diag(model.scales(point))[:free]

    def at(offset):
        return likelihood.values((point + offset)[None])[0]

    value, gradient, hessian = likelihood(point[None], np.array([0]))
    slopes = [(at(h) - at(-h)) / 2 for h in steps]
    bends = [[(at(h + k) - at(h - k) - at(k - h) + at(-h - k)) / 4 for h in steps] for k in steps]
    assert value[0] == pytest.approx(at(0))
    assert steps @ gradient[0] == pytest.approx(slopes, rel=1e-3, abs=1e-9)
    assert steps @ hessian[0] @ steps.T == pytest.approx(np.array(bends), rel=1e-3, abs=1e-10)


@every_likelihood
@pytest.mark.slow
def test_quantiles_are_recovered_from_a_large_censored_sample(name):
    model, point, _ = case(name)
    rng, p = np.random.default_rng(1), coordinates(point)
    flows = model.family.quantile(rng.random(44_000), p)
    threshold = model.family.quantile(np.array([0.05]), p).item()
    floods = [Flood(x, x) for x in flows[:4000]]
    floods += [Flood(x, x, year) for year, x in enumerate(flows[4000:]) if x > threshold]
    table = tabulate(floods, [ThresholdPeriod(0, 39_999, threshold)]).with_dry_years_censored()
    targets = stationary_targets([2, 10, 100])
    sample = sample_of([table])
    maxima = (
        fit_bounded(model, sample, point[-1])
        if model.family.held
        else maximum_likelihood(model, sample)
    )
    found = maxima.points[0]
    assert model.quantiles(found, targets) == pytest.approx(
        model.quantiles(point, targets), rel=0.05
    )


@every_likelihood
def test_information_is_the_mean_squared_score(name):
    """Against the midpoint rule on numerical scores, for a year censored below the median."""
    model, point, _ = case(name)
    family, free = model.family, model.family.free
    threshold = family.quantile(np.array([0.5]), coordinates(point))
    root = (np.arange(20_000) + 0.5) / 20_000
    x, weights = family.quantile(0.5 * root**3, coordinates(point)), 1.5 * root**2 / 20_000
    steps = 1e-6 * np.diag(model.scales(point))[:free]

    def scores(function, at):
        up, down = (function(at, coordinates(point + sign * steps)) for sign in (1, -1))
        return (up - down) / 2e-6

    exact, below = np.nan_to_num(scores(family.log_pdf, x)), scores(family.log_cdf, threshold)
    expected = (exact * weights) @ exact.T + 0.5 * below @ below.T
    design = planned_design([(1, threshold.item(), 1)])
    information = steps @ expected_information(model, point[None], [design])[0] @ steps.T * 1e12
    assert information == pytest.approx(expected, rel=2e-3, abs=1e-4 * expected.max())


def population(name):
    """The family's values on its own axis at Gauss-Legendre nodes in F, and their weights."""
    model, point, _ = case(name)
    nodes, weights = np.polynomial.legendre.leggauss(400)
    variate = 38 * (nodes + 1) - 3.5
    aep = -np.expm1(-np.exp(-variate))
    flows = model.family.quantile(aep, coordinates(point))
    axis = getattr(model.family, "to_axis", lambda x, _: x)(flows, [])
    return model.family, point, 1 - aep, axis, 38 * weights * np.exp(-variate - np.exp(-variate))


@pytest.mark.parametrize("name", [n for n in offering("lmoments") if "dry" not in n])
def test_parameters_come_back_from_their_own_lmoments(name):
    family, point, cdf, x, weights = population(name)
    lmoments = np.array([x * special.eval_sh_legendre(r, cdf) @ weights for r in range(5)])
    lmoments[2:] /= lmoments[1]
    assert family.from_lmoments(lmoments[:, None])[0] == pytest.approx(point, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("name", [n for n in offering("moments") if "dry" not in n and n != "gev"])
def test_parameters_come_back_from_their_own_moments(name):
    family, point, _, x, weights = population(name)
    mean = x @ weights
    deviation = np.sqrt((x - mean) ** 2 @ weights)
    moments = np.array([mean, deviation, ((x - mean) / deviation) ** 3 @ weights])
    assert family.from_moments(moments[:, None])[0] == pytest.approx(point, rel=1e-5, abs=1e-6)


def test_a_heavy_gev_comes_back_from_scipys_moments():
    mean, variance, skew = stats.genextreme.stats(-0.3, 100, 30, "mvs")
    point = FAMILIES["gev"].from_moments(np.array([[mean], [variance**0.5], [skew]]))[0]
    assert point == pytest.approx([100, np.log(30), 0.3])


@pytest.mark.parametrize("shape", [0.0, 1e-9, -1e-6, 1e-4])
def test_gev_passes_smoothly_through_gumbel(shape):
    z = np.array([-1.0, 0.5, 4.0])
    jet = FAMILIES["gev"].log_pdf_jet(z, coordinates(np.array([0, 0, shape])))
    up, here, down = (stats.genextreme.logpdf(z, -(shape + h)) for h in (1e-3, 0, -1e-3))
    assert jet[0] == pytest.approx(here)
    assert jet[3] == pytest.approx((up - down) / 2e-3, rel=1e-4)
    assert jet[-1] == pytest.approx((up - 2 * here + down) / 1e-6, rel=1e-3)


@pytest.mark.filterwarnings("error")
def test_a_symmetric_sample_gives_the_normal_as_its_ln3_with_no_warning():
    [point] = FAMILIES["ln3"].from_lmoments(np.array([[10.0], [1.0], [0.0]]))
    assert point == pytest.approx([10, np.log(np.pi) / 2, 0], abs=1e-12)


@pytest.mark.filterwarnings("error")
def test_a_bounded_curve_is_0_and_1_at_its_limits_with_no_warning():
    model, point, _ = case("ev4")
    flows = point[-1] * np.array([0.0, 1.0, 2.0])
    assert np.exp(model.family.log_cdf(flows, coordinates(point))).tolist() == [0, 1, 1]
