"""Whether a table lists stations rather than floods, and where its heading is."""

import re
from typing import NamedTuple

from riada.core.errors import AnalysisError
from riada.formats.cells.grid import is_comment, words
from riada.formats.cells.rows import Rows
from riada.formats.cells.units import unit_named
from riada.formats.options import ReadOptions
from riada.formats.report import Report
from riada.formats.tables.coordinates import DEGREES, axis_of
from riada.formats.tables.data_cells import is_data
from riada.formats.tables.links import heads_links
from riada.formats.tables.roles import FLOWS, WHEN, role_of
from riada.formats.tables.sections import read_table
from riada.formats.tables.sites import SIZES, user_text

_MOST_TITLE_ROWS = 100
_SAMPLE_ROWS = 2000
_ID = re.compile(r"id|code|cod|codigo|clave|number|no|nr")
# With one row a station, these tell of the station and not of a flood.
_OF_ITS_LIFE = re.compile(r"\b(?:start\w*|first|last|end\w*|open\w*|clos\w*|from|to|inicio|fin)\b")
_NO_PEAK = re.compile(r"\b(?:mean|average|avg|median|medio)\b")


class ListTable(NamedTuple):
    names: list[str]
    roles: list[str]
    #: The column of ids.
    station: int
    above: Rows
    rows: Rows


def list_table(rows: Rows, options: ReadOptions, *, known: bool = False) -> ListTable | None:
    """The rows as a list would have them; None with no column of ids. It may be `known` as one."""
    candidates: list[int] = []
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        filled = [cell for cell in row.cells[:500] if cell != ""]
        if not is_comment(row) and len(filled) > 1:
            if any(map(is_data, filled)) and (candidates or len(filled) > 2):
                break
            candidates.append(index)
    tables = (_headed(rows, index, options, known) for index in candidates)
    # A title or a row of data may look like a heading too, but names fewer known columns.
    table = max(filter(None, tables), key=lambda own: sum(map(bool, own.roles)), default=None)
    return table if table and table.rows else None


def _headed(rows: Rows, index: int, options: ReadOptions, known: bool) -> ListTable | None:
    names = [*map(user_text, rows[index].cells)]
    roles = ["flow" if unit_named(name) else role_of(name) for name in names]
    asked = options.station_column and words(options.station_column)
    placed = {*DEGREES} <= {*roles[1:]} and roles[0] not in (*WHEN, *FLOWS)
    ids = (
        [column for column, name in enumerate(names) if words(name) == asked]
        + [column for column, role in enumerate(roles) if role == "station"]
        + [column for column, name in enumerate(names) if _ID.fullmatch(words(name))]
        + [0] * (known or placed)
    )
    return ListTable(names, roles, ids[0], rows[:index], rows[index + 1 :]) if ids else None


def holds_no_floods(table: ListTable, rows: Rows, separator: str, options: ReadOptions) -> bool:
    """What can be read as records is records. `rows` are all those of the file."""
    sample = table.rows[:_SAMPLE_ROWS]
    if not _differ(sample, table.station) or not _tells_of_stations(table, sample):
        return False
    headings = [*zip(table.roles, map(words, table.names), strict=True)]
    peaks = any(role in FLOWS and not _NO_PEAK.search(name) for role, name in headings)
    try:
        drafts = read_table(rows, separator, options, Report())
    except AnalysisError:  # A list, or records with a fault, which is then the thing to tell.
        places = (n for n, role in enumerate(table.roles) if role in DEGREES)
        return not _heads_floods(sample) and (not peaks or any(_differ(sample, n) for n in places))
    if any(draft.readings or draft.periods or draft.over_threshold for draft in drafts):
        return False
    if longer := [draft for draft in drafts if len(draft.peaks) > 1]:
        named = options.flow_column or {*FLOWS} & {*table.roles}
        return not named and all(peak.year is None for peak in longer[0].peaks)
    return not (peaks and any(r in WHEN and not _OF_ITS_LIFE.search(n) for r, n in headings))


def _differ(rows: Rows, column: int) -> bool:
    return len({*rows.column(column).present()} - {""}) > 0.6 * len(rows)


def _tells_of_stations(table: ListTable, sample: Rows) -> bool:
    roles = {*table.roles}
    if "undated_exceedances" in roles:  # An export of ours.
        return False
    if {*DEGREES, *SIZES, "attribute"} & roles or len({*map(axis_of, table.names)} - {""}) == 2:
        return True
    if {*FLOWS, *WHEN, "monthly"} & roles and "name" not in roles:
        return False
    # Else it could be undated flows beside their row numbers.
    others = (cell for row in sample for n, cell in enumerate(row.cells) if n != table.station)
    named = table.roles[table.station] == "station" and (
        "name" in roles or any(map(heads_links, table.names))
    )
    return named or not any(map(is_data, others))


def _heads_floods(rows: Rows) -> bool:
    """As under a block of facts about one station."""
    every = ({*map(role_of, row.cells[:50])} for row in rows[:_MOST_TITLE_ROWS])
    return any({*WHEN} & roles and {*FLOWS} & roles for roles in every)
