"""A workbook's sheets as drafts of stations."""

from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.core.wording import say
from riada.formats.cells.rows import Rows
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables import workbook
from riada.formats.tables.sections import read_table


def chosen_sheets(content: bytes, wanted: str | None) -> list[workbook.Sheet]:
    """Those with data."""
    sheets = [sheet for sheet in workbook.sheets(content) if sheet[2]]
    if wanted is None:
        return sheets
    if named := [(name, False, rows) for name, _, rows in sheets if name.lower() == wanted.lower()]:
        return named
    names = listed([quoted(name) for name, _, _ in sheets] or ["none"])
    message = f"No sheet with data is called {quoted(wanted)}. There are {names}."
    raise refusal("unknown_sheet", message, option="sheet")


def read_sheets(sheets: list[workbook.Sheet], options: ReadOptions, report: Report) -> list[Draft]:
    """Every visible sheet with a table of flows. Of several, each names its station."""
    if len(sheets) == 1:
        return read_table(Rows.of(sheets[0][2]), "", options, report)
    tables: dict[str, tuple[list[Draft], Report]] = {}
    passed = {name: "It is hidden." for name, hidden, _ in sheets if hidden}
    for name, _, rows in (sheet for sheet in sheets if not sheet[1]):
        try:
            own = Report()
            tables[name] = read_table(Rows.of(rows), "", options, own), own
        except AnalysisError as error:
            if error.code not in ("no_flows", "unknown_column") and len(rows) > 4:
                message = say(
                    "Sheet {sheet}: {reason} To read one sheet, set {@sheet:NAME}.",
                    sheet=quoted(name),
                    reason=error.message,
                )
                raise AnalysisError(error.code, message, error.field) from None
            passed[name] = error.message
    dated = [name for name, (drafts, _) in tables.items() if any(map(_has_years, drafts))]
    passed |= {name: "It has no years." for name in tables if dated and name not in dated}
    for name, reason in passed.items():
        report.warn("sheet_not_used", sheet=quoted(name), reason=reason)
    used = dated or list(tables)
    for name in used:
        report.absorb(tables[name][1], f"Sheet {quoted(name)}: ")
        for draft in tables[name][0]:
            draft.report.cautions[:0] = tables[name][1].cautions
            if used[1:] and draft.fields["id"] is None:
                draft.fields |= new_draft(name.strip()).fields
    return [draft for name in used for draft in tables[name][0]]


def _has_years(draft: Draft) -> bool:
    return draft.readings is not None or any(peak.year is not None for peak in draft.floods())
