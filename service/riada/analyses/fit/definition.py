"""One model of one record."""

from riada.analyses.base import Analysis
from riada.analyses.fit.compute import fit
from riada.analyses.fit.intervals.work import least_work
from riada.analyses.fit.request import FitRequest
from riada.analyses.fit.result import Fit
from riada.analyses.fit.stored_region import with_stored_region
from riada.records.examples import example_record
from riada.records.sources import Lookup, with_records


class FitAnalysis(Analysis[FitRequest, Fit]):
    """Fit one record, and give its design floods with their intervals."""

    name = "fit"
    request = FitRequest
    result = Fit
    example = {
        "distribution": "tcev",
        "return_periods": [100, 1000],
        "record": example_record("jucar"),
    }
    route = "fits"
    operation = "create_fit"
    topic = "fits"
    kept_in = "fits"

    def compute(self, request: FitRequest) -> Fit:
        return fit(request)

    def filled(self, request: FitRequest, lookup: Lookup) -> FitRequest:
        return with_stored_region(with_records(request, lookup), lookup)

    def work(self, request: FitRequest) -> float:
        return least_work(request, request.resolved_record())


FIT = FitAnalysis()
