"""The day and time of each row, and whether they make the table a series."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from riada.formats.cells.coded import (
    Coded,
    count_pairs,
    last_where,
    selection,
    together,
)
from riada.formats.cells.date_column import read_column
from riada.formats.cells.dates import (
    WaterYears,
    When,
    time_of_day,
    whole_number,
)
from riada.formats.cells.grid import Cell
from riada.formats.cells.whens import NEVER, Whens, times_of_day, whens_of
from riada.formats.options import ReadOptions
from riada.formats.readings import Step
from riada.formats.report import Report
from riada.formats.series.step import step_of
from riada.formats.tables.columns import Columns, Series
from riada.formats.tables.roles import YEARS
from riada.formats.tables.years import Dating, month_of


def fill_down(columns: Columns) -> None:
    """A year may be written only beside its first month, and a date beside its first hour."""
    table = columns.table
    if not columns.all("month", "day", "hour") and _clock_column(columns) is None:
        return
    for column in columns.all(*YEARS, "date", "month"):
        rows, filled = table.rows, table.rows.filled(column)
        blank = filled.sum() < 0.3 * (rows.sizes > column).sum()
        finer = columns.roles[column] != "month" or columns.all("day")
        twice = columns.roles[column] == "date" and columns.all(*YEARS)
        if blank and finer and not twice and filled[(rows.sizes > column).argmax()]:
            table.rows = rows.with_cells(
                column, ~filled, rows.column(column).take(last_where(filled))
            )


def row_moments(
    columns: Columns, series: Series, dating: Dating, stations: Coded[Cell], options: ReadOptions
) -> Whens | None:
    """None if the rows cannot be less than a year apart."""
    rows, whens = columns.table.rows, dating.whens
    if dating.column is None:
        return None
    if series.year is not None and not whens.any(lambda when: when.day):
        years, known = whens.years, whens.known
        if known.sum() < 1.5 * count_pairs(stations.codes[known], years.codes[known]):
            return None
        if series.date is not None and not columns.all("day"):
            whens = read_column(rows, series.date, True, options, Report())
        else:
            labels = read_column(rows, series.year, False, options, Report())
            whens = _from_parts(columns, series, labels, stations, options)
    elif (day := columns.first("day")) is not None and not whens.any(lambda when: when.day > 1):
        whens = whens.map(_on_day, rows.column(day).map(whole_number))
    return _with_times(columns, whens)


def flood_dates(
    columns: Columns, series: Series, dating: Dating, stations: Coded[Cell], options: ReadOptions
) -> Whens:
    """As much as is known of each row's date, also where a column of years gives its year."""
    rows, dates = columns.table.rows, columns.first("peak_date")
    if dates is None and not options.needs_days:
        return Whens.of(Coded.same(None, len(rows)))
    dates = series.date if dates is None else dates
    # Beside a column of months, "date" may be the day of the month.
    if (
        dates is not None
        and dates != dating.column
        and (not columns.all("month") or whens_of(rows.column(dates)).any(lambda when: when.day))
    ):
        return read_column(rows, dates, True, options, Report(), exact=True)
    if series.year is None or not columns.all("month", "day"):
        return dating.whens
    if columns.all("month"):
        return _from_parts(columns, series, dating.whens, stations, options)
    # A day with no month counts from the start of the year only if some are past a month's end.
    days = (whole_number(cell) or 0 for cell in rows.column(columns.first("day")).present())
    by_day = max(days, default=0) > 31
    return _from_parts(columns, series, dating.whens, stations, options) if by_day else dating.whens


def _on_day(month: When, day: int | None) -> When:
    return month._replace(day=day) if day and day > 0 else month


def _from_parts(
    columns: Columns,
    series: Series,
    years: Whens,
    stations: Coded[Cell],
    options: ReadOptions,
) -> Whens:
    month, day, rows = columns.first("month"), columns.first("day"), columns.table.rows
    if month is None and day is None:
        return years
    by_water_year = series.year is not None and columns.roles[series.year] == "water_year"
    # The option regroups the rows, and says where the file's own years start only if they do not.
    asked = options.water_year_start or 10
    asked = columns.table.headless.first_month if columns.table.headless else asked
    label = (not columns.table.headless and options.water_year_label) or "end"
    own = WaterYears(10 if asked == 1 else asked, label)
    months = rows.column(month).map(month_of)
    if month is not None and (first := _first_month(months, years, stations)) > 1:
        own, by_water_year = WaterYears(first, own.label), True
        columns.table.first_month = first

    def moment(year: When, number: int, day: int | None) -> When | None:
        if month is None:
            return None if by_water_year else _day_of_year(year.year, day)
        if year.kind == "date":
            return _on_day(year, day)
        if not number:
            return None
        calendar = year.year
        if by_water_year or year.kind == "pair":
            calendar += own.of(year) - own.of(When("date", calendar, number))
        return _on_day(When("date", calendar, number), day)

    return years.map(moment, months, rows.column(day).map(whole_number))


def _first_month(months: Coded[int], years: Whens, stations: Coded[Cell]) -> int:
    """Months that run from October to September under one year show it to be a water year."""
    orders: defaultdict[object, dict[int, None]] = defaultdict(dict)
    for station, year, month in together(stations, years.years, months).firsts():
        if year and month:
            orders[station, year][month] = None
    whole = [[*own] for own in orders.values() if len(own) == 12]
    firsts = {own[0] if all(b == a % 12 + 1 for a, b in pairwise(own)) else 1 for own in whole}
    return firsts.pop() if len(firsts) == 1 else 1


def _day_of_year(year: int, number: int | None) -> When | None:
    if not number or not 0 < number <= 366 or not 0 < year < 9999:
        return None
    day = date(year, 1, 1) + timedelta(number - 1)
    return (
        When("date", year, day.month, day.day) if day.year == year else When("date", year, 12, 32)
    )


def _clock_column(columns: Columns) -> int | None:
    spare = columns.all("hour", "other", "")[:50]
    rows = [*columns.table.rows[:20]] if spare else []
    firsts = ((c, row.at(c)) for c in spare for row in rows if ":" in str(row.at(c)))
    return next((column for column, cell in firsts if time_of_day(cell)), None)


def _with_times(columns: Columns, whens: Whens) -> Whens:
    """From a column such as 14:30, or from columns of hours and minutes."""
    if whens.times[:1000].any():
        return whens
    table = columns.table
    hour, minute = columns.first("hour"), columns.first("minute")
    if (clock := _clock_column(columns)) is None and hour is None:
        return whens

    if clock is not None:
        return whens.timed(times_of_day(table.rows.column(clock)))

    def second(parts: tuple[int | None, ...]) -> int:
        hours, minutes = (part or 0 for part in parts)
        hours, minutes = divmod(hours, 100) if hours > 24 else (hours, minutes)
        return min(max(hours * 3600 + minutes * 60, 0), 86_399)

    parts = (table.rows.column(column).map(whole_number) for column in (hour, minute))
    return whens.timed(together(*parts).array(second, np.int32))


def usual_step(moments: Whens, stations: Coded[Cell]) -> Step | None:
    """That of most rows; None if most are not of a series."""
    seconds = moments.seconds
    dated = selection(seconds != NEVER)
    seconds = seconds[dated]
    steps: Counter[Step | None] = Counter()
    for rows in stations.take(dated).groups().values():
        own = seconds[rows]
        steps[step_of(own)] += own.size
    if steps.pop(None, 0) >= steps.total():
        return None
    return steps.most_common(1)[0][0]
