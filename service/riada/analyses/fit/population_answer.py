"""What the answer of a fit gains when its populations are fitted apart."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from riada.analyses.fit.peak_answer import Exceedance
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import PopulationFit, Quantile
from riada.core.notices import Notice, notice
from riada.frequency.distributions.populations import Populations
from riada.frequency.model import population_targets

FEW_FLOODS = 10


def labels_of(problem: Problem) -> tuple[str, ...]:
    family = problem.model.family
    return family.labels if isinstance(family, Populations) else ()


def for_each_population(problem: Problem) -> Problem:
    """The same, asking for each population's own floods in turn."""
    return replace(
        problem, targets=population_targets(problem.targets.aep, len(labels_of(problem)))
    )


def with_causes(problem: Problem, rows: list[Quantile], exceedance: Exceedance) -> list[Quantile]:
    """Each population passes a flow at the rate -ln Fj, and the rates add up."""
    if not (labels := labels_of(problem)):
        return rows
    flows, which = population_targets(np.array([row.value for row in rows]), len(labels))
    rates = -np.log1p(-np.minimum(exceedance(flows, which), 1 - 1e-16)).reshape(len(labels), -1)
    return [
        row.model_copy(
            update={
                "governing_population": labels[own.argmax()],
                "population_shares": dict(zip(labels, (own / own.sum()).tolist(), strict=True)),
            }
        )
        if own.sum() > 0
        else row
        for row, own in zip(rows, rates.T, strict=True)
    ]


def parameters_of(parameters: Mapping[str, float | None], label: str) -> dict[str, float | None]:
    """Those of one population, under their plain names."""
    split = ((name.rpartition("."), value) for name, value in parameters.items())
    return {name: value for (owner, _, name), value in split if owner == label}


def population_fits(
    problem: Problem, parameters: Mapping[str, float | None], rows: list[Quantile]
) -> dict[str, PopulationFit]:
    """`rows` answer `for_each_population`."""
    table, each = problem.table, len(problem.options.return_periods)
    return {
        label: PopulationFit(
            floods=int((table.exact & (table.population == index)).sum()),
            parameters=parameters_of(parameters, label),
            quantiles=rows[index * each : (index + 1) * each],
        )
        for index, label in enumerate(labels_of(problem))
    }


def thin_populations(problem: Problem, rows: list[Quantile]) -> Iterator[Notice]:
    table = problem.table
    for index, label in enumerate(labels_of(problem)):
        floods = int((table.exact & (table.population == index)).sum())
        governed = [row.return_period for row in rows if row.governing_population == label]
        if governed and floods < FEW_FLOODS and problem.options.method != "given":
            yield notice(
                "small_population", population=label, return_period=max(governed), floods=floods
            )


def unseen_floods(problem: Problem, fits: Mapping[str, PopulationFit] | None) -> Iterator[Notice]:
    """A cause that seldom floods has its frequent floods under the peaks' threshold."""
    if not (fits and (peaks := problem.record.peaks)):
        return
    for label, own in fits.items():
        if low := [row.return_period for row in own.quantiles if row.value < peaks.threshold]:
            yield notice(
                "population_below_threshold",
                population=label,
                return_periods=low,
                threshold=peaks.threshold,
            )
