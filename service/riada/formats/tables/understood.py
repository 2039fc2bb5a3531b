"""A table's columns as the options that would name them, and in words."""

from riada.formats.options import FOR_COLUMNS, ReadOptions
from riada.formats.report import Mapped, quoted
from riada.formats.tables.columns import Columns
from riada.formats.tables.flow_columns import WIDE
from riada.frequency.arrays import Array

_WORDS = {"units": "unit", "hour": "time", "water_year": "water year", "population": "label"}


def mapped(columns: Columns, asked: ReadOptions, dated: Array) -> Mapped:
    table, first = columns.table, columns.series[0]
    flows = [series.flow for series in columns.series if series.flow is not None]
    found = {role: columns.all(role)[:1] for role in FOR_COLUMNS.values()}
    found |= {"flow": flows, "station": columns.ids, "year": [], "water_year": [], "date": []}
    for column in (first.year, first.date):
        if column is not None:
            found[columns.roles[column].replace("time", "date")] = [column]
    if table.is_grid:
        found |= {"flow": [], "month": [], "day": [], "hour": []}
    lines = table.rows.lines[dated] if dated.any() else table.rows.lines
    words = [f"lines {lines.min():,} to {lines.max():,}"] if lines.size else []
    words += [f"by the mapping of {columns.layout.name}"] if columns.layout else []
    words += ["flows in a grid"] * table.is_grid
    for role, own in found.items():
        what = "a station each" if role == "flow" and first.station else _WORDS.get(role, role)
        words += [f"{what} in {table.called(own, 3)}"] * bool(own)
    words += [f"without {quoted(own)}" for own in asked.ignore_columns[:3]]
    words += [f"only {quoted(own)}" for own in asked.where]
    words += [f"preferring {quoted(own)}" for own in asked.prefer]
    options: dict[str, object] = {
        option: ",".join(map(table.reference, found[role])) or None
        for option, role in FOR_COLUMNS.items()
    }
    if columns.are_ours or len({(own.year, own.date) for own in columns.series}) > 1:
        options = {}  # Only the whole layout says what they are.
    elif first.station:
        others = filter(columns.holds_flows, sorted({*columns.all(*WIDE)} - {*flows}))
        options |= {"flow_column": None, "layout": "wide"}
        options["ignore_columns"] = [*asked.ignore_columns, *map(table.reference, others)] or None
    options |= columns.layout.mapping if columns.layout else {}
    return Mapped(options, ", ".join(words))
