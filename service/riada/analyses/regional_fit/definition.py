"""Several sites pooled into one growth curve."""

import json

from riada.analyses.base import Analysis, Output, Plan, document_of
from riada.analyses.regional_fit import stages as region_stages
from riada.analyses.regional_fit.compute import fit_region
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.analyses.regional_fit.result import RegionalFit
from riada.analyses.regional_fit.work import regional_work
from riada.core.keys import cache_key
from riada.records.examples import example_record
from riada.records.publishing import refuse_to_publish
from riada.records.sources import Lookup


class RegionalFitAnalysis(Analysis[RegionalFitRequest, RegionalFit]):
    """Let gauges learn from each other, and give the floods of each and of ungauged places."""

    name = "regional_fit"
    request = RegionalFitRequest
    result = RegionalFit
    example = {
        "method": "frances",
        "return_periods": [100, 1000],
        "sites": [{"id": river, "record": example_record(river)} for river in ("jucar", "turia")],
    }
    route = "regional-fits"
    operation = "create_regional_fit"
    topic = "regions"
    kept_in = "regional_fits"

    def compute(self, request: RegionalFitRequest) -> RegionalFit:
        refuse_to_publish(request)
        return fit_region(request)

    def work(self, request: RegionalFitRequest) -> float:
        return regional_work(request)

    def plan(self, request: RegionalFitRequest, lookup: Lookup) -> Plan:
        # The job's text names the method, so that it keeps it whatever the default becomes.
        whole = super().plan(request.model_copy(update={"method": request.method}), lookup)
        # Even to find the usable sites takes long, so a worker makes the first parts.
        return Plan(whole.shared, [], reach=0) if request.method == "hierarchical" else whole

    def planned(self, shared: str) -> RegionalFitRequest:
        """A job that names no method was accepted when the default was `frances`."""
        copy = json.loads(shared)
        if "method" not in copy["request"]:
            copy["request"]["method"] = "frances"
            shared = json.dumps(copy)
        return super().planned(shared)

    def compute_part(self, shared: str, given: str) -> Output:
        if given:
            return Output(region_stages.part_output(shared, given))
        return super().compute_part(shared, given)

    def go_on(self, first: str, shared: str | None, outputs: list[str]) -> Plan | str:
        request = self.planned(first)
        outcome = region_stages.go_on(request, shared, outputs)
        return outcome if isinstance(outcome, Plan) else document_of(outcome, cache_key(request))


REGIONAL_FIT = RegionalFitAnalysis()
