"""A daily series whose floods are known beforehand, and their Gumbel curves in closed form."""

import numpy as np
import pandas as pd
from scipy import optimize

YEARS, THRESHOLD = 12, 50
SEASONS = "snow=3-6,rain=7-2"
_DAYS = pd.date_range("2000-10-01", "2012-09-30", name="date")
_DATES = pd.to_datetime(
    [f"{year}-{day}" for year in range(2001, 2013) for day in ("01-10", "04-10", "05-20", "08-10")]
)
_SNOW = _DATES.month.isin([4, 5])
_EXCESSES = np.random.default_rng(0).exponential(np.where(_SNOW, 15, 40))

#: Four floods a year, of a day each.
FLOODS = pd.DataFrame(
    {"flow": (THRESHOLD + 1 + _EXCESSES).round(1), "cause": np.where(_SNOW, "snow", "rain")},
    _DATES.rename("date"),
)
DAILY = FLOODS.flow.reindex(_DAYS, fill_value=10.0).rename("flow (m3/s)")


def gumbel_flood(return_period, *populations, threshold=THRESHOLD):
    """Each population's peaks come as a Poisson process, with exponential excesses."""
    excesses = [own[own > threshold] - threshold for own in populations]

    def surplus(flow):
        rate = sum(len(own) / YEARS * np.exp((threshold - flow) / own.mean()) for own in excesses)
        return rate + np.log1p(-1 / return_period)

    return optimize.brentq(surplus, threshold, 1e4)


def of_cause(cause):
    return FLOODS.flow[FLOODS.cause == cause]
