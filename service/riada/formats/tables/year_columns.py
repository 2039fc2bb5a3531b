"""The columns that date a table's rows, where its headings do not say."""

from riada.formats.cells.dates import are_bare_months, looks_like_years, when_of, whole_number
from riada.formats.cells.grid import Cell
from riada.formats.options import ReadOptions
from riada.formats.tables.columns import Columns
from riada.formats.tables.heading import Table
from riada.formats.tables.roles import FLOWS, WHEN, YEARS

_ORDERS = (
    ("year", "month", "day"),
    ("day", "month", "year"),
    ("month", "day", "year"),
    ("year", "month"),
    ("month", "year"),
)
# The least and the most of each part, and the fewest values that show it to be that part.
_PARTS = {"year": (1700, 2200, 1), "month": (1, 12, 6), "day": (1, 31, 20)}
_SAMPLE_ROWS = 400
_MOST_COLUMNS = 8


def find_years(columns: Columns, options: ReadOptions) -> None:
    """By their content, where no heading names them."""
    table, roles = columns.table, columns.roles
    named = options.first_given("year_column", "date_column", "water_year_column")
    if options.date_format:
        likeliest = next(iter(columns.all(*YEARS, "")), 0)
        if not columns.all("date", "time") and roles[likeliest] != "ignored":
            roles[likeliest] = "date"
        columns.index()
        return
    for column in columns.all(*WHEN):
        cells = table.sample(column)
        readable = len(cells) if are_bare_months(cells) else sum(map(_may_be_a_date, cells))
        # "Time" may be the hour, and "Date" a day and month beside a column of years.
        spare = roles[column] == "time" or (roles[column] == "date" and columns.all(*YEARS))
        if not cells or (spare and readable < len(cells) / 2 and not named):
            roles[column] = "other"
    dates = [c for c in columns.all("date") if roles[c] == "date"]
    if dates[1:]:  # Others may say when the station opened, or when the row was revised.
        varied = max(dates, key=lambda c: len(set(table.sample(c))) > 1)
        for column in dates[: dates.index(varied)]:
            roles[column] = "other"
    if not {"month", "date", "time"} & set(roles):
        for column, part in _date_parts(table, roles).items():
            roles[column] = part
    if not any(role in WHEN for role in roles) and len(roles) > 1:
        unnamed = [c for c, role in enumerate(roles[:50]) if role in ("", "other", "label", *FLOWS)]
        unnamed += [c for c, role in enumerate(roles[:50]) if role in ("month", "day")]
        for column in unnamed:
            cells = table.sample(column)
            if not ((packed := are_bare_months(cells)) or looks_like_years(cells)):
                continue
            dated = packed or any((w := when_of(c)) and w.kind != "year" for c in cells)
            if not table.names or not any(role in WHEN for role in roles):
                roles[column] = "date" if dated else "year"
        if roles == ["", ""] and _scattered_years(table):
            roles[0] = "year"
    columns.index()


def _may_be_a_date(cell: Cell) -> bool:
    """A small number is a day of the month or of the year."""
    return bool((when := when_of(cell)) and (when.kind != "year" or when.year > 366))


def _scattered_years(table: Table) -> bool:
    years = [when.year if (when := when_of(cell)) else 0 for cell in table.sample(0)]
    return bool(years) and years == sorted(years) and years[0] >= 1000 and years[-1] <= 2200


def _date_parts(table: Table, roles: list[str]) -> dict[int, str]:
    """The roles of a year, a month and a day in columns of their own.

    Only a series has them: its years come many times.
    """
    rows = table.rows[:_SAMPLE_ROWS]
    if len(rows) < 12 or len(roles) < 3:
        return {}
    # A cell that is no whole number counts as 0, which no part can be.
    leading = range(len(roles[:_MOST_COLUMNS]))
    numbers = [{whole_number(cell) or 0 for cell in rows.column(column)} for column in leading]

    def holds(column: int, part: str) -> bool:
        least, most, fewest = _PARTS[part]
        own = numbers[column]
        plausible = least <= min(own) and max(own) <= most and fewest <= len(own)
        repeated = part != "year" or len(own) <= len(rows) / 6
        return roles[column] in ("", "other", part) and plausible and repeated

    for order in _ORDERS:
        for first in range(len(numbers) - len(order) + 1):
            if all(holds(column, part) for column, part in enumerate(order, start=first)):
                return dict(enumerate(order, start=first))
    return {}
