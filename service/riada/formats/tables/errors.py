"""A table's column of flow errors, as coefficients of variation."""

import re

from riada.formats.cells.grid import Cell, is_missing, plain
from riada.formats.cells.units import unit_in
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns

_ERROR = re.compile(r"(?:±|\+/?-)? ?(\d+(?:[.,]\d*)?(?:e-\d+)?|[.,]\d+) ?(%?)")
_PER_CENT = re.compile(r"%|percent|per cent|pct|porcent")


def error_shares(columns: Columns, report: Report) -> dict[Cell, float]:
    """What each cell of the column means. Empty, with a warning, if it holds something else."""
    if (column := columns.first("error")) is None:
        return {}
    rows, heading = columns.table.rows, columns.name(column)
    cells = {row.at(column): row.line for row in rows if not is_missing(row.at(column))}
    found = {cell: match for cell in cells if (match := _ERROR.fullmatch(plain(cell)))}
    sizes = {cell: float(match[1].replace(",", ".")) for cell, match in found.items()}
    in_heading = bool(_PER_CENT.search(heading.lower()))
    bare = [size for cell, size in sizes.items() if size and not found[cell][2]]
    # A spreadsheet holds a cell that shows 15% as 0.15, so that under "%" is in doubt.
    doubtful = bare and in_heading == (max(bare) <= 1)
    # These show that the table was written for Riada.
    meant = columns.all("threshold_sd", "earliest_start", "station_note")
    flags = not meant and set(bare) <= {1} and not any(match[2] for match in found.values())
    if flags and not bare and len(found) == len(cells):
        return {}
    if cells and (unit_in(heading) or doubtful or flags or len(found) < len(cells) / 2):
        report.warn("column_not_used.errors", column=quoted(heading))
        return {}
    for cell, line in cells.items():
        if cell not in found:
            message = f"{quoted(cell)} is not an error. Write a share such as 0.15, or 15%."
            raise refusal("invalid_value", message, line)
    if bare and not in_heading and not meant:
        report.warn("column_assumed.errors", column=quoted(heading), share=bare[0])
    return {
        cell: size / (100 if in_heading or found[cell][2] else 1) for cell, size in sizes.items()
    }
