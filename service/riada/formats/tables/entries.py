"""One row as an observation or a period."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from riada.core.wording import say
from riada.formats.agencies import usgs
from riada.formats.cells.dates import When, whole_number
from riada.formats.cells.grid import Cell, Row, is_missing, plain, text_of, words
from riada.formats.cells.missing import MissingMarks
from riada.formats.cells.numbers import Kind, Mark, number, signed, written
from riada.formats.draft import Draft, Peak
from riada.formats.report import quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.roles import WHEN
from riada.formats.tables.sites import user_text
from riada.formats.writers.station_table import COVARIATE

_TYPES = {
    "exact": "exact|exact[oa]",
    "upper_bound": "upper(?: bound)?|less than|(?:cota|limite) superior",
    "lower_bound": "lower(?: bound)?|greater than|(?:cota|limite) inferior",
    "interval": "interval|intervalo",
    "threshold": "threshold|umbral",
    "largest": "largest",
    "rating_error": "rating error",
    "historical": "h|hist|historic(?:al|o|a)?(?: flood| peak)?|pal[a]?eo(?:flood)?",
    "systematic": "s|systematic|sistematic[oa]|gau?ged|aforad[oa]|measured|observed",
}
QUALIFIERS = (
    *("type", "flag", "lower", "upper", "threshold", "usgs_codes", "highest_since"),
    *("rejected", "historical", "note", "covariate", "error", "threshold_sd", "earliest_start"),
    *("extended_from", "left_out", "kept_codes"),
)
SPANS = ("threshold", "largest", "rating_error")
_YES = {"1", "true", "t", "yes", "y", "si", "s", "x", "h", "verdadero"}
_SIGNS: dict[str, Kind] = {"<": "upper_bound", ">": "lower_bound"}

Flow = tuple[Kind, tuple[float, ...]]


def type_of(cell: Cell) -> str:
    """Empty for a blank, and "?" for a word that is not known."""
    if is_missing(cell):
        return ""
    return next((name for name, forms in _TYPES.items() if re.fullmatch(forms, words(cell))), "?")


@dataclass
class Entries:
    columns: Columns
    mark: Mark
    #: The meaning of each word in the column of types, if it has any that we know.
    types: dict[Cell, str]
    #: The share of the flow that each cell in the column of errors stands for.
    errors: dict[Cell, float]
    missing: MissingMarks
    #: Lines whose limits or threshold could not be used.
    unused: list[int] = field(default_factory=list)
    errors_of_bounds: list[int] = field(default_factory=list)

    @cached_property
    def qualified(self) -> bool:
        """Whether any column can change what a flow means, or add to it."""
        return bool(self.columns.all(*QUALIFIERS))

    def cell(self, row: Row, role: str) -> Cell:
        return row.at(self.columns.first(role))

    def type(self, row: Row) -> str:
        cell = self.cell(row, "type")
        if (kind := self.types.get(cell, "")) == "?":
            message = f"The type {quoted(cell)} is not one of {', '.join(_TYPES)}."
            raise refusal("invalid_value", message, row.line)
        return kind

    def is_period(self, row: Row, when: When | None) -> bool:
        if self.types.get(self.cell(row, "type")) in SPANS:
            return True
        if when and when.kind == "span":
            return True
        if (start := self.cell(row, "start")) == "" or is_missing(start):
            return False
        dated = when or not self.columns.all(*WHEN, "threshold")
        return not dated or not is_missing(self.cell(row, "threshold"))

    def add_period(self, draft: Draft, row: Row, flow: Cell, when: When | None) -> None:
        """From `start` and `end`, or from a span such as 1792-1945 in place of a year."""
        kind = "largest" if self.type(row) == "largest" else "threshold"
        start, end = (self.whole(row, role) for role in ("start", "end"))
        if start is None and end is None and when and when.last:
            start, end = when.year, when.last
        if self.type(row) == "rating_error":
            if not is_missing(flow):
                message = "A rating_error has no flow. Give that flood a row of its own."
                raise refusal("invalid_period", message, row.line)
            self._add_rating(draft, row, start, end)
            return
        if self.errors.get(self.cell(row, "error")) and (not when or when.last):
            message = (
                "A period takes no error. Give its threshold_sd, or a row of type rating_error."
            )
            raise refusal("invalid_period", message, row.line)
        stated = self.cell(row, "threshold")
        size = self._flow(draft, row, flow if kind == "largest" or is_missing(stated) else stated)
        # A bare flow beside a span of years could be its threshold, or its largest flood.
        allowed = ["exact"] if kind == "largest" else ["upper_bound"]
        allowed += ["exact"] if self.type(row) == "threshold" or not is_missing(stated) else []
        if start is None or end is None or size is None or size[0] not in allowed:
            message = (
                "A period needs its first and last year and a flow, as in 1792-1945 with <6200, "
                "or the columns start, end and threshold."
            )
            raise refusal("invalid_period", message, row.line)
        period: dict[str, Any] = {"type": kind, "start": start, "end": end}
        if (note := self.cell(row, "note")) != "":
            period["note"] = user_text(note)
        if kind == "threshold":
            undated = self.whole(row, "undated_exceedances") or 0
            period |= {"threshold": size[1][0], "undated_exceedances": undated}
        if sd := self._flow(draft, row, self.cell(row, "threshold_sd")):
            period["threshold_sd"] = sd[1][0]
        if (earliest := self.whole(row, "earliest_start")) is not None:
            period["earliest_start"] = earliest
        for _, earlier in draft.periods[-200:]:
            if earlier == period:
                return
            if kind == "largest" and all(earlier[k] == period[k] for k in ("type", "start", "end")):
                earlier["values"].append(size[1][0])
                return
        values = {"values": [size[1][0]]} if kind == "largest" else {}
        draft.periods.append((row.line, period | values))

    def _add_rating(self, draft: Draft, row: Row, start: int | None, end: int | None) -> None:
        error = self.errors.get(self.cell(row, "error"))
        if start is None or end is None or error is None:
            message = "A rating_error needs its start, its end, and an error such as 0.15 or 15%."
            raise refusal("invalid_period", message, row.line)
        note = user_text(self.cell(row, "note")) or None
        rating = {"start": start, "end": end, "error": error, "note": note}
        draft.rating_errors.append((row.line, rating))

    def add_peak(self, draft: Draft, row: Row, cell: Cell, year: int | None) -> None:
        if cell in self.missing:
            cell = ""
        elif self.columns.all("usgs_codes") and (signed(cell, self.mark) or 0) < 0:
            return usgs.marked_unused(draft, row.line, year)
        flow = self._flow(draft, row, cell)
        if flow is None and any(written(row.at(c)) for c in self.columns.lesser_flows):
            reason = f"{self.columns.called(self.columns.lesser_flows[:1])} has no peak beside it"
            return draft.report.lose_flood(row.line, year, reason)
        if flow and not self.qualified:
            return draft.peaks.append(Peak(row.line, year, *flow))
        kind = self.type(row)
        flow = self._bounded(draft, row, flow, kind)
        of_period = (
            self.cell(row, role) for role in ("threshold", "threshold_sd", "earliest_start")
        )
        if year is not None and not self.cell(row, "start") and any(map(written, of_period)):
            self.unused.append(row.line)
        codes = usgs.codes_of(self.cell(row, "usgs_codes"))
        if flow is None:
            return usgs.without_flow(draft, row.line, year if draft.annual else None, codes)
        if self._is_set(row, "rejected"):
            return draft.report.leave_out(row.line, "it is marked as rejected")
        historical = kind == "historical" or self._is_set(row, "historical")
        since = self.whole(row, "highest_since")
        extras = self._extras(row, flow[0]) or ({} if kind == "exact" else None)
        peak = Peak(row.line, year, *flow, historical, since, codes, extras)
        peak.left_out = self._is_set(row, "left_out")
        return draft.peaks.append(peak)

    def check_flags(self, row: Row) -> None:
        """A column called "historical" may hold the floods themselves, which would be lost."""
        for column in self.columns.all("historical", "rejected", "left_out"):
            cell = row.at(column)
            if (flow := written(cell)) and any(
                number(n, self.mark) not in (0, 1) for n in flow.numbers
            ):
                message = say(
                    "{column} should say yes or no, but holds {cell}. Move any flows to the column "
                    "of flows and mark their rows with 1 here, or set {@ignore_columns:{name}}.",
                    column=self.columns.called([column]),
                    cell=quoted(text_of(cell)),
                    name=self.columns.table.reference(column),
                )
                raise refusal("invalid_value", message, row.line)

    def _is_set(self, row: Row, role: str) -> bool:
        return (cell := self.cell(row, role)) != "" and words(cell) in _YES

    def _flow(self, draft: Draft, row: Row, cell: Cell) -> Flow | None:
        flow = written(cell)
        if flow is None and is_missing(cell):
            return None
        if flow is None:
            negative = (signed(cell, self.mark) or 0) < 0
            message = say(
                "{cell} is not a flow. Write a number that is not negative, a bound such as <200 "
                "or >6200, a range such as 8000-10300, or nothing. If it marks a missing flow, "
                "set {@missing_values:MARK}.",
                cell=quoted(cell),
            )
            raise refusal("negative_value" if negative else "unreadable_flow", message, row.line)
        values = [number(text, self.mark) for text in flow.numbers]
        if None in values:
            message = f"{quoted(cell)} is not a number with a decimal {self.mark}."
            raise refusal("unreadable_flow", message, row.line, "decimal")
        if flow.units:
            draft.set_units(flow.units, row.line)
        return flow.kind, tuple(value or 0.0 for value in values)

    def _bounded(self, draft: Draft, row: Row, flow: Flow | None, kind: str) -> Flow | None:
        """The flow, in the light of the row's type, sign, lower and upper."""
        if self.columns.all("lower", "upper") and (ends := self._ends(draft, row)):
            if flow is None or kind == "interval":
                flow = ends
            elif set(ends[1]) != set(flow[1]) or ends[0] != "interval":
                self.unused.append(row.line)
        signs = (plain(row.at(column))[:1] for column in self.columns.all("flag"))
        stated = next((_SIGNS[sign] for sign in signs if sign in _SIGNS), kind)
        if flow is None or stated not in ("exact", "upper_bound", "lower_bound", "interval"):
            return flow
        if flow[0] == "exact" and stated in _SIGNS.values():
            return ("upper_bound" if stated == "upper_bound" else "lower_bound"), flow[1]
        if flow[0] != stated:
            message = f"The type is {stated}, but the flow is written as {flow[0]}."
            raise refusal("conflicting_fields", message, row.line)
        return flow

    def _ends(self, draft: Draft, row: Row) -> Flow | None:
        lower, upper = (
            None if plain(cell) in ("inf", "infinity") else self._flow(draft, row, cell)
            for cell in (self.cell(row, "lower"), self.cell(row, "upper"))
        )
        if lower and upper:
            return "interval", (lower[1][0], upper[1][-1])
        if lower:
            return "lower_bound", lower[1][:1]
        return upper and ("upper_bound", upper[1][-1:])

    def whole(self, row: Row, role: str) -> int | None:
        cell = self.cell(row, role)
        if (whole := whole_number(cell)) is not None:
            return whole
        if is_missing(cell):
            return None
        heading = self.columns.name(self.columns.first(role))
        message = f"{quoted(heading)} must be a whole number, but is {quoted(cell)}."
        raise refusal("invalid_value", message, row.line)

    def _extras(self, row: Row, kind: Kind) -> dict[str, Any]:
        extras: dict[str, Any] = {}
        if error := self.errors.get(self.cell(row, "error")):
            if not is_missing(self.cell(row, "start")) and is_missing(self.cell(row, "threshold")):
                message = (
                    "An error beside start and end could be of this flow or of those years. For "
                    "the years, give it a row of type rating_error."
                )
                raise refusal("conflicting_fields", message, row.line)
            if kind == "exact":
                extras["error"] = error
            else:
                self.errors_of_bounds.append(row.line)
        if (note := self.cell(row, "note")) != "":
            extras["note"] = user_text(note)
        # Those of an export, whose effects are in its other columns already.
        if codes := usgs.codes_of(self.cell(row, "kept_codes")):
            extras["codes"] = [*codes]
        if (source := self.cell(row, "extended_from")) != "" and (
            self.columns.are_ours or not is_missing(source)
        ):
            extras["extended_from"] = user_text(source)
        for column in self.columns.all("covariate"):
            cell, name = row.at(column), self.columns.name(column)[len(COVARIATE) :]
            if (value := signed(cell, self.mark)) is not None:
                extras.setdefault("covariates", {})[name] = value
            elif not is_missing(cell):
                message = f"The covariate {quoted(name)} is {quoted(cell)}, which is no number."
                raise refusal("invalid_value", message, row.line)
        return extras
