"""How well a fitted curve follows the record."""

import math
from dataclasses import replace

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.diagnostics.plotting_positions import WEIBULL, plotting_positions
from riada.frequency.model import Model
from riada.frequency.record import YearTable


@quietly
def standard_error_of_fit(model: Model, point: Array, table: YearTable, parameters: int) -> float:
    """sqrt(Σ (x - x̂)² / (n - parameters)) over the exact floods, at Weibull positions.

    With covariates each flood is ranked by its probability in its own year.
    """
    ranked = table
    if model.trend.moves:
        p = model.local(point, table.covariates)
        lower, upper = (
            np.where(np.isfinite(bound), model.family.log_cdf(bound, p), bound)
            for bound in (table.lower, table.upper)
        )
        ranked = replace(table, lower=lower, upper=upper)
    rows, aep, *_ = plotting_positions(ranked, WEIBULL)
    flows, covariates = table.lower, table.covariates
    if not ranked.complete:
        exact = table.exact[rows]
        rows, aep = rows[exact], aep[exact]
        flows, covariates = flows[rows], covariates[rows]
    if len(rows) <= parameters:
        return np.nan
    errors = flows - np.maximum(model.family.quantile(aep, model.lean(point, covariates)), 0.0)
    return math.sqrt(errors @ errors / (len(rows) - parameters))


@quietly
def chance_of_largest_flood(model: Model, point: Array, table: YearTable) -> float:
    """The chance, under the model, that a record this long holds a flood as large as it does."""
    flood, years = np.array([table.largest_flood]), table.years
    log_cdf = model.family.log_cdf(flood, model.lean(point, table.covariates))
    return float(-np.expm1((log_cdf * years).sum()))
