"""A file, read as its analysis needs it. The commands share this."""

from collections.abc import Callable, Mapping
from typing import Any

from riada.analyses.base import Analysis
from riada.core.errors import AnalysisError
from riada.core.schema import LARGEST_NUMBER
from riada.core.wording import say
from riada.formats.options import FOR_LABELS, FOR_PEAKS, ReadOptions
from riada.formats.read import Imported

Reader = Callable[[ReadOptions], Imported]

#: Low enough to show where the fit of the peaks begins to fail. A slow river has fewer.
_PEAKS_A_YEAR_TO_CHOOSE_FROM = (5, 3, 2, 1)


def read_for(
    analysis: Analysis[Any, Any], request: Mapping[str, Any], read: Reader, options: ReadOptions
) -> Imported:
    """A series gives peaks if the request needs them, and its options do not say which."""
    _refuse_idle_labels(analysis, request, options)
    if not options.peaks_option and (wanted := peaks_wanted(analysis, request)):
        return _peaks_if_a_series(wanted, read, options)
    return read(options)


def peaks_wanted(
    analysis: Analysis[Any, Any], request: Mapping[str, Any]
) -> list[dict[str, float]]:
    """The reading options that a request implies for a series, best first. Empty for maxima."""
    chooses = "thresholds" in analysis.request.model_fields
    flows = request.get("thresholds") if chooses else [request.get("peaks_threshold")]
    if isinstance(flows, list) and flows and all(map(_is_flow, flows)):
        return [{"peaks_over": float(min(flows))}]
    return [{"peaks_per_year": rate} for rate in _PEAKS_A_YEAR_TO_CHOOSE_FROM if chooses]


def _is_flow(value: Any) -> bool:
    """The request itself refuses any other, by its own field."""
    return type(value) in (int, float) and 0 < value <= LARGEST_NUMBER


def _refuse_idle_labels(
    analysis: Analysis[Any, Any], request: Mapping[str, Any], options: ReadOptions
) -> None:
    option, fields = options.first_given(*FOR_LABELS), analysis.request.model_fields.keys()
    # A model may be by population, and the fit of one record or a longer record shows the labels.
    shown = fields & {"models", "index"} or ("by_population" in fields and "sites" not in fields)
    if option and not shown and not request.get("by_population"):
        advice = "Add {@by_population:True}." if "by_population" in fields else "Leave it out."
        idle = "This takes all floods alike, so the option {option:option} has no effect. "
        message = say(idle + advice, option=option)
        raise AnalysisError("conflicting_fields", message, option)


def _peaks_if_a_series(
    wanted: list[dict[str, float]], read: Reader, options: ReadOptions
) -> Imported:
    """A table of floods is read as it stands, since it would pass for all the peaks."""
    try:
        imported = read(options.model_copy(update=wanted[0]))
    except AnalysisError as error:
        if error.code == "too_little_data" and wanted[1:]:
            return _peaks_if_a_series(wanted[1:], read, options)
        try:
            imported = read(options)
        except AnalysisError as other:
            raise (error if other.field in FOR_PEAKS else other) from None
        if _is_all_series(imported):
            raise
        return imported
    return imported if _is_all_series(imported) else read(options)


def _is_all_series(imported: Imported) -> bool:
    return sum(own.code == "series_read" for own in imported.warnings) == len(imported.stations)
