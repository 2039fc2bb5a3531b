"""A record's moments, outliers and tests."""

from riada.analyses.base import Analysis
from riada.analyses.diagnostics.compute import diagnose
from riada.analyses.diagnostics.request import DiagnosticsRequest
from riada.analyses.diagnostics.result import Diagnostics
from riada.records.examples import example_record


class DiagnosticsAnalysis(Analysis[DiagnosticsRequest, Diagnostics]):
    """Describe one record, and test it for outliers, dependence, trends and jumps."""

    name = "diagnostics"
    request = DiagnosticsRequest
    result = Diagnostics
    example = {"record": example_record("jucar")}
    route = "diagnostics"
    operation = "diagnose_record"
    topic = "choosing a model"

    def compute(self, request: DiagnosticsRequest) -> Diagnostics:
        return diagnose(request)


DIAGNOSTICS = DiagnosticsAnalysis()
