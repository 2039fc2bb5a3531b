"""Fit one record, or many with the same options."""

from collections import defaultdict
from collections.abc import Sequence

from riada.analyses.fit.answer import answers
from riada.analyses.fit.bayes.fit import bayesian_fit
from riada.analyses.fit.bayes.member import members_of
from riada.analyses.fit.bayes.mixture import mixture_of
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
from riada.records.record import Record
from riada.records.sites import Site
from riada.records.station import RecordSource


def fit(request: FitRequest) -> Fit:
    """Raises `AnalysisError` where the record cannot be fitted."""
    return fit_source(request.options(), request)


def fit_source(options: FitOptions, source: RecordSource) -> Fit:
    problem = _limited_problem(options, source.resolved_record())
    [outcome] = fits_of([problem])
    if isinstance(outcome, AnalysisError):
        raise outcome
    return completed(outcome, source, problem).model_copy(update={"record": source.record})


def completed(fit: Fit, source: RecordSource, problem: Problem, *, listed: bool = True) -> Fit:
    """With what only a fit that stands alone has."""
    # With covariates, the problem has a row for each year of a period.
    table = problem.record.table() if problem.options.covariates else problem.observed
    changes = {
        "warnings": fit.warnings + second_opinion(fit, table),
        "plotting_positions": positions_of(table) if listed else [],
    }
    return fit.model_copy(update=source.heading() | changes)


def fit_many(options: FitOptions, records: Sequence[Record]) -> list[Fit | AnalysisError]:
    """One outcome a record, in order. Their fits are yet to be `completed`."""
    return fits_of([attempt(_limited_problem, options, record) for record in records])


def problem_at(options: FitOptions, site: Site) -> Problem:
    return _limited_problem(options.at_site(site), site.resolved_record())


@quietly
def fits_of(problems: Sequence[Problem | AnalysisError]) -> list[Fit | AnalysisError]:
    """Those that share their options and their model are solved as one batch."""
    outcomes: dict[int, Fit | AnalysisError] = {}
    batches: dict[object, dict[int, Problem]] = defaultdict(dict)
    for index, own in enumerate(problems):
        if isinstance(own, AnalysisError):
            outcomes[index] = own
        else:
            # Rows are padded to the longest, so only records of like length go together.
            alike = id(own.options), own.model, (len(own.table.years) // 128).bit_length()
            batches[index if own.options.method == "bayes" else alike][index] = own
    answered = in_steps(lambda batch: attempt(_fit_batch, [*batch.values()]), [*batches.values()])
    for batch, solved in zip(batches.values(), answered, strict=True):
        each = [solved] * len(batch) if isinstance(solved, AnalysisError) else solved
        outcomes.update(zip(batch, each, strict=True))
    return [outcomes[index] for index in range(len(problems))]


@quietly
def quantiles_alone(
    options: FitOptions, records: Sequence[Record | Site], *, quick: bool = False
) -> list[list[Quantile] | AnalysisError]:
    """Under no limits, as for a plot. `quick` draws a lone family only as well as an average."""

    def problem(own: Record | Site) -> Problem:
        return problem_at(options, own) if isinstance(own, Site) else prepare(options, own)

    def bayesian(own: Record | Site) -> list[Quantile]:
        members = members_of(posed := problem(own), 1.0 if quick else None)
        return mixture_of(posed, members).floods()[0].quantiles

    if options.method == "bayes":
        return in_steps(lambda own: attempt(bayesian, own), records)
    fits = fits_of([attempt(problem, own) for own in records])
    return [fit.quantiles if isinstance(fit, Fit) else fit for fit in fits]


def _fit_batch(problems: list[Problem]) -> list[Fit | AnalysisError]:
    if problems[0].options.method == "bayes":
        return [*map(bayesian_fit, problems)]
    outcomes = estimates_of(problems)
    estimates = [own for own in outcomes if isinstance(own, Estimate)]
    solved = [p for p, own in zip(problems, outcomes, strict=True) if isinstance(own, Estimate)]
    fits = iter(answers(solved, estimates, spreads_of(solved, estimates)) if solved else ())
    return [own if isinstance(own, AnalysisError) else next(fits) for own in outcomes]


def _limited_problem(options: FitOptions, record: Record) -> Problem:
    years = sum(own.years for own in options.used(record).periods) if options.covariates else 0
    what = f"With covariates each year is a term of its own, and {years:,} years"
    within_limit(years, "max_observations", what, "record.periods")
    return prepare(options, record)
