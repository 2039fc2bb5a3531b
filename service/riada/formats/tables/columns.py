"""Which columns hold the flows, the years and the stations."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby

from riada.analyses.schema import listed, within_limit
from riada.formats.cells.dates import looks_like_years, when_of
from riada.formats.cells.grid import MOST_CELLS, is_missing, text_of, words
from riada.formats.cells.numbers import written
from riada.formats.cells.units import unit_in, unit_named, without_unit
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.heading import Table
from riada.formats.tables.roles import FLOWS, WHEN, YEARS, role_of

_NOT_PEAKS = re.compile(
    r"\b(?:mean|average|avg|medi[oa]s?|promedio|min|minim\w*|low|daily|diari[oa]s?)\b"
)


@dataclass
class Series:
    """A column of flows with the columns that date it."""

    flow: int | None
    year: int | None
    date: int | None
    #: Set where each column of flows is a station.
    station: str | None = None


@dataclass
class Columns:
    table: Table
    roles: list[str]
    series: list[Series] = field(default_factory=list)
    station: int | None = None
    by_role: dict[str, list[int]] = field(default_factory=dict)

    def index(self) -> None:
        found = defaultdict(list)
        for column, role in enumerate(self.roles):
            found[role].append(column)
        self.by_role = dict(found)

    def all(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.by_role.get(role, ())]

    def first(self, role: str) -> int | None:
        return self.by_role[role][0] if role in self.by_role else None

    def name(self, column: int | None) -> str:
        names = self.table.names
        return names[column] if column is not None and column < len(names) else ""

    def called(self, columns: list[int]) -> str:
        return listed(
            [quoted(self.name(c)) if self.name(c) else f"column {c + 1}" for c in columns]
        )

    def holds_flows(self, column: int) -> bool:
        cells = self.table.sample(column)
        return bool(cells) and sum(bool(written(cell)) for cell in cells) >= len(cells) / 2


def choose_columns(table: Table, options: ReadOptions, report: Report) -> Columns:
    width = max(len(table.names), max((len(row.cells) for row in table.rows), default=0))
    if width * len(table.rows) > 2 * MOST_CELLS:
        raise refusal("limit_exceeded", f"A table may have {MOST_CELLS:,} cells. Split it.")
    within_limit(width - 1, "max_batch_sites", f"A table of {width:,} columns", "file")
    roles = ["flow" if unit_named(name) else role_of(name) for name in table.names]
    columns = Columns(table, roles)
    columns.roles += [""] * (width - len(columns.roles))
    _apply_options(columns, options)
    _find_years(columns, options)
    columns.station = _station_column(columns)
    flows = _flow_columns(columns, options, report)
    columns.series = _series(columns, flows, options)
    if flows and not options.flow_column and columns.series[0].station is None:
        _check_rivals(columns, flows)
        _check_second_heading(columns, flows[0])
    if len(columns.series) > 1:  # It could be of any of them.
        columns.roles = ["other" if role == "error" else role for role in columns.roles]
        columns.index()
    _warn_of_other_columns(columns, flows, options, report)
    if columns.series[0].station is None:
        _warn_of_unread_areas(columns, flows, report)
    return columns


def _apply_options(columns: Columns, options: ReadOptions) -> None:
    for option, role, rivals in (
        ("flow_column", "chosen_flow", ()),
        ("year_column", "year", WHEN),
        ("station_column", "station", ("station",)),
    ):
        if (wanted := getattr(options, option)) is None:
            continue
        everything = list(range(len(columns.roles)))
        named = [c for c in everything if columns.name(c) == wanted] or [
            c for c in everything if words(wanted) and words(wanted) in _spellings(columns.name(c))
        ]
        if not named and wanted.isdecimal() and 1 <= int(wanted) <= len(everything):
            named = [int(wanted) - 1]
        if len(named) != 1:
            message = (
                f"{len(named) or 'No'} columns are called {quoted(wanted)}. Give a column's "
                f"number, from 1, or its name: {columns.called(everything)}."
            )
            raise refusal("unknown_column", message, option=option)
        was = columns.roles[named[0]]
        columns.roles = ["other" if old in rivals else old for old in columns.roles]
        columns.roles[named[0]] = was if was in rivals else role
    columns.index()


def _spellings(name: str) -> tuple[str, str]:
    return words(name), words(without_unit(name))


def _find_years(columns: Columns, options: ReadOptions) -> None:
    """By their content, where no heading names them."""
    table, roles = columns.table, columns.roles
    for column in columns.all(*WHEN):
        cells = table.sample(column)
        dates = sum(bool(when_of(cell)) for cell in cells)
        # "Time" may be the hour, and "Date" a day and month beside a column of years.
        spare = roles[column] == "time" or (roles[column] == "date" and columns.all(*YEARS))
        if not cells or (spare and dates < len(cells) / 2 and not options.year_column):
            roles[column] = "other"
    if not any(role in WHEN for role in roles) and len(roles) > 1:
        unnamed = [c for c, role in enumerate(roles[:50]) if role in ("", "other", "label", *FLOWS)]
        for column in [c for c in unnamed if looks_like_years(table.sample(c))]:
            dated = any((w := when_of(c)) and w.kind != "year" for c in table.sample(column))
            if not table.names or not any(role in WHEN for role in roles):
                roles[column] = "date" if dated else "year"
        if roles == ["", ""] and _scattered_years(table):
            roles[0] = "year"
    columns.index()


def _scattered_years(table: Table) -> bool:
    years = [when.year if (when := when_of(cell)) else 0 for cell in table.sample(0)]
    return bool(years) and years == sorted(years) and years[0] >= 1000 and years[-1] <= 2200


def _station_column(columns: Columns) -> int | None:
    """`id` may count rows and `name` may name floods, so those must group the rows."""
    rows = columns.table.rows
    named = [c for c in columns.all("station") if any(row.at(c) != "" for row in rows)]
    if named:
        return named[0]
    when = next(iter(columns.all(*WHEN)), None)
    data = [row for row in rows if when is None or when_of(row.at(when))]
    repeats = when is None or len({row.at(when) for row in data}) < len(data)
    unnamed = [] if columns.table.names else [c for c in columns.all("")[:1] if c == 0 and when]
    for column in columns.all("label", "name") + unnamed:
        labels = [text_of(row.at(column)) for row in data]
        count = len(set(labels))
        in_blocks = count == len(list(groupby(labels)))
        groups = count == 1 or ((repeats or in_blocks) and count <= len(data) / 2)
        if groups and not any(map(is_missing, set(labels))):
            columns.roles[column] = columns.roles[column] or "label"
            columns.index()
            return column
    return None


def _flow_columns(columns: Columns, options: ReadOptions, report: Report) -> list[int]:
    if chosen := columns.all("chosen_flow"):
        return chosen
    if options.layout == "wide":
        return [
            column
            for column in sorted(columns.all("", "other", "monthly", *FLOWS))
            if columns.holds_flows(column) and not _counts_rows(columns, column)
        ]
    for role in FLOWS:
        named = columns.all(role)
        if filled := [column for column in named if columns.holds_flows(column)]:
            return filled
    if named := columns.all(*FLOWS)[:1]:
        return named
    if columns.all("lower", "upper", "threshold"):
        return []
    unknown = [
        c for c in columns.all("") if columns.holds_flows(c) and not _counts_rows(columns, c)
    ]
    flows = [column for column in unknown if unit_in(columns.name(column))] or unknown
    if (
        not flows
        or columns.all("monthly")[2:]
        or (len(flows) == 1 and _is_years(columns, flows[0]))
    ):
        everything = columns.called(list(range(len(columns.roles))))
        message = (
            f"No column is known to hold annual peak flows; there are {everything}. Name it "
            "'flow', or set flow_column=NAME."
        )
        raise refusal("no_flows", message, option="flow_column")
    if len(flows) == 1 and (name := columns.name(flows[0])) and not unit_in(name):
        report.warn("column_assumed", f"The column {quoted(name)} was taken to hold the flows.")
    return flows


def _check_rivals(columns: Columns, flows: list[int]) -> None:
    """Means or daily flows must not win over peaks because their heading is better known."""
    if not _NOT_PEAKS.search(words(columns.name(flows[0]))):
        return
    with_units = [column for column in columns.all("other") if unit_in(columns.name(column))]
    rivals = [
        column
        for column in sorted(columns.all("", *FLOWS) + with_units)
        if column not in flows and columns.holds_flows(column) and not _counts_rows(columns, column)
    ]
    if rivals:
        message = (
            f"{columns.called(flows[:1])} does not seem to hold peaks, and "
            f"{columns.called(rivals)} might. Set flow_column=NAME (or its number, from 1)."
        )
        raise refusal("ambiguous_columns", message, option="flow_column")


def _check_second_heading(columns: Columns, flow: int) -> None:
    """One heading may span two columns, which the row below it tells apart."""
    beside = flow + 1
    if beside not in columns.all("") or columns.name(beside) or not columns.holds_flows(beside):
        return
    for row in columns.table.rows[:2]:
        first, second = row.at(flow), row.at(beside)
        if not any(is_missing(cell) or written(cell) for cell in (first, second)):
            message = (
                f"{columns.called([flow])} stands over both {quoted(first)} and {quoted(second)}. "
                f"Set flow_column={flow + 1} or flow_column={beside + 1}."
            )
            raise refusal("ambiguous_columns", message, row.line, "flow_column")


def _counts_rows(columns: Columns, column: int) -> bool:
    cells = [text_of(cell) for cell in columns.table.sample(column)]
    counts = ([str(n) for n in range(first, first + len(cells))] for first in (0, 1))
    return len(columns.roles) > 1 and len(cells) > 2 and cells in counts


def _is_years(columns: Columns, column: int) -> bool:
    return not columns.all(*WHEN) and looks_like_years(columns.table.sample(column))


def _series(columns: Columns, flows: list[int], options: ReadOptions) -> list[Series]:
    years = columns.all("water_year") or columns.all("year")
    dates = columns.all("date") or columns.all("time")
    when = years or dates
    in_blocks = 1 < len(flows) == len(when) and all(
        (when[n] < flows[n] < when[n + 1]) for n in range(len(flows) - 1)
    )
    if in_blocks:  # Year, flow, year, flow, as printed.
        series = [
            Series(flow, column, None) if years else Series(flow, None, column)
            for flow, column in zip(flows, when, strict=True)
        ]
        if len({columns.name(flow) for flow in flows}) == 1 and not options.layout:
            return series
    else:
        if len(years) > 1 and len(flows) == 1:  # A chosen block of several.
            years = [column for column in years if column < flows[0]][-1:] or years
        year, date = next(iter(years), None), next(iter(dates), None)
        series = [Series(flow, year, date) for flow in flows] or [Series(None, year, date)]
    if len(flows) > 1 or options.layout:
        _name_stations(columns, series, flows, options)
    return series


def _name_stations(
    columns: Columns, series: list[Series], flows: list[int], options: ReadOptions
) -> None:
    names = [without_unit(columns.name(flow)).strip() for flow in flows]
    evident = (
        all(names)
        and len(set(names)) == len(names)
        and not any(columns.roles[flow] for flow in flows)
        and not any(_NOT_PEAKS.fullmatch(words(name)) for name in names)
        and columns.all(*WHEN)
    )
    if columns.station is not None or not flows or not (evident or options.layout):
        wide = ", or layout=wide if each is a station" if columns.station is None else ""
        which = f"{columns.called(flows)} could each hold the flows" if flows else "No flows"
        message = f"{which}. Set flow_column=NAME (or its number, from 1){wide}."
        raise refusal("ambiguous_columns", message, option="flow_column")
    repeated = len(set(names)) < len(names)
    for one, name, flow in zip(series, names, flows, strict=True):
        one.station = f"{name or 'column'} {flow + 1}" if repeated or not name else name


def _warn_of_other_columns(
    columns: Columns, flows: list[int], options: ReadOptions, report: Report
) -> None:
    wide = columns.series[0].station is not None
    if wide and not options.layout:
        message = (
            f"Each of {columns.called(flows)} was read as a station. If only one holds flows, set "
            "flow_column=NAME."
        )
        report.warn("columns_as_stations", message)
    used = {*flows, columns.station}
    roles = ("", *FLOWS, *(("other", "monthly", "label", "name", "flag") if wide else ()))
    unused = [
        column
        for column in sorted(columns.all(*roles))
        if column not in used
        and (columns.holds_flows(column) or (wide and columns.name(column)))
        and not _counts_rows(columns, column)
    ]
    if unused and not options.flow_column:
        advice = "" if wide else " If each column is a station, set layout=wide."
        instead = f" The flows come from {columns.called(flows)}." if flows else ""
        report.warn("column_not_used", f"Not used: {columns.called(unused)}.{instead}{advice}")
    if not wide and flows and _NOT_PEAKS.search(words(columns.name(flows[0]))):
        message = (
            f"The heading {columns.called(flows[:1])} suggests that these are not instantaneous "
            "peaks. Design floods made from them would be too low."
        )
        report.warn("possibly_not_peaks", message)


def _warn_of_unread_areas(columns: Columns, flows: list[int], report: Report) -> None:
    areas = [
        column
        for column in columns.all("other")
        if column not in flows
        and "area" in words(columns.name(column)).split()
        and columns.holds_flows(column)
    ]
    if areas:
        message = (
            f"Not used: {columns.called(areas)}. A basin's area is read from a heading that gives "
            "km2 or mi2, such as area_km2."
        )
        report.warn("column_not_used", message)
