"""A file, read as its analysis needs it. The commands share this."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from riada.core.errors import AnalysisError
from riada.core.schema import LARGEST_NUMBER
from riada.formats.options import FOR_LABELS, FOR_PEAKS, ReadOptions
from riada.formats.read import Imported
from riada.formats.report import FileNotice

Reader = Callable[[ReadOptions], Imported]

USUAL_DAYS = (1, 3, 7, 15, 30)
DAYS_IN_WORDS = "2 to 12 different whole numbers of days, up to 365"
#: Low enough to show where the fit of the peaks begins to fail. A slow river has fewer.
_PEAKS_A_YEAR_TO_CHOOSE_FROM = (5, 3, 2, 1)
#: The analyses that show labels, or that may have a model by population.
_USING_LABELS = ("fit", "comparison", "hindcast", "extension", "volumes")


def read_for(kind: str, request: Mapping[str, Any], read: Reader, options: ReadOptions) -> Imported:
    """A series gives peaks if the request needs them, and its options do not say which."""
    _refuse_idle_labels(kind, request, options)
    if not options.peaks_option and (wanted := peaks_wanted(kind, request)):
        return _peaks_if_a_series(wanted, read, options)
    try:
        return read(options)
    except AnalysisError as error:
        # The reader's words would name an option that the user did not give.
        if kind != "volumes" or "option duration_days" not in error.message:
            raise
        message = "Volumes need a series of daily or finer flows, and these are floods already."
        raise AnalysisError(error.code, message, "source") from None


def peaks_wanted(kind: str, request: Mapping[str, Any]) -> list[dict[str, float]]:
    """The reading options that a request implies for a series, best first. Empty for maxima."""
    flows = request.get("thresholds") if kind == "thresholds" else [request.get("peaks_threshold")]
    if isinstance(flows, list) and flows and all(map(_is_flow, flows)):
        return [{"peaks_over": float(min(flows))}]
    rates = _PEAKS_A_YEAR_TO_CHOOSE_FROM if kind == "thresholds" else ()
    return [{"peaks_per_year": rate} for rate in rates]


def are_days(days: Any) -> bool:
    """Asked before the series is read for each of them."""
    if not isinstance(days, list) or not all(own in range(1, 366) for own in days):
        return False
    return 2 <= len(set(days)) == len(days) <= 12


def each_once(findings: Iterable[FileNotice]) -> list[FileNotice]:
    """Of one file that was read for each of several durations."""
    return [*{(own.code, own.message): own for own in findings}.values()]


def _is_flow(value: Any) -> bool:
    """The request itself refuses any other, by its own field."""
    return type(value) in (int, float) and 0 < value <= LARGEST_NUMBER


def _refuse_idle_labels(kind: str, request: Mapping[str, Any], options: ReadOptions) -> None:
    option = options.first_given(*FOR_LABELS)
    if option and kind not in _USING_LABELS and not request.get("by_population"):
        advice = "Add by_population=True." if kind == "batch" else "Leave it out."
        message = f"This takes all floods alike, so the option {option} has no effect. {advice}"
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
