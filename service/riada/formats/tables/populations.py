"""The column that labels each flood with its cause or season."""

import re
from bisect import bisect

from riada.core.wording import say
from riada.formats.cells.dates import when_of
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.grid import Cell, Row, is_missing, text_of, words
from riada.formats.cells.numbers import Mark, signed
from riada.formats.cells.rows import Rows
from riada.formats.option_texts import split_in
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.sites import user_text

_FLOOD = r"(?:flood|peak|event|storm)"
_OF_THE_FLOOD = r"de (?:la )?(?:avenida|crecida|creciente|evento|tormenta)"
# Best first.
_HEADINGS = (
    rf"(?:{_FLOOD} )?population|poblacion",
    rf"(?:{_FLOOD} )?(?:cause|(?:generating )?(?:mechanism|process))|{_FLOOD} type|type of {_FLOOD}"
    rf"|(?:causa|mecanismo)(?: {_OF_THE_FLOOD})?|(?:tipo|origen) {_OF_THE_FLOOD}",
    rf"(?:{_FLOOD} )?season|temporada|epoca|estacion del ano",
)
_MOST_LABELS = 12


def population_column(columns: Columns, options: ReadOptions) -> int | None:
    """Unless it was asked for, only a spare column with a few short labels is taken."""
    if (chosen := columns.first("population")) is not None:
        return chosen
    if options.seasons or len(columns.series) > 1:
        return None
    used = {columns.station, *(c for s in columns.series for c in (s.flow, s.year, s.date))}
    spare = [c for c in sorted(columns.all("", "other", "flow"))[:200] if c not in used]
    for rank, heading in enumerate(_HEADINGS):
        for column in (c for c in spare if re.fullmatch(heading, words(columns.name(c)))):
            if options.population_split or _are_labels(columns, column, coded=not rank):
                return column
    return None


def _are_labels(columns: Columns, column: int, *, coded: bool) -> bool:
    """A season may be 1990-91, and a population 5,000."""
    cells = columns.table.rows.column(column).present()
    labels = {_tidy(cell).casefold() for cell in cells if not is_missing(cell)}
    wordy = (re.search(r"[^\W\d]", own) and not when_of(own) for own in labels)
    plausible = all(wordy) or (coded and all(re.fullmatch(r"\d", own) for own in labels))
    return plausible and 0 < len(labels) <= _MOST_LABELS and max(map(len, labels)) <= 60


def labels_of(columns: Columns, options: ReadOptions, report: Report) -> dict[Cell, str]:
    """The label that each cell of the column stands for, if it stands for any."""
    if (column := columns.population) is None:
        if options.population_split:
            message = say("Name the column of numbers to split: set {@population_column:NAME}.")
            raise refusal("missing_field", message, option="population_column")
        return {}
    rows = columns.table.rows
    cells = rows.column(column)
    firsts = cells.firsts()
    lines = {
        cell: int(rows.lines[firsts[cell]]) for cell in cells.take(slice(None, None, -1)).firsts()
    }
    if columns.are_ours and not options.population_column:
        return {cell: user_text(cell) for cell in lines if cell != ""}
    filled = {cell: line for cell, line in lines.items() if not is_missing(cell)}
    if not filled:
        message = f"{columns.called([column])} is empty, so it labels no flood."
        raise refusal("invalid_value", message, option="population_column")
    if options.population_split:
        return _split(filled, options, columns.table.separator == ",")
    spellings: dict[str, str] = {}
    for cell, _ in cells.counts().most_common():
        if cell in filled:
            spellings.setdefault(_tidy(cell).casefold(), _tidy(cell))
    fractions = any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", own) for own in spellings)
    if len(spellings) > _MOST_LABELS or fractions:
        message = say(
            "{column} holds {count:,} different values, which are not a few labels. If they are "
            "numbers, set {@population_split:LOW,NUMBER,HIGH}, as in snow,0.67,rain.",
            column=columns.called([column]),
            count=len(spellings),
        )
        raise refusal("invalid_value", message, option="population_split")
    if not options.population_column:
        names = ", ".join(map(quoted, sorted(spellings.values())))
        report.warn("populations_read", column=columns.called([column]), labels=names)
    return {cell: spellings[_tidy(cell).casefold()] for cell in filled}


def _split(lines: dict[Cell, int], options: ReadOptions, commas: bool) -> dict[Cell, str]:
    labels, cuts = split_in(options.population_split or "")
    rows = Rows.of(Row(line, [cell]) for cell, line in lines.items())
    mark: Mark = options.decimal or decimal_mark(rows, [0], (), commas, Report())
    numbers = {}
    for cell, line in lines.items():
        if text_of(cell) in options.missing_values:
            continue
        if (number := signed(cell, mark)) is None:
            message = f"{quoted(text_of(cell))} is not a number, so it cannot be split into labels."
            raise refusal("invalid_value", message, line, "population_split")
        numbers[cell] = number
    found = {cell: labels[bisect(cuts, number)] for cell, number in numbers.items()}
    if len(set(found.values())) == 1 and len(found) > 1:
        message = (
            f"The numbers run from {min(numbers.values()):g} to {max(numbers.values()):g}, so "
            f"every flood would be {quoted(next(iter(found.values())))}. Split them within that."
        )
        raise refusal("invalid_value", message, option="population_split")
    return found


def _tidy(cell: Cell) -> str:
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(user_text(cell).split()))
