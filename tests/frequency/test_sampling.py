"""The sampler on densities whose answers are known."""

import numpy as np
import pytest
from scipy import stats

from riada.frequency.arrays import quietly
from riada.frequency.sampling.importance import Effort, ImportanceSampler
from riada.frequency.sampling.modes import proposal_at_modes
from riada.frequency.sampling.pareto import pareto_smoothed
from riada.frequency.sampling.proposal import Proposal
from riada.frequency.sampling.tempering import tempered_draws


def around_origin(size, spread=1.0):
    return Proposal(np.ones(1), np.zeros((1, size)), spread * np.eye(size)[None])


@quietly
def drawn(density, first):
    sampler = ImportanceSampler(density, first, 0, lambda u: 100 + u[..., :1], Effort(4096, 16_384))
    return sampler.best_draws(first)


@pytest.mark.parametrize("shape", [-0.3, 0.2, 0.9])
def test_pareto_k_is_the_shape_of_the_weights_tail(shape):
    weights = stats.genpareto(shape).ppf((np.arange(20_000) + 0.5) / 20_000)
    assert pareto_smoothed(weights / weights.sum())[1] == pytest.approx(shape, abs=0.03)


def test_smoothing_tames_the_largest_weight_and_keeps_the_ratios_of_the_small():
    weights = np.r_[stats.expon.ppf((np.arange(999) + 0.5) / 999), 500.0]
    smooth, _ = pareto_smoothed(weights / weights.sum())
    assert smooth.sum() == pytest.approx(1)
    assert smooth[:900] / smooth[0] == pytest.approx(weights[:900] / weights[0])
    assert smooth[-2] < smooth[-1] < 3 * smooth[-2]


@pytest.mark.parametrize("weighty", [np.ones(512), np.arange(1.0, 13), np.ones(1)])
def test_weights_with_no_tail_to_fit_are_kept_and_never_called_sound(weighty):
    weights = np.pad(weighty / weighty.sum(), (0, 512 - len(weighty)))
    smooth, shape = pareto_smoothed(weights)
    assert (smooth.tolist(), shape) == (weights.tolist(), np.inf)


def test_a_proposals_density_is_scipys_and_its_draws_follow_it():
    root = np.array([[2.0, 0.0, 0.0], [1.0, 0.5, 0.0], [-1.0, 0.3, 1.0]])
    proposal = Proposal(np.ones(1), np.ones((1, 3)), root[None]).turned_to(np.ones((1, 3)), 1.0)
    points = proposal.draw((0,), 16_384)
    law = stats.multivariate_t(np.ones(3), root @ root.T, df=6)
    assert proposal.log_density(points) == pytest.approx(law.logpdf(points))
    distances = np.square(np.linalg.solve(root, (points - 1).T)).sum(axis=0)
    assert stats.kstest(distances / 3, stats.f(3, 6).cdf).statistic < 0.005


def two_peaks(u):
    low, high = stats.multivariate_normal([-4, 0], 0.04), stats.multivariate_normal([5, 1], 1)
    return np.logaddexp(np.log(0.6) + low.logpdf(u), np.log(2.4) + high.logpdf(u))


def test_rival_maxima_get_their_shares_and_the_integral_is_found():
    first = quietly(proposal_at_modes)(two_peaks, np.array([[-3.0, 0], [3, 0], [4, 4]]))
    assert len(first.shares) == 2
    draws = drawn(two_peaks, first)
    assert draws.sound
    assert draws.weights @ (draws.points[:, 0] < 0) == pytest.approx(0.2, abs=0.005)
    assert draws.log_mass == pytest.approx(np.log(3), abs=0.01)


def test_tempering_finds_them_from_a_proposal_that_knows_neither():
    draws = quietly(tempered_draws)(two_peaks, around_origin(2, 4.0), 0)
    assert draws.sound
    assert np.mean(draws.points[:, 0] < 0) == pytest.approx(0.2, abs=0.03)
    assert draws.log_mass == pytest.approx(np.log(3), abs=0.2)


def ring(width):
    """In six dimensions no few t's cover a thin shell."""
    return lambda u: -0.5 * ((np.linalg.norm(u, axis=1) - 1) / width) ** 2


def test_where_importance_sampling_fails_the_walkers_answer():
    draws = drawn(ring(0.01), around_origin(6))
    assert draws.method == "mcmc"
    assert draws.sound
    assert np.linalg.norm(draws.points, axis=1).std() == pytest.approx(0.01, rel=0.05)
    assert draws.points.var(axis=0) == pytest.approx(np.full(6, 1 / 6), rel=0.1)


def test_where_the_walkers_fail_too_the_draws_are_not_called_sound():
    assert not drawn(ring(1e-6), around_origin(6)).sound
