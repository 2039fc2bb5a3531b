"""What a record's own history adds to its gauged years."""

import numpy as np

from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import Quantile
from riada.analyses.schema import finite
from riada.frequency.sample import design_of
from riada.frequency.uncertainty.gains import design_variances


def with_history_gain(problem: Problem, estimate: Estimate, rows: list[Quantile]) -> list[Quantile]:
    table, options = problem.table, problem.options
    by_likelihood = options.method in ("ml", "given") and options.interval_method != "none"
    if not by_likelihood or table.historical.all() or not table.historical.any():
        return rows
    gauged = table.systematic()
    designs = [problem.design, design_of(gauged)]
    whole, alone = design_variances(
        problem.model, estimate.point, estimate.varying, designs, problem.targets
    )
    ratio = np.where(whole > 0, whole / alone, np.nan)
    return [
        row.model_copy(
            update={
                "gain": finite(1 - share),
                "equivalent_years": finite(gauged.total_years / share),
            }
        )
        for row, share in zip(rows, ratio, strict=True)
    ]
