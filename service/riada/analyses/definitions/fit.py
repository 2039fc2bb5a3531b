"""One model of one record."""

from riada.analyses.analysis import Analysis
from riada.analyses.examples import example_record
from riada.analyses.fitting.fit import fit
from riada.analyses.fitting.intervals.work import least_work
from riada.analyses.fitting.request import FitRequest
from riada.analyses.fitting.result import Fit
from riada.analyses.sources import Lookup, with_record, with_stored_region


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
    kept_in = "fits"

    def compute(self, request: FitRequest) -> Fit:
        return fit(request)

    def filled(self, request: FitRequest, lookup: Lookup) -> FitRequest:
        return with_stored_region(with_record(request, lookup), lookup)

    def work(self, request: FitRequest) -> float:
        return least_work(request, request.resolved_record())


FIT = FitAnalysis()
