"""A batch cut down to what its plot and report show, since a whole one may not fit in memory."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from riada.analyses.batch.result import BatchEntry
from riada.analyses.fit.ratios import Ratios, gauged_flows, gauged_ratios
from riada.analyses.fit.result import Fit, Quantile
from riada.analyses.regional_fit.result import ExcludedSite
from riada.core.notices import Notice


class FittedSite(NamedTuple):
    id: str
    station_id: str | None
    name: str | None
    units: str | None
    years: int
    quantiles: list[Quantile]
    warnings: list[Notice]
    ratios: Ratios | None
    added_years: int
    peaks: int | None


@dataclass
class BatchDigest:
    sites: list[FittedSite] = field(default_factory=list)
    refused: list[ExcludedSite] = field(default_factory=list)
    #: One of its fits, for the options that they all share.
    example: Fit | None = None

    @classmethod
    def of(cls, entries: Iterable[BatchEntry]) -> "BatchDigest":
        digest = cls()
        for entry in entries:
            label = entry.id or "(no id)"
            if fit := entry.fit:
                digest.example = digest.example or fit
                digest.sites.append(_site(label, fit, entry.ratios))
            elif error := entry.error:
                digest.refused.append(ExcludedSite(id=label, code=error.code, message=error.text))
        return digest

    def extend(self, later: "BatchDigest") -> None:
        self.sites += later.sites
        self.refused += later.refused
        self.example = self.example or later.example


def _site(label: str, fit: Fit, known: tuple[float, float, int] | None) -> FittedSite:
    # With covariates, the floods under the last conditions.
    quantiles = [q for q in fit.quantiles if q.at == fit.quantiles[-1].at]
    summary = fit.record_summary
    ratios = (
        Ratios(*known) if known else gauged_ratios(gauged_flows(fit.plotting_positions), summary)
    )
    return FittedSite(
        label, fit.station_id, fit.name, fit.units, summary.years, quantiles, fit.warnings, ratios,
        summary.extended_years, summary.peaks,
    )  # fmt: skip
