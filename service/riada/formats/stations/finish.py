"""A draft as a valid station."""

import re
from typing import Any

from pydantic import ValidationError

from riada.core.errors import AnalysisError
from riada.core.faults import fault_of, faults_of
from riada.core.limits import within_limit
from riada.core.units import factor
from riada.core.wording import say
from riada.formats.agencies.usgs import apply_codes
from riada.formats.cells.projection import placed
from riada.formats.draft import Draft, Peak
from riada.formats.options import FOR_PEAKS, ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.series.reduce import reduce_series
from riada.formats.stations import specified
from riada.formats.stations.history import add_periods
from riada.formats.stations.listed_peaks import take_listed_peaks
from riada.formats.stations.repeats import one_a_year
from riada.formats.stations.seasons import label_by_season
from riada.formats.stations.undated import require_annual
from riada.formats.stations.unit_change import warn_of_unit_change
from riada.records.cautions import MOST_CAUTIONS
from riada.records.flow_kind import OF_MEANS, flow_kind_of
from riada.records.station import StationFields
from riada.settings import limits

_PLACEHOLDERS = (999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 99999.999, 999999.0)
_ROW_FIELD = re.compile(r"record\.(observations|left_out|periods|rating_errors)\.(\d+)\.?")
_PEAK_FIELD = re.compile(r"record\.peaks\.floods\.(\d+)\.?")


def finish(draft: Draft, options: ReadOptions, of_file: Report) -> StationFields | None:
    """None if no row of it could be used."""
    if options.peaks_over and (times := factor(draft.units, options.units or draft.units)):
        options = options.model_copy(update={"peaks_over": options.peaks_over / times})
    reduce_series(draft, options)
    if options.peaks_option or (draft.over_threshold and draft.own_cautions is None):
        _settle_peaks(draft, options)
    else:
        _settle_maxima(draft, options)
    count = len(draft.floods())
    within_limit(count, "max_observations", f"A record of {count:,} floods", "file")
    count = len(draft.periods)
    within_limit(count, "max_periods", f"A record of {count:,} periods", "file")
    add_periods(draft)
    if not draft.peaks and not draft.periods and not draft.over_threshold:
        return None
    draft.left_out = [peak for peak in draft.peaks if peak.left_out]
    draft.peaks = [peak for peak in draft.peaks if not peak.left_out]
    if options.seasons:
        label_by_season(draft.floods(), options.seasons, draft.report)
    _warn_of_placeholders(draft.floods(), draft.report)
    warn_of_unit_change(draft.floods(), draft.report)
    cautions = [*of_file.cautions, *draft.report.lasting()][:MOST_CAUTIONS]
    record: dict[str, Any] = {
        "units": draft.units,
        "observations": [peak.observation() for peak in draft.peaks],
        "periods": [period for _, period in draft.periods],
        "peaks": draft.over_threshold and draft.over_threshold.document(),
        "rating_errors": [rating for _, rating in draft.rating_errors],
        "cautions": [*map(dict, cautions)] if draft.own_cautions is None else draft.own_cautions,
        "left_out": [peak.observation() for peak in draft.left_out],
    }
    if draft.own_cautions is not None:
        record["flow_kind"] = draft.flow_kind
    elif any(caution.code in OF_MEANS for caution in cautions):
        record["flow_kind"] = flow_kind_of(record)
    else:
        record["flow_kind"] = "peaks" if draft.annual else draft.flow_kind
    years = {"water_year": draft.water_years and draft.water_years.document()}
    return validated(years | placed(draft.fields, options.epsg) | {"record": record}, draft)


def _settle_maxima(draft: Draft, options: ReadOptions) -> None:
    if option := options.first_given(*FOR_PEAKS):
        message = say(
            "The option {option:option} is for peaks. Set {@peaks_over:FLOW} too.", option=option
        )
        raise refusal("conflicting_fields", message, option=option)
    given = draft.specification
    if given:
        specified.replace_peaks(draft, given)
    apply_codes(draft, natural_only=bool(options.regulated))
    draft.peaks = one_a_year(draft, options)
    if given:
        specified.follow(draft, given)
    if draft.own_cautions is None:
        require_annual(draft)


def _settle_peaks(draft: Draft, options: ReadOptions) -> None:
    if option := options.first_given("repeated_years", "regulated"):
        message = say(
            "The option {option:option} is for annual maxima, and would lose some of the peaks.",
            option=option,
        )
        raise refusal("conflicting_fields", message, option=option)
    if draft.specification or draft.own_cautions is not None:
        message = "This file holds whole records, so no other peaks can be taken from it."
        raise refusal("conflicting_fields", message, option=options.peaks_option)
    if draft.lists_floods:
        apply_codes(draft, natural_only=False)
        peaks = take_listed_peaks(draft, options)
    elif draft.over_threshold or not draft.peaks:  # They come from a series.
        peaks, draft.peaks = draft.peaks, []
    else:
        message = (
            "This file holds annual maxima, which lack each year's other floods. Peaks come from a "
            "series, a table of them, or an NRFA .PT file."
        )
        raise refusal("conflicting_fields", message, option=options.peaks_option)
    if draft.over_threshold:
        draft.over_threshold.floods = peaks
    _warn_of_what_peaks_lack(peaks, draft.report)


def _warn_of_what_peaks_lack(peaks: list[Peak], report: Report) -> None:
    if bounded := [peak for peak in peaks if peak.kind == "lower_bound"]:
        years = [peak.year for peak in bounded if peak.year is not None]
        report.caution("bounded_peaks", years, (peak.line for peak in bounded))
    if lines := [p.line for p in peaks if (p.extras or {}).keys() & {"error", "covariates"}]:
        report.warn("column_not_used.of_peaks", lines)


def _warn_of_placeholders(floods: list[Peak], report: Report) -> None:
    flows = {peak.flows[0] for peak in floods}
    for nines in _PLACEHOLDERS:
        if nines in flows:
            peaks = [peak for peak in floods if peak.flows[0] == nines]
            years = [peak.year for peak in peaks if peak.year is not None]
            lines = [peak.line for peak in peaks]
            mark = f"{nines:.10g}"
            report.caution(
                "possible_missing_value", years, lines, nines, advice="advice", setting=mark
            )


def validated(document: Any, draft: Draft | None = None) -> StationFields:
    """A fault is placed by its line if there is a draft, and else by its path."""
    try:
        station = StationFields.model_validate(document, context=limits())
        station.record.require_past()
    except ValidationError as error:
        fault = faults_of(error.errors(), document)[0]
    except AnalysisError as error:
        fault = fault_of(error)
    else:
        return station
    line, field = None, fault.field
    if draft and (match := _ROW_FIELD.match(field)):
        index = int(match[2])
        spans = {"periods": draft.periods, "rating_errors": draft.rating_errors}.get(match[1])
        floods = draft.left_out if match[1] == "left_out" else draft.peaks
        line = spans[index][0] if spans else floods[index].line
        field = field[match.end() :]
    elif draft and draft.over_threshold and (match := _PEAK_FIELD.match(field)):
        line, field = draft.over_threshold.floods[int(match[1])].line, field[match.end() :]
    name = document.get("id") if isinstance(document, dict) else None
    where = ", ".join(filter(None, [name and f"station {quoted(name)}", field]))
    raise refusal(fault.code, fault.text + f" (In {where}.)" * bool(where), line)
