"""Where a table's heading is, among titles, comments and rows of units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, filterfalse, islice, takewhile

import numpy as np

from riada.core.limits import within_limit
from riada.core.phrases import listed
from riada.formats.cells.dates import MONTHS, looks_like_years, when_of
from riada.formats.cells.grid import (
    MOST_CELLS,
    Cell,
    Row,
    check_table_size,
    is_comment,
    is_missing,
    text_of,
    words,
)
from riada.formats.cells.numbers import written
from riada.formats.cells.rows import Rows
from riada.formats.cells.units import is_level_unit, unit_in, unit_named
from riada.formats.layout import Layout, layout_of
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.coordinates import DEGREES
from riada.formats.tables.data_cells import is_data
from riada.formats.tables.roles import FLOWS, WHEN, role_of
from riada.formats.writers.spreadsheet import unguarded

_MOST_TITLE_ROWS = 100
_SAMPLE_ROWS = 200
RDB_WIDTH = re.compile(r"\d+[sdn]", re.IGNORECASE)


@dataclass
class Table:
    #: Empty if the table has no heading.
    names: list[str]
    rows: Rows
    #: Titles and comments, as text.
    above: list[str]
    separator: str
    #: The cells of the heading, with the blanks at its end.
    width: int
    #: For a series that comes in years, as a grid does: the month in which they start.
    first_month: int | None = None
    #: Its flows were laid out for print, under headings that it no longer has.
    is_grid: bool = False
    #: The layout that gave it its heading.
    headless: Layout | None = None
    _samples: dict[tuple[Rows, int], list[Cell]] = field(default_factory=dict, init=False)

    @property
    def columns(self) -> int:
        return max(len(self.names), int(self.rows.sizes.max(initial=0)))

    @property
    def layout(self) -> Layout | None:
        above = "\n".join(line[:300] for line in self.above[:100])
        return self.headless or (layout_of(self.names, above) if self.names else None)

    def name(self, column: int | None) -> str:
        return (
            unguarded(self.names[column]) if column is not None and column < len(self.names) else ""
        )

    def reference(self, column: int) -> str:
        """As an option names it."""
        name = self.name(column)
        clear = (
            0 < len(name) < 150 and self.names.count(name) == 1 and not re.search("[,=!|]", name)
        )
        return name if clear and name == name.strip() else str(column + 1)

    def called(self, columns: list[int], most: int = 8, *, sampled: bool = False) -> str:
        def words_for(column: int) -> str:
            name = quoted(self.name(column)) if self.name(column) else f"column {column + 1}"
            some = (text_of(cell)[:12] for cell in (self.sample(column)[:3] if sampled else ()))
            return f"{name} ({'; '.join(some) or 'empty'})" if sampled else name

        return listed([*map(words_for, columns[:most]), *[""] * len(columns[most:])], most)

    def sample(self, column: int) -> list[Cell]:
        """The first cells of a column that are not missing."""
        if (key := (self.rows, column)) not in self._samples:
            start = self.rows[: _SAMPLE_ROWS + 50].column(column)
            given = [*islice(filterfalse(is_missing, start), _SAMPLE_ROWS)]
            if len(given) < _SAMPLE_ROWS and len(start) < len(self.rows):
                cells = self.rows.column(column)
                cells = cells.take(cells.filled)
                given = [*cells.take(slice(_SAMPLE_ROWS))]
                if any(map(is_missing, given)):
                    given = [*cells.take(np.flatnonzero(~cells.where(is_missing))[:_SAMPLE_ROWS])]
            self._samples[key] = given
        return self._samples[key]


def find_table(every: Rows, separator: str, report: Report) -> Table:
    every, comments = _without_comments(every, ", " if separator == "," else " ", report)
    if separator == " ":
        head = Rows.of(map(_two_headings, every[:_MOST_TITLE_ROWS]))
        every = Rows.stacked([head, every[_MOST_TITLE_ROWS:]])
    rows = [*every[: _MOST_TITLE_ROWS + _SAMPLE_ROWS + 1]]
    index = _agency_heading(rows)
    if across := index is None and (index := _years_across(rows)) is not None:
        every = Rows.of(chain(rows[:index], _one_row_a_year(rows[index], every[index + 1 :])))
        rows = [*every[: index + 1]]
    elif index is None and (index := _known_heading(rows)) is None:
        index = _unknown_heading(rows)
    assert index is not None
    headed = across or not _is_data_row(rows[index]) or bool(_score(rows, index))
    titles, body = rows[:index], every[index + headed :]
    names = [text_of(cell) for cell in rows[index].cells] if headed else []
    for title in titles:
        if headed and looks_like_years([title.at(0), *(row.at(0) for row in body[:3])]):
            when = when_of(title.at(0))
            if when and when.kind != "span" and any(map(written, title.cells[1:])):
                message = "This row of data is above the heading. Put the heading first."
                raise refusal("unreadable_row", message, title.line)
        report.leave_out(title.line, "above the table")
    wordy = takewhile(lambda row: not any(map(is_data, row.cells[:50])), body[:8] if names else ())
    for row in filter(continues_heading, [*wordy]):
        extra, body = [*map(text_of, row.cells)], body[body.lines != row.line]
        names += [""] * (len(extra) - len(names))
        for column, text in enumerate(extra):
            # Under a date or a month, mm is no length.
            level = is_level_unit(text) and role_of(names[column]) in ("", *FLOWS)
            names[column] += f" ({text.strip('()[]')})" if unit_in(text) or level else ""
    above = comments + [" ".join(map(text_of, title.cells)) for title in titles]
    widest = int(body.sizes.max(initial=0))
    if widest and any(": " in name for name in names[widest:]):
        names, above = names[:widest], above + names[widest:]  # Facts, with no column below.
    width, by_month = rows[index].width if headed else 0, across and role_of(names[0]) == "month"
    return _squared(Table(names, body, above, separator, width, 1 if by_month else None))


def _without_comments(rows: Rows, glue: str, report: Report) -> tuple[Rows, list[str]]:
    if rows and rows[0].at(0) == "station":  # Then a row that starts with # starts with an id.
        return rows, []
    marked = np.flatnonzero(rows.column(0).matching("^#"))
    marked = marked[np.fromiter(map(is_comment, rows[marked]), bool)]
    check_table_size(marked.size, int(rows.sizes[marked].sum()))
    kept, leading = rows.without(marked), np.count_nonzero(marked == np.arange(marked.size))
    comments = []
    for count, row in enumerate(rows[marked], start=1):
        cells = [str(row.cells[0]).lstrip("# "), *row.cells[1:]]
        if count == leading and kept and _is_data_row(following := kept[0]):
            cells = cells[1:] if len(cells) > len(following.cells) and not cells[0] else cells
            spans = len(following.cells) <= len(cells) <= max(following.width, len(following.cells))
            if spans and any(role_of(cell) in WHEN for cell in cells):
                kept = Rows.stacked([Rows.of([Row(row.line, cells)]), kept])
                continue
        comments.append(glue.join(map(text_of, cells)))
        if count > leading and any(map(is_data, cells)):
            report.leave_out(row.line, "it is a comment")
    return kept, comments


def _two_headings(row: Row) -> Row:
    """`Water year Peak flow`, typed with single spaces, names two columns."""
    texts = [*map(text_of, row.cells)]
    if 2 < len(texts) < 8 and not any(map(is_data, texts)):
        cut = 2 if role_of(" ".join(texts[:2])) == "water_year" else 1
        first, rest = " ".join(texts[:cut]), texts[cut:]
        alone = all(role_of(word) in ("", *FLOWS) for word in rest)
        if role_of(first) in WHEN and alone and role_of(" ".join(rest)) in FLOWS:
            return Row(row.line, [first, " ".join(rest)])
    return row


def _is_data_row(row: Row) -> bool:
    filled = [cell for cell in row.cells[:50] if not is_missing(cell)]
    if len(filled) == 1 and re.fullmatch(r"0\d{4,}", text_of(filled[0])):
        return False  # A station's number.
    data = sum(map(is_data, filled))
    dated = any((when := when_of(cell)) and 1000 <= when.year <= 2500 for cell in filled[:1])
    return data > 1 or dated or 0 < data == len(filled)


def _score(rows: list[Row], index: int) -> int:
    """1 for a heading of years with years below it, and 1 for one of flows with flows below."""
    cells, below = rows[index].cells, rows[index + 1 : index + 1 + _SAMPLE_ROWS]
    roles = [role_of(cell) if isinstance(cell, str) else "" for cell in cells[:500]]
    if not below:
        return 0
    dated = any(
        role in WHEN and any(when_of(row.at(column)) for row in below[:12])
        for column, role in enumerate(roles)
    )
    flows = any(
        role in (*FLOWS, "lower", "upper", "threshold")
        and any(written(row.at(column)) for row in below)
        and (dated or not looks_like_years([row.at(column) for row in below]))
        for column, role in enumerate(roles)
    )
    if not (dated and flows):
        # A title or a note can mention flows or years too, but it does not span the data.
        first = next((row for row in below if _is_data_row(row)), below[0])
        spanned = sum(c != "" for c in cells) >= min(2, sum(map(is_data, first.cells[:50])))
        if not spanned or (not dated and _is_data_row(rows[index])):
            return 0
    return dated + flows


def _agency_heading(rows: list[Row]) -> int | None:
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        texts = [*map(text_of, row.cells[:500])]
        if len(texts) > 1 and not any(map(is_data, texts)) and layout_of(texts):
            return index
    return None


def _known_heading(rows: list[Row]) -> int | None:
    best, found, data_since = (0, 0), None, 0
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        score = _score(rows, index)
        rank = (score, sum(cell != "" for cell in row.cells))
        if score and (rank > best or (rank == best and not data_since)):
            best, found, data_since = rank, index, 0
        elif _is_data_row(row) and (data_since := data_since + 1) >= 3 and found is not None:
            break
    return found


def _unknown_heading(rows: list[Row]) -> int:
    """The row above the data, if it spans them; else the first row of data."""
    data = [i for i, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _is_data_row(row)]
    if not data:
        start = f" It starts with {quoted(' '.join(map(text_of, rows[0].cells)))}." if rows else ""
        message = f"No flows were found.{start} A table needs a column of flows, one a year."
        raise refusal("no_flows", message)
    # Facts about the station may be a small table of their own, above the dated one.
    dated = next((i for i in data if when_of(rows[i].at(0)) and {i + 1, i + 2} <= {*data}), 0)
    facts = dated - 1 not in data and not any(is_data(rows[i].at(0)) for i in data if i < dated)
    first = dated if dated and facts else data[0]
    above = first - 1
    while above > 0 and continues_heading(rows[above]):
        above -= 1
    if above < 0 or len(rows[above].cells) < min(2, len(rows[first].cells)):
        return first
    if any(re.match(r"[~<>(]?[1-9][\d.,]*\W*$", text_of(cell)) for cell in rows[above].cells[:1]):
        return first if _is_data_row(rows[above]) else _damaged(rows[above])
    return above


def _damaged(row: Row) -> int:
    raise refusal("unreadable_flow", f"{quoted(row.cells[0])} is not a number.", row.line)


def continues_heading(row: Row) -> bool:
    """Units, a rule, or the column widths of an RDB file."""
    texts = [text_of(cell) for cell in row.cells if cell != ""]
    if all(RDB_WIDTH.fullmatch(text) or re.fullmatch(r":?[-=]{3,}:?", text) for text in texts):
        return True
    units = any(unit_named(text) or (text[0] in "([" and unit_in(text)) for text in texts)
    return (units or all(map(is_level_unit, texts))) and not any(map(is_data, texts))


def _years_across(rows: list[Row]) -> int | None:
    """The heading of a table with one column a year."""
    for index, row in enumerate(rows[:10]):
        below = rows[index + 1 : index + _SAMPLE_ROWS]
        years = [cell for cell in row.cells if when_of(cell)]
        if len(years) >= 4 and below and looks_like_years(years):
            start = row.cells.index(years[0])
            columns = ([r.at(column) for r in below] for column in range(max(1, min(start, 20))))
            return None if any(map(looks_like_years, columns)) else index
    return None


def _one_row_a_year(heading: Row, rows: Rows) -> Iterator[Row]:
    if len(heading.cells) * len(rows) > MOST_CELLS / 10:
        raise refusal(
            "limit_exceeded", "The table is too large. Give each year a row, or split it."
        )
    body = [*rows]
    years = [column for column, cell in enumerate(heading.cells) if when_of(cell)]
    fixed = sorted(set(range(len(heading.cells))) - set(years))[:20]
    names = [heading.cells[column] for column in fixed]
    flow: Cell = "flow"
    if fixed and len(body) == 1 and role_of(body[0].at(fixed[0])) in FLOWS:
        flow, fixed, names = body[0].at(fixed[0]), [], []
    elif fixed and all(words(row.at(fixed[0])) in MONTHS for row in body[:3]) and body[2:]:
        names[0], flow = "month", "value"
    elif fixed and role_of(names[0]) in ("month", "day"):
        flow = "value"
    elif fixed and "station" not in map(role_of, names) and role_of(names[0]) not in DEGREES:
        names[0] = "station"
    for row in body:
        if len(row.cells) > len(heading.cells):
            raise refusal("ragged_row", "This row has more cells than there are years.", row.line)
    yield Row(heading.line, [*names, "year", flow])
    for row in body:
        for year in years:
            yield Row(row.line, [*map(row.at, fixed), heading.cells[year], row.at(year)])


def _squared(table: Table) -> Table:
    """A lone line of flows as a column, and R's unnamed column of row numbers given a name."""
    if len(table.rows) == 1 and len(table.names) <= 1 and len(table.rows[0].cells) > 2:
        [(line, cells, _)] = table.rows
        within_limit(len(cells), "max_observations", f"A line of {len(cells):,} flows", "file")
        if looks_like_years(cells[::2]):
            raise refusal("ragged_row", "Put each year and its flow on a line of their own.", line)
        table.rows, table.separator = Rows.of(Row(line, [cell]) for cell in cells), ""
    elif (
        len(table.names) > 1
        and (table.rows.sizes == len(table.names) + 1).all()
        and all(cell == str(count) for count, cell in enumerate(table.rows.column(0), start=1))
    ):
        table.names.insert(0, "index")
    return table
