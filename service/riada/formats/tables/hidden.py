"""Columns that were not recognised, and without which the flows would be misread."""

import re
from collections.abc import Sequence
from itertools import pairwise

from riada.core.wording import say
from riada.formats.cells.coded import changes, distinct, paired, ranks
from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import Cell, is_missing, plain, text_of, words
from riada.formats.cells.rows import Rows
from riada.formats.report import quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.roles import WHEN, role_of
from riada.formats.tables.years import month_of
from riada.frequency.arrays import Array

_HOLDS_A_YEAR = re.compile(r"(?:1[89]|20)\d\d\D.*\d|(?:1[89]|20)\d{4,}|\w.*\D(?:1[89]|20)\d\d")
# These part one station's floods, and the largest of them is the year's.
_PARTS_OF_A_YEAR = re.compile(
    r"\b(?:seasons?|temporada|epoca|type|tipo|cause|causa|source|fuente|rank|event|month|mes)\b"
)
_VERSIONS = re.compile(
    r"\b(?:consist\w*|status|estado|version|quality|flag|approv\w*|valid\w*|revi[es]\w*|checked"
    r"|raw|brut[oe]?|provis\w*)\b"
)
_MOST_CANDIDATES = 30


def refuse_unread_dates(columns: Columns) -> None:
    """A table with no years is taken as annual maxima, so it must not have dates."""
    if columns.all(*WHEN) or columns.are_ours:
        return
    if columns.table.is_grid:
        raise refusal("undated_series", "A grid of months, days or hours needs its years or dates.")
    flows = {series.flow for series in columns.series}
    spare = columns.all("", "other", "month", "day", "hour", "minute", "label")
    for column in [c for c in spare if c not in flows]:
        cells = columns.table.sample(column)
        dated = {cell for cell in cells if _HOLDS_A_YEAR.fullmatch(plain(cell)[:80])}
        months = [month_of(cell) for cell in cells]
        in_turn = sum(a and b == a % 12 + 1 for a, b in pairwise(months))
        by_month = in_turn >= max(12, 0.9 * len(cells)) or (
            columns.roles[column] == "day" and _counts(cells)
        )
        years = {
            year for cell in dated for year in re.findall(r"(?:1[89]|20)\d\d", plain(cell))[:1]
        }
        dates = by_month or len(dated) >= max(12, 0.8 * len(cells), 2 * len(years))
        # One flood's hydrograph is too short to show that its flows follow each other.
        if dates or (cells and role_of(columns.name(column)) in ("time", "hour", "minute")):
            message = say(
                "{column} seems to date the flows, but is not understood, so they may be of "
                "months, days or hours. Write dates such as 1946-10-20, or years, or set "
                "{@date_column:NAME} and {@date_format:FORMAT}. If each flow is a year's "
                "largest, set {@ignore_columns:{name}}.",
                column=columns.called([column]),
                name=columns.table.reference(column),
            )
            code = "unreadable_date" if dates else "undated_series"
            raise refusal(code, message, option="year_column")


def _counts(cells: Sequence[Cell]) -> bool:
    numbers = [when.year if (when := when_of(cell)) else 0 for cell in cells]
    return sum(b == a + 1 for a, b in pairwise(numbers)) >= max(12, 0.9 * len(cells))


def refuse_unread_stations(columns: Columns, dated: Rows, stations: Array, keys: Array) -> None:
    """`keys` are each row's station and time. Where many repeat, columns may tell them apart."""
    repeats = len(dated) - distinct(keys).size
    if repeats < max(2, 0.05 * len(dated)):
        return
    used = {*columns.ids, columns.population, *(series.flow for series in columns.series)}
    roles = ("station", "label", "name", "parameter", "", "other", "level", "flag")
    found: list[int] = []
    for column in [own for own in columns.all(*roles) if own not in used][:_MOST_CANDIDATES]:
        cells, name = dated.column(column), words(columns.name(column))
        count = cells.texts.n_unique() if cells.texts.null_count() == 0 else len(cells.values)
        if not 1 < count <= len(cells) / 2 or _PARTS_OF_A_YEAR.search(name):
            continue
        finer, apart = (ranks(paired(ranks(own), cells.codes)) for own in (stations, keys))
        left, groups = len(dated) - int(apart.max()) - 1, int(finer.max()) + 1
        said = " ".join([name, *map(words, cells.values[:4])])
        if count <= 4 and left <= repeats / 2 and _VERSIONS.search(said) and not found:
            raise _versions(columns, column, [*map(text_of, cells.values)])
        if any(map(is_missing, cells.values)) or columns.roles[column] in ("level", "flag"):
            continue
        # A new rating may split one year in two, but a new station repeats many.
        many = repeats - left >= min(0.1 * repeats, 4 * (groups - distinct(stations).size)) > 0
        named = all(len(text_of(cell)) > 3 and not _is_measure(cell) for cell in cells.values)
        if (groups == changes(finer).sum() and many) or (named and left < 0.02 * repeats):
            found.append(column)
            stations, keys, repeats = finer, apart, left
    if found:
        message = say(
            "Rows of the same time differ in {found}, so they seem to be of {count:,} stations or "
            "series. Set {@station_column:{names}}, or remove that column if they are one.",
            found=columns.called(found),
            count=distinct(stations).size,
            names=",".join(map(columns.table.reference, columns.ids + found)),
        )
        raise refusal("repeated_year", message, option="station_column")


def _versions(columns: Columns, column: int, values: list[str]) -> Exception:
    message = say(
        "Rows of the same time differ in {column}, which holds {values:listed}, as raw and "
        "reviewed flows do. Put the best first in {@prefer:{name}=BEST|NEXT}.",
        column=columns.called([column]),
        values=[*map(quoted, values)],
        name=columns.table.reference(column),
    )
    return refusal("repeated_date", message, option="prefer")


def _is_measure(cell: Cell) -> bool:
    """Or a time of day, or a month."""
    return bool(re.fullmatch(r"-?\d+[.,]\d{1,3}|\d\d?:\d\d.*", text_of(cell)) or month_of(cell))
