"""A table's rows as drafts of stations."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any, cast

import numpy as np

from riada.core.limits import within_limit
from riada.core.units import same_unit
from riada.core.wording import say
from riada.formats.agencies import usgs
from riada.formats.cells.coded import Coded, paired, selection
from riada.formats.cells.dates import DAY, LATEST_YEAR, When
from riada.formats.cells.grid import Cell, Row, check_table_size, is_missing, plain, text_of
from riada.formats.cells.missing import MissingMarks
from riada.formats.cells.numbers import written
from riada.formats.cells.quantities import statistic_in
from riada.formats.cells.units import unit_in, unit_of_heading
from riada.formats.draft import Draft, Peak, new_draft
from riada.formats.flags import flag_peaks
from riada.formats.layout import headed
from riada.formats.options import ReadOptions
from riada.formats.readings import Readings, Step
from riada.formats.report import Report, quoted, refusal
from riada.formats.series.rows import RowReader, SeriesRows
from riada.formats.tables.columns import Columns, Series
from riada.formats.tables.data_cells import is_data
from riada.formats.tables.entries import SPANS, Entries
from riada.formats.tables.errors import error_shares
from riada.formats.tables.exported_peaks import add_exported
from riada.formats.tables.facts import Facts
from riada.formats.tables.filters import preferred, wanted
from riada.formats.tables.hidden import refuse_unread_stations
from riada.formats.tables.marks import flags_of, row_types, stated_missing_marks, table_mark
from riada.formats.tables.meaning import check_titles, description, tell_kind
from riada.formats.tables.moments import flood_dates, row_moments, usual_step
from riada.formats.tables.populations import labels_of
from riada.formats.tables.quantities import in_one_unit, keep_flows
from riada.formats.tables.roles import role_of
from riada.formats.tables.routine import ABOUT_STATIONS, bare_flows, exact_peaks, routine_rows
from riada.formats.tables.sites import SITE_ROLES, describe, user_text
from riada.formats.tables.tidying import another_table, station_labels, tidy_rows
from riada.formats.tables.understood import mapped
from riada.formats.tables.water_years import water_years_by_station
from riada.formats.tables.years import Dating, date_rows
from riada.formats.writers.station_table import OF_WATER_YEAR, PEAK_TYPES
from riada.frequency.arrays import Array
from riada.records.flow_kind import FlowKind

_UNSPLIT = re.compile(r"\d{4}\S*[,; \t]+[<>]?\d[\d.,; \t]*")
_USGS_SITE = re.compile(r"\s*[A-Z]{2,5}\d* +(\d{8,15}) +(\S.*)")
_SUMMARY = re.compile(
    r"\b(?:total|sum|suma|mean|media|average|promedio|median|mediana|max|min|maxim[ou]m?|"
    r"minim[ou]m?|std|stdev|sd|desv\w*|skew\w*|count)\b"
)


def read_rows(
    columns: Columns, options: ReadOptions, report: Report, found: dict[str, Draft]
) -> None:
    """Into the drafts that were `found`, by their labels."""
    reading = _Reading(columns, options, report, found)
    for series in columns.series:
        reading.read(series)
    reading.finish()


def _listed_cautions(cell: Cell, known: Any, line: int) -> Any:
    """A station's first row has them as JSON, and the others have their codes."""
    if not (text := text_of(cell)).startswith("["):
        lost = "The export names this caution, but the row that held its text is gone."
        return known or [{"code": code, "message": lost} for code in text.split()]
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        message = "The cautions are not as they were exported. Clear the cell, or mend its JSON."
        raise refusal("invalid_value", message, line) from None


def _check_mention(units: str | None, options: ReadOptions) -> None:
    if units and options.units and not same_unit(units, options.units):
        message = say(
            "A line above the table mentions {units}. If the flows are in that, put it in their "
            "heading to convert them. If not, pass over that line with {@skip_lines:COUNT}.",
            units=units,
        )
        raise refusal("conflicting_fields", message, option="units")


def _check_reading(reader: RowReader | None, index: int, row: Row, when: When | None) -> None:
    if when is None:
        raise refusal("unreadable_date", "In a series, every row needs its date.", row.line)
    assert reader
    reader.check(index)


