"""The floods of a fit with covariates, each with the conditions of its own year."""

from dataclasses import replace

import numpy as np

from riada.analyses.fitting.answer import positions_of
from riada.analyses.fitting.problem import point_of, prepare
from riada.analyses.fitting.result import Fit, PlottingPosition
from riada.analyses.record import Record
from riada.frequency.arrays import Array
from riada.frequency.record import YearTable
from riada.plots.curves import Conditions


def carried_positions(fit: Fit, record: Record, at: Conditions) -> list[PlottingPosition]:
    """Each flood becomes the flood that is as rare under `at`; only those can be set by one curve."""
    problem = prepare(fit.request.model_copy(update={"at": [at]}), record)
    model, table = problem.model, problem.table
    point = point_of(model, fit.parameters, "parameters")
    own = model.local(point, table.covariates)
    wanted = model.local(point, problem.targets.covariates[:1])

    def carry(flows: Array) -> Array:
        known = np.isfinite(flows)
        aep = np.exp(model.family.log_sf(np.where(known, flows, 0.0), own))
        carried = model.family.quantile(np.clip(aep, 1e-15, 1 - 1e-15), wanted)
        return np.where(known, np.maximum(carried, 0), flows)

    return positions_of(replace(table, lower=carry(table.lower), upper=carry(table.upper)))


def covariate_values(record: Record, table: YearTable, name: str) -> Array:
    """For each row of the record's year-by-year table."""
    observations = (record.observations[i] if i >= 0 else None for i in table.origin.tolist())
    own = [getattr(observation, "covariates", None) or {} for observation in observations]
    return np.array([named.get(name, year) for named, year in zip(own, table.year, strict=True)])
