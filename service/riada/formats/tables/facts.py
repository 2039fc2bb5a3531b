"""An agency's text whose rows have no heading, and the facts that stand above a table."""

import re
from itertools import pairwise

import numpy as np

from riada.formats.cells.coded import changes
from riada.formats.cells.grid import check_table_size
from riada.formats.cells.lines import Lines
from riada.formats.cells.numbers import signed
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.text import Text
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft
from riada.formats.layout import Layout, layout_of
from riada.formats.options import ReadOptions
from riada.formats.report import quoted, refusal
from riada.formats.tables.heading import Table

_MOST_FACTS = 2000


class Facts:
    """Of the same fact told twice, the last is in force."""

    def __init__(self, layout: Layout | None, above: list[str]) -> None:
        self._found: dict[str, list[str]] = {}
        for name, pattern in layout.facts.items() if layout else ():
            said = (own.strip(" ,;\t*") for own in re.findall(pattern, "\n".join(above), re.M))
            self._found[name] = [(layout and layout.meaning(name, own)) or own for own in said]
        self.id = self["id"] or self["name"] or self["other_id"]
        self.statistic = " ".join(self._found.get("statistic", ()))
        # The ³ of m³/s is the first thing that a wrong code page spoils.
        spoilt = r"m\W*/s" if quantity_in(self["quantity"]) == "flow" else r"m\W+/s"
        self.units = unit_in(re.sub(spoilt, "m3/s", self["unit"]))

    def __getitem__(self, name: str) -> str:
        return "".join(self._found.get(name, [])[-1:])

    def require_flows(self) -> None:
        """A unit settles it, and else a name: Q is a flow and W a level."""
        what = f"{self['quantity']} {self['unit']}".strip()
        flows = self.units or not what or (not self["unit"] and quantity_in(what) == "flow")
        if not flows or statistic_in(self.statistic) == "minimum":
            what = quoted(f"{what} {self.statistic}".strip())
            message = f"The file holds {what}. Water levels, rainfall and minima are not read."
            raise refusal("levels_not_flows", message)

    def describe(self, draft: Draft, table: Table, options: ReadOptions) -> None:
        """Nothing where a mark of a missing value stands for a fact."""
        name = " at ".join(filter(None, [self["river"], self["name"]]))[:200]
        area, x, y = map(self._number, ("area_km2", "longitude", "latitude"))
        place = {"longitude": x, "latitude": y} if abs(x) <= 180 and abs(y) <= 90 else {}
        sized = {"area_km2": area} if area > 0 else {}
        draft.fields = place | sized | ({"name": name} if name else {}) | draft.fields
        if len(table.rows) < (stated := int(self["rows"] or 0)) and not options.where:
            draft.report.caution("file_cut_short", stated=stated, rows=len(table.rows))
        if table.headless and not (draft.units or self["quantity"] or options.units):
            draft.report.caution("flows_assumed", advice="advice")

    def _number(self, name: str) -> float:
        """It may be in degrees, minutes and seconds."""
        parts = [signed(own, "comma" if "," in own else "point") for own in self[name].split()]
        sizes = [np.nan if part is None else part / 60**n for n, part in enumerate(parts)]
        return round(sum(sizes), 6) if sizes else np.nan


def headless_tables(text: Text) -> list[Table]:
    """One for each of the files that were joined. None if it is of no such layout."""
    start = re.sub("\r\n?", "\n", text.head[:5000].replace('"', ""))
    if not (layout := layout_of([], start)):
        return []
    lines = text.lines(unpadded=True)
    starts = lines.matching(layout.starts)
    marked = np.flatnonzero(starts | lines.matching(r"^\d"))
    edges = [0, *marked[starts[marked] & changes(starts[marked])][1:].tolist(), None]
    check_table_size(0, 1000 * len(edges))
    return [_table(lines.take(slice(*own)), layout) for own in pairwise(edges)]


def _table(lines: Lines, layout: Layout) -> Table:
    top = lines.take(slice(_MOST_FACTS))
    rows = top.matching(r"^\d")
    rows[: top.matching(layout.ends).argmax()] = False
    first = int(rows.argmax()) if rows.any() else rows.size
    above, lines = lines.texts.head(first).to_list(), lines.take(slice(first, None))
    lines = lines.take(~lines.matching("^#"))
    layout = layout_of([], "\n".join(above[:100])) or layout  # Joined files may differ.
    start = "\n".join(lines.texts.head(50).to_list())
    marks = ";\t|" if re.search(r"(?::\d\d|^\d{7,14}) +[-\d]", start) else ";\t|,"
    separator = next((own for own in marks if start.count(own) > start.count("\n") / 2), "")
    names = re.findall(r"\w+", Facts(layout, above)["heading"].lower()) or [*layout.heading]
    if "forecast" in names:
        raise refusal("unknown_format", "These are forecasts. Only observed flows are read.")
    return Table(names, lines.split(separator), above, separator, 0, headless=layout)
