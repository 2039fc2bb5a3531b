"""The floods of a fit with covariates, each with the conditions of its own year."""

from dataclasses import replace

import numpy as np

from riada.analyses.fit.problem import point_of, prepare
from riada.frequency.arrays import Array
from riada.frequency.record import YearTable
from riada.records.record import Record
from riada.views.shared.curves import Conditions, Fitted


def carried(fit: Fitted, record: Record, to: list[Conditions]) -> YearTable:
    """Each flood becomes the one that is as rare under `to`: one set, or one for each year.

    A falling trend can carry a small flood below zero. It stays there, since 0 means a dry year.
    """
    if fit.families:  # One set of parameters is needed, so the weightiest stands for an average.
        fit = max(fit.families, key=lambda family: family[0])[1]
    problem = prepare(fit.asking(np.array([2.0]), to), record)
    model, table = problem.model, problem.observed
    point = point_of(model, fit.parameters, "parameters")
    own, wanted = (model.local(point, rows.covariates) for rows in (table, problem.targets))

    def carry(flows: Array) -> Array:
        known = np.isfinite(flows)
        aep = np.exp(model.family.log_sf(np.where(known, flows, 0.0), own))
        moved = model.family.quantile(np.clip(aep, 1e-15, 1 - 1e-15), wanted)
        return np.where(known & (flows > 0), moved, flows)

    return replace(table, lower=carry(table.lower), upper=carry(table.upper))


def covariate_values(record: Record, table: YearTable, name: str) -> Array:
    """For each row of the record's year-by-year table."""
    observations = (record.observations[i] if i >= 0 else None for i in table.origin.tolist())
    own = [getattr(observation, "covariates", None) or {} for observation in observations]
    return np.array([named.get(name, year) for named, year in zip(own, table.year, strict=True)])
