"""A draft as a valid station."""

import re
from typing import Any

from pydantic import ValidationError

from riada.analyses.faults import faults_of
from riada.analyses.schema import within_limit
from riada.analyses.station import StationFields
from riada.formats.agencies.usgs import apply_codes
from riada.formats.draft import Draft, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import quoted, refusal
from riada.formats.stations.history import add_periods

_PLACEHOLDERS = (999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 999999.0)


def finish(draft: Draft, options: ReadOptions) -> StationFields | None:
    """None if no row of it could be used."""
    apply_codes(draft)
    draft.peaks = _one_a_year(draft, options)
    count = len(draft.peaks)
    within_limit(count, "max_observations", f"A record of {count:,} floods", "file")
    count = len(draft.periods)
    within_limit(count, "max_periods", f"A record of {count:,} periods", "file")
    add_periods(draft)
    if not draft.peaks and not draft.periods:
        return None
    if lines := [peak.line for peak in draft.peaks if peak.flows[0] in _PLACEHOLDERS]:
        message = f"Line {lines[0]} has a flow of all nines. If that means missing, leave it blank."
        draft.report.warn("possible_missing_value", message, lines)
    record = {
        "units": draft.units,
        "observations": [peak.observation() for peak in draft.peaks],
        "periods": [period for _, period in draft.periods],
        "rating_errors": [rating for _, rating in draft.rating_errors],
    }
    return validated(draft.fields | {"record": record}, draft)


def validated(document: Any, draft: Draft | None = None) -> StationFields:
    """A fault is placed by its line if there is a draft, and else by its path."""
    try:
        return StationFields.model_validate(document)
    except ValidationError as error:
        fault = faults_of(error.errors(), document)[0]
    line, field = None, fault.field
    if draft and (
        match := re.match(r"record\.(observations|periods|rating_errors)\.(\d+)\.?", field)
    ):
        index = int(match[2])
        spans = {"periods": draft.periods, "rating_errors": draft.rating_errors}.get(match[1])
        line = spans[index][0] if spans else draft.peaks[index].line
        field = field[match.end() :]
    name = document.get("id") if isinstance(document, dict) else None
    where = ", ".join(filter(None, [name and f"station {quoted(name)}", field]))
    raise refusal(fault.code, f"{fault.message} (In {where}.)" if where else fault.message, line)


def _one_a_year(draft: Draft, options: ReadOptions) -> list[Peak]:
    years = [peak.year for peak in draft.peaks if peak.year is not None]
    slips = draft.annual and len(years) - len(set(years)) <= max(1, len(years) // 10)
    largest: dict[int, Peak] = {}
    for peak in draft.peaks:
        if peak.year is None or (other := largest.setdefault(peak.year, peak)) is peak:
            continue
        if not options.repeated_years and not slips:
            message = (
                f"Year {peak.year} has two flows (lines {other.line} and {peak.line}). "
                f"{draft.repeat_advice}To keep the largest of each year, set "
                "repeated_years=largest."
            )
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
    return [peak for peak in draft.peaks if peak.year is None or largest[peak.year] is peak]


def _least(peak: Peak) -> float:
    return 0.0 if peak.kind == "upper_bound" else peak.flows[0]
