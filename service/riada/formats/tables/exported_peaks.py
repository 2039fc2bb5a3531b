"""The rows in which an export of ours holds a record's peaks."""

from riada.formats.cells.dates import When
from riada.formats.cells.grid import Row, is_missing
from riada.formats.cells.numbers import signed
from riada.formats.draft import Draft, OverThreshold, Peak
from riada.formats.report import quoted, refusal
from riada.formats.tables.entries import Entries
from riada.formats.tables.sites import user_text

_LONGEST_RUN = 100_000


def add_exported(entries: Entries, draft: Draft, row: Row, day: When | None) -> Peak | None:
    """A row of type peak, peaks or coverage. Gives the flood of the first kind."""

    def optional(role: str) -> float | None:
        cell = entries.cell(row, role)
        if (value := signed(cell, entries.mark)) is None and not is_missing(cell):
            raise refusal("invalid_value", f"{quoted(cell)} is not a number.", row.line)
        return value

    def required(role: str) -> float:
        if (value := optional(role)) is None:
            heading = entries.columns.name(entries.columns.first(role)) or role
            message = f"A row of type {kind} needs its {quoted(heading)}."
            raise refusal("missing_field", message, row.line)
        return value

    kind, over = entries.type(row), draft.over_threshold or OverThreshold(0.0, 0.0)
    draft.over_threshold = over
    if kind == "peaks":
        if over.threshold:
            raise refusal("conflicting_fields", "A station has one row of type peaks.", row.line)
        over.threshold, over.years = required("threshold"), required("record_years")
        over.separation_days = optional("separation_days")
        return None
    if kind == "coverage":
        years = range(int(required("start")), int(required("end")) + 1)
        if not years or years.stop - years.start + len(over.coverage) > _LONGEST_RUN:
            raise refusal("invalid_period", "These are not a record's years.", row.line)
        over.coverage |= dict.fromkeys(years, required("coverage"))
        return None
    if not is_missing(cell := entries.cell(row, "peak_date")) and not (day and day.day):
        raise refusal("unreadable_date", f"{quoted(cell)} is not a date.", row.line)
    year = entries.whole(row, "year")
    extras = {"year": year, "note": user_text(entries.cell(row, "note")) or None}
    over.floods.append(Peak(row.line, year, "exact", (required("weak_flow"),), extras=extras))
    return over.floods[-1]
