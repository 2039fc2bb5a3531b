"""Tables that are laid out for print, as one flow a row."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from riada.core.limits import within_limit
from riada.formats.cells.dates import MONTHS, looks_like_years, time_of_day, when_of
from riada.formats.cells.grid import MOST_ROWS, Cell, Row, words
from riada.formats.cells.numbers import written
from riada.formats.cells.quantities import NO_MAXIMA, quantity_in, statistic_in
from riada.formats.cells.rows import Rows
from riada.formats.cells.units import unit_in, without_unit
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.filters import ignored_columns
from riada.formats.tables.heading import Table
from riada.formats.tables.roles import FLOWS, WHEN, role_of

_FEWEST_MONTHS = 3
_WIDEST_BLOCK = 8
_ENOUGH_TO_PLACE = 5
_NUMERALS = "i ii iii iv v vi vii viii ix x xi xii"
_ROMAN = {numeral: month for month, numeral in enumerate(_NUMERALS.split(), start=1)}
_PREFIXES = {"h": "level", "p": "rain", "q": "flow"}
_PLACING = (*WHEN, "month", "day", "station", "label", "name", "parameter", "units")

_HOUR = re.compile(r"(?:h|hr|hour|hora) ?(\d\d?)|(\d\d?) ?(?:h|hr|時|时|시)")

#: For each column of a grid: its month, its day or its time, and the column of its flags.
Across = dict[int, tuple[int | str, int | None]]


def reshaped(table: Table, options: ReadOptions, report: Report) -> Table:
    within_limit(
        table.columns - 1, "max_batch_sites", f"A table of {table.columns:,} columns", "file"
    )
    if (block := _block_width(table)) is not None:
        return _stacked(table, block, report)
    if options.flow_column or options.layout:
        return table
    ignored = ignored_columns(table, options)
    if days := _numbered_columns(table.names, 31):
        return _unpivoted(table, days, "day", ignored, report)
    if hours := _hour_columns(table.names):
        return _unpivoted(table, hours, "hour", ignored, report)
    named = _month_columns(table.names)
    months = named or _numbered_columns(table.names, 12, bare=True)
    used = (name for column, name in enumerate(table.names) if column not in ignored)
    stated = (name for name in used if role_of(name) in FLOWS or statistic_in(name))
    if not months or any(statistic_in(name) not in NO_MAXIMA for name in stated):
        return table
    if not named:
        report.caution("months_assumed", advice="advice")
    return _unpivoted(table, months, "month", ignored, report)


def _hour_columns(names: Sequence[str]) -> Across:
    """Times of day, such as 06:00, or numbered hours."""
    found: Across = {}
    for column, name in enumerate(map(without_unit, names)):
        hour = _HOUR.fullmatch(words(name))
        clock = f"{hour[1] or hour[2]}:00" if hour else name
        if (second := time_of_day(clock)) is not None:
            found[column] = f"{second // 3600}:{second // 60 % 60:02}", None
    if len(found) != 24 and not (len(found) > 1 and all(":" in names[c] for c in found)):
        return {}
    roles = [role_of(name) for column, name in enumerate(names) if column not in found]
    return found if {"date", "day"} & {*roles} or (0 not in found and roles[0] == "") else {}


def _month_columns(names: Sequence[str]) -> Across:
    if twelve := _twelve_months(names):
        return twelve
    found: Across = {}
    for column, name in enumerate(names[:100]):
        if month := MONTHS.get(words(without_unit(name))):
            flagged = role_of("".join(names[column + 1 : column + 2])) == "flag"
            found[column] = month, column + 1 if flagged else None
    distinct = len({month for month, _ in found.values()}) == len(found)
    return found if distinct and len(found) >= _FEWEST_MONTHS else {}


def _twelve_months(names: Sequence[str]) -> Across:
    """In most languages enough of them start as the English ones do to place the rest."""
    said = [words(without_unit(name)) for name in names[:60]]
    known = [MONTHS.get(name[:3], 0) or _ROMAN.get(name, 0) for name in said]
    best: tuple[int, Across] = (_ENOUGH_TO_PLACE - 1, {})
    for start, first in product(range(len(said) - 11) if any(known) else (), range(12)):
        months = {start + n: (first + n) % 12 + 1 for n in range(12)}
        spare = all(role_of(names[c]) in ("", "monthly") or known[c] for c in months)
        agreeing = sum(known[column] == month for column, month in months.items())
        if spare and all(said[c] for c in months) and agreeing > best[0]:
            best = agreeing, {column: (month, None) for column, month in months.items()}
    return best[1]


def _numbered_columns(names: Sequence[str], count: int, bare: bool = False) -> Across:
    """Such as FLOW1 to FLOW31, with FLOW_SYMBOL1 to FLOW_SYMBOL31.

    They could be stations, unless the rows are of months or, for `bare` numbers, of years.
    """
    groups: dict[tuple[str, str], dict[int, int]] = {}
    for column, name in enumerate(names[:200]):
        if match := re.fullmatch(r"(\D*)(\d\d?)(\D*)", words(name)):
            groups.setdefault((match[1].strip(), match[3]), {})[int(match[2])] = column
    whole = {key: own for key, own in groups.items() if sorted(own) == [*range(1, count + 1)]}
    if not whole or (bare and not whole.keys() & {("", ""), ("m", "")}):
        return {}
    (prefix, _), flows = next(iter(whole.items()))
    if not bare and not quantity_in(prefix) and "month" not in map(role_of, names):
        return {}
    if bare and (not set(map(role_of, names)) & {"year", "water_year"} or names[0] in "1"):
        return {}
    flags = next(
        (own for key, own in whole.items() if re.search("symbol|status", "".join(key))), {}
    )
    return {column: (number, flags.get(number)) for number, column in flows.items()}


def _unpivoted(
    table: Table, across: Across, part: str, ignored: list[int], report: Report
) -> Table:
    if len(across) * len(table.rows) > MOST_ROWS:
        raise refusal("limit_exceeded", f"A grid may have {MOST_ROWS:,} flows. Split it.")
    names, first = table.names, min(across)
    # As a rule what stands to the right sums up the row, and so may a column of flows to the left.
    kept = [
        column
        for column, role in enumerate(map(role_of, names))
        if column not in ignored and (role not in FLOWS if column < first else role in _PLACING)
    ]
    across = {column: own for column, own in across.items() if column not in ignored}
    flags = (flag for _, flag in across.values())
    _warn_of_other_columns(table, {*kept, *across, *ignored, *flags}, report)
    heading = re.sub(r"\d+", "", names[first]).strip(" _") if part == "day" else ""
    if len(heading) < 4:
        heading = _PREFIXES.get(heading.lower(), "value")
    if units := unit_in(names[first]):
        heading += f" ({units})"
    rows = []
    for row in table.rows:
        if len(row.cells) > len(names) and table.separator in (",", " "):
            raise refusal("ragged_row", "This row has more cells than the heading.", row.line)
        if table.separator == " " and first < len(row.cells) < len(names) and when_of(row.at(0)):
            message = "This row lacks cells, and spaces do not show which. Mark each gap with NA."
            raise refusal("ragged_row", message, row.line)
        if row.cells != names:
            fixed = [*map(row.at, kept)]
            for column, (number, flag) in across.items():
                rows.append(Row(row.line, [*fixed, str(number), row.at(column), row.at(flag)]))
    of_years = part == "month" and "day" not in map(role_of, names)
    return replace(
        table,
        names=[*(names[column] for column in kept), part, heading, "flag"],
        rows=Rows.of(rows),
        separator="",
        is_grid=True,
        first_month=1 if of_years else None,
    )


def _warn_of_other_columns(table: Table, used: set[int | None], report: Report) -> None:
    others = (column for column in range(len(table.names[:200])) if column not in used)
    if unused := [quoted(table.names[c]) for c in others if any(map(written, table.sample(c)))]:
        report.warn("column_not_used.grid", columns=unused)


def _block_width(table: Table) -> int | None:
    """Of blocks side by side, each of which has other years."""
    if not 0 < len(table.rows) <= 2000 or len(table.rows) * table.columns > 100_000:
        return None
    width = table.columns
    for block in range(2, min(_WIDEST_BLOCK, width // 2 + 1) + 1):
        names = [*table.names, ""]
        alike = not table.names or all(n == names[c % block] for c, n in enumerate(table.names))
        starts = range(0, width, block)
        if not alike or len(starts) < 2 or -width % block > 1:
            continue
        for offset in range(block):
            columns = [[*table.rows.column(start + offset)] for start in starts]
            if all(map(any, columns)) and _are_distinct_years([c for own in columns for c in own]):
                return block
    return None


def _are_distinct_years(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    years = {when.year for cell in filled if (when := when_of(cell))}
    distinct = len(set(filled)) == len(filled)
    running = sum(year + 1 in years for year in years) >= 0.7 * len(filled) - 1
    return distinct and running and looks_like_years(filled)


def _stacked(table: Table, block: int, report: Report) -> Table:
    width, whole = int(table.rows.sizes.max()), [*table.rows]
    for row in whole:
        if table.separator == " " and len(row.cells) % block:
            message = "This row lacks a cell, and spaces do not show which. Mark each gap with NA."
            raise refusal("ragged_row", message, row.line)
    parts = (
        Row(row.line, row.cells[start : start + block])
        for start in range(0, width, block)
        for row in whole
    )
    if not table.names:
        report.warn("blocks_assumed", width=block)
    rows = Rows.of(row for row in parts if any(cell != "" for cell in row.cells))
    return replace(table, names=table.names[:block], rows=rows, width=min(table.width, block))
