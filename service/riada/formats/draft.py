"""A station while its rows are being read."""

from dataclasses import dataclass, field
from typing import Any

from riada.formats.cells.numbers import Kind
from riada.formats.report import Report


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

    def observation(self) -> float | dict[str, Any]:
        if self.kind == "exact" and self.year is None and self.extras is None:
            return self.flows[0]
        flows = dict(zip(_FIELDS[self.kind], self.flows, strict=True))
        return {"type": self.kind, "year": self.year} | flows | (self.extras or {})


_FIELDS = {
    "exact": ("value",),
    "upper_bound": ("upper",),
    "lower_bound": ("lower",),
    "interval": ("lower", "upper"),
}


@dataclass
class Draft:
    #: Fields of the Station, other than its record. A file need not give an `id`.
    fields: dict[str, Any] = field(default_factory=dict)
    units: str | None = None
    peaks: list[Peak] = field(default_factory=list)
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
    report: Report = field(default_factory=Report)
