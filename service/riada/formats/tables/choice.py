"""Which columns hold the flows, the years and the stations."""

from functools import cache

from riada.formats.agencies import usgs
from riada.formats.cells.coded import changes
from riada.formats.cells.grid import check_series_size, is_missing, text_of
from riada.formats.cells.numbers import written
from riada.formats.cells.quantities import statistic_in
from riada.formats.cells.units import unit_named, without_unit
from riada.formats.cells.whens import whens_of
from riada.formats.layout import headed
from riada.formats.options import FOR_COLUMNS, ReadOptions
from riada.formats.report import Report, refusal
from riada.formats.tables.columns import Columns, Series
from riada.formats.tables.coordinates import with_projection
from riada.formats.tables.filters import columns_named, ignored_columns
from riada.formats.tables.flow_columns import (
    are_stations,
    check_rivals,
    check_second_heading,
    flow_columns,
    warn_of_other_columns,
    warn_of_unread_areas,
    weak_guess,
)
from riada.formats.tables.heading import Table
from riada.formats.tables.populations import population_column
from riada.formats.tables.results import refuse_results
from riada.formats.tables.roles import FLOWS, WHEN, role_of
from riada.formats.tables.year_columns import find_years
from riada.formats.writers.station_table import OF_PEAKS, OF_WATER_YEAR

_MOST_PARAMETERS = 8


def choose_columns(table: Table, options: ReadOptions, report: Report) -> Columns:
    width = table.columns
    check_series_size(len(table.rows), width * len(table.rows))
    roles = ["flow" if unit_named(name) else role_of(name) for name in table.names]
    columns = Columns(table, roles)
    columns.roles += [""] * (width - len(columns.roles))
    _apply_layout(columns)
    _apply_export(columns, options)
    if options.epsg:
        columns.roles = with_projection(columns.roles, table.names, table.rows)
    _apply_options(columns, options)
    find_years(columns, options)
    refuse_results(columns)
    columns.ids = columns.ids or _station_column(columns)
    flows = flow_columns(columns, options, report)
    columns.series = _series(columns, flows, options)
    columns.population = population_column(columns, options)
    if flows and not (options.flow_column or columns.layout) and columns.series[0].station is None:
        check_rivals(columns, flows)
        check_second_heading(columns, flows[0])
    if len(columns.series) > 1:  # It could be of any of them.
        columns.roles = ["other" if role == "error" else role for role in columns.roles]
        columns.index()
    warn_of_other_columns(columns, flows, options, report)
    if columns.series[0].station is None:
        warn_of_unread_areas(columns, flows, report)
    return columns


def _apply_layout(columns: Columns) -> None:
    names, roles = columns.table.names, columns.roles
    for column in range(len(names[:500])):
        if roles[column] == "flag" and any(map(usgs.has_qualifiers, columns.table.sample(column))):
            roles[column] = "usgs_codes"
        elif roles[column] in ("parameter", "statistic"):
            measured = {cell for cell in columns.table.sample(column) if written(cell)}
            roles[column] = "" if len(measured) > _MOST_PARAMETERS else roles[column]
    if not (layout := columns.table.layout):
        return
    its_own = [layout.flows_in(name) is not None for name in names[:500]]
    usual_flows = (name for name, role in zip(names, roles, strict=False) if role in FLOWS)
    if not any(its_own) and any(layout.role_of(name) is None for name in usual_flows):
        return  # Someone's own table, with some of the agency's headings.
    columns.layout = layout
    for column, name in enumerate(names[:500]):
        usual = "other" if roles[column] in ("", *FLOWS) else roles[column]
        roles[column] = layout.role_of(name) or usual
    for pattern in layout.flows:
        named = headed(names, pattern)
        for column in named if layout.heading else filter(columns.holds_flows, named):
            chosen = "flow" in roles and roles.index("flow") not in named
            roles[column] = "spare_flow" if chosen else "flow"
            if chosen and statistic_in(layout.flows[pattern]) == "daily_maximum":
                columns.lesser_flows.append(column)


def _apply_export(columns: Columns, options: ReadOptions) -> None:
    """These headings mean other things in other people's tables."""
    columns.index()
    names = [name.lower() for name in columns.table.names]
    own = {"extended_from": "extended_from"}
    if columns.are_ours:
        own |= {name: name for name in (*OF_WATER_YEAR, "left_out", "downstream", "flow_kind")}
    if columns.are_ours and not options.seasons:
        own["population"] = "population"
    if columns.are_ours and "record_years" in names:
        own |= {name: name for name in OF_PEAKS} | {"date": "peak_date"}
    for column, name in enumerate(names):
        columns.roles[column] = own.get(name, columns.roles[column])


def _apply_options(columns: Columns, options: ReadOptions) -> None:
    named = {
        role: columns_named(columns.table, wanted, option)
        for option, role in FOR_COLUMNS.items()
        if (wanted := getattr(options, option)) is not None
    }
    if not columns.table.is_grid:  # It was made without them.
        named["ignored"] = ignored_columns(columns.table, options)
    was, every = [*columns.roles], [column for own in named.values() for column in own]
    if twice := sorted({column for column in every if every.count(column) > 1}):
        message = f"Two options name {columns.called(twice)}. A column has one meaning."
        raise refusal("conflicting_fields", message)
    rivals = {*named} - {"flow"} | {*(WHEN if {*WHEN} & {*named} else ())}
    columns.roles = ["other" if role in rivals else role for role in was]
    for role, own in named.items():
        role = "date" if role == "year" and options.date_format and "date" not in named else role
        alike = {"flow": FLOWS, "year": WHEN, "station": ("name",)}.get(role, ())
        for column in own:
            usual = "chosen_flow" if role == "flow" else role
            columns.roles[column] = was[column] if was[column] in alike else usual
    columns.ids, columns.chosen = named.get("station", []), named.get("flow", [])
    if any(was[column] != "flow" for column in columns.chosen):
        columns.lesser_flows = []
    columns.lesser_flows = [c for c in columns.lesser_flows if columns.roles[c] != "ignored"]
    columns.index()


def _station_column(columns: Columns) -> list[int]:
    """`id` may count rows and `name` may name floods, so those must group the rows."""
    rows = columns.table.rows
    named = [c for c in columns.all("station") if rows.filled(c).any()]
    if named:
        return named[:1]
    when = next(iter(columns.all(*WHEN)), None)
    unnamed = [] if columns.table.names else [c for c in columns.all("")[:1] if c == 0 and when]
    if not (candidates := columns.all("label", "name") + unnamed):
        return []
    data = rows if when is None else rows[whens_of(rows.column(when)).known]

    @cache
    def repeats() -> bool:
        return when is None or len(data.column(when).values) < len(data)

    for column in candidates:
        if (labels := data.column(column)).texts.n_unique() > max(1, len(data) / 2):
            continue
        count = len(labels.values)
        in_blocks = count == changes(labels.codes).sum()
        groups = count == 1 or (count <= len(data) / 2 and (in_blocks or repeats()))
        if groups and not any(is_missing(text_of(own)) for own in labels.values):
            columns.roles[column] = columns.roles[column] or "label"
            columns.index()
            return [column]
    return []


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
    evident = options.layout or columns.chosen or are_stations(columns, flows)
    if columns.station is not None or not flows or not evident:
        cause = "Several columns could each hold the flows." if flows else "No column holds flows."
        raise weak_guess(columns, cause, flows)
    repeated = len(set(names)) < len(names)
    for one, name, flow in zip(series, names, flows, strict=True):
        one.station = f"{name or 'column'} {flow + 1}" if repeated or not name else name
