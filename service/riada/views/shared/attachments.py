"""The request that gives a result again, where the result holds enough to write it."""

from typing import Any, NamedTuple

from riada.analyses.comparison.request import model_label
from riada.analyses.comparison.result import Comparison
from riada.analyses.fit.intervals.used import naming_its_interval
from riada.analyses.fit.request import ModelOptions
from riada.analyses.fit.result import Fit
from riada.analyses.gains.result import Gains
from riada.analyses.simulation.result import Simulation
from riada.analyses.volumes.result import Volumes


class Attachment(NamedTuple):
    #: The name of the analysis that takes it.
    analysis: str
    request: dict[str, Any]
    needs_store: bool = False


def attachment_of(result: object) -> Attachment | None:
    match result:
        case Fit(region=None) if result.record:
            request = naming_its_interval(result).reproducing_request()
            return Attachment("fit", request, _needs_stored_region(result))
        case Comparison() if result.record:
            return Attachment("comparison", _comparison_request(result))
        case Volumes() if all(curve.fit.record for curve in result.curves):
            return Attachment("volumes", _volumes_request(result))
        case Gains():
            return Attachment("gains", result.reproducing_request().model_dump(exclude_none=True))
        case Simulation():
            return Attachment("simulation", result.request.model_dump(exclude_none=True))
    return None


def _volumes_request(volumes: Volumes) -> dict[str, Any]:
    requests = [curve.fit.reproducing_request() for curve in volumes.curves]
    durations = [
        {"days": curve.days, "record": request.pop("record")}
        for curve, request in zip(volumes.curves, requests, strict=True)
    ]
    return requests[0] | {"name": volumes.name, "durations": durations}


def _comparison_request(comparison: Comparison) -> dict[str, Any]:
    """Of the models that could be fitted: the others keep no options."""
    request = comparison.model_dump(mode="json", include={"name", "rank_by", "record"})
    request["models"] = []
    for model in comparison.models:
        if model.request:
            asked = model.request.model_dump(mode="json", exclude_defaults=True)
            own = {name: asked.pop(name) for name in ModelOptions.model_fields if name in asked}
            if "upper_limit" in own and model.label != model_label(model.request):
                request["upper_limit"] = own.pop("upper_limit")  # It was the comparison's.
            request["models"].append({"distribution": model.distribution} | own)
            request |= asked
    if comparison.recommended and (advised := comparison.recommended.request):
        basin = {"area_km2", "upper_limit"}
        request |= advised.model_dump(mode="json", include=basin, exclude_defaults=True)
    return request


def _needs_stored_region(fit: Fit) -> bool:
    """A fit of a batch names the region that was its prior, but does not hold it."""
    prior = fit.request.prior
    return bool(prior and prior.regional_fit_id and not prior.region)
