"""Expected and observed Fisher information, for each way of observing a year."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, blocks, gumbel_variate, log1mexp, quietly
from riada.frequency.derivatives import Jet, outer
from riada.frequency.distributions.family import Coordinates, Family, cdf_jet, coordinates
from riada.frequency.distributions.populations import Populations
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.model import Model
from riada.frequency.quadrature import probability_nodes
from riada.frequency.sample import Design, Sample

_BLOCKS_AT_ONCE = 256
_RANK_PROBABILITIES = special.ndtr(np.linspace(-6, 6, 9))


@quietly
def expected_information(model: Model, points: Array, designs: Sequence[Design]) -> Array:
    """The information (rows, size, size) at each point, for a record observed as its design."""
    family = model.family
    owner = np.repeat(np.arange(len(designs)), [len(design.years) for design in designs])
    years, threshold, share, ceiling, labelled, covariates = (
        np.concatenate([getattr(design, name) for design in designs])
        for name in ("years", "threshold", "exact_share", "ceiling", "labelled", "covariates")
    )
    if family.positive:
        threshold = np.maximum(threshold, 0.0)
    total = np.zeros((len(points), model.size, model.size))
    for part in blocks(len(owner), _BLOCKS_AT_ONCE):
        p = model.local(points[owner[part]], covariates[part, None])
        seen = threshold[part, None], share[part], ceiling[part, None], labelled[part, None]
        yearly = _one_year(family, p, *seen)
        loadings = model.loadings(covariates[part])
        np.add.at(total, owner[part], years[part, None, None] * (loadings.mT @ yearly @ loadings))
    ranked = [(row, *period) for row, design in enumerate(designs) for period in design.largest]
    for part in blocks(len(ranked), _BLOCKS_AT_ONCE):
        rows, length, floods = np.array(ranked[part]).T
        periods = _largest_floods(family, coordinates(points[rows]), length, floods)
        np.add.at(total[:, : family.free, : family.free], rows, periods)
    with_peaks = [(row, *design.peaks) for row, design in enumerate(designs) if design.peaks]
    for part in blocks(len(with_peaks), _BLOCKS_AT_ONCE):
        cells = np.array(with_peaks[part])
        rows = cells[:, 0].astype(int)
        peaks = _peaks(family, coordinates(points[rows]), *cells.T[1:, :, None])
        total[rows, : family.free, : family.free] += peaks
    return total


@quietly
def observed_information(model: Model, points: Array, sample: Sample) -> Array:
    return np.asarray(-Likelihood(model, sample)(points, np.arange(len(points))).hessian)


def _one_year(
    family: Family, p: Coordinates, threshold: Array, share: Array, ceiling: Array, labelled: Array
) -> Array:
    """binomial + share (censored - binomial); a gauged year is censored at minus infinity."""
    size = family.free
    information = np.zeros((len(threshold), size, size))
    log_below = np.full(threshold.shape, -np.inf)
    if np.isfinite(threshold).any():
        jet = cdf_jet(family, np.hstack([threshold, ceiling]), p)
        jet[0, :, :1] = log_below = np.where(threshold == -np.inf, -np.inf, jet[0, :, :1])
        log_cdf = jet[0].T
        slopes = np.nan_to_num(np.exp(jet[0]) * jet[1 : size + 1]).T  # dF at both class limits
        middle = log_cdf[1] + log1mexp(log_cdf[0] - log_cdf[1])
        above = _class(slopes[1] - slopes[0], middle) + _class(slopes[1], log1mexp(log_cdf[1]))
        information += _class(slopes[0], log_cdf[0]) + (1 - share)[:, None, None] * above
    measured = np.flatnonzero((share > 0) & (log_below[:, 0] < 0))
    if measured.size:
        p = [coordinate[measured] for coordinate in p]
        aep, weights = probability_nodes(-np.log(-log_below[measured]), family.bend_variates(p))
        weights = weights * share[measured, None]
        information[measured] += _of_floods(family, aep, p, weights, labelled[measured])
    return information


def _peaks(
    family: Family, p: Coordinates, years: Array, threshold: Array, labelled: Array
) -> Array:
    """t ∫ s s' dF / F above the threshold, with s the score of the intensity f / F."""
    start = -np.log(-family.log_cdf(threshold, p))
    aep, weights = probability_nodes(start, family.bend_variates(p))
    return _of_floods(family, aep, p, years * weights / (1 - aep), labelled, intensity=True)


def _of_floods(
    family: Family,
    aep: Array,
    p: Coordinates,
    weights: Array,
    labelled: Array | float,
    intensity: bool = False,
) -> Array:
    """The weighted outer product of the score of f, or of the `intensity` f / F, over causes."""
    x, slopes = family.quantile(aep, p), slice(1, family.free + 1)
    of_cdf = cdf_jet(family, x, p)[slopes] if intensity else 0.0

    def of(jet: Jet, share: Array | float) -> Array:
        scores = np.array(jet[slopes]) - of_cdf
        # A node so far out that it rounds onto an end of the support has no weight to speak of.
        scores = np.where(np.isfinite(scores), scores, 0.0).swapaxes(0, 1)
        return np.asarray((scores * (weights * share)[:, None, :]) @ scores.mT)

    if not isinstance(family, Populations):
        return of(family.log_pdf_jet(x, p), 1.0)
    information = of(family.log_pdf_jet(x, p), 1 - labelled)
    for cause, share in enumerate(family.cause_shares(x, p)):
        information += of(family.log_pdf_jet(x, p, cause), labelled * share)
    return information


def _class(slope: Array, log_probability: Array) -> Array:
    """dP dP' / P of a class of floods; nothing if it cannot occur."""
    weight = np.where(log_probability > -600, np.exp(-log_probability), 0.0)
    return np.asarray(outer(slope, slope) * weight[:, None, None])


def _largest_floods(family: Family, p: Coordinates, years: Array, floods: Array) -> Array:
    """The k largest of M floods carry the mean outer product of the score of f/F, summed over them.

    (Efron and Johnstone's hazard form, 1990, read from the top down.) A flood is among the k
    largest when fewer than k of the other M - 1 exceed it.
    """
    years, floods = years[:, None], floods[:, None]
    last_known = special.betaincinv(floods, years - floods + 1, _RANK_PROBABILITIES)
    edges = gumbel_variate(last_known)
    start = edges[:, -1:]
    if family.positive:
        start = np.maximum(start, -np.log(-family.log_cdf(np.zeros((1, 1)), p)))
    aep, weights = probability_nodes(start, np.hstack([edges, family.bend_variates(p)]))
    weights = weights * years * special.bdtr(floods - 1, years - 1, aep)
    return _of_floods(family, aep, p, weights, 0.0, intensity=True)
