"""The floods of several durations."""

from riada.analyses.base import Analysis
from riada.analyses.fit.intervals.work import least_work
from riada.analyses.fit.stored_region import with_stored_region
from riada.analyses.volumes.compute import checking_options, fit_volumes
from riada.analyses.volumes.request import VolumesRequest
from riada.analyses.volumes.result import Volumes
from riada.records.made_up import durations
from riada.records.sources import Lookup, with_records


class VolumesAnalysis(Analysis[VolumesRequest, Volumes]):
    """Fit one station's n-day floods side by side, as flows and as volumes."""

    name = "volumes"
    request = VolumesRequest
    result = Volumes
    example = {"distribution": "gev", "return_periods": [10, 100], "durations": durations()}
    route = "volumes"
    operation = "fit_volumes"

    def compute(self, request: VolumesRequest) -> Volumes:
        return fit_volumes(request)

    def filled(self, request: VolumesRequest, lookup: Lookup) -> VolumesRequest:
        return with_stored_region(with_records(request, lookup), lookup)

    def work(self, request: VolumesRequest) -> float:
        both = request, checking_options(request)
        records = [own.resolved_record() for own in request.durations]
        return sum(least_work(options, record) for options in both for record in records)


VOLUMES = VolumesAnalysis()
