"""What a fit did at the two ends of its curve, in words: its small floods and its upper limit."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.comparison.result import Comparison
from riada.analyses.fit.result import Fit, LowOutliersFound
from riada.analyses.regional_fit.result import SiteFit, UngaugedFit
from riada.records.upper_limit import LimitUsed
from riada.views.shared import words

SITE_HEADINGS = ("Site", "Years counted only as small", "Upper limit")
SITES_NOTE = (
    "A small flood's size does not bear on the rare ones, and a flood a little larger counts so in "
    "part. An envelope is that of the world's floods, for the basin's area."
)


class Tails(NamedTuple):
    #: Only those of the method `small_floods`.
    small: LowOutliersFound | None = None
    limit: LimitUsed | None = None
    units: str | None = None

    @classmethod
    def of(cls, fit: Fit | SiteFit | UngaugedFit) -> "Tails":
        low = None if isinstance(fit, UngaugedFit) else fit.low_outliers
        return cls(small_floods_in(low), fit.upper_limit, fit.units)

    @classmethod
    def of_recommended(cls, comparison: Comparison) -> "Tails":
        own = comparison.recommended
        if own is None:
            return cls()
        return cls(small_floods_in(own.low_outliers), own.upper_limit, comparison.units)

    def facts(self) -> dict[str, str]:
        facts = {}
        if (small := self.small) and small.threshold and small.partly_up_to:
            under, up_to = self._flow(small.threshold), self._flow(small.partly_up_to)
            facts["Small floods"] = (
                f"{words.counted(small.count, 'year')} under {under} counted only as small, and "
                f"any up to {up_to} partly so"
                if small.count
                else f"those between {under} and {up_to} counted partly as just small"
            )
        if limit := self.limit:
            envelope = "from the world's envelope of floods for the basin's area"
            source = envelope if limit.source == "envelope" else "as given"
            facts["Upper limit"] = f"{self._flow(limit.value, limit.sd)}, {source}"
        return facts

    def lines(self) -> list[str]:
        return [f"{name.lower()}: {text}" for name, text in self.facts().items()]

    def cells(self) -> list[str]:
        small = limit = "none"
        if self.small and self.small.threshold and self.small.partly_up_to:
            small = f"{self.small.count:,} under {self._flow(self.small.threshold)}"
            if not self.small.count:
                small = f"in part, under {self._flow(self.small.partly_up_to)}"
        if self.limit:
            source = "envelope" if self.limit.source == "envelope" else "given"
            limit = f"{self._flow(self.limit.value, self.limit.sd)} ({source})"
        return [small, limit]

    def _flow(self, value: float, sd: float | None = None) -> str:
        doubt = f" ± {words.number(sd)}" if sd else ""
        return f"{words.number(value)}{doubt} {words.unit_name(self.units or '')}".rstrip()


def small_floods_in(low: LowOutliersFound | None) -> LowOutliersFound | None:
    return low if low and low.method == "small_floods" and low.threshold else None


def site_rows(sites: Sequence[SiteFit | UngaugedFit]) -> list[list[str]]:
    """Under `SITE_HEADINGS`, for the sites that have either."""
    found = ((site.id, Tails.of(site)) for site in sites)
    return [[name, *tails.cells()] for name, tails in found if tails.small or tails.limit]
