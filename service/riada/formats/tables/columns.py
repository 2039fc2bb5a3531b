"""A table's columns, each with its role."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse

from riada.formats.cells.dates import WaterYears
from riada.formats.cells.numbers import written
from riada.formats.layout import Layout
from riada.formats.options import ReadOptions
from riada.formats.tables.data_cells import is_flow
from riada.formats.tables.heading import Table
from riada.formats.tables.roles import role_of


@dataclass
class Series:
    """A column of flows with the columns that date it."""

    flow: int | None
    year: int | None
    date: int | None
    #: Set where each column of flows is a station.
    station: str | None = None


@dataclass
class Columns:
    table: Table
    roles: list[str]
    series: list[Series] = field(default_factory=list)
    #: Together they give the station's id.
    ids: list[int] = field(default_factory=list)
    #: The flows that the options name.
    chosen: list[int] = field(default_factory=list)
    #: That of the floods' labels. Unless it was asked for, it keeps its role.
    population: int | None = None
    by_role: dict[str, list[int]] = field(default_factory=dict)
    layout: Layout | None = None
    #: Beside an agency's column of peaks, those of its largest daily means.
    lesser_flows: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name, self.called = self.table.name, self.table.called

    @property
    def station(self) -> int | None:
        return next(iter(self.ids), None)

    @cached_property
    def from_usgs(self) -> bool:
        by_service = self.layout is not None and self.layout.name == "USGS Water Data"
        return by_service or "usgs_flow" in map(role_of, self.table.names)

    @property
    def are_ours(self) -> bool:
        """Those of an export."""
        return bool(self.all("station_note") and self.all("undated_exceedances"))

    def water_years(self, options: ReadOptions) -> WaterYears:
        """Those of a table of annual maxima."""
        return WaterYears.asked(options, self.layout.first_month if self.layout else 10)

    def index(self) -> None:
        found = defaultdict(list)
        for column, role in enumerate(self.roles):
            found[role].append(column)
        self.by_role = dict(found)

    def all(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.by_role.get(role, ())]

    def first(self, role: str) -> int | None:
        return self.by_role[role][0] if role in self.by_role else None

    def holds_flows(self, column: int) -> bool:
        cells = self.table.sample(column)
        others = Counter(filterfalse(is_flow, cells))
        # A series may start with a long gap, under any mark.
        flows, commonest = len(cells) - others.total(), max(others.values(), default=0)
        if commonest > 100 and len(self.table.rows) > len(cells):
            cells = [*self.table.rows[:: len(self.table.rows) // 200 + 1].column(column)]
            return len({cell for cell in cells if written(cell)}) > 5
        return bool(cells) and flows >= len(cells) / 2
