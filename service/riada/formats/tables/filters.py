"""The columns that options name, and the rows that they choose."""

import numpy as np

from riada.core.phrases import listed
from riada.formats.cells.coded import last_where, ranks
from riada.formats.cells.grid import Cell, plain, text_of, unspaced
from riada.formats.cells.numbers import signed
from riada.formats.cells.units import without_unit
from riada.formats.option_texts import condition_in, items_in
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.heading import Table
from riada.frequency.arrays import Array


def columns_named(table: Table, given: str, option: str) -> list[int]:
    """By their headings, or else by their numbers from 1."""
    every = range(table.columns)

    def named(name: str) -> list[int]:
        found = [c for c in every if table.name(c) == name] or [
            c
            for c in every
            if unspaced(name)
            and unspaced(name) in map(unspaced, (own := table.name(c), without_unit(own)))
        ]
        numbered = name.isdecimal() and len(name) < 9 and int(name) - 1 in every
        return found or ([int(name) - 1] if numbered else [])

    several = option in ("flow_column", "station_column") and not named(given)
    found = {name: named(name) for name in (several and items_in(given)) or [given]}
    for name, own in found.items():
        if len(own) != 1:
            message = (
                f"{len(own) or 'No'} columns are called {quoted(name)}. Give a column's number, "
                f"from 1, or its name: {table.called([*every], 20)}."
            )
            raise refusal("unknown_column", message, option=option)
    return [*dict.fromkeys(own[0] for own in found.values())]


def ignored_columns(table: Table, options: ReadOptions) -> list[int]:
    named = (columns_named(table, name, "ignore_columns") for name in options.ignore_columns)
    return sorted({column for own in named for column in own})


def _places(columns: Columns, text: str, option: str) -> Array:
    """Each row's place among a condition's values, or more than their number if it meets none."""
    table, (name, negated, values) = columns.table, condition_in(text)
    [column] = columns_named(table, name, option)
    cells = table.rows.column(column)
    cells = cells.take(last_where(cells.filled)) if column in columns.ids else cells

    def key(cell: Cell) -> object:
        return plain(cell) if (number := signed(cell, "point")) is None else number

    # Ids such as 2.1 and 2.10 differ, but a spreadsheet makes 2 of 02.
    texts, keys = [*map(plain, values)], [*map(key, values)]
    by, listed_keys = (plain, texts) if {*texts} & {*map(plain, cells.present())} else (key, keys)
    places = cells.array(lambda cell: [*listed_keys, by(cell)].index(by(cell)), np.int32)
    meets = (places == len(values)) == negated
    if option == "where" and not meets.any():
        some = listed([quoted(text_of(cell)) for cell in cells.present()])
        message = f"No row has {quoted(text)}. {table.called([column])} holds {some}."
        raise refusal("no_flows", message, option=option)
    return np.where(meets, places * (not negated), len(values) + 1)


def wanted(columns: Columns, options: ReadOptions, report: Report) -> Array:
    """Which rows meet every condition."""
    kept = np.ones(len(columns.table.rows), bool)
    for text in options.where:
        meets = _places(columns, text, "where") <= len(condition_in(text).values)
        report.leave_out_all(columns.table.rows.lines[kept & ~meets], f"it is not {quoted(text)}")
        kept &= meets
    return kept


def preferred(columns: Columns, keys: Array, options: ReadOptions, report: Report) -> Array:
    """Which rows come first among those with their key."""
    groups, kept = ranks(keys), np.ones(keys.size, bool)
    for text in options.prefer:
        places = _places(columns, text, "prefer")
        best = np.full(keys.size, np.iinfo(np.int32).max, np.int32)
        np.minimum.at(best, groups[kept], places[kept])
        beaten = kept & (places > best[groups])
        reason = f"by {quoted(text)} another row comes first"
        report.leave_out_all(columns.table.rows.lines[beaten], reason)
        kept &= ~beaten
    return kept
