"""Fit one record, or many with the same options."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

from riada.analyses.fit.answer import answers
from riada.analyses.fit.bayes.fit import bayesian_fit
from riada.analyses.fit.bayes.mixture import mixture_for
from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.choice import estimates_of
from riada.analyses.fit.intervals.choice import spreads_of
from riada.analyses.fit.positions import positions_of
from riada.analyses.fit.problem import Problem, prepare
from riada.analyses.fit.request import FitOptions, FitRequest
from riada.analyses.fit.result import Fit, Quantile
from riada.analyses.fit.second_opinion import second_opinion
from riada.core.errors import AnalysisError, attempt
from riada.core.limits import within_limit
from riada.frequency.arrays import quietly
from riada.frequency.progress import in_steps
from riada.frequency.record import YearTable
from riada.records.record import Record
from riada.records.sites import Site
from riada.records.station import RecordSource

Outcome = TypeVar("Outcome")


def fit(request: FitRequest) -> Fit:
    """Raises `AnalysisError` where the record cannot be fitted."""
    return fit_source(request.options(), request)


def fit_source(options: FitOptions, source: RecordSource) -> Fit:
    record = source.resolved_record()
    [outcome] = fit_many(options, [record])
    if isinstance(outcome, AnalysisError):
        raise outcome
    whole = completed(outcome, source, options.used(record).table())
    return whole.model_copy(update={"record": record})


def completed(fit: Fit, source: RecordSource, table: YearTable, *, listed: bool = True) -> Fit:
    """With what only a fit that stands alone has. `table` is of the years that it used."""
    changes = {
        "station_id": source.station_id,
        "name": source.name,
        "warnings": fit.warnings + second_opinion(fit, table),
        "plotting_positions": positions_of(table) if listed else [],
    }
    return fit.model_copy(update=changes)


def fit_many(options: FitOptions, records: Sequence[Record]) -> list[Fit | AnalysisError]:
    """One outcome a record, in order. Their fits are yet to be `completed`."""
    faults = [attempt(_require_few_years, options, record) for record in records]
    allowed = [record for record, fault in zip(records, faults, strict=True) if not fault]
    fits = iter(_fit_all(options, allowed))
    return [fault or next(fits) for fault in faults]


@quietly
def _fit_all(options: FitOptions, records: Sequence[Record]) -> list[Fit | AnalysisError]:
    """Records that share a model are solved as one batch."""
    if options.method == "bayes":
        return in_steps(lambda record: attempt(bayesian_fit, options, record), records)
    outcomes: dict[int, Fit | AnalysisError] = {}
    batches: dict[object, dict[int, Problem]] = defaultdict(dict)
    for index, record in enumerate(records):
        problem = attempt(prepare, options, record)
        if isinstance(problem, AnalysisError):
            outcomes[index] = problem
        else:
            # Rows are padded to the longest, so only records of like length go together.
            batches[problem.model, (len(problem.table.years) // 128).bit_length()][index] = problem
    answered = in_steps(lambda batch: attempt(_fit_batch, [*batch.values()]), [*batches.values()])
    for batch, solved in zip(batches.values(), answered, strict=True):
        each = [solved] * len(batch) if isinstance(solved, AnalysisError) else solved
        outcomes.update(zip(batch, each, strict=True))
    return [outcomes[index] for index in range(len(records))]


@quietly
def quantiles_alone(
    options: FitOptions, records: Sequence[Record], *, quick: bool = False
) -> list[list[Quantile] | AnalysisError]:
    """Under no limits, as for a plot. `quick` draws a lone family only as well as an average."""

    def bayesian(record: Record) -> list[Quantile]:
        return mixture_for(options, record, quick=quick).floods()[0].quantiles

    if options.method == "bayes":
        return in_steps(lambda record: attempt(bayesian, record), records)
    return [fit.quantiles if isinstance(fit, Fit) else fit for fit in _fit_all(options, records)]


def at_each_site(
    many: Callable[[FitOptions, list[Record]], list[Outcome | AnalysisError]],
    options: FitOptions,
    sites: Sequence[Site],
) -> list[Outcome | AnalysisError]:
    """The sites that add nothing to the options are fitted together."""
    each = [(attempt(options.at_site, site), site.resolved_record()) for site in sites]
    together = iter(many(options, [record for own, record in each if own is options]))

    def outcome(own: FitOptions | AnalysisError, record: Record) -> Outcome | AnalysisError:
        if isinstance(own, AnalysisError):
            return own
        return next(together) if own is options else many(own, [record])[0]

    return [outcome(own, record) for own, record in each]


def _fit_batch(problems: list[Problem]) -> list[Fit | AnalysisError]:
    outcomes = estimates_of(problems)
    estimates = [own for own in outcomes if isinstance(own, Estimate)]
    solved = [p for p, own in zip(problems, outcomes, strict=True) if isinstance(own, Estimate)]
    fits = iter(answers(solved, estimates, spreads_of(solved, estimates)) if solved else ())
    return [own if isinstance(own, AnalysisError) else next(fits) for own in outcomes]


def _require_few_years(options: FitOptions, record: Record) -> None:
    years = sum(own.years for own in options.used(record).periods) if options.covariates else 0
    what = f"With covariates each year is a term of its own, and {years:,} years"
    within_limit(years, "max_observations", what, "record.periods")
