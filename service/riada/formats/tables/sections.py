"""A table as drafts of stations. An NWIS file of several sites is a table for each."""

from dataclasses import replace

import numpy as np

from riada.core.errors import AnalysisError
from riada.formats.cells.grid import text_of
from riada.formats.cells.rows import Rows
from riada.formats.draft import Draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report
from riada.formats.tables.choice import choose_columns
from riada.formats.tables.heading import RDB_WIDTH, Table, find_table
from riada.formats.tables.read import read_rows
from riada.formats.tables.reshape import reshaped


def read_table(rows: Rows, separator: str, options: ReadOptions, report: Report) -> list[Draft]:
    return read_tables(_sections(find_table(rows, separator, report)), options, report)


def read_tables(tables: list[Table], options: ReadOptions, report: Report) -> list[Draft]:
    """Those of one file. A station may have several."""
    if layout := tables[0].layout:
        options = ReadOptions.model_validate(options.model_dump() | {"mapping": layout.mapping})
    drafts: dict[str, Draft] = {}
    faults: list[tuple[Table, AnalysisError]] = []
    for table in tables:
        try:
            shaped = reshaped(table, options, report)
            read_rows(choose_columns(shaped, options, report), options, report, drafts)
        except AnalysisError as error:
            if error.code not in ("no_flows", "levels_not_flows"):
                raise
            faults.append((table, error))
    if len(faults) == len(tables):
        raise faults[0][1]
    for table, fault in faults:
        name = "series_not_used" if table.headless else "station_not_used.section"
        for line in table.rows.lines[:1].tolist():
            report.warn(name, [line], line=line, reason=fault.message)
    return [*drafts.values()]


def _sections(table: Table) -> list[Table]:
    if table.names[:1] != ["agency_cd"] or "peak_va" in table.names:
        return [table]
    rows, firsts = table.rows, table.rows.column(0)
    headings = firsts.where(lambda cell: cell == "agency_cd")
    data = ~headings & ~firsts.where(lambda cell: RDB_WIDTH.fullmatch(text_of(cell)))
    starts, sections = [0], [table]
    for index, row in zip(np.flatnonzero(headings).tolist(), rows[headings], strict=True):
        if row.cells != sections[-1].names:
            starts.append(index)
            sections.append(replace(table, names=[*map(text_of, row.cells)], width=row.width))
    filled = [
        replace(section, rows=rows[start:end][data[start:end]])
        for section, start, end in zip(sections, starts, [*starts[1:], None], strict=True)
    ]
    return [section for section in filled if section.rows] or [table]
