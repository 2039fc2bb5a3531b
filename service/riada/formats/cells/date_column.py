"""Each date in the light of the rest of its column."""

import re

import numpy as np
import polars as pl

from riada.core.wording import say
from riada.formats.cells.dates import (
    LATEST_YEAR,
    WaterYears,
    When,
    are_bare_months,
    bare_month,
    whole_number,
)
from riada.formats.cells.grid import Cell, is_missing, plain, text_of
from riada.formats.cells.rows import Column, Rows
from riada.formats.cells.whens import Whens, whens_of
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal

_DAY_AND_FRACTION = re.compile(r"\d{4,5}[.,]\d+", re.ASCII)
_CENTURY = np.timedelta64(36_525, "D")
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30")


def read_column(
    rows: Rows,
    column: int,
    of_dates: bool,
    options: ReadOptions,
    report: Report,
    *,
    exact: bool = False,
) -> Whens:
    """With `exact`, more than the water year of a date matters, whatever the options."""
    cells = rows.column(column)
    if options.date_format and of_dates:
        return _formatted(cells, rows, options.date_format)
    if are_bare_months([*cells.take(slice(300))]):
        found = Whens.of(cells.map(lambda cell: bare_month(plain(cell))))
    else:
        found = whens_of(cells)
        found = _from_day_numbers(cells, found, report) if of_dates else found
    if of_dates and found.any(lambda when: when.year < 0):  # -99 is no year of a flood.
        found = found.map(lambda when: None if is_missing(str(when.year)) else when)
    found = _pairs_or_months(found)
    if found.any(lambda when: when.kind == "either"):
        order = options.date_order or _date_order(
            rows, column, found, options, exact or options.needs_days
        )
        found = found.ordered(order)
    if found.any(lambda when: when.short):
        short = [when.year for when in found.days.present() if when and when.short]
        report.warn("century_assumed", first=min(short), last=max(short))
    return found


def _formatted(cells: Column, rows: Rows, form: str) -> Whens:
    """A spreadsheet's own dates need no format."""
    texts = pl.Series([*map(text_of, cells)]) if cells.texts.has_nulls() else cells.texts
    whole = re.sub("%:?z", "", form)  # Times are taken as they are written.
    texts = texts.str.replace(r"(?:Z|[-+][0-9]{2}:?[0-9]{2})$", "") if whole != form else texts
    if not re.search("%-?[dejFDs]", form):
        texts, whole = texts + " 01", f"{whole} %d"
    if re.search("%-?[HI]", form) and "%M" not in form:
        texts, whole = texts + " 00", f"{whole} %M"
    try:
        moments = texts.str.to_datetime(whole, time_unit="ms", strict=False).to_numpy(writable=True)
    except pl.exceptions.PolarsError:
        moments = np.full(len(cells), np.datetime64("NaT", "ms"))
    if (typed := cells.typed("moment")) is not None:
        moments = np.where(np.isnat(typed), moments, typed)
    # Its two-digit years run to 2068, and %Y takes a year that has lost a digit.
    moments[(moments > np.datetime64("now") + 366 * 86_400) & ("%y" in form)] -= _CENTURY
    moments[moments < np.datetime64("1000")] = np.datetime64("NaT")
    if len(rows) and np.isnat(moments).mean() > 0.5:
        row = int(np.isnat(moments).argmax())
        message = f"{quoted(cells[row])} is not a date of the form {quoted(form)}."
        raise refusal("unreadable_date", message, int(rows.lines[row]), "date_format")
    return Whens.at(moments)


def _day_number(cell: Cell) -> float:
    if match := _DAY_AND_FRACTION.fullmatch(plain(cell)):
        return float(match[0].replace(",", "."))
    return np.nan if (whole := whole_number(cell)) is None else whole


def _from_day_numbers(cells: Column, found: Whens, report: Report) -> Whens:
    """A spreadsheet's dates that lost their format. A fraction is the time of day."""
    rows = np.flatnonzero(found.each(lambda when: (when.kind == "") | (when.kind == "year")))
    numbers = cells.take(rows).array(_day_number, float)
    rows, numbers = rows[~np.isnan(numbers)], numbers[~np.isnan(numbers)]
    if not numbers.size or not LATEST_YEAR < numbers.min() <= numbers.max() < 80_000:
        return found
    report.warn("dates_assumed")
    minutes = np.round(numbers * 1440).astype("timedelta64[m]")
    return found.replaced(rows, Whens.at(_SPREADSHEET_EPOCH + minutes))


def _pairs_or_months(found: Whens) -> Whens:
    """2001-02 is a water year among others like it, and February among dates."""
    if not found.any(lambda when: when.kind == "pair"):
        return found
    kinds = found.days.map(lambda when: when and when.kind).counts()
    among_dates = kinds["date"] + kinds["either"] > kinds["pair"]

    def settled(when: When) -> When:
        month = (when.year + 1) % 100
        if among_dates and when.kind == "pair" and month <= 12:
            return When("date", when.year, month)
        # A spreadsheet turns 2001-02 into the first of February.
        if not among_dates and when.kind == "date" and when.month == month and when.day <= 1:
            return When("pair", when.year, last=when.year + 1)
        return when

    return found.map(settled)


def _date_order(rows: Rows, column: int, found: Whens, options: ReadOptions, exact: bool) -> str:
    proofs = (found.each(lambda when: when.month > 12), found.each(lambda when: when.day > 12))
    either = found.each(lambda when: when.kind == "either")
    day_first, month_first = (next(iter(rows.lines[own & either]), None) for own in proofs)
    if day_first and month_first:
        message = (
            f"The date on line {day_first} has its day first, but that on line {month_first} its "
            "month. Write all dates one way, such as 1961-10-03."
        )
        raise refusal("mixed_date_orders", message)
    if day_first or month_first:
        return "dmy" if day_first else "mdy"
    doubtful = {w: row for w, row in found.days.firsts().items() if w and w.kind == "either"}
    firsts, seconds = ({when[part] for when in doubtful} for part in (2, 3))
    if sorted([len(firsts), len(seconds)]) == [1, 12] and either.sum() > 12:
        return "dmy" if len(firsts) == 1 else "mdy"  # The same day of every month.
    water_years = WaterYears.asked(options)
    for when, index in doubtful.items():
        other_year = water_years.of(when) != water_years.of(when._replace(month=when.day))
        if other_year or (exact and when.month != when.day):
            part, row = "water year" if other_year else "month", rows[index]
            message = say(
                "The {part} of {date} depends on whether the day or the month comes first. Set "
                "{@date_order:dmy} or {@date_order:mdy}.",
                part=part,
                date=quoted(row.at(column)),
            )
            raise refusal("ambiguous_date", message, row.line, "date_order")
    return "dmy"