class _Reading:
    def __init__(
        self, columns: Columns, options: ReadOptions, report: Report, found: dict[str, Draft]
    ) -> None:
        self.found, self.facts = found, Facts(columns.layout, columns.table.above)
        self.facts.require_flows()
        self.columns, self.options, self.report = columns, options, report
        self.table = columns.table
        self.layout, self.water_years = columns.layout, columns.water_years(options)
        self.from_usgs = columns.from_usgs
        self.drafts: dict[str, Draft] = {}
        self.datings: dict[tuple[int | None, int | None], Dating] = {}
        self._unpacked: dict[int, Row] = {}
        check_titles(columns, options)
        tidy_rows(columns, options, report)
        labels, kept = station_labels(columns), selection(wanted(columns, options, report))
        self.table.rows = self.table.rows[kept]
        self.labels, self.described = keep_flows(columns, labels.take(kept), options, report)
        if options.prefer:
            dating = self._dated(columns.series[0], Report())
            keys = self._keys(dating, by_day=bool(options.peaks_option))
            keys = np.where(dating.whens.known, keys, -1 - np.arange(keys.size))
            kept = preferred(columns, keys, options, report)
            self.table.rows, self.labels = self.table.rows[kept], self.labels.take(kept)
        self.mark = options.decimal or table_mark(columns, report)
        marks = [*options.missing_values, *stated_missing_marks(self.table.above)]
        marks += filter(None, [self.facts["missing"], self.layout.missing if self.layout else ""])
        self.missing = MissingMarks(marks, self.mark)
        in_one_unit(columns, self.labels, self.missing, report)
        self.populations = labels_of(columns, options, report)

    @cached_property
    def entries(self) -> Entries:
        """Only annual maxima have types and errors."""
        columns, missing = self.columns, self.missing
        if self._has_series():
            return Entries(columns, self.mark, {}, {}, missing)
        types, errors = row_types(columns, self.report), error_shares(columns, self.report)
        return Entries(columns, self.mark, types, errors, missing)

    def _draft(self, label: str, series: Series, line: int) -> Draft:
        if label not in self.drafts:
            count = len(self.found) + 1
            within_limit(count, "max_batch_sites", f"A file of {count:,} stations or more", "file")
            self.drafts[label] = self.found.setdefault(label, new_draft(label))
        draft = self.drafts[label]
        draft.set_units(self.facts.units or unit_of_heading(self.columns.name(series.flow)), line)
        if self.columns.are_ours and draft.own_cautions is None:
            draft.own_cautions = []
        return draft

    def _dating(self, series: Series) -> Dating:
        """Its `whens` are to the second where the rows are a series."""
        key = (series.year, series.date)
        if key not in self.datings:
            dating = self.datings[key] = self._dated(series, self.report)
            dated = selection(dating.whens.known)
            keys, stations = self._keys(dating)[dated], self.labels.codes[dated]
            refuse_unread_stations(self.columns, self.table.rows[dated], stations, keys)
        return self.datings[key]

    def _dated(self, series: Series, report: Report) -> Dating:
        dating = date_rows(self.columns, series, self.labels, self.options, report)
        moments = row_moments(self.columns, series, dating, self.labels, self.options)
        is_series = self.layout and headed(self.table.names, self.layout.series_heading)
        step = moments and (usual_step(moments, self.labels) or (Step(DAY) if is_series else None))
        step = step or (Step() if self.table.headless else None)
        # Floods may happen to come about a month apart.
        listed = step and self.options.record_years and (step.months or step.seconds > DAY)
        return (
            dating._replace(whens=moments, step=step) if moments and step and not listed else dating
        )

    def _keys(self, dating: Dating, *, by_day: bool = False) -> Array:
        """A number for each row's station and time."""
        whens = dating.whens
        times = whens.seconds if dating.step or by_day else whens.each(self.water_years.of)
        return paired(self.labels.codes, times.clip(-(2**39), 2**39) + 2**39)

    def read(self, series: Series) -> None:
        """Routine rows are read a column at a time, and the others one by one."""
        dating, rows = self._dating(series), self.table.rows
        flags, dated = flags_of(self.columns, series.flow), dating.whens.known
        labels = Coded.same("", len(rows))
        if self.populations:
            labels = rows.column(self.columns.population).map(lambda c: self.populations.get(c, ""))
        routine = routine_rows(self.columns, self.labels, dated)
        reader = None
        if self._has_series():  # Blocks side by side share a station, and one may be a series.
            flows = rows.column(series.flow)
            cells = SeriesRows(rows.lines, dating.whens, flows, flags, labels)
            # Beside other stations, a blank is no row.
            used = dated & flows.filled if series.station else dated
            reader = RowReader(cells, used, self.missing)
            routine &= bool(dating.step)
            routine[np.flatnonzero(reader.faults)[:1]] = False
        drafts: dict[Cell, Draft] = {}
        if dating.step:
            for index, row, when, _ in self._entries(series, dating, ~routine, drafts):
                _check_reading(reader, index, row, when)
        else:
            self._read_floods(series, dating, routine, drafts, reader, flags, labels)
        if reader:
            self._add_readings(reader, drafts)

    def _has_series(self) -> bool:
        return any(dating.step for dating in self.datings.values())

    def _entries(
        self, series: Series, dating: Dating, chosen: Array, drafts: dict[Cell, Draft]
    ) -> Iterator[tuple[int, Row, When | None, Draft]]:
        """Those of the chosen rows that are entries. It starts their drafts, and describes them."""
        about, indices = self.columns.all(*ABOUT_STATIONS), np.flatnonzero(chosen)
        begun, second_heading = False, None
        for index, row, label, when in zip(
            map(int, indices),
            self._rows_at(indices),
            self.labels.take(indices),
            dating.whens.take(indices),
            strict=True,
        ):
            if not self._is_entry(index, row, series, dating, when):
                if begun and self._is_heading(row, series, dating):
                    second_heading = second_heading or row.line
                continue
            if second_heading:
                raise another_table(second_heading)
            begun = True
            if (draft := drafts.get(label)) is None:
                draft = drafts[label] = self._start(label, series, dating, row.line)
            for column in about:
                self._describe(draft, column, row, first=not index)
            yield index, row, when, draft

    def _rows_at(self, indices: Array) -> Iterable[Row]:
        """Each column of a wide table asks for the same rows, which are slow to unpack."""
        if len(self.columns.series) == 1:
            return self.table.rows[indices]
        if new := [index for index in indices.tolist() if index not in self._unpacked]:
            self._unpacked.update(zip(new, self.table.rows[np.array(new)], strict=True))
        return map(self._unpacked.__getitem__, indices.tolist())

    def _read_floods(
        self,
        series: Series,
        dating: Dating,
        routine: Array,
        drafts: dict[Cell, Draft],
        reader: RowReader | None,
        flags: Coded[str],
        labels: Coded[str],
    ) -> None:
        rows = self.table.rows
        check_table_size(
            len(rows), max(int(rows.sizes.sum()), len(rows) * len(self.columns.series))
        )
        days = flood_dates(self.columns, series, dating, self.labels, self.options)
        flows = bare_flows(self.columns, series.flow, dating.whens, self.missing)
        bare = routine & ~np.isnan(flows)
        if len(self.columns.series) > 1 and not self._unpacked:  # All at once is far quicker.
            self._unpacked = dict(enumerate(rows))
        peaks = exact_peaks(
            rows.lines[bare],
            dating.whens.take(bare),
            self.water_years,
            flows[bare],
            days.take(bare),
            labels.take(bare),
        )
        waiting, above, added = zip(self.labels.take(bare), peaks, strict=True), bare.cumsum(), 0
        flag_of: dict[int, str] = {}
        for index, row, when, draft in self._entries(series, dating, ~bare, drafts):
            for label, peak in islice(waiting, above[index] - added):  # In the order of the file.
                drafts[label].peaks.append(peak)
            added = above[index]
            if draft.readings is not None:
                _check_reading(reader, index, row, when)
                continue
            if flood := self._add(draft, row, series, dating, when, day := days[index]):
                flood.when, flood.population = day, labels[index] or None
            if self.layout and not self.from_usgs:
                flag_of[row.line] = flags[index]
        for label, peak in waiting:
            drafts[label].peaks.append(peak)
        self._warn_of_floods(series, drafts, flag_of)
        known = water_years_by_station(self.columns, series, dating, self.labels, self.options)
        for label, draft in drafts.items():
            draft.water_years = known.get(label)

    def _warn_of_floods(
        self, series: Series, drafts: dict[Cell, Draft], flag_of: dict[int, str]
    ) -> None:
        for label, draft in drafts.items():
            if draft.readings is None:
                if flag_of:
                    own = [flag_of.get(peak.line, "") for peak in draft.peaks]
                    flag_peaks(draft, own, Counter(own), annual=not self.options.peaks_option)
                tell_kind(self.columns, series, self.described.get(label, ""), self.options, draft)

    def _add_readings(self, reader: RowReader, drafts: dict[Cell, Draft]) -> None:
        """Several labels may be of one station, as 123 and 123.0 are."""
        readings = {id(own.readings): own.readings for own in drafts.values()}
        owners = self.labels.map(lambda label: id(drafts[label].readings) if label in drafts else 0)
        for owner, rows in owners.groups().items():
            if own := readings.get(owner):
                own.parts.append(reader.readings(rows))

    def _start(self, label: Cell, series: Series, dating: Dating, line: int) -> Draft:
        if self.columns.station is not None and label == "":
            raise refusal("missing_field", "This row names no station.", line)
        name = series.station or user_text(label) or self.facts.id
        draft = self._draft(name.removesuffix(".0") if self.from_usgs else name, series, line)
        draft.repeat_advice, draft.lists_floods = dating.advice, not dating.step
        if dating.step:
            said = description(self.columns, series, self.described.get(label, ""), by_title=True)
            statistic = statistic_in(self.facts.statistic or said)
            first_month = self.table.first_month or 10
            step = dating.step if any(dating.step[:2]) else None
            draft.readings = draft.readings or Readings(statistic, step, first_month)
        elif self.from_usgs and self.water_years.first_month == 10:
            draft.annual = not dating.has_short_years
        return draft

    def _describe(self, draft: Draft, column: int, row: Row, *, first: bool) -> None:
        role, cell = self.columns.roles[column], row.at(column)
        if role == "units":
            if cell not in ("", draft.units) and (cell != "NA" or self.columns.all("start")):
                draft.set_units((self.layout and unit_in(cell)) or user_text(cell), row.line)
        elif role in OF_WATER_YEAR:
            if cell != "":
                value = self.entries.whole(row, role) if role.endswith("start") else text_of(cell)
                draft.fields.setdefault("water_year", {}).setdefault(OF_WATER_YEAR[role], value)
        elif role == "downstream":
            if cell != "":
                draft.fields.setdefault(role, user_text(cell))
        elif role == "flow_kind":
            draft.flow_kind = draft.flow_kind or cast(FlowKind, text_of(cell)) or None
        elif role == "cautions":
            if cell != "" and self.columns.are_ours:
                draft.own_cautions = _listed_cautions(user_text(cell), draft.own_cautions, row.line)
        elif role != "name" or self.columns.station is not None or first:
            describe(draft, role, self.columns.name(column), cell, row.line, self.mark)

    def _is_total(self, index: int, row: Row) -> bool:
        last = 0 < index == len(self.labels) - 1 and self.labels[-2] != self.labels[-1]
        if total := last and bool(_SUMMARY.fullmatch(plain(self.labels[-1]))):
            self.report.leave_out(row.line, "it is a summary or a note")
        return total

    def _is_heading(self, row: Row, series: Series, dating: Dating) -> bool:
        cells = [row.at(column) for column in (series.flow, dating.column) if column is not None]
        return len(cells) == 2 and all(not is_missing(c) and not is_data(c) for c in cells)

    def _is_entry(
        self, index: int, row: Row, series: Series, dating: Dating, when: When | None
    ) -> bool:
        """Reports a row that is not, and refuses one that may be a damaged entry."""
        if (
            when
            or (self.entries.types and self.entries.type(row))
            or self.entries.is_period(row, when)
        ):
            return True
        flow, year = row.at(series.flow), row.at(dating.column)
        has_flow = bool(written(flow)) or any(
            written(row.at(column)) for column in self.columns.all("lower", "upper")
        )
        texts = " ".join(plain(c) for c in row.cells[:3] if isinstance(c, str) and not is_data(c))
        if dating.column is None:
            summary = self.columns.station is None and _SUMMARY.search(texts)
            if not summary and (has_flow or not re.search(r"[^\W\d]{3}", text_of(flow))):
                return True
            if re.match(r"\W*\d", text_of(flow)) and not summary:
                return True
            reason = "it is a summary or a note"
        elif is_missing(year):
            if has_flow and self.columns.all("start"):  # Our own layout may hold undated floods.
                return not self._is_total(index, row)
            if year == flow == "" and len(self.columns.series) > 1:
                return False
            reason = "it has a flow but no year" if has_flow else "it has no year and no flow"
        elif has_flow and re.search(r"\d", text_of(year)) and not _SUMMARY.search(texts):
            message = (
                f"{quoted(year)} is not a year or a date, such as 1946, 1946-47 or 1946-10-20."
            ) + say(" For another form, set {@date_format:FORMAT}.")
            raise refusal("unreadable_date", message, row.line)
        elif _UNSPLIT.fullmatch(text_of(year)[:80]):
            message = f"{quoted(year)} is not separated as the other rows are."
            raise refusal("ragged_row", message, row.line)
        elif series.station and (role := role_of(year)) in SITE_ROLES:
            draft = self._draft(series.station, series, row.line)
            describe(draft, role, text_of(year), flow, row.line, self.mark)
            return False
        else:
            reason = f"{quoted(year)} is not a year"
        self.report.leave_out(row.line, reason)
        return False

    def _add(
        self,
        draft: Draft,
        row: Row,
        series: Series,
        dating: Dating,
        when: When | None,
        day: When | None,
    ) -> Peak | None:
        """Gives the row's flood, if it has one that is used."""
        if self.entries.types.get(self.entries.cell(row, "type")) in PEAK_TYPES:
            return add_exported(self.entries, draft, row, day)
        count = len(draft.peaks)
        self._add_entry(draft, row, series, dating, when)
        if len(draft.peaks) > count:
            return draft.peaks[-1]
        flow = row.at(series.flow)
        if when and day and day.day and (is_missing(flow) or flow in self.entries.missing):
            draft.unsized.append((row.line, self.water_years.of(when)))
        return None

    def _add_entry(
        self, draft: Draft, row: Row, series: Series, dating: Dating, when: When | None
    ) -> None:
        entries, flow = self.entries, row.at(series.flow)
        if entries.qualified:
            entries.check_flags(row)
        span = bool(when and when.kind == "span")
        blank = span and is_missing(flow) and is_missing(entries.cell(row, "threshold"))
        if blank and entries.types.get(entries.cell(row, "type")) != "rating_error":
            return draft.report.leave_out(row.line, "there is no flow")
        if entries.is_period(row, when):
            entries.add_period(draft, row, flow, when)
            # A period may also stand in spare columns beside a year's flow.
            if span or not when or entries.type(row) in SPANS:
                return None
        cell = row.at(dating.column)
        if (not when and not is_missing(cell)) or (
            when and when.year > LATEST_YEAR and not self.columns.all("start")
        ):
            message = f"{quoted(cell)} is not a year or a date. Write dates such as 1946-10-20."
            raise refusal("unreadable_date", message, row.line)
        return entries.add_peak(draft, row, flow, self.water_years.of(when) if when else None)

    def finish(self) -> None:
        if lines := self.entries.unused:
            self.report.warn("limits_not_used", set(lines))
        if lines := self.entries.errors_of_bounds:
            self.report.warn("limits_not_used.errors", set(lines))
        above = self.table.above
        mentioned = {units for text in above[:500] if (units := unit_in(text))}
        units = usgs.UNITS if self.from_usgs else mentioned.pop() if len(mentioned) == 1 else None
        sites = {m[1]: m[2].strip() for text in above if (m := _USGS_SITE.match(text))}
        units = (self.layout and self.layout.units) or units
        coded = bool(self.columns.all("usgs_codes"))
        is_series = self._has_series()
        dated = np.any([dating.whens.known for dating in self.datings.values()], axis=0)
        self.report.mapped.append(mapped(self.columns, self.options, dated))
        for label, draft in self.drafts.items():
            if not (draft.units or self.layout or self.from_usgs):
                _check_mention(units, self.options)
            draft.units = draft.units or units
            draft.marks_history = coded
            self.facts.describe(draft, self.table, self.options)
            if draft.over_threshold and not draft.over_threshold.years:
                message = (
                    f"Station {quoted(label)} has lost its row of type peaks, which holds the "
                    "threshold and the years of record. Export it again."
                )
                raise refusal("missing_field", message)
            if name := sites.get(label.zfill(8)):
                draft.fields.setdefault("name", name[:200])
        if self.from_usgs and not is_series and not coded:
            self.report.caution("codes_missing")
        if self.from_usgs and (short := [i for i in self.drafts if i.isdigit() and len(i) == 7]):
            self.report.warn("leading_zeros_lost", station=short[0])
