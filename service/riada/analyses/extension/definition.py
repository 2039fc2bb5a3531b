"""A short record, extended from a neighbour."""

from riada.analyses.base import Analysis
from riada.analyses.extension.compute import extend
from riada.analyses.extension.request import ExtensionRequest
from riada.analyses.extension.result import Extension
from riada.records.made_up import short_and_long
from riada.records.sources import Lookup, with_record, with_record_at


class ExtensionAnalysis(Analysis[ExtensionRequest, Extension]):
    """Add years to a short record from a long neighbour, by Bulletin 17C's MOVE.3."""

    name = "extension"
    request = ExtensionRequest
    result = Extension
    example = short_and_long()
    route = "extensions"

    def compute(self, request: ExtensionRequest) -> Extension:
        return extend(request)

    def filled(self, request: ExtensionRequest, lookup: Lookup) -> ExtensionRequest:
        index = with_record_at(request.index, lookup, "index")
        return with_record(request, lookup).model_copy(update={"index": index})


EXTENSION = ExtensionAnalysis()
