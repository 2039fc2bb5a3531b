"""The year of each row, from its year, its date, or both."""

from typing import NamedTuple

from riada.core.errors import AnalysisError
from riada.core.wording import say
from riada.formats.cells.coded import Coded, count_pairs, ranks, together
from riada.formats.cells.date_column import read_column
from riada.formats.cells.dates import (
    LATEST_YEAR,
    MONTHS,
    WaterYears,
    When,
    whole_number,
)
from riada.formats.cells.grid import Cell, plain
from riada.formats.cells.whens import Whens
from riada.formats.options import ReadOptions
from riada.formats.readings import Step
from riada.formats.report import Report
from riada.formats.tables.columns import Columns, Series


class Dating(NamedTuple):
    #: The column that the years come from; None if the table has none.
    column: int | None
    #: One for each row.
    whens: Whens
    #: What to tell a user whose years repeat.
    advice: str = ""
    has_short_years: bool = False
    #: Set where the rows are a series.
    step: Step | None = None


def date_rows(
    columns: Columns, series: Series, stations: Coded[Cell], options: ReadOptions, report: Report
) -> Dating:
    """A column of years is taken at its word, unless it only repeats the year of each date."""
    rows = columns.table.rows

    def read(column: int, to: Report) -> Whens:
        return read_column(rows, column, column == series.date, options, to)

    def repeats(whens: Whens, water_years: WaterYears) -> int:
        years, known = ranks(whens.each(water_years.of)), whens.known
        return int(known.sum()) - count_pairs(stations.codes[known], years[known])

    asked = columns.water_years(options)
    column = series.year if series.year is not None else series.date
    if column is None:
        return Dating(None, Whens.of(Coded.same(None, len(rows))))
    whens = read(column, report)
    if columns.layout and columns.layout.years_by_start and options.water_year_label == "end":
        whens = whens.map(lambda w: w._replace(kind="pair") if w.kind == "year" else w)
    if series.year is not None and columns.roles[series.year] == "year":
        repeated = repeats(whens, asked)
        by_date = options.water_year_start or options.peaks_option
        if repeated or by_date or columns.all("month"):
            try:
                dates = read(series.date, Report()) if series.date is not None else None
            except AnalysisError:
                if not columns.all("month"):
                    raise
                dates = None
            dated = _with_months(columns, whens, dates)
            if dated and (by_date or repeats(dated, asked) <= repeated):
                whens = dated
    advice = say("If the rows are of several stations, set {@station_column:NAME}. ")
    if whens.any(lambda when: when.month) and not repeats(whens, WaterYears(1)):
        advice = say(
            "These are water years; for the maxima of calendar years, set {@water_year_start:1}. "
        )
    elif columns.station is not None or series.station:
        advice = ""
    return Dating(column, whens, advice, whens.any(lambda when: when.short))


def _with_months(columns: Columns, years: Whens, dates: Whens | None) -> Whens | None:
    """None if the years are not those of the dates, and so are water years already."""
    days = dates.days if dates else Coded.same(None, len(years))

    def is_plain(year: When | None) -> bool:
        return year is not None and year.kind == "year" and 0 < year.year <= LATEST_YEAR

    def dated(year: When, date: When | None, month: int) -> When:
        return When("date", year.year, date.month if date else month) if is_plain(year) else year

    pairs = together(years.days, days).present()
    if any(is_plain(year) and date and date.year % 100 != year.year % 100 for year, date in pairs):
        return None
    return years.map(dated, days, columns.table.rows.column(columns.first("month")).map(month_of))


def month_of(cell: Cell) -> int:
    if (number := whole_number(cell)) and 1 <= number <= 12:
        return number
    return MONTHS.get(plain(cell).rstrip("."), 0)
