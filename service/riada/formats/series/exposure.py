"""The time in which floods were looked for, and gaps that make it mislead."""

from collections.abc import Collection, Sequence

import numpy as np

from riada.core.phrases import listed
from riada.formats.report import Report
from riada.formats.series.cautions import MONTH_NAMES
from riada.formats.series.maxima import Calendar
from riada.formats.series.step import month_lengths, month_runs
from riada.frequency.arrays import Array

# A month of the year with less than this share of the fullest one's data is as good as unseen.
_UNSEEN = 0.2
_BIASED_RATE = 0.05
_GAPPY = 0.75


class Exposure:
    """Peaks are counted against it, so it decides how frequent every flood seems."""

    def __init__(self, seconds: Array, durations: Array, years: Calendar) -> None:
        months, edges = month_runs(seconds)
        # A month's readings last a few million seconds, so their own type holds the sum.
        covered = np.add.reduceat(durations, edges[:-1], dtype=durations.dtype)
        shares = np.minimum(covered / month_lengths(months), 1.0)
        in_season = years.in_season(months)
        self._years, self._months, self._shares = years, months[in_season], shares[in_season]

    def keep(self, years: Collection[int]) -> None:
        kept = np.isin(self._years.years_of(self._months), [*years])
        self._months, self._shares = self._months[kept], self._shares[kept]

    def coverage(self) -> dict[int, float]:
        """For each year, the share of its season that has data."""
        years, places = np.unique(self._years.years_of(self._months), return_inverse=True)
        seen = np.bincount(places, self._shares * month_lengths(self._months))
        shares = zip(years.tolist(), (seen / self._years.seconds_in(years)).tolist(), strict=True)
        return {year: max(round(share, 4), 0.0001) for year, share in shares}

    def unseen_months(self) -> list[int]:
        seen = self._by_month()
        return [month for month in self._years.season if seen[month - 1] < _UNSEEN * seen.max()]

    def warn_of_gaps(
        self, report: Report, peak_months: Sequence[int], advice: str | None = None
    ) -> None:
        """`advice` names the template that says how to do without the years that have gaps."""
        coverage = self.coverage()
        counted = len(peak_months) / sum(coverage.values())
        # Each month's peaks against its own time: a rate that no season's gaps can tilt.
        fair = float((1 / self._by_month()[np.array(peak_months) - 1].clip(0.03)).sum())
        inner = [*coverage.values()][1:-1]
        if unseen := self.unseen_months():
            report.caution("seasonal_gaps", months=month_names(unseen))
        elif abs(counted / fair - 1) > _BIASED_RATE:
            name = "seasonal_gaps.in_season" if fair > counted else "seasonal_gaps.out_of_season"
            report.caution(name, advice=advice, counted=counted, by_month=fair)
        elif inner and (share := sum(inner) / len(inner)) < _GAPPY:
            report.caution("many_gaps", advice=advice, share=share)

    def _by_month(self) -> Array:
        """The years of data that January to December each have."""
        return np.bincount(self._months % 12, self._shares, minlength=12)


def month_names(months: Sequence[int]) -> str:
    return listed([MONTH_NAMES[month - 1] for month in months], 12)
