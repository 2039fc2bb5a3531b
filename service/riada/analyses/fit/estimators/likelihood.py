"""Method `ml`: from the optimizer's ends to an estimate, with what the user must know of them."""

from collections.abc import Sequence

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.problem import Problem, point_of
from riada.analyses.fit.result import Convergence
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice, wording
from riada.core.schema import finite
from riada.core.wording import Text, say
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.estimation.maximum_likelihood import Maxima, maximum_likelihood
from riada.frequency.model import Model
from riada.frequency.sample import sample_of


def by_likelihood(problems: Sequence[Problem]) -> list[Estimate | AnalysisError]:
    """Problems with the same model and options, solved together."""
    model, options = problems[0].model, problems[0].options
    starts = None
    if options.start is not None:
        starts = np.tile(point_of(model, options.start, "start"), (len(problems), 1, 1))
    maxima = maximum_likelihood(model, sample_of([p.table for p in problems]), starts)
    return [
        estimate_from(maxima, row, problem) if maxima.found[row] else no_maximum(problem)
        for row, problem in enumerate(problems)
    ]


def no_maximum(problem: Problem) -> AnalysisError:
    none = say("No maximum of the {name:title} likelihood ", name=problem.model.family.name)
    if problem.options.start is not None:
        message = none + "is reached from this start. Leave it out."
        return AnalysisError("not_converged", message, "start")
    message = none + (
        "was found. That happens when the curve can collapse "
        "onto a few floods (short records, many equal values), and when bounds or thresholds "
        "contradict the exact flows. Check those, or choose a family with fewer parameters."
    )
    return AnalysisError("no_maximum", message, "distribution")


def estimate_from(maxima: Maxima, row: int, problem: Problem) -> Estimate:
    model, ends, best = problem.model, maxima.ends, (row, maxima.chosen[row])
    point = ends.points[best]
    counted = model.estimated(np.array([True]))[0] if maxima.reduced[row] else model.searched
    known = ends.at_bound[best] | problem.on_edge(point)
    return Estimate(
        point=point,
        log_likelihood=float(ends.values[best]),
        parameter_count=int(np.count_nonzero(counted)),
        varying=counted & ~known,
        convergence=convergence_of(maxima, row, model, problem.options.optimizer),
        rivals=[
            (ends.points[row, s], float(ends.values[row, s])) for s in maxima.rivals(row, model)
        ],
        notices=search_notices(maxima, row, model),
    )


def convergence_of(
    maxima: Maxima, row: int, model: Model, optimizer: str = "newton"
) -> Convergence:
    ends, best = maxima.ends, (row, maxima.chosen[row])
    return Convergence(
        converged=bool(ends.converged[best]),
        optimizer=optimizer,
        iterations=int(ends.iterations[best]),
        starts=int(np.count_nonzero(~np.isnan(ends.values[row]))),
        gradient_norm=finite(ends.gradient_norm[best]),
        hessian_definite=bool(ends.definite[best]),
        parameters_at_bound=_at_bound(maxima, row, model),
    )


def _at_bound(maxima: Maxima, row: int, model: Model) -> list[str]:
    pressed = maxima.ends.at_bound[row, maxima.chosen[row]].tolist()
    names = model.family.coordinate_names + model.trend.names
    return [name for name, at in zip(names, pressed, strict=True) if at]


def search_notices(maxima: Maxima, row: int, model: Model) -> list[Notice]:
    notices = []
    if maxima.reduced[row]:
        advice = Text("") if model.family is TCEV else wording("reduced_to_gumbel.try_tcev")
        notices.append(notice("reduced_to_gumbel", advice=advice))
    if maxima.runs_away(row, model):
        notices.append(notice("unbounded_second_component"))
    if names := _at_bound(maxima, row, model):
        case = ".as_tcev" if model.family.closed_coordinates else ""
        titles = [say("{name:title}", name=name) for name in names]
        notices.append(notice(f"parameter_at_bound{case}", parameters=titles))
    return notices
