"""Any file but a GeoPackage as its text, or as its sheets."""

import re

import numpy as np

from riada.core.phrases import listed
from riada.formats.cells.rows import Rows
from riada.formats.cells.text import LINE_END, Text
from riada.formats.option_texts import items_in, lines_in
from riada.formats.options import ReadOptions
from riada.formats.report import quoted, refusal
from riada.formats.source import Content, whole
from riada.formats.tables import workbook
from riada.formats.tables.workbook import Sheet
from riada.formats.unread import refuse_known_binary, refuse_known_text

#: Rows are those of a frame.
Source = Content | Rows


def opened(source: Source, options: ReadOptions) -> Text | list[Sheet]:
    """The sheets are those with data, or those that the options choose."""
    skipped = lines_in(options.skip_lines or "0")
    if isinstance(source, Rows):
        sheets = [Sheet("", False, source)]
    elif (data := whole(source)).startswith((workbook.XLSX, workbook.XLS)):
        sheets = _chosen([own for own in workbook.sheets(data) if own.rows], options.sheet)
    else:
        refuse_known_binary(data[:512])
        text = Text(data, options.encoding)
        if last := max(own.start if own.stop > 10**9 else own.stop - 1 for own in skipped):
            lines = enumerate(LINE_END.split(text.content, last), start=1)
            text.content = "\n".join(s * all(n not in own for own in skipped) for n, s in lines)
        refuse_known_text(text.head.replace("\r", "\n"))
        return text

    def kept(rows: Rows) -> Rows:
        among = [(own.start <= rows.lines) & (rows.lines < own.stop) for own in skipped]
        return rows.without(np.flatnonzero(np.any(among, 0)))

    return [sheet._replace(rows=kept(sheet.rows)) for sheet in sheets]


def _chosen(sheets: list[Sheet], wanted: str | None) -> list[Sheet]:
    if wanted is None:
        return sheets
    # A name may hold a comma, so those that are known are taken out of the list.
    left, chosen = f",{','.join(items_in(wanted))},", set()
    for name in sorted((sheet.name for sheet in sheets), key=len, reverse=True):
        left, found = re.subn(f"(?i),{re.escape(','.join(items_in(name)))}(?=,)", "", left)
        chosen |= {name} if found else set()
    if left.strip(",") or not chosen:
        names = listed([quoted(sheet.name) for sheet in sheets] or ["none"])
        message = f"No sheet with data is called {quoted(left.strip(','))}. There are {names}."
        raise refusal("unknown_sheet", message, option="sheet")
    return [sheet._replace(hidden=False) for sheet in sheets if sheet.name in chosen]
