"""Years that have more than one flow."""

from collections import Counter
from itertools import pairwise
from statistics import median

from riada.core.wording import say
from riada.formats.draft import Draft, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import refusal

# With so many rows in most years, a table is a series that has lost its dates.
_ROWS_OF_A_SERIES = 12
_KEEP_LARGEST = "To keep the largest of each year, set {@repeated_years:largest}."
_AS_PEAKS = (
    " If the rows are all the floods over a threshold, set {@peaks_over:FLOW} and "
    "{@record_years:FIRST-LAST}."
)


def one_a_year(draft: Draft, options: ReadOptions) -> list[Peak]:
    years = [peak.year for peak in draft.peaks if peak.year is not None]
    if len(set(years)) == len(years):
        return draft.peaks
    slips = draft.annual and len(years) - len(set(years)) <= max(1, len(years) // 10)
    largest: dict[int, Peak] = {}
    for peak in draft.peaks:
        if peak.year is None or (other := largest.setdefault(peak.year, peak)) is peak:
            continue
        if not options.repeated_years and not slips:
            _require_one_pass(years)
            message = f"Year {peak.year} has two flows (lines {other.line} and {peak.line}). "
            message += draft.repeat_advice + say(_KEEP_LARGEST + _AS_PEAKS * draft.lists_floods)
            raise refusal("repeated_year", message, option="repeated_years")
        smaller, larger = sorted((peak, other), key=lambda each: each.flows[0])
        if smaller.kind == "lower_bound" or smaller.flows[-1] > _least(larger):
            message = (
                f"Year {peak.year} has two flows (lines {other.line} and {peak.line}), and their "
                "bounds hide which is larger. Keep one."
            )
            raise refusal("repeated_year", message)
        largest[peak.year] = larger
        draft.report.leave_out(smaller.line, "another flow of the same year is at least as large")
    if len(largest) < len(years) and not slips:
        _require_one_pass(years)
        for year in _incomplete(draft, Counter(years), options.least_coverage):
            draft.report.leave_out(largest.pop(year).line, "its year is incomplete")
    return [peak for peak in draft.peaks if peak.year is None or largest.get(peak.year) is peak]


def _least(peak: Peak) -> float:
    return 0.0 if peak.kind == "upper_bound" else peak.flows[0]


def _require_one_pass(years: list[int]) -> None:
    """Years that run by one and then start over, time after time, are of stacked stations."""
    steps = [later - year for year, later in pairwise(years)]
    for direction in (1, -1):
        restarts = sum(step * direction < -2 for step in steps)
        onward = steps.count(direction) >= 0.7 * len(steps)
        if restarts >= 2 and onward and len(years) > 1.5 * len(set(years)):
            message = say(
                "The years start over {restarts:,} times, as if one station followed another. "
                "Give each row its station in a column, and set {@station_column:NAME}.",
                restarts=restarts,
            )
            raise refusal("repeated_year", message, option="station_column")


def _incomplete(draft: Draft, rows: Counter[int], least: float) -> list[int]:
    """Only a count of rows can tell, and only if most years have about as many."""
    most = max(rows.values())
    usual = median(count for count in rows.values() if count >= most / 2)
    alike = sum(abs(count - usual) <= 0.1 * usual for count in rows.values()) >= len(rows) / 2
    short = [year for year, count in rows.items() if count < least * usual]
    if usual < _ROWS_OF_A_SERIES or not alike:
        short = []
    if short:
        draft.report.caution("incomplete_years.few_rows", short, least=least * 100, usual=usual)
    if several := [year for year, count in rows.items() if count > 1 and year not in short]:
        draft.report.caution("largest_of_several", several)
    return short
