"""Columns that were not recognised, and without which the flows would be misread."""

import re
from collections.abc import Sequence
from itertools import pairwise

from riada.core.wording import say
from riada.formats.cells.coded import changes, distinct, fingerprints, paired, ranks
from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import Cell, is_missing, plain, text_of, words
from riada.formats.cells.rows import Rows
from riada.formats.report import refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.roles import WHEN
from riada.formats.tables.years import month_of
from riada.frequency.arrays import Array

_HOLDS_A_YEAR = re.compile(r"(?:1[89]|20)\d\d\D.*\d|(?:1[89]|20)\d{4,}|\w.*\D(?:1[89]|20)\d\d")
# These part one station's floods, and the largest of them is the year's.
_PARTS_OF_A_YEAR = re.compile(
    r"\b(?:seasons?|temporada|epoca|type|tipo|cause|causa|source|fuente|rank|event|month|mes)\b"
)
_MOST_CANDIDATES = 30


def refuse_unread_dates(columns: Columns) -> None:
    """A table with no years is taken as annual maxima, so it must not have dates."""
    if columns.all(*WHEN) or columns.are_ours or len(columns.table.rows) < 12:
        return
    flows = {series.flow for series in columns.series}
    for column in [c for c in columns.all("", "other", "month", "day", "label") if c not in flows]:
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
        if len(dated) >= max(12, 0.8 * len(cells), 2 * len(years)) or by_month:
            message = (
                f"{columns.called([column])} seems to date the flows, but is not understood, so "
                "they may be of months or days. Write dates such as 1946-10-20, or years."
            )
            raise refusal("unreadable_date", message, option="year_column")


def _counts(cells: Sequence[Cell]) -> bool:
    numbers = [when.year if (when := when_of(cell)) else 0 for cell in cells]
    return sum(b == a + 1 for a, b in pairwise(numbers)) >= max(12, 0.9 * len(cells))


def refuse_unread_stations(columns: Columns, dated: Rows, keys: Array) -> None:
    """`keys` are each row's station and time. Where many repeat, a column may tell them apart."""
    repeats = len(dated) - distinct(keys).size
    if repeats < max(2, 0.05 * len(dated)):
        return
    used = {columns.station, columns.population, *(series.flow for series in columns.series)}
    candidates = columns.all("station", "label", "name", "parameter", "", "other")
    for column in [own for own in candidates if own not in used][:_MOST_CANDIDATES]:
        cells = dated.column(column)
        codes = ranks(fingerprints(cells))
        count = int(codes.max()) + 1
        if not 1 < count <= len(cells) / 2 or any(map(is_missing, cells.present())):
            continue
        left = len(dated) - distinct(paired(ranks(keys), codes)).size
        in_blocks = count == changes(codes).sum()
        named = all(len(text_of(cell)) > 3 and not _is_measure(cell) for cell in cells.present())
        apart = (in_blocks and left <= 0.9 * repeats) or (named and left <= 0.02 * repeats)
        if apart and not _PARTS_OF_A_YEAR.search(words(columns.name(column))):
            name = columns.name(column) if columns.name(column).isidentifier() else column + 1
            message = say(
                "Rows of the same time differ in {column}, so they seem to be of {count:,} "
                "stations or series. Set {@station_column:{name}}, or remove that column if they "
                "are one.",
                column=columns.called([column]),
                count=count,
                name=name,
            )
            raise refusal("repeated_year", message, option="station_column")


def _is_measure(cell: Cell) -> bool:
    """Or a time of day, or a month."""
    return bool(re.fullmatch(r"-?\d+[.,]\d{1,3}|\d\d?:\d\d.*", text_of(cell)) or month_of(cell))
