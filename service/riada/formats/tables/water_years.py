"""Which years a table's floods are the largest of. Where that is in doubt, nothing is said."""

from collections import Counter, defaultdict

from riada.formats.cells.coded import Coded, together
from riada.formats.cells.dates import WaterYears, When, only_name_years
from riada.formats.cells.grid import Cell
from riada.formats.cells.whens import whens_of
from riada.formats.options import ReadOptions
from riada.formats.tables.columns import Columns, Series
from riada.formats.tables.years import Dating

#: How a row gives its year: as a "number", a "pair", or a date with this month and day.
_Form = str | tuple[int, int]


def water_years_by_station(
    columns: Columns,
    series: Series,
    dating: Dating,
    stations: Coded[Cell],
    options: ReadOptions,
) -> dict[Cell, WaterYears | None]:
    """A station goes by most of its rows, since old floods may lack their dates."""
    forms: defaultdict[Cell, Counter[_Form]] = defaultdict(Counter)
    rows = zip(stations, dating.whens.days.map(_form), strict=True)
    for (station, form), count in Counter(rows).items():
        if form:
            forms[station][form] = count
    asked, layout = columns.water_years(options), columns.layout
    named = series.year is not None and columns.roles[series.year] == "water_year"
    numbered = paired = WaterYears.stated(options)
    if asked.first_month == 1:
        numbered, paired = None if named else numbered, None
    if numbered and _dates_disagree(columns, series, dating, numbered):
        numbered = paired = None
    if columns.from_usgs and named:
        numbered = WaterYears(10, "end")
    elif layout and layout.first_month == 1:
        numbered = WaterYears(1)
    elif layout and layout.years_by_start and named:
        numbered, paired = WaterYears(10, "start"), WaterYears(10, asked.label)

    def known(own: Counter[_Form]) -> WaterYears | None:
        days = [form for form in own.elements() if isinstance(form, tuple)]
        if 2 * len(days) > own.total():
            return WaterYears.stated(options) if only_name_years(days) else asked
        return (paired or WaterYears(0, asked.label)) if own["pair"] > own["number"] else numbered

    return {station: known(own) for station, own in forms.items()}


def _form(when: When | None) -> _Form | None:
    if when is None or when.kind == "span":
        return None
    return "pair" if when.kind == "pair" else (when.month, when.day) if when.month else "number"


def _dates_disagree(columns: Columns, series: Series, dating: Dating, years: WaterYears) -> bool:
    """A column of years is taken at its word, even if the dates beside it belie the options."""
    if series.date in (None, dating.column):
        return False
    dates = whens_of(columns.table.rows.column(series.date))
    return any(
        year and date and date.kind == "date" and years.of(date) != years.of(year)
        for year, date in together(dating.whens.days, dates.days).present()
    )
