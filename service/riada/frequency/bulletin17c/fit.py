"""Records fitted as Bulletin 17C asks: by EMA alone, then with the regional skew."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riada.core.errors import AnalysisError, attempt
from riada.frequency.arrays import Array, quietly
from riada.frequency.bulletin17c.covariance import (
    Perception,
    alike,
    determinant_ratio,
    perception_of,
    skew_mse,
)
from riada.frequency.bulletin17c.ema import (
    FEWEST_EXACT,
    LOWEST_SKEW,
    ExpectedMoments,
    expected_moments,
)
from riada.frequency.bulletin17c.skew import RegionalSkew, regional_weight
from riada.frequency.distributions.p3 import frequency_factor
from riada.frequency.record import YearTable
from riada.frequency.sample import Sample, sample_of


@dataclass(frozen=True)
class EmaFit:
    """`mean`, `sd` and `skew` are of log10 flows; `skew` is the weighted one, given a region.

    `table` is the record as fitted, with its dry years censored.
    """

    mean: float
    sd: float
    skew: float
    station_skew: float
    station_mse: float
    regional: RegionalSkew | None
    regional_weight: float
    iterations: int
    table: YearTable
    perception: Perception
    screened: bool

    @property
    def skew_at_limit(self) -> bool:
        return self.skew <= LOWEST_SKEW

    def quantiles(self, aep: Array) -> Array:
        return np.asarray(10 ** (self.mean + self.sd * frequency_factor(aep, self.skew)))

    def refit(self, replicates: Sample, generator: np.random.Generator) -> ExpectedMoments:
        """Fit records drawn from this curve. Each gets a regional skew with an error of its own."""
        if self.regional is None:
            return expected_moments(replicates)
        skews = generator.normal(self.skew, math.sqrt(self.regional.mse), replicates.rows)
        return expected_moments(replicates, skews, self.regional_weight)


def ema_fits(
    tables: Sequence[YearTable], screened: Sequence[bool], regional: RegionalSkew | None = None
) -> list[EmaFit | AnalysisError]:
    """Fit records whose low outliers are already censored.

    `screened` says where the Multiple Grubbs-Beck test found them, which changes the station skew's
    mean squared error. Dry years that are left are censored below the smallest flow.
    """
    checked = [attempt(_fittable, table) for table in tables]
    kept = {place: own for place, own in enumerate(checked) if isinstance(own, YearTable)}
    fits: dict[int, EmaFit | AnalysisError] = {}
    places, ready = list(kept), list(kept.values())
    perceptions = [perception_of(table) for table in ready]
    for rows, perception, was_screened in alike(perceptions, [screened[at] for at in places]):
        found = _fit_alike([ready[row] for row in rows], perception, was_screened, regional)
        fits.update(zip((places[row] for row in rows), found, strict=True))
    return [own if isinstance(own, AnalysisError) else fits[at] for at, own in enumerate(checked)]


@quietly
def _fit_alike(
    tables: list[YearTable], perception: Perception, screened: bool, regional: RegionalSkew | None
) -> list[EmaFit | AnalysisError]:
    sample = sample_of(tables)
    station = final = expected_moments(sample)
    mean, sd, skew = station.moments.T
    curves = np.column_stack([mean, sd**2, skew])
    mse = skew_mse(perception, curves, screened)
    settled, weight = station.converged & np.isfinite(mse), np.zeros(len(tables))
    if regional is not None:
        hwn = regional.weighting == "hwn"
        factor = determinant_ratio(perception, curves) if hwn else np.ones(len(tables))
        weight = regional_weight(factor * mse, regional)
        final = expected_moments(sample, regional.value, weight)
        settled &= (factor > 0) & final.converged

    def fit_of(row: int) -> EmaFit:
        mean, sd, skew = final.moments[row].tolist()
        return EmaFit(
            mean, sd, skew, float(station.moments[row, 2]), float(mse[row]),
            regional, float(weight[row]), int(final.iterations[row]),
            tables[row], perception.take(row), screened,
        )  # fmt: skip

    return [fit_of(row) if settled[row] else _undetermined() for row in range(len(tables))]


def _fittable(table: YearTable) -> YearTable:
    flows = table.upper[table.exact & (table.upper > 0)]
    if flows.size < FEWEST_EXACT:
        message = (
            f"The record has {flows.size} exact flows above zero and above any low-outlier "
            f"threshold, and EMA needs at least {FEWEST_EXACT}. Add years, or lower the threshold."
        )
        raise AnalysisError("too_little_data" if flows.size else "all_censored", message)
    if np.ptp(np.log10(flows)) < 1e-9:
        message = f"Every exact flow that is kept is {flows[0]:g}. EMA needs flows that differ."
        raise AnalysisError("constant_record", message)
    if table.dry_years:
        return table.censored_below(float(table.upper[table.upper > 0].min()))
    return table


def _undetermined() -> AnalysisError:
    message = (
        "EMA does not settle on a curve: the exact flows are too few for so many censored years, "
        "or contradict their thresholds. Check the thresholds, censor fewer low floods, or use "
        "method ml."
    )
    return AnalysisError("not_converged", message, "method")
