"""A record's moments, outliers and tests."""

from riada.analyses.analysis import Analysis
from riada.analyses.diagnostics.diagnose import diagnose
from riada.analyses.diagnostics.schemas import Diagnostics, DiagnosticsRequest
from riada.analyses.examples import example_record
from riada.analyses.sources import Lookup, with_record


class DiagnosticsAnalysis(Analysis[DiagnosticsRequest, Diagnostics]):
    """Describe one record, and test it for outliers, dependence, trends and jumps."""

    name = "diagnostics"
    request = DiagnosticsRequest
    result = Diagnostics
    example = {"record": example_record("jucar")}
    route = "diagnostics"

    def compute(self, request: DiagnosticsRequest) -> Diagnostics:
        return diagnose(request)

    def filled(self, request: DiagnosticsRequest, lookup: Lookup) -> DiagnosticsRequest:
        return with_record(request, lookup)


DIAGNOSTICS = DiagnosticsAnalysis()
