"""A table with one row a station and no floods: names, places, descriptors, and the rest."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import dropwhile
from typing import Any, NamedTuple

from riada.core.limits import within_limit
from riada.core.schema import composed
from riada.core.wording import say
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.grid import Row, check_table_size, is_comment, text_of
from riada.formats.cells.projection import placed
from riada.formats.cells.rows import Rows
from riada.formats.draft import as_identifier, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.coordinates import DEGREES, PROJECTED, axis_of, with_projection
from riada.formats.tables.data_cells import is_data
from riada.formats.tables.heading import continues_heading
from riada.formats.tables.links import Links, heads_links
from riada.formats.tables.list_heading import ListTable
from riada.formats.tables.sites import SITE_ROLES, SIZES, describe, user_text
from riada.records.station import MOST_ATTRIBUTES


class ListedStation(NamedTuple):
    line: int
    #: Those of a Station that the row gives, with its `id`.
    fields: dict[str, Any]


def listed_stations(
    table: ListTable, separator: str, options: ReadOptions, report: Report
) -> list[ListedStation]:
    rows = _rows(table, report)
    within_limit(len(rows), "max_batch_sites", f"A list of {len(rows):,} stations", "file")
    roles = column_roles(table, options, report)
    _check_attributes([table.names[c] for c, role in roles.items() if role == "attribute"], report)
    link = next((column for column, role in roles.items() if role == "downstream"), None)
    roles = {column: role for column, role in roles.items() if column != link}
    links = Links(as_identifier(user_text(row.at(table.station))) for row in rows)
    sizes, degrees = ([c for c in roles if roles[c] in own] for own in (SIZES + PROJECTED, DEGREES))
    mark = options.decimal or decimal_mark(Rows.of(rows), sizes, degrees, separator == ",", report)
    found: dict[str, ListedStation] = {}
    at_origin = []
    for row in rows:
        draft = new_draft(user_text(row.at(table.station)))
        named = draft.fields.pop("name", None)  # The label, if it could not be the id.
        for column, role in roles.items():
            describe(draft, role, table.names[column], row.at(column), row.line, mark)
        if downstream := links.named_by(row.at(link)):
            draft.fields["downstream"] = downstream
        if drop_origin(draft.fields):
            at_origin.append(row.line)
        fields = ({"name": named} if named else {}) | placed(draft.fields, options.epsg)
        first = found.setdefault(composed(fields["id"]), ListedStation(row.line, fields))
        if first.fields != fields:
            message = (
                f"Station {quoted(fields['id'])} is on line {first.line} too, with other values. "
                "If a spreadsheet has made ids such as 2.1 and 2.10 alike, save them as text."
            )
            raise refusal("repeated_station", message, row.line)
    if at_origin:
        report.warn("place_not_used", at_origin)
    return list(found.values())


def drop_origin(fields: dict[str, Any]) -> bool:
    for pair in (DEGREES, PROJECTED):
        if all(fields.get(name) == 0 for name in pair):
            del fields[pair[0]], fields[pair[1]]
            return True
    return False


def rows_of_data(table: ListTable, report: Report) -> Iterator[Row]:
    """Without units, comments and repeated headings."""
    check_table_size(len(table.rows), int(table.rows.sizes.sum()))
    for row in table.above:
        if not is_comment(row):
            report.leave_out(row.line, "above the table")
    for row in dropwhile(partial(_is_of_the_heading, table), table.rows):
        repeats = (
            text_of(row.cells[0]) == table.names[0] and [*map(text_of, row.cells)] == table.names
        )
        if repeats or is_comment(row):
            report.leave_out(row.line, "it repeats the heading, or is a comment")
        else:
            yield row


def _is_of_the_heading(table: ListTable, row: Row) -> bool:
    of_units = row.at(table.station) in ("", "-") and not any(map(is_data, row.cells))
    return of_units or continues_heading(row)


def _rows(table: ListTable, report: Report) -> list[Row]:
    kept: list[Row] = []
    for row in rows_of_data(table, report):
        if not new_draft(user_text(row.at(table.station))).fields["id"]:
            report.leave_out(row.line, "it names no station")
        elif len(row.cells) > len(table.names):
            message = (
                f"This row has {len(row.cells)} cells, but the heading has {len(table.names)}. "
                "Put a name or a number that holds the separator in quotes."
            )
            raise refusal("ragged_row", message, row.line)
        else:
            kept.append(row)
    return kept


def column_roles(table: ListTable, options: ReadOptions, report: Report) -> dict[int, str]:
    """Whatever is not known is an attribute."""
    roles = ["station_note" if role == "note" else role for role in table.roles]
    if options.epsg:
        roles = with_projection(roles, table.names, table.rows)
        if not ({*PROJECTED} <= {*roles} or {*DEGREES} <= {*roles}):
            message = "The list has no columns of coordinates. Call them easting and northing."
            raise refusal("unknown_column", message, option="epsg")
    elif "longitude" not in roles and {*PROJECTED} <= {*map(axis_of, table.names)}:
        message = say(
            "{columns:listed} are coordinates in some system. Set {@epsg:CODE}, such as 25833, or "
            "4326 for degrees.",
            columns=[quoted(name) for name in table.names if axis_of(name)],
        )
        raise refusal("missing_field", message, option="epsg")
    named = [n for n, name in enumerate(table.names) if name and n != table.station]
    used = {n: roles[n] if roles[n] in SITE_ROLES else "attribute" for n in named}
    used |= {n: "downstream" for n in named if heads_links(table.names[n])}
    for alike in (
        ["name"],
        ["station_note"],
        ["downstream"],
        ["longitude"],
        ["latitude"],
        SIZES[:2],
    ):
        # The plainest heading is the gauge's own: "lat" rather than "lat (centroid)".
        rivals = sorted((n for n in used if used[n] in alike), key=lambda n: len(table.names[n]))
        if rivals[1:]:
            used |= dict.fromkeys(rivals[1:], "attribute")
            first, *others = (quoted(table.names[column]) for column in rivals)
            report.warn("column_assumed.rivals", used=first, others=others)
    if twice := [n for n, count in Counter(table.names[c] for c in used).items() if count > 1]:
        raise refusal("unknown_column", f"Two columns are called {quoted(twice[0])}. Rename one.")
    return used


def _check_attributes(names: list[str], report: Report) -> None:
    if len(names) > MOST_ATTRIBUTES:
        message = f"The list has {len(names):,} further columns, and may have {MOST_ATTRIBUTES}."
        raise refusal("limit_exceeded", message)
    if names:
        report.warn("kept_as_attributes", columns=[*map(quoted, names)])
