"""A table's decimal mark, its marks of missing flows, and its flags."""

import re

from riada.formats.cells.coded import Coded, together
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.grid import Cell, is_missing, plain, text_of, words
from riada.formats.cells.numbers import Mark
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.report import Report
from riada.formats.tables.columns import Columns
from riada.formats.tables.entries import type_of
from riada.formats.tables.roles import FLOWS
from riada.formats.writers.station_table import PEAK_TYPES

_MEASURES = (
    *("", "other", "level", "error", "covariate", "descriptor", "longitude", "latitude"),
    "population",
)
_SAYS_MISSING = re.compile(r"missing|no data|no existe dato|sin datos?|fehlwert")
_MARK = re.compile(r"(?<![\w-])(?:-\d+|9{3,})(?:\.\d+)?(?![\w-])")


def table_mark(columns: Columns, report: Report) -> Mark:
    flows = [series.flow for series in columns.series if series.flow is not None]
    if columns.layout and (usual := columns.layout.decimal):
        other = "," if usual == "point" else r"\."
        if not any(columns.table.rows.column(flow).matching(other).any() for flow in flows):
            return usual
    flows += columns.all("lower", "upper", "threshold", "threshold_sd")
    flows += columns.all("record_years", "coverage", "separation_days")
    others = [
        column
        for column in columns.all(*_MEASURES, *FLOWS)
        if column not in flows and not re.search(r"cd$|code|c[oó]d", plain(columns.name(column)))
    ]
    commas = columns.table.separator == ","
    sizes = columns.all("area_km2", "area_mi2", "covariate", "descriptor", "easting", "northing")
    cells = (cell for column in flows for cell in columns.table.rows.column(column).present())
    if sizes and not any(isinstance(cell, str) and re.search("[.,]", cell) for cell in cells):
        flows, others = sizes, [column for column in others if column not in sizes]
    from_agency = columns.layout is not None
    return decimal_mark(columns.table.rows, flows, others, commas, report, from_agency)


def stated_missing_marks(titles: list[str]) -> list[str]:
    """From a note such as "-100.00 marks missing data"."""
    notes = (title[:300] for title in titles[:100] if _SAYS_MISSING.search(words(title)))
    return [mark for note in notes for mark in _MARK.findall(note)]


def row_types(columns: Columns, report: Report) -> dict[Cell, str]:
    """A column of other types, such as rain and snowmelt, says nothing that a fit uses."""
    table, column = columns.table, columns.first("type")
    types = {cell: type_of(cell) for cell in table.rows.column(column).present()}
    if columns.all("record_years"):
        types |= {cell: words(cell) for cell in types if words(cell) in PEAK_TYPES}
    known = any(kind not in ("", "?") and len(str(cell)) > 1 for cell, kind in types.items())
    known |= "?" not in types.values()
    flags = [] if columns.layout else columns.all("flag")
    unread = [
        flag
        for flag in flags + ([] if known or column is None else [column])
        if any(plain(cell)[:1] not in "<>=" for cell in table.sample(flag))
    ]
    unread += [
        other
        for other in columns.all("", "other")[:50]
        if any("histor" in words(cell) for cell in table.sample(other))
    ]
    if unread:
        report.caution("marks_not_used", columns=columns.called(unread))
    return types if known else {}


def flags_of(columns: Columns, flow: int | None) -> Coded[str]:
    """Each row's, for one column of flows."""
    rows, layout = columns.table.rows, columns.layout
    if not (chosen := [] if flow is None else _flag_columns(columns, flow)):
        return Coded.same("", len(rows))

    def in_words(cell: Cell) -> str:
        known = layout.meaning("flag", cell) if layout and cell != "" else None
        if known is not None:
            return known
        return "" if is_missing(cell) else text_of(cell).strip("[]").replace("'", "")[:80]

    each = together(*(rows.column(column).map(in_words) for column in chosen))
    return each.map(lambda flags: ", ".join(filter(None, flags)))


def _flag_columns(columns: Columns, flow: int) -> list[int]:
    flags, name = sorted(columns.all("flag", "usgs_codes")), words(columns.name(flow))
    if own := [c for c in flags if name and words(columns.name(c)).startswith(f"{name} ")]:
        return own
    if len(columns.series) > 1:
        return [flow + 1] if flow + 1 in flags else []
    nearest: dict[str, int] = {}
    for column in sorted(flags, key=lambda column: (column < flow, column)):
        heading = columns.name(column)
        if quantity_in(heading) != "level" and statistic_in(heading) != "minimum":
            nearest.setdefault(words(heading), column)
    return [*nearest.values()]
