"""What a record's history adds to its gauged years, and its peaks to their annual maxima."""

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import Quantile
from riada.core.schema import finite
from riada.frequency.arrays import Array
from riada.frequency.sample import Design, design_of
from riada.frequency.uncertainty.gains import design_variances


def with_gains(problem: Problem, estimate: Estimate, rows: list[Quantile]) -> list[Quantile]:
    table, options = problem.table, problem.options
    if options.method not in ("ml", "given") or options.interval_method == "none":
        return rows
    if not (problem.record.periods or problem.record.peaks):
        return rows

    def variance_over(other: Design) -> Array:
        own, without = design_variances(
            problem.model,
            estimate.point,
            estimate.varying,
            [problem.design, other],
            problem.targets,
        )
        return np.where(own > 0, own / without, np.nan)

    columns: dict[str, Array] = {}
    if table.historical.any() and not table.historical.all():
        gauged = table.systematic()
        ratio = variance_over(design_of(gauged))
        columns |= {"gain": 1 - ratio, "equivalent_years": gauged.years.sum() / ratio}
    if problem.record.peaks:
        columns["gain_over_annual_maxima"] = 1 - variance_over(problem.design.as_annual_maxima())
    if not columns:
        return rows
    return [
        row.model_copy(update={name: finite(column[index]) for name, column in columns.items()})
        for index, row in enumerate(rows)
    ]
