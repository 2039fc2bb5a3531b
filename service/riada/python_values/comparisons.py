"""What Python and the command add to a comparison's request."""

from collections.abc import Mapping
from typing import Any

from riada.analyses.comparison.definition import COMPARISON
from riada.analyses.comparison.request import ComparisonRequest, named_model
from riada.analyses.fit.methods import fits_a_population
from riada.frequency.distributions import FAMILIES
from riada.python_values.requests import Asked, asked_with


def asked_to_compare(request: Mapping[str, Any]) -> Asked:
    asked = asked_with(COMPARISON, request)
    return asked._replace(document=with_models_by_population(asked.document))


def with_models_by_population(request: dict[str, Any]) -> dict[str, Any]:
    """A comparison has no `by_population` of its own, so each of its models gets it."""
    request = dict(request)
    if (asked := request.pop("by_population", None)) in (None, False):
        return request
    usual = (model.distribution for model in ComparisonRequest.model_construct().chosen_models())
    models = request.get("models") or [name for name in usual if fits_a_population(FAMILIES[name])]
    if not isinstance(models, list):
        return request
    named = map(named_model, models)
    apart = [{"by_population": asked} | own if isinstance(own, dict) else own for own in named]
    return request | {"models": apart}
