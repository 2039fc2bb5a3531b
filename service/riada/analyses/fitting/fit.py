"""Fit one record, or many with the same options."""

from collections import defaultdict
from collections.abc import Sequence

from riada.analyses.fitting.answer import answer
from riada.analyses.fitting.bayes.fit import bayesian_fit
from riada.analyses.fitting.bayes.mixture import mixture_for
from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.estimators.choice import estimates_of
from riada.analyses.fitting.intervals.choice import spreads_of
from riada.analyses.fitting.problem import Problem, prepare
from riada.analyses.fitting.request import FitOptions, FitRequest
from riada.analyses.fitting.result import Fit, Quantile
from riada.analyses.fitting.second_opinion import with_second_opinion
from riada.analyses.record import Record
from riada.frequency.arrays import quietly
from riada.frequency.bayes.posterior import Care
from riada.frequency.errors import AnalysisError, attempt


def fit(request: FitRequest) -> Fit:
    """Raises `AnalysisError` where the record cannot be fitted."""
    record = request.resolved_record()
    [outcome] = fit_many(request.options(), [record])
    if isinstance(outcome, AnalysisError):
        raise outcome
    return with_second_opinion(outcome).model_copy(
        update={"station_id": request.station_id, "record": record}
    )


@quietly
def fit_many(options: FitOptions, records: Sequence[Record]) -> list[Fit | AnalysisError]:
    """One outcome a record, in order. Records that share a model are solved as one batch."""
    if options.method == "bayes":
        return [attempt(bayesian_fit, options, record) for record in records]
    outcomes: dict[int, Fit | AnalysisError] = {}
    batches: dict[object, dict[int, Problem]] = defaultdict(dict)
    for index, record in enumerate(records):
        problem = attempt(prepare, options, record)
        if isinstance(problem, AnalysisError):
            outcomes[index] = problem
        else:
            # Rows are padded to the longest, so only records of like length go together.
            batches[problem.model, (len(problem.table.years) // 128).bit_length()][index] = problem
    for batch in batches.values():
        solved = attempt(_fit_batch, list(batch.values()))
        each = [solved] * len(batch) if isinstance(solved, AnalysisError) else solved
        outcomes.update(zip(batch, each, strict=True))
    return [outcomes[index] for index in range(len(records))]


@quietly
def quantiles_alone(
    options: FitOptions, records: Sequence[Record], care: Care = "full"
) -> list[list[Quantile] | AnalysisError]:
    """Those of `fit_many`. The rest of a Bayesian answer would cost as much again."""

    def bayesian(record: Record) -> list[Quantile]:
        return mixture_for(options, record, care).quantiles()

    if options.method == "bayes":
        return [attempt(bayesian, record) for record in records]
    return [fit.quantiles if isinstance(fit, Fit) else fit for fit in fit_many(options, records)]


def _fit_batch(problems: list[Problem]) -> list[Fit | AnalysisError]:
    estimates = estimates_of(problems)
    solved = [(p, e) for p, e in zip(problems, estimates, strict=True) if isinstance(e, Estimate)]
    spreads = iter(spreads_of([p for p, _ in solved], [e for _, e in solved]) if solved else ())
    return [
        estimate
        if isinstance(estimate, AnalysisError)
        else attempt(answer, problem, estimate, next(spreads))
        for problem, estimate in zip(problems, estimates, strict=True)
    ]
