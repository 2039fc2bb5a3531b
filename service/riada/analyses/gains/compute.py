"""What historical information would be worth, before anyone goes looking for it."""

from typing import NamedTuple, TypeVar

import numpy as np

from riada.analyses.fit.estimate import varying_at
from riada.analyses.fit.problem import family_of, point_of
from riada.analyses.fit.result import Fit
from riada.analyses.gains.request import GainsRequest
from riada.analyses.gains.result import Gain, Gains
from riada.core.errors import AnalysisError
from riada.core.notices import notice
from riada.core.schema import finite, refuse_unless
from riada.core.wording import say
from riada.frequency.arrays import Array, quietly
from riada.frequency.model import Model, stationary_targets
from riada.frequency.uncertainty.gains import design_variances, scenario_designs
from riada.records.sources import Lookup, read_stored

KINDS_OF_HISTORY = ("binomial", "censored", "largest")


class River(NamedTuple):
    model: Model
    point: Array
    threshold: float


Scenario = TypeVar("Scenario", bound=GainsRequest)


def with_fit(request: Scenario, fit: Fit) -> Scenario:
    """The request with the stored fit's family and parameters in place of its `fit_id`."""
    message = "This fit has covariates, and gains are for a stationary river."
    refuse_unless(fit.request.covariates is None, "fit_id", message)
    message = "An average has no parameters of its own. Give the fit of one of its families."
    refuse_unless(fit.families is None, "fit_id", message)
    message = "This fit has several populations, and gains are for a river with one curve."
    refuse_unless(fit.populations is None, "fit_id", message)
    river = {
        "fit_id": None,
        "distribution": fit.distribution,
        "parameters": fit.parameters,
        "lower_limit": fit.request.lower_limit,
        "dry_years": request.dry_years or fit.record_summary.zero_flows > 0,
    }
    return request.model_copy(update=river)


def river_of(request: GainsRequest) -> River:
    if request.distribution is None or request.parameters is None:
        message = say(
            "A {#fit_id} needs the service and its store. Give distribution and parameters."
        )
        raise AnalysisError("fit_not_found", message, "fit_id")
    dry = "zero_probability" in request.parameters
    model = Model(family_of(request.distribution, request.lower_limit, dry))
    point = point_of(model, request.parameters, "parameters")
    asked = [request.threshold_return_period, *request.return_periods]
    flows = model.quantiles(point, stationary_targets(asked))
    message = "The quantiles of this curve overflow."
    refuse_unless(np.isfinite(flows).all(), "parameters", message, "not_computable")
    return River(model, point, float(flows[0]))


@quietly
def compute_gains(request: GainsRequest) -> Gains:
    model, point, threshold = river_of(request)
    message = "Without historical years there is no gain."
    refuse_unless(request.historical_years, "historical_years", message, "invalid_value")
    designs = scenario_designs(
        request.systematic_years,
        request.historical_years,
        threshold,
        floor=0.0 if request.dry_years else -np.inf,
    )
    targets = stationary_targets(request.return_periods)
    variances = design_variances(
        model, point, varying_at(model, point), list(designs.values()), targets
    )
    if np.isnan(variances).all():
        message = say(
            "{name:title} has no Cramér-Rao bound at these parameters, so it has no asymptotic "
            "gain. A simulation job measures the gain of a family fitted by {#ml}.",
            name=model.family.name,
        )
        raise AnalysisError("irregular_family", message, "parameters")
    rows = [
        Gain(
            return_period=years,
            value=max(value, 0.0),
            systematic_standard_error=finite(np.sqrt(alone)) or None,
            **{k: finite(1 - v / alone) for k, v in zip(KINDS_OF_HISTORY, rest, strict=True)},
        )
        for years, value, (alone, *rest) in zip(
            request.return_periods, model.quantiles(point, targets), variances.T, strict=True
        )
    ]
    undefined = any(row.censored is None for row in rows)
    return Gains(
        **request.model_dump(include=set(Gains.model_fields)),
        threshold=threshold,
        gains=rows,
        warnings=[notice("no_gain")] if undefined else [],
    )


def with_stored_fit(request: Scenario, lookup: Lookup) -> Scenario:
    if request.fit_id is None:
        return request
    if (document := lookup("fits", [request.fit_id]).get(request.fit_id)) is None:
        raise AnalysisError("fit_not_found", f"There is no fit {request.fit_id!r}.", "fit_id")
    return with_fit(request, read_stored(Fit, document, "fit_id"))
