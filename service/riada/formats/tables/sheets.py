"""A workbook's sheets as drafts of stations."""

import re

from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.core.wording import say
from riada.formats.cells.grid import words
from riada.formats.cells.quantities import LEVEL_WORDS, WEATHER_WORDS
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Mapped, Report, quoted, refusal
from riada.formats.tables.sections import read_table
from riada.formats.tables.workbook import Sheet

_OF_OTHER_THINGS = re.compile(
    rf"(?:(?:water|daily|annual|air|max\w*) )*(?:{LEVEL_WORDS}|{WEATHER_WORDS}|minim\w*)(?: data)?"
)
_OF_NO_FLOODS = ("no_flows", "levels_not_flows", "unknown_column")


def of_sheet(name: str, error: AnalysisError) -> AnalysisError:
    template = "Sheet {sheet}: {reason} To read only some sheets, set {@sheet:NAMES}."
    message = say(template, sheet=quoted(name), reason=error.message)
    return AnalysisError(error.code, message, error.field)


def read_sheets(sheets: list[Sheet], options: ReadOptions, report: Report) -> list[Draft]:
    """Every visible sheet with a table of flows. Of several, each names its station."""
    if len(sheets) == 1:
        drafts = read_table(sheets[0].rows, "", options, report)
        named = f"sheet {quoted(sheets[0].name)}, " * bool(options.sheet)
        report.mapped[:] = [own._replace(words=named + own.words) for own in report.mapped]
        return drafts
    tables: dict[str, tuple[list[Draft], Report]] = {}
    passed = {name: "It is hidden." for name, hidden, _ in sheets if hidden}
    others = (name for name, *_ in sheets if _OF_OTHER_THINGS.fullmatch(words(name)))
    passed |= dict.fromkeys(() if options.sheet else others, "By its name it holds no floods.")
    for name, _, rows in [sheet for sheet in sheets if sheet.name not in passed]:
        try:
            own = Report()
            tables[name] = read_table(rows, "", options, own), own
        except AnalysisError as error:
            if options.sheet or (error.code not in _OF_NO_FLOODS and len(rows) > 4):
                raise of_sheet(name, error) from None
            passed[name] = error.message
    dated = [name for name, (drafts, _) in tables.items() if any(map(_has_years, drafts))]
    used = [*tables] if options.sheet else dated or [*tables]
    passed |= {name: "It has no years." for name in tables if name not in used}
    for name, reason in passed.items():
        report.warn("sheet_not_used", sheet=quoted(name), reason=reason)
    if used[1:] and not options.sheet:
        _refuse_guesses({name: tables[name][1] for name in used})
    for name in used:
        drafts, own = tables[name]
        report.absorb(own, f"Sheet {quoted(name)}: ")
        for chosen, said in own.mapped:
            report.mapped.append(Mapped(chosen | {"sheet": name}, f"sheet {quoted(name)}, {said}"))
        for draft in drafts:
            draft.report.cautions[:0], draft.sheet = own.cautions, name
            if used[1:] and draft.fields["id"] is None:
                draft.fields |= new_draft(name.strip()).fields
    return [draft for name in used for draft in tables[name][0]]


def _refuse_guesses(reports: dict[str, Report]) -> None:
    """A sheet of working or of another variable would become a station."""
    for name, report in reports.items():
        if any(caution.code == "column_assumed" for caution in report.cautions):
            message = say(
                "Nothing says that sheet {name} holds flows ({words}). Of {sheets}, name those "
                "that do: set {@sheet:NAMES}.",
                name=quoted(name),
                words=report.mapped[0].words,
                sheets=listed([*map(quoted, reports)], 20),
            )
            raise refusal("ambiguous_columns", message, option="sheet")


def _has_years(draft: Draft) -> bool:
    return draft.readings is not None or any(peak.year is not None for peak in draft.floods())
