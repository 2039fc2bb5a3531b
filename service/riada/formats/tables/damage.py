"""Rows whose cells may have slipped out of their columns."""

import re
from typing import Any

import numpy as np

from riada.core.notices import wording
from riada.formats.cells.coded import Coded
from riada.formats.cells.grid import Row, text_of, words
from riada.formats.cells.rows import Rows
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.data_cells import is_data
from riada.formats.tables.roles import WHEN
from riada.frequency.arrays import Array

# What stands before a thousands comma, and after it.
_THOUSANDS, _UNITS = r"^[<>]? ?[1-9]\d{0,2}$", r"^\d{3}(?:\.\d+)?$"
_FOR_WORDS = re.compile(r"^$|\b(?:not[ea]s?|remarks?|comments?|observaciones|source|fuente)\b")


def check_widths(columns: Columns) -> None:
    """A separator inside a number, or a gap among spaces, would shift cells unseen."""
    table = columns.table
    if table.separator not in (",", " ") or not table.rows:
        return
    rows = table.rows
    usual = _commonest(np.where(rows.widths, rows.widths, rows.sizes))
    width = max(table.width, len(table.names)) or usual
    last = max(series.flow or 0 for series in columns.series)
    blocks = len({(series.year, series.date) for series in columns.series}) > 1
    flagged = width - 1 in columns.all("flag")  # A blank flag at the end shifts nothing.
    counts = np.where(rows.widths > max(usual, width), rows.widths, rows.sizes)
    doubtful = counts > width
    doubtful[doubtful] = rows[doubtful].column(last + 1).matching(r"^\d")
    if table.separator == " ":
        doubtful |= counts < width
    for row, count in zip(rows[doubtful], map(int, counts[doubtful]), strict=True):
        short = 1 < count < width - (flagged and is_data(row.cells[-1]))
        gap = table.separator == " " and short and not (blocks and count % 2 == 0)
        if (count > width or gap) and any(is_data(row.at(c)) for c in columns.all(*WHEN) or [0]):
            cure = (
                "If a number holds a comma, quote it or separate the columns with semicolons."
                if table.separator == ","
                else "Separate the columns with tabs, commas or semicolons."
            )
            message = f"This row has {count} cells, but the table has {width} columns. {cure}"
            raise refusal("ragged_row", message, row.line)


def _commonest(widths: Array) -> int:
    """On a tie, the first to come."""
    each: Coded[int] = Coded([*range(int(widths.max()) + 1)], widths)
    return each.counts().most_common(1)[0][0]


def check_split_thousands(columns: Columns, options: ReadOptions, report: Report) -> None:
    """1,464 can spill into a column that the rows leave empty, and so fit the heading."""
    flow = columns.series[-1].flow
    if columns.table.separator != "," or flow is None or flow + 1 == len(columns.roles):
        return
    rows = columns.table.rows
    joining = rows.column(flow + 1).matching(_UNITS)
    joining[joining] = rows[joining].column(flow).matching(_THOUSANDS)
    if not joining.any():
        return
    data = rows.column(flow).where(is_data)
    rows, split, whole = rows[data], rows[data & joining], rows[data & ~joining]
    if not split:
        return
    # In blocks side by side, a comma shifts the rest of its line too.
    whole = whole[~np.isin(whole.lines, split.lines)]
    # Three digits are an unlikely note, however many rows have them.
    usual = rows.widths.min() if flow + 1 in columns.all("note") else _commonest(rows.widths)
    if wide := split[split.widths > usual]:
        message = (
            f"This row has more cells than others, so {quoted(_joined(wide[0], flow))} may be one "
            "flow. If it is, remove its comma; if not, give every row the same number of commas."
        )
        raise refusal("ragged_row", message, wide[0].line)
    beside = columns.roles[flow + 1]
    numbers = rows.column(flow + 1).where(is_data).sum()
    spare = beside in ("", "other", "note", "flag", "level", "name", "label")
    if not spare or numbers > len(split) or options.flow_column or columns.layout:
        return
    if columns.are_ours or not _are_the_least(split, whole, flow):
        return
    facts: dict[str, Any] = {
        "joined": quoted(_joined(split[0], flow)),
        "beside": columns.called([flow + 1]),
    }
    flows, spilled = ({*map(text_of, split.column(own).present())} for own in (flow, flow + 1))
    padded = any(text.startswith("0") for text in spilled)
    if padded or _FOR_WORDS.search(words(columns.name(flow + 1))):
        advice = wording("possible_thousands_comma.advice", setting=flow + 1)
        message = wording("possible_thousands_comma", **facts) + " " + advice
        raise refusal("ragged_row", message, split[0].line, "flow_column")
    # Three digits beside three are ordinary where the heading promises a number.
    thousands = beside in ("", "flag") or all(len(text) < 3 for text in flows)
    if thousands and len(spilled) > 1:
        report.caution(
            "possible_thousands_comma",
            lines=split.lines.tolist(),
            advice="advice",
            setting=str(flow + 1),
            **facts,
        )


def _joined(row: Row, flow: int) -> str:
    return f"{text_of(row.at(flow))},{text_of(row.at(flow + 1))}"


def _are_the_least(split: Rows, others: Rows, flow: int) -> bool:
    """Flows that had no comma are under 1,000, and as a rule longer than the others' thousands."""
    whole = {len(text_of(cell).partition(".")[0]) for cell in others.column(flow).present()}
    longest = max(len(text_of(cell)) for cell in split.column(flow).present())
    return not whole or longest < max(whole) <= 3
