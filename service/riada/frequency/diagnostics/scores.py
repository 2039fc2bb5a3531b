"""How well design floods did on years that they had not seen."""

from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, blocks, quietly

_REPLICATES = 2000
_WEIGHTS_AT_ONCE = 2_000_000


class Estimated(NamedTuple):
    """Each is (models, return periods)."""

    value: Array
    lower: Array
    upper: Array


class Scores(NamedTuple):
    exceedance_ratio: Estimated
    quantile_score: Estimated
    relative_score: Estimated


def quantile_losses(flows: Array, floods: Array, return_periods: Array) -> Array:
    """(x - q)(p - 1[x ≤ q]) for each flow x and design flood q (flows, return periods).

    Its expectation is least at the true flood (Gneiting, 2011), so playing safe does not pay.
    """
    excess = flows[:, None] - floods
    return np.asarray(excess * (1 - 1 / return_periods - (excess <= 0)))


@quietly
def scores_by_year(
    tests: Array,
    exceedances: Array,
    losses: Array,
    return_periods: Array,
    level: float,
    rng: np.random.Generator,
) -> Scores:
    """From sums for each calendar year: `tests` (years), and the others (models, periods, years).

    One storm floods many gauges, so the limits come from resampling whole years. The relative score
    is against the first model, on the same years.
    """

    def statistics(weights: Array) -> Array:
        count, loss = tests @ weights, losses @ weights
        ratio = return_periods[:, None] * (exceedances @ weights) / count
        return np.array([ratio, loss / count, loss / loss[0]])

    years = len(tests)
    counts = (part.stop - part.start for part in blocks(_REPLICATES, _WEIGHTS_AT_ONCE // years))
    resampled = [statistics(rng.multinomial(years, np.full(years, 1 / years), n).T) for n in counts]
    tails = [(1 - level) / 2, (1 + level) / 2]
    lower, upper = np.quantile(np.concatenate(resampled, axis=-1), tails, axis=-1)
    return Scores(*map(Estimated, statistics(np.ones((years, 1)))[..., 0], lower, upper))
