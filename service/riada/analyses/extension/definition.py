"""A short record, extended from a neighbour."""

from riada.analyses.base import Analysis
from riada.analyses.extension.compute import extend
from riada.analyses.extension.request import ExtensionRequest
from riada.analyses.extension.result import Extension
from riada.records.made_up import short_and_long


class ExtensionAnalysis(Analysis[ExtensionRequest, Extension]):
    """Add years to a short record from a long neighbour, by Bulletin 17C's MOVE.3."""

    name = "extension"
    request = ExtensionRequest
    result = Extension
    example = short_and_long()
    route = "extensions"
    operation = "extend_record"

    def compute(self, request: ExtensionRequest) -> Extension:
        return extend(request)


EXTENSION = ExtensionAnalysis()
