"""A fit with the options that PeakFQ was given, and a fit in place of a stated river."""

from collections.abc import Mapping
from typing import Any

from riada.analyses.fit.definition import FIT
from riada.analyses.fit.result import Fit
from riada.formats.findings import beyond_cautions, findings_of
from riada.formats.read import Imported
from riada.formats.report import FileNotice
from riada.formats.together import specified_options
from riada.python_values.plain import plain
from riada.python_values.records import only_station
from riada.python_values.requests import Asked, asked_with, with_sources_read
from riada.records.sources import lookup_in


def asked_to_fit(request: Mapping[str, Any]) -> Asked:
    request = with_sources_read(FIT, request)
    if not isinstance(record := request.get("record"), Imported):
        return asked_with(FIT, request)
    specified, findings = as_specified(record, request)
    return Asked(asked_with(FIT, specified | request).document, findings)


def as_specified(
    record: Imported, request: dict[str, Any]
) -> tuple[dict[str, Any], list[FileNotice]]:
    """PeakFQ's options, to go beneath those of the request, and the warnings that then apply."""
    own = specified_options(record, request).get(only_station(record, "record").id, {})
    return own, beyond_cautions(record, as_specified=bool(own) and "regional_skew" not in request)


def asked_of_fit(fit: Fit, options: Mapping[str, Any]) -> Asked:
    held = lookup_in({"fits": {"the fit": plain(fit)}})
    return Asked(plain(options) | {"fit_id": "the fit"}, findings_of(fit), held)
