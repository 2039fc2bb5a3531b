"""Help in choosing the threshold of peaks."""

from riada.analyses.base import Analysis
from riada.analyses.thresholds.compute import try_thresholds
from riada.analyses.thresholds.request import USUAL_THRESHOLDS, ThresholdsRequest
from riada.analyses.thresholds.result import Thresholds
from riada.frequency.diagnostics.excesses import MOST_REDRAWN_PEAKS, REPLICATES
from riada.records.made_up import peaks_record

# Of a GEV: for each peak with its profile limits, and for each that is redrawn.
_FITTED_PEAK, _REDRAWN_PEAK = 300, 10


class ThresholdsAnalysis(Analysis[ThresholdsRequest, Thresholds]):
    """Show how the fit of a record's peaks changes with their threshold, and suggest one."""

    name = "thresholds"
    request = ThresholdsRequest
    result = Thresholds
    example = {"record": peaks_record()}
    route = "thresholds"
    operation = "choose_threshold"
    costly_field = "thresholds"

    def compute(self, request: ThresholdsRequest) -> Thresholds:
        return try_thresholds(request)

    def work(self, request: ThresholdsRequest) -> float:
        peaks = request.resolved_record().peaks
        count = len(peaks.floods) if peaks else 0
        each = _FITTED_PEAK * count + _REDRAWN_PEAK * REPLICATES * min(count, MOST_REDRAWN_PEAKS)
        return each * (len(request.thresholds or ()) or USUAL_THRESHOLDS)


THRESHOLDS = ThresholdsAnalysis()
