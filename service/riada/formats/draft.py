"""A station while its rows are being read."""

import datetime
import re
from dataclasses import dataclass, field
from typing import Any, Self

from riada.core.units import same_unit
from riada.formats.cells.dates import WaterYears, When
from riada.formats.cells.numbers import Kind
from riada.formats.readings import Readings
from riada.formats.report import Report, quoted, refusal
from riada.formats.specification import Specification
from riada.records.flow_kind import FlowKind


@dataclass(slots=True)
class Peak:
    line: int
    year: int | None
    kind: Kind
    #: One flow, or the two ends of an interval.
    flows: tuple[float, ...]
    historical: bool = False
    #: The year since which no flood was larger.
    highest_since: int | None = None
    #: USGS qualification codes.
    codes: tuple[str, ...] = ()
    #: Further fields of the observation, such as its note.
    extras: dict[str, Any] | None = None
    #: As much of its date as is known, where that matters.
    when: When | None = None
    population: str | None = None
    #: An export of ours has it among the record's `left_out`.
    left_out: bool = False

    @property
    def date(self) -> datetime.date | None:
        try:
            return self.when and datetime.date(self.when.year, self.when.month, self.when.day)
        except ValueError:
            return None

    def observation(self) -> float | dict[str, Any]:
        bare = self.year is None and self.extras is None and self.population is None
        if self.kind == "exact" and bare:
            return self.flows[0]
        flows = dict(zip(_FIELDS[self.kind], self.flows, strict=True))
        known = {"type": self.kind, "year": self.year, "population": self.population}
        return known | flows | (self.extras or {})

    def over_threshold(self) -> dict[str, Any]:
        """As one of a record's peaks."""
        year = None if self.date and self.date.year == self.year else self.year
        extras = {key: own for key, own in (self.extras or {}).items() if key in ("year", "note")}
        known = {"date": self.date, "year": year, "population": self.population}
        return known | {"value": self.flows[0]} | extras


_FIELDS = {
    "exact": ("value",),
    "upper_bound": ("upper",),
    "lower_bound": ("lower",),
    "interval": ("lower", "upper"),
}


@dataclass
class OverThreshold:
    """A record's `peaks`."""

    threshold: float
    years: float
    coverage: dict[int, float] = field(default_factory=dict)
    separation_days: float | None = None
    #: They wait among the draft's peaks until their codes and flags have been read.
    floods: list[Peak] = field(default_factory=list)

    @classmethod
    def covering(
        cls, threshold: float, coverage: dict[int, float], separation_days: float | None = None
    ) -> Self:
        return cls(threshold, round(sum(coverage.values()), 4), coverage, separation_days)

    def document(self) -> dict[str, Any]:
        return vars(self) | {"floods": [peak.over_threshold() for peak in self.floods]}


@dataclass
class Draft:
    #: Fields of the Station, other than its record. A file need not give an `id`.
    fields: dict[str, Any] = field(default_factory=dict)
    units: str | None = None
    flow_kind: FlowKind | None = None
    peaks: list[Peak] = field(default_factory=list)
    #: Set apart from the peaks once their years are settled.
    left_out: list[Peak] = field(default_factory=list)
    #: Those that its floods are numbered by, if that is known.
    water_years: WaterYears | None = None
    #: A series, in place of peaks.
    readings: Readings | None = None
    over_threshold: OverThreshold | None = None
    #: Its rows may be all the floods over a threshold, as those of a table may.
    lists_floods: bool = False
    #: The line and the year of each row that has a day but no flow.
    unsized: list[tuple[int, int]] = field(default_factory=list)
    #: Each with its line.
    periods: list[tuple[int, dict[str, Any]]] = field(default_factory=list)
    rating_errors: list[tuple[int, dict[str, Any]]] = field(default_factory=list)
    #: Years that had a flood of unknown size, so that no period may call them quiet.
    unknown_years: set[int] = field(default_factory=set)
    #: The source holds one peak a water year by definition, so a second is a slip of its dates.
    annual: bool = False
    #: What to add to the refusal of a repeated year.
    repeat_advice: str = ""
    #: The file says which floods are historical, or has the means to.
    marks_history: bool = False
    #: The file says all that is known of the ungauged years, so no period is implied.
    periods_stated: bool = False
    #: How PeakFQ was told to treat these peaks, and the options of that fit.
    specification: Specification | None = None
    fit: dict[str, Any] | None = None
    #: The sheet that it comes from, in a workbook of several.
    sheet: str = ""
    #: Those that an export of ours lists. Such a record gets no others.
    own_cautions: Any = None
    report: Report = field(default_factory=Report)

    def set_units(self, units: str | None, line: int) -> None:
        if units and self.units and not same_unit(units, self.units):
            message = (
                f"This flow is in {quoted(units)}, but others of its station are in "
                f"{quoted(self.units)}. Give them all in one unit."
            )
            raise refusal("mixed_units", message, line)
        self.units = self.units or units

    def add_reading(
        self, row: int, year: int, kind: Kind, flows: tuple[float, ...], second: int
    ) -> None:
        """Take a row of its series, or the mean that ends at `second`, as a flood."""
        assert self.readings
        day = datetime.date(1970, 1, 1) + datetime.timedelta(seconds=second)
        when, label = When("date", day.year, day.month, day.day), self.readings.columns.labels[row]
        line = self.readings.line(row)
        self.peaks.append(Peak(line, year, kind, flows, when=when, population=label or None))

    def floods(self) -> list[Peak]:
        return self.peaks + (self.over_threshold.floods if self.over_threshold else [])

    def mark_unknown(self, year: int | None) -> None:
        if year is not None:
            self.unknown_years.add(year)


def require_whole_id(label: str) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+\d\d", label):
        message = f"A spreadsheet has rounded the station id {quoted(label)}. Save ids as text."
        raise refusal("invalid_value", message)
    return label


def as_identifier(label: str) -> str:
    if "/" in label or not label.isprintable() or len(label) > 100:
        label = " ".join(label.replace("/", "-").split())
        label = "".join(filter(str.isprintable, label))[:100].strip()
    return label


def new_draft(label: str) -> Draft:
    """An id is part of a URL, so a label that cannot be one stays as the name."""
    identifier = as_identifier(require_whole_id(label))
    return Draft(
        {"id": identifier or None} | ({"name": label[:200]} if identifier != label else {})
    )
