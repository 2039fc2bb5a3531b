"""A smooth growth curve and band from a regional fit, checked against its table."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from riada.analyses.fit.problem import family_of, point_of
from riada.analyses.fit.result import Quantile
from riada.analyses.regional_fit.compute import fit_region
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.analyses.regional_fit.result import RegionalFit, SiteFit
from riada.analyses.regional_fit.work import regional_work
from riada.core.errors import AnalysisError, attempt
from riada.frequency.arrays import Array
from riada.frequency.model import Model, stationary_targets
from riada.views.shared.curves import BAND_WORK, Curve, Rows, agree, band_grid

# A refit also gives every site its limits at every point of the grid.
_MOST_SITES, _MOST_PROFILED_SITES = 100, 5


def growth_curve(
    family: str, parameters: Mapping[str, float | None], quantiles: Sequence[Quantile], grid: Array
) -> Curve:
    table = Rows.of(quantiles).in_order()
    model = Model(family_of(family, dry_years="zero_probability" in parameters))
    point = attempt(point_of, model, parameters, "parameters")
    if isinstance(point, AnalysisError):
        return Curve(table, table)
    line, check = (
        Rows.bare(periods, model.quantiles(point, stationary_targets(periods.tolist())))
        for periods in (np.union1d(grid, table.return_period), table.return_period)
    )
    return Curve(table, line if agree(check, table, ("value",)) else table)


def _censored(site: SiteFit) -> dict[str, Any] | None:
    threshold = site.low_outliers and site.low_outliers.threshold
    return {"method": "threshold", "value": threshold} if threshold else None


def growth_band(region: RegionalFit, grid: Array) -> Rows | None:
    """The region's own interval method at more return periods, if that is cheap."""
    table, used = Rows.of(region.growth_curve).in_order(), region.interval
    most = _MOST_PROFILED_SITES if used.method == "profile" else _MOST_SITES
    if not table.has_limits or len(region.sites) > most:
        return None
    periods = np.union1d(band_grid(grid, used.method), table.return_period)
    asked = region.model_dump(include={"method", "distribution", "estimator"}) | {
        "sites": [
            {"id": site.id, "record": site.record, "low_outliers": _censored(site)}
            for site in region.sites
        ],
        "interval": used.model_dump(exclude={"failed_replicates"}),
        "simulations": 100,  # The fewest: homogeneity is not drawn.
    }
    request = RegionalFitRequest.model_validate(asked | {"return_periods": periods.tolist()})
    if regional_work(request) > BAND_WORK:
        return None
    again = attempt(fit_region, request)
    if isinstance(again, AnalysisError):
        return None
    band = Rows.of(again.growth_curve)
    shared = band.take(np.searchsorted(periods, table.return_period))
    return band if agree(shared, table, ("value", "lower", "upper")) else None
