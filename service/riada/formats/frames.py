"""A pandas Series or DataFrame, read as its file would be. We never import pandas ourselves."""

import re
import sys
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import polars as pl

from riada.core.errors import AnalysisError
from riada.core.notices import wording
from riada.formats.cells.dates import LATEST_YEAR
from riada.formats.cells.grid import Cell, Row, check_series_size
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.rows import Cells, Rows, cells_of
from riada.formats.cells.units import unit_in
from riada.formats.options import ReadOptions
from riada.formats.read import Imported, read_file
from riada.formats.report import FileNotice, Report, file_notice, refusal
from riada.formats.stations.undated import caution_if_not_annual
from riada.formats.tables.roles import FLOWS, WHEN, YEARS, role_of
from riada.records.cautions import Caution
from riada.records.station import Station

#: A Series or a DataFrame.
Frame = Any

_FIRST_ROW_LINE = 2
_LINES = f" (The frame's first row is line {_FIRST_ROW_LINE}.)"
_EARLIEST_USUAL_YEAR = 1000
#: Outside these, an index with no name is more often the row numbers of a filtered table.
_GAUGED_YEARS = range(1850, 2051)
_WRITTEN_DATE = re.compile(
    r"\d{4}[-/]\d.*|\d\d?[-/.]\d\d?[-/.]\d{4}.*"
    r"|\d\d?/\d\d?/\d\d|\d\d?[- ][A-Za-z]{3}[- ]\d{4}.*"
)
_PACKED_DATE = re.compile(r"(18|19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def annual_flows(frame: Frame) -> tuple[list[Any] | None, list[Any], str | None] | None:
    """The years, the flows and the unit, of one column that needs no reading. NaN stays."""
    if (series := _only_column(frame)) is None or (series.index.nlevels > 1 and _dating(series)):
        return None
    kind = _kind(series.index)
    if kind == "date":
        return None
    flows = series.astype(object).where(series.notna(), None).tolist()
    return _labels(series.index).tolist() if kind else None, flows, unit_in(str(series.name))


def undated_cautions(flows: list[Any]) -> list[Caution]:
    """What a file of these flows would be cautioned with."""
    numbers = np.array([flow for flow in flows if isinstance(flow, Real)], dtype=float)
    report = Report()
    caution_if_not_annual(numbers, report)
    return report.cautions


def year_doubts(frame: Frame) -> list[FileNotice]:
    """Row numbers look like years, from the thousandth row of a table on."""
    index = _index_columns(frame.to_frame("flow") if frame.ndim == 1 else frame).get("year")
    if index is None or index.name is not None or index.dtype.kind != "i":
        return []
    years = sorted(index.dropna())
    if years[len(years) // 2] in _GAUGED_YEARS and years[-1] in _GAUGED_YEARS:
        return []
    return [file_notice("years_assumed", first=int(years[0]), last=int(years[-1]))]


def read_frame(frame: Frame, options: ReadOptions) -> Imported:
    """With a warning for each row that it leaves out."""
    table = _table(frame)
    return _read(table, _usual(table, options), year_doubts(frame))


def read_whole_frame(frame: Frame) -> Imported:
    """Refuses to leave out an annual maximum, unless it is a blank beside other stations."""
    table = _table(frame)
    options, doubts = _usual(table, ReadOptions()), year_doubts(frame)
    if _only_column(frame) is not None and _one_a_calendar_year(_dates(table)):
        options, doubts = (
            options.model_copy(update={"water_year_start": 1}),
            [file_notice("calendar_years")],
        )
    try:
        imported = _read(table, options, doubts)
    except AnalysisError as error:
        advice = " Options go to riada.read(frame, ...)." * (
            error.field in ReadOptions.model_fields
        )
        raise AnalysisError(error.code, error.message + advice, error.field) from None
    series = {own.station_id for own in imported.warnings if own.code == "series_read"}
    unused = [own for own in imported.warnings if own.code == "row_not_used"]
    lost = [own for own in unused if own.station_id not in series]
    if not lost:
        return imported
    if options.layout or "columns_as_stations" in (own.code for own in imported.warnings):
        return _with_blanks_noted(imported, lost)
    row = table.iloc[max(lost[0].lines[0] - _FIRST_ROW_LINE, 0) :].head(1).astype(object)
    shown = ", ".join(f"{name} {value}" for name, value in [*row.iloc[0].items()][:4])
    message = (
        f"A row has NaN, or no usable year and flow: {shown}. Leave out a missing value yourself, "
        "or let riada.read(frame) do so with a warning."
    )
    raise refusal("not_finite", message)


def as_rows(frame: Frame) -> Rows:
    return _rows(_table(frame))


def as_places(frame: Frame) -> Rows:
    """An index with no name holds their ids only if it is of text."""
    table = frame.to_frame() if frame.ndim == 1 else frame
    if not any(table.index.names) and table.index.dtype.kind == "O":
        table = table.rename_axis("id" if table.index.nlevels == 1 else table.index.names)
    known = not any(table.index.names) or {*table.index.names} <= {*table.columns}
    return _rows(table if known else table.reset_index(allow_duplicates=True))


def _rows(table: Frame) -> Rows:
    check_series_size(len(table), table.size, table.shape[1])
    columns = [_cells(column) for _, column in table.items()]
    # A blank row would be passed over in silence.
    blank = pl.Series(table.isna().all(axis=1).to_numpy())
    columns[:1] = [own.with_columns(own["text"].set(blank, "NaN")) for own in columns[:1]]
    rows = Rows.beside(columns, np.arange(len(table)) + _FIRST_ROW_LINE)
    return Rows.stacked([Rows.of([Row(1, [*map(_cell, map(str, table.columns))])]), rows])


def _cells(column: Frame) -> Cells:
    absent, kind = column.isna().to_numpy(), column.dtype.kind
    if kind == "M":
        typed = pl.Series("moment", column.dt.tz_localize(None).to_numpy("datetime64[ms]"))
    elif kind in "iuf" and not (column.abs() >= 2**53).any():
        # Widened as it is, the 0.1 of single precision would be 0.10000000149.
        exact = (
            column.to_numpy("float32", na_value=np.nan).astype(str)
            if str(column.dtype).lower() == "float32"
            else None
        )
        numbers = column.to_numpy(float, na_value=np.nan) if exact is None else exact.astype(float)
        typed = pl.Series("number", numbers)
    else:
        return cells_of([*map(_cell, column.astype(object).where(~absent, ""))])
    return pl.DataFrame([typed]).select(
        pl.when(pl.Series(absent)).then(pl.lit("")).alias("text"), typed
    )


def _cell(value: object) -> Cell:
    if isinstance(value, date | float):
        return value
    return str(value).strip().encode(errors="replace").decode()


def _read(table: Frame, options: ReadOptions, doubts: list[FileNotice]) -> Imported:
    ids = [own for name, own in table.items() if role_of(name) in ("station", "label")]
    rounded = any(own.dtype.kind == "f" and (own.dropna() % 1).any() for own in ids)
    try:
        imported = read_file(_rows(table), options)
    except AnalysisError as error:
        message = (wording("ids_as_numbers") + " " if rounded else "") + error.message
        message += _LINES * bool(re.search(r"\b[Ll]ines? \d", message))
        raise AnalysisError(error.code, message, error.field) from None
    doubts = doubts + [file_notice("ids_as_numbers")] * rounded
    return imported.model_copy(update={"warnings": doubts + imported.warnings})


def _usual(table: Frame, options: ReadOptions) -> ReadOptions:
    """What a frame shows and its text would not, beneath the options that were given."""
    usual: dict[str, object] = {}
    roles = [role_of(name) for name in table.columns]
    others = [role for role in roles if role not in WHEN]
    if len(roles) > len(others) > 1 and not any(others) and options.flow_column is None:
        usual["layout"] = "wide"
    if (dates := _dates(table)) is not None and (month := _closing_month(dates)):
        usual["water_year_start"] = month % 12 + 1
    return ReadOptions.model_validate(usual | options.model_dump(exclude_defaults=True))


def _dates(table: Frame) -> Any:
    """The `dt` of its only column of dates, if they are all there and none can be misread."""
    found = [own for name, own in table.items() if own.dtype.kind == "M" or role_of(name) == "date"]
    if len(found) != 1 or not len(table):
        return None
    if (dates := found[0]).dtype.kind != "M":
        days = dates.astype(str).str[:10]
        dates = sys.modules["pandas"].to_datetime(days, format="%Y-%m-%d", errors="coerce")
    return dates.dt if dates.notna().all() else None


def _closing_month(dates: Any) -> int | None:
    """Of years labelled as by resample("YE") or "YE-NOV", which October would put a year late."""
    month = int(dates.month.iloc[0])
    closing = (dates.month == month) & (dates.days_in_month - dates.day < 3)  # Or a Friday.
    return month if month >= 10 and closing.all() else None


def _one_a_calendar_year(dates: Any) -> bool:
    """And not one a water year."""
    if dates is None:
        return False
    return bool(dates.year.is_unique and not (dates.year + (dates.month >= 10)).is_unique)


def _table(frame: Frame) -> Frame:
    """With what its index says as columns, and text for headings."""
    if (series := _only_column(frame)) is not None:
        name = str(series.name)
        telling = unit_in(name) or quantity_in(name) or statistic_in(name)
        frame = series.to_frame(name if telling else "flow")
    table = frame.reset_index(drop=True).rename(columns=str)
    if frame.columns.nlevels > 1:
        raise refusal("invalid_value", "The frame has several rows of headings. Keep one.")
    for number, (heading, level) in enumerate(_index_columns(frame).items()):
        table.insert(number, heading, _labels(level))
    if not any(re.search(r"[^\W\d]", name) for name in table.columns):
        raise refusal("no_flows", "Name the frame's columns, such as 'year' and 'flow'.")
    return table


def _only_column(frame: Frame) -> Frame | None:
    if frame.ndim == 1:
        return frame
    is_flows = frame.shape[1] == 1 and role_of(str(frame.columns[0])) in ("", *FLOWS)
    return frame.iloc[:, 0] if is_flows else None


def _levels(frame: Frame) -> list[Any]:
    return [frame.index.get_level_values(number) for number in range(frame.index.nlevels)]


def _dating(frame: Frame) -> bool:
    return any(map(_kind, _levels(frame)))


def _index_columns(frame: Frame) -> dict[str, Any]:
    """Row numbers are left out, and so is what the columns already say."""
    headings = {str(name) for name in frame.columns}
    dated = any(role_of(name) in WHEN for name in headings)
    found = {}
    for level in _levels(frame):
        name, kind = "" if level.name is None else str(level.name), _kind(level)
        if role_of(name) and not (kind == "date" and role_of(name) == "other"):
            heading = name
        elif kind:
            heading = "" if dated else kind
        else:
            heading = "station" if frame.index.nlevels > 1 and _dating(frame) else name
        if heading and heading not in headings:
            found[heading] = level
    return found


def _labels(index: Any) -> Any:
    """Periods as their years, or else as their first days."""
    if not hasattr(index, "to_timestamp"):
        return index
    return index.year if index.freqstr[0] in "YA" else index.to_timestamp()


def _kind(index: Any) -> str:
    """Whether it holds a year or a date. Nothing for row numbers and other labels."""
    if index.nlevels > 1 or not len(index):
        return ""
    if (index := _labels(index)).dtype.kind == "M":
        return "date"
    labels = index.dropna().tolist()
    if any(isinstance(own, date) or _WRITTEN_DATE.fullmatch(str(own)) for own in labels):
        return "date"
    if labels and all(_PACKED_DATE.fullmatch(str(own)) for own in labels):
        return "date"
    if role_of(str(index.name)) in YEARS:
        return "year"
    years = sorted(float(own) for own in labels if isinstance(own, Real) or str(own).isdecimal())
    if not years or len(years) < len(labels) or any(year % 1 for year in years):
        return ""
    recent = years[len(years) // 2] >= _EARLIEST_USUAL_YEAR and years[-1] <= LATEST_YEAR
    return "year" if recent and years[0] > 1 else ""


def _with_blanks_noted(imported: Imported, blanks: list[FileNotice]) -> Imported:
    """A station's blanks are the years of the others, but for those within its own record."""
    kept = [own for own in imported.warnings if own not in blanks]
    gappy = {own.station_id for own in blanks}
    return imported.model_copy(
        update={
            "warnings": [file_notice("blank_years"), *kept],
            "stations": [_with_gaps(s) if s.id in gappy else s for s in imported.stations],
        }
    )


def _with_gaps(station: Station) -> Station:
    years = {flood.year for flood in station.record.floods() if flood.year is not None}
    if not (missing := sorted({*range(min(years, default=0), max(years, default=0))} - years)):
        return station
    gaps = Caution(code="flood_left_out", message=wording("flood_left_out.blank"), years=missing)
    record = station.record.model_copy(update={"cautions": [*station.record.cautions, gaps]})
    return station.model_copy(update={"record": record})
