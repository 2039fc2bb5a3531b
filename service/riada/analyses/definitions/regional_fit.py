"""Several sites pooled into one growth curve."""

from riada.analyses.analysis import Analysis
from riada.analyses.examples import example_record
from riada.analyses.regional.fit import fit_region
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import RegionalFit
from riada.analyses.regional.work import regional_work
from riada.analyses.sources import Lookup, with_site_records


class RegionalFitAnalysis(Analysis[RegionalFitRequest, RegionalFit]):
    name = "regional_fit"
    request = RegionalFitRequest
    result = RegionalFit
    example = {
        "method": "frances",
        "return_periods": [100, 1000],
        "sites": [{"id": river, "record": example_record(river)} for river in ("jucar", "turia")],
    }
    route = "regional-fits"
    kept_in = "regional_fits"

    def compute(self, request: RegionalFitRequest) -> RegionalFit:
        return fit_region(request)

    def filled(self, request: RegionalFitRequest, lookup: Lookup) -> RegionalFitRequest:
        return with_site_records(request, lookup)

    def work(self, request: RegionalFitRequest) -> float:
        return regional_work(request)


REGIONAL_FIT = RegionalFitAnalysis()
