"""How well a fitted curve follows the record."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np

from riada.frequency.arrays import Array, padded, quietly
from riada.frequency.diagnostics.plotting_positions import WEIBULL, plotting_positions
from riada.frequency.model import Model
from riada.frequency.record import YearTable


@quietly
def standard_errors_of_fit(
    model: Model, points: Array, tables: Sequence[YearTable], parameters: Sequence[int]
) -> Array:
    """sqrt(Σ (x - x̂)² / (n - parameters)) over each table's exact floods, at Weibull positions.

    A table with covariates comes alone.
    """
    flows, chances, covariates = zip(*map(_ranked, repeat(model), points, tables), strict=True)
    curves = model.family.quantile(padded(chances, 0.5), model.local(points, covariates[0]))
    observed = padded(flows, np.nan)
    errors = observed - np.maximum(curves, 0.0)
    errors[np.isnan(observed)] = 0.0
    spare = [len(own) - count for own, count in zip(flows, parameters, strict=True)]
    freedom = np.array([own if own > 0 else np.nan for own in spare])
    return np.asarray(np.sqrt(np.vecdot(errors, errors) / freedom))


def _ranked(model: Model, point: Array, table: YearTable) -> tuple[Array, Array, Array]:
    """Its exact floods, their positions and their covariates.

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
    exact = table.exact[rows]
    return table.lower[rows[exact]], aep[exact], table.covariates[rows[exact]]


@quietly
def chances_of_largest_floods(model: Model, points: Array, tables: Sequence[YearTable]) -> Array:
    """Each one's chance, under the model, that a record so long holds a flood as large as it does.

    A table with covariates comes alone.
    """
    floods = np.array([[table.largest_flood] for table in tables])
    log_cdf = model.family.log_cdf(floods, model.local(points, tables[0].covariates))
    years = tables[0].years if model.trend.moves else np.array([[own.length] for own in tables])
    return np.asarray(-np.expm1(np.vecdot(log_cdf, years)))
